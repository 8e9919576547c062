//! The traffic that is estimated: when each flow's frames fall due, how large they are, and which flows share a clock.
//!
//! Times are in microseconds and sizes in bits on the wire.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;
use num_integer::Integer;

use crate::analysis::graph::PortGraph;
use crate::distribution::{Distribution, Lattice, Law};
use crate::network::{Flow, Network, Phasing, Stage, Traffic};
use crate::units::{Size, Time};

/// Frames are told apart by size in this many bands, where it matters which one is ahead.
pub(super) const BANDS: usize = 8;
/// The most frames in a clock's cycle. Flows whose periods would need more drift past the others, as on another clock.
pub(super) const MAX_CYCLE_FRAMES: i128 = 4096;
/// The share of the frames that are on time, and also of those that are late by their whole jitter.
pub(super) const AT_EACH_END: f64 = 0.25;

/// The traffic of a whole network.
pub(super) struct NetworkTraffic {
    pub flows: Vec<FlowTraffic>,
    pub clocks: Vec<Clock>,
}

pub(super) struct FlowTraffic {
    pub pattern: Pattern,
    /// Frames a microsecond.
    pub rate: f64,
    /// The pairs (size, probability), rising.
    pub sizes: Vec<(f64, f64)>,
    /// The bands that hold any of them.
    pub bands: Vec<Band>,
    pub mean_size: f64,
    /// The mean of the most by which a frame is late.
    pub jitter: f64,
}

/// How the frames of a flow fall due.
#[derive(Clone)]
pub(super) enum Pattern {
    /// Periodically, on this clock.
    Clocked(usize),
    /// After independent gaps of `least` and a draw of `beyond`.
    Gaps { least: f64, beyond: Lattice },
    /// As a Poisson process.
    Poisson,
}

/// The frames of one flow whose sizes lie in one band.
pub(super) struct Band {
    pub index: usize,
    /// Their places in [`FlowTraffic::sizes`].
    pub sizes: Range<usize>,
    pub share: f64,
    pub mean_size: f64,
}

/// Periodic flows with one random phase.
pub(super) struct Clock {
    /// All of it repeats after this.
    pub cycle: f64,
    /// The shortest period.
    pub period: f64,
    /// The pairs (due time, flow) of one cycle, in order.
    pub frames: Vec<(f64, usize)>,
    /// The frames that leave the end system back to back, with the mean time that they take.
    pub bursts: Vec<(Range<usize>, f64)>,
    /// The longest of those times for more than one frame, or 0.
    pub longest_burst: f64,
    /// The time that a bit takes at the end system's port.
    pub time_per_bit: f64,
}

/// A flow's frames fall due at `offset` + k·`period`, in picoseconds.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub flow: usize,
    pub period: i64,
    pub offset: i64,
}

impl NetworkTraffic {
    pub fn new(graph: &PortGraph, phasing: Phasing) -> Self {
        let network = graph.network;
        let speed = network.clock_drift.shortest(Time(1 << 40)).0 as f64 / (1u64 << 40) as f64;
        let messages = network.messages.iter().into_group_map_by(|message| message.flow);
        let of_messages = |flow: usize| super::messages::sent(network, flow, messages.get(&flow)?);
        let (payloads, slots): (Vec<_>, Vec<_>) = (0..network.flows.len())
            .map(|flow| of_messages(flow).unwrap_or_else(|| sent(network, flow)))
            .unzip();
        let wire = |size: Size| network.wire_size(size).0 as f64;
        let least = payloads.iter().map(|law| wire(law.min())).fold(f64::INFINITY, f64::min);
        let most = payloads.iter().map(|law| wire(law.max())).fold(0.0, f64::max);
        let band_of = |size: f64| (((size - least) / (most - least) * BANDS as f64) as usize).min(BANDS - 1);

        let traffic = |(flow, payloads, slots): (&Flow, &Distribution<Size>, &Vec<Slot>)| {
            let sizes = payloads.points().iter().map(|&(size, p)| (wire(size), p)).collect_vec();
            let (pattern, rate) = match &flow.traffic {
                _ if !slots.is_empty() => {
                    (Pattern::Clocked(0), slots.iter().map(|slot| 1e6 / speed / slot.period as f64).sum())
                }
                Traffic::Regulated { interarrival, .. } if !is_scrambled(flow) => {
                    (gaps(interarrival, speed), 1e6 / speed / interarrival.mean())
                }
                _ => (Pattern::Poisson, crate::analysis::queues::frames_a_second(network, flow) / 1e6),
            };
            let mean_size = sizes.iter().map(|(size, p)| size * p).sum();
            let (bands, jitter) = (bands(&sizes, band_of), flow.jitter.mean() / 1e6);
            FlowTraffic { pattern, rate, sizes, bands, mean_size, jitter }
        };
        let mut flows = itertools::izip!(&network.flows, &payloads, &slots).map(traffic).collect_vec();

        // Flows that leave by different ports never queue behind each other at the source.
        let mut groups: BTreeMap<(Stage, Option<usize>), Vec<&[Slot]>> = BTreeMap::new();
        for (index, (flow, slots)) in
            network.flows.iter().zip(&slots).enumerate().filter(|it| !it.1.1.is_empty())
        {
            let is_apart = phasing == Phasing::Flow && flow.offset.is_none();
            groups.entry((flow.hops[0].stage, is_apart.then_some(index))).or_default().push(slots);
        }
        let mut clocks = Vec::new();
        for ((stage, _), group) in groups {
            let time_per_bit =
                if let Stage::Port(port) = stage { super::port::mean_time_per_bit(graph, port) } else { 0.0 };
            for slots in with_common_cycles(group) {
                slots.iter().for_each(|slot| flows[slot.flow].pattern = Pattern::Clocked(clocks.len()));
                clocks.push(Clock::new(&slots, speed, time_per_bit, &flows));
            }
        }
        Self { flows, clocks }
    }
}

impl FlowTraffic {
    /// The time that a frame takes to send.
    pub fn work(&self, time_per_bit: f64, step: f64) -> Lattice {
        Lattice::of(self.sizes.iter().map(|&(size, p)| (size * time_per_bit, p)), step)
    }

    /// The same, as a part for each band.
    pub fn work_by_band(&self, time_per_bit: f64, step: f64) -> [Lattice; BANDS] {
        let mut parts: [Lattice; BANDS] = Default::default();
        for band in &self.bands {
            let sizes = self.sizes[band.sizes.clone()].iter();
            parts[band.index] = Lattice::of(sizes.map(|&(size, p)| (size * time_per_bit, p)), step);
        }
        parts
    }

    /// The least size that shows in an estimate.
    pub fn smallest(&self) -> f64 {
        self.sizes.iter().find(|point| point.1 > Lattice::LEAST_MASS).map_or(0.0, |point| point.0)
    }

    /// The variance of the time by which a frame is late.
    pub fn lateness_variance(&self) -> f64 {
        (2.0 * AT_EACH_END / 4.0 + (1.0 - 2.0 * AT_EACH_END) / 12.0) * self.jitter.powi(2)
    }
}

impl Clock {
    /// `speed` is the real time of one unit on the clock.
    fn new(slots: &[Slot], speed: f64, time_per_bit: f64, flows: &[FlowTraffic]) -> Self {
        let cycle = cycle_of(slots).expect("the slots were grouped by their cycles");
        let micros = |time: i128| time as f64 * speed / 1e6;
        let due = |&Slot { flow, period, offset }: &Slot| {
            let times = (0..cycle / i128::from(period))
                .map(move |k| k * i128::from(period) + i128::from(offset % period));
            times.map(move |time| (time, flow))
        };
        let frames =
            slots.iter().flat_map(due).sorted().map(|(time, flow)| (micros(time), flow)).collect_vec();
        let mut bursts: Vec<(Range<usize>, f64)> = Vec::new();
        for (place, &(time, flow)) in frames.iter().enumerate() {
            let work = flows[flow].mean_size * time_per_bit;
            match bursts.last_mut().filter(|(burst, length)| time < frames[burst.start].0 + length) {
                Some((burst, length)) => (burst.end, *length) = (place + 1, *length + work),
                None => bursts.push((place..place + 1, work)),
            }
        }
        let period = slots.iter().map(|slot| slot.period).min().unwrap_or_default();
        let longest_burst =
            bursts.iter().filter(|burst| burst.0.len() > 1).map(|burst| burst.1).fold(0.0, f64::max);
        Self {
            cycle: micros(cycle),
            period: micros(period.into()),
            frames,
            bursts,
            longest_burst,
            time_per_bit,
        }
    }
}

/// The payloads of a flow without messages, and its slots if it is periodic.
fn sent(network: &Network, index: usize) -> (Distribution<Size>, Vec<Slot>) {
    let flow = &network.flows[index];
    let offset = flow.offset.unwrap_or_default().0;
    let slots = match &flow.traffic {
        Traffic::Regulated { interarrival, .. } if interarrival.is_constant() && !is_scrambled(flow) => {
            vec![Slot { flow: index, period: interarrival.min().0, offset }]
        }
        _ => Vec::new(),
    };
    (flow.payload.distribution().clone(), slots)
}

/// Whether a flow's jitter is so much longer than its gaps that its frames come as a Poisson process does.
fn is_scrambled(flow: &Flow) -> bool {
    matches!(&flow.traffic, Traffic::Regulated { interarrival, .. } if flow.jitter.mean() > 2.0 * interarrival.mean())
}

fn gaps(law: &Law<Time>, speed: f64) -> Pattern {
    /// The cells over the mean gap. Only windows near the least gap can tell.
    const CELLS: f64 = 64.0;
    let least = law.min().micros() * speed;
    let points = law.distribution().points().iter().map(|(gap, p)| (gap.micros() * speed - least, *p));
    Pattern::Gaps { least, beyond: Lattice::of(points, Lattice::step_below(law.mean() / 1e6 / CELLS)) }
}

fn bands(sizes: &[(f64, f64)], band_of: impl Fn(f64) -> usize) -> Vec<Band> {
    let mut start = 0;
    let band = |points: &[(f64, f64)]| {
        start += points.len();
        let share: f64 = points.iter().map(|point| point.1).sum();
        let mean_size = points.iter().map(|(size, p)| size * p).sum::<f64>() / share;
        Band { index: band_of(points[0].0), sizes: start - points.len()..start, share, mean_size }
    };
    sizes
        .chunk_by(|a, b| band_of(a.0) == band_of(b.0))
        .map(band)
        .filter(|band| band.share > Lattice::LEAST_MASS)
        .collect()
}

/// The time after which all `slots` repeat, if that holds few enough frames.
pub(super) fn cycle_of<'a>(slots: impl IntoIterator<Item = &'a Slot>) -> Option<i128> {
    let with = |(cycle, frames): (i128, i128), slot: &Slot| {
        let period = i128::from(slot.period);
        let longer = (cycle / cycle.gcd(&period)).checked_mul(period)?;
        let frames = frames.checked_mul(longer / cycle)?.checked_add(longer / period)?;
        (frames <= MAX_CYCLE_FRAMES).then_some((longer, frames))
    };
    slots.into_iter().try_fold((1, 0), with).map(|(cycle, _)| cycle)
}

/// Parts flows, each given by its slots, into groups that have a cycle.
fn with_common_cycles(mut flows: Vec<&[Slot]>) -> Vec<Vec<Slot>> {
    flows.sort_by_key(|slots| slots[0].period);
    let mut groups: Vec<Vec<Slot>> = Vec::new();
    for slots in flows {
        match groups.iter_mut().find(|group| cycle_of(group.iter().chain(slots)).is_some()) {
            Some(group) => group.extend(slots),
            None => groups.push(slots.to_vec()),
        }
    }
    groups
}
