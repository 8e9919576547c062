//! Draws from a law.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::distribution::{Law, LawForm};
use crate::units::Quantity;

pub(super) type Random = Xoshiro256PlusPlus;

/// A law over a quantity's smallest unit, in the form that is quickest to draw from.
#[derive(Debug, Clone)]
pub(super) enum Sampler {
    Constant(i64),
    Uniform {
        min: i64,
        step: i64,
        count: u64,
    },
    /// Each value with the probability of all up to it.
    Table(Vec<(i64, f64)>),
}

impl Sampler {
    pub fn new<T: Quantity>(law: &Law<T>) -> Self {
        let (min, span) = (law.min().raw(), law.max().raw() - law.min().raw());
        match law.form() {
            _ if span == 0 => Self::Constant(min),
            LawForm::Uniform { step, .. } if span % step.raw() == 0 => {
                Self::Uniform { min, step: step.raw(), count: (span / step.raw()) as u64 + 1 }
            }
            _ => Self::weighted(law.distribution().points().iter().map(|&(value, p)| (value.raw(), p))),
        }
    }

    /// The law of the gap that covers a given instant: each gap counts in proportion to its length.
    pub fn by_length<T: Quantity>(law: &Law<T>) -> Self {
        if law.min() == law.max() {
            return Self::Constant(law.min().raw());
        }
        let points = law.distribution().points().iter();
        Self::weighted(points.map(|&(value, p)| (value.raw(), p * value.raw() as f64)))
    }

    fn weighted(points: impl Iterator<Item = (i64, f64)>) -> Self {
        let mut table: Vec<_> = points.collect();
        let mut total = 0.0;
        for point in &mut table {
            total += point.1;
            point.1 = total;
        }
        table.iter_mut().for_each(|point| point.1 /= total);
        Self::Table(table)
    }

    #[inline]
    pub fn draw(&self, random: &mut Random) -> i64 {
        match *self {
            Self::Constant(value) => value,
            Self::Uniform { min, step, count } => min + step * random.random_range(0..count) as i64,
            Self::Table(_) => self.at(random.random()),
        }
    }

    /// The value at the share `rank`, in [0, 1), of the law.
    pub fn at(&self, rank: f64) -> i64 {
        match self {
            Self::Constant(value) => *value,
            Self::Uniform { min, step, count } => min + step * (rank * *count as f64) as i64,
            Self::Table(table) => {
                table[table.partition_point(|point| point.1 <= rank).min(table.len() - 1)].0
            }
        }
    }
}
