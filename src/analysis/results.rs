//! What an analysis finds. Times are in microseconds, sizes in bytes, and `None` is unbounded.

use super::Method;
use crate::distribution::Tail;
use crate::network::Phasing;

/// The results for a whole network.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The method used.
    pub method: Method,
    /// The phasing assumed.
    pub phasing: Phasing,
    /// Every path of every flow, in the order of the file.
    pub paths: Vec<PathResult>,
    /// Every port that carries a flow.
    pub ports: Vec<PortResult>,
    /// Every M/M/1 queue, in the order of the file.
    pub queues: Vec<QueueResult>,
    /// The queues taken together, if there are any.
    pub queue_network: Option<super::QueueNetworkResult>,
    /// What the figures assume, a sentence each.
    pub assumptions: Vec<String>,
    /// Overloaded ports and queues, starved classes and cycles without a bound, a sentence each.
    pub warnings: Vec<String>,
}

impl Analysis {
    /// Whether every deadline and buffer is proven and nothing is unbounded.
    pub fn is_proven(&self) -> bool {
        let fine = |verdict| matches!(verdict, Verdict::Met | Verdict::NoDeadline);
        self.paths.iter().all(|path| fine(path.verdict))
            && self.ports.iter().all(|port| port.buffer_verdict.is_none_or(fine))
    }
}

/// Whether a requirement is proven.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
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

/// The results for one destination of one flow.
#[derive(Debug, Clone, PartialEq)]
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
    /// The tail of one frame's delay.
    pub delay: Tail,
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
    /// The ports and queues on the way, in order.
    pub hops: Vec<HopResult>,
}

/// One port or queue as one path sees it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HopResult {
    /// The place in [`Analysis::ports`], if the hop is a port.
    pub port: Option<usize>,
    /// The place in [`Analysis::queues`], if the hop is a queue.
    pub queue: Option<usize>,
    /// No frame of the flow takes longer from its release to the end of this hop.
    pub worst_so_far_us: Option<f64>,
    /// The tail of a frame's delay at this hop alone.
    pub delay: Tail,
}

/// The results for one port. They hold for every flow through it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PortResult {
    /// The node that sends.
    pub node: String,
    /// The node that receives.
    pub to: String,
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
    /// The tail of the backlog that one frame finds, itself included.
    pub backlog: Tail,
    /// The buffer, if the file states one.
    pub buffer_bytes: Option<f64>,
    /// Whether the buffer never overflows, if there is one.
    pub buffer_verdict: Option<Verdict>,
    /// The tails rest on an approximation.
    pub approximate: bool,
}

/// The results for one M/M/1 queue.
#[derive(Debug, Clone, PartialEq)]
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
}
