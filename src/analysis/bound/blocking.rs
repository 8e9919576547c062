//! The moment of the one lower frame that a class may find being sent (docs/proofs/bound.md, Lemma 13).

use std::collections::BTreeSet;

use super::Model;
use super::guarantee::ClassGuarantee;
use super::inputs::{Inputs, clock};
use super::sizes::FrameMoment;
use super::windows::Lateness;
use crate::analysis::graph::{Feed, PortCrossing};
use crate::units::PS_PER_SECOND;

/// Covers the rounding of a sum of a million terms, and the tolerance of a law's sum.
const MARGIN: f64 = 1e-6;

/// The flows of the lower classes. Sizes are in bits.
#[derive(Default)]
pub(super) struct Blocking {
    /// The guarantee's blocking: the largest frame of them all.
    largest: f64,
    /// The largest frame of the flows that count at their largest.
    certain: f64,
    /// For each of the others, its place and how many of its frames can be the one: at most, or on average.
    counts: Vec<(usize, f64)>,
}

impl Blocking {
    /// `latest` is the worst-case lateness of each of the port's crossings.
    pub fn new(model: &Model, served: &ClassGuarantee, inputs: &Inputs, latest: &[Option<Lateness>]) -> Self {
        let (crossings, lower) = (model.graph.at(served.port), served.guarantee.blockers);
        if lower.is_empty() {
            return Self::default();
        }
        let node = |crossing: &PortCrossing| model.graph.network.flows[crossing.flow].source;
        let clock = |crossing: &PortCrossing| clock(crossing, node(crossing), model.phasing);
        let competing = crossings.iter().filter(|crossing| served.classes().contains(crossing.class));
        let taken: BTreeSet<_> = competing.filter_map(clock).collect();
        // When frames leave an end system depends on the sizes and times of all its flows.
        let senders = inputs.links.iter().flat_map(|link| &link.senders);
        let counted_as_they_leave: BTreeSet<_> =
            senders.filter(|sender| sender.is_stationary).map(|sender| sender.node).collect();

        let count = |place: usize, crossing: &PortCrossing| {
            let waited = model.worst.ports[served.port].classes[crossing.class].sojourn?;
            let window = served.horizon.0 + waited.0 + latest[place]?.total;
            let is_independent = clock(crossing).is_some_and(|clock| !taken.contains(&clock));
            match crossing.feed {
                _ if counted_as_they_leave.contains(&node(crossing)) => None,
                _ if model.carries_queued_flows[served.port] => None,
                Feed::Regulated { .. } if is_independent => Some(window as f64 / model.gaps(crossing).mean()),
                Feed::Regulated { .. } => Some(model.gaps(crossing).most(window) as f64),
                Feed::Poisson { rate } => Some(rate * window as f64 / PS_PER_SECOND as f64),
                Feed::Bucket { .. } | Feed::Unknown => None,
            }
        };
        let mut blocking = Self { largest: served.guarantee.blocking.0 as f64, ..Self::default() };
        for (place, crossing) in crossings.iter().enumerate().filter(|(_, other)| lower.contains(other.class))
        {
            match count(place, crossing) {
                Some(count) => blocking.counts.push((place, count)),
                None => blocking.certain = blocking.certain.max(crossing.largest.0 as f64),
            }
        }
        blocking
    }

    /// By how much the log-moment of the frame that blocks is below that of the largest. `frames` has an entry for
    /// each place, at the exponent `theta`.
    pub fn relief(&self, theta: f64, frames: &[FrameMoment]) -> f64 {
        // A moment that overflows gives no relief.
        let likely: f64 = self.counts.iter().map(|&(place, count)| count * (frames[place].value - 1.0)).sum();
        let log = ((theta * self.certain).exp() + likely).ln() + MARGIN;
        (theta * self.largest - log).max(0.0)
    }
}
