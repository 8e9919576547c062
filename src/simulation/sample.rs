//! Estimates from simulated values.

use std::sync::Arc;

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The chance that a confidence interval holds the true value.
pub(crate) const CONFIDENCE: f64 = 0.95;
/// A quantile is given only if this many values are expected above it.
pub(crate) const LEAST_EXCEEDANCES: f64 = 10.0;

/// One cell of a histogram.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Level {
    /// A value seen in the cell.
    pub value: f64,
    /// How many values are in this cell or above.
    pub at_least: u64,
    /// The variance of their share, over what it would be for independent values. At least 1.
    pub inflation: f64,
}

/// The simulated values of one delay (in microseconds), backlog (in bytes) or number of customers.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    pub(super) count: u64,
    pub(super) batches: u64,
    pub(super) mean: f64,
    pub(super) min: f64,
    pub(super) max: f64,
    pub(super) resolution: f64,
    pub(super) levels: Arc<[Level]>,
}

/// An estimated quantile with its 95% confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Quantile {
    /// Within [`Sample::resolution`] of the sample's exact quantile.
    pub estimate: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval, or `None` if the true quantile may lie above all that was seen.
    pub high: Option<f64>,
}

impl Sample {
    /// How many values there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean, unless there is no value.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The least value.
    pub fn min(&self) -> Option<f64> {
        (self.count > 0).then_some(self.min)
    }

    /// The greatest value.
    pub fn max(&self) -> Option<f64> {
        (self.count > 0).then_some(self.max)
    }

    /// Values that differ by less than this share may be counted as one.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The steps (x, share of the values above x), with x increasing.
    pub fn tail(&self) -> Vec<(f64, f64)> {
        let above = self.levels.iter().skip(1).map(|level| level.at_least).chain([0]);
        self.levels.iter().zip(above).map(|(level, n)| (level.value, n as f64 / self.count as f64)).collect()
    }

    /// The least x that at most the share `epsilon` of the values exceed, or `None` if fewer than ten values
    /// are expected above it.
    ///
    /// The interval is Woodruff's: an interval for the share, read back through the tail. The share's variance
    /// comes from the scatter between batches of whole runs, so it allows for the correlation within a run.
    pub fn quantile(&self, epsilon: f64) -> Option<Quantile> {
        let count = self.count as f64;
        if self.count == 0 || count * epsilon < LEAST_EXCEEDANCES * (1.0 - 1e-9) {
            return None;
        }
        let level = self.level_at(epsilon);
        let inflation = self.levels[level..].iter().take(2).map(|level| level.inflation).fold(1.0, f64::max);
        let (low, high) = self.interval(epsilon.min(1.0), inflation);
        let upper = |level: usize| (self.levels[level].value * (1.0 + self.resolution)).min(self.max);
        Some(Quantile {
            estimate: self.levels[level].value,
            low: self.cell_start(&self.levels[self.level_at(high)]),
            high: (low * count >= 1.0).then(|| upper(self.level_at(low))),
        })
    }

    /// For each value x seen, (x, low, high): a confidence interval for P(X ≥ x).
    pub(crate) fn band(&self) -> Vec<(f64, f64, f64)> {
        let factor = self.critical_value();
        let interval = |level: &Level| {
            let (share, error) = self.share_at_least(level);
            (level.value, (share - factor * error).max(0.0), (share + factor * error).min(1.0))
        };
        self.levels.iter().map(interval).collect()
    }

    /// The share of the values that surely exceed `x`, less `errors` standard errors.
    pub(super) fn least_share_above(&self, x: f64, errors: f64) -> f64 {
        let first = self.levels.partition_point(|level| self.cell_start(level) <= x);
        let shares = self.levels[first..].iter().map(|level| self.share_at_least(level));
        shares.map(|(share, error)| share - errors * error).fold(0.0, f64::max)
    }

    /// No value in the cell of `level` is below this.
    pub(super) fn cell_start(&self, level: &Level) -> f64 {
        (level.value / (1.0 + self.resolution)).max(self.min)
    }

    /// The share of the values in the cell of `level` or above, and its standard error.
    pub(super) fn share_at_least(&self, level: &Level) -> (f64, f64) {
        let share = level.at_least as f64 / self.count as f64;
        (share, self.standard_error(share, level.inflation))
    }

    fn level_at(&self, share: f64) -> usize {
        let allowed = share * self.count as f64;
        self.levels.partition_point(|level| level.at_least as f64 > allowed).saturating_sub(1)
    }

    fn interval(&self, share: f64, inflation: f64) -> (f64, f64) {
        let margin = self.critical_value() * self.standard_error(share, inflation);
        (share - margin, share + margin)
    }

    fn standard_error(&self, share: f64, inflation: f64) -> f64 {
        (inflation * share * (1.0 - share) / self.count as f64).sqrt()
    }

    /// Student's t. One batch shows no scatter, so its interval says nothing.
    pub(super) fn critical_value(&self) -> f64 {
        StudentsT::new(0.0, 1.0, self.batches as f64 - 1.0)
            .map_or(f64::MAX, |student| student.inverse_cdf(0.5 + CONFIDENCE / 2.0))
    }
}
