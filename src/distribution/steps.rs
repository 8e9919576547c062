//! The points of the laws that go from `min` to `max` in steps.

use super::NEGLIGIBLE;
use crate::units::Quantity;

/// The values `min + k·step` for k below `last`, and `max` for k = `last`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Steps {
    min: i64,
    max: i64,
    step: i64,
    last: u64,
}

impl Steps {
    /// Needs 0 ≤ `min` ≤ `max` and `step` > 0.
    pub fn new<T: Quantity>(min: T, max: T, step: T) -> Self {
        let (min, max, step) = (min.raw(), max.raw(), step.raw());
        Self { min, max, step, last: ((max - min) as u64).div_ceil(step as u64) }
    }

    pub fn count(&self) -> u64 {
        self.last + 1
    }

    pub fn value(&self, k: usize) -> i64 {
        if k as u64 >= self.last { self.max } else { self.min + k as i64 * self.step }
    }

    pub fn uniform_mean(&self) -> f64 {
        let last = self.last as f64;
        let total = self.step as f64 * last * (last - 1.0) / 2.0 + (self.max - self.min) as f64;
        self.min as f64 + total / (last + 1.0)
    }

    pub fn uniform<T: Quantity>(&self) -> Vec<(T, f64)> {
        let share = 1.0 / self.count() as f64;
        (0..=self.last as usize).map(|k| (T::from_raw(self.value(k)), share)).collect()
    }

    pub fn poisson<T: Quantity>(&self, mean: f64) -> Vec<(T, f64)> {
        let last = self.last as usize;
        // At a rate of 2·last + 1000, all but 1e-150 of the mass is at `max`.
        let log_rates = (-700.0, (2.0 * last as f64 + 1000.0).ln());
        self.fitted(0, mean, log_rates, |log_rate| poisson_masses(log_rate.exp(), last))
    }

    pub fn weibull<T: Quantity>(&self, mean: f64, shape: f64) -> Vec<(T, f64)> {
        let powers: Vec<f64> = (1..self.last).map(|k| shape * (k as f64).ln()).collect();
        // At the two ends of this range, all but 1e-17 of the mass is on the first or the last value.
        let log_scales = (-7.0, shape * (self.last as f64).ln() + 40.0);
        self.fitted(1, mean, log_scales, |log_scale| weibull_masses(&powers, log_scale))
    }

    /// The points from step `first` on, for the parameter at which `masses` has the given mean.
    fn fitted<T: Quantity>(
        &self,
        first: usize,
        mean: f64,
        range: (f64, f64),
        masses: impl Fn(f64) -> Vec<f64>,
    ) -> Vec<(T, f64)> {
        let least = self.value(first);
        let excess = |parameter| {
            let above = |(k, mass): (usize, &f64)| (self.value(first + k) - least) as f64 * mass;
            masses(parameter).iter().enumerate().map(above).sum::<f64>() - (mean - least as f64)
        };
        let mut masses = masses(increasing_root(excess, range));
        let end = masses.len() - 1;
        let start = masses.iter().position(|&mass| mass >= NEGLIGIBLE).unwrap_or(0);
        for k in 1..end {
            if masses[k] < NEGLIGIBLE {
                masses[if k < start { 0 } else { end }] += std::mem::take(&mut masses[k]);
            }
        }
        masses[0] = masses[0].max(NEGLIGIBLE);
        masses[end] = masses[end].max(NEGLIGIBLE);
        let point = |(k, mass)| (T::from_raw(self.value(first + k)), mass);
        masses.into_iter().enumerate().filter(|point| point.1 > 0.0).map(point).collect()
    }
}

/// The law of min(N, `last`) for a Poisson count N. Each term comes from its neighbour on the side of
/// the mode, so no factorial overflows and the far terms keep their relative accuracy.
fn poisson_masses(rate: f64, last: usize) -> Vec<f64> {
    const SMALLEST: f64 = NEGLIGIBLE * 1e-30;
    let mode = rate as usize;
    let mut masses = vec![0.0; last + 1];
    let (mut k, mut weight) = (mode, 1.0);
    while weight > SMALLEST {
        masses[k.min(last)] += weight;
        k += 1;
        weight *= rate / k as f64;
    }
    (k, weight) = (mode, 1.0);
    while k > 0 && weight > SMALLEST {
        weight *= k as f64 / rate;
        k -= 1;
        masses[k.min(last)] += weight;
    }
    let total: f64 = masses.iter().sum();
    masses.iter_mut().for_each(|mass| *mass /= total);
    masses
}

/// The law of K = 1, 2, ... with P(K > k) = exp(−H(k)) and ln H(k) = `powers[k − 1] − log_scale`. The
/// last entry holds all that is left.
fn weibull_masses(powers: &[f64], log_scale: f64) -> Vec<f64> {
    let mut masses = vec![0.0; powers.len() + 1];
    let (mut hazard, mut survival) = (0.0, 1.0);
    for (mass, power) in masses.iter_mut().zip(powers) {
        let next = (power - log_scale).exp();
        *mass = survival * -(hazard - next).exp_m1();
        (hazard, survival) = (next, (-next).exp());
        if survival < NEGLIGIBLE * 1e-30 {
            break;
        }
    }
    masses[powers.len()] = survival;
    masses
}

/// Where an increasing function crosses 0 within a range: bisection until the bracket is narrow, then
/// false position with the Illinois rule.
fn increasing_root(function: impl Fn(f64) -> f64, (mut low, mut high): (f64, f64)) -> f64 {
    let (mut at_low, mut at_high) = (function(low), function(high));
    let mut best = if -at_low < at_high { (at_low.abs(), low) } else { (at_high.abs(), high) };
    let mut moved_low = None;
    for _ in 0..200 {
        let narrow = high - low < 0.5;
        let guess = low + (high - low) * if narrow { at_low / (at_low - at_high) } else { 0.5 };
        if !(low < guess && guess < high) {
            return if narrow && guess.is_finite() { guess.clamp(low, high) } else { best.1 };
        }
        let value = function(guess);
        if value.abs() <= best.0 {
            best = (value.abs(), guess);
        }
        let damping = if narrow && moved_low == Some(value < 0.0) { 0.5 } else { 1.0 };
        if value < 0.0 {
            (low, at_low, at_high) = (guess, value, at_high * damping);
        } else {
            (high, at_high, at_low) = (guess, value, at_low * damping);
        }
        moved_low = Some(value < 0.0);
    }
    best.1
}
