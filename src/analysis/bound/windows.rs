//! Which frames count for a window at a port: those that fell due in a longer one at their source.

use super::Model;
use super::blocking::Blocking;
use super::inputs::Inputs;
use crate::analysis::graph::{Feed, PortCrossing};
use crate::analysis::policy::ClassSet;
use crate::analysis::worst_case::spread_after;
use crate::units::Time;

/// The windows over which the work of one class of a port and of its competitors is counted.
pub(super) struct Windows<'a> {
    pub crossings: &'a [PortCrossing],
    pub classes: ClassSet,
    pub inputs: &'a Inputs,
    pub blocking: &'a Blocking,
    /// The lengths that bound the cells, from 0 up, in picoseconds.
    pub lengths: &'a [i64],
    /// For each crossing. `None` has no bound.
    pub lateness: &'a [Option<Lateness>],
    /// For each crossing, for how long after the window's end its frames still overtake.
    pub overtaking: Vec<i64>,
}

/// The widths, in picoseconds, of the ranges in which a flow's frames take from one point to another.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lateness {
    /// From falling due to joining the port: the spread plus the source's jitter.
    pub total: i64,
    /// From falling due to leaving the end system.
    pub at_source: i64,
    /// From leaving the end system to joining the port.
    pub after_source: i64,
}

impl Lateness {
    /// The lateness of a crossing while no frame stays at a port for longer than `threshold` of its crossing there.
    pub fn new(
        model: &Model,
        index: usize,
        threshold: impl Fn(&PortCrossing) -> Option<Time>,
    ) -> Option<Self> {
        let crossing = &model.graph.crossings[index];
        let worst = model.worst.crossing(model.graph, index).spread?;
        let (mut next, mut spread, mut waiting) = (crossing, Time(0), 0);
        for before in model.upstream(crossing) {
            let sojourn = threshold(before)?.min(model.longest_stay(next.before?)?);
            spread = spread_after(before, Some(spread), Some(sojourn), next)?;
            (next, waiting) = (before, (sojourn.0 - before.least_send.0).max(0));
        }
        let first = next;
        Some(Self {
            total: (first.variation.0 + spread.0).min(worst.0) + crossing.source_jitter.0,
            at_source: crossing.source_jitter.0 + first.variation.0 + waiting,
            after_source: spread.0 - waiting,
        })
    }
}

impl Windows<'_> {
    /// Whether nothing bounds the frames of a crossing.
    pub fn is_loose(&self, place: usize) -> bool {
        self.lateness[place].is_none() || self.crossings[place].feed == Feed::Unknown
    }

    /// The window of due times that a crossing counts for a window of `length` at the port.
    pub fn due(&self, place: usize, length: i64) -> i64 {
        length + self.lateness[place].map_or(0, |lateness| lateness.total) + self.overtaking[place]
    }
}
