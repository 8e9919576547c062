//! What an analysis finds. Times are in microseconds, sizes in bytes, and `None` is unbounded.

use serde::Serialize;

use super::{Estimate, MessageResult, Method, PolicingResult};
use crate::distribution::Tail;
use crate::indexed::Component;
use crate::network::{Phasing, Side};

/// The results for a whole network.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The method used.
    pub method: Method,
    /// The phasing assumed.
    pub phasing: Phasing,
    /// Every path of every flow, in the order of the file.
    pub paths: Vec<PathResult>,
    /// Every port that carries a flow. On a redundant network, those of A and then those of B.
    pub ports: Vec<PortResult>,
    /// Every switch that carries a flow. On a redundant network, those of A and then those of B.
    pub switches: Vec<SwitchResult>,
    /// Every destination of every message, in the order of the file.
    pub messages: Vec<MessageResult>,
    /// Every virtual link at every switch that it crosses. On a redundant network, those of A and then those of B.
    pub policing: Vec<PolicingResult>,
    /// Every requirement of the file: those of the paths, the ports, the messages and the policing, in that order.
    pub requirements: Vec<Requirement>,
    /// Every M/M/1 queue, in the order of the file.
    pub queues: Vec<QueueResult>,
    /// The queues taken together, if there are any.
    pub queue_network: Option<super::QueueNetworkResult>,
    /// What the figures assume, a sentence each.
    pub assumptions: Vec<String>,
    /// Why figures are missing, and what may put a verdict in doubt, a sentence each.
    pub warnings: Vec<String>,
    /// Where there is no estimate or a rough one, and why, a sentence each.
    pub estimate_notes: Vec<String>,
    /// What the file states and was not understood, a sentence each. Nothing is proven while there is any.
    pub not_understood: Vec<String>,
}

impl Analysis {
    /// Whether every requirement is proven, nothing is unbounded, and all of the file was understood.
    pub fn is_proven(&self) -> bool {
        self.not_understood.is_empty()
            && self.paths.iter().all(|path| matches!(path.verdict, Verdict::Met | Verdict::NoDeadline))
            && self.messages.iter().all(|message| message.verdict != Verdict::Unbounded)
            && self.requirements.iter().all(|requirement| requirement.verdict == Verdict::Met)
    }

    /// What one of [`Self::requirements`] is about, as errors and warnings name it.
    ///
    /// # Panics
    /// If the requirement is from the analysis of another network, and has no place in this one.
    pub fn place_of(&self, requirement: &Requirement) -> String {
        let on = |side: Option<Side>| side.map_or(String::new(), |side| format!(" on {side:?}"));
        match (requirement.kind.subject(), requirement.index) {
            (Subject::Path, row) => format!("{} to {}", self.paths[row].flow, self.paths[row].destination),
            (Subject::Port, row) => {
                let port = &self.ports[row];
                format!("port {} → {}{}", port.node, port.to, on(port.network))
            }
            (Subject::Message, row) => {
                let MessageResult { name, flow, destination, .. } = &self.messages[row];
                let is_at_sender = requirement.kind == RequirementKind::QueueDepth;
                format!(
                    "{name} on {flow}{}",
                    if is_at_sender { String::new() } else { format!(" to {destination}") }
                )
            }
            (Subject::Policing, row) => {
                let policing = &self.policing[row];
                format!("{} at {}{}", policing.flow, policing.switch, on(policing.network))
            }
        }
    }

    /// The place in [`Self::paths`] of the path whose frames a requirement is about, unless it is about a port.
    ///
    /// # Panics
    /// As [`Self::place_of`].
    pub fn path_of(&self, requirement: &Requirement) -> Option<usize> {
        match requirement.kind.subject() {
            Subject::Path => Some(requirement.index),
            Subject::Port => None,
            Subject::Message => Some(self.messages[requirement.index].path),
            Subject::Policing => Some(self.policing[requirement.index].path),
        }
    }
}

/// One requirement of the file, at one of the places that it holds for.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Requirement {
    /// What is limited, which also gives the unit.
    pub kind: RequirementKind,
    /// The place in the list of [`Analysis`] that [`RequirementKind::subject`] names.
    pub index: usize,
    /// What the file allows.
    pub limit: f64,
    /// The figure that is held against it: the worst case, or for a soft deadline the delay at its probability.
    pub bound: Option<f64>,
    /// Whether it is proven.
    pub verdict: Verdict,
}

impl Requirement {
    /// The limit less the bound.
    pub fn margin(&self) -> Option<f64> {
        Some(self.limit - self.bound?)
    }
}

/// What a requirement limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RequirementKind {
    /// A path's delay, in microseconds.
    Deadline,
    /// A path's worst case less its best case, in microseconds.
    DelayJitter,
    /// The time between the two copies of a frame, in microseconds.
    Skew,
    /// A port's backlog, in bytes.
    Buffer,
    /// A port's backlog, in frames.
    BufferFrames,
    /// A message's latency, in microseconds.
    MessageDeadline,
    /// The age of a sampling port's value, in microseconds.
    Age,
    /// The messages in a port at the sender. It stands at the message's first destination.
    QueueDepth,
    /// The jitter of a virtual link at a switch, in microseconds.
    PolicingJitter,
}

/// What a requirement is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// One of [`Analysis::paths`].
    Path,
    /// One of [`Analysis::ports`].
    Port,
    /// One of [`Analysis::messages`].
    Message,
    /// One of [`Analysis::policing`].
    Policing,
}

impl RequirementKind {
    /// What such a requirement is about.
    pub fn subject(self) -> Subject {
        match self {
            Self::Deadline | Self::DelayJitter | Self::Skew => Subject::Path,
            Self::Buffer | Self::BufferFrames => Subject::Port,
            Self::MessageDeadline | Self::Age | Self::QueueDepth => Subject::Message,
            Self::PolicingJitter => Subject::Policing,
        }
    }

    /// Whether such a requirement is about a path.
    pub fn is_of_path(self) -> bool {
        self.subject() == Subject::Path
    }
}

impl std::fmt::Display for RequirementKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Deadline => "deadline",
            Self::DelayJitter => "delay jitter limit",
            Self::Skew => "skew limit",
            Self::Buffer => "buffer",
            Self::BufferFrames => "frame buffer",
            Self::MessageDeadline => "message deadline",
            Self::Age => "age limit",
            Self::QueueDepth => "queue depth",
            Self::PolicingJitter => "policing jitter",
        })
    }
}

/// Whether a requirement is proven.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The requirement is proven.
    Met,
    /// The bound does not prove the requirement, which may still hold.
    NotProven,
    /// The method gives no finite figure at any probability.
    Unbounded,
    /// The file states no requirement.
    NoDeadline,
}

/// How the worst case of a path was proven. It is the least that any argument gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Argument {
    /// The sum of the flow's bounds at each port.
    PortByPort,
    /// Some ports in a row were taken together, so that a burst or a higher frame is paid for once.
    PayBurstsOnce,
}

impl std::fmt::Display for Argument {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::PortByPort => "the sum of the bounds at each port",
            Self::PayBurstsOnce => {
                "ports in a row taken together, which pays for a burst or a higher frame once"
            }
        })
    }
}

/// The results for one destination of one flow.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PathResult {
    /// The flow's name.
    pub flow: String,
    /// The destination's name.
    pub destination: String,
    /// The nodes from the source to the destination.
    pub route: Vec<String>,
    /// No frame is quicker.
    pub best_case_us: f64,
    /// No frame is slower.
    pub worst_case_us: Option<f64>,
    /// What proves the worst case.
    pub argument: Argument,
    /// The worst case less the best case.
    pub delay_jitter_us: Option<f64>,
    /// The networks that carry a copy, or none if the network is not redundant. The figures hold for each.
    pub networks: Vec<Side>,
    /// With two copies, the most by which one arrives after the other.
    pub skew_us: Option<f64>,
    /// With two copies, a frame can arrive after the next frame's other copy, and then be discarded.
    pub may_be_overtaken: bool,
    /// The tail of one frame's delay.
    pub delay: Tail,
    /// The delay that frames really have, if it was asked for and is covered. Of two copies, the slower.
    pub estimate: Option<Estimate>,
    /// The mean delay, on a path of queues alone.
    pub mean_delay_us: Option<f64>,
    /// The deadline, if the file states one.
    pub deadline_us: Option<f64>,
    /// The probability with which a frame may miss a soft deadline.
    pub deadline_epsilon: Option<f64>,
    /// The method's figure for P(a frame misses the deadline), if there is a deadline.
    pub miss_probability: Option<f64>,
    /// The union bound over an hour of frames, if there is a deadline.
    pub miss_probability_per_hour: Option<f64>,
    /// The tail rests on an approximation, and proves no deadline.
    pub approximate: bool,
    /// Whether the deadline is proven.
    pub verdict: Verdict,
    /// The ports and queues on the way, in order, on the network with the higher worst case.
    pub hops: Vec<HopResult>,
}

/// One port or queue as one path sees it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HopResult {
    /// The place in [`Analysis::ports`], if the hop is a port.
    pub port: Option<usize>,
    /// The place in [`Analysis::queues`], if the hop is a queue.
    pub queue: Option<usize>,
    /// No frame of the flow takes longer from its release to the far end of this hop.
    pub worst_so_far_us: Option<f64>,
    /// The tail of a frame's delay at this hop alone.
    pub delay: Tail,
    /// The delay that the frames of the flow's class really have at this hop.
    pub estimate: Option<Estimate>,
}

/// The results for one port. They hold for every flow through it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PortResult {
    /// The node that sends.
    pub node: String,
    /// The node that receives.
    pub to: String,
    /// The network that the port belongs to, if there are two.
    pub network: Option<Side>,
    /// The share of the slowest rate that the flows take at their fullest.
    pub load: f64,
    /// No frame is quicker.
    pub best_case_us: f64,
    /// No frame is slower.
    pub worst_case_us: Option<f64>,
    /// The tail of one frame's delay.
    pub delay: Tail,
    /// No frame finds more.
    pub worst_backlog_bytes: Option<f64>,
    /// No frame finds more frames, itself included.
    pub worst_backlog_frames: Option<u64>,
    /// The tail of the backlog that one frame finds, itself included.
    pub backlog: Tail,
    /// The delay that frames really have, over all flows, if it was asked for and is covered.
    pub estimate: Option<Estimate>,
    /// The same for the backlog.
    pub estimate_backlog: Option<Estimate>,
    /// The component whose delay and backlog are those two, with the port's probabilistic arrival curve.
    #[serde(skip)]
    pub estimate_component: Option<Component>,
    /// The buffer, if the file states one.
    pub buffer_bytes: Option<f64>,
    /// Whether that buffer never overflows, if there is one.
    pub buffer_verdict: Option<Verdict>,
    /// The tails rest on an approximation.
    pub approximate: bool,
    /// One for each priority at a port that tells them apart, the highest first, and else none.
    pub classes: Vec<ClassResult>,
    /// Under [`Method::Pc`] and [`Method::Estimate`], the component whose delay and backlog are this port's tails.
    #[serde(skip)]
    pub component: Option<Component>,
}

/// The results for the flows of one priority at one port.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClassResult {
    /// From 0 to 7.
    pub priority: u8,
    /// The share of the slowest rate that the flows take at their fullest.
    pub load: f64,
    /// No frame is slower.
    pub worst_case_us: Option<f64>,
    /// The tail of one frame's delay.
    pub delay: Tail,
    /// The delay that its frames really have.
    pub estimate: Option<Estimate>,
    /// The port never holds more of this priority.
    pub worst_backlog_bytes: Option<f64>,
    /// The same in frames.
    pub worst_backlog_frames: Option<u64>,
}

/// The results for one switch. A multicast frame counts once for each of its ports.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SwitchResult {
    /// The switch's name.
    pub name: String,
    /// The network that the switch belongs to, if there are two.
    pub network: Option<Side>,
    /// Its ports together never hold more.
    pub worst_backlog_bytes: Option<f64>,
    /// The same in frames.
    pub worst_backlog_frames: Option<u64>,
}

/// The results for one M/M/1 queue.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct QueueResult {
    /// The queue's name.
    pub name: String,
    /// ρ = λ/μ.
    pub utilization: f64,
    /// The mean number of customers, the one in service included.
    pub mean_count: Option<f64>,
    /// The mean time before service starts.
    pub mean_waiting_us: Option<f64>,
    /// The mean time until service ends.
    pub mean_delay_us: Option<f64>,
    /// The tail of one customer's delay.
    pub delay: Tail,
    /// The tail of the number of customers.
    pub occupancy: Tail,
    /// The arrivals are not Poisson, so the figures are approximations.
    pub approximate: bool,
    /// In a steady state, the component whose delay and backlog are this queue's delay and occupancy.
    #[serde(skip)]
    pub component: Option<Component>,
}
