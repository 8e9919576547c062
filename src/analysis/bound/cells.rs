//! The lengths of window at which a port's work is counted, and the exponents that are worth trying there.
//!
//! The proof holds for any choice. None of them depends on the phasing, so that a stronger assumption gives
//! no larger moment.

use std::ops::Range;

use itertools::Itertools;

use super::{Model, bits};
use crate::analysis::graph::PortGraph;
use crate::analysis::policy::ClassSet;
use crate::units::{Rate, Size, Time};

/// At a port that is otherwise idle, a cell is a share of its start plus this many largest frames wide. A
/// bound loses about half a cell.
const FRAMES_OF_FIRST_CELL: f64 = 2.0;
/// That share grows with the flows, since cells then cost more time and a frame is a smaller part of the delay.
const CELL_SHARE_PER_FLOW: f64 = 5e-4;
const CELL_SHARES: (f64, f64) = (0.02, 0.06);
/// A busier port has its longest waits in longer windows, so its cells narrow with its spare rate, down to this.
const LEAST_SPARE_RATE: f64 = 0.01;
const CELLS_IN_A_COARSE_ONE: usize = 4;
const MAX_CELLS: f64 = 1024.0;
/// Bounds the memory of a port with very many flows.
const MAX_CELLS_TIMES_FLOWS: f64 = 1e6;
/// θ times the largest frame stays below this, so that no moment of a frame overflows.
const STEEPEST: f64 = 128.0;

/// The lengths that bound the cells, from 0 to `horizon`.
pub(super) fn lengths(graph: &PortGraph, port: usize, classes: ClassSet, horizon: Time) -> Vec<i64> {
    let flows = graph.at(port).len() as f64;
    let scale = scale(graph, port);
    let span = (horizon.0 as f64 / scale).ln_1p();
    let share = (CELL_SHARE_PER_FLOW * flows).clamp(CELL_SHARES.0, CELL_SHARES.1);
    let wanted = span / (share * (1.0 - graph.load_of(port, classes)).max(LEAST_SPARE_RATE));
    let cells = wanted.min(MAX_CELLS).min(MAX_CELLS_TIMES_FLOWS / flows).ceil() as usize;
    let length = |cell: usize| ((scale * (span * cell as f64 / cells as f64).exp_m1()) as i64).min(horizon.0);
    (0..cells).map(length).chain([horizon.0]).dedup().collect()
}

/// Fewer of `lengths`, for a round that only finds for how long competitors overtake in the next.
pub(super) fn coarse(lengths: &[i64]) -> Vec<i64> {
    lengths.iter().step_by(CELLS_IN_A_COARSE_ONE).chain(lengths.last()).copied().dedup().collect()
}

/// The number of cells whose windows count as short. Pile-ups take a few frames' time, the horizon is the
/// longest that one can take at all, and the boundary lies at their geometric mean.
pub(super) fn short_cells(graph: &PortGraph, port: usize, lengths: &[i64]) -> usize {
    let boundary = (2.0 * scale(graph, port) * lengths[lengths.len() - 1] as f64).sqrt();
    lengths[1..].partition_point(|&length| length as f64 <= boundary)
}

fn scale(graph: &PortGraph, port: usize) -> f64 {
    FRAMES_OF_FIRST_CELL * graph.slowest(port).rate.time_to_send(graph.largest(port)).0 as f64
}

/// The exponents worth trying for probabilities of at most e^(−`depth`). Markov's inequality gives at least
/// depth/θ, so a θ below depth/`worst` cannot beat the worst case. One more octave is kept for sums of hops.
pub(super) fn exponents(model: &Model, rate: Rate, worst: Time, largest: Size, depth: f64) -> Range<i32> {
    let high = STEEPEST / largest.0 as f64;
    model.grid.between((depth / bits(rate, worst.0) / 2.0).min(high), high)
}
