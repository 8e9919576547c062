//! Where an analysed network loses its time: the ports and flows behind a delay or a backlog.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::score::relative_margin;
use crate::analysis::{Analysis, Requirement, RequirementKind, Subject, Verdict};
use crate::network::{Crossing, Network, Policy, Side, Stage, Traffic};

/// A window without a bound counts as this many microseconds, which ranks flows by their bandwidth.
const LONG_WINDOW_US: f64 = 1e6;
/// A requirement whose margin is wider than the least by this share of its limit weighs 1/e as much.
const MARGIN_SCALE: f64 = 0.05;
/// The weight of all paths together beside that of the requirements, so that the mean falls where it can.
const WEIGHT_OF_THE_MEAN: f64 = 0.25;

/// What should come down.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Target {
    /// The delay of this row of the analysis.
    Path(usize),
    /// The backlog of this port of the network, in frames or else in bytes.
    Port { port: usize, side: Option<Side>, in_frames: bool },
}

/// A flow that adds to a target, in the target's unit, and the port where it adds most.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rival {
    pub flow: usize,
    pub port: usize,
    pub cost: f64,
}

/// The bounds of one flow at one hop, in microseconds. Infinity is unbounded.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Passage {
    /// From the release to the arrival at the hop's node.
    pub before: f64,
    pub delay: f64,
}

/// An analysis by the indices of its network. A redundant network counts with the worse of its sides.
pub(super) struct Diagnosis<'a> {
    pub network: &'a Network,
    pub analysis: &'a Analysis,
    /// The flow and the path of each row of the analysis.
    pub rows: Vec<(usize, usize)>,
    /// The network's port from one node to another.
    pub port_between: HashMap<(usize, usize), usize>,
    /// The network's port for each of the analysis.
    ports: Vec<usize>,
    /// By port.
    pub loads: Vec<f64>,
    pub delays: Vec<f64>,
    /// By flow and hop.
    pub passages: Vec<Vec<Passage>>,
}

impl<'a> Diagnosis<'a> {
    /// `None` if `analysis` is of another network.
    pub fn new(network: &'a Network, analysis: &'a Analysis) -> Option<Self> {
        let flows = network.flows.iter().enumerate();
        let rows =
            flows.flat_map(|(at, flow)| (0..flow.paths.len()).map(move |path| (at, path))).collect_vec();
        let name = |node: usize| network.nodes[node].name.as_str();
        let numbered = || network.ports.iter().enumerate();
        let by_name: HashMap<_, _> =
            numbered().map(|(at, port)| ((name(port.node), name(port.to)), at)).collect();
        let ports = analysis.ports.iter().map(|port| by_name.get(&(&*port.node, &*port.to)).copied());
        let ports: Vec<usize> =
            ports.collect::<Option<_>>().filter(|_| rows.len() == analysis.paths.len())?;
        let (mut loads, mut delays) = (vec![0.0; network.ports.len()], vec![0.0; network.ports.len()]);
        for (&port, result) in ports.iter().zip(&analysis.ports) {
            loads[port] = result.load.max(loads[port]);
            delays[port] = result.worst_case_us.unwrap_or(f64::INFINITY).max(delays[port]);
        }
        let mut passages =
            network.flows.iter().map(|flow| vec![Passage::default(); flow.hops.len()]).collect_vec();
        for (&(at, path), result) in rows.iter().zip(&analysis.paths) {
            let (flow, mut before) = (&network.flows[at], 0.0);
            if flow.name != result.flow || flow.paths[path].hops.len() != result.hops.len() {
                return None;
            }
            for (&hop, result) in flow.paths[path].hops.iter().zip(&result.hops) {
                let delay = result.delay.quantile(flow.epsilon.unwrap_or(0.0)).unwrap_or(f64::INFINITY);
                passages[at][hop] = Passage { before, delay };
                before = result.worst_so_far_us.unwrap_or(f64::INFINITY);
            }
        }
        let port_between = numbered().map(|(at, port)| ((port.node, port.to), at)).collect();
        Some(Self { network, analysis, rows, port_between, ports, loads, delays, passages })
    }

    pub fn target(&self, requirement: &Requirement) -> Target {
        if let Some(row) = self.analysis.path_of(requirement) {
            return Target::Path(row);
        }
        let in_frames = requirement.kind == RequirementKind::BufferFrames;
        let side = self.analysis.ports[requirement.index].network;
        Target::Port { port: self.ports[requirement.index], side, in_frames }
    }

    /// The requirements that a shorter delay of one path helps, each with the row of that path.
    pub fn of_paths(&self) -> impl Iterator<Item = (usize, &'a Requirement)> + use<'a> {
        let analysis = self.analysis;
        let of_delays = analysis.requirements.iter().filter(|of| of.kind != RequirementKind::QueueDepth);
        of_delays.filter_map(move |of| Some((analysis.path_of(of)?, of)))
    }

    /// The flow of a target, if it has one, and its rivals.
    pub fn involved(&self, target: Target) -> impl Iterator<Item = usize> + use<> {
        let own = if let Target::Path(row) = target { Some(self.rows[row].0) } else { None };
        own.into_iter().chain(self.rivals(target).into_iter().map(|rival| rival.flow))
    }

    /// The most urgent first: unbounded paths, then requirements by their margins, or without any, the flows by
    /// what they add to the mean.
    pub fn targets(&self) -> Vec<Target> {
        let Analysis { paths, requirements, .. } = self.analysis;
        let unbounded = paths.iter().positions(|path| path.verdict == Verdict::Unbounded).map(Target::Path);
        let margin = |requirement: &Requirement| relative_margin(requirement).unwrap_or(f64::NEG_INFINITY);
        // Of the failing ones, those that are nearly proven are the likeliest to give way.
        let urgency = |of: &&Requirement| (of.verdict == Verdict::Met, margin(of).abs());
        let ordered = requirements.iter().sorted_by(|a, b| {
            let (a, b) = (urgency(a), urgency(b));
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        let share = |row: usize| {
            paths[row].worst_case_us.unwrap_or(0.0) * self.network.flows[self.rows[row].0].paths.len() as f64
        };
        let slowest = (0..paths.len()).filter(|_| requirements.is_empty());
        let slowest =
            slowest.sorted_by(|&a, &b| share(b).total_cmp(&share(a))).unique_by(|&row| self.rows[row].0);
        unbounded.chain(ordered.map(|of| self.target(of))).chain(slowest.map(Target::Path)).unique().collect()
    }

    /// The hops of a path with their delays, the costliest first. Among those without a bound, an overloaded one
    /// comes first, and then the earliest.
    pub fn stages(&self, row: usize) -> Vec<(Stage, f64)> {
        let (flow, path) = self.rows[row];
        let hops = self.network.flows[flow].paths[path].hops.iter();
        let stages =
            hops.map(|&hop| (self.network.flows[flow].hops[hop].stage, self.passages[flow][hop].delay));
        let is_overloaded = |stage: Stage| matches!(stage, Stage::Port(port) if self.loads[port] > 1.0);
        stages
            .sorted_by(|a, b| b.1.total_cmp(&a.1).then(is_overloaded(b.0).cmp(&is_overloaded(a.0))))
            .collect()
    }

    /// The ports of a target, the costliest first.
    pub fn ports_of(&self, target: Target) -> Vec<usize> {
        match target {
            Target::Path(row) => self.stages(row).into_iter().filter_map(|stage| port_at(stage.0)).collect(),
            Target::Port { port, .. } => vec![port],
        }
    }

    /// The other flows by an estimate of what they add, the costliest first.
    ///
    /// A flow delays a path where it joins it, by the frames that it can bring during the delay there. Further on
    /// the two come over one link, one after the other.
    pub fn rivals(&self, target: Target) -> Vec<Rival> {
        let network = self.network;
        let own = |port: usize| match target {
            Target::Path(row) => {
                network.ports[port].crossings.iter().find(|own| own.flow == self.rows[row].0)
            }
            Target::Port { .. } => None,
        };
        let mut rivals = BTreeMap::new();
        for port in self.ports_of(target) {
            let own = own(port).copied();
            let window = own.map_or(self.delays[port], |own| self.passages[own.flow][own.hop].delay);
            let is_ordered = network.nodes[network.ports[port].node].policy == Policy::Priority;
            let competes = |other: &&Crossing| {
                if let Target::Port { side: Some(side), .. } = target {
                    return network.flows[other.flow].is_on(side);
                }
                own.is_none_or(|own| {
                    let [mine, theirs] = [own, **other].map(|at| &network.flows[at.flow]);
                    let apart = mine.only_on.zip(theirs.only_on).is_some_and(|(a, b)| a != b);
                    let joins = self.input(own).is_none() || self.input(own) != self.input(**other);
                    other.flow != own.flow
                        && !apart
                        && joins
                        && !(is_ordered && theirs.priority < mine.priority)
                })
            };
            for other in network.ports[port].crossings.iter().filter(competes) {
                let (frames, bits) = self.brought(*other, window);
                let cost = match target {
                    Target::Path(_) => 1e6 * bits / rate(network, port),
                    Target::Port { in_frames: true, .. } => frames,
                    Target::Port { in_frames: false, .. } => bits / 8.0,
                };
                rivals.entry(other.flow).or_insert(Rival { flow: other.flow, port, cost: 0.0 }).cost += cost;
            }
        }
        rivals.into_values().sorted_by(|a, b| b.cost.total_cmp(&a.cost)).collect()
    }

    /// For each port, what a microsecond less there is worth. The weights of the paths sum to about 1.
    pub fn weights(&self) -> Vec<f64> {
        let requirements = &self.analysis.requirements;
        let least = requirements.iter().filter_map(relative_margin).fold(f64::INFINITY, f64::min).max(0.0);
        let urgency = |of: &Requirement| {
            relative_margin(of).map_or(0.0, |margin| ((least - margin) / MARGIN_SCALE).min(0.0).exp())
        };
        let total: f64 = requirements.iter().map(urgency).sum();
        let of_paths =
            (0..self.rows.len()).map(|row| (Target::Path(row), WEIGHT_OF_THE_MEAN / self.rows.len() as f64));
        let of_requirements =
            requirements.iter().filter(|_| total > 0.0).map(|of| (self.target(of), urgency(of) / total));
        self.weights_of(of_paths.chain(of_requirements))
    }

    /// For each port, the sum of the weights of the targets that it is part of.
    pub fn weights_of(&self, targets: impl IntoIterator<Item = (Target, f64)>) -> Vec<f64> {
        let mut weights = vec![0.0; self.network.ports.len()];
        for (target, weight) in targets {
            self.ports_of(target).into_iter().for_each(|port| weights[port] += weight);
        }
        weights
    }

    /// The port or queue from which a flow comes to a hop.
    pub fn input(&self, at: Crossing) -> Option<Stage> {
        let hops = &self.network.flows[at.flow].hops;
        hops[at.hop].parent.map(|parent| hops[parent].stage)
    }

    /// The frames and the bits that a flow can bring to a hop in a window of `window_us`.
    fn brought(&self, at: Crossing, window_us: f64) -> (f64, f64) {
        let flow = &self.network.flows[at.flow];
        let span = (window_us + self.passages[at.flow][at.hop].before + flow.jitter.max().micros())
            .min(LONG_WINDOW_US);
        let size = self.network.wire_size(flow.payload.max()).0.max(1) as f64;
        let frames = match flow.traffic {
            Traffic::Regulated { bag, .. } => 1.0 + (span / bag.micros()).floor(),
            Traffic::TokenBucket { burst, rate } => (burst.0 as f64 + rate.0 as f64 * span / 1e6) / size,
            Traffic::Poisson { rate } => 1.0 + rate * span / 1e6,
        };
        (frames, frames * size)
    }

    /// The name of a flow's regulator, if that costs the requirement of a message more than the network does.
    pub fn regulator_of(&self, requirement: &Requirement) -> Option<String> {
        let row = self
            .analysis
            .messages
            .get(requirement.index)
            .filter(|_| requirement.kind.subject() == Subject::Message)?;
        let is_longer =
            row.worst_case_us.zip(row.parts.network_us).is_some_and(|(whole, network)| whole > 2.0 * network);
        (is_longer || row.queued.is_none() || requirement.kind == RequirementKind::QueueDepth)
            .then(|| format!("the regulator of {}", row.flow))
    }

    /// A port or a queue as messages name it.
    pub fn name(&self, stage: Stage) -> String {
        let (network, name) = (self.network, |node: usize| &self.network.nodes[node].name);
        match stage {
            Stage::Port(port) => {
                format!("{} → {}", name(network.ports[port].node), name(network.ports[port].to))
            }
            Stage::Queue(queue) => format!("queue {}", name(network.queues[queue].node)),
        }
    }
}

pub(super) fn port_at(stage: Stage) -> Option<usize> {
    match stage {
        Stage::Port(port) => Some(port),
        Stage::Queue(_) => None,
    }
}

/// The bits a second that a port sends at least.
pub(super) fn rate(network: &Network, port: usize) -> f64 {
    let port = &network.ports[port];
    let link = network.links[port.link].rate.min();
    port.service.map_or(link, |service| service.rate.min(link)).0 as f64
}
