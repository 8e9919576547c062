//! Nodes, ports, queues and flows. Cross-references are indices into the lists of [`Network`].

use crate::distribution::Law;
use crate::units::{Rate, Size, Time};

/// A validated network.
#[derive(Debug, Clone)]
pub struct Network {
    pub(crate) name: String,
    pub(crate) phasing: Phasing,
    pub(crate) frame_overhead: Size,
    pub(crate) pad_payload_to: Size,
    pub(crate) nodes: Vec<Node>,
    pub(crate) links: Vec<Link>,
    /// Only the link directions that carry a flow.
    pub(crate) ports: Vec<Port>,
    pub(crate) queues: Vec<Queue>,
    pub(crate) flows: Vec<Flow>,
    /// The defaults that the file left in force, such as `link_rate = 100 Mbit/s`.
    pub(crate) defaults_used: Vec<String>,
    /// What the reader wants the user to know about how it understood the file.
    pub(crate) warnings: Vec<String>,
    /// The files that were read, the one that the caller named first.
    pub(crate) files: Vec<std::path::PathBuf>,
}

/// What may be assumed about the phases of the flows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Phasing {
    /// Nothing.
    #[default]
    Any,
    /// End systems have independent, uniformly random phases.
    EndSystem,
    /// Every flow has its own independent, uniformly random phase.
    Flow,
}

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub name: String,
    pub kind: NodeKind,
    /// A mode: drawn once for the node and kept. A frame spends it before it joins a port's queue.
    pub latency: Law<Time>,
    pub policy: Policy,
    pub cut_through: bool,
    /// For each output port.
    pub buffer: Option<Size>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeKind {
    EndSystem,
    Switch,
    Queue,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Policy {
    Fifo,
    /// Two classes, FIFO within each, without pre-emption.
    Priority,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Priority {
    High,
    Low,
}

#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub between: [usize; 2],
    /// A mode: drawn once for both directions and kept.
    pub rate: Law<Rate>,
}

/// One direction of a link, with its queue.
#[derive(Debug, Clone)]
pub(crate) struct Port {
    pub node: usize,
    pub to: usize,
    pub link: usize,
    pub service: Option<Service>,
    /// Each flow that crosses the port, once, in the order of the flows.
    pub crossings: Vec<Crossing>,
}

/// A rate-latency guarantee. The port is never slower than a wait of `latency` (after the node's
/// own) followed by a transmitter of `rate`, or of the link's rate if that is lower. It may be as
/// fast as its link.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Service {
    pub rate: Rate,
    pub latency: Time,
}

/// An M/M/1 component. A step into or out of one takes no time unless a link is declared for it.
#[derive(Debug, Clone)]
pub(crate) struct Queue {
    pub node: usize,
    /// Services a second.
    pub service_rate: f64,
    pub crossings: Vec<Crossing>,
}

/// `flows[flow].hops[hop]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Crossing {
    pub flow: usize,
    pub hop: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Flow {
    pub name: String,
    /// An end system, or the queue at which the flow starts.
    pub source: usize,
    pub traffic: Traffic,
    /// Drawn afresh for each frame. Zero for a flow that crosses only queues and states none.
    pub payload: Law<Size>,
    /// Each frame is released late by anything from zero up to a fresh draw of this law.
    pub jitter: Law<Time>,
    pub priority: Priority,
    pub deadline: Option<Time>,
    /// With this, the deadline is soft.
    pub epsilon: Option<f64>,
    /// The multicast tree. A parent comes before its children.
    pub hops: Vec<Hop>,
    pub paths: Vec<Path>,
}

#[derive(Debug, Clone)]
pub(crate) enum Traffic {
    /// A virtual link. The gaps between due times are fresh draws of `interarrival` (≥ `bag`).
    Regulated { bag: Time, interarrival: Law<Time> },
    /// At most `burst + rate·Δ` bits on the wire fall due in any window Δ. `burst` holds the
    /// largest frame. Nothing is assumed about phase, nor about sizes beyond their range.
    TokenBucket { burst: Size, rate: Rate },
    /// A Poisson process of `rate` frames a second. It has no jitter.
    Poisson { rate: f64 },
}

/// A place where frames wait.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Stage {
    Port(usize),
    Queue(usize),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Hop {
    pub stage: Stage,
    /// The hop before, or `None` at the source.
    pub parent: Option<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Path {
    /// The nodes, from the source to the destination.
    pub route: Vec<usize>,
    /// Indices into the flow's hops, in order. Never empty.
    pub hops: Vec<usize>,
}

/// What a cut-through switch reads before it forwards: 8 B of preamble and the 6 B destination
/// address, which holds the VL id.
///
/// A frame of wire size L that comes over a link and leaves by a cut-through node starts that
/// node's latency early, by (L − header) / max(input link rate, output link rate), rounded down to
/// a picosecond and at least 0, so that it never runs out of bits to send.
pub(crate) const CUT_THROUGH_HEADER: Size = Size(14 * 8);

impl Network {
    /// The network's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn wire_size(&self, payload: Size) -> Size {
        Size(payload.max(self.pad_payload_to).0 + self.frame_overhead.0)
    }
}
