//! Frame-level simulation: random runs, and scenarios that come close to the worst case.
//!
//! Nothing here uses a formula of [`crate::analysis`], so each is a check on the other.

mod capture;
mod engine;
mod evidence;
mod histogram;
mod layout;
mod results;
mod runs;
mod sample;
mod sampler;
mod sources;
mod station;
mod tally;
#[cfg(test)]
mod tests;
mod window;

use std::collections::HashSet;

use itertools::Itertools;

pub(crate) use capture::capture;
pub use evidence::{Contribution, ExplainedHop, Explanation, ScenarioFrame, explain, reached};
pub(crate) use evidence::{Part, Transmission, reached_with_progress};
pub use results::{SimulatedPath, SimulatedPort, SimulatedQueue, Simulation};
pub(crate) use sample::{CONFIDENCE, LEAST_EXCEEDANCES};
pub use sample::{Quantile, Sample};

use self::layout::Layout;
use self::runs::{Experiment, MOST_FRAMES};
use self::sources::Clocks;
use crate::network::{Flow, Network, Phasing, Traffic};
use crate::progress::{Progress, Silent};
use crate::{Error, Result};

const PS_PER_MICROSECOND: f64 = 1e6;

/// The settings of a simulation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The frames to measure, over all flows.
    pub frames: u64,
    /// The same seed gives the same results, on any number of threads.
    pub seed: u64,
    /// Overrides the network's phasing.
    pub phasing: Option<Phasing>,
}

impl Options {
    /// Measures `frames` frames, with seed 1 and the network's phasing.
    pub fn new(frames: u64) -> Self {
        Self { frames, seed: 1, phasing: None }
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
}

/// Plays random traffic through the network, frame by frame.
///
/// # Errors
/// If the network has no flow, if the number of frames is 0 or above 10¹², or if the sources are so bursty that
/// no run gets past its warm-up.
pub fn simulate(network: &Network, options: &Options) -> Result<Simulation> {
    simulate_with_progress(network, options, &Silent)
}

pub(crate) fn simulate_with_progress(
    network: &Network,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Simulation> {
    simulate_on(network, options, options.phasing.unwrap_or(network.phasing).into(), progress)
}

fn simulate_on(
    network: &Network,
    options: &Options,
    clocks: Clocks,
    progress: &dyn Progress,
) -> Result<Simulation> {
    if network.flows.is_empty() {
        return Err(Error::invalid("the network has no flow to simulate").with_help("add a [[flow]]"));
    }
    if !(1..=MOST_FRAMES).contains(&options.frames) {
        return Err(Error::limit(format!("cannot simulate {} frames", options.frames))
            .with_help(format!("ask for 1 to {MOST_FRAMES}")));
    }
    let layout = Layout::new(network);
    let experiment = Experiment::new(&layout, clocks);
    let series = experiment.measure(options.frames, options.seed, progress)?;
    let Experiment { window, resolution, .. } = experiment;
    let name = |node: usize| network.nodes[node].name.clone();

    let mut stations = series.all;
    let endings = stations.split_off(2 * layout.stations());
    let endings: Vec<_> =
        endings.into_iter().map(|pool| pool.into_sample(PS_PER_MICROSECOND, resolution)).collect();
    let overloaded: HashSet<_> = window.overloaded.iter().map(|&(station, _)| station).collect();
    let paths = network.flows.iter().flat_map(|flow| flow.paths.iter().map(move |path| (flow, path)));
    let paths = paths.zip(&layout.last_steps).map(|((flow, path), &last)| SimulatedPath {
        flow: flow.name.clone(),
        destination: name(path.route[path.route.len() - 1]),
        delay: endings[layout.steps[last].ending().expect("a last step ends a path")].clone(),
        deadline_us: path.deadline.map(|deadline| deadline.micros()),
        deadline_epsilon: flow.epsilon,
        overloaded: layout.back_from(last).any(|step| overloaded.contains(&layout.steps[step].station())),
    });
    let mut stations = stations.into_iter().tuples();
    let ports = network.ports.iter().zip(&mut stations).map(|(port, (delay, backlog))| SimulatedPort {
        node: name(port.node),
        to: name(port.to),
        delay: delay.into_sample(PS_PER_MICROSECOND, resolution),
        backlog: backlog.into_sample(8.0, resolution),
        buffer_bytes: network.nodes[port.node].buffer.map(|buffer| buffer.bytes()),
    });
    let ports = ports.collect();
    let queues = network.queues.iter().zip(stations).map(|(queue, (delay, occupancy))| SimulatedQueue {
        name: name(queue.node),
        delay: delay.into_sample(PS_PER_MICROSECOND, resolution),
        occupancy: occupancy.into_sample(1.0, resolution),
    });

    let overload = |&(station, load): &(usize, f64)| {
        format!(
            "{} is overloaded ({:.1}% on average): the delays through it grow with the length of a run",
            layout.name_of(station),
            100.0 * load
        )
    };
    let mut warnings: Vec<_> = window.overloaded.iter().map(overload).collect();
    if endings.iter().any(|delay| delay.max() == Some(u64::MAX as f64 / PS_PER_MICROSECOND)) {
        warnings.push("delays of more than 213 days are counted as that long".into());
    }
    if window.cut_short {
        warnings
            .push("the network settles more slowly than a run may last, so delays may come out low".into());
    }
    let phasing = options.phasing.unwrap_or(network.phasing);
    Ok(Simulation {
        phasing,
        seed: options.seed,
        frames: options.frames,
        frame_hops: series.frame_hops,
        runs: series.runs,
        warm_up_us: window.warm_up / PS_PER_MICROSECOND,
        measured_us: window.measured / PS_PER_MICROSECOND,
        paths: paths.collect(),
        ports,
        queues: queues.collect(),
        assumptions: assumptions(network, phasing),
        warnings,
    })
}

fn assumptions(network: &Network, phasing: Phasing) -> Vec<String> {
    let phases = match phasing {
        Phasing::Flow => "Every flow has its own random phase, drawn afresh for each run.",
        Phasing::EndSystem => {
            "Each end system has a random phase, drawn afresh for each run, and releases its flows together."
        }
        Phasing::Any => {
            "Each end system has a random phase and releases its flows together: one of the many behaviours \
             that arbitrary phasing allows."
        }
    };
    let flows = || network.flows.iter();
    let is_poisson = |flow: &Flow| matches!(flow.traffic, Traffic::Poisson { .. });
    let sentences = [
        (flows().any(|flow| !is_poisson(flow)), phases),
        (flows().any(is_poisson), "Poisson flows are independent of all others."),
        (!network.ports.is_empty(), "Payloads and gaps are drawn afresh for each frame."),
        (
            network.nodes.iter().any(|node| !node.latency.is_constant())
                || network.links.iter().any(|link| !link.rate.is_constant()),
            "Random rates and latencies are drawn once for each run.",
        ),
        (
            flows().any(|flow| flow.jitter.max().0 > 0),
            "A quarter of the frames are on time, a quarter are late by their whole jitter, and the rest in between.",
        ),
        (
            flows().any(|flow| matches!(flow.traffic, Traffic::TokenBucket { .. })),
            "A token bucket sends at its full rate, and saves up for a burst half of the times that it runs dry.",
        ),
        (
            network.ports.iter().any(|port| port.service.is_some()),
            "A rate-latency port is as slow as its guarantee allows.",
        ),
        (
            !network.queues.is_empty(),
            "A queue serves in order of arrival, with a fresh exponential time for each customer.",
        ),
    ];
    sentences.iter().filter(|sentence| sentence.0).map(|sentence| sentence.1.to_owned()).collect()
}
