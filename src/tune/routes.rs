//! Other ways through the topology.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use petgraph::unionfind::UnionFind;

use super::change::Setting;
use super::diagnosis::{Diagnosis, port_at};
use crate::network::{Flow, Link, Network, NodeKind, Traffic};
use crate::units::PS_PER_SECOND;

/// What a link that a flow would overload costs a route: more than any detour.
const FULL_LINK_US: f64 = 1e9;

/// One direction of a link, by its two nodes.
pub(super) type Step = (usize, usize);

pub(super) struct Topology<'a> {
    network: &'a Network,
    /// For each node, its neighbours and the links to them.
    neighbours: Vec<Vec<(usize, &'a Link)>>,
}

impl<'a> Topology<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut neighbours = vec![Vec::new(); network.nodes.len()];
        for link in &network.links {
            let [one, other] = link.between;
            neighbours[one].push((other, link));
            neighbours[other].push((one, link));
        }
        Self { network, neighbours }
    }

    /// Whether the links form a cycle, without which two nodes have one route at most.
    pub fn has_detour(&self) -> bool {
        let mut joined = UnionFind::new(self.neighbours.len());
        self.network.links.iter().any(|link| !joined.union(link.between[0], link.between[1]))
    }

    /// The cheapest route over switches and its cost. `cost` is not negative, and `None` for a step that is barred.
    pub fn cheapest(
        &self,
        from: usize,
        to: usize,
        cost: impl Fn(Step, &Link) -> Option<f64>,
    ) -> Option<(Vec<usize>, f64)> {
        // Bit patterns of floats that are not negative keep their order.
        let mut open = BinaryHeap::from([Reverse((0, from, from))]);
        let mut came_from = HashMap::new();
        while let Some(Reverse((so_far, node, before))) = open.pop() {
            if came_from.contains_key(&node) {
                continue;
            }
            came_from.insert(node, before);
            if node == to {
                let back = std::iter::successors(Some(to), |node| (*node != from).then(|| came_from[node]));
                return Some((Vec::from_iter(back).into_iter().rev().collect(), f64::from_bits(so_far)));
            }
            for &(next, link) in &self.neighbours[node] {
                let is_useful = next == to || self.network.nodes[next].kind == NodeKind::Switch;
                if let Some(cost) = is_useful.then(|| cost((node, next), link)).flatten() {
                    open.push(Reverse(((f64::from_bits(so_far) + cost).to_bits(), next, node)));
                }
            }
        }
        None
    }

    /// The paths of a flow without `port`, if there are any. Those that did not cross it stay. The others take the
    /// quickest way by today's delays, and enter a node that is in the tree only as the tree does, so that it
    /// stays one.
    pub fn detour(&self, diagnosis: &Diagnosis, flow: usize, port: usize) -> Option<Setting> {
        let (network, flow) = (self.network, &self.network.flows[flow]);
        let barred = (network.ports[port].node, network.ports[port].to);
        let crosses = |route: &[usize]| steps(route).any(|step| step == barred);
        let mut routes: Vec<_> = flow.paths.iter().map(|path| path.route.clone()).collect();
        let own: Vec<Step> = routes.iter().flat_map(|route| steps(route)).collect();
        let kept = routes.iter().filter(|route| !crosses(route));
        let mut parents: HashMap<_, _> =
            kept.flat_map(|route| steps(route)).map(|(from, to)| (to, from)).collect();
        for route in routes.iter_mut().filter(|route| crosses(route)) {
            let cost = |step: Step, link: &Link| {
                let (node, rate) = (&network.nodes[step.0], link.rate.min().0 as f64);
                let port = diagnosis.port_between.get(&step);
                let added = if own.contains(&step) { 0.0 } else { demand(network, flow) / rate };
                let is_full = port.map_or(0.0, |&port| diagnosis.loads[port]) + added > 1.0;
                let delay = port.map_or(node.latency.max().micros(), |&port| diagnosis.delays[port]);
                // A port without a bound may owe that to the barred one, so only its load counts against it.
                let delay = if delay.is_finite() { delay } else { node.latency.max().micros() };
                let sending = 1e6 * network.wire_size(flow.payload.max()).0 as f64 / rate;
                let is_open = step != barred
                    && parents.get(&step.1).is_none_or(|&parent| parent == step.0)
                    && super::moves::serves(node, flow.priority);
                is_open.then(|| {
                    delay + sending + link.propagation.micros() + if is_full { FULL_LINK_US } else { 0.0 }
                })
            };
            *route = self.cheapest(flow.source, route[route.len() - 1], cost)?.0;
            parents.extend(steps(route).map(|(from, to)| (to, from)));
        }
        Some(Setting::paths(network, routes.iter()))
    }
}

pub(super) fn steps(route: &[usize]) -> impl Iterator<Item = Step> {
    route.windows(2).map(|pair| (pair[0], pair[1]))
}

/// Whether a flow can take other routes. One that crosses a queue is meant to.
pub(super) fn is_routable(flow: &Flow) -> bool {
    flow.hops.iter().all(|hop| port_at(hop.stage).is_some())
}

/// The bits a second that a flow may send in the long run, and for a Poisson flow that it sends at least.
pub(super) fn demand(network: &Network, flow: &Flow) -> f64 {
    let bits = |payload| network.wire_size(payload).0 as f64;
    match flow.traffic {
        Traffic::Regulated { bag, .. } => bits(flow.payload.max()) * PS_PER_SECOND as f64 / bag.0 as f64,
        Traffic::TokenBucket { rate, .. } => rate.0 as f64,
        Traffic::Poisson { rate } => rate * bits(flow.payload.min()),
    }
}
