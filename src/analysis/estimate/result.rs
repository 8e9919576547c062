//! An estimated distribution, as results give it.

use std::sync::LazyLock;

use serde::Serialize;

use crate::distribution::{Lattice, Tail};

/// Steps of 2% in the body, and then the round numbers of each decade that users type.
static PROBABILITIES: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let percents =
        (10..100).rev().filter(|k| k % 2 == 0 || [99, 95, 75, 25, 15].contains(k)).map(|k| format!("{k}e-2"));
    let of_decade = |decade: u32| {
        let digits: &[f64] = match decade {
            ..=3 => &[9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.5, 1.0],
            4..=6 => &[7.0, 5.0, 3.0, 2.0, 1.0],
            _ => &[5.0, 2.0, 1.0],
        };
        digits.iter().map(move |digit| format!("{digit}e-{decade}"))
    };
    let texts = ["0.999".to_owned()].into_iter().chain(percents).chain((2..=15).flat_map(of_decade));
    texts.map(|text| text.parse().expect("a number")).collect()
});

/// The distribution that frames really have, under the traffic that the simulator plays. It proves nothing.
///
/// Delays are in microseconds and backlogs in bytes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// P(X > x), down to [`Self::DEPTH`]. It is nowhere above the proven bound, but is no bound itself.
    pub tail: Tail,
    /// The mean.
    pub mean: f64,
}

impl Estimate {
    /// The least probability that is estimated.
    pub const DEPTH: f64 = 1e-15;

    /// The value that is exceeded with probability `epsilon`, or `None` below [`Self::DEPTH`].
    pub fn quantile(&self, epsilon: f64) -> Option<f64> {
        self.tail.quantile(epsilon).filter(|_| epsilon >= Self::DEPTH)
    }

    /// The value that half of the frames exceed.
    pub fn median(&self) -> f64 {
        self.quantile(0.5).unwrap_or(self.mean)
    }

    /// `least` plus a draw of `rest`.
    pub(super) fn new(least: f64, rest: &Lattice) -> Self {
        Self::of_quantiles(least, rest.quantiles(&PROBABILITIES), rest.moments().0)
    }

    /// `least` plus a quantity with this `tail`, which must be known at every probability.
    pub(super) fn of_tail(least: f64, tail: &Tail, mean: f64) -> Self {
        let values = PROBABILITIES.iter().map(|&p| tail.quantile(p).unwrap_or(f64::INFINITY));
        Self::of_quantiles(least, values.collect(), mean)
    }

    /// The values are rounded to thousandths, which pack.
    fn of_quantiles(least: f64, mut values: Vec<f64>, mean: f64) -> Self {
        values.iter_mut().for_each(|value| *value = ((least + *value) * 1e3).round() / 1e3);
        Self { tail: Tail::from_quantiles(&PROBABILITIES, &values, f64::INFINITY), mean: least + mean }
    }

    /// Cut to what is proven: no value is below `best` or above `worst`, and no quantile above that of `bound`.
    pub(super) fn within(&self, best: f64, bound: Option<&Tail>, worst: Option<f64>) -> Self {
        let worst = worst.unwrap_or(f64::INFINITY);
        let least = if (best * 1e3).round() / 1e3 >= best { best } else { (best * 1e3).ceil() / 1e3 };
        let value = |&p: &f64| self.tail.quantile(p).unwrap_or(worst).max(least).min(worst);
        let values: Vec<f64> = PROBABILITIES.iter().map(value).collect();
        let limit = if values[values.len() - 1] < worst { f64::INFINITY } else { worst };
        let mut tail = Tail::from_quantiles(&PROBABILITIES, &values, limit);
        // Each value answers for all probabilities up to the one before.
        let mut from =
            [1.0].into_iter().chain(PROBABILITIES.iter().copied()).map(f64::next_down).zip(&values);
        let is_passed =
            |bound: &&Tail| from.any(|(p, &value)| bound.quantile(p).is_some_and(|most| value > most));
        if let Some(bound) = bound.filter(is_passed) {
            let deepest = (bound.quantile(Self::DEPTH).unwrap_or(f64::INFINITY), Self::DEPTH);
            let steps = bound.steps().iter().filter(|step| step.1 > Self::DEPTH).chain(tail.steps());
            tail = Tail::from_bounds(steps.copied().chain([deepest]).collect());
        }
        Self { tail, mean: self.mean.max(best).min(worst) }
    }
}
