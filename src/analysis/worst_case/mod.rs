//! The deterministic worst case, port by port (docs/proofs/worst-case.md) and along paths (docs/proofs/whole-path.md
//! and overtaking.md).

mod backlog;
mod crossing;
mod cycle;
mod departures;
mod excess;
mod group;
mod horizon;
mod inflow;
mod overtaking;
mod port;
mod schedule;
mod sojourn;
mod tandem;
mod workload;

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

pub(super) use self::backlog::Backlog;
pub(super) use self::crossing::{CrossingBound, spread_after};
use self::excess::Inputs;
use self::group::Group;
use self::inflow::{Arrival, Bucket};
pub(super) use self::port::ClassBound;
use self::port::Effort;
use super::graph::{Feed, PortCrossing, PortGraph, Server, floor_time};
use super::walk::{Done, Walk};
use super::{Context, Tails};
use crate::curve::Number;
use crate::distribution::Tail;
use crate::network::{Flow, Path};
use crate::progress::{Progress, Silent};
use crate::units::{Size, Time};
use crate::{Error, Result};

/// A delay of more than 24 hours counts as unbounded, which keeps sums of picoseconds in 64 bits.
pub(super) const LONGEST: Time = Time(24 * 3600 * 1_000_000_000_000);
/// The most crossings of a port by a flow that the ports in cycles may have together.
const MAX_CYCLIC_CROSSINGS: usize = 1_000_000;

/// The worst case of every port.
#[derive(Clone)]
pub(super) struct WorstCase {
    pub ports: Vec<Arc<PortBound>>,
}

/// `None` is unbounded, here and below.
pub(super) struct PortBound {
    /// For each class, the least sojourn from any of its guarantees, and the busy period of the first.
    pub classes: Vec<ClassBound>,
    /// For each class, the bounds from each of its guarantees alone.
    pub guarantees: Vec<Vec<ClassBound>>,
    pub backlog: Option<Size>,
    /// The backlog in frames.
    pub frames: Option<u64>,
    /// For each class.
    pub backlogs: Vec<Backlog>,
    /// One for each of the port's crossings.
    pub crossings: Vec<CrossingBound>,
    /// The port is in a cycle whose fixed point grew without end.
    pub diverged: bool,
    /// For each class, the most bits that it and the competitors of its first guarantee bring in its busy period.
    busy_bits: OnceLock<Vec<Option<i128>>>,
    /// The flows by input link, whatever their class.
    inputs: Inputs,
    /// A token bucket for each class. These three are worked out when first needed.
    buckets: OnceLock<Vec<Option<Bucket>>>,
}

/// The contract of each crossing's flow.
pub(super) type Contracts<'a> = &'a (dyn Fn(&PortCrossing) -> Feed + Sync);

impl WorstCase {
    pub fn new(
        graph: &PortGraph,
        walk: &Walk,
        contracts: Contracts,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let cyclic: usize = walk.cyclic_groups().flatten().map(|&port| graph.at(port).len()).sum();
        if cyclic > MAX_CYCLIC_CROSSINGS {
            return Err(Error::limit(format!(
                "flows cross the ports that lie in cycles {cyclic} times, past the limit of {MAX_CYCLIC_CROSSINGS}"
            ))
            .with_help("route the flows so that fewer ports depend on each other in a cycle"));
        }
        let solve = |ports: &[usize], done: &Done<Arc<PortBound>>| {
            Group { graph, contracts, ports, done }.solve(&|_| Effort::Full)
        };
        Ok(Self { ports: walk.by_group(progress, solve)? })
    }

    /// The worst case after the crossings of the `changed` ports have changed, while routes have not.
    ///
    /// Ports that lie behind none of them are kept. The others get a backlog only if they have a buffer.
    pub fn updated(&self, graph: &PortGraph, walk: &Walk, changed: &[bool]) -> Self {
        let effort = |port: usize| {
            let node = graph.node(port);
            if node.buffer.is_some() || node.buffer_frames.is_some() { Effort::Full } else { Effort::Delays }
        };
        let solve = |ports: &[usize], done: &Done<Arc<PortBound>>| {
            let is_new =
                |&input: &usize| done.get(input).is_some_and(|now| !Arc::ptr_eq(now, &self.ports[input]));
            if ports.iter().any(|&port| changed[port] || walk.inputs(port).iter().any(is_new)) {
                return Group { graph, contracts: &|crossing| crossing.feed, ports, done }.solve(&effort);
            }
            ports.iter().map(|&port| Arc::clone(&self.ports[port])).collect()
        };
        Self { ports: walk.by_group(&Silent, solve).expect("nothing stops a silent walk") }
    }

    pub fn crossing(&self, graph: &PortGraph, crossing: usize) -> &CrossingBound {
        &self.ports[graph.crossings[crossing].port].crossings[graph.place(crossing)]
    }

    /// The longest port delay of any flow, or of any flow of one class.
    pub fn port_delay(&self, graph: &PortGraph, port: usize, class: Option<usize>) -> Option<Time> {
        let crossings = graph.at(port).iter().zip(&self.ports[port].crossings);
        let mut chosen = crossings.filter(|(crossing, _)| class.is_none_or(|class| crossing.class == class));
        chosen.try_fold(Time(0), |longest, (_, bound)| Some(longest.max(bound.delay?)))
    }

    /// The longest time that a frame spends at all the ports of a path.
    pub fn at_ports(&self, graph: &PortGraph, flow: usize, path: &Path) -> Option<Time> {
        graph.exits(flow, path).try_fold(Time(0), |sum, crossing| {
            Some(Time(sum.0 + self.crossing(graph, crossing).so_far?.0)).filter(|time| *time <= LONGEST)
        })
    }

    /// The most by which a crossing's frame is later than a frame of its own size can be at that port.
    pub fn lateness(&self, graph: &PortGraph, index: usize) -> Option<Time> {
        let crossing = &graph.crossings[index];
        let mut lateness = self.crossing(graph, index).delay?.0 - crossing.best.0;
        let unshaped = self.ports[crossing.port].classes[crossing.class].unshaped_sojourn;
        if let (Feed::Regulated { .. }, Some(unshaped), Time(0)) =
            (crossing.feed, unshaped, crossing.lead.most)
        {
            // The bound counts the frame at its largest, and a smaller one saves what it is short of that.
            let sending = floor_time(crossing.largest, graph.fastest(crossing.port));
            let latency = graph.node(crossing.port).latency.max().0 - crossing.least_latency.0;
            lateness = lateness.min(latency + unshaped.0 - sending.0);
        }
        Some(Time(lateness))
    }

    /// The bounds of a port's classes with another server, while all else stays at its worst.
    pub fn with_server(
        &self,
        graph: &PortGraph,
        contracts: Contracts,
        port: usize,
        server: Server,
    ) -> Vec<ClassBound> {
        let upstream = Upstream { graph, contracts, known: &|port| Some(&self.ports[port]) };
        let arrivals = graph.range(port).filter_map(|crossing| upstream.arrival(crossing));
        port::solve(&upstream, port, server, arrivals, Effort::Delays).classes
    }
}

/// The lesser of two bounds.
fn least(a: Option<Time>, b: Option<Time>) -> Option<Time> {
    a.zip(b).map(|(a, b)| a.min(b)).or(a).or(b)
}

/// A bound in picoseconds, rounded up.
fn time(picoseconds: Number) -> Option<Time> {
    picoseconds.ceil().to_i64().map(Time).filter(|time| *time <= LONGEST)
}

/// What is known of the ports before the one that is being bounded.
struct Upstream<'a> {
    graph: &'a PortGraph<'a>,
    contracts: Contracts<'a>,
    known: &'a (dyn Fn(usize) -> Option<&'a PortBound> + Sync),
}

impl<'a> Upstream<'a> {
    fn port(&self, port: usize) -> Option<&'a PortBound> {
        (self.known)(port)
    }

    fn arrival(&self, index: usize) -> Option<Arrival> {
        let crossing = &self.graph.crossings[index];
        let bound = self.port(crossing.port)?.crossings[self.graph.place(index)];
        Some(Arrival::of(crossing, self.contracts, bound.spread))
    }
}

/// The tails of the method `worst-case`: one step, at the worst case.
pub(super) fn tails(context: &Context) -> Tails {
    let Context { graph, worst, .. } = *context;
    let step = |limit: Option<f64>| Tail::from_bounds(limit.map(|limit| (limit, 0.0)).into_iter().collect());
    let delays = |port| {
        let delay = |class| step(worst.port_delay(graph, port, Some(class)).map(Time::micros));
        (0..graph.classes(port)).map(delay).collect()
    };
    let paths = |(index, flow): (usize, &Flow)| {
        flow.paths.iter().map(|path| step(worst.at_ports(graph, index, path).map(Time::micros))).collect()
    };
    Tails {
        delays: (0..graph.port_count()).map(delays).collect(),
        backlogs: worst.ports.iter().map(|port| step(port.backlog.map(Size::bytes))).collect(),
        paths: graph.network.flows.par_iter().enumerate().map(paths).collect(),
        ..Tails::default()
    }
}
