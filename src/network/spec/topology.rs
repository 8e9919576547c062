//! The keys of the settings, nodes, links and ports.

use std::collections::BTreeMap;

use super::value::Keys;
use crate::distribution::Law;
use crate::network::description::*;
use crate::network::keys::*;
use crate::network::names::{Name, Names};
use crate::network::roles::*;
use crate::network::sources::Origin;
use crate::network::{Drift, NodeKind, Phasing, Policy, Priority, Side};
use crate::units::{Rate, Size, Time};

keys! {
    /// The `[network]` table.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct Settings {
        /// Shown in results. Without it, the file's stem, or else `network`.
        name: Option<String> => String = OPTIONAL_NAME, [spellings: "networkname"];
        /// Law, for links that state none.
        link_rate: Option<Law<Rate>> => Law<Rate> = Drawn(LINK_RATE),
            [default: &DEFAULT_LINK_RATE, later_spellings: "linkspeed networkspeed bitrate datarate"];
        /// Law, for switches that state none.
        switch_latency: Option<Law<Time>> => Law<Time> = Drawn(DELAY),
            [default: &DEFAULT_SWITCH_LATENCY, later_spellings: "switchdelay switchmaxlatency switchtechnologicallatency"];
        /// For switches that state no `min_latency`.
        switch_min_latency: Option<Time> => Time = LEAST_DELAY, [];
        /// Law, for end systems that state no `latency`.
        end_system_latency: Option<Law<Time>> => Law<Time> = Drawn(DELAY),
            [default: &"0 us", later_spellings: "eslatency estxlatency endsystemtxlatency txlatency transmitlatency"];
        /// For end systems that state no `min_latency`.
        end_system_min_latency: Option<Time> => Time = LEAST_DELAY, [later_spellings: "esminlatency"];
        /// For end systems that state no `receive_latency`.
        end_system_receive_latency: Option<Time> => Time = DELAY,
            [default: &"0 us", later_spellings: "esreceivelatency esrxlatency endsystemrxlatency rxlatency receivelatency"];
        /// How fast or slow each end system's clock may be, up to `"10 %"`.
        clock_drift_ppb as "clock_drift": u32 => Drift = DRIFT, [default: &"0 ppm"];
        /// The topology exists twice, as networks A and B.
        redundant: bool => bool = Flag, [];
        /// The headers, preamble and gap of a frame: 47 B and 20 B in AFDX.
        frame_overhead: Option<Size> => Size = DATA, [default: &DEFAULT_FRAME_OVERHEAD];
        /// On the wire a frame is max(payload, this) + overhead.
        pad_payload_to: Option<Size> => Size = DATA, [default: &DEFAULT_PAD_PAYLOAD_TO];
        /// Or `"end-system"` or `"flow"`: what `bound` may assume about phases.
        phasing: Phasing => Phasing = Choice(PHASINGS, true), [default: &"any"];
        /// What a converted file stated and the reader did not understand. Nothing is proven while there is any.
        not_understood: Vec<String> = List("text"), [];
    }
    pub(crate) struct SettingsEntry {
        pub at: Origin,
    }
}

/// The keys of `[network]` that steer the reading of a file, and are no part of the network.
pub(crate) const READING_KEYS: &[Key] = &[
    Key {
        name: "flow_table",
        help: "A table of further flows, by its path from this file.",
        schema: || PROSE.schema(),
        ..Key::PLAIN
    },
    Key {
        name: "ignore_columns",
        help: "The headings in that table to pass over.",
        schema: || List("text").schema(),
        ..Key::PLAIN
    },
];

keys! {
    /// An `[[end_system]]` or a `[[switch]]`.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct NodeSpec {
        /// Unique among end systems, switches and queues.
        name: String = NAME,
            [is_required: true, spellings: "nodename", later_spellings: "node equipment device"];
        /// Law. Spent before a frame joins an output queue.
        latency: Option<Law<Time>> => Law<Time> = Drawn(DELAY),
            [unit: "us", is_usual: true, spellings: "maxlatency latencymax techlatency technologicallatency",
             later_spellings: "txlatency"];
        /// Each frame takes anything from this to `latency`, which is otherwise constant. The frames of one input
        /// link keep their order, and so do all that an end system releases, whatever their flow.
        min_latency: Option<Time> => Time = LEAST_DELAY, [unit: "us", is_usual: true, spellings: "latencymin"];
        /// Added to each path that ends at this end system.
        receive_latency: Option<Time> => Time = DELAY,
            [only_for: Some(NodeKind::EndSystem), unit: "us", is_usual: true, spellings: "rxlatency"];
        /// Or `"priority"` (without pre-emption) or `"drr"` (deficit round robin), with a FIFO class for each
        /// priority.
        policy: Policy => Policy = Choice(POLICIES, false),
            [default: &"fifo", is_usual: true, later_spellings: "scheduling servicepolicy"];
        /// For `"drr"`: what each priority may send in a round, on the wire: `{ 0 = "1538 B", 1 = "3076 B" }`.
        quanta: BTreeMap<u8, Size> => [Size; Priority::LEVELS] = Quanta, [];
        /// A switch may be `"cut-through"`.
        cut_through as "switching": bool => bool = Choice(SWITCHINGS, false),
            [default: &"store-and-forward", only_for: Some(NodeKind::Switch)];
        /// A requirement: the room at each output port.
        buffer: Option<Size> => Size = BUFFER, [unit: "B", is_usual: true, spellings: "buffersize"];
        /// A requirement: that room in frames.
        buffer_frames: Option<u64> => u64 = FRAME_COUNT, [is_usual: true];
        /// The rate that each output port guarantees.
        service_rate: Option<Rate> => Rate = SERVICE_RATE, [unit: "Mbit/s"];
        /// The wait before that rate applies.
        service_latency: Option<Time> => Time = DELAY, [unit: "us"];
    }
    pub(crate) struct NodeEntry {
        pub name: Name,
        pub kind: NodeKind,
        /// Services a second, for a queue.
        pub queue_rate: f64,
    }
}

keys! {
    /// A `[[queue]]`.
    #[derive(Debug, Clone, PartialEq)]
    pub struct QueueSpec {
        /// Unique among end systems, switches and queues.
        name: String = NAME, [is_required: true];
        /// The rate of its exponential service, such as `"20 /h"`. In a `Spec`, services a second.
        service_rate: f64 => f64 = FREQUENCY, [is_required: true];
    }
    pub(crate) struct QueueEntry {}
}

keys! {
    /// A `[[link]]`.
    #[derive(Debug, Clone, PartialEq)]
    pub struct LinkSpec {
        /// The two nodes.
        between: [String; 2] = List("name"), [is_required: true];
        /// Law, in place of `link_rate`. One draw holds for both directions.
        rate: Option<Law<Rate>> => Law<Rate> = Drawn(LINK_RATE),
            [unit: "Mbit/s", is_usual: true, spellings: "linkrate speed linkspeed bitrate datarate capacity bandwidth"];
        /// The time in the cable.
        propagation: Option<Time> => Time = DELAY,
            [default: &"0 us", unit: "us", is_usual: true, spellings: "propagationdelay propagationtime"];
        /// The sides of a redundant network that have the link, if not both. Only their own flows cross it.
        networks: Vec<Side> => Option<Side> = Networks, [spellings: "network networkab net side"];
    }
    pub(crate) struct LinkEntry {
        pub between: [Name; 2],
    }
}

keys! {
    /// A `[[port]]`: a rate-latency guarantee that replaces that of its node.
    #[derive(Debug, Clone, PartialEq)]
    pub struct PortSpec {
        /// The sender.
        node: String = NAME, [is_required: true];
        /// The receiver.
        to: String = NAME, [is_required: true];
        /// The rate that the port guarantees.
        service_rate: Option<Rate> => Rate = SERVICE_RATE, [unit: "Mbit/s", is_usual: true];
        /// The wait before that rate applies, after the node's own latency.
        service_latency: Option<Time> => Time = DELAY, [unit: "us", is_usual: true];
    }
    pub(crate) struct PortEntry {
        pub node: Name,
        pub to: Name,
    }
}

impl NodeSpec {
    /// A node with every default.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

impl QueueSpec {
    /// A queue with `service_rate` services a second.
    pub fn new(name: impl Into<String>, service_rate: f64) -> Self {
        Self { name: name.into(), service_rate }
    }
}

impl LinkSpec {
    /// A link at the network's `link_rate`.
    pub fn new(one: impl Into<String>, other: impl Into<String>) -> Self {
        Self { between: [one.into(), other.into()], rate: None, propagation: None, networks: Vec::new() }
    }
}

impl PortSpec {
    /// The port from `node` to `to`, which guarantees `rate` after `latency`.
    pub fn new(node: impl Into<String>, to: impl Into<String>, rate: Rate, latency: Time) -> Self {
        Self { node: node.into(), to: to.into(), service_rate: Some(rate), service_latency: Some(latency) }
    }
}
