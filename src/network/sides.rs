//! The two copies of a redundant network, each as a plain network.

use std::borrow::Cow;

use super::{Crossing, Flow, Hop, Message, Network, Port, Queue, Side, Stage};

/// What one copy of the topology carries.
///
/// Its nodes, links and queues have the indices of the whole network, and each of its flows keeps
/// the order of its hops and paths.
#[derive(Debug)]
pub(crate) struct SideNetwork<'n> {
    /// The sides that this stands for: both if they carry the same flows, and none if the network
    /// is not redundant.
    pub sides: &'static [Side],
    /// Only the flows of the side, and the ports that they cross. Pay no heed to its `redundant`, and
    /// do not `check` it.
    pub network: Cow<'n, Network>,
    /// For each flow, its index in the whole network. They ascend.
    pub flows: Vec<usize>,
    /// For each port, its index in the whole network. They ascend.
    pub ports: Vec<usize>,
}

impl Flow {
    /// Whether `side` of a redundant network carries the flow.
    pub fn is_on(&self, side: Side) -> bool {
        self.only_on.is_none_or(|only| only == side)
    }
}

impl Network {
    /// The networks to analyse: this one alone if it is not redundant or its sides are the same, and
    /// otherwise A and then B. A side that carries no flow is left out.
    pub(crate) fn sides(&self) -> Vec<SideNetwork<'_>> {
        if self.flows.iter().all(|flow| flow.only_on.is_none()) {
            return vec![SideNetwork {
                sides: if self.redundant { &[Side::A, Side::B] } else { &[] },
                network: Cow::Borrowed(self),
                flows: (0..self.flows.len()).collect(),
                ports: (0..self.ports.len()).collect(),
            }];
        }
        let sides = [&[Side::A], &[Side::B]].map(|side| self.side(side));
        sides.into_iter().filter(|side| !side.flows.is_empty()).collect()
    }

    fn side(&self, sides: &'static [Side; 1]) -> SideNetwork<'_> {
        let is_carried = |flow: usize| self.flows[flow].is_on(sides[0]);
        let flows: Vec<usize> = (0..self.flows.len()).filter(|&flow| is_carried(flow)).collect();
        let ports: Vec<usize> = (0..self.ports.len())
            .filter(|&port| self.ports[port].crossings.iter().any(|crossing| is_carried(crossing.flow)))
            .collect();
        let own_crossings = |all: &[Crossing]| {
            all.iter()
                .filter_map(|crossing| {
                    Some(Crossing { flow: flows.binary_search(&crossing.flow).ok()?, ..*crossing })
                })
                .collect()
        };
        let own_hop = |hop: &Hop| match hop.stage {
            Stage::Port(port) => {
                Hop { stage: Stage::Port(ports.partition_point(|&kept| kept < port)), ..*hop }
            }
            Stage::Queue(_) => *hop,
        };
        let network = Network {
            name: self.name.clone(),
            nodes: self.nodes.clone(),
            links: self.links.clone(),
            ports: (ports.iter().map(|&port| &self.ports[port]))
                .map(|port| Port { crossings: own_crossings(&port.crossings), ..*port })
                .collect(),
            queues: (self.queues.iter())
                .map(|queue| Queue { crossings: own_crossings(&queue.crossings), ..*queue })
                .collect(),
            flows: (flows.iter().map(|&flow| &self.flows[flow]))
                .map(|flow| Flow {
                    hops: flow.hops.iter().map(own_hop).collect(),
                    only_on: None,
                    ..flow.clone()
                })
                .collect(),
            messages: (self.messages.iter())
                .filter_map(|message| {
                    Some(Message { flow: flows.binary_search(&message.flow).ok()?, ..message.clone() })
                })
                .collect(),
            passed_over: self.passed_over.clone(),
            defaults_used: self.defaults_used.clone(),
            warnings: self.warnings.clone(),
            not_understood: self.not_understood.clone(),
            files: self.files.clone(),
            hashes: self.hashes.clone(),
            services: self.services.clone(),
            origins: Default::default(),
            ..*self
        };
        SideNetwork { sides, network: Cow::Owned(network), flows, ports }
    }
}
