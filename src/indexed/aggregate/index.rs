//! One random number that sums up the levels of many flows, and its distribution.
//!
//! A link delivers min(work of its flows, its line), where the line holds the link's largest frame. Near the
//! peak of one window, the waiting work therefore moves with the flows of each link that has finished
//! sending, and with the largest frame of each link that is still sending back to back. The index adds those
//! up. Its terms belong to different flows, so they are independent and its distribution is a convolution.
//!
//! Any index gives a valid bound (see [`super::envelope`]). The choice made here only makes it tight.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use super::{Aggregate, FlowLevels, Input, Window};
use crate::distribution::{Distribution, Trimmed};
use crate::units::Size;

/// What one input adds to the index.
#[derive(Debug, Clone, Copy)]
pub(super) enum Share {
    /// This multiple of the work that its flows bring in the index's window.
    Work(f64),
    /// This multiple of its largest frame.
    LargestFrame(f64),
}

/// The index that follows the waiting work near one peak.
pub(super) struct Index {
    pub window: Window,
    /// Those of the peak.
    pub line_weights: Vec<f64>,
    /// One for each input.
    pub shares: Vec<Share>,
}

/// The distributions of the indices of one list of inputs, by [`Index::key`]. They take most of the time,
/// and the delay and the backlog in every mode mostly have the same ones.
#[derive(Debug, Default)]
pub(crate) struct IndexLaws(Mutex<HashMap<Vec<u64>, Trimmed<Size>>>);

impl Index {
    pub fn new(aggregate: &Aggregate, window: Window, line_weights: Vec<f64>) -> Self {
        // A link's work and its largest frame depend on each other, so only the one that varies more counts.
        let share = |(input, &weight): (&Input, &f64)| {
            let ranges =
                || input.sources.iter().map(|source| (source.sizes.max().0 - source.sizes.min().0) as f64);
            let (of_frame, of_work) = (ranges().fold(0.0, f64::max), ranges().sum::<f64>());
            if weight == 1.0 || weight * of_frame > (1.0 - weight) * of_work {
                Share::LargestFrame(weight)
            } else {
                Share::Work(1.0 - weight)
            }
        };
        Self { window, shares: aggregate.inputs.iter().zip(&line_weights).map(share).collect(), line_weights }
    }

    /// All that the distribution depends on, beside the laws of the flows: the shares and the counts of frames.
    pub fn key(&self, aggregate: &Aggregate) -> Vec<u64> {
        let mut key = Vec::new();
        for (input, share) in aggregate.inputs.iter().zip(&self.shares) {
            match *share {
                Share::LargestFrame(weight) => key.extend([0, weight.to_bits()]),
                Share::Work(weight) => {
                    key.extend([1, weight.to_bits()]);
                    for source in &input.sources {
                        let gaps = source.gaps.points().iter();
                        key.extend(gaps.map(|gap| self.window.frames(source, gap.0).to_bits()));
                    }
                }
            }
        }
        key
    }

    /// The distribution of the index, with at most `budget` values.
    pub fn law(&self, aggregate: &Aggregate, budget: usize, known: &IndexLaws) -> Trimmed<Size> {
        let scaled = |factor: f64, size: Size| Size((factor * size.0 as f64).ceil() as i64);
        let terms = aggregate.inputs.iter().zip(&self.shares).flat_map(|(input, share)| match *share {
            Share::LargestFrame(weight) => {
                let buckets = Distribution::constant(input.frame);
                let largest = input.sources.iter().fold(buckets, |law, source| law.larger(&source.sizes));
                vec![largest.map(|size| scaled(weight, size))]
            }
            Share::Work(weight) => {
                let work = |source: &FlowLevels| {
                    // Bit patterns of floats that are not negative keep their order.
                    let counts = source.gaps.map(|gap| self.window.frames(source, gap).to_bits());
                    counts
                        .combine(&source.sizes, |&count, &size| scaled(weight * f64::from_bits(count), size))
                };
                input.sources.iter().map(work).collect()
            }
        });
        let sum = || Trimmed::sum(terms.map(|law| Trimmed::from(law).thinned(budget)), budget);
        let mut known = known.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(self.key(aggregate)).or_insert_with(sum).clone()
    }
}
