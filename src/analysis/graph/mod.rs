//! The ports of a network as every method sees them: which flows cross each, from where, and how fast it is.

mod build;
mod crossing;

use std::ops::Range;

pub(super) use self::build::{Latencies, Layout};
pub(super) use self::crossing::{Feed, Lead, PortCrossing, Slot};
use super::policy::{Class, ClassSet};
use crate::network::{Drift, Network, Node, Path, Port, Priority};
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

/// The switched part of a network.
pub(super) struct PortGraph<'a> {
    pub network: &'a Network,
    /// Port by port, in the order of each port's crossings.
    pub crossings: Vec<PortCrossing>,
    starts: Vec<usize>,
    /// For each port, the highest priority first.
    classes: Vec<Vec<Class>>,
    /// For each flow and hop, the crossing if the hop is a port.
    by_hop: Vec<Vec<Option<usize>>>,
    /// Whether a copy of some frame can enter a queue while another goes elsewhere.
    is_forked: bool,
}

/// What a port guarantees in one mode of its link.
#[derive(Debug, Clone, Copy)]
pub(super) struct Server {
    pub rate: Rate,
    /// The latency of a rate-latency port. The node's own latency is not part of it.
    pub stall: Time,
}

impl<'a> PortGraph<'a> {
    pub fn port_count(&self) -> usize {
        self.network.ports.len()
    }

    /// The places of a port's crossings in [`Self::crossings`].
    pub fn range(&self, port: usize) -> Range<usize> {
        self.starts[port]..self.starts[port + 1]
    }

    /// The place of a crossing among those of its port.
    pub fn place(&self, crossing: usize) -> usize {
        crossing - self.starts[self.crossings[crossing].port]
    }

    pub fn at(&self, port: usize) -> &[PortCrossing] {
        &self.crossings[self.range(port)]
    }

    /// The crossing that is this hop of this flow, unless the hop is a queue.
    pub fn crossing(&self, flow: usize, hop: usize) -> Option<usize> {
        self.by_hop[flow][hop]
    }

    /// The crossings of a path, in order.
    pub fn along(&self, flow: usize, path: &Path) -> impl Iterator<Item = usize> {
        path.hops.iter().filter_map(move |&hop| self.crossing(flow, hop))
    }

    /// The last crossing of each run of ports on a path. A path without queues has one.
    pub fn exits(&self, flow: usize, path: &Path) -> impl Iterator<Item = usize> {
        let skipped = if self.network.queues.is_empty() { path.hops.len() - 1 } else { 0 };
        let is_last = move |&place: &usize| {
            path.hops.get(place + 1).is_none_or(|&next| self.crossing(flow, next).is_none())
        };
        (skipped..path.hops.len())
            .filter(is_last)
            .filter_map(move |place| self.crossing(flow, path.hops[place]))
    }

    /// The port over whose link a crossing's frames come.
    pub fn input(&self, crossing: &PortCrossing) -> Option<usize> {
        crossing.input
    }

    /// The priority of a crossing's flow, whether or not its port heeds it.
    pub fn priority(&self, crossing: usize) -> Priority {
        self.network.flows[self.crossings[crossing].flow].priority
    }

    /// The node that a port belongs to.
    pub fn node(&self, port: usize) -> &'a Node {
        &self.network.nodes[self.network.ports[port].node]
    }

    /// A port as messages name it.
    pub fn name(&self, port: usize) -> String {
        format!("{} → {}", self.node(port).name, self.network.nodes[self.network.ports[port].to].name)
    }

    /// The number of classes of a port.
    pub fn classes(&self, port: usize) -> usize {
        self.classes[port].len()
    }

    /// The classes that have a flow at a port, the highest priority first, each with its service.
    pub fn class_list(&self, port: usize) -> &[Class] {
        &self.classes[port]
    }

    /// The largest frame of any class.
    pub fn largest(&self, port: usize) -> Size {
        self.classes[port].iter().map(|class| class.largest).max().unwrap_or_default()
    }

    /// The frames that join a port in a window Δ came over their input link in a window Δ plus this.
    pub fn line_slack(&self, port: usize) -> Time {
        self.at(port).first().map_or(Time(0), |crossing| crossing.variation)
    }

    /// The latency of the service curve for the backlog, which is at most the work that joins in a window Δ plus
    /// this, less the work Δ. A frame counts during the node's `latency`, and whole until its last bit has left.
    ///
    /// The part of the latency that varies is left out, since spreads and line slack hold it already.
    pub fn backlog_latency(&self, port: usize, server: Server, latency: Time) -> Time {
        let partly_sent = server.rate.time_to_send(self.largest(port));
        Time(self.fixed_latency(port, latency).0 + server.stall.0 + partly_sent.0)
    }

    /// What spreads and line slack do not hold of the node's `latency`.
    pub fn fixed_latency(&self, port: usize, latency: Time) -> Time {
        latency.min(Time(self.node(port).latency.max().0 - self.line_slack(port).0))
    }

    /// The time that a bit takes over a port's link.
    pub fn propagation(&self, port: usize) -> Time {
        self.network.links[self.network.ports[port].link].propagation
    }

    /// What a path takes outside its ports and queues: on the cables and in the receiver.
    pub fn transit(&self, flow: usize, path: &Path) -> Time {
        let cables = self.exits(flow, path).map(|crossing| self.crossings[crossing].cables.0);
        let receiver = path.route.last().map_or(0, |&node| self.network.nodes[node].receive_latency.0);
        Time(cables.fold(receiver, i64::saturating_add))
    }

    /// The rate that a port's link never exceeds.
    pub fn fastest(&self, port: usize) -> Rate {
        self.network.links[self.network.ports[port].link].rate.max()
    }

    /// What a port guarantees when its link runs at `link_rate`.
    pub fn server(&self, port: usize, link_rate: Rate) -> Server {
        server(&self.network.ports[port], link_rate)
    }

    /// What a port guarantees in every mode.
    pub fn slowest(&self, port: usize) -> Server {
        self.server(port, self.network.links[self.network.ports[port].link].rate.min())
    }

    /// The bits a second that a crossing brings in the long run: at its fullest if it is regulated, and on
    /// average if it is Poisson.
    pub fn demand(&self, crossing: &PortCrossing) -> f64 {
        match crossing.feed {
            Feed::Regulated { bag } => crossing.largest.0 as f64 * PS_PER_SECOND as f64 / bag.0 as f64,
            Feed::Bucket { rate, .. } => rate.0 as f64,
            Feed::Poisson { rate } => {
                let payloads = self.network.flows[crossing.flow].payload.distribution().points();
                rate * payloads
                    .iter()
                    .map(|&(size, p)| self.network.wire_size(size).0 as f64 * p)
                    .sum::<f64>()
            }
            Feed::Unknown => 0.0,
        }
    }

    /// The share of the slowest rate that all classes demand.
    pub fn total_load(&self, port: usize) -> f64 {
        self.load_of(port, (0..self.classes(port)).collect())
    }

    /// The share of the slowest rate that some classes demand.
    pub fn load_of(&self, port: usize, classes: ClassSet) -> f64 {
        let crossings = self.at(port).iter().filter(|crossing| classes.contains(crossing.class));
        crossings.map(|crossing| self.demand(crossing)).sum::<f64>() / self.slowest(port).rate.0 as f64
    }
}

fn server(port: &Port, link_rate: Rate) -> Server {
    match port.service {
        Some(service) => Server { rate: service.rate.min(link_rate), stall: service.latency },
        None => Server { rate: link_rate, stall: Time(0) },
    }
}

/// The rate at which the fastest clock refills a token bucket, rounded up.
pub(super) fn fastest_refill(rate: Rate, drift: Drift) -> Rate {
    Rate(fastest_count(rate.0, drift))
}

/// What the fastest clock counts where an exact one counts `amount`, rounded up.
pub(super) fn fastest_count(amount: i64, drift: Drift) -> i64 {
    let raised = (amount as u128 * Drift::WHOLE as u128).div_ceil((Drift::WHOLE - drift.0) as u128);
    i64::try_from(raised).unwrap_or(i64::MAX)
}

/// The time to send `size`, rounded down.
pub(super) fn floor_time(size: Size, rate: Rate) -> Time {
    let ps = i128::from(size.0) * i128::from(PS_PER_SECOND) / i128::from(rate.0);
    Time(i64::try_from(ps).unwrap_or(i64::MAX))
}
