//! Estimates from simulated values.

use std::sync::Arc;

use serde::Serialize;
use serde::ser::SerializeStruct;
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
    /// The share of the values in this cell or above.
    pub share: f64,
    /// The variance of that share, over what it would be for independent values. It is at least 1 unless the
    /// values are weighted.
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
    /// If the values were drawn to favour the tail and then weighted, the least share that they can tell.
    pub(super) depth: Option<f64>,
}

impl Serialize for Sample {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Sample", 6)?;
        fields.serialize_field("count", &self.count)?;
        fields.serialize_field("min", &self.min())?;
        fields.serialize_field("mean", &self.mean())?;
        fields.serialize_field("max", &self.max())?;
        fields.serialize_field("resolution", &self.resolution)?;
        fields.serialize_field("tail", &self.tail())?;
        fields.end()
    }
}

/// An estimated quantile with its 95% confidence interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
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

    /// The least share of the values that the sample can tell: that of ten values, or the depth to which
    /// [`super::simulate_rare`] went.
    pub fn least_share(&self) -> f64 {
        self.depth.unwrap_or(LEAST_EXCEEDANCES * (1.0 - 1e-9) / self.count as f64)
    }

    /// The steps (x, share of the values above x), with x increasing. Those of [`super::simulate_rare`] end at
    /// its depth.
    pub fn tail(&self) -> Vec<(f64, f64)> {
        let above = self.levels.iter().skip(1).map(|level| level.share).chain([0.0]);
        let steps =
            self.levels.iter().zip(above).take_while(|(level, _)| level.share >= self.depth.unwrap_or(0.0));
        steps.map(|(level, above)| (level.value, above)).collect()
    }

    /// The least x that at most the share `epsilon` of the values exceed, or `None` if `epsilon` is below
    /// [`Self::least_share`].
    ///
    /// The interval is Woodruff's: an interval for the share, read back through the tail. The share's variance
    /// comes from the scatter between batches of whole runs, or between chains, so it allows for the correlation
    /// within them.
    pub fn quantile(&self, epsilon: f64) -> Option<Quantile> {
        if self.count == 0 || epsilon < self.least_share() {
            return None;
        }
        let (level, errors) = (self.level_at(epsilon), self.critical_value());
        let (low, high) = if self.depth.is_some() {
            let range = |level: &Level| self.range(level, errors);
            let low = self.levels[..=level].iter().rposition(|level| range(level).0 > epsilon);
            let unsure = self.levels[level + 1..].iter().take_while(|level| range(level).1 > epsilon);
            (low.unwrap_or(0), Some(level + unsure.count()))
        } else {
            let inflation =
                self.levels[level..].iter().take(2).map(|level| level.inflation).fold(1.0, f64::max);
            let share = epsilon.min(1.0);
            let (low, high) = self.range(&Level { value: 0.0, share, inflation }, errors);
            (self.level_at(high), (low * self.count as f64 >= 1.0).then(|| self.level_at(low)))
        };
        // A weighted sample keeps the greatest value of each cell.
        let widening = if self.depth.is_some() { 1.0 } else { 1.0 + self.resolution };
        Some(Quantile {
            estimate: self.levels[level].value,
            low: self.cell_start(&self.levels[low]),
            high: high.map(|level| (self.levels[level].value * widening).min(self.max)),
        })
    }

    /// For each value x seen, (x, low, high): a confidence interval for P(X ≥ x). It ends at
    /// [`Self::least_share`].
    pub(crate) fn band(&self) -> Vec<(f64, f64, f64)> {
        let errors = self.critical_value();
        let interval = |level: &Level| {
            let (low, high) = self.range(level, errors);
            (level.value, low.max(0.0), high.min(1.0))
        };
        self.levels.iter().take_while(|level| level.share >= self.least_share()).map(interval).collect()
    }

    /// The standard error of the share at the quantile of `epsilon`, over that share.
    pub(crate) fn relative_error(&self, epsilon: f64) -> f64 {
        self.levels.get(self.level_at(epsilon)).map_or(f64::INFINITY, |level| self.error(level) / level.share)
    }

    /// The share of the values that surely exceed `x`, less `errors` standard errors.
    pub(super) fn least_share_above(&self, x: f64, errors: f64) -> f64 {
        let first = self.levels.partition_point(|level| self.cell_start(level) <= x);
        let told = self.levels[first..].iter().take_while(|level| level.share >= self.depth.unwrap_or(0.0));
        told.map(|level| self.range(level, errors).0).fold(0.0, f64::max)
    }

    /// No value in the cell of `level` is below this.
    pub(super) fn cell_start(&self, level: &Level) -> f64 {
        (level.value / (1.0 + self.resolution)).max(self.min)
    }

    /// The standard error of the share of `level`.
    pub(super) fn error(&self, level: &Level) -> f64 {
        (level.inflation * level.share * (1.0 - level.share) / self.count as f64).sqrt()
    }

    /// The share of `level`, `errors` standard errors down and up. The errors of a weighted share multiply from
    /// decade to decade, so its logarithm is what follows a normal law.
    pub(super) fn range(&self, level: &Level, errors: f64) -> (f64, f64) {
        let (share, margin) = (level.share, errors * self.error(level));
        match self.depth {
            None => (share - margin, share + margin),
            // The chains may have missed lower values, though they all agree. This is the end of Wilson's interval.
            Some(_) if share > 1.0 - 1e-9 => {
                (1.0 / (1.0 + errors * errors * level.inflation / self.count as f64), 1.0)
            }
            Some(_) => (share * (-margin / share).exp(), share * (margin / share).exp()),
        }
    }

    fn level_at(&self, share: f64) -> usize {
        self.levels.partition_point(|level| level.share > share).saturating_sub(1)
    }

    /// Student's t. One batch shows no scatter, so its interval says nothing.
    pub(super) fn critical_value(&self) -> f64 {
        StudentsT::new(0.0, 1.0, self.batches as f64 - 1.0)
            .map_or(f64::MAX, |student| student.inverse_cdf(0.5 + CONFIDENCE / 2.0))
    }
}
