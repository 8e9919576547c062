//! The room that each port and switch needs.

use std::collections::HashMap;

use itertools::Itertools;
use serde::Serialize;

use crate::analysis::{Analysis, PortResult};
use crate::network::{Network, Port, Side};

/// The buffers of a whole network, in the order of its analysis.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Buffers {
    /// Every port that carries a flow.
    pub ports: Vec<PortBuffer>,
    /// Every switch that carries a flow.
    pub switches: Vec<SwitchBuffer>,
}

/// The room for waiting frames, at their size on the wire. `None` is unbounded.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Need {
    /// With so many bytes no frame is ever lost.
    pub worst_bytes: Option<u64>,
    /// The same in frames.
    pub worst_frames: Option<u64>,
    /// For each ε, the bytes with which a frame finds no room at a port with probability at most ε.
    pub bytes: Vec<Option<u64>>,
    /// The same in frames.
    pub frames: Vec<Option<u64>>,
    /// The figures at ε rest on an approximation.
    pub approximate: bool,
}

/// The buffer of one output port.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PortBuffer {
    /// The node that sends.
    pub node: String,
    /// The node that receives.
    pub to: String,
    /// The network that the port belongs to, if there are two.
    pub network: Option<Side>,
    /// What it needs.
    #[serde(flatten)]
    pub need: Need,
    /// What the file gives it.
    pub buffer_bytes: Option<f64>,
    /// The same in frames.
    pub buffer_frames: Option<u64>,
}

/// The memory of one switch.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SwitchBuffer {
    /// The switch's name.
    pub name: String,
    /// The network that the switch belongs to, if there are two.
    pub network: Option<Side>,
    /// What its ports need together. The figures at ε are for a memory that is divided among the ports.
    #[serde(flatten)]
    pub need: Need,
}

impl Buffers {
    /// The buffers at the worst case and at each `epsilon`, by an `analysis` of `network`.
    ///
    /// # Panics
    /// If the analysis has a port that the network lacks.
    pub fn new(network: &Network, analysis: &Analysis, epsilon: &[f64]) -> Self {
        let name = |node: usize| network.nodes[node].name.as_str();
        let by_ends: HashMap<_, _> =
            network.ports.iter().map(|port| ((name(port.node), name(port.to)), port)).collect();
        let buffer = |result: &PortResult| {
            PortBuffer::new(network, by_ends[&(&*result.node, &*result.to)], result, epsilon)
        };
        let ports = analysis.ports.iter().map(buffer).collect_vec();

        let by_node = ports.iter().map(|port| ((&port.node, port.network), &port.need)).into_group_map();
        let switches = analysis.switches.iter().map(|switch| {
            let needs = &by_node[&(&switch.name, switch.network)];
            let total = |of: fn(&Need) -> &[Option<u64>]| {
                (0..epsilon.len()).map(|level| needs.iter().map(|need| of(need)[level]).sum()).collect()
            };
            let need = Need {
                worst_bytes: switch.worst_backlog_bytes.map(whole),
                worst_frames: switch.worst_backlog_frames,
                bytes: total(|need| &need.bytes),
                frames: total(|need| &need.frames),
                approximate: needs.iter().any(|need| need.approximate),
            };
            SwitchBuffer { name: switch.name.clone(), network: switch.network, need }
        });
        Self { switches: switches.collect(), ports }
    }
}

fn whole(bytes: f64) -> u64 {
    bytes.ceil() as u64
}

impl PortBuffer {
    fn new(network: &Network, port: &Port, result: &PortResult, epsilon: &[f64]) -> Self {
        let flows = port.crossings.iter().map(|crossing| &network.flows[crossing.flow]);
        let flows = flows.filter(|flow| result.network.is_none_or(|side| flow.is_on(side)));
        let smallest = flows.map(|flow| network.wire_size(flow.payload.min()).0 as u64).min().unwrap_or(0);
        let bytes = epsilon.iter().map(|&level| result.backlog.quantile(level).map(whole)).collect_vec();
        // A backlog counts whole frames, so it holds no more of them than it could of the smallest.
        let frames = |bytes: &Option<u64>| {
            let fitting = bytes.and_then(|bytes| bytes.saturating_mul(8).checked_div(smallest));
            fitting.into_iter().chain(result.worst_backlog_frames).min()
        };
        let need = Need {
            worst_bytes: result.worst_backlog_bytes.map(whole),
            worst_frames: result.worst_backlog_frames,
            frames: bytes.iter().map(frames).collect(),
            bytes,
            approximate: result.approximate,
        };
        Self {
            node: result.node.clone(),
            to: result.to.clone(),
            network: result.network,
            need,
            buffer_bytes: result.buffer_bytes,
            buffer_frames: network.nodes[port.node].buffer_frames,
        }
    }
}
