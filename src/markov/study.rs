//! All that the `markov` command works out for one file. Times are in seconds, or in steps.

use itertools::Itertools;
use ndarray::{Array1, ArrayView1};

use super::{Chain, Clock, Mmc, PoissonProcess, QueueMeasures, Sensitivity, Simulated, Transient};
use crate::{Error, Result};

/// The most times at which one run gives the law.
pub(crate) const MAX_TIMES: usize = 100;
/// The most probabilities that the laws at those times may hold together.
const MAX_PROBABILITIES: usize = 20_000_000;
/// The most events that a Poisson process may have on average in a window, and the highest event number.
pub(crate) const MAX_EVENTS: u64 = 1_000_000;
/// The points on a plot of the law over time, and the states that it shows.
const HISTORY_STRIDES: usize = 100;
const HISTORY_STATES: usize = 6;

/// What a file describes and asks for.
#[derive(Debug)]
pub(crate) struct Problem {
    pub name: String,
    pub model: Model,
    pub times: Vec<f64>,
}

#[derive(Debug)]
pub(crate) enum Model {
    Chain(Process),
    /// With the numbers of the events whose times are wanted.
    Poisson(PoissonProcess, Vec<u64>),
}

/// A chain, and where it starts.
#[derive(Debug)]
pub(crate) struct Process {
    pub chain: Chain,
    pub initial: Array1<f64>,
    /// The queue whose count the chain is.
    pub queue: Option<Mmc>,
}

impl Model {
    pub fn clock(&self) -> Clock {
        match self {
            Self::Chain(process) => process.chain.clock(),
            Self::Poisson(..) => Clock::Continuous,
        }
    }
}

impl Process {
    /// The process that starts in its first state.
    pub fn new(chain: Chain, queue: Option<Mmc>) -> Self {
        Self { initial: certainly(0, chain.state_count()), chain, queue }
    }

    /// Starts in the state called `name`. A queue with unlimited room grows to hold it.
    pub fn start_at(&mut self, name: &str) -> Result<()> {
        if let (Some(queue), Ok(count)) = (self.queue, name.parse()) {
            self.chain = queue.chain(count)?;
        }
        let count = self.chain.state_count();
        let state = (0..count).find(|&state| self.chain.name(state) == name).ok_or_else(|| {
            let (first, last) = (self.chain.name(0), self.chain.name(count - 1));
            Error::invalid(format!("there is no state `{name}`"))
                .with_help(format!("the states run from `{first}` to `{last}`"))
        })?;
        self.initial = certainly(state, count);
        Ok(())
    }

    /// The likeliest state at time 0.
    pub fn start(&self) -> usize {
        likeliest(self.initial.view(), 1)[0]
    }
}

fn certainly(state: usize, count: usize) -> Array1<f64> {
    Array1::from_shape_fn(count, |other| f64::from(other == state))
}

/// The `count` states of the greatest `weights`, in the order of the states.
pub(crate) fn likeliest(weights: ArrayView1<f64>, count: usize) -> Vec<usize> {
    let heavier = |&a: &usize, &b: &usize| weights[b].total_cmp(&weights[a]).then(a.cmp(&b));
    (0..weights.len()).k_smallest_by(count, heavier).sorted_unstable().collect()
}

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

#[derive(Debug, Clone, Copy)]
pub(crate) struct Shaping {
    pub tolerance: f64,
    pub max_steps: u64,
    /// For the Monte Carlo run beside it.
    pub seed: u64,
}

/// The results for a chain.
#[derive(Debug)]
pub(crate) struct Solution<'a> {
    pub name: &'a str,
    pub process: &'a Process,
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

impl<'a> Solution<'a> {
    pub fn new(name: &'a str, process: &'a Process, times: &[f64], request: Request) -> Result<Self> {
        let Process { chain, initial, queue } = process;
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
        let Process { chain, queue, .. } = self.process;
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

/// The results for a Poisson process.
#[derive(Debug, serde::Serialize)]
pub(crate) struct PoissonSolution<'a> {
    pub name: &'a str,
    #[serde(skip)]
    pub process: PoissonProcess,
    pub rate_per_s: f64,
    pub epsilon: &'a [f64],
    pub windows: Vec<Window>,
    pub events: Vec<EventTime>,
}

/// The number of events in a window.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Window {
    pub time_s: f64,
    pub mean_count: f64,
    /// For each ε, the least n with P(N > n) ≤ ε.
    pub count: Vec<u64>,
    /// (n, P(N = n), P(N > n)), for every n that is not vanishingly rare.
    pub counts: Vec<(u64, f64, f64)>,
}

/// The time of one event.
#[derive(Debug, serde::Serialize)]
pub(crate) struct EventTime {
    pub event: u64,
    pub mean_time_s: f64,
    /// For each ε, the time by which it has occurred with probability 1 − ε.
    pub time_s: Vec<f64>,
}

impl<'a> PoissonSolution<'a> {
    pub fn new(
        name: &'a str,
        process: PoissonProcess,
        times: &[f64],
        events: &[u64],
        epsilon: &'a [f64],
    ) -> Result<Self> {
        let windows = times.iter().map(|&time| Window::new(process, time, epsilon)).collect::<Result<_>>()?;
        let event_time = |&event: &u64| EventTime {
            event,
            mean_time_s: process.mean_event_time(event),
            time_s: epsilon.iter().map(|&epsilon| process.event_time_quantile(event, epsilon)).collect(),
        };
        let events = events.iter().map(event_time).collect();
        Ok(Self { name, process, rate_per_s: process.rate(), epsilon, windows, events })
    }
}

impl Window {
    fn new(process: PoissonProcess, time: f64, epsilon: &[f64]) -> Result<Self> {
        let mean = process.mean_count(time);
        if mean > MAX_EVENTS as f64 {
            let message = format!("a mean of {mean:e} events in a window is past the limit of {MAX_EVENTS}");
            return Err(Error::limit(message).with_help("ask for a shorter window"));
        }
        let quantile = |epsilon: f64| {
            // The tail is below the least float well before this count.
            let (mut low, mut high) = (0, (2.0 * mean) as u64 + 3000);
            while low < high {
                let middle = u64::midpoint(low, high);
                (low, high) = if process.count_tail(time, middle) > epsilon {
                    (middle + 1, high)
                } else {
                    (low, middle)
                };
            }
            low
        };
        let (first, last) = ((mean - 12.0 * mean.sqrt()).max(0.0) as u64, quantile(1e-30));
        let mut tail = process.count_tail(time, last);
        let entry = |count| {
            let probability = process.count_probability(time, count);
            let beyond = tail.min(1.0);
            tail += probability;
            (count, probability, beyond)
        };
        let mut counts = (first..=last).rev().map(entry).collect_vec();
        counts.reverse();
        Ok(Self {
            time_s: time,
            mean_count: mean,
            count: epsilon.iter().map(|&e| quantile(e)).collect(),
            counts,
        })
    }
}
