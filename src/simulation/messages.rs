//! The messages that reach their destinations in a simulation.

use std::collections::HashMap;

use serde::Serialize;

use super::PS_PER_MICROSECOND;
use super::engine::Frame;
use super::layout::Layout;
use super::regulator::{Sender, Sent};
use super::station::Ticks;
use crate::network::{Message, Network, PortKind};
use crate::units::Time;

/// The messages of one kind that reached one destination.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedMessage {
    /// The message's name.
    pub name: String,
    /// The name of the flow that carries it.
    pub flow: String,
    /// The destination's name.
    pub destination: String,
    /// How many were measured.
    pub count: u64,
    /// The mean time from the handing over to the arrival of the last fragment.
    pub mean_us: Option<f64>,
    /// The longest such time.
    pub max_us: Option<f64>,
    /// The deadline, if the file states one.
    pub deadline_us: Option<f64>,
    /// The greatest age of a sampling port's value.
    pub age_us: Option<f64>,
    /// The limit on the age, if the file states one.
    pub max_age_us: Option<f64>,
    /// The most messages that were in the sender's port.
    pub queued: u64,
    /// The room of that port, if the file states it.
    pub queue_depth: Option<u64>,
    /// The flow's messages need more frames than its BAG allows, so latencies depend on the length of a run.
    pub overloaded: bool,
}

impl SimulatedMessage {
    /// Whether the flow is overloaded, or a message was late, too old or one too many for its port.
    pub fn shows_a_failure(&self) -> bool {
        let is_past = |seen: Option<f64>, limit| seen.zip(limit).is_some_and(|(seen, limit)| seen > limit);
        self.overloaded
            || is_past(self.max_us, self.deadline_us)
            || is_past(self.age_us, self.max_age_us)
            || self.queue_depth.is_some_and(|depth| self.queued > depth)
    }
}

/// What one destination saw of one message.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Seen {
    count: u64,
    sum: Ticks,
    longest: Ticks,
    oldest: Ticks,
    queued: usize,
}

impl Seen {
    pub fn add(&mut self, other: Self) {
        (self.count, self.sum) = (self.count + other.count, self.sum + other.sum);
        (self.longest, self.oldest) = (self.longest.max(other.longest), self.oldest.max(other.oldest));
        self.queued = self.queued.max(other.queued);
    }
}

/// Follows the last fragment of each message to its destinations.
pub(super) struct Receivers {
    /// For each message, the place of its first destination in `seen`.
    first_rows: Vec<usize>,
    /// For each step that ends paths of a flow with messages, their places among the flow's paths.
    paths: HashMap<usize, Vec<usize>>,
    /// By the frame's flow, release and order.
    pub under_way: HashMap<(usize, Ticks, u32), Sent>,
    /// For each destination of each message.
    pub seen: Vec<Seen>,
}

impl Receivers {
    pub fn new(layout: &Layout) -> Self {
        let Network { flows, messages, .. } = layout.network;
        let (mut first_rows, mut rows) = (Vec::new(), 0);
        for message in messages {
            first_rows.push(rows);
            rows += flows[message.flow].paths.len();
        }
        let mut paths = HashMap::<_, Vec<_>>::new();
        let places = flows.iter().flat_map(|flow| 0..flow.paths.len()).filter(|_| rows > 0);
        layout
            .last_steps
            .iter()
            .zip(places)
            .for_each(|(&step, place)| paths.entry(step).or_default().push(place));
        Self { first_rows, paths, under_way: HashMap::new(), seen: vec![Seen::default(); rows] }
    }

    /// Hears that a frame which took its last `step` has been received at `time`.
    pub fn receive(&mut self, flow: usize, frame: &Frame, step: usize, time: Ticks) {
        let Some(sent) = self.under_way.get(&(flow, frame.released, frame.order)) else { return };
        let latency = time - sent.handed_over;
        for path in &self.paths[&step] {
            let one = Seen {
                count: 1,
                sum: latency,
                longest: latency,
                oldest: time - sent.previous,
                queued: sent.queued,
            };
            self.seen[self.first_rows[sent.message] + path].add(one);
        }
    }
}

/// The messages that a side of a network carries, each with its destinations.
pub(super) fn rows<'n>(
    network: &'n Network,
    is_carried: impl Fn(usize) -> bool,
) -> impl Iterator<Item = (usize, (&'n Message, usize))> {
    let of = |message: &'n Message| {
        network.flows[message.flow].paths.iter().map(move |path| (message, path.route[path.route.len() - 1]))
    };
    network.messages.iter().flat_map(of).enumerate().filter(move |(_, (message, _))| is_carried(message.flow))
}

/// The results for all [`rows`] of `network`.
pub(super) fn results(network: &Network, seen: &[Seen]) -> Vec<SimulatedMessage> {
    let senders = if seen.is_empty() { Vec::new() } else { Sender::all(network) };
    let result = |((_, (message, destination)), seen): ((_, (&Message, usize)), &Seen)| {
        let micros = |ticks: Ticks| (seen.count > 0).then_some(ticks as f64 / PS_PER_MICROSECOND);
        SimulatedMessage {
            name: message.name.clone(),
            flow: network.flows[message.flow].name.clone(),
            destination: network.nodes[destination].name.clone(),
            count: seen.count,
            mean_us: micros(seen.sum).map(|sum| sum / seen.count as f64),
            max_us: micros(seen.longest),
            deadline_us: message.deadline.map(Time::micros),
            age_us: micros(seen.oldest).filter(|_| message.port == PortKind::Sampling),
            max_age_us: message.max_age.map(Time::micros),
            queued: seen.queued as u64,
            queue_depth: message.queue_depth,
            overloaded: senders[message.flow].as_ref().is_some_and(Sender::is_overloaded),
        }
    };
    rows(network, |_| true).zip(seen).map(result).collect()
}
