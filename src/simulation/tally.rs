//! Feeds thousands of histograms without waiting for memory at every value.
//!
//! Successive values go to unrelated histograms, which together are far larger than a processor's cache. So the
//! values for a few neighbouring histograms are noted in one list, and counted when it is full.

use super::histogram::{Histogram, Resolution};

/// The low bits of a note say which histogram of its group it is for.
const GROUP_BITS: u32 = 5;
const GROUP: usize = 1 << GROUP_BITS;
const NOTES_IN_A_LIST: usize = 4096;

pub(super) struct Tally {
    histograms: Vec<Histogram>,
    notes: Vec<Vec<u64>>,
    resolution: Resolution,
}

impl Tally {
    pub fn new(histograms: usize, resolution: Resolution) -> Self {
        let notes = vec![Vec::new(); histograms.div_ceil(GROUP)];
        Self { histograms: vec![Histogram::default(); histograms], notes, resolution }
    }

    #[inline(always)]
    pub fn add(&mut self, histogram: usize, value: u64) {
        if value.leading_zeros() < GROUP_BITS {
            return self.add_at_once(histogram, value);
        }
        let notes = &mut self.notes[histogram / GROUP];
        notes.push(value << GROUP_BITS | (histogram % GROUP) as u64);
        if notes.len() == NOTES_IN_A_LIST {
            self.count(histogram / GROUP);
        }
    }

    /// The histograms, with every value so far.
    pub fn histograms(&mut self) -> &mut [Histogram] {
        (0..self.notes.len()).for_each(|group| self.count(group));
        &mut self.histograms
    }

    #[cold]
    fn add_at_once(&mut self, histogram: usize, value: u64) {
        self.histograms[histogram].add(value, self.resolution);
    }

    #[inline(never)]
    fn count(&mut self, group: usize) {
        let histograms = &mut self.histograms[group * GROUP..];
        for note in self.notes[group].drain(..) {
            histograms[note as usize % GROUP].add(note >> GROUP_BITS, self.resolution);
        }
    }
}
