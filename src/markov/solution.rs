//! All that is worked out for a chain. Times are in seconds, or in steps.

use ndarray::Array1;

use super::problem::{Process, likeliest};
use super::{Clock, Mmc, QueueMeasures, Sensitivity, Simulated, Transient};
use crate::{Error, Result};

/// The most probabilities that the laws at those times may hold together.
const MAX_PROBABILITIES: usize = 20_000_000;
/// The points on a plot of the law over time, and the states that it shows.
const HISTORY_STRIDES: usize = 100;
const HISTORY_STATES: usize = 6;

/// The mean of a law over states that go by their numbers.
pub(crate) fn mean_state(law: &Array1<f64>) -> f64 {
    law.iter().enumerate().map(|(state, p)| state as f64 * p).sum()
}

/// P(state > n) for each n, summed from the far end.
pub(crate) fn state_tail(law: &Array1<f64>) -> Vec<f64> {
    let mut tail = vec![0.0; law.len()];
    for state in (1..law.len()).rev() {
        tail[state - 1] = (tail[state] + law[state]).min(1.0);
    }
    tail
}

/// What to work out beyond the laws at the file's times.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request {
    pub stationary: bool,
    pub shaping: Option<Shaping>,
    pub delta: Option<f64>,
}

/// When a shaped simulation stops.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shaping {
    /// Once this relative error is proven.
    pub tolerance: f64,
    /// After this many steps at the latest.
    pub max_steps: u64,
    /// The seed of the Monte Carlo run beside it.
    pub seed: u64,
}

impl Default for Shaping {
    fn default() -> Self {
        Self { tolerance: 1e-3, max_steps: 10_000_000, seed: 1 }
    }
}

/// The results for a chain.
#[derive(Debug)]
pub(crate) struct Solution {
    pub name: String,
    pub process: Process,
    pub stationary: Option<Array1<f64>>,
    pub measures: Option<QueueMeasures>,
    pub transients: Vec<(f64, Transient)>,
    pub shaped: Option<Shaped>,
    pub sensitivity: Option<(f64, Sensitivity)>,
}

/// A shaped simulation, held against the solved law and against Monte Carlo.
#[derive(Debug)]
pub(crate) struct Shaped {
    pub run: Simulated,
    pub settings: Shaping,
    /// The greatest absolute error of a probability.
    pub error: f64,
    /// The same for Monte Carlo with as many steps.
    pub monte_carlo_error: f64,
}

impl Shaped {
    /// Whether the stopping rule was met. A tolerance of 0 is met by a bound that is rounding alone.
    pub fn converged(&self) -> bool {
        let stopped_early = self.run.steps < self.settings.max_steps;
        stopped_early || self.run.relative_error.is_some_and(|error| error <= self.settings.tolerance)
    }
}

/// The law from time 0 on.
#[derive(Debug)]
pub(crate) struct History {
    /// A few states, each with its (time, probability).
    pub states: Vec<(usize, Vec<(f64, f64)>)>,
    /// The (time, mean state).
    pub mean: Vec<(f64, f64)>,
}

impl Solution {
    pub fn new(name: String, process: Process, times: &[f64], request: Request) -> Result<Self> {
        let Process { chain, initial, queue } = &process;
        if times.len() * chain.state_count() > MAX_PROBABILITIES {
            let (times, states) = (times.len(), chain.state_count());
            return Err(Error::limit(format!(
                "{states} states at {times} times are past the limit of {MAX_PROBABILITIES} probabilities"
            )));
        }
        if request.delta.is_some() && queue.is_some_and(|queue| queue.is_unlimited()) {
            return Err(Error::invalid(
                "--delta does not cover a queue with unlimited room, which changed proportions may overload",
            )
            .with_help("give the queue a `capacity`"));
        }
        let stationary = request.stationary.then(|| chain.stationary()).transpose().map_err(|error| {
            let help = error.help().map(|help| format!("{help}, or ")).unwrap_or_default();
            error.with_help(format!("{help}pass --no-stationary for the laws at given times alone"))
        })?;
        let sensitivity = request.delta.map(|delta| Ok((delta, chain.sensitivity(delta)?))).transpose()?;
        let at = |&time: &f64| {
            let mut law = chain.transient(initial.view(), time)?;
            law.error += queue.map_or(0.0, |queue| queue.cut_error(time));
            Ok((time, law))
        };
        let transients = times.iter().map(at).collect::<Result<_>>()?;
        let shape = |(settings, exact): (Shaping, &Array1<f64>)| {
            let run = chain.shaped_simulation(process.start(), settings.tolerance, settings.max_steps)?;
            let random = chain.monte_carlo(process.start(), run.steps, settings.seed)?;
            let error = |run: &Simulated| (&run.probabilities - exact).fold(0.0, |most, e| e.abs().max(most));
            Ok(Shaped { error: error(&run), monte_carlo_error: error(&random), run, settings })
        };
        let shaped = request.shaping.zip(stationary.as_ref()).map(shape).transpose()?;
        let measures = queue.filter(|_| request.stationary).map(|queue| queue.measures()).transpose()?;
        Ok(Self { name, process, stationary, measures, transients, shaped, sensitivity })
    }

    /// The `count` states that are likeliest in any of the laws, in order.
    pub fn leading_states(&self, count: usize) -> Vec<usize> {
        let mut peak = Array1::<f64>::zeros(self.process.chain.state_count());
        for law in self.stationary.iter().chain(self.transients.iter().map(|law| &law.1.probabilities)) {
            peak.zip_mut_with(law, |peak, &p| *peak = peak.max(p));
        }
        likeliest(peak.view(), count)
    }

    /// The least state n with P(state > n) ≤ `epsilon` in the stationary law, if states are numbers.
    pub fn state_quantile(&self, epsilon: f64) -> Option<usize> {
        let Process { chain, queue, .. } = &self.process;
        let cut_matters = queue.is_some_and(|queue| queue.cut_error(1.0) > 0.0) && epsilon < Mmc::CUT * 1e10;
        let law = self.stationary.as_ref().filter(|_| chain.is_numbered() && !cut_matters)?;
        Some(state_tail(law).partition_point(|&tail| tail > epsilon))
    }

    /// The law up to the latest of the times, if there is one above 0.
    pub fn history(&self) -> Result<Option<History>> {
        let chain = &self.process.chain;
        let horizon = self.transients.iter().map(|law| law.0).fold(0.0, f64::max);
        if horizon == 0.0 {
            return Ok(None);
        }
        let even = horizon / HISTORY_STRIDES as f64;
        let stride = if chain.clock() == Clock::Discrete { even.ceil() } else { even };
        let states = self.leading_states(HISTORY_STATES).into_iter().map(|state| (state, Vec::new()));
        let mut history = History { states: states.collect(), mean: Vec::new() };
        chain.evolve(self.process.initial.view(), stride, (horizon / stride).round() as usize, |law| {
            let time = history.mean.len() as f64 * stride;
            history.mean.push((time, mean_state(&law.probabilities)));
            for (state, points) in &mut history.states {
                points.push((time, law.probabilities[*state]));
            }
        })?;
        Ok(Some(history))
    }
}
