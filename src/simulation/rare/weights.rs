//! The weights that make a chain spend as long in each decade of the tail as in any other, and how they are learnt.
//!
//! A chain samples the true law times the weight of the measured value, which is one over the tail there as far as
//! that is known. Poor weights cost time and widen the interval, but do not shift the estimate.

use std::collections::BTreeMap;

use crate::simulation::histogram::Resolution;

/// Values that differ by less than 0.2% of their variable part may share a cell.
pub(super) const RESOLUTION: Resolution = Resolution::of_bits(9);
/// Stands for all the cells above those that have been visited.
const BEYOND: usize = usize::MAX;
/// What the visits of a round still count for after the next. Early rounds are far from their steady state.
const MEMORY: f64 = 0.7;

#[derive(Debug, Clone, Copy)]
pub(super) struct Visited {
    pub visits: f64,
    pub min: u64,
    pub max: u64,
}

/// The steps of a chain in each cell.
#[derive(Debug, Clone, Default)]
pub(super) struct Visits(pub BTreeMap<usize, Visited>);

impl Visits {
    pub fn add(&mut self, cell: usize, value: u64, visits: f64) {
        self.merge(cell, Visited { visits, min: value, max: value });
    }

    pub fn merge(&mut self, cell: usize, more: Visited) {
        let cell = self.0.entry(cell).or_insert(Visited { visits: 0.0, ..more });
        *cell = Visited {
            visits: cell.visits + more.visits,
            min: cell.min.min(more.min),
            max: cell.max.max(more.max),
        };
    }
}

/// What all rounds so far say about one cell. Its probability is `visits / exposure`.
#[derive(Debug, Clone, Copy)]
struct Known {
    cell: usize,
    value: u64,
    visits: f64,
    /// The visits that the cell would have had for each unit of its probability.
    exposure: f64,
    /// The estimate of P(this cell or a higher one).
    tail: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Weights {
    /// In order, ending with [`BEYOND`]. A cell that is not listed is as the next one that is.
    known: Vec<Known>,
    /// The part of every value that nothing can change.
    constant: u64,
    epsilon: f64,
    /// The entries of `known` that hold the median, the quantile sought or else the highest visit, and the point
    /// halfway between them on a logarithmic scale of probability.
    marks: [Known; 3],
}

impl Weights {
    /// Even weights, to be tuned for the quantile at `epsilon`.
    pub fn new(constant: u64, epsilon: f64) -> Self {
        let beyond = Known { cell: BEYOND, value: 0, visits: 0.0, exposure: 0.0, tail: 1.0 };
        Self { known: vec![beyond], constant, epsilon, marks: [Known { cell: 0, ..beyond }; 3] }
    }

    /// The weights stop growing here, a decade further than is sought, so that the interval has room.
    pub fn floor(&self) -> f64 {
        self.epsilon / 10.0
    }

    pub fn cell(&self, value: u64) -> usize {
        RESOLUTION.index(value.saturating_sub(self.constant))
    }

    pub fn of(&self, value: u64) -> f64 {
        self.of_cell(self.cell(value))
    }

    pub fn of_cell(&self, cell: usize) -> f64 {
        1.0 / self.entry(cell).tail.max(self.floor())
    }

    fn entry(&self, cell: usize) -> &Known {
        &self.known[self.known.partition_point(|known| known.cell < cell)]
    }

    /// About how likely a value above all those seen can still be.
    pub fn unexplored(&self) -> f64 {
        self.entry(BEYOND).tail
    }

    pub fn is_usual(&self, value: u64) -> bool {
        self.cell(value) <= self.marks[0].cell
    }

    pub fn is_deep(&self, value: u64) -> bool {
        self.cell(value) >= self.marks[1].cell
    }

    pub fn is_halfway(&self, value: u64) -> bool {
        self.cell(value) >= self.marks[2].cell
    }

    /// How fast the logarithm of the tail falls between the median and the depth reached.
    pub fn slope(&self) -> Option<f64> {
        let [usual, deep, _] = self.marks;
        (deep.value > usual.value).then(|| (usual.tail / deep.tail).ln() / (deep.value - usual.value) as f64)
    }

    /// Takes in the visits of a round that was run with these weights, and is worth about `independent` draws.
    /// Rounds are joined by maximum likelihood, as in Ferrenberg and Swendsen's method of several histograms.
    pub fn learn(&mut self, round: &Visits, independent: f64) {
        let listed =
            self.known.iter().map(|known| (known.cell, Known { visits: MEMORY * known.visits, ..*known }));
        let mut known: BTreeMap<_, _> = listed.collect();
        for (&cell, seen) in &round.0 {
            known
                .entry(cell)
                .or_insert(Known { cell, value: seen.max, visits: 0.0, ..*self.entry(cell) })
                .visits += seen.visits;
        }
        let mut known: Vec<_> = known.into_values().collect();
        let weights: Vec<_> = known.iter().map(|known| self.of_cell(known.cell)).collect();
        let (beyond, total) = (known.len() - 1, round.0.values().map(|seen| seen.visits).sum::<f64>());
        known.iter_mut().for_each(|known| known.exposure *= MEMORY);
        known[beyond].visits = 0.0;

        // The round's exposure is its weights times a factor, which must account for as many visits as it made.
        let accounted = |factor: f64| -> f64 {
            let part =
                |(known, weight): (&Known, &f64)| known.visits / (1.0 + known.exposure / (factor * weight));
            known.iter().zip(&weights).map(part).sum()
        };
        let (mut low, mut high) = (total * self.floor() * 1e-6, total * 1e6);
        while known[beyond].exposure > 0.0 && high > 1.001 * low {
            let middle = low.sqrt() * high.sqrt();
            *(if accounted(middle) < total { &mut low } else { &mut high }) = middle;
        }
        let factor = if known[beyond].exposure > 0.0 { high } else { total };

        // What has not been seen is taken to be as likely as one independent draw that just failed to come.
        known[beyond].visits = total / independent;
        let mut tail = 0.0;
        for (known, weight) in known.iter_mut().zip(weights).rev() {
            known.exposure += factor * weight;
            tail += known.visits / known.exposure;
            known.tail = tail;
        }
        known.iter_mut().for_each(|known| known.tail /= tail);
        let at =
            |share: f64| known[known[..beyond].partition_point(|known| known.tail > share).saturating_sub(1)];
        let deep = at(self.epsilon);
        self.marks = [at(0.5), deep, at(deep.tail.sqrt())];
        self.known = known;
    }
}
