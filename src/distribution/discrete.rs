//! A distribution with finitely many values.

use itertools::{EitherOrBoth, Itertools};
use num_integer::Integer;

use super::{Tail, convolve, joint, merge_upwards};
use crate::units::Quantity;
use crate::{Error, Result};

/// How far from 1 the probabilities of a table may sum: enough for thirds written with seven digits.
const SUM_TOLERANCE: f64 = 1e-6;
/// The most values that a convolution may have to hold.
const MAX_CONVOLUTION_POINTS: usize = 1 << 24;

/// A distribution with finitely many values.
///
/// Tails are summed from the far end and convolutions are direct, so a probability of 1e-50 is as
/// accurate as one of 0.5.
///
/// ```
/// use tailbound::distribution::Distribution;
/// use tailbound::units::{Quantity, Size};
///
/// let bits = Size::from_raw;
/// let frame = Distribution::new([(bits(100), 1.0), (bits(900), 1e-25)])?;
/// let two = frame.convolve(&frame)?;
/// assert!((two.exceedance(bits(1000)) / 1e-50 - 1.0).abs() < 1e-12);
/// assert_eq!(two.quantile(1e-30), bits(1000));
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Distribution<T> {
    points: Vec<(T, f64)>,
}

impl<T: Clone + Ord> Distribution<T> {
    /// The distribution of `points`, given in any order. Equal values are joined.
    ///
    /// # Errors
    /// If there is no point, a probability is outside 0 to 1, or the sum is not within 1e-6 of 1.
    pub fn new(points: impl IntoIterator<Item = (T, f64)>) -> Result<Self> {
        Ok(Self { points: normalized(checked_points(points.into_iter().collect())?) })
    }

    /// The distribution that always gives `value`.
    pub fn constant(value: T) -> Self {
        Self { points: vec![(value, 1.0)] }
    }

    /// Takes points that are sorted by value, distinct, and whose probabilities sum to 1.
    pub(crate) fn from_sorted(points: Vec<(T, f64)>) -> Self {
        Self { points }
    }

    /// Takes points in any order whose probabilities sum to 1.
    pub(crate) fn from_unsorted(points: Vec<(T, f64)>) -> Self {
        Self { points: joined(points) }
    }

    /// Each value with its probability, in increasing order of value.
    pub fn points(&self) -> &[(T, f64)] {
        &self.points
    }

    /// The least value.
    pub fn min(&self) -> T {
        self.points[0].0.clone()
    }

    /// The greatest value.
    pub fn max(&self) -> T {
        self.points[self.points.len() - 1].0.clone()
    }

    /// P(X ≤ `value`), summed from the low end.
    pub fn cdf(&self, value: T) -> f64 {
        self.points.iter().take_while(|point| point.0 <= value).fold(0.0, |sum, point| sum + point.1).min(1.0)
    }

    /// P(X > `value`), summed from the high end.
    pub fn exceedance(&self, value: T) -> f64 {
        let above = self.points.iter().rev().take_while(|point| point.0 > value);
        above.fold(0.0, |sum, point| sum + point.1).min(1.0)
    }

    /// The least value x with P(X > x) ≤ `epsilon`. NaN gives the greatest value.
    pub fn quantile(&self, epsilon: f64) -> T {
        let mut above = 0.0;
        let reached = self.points.iter().rev().find(|point| {
            above += point.1;
            above > epsilon || epsilon.is_nan()
        });
        reached.unwrap_or(&self.points[0]).0.clone()
    }

    /// The distribution of `function`(X).
    pub fn map<U: Ord>(&self, mut function: impl FnMut(T) -> U) -> Distribution<U> {
        let image = |(value, p): &(T, f64)| (function(value.clone()), *p);
        Distribution { points: joined(self.points.iter().map(image).collect()) }
    }

    /// The distribution of `function`(X, Y) for independent X and Y, from all pairs of values.
    pub fn combine<U, V: Ord>(
        &self,
        other: &Distribution<U>,
        mut function: impl FnMut(&T, &U) -> V,
    ) -> Distribution<V> {
        let image = |(a, b): (&(T, f64), &(U, f64))| (function(&a.0, &b.0), joint(a.1, b.1));
        Distribution {
            points: joined(itertools::iproduct!(&self.points, &other.points).map(image).collect()),
        }
    }

    /// The steps (x, P(X > x)), with x given by `position`, which must not decrease.
    pub fn tail(&self, position: impl Fn(T) -> f64) -> Tail {
        let mut above = 0.0;
        let step = |(value, p): &(T, f64)| {
            let step = (position(value.clone()), above);
            above += p;
            step
        };
        Tail::from_bounds(self.points.iter().rev().map(step).collect())
    }

    /// The distribution whose tail is everywhere `choose` of the two tails: their maximum or their minimum.
    /// `beyond` is the mass that each has above its points, which the result leaves out too.
    pub(crate) fn by_tails(&self, other: &Self, beyond: (f64, f64), choose: fn(f64, f64) -> f64) -> Self {
        let (mut first, mut second) = beyond;
        let (mut above, mut points) = (choose(first, second), Vec::new());
        for pair in self.points.iter().rev().merge_join_by(other.points.iter().rev(), |a, b| b.0.cmp(&a.0)) {
            first += pair.as_ref().left().map_or(0.0, |point| point.1);
            second += pair.as_ref().right().map_or(0.0, |point| point.1);
            if choose(first, second) > above {
                points.push((pair.reduce(|point, _| point).0.clone(), choose(first, second) - above));
                above = choose(first, second);
            }
        }
        points.reverse();
        Self { points }
    }

    /// The distribution of max(X, Y) for independent X and Y. Each mass is a sum of products, which keeps
    /// rare ones accurate.
    pub(crate) fn larger(&self, other: &Self) -> Self {
        let (mut below_a, mut below_b) = (0.0, 0.0);
        let point = |pair: EitherOrBoth<&(T, f64)>| {
            let (p, q) = pair.as_ref().map_any(|point| point.1, |point| point.1).or(0.0, 0.0);
            let mass = p * (below_b + q) + q * below_a;
            (below_a, below_b) = (below_a + p, below_b + q);
            (pair.reduce(|point, _| point).0.clone(), mass)
        };
        let points = self.points.iter().merge_join_by(&other.points, |x, y| x.0.cmp(&y.0)).map(point);
        Self { points: points.filter(|point| point.1 > 0.0).collect() }
    }
}

impl<T: Quantity> Distribution<T> {
    /// The mean, in the quantity's smallest unit.
    pub fn mean(&self) -> f64 {
        self.points.iter().map(|(value, p)| value.raw() as f64 * p).sum()
    }

    /// The distribution of X + Y for independent X and Y.
    ///
    /// # Errors
    /// If a sum overflows, or more than 2²⁴ values would have to be held: coarsen first.
    pub fn convolve(&self, other: &Self) -> Result<Self> {
        let overflow = || Error::limit("the sum of the two distributions is too large to hold");
        let least = self.min().raw().checked_add(other.min().raw()).ok_or_else(overflow)?;
        let most = self.max().raw().checked_add(other.max().raw()).ok_or_else(overflow)?;
        let span = most.checked_sub(least).ok_or_else(overflow)?;
        let step = self.lattice_step().gcd(&other.lattice_step()).max(1);
        let cells = |of: &Self| ((of.max().raw() - of.min().raw()) / step) as f64 + 1.0;
        let pairs = self.points.len() as f64 * other.points.len() as f64;
        // A pair that has to be sorted costs a few hundred times a pair in the vector kernel.
        let dense =
            span / step < MAX_CONVOLUTION_POINTS as i64 && cells(self) * cells(other) <= 256.0 * pairs;
        if dense {
            Ok(Self::from_lattice(least, step, convolve(&self.on_lattice(step), &other.on_lattice(step))))
        } else if pairs <= MAX_CONVOLUTION_POINTS as f64 {
            Ok(self.combine(other, |a, b| T::from_raw(a.raw() + b.raw())))
        } else {
            Err(Error::limit(format!(
                "the convolution has {pairs} pairs of values, and the limit is {MAX_CONVOLUTION_POINTS}"
            ))
            .with_help("coarsen the distributions first"))
        }
    }

    /// At most `budget` values (at least one), with mass moved only upwards, so that no tail shrinks.
    /// No value moves by more than the range over `budget`. This is the safe side for sizes and delays.
    #[must_use]
    pub fn coarsen_up(&self, budget: usize) -> Self {
        Self { points: merge_upwards(&self.points, budget, |value| value.raw() as f64) }
    }

    /// As [`Self::coarsen_up`], with mass moved only downwards: the safe side for gaps and rates.
    #[must_use]
    pub fn coarsen_down(&self, budget: usize) -> Self {
        let reversed: Vec<_> = self.points.iter().rev().copied().collect();
        let mut points = merge_upwards(&reversed, budget, |value| -(value.raw() as f64));
        points.reverse();
        Self { points }
    }

    /// The greatest step whose multiples, from the least value, hold every value. 0 for a constant.
    pub(crate) fn lattice_step(&self) -> i64 {
        let gaps = self.points.windows(2).map(|pair| pair[1].0.raw() - pair[0].0.raw());
        gaps.fold(0, |step, gap| if step != 0 && gap % step == 0 { step } else { step.gcd(&gap) })
    }

    /// The distribution with mass `masses[k]` at `least + k·step`.
    pub(super) fn from_lattice(least: i64, step: i64, masses: Vec<f64>) -> Self {
        let point = |(k, p)| (T::from_raw(least + k as i64 * step), p);
        Self { points: masses.into_iter().enumerate().filter(|cell| cell.1 > 0.0).map(point).collect() }
    }

    /// Entry k is the mass at `min + k·step`, with values between two multiples rounded up.
    pub(crate) fn on_lattice(&self, step: i64) -> Vec<f64> {
        let cell = |value: T| ((value.raw() - self.min().raw()) as u64).div_ceil(step as u64) as usize;
        let mut masses = vec![0.0; cell(self.max()) + 1];
        self.points.iter().for_each(|&(value, p)| masses[cell(value)] += p);
        masses
    }
}

/// Sorts the points and joins those of equal value.
fn joined<T: Ord>(mut points: Vec<(T, f64)>) -> Vec<(T, f64)> {
    points.sort_by(|a, b| a.0.cmp(&b.0));
    points.dedup_by(|later, kept| {
        let equal = later.0 == kept.0;
        if equal {
            kept.1 += later.1;
        }
        equal
    });
    points
}

/// The points that can occur, sorted and distinct, if they make a distribution.
pub(super) fn checked_points<T: Ord>(mut points: Vec<(T, f64)>) -> Result<Vec<(T, f64)>> {
    if points.is_empty() {
        return Err(Error::invalid("a table needs at least one value")
            .with_help("list the values, and one probability for each"));
    }
    if let Some(index) = points.iter().position(|point| !(0.0..=1.0).contains(&point.1)) {
        let (place, p) = (index + 1, points[index].1);
        return Err(Error::invalid(format!("probability number {place} is {p}, which is not from 0 to 1"))
            .with_help("write each probability as a fraction, such as 0.25 for 25%"));
    }
    let sum: f64 = points.iter().map(|point| point.1).sum();
    if (sum - 1.0).abs() > SUM_TOLERANCE {
        let short = |x: f64| (x * 1e9).round() / 1e9;
        let fix = if sum < 1.0 { "raise" } else { "lower" };
        return Err(Error::invalid(format!("the probabilities sum to {}, not to 1", short(sum)))
            .with_help(format!("{fix} them by {} in all", short((sum - 1.0).abs()))));
    }
    points.retain(|point| point.1 > 0.0);
    let mut points = joined(points);
    points.iter_mut().for_each(|point| point.1 = point.1.min(1.0));
    Ok(points)
}

/// Scales the probabilities to a sum of 1, unless they miss it only by rounding: 0.1 then stays 0.1.
pub(super) fn normalized<T>(mut points: Vec<(T, f64)>) -> Vec<(T, f64)> {
    let sum: f64 = points.iter().map(|point| point.1).sum();
    if (sum - 1.0).abs() > 1e-13 {
        points.iter_mut().for_each(|point| point.1 /= sum);
    }
    points
}
