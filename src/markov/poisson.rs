//! The Poisson process.

use statrs::function::factorial::ln_factorial;
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur};

use super::positive;
use crate::Result;

/// Below this mean, the first two terms of the tail's series are exact to the last digit.
const TINY_MEAN: f64 = 1e-9;

/// Events that occur independently at a constant rate. N(t) is their number in a window of length t.
///
/// ```
/// use tailbound::markov::PoissonProcess;
///
/// let faults = PoissonProcess::new(2.0)?;
/// assert!((faults.count_probability(1.0, 0) - (-2.0_f64).exp()).abs() < 1e-15);
/// assert_eq!(faults.mean_event_time(3), 1.5);
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PoissonProcess {
    rate: f64,
}

impl PoissonProcess {
    /// The process with `rate` events in a unit of time.
    ///
    /// # Errors
    /// If `rate` is not a finite number above 0.
    pub fn new(rate: f64) -> Result<Self> {
        Ok(Self { rate: positive("the rate", rate)? })
    }

    /// The events in a unit of time.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The mean of N(`t`), which is also its variance.
    pub fn mean_count(&self, t: f64) -> f64 {
        self.rate * t.max(0.0)
    }

    /// P(N(`t`) = `count`) = (λt)ⁿ·exp(−λt)/n!.
    pub fn count_probability(&self, t: f64, count: u64) -> f64 {
        let mean = self.mean_count(t).min(f64::MAX);
        let power = if count == 0 { 0.0 } else { count as f64 * mean.ln() };
        (power - mean - ln_factorial(count.min(u64::MAX - 1))).exp()
    }

    /// P(N(`t`) ≤ `count`).
    pub fn count_cdf(&self, t: f64, count: u64) -> f64 {
        match self.mean_count(t) {
            mean if mean < TINY_MEAN => 1.0 - self.count_tail(t, count),
            mean => checked_gamma_ur(count as f64 + 1.0, mean).unwrap_or(0.0),
        }
    }

    /// P(N(`t`) > `count`), which keeps its digits however small it is.
    pub fn count_tail(&self, t: f64, count: u64) -> f64 {
        match self.mean_count(t) {
            mean if mean < TINY_MEAN => {
                self.count_probability(t, count.saturating_add(1)) * (1.0 + mean / (count as f64 + 2.0))
            }
            mean => checked_gamma_lr(count as f64 + 1.0, mean).unwrap_or(1.0),
        }
    }

    /// P(the time from one event to the next > `t`) = exp(−λt).
    pub fn interarrival_tail(&self, t: f64) -> f64 {
        (-self.mean_count(t)).exp()
    }

    /// P(the `k`-th event comes after `t`) = P(N(t) < k), the tail of the Erlang law.
    pub fn event_time_tail(&self, k: u64, t: f64) -> f64 {
        k.checked_sub(1).map_or(0.0, |fewer| self.count_cdf(t, fewer))
    }

    /// The mean time of the `k`-th event, k/λ.
    pub fn mean_event_time(&self, k: u64) -> f64 {
        k as f64 / self.rate
    }

    /// The least t with P(the `k`-th event comes after t) ≤ `epsilon`.
    pub fn event_time_quantile(&self, k: u64, epsilon: f64) -> f64 {
        if k == 0 || epsilon >= 1.0 {
            return 0.0;
        }
        if epsilon.is_nan() || epsilon <= 0.0 {
            return f64::INFINITY;
        }
        let (mut low, mut high) = (0.0, self.mean_event_time(k));
        while self.event_time_tail(k, high) > epsilon {
            (low, high) = (high, high * 2.0);
        }
        for _ in 0..100 {
            let middle = f64::midpoint(low, high);
            *if self.event_time_tail(k, middle) > epsilon { &mut low } else { &mut high } = middle;
        }
        high
    }
}
