//! The work that one independent stream of frames brings to a port in a window.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::traffic::{Clock, NetworkTraffic};
use crate::distribution::Lattice;

/// A window that holds more frames or bursts than this is taken as two independent halves.
const MAX_IN_WINDOW: f64 = 32.0;
/// A burst of more frames is taken as this many parts, each of several frames.
const MAX_PARTS: usize = 12;

/// The frames of one clock, or of one flow that has none, at one port.
pub(super) enum Stream {
    Clocked(Schedule),
    Gaps {
        work: Lattice,
        rate: f64,
        least: f64,
        /// The time that 0, 1, 2, ... gaps take beyond their least.
        sums: Vec<Lattice>,
    },
    Poisson {
        work: Lattice,
        rate: f64,
    },
}

impl Stream {
    /// The law of the work in a window of this length, placed at random.
    pub fn work_in(&mut self, window: f64, step: f64) -> Lattice {
        let (rate, most) = match self {
            Self::Clocked(schedule) => (schedule.burst_rate, MAX_IN_WINDOW),
            Self::Gaps { rate, .. } => (*rate, MAX_IN_WINDOW),
            // The halves of a Poisson process are independent, so nothing is lost.
            Self::Poisson { rate, .. } => (*rate, 1.0),
        };
        if window <= 0.0 {
            return Lattice::zero(step);
        } else if rate * window > most {
            return self.work_in(window / 2.0, step).times(2);
        }
        match self {
            Self::Clocked(schedule) => schedule.work_in(window, step),
            Self::Gaps { work, rate, least, sums } => {
                // Seen from a frame, let S(k) be the time to the kth next. A window holds at least k frames with
                // probability rate·E[(window − S(k − 1))⁺ − (window − S(k))⁺].
                let mut room = Vec::new();
                while room.last().is_none_or(|&last| last > 0.0) && room.len() < 8 * MAX_IN_WINDOW as usize {
                    let k = room.len();
                    if k == sums.len() {
                        sums.push(sums[k - 1].plus(&sums[1]));
                    }
                    let left = window - k as f64 * *least;
                    room.push(sums[k].points().map(|(sum, p)| (left - sum).max(0.0) * p).sum::<f64>());
                }
                let at_least = room.iter().tuple_windows().map(|(before, after)| *rate * (before - after));
                let counts =
                    [1.0].into_iter().chain(at_least).chain([0.0]).tuple_windows().map(|(a, b)| a - b);
                compound(&counts.collect_vec(), work)
            }
            Self::Poisson { work, rate } => {
                /// At a mean of 1, more frames are too rare for a lattice.
                const MOST: usize = 22;
                let mean = *rate * window;
                let counts =
                    (1..=MOST).scan((-mean).exp(), |p, k| Some(std::mem::replace(p, *p * mean / k as f64)));
                compound(&counts.take_while(|&p| p > Lattice::LEAST_MASS).collect_vec(), work)
            }
        }
    }
}

/// The sum of k draws of `work` with probability `counts[k]`.
fn compound(counts: &[f64], work: &Lattice) -> Lattice {
    counts.iter().rev().fold(Lattice::default(), |more, &p| {
        let mut sum = more.plus(work);
        sum.add(&Lattice::zero(work.step()), p);
        sum
    })
}

/// Those frames of a clock that cross one port. A window holds a run of consecutive ones.
pub(super) struct Schedule {
    cycle: f64,
    burst_rate: f64,
    arrivals: Vec<Arrival>,
    /// For each distinct burst and each k, the work of k consecutive parts. They come in a random order.
    bursts: Vec<Vec<Lattice>>,
    /// The work of each distinct run. The first is empty.
    runs: Vec<Lattice>,
    /// The run that is (an earlier run, and then of a burst, so many parts).
    longer: HashMap<(usize, usize, usize), usize>,
}

/// One part of a burst, at its mean time.
#[derive(Clone, Copy)]
struct Arrival {
    time: f64,
    burst: usize,
    is_first: bool,
    /// For this long before it, its burst keeps the port busy. No busy period starts then.
    busy_before: f64,
    /// That of its lateness.
    variance: f64,
}

impl Schedule {
    /// `work` gives the work of the flows that cross the port, of which there is at least one.
    pub fn new<'a>(
        clock: &Clock,
        traffic: &NetworkTraffic,
        work: impl Fn(usize) -> Option<&'a Lattice>,
        step: f64,
    ) -> Self {
        let (mut arrivals, mut bursts, mut count) = (Vec::new(), Vec::new(), 0.0);
        let mut known: BTreeMap<Vec<usize>, (usize, f64)> = BTreeMap::new();
        let mut flows = Vec::new();
        for (frames, length) in &clock.bursts {
            let frames = &clock.frames[frames.clone()];
            flows.clear();
            flows.extend(frames.iter().map(|frame| frame.1).filter(|&flow| work(flow).is_some()));
            if flows.is_empty() {
                continue;
            }
            if !known.contains_key(&flows) {
                let part = |flows: &[usize]| {
                    flows
                        .iter()
                        .filter_map(|&flow| work(flow))
                        .fold(Lattice::zero(step), |sum, work| sum.plus(work))
                };
                let runs = random_subsets(flows.chunks(flows.len().div_ceil(MAX_PARTS)).map(part), step);
                known.insert(flows.clone(), (bursts.len(), runs[1].moments().0));
                bursts.push(runs);
            }
            let (burst, mean_work) = known[&flows];
            let parts = bursts[burst].len() - 1;
            let of_flows = || flows.iter().map(|&flow| &traffic.flows[flow]);
            let own = of_flows().map(|flow| flow.mean_size * clock.time_per_bit).sum::<f64>();
            let variance = of_flows().map(|flow| flow.lateness_variance()).sum::<f64>() / flows.len() as f64;
            // The other frames of the burst fall evenly between these, and jitter spreads them all.
            let spread = length - own + (12.0 * variance).sqrt();
            let spacing = (own / parts as f64 + spread / (parts + 1) as f64).min(clock.period / parts as f64);
            arrivals.extend((0..parts).map(|part| Arrival {
                time: frames[0].0 + part as f64 * spacing,
                burst,
                is_first: part == 0,
                busy_before: if part == 0 { 0.0 } else { mean_work.min(spacing) },
                variance,
            }));
            count += 1.0;
        }
        // A burst that jitter has spread must not pass the next.
        let mut next = arrivals[0].time + clock.cycle;
        for arrival in arrivals.iter_mut().rev() {
            next = next.min(arrival.time);
            arrival.time = next;
        }
        let (runs, longer) = (vec![Lattice::zero(step)], HashMap::new());
        Self { cycle: clock.cycle, burst_rate: count / clock.cycle, arrivals, bursts, runs, longer }
    }

    /// The arrivals go on for ever in both directions.
    fn arrival(&self, index: isize) -> Arrival {
        let count = self.arrivals.len() as isize;
        let arrival = self.arrivals[index.rem_euclid(count) as usize];
        Arrival { time: arrival.time + index.div_euclid(count) as f64 * self.cycle, ..arrival }
    }

    /// Slides the window over the cycle, and sums the positions in which it holds each run and no more.
    fn work_in(&mut self, window: f64, step: f64) -> Lattice {
        let mut shares = vec![0.0; self.runs.len()];
        for start in 0..self.arrivals.len() as isize {
            let first = self.arrival(start);
            let before = self.arrival(start - 1);
            let earliest = (before.time + first.busy_before).min(first.time);
            let (mut whole, mut run, mut parts, mut is_one_burst) = (0, 0, 0, true);
            for end in start.. {
                let (last, next) = (self.arrival(end), self.arrival(end + 1));
                if last.is_first && end > start {
                    (whole, parts, is_one_burst) = (run, 0, false);
                }
                let jitter = |a: Arrival, b: Arrival, is_together| {
                    if is_together { 0.0 } else { a.variance + b.variance }
                };
                let covering = room(window, last.time - first.time, jitter(first, last, is_one_burst));
                if covering <= 0.0 {
                    break;
                }
                let (from_one, to_one) = (is_one_burst && !first.is_first, is_one_burst && !next.is_first);
                let positions = covering
                    - room(window, last.time - earliest, jitter(before, last, from_one))
                    - room(window, next.time - first.time, jitter(first, next, to_one))
                    + room(window, next.time - earliest, jitter(before, next, from_one && to_one));
                parts += 1;
                run = *self.longer.entry((whole, last.burst, parts)).or_insert_with(|| {
                    self.runs.push(self.runs[whole].plus(&self.bursts[last.burst][parts]));
                    shares.push(0.0);
                    self.runs.len() - 1
                });
                // Rounding leaves a little where the four terms cancel.
                shares[run] += if positions > 1e-9 * window { positions / self.cycle } else { 0.0 };
            }
        }
        // The window is empty where it fits between two bursts, or between two parts of one.
        let between = |index: isize| {
            let (before, after) = (self.arrival(index - 1), self.arrival(index));
            let gap = after.time - before.time - after.busy_before;
            let variance = if after.is_first { before.variance + after.variance } else { 0.0 };
            (gap - window + room(window, gap, variance)).max(0.0) / self.cycle
        };
        shares[0] = (0..self.arrivals.len() as isize).map(between).sum();
        let total: f64 = shares.iter().sum();
        let mut work = Lattice::zero(step).scaled(0.0);
        self.runs.iter().zip(shares).for_each(|(run, share)| work.add(run, share / total));
        work
    }
}

/// The mean of (`window` − s)⁺, where s is uniform around `span` with this variance, and never negative.
fn room(window: f64, span: f64, variance: f64) -> f64 {
    let reach = if variance > 0.0 { (3.0 * variance).sqrt().min(span) } else { 0.0 };
    match window - span {
        left if left >= reach => left,
        left if left <= -reach => 0.0,
        left => (left + reach).powi(2) / (4.0 * reach),
    }
}

/// For each k, the law of the sum of k of the `terms`, chosen at random.
fn random_subsets(terms: impl Iterator<Item = Lattice>, step: f64) -> Vec<Lattice> {
    terms.fold(vec![Lattice::zero(step)], |sums, term| {
        let count = sums.len() as f64;
        let with = |k: usize| {
            let is_in = k as f64 / count;
            let mut sum = if k == 0 { Lattice::default() } else { sums[k - 1].plus(&term).scaled(is_in) };
            sum.add(sums.get(k).unwrap_or(&Lattice::default()), 1.0 - is_in);
            sum
        };
        (0..=sums.len()).map(with).collect()
    })
}
