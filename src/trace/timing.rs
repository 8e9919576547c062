//! The BAG and the jitter that a flow's gaps show.
//!
//! For any BAG there is a least jitter with which the frames obey it: the most by which a run of gaps
//! falls short of as many BAGs. Under a true BAG, shortfalls come from jitter and are made up at once.
//! Under one that is too long they add up. So the longest likely BAG whose shortfalls do not add up wins.

use super::fit::{Fits, chance_distance};
use super::histogram::Histogram;
use crate::distribution::Distribution;
use crate::network::limits;
use crate::units::Time;

const NS: i64 = 1_000;
const US: i64 = 1_000 * NS;
const MS: i64 = 1_000 * US;
/// The most jitter that ARINC 664 allows an end system.
const USUAL_JITTER: i64 = 500 * US;
/// With fewer gaps, nearly anything would pass for a Poisson process.
const FEWEST_FOR_POISSON: u64 = 30;

/// Gaps that differ by at most this part of the shortest may be one period, rounded to a recorder's ticks.
const ROUNDED_PERIOD: i64 = 10;
/// A unit that divides all the gaps is the recorder's tick, and no step of the flow's law, if it is at most
/// this part of the shortest.
const COARSEST_TICK: i64 = 100;

/// How a flow's frames are spaced. Every frame of the trace obeys `bag` with `jitter`.
#[derive(Debug, Clone)]
pub(crate) struct Timing {
    pub bag: Time,
    pub jitter: Time,
    /// The law of the gaps between due times, with the jitter taken out.
    pub interarrival: Distribution<Time>,
    /// The rate a second, if the gaps are those of a Poisson process.
    pub poisson_rate: Option<f64>,
    spacing: Spacing,
    /// The most by which jitter and the rounding of stamps may have changed a gap.
    pub(super) blur: Time,
}

/// How the gap between two due times follows from that between two frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Spacing {
    /// It is always the BAG.
    Periodic,
    /// It is the same, as there is no jitter.
    Exact,
    /// It is the nearest of the BAG plus a whole number of these steps.
    Lattice(i64),
    /// It is only known to be at least the gap less the jitter.
    Blurred,
    /// Frames come at the same instant, so only the mean gap can serve as a BAG.
    Bunched,
}

/// The second pass: the jitter that each likely BAG needs.
#[derive(Debug, Default)]
pub(super) struct Trial {
    candidates: Vec<Candidate>,
    /// How far the shortest gaps scatter below their centre, which may be jitter whichever BAG wins.
    scatter: i64,
}

#[derive(Debug)]
struct Candidate {
    bag: i64,
    periodic: bool,
    shortfall: i64,
    jitter: i64,
}

impl Trial {
    /// The candidates, the most wanted first.
    pub fn new(gaps: &Histogram<Time>, declared: Option<Time>) -> Self {
        let (Some(lowest), mean) = (gaps.bins().next(), gaps.mean()) else { return Self::default() };
        let least = lowest.min.0;
        // The mean of n periodic gaps is off by at most the jitter over n.
        let greatest = gaps.range().map_or(least, |range| range.1.0);
        let period = roundest(mean, (mean - least as f64).max(greatest as f64 - mean) / gaps.count() as f64);
        let standard =
            (0..8).map(|k| MS << k).find(|&bag| bag >= least).filter(|bag| bag - least <= USUAL_JITTER);
        let shortest = gaps.bins().take_while(|bin| bin.min.0 - least <= (2 * USUAL_JITTER).min(least / 4));
        let (count, sum) = shortest.fold((0.0, 0.0), |(count, sum), bin| {
            (
                count + bin.count as f64,
                sum + bin.count as f64 * f64::midpoint(bin.min.0 as f64, bin.max.0 as f64),
            )
        });
        // A shortest gap that recurs exactly, well clear of the next, is a value of the law and not jitter.
        let clear = gaps.bins().nth(1).is_some_and(|next| next.min.0 - least > 10 * US);
        let is_value = clear && lowest.count > 1 && lowest.min == lowest.max;
        let centre =
            (!is_value).then(|| roundest(sum / count, 2.0 * (sum / count - least as f64) / count.sqrt()));
        let declared = declared.map(|bag| bag.0).filter(|&bag| bag >= least);
        let periodic = [period, whole_ns(mean as i64)].map(|bag| (bag, true));
        let others = [declared, standard, centre, Some(least)].into_iter().flatten().map(|bag| (bag, false));
        let candidate = |(bag, periodic)| Candidate { bag, periodic, shortfall: 0, jitter: 0 };
        Self {
            candidates: periodic
                .into_iter()
                .chain(others)
                .filter(|&(bag, _)| bag > 0)
                .map(candidate)
                .collect(),
            scatter: centre.map_or(0, |centre| (centre - least).max(0)),
        }
    }

    pub fn add(&mut self, gap: Option<Time>) {
        for candidate in &mut self.candidates {
            let shortfall = gap.map_or(0, |gap| candidate.shortfall.saturating_add(candidate.bag - gap.0));
            candidate.shortfall = shortfall.max(0);
            candidate.jitter = candidate.jitter.max(shortfall);
        }
    }

    pub fn finish(&self, gaps: &Histogram<Time>) -> Option<Timing> {
        let (least, greatest) = gaps.range()?;
        let holds = |candidate: &&Candidate| {
            let Candidate { bag, jitter, periodic, .. } = **candidate;
            let steady = !periodic || greatest.0 - bag <= (bag - least.0).saturating_mul(4);
            // Rounded stamps give gaps a tick apart. They lag by less than a tick, and the mean gap by one more.
            let tick = greatest.0 - least.0;
            let rounded = periodic && tick <= least.0 / ROUNDED_PERIOD && jitter / 2 <= tick;
            rounded || (steady && jitter <= bag && jitter / 2 <= bag - least.0)
        };
        let held = self.candidates.iter().find(holds);
        let chosen = held.or(self.candidates.first())?;
        let jitter = (chosen.jitter as u64).next_multiple_of(NS as u64).min(i64::MAX as u64) as i64;
        let spacing = match chosen.periodic {
            _ if held.is_none() => Spacing::Bunched,
            true => Spacing::Periodic,
            false if jitter == 0 => Spacing::Exact,
            false => lattice(gaps, chosen.bag, jitter).map_or(Spacing::Blurred, Spacing::Lattice),
        };
        let poisson_rate = is_exponential(gaps).then(|| 1e12 / gaps.mean());
        let blur = match spacing {
            _ if poisson_rate.is_some() => 0,
            Spacing::Bunched => 0,
            Spacing::Exact => self.scatter,
            _ => jitter,
        };
        let mut timing = Timing {
            blur: Time(either_side(blur).saturating_add(tick(gaps).0)),
            bag: Time(chosen.bag).min(limits::TIME),
            jitter: Time(jitter),
            interarrival: Distribution::constant(Time(0)),
            poisson_rate,
            spacing: if poisson_rate.is_some() { Spacing::Exact } else { spacing },
        };
        timing.interarrival = gaps.distribution(|bin| timing.due_gap(bin.min));
        Some(timing)
    }
}

impl Timing {
    pub fn is_periodic(&self) -> bool {
        self.spacing == Spacing::Periodic
    }

    fn due_gap(&self, gap: Time) -> Time {
        let due = match self.spacing {
            Spacing::Periodic | Spacing::Bunched => self.bag.0,
            Spacing::Exact => gap.0,
            Spacing::Lattice(step) => snapped(gap.0, self.bag.0, step),
            Spacing::Blurred => (gap.0 - self.jitter.0).max(self.bag.0),
        };
        Time(due).min(limits::TIME)
    }

    pub(super) fn fits(&self, gaps: u64) -> Fits<Time> {
        Fits::new(&self.interarrival, gaps, if self.poisson_rate.is_some() { Time(0) } else { self.bag })
    }
}

/// The recorder's tick, as far as the gaps show it, or else 0.
pub(super) fn tick(gaps: &Histogram<Time>) -> Time {
    let unit = gaps.bins().flat_map(|bin| [bin.min.0, bin.max.0]).fold(0, num_integer::gcd);
    let is_tick = gaps.range().is_some_and(|(least, _)| unit <= least.0 / COARSEST_TICK);
    Time(if is_tick { unit } else { 0 })
}

/// The jitter is measured on the short side, and the long side may show somewhat more.
fn either_side(jitter: i64) -> i64 {
    jitter.saturating_add(jitter / 2)
}

fn whole_ns(time: i64) -> i64 {
    if time < NS { time } else { time / NS * NS }
}

/// The number with the most trailing zeros that is within `margin` of `value`.
fn roundest(value: f64, margin: f64) -> i64 {
    let rounded = (3..18).rev().map(|power| 10_f64.powi(power)).map(|unit| (value / unit).round() * unit);
    rounded.into_iter().find(|round| *round > 0.0 && (round - value).abs() <= margin).unwrap_or(value) as i64
}

fn snapped(gap: i64, bag: i64, step: i64) -> i64 {
    bag + ((gap - bag).max(0) + step / 2) / step * step
}

/// A step such that every gap is the BAG plus whole steps, give or take the jitter.
fn lattice(gaps: &Histogram<Time>, bag: i64, jitter: i64) -> Option<i64> {
    let margin = either_side(jitter);
    let holds = |step: i64| {
        gaps.bins().all(|bin| {
            let due = snapped(bin.min.0, bag, step);
            due - bin.min.0 <= margin && bin.max.0 - due <= margin
        })
    };
    let steps = [bag, bag / 2, bag / 4, bag / 8, MS, 500 * US, 100 * US];
    steps.into_iter().find(|&step| step / 3 > margin && holds(step))
}

/// Whether the gaps pass for exponential, the shortest included: a BAG shows there first.
fn is_exponential(gaps: &Histogram<Time>) -> bool {
    let (count, mean) = (gaps.count() as f64, gaps.mean());
    let cdf = |gap: Time| -(-gap.0 as f64 / mean).exp_m1();
    let mut seen = 0.0;
    let distances = gaps.bins().map(|bin| {
        let before = seen;
        seen += bin.count as f64 / count;
        (cdf(bin.min) - before).abs().max((cdf(bin.max) - seen).abs())
    });
    // The least of n exponential gaps exceeds 7 means over n about once in 1,000 traces.
    let reaches_zero = gaps.range().is_some_and(|(least, _)| least.0 as f64 * count <= 7.0 * mean);
    gaps.count() >= FEWEST_FOR_POISSON
        && mean > 0.0
        && reaches_zero
        && distances.fold(0.0, f64::max) <= chance_distance(gaps.count())
}
