//! How long a run lasts. These estimates decide only what is left out and how often phases are drawn.

use super::engine::LONGEST_STEP;
use super::layout::Layout;
use super::regulator::Sender;
use super::station::{Server, Ticks, Timing};
use crate::network::{Drift, Flow, Network, Traffic};
use crate::units::{PS_PER_SECOND, Size};

/// The warm-up at a station with random load, in relaxation times: e⁻⁸ of the start is then left.
const RELAXATIONS: f64 = 8.0;
/// The frame-hops that one run may hold, which bounds the memory that an overloaded port can take.
const HOPS_IN_A_RUN: usize = 2_000_000;
/// About so many frames can be played through a regulator in the time that one takes through the network.
const REGULATED_FOR_ONE: f64 = 4.0;

/// The lengths of the parts of a run, in picoseconds.
#[derive(Debug, Clone)]
pub(super) struct Window {
    pub warm_up: f64,
    pub measured: f64,
    /// The most frames in one run, however bursty the sources are.
    pub most_frames: u64,
    /// The limit on a run's work made the warm-up shorter than it should be.
    pub cut_short: bool,
    /// The stations whose mean load at the slowest rate leaves no steady state, with that load.
    pub overloaded: Vec<(usize, f64)>,
}

/// What a flow brings.
struct Demand {
    /// On average, in a picosecond.
    frames: f64,
    mean_size: f64,
    largest: Size,
    /// The frames that may come at once.
    burst: f64,
    /// Bits in a picosecond at the fullest, or infinity.
    peak: f64,
}

impl Demand {
    /// Frames in a picosecond: at the fullest, or on average if that has no limit.
    fn fastest(&self) -> f64 {
        if self.peak.is_finite() { self.peak / (self.largest.0 as f64).max(1.0) } else { self.frames }
    }

    fn of(network: &Network, flow: &Flow) -> Self {
        let largest = network.wire_size(flow.payload.max());
        let bits = (largest.0 as f64).max(1.0);
        let mean_size = if flow.payload.min() >= network.pad_payload_to {
            flow.payload.mean() + network.frame_overhead.0 as f64
        } else {
            let points = flow.payload.distribution().points().iter();
            points.map(|&(payload, p)| p * network.wire_size(payload).0 as f64).sum()
        };
        let second = PS_PER_SECOND as f64;
        let clock_speed = Drift::WHOLE as f64 / (Drift::WHOLE - network.clock_drift.0) as f64;
        let (frames, burst, peak) = match &flow.traffic {
            Traffic::Regulated { interarrival, .. } => {
                (clock_speed / interarrival.mean(), 1.0, clock_speed * bits / interarrival.min().0 as f64)
            }
            Traffic::TokenBucket { burst, rate } => {
                let peak = clock_speed * rate.0 as f64 / second;
                (peak / mean_size.max(1.0), burst.0 as f64 / bits, peak)
            }
            Traffic::Poisson { rate } => (rate / second, 1.0, f64::INFINITY),
        };
        Self { frames, mean_size, largest, burst: burst + frames * flow.jitter.max().0 as f64, peak }
    }

    /// The same for a flow that sends only the frames of its messages.
    fn sent_by(self, network: &Network, sender: &Sender) -> Self {
        let mean_size = sender.payloads().map(|payload| network.wire_size(payload)).mean();
        Self { frames: sender.frames_a_second() / PS_PER_SECOND as f64, mean_size, ..self }
    }
}

impl Window {
    /// With every virtual link as full as its BAG allows.
    pub fn new(layout: &Layout) -> Self {
        Self::with_messages(layout, &[])
    }

    /// `senders` go by flow.
    pub fn with_messages(layout: &Layout, senders: &[Option<Sender>]) -> Self {
        let network = layout.network;
        let demand = |(index, flow)| match senders.get(index) {
            Some(Some(sender)) => Demand::of(network, flow).sent_by(network, sender),
            _ => Demand::of(network, flow),
        };
        let demands: Vec<_> = network.flows.iter().enumerate().map(demand).collect();
        let mut overloaded = Vec::new();
        let mut memories = Vec::new();
        for (station, timing) in Timing::slowest(layout).iter().enumerate() {
            let crossing = layout.steps_at[station].iter().map(|&step| &demands[layout.flow_of[step]]);
            let (memory, load) = memory(timing, crossing);
            memories.push(memory);
            overloaded.extend(load.map(|load| (station, load)));
        }
        // A station forgets the empty start only after those that feed it have.
        let mut settled = vec![0.0; layout.steps.len()];
        for (index, step) in layout.steps.iter().enumerate() {
            let flow = layout.flow_of[index];
            let source = network.flows[flow].jitter.max().0 as f64
                + match network.flows[flow].traffic {
                    Traffic::TokenBucket { burst, .. } => 2.0 * burst.0 as f64 / demands[flow].peak,
                    _ => 0.0,
                };
            settled[index] =
                layout.parents[index].map_or(source, |parent| settled[parent]) + memories[step.station()];
        }
        let wanted = settled.into_iter().fold(0.0, f64::max);

        let frames: f64 = demands.iter().map(|demand| demand.frames).sum();
        let hops: f64 = layout.flow_of.iter().map(|&flow| demands[flow].frames).sum();
        let budget = HOPS_IN_A_RUN.max(8 * layout.steps.len()) as f64;
        // Warm-up, three times as long measured, and at most the warm-up again to let the last frames out.
        let warm_up = wanted.min(budget / hops / 5.0);
        let regulating = senders.iter().flatten().map(Sender::work_to_start).sum::<f64>() / REGULATED_FOR_ONE;
        let worth_the_start =
            ((2 * demands.len()).max(16) as f64 + regulating.min(budget * frames / hops / 5.0)) / frames;
        // A policer has nothing to say of a single frame.
        let policed = network.flows.iter().zip(&demands).filter(|(flow, _)| !flow.policing_jitter.is_empty());
        let two_frames =
            policed.map(|(_, demand)| 2.0 / demand.frames).fold(0.0, f64::max).min(budget / hops / 5.0);
        Self {
            warm_up,
            measured: (3.0 * warm_up).max(worth_the_start).max(two_frames),
            most_frames: (2.0 * budget * frames / hops) as u64 + 4 * demands.len() as u64,
            cut_short: warm_up < wanted,
            overloaded,
        }
    }
}

/// How long `last` and the stations that feed it remember that they began empty, if only the flows that `count`
/// send. A cycle counts once round.
pub(super) fn memory_up_to(layout: &Layout, last: usize, counts: impl Fn(usize) -> bool) -> Ticks {
    let (network, timings) = (layout.network, Timing::slowest(layout));
    let steps =
        |station: usize| layout.steps_at[station].iter().filter(|&&step| counts(layout.flow_of[step]));
    let mut memories = vec![None; layout.stations()];
    // Each station is taken twice: to find its inputs, and once those are done.
    let mut open = vec![(last, false)];
    while let Some((station, has_inputs)) = open.pop() {
        if has_inputs {
            let (mut demands, mut longest) = (Vec::new(), 0.0_f64);
            for &step in steps(station) {
                let flow = &network.flows[layout.flow_of[step]];
                // No frame takes longer to come than the stations before remember, and that is how it can bunch.
                let before = layout.input_of(step).and_then(|input| memories[input]).unwrap_or(0.0);
                let demand = Demand::of(network, flow);
                demands.push(Demand { burst: demand.burst + demand.fastest() * before, ..demand });
                longest = longest.max(before);
            }
            memories[station] = Some(longest + memory(&timings[station], demands.iter()).0);
        } else if memories[station].is_none() {
            memories[station] = Some(0.0);
            open.push((station, true));
            open.extend(steps(station).filter_map(|&step| Some((layout.input_of(step)?, false))));
        }
    }
    memories[last].unwrap_or(0.0).min(LONGEST_STEP) as Ticks
}

/// How long a station remembers that it began empty, and its load if it never forgets.
fn memory<'a>(timing: &Timing, demands: impl Iterator<Item = &'a Demand>) -> (f64, Option<f64>) {
    let (mut mean_load, mut peak_load, mut burst, mut longest) = (0.0, 0.0, 0.0, 0.0_f64);
    for demand in demands {
        let service = timing.time_to_serve(demand.largest) as f64;
        let (mean, peak) = match timing.server {
            Server::Wire { rate, .. } => {
                let per_bit = PS_PER_SECOND as f64 / rate.0 as f64;
                (demand.frames * demand.mean_size * per_bit, demand.peak * per_bit)
            }
            Server::Exponential { mean } => (demand.frames * mean, f64::INFINITY),
        };
        mean_load += mean;
        peak_load += peak;
        burst += demand.burst * service;
        longest = longest.max(service);
    }
    // The sums are not exact, and a port that regulated flows fill to exactly 100% does settle.
    let rounding = 1e-9;
    let latency = (timing.latency + timing.propagation) as f64;
    let base = latency + burst;
    if mean_load > 1.0 - rounding {
        return if peak_load > 1.0 + rounding { (base, Some(mean_load)) } else { (20.0 * base, None) };
    }
    let random = RELAXATIONS * longest / (1.0 - mean_load.sqrt()).powi(2) + burst / (1.0 - mean_load);
    let regulated = if peak_load < 1.0 { burst / (1.0 - peak_load) } else { f64::INFINITY };
    (latency + random.min(regulated), None)
}
