//! Distributions that stay small through long chains of convolutions.

use itertools::Itertools;
use num_integer::Integer;

use super::{Distribution, convolve, joint};
use crate::units::Quantity;

/// The mass at the low end that is moved up to the next value.
const LOW_MASS: f64 = 1e-12;
/// The mass at the high end that one trimming gives up. A million of them stay far below 1e-50.
const HIGH_MASS: f64 = 1e-60;

/// A distribution whose rarest high values are not told apart: they are only known to be below a limit
/// that the caller has. Every operation moves mass upwards only.
#[derive(Debug, Clone)]
pub(crate) struct Trimmed<T> {
    body: Distribution<T>,
    /// The mass that may lie above the body.
    beyond: f64,
}

impl<T: Quantity> From<Distribution<T>> for Trimmed<T> {
    fn from(body: Distribution<T>) -> Self {
        Self { body, beyond: 0.0 }
    }
}

impl<T: Quantity> Trimmed<T> {
    pub fn body(&self) -> &Distribution<T> {
        &self.body
    }

    /// The distribution of `function`(X). It is called on the body's values in increasing order.
    pub fn map<U: Quantity>(&self, function: impl FnMut(T) -> U) -> Trimmed<U> {
        Trimmed { body: self.body.map(function), beyond: self.beyond }
    }

    /// At most `budget` values. The rare ends go once the values fill a quarter of the budget, so that
    /// the next sum spends its cells where the mass is. Fewer values stay exact.
    pub fn thinned(self, budget: usize) -> Self {
        let points = self.body.points();
        if points.len() <= budget / 4 {
            return self;
        }
        let rare = |masses: &mut dyn Iterator<Item = &(T, f64)>, limit: f64| {
            let sums = masses.scan(0.0, |sum, point| {
                *sum += point.1;
                Some(*sum)
            });
            sums.take_while(|&sum| sum < limit).fold((0, 0.0), |(count, _), sum| (count + 1, sum))
        };
        let (low, low_mass) = rare(&mut points.iter(), LOW_MASS);
        let (high, high_mass) = rare(&mut points.iter().rev(), HIGH_MASS);
        let mut kept = points[low..points.len() - high].to_vec();
        kept[0].1 += low_mass;
        let body = Distribution::from_sorted(kept);
        let body = if body.points().len() > budget { body.coarsen_up(budget) } else { body };
        Self { body, beyond: self.beyond + high_mass }
    }

    /// The sum of two independent quantities, with at most `budget` values.
    pub fn plus(&self, other: &Self, budget: usize) -> Self {
        let (a, b) = (&self.body, &other.body);
        let (few, many) = (a.points().len().min(b.points().len()), a.points().len().max(b.points().len()));
        let body = if few == 1 || few * many <= budget {
            a.combine(b, |x, y| T::from_raw(x.raw() + y.raw()))
        } else {
            let least = a.min().raw() + b.min().raw();
            let span = a.max().raw() + b.max().raw() - least;
            let exact = a.lattice_step().gcd(&b.lattice_step());
            let step = exact * (span / exact / budget as i64 + 1);
            Distribution::from_lattice(least, step, convolve(&a.on_lattice(step), &b.on_lattice(step)))
        };
        Self { body, beyond: self.beyond + other.beyond }.thinned(budget)
    }

    /// The sum of independent quantities, added as a balanced tree so that few roundings pile up.
    pub fn sum(terms: impl Iterator<Item = Self>, budget: usize) -> Self {
        let nothing = || Distribution::constant(T::from_raw(0)).into();
        terms.tree_reduce(|a, b| a.plus(&b, budget)).unwrap_or_else(nothing)
    }

    /// The quantity that is each of `parts` with the probability beside it.
    pub fn mixture(parts: &[(Self, f64)]) -> Self {
        let points = parts.iter().flat_map(|(part, share)| {
            part.body.points().iter().map(move |&(value, p)| (value, joint(p, *share)))
        });
        let beyond = parts.iter().map(|(part, share)| part.beyond * share).sum();
        Self { body: Distribution::from_unsorted(points.collect()), beyond }
    }

    /// The lower of two tails that both bound one quantity, at every value.
    pub fn tighter(&self, other: &Self) -> Self {
        let body = self.body.by_tails(&other.body, (self.beyond, other.beyond), f64::min);
        Self { body, beyond: self.beyond.min(other.beyond) }
    }

    /// The whole distribution of min(X, `limit`), given that X never exceeds `limit`.
    pub fn up_to(&self, limit: T) -> Distribution<T> {
        let points = self.body.points().iter().map(|&(value, p)| (value.min(limit), p));
        Distribution::from_unsorted(
            points.chain((self.beyond > 0.0).then_some((limit, self.beyond))).collect(),
        )
    }
}
