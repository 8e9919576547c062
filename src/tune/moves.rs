//! The single changes that may bring a target down.

use itertools::Itertools;

use super::change::{Edit, Setting};
use super::diagnosis::{Diagnosis, Rival, Target, port_at};
use super::offsets::Estimate;
use super::routes::{Topology, is_routable};
use crate::network::{Flow, Network, Node, Policy, Priority, Traffic};
use crate::units::Time;

/// The costliest ports that a path tries to avoid, and the costliest flows that try to get out of its way.
const PORTS: usize = 2;
pub(super) const RIVALS: usize = 4;

/// What may change about one flow.
#[derive(Debug, Clone, Default)]
pub(super) struct Freedom {
    pub offset: bool,
    /// The priority stays if this is 0, and else is below it.
    pub levels: u8,
    pub route: bool,
    /// These two are for flows with messages only.
    pub bag: bool,
    pub lmax: bool,
}

impl Freedom {
    /// The priorities that `flow` may take, from the lowest.
    pub fn served(&self, network: &Network, flow: &Flow) -> Vec<u8> {
        (0..self.levels)
            .filter(|&level| senders(network, flow).all(|node| serves(node, Priority(level))))
            .collect()
    }

    /// The same, but none if no port of the flow tells them apart.
    pub fn priorities(&self, network: &Network, flow: &Flow) -> Vec<u8> {
        let matters = senders(network, flow).any(|node| node.policy != Policy::Fifo);
        if matters { self.served(network, flow) } else { Vec::new() }
    }
}

/// The nodes whose ports a flow crosses.
pub(super) fn senders<'a>(network: &'a Network, flow: &'a Flow) -> impl Iterator<Item = &'a Node> {
    flow.hops.iter().filter_map(|hop| Some(&network.nodes[network.ports[port_at(hop.stage)?].node]))
}

/// Whether a node has a queue for this priority.
pub(super) fn serves(node: &Node, priority: Priority) -> bool {
    node.policy != Policy::Drr || node.quantum(priority).0 > 0
}

/// The BAG of a flow that always sends one apart, as one with an offset must.
pub(super) fn period(flow: &Flow) -> Option<Time> {
    match &flow.traffic {
        Traffic::Regulated { bag, interarrival } => (interarrival.max() == *bag).then_some(*bag),
        Traffic::TokenBucket { .. } | Traffic::Poisson { .. } => None,
    }
}

/// Whether a flow is periodic and starts at a port.
pub(super) fn may_have_offset(flow: &Flow) -> bool {
    period(flow).is_some() && flow.hops.iter().all(|hop| hop.parent.is_some() || port_at(hop.stage).is_some())
}

/// Changes to the target's own flow, and then to its rivals from the costliest. `freedoms` go by flow.
pub(super) fn moves(diagnosis: &Diagnosis, freedoms: &[Freedom], target: Target) -> Vec<Edit> {
    let (network, mut edits) = (diagnosis.network, Vec::new());
    let topology = Topology::new(network);
    let detour = |flow: usize, port: usize| {
        let may = freedoms[flow].route && is_routable(&network.flows[flow]);
        Some((flow, may.then(|| topology.detour(diagnosis, flow, port))??))
    };
    let levels = |flow: usize| freedoms[flow].priorities(network, &network.flows[flow]);
    let priority = |flow: usize| network.flows[flow].priority.0;
    let own = match target {
        Target::Path(row) => Some(diagnosis.rows[row].0),
        Target::Port { .. } => None,
    };
    let rivals = diagnosis.rivals(target);

    if let Some(flow) = own {
        // One step up, and past every rival.
        let highest = rivals.iter().map(|rival| priority(rival.flow)).max().unwrap_or(0).max(priority(flow));
        let above = |level: u8| levels(flow).into_iter().find_or_last(|&other| other > level);
        let raised =
            [priority(flow), highest].into_iter().filter_map(above).filter(|&level| level > priority(flow));
        edits.extend(raised.map(|level| (flow, Setting::Priority(level))));
        edits
            .extend(diagnosis.ports_of(target).into_iter().filter_map(|port| detour(flow, port)).take(PORTS));
    }
    let has_way_out = |rival: &&Rival| freedoms[rival.flow].route;
    let leaving =
        rivals.iter().filter(has_way_out).take(4 * RIVALS).filter_map(|rival| detour(rival.flow, rival.port));
    edits.extend(leaving.take(RIVALS));
    if let Some(flow) = own {
        // Below the target's flow if there is room, and else beside it.
        let lowered = rivals.iter().filter_map(|rival| {
            let level = levels(rival.flow).into_iter().rev().find_or_last(|&level| level < priority(flow))?;
            (level < priority(rival.flow)).then_some((rival.flow, Setting::Priority(level)))
        });
        edits.extend(lowered.take(RIVALS));
    }
    let shifting = (own.into_iter().chain(rivals.iter().map(|rival| rival.flow)))
        .filter(|&flow| freedoms[flow].offset && may_have_offset(&network.flows[flow]))
        .take(1 + RIVALS)
        .collect_vec();
    if !shifting.is_empty() {
        // The target's ports decide. The others keep the flow from landing on a neighbour elsewhere.
        let mut weights = diagnosis.weights_of([(target, 1.0)]);
        weights.iter_mut().for_each(|weight| *weight += 0.01);
        let estimate = Estimate::new(diagnosis, &weights);
        edits.extend(shifting.into_iter().filter_map(|flow| estimate.best_offset(flow)));
    }
    edits.into_iter().unique().collect()
}
