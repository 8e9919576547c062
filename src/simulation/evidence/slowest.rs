//! The network as the search sees it: slowest modes, largest frames, and whole nanoseconds.
//!
//! Durations are rounded up, so a frame that is planned to arrive by some time never comes later.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::clocks::Grid;
use super::window::usual_window;
use crate::network::{Drift, Flow, Network, Priority, Traffic};
use crate::simulation::layout::Layout;
use crate::simulation::scheduler::Classes;
use crate::simulation::sources::real_time;
use crate::simulation::station::{Ticks, Timing};
use crate::units::{PS_PER_SECOND, Size};
use crate::{Error, Result};

/// A time or a duration in nanoseconds.
pub(super) type Nanos = i64;

pub(super) const TICKS_PER_NANO: Ticks = 1000;
/// About three days. While one frame of every flow takes less, no sum in a plan can overflow.
pub(super) const FOREVER: Nanos = 1 << 48;

/// The most frames, beyond one of each flow, that are planned for one window.
pub(super) const MOST_FURTHER_FRAMES: i64 = 4096;

pub(super) fn nanos_up(time: Ticks) -> Nanos {
    nanos_down(time + TICKS_PER_NANO - 1)
}

#[inline]
pub(super) fn nanos_down(time: Ticks) -> Nanos {
    match i64::try_from(time) {
        Ok(time) => time.div_euclid(TICKS_PER_NANO as i64),
        Err(_) => (time / TICKS_PER_NANO).clamp(Ticks::from(-Nanos::MAX), Nanos::MAX.into()) as Nanos,
    }
}

/// How closely the largest frames of a flow may follow each other: the kth frame before another is released
/// at least k·`gap` − `slack` before it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spacing {
    pub gap: Nanos,
    pub slack: Nanos,
}

impl Spacing {
    /// A flow of which a scenario holds one frame.
    const ONCE: Self = Self { gap: 4 * FOREVER, slack: 0 };

    fn of(flow: &Flow, largest: Size, drift: Drift) -> Self {
        let (gap, early): (Ticks, Ticks) = match &flow.traffic {
            _ if flow.offset.is_some() => return Self::ONCE,
            Traffic::Regulated { interarrival, .. } => (interarrival.min().0.into(), 0),
            Traffic::TokenBucket { burst, rate } => {
                let ticks = |bits: i64| Ticks::from(bits) * Ticks::from(PS_PER_SECOND);
                let rate = Ticks::from(rate.0.max(1));
                ((ticks(largest.0) + rate - 1) / rate, ticks(burst.0 - largest.0) / rate)
            }
            Traffic::Poisson { .. } => return Self::ONCE,
        };
        // The clock runs fast. Rounding must not make the gap shorter, nor the burst larger, than it may be.
        let (gap, early) = (-real_time(-gap.min(1 << 90), drift), real_time(early.min(1 << 90), drift));
        let slack = nanos_down(early + Ticks::from(flow.jitter.max().0)).clamp(0, FOREVER);
        match nanos_up(gap) {
            gap if gap > FOREVER => Self::ONCE,
            gap => Self { gap: gap.max(1), slack },
        }
    }

    /// Whether a flow may release frames at these times, which are in order.
    pub fn allows(self, mut releases: impl Iterator<Item = Nanos>) -> bool {
        let earliest_due = |before: Option<Nanos>, release: Nanos| {
            let due = before.map_or(Nanos::MIN, |before| before + self.gap).max(release - self.slack);
            (due <= release).then_some(Some(due))
        };
        releases.try_fold(None, earliest_due).is_some()
    }

    /// The most frames in a closed window.
    pub fn frames_in(self, window: Nanos) -> i64 {
        if window + self.slack < self.gap { 1 } else { (window + self.slack) / self.gap + 1 }
    }

    /// The shortest window that holds `frames` frames.
    pub fn window_of(self, frames: i64) -> Nanos {
        ((frames - 1) * self.gap - self.slack).max(0)
    }
}

/// A step, for the largest frame of its flow.
#[derive(Debug, Clone, Copy)]
pub(super) struct Leg {
    pub flow: usize,
    pub station: usize,
    pub parent: Option<usize>,
    /// The station of the step before.
    pub input: Option<usize>,
    pub latency: Nanos,
    /// By how much the latency may be less.
    pub variation: Nanos,
    pub wire: Nanos,
    /// The time on the link that brings the frame, or 0 at its source.
    pub wire_in: Nanos,
    /// The head start that a cut-through switch gives, less the propagation on the link that brings the frame.
    pub lead: Nanos,
    /// From the release to entering this step, if the frame waits nowhere.
    pub transit: Nanos,
    pub class: Priority,
}

/// What the frames of another flow can do to the observed frame at a port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rank {
    /// Those that come first go first.
    Equal,
    /// Those that come later may go first too.
    Overtakes,
    /// One that has started is finished, and the others wait.
    Blocks,
}

pub(super) struct SlowestNetwork<'a> {
    pub layout: &'a Layout<'a>,
    pub legs: Vec<Leg>,
    pub spacings: Vec<Spacing>,
    pub grids: Vec<Option<Grid>>,
    /// The wire size of each flow's largest frame.
    pub sizes: Vec<Size>,
    /// For each port, the steps through it that no M/M/1 queue comes before, by input and largest first.
    pub steps_at: Vec<Vec<usize>>,
    /// For each port, about how many frames a scenario sends through it.
    pub frames_at: Vec<usize>,
    /// For each port, the best window if all its flows joined the path there.
    pub windows: Vec<Nanos>,
    /// For each port that has classes, its policy.
    policies: Vec<Option<Classes<()>>>,
    /// For each port, the ports that feed it.
    feeders: Vec<Vec<usize>>,
    /// For each port, the answer of [`Self::is_reconvergent`] for the routes that end there.
    reconvergent: Vec<OnceLock<bool>>,
}

impl<'a> SlowestNetwork<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Result<Self> {
        let network: &Network = layout.network;
        let timings = Timing::slowest(layout);
        let sizes: Vec<_> = network.flows.iter().map(|flow| network.wire_size(flow.payload.max())).collect();
        let mut legs: Vec<Leg> = Vec::with_capacity(layout.steps.len());
        let mut steps_at = vec![Vec::new(); network.ports.len()];
        let mut timed = Vec::with_capacity(layout.steps.len());
        let mut total: Nanos = 0;
        for (index, (step, &flow)) in layout.steps.iter().zip(&layout.flow_of).enumerate() {
            timed.push(
                layout.is_port(step.station()) && layout.parents[index].is_none_or(|parent| timed[parent]),
            );
            let (timing, before) =
                (&timings[step.station()], layout.parents[index].map(|parent| legs[parent]));
            let known = |time: Ticks| if timed[index] { nanos_up(time).min(FOREVER) } else { 0 };
            let lead = before.map(|leg| &timings[leg.station]).map_or(0, |input| {
                nanos_down(timing.lead(input, sizes[flow]) - input.propagation).max(-FOREVER)
            });
            let leg = Leg {
                flow,
                station: step.station(),
                parent: layout.parents[index],
                input: before.map(|leg| leg.station),
                latency: known(timing.latency),
                variation: nanos_down(timing.variation).min(FOREVER),
                wire: known(timing.time_to_serve(sizes[flow])),
                wire_in: before.map_or(0, |leg| leg.wire),
                lead,
                transit: before.map_or(0, |leg| leg.transit + leg.latency + leg.wire - lead),
                class: step.class,
            };
            total += leg.latency + leg.wire + (-lead).max(0);
            if total >= FOREVER {
                return Err(Error::limit(
                    "no scenario can be searched for: one frame of each flow takes days",
                )
                .with_help("check the units of the link rates, latencies and payloads"));
            }
            if timed[index] {
                steps_at[step.station()].push(index);
            }
            legs.push(leg);
        }
        let mut feeders = Vec::new();
        for steps in &mut steps_at {
            steps.sort_by_key(|&step| (legs[step].input, Reverse(legs[step].wire)));
            let mut inputs: Vec<_> = steps.iter().filter_map(|&step| legs[step].input).collect();
            inputs.dedup();
            feeders.push(inputs);
        }
        let spacings: Vec<_> = network
            .flows
            .iter()
            .zip(&sizes)
            .map(|(flow, &size)| Spacing::of(flow, size, network.clock_drift))
            .collect();
        let reconvergent = vec![OnceLock::new(); feeders.len()];
        let mut slowest = Self {
            layout,
            legs,
            spacings,
            grids: network.flows.iter().map(Grid::of).collect(),
            sizes,
            steps_at,
            frames_at: Vec::new(),
            windows: Vec::new(),
            policies: (0..network.ports.len()).map(|port| layout.classes(port)).collect(),
            feeders,
            reconvergent,
        };
        slowest.windows = slowest.steps_at.iter().map(|steps| usual_window(&slowest, steps)).collect();
        let frames = |(steps, &usual): (&Vec<usize>, &Nanos)| {
            let legs = || steps.iter().map(|&step| &slowest.legs[step]);
            // The window of an overloaded port is as long as it may be.
            let window = usual.max(legs().map(|leg| leg.wire).sum());
            let further = legs().map(|leg| slowest.spacings[leg.flow].frames_in(window) - 1);
            steps.len() + further.fold(0, |sum, frames| MOST_FURTHER_FRAMES.min(sum + frames)) as usize
        };
        slowest.frames_at = slowest.steps_at.iter().zip(&slowest.windows).map(frames).collect();
        Ok(slowest)
    }

    /// The rank of `other` beside the observed frame's step `own` at the same port.
    pub fn rank(&self, other: &Leg, own: &Leg) -> Rank {
        match &self.policies[own.station] {
            Some(policy) if policy.lets_overtake(other.class, own.class) => Rank::Overtakes,
            Some(policy) if policy.lets_overtake(own.class, other.class) => Rank::Blocks,
            _ => Rank::Equal,
        }
    }

    /// The steps from a flow's source up to `last`, unless they cross an M/M/1 queue.
    pub fn route_to(&self, last: usize) -> Option<Vec<usize>> {
        let mut steps: Vec<_> = self.layout.back_from(last).collect();
        steps.reverse();
        steps.iter().all(|&step| self.layout.is_port(self.legs[step].station)).then_some(steps)
    }

    /// Whether some port can influence the end of `route` in two ways, so that trains may disturb each other.
    pub fn is_reconvergent(&self, route: &[usize]) -> bool {
        let last = route[route.len() - 1];
        *self.reconvergent[self.legs[last].station].get_or_init(|| {
            let influence = self.influence(&[last]);
            let ports = (0..self.feeders.len()).filter(|&port| influence[port] != usize::MAX);
            // A tree has one link fewer than it has nodes.
            ports.clone().map(|port| self.feeders[port].len()).sum::<usize>() >= ports.count()
        })
    }

    /// For each station, the first hop of `route` that it can influence, or `usize::MAX`.
    pub fn influence(&self, route: &[usize]) -> Vec<usize> {
        let mut first = vec![usize::MAX; self.layout.stations()];
        for (hop, &step) in route.iter().enumerate() {
            let mut open = vec![self.legs[step].station];
            while let Some(port) = open.pop() {
                if first[port] == usize::MAX {
                    first[port] = hop;
                    open.extend(&self.feeders[port]);
                }
            }
        }
        first
    }
}
