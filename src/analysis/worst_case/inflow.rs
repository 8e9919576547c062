//! The arrival curve of the frames that come to a port, one input link at a time.
//!
//! Time is in picoseconds, and work in picoseconds of the port's service. Windows are closed.

use itertools::Itertools;

use super::horizon::Horizon;
use super::schedule::{MAX_MEMBERS, Member, Schedule};
use crate::analysis::fabric::{Fabric, Feed, Visit};
use crate::curve::{Curve, Number, Piece};
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

/// One flow as it reaches a port.
#[derive(Debug, Clone, Copy)]
pub(super) enum Arrival {
    Stairs {
        size: Size,
        bag: Time,
        jitter: Time,
    },
    Bucket {
        burst: Size,
        rate: Rate,
        jitter: Time,
    },
    /// Nothing but its input link holds it back.
    Loose,
}

impl Arrival {
    pub fn new(feed: Feed, size: Size, jitter: Option<Time>) -> Self {
        match (feed, jitter) {
            (Feed::Regulated { bag }, Some(jitter)) => Self::Stairs { size, bag, jitter },
            (Feed::Bucket { burst, rate }, Some(jitter)) => Self::Bucket { burst, rate, jitter },
            _ => Self::Loose,
        }
    }
}

/// The flows of one class that come over one link, or that start at the port's node.
#[derive(Debug, Clone)]
pub(super) struct Inflow {
    pub class: usize,
    /// The port that sends them.
    pub input: Option<usize>,
    /// The fastest rate of the link.
    pub line: Option<Rate>,
    /// By how much frames can gain on each other between the link and the queue.
    pub slack: Time,
    pub largest: Size,
    /// Each flow by itself. Those that are in no schedule come first.
    pub arrivals: Vec<Arrival>,
    /// The least size of each.
    pub smallest: Vec<Size>,
    pub unscheduled: usize,
    /// The other flows again, by end system.
    pub schedules: Vec<Schedule>,
}

/// The `arrivals` of a port's visits, by class and then by input link.
pub(super) fn inflows(fabric: &Fabric, port: usize, arrivals: &[Arrival]) -> Vec<Inflow> {
    let network = fabric.network;
    let member = |visit: &Visit, arrival: Arrival| match (visit.slot, arrival) {
        (Some(slot), Arrival::Stairs { size, bag, jitter }) => Some(Member { slot, size, bag, jitter }),
        _ => None,
    };
    let keyed = fabric.at(port).iter().zip(arrivals).map(|(visit, &arrival)| {
        let source = member(visit, arrival).map(|_| network.flows[visit.flow].source);
        ((visit.class, fabric.input(visit)), source, visit, arrival)
    });
    let sorted = keyed.sorted_by_key(|entry| (entry.0, entry.1)).collect_vec();
    let inflow = |group: &[((usize, Option<usize>), Option<usize>, &Visit, Arrival)]| {
        let (class, input) = group[0].0;
        let by_source = || group.chunk_by(|a, b| a.1.is_some() && a.1 == b.1);
        let (alone, together) =
            (by_source().filter(|flows| flows.len() == 1), by_source().filter(|flows| flows.len() > 1));
        let ordered = alone.clone().chain(together.clone()).flatten();
        let schedule = |flows: &[(_, _, &Visit, Arrival)]| Schedule {
            members: flows.iter().filter_map(|entry| member(entry.2, entry.3)).collect(),
            drift: network.clock_drift,
        };
        Inflow {
            class,
            input,
            line: input.map(|input| fabric.fastest(input)),
            slack: fabric.line_slack(port),
            largest: group.iter().map(|entry| entry.2.largest).max().unwrap_or_default(),
            arrivals: ordered.clone().map(|entry| entry.3).collect(),
            smallest: ordered.map(|entry| entry.2.smallest).collect(),
            unscheduled: alone.count(),
            schedules: together.flat_map(|flows| flows.chunks(MAX_MEMBERS)).map(schedule).collect(),
        }
    };
    sorted.chunk_by(|a, b| a.0 == b.0).map(inflow).collect()
}

/// Turns bits into picoseconds of service.
pub(super) struct Scale {
    rate: Rate,
    per_bit: Number,
}

impl Scale {
    pub fn new(rate: Rate) -> Self {
        Self { rate, per_bit: Number::ratio(PS_PER_SECOND, rate.0) }
    }

    pub fn work(&self, size: Size) -> Number {
        Number::from(size.0) * &self.per_bit
    }

    pub fn slope(&self, rate: Rate) -> Number {
        Number::ratio(rate.0, self.rate.0)
    }

    pub fn bits(&self, work: &Number) -> Number {
        work / &self.per_bit
    }
}

/// Slopes that need not be exact are rounded up to multiples of this fraction's inverse.
pub(super) const SLOPE_STEPS: i64 = 1 << 40;

impl Inflow {
    pub fn is_loose(&self) -> bool {
        self.arrivals.iter().any(|arrival| matches!(arrival, Arrival::Loose))
    }

    /// The most that the link can deliver: its rate, and one frame that was already under way.
    pub fn line(&self, scale: &Scale) -> Curve {
        match self.line {
            Some(rate) => {
                let slope = scale.slope(rate);
                affine(scale.work(self.largest) + &slope * Number::from(self.slack.0), slope)
            }
            None => Curve::constant(Number::INFINITY),
        }
    }

    /// The most that the flows can bring, whatever their link.
    pub fn unshaped(&self, scale: &Scale, horizon: Horizon) -> Curve {
        if self.is_loose() {
            return Curve::constant(Number::INFINITY);
        }
        let (mut height, mut slope) = (Number::ZERO, Number::ZERO);
        let mut jumps = Vec::new();
        for steps in self.schedules.iter().map(|schedule| schedule.steps(horizon.end)) {
            let Ok(at_once) = i64::try_from(steps[0].1) else { return Curve::constant(Number::INFINITY) };
            height = height + scale.work(Size(at_once));
            jumps.extend(steps.windows(2).map(|pair| (pair[1].0, Size((pair[1].1 - pair[0].1) as i64))));
        }
        for arrival in &self.arrivals[..self.unscheduled] {
            match *arrival {
                Arrival::Stairs { size, bag, jitter } => {
                    height = height + scale.work(size) * Number::from(jitter.0 / bag.0 + 1);
                    let times = (bag.0 - jitter.0 % bag.0..=horizon.end.0).step_by(bag.0 as usize);
                    jumps.extend(times.map(|time| (time, size)));
                }
                Arrival::Bucket { burst, rate, jitter } => {
                    height = height + scale.work(burst) + scale.slope(rate) * Number::from(jitter.0);
                    slope = slope + scale.slope(rate);
                }
                Arrival::Loose => {}
            }
        }
        jumps.sort_unstable();
        let mut pieces = vec![Piece::new(0, &height, &height, &slope)];
        for together in jumps.chunk_by(|a, b| a.0 == b.0) {
            let time = Number::from(together[0].0);
            height = height + scale.work(Size(together.iter().map(|jump| jump.1.0).sum()));
            let value = &height + &slope * &time;
            pieces.push(Piece::new(time, &value, &value, &slope));
        }
        if let Some(tail) = horizon.tail {
            let start = Number::from(horizon.end.0 + 1);
            let (value, slope) = self.affine_from(&start, scale, tail.exact);
            pieces.push(Piece::new(start, &value, &value, slope));
        }
        Curve::new(pieces).expect("the jumps are in order")
    }

    /// The value at `start` and the slope of a line that is nowhere below the unshaped curve.
    pub fn affine_from(&self, start: &Number, scale: &Scale, exact: bool) -> (Number, Number) {
        let (mut value, mut total) = (Number::ZERO, Number::ZERO);
        for arrival in &self.arrivals {
            let (burst, slope, jitter) = match *arrival {
                Arrival::Stairs { size, bag, jitter } => {
                    (size, scale.work(size) / Number::from(bag.0), jitter)
                }
                Arrival::Bucket { burst, rate, jitter } => (burst, scale.slope(rate), jitter),
                Arrival::Loose => return (Number::INFINITY, Number::ZERO),
            };
            let own = scale.work(burst) + &slope * (start + Number::from(jitter.0));
            // Exact sums over unrelated periods would grow to thousands of digits.
            let steps = Number::from(SLOPE_STEPS);
            value = value + if exact { own } else { own.ceil() };
            total = total + if exact { slope } else { (slope * &steps).ceil() / steps };
        }
        (value, total)
    }
}

/// The sum of curves, taken in pairs so that no piece is copied more than log n times.
pub(super) fn sum(curves: impl Iterator<Item = Curve>) -> Curve {
    curves.tree_reduce(|a, b| &a + &b).unwrap_or_else(|| Curve::constant(0))
}

pub(super) fn affine(value: Number, slope: Number) -> Curve {
    Curve::new([Piece::new(0, &value, &value, slope)]).expect("one finite piece")
}
