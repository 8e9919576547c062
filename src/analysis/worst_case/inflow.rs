//! The arrival curve of the frames that come to a port, one input link at a time.
//!
//! Time is in picoseconds, and work in picoseconds of the port's service. Windows are closed.

use std::borrow::Cow;
use std::ops::{Add, Sub};

use itertools::Itertools;

use super::Contracts;
use super::horizon::Horizon;
use super::schedule::{MAX_MEMBERS, MAX_STEPS, Member, Schedule, Steps};
use crate::analysis::graph::{Feed, PortCrossing, PortGraph};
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
    pub fn of(crossing: &PortCrossing, contracts: Contracts, spread: Option<Time>) -> Self {
        match (contracts(crossing), spread.map(|spread| Time(spread.0 + crossing.source_jitter.0))) {
            (Feed::Regulated { bag }, Some(jitter)) => Self::Stairs { size: crossing.largest, bag, jitter },
            (Feed::Bucket { burst, rate }, Some(jitter)) => Self::Bucket { burst, rate, jitter },
            _ => Self::Loose,
        }
    }

    /// The most bits in a window.
    pub fn bits(self, window: Time) -> Option<i128> {
        match self {
            Self::Stairs { size, bag, jitter } => {
                Some(i128::from(frames(window.0 + jitter.0, bag)) * i128::from(size.0))
            }
            Self::Bucket { burst, rate, jitter } => {
                Some(i128::from(burst.0) + bits_in(rate, Time(window.0 + jitter.0)))
            }
            Self::Loose => None,
        }
    }

    /// A token bucket that is nowhere below the flow's curve.
    pub fn bucket(self) -> Option<Bucket> {
        let (burst, jitter, bits, time) = match self {
            Self::Stairs { size, bag, jitter } => (size, jitter, size.0, bag.0),
            Self::Bucket { burst, rate, jitter } => (burst, jitter, rate.0, PS_PER_SECOND),
            Self::Loose => return None,
        };
        let in_time = |span: i64| (bits as u128 * span as u128).div_ceil(time as u128) as i128;
        Some(Bucket { burst: i128::from(burst.0) + in_time(jitter.0), rate: in_time(PS_PER_SECOND) })
    }
}

/// The most frames that fall due in a closed window.
pub(super) fn frames(window: i64, bag: Time) -> i64 {
    // Most windows are short, and a division is slow.
    if window < bag.0 { i64::from(window >= 0) } else { window / bag.0 + 1 }
}

/// The whole bits that are sent in `time`.
pub(super) fn bits_in(rate: Rate, time: Time) -> i128 {
    i128::from(rate.0) * i128::from(time.0) / i128::from(PS_PER_SECOND)
}

/// Bits, and bits a second.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bucket {
    pub burst: i128,
    pub rate: i128,
}

impl Add for Bucket {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { burst: self.burst + other.burst, rate: self.rate + other.rate }
    }
}

impl Sub for Bucket {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { burst: self.burst - other.burst, rate: self.rate - other.rate }
    }
}

/// The flows of one class that come over one link, or that start at the port's node.
#[derive(Debug, Clone, Default)]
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
    /// The place of each in the graph.
    pub crossings: Vec<usize>,
    pub unscheduled: usize,
    /// The other flows again, by end system.
    pub schedules: Vec<Schedule>,
}

/// Sorts crossings of one port, with their arrivals, by class and then by input link.
pub(super) fn inflows(
    graph: &PortGraph,
    port: usize,
    arrivals: impl IntoIterator<Item = (usize, Arrival)>,
) -> Vec<Inflow> {
    grouped(graph, port, arrivals, |crossing| crossing.class)
}

/// The same, with each crossing's class as `class_of` gives it.
pub(super) fn grouped(
    graph: &PortGraph,
    port: usize,
    arrivals: impl IntoIterator<Item = (usize, Arrival)>,
    class_of: impl Fn(&PortCrossing) -> usize,
) -> Vec<Inflow> {
    let mut inflows: Vec<Inflow> = Vec::new();
    for (index, arrival) in arrivals {
        let crossing = &graph.crossings[index];
        let (class, input) = (class_of(crossing), crossing.input);
        let place = inflows.binary_search_by_key(&(class, input), |inflow| (inflow.class, inflow.input));
        let place = place.unwrap_or_else(|place| {
            let (line, slack) = (input.map(|input| graph.fastest(input)), graph.line_slack(port));
            inflows.insert(place, Inflow { class, input, line, slack, ..Inflow::default() });
            place
        });
        let inflow = &mut inflows[place];
        inflow.largest = inflow.largest.max(crossing.largest);
        inflow.arrivals.push(arrival);
        inflow.crossings.push(index);
        inflow.unscheduled += usize::from(crossing.slot.is_none());
    }
    inflows
        .iter_mut()
        .filter(|inflow| inflow.unscheduled < inflow.crossings.len())
        .for_each(|inflow| inflow.schedule(graph));
    inflows
}

/// The bits that virtual links bring in a window of 0, and (window, further bits) in any order.
#[derive(Debug, Clone, Default)]
pub(super) struct Staircase {
    pub at_once: i128,
    pub jumps: Vec<(i64, Size)>,
}

impl Staircase {
    /// Adds the steps of one flow up to `end`. With a negative `jitter`, its first frame comes that much later.
    #[inline]
    pub fn add_flow(&mut self, size: Size, bag: Time, jitter: i64, end: Time) {
        let frames = frames(jitter, bag);
        self.at_once += i128::from(frames) * i128::from(size.0);
        let mut window = frames * bag.0 - jitter;
        while window <= end.0 {
            self.jumps.push((window, size));
            window += bag.0;
        }
    }

    pub fn add_steps(&mut self, steps: &Steps) {
        self.at_once += steps[0].1;
        self.jumps.extend(steps.windows(2).map(|pair| (pair[1].0, Size((pair[1].1 - pair[0].1) as i64))));
    }

    pub fn top(&self) -> i128 {
        self.at_once + self.jumps.iter().map(|jump| i128::from(jump.1.0)).sum::<i128>()
    }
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
        if rate == self.rate { Number::ONE } else { Number::ratio(rate.0, self.rate.0) }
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

    /// Puts the flows with offsets of each end system together, where there are several.
    fn schedule(&mut self, graph: &PortGraph) {
        let network = graph.network;
        let entry = |(&index, &arrival): (&usize, &Arrival)| {
            let crossing = &graph.crossings[index];
            let member = match (crossing.slot, arrival) {
                (Some(slot), Arrival::Stairs { size, bag, jitter }) => {
                    Some(Member { slot, size, bag, jitter })
                }
                _ => None,
            };
            (member.map(|_| network.flows[crossing.flow].source), index, arrival, member)
        };
        let entries =
            self.crossings.iter().zip(&self.arrivals).map(entry).sorted_by_key(|entry| entry.0).collect_vec();
        let by_source = entries.chunk_by(|a, b| a.0.is_some() && a.0 == b.0);
        let (alone, together): (Vec<_>, Vec<_>) = by_source.partition(|flows| flows.len() == 1);
        self.unscheduled = alone.len();
        (self.crossings, self.arrivals) =
            alone.iter().chain(&together).copied().flatten().map(|entry| (entry.1, entry.2)).unzip();
        let parts = together.iter().flat_map(|flows| flows.chunks(MAX_MEMBERS));
        let members = parts.map(|flows| flows.iter().filter_map(|entry| entry.3).collect());
        self.schedules = members
            .map(|members| Schedule { members, drift: network.clock_drift, budget: MAX_STEPS })
            .collect();
    }

    /// The flows as they reach the node, before its latency varies.
    pub fn in_order(&self) -> Self {
        let mut inflow = Self { slack: Time(0), ..self.clone() };
        let members = inflow.schedules.iter_mut().flat_map(|schedule| &mut schedule.members);
        let own = inflow.arrivals.iter_mut().filter_map(|arrival| match arrival {
            Arrival::Stairs { jitter, .. } | Arrival::Bucket { jitter, .. } => Some(jitter),
            Arrival::Loose => None,
        });
        own.chain(members.map(|member| &mut member.jitter)).for_each(|jitter| jitter.0 -= self.slack.0);
        inflow
    }

    /// `curve` under the most that the link can deliver: its rate, and one frame that was already under way.
    pub fn shaped(&self, curve: &Curve, scale: &Scale) -> Curve {
        let Some(slope) = self.line.map(|rate| scale.slope(rate)) else { return curve.clone() };
        curve.minimum(&affine(scale.work(self.largest) + &slope * Number::from(self.slack.0), slope))
    }

    /// The most that the flows can bring, whatever their link.
    pub fn unshaped(&self, scale: &Scale, horizon: Horizon) -> Curve {
        self.curve(self.staircase(horizon.end), scale, horizon)
    }

    /// The steps of the virtual links up to `end`.
    pub fn staircase(&self, end: Time) -> Staircase {
        self.with_schedules(self.schedules.iter().map(|schedule| schedule.steps(end)), end)
    }

    /// The same for windows that end with a frame of one `member` of the only schedule, at its source.
    pub fn staircase_before(&self, member: usize, end: Time) -> Staircase {
        self.with_schedules([self.schedules[0].steps_before(member, |_| 0, end)].into_iter(), end)
    }

    fn with_schedules(&self, schedules: impl Iterator<Item = Steps>, end: Time) -> Staircase {
        let mut staircase = Staircase::default();
        // Only its line limits a loose inflow, so the horizon has made no room for its steps.
        if self.is_loose() {
            return staircase;
        }
        schedules.for_each(|steps| staircase.add_steps(&steps));
        for arrival in &self.arrivals[..self.unscheduled] {
            if let Arrival::Stairs { size, bag, jitter } = *arrival {
                staircase.add_flow(size, bag, jitter.0, end);
            }
        }
        staircase
    }

    /// The `staircase` of the virtual links with the other flows, and with the horizon's tail.
    pub fn curve(&self, staircase: Staircase, scale: &Scale, horizon: Horizon) -> Curve {
        let Staircase { at_once, mut jumps } = staircase;
        let (mut height, mut slope) = (Number::ZERO, Number::ZERO);
        for arrival in &self.arrivals {
            match *arrival {
                Arrival::Stairs { .. } => {}
                Arrival::Bucket { burst, rate, jitter } => {
                    height = height + scale.work(burst) + scale.slope(rate) * Number::from(jitter.0);
                    slope = slope + scale.slope(rate);
                }
                Arrival::Loose => return Curve::constant(Number::INFINITY),
            }
        }
        let Ok(at_once) = i64::try_from(at_once) else { return Curve::constant(Number::INFINITY) };
        height = height + scale.work(Size(at_once));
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
pub(super) fn sum<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Curve {
    let sum = curves.into_iter().map(Cow::Borrowed).tree_reduce(|a, b| Cow::Owned(a.as_ref() + b.as_ref()));
    sum.map_or_else(|| Curve::constant(0), Cow::into_owned)
}

pub(super) fn affine(value: Number, slope: Number) -> Curve {
    Curve::new([Piece::new(0, &value, &value, slope)]).expect("one finite piece")
}
