//! Buzen's shaped simulation, and plain Monte Carlo to hold it against.
//!
//! A trajectory that ends where it began attains exactly the stationary law of its own transition
//! proportions. A shaped simulation steers those proportions to the chain's, and so knows when to stop.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ndarray::Array1;
use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Chain, Clock};
use crate::{Error, Result};

/// Testing the stopping rule reads every transition, so it waits one step for each so many of them.
const TRANSITIONS_PER_STEP: usize = 16;

/// What a simulation of a chain attained.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Simulated {
    /// The share of the steps, or of the time, spent in each state.
    #[serde(serialize_with = "super::as_list")]
    pub probabilities: Array1<f64>,
    /// The transitions made.
    pub steps: u64,
    /// A guarantee that each share, divided by its stationary probability, is within this of 1. There is
    /// none for Monte Carlo, nor unless the trajectory made every transition and ended where it began.
    pub relative_error: Option<f64>,
}

impl Chain {
    /// Estimates the stationary law by shaped simulation. No random number is drawn: each exit takes the
    /// transition that is furthest behind its proportion, and in continuous time each stay lasts its mean.
    ///
    /// It starts at `start`, or at the first recurrent state if the chain leaves `start` for good. It stops
    /// on a return there at which the relative error is proven to be at most `tolerance`. Failing that it
    /// stops after `max_steps`, with the best proven result, or else with all that it saw.
    ///
    /// # Errors
    /// If there is no single stationary law or no such state, or `tolerance` is negative.
    pub fn shaped_simulation(&self, start: usize, tolerance: f64, max_steps: u64) -> Result<Simulated> {
        if tolerance.is_nan() || tolerance < 0.0 {
            return Err(Error::invalid(format!("the tolerance must be at least 0, not {tolerance}")));
        }
        self.simulate(start, |chain, start| shape(chain, start, tolerance, max_steps.max(1)))
    }

    /// Estimates the stationary law from `steps` random transitions, starting as
    /// [`Self::shaped_simulation`] does. A `seed` always gives the same result.
    ///
    /// # Errors
    /// If there is no single stationary law or no such state.
    pub fn monte_carlo(&self, start: usize, steps: u64, seed: u64) -> Result<Simulated> {
        self.simulate(start, |chain, start| wander(chain, start, steps.max(1), seed))
    }

    /// Runs `walk` on the recurrent states, and turns the times that it returns into shares.
    fn simulate(&self, start: usize, walk: impl FnOnce(&Self, usize) -> Simulated) -> Result<Simulated> {
        if start >= self.state_count() {
            return Err(Error::invalid(format!("the chain has no state {start}")));
        }
        let (states, part) = self.recurrent_part()?;
        let run = match states.len() {
            1 => Simulated { probabilities: Array1::ones(1), steps: 0, relative_error: Some(0.0) },
            _ => walk(&part, states.binary_search(&start).unwrap_or(0)),
        };
        let mut probabilities = Array1::zeros(self.state_count());
        let total = run.probabilities.sum();
        states.iter().zip(&run.probabilities).for_each(|(&state, time)| probabilities[state] = time / total);
        Ok(Simulated { probabilities, ..run })
    }
}

/// The exits from one state.
struct Exits<'a> {
    transitions: &'a [(usize, f64)],
    row_sum: f64,
    taken: Vec<u64>,
    /// `taken` as it stood at an earlier return to the start.
    marked: Vec<u64>,
    /// Each transition by when it is next due. The bits of positive floats sort as the floats do.
    due: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<'a> Exits<'a> {
    fn new(chain: &'a Chain, state: usize) -> Self {
        let transitions = chain.transitions(state);
        let due =
            transitions.iter().enumerate().map(|(index, entry)| Self::entry(index, 0, entry.1)).collect();
        let taken = vec![0; transitions.len()];
        Self { transitions, row_sum: chain.row_sum(state), marked: taken.clone(), taken, due }
    }

    /// Turn k + 1 of a transition falls due at (k + ½)/weight, which keeps each count at its share, rounded.
    fn entry(index: usize, taken: u64, weight: f64) -> Reverse<(u64, usize)> {
        Reverse((((taken as f64 + 0.5) / weight).to_bits(), index))
    }

    fn take(&mut self) -> usize {
        let mut next = self.due.peek_mut().expect("a recurrent state has a way out");
        let index = next.0.1;
        let (to, weight) = self.transitions[index];
        self.taken[index] += 1;
        *next = Self::entry(index, self.taken[index], weight);
        to
    }

    fn counts(&self, part: Part) -> impl Iterator<Item = u64> + '_ {
        let left_out = move |marked: u64| if part == Part::SinceMark { marked } else { 0 };
        self.taken.iter().zip(&self.marked).map(move |(taken, &marked)| taken - left_out(marked))
    }

    /// The time spent in the state.
    fn time(&self, part: Part) -> f64 {
        self.counts(part).sum::<u64>() as f64 / self.row_sum
    }

    /// The greatest ratio of an attained proportion to the chain's, over the least.
    fn spread(&self, part: Part) -> f64 {
        let time = self.time(part).max(f64::MIN_POSITIVE);
        let ratios = self.counts(part).zip(self.transitions).map(|(count, t)| count as f64 / time / t.1);
        let (least, greatest) =
            ratios.fold((1.0, 1.0), |(low, high), ratio| (ratio.min(low), ratio.max(high)));
        greatest / least
    }
}

/// A stretch of the trajectory from the start state to the start state. With simple proportions the
/// trajectory settles into a cycle that attains them exactly, and only a later stretch can see that.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Whole,
    SinceMark,
}

fn shape(chain: &Chain, start: usize, tolerance: f64, max_steps: u64) -> Simulated {
    let mut exits: Vec<_> = (0..chain.state_count()).map(|state| Exits::new(chain, state)).collect();
    let times = |exits: &[Exits], part| exits.iter().map(|state| state.time(part)).collect();
    let pause = (chain.transition_count() / TRANSITIONS_PER_STEP) as u64;
    let rounding = 8.0 * chain.transition_count() as f64 * f64::EPSILON;
    let (mut state, mut next_test, mut next_mark) = (start, 0, 0);
    let (mut best, mut least_error, mut steps) = (None, 1.0, 0);
    while steps < max_steps && (best.is_none() || least_error > (tolerance - rounding).max(rounding)) {
        state = exits[state].take();
        steps += 1;
        if state != start || steps < next_test {
            continue;
        }
        next_test = steps + pause;
        for part in [Part::Whole, Part::SinceMark] {
            // By the Markov chain tree theorem, the product of the spreads bounds every ratio of the laws.
            let within = |product: f64, exits: &Exits| {
                Some(product * exits.spread(part)).filter(|p| p - 1.0 < least_error)
            };
            if let Some(product) = exits.iter().try_fold(1.0, within) {
                (best, least_error) = (Some(times(&exits, part)), product - 1.0);
            }
        }
        if steps >= next_mark {
            next_mark = 2 * steps;
            exits.iter_mut().for_each(|state| state.marked.clone_from(&state.taken));
        }
    }
    let relative_error = best.is_some().then_some(least_error + rounding);
    Simulated { probabilities: best.unwrap_or_else(|| times(&exits, Part::Whole)), steps, relative_error }
}

fn wander(chain: &Chain, start: usize, steps: u64, seed: u64) -> Simulated {
    let running = |state| {
        let sums = chain.transitions(state).iter().scan(0.0, |sum, entry| {
            *sum += entry.1;
            Some(*sum)
        });
        sums.collect::<Vec<f64>>()
    };
    let cumulative: Vec<_> = (0..chain.state_count()).map(running).collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut times = Array1::zeros(chain.state_count());
    let mut state = start;
    for _ in 0..steps {
        let (&total, earlier) = cumulative[state].split_last().expect("a recurrent state has a way out");
        times[state] += match chain.clock() {
            Clock::Discrete => 1.0,
            Clock::Continuous => random.sample::<f64, _>(Exp1) / total,
        };
        let draw = random.random::<f64>() * total;
        state = chain.transitions(state)[earlier.partition_point(|&sum| sum <= draw)].0;
    }
    Simulated { probabilities: times, steps, relative_error: None }
}
