//! A network as plain data, for programs to build, inspect and change.

mod read;
mod tables;
pub(crate) mod value;
mod write;

use std::collections::BTreeMap;

use super::{Phasing, Policy, Side};
use crate::distribution::Law;
use crate::units::{Rate, Size, Time};
use crate::{Error, Result};

/// The version of the file format that this release reads and writes.
pub(crate) const FORMAT: u32 = 1;

/// A network as plain data. Its fields are the tables and keys of the network file, and an empty one
/// is a key left out. It serialises to those tables and keys, and deserialises from any that make a
/// valid network.
///
/// ```
/// use tailbound::network::{FlowSpec, LinkSpec, NodeSpec, Spec};
/// use tailbound::units::{Size, Time};
///
/// let mut spec = Spec::default();
/// spec.end_system.extend(["a", "b"].map(NodeSpec::new));
/// spec.link.push(LinkSpec::new("a", "b"));
/// spec.flow.push(FlowSpec::virtual_link("v", "a", ["b"], Time::from_millis(4), Size::from_bytes(433)));
/// let network = spec.build()?;
///
/// let mut changed = network.to_spec();
/// changed.flow_mut("v")?.bag = Some(Time::ZERO);
/// assert_eq!(changed.build().unwrap_err().message(), "`bag` must be above zero");
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// What holds for the whole network.
    pub network: Settings,
    /// The nodes that send and receive.
    pub end_system: Vec<NodeSpec>,
    /// The nodes that forward.
    pub switch: Vec<NodeSpec>,
    /// The M/M/1 components.
    pub queue: Vec<QueueSpec>,
    /// The full-duplex links.
    pub link: Vec<LinkSpec>,
    /// The guarantees of single ports.
    pub port: Vec<PortSpec>,
    /// The traffic.
    pub flow: Vec<FlowSpec>,
}

/// The `[network]` table.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Shown in results. The default is `network`.
    pub name: Option<String>,
    /// The rate of each link that states none. The default is 100 Mbit/s.
    pub link_rate: Option<Law<Rate>>,
    /// The latency of each switch that states none. The default is 16 µs.
    pub switch_latency: Option<Law<Time>>,
    /// The least latency of each switch that states none.
    pub switch_min_latency: Option<Time>,
    /// By how much each end system's clock may run fast or slow, in parts in 10⁹.
    pub clock_drift_ppb: u32,
    /// Whether the topology exists twice, as networks A and B.
    pub redundant: bool,
    /// Headers, preamble and gap. The default is 67 B.
    pub frame_overhead: Option<Size>,
    /// A shorter payload is padded to this. The default is 17 B.
    pub pad_payload_to: Option<Size>,
    /// What may be assumed about the phases of the flows.
    pub phasing: Phasing,
    /// See [`Network::not_understood`](super::Network::not_understood).
    pub not_understood: Vec<String>,
}

/// An `[[end_system]]` or a `[[switch]]`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct NodeSpec {
    /// Unique among end systems, switches and queues.
    pub name: String,
    /// Spent before a frame joins a port's queue.
    pub latency: Option<Law<Time>>,
    /// With this, each frame takes anything from it up to `latency`.
    pub min_latency: Option<Time>,
    /// Added to each path that ends at this end system.
    pub receive_latency: Option<Time>,
    /// The order in which the output ports send.
    pub policy: Policy,
    /// For [`Policy::Drr`]: what each priority may send in a round, on the wire.
    pub quanta: BTreeMap<u8, Size>,
    /// Whether this switch has `switching = "cut-through"`.
    pub cut_through: bool,
    /// The room at each output port.
    pub buffer: Option<Size>,
    /// The room at each output port, in frames.
    pub buffer_frames: Option<u64>,
    /// The rate that each output port guarantees.
    pub service_rate: Option<Rate>,
    /// The wait before the guaranteed rate applies.
    pub service_latency: Option<Time>,
}

/// A `[[queue]]`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct QueueSpec {
    /// Unique among end systems, switches and queues.
    pub name: String,
    /// Services a second.
    pub service_rate: f64,
}

/// A `[[link]]`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkSpec {
    /// The two nodes.
    pub between: [String; 2],
    /// The rate of both directions.
    pub rate: Option<Law<Rate>>,
    /// The time that a bit spends in the cable.
    pub propagation: Option<Time>,
}

/// A `[[port]]`: a rate-latency guarantee that replaces that of its node.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PortSpec {
    /// The sender.
    pub node: String,
    /// The receiver.
    pub to: String,
    /// The rate that the port guarantees.
    pub service_rate: Option<Rate>,
    /// The wait before that rate applies.
    pub service_latency: Option<Time>,
}

/// A `[[flow]]`. A virtual link has a `bag`, a token bucket `burst` and `rate`, and a Poisson flow a
/// `poisson_rate`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct FlowSpec {
    /// Unique among flows.
    pub name: String,
    /// Words for people.
    pub description: Option<String>,
    /// The end system that sends it. A flow that starts at a queue needs none.
    pub source: Option<String>,
    /// The least gap between two frames.
    pub bag: Option<Time>,
    /// The gap between two frames, never below `bag`.
    pub interarrival: Option<Law<Time>>,
    /// A token bucket's burst, on the wire.
    pub burst: Option<Size>,
    /// A token bucket's rate, on the wire.
    pub rate: Option<Rate>,
    /// Frames a second.
    pub poisson_rate: Option<f64>,
    /// Drawn afresh for each frame.
    pub payload: Option<Law<Size>>,
    /// Each frame is released late by anything up to a draw of this.
    pub jitter: Option<Law<Time>>,
    /// Frames fall due at `offset` + k · `bag` on the source's clock.
    pub offset: Option<Time>,
    /// From 0 to 7, the higher first.
    pub priority: u8,
    /// The longest delay allowed on each path.
    pub deadline: Option<Time>,
    /// Replaces `deadline` for these destinations.
    pub deadlines: BTreeMap<String, Time>,
    /// A limit on the worst case less the best case, on each path.
    pub max_delay_jitter: Option<Time>,
    /// The sides of a redundant network that carry the flow. Empty is both.
    pub networks: Vec<Side>,
    /// A limit on the time between the two copies of a frame.
    pub skew_max: Option<Time>,
    /// Makes the deadlines soft: a frame may miss one with this probability.
    pub epsilon: Option<f64>,
    /// For each destination, the nodes after the source.
    pub paths: Vec<Vec<String>>,
    /// In place of `paths`: nodes that are reached by shortest paths.
    pub destinations: Vec<String>,
}

impl Spec {
    /// The flow of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn flow_mut(&mut self, name: &str) -> Result<&mut FlowSpec> {
        let place = place_of("flow", name, self.flow.iter().map(|flow| flow.name.as_str()))?;
        Ok(&mut self.flow[place])
    }

    /// The end system or switch of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn node_mut(&mut self, name: &str) -> Result<&mut NodeSpec> {
        let names = self.end_system.iter().chain(&self.switch).map(|node| node.name.as_str());
        let place = place_of("node", name, names)?;
        Ok(match place.checked_sub(self.end_system.len()) {
            Some(switch) => &mut self.switch[switch],
            None => &mut self.end_system[place],
        })
    }
}

fn place_of<'n>(kind: &str, name: &str, names: impl Iterator<Item = &'n str> + Clone) -> Result<usize> {
    names.clone().position(|known| known == name).ok_or_else(|| Error::unknown(kind, name, names))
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
        Self { between: [one.into(), other.into()], rate: None, propagation: None }
    }
}

impl PortSpec {
    /// The port from `node` to `to`, which guarantees `rate` after `latency`.
    pub fn new(node: impl Into<String>, to: impl Into<String>, rate: Rate, latency: Time) -> Self {
        Self { node: node.into(), to: to.into(), service_rate: Some(rate), service_latency: Some(latency) }
    }
}

impl FlowSpec {
    /// A flow with nothing but its name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// A virtual link with a constant payload, routed by shortest paths.
    pub fn virtual_link(
        name: impl Into<String>,
        source: impl Into<String>,
        destinations: impl IntoIterator<Item: Into<String>>,
        bag: Time,
        payload: Size,
    ) -> Self {
        Self {
            source: Some(source.into()),
            destinations: destinations.into_iter().map(Into::into).collect(),
            bag: Some(bag),
            payload: Some(Law::constant(payload)),
            ..Self::new(name)
        }
    }
}
