//! When the flows release their frames.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_integer::Integer;
use rand::RngExt;

use super::engine::{LONGEST_STEP, Moment, exponential};
use super::regulator::{Regulator, Sender, Sent};
use super::sampler::{Random, Sampler, anything_up_to};
use super::station::Ticks;
use crate::network::{Drift, Flow, Network, Phasing, Traffic};
use crate::units::{PS_PER_SECOND, Size};

/// Which flows share a clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Clocks {
    /// The flows of an end system that have offsets still share one.
    PerFlow,
    PerEndSystem,
    /// The whole network, which is legal only under `any` and puts more strain on its bounds.
    #[cfg(test)]
    One,
}

impl Clocks {
    /// The clock of `network.flows[flow]`, as a number below that of the nodes and the flows together.
    pub fn of(self, network: &Network, flow: usize) -> usize {
        let Flow { source, offset, .. } = network.flows[flow];
        match self {
            Self::PerFlow if offset.is_none() => network.nodes.len() + flow,
            Self::PerFlow | Self::PerEndSystem => source,
            #[cfg(test)]
            Self::One => 0,
        }
    }
}

/// The real time at which the fastest clock that `drift` allows shows `time`. Fast clocks bring the most traffic,
/// and the drift of one against another needs no playing, since phases are drawn afresh.
#[inline]
pub(super) fn real_time(time: Ticks, drift: Drift) -> Ticks {
    match drift {
        Drift(0) => time,
        Drift(parts) => (time * Ticks::from(Drift::WHOLE - parts)).div_euclid(Drift::WHOLE.into()),
    }
}

/// A time after which a clock with the cycle `cycle` and a flow with this period both repeat.
pub(super) fn common_cycle(cycle: Ticks, period: i64) -> Ticks {
    (cycle / cycle.gcd(&period.into())).saturating_mul(period.into()).min(LONGEST_CYCLE)
}

impl From<Phasing> for Clocks {
    fn from(phasing: Phasing) -> Self {
        match phasing {
            Phasing::Flow => Self::PerFlow,
            Phasing::Any | Phasing::EndSystem => Self::PerEndSystem,
        }
    }
}

#[derive(Debug)]
enum Gaps {
    Drawn {
        gap: Sampler,
        first: Sampler,
    },
    /// The bucket holds bits times [`PS_PER_SECOND`], so that it fills by `rate` in each tick.
    Bucket {
        depth: i128,
        rate: i128,
    },
    Poisson {
        mean: f64,
    },
    Messages(Sender),
}

#[derive(Debug)]
struct Source {
    gaps: Gaps,
    payload: Sampler,
    jitter: Sampler,
    clock: usize,
    offset: Ticks,
    drift: Drift,
}

/// The laws of all the flows of a network.
#[derive(Debug)]
pub(super) struct Sources<'a> {
    network: &'a Network,
    sources: Vec<Source>,
    /// For each clock, a common multiple of the periods of its flows.
    cycles: Vec<Ticks>,
    clocks: Clocks,
}

/// A cycle this long stands for any longer one: the phase of a period that fits in 63 bits is then uniform
/// to within 2⁻³⁷.
const LONGEST_CYCLE: Ticks = 1 << 100;

impl<'a> Sources<'a> {
    pub fn new(network: &'a Network, clocks: Clocks) -> Self {
        let source = |((index, flow), sender): ((usize, &Flow), _)| Source {
            gaps: match (&flow.traffic, sender) {
                (_, Some(sender)) => Gaps::Messages(sender),
                (Traffic::Regulated { interarrival, .. }, _) => {
                    Gaps::Drawn { gap: Sampler::new(interarrival), first: Sampler::by_length(interarrival) }
                }
                (Traffic::TokenBucket { burst, rate }, _) => {
                    Gaps::Bucket { depth: tokens(*burst), rate: rate.0.max(1).into() }
                }
                (Traffic::Poisson { rate }, _) => Gaps::Poisson { mean: PS_PER_SECOND as f64 / rate },
            },
            payload: Sampler::new(&flow.payload),
            jitter: Sampler::new(&flow.jitter),
            clock: clocks.of(network, index),
            offset: flow.offset.map_or(0, |offset| offset.0.into()),
            drift: if matches!(flow.traffic, Traffic::Poisson { .. }) {
                Drift(0)
            } else {
                network.clock_drift
            },
        };
        let sources: Vec<_> =
            network.flows.iter().enumerate().zip(Sender::all(network)).map(source).collect();
        let mut cycles: Vec<Ticks> =
            vec![1; sources.iter().map(|source| source.clock + 1).max().unwrap_or(0)];
        for source in &sources {
            let cycle = &mut cycles[source.clock];
            match &source.gaps {
                &Gaps::Drawn { gap: Sampler::Constant(period), .. } => *cycle = common_cycle(*cycle, period),
                Gaps::Messages(sender) => *cycle = sender.periods().fold(*cycle, common_cycle),
                _ => {}
            }
        }
        Self { network, sources, cycles, clocks }
    }

    /// Starts every flow at time 0 as if it had always been running.
    pub fn start<'s>(&'s self, random: &mut Random) -> Releases<'s> {
        let phases: Vec<(Ticks, f64, f64)> = self
            .cycles
            .iter()
            .map(|&cycle| (random.random_range(0..cycle), random.random(), random.random()))
            .collect();
        let mut next = Vec::with_capacity(self.sources.len());
        let mut due = Vec::with_capacity(self.sources.len());
        for (flow, source) in self.sources.iter().enumerate() {
            let (position, rank, share) = phases[source.clock];
            let mut regulator = None;
            let (time, level) = match &source.gaps {
                Gaps::Drawn { gap: Sampler::Constant(period), .. } => {
                    ((position + source.offset) % Ticks::from(*period), 0)
                }
                Gaps::Drawn { first, .. } => ((share * first.at(rank) as f64) as Ticks, 0),
                Gaps::Bucket { depth, rate } => {
                    ((share * (depth / rate) as f64).min(LONGEST_STEP) as Ticks, *depth)
                }
                Gaps::Poisson { mean } => (exponential(*mean, random), 0),
                Gaps::Messages(sender) => {
                    let started = sender.start(position, self.clocks != Clocks::PerFlow, random);
                    (regulator.insert(Box::new(started)).last, 0)
                }
            };
            next.push(Coming {
                payload: Size(source.payload.draw(random)),
                clock_time: time,
                level,
                regulator,
            });
            due.push(Reverse((moment(real_time(time, source.drift), random), flow)));
        }
        Releases {
            sources: self,
            next,
            due: due.into(),
            sent: None,
            #[cfg(test)]
            origins: phases.iter().map(|phase| phase.0).collect(),
        }
    }
}

fn tokens(size: Size) -> i128 {
    i128::from(size.0) * i128::from(PS_PER_SECOND)
}

/// Frames that fall due together go in a random order.
#[inline]
fn moment(time: Ticks, random: &mut Random) -> Moment {
    Moment::new(time, random.random::<u32>() >> 1)
}

/// One frame at its source.
#[derive(Debug, Clone, Copy)]
pub(super) struct Release {
    pub flow: usize,
    pub due: Moment,
    pub released: Ticks,
    pub payload: Size,
}

/// The next frame of a flow.
struct Coming<'a> {
    payload: Size,
    /// When it falls due, on the flow's own clock.
    clock_time: Ticks,
    /// What the flow's token bucket then holds.
    level: i128,
    regulator: Option<Box<Regulator<'a>>>,
}

/// The frames of one run, in the order in which they fall due.
pub(super) struct Releases<'a> {
    sources: &'a Sources<'a>,
    /// For each flow.
    next: Vec<Coming<'a>>,
    due: BinaryHeap<Reverse<(Moment, usize)>>,
    /// The message that the last frame of a flow with messages ended, until it is taken.
    pub sent: Option<Sent>,
    /// For each clock, the time from which its offsets count.
    #[cfg(test)]
    pub origins: Vec<Ticks>,
}

impl Releases<'_> {
    /// The next frame, unless the network has no flow.
    #[inline]
    pub fn next(&mut self, random: &mut Random) -> Option<Release> {
        let mut first = self.due.peek_mut()?;
        let Reverse((due, flow)) = *first;
        let source = &self.sources.sources[flow];
        let Coming { payload: coming, clock_time, level, regulator } = &mut self.next[flow];
        let mut payload = std::mem::replace(coming, Size(source.payload.draw(random)));
        let gap = match &source.gaps {
            Gaps::Drawn { gap, .. } => gap.draw(random).into(),
            Gaps::Poisson { mean } => exponential(*mean, random),
            Gaps::Messages(_) => {
                let regulator = regulator.as_mut().expect("a sender starts a regulator");
                (payload, self.sent) = regulator.coming;
                regulator.advance(random);
                regulator.last - *clock_time
            }
            Gaps::Bucket { depth, rate } => {
                let network = self.sources.network;
                *level -= tokens(network.wire_size(payload));
                let needed = tokens(network.wire_size(*coming));
                // A source that runs dry either goes on at its rate or saves up for a whole burst.
                let goal = if *level < needed && random.random() { *depth } else { needed };
                let gap = Integer::div_ceil(&(goal - *level).max(0), rate).min(LONGEST_STEP as Ticks);
                *level = (*level + gap * rate).min(*depth);
                gap
            }
        };
        *clock_time += gap;
        let following = moment(real_time(*clock_time, source.drift), random);
        *first = Reverse((if gap == 0 { due } else { following }, flow));
        let late = match source.jitter.draw(random) {
            0 => 0,
            most => anything_up_to(most, random),
        };
        Some(Release { flow, due, released: due.time() + Ticks::from(late), payload })
    }
}
