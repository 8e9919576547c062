//! Messages: the wait for the regulator, and then the worst case of a path (docs/proofs/messages.md).

mod regulator;

use itertools::Itertools;
use serde::Serialize;

pub(crate) use self::regulator::{Wait, bag, waits};
use super::graph::fastest_count;
use super::verdicts::MAX_NAMED;
use super::{RequirementKind, Verdict};
use crate::network::{Flow, Message, Network, PortKind};
use crate::units::Time;

/// The results for one destination of one message.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MessageResult {
    /// The message's name.
    pub name: String,
    /// The name of the flow that carries it.
    pub flow: String,
    /// The destination's name.
    pub destination: String,
    /// The place in [`Analysis::paths`](super::Analysis::paths).
    pub path: usize,
    /// The flow's BAG.
    pub bag_us: f64,
    /// The flow's Lmax.
    pub lmax_bytes: f64,
    /// The frames that it is cut into at its largest.
    pub frames: u64,
    /// The share of the flow's BAGs that all its messages need. Above 1, none of them has a bound.
    pub load: f64,
    /// No message takes longer from its handing over to the arrival of its last fragment.
    pub worst_case_us: Option<f64>,
    /// What that is made of.
    pub parts: LatencyParts,
    /// The deadline, if the file states one.
    pub deadline_us: Option<f64>,
    /// Whether the port is a sampling port, whose value has an age.
    pub is_sampling: bool,
    /// No value of a sampling port gets older: period, jitter and latency together.
    pub age_us: Option<f64>,
    /// The limit on the age, if the file states one.
    pub max_age_us: Option<f64>,
    /// The sender's port never holds more messages.
    pub queued: Option<u64>,
    /// The room of that port, if the file states it.
    pub queue_depth: Option<u64>,
    /// The worst of the verdicts on its deadline, its age and its queue depth.
    pub verdict: Verdict,
}

/// The parts of a message's worst case, which add up to it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LatencyParts {
    /// Behind the earlier messages of its sub-VL, until a BAG has passed since the last of their frames.
    pub own_sub_vl_us: Option<f64>,
    /// What the turns of the other sub-VLs add.
    pub other_sub_vls_us: Option<f64>,
    /// For the next slot of a flow with an offset.
    pub slot_us: f64,
    /// From its first fragment to its last.
    pub fragments_us: f64,
    /// The flow's jitter, by which a frame may be released late.
    pub release_jitter_us: f64,
    /// The worst case of the path.
    pub network_us: Option<f64>,
}

/// The exact figures of one destination of one message. `None` is unbounded.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Delivery {
    pub wait: Wait,
    latency: Option<Time>,
    age: Option<Time>,
}

impl Delivery {
    /// For a `message` of `flow` whose frames take at most `transit` from their release.
    pub fn new(network: &Network, flow: &Flow, message: &Message, wait: Wait, transit: Option<Time>) -> Self {
        let latency = wait.total.zip(transit).map(|(wait, transit)| wait + flow.jitter.max() + transit);
        let refresh = Time(fastest_count(message.period.0, network.clock_drift)) + message.jitter;
        let age = latency.filter(|_| message.port == PortKind::Sampling).map(|latency| refresh + latency);
        Self { wait, latency, age }
    }

    /// What `message` may require, with the limit that it states and the bound: picoseconds, or messages.
    /// The queue depth counts only at the first `destination`.
    pub fn limits(
        &self,
        message: &Message,
        destination: usize,
    ) -> [(RequirementKind, Option<i64>, Option<i64>); 3] {
        let time = |time: Option<Time>| time.map(|time| time.0);
        let count = |count: Option<u64>| count.map(|count| i64::try_from(count).unwrap_or(i64::MAX));
        [
            (RequirementKind::MessageDeadline, time(message.deadline), time(self.latency)),
            (RequirementKind::Age, time(message.max_age), time(self.age)),
            (
                RequirementKind::QueueDepth,
                count(message.queue_depth.filter(|_| destination == 0)),
                count(self.wait.queued),
            ),
        ]
    }
}

/// One destination of one message.
#[derive(Debug, Clone, Copy)]
pub(super) struct MessageExtremes {
    pub message: usize,
    /// The place among the paths of its flow, and among those of all flows.
    pub own_path: usize,
    pub path: usize,
    pub delivery: Delivery,
}

/// Every destination of every message in the order of the file, given the `worst` case of each path.
pub(super) fn extremes(network: &Network, worst: impl Fn(usize) -> Option<Time>) -> Vec<MessageExtremes> {
    let (mut all, mut first_path) = (Vec::new(), 0);
    let by_flow = network.messages.iter().enumerate().into_group_map_by(|(_, message)| message.flow);
    for (index, flow) in network.flows.iter().enumerate().filter(|_| !by_flow.is_empty()) {
        if let Some(own) = by_flow.get(&index) {
            let waits = waits(
                network,
                flow,
                (bag(flow), network.lmax(flow), flow.offset.is_some()),
                &own.iter().map(|own| own.1).collect_vec(),
            );
            for ((&(place, message), wait), own_path) in
                own.iter().zip(waits).cartesian_product(0..flow.paths.len())
            {
                let path = first_path + own_path;
                let delivery = Delivery::new(network, flow, message, wait, worst(path));
                all.push(MessageExtremes { message: place, own_path, path, delivery });
            }
        }
        first_path += flow.paths.len();
    }
    all.sort_by_key(|row| row.message);
    all
}

impl MessageExtremes {
    /// The result, with a verdict that does not yet count its requirements.
    pub fn result(&self, network: &Network, path: &super::PathResult) -> MessageResult {
        let (message, Delivery { wait, latency, age }) = (&network.messages[self.message], self.delivery);
        let flow = &network.flows[message.flow];
        MessageResult {
            name: message.name.clone(),
            flow: path.flow.clone(),
            destination: path.destination.clone(),
            path: self.path,
            bag_us: bag(flow).micros(),
            lmax_bytes: network.lmax(flow).bytes(),
            frames: wait.frames,
            load: wait.load,
            worst_case_us: latency.map(Time::micros),
            parts: LatencyParts {
                own_sub_vl_us: wait.alone.map(|alone| (alone - wait.slot - wait.fragments).micros()),
                other_sub_vls_us: wait.total.zip(wait.alone).map(|(total, alone)| (total - alone).micros()),
                slot_us: wait.slot.micros(),
                fragments_us: wait.fragments.micros(),
                release_jitter_us: flow.jitter.max().micros(),
                network_us: path.worst_case_us,
            },
            deadline_us: message.deadline.map(Time::micros),
            is_sampling: message.port == PortKind::Sampling,
            age_us: age.map(Time::micros),
            max_age_us: message.max_age.map(Time::micros),
            queued: wait.queued,
            queue_depth: message.queue_depth,
            verdict: if latency.is_some() { Verdict::NoDeadline } else { Verdict::Unbounded },
        }
    }
}

/// A sentence for each flow that its messages overload.
pub(super) fn warnings(results: &[MessageResult]) -> Vec<String> {
    let overloaded =
        results.iter().filter(|row| row.queued.is_none()).unique_by(|row| &row.flow).collect_vec();
    let named = overloaded.iter().take(MAX_NAMED).map(|MessageResult { flow, load, .. }| {
        let cause = if *load > 1.0 {
            format!("need {:.2}% of the frames that its BAG allows", (1e4 * load - 1e-6).ceil() / 100.0)
        } else {
            "can wait for more than a day".into()
        };
        format!(
            "the messages of flow `{flow}` {cause}, so they have no bound: shorten its BAG, raise its Lmax, or move \
             a message to another flow"
        )
    });
    let rest = overloaded.len().checked_sub(MAX_NAMED).filter(|&count| count > 0);
    named.chain(rest.map(|count| format!("{count} more flows are overloaded by their messages"))).collect()
}

/// What the figures of messages assume, a sentence each.
pub(super) fn assumptions(network: &Network) -> impl Iterator<Item = String> {
    let messages = || network.messages.iter();
    let sentences = [
        (
            messages().next().is_some(),
            "Messages are handed over at any time that their periods and jitters allow. Each sub-VL is a FIFO queue, \
             and the regulator takes a frame from each in turn, as early as when the frame before has left.",
        ),
        (
            messages().any(|message| message.port == PortKind::Sampling),
            "For the age of its value, a sampling port is written in every period, and a receiver never replaces a \
             value by an older one.",
        ),
        (
            messages().next().is_some() && network.clock_drift.0 > 0,
            "An application's clock may drift against its regulator's.",
        ),
    ];
    sentences.into_iter().filter(|sentence| sentence.0).map(|sentence| sentence.1.to_owned())
}
