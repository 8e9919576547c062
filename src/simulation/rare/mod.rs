//! The true tail of a path, far beyond the reach of plain simulation, by multicanonical sampling.
//!
//! One frame's delay is a function of the phases, payloads, gaps and modes around its release (`scope`, `span`, `track`),
//! which the simulator's engine works out (`player`). Markov chains wander over those inputs (`chain`, `moves`,
//! `redraw`, `slot`) under a law that favours long delays by a known factor (`weights`), and dividing by that factor gives
//! the true law back (`tail`). `docs/proofs/rare.md` has the reasons.

mod chain;
mod moves;
mod player;
mod redraw;
mod scope;
mod slot;
mod span;
mod tail;
mod track;
mod weights;

pub(super) use self::scope::Measure;
use self::scope::Scope;
pub(super) use self::tail::{Budget, Estimate};
use super::layout::Layout;
use super::paths::{only, paths_of};
use super::sources::Clocks;
use super::{PS_PER_MICROSECOND, SimulatedPath, Simulation, assumptions, find_path};
use crate::network::{Network, Phasing};

use crate::progress::{Progress, Silent};
use crate::{Error, Result};

/// Enough independent chains for their scatter to give an interval.
const CHAINS: usize = 16;
/// The work for one path at an effort of 1 and an ε of 1e-9, in passages of a frame through a port.
const WORK: f64 = 1.06e8;
const LEAST_EPSILON: f64 = 1e-30;
const EFFORTS: std::ops::RangeInclusive<f64> = 0.001..=10_000.0;

/// The settings of [`simulate_rare`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RareOptions {
    /// The paths to sample, each as the names of its flow and its destination.
    pub paths: Vec<(String, String)>,
    /// The tail is sampled down to this probability, which is at least 1e-30.
    pub epsilon: f64,
    /// The most work for each path, as a multiple of the usual. Four times as much halves the interval.
    pub effort: f64,
    /// The same seed gives the same results, on any number of threads.
    pub seed: u64,
    /// Overrides the network's phasing.
    pub phasing: Option<Phasing>,
}

impl RareOptions {
    /// Samples one path down to 1e-9, with seed 1 and the network's phasing.
    pub fn new(flow: impl Into<String>, destination: impl Into<String>) -> Self {
        Self {
            paths: vec![(flow.into(), destination.into())],
            epsilon: 1e-9,
            effort: 1.0,
            seed: 1,
            phasing: None,
        }
    }

    /// Sets the least probability.
    #[must_use]
    pub fn with_epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Sets the effort.
    #[must_use]
    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Overrides the network's phasing.
    #[must_use]
    pub fn with_phasing(self, phasing: Phasing) -> Self {
        Self { phasing: Some(phasing), ..self }
    }

    fn budget(&self) -> Result<Budget> {
        if !(LEAST_EPSILON..1.0).contains(&self.epsilon) {
            return Err(Error::limit(format!("cannot sample a tail down to {:e}", self.epsilon))
                .with_help(format!("give an epsilon below 1 and at least {LEAST_EPSILON:e}")));
        }
        if !EFFORTS.contains(&self.effort) {
            return Err(Error::limit(format!("the effort cannot be {}", self.effort)).with_help(format!(
                "give {} to {}",
                EFFORTS.start(),
                EFFORTS.end()
            )));
        }
        // A chain moves through the decades as a random walk, so a round trip takes the square of their number.
        let work = WORK * self.effort * (self.epsilon.log10() / 9.0).powi(2).max(1.0);
        Ok(Budget { epsilon: self.epsilon, chains: CHAINS, work, seed: self.seed })
    }
}

/// Estimates the true tails of some paths, down to probabilities that [`super::simulate`] cannot reach. The
/// result has those paths alone, and no ports or queues. It is an estimate, and proves no deadline.
///
/// ```
/// use tailbound::simulation::{RareOptions, simulate_rare};
///
/// let network = tailbound::input::read_network("networks/five-vl.toml")?;
/// let simulation = simulate_rare(&network, &RareOptions::new("v1", "e6").with_effort(0.05))?;
/// let delay = simulation.paths[0].delay.quantile(1e-9).unwrap();
/// assert!(delay.low <= delay.estimate && delay.estimate <= 272.0);
/// # Ok::<(), tailbound::Error>(())
/// ```
///
/// # Errors
/// If there is no such path, if a setting is out of range, or if a token bucket, an M/M/1 queue or an overloaded
/// port can affect the path.
pub fn simulate_rare(network: &Network, options: &RareOptions) -> Result<Simulation> {
    simulate_rare_with_progress(network, options, &Silent)
}

/// Like [`simulate_rare`], with a listener that hears of each round and can stop the work.
///
/// # Errors
/// As [`simulate_rare`], or if the listener stops the work.
pub fn simulate_rare_with_progress(
    network: &Network,
    options: &RareOptions,
    progress: &dyn Progress,
) -> Result<Simulation> {
    const STEPS: usize = 1000;
    let budget = options.budget()?;
    let places = options
        .paths
        .iter()
        .map(|(flow, to)| find_path(network, flow, Some(to)))
        .collect::<Result<Vec<_>>>()?;
    let phasing = options.phasing.unwrap_or(network.phasing);
    let sides = network.sides();
    let layouts: Vec<_> = sides.iter().map(|side| Layout::new(&side.network)).collect();
    let mut simulation = Simulation::empty(phasing, options.seed, assumptions::rare(network, phasing));
    simulation.rare = true;
    for (turn, &index) in places.iter().enumerate() {
        let (mut carrying, mut ends) = (Vec::new(), Vec::new());
        for (side, layout) in sides.iter().zip(&layouts) {
            if let Some(path) = paths_of(network, side).position(|path| path == index) {
                carrying.push(only(side));
                ends.push((layout, layout.last_steps[path]));
            }
        }
        let report = |share: f64| {
            progress.update(((turn as f64 + share) * STEPS as f64) as usize, places.len() * STEPS);
        };
        let (slower, estimate) =
            sample(&ends, Measure::PathDelay, phasing.into(), budget, progress, &report)?;
        let path = SimulatedPath::new(network, index, carrying[slower], estimate.sample.clone());
        simulation.warnings.extend(warnings(&estimate, &path, options));
        simulation.frames += estimate.sample.count();
        simulation.frame_hops += estimate.passages;
        simulation.runs += CHAINS as u64;
        simulation.warm_up_us = simulation.warm_up_us.max(estimate.warm_up as f64 / PS_PER_MICROSECOND);
        simulation.paths.push(path);
    }
    Ok(simulation)
}

/// The highest of the tails of what a frame measures at some steps, in microseconds or bytes, with its place among
/// those `ends`.
pub(super) fn sample(
    ends: &[(&Layout, usize)],
    measure: Measure,
    clocks: Clocks,
    budget: Budget,
    progress: &dyn Progress,
    report: &dyn Fn(f64),
) -> Result<(usize, Estimate)> {
    let unit = if measure == Measure::Backlog { 8.0 } else { PS_PER_MICROSECOND };
    let scopes = ends.iter().map(|&(layout, last)| Scope::new(layout, last, measure, clocks));
    tail::estimate(&scopes.collect::<Result<Vec<_>>>()?, budget, unit, progress, report)
}

fn warnings(estimate: &Estimate, path: &SimulatedPath, options: &RareOptions) -> Vec<String> {
    let (name, more) = (format!("{} to {}", path.flow, path.destination), 8.0 * options.effort);
    let mut warnings = Vec::new();
    if path.delay.quantile(options.epsilon).is_none() {
        warnings.push(format!(
            "{name}: the chains did not get down to {:e}; try --effort {more}",
            options.epsilon
        ));
    } else if estimate.chains_disagree {
        warnings.push(format!(
            "{name}: the chains disagree, after {} trips to the depth of {:e} and back, so the estimate may be low and \
             its interval too narrow; try --effort {more}",
            estimate.round_trips,
            options.epsilon
        ));
    }
    if estimate.cut_short {
        warnings.push(format!(
            "{name}: its ports stay busy for longer than is played, so delays may come out low"
        ));
    }
    warnings
}
