//! The exact figures that requirements are held against, for one side of a network and for both together.

use rayon::prelude::*;

use super::graph::PortGraph;
use super::messages::{self, MessageExtremes};
use super::policing::{self, Policer};
use super::worst_case::{Backlog, WorstCase};
use super::{Requirement, RequirementKind, Verdict};
use crate::network::{Flow, Network, Path, Side};
use crate::units::{Size, Time};

/// The sides that one analysis stands for: one, both if they are the same, or none without redundancy.
pub(super) type Sides = &'static [Side];

/// `None` is unbounded.
#[derive(Debug, Clone, Default)]
pub(super) struct Extremes {
    /// In the order of the flows and their paths.
    pub paths: Vec<PathExtremes>,
    /// The node that sends, and the backlog. Those of network A come before those of B.
    pub ports: Vec<(usize, Backlog)>,
    /// Only for a whole network.
    pub messages: Vec<MessageExtremes>,
    /// Those of network A come before those of B.
    pub policers: Vec<Policer>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct PathExtremes {
    pub best: Time,
    pub worst: Option<Time>,
    /// The most by which a frame is later than a frame of its own size can be. It is worked out for
    /// redundant networks only.
    pub lateness: Option<Time>,
    /// On a path without queues: its last port, its place among that port's crossings, and its time in transit.
    exit: Option<(usize, usize, Time)>,
}

impl PathExtremes {
    fn new(graph: &PortGraph, bounds: &WorstCase, flow: usize, path: &Path) -> Self {
        let transit = graph.transit(flow, path).0;
        let crossings = || graph.along(flow, path);
        let best = Time(
            graph.exits(flow, path).map(|crossing| graph.crossings[crossing].best_so_far.0).sum::<i64>()
                + transit,
        );
        let has_no_queue = graph.network.queues.is_empty() || crossings().count() == path.hops.len();
        let at_ports = bounds.at_ports(graph, flow, path).filter(|_| has_no_queue);
        let worst = at_ports.map(|time| Time(time.0 + transit));
        let lateness = worst.filter(|_| graph.network.redundant).and_then(|worst| {
            let by_port =
                crossings().map(|crossing| Some(bounds.lateness(graph, crossing)?.0)).sum::<Option<i64>>();
            Some(Time(by_port?.min(worst.0 - best.0)))
        });
        let exit = graph.exits(flow, path).next().filter(|_| has_no_queue).map(|crossing| {
            let port = graph.crossings[crossing].port;
            (port, graph.place(crossing), Time(transit))
        });
        Self { best, worst, lateness, exit }
    }

    /// The worst case less the best case.
    pub fn jitter(&self) -> Option<Time> {
        Some(Time(self.worst?.0 - self.best.0))
    }
}

impl Extremes {
    pub fn of_side(graph: &PortGraph, bounds: &WorstCase) -> Self {
        let network = graph.network;
        let paths = network.flows.par_iter().enumerate().flat_map_iter(|(index, flow)| {
            flow.paths.iter().map(move |path| PathExtremes::new(graph, bounds, index, path))
        });
        let ports = network.ports.iter().zip(&bounds.ports);
        Self {
            paths: paths.collect(),
            ports: ports
                .map(|(port, bound)| (port.node, Backlog { size: bound.backlog, frames: bound.frames }))
                .collect(),
            messages: Vec::new(),
            policers: policing::of_side(graph, bounds),
        }
    }

    /// Follows the `bounds` of one side after the `changed` flows have changed, but not their routes. Lateness
    /// and policers are kept only if a requirement needs them.
    pub fn follow(&mut self, graph: &PortGraph, bounds: &WorstCase, changed: &[usize], is_policed: bool) {
        let mut rest = &mut self.paths[..];
        for (index, flow) in graph.network.flows.iter().enumerate() {
            let is_new = flow.skew_max.is_some() || changed.contains(&index);
            let own = rest.split_off_mut(..flow.paths.len()).expect("the routes are the same");
            for (extremes, path) in own.iter_mut().zip(&flow.paths) {
                if is_new {
                    *extremes = PathExtremes::new(graph, bounds, index, path);
                } else if let Some((port, place, transit)) = extremes.exit {
                    extremes.worst = bounds.ports[port].crossings[place].so_far.map(|time| time + transit);
                    extremes.lateness = None;
                }
            }
        }
        for ((_, backlog), bound) in self.ports.iter_mut().zip(&bounds.ports) {
            *backlog = Backlog { size: bound.backlog, frames: bound.frames };
        }
        self.policers = if is_policed { policing::of_side(graph, bounds) } else { Vec::new() };
    }

    /// The figures that hold with either side lost. A path is as quick on one side as on the other.
    pub fn of_network(network: &Network, sides: &[Sides], each: Vec<Self>) -> Self {
        let worse = |a: Option<Time>, b: Option<Time>| Some(a?.max(b?));
        let (mut paths, mut ports, mut policers) = (Vec::new(), Vec::new(), Vec::new());
        for (side, extremes) in sides.iter().zip(each) {
            paths.push(extremes.paths);
            for copy in 0..side.len().max(1) {
                ports.extend(&extremes.ports);
                policers.extend(policing::on(network, side.get(copy).copied(), &extremes.policers));
            }
        }
        let both = |a: PathExtremes, b: PathExtremes| PathExtremes {
            best: a.best.min(b.best),
            worst: worse(a.worst, b.worst),
            lateness: worse(a.lateness, b.lateness),
            exit: None,
        };
        let paths = merge_paths(network, sides, paths, both);
        Self { messages: messages::extremes(network, |path| paths[path].worst), paths, ports, policers }
    }

    /// Every requirement of the file, held against the worst case.
    pub fn requirements(&self, network: &Network) -> Vec<Requirement> {
        let mut all = Vec::new();
        let mut hold = |kind, index, limit: Option<i64>, bound: Option<i64>, unit: fn(i64) -> f64| {
            all.extend(limit.map(|limit| {
                let verdict = match bound {
                    None => Verdict::Unbounded,
                    Some(bound) if bound <= limit && network.not_understood.is_empty() => Verdict::Met,
                    Some(_) => Verdict::NotProven,
                };
                Requirement { kind, index, limit: unit(limit), bound: bound.map(unit), verdict }
            }));
        };
        for (index, ((flow, path), extremes)) in paths(network).zip(&self.paths).enumerate() {
            for (kind, limit, bound) in [
                (RequirementKind::Deadline, path.deadline, extremes.worst),
                (RequirementKind::DelayJitter, flow.max_delay_jitter, extremes.jitter()),
                (RequirementKind::Skew, flow.skew_max, extremes.lateness),
            ] {
                hold(kind, index, limit.map(|time| time.0), bound.map(|time| time.0), |ps| Time(ps).micros());
            }
        }
        for (index, &(node, backlog)) in self.ports.iter().enumerate() {
            let node = &network.nodes[node];
            let [buffer, size] = [node.buffer, backlog.size].map(|size| size.map(|size| size.0));
            hold(RequirementKind::Buffer, index, buffer, size, |bits| Size(bits).bytes());
            let [buffer, frames] = [node.buffer_frames, backlog.frames]
                .map(|frames| frames.map(|frames| i64::try_from(frames).unwrap_or(i64::MAX)));
            hold(RequirementKind::BufferFrames, index, buffer, frames, |frames| frames as f64);
        }
        for (index, row) in self.messages.iter().enumerate() {
            let [deadline, age, (kind, depth, queued)] =
                row.delivery.limits(&network.messages[row.message], row.own_path);
            for (kind, limit, bound) in [deadline, age] {
                hold(kind, index, limit, bound, |ps| Time(ps).micros());
            }
            hold(kind, index, depth, queued, |messages| messages as f64);
        }
        for (index, policer) in self.policers.iter().enumerate() {
            let [limit, bound] = [policer.limit(network), policer.jitter].map(|time| time.map(|time| time.0));
            hold(RequirementKind::PolicingJitter, index, limit, bound, |ps| Time(ps).micros());
        }
        all
    }
}

/// Every path of every flow, in the order of the file.
pub(super) fn paths(network: &Network) -> impl Iterator<Item = (&Flow, &Path)> {
    network.flows.iter().flat_map(|flow| flow.paths.iter().map(move |path| (flow, path)))
}

/// One item for each path of `network`, from one for each path of each side. `both` joins two copies.
pub(super) fn merge_paths<T>(
    network: &Network,
    sides: &[Sides],
    mut each: Vec<Vec<T>>,
    both: impl Fn(T, T) -> T,
) -> Vec<T> {
    if each.len() == 1 {
        return each.remove(0);
    }
    let mut each: Vec<_> = each.into_iter().map(Vec::into_iter).collect();
    let next = |(flow, _): (&Flow, &Path)| {
        let carried = sides.iter().zip(&mut each).filter(|(side, _)| flow.is_on(side[0]));
        carried.filter_map(|(_, items)| items.next()).reduce(&both)
    };
    paths(network).filter_map(next).collect()
}
