//! Nodes, ports, queues and flows. Cross-references are indices into the lists of [`Network`].

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;

use super::Message;
use super::build::Origins;
use super::roles;
use crate::distribution::Law;
use crate::units::{Rate, Size, Time};

/// A validated network.
#[derive(Debug, Clone)]
pub struct Network {
    pub(crate) name: String,
    pub(crate) phasing: Phasing,
    pub(crate) frame_overhead: Size,
    pub(crate) pad_payload_to: Size,
    pub(crate) clock_drift: Drift,
    /// The topology exists twice, as networks A and B. Nodes, links and ports are listed once.
    pub(crate) redundant: bool,
    /// The end systems, then the switches, then the queues.
    pub(crate) nodes: Vec<Node>,
    pub(crate) links: Vec<Link>,
    /// Only the link directions that carry a flow.
    pub(crate) ports: Vec<Port>,
    pub(crate) queues: Vec<Queue>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) messages: Vec<Message>,
    /// The guarantees as stated: by sender and receiver, or for each other port of a sender. Every
    /// [`Port`] has the one that holds for it.
    pub(crate) services: BTreeMap<(usize, Option<usize>), Service>,
    pub(crate) defaults: Defaults,
    /// Those and any other defaults in words, for results to show, such as `link_rate = 100 Mbit/s`.
    pub(crate) defaults_used: Vec<String>,
    /// What the reader wants the user to know about how it understood the file.
    pub(crate) warnings: Vec<String>,
    /// What the file states and the reader did not understand, a sentence each with its fix. It may be
    /// a requirement or raise a delay, so nothing is proven while there is any.
    pub(crate) not_understood: Vec<String>,
    /// The parts of the input that play no part, a phrase each.
    pub(crate) passed_over: Vec<String>,
    /// The files that were read, the one that the caller named first.
    pub(crate) files: Vec<PathBuf>,
    /// The SHA-256 of each of them as it was read. A network that has been changed since has none.
    pub(crate) hashes: Vec<String>,
    pub(crate) origins: Arc<Origins>,
}

/// The settings that the input leaves at their defaults, and that the results rely on.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Defaults {
    pub link_rate: bool,
    pub switch_latency: bool,
    pub frame_overhead: bool,
    pub pad_payload_to: bool,
}

/// What may be assumed about the phases of the flows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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

/// By how much an end system's clock may run fast or slow, in parts in 10⁹. It is below 10⁹.
///
/// A clock times BAGs, gaps, offsets and the refill of token buckets. It does not change jitters,
/// latencies, link rates or Poisson rates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Drift(pub i64);

impl std::fmt::Display for Drift {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&crate::units::share_text(self.0))
    }
}

impl Drift {
    pub const WHOLE: i64 = 1_000_000_000;

    /// No clock counts a positive `time` in less. It is at least a picosecond.
    pub fn shortest(self, time: Time) -> Time {
        let lost = (i128::from(time.0) * i128::from(self.0)).unsigned_abs().div_ceil(Self::WHOLE as u128);
        Time((time.0 - lost as i64).max(time.0.min(1)))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub name: String,
    pub kind: NodeKind,
    /// A mode: drawn once for the node and kept. A frame spends it before it joins a port's queue.
    pub latency: Law<Time>,
    /// With this, each frame takes anything from it up to the drawn `latency`, and the frames of one
    /// input keep their order. It is at most the least value of `latency`.
    pub min_latency: Option<Time>,
    /// Added to each path that ends here.
    pub receive_latency: Time,
    pub policy: Policy,
    /// By priority. All are zero unless the policy is [`Policy::Drr`].
    pub quanta: [Size; Priority::LEVELS],
    pub cut_through: bool,
    /// For each output port.
    pub buffer: Option<Size>,
    /// For each output port.
    pub buffer_frames: Option<u64>,
}

impl Node {
    /// What a class may send in a round, on the wire. Under [`Policy::Drr`] it is above zero for each
    /// priority that leaves the node. It may be less than a frame.
    pub fn quantum(&self, priority: Priority) -> Size {
        self.quanta[usize::from(priority.0)]
    }

    /// No frame spends less in the node's latency, in any mode.
    pub fn least_latency(&self) -> Time {
        self.min_latency.unwrap_or(self.latency.min())
    }

    /// The most by which the latencies of two frames differ, in any one mode.
    pub fn latency_variation(&self) -> Time {
        self.min_latency.map_or(Time(0), |least| Time(self.latency.max().0 - least.0))
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NodeKind {
    #[default]
    EndSystem,
    Switch,
    Queue,
}

/// The order in which an output port sends.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// First in, first out.
    #[default]
    Fifo,
    /// A class for each priority, the higher first, FIFO within each, without pre-emption.
    Priority,
    /// Deficit round robin over a class for each priority, FIFO within each. Each has a quantum.
    Drr,
}

/// From 0 to 7. The higher is served first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Priority(pub u8);

impl Priority {
    pub const LOW: Self = Self(0);
    pub const HIGH: Self = Self(1);
    /// The number of priorities.
    pub const LEVELS: usize = 8;
}

/// One of the two copies of a redundant network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub enum Side {
    /// Network A.
    A,
    /// Network B.
    B,
}

#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub between: [usize; 2],
    /// A mode: drawn once for both directions and kept.
    pub rate: Law<Rate>,
    /// From a bit leaving one end to its reaching the other. It counts in paths, not in port delays.
    pub propagation: Time,
    /// On a redundant network, the one side that has the link. No flow of the other side crosses it.
    pub only_on: Option<Side>,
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

impl Service {
    /// The guarantee that two keys state. Without a rate, the link's own applies.
    pub fn stated(rate: Option<Rate>, latency: Option<Time>) -> Option<Self> {
        (rate.is_some() || latency.is_some())
            .then(|| Self { rate: rate.unwrap_or(Rate::UNLIMITED), latency: latency.unwrap_or_default() })
    }

    /// The `service_rate` and `service_latency` that state a guarantee.
    pub fn keys(service: Option<Self>) -> (Option<Rate>, Option<Time>) {
        let Some(Self { rate, latency }) = service else { return (None, None) };
        let has_latency = latency > Time::ZERO;
        ((rate < Rate::UNLIMITED || !has_latency).then_some(rate), has_latency.then_some(latency))
    }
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
    /// The VL ID.
    pub id: Option<u32>,
    pub description: Option<String>,
    /// An end system, or the queue at which the flow starts.
    pub source: usize,
    pub traffic: Traffic,
    /// Drawn afresh for each frame. Zero for a flow that crosses only queues and states none.
    pub payload: Law<Size>,
    /// The input gives only the range of `payload`. Its probabilities are ours, and prove nothing.
    pub is_law_assumed: bool,
    /// The stated Lmax of a flow that carries messages, or whose frames stay below it. See [`Network::lmax`].
    pub lmax: Option<Size>,
    /// Each frame is released late by anything from zero up to a fresh draw of this law.
    pub jitter: Law<Time>,
    /// A periodic virtual link with this falls due at offset + k·bag on its end system's clock, and may
    /// leave a slot empty. It is below the BAG, and the flow's `interarrival` is the BAG.
    pub offset: Option<Time>,
    pub priority: Priority,
    /// With this, the deadlines of the flow's paths are soft.
    pub epsilon: Option<f64>,
    /// A requirement on the worst case less the best case, on each path.
    pub max_delay_jitter: Option<Time>,
    /// On a redundant network, the one side that carries the flow. `None` is both. A flow that
    /// crosses a queue is on both.
    pub only_on: Option<Side>,
    /// A requirement on the time between the two copies of a frame. Only a flow with two has one.
    pub skew_max: Option<Time>,
    /// A requirement: switches of the flow, in ascending order, with the jitter that each is set to allow.
    pub policing_jitter: Vec<(usize, Time)>,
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
    pub deadline: Option<Time>,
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

    /// What the reader wants the user to know about how it understood the input.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What the input states and the reader did not understand, such as an unknown column of times. It may
    /// be a requirement or raise a delay, so no analysis is proven while there is any.
    pub fn not_understood(&self) -> &[String] {
        &self.not_understood
    }

    /// The parts of the input that play no part, such as the columns that the user said to ignore.
    pub fn passed_over(&self) -> &[String] {
        &self.passed_over
    }

    /// The files that the network was read from, the one that the caller named first.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub(crate) fn wire_size(&self, payload: Size) -> Size {
        Size(payload.max(self.pad_payload_to).0 + self.frame_overhead.0)
    }

    /// The switches on `paths`, in ascending order.
    pub(crate) fn switches_of(&self, paths: &[Path]) -> Vec<usize> {
        let nodes = paths.iter().flat_map(|path| &path.route).copied();
        nodes.filter(|&node| self.nodes[node].kind == NodeKind::Switch).sorted().dedup().collect()
    }

    /// The payload that fills an Ethernet frame of this size.
    pub(crate) fn payload_in(&self, frame: Size) -> Size {
        frame - roles::headers(self.frame_overhead)
    }

    /// The longest Ethernet frame that `flow` may send, without preamble and gap.
    pub(crate) fn lmax(&self, flow: &Flow) -> Size {
        let largest = || flow.payload.max().max(self.pad_payload_to) + roles::headers(self.frame_overhead);
        flow.lmax.unwrap_or_else(largest)
    }
}
