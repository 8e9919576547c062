//! How long a port stays busy, and how far its staircases must therefore be kept.

use num_integer::Integer;

use super::LONGEST;
use super::inflow::{Arrival, Inflow, SLOPE_STEPS, Scale, frames};
use crate::analysis::graph::Server;
use crate::curve::Number;
use crate::units::{PS_PER_SECOND, Size, Time};

/// Where the steps of a port's staircases end.
#[derive(Debug, Clone, Copy)]
pub(super) struct Horizon {
    pub end: Time,
    /// `None` if longer windows cannot matter. Otherwise a line above the steps follows.
    pub tail: Option<AffineTail>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct AffineTail {
    /// The load is so near 100% that rounding the slopes up could pass it.
    pub exact: bool,
}

/// The traffic that one class of a port competes with, itself included.
pub(super) struct Demand<'a> {
    pub inflows: Vec<&'a Inflow>,
    pub server: Server,
    /// The work of other classes that may be in the way.
    pub blocking: Size,
}

/// The search for the busy period gives way to a closed form after this many rounds.
const SEARCH_ROUNDS: usize = 256;
/// Well above the relative error of a sum of 200,000 floats.
const FLOAT_MARGIN: f64 = 1e-10;

impl Demand<'_> {
    /// The arrivals that their own contracts bound, with a token bucket for each link that is loose.
    fn arrivals(&self) -> impl Iterator<Item = Arrival> {
        self.inflows.iter().flat_map(|inflow| {
            let (own, line) = match inflow.line {
                Some(rate) if inflow.is_loose() => {
                    (&[][..], Some(Arrival::Bucket { burst: inflow.largest, rate, jitter: inflow.slack }))
                }
                _ => (&inflow.arrivals[..], None),
            };
            own.iter().copied().chain(line)
        })
    }

    /// (b, r) such that the work in a window Δ is at most b + r·Δ, in picoseconds of service.
    fn envelope(&self) -> (f64, f64) {
        let per_bit = PS_PER_SECOND as f64 / self.server.rate.0 as f64;
        let start = (self.server.stall.0 as f64 + self.blocking.0 as f64 * per_bit, 0.0);
        self.arrivals().fold(start, |(work, load), arrival| {
            let (burst, share, jitter) = match arrival {
                Arrival::Stairs { size, bag, jitter } => {
                    (size, size.0 as f64 * per_bit / bag.0 as f64, jitter)
                }
                Arrival::Bucket { burst, rate, jitter } => {
                    (burst, rate.0 as f64 / self.server.rate.0 as f64, jitter)
                }
                Arrival::Loose => return (f64::INFINITY, f64::INFINITY),
            };
            (work + burst.0 as f64 * per_bit + share * jitter.0 as f64, load + share)
        })
    }

    /// Whether the load is certainly above 100%. The curves settle the close calls.
    pub fn is_overloaded(&self) -> bool {
        self.envelope().1 > 1.0 + FLOAT_MARGIN
    }

    /// A Δ by which the port has done all the work of a closed window Δ. No busy period is longer.
    pub fn busy_period(&self) -> Option<Time> {
        let second = i128::from(PS_PER_SECOND);
        let mut window = 0;
        for _ in 0..SEARCH_ROUNDS {
            let work = self.arrivals().try_fold(i128::from(self.blocking.0) * second, |sum, arrival| {
                sum.checked_add(match arrival {
                    Arrival::Stairs { size, bag, jitter } => (i128::from(frames(window + jitter.0, bag))
                        * i128::from(size.0))
                    .checked_mul(second)?,
                    Arrival::Bucket { burst, rate, jitter } => {
                        i128::from(burst.0) * second + i128::from(rate.0) * i128::from(window + jitter.0)
                    }
                    Arrival::Loose => return None,
                })
            })?;
            let needed =
                i128::from(self.server.stall.0) + Integer::div_ceil(&work, &self.server.rate.0.into());
            if needed <= window.into() {
                return Some(Time(window));
            }
            window = i64::try_from(needed).ok().filter(|&needed| needed <= LONGEST.0)?;
        }
        let (work, load) = self.envelope();
        let slack = 1.0 - load - FLOAT_MARGIN;
        let end = (work * (1.0 + FLOAT_MARGIN) / slack).ceil();
        (slack > 0.0 && end <= LONGEST.0 as f64).then_some(Time(end as i64))
    }

    /// The horizon, given that no window longer than `needed` matters, if that is known.
    ///
    /// `steps` is the budget for the steps of all flows together, beyond a few for each.
    pub fn horizon(&self, needed: Option<Time>, steps: f64) -> Horizon {
        let bags = self.arrivals().filter_map(|arrival| stairs(arrival).map(|(_, bag)| bag.0 as f64));
        let (frequency, budget) =
            bags.fold((0.0, steps), |(sum, budget), bag| (sum + bag.recip(), budget + 8.0));
        if let Some(end) = needed.filter(|end| end.0 as f64 * frequency <= budget) {
            return Horizon { end, tail: None };
        }
        // Steps that come before a tail are cut shorter, since the tail makes the arithmetic dearer.
        let end = Time((budget / 8.0 / frequency).min(LONGEST.0 as f64) as i64);
        let rounding = self.arrivals().count() as f64 / SLOPE_STEPS as f64 + FLOAT_MARGIN;
        let exact = self.envelope().1 > 1.0 - rounding && self.slopes_have_a_small_denominator();
        Horizon { end, tail: Some(AffineTail { exact }) }
    }

    fn slopes_have_a_small_denominator(&self) -> bool {
        let mut stairs = self.arrivals().filter_map(stairs);
        let common = stairs.try_fold(1, |common, (size, bag)| {
            let bag = i128::from(bag.0);
            lcm(common, bag / bag.gcd(&(i128::from(size.0) * i128::from(PS_PER_SECOND))))
        });
        common.is_some()
    }

    /// A window beyond which the deviations only repeat or fall, for a port whose busy period has no end.
    ///
    /// Once no link shapes its flows any more, each common period P adds at most P of work.
    pub fn repeats_after(&self, scale: &Scale) -> Option<Time> {
        let period =
            self.arrivals().try_fold(1, |period, arrival| lcm(period, stairs(arrival)?.1.0.into()))?;
        let period = i64::try_from(period).ok()?;
        let (mut settled, mut load) = (Number::ZERO, Number::ZERO);
        for inflow in &self.inflows {
            let (burst, slope) = inflow.affine_from(&Number::ZERO, scale, true);
            if let Some(line) = inflow.line.map(|line| scale.slope(line)).filter(|line| *line > slope) {
                settled = settled.max(burst / (line - &slope));
            }
            load = load + slope;
        }
        let end = (settled + Number::from(period)).ceil().to_i64()?;
        (load <= Number::ONE && end <= LONGEST.0).then_some(Time(end))
    }
}

fn stairs(arrival: Arrival) -> Option<(Size, Time)> {
    match arrival {
        Arrival::Stairs { size, bag, .. } => Some((size, bag)),
        _ => None,
    }
}

fn lcm(a: i128, b: i128) -> Option<i128> {
    (a / a.gcd(&b)).checked_mul(b)
}
