//! Arrival curves as the checker has them, to the last digit: see checker/check/Curves.v.
//!
//! The curves of [`crate::analysis`] are a little tighter, and the checker cannot follow them.

use itertools::Itertools;
use num_integer::Integer;

use crate::network::{Drift, Network, Port};
use crate::units::PS_PER_SECOND;

/// Lines count in millionths.
pub(super) const MILLION: i128 = 1_000_000;
/// Past this many slots in a common period, in all or for each flow, the checker does not use offsets.
const MOST_SLOTS: i128 = 1 << 16;
const MOST_SLOTS_A_FLOW: i128 = 256;

/// A port's times in picoseconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timing {
    pub least_latency: i128,
    pub most_latency: i128,
    pub least_byte_time: i128,
    pub most_byte_time: i128,
    pub propagation: i128,
}

impl Timing {
    pub fn new(network: &Network, port: &Port) -> Self {
        let (node, link) = (&network.nodes[port.node], &network.links[port.link]);
        let byte = 8 * i128::from(PS_PER_SECOND);
        Self {
            least_latency: node.least_latency().0.into(),
            most_latency: node.latency.max().0.into(),
            least_byte_time: byte / i128::from(link.rate.max().0),
            most_byte_time: Integer::div_ceil(&byte, &link.rate.min().0.into()),
            propagation: link.propagation.0.into(),
        }
    }
}

/// One flow at one port. Sizes are bytes on the wire.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arrival {
    /// The port before, and the least time that it takes for a byte.
    pub input: Option<(usize, i128)>,
    pub class: u8,
    pub smallest: i128,
    pub largest: i128,
    pub bag: i128,
    /// The BAG on the fastest clock.
    pub least_gap: i128,
    /// The source and the offset.
    pub slot: Option<(usize, i128)>,
    /// From a frame's falling due to its joining the queue.
    pub earliest: i128,
    pub latest: i128,
}

pub(super) fn largest<'a>(arrivals: impl IntoIterator<Item = &'a Arrival>) -> i128 {
    arrivals.into_iter().map(|arrival| arrival.largest).max().unwrap_or(0)
}

/// The slots of the flows of one clock and class.
struct Timetable {
    period: i128,
    /// The range of all their times from falling due to joining.
    width: i128,
    /// The slots of two periods in order, each with the weight of all those before it.
    slots: Vec<(i128, i128)>,
}

impl Timetable {
    fn new(members: &[Arrival], weight: impl Fn(&Arrival) -> i128) -> Option<Self> {
        let first = members.first().filter(|first| first.slot.is_some() && members.len() > 1)?;
        let period = members.iter().try_fold(first.bag, |period, member| {
            Some(period.lcm(&member.bag)).filter(|&period| period <= MOST_SLOTS * first.bag)
        })?;
        let count: i128 = members.iter().map(|member| period / member.bag).sum();
        if count > MOST_SLOTS.min(MOST_SLOTS_A_FLOW * members.len() as i128) {
            return None;
        }
        let times = members.iter().flat_map(|member| {
            let (offset, weight) = (member.slot.map_or(0, |slot| slot.1), weight(member));
            (0..2 * period / member.bag).map(move |slot| (offset + slot * member.bag, weight))
        });
        let slots = times.sorted_unstable().scan(0, |before, (time, weight)| {
            *before += weight;
            Some((time, *before - weight))
        });
        let earliest = members.iter().map(|member| member.earliest).min()?;
        let latest = members.iter().map(|member| member.latest).max()?;
        Some(Self { period, width: (latest - earliest).max(0), slots: slots.collect() })
    }

    fn at(&self, window: i128, drift: Drift) -> i128 {
        let whole = i128::from(Drift::WHOLE);
        let on_clock = ((window + self.width + 1) * whole - 1) / (whole - i128::from(drift.0));
        let (periods, rest) = on_clock.div_rem(&self.period);
        let (first_period, second_period) = self.slots.split_at(self.slots.len() / 2);
        let (mut end, mut fullest) = (0, 0);
        for &(time, before) in first_period {
            while self.slots[end].0 <= time + rest {
                end += 1;
            }
            fullest = fullest.max(self.slots[end].1 - before);
        }
        periods * second_period[0].1 + fullest
    }
}

/// The flows of one timetable, or those that have none.
struct Family {
    /// For each flow its spread, its least gap and the weight of a frame.
    stairs: Vec<[i128; 3]>,
    timetable: Option<Timetable>,
}

impl Family {
    fn at(&self, window: i128, drift: Drift) -> i128 {
        let plain =
            self.stairs.iter().map(|[spread, gap, weight]| weight * ((window + spread) / gap + 1)).sum();
        self.timetable.as_ref().map_or(plain, |timetable| timetable.at(window, drift).min(plain))
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Line {
    pub slope: i128,
    intercept: i128,
}

impl Line {
    pub fn at(self, window: i128) -> i128 {
        self.slope * window + self.intercept
    }
}

/// For each input link, what its flows send and what it can carry.
pub(super) struct Curve {
    inputs: Vec<(Vec<Family>, Option<Line>)>,
    drift: Drift,
}

impl Curve {
    /// The time on the wire that `arrivals` bring to `port`.
    pub fn of_work(arrivals: &[Arrival], port: Timing, drift: Drift) -> Self {
        let capacity = |members: &[Arrival]| {
            let (_, byte_time) = members[0].input.filter(|input| input.1 > 0)?;
            let slope = Integer::div_ceil(&(MILLION * port.most_byte_time), &byte_time);
            let first_frame = MILLION * port.most_byte_time * largest(members);
            Some(Line { slope, intercept: slope * (port.most_latency - port.least_latency) + first_frame })
        };
        Self::new(arrivals, drift, |arrival| port.most_byte_time * arrival.largest, capacity)
    }

    /// The number of frames.
    pub fn of_frames(arrivals: &[Arrival], drift: Drift) -> Self {
        Self::new(arrivals, drift, |_| 1, |_| None)
    }

    fn new(
        arrivals: &[Arrival],
        drift: Drift,
        weight: impl Fn(&Arrival) -> i128,
        capacity: impl Fn(&[Arrival]) -> Option<Line>,
    ) -> Self {
        let clock = |arrival: &Arrival| arrival.slot.map(|(source, _)| (source, arrival.class));
        let stair = |flow: &Arrival| [(flow.latest - flow.earliest).max(0), flow.least_gap, weight(flow)];
        let family = |members: &[Arrival]| Family {
            stairs: members.iter().map(stair).collect(),
            timetable: Timetable::new(members, &weight),
        };
        let sorted = arrivals.iter().copied().sorted_by_key(|flow| (flow.input, clock(flow))).collect_vec();
        let inputs = sorted.chunk_by(|a, b| a.input == b.input).map(|members| {
            (members.chunk_by(|a, b| clock(a) == clock(b)).map(family).collect(), capacity(members))
        });
        Self { inputs: inputs.collect(), drift }
    }

    /// A line that lies above the curve up to `longest`, and meets it there.
    pub fn line(&self, longest: i128) -> Line {
        self.inputs.iter().fold(Line::default(), |sum, (families, capacity)| {
            let sent = MILLION * families.iter().map(|family| family.at(longest, self.drift)).sum::<i128>();
            let line = capacity.filter(|line| line.at(longest) <= sent);
            let line = line.unwrap_or(Line { slope: 0, intercept: sent });
            Line { slope: sum.slope + line.slope, intercept: sum.intercept + line.intercept }
        })
    }

    /// In millionths.
    pub fn at(&self, window: i128) -> i128 {
        self.line(window).at(window)
    }
}
