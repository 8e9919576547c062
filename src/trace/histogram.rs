//! A histogram of bounded size for values whose range is not known beforehand.

use std::collections::BTreeMap;

use crate::distribution::Distribution;
use crate::units::Quantity;

/// Each value has a bin of its own until there are too many. Then the bins double in width.
#[derive(Debug, Clone)]
pub(crate) struct Histogram<T> {
    bins: BTreeMap<i64, Bin<T>>,
    most_bins: usize,
    /// A bin holds the values that differ only in so many low bits.
    shift: u32,
    count: u64,
    sum: i128,
}

/// The least and greatest values seen in a bin, and how many values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bin<T> {
    pub min: T,
    pub max: T,
    pub count: u64,
}

impl<T: Quantity> Histogram<T> {
    pub fn new(most_bins: usize) -> Self {
        Self { bins: BTreeMap::new(), most_bins, shift: 0, count: 0, sum: 0 }
    }

    pub fn add(&mut self, value: T) {
        self.count += 1;
        self.sum += i128::from(value.raw());
        self.merge(Bin { min: value, max: value, count: 1 });
        while self.bins.len() > self.most_bins {
            self.shift += 1;
            std::mem::take(&mut self.bins).into_values().for_each(|bin| self.merge(bin));
        }
    }

    fn merge(&mut self, new: Bin<T>) {
        let bin = self.bins.entry(new.min.raw() >> self.shift).or_insert(Bin { count: 0, ..new });
        *bin = Bin { min: bin.min.min(new.min), max: bin.max.max(new.max), count: bin.count + new.count };
    }

    /// In increasing order.
    pub fn bins(&self) -> impl DoubleEndedIterator<Item = Bin<T>> + ExactSizeIterator + '_ {
        self.bins.values().copied()
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// The least and the greatest value, if there is any.
    pub fn range(&self) -> Option<(T, T)> {
        Some((self.bins().next()?.min, self.bins().next_back()?.max))
    }

    /// The exact mean, in the smallest unit.
    pub fn mean(&self) -> f64 {
        self.sum as f64 / self.count as f64
    }

    /// The law in which each bin stands for its `value`. The histogram must not be empty.
    pub fn distribution(&self, value: impl Fn(Bin<T>) -> T) -> Distribution<T> {
        let mut counts = BTreeMap::new();
        self.bins().for_each(|bin| *counts.entry(value(bin)).or_insert(0) += bin.count);
        let share = |(value, count): (T, u64)| (value, count as f64 / self.count as f64);
        Distribution::from_sorted(counts.into_iter().map(share).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Time;

    #[test]
    fn merged_bins_keep_the_count_the_mean_and_the_ends_and_bracket_the_true_tail() {
        let mut histogram = Histogram::new(16);
        (0..1000).for_each(|k| histogram.add(Time(k * 379 % 1000)));
        assert!((8..=16).contains(&histogram.bins().len()));
        assert_eq!((histogram.count(), histogram.mean()), (1000, 499.5));
        assert_eq!(histogram.range(), Some((Time(0), Time(999))));
        let (low, high) = (histogram.distribution(|bin| bin.min), histogram.distribution(|bin| bin.max));
        for value in 0..1000 {
            let exact = (999 - value) as f64 / 1000.0;
            assert!(
                low.exceedance(Time(value)) <= exact + 1e-12 && exact <= high.exceedance(Time(value)) + 1e-12
            );
        }
    }
}
