//! Draws from a law.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::distribution::{Law, LawForm};
use crate::units::Quantity;

pub(super) type Random = Xoshiro256PlusPlus;

/// Anything from 0 to `most`, where the model gives a range and no law. Each end has a quarter of the weight,
/// because the ends bring frames closest together.
#[inline]
pub(super) fn anything_up_to(most: i64, random: &mut impl RngExt) -> i64 {
    match random.random_range(0..4) {
        0 => 0,
        1 => most,
        _ => random.random_range(0..=most),
    }
}

/// A law over a quantity's smallest unit, in the form that is quickest to draw from.
#[derive(Debug, Clone)]
pub(super) enum Sampler {
    Constant(i64),
    Uniform {
        min: i64,
        step: i64,
        count: u64,
    },
    /// In order of value.
    Table(Vec<Entry>),
}

#[derive(Debug, Clone)]
pub(super) struct Entry {
    value: i64,
    probability: f64,
    /// The probability of this value and all before it.
    so_far: f64,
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
        let mut total = 0.0;
        let entry = |(value, probability)| {
            total += probability;
            Entry { value, probability, so_far: total }
        };
        let mut table: Vec<_> = points.filter(|point| point.1 > 0.0).map(entry).collect();
        for entry in &mut table {
            (entry.probability, entry.so_far) = (entry.probability / total, entry.so_far / total);
        }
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

    /// A draw that finds rare values too: half of the time, every value of the law is as likely as any other.
    pub fn draw_boldly(&self, random: &mut Random) -> i64 {
        match self {
            Self::Table(table) if random.random() => table[random.random_range(0..table.len())].value,
            _ => self.draw(random),
        }
    }

    /// How much likelier [`Self::draw_boldly`] makes a value of the law.
    pub fn boldness(&self, value: i64) -> f64 {
        let Self::Table(table) = self else { return 1.0 };
        let entry = &table[table.partition_point(|entry| entry.value < value)];
        0.5 + 0.5 / (table.len() as f64 * entry.probability)
    }

    /// The value at the share `rank`, in [0, 1), of the law.
    pub fn at(&self, rank: f64) -> i64 {
        match self {
            Self::Constant(value) => *value,
            Self::Uniform { min, step, count } => min + step * (rank * *count as f64) as i64,
            Self::Table(table) => {
                table[table.partition_point(|entry| entry.so_far <= rank).min(table.len() - 1)].value
            }
        }
    }
}
