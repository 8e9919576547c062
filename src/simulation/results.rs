//! What a simulation finds.

use std::cmp::Ordering;

use serde::Serialize;

use super::paths::PathIndex;
use super::{Sample, SimulatedMessage, SimulatedPolicer};
use crate::network::{Network, Phasing, Side};

/// The results of a simulation.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// It comes from [`super::simulate_rare`]. A frame is then one play of the traffic around an observed frame,
    /// and a run is one chain.
    pub rare: bool,
    /// The phasing played.
    pub phasing: Phasing,
    /// The seed of the random numbers.
    pub seed: u64,
    /// The frames measured. A multicast frame counts once.
    pub frames: u64,
    /// The passages of a frame through a port or queue, those of the warm-up included.
    pub frame_hops: u64,
    /// The runs, each with fresh phases and modes.
    pub runs: u64,
    /// What is left out at the start of each run.
    pub warm_up_us: f64,
    /// What is measured of each run.
    pub measured_us: f64,
    /// Every path of every flow in the order of the file, or those that were sampled.
    pub paths: Vec<SimulatedPath>,
    /// Every port that carries a flow, on a redundant network those of A and then those of B.
    pub ports: Vec<SimulatedPort>,
    /// Every M/M/1 queue, in the order of the file.
    pub queues: Vec<SimulatedQueue>,
    /// Every destination of every message, in the order of the file. The sampler of rare delays plays none.
    pub messages: Vec<SimulatedMessage>,
    /// Every switch for which a flow states a `policing_jitter`.
    pub policers: Vec<SimulatedPolicer>,

    /// What was played, a sentence each.
    pub assumptions: Vec<String>,
    /// Why some figures may not be those of the steady state, a sentence each.
    pub warnings: Vec<String>,
}

impl Simulation {
    pub(super) fn empty(phasing: Phasing, seed: u64, assumptions: Vec<String>) -> Self {
        Self {
            rare: false,
            phasing,
            seed,
            frames: 0,
            frame_hops: 0,
            runs: 0,
            warm_up_us: 0.0,
            measured_us: 0.0,
            paths: Vec::new(),
            ports: Vec::new(),
            queues: Vec::new(),
            messages: Vec::new(),
            policers: Vec::new(),
            assumptions,
            warnings: Vec::new(),
        }
    }

    /// Whether the simulation shows an overload, a missed deadline, too much jitter, an overflowing buffer or a
    /// dropped frame. The opposite proves nothing.
    pub fn shows_a_failure(&self) -> bool {
        self.paths.iter().any(|path| path.overloaded || path.misses_deadline() || path.exceeds_delay_jitter())
            || self.ports.iter().any(SimulatedPort::overflows)
            || self.messages.iter().any(SimulatedMessage::shows_a_failure)
            || self.policers.iter().any(|policer| policer.dropped > 0)
    }
}

/// The frames that reached one destination of one flow.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedPath {
    /// The flow's name.
    pub flow: String,
    /// The destination's name.
    pub destination: String,
    /// The path's place in [`crate::analysis::Analysis::paths`].
    pub path: usize,
    /// The side that the figures are from, if networks A and B differ. It is the slower.
    pub network: Option<Side>,
    /// From the release to the end of the reception, in microseconds.
    pub delay: Sample,
    /// The deadline, if the file states one.
    pub deadline_us: Option<f64>,
    /// The probability with which a frame may miss a soft deadline.
    pub deadline_epsilon: Option<f64>,
    /// The limit on the greatest delay less the least, if the file states one.
    pub max_delay_jitter_us: Option<f64>,
    /// The path crosses a port or queue that has no steady state, so its delays depend on the length of a run.
    pub overloaded: bool,
}

impl SimulatedPath {
    pub(super) fn new(whole: &Network, index: PathIndex, network: Option<Side>, delay: Sample) -> Self {
        let flow = &whole.flows[index.flow];
        let path = &flow.paths[index.path];
        Self {
            flow: flow.name.clone(),
            destination: whole.nodes[path.route[path.route.len() - 1]].name.clone(),
            path: index.place,
            network,
            delay,
            deadline_us: path.deadline.map(|deadline| deadline.micros()),
            deadline_epsilon: flow.epsilon,
            max_delay_jitter_us: flow.max_delay_jitter.map(|limit| limit.micros()),
            overloaded: false,
        }
    }

    /// Orders by failure, and then by the greatest delay.
    pub(crate) fn slower_than(&self, other: &Self) -> Ordering {
        let key = |path: &Self| {
            (path.overloaded, path.misses_deadline(), path.exceeds_delay_jitter(), path.delay.max())
        };
        key(self).partial_cmp(&key(other)).unwrap_or(Ordering::Equal)
    }

    /// Whether the delays of two frames differ by more than the limit.
    pub fn exceeds_delay_jitter(&self) -> bool {
        // Each delay is a whole number of picoseconds, which a subtraction of microseconds may miss.
        const HALF_A_PICOSECOND: f64 = 5e-7;
        let range = self.delay.max().zip(self.delay.min()).map(|(max, min)| max - min);
        range.zip(self.max_delay_jitter_us).is_some_and(|(range, limit)| range > limit + HALF_A_PICOSECOND)
    }

    /// Whether a frame missed a hard deadline, or significantly too many missed a soft one.
    pub fn misses_deadline(&self) -> bool {
        match (self.deadline_us, self.deadline_epsilon) {
            (None, _) => false,
            (Some(deadline), None) => self.delay.max().is_some_and(|max| max > deadline),
            (Some(deadline), Some(epsilon)) => {
                self.delay.least_share_above(deadline, self.delay.critical_value()) > epsilon
            }
        }
    }
}

/// The frames of all flows through one port.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedPort {
    /// The node that sends.
    pub node: String,
    /// The node that receives.
    pub to: String,
    /// The copy of the port, on a redundant network.
    pub network: Option<Side>,
    /// From a frame's full arrival to its last bit's leaving, in microseconds.
    pub delay: Sample,
    /// What an arriving frame finds, itself included, in bytes.
    pub backlog: Sample,
    /// The most frames that an arriving one found, itself included.
    pub max_backlog_frames: u64,
    /// The buffer, if the file states one.
    pub buffer_bytes: Option<f64>,
    /// The buffer in frames, if the file states one.
    pub buffer_frames: Option<u64>,
}

impl SimulatedPort {
    /// Whether a frame found more than the buffer holds. The simulator drops no frame.
    pub fn overflows(&self) -> bool {
        self.buffer_bytes.zip(self.backlog.max()).is_some_and(|(buffer, backlog)| backlog > buffer)
            || self.buffer_frames.is_some_and(|buffer| self.max_backlog_frames > buffer)
    }
}

/// The customers of one M/M/1 queue.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedQueue {
    /// The queue's name.
    pub name: String,
    /// From arrival to the end of service, in microseconds.
    pub delay: Sample,
    /// The customers that an arriving one finds before it.
    pub occupancy: Sample,
}
