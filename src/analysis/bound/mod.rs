//! The method `bound`: a guarantee for each frame. docs/proofs/bound.md states the theorem and proves it.
//!
//! Moments go from [`sizes`] and [`counts`] over [`source`] and [`link`] to a port's [`moments`], and from
//! port to port in a [`tandem`]. [`chernoff`] turns them into tails, and [`propagation`] orders the work.

mod assumptions;
mod blocking;
mod cells;
mod chernoff;
mod class;
mod counts;
mod departures;
mod envelope;
mod floats;
mod grid;
mod guarantee;
mod inputs;
mod link;
mod moments;
mod path_tails;
mod port;
mod port_tails;
mod propagation;
mod route;
mod schedule;
mod sizes;
mod source;
mod tandem;
mod tandems;
mod total;
#[cfg(test)]
pub(super) mod unsound;
mod windows;

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use self::chernoff::Validity;
use self::class::ClassProof;
use self::counts::Gaps;
use self::envelope::Envelopes;
use self::grid::Grid;
use self::guarantee::ClassGuarantee;
use self::sizes::{FrameMoment, SizeMoments};
use self::tandem::{HolderPair, Tandem};
use super::graph::{Feed, PortCrossing, PortGraph};
use super::worst_case::{Contracts, WorstCase};
use super::{Context, Tails};
use crate::Result;
use crate::network::{Flow, Path, Phasing, Stage, Traffic};
use crate::progress::Silent;
use crate::units::{PS_PER_SECOND, Rate, Time};

/// The violation probabilities: those with which the thresholds upstream may be exceeded. Each is a thirtieth
/// of a probability that users often ask for, which leaves most of that to the hops themselves.
const VIOLATIONS: [f64; 7] = [3e-5, 3e-8, 3e-11, 3e-14, 3e-20, 3e-32, 3e-52];

/// What is proven of the ports before one, but for those in the same cycle.
#[derive(Clone, Copy)]
struct Upstream<'f, 'p> {
    /// By port.
    classes: &'f (dyn Fn(usize) -> Option<&'p [ClassProof]> + Sync),
    /// By crossing.
    tandem: &'f (dyn Fn(usize) -> Option<&'p Tandem> + Sync),
}

/// What the bounds of all ports share.
struct Model<'a> {
    graph: &'a PortGraph<'a>,
    /// With token buckets in place of Poisson flows.
    worst: &'a WorstCase,
    contracts: Contracts<'a>,
    phasing: Phasing,
    /// The places in [`VIOLATIONS`] that are worked out.
    violations: Range<usize>,
    grid: Grid,
    holder_pairs: Vec<HolderPair>,
    /// For each flow.
    sizes: Vec<Arc<SizeMoments>>,
    /// For each regulated flow.
    gaps: Vec<Option<Gaps>>,
    /// For each port, whether what leaves it follows from the due times and sizes of its end system's virtual
    /// links alone. Jitter, a varying latency or a rate-latency guarantee could follow a clock that several
    /// end systems share.
    has_stationary_output: Vec<bool>,
    /// For each port. What passes an M/M/1 queue may depend on flows of other end systems.
    carries_queued_flows: Vec<bool>,
    /// The length in picoseconds of an interval that holds all that can affect the observed frame.
    reach: f64,
    /// For each port, whether a path goes on from it to another. Only those need thresholds.
    is_inner: Vec<bool>,
    /// The guarantees of all classes of the inner ports, each of which has a threshold.
    threshold_count: usize,
    /// No path has more guarantees, each of which gives the observed frame a limit.
    limit_count: usize,
}

pub(super) fn tails(context: &Context) -> Result<Tails> {
    let Context { graph, walk, phasing, .. } = *context;
    let envelopes = Envelopes::new(graph);
    let contracts = |crossing: &PortCrossing| {
        envelopes.as_ref().map_or(crossing.feed, |envelopes| envelopes.contract(crossing))
    };
    let enveloped =
        envelopes.as_ref().map(|_| WorstCase::new(graph, walk, &contracts, &Silent)).transpose()?;
    let worst = enveloped.as_ref().unwrap_or(context.worst);
    // The moments of Poisson traffic end abruptly at some θ, and the best θ lies just below it.
    let grid = Grid { per_octave: if envelopes.is_some() { 16 } else { 4 } };
    let model = Model::new(context, worst, &contracts, grid);

    let mut tails = propagation::tails(context, &model)?;
    tails.assumptions = assumptions::assumptions(graph, phasing);
    Ok(tails)
}

impl<'a> Model<'a> {
    fn new(context: &Context<'a>, worst: &'a WorstCase, contracts: Contracts<'a>, grid: Grid) -> Self {
        let Context { graph, walk, phasing, .. } = *context;
        let network = graph.network;
        let gaps = |flow: &Flow| match (&flow.traffic, phasing) {
            (Traffic::Regulated { bag, .. }, Phasing::Any) => {
                Some(Gaps::at_least(network.clock_drift.shortest(*bag)))
            }
            (Traffic::Regulated { interarrival, .. }, _) => {
                Some(Gaps::new(interarrival, network.clock_drift))
            }
            _ => None,
        };
        let is_queued = |flow: &Flow| flow.hops.iter().any(|hop| matches!(hop.stage, Stage::Queue(_)));
        let is_queued: Vec<bool> = network.flows.iter().map(is_queued).collect();
        let is_undisturbed = |crossing: &PortCrossing| {
            let is_prompt = crossing.source_jitter.0 == 0 && crossing.variation.0 == 0;
            let is_own_link = crossing.before.is_none() && matches!(crossing.feed, Feed::Regulated { .. });
            is_own_link && is_prompt && network.ports[crossing.port].service.is_none()
        };
        let ports = || (0..graph.port_count()).map(|port| graph.at(port).iter());
        let mut model = Self {
            graph,
            worst,
            contracts,
            phasing,
            violations: violations(context),
            grid,
            holder_pairs: HolderPair::all(grid),
            sizes: Vec::new(),
            gaps: network.flows.par_iter().map(gaps).collect(),
            has_stationary_output: ports().map(|mut crossings| crossings.all(is_undisturbed)).collect(),
            carries_queued_flows: ports()
                .map(|mut crossings| crossings.any(|crossing| is_queued[crossing.flow]))
                .collect(),
            reach: 0.0,
            is_inner: vec![false; graph.port_count()],
            threshold_count: 0,
            limit_count: 1,
        };

        for (flow, path) in paths(graph) {
            let crossings = graph.along(flow, path).map(|crossing| &graph.crossings[crossing]).collect_vec();
            crossings.iter().rev().skip(1).for_each(|crossing| model.is_inner[crossing.port] = true);
            let guarantees = crossings.iter().map(|at| graph.class_list(at.port)[at.class].guarantees.len());
            model.limit_count = model.limit_count.max(guarantees.sum());
        }

        let mut exponents: Vec<Option<Range<i32>>> = vec![None; network.flows.len()];
        let (mut longest_look, mut threshold_count) = (0.0f64, 0);
        let classes =
            (0..graph.port_count()).flat_map(|port| (0..graph.classes(port)).map(move |class| (port, class)));
        for served in classes.flat_map(|(port, class)| ClassGuarantee::of_class(&model, port, class)) {
            let needed = served.exponents(&model, 0);
            for crossing in graph.at(served.port) {
                let known = exponents[crossing.flow].get_or_insert_with(|| needed.clone());
                *known = known.start.min(needed.start)..known.end.max(needed.end);
            }
            longest_look = longest_look.max(served.horizon.0 as f64 + 2.0 * served.sojourn.0 as f64);
            threshold_count += usize::from(model.is_inner[served.port]);
        }

        model.sizes = SizeMoments::of_flows(network, grid, &exponents);
        model.reach = 2.0 * walk.depth() as f64 * (longest_look + model.longest_journey());
        model.threshold_count = threshold_count.max(1);
        model
    }

    /// No frame with a finite worst case takes longer from its release to the far end of a port's link.
    fn longest_journey(&self) -> f64 {
        let Self { graph, worst, .. } = *self;
        let journey = |flow: usize| {
            let hops = &graph.network.flows[flow].hops;
            let mut so_far = vec![0.0; hops.len()];
            for (hop, parent) in hops.iter().map(|hop| hop.parent).enumerate() {
                let Some(crossing) = graph.crossing(flow, hop).map(|crossing| &graph.crossings[crossing])
                else {
                    continue;
                };
                let sojourn = worst.ports[crossing.port].classes[crossing.class].sojourn.unwrap_or_default();
                let latency = graph.node(crossing.port).latency.max();
                let here = sojourn.0 + latency.0 + crossing.lead.most.0 + graph.propagation(crossing.port).0;
                so_far[hop] = parent.map_or(0.0, |parent| so_far[parent]) + here as f64;
            }
            so_far.into_iter().fold(0.0, f64::max)
        };
        (0..graph.network.flows.len()).map(journey).fold(0.0, f64::max)
    }

    /// If a frame of this crossing has spent the node's latency by some time, it leaves at most this much later.
    ///
    /// A frame at its source finds only what the schedule puts before it, so this can be far below the worst case
    /// of its class. The worst-case delay of a flow is for the longest latency, and says nothing of another mode.
    fn longest_stay(&self, index: usize) -> Option<Time> {
        let crossing = &self.graph.crossings[index];
        let of_class = self.worst.ports[crossing.port].classes[crossing.class].sojourn?;
        let latency = &self.graph.node(crossing.port).latency;
        let delay = self.worst.crossing(self.graph, index).delay.filter(|_| latency.is_constant());
        let of_flow = delay.map(|delay| Time((delay.0 - latency.max().0 + crossing.lead.least.0).max(0)));
        Some(of_flow.map_or(of_class, |of_flow| of_flow.min(of_class)))
    }

    fn frame_moment(&self, crossing: &PortCrossing, index: i32) -> FrameMoment {
        self.sizes[crossing.flow].at(self.grid, index, crossing.feed)
    }

    fn gaps(&self, crossing: &PortCrossing) -> &Gaps {
        self.gaps[crossing.flow].as_ref().expect("a regulated feed comes from a regulated flow")
    }

    /// The flow's crossings before `crossing`, the last first, back to its source or to a queue.
    fn upstream(&self, crossing: &PortCrossing) -> impl Iterator<Item = &'a PortCrossing> + use<'a> {
        let before = {
            let crossings = &self.graph.crossings;
            move |crossing: &PortCrossing| Some(&crossings[crossing.before?])
        };
        std::iter::successors(before(crossing), move |crossing| before(crossing))
    }
}

/// Each path, with its flow.
fn paths<'a>(graph: &PortGraph<'a>) -> impl Iterator<Item = (usize, &'a Path)> + use<'a> {
    let flows = graph.network.flows.iter().enumerate();
    flows.flat_map(|(index, flow)| flow.paths.iter().map(move |path| (index, path)))
}

/// The violation probabilities that are needed. The chance of missing a deadline may be any, unless it is 0, and a
/// soft deadline has its own.
fn violations(context: &Context) -> Range<usize> {
    let Context { graph, worst, .. } = *context;
    let may_be_late = |(flow, path): (usize, &Path)| {
        let longest = worst.at_ports(graph, flow, path).map(|time| time + graph.transit(flow, path));
        graph.network.flows[flow].epsilon.is_some()
            || path.deadline.is_some_and(|deadline| longest.is_none_or(|longest| longest > deadline))
    };
    match context.probabilities {
        Some(wanted) if graph.network.queues.is_empty() && !paths(graph).any(may_be_late) => {
            Validity::serving(wanted)
        }
        _ => 0..VIOLATIONS.len(),
    }
}

/// What a link of `rate` sends in a time.
fn bits(rate: Rate, picoseconds: i64) -> f64 {
    rate.0 as f64 * picoseconds as f64 / PS_PER_SECOND as f64
}
