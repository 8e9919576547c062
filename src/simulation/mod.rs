//! Frame-level simulation: random runs, the true tail at depth, and scenarios that come close to the worst case.
//!
//! Nothing here uses a formula of [`crate::analysis`], so each is a check on the other.

mod assumptions;
mod capture;
mod engine;
mod evidence;
mod histogram;
mod layout;
mod messages;
mod paths;
mod policer;
mod rare;
pub(crate) mod regulator;
mod results;
mod runs;
mod sample;
mod sampler;
mod scheduler;
mod sources;
mod station;
mod tally;
#[cfg(test)]
mod tests;
mod window;

use std::collections::HashSet;

use itertools::Itertools;

pub(crate) use capture::capture;
pub use evidence::{
    BacklogExplanation, Contribution, ExplainedHop, Explanation, Occupant, ScenarioFrame, explain,
    explain_backlog, explain_with_progress, reached, reached_with_progress,
};
pub(crate) use evidence::{Part, Transmission};
pub use messages::SimulatedMessage;
pub use policer::SimulatedPolicer;
pub use rare::{RareOptions, simulate_rare, simulate_rare_with_progress};
pub use results::{SimulatedPath, SimulatedPort, SimulatedQueue, Simulation};
pub(crate) use sample::{CONFIDENCE, LEAST_EXCEEDANCES};
pub use sample::{Quantile, Sample};

use self::layout::Layout;
use self::messages::Seen;
pub(crate) use self::paths::find_path;
use self::paths::{only, paths_of};
use self::runs::{Experiment, MOST_FRAMES};
use self::sources::Clocks;
use crate::network::sides::SideNetwork;
use crate::network::{Network, Phasing};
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

/// Like [`simulate`], with a listener that hears of each batch of runs and can stop the work.
///
/// # Errors
/// As [`simulate`], or if the listener stops the work.
pub fn simulate_with_progress(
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
    crate::memory::for_simulation(network)?;
    let phasing = options.phasing.unwrap_or(network.phasing);
    let mut simulation = Simulation::empty(phasing, options.seed, assumptions::plain(network, phasing));
    simulation.frames = options.frames;
    let mut seen = vec![Seen::default(); messages::rows(network, |_| true).count()];
    for side in network.sides() {
        let (ports, own) = play_side(network, &side, options, clocks, progress, &mut simulation)?;
        let rows = messages::rows(network, |flow| side.flows.binary_search(&flow).is_ok());
        rows.zip(own).for_each(|((row, _), own)| seen[row].add(own));
        if side.sides.is_empty() {
            simulation.ports = ports;
            continue;
        }
        for &copy in side.sides {
            simulation
                .ports
                .extend(ports.iter().map(|port| SimulatedPort { network: Some(copy), ..port.clone() }));
        }
    }
    simulation.paths.sort_by(|a, b| a.path.cmp(&b.path).then_with(|| b.slower_than(a)));
    simulation.paths.dedup_by_key(|path| path.path);
    simulation.messages = messages::results(network, &seen);
    Ok(simulation)
}

/// Adds what one side of `whole` gives to `simulation`, but for its ports and messages, which it returns.
fn play_side(
    whole: &Network,
    side: &SideNetwork,
    options: &Options,
    clocks: Clocks,
    progress: &dyn Progress,
    simulation: &mut Simulation,
) -> Result<(Vec<SimulatedPort>, Vec<Seen>)> {
    let network = &*side.network;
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
    for (index, &last) in paths_of(whole, side).zip(&layout.last_steps) {
        let delay = endings[layout.steps[last].ending().expect("a last step ends a path")].clone();
        simulation.paths.push(SimulatedPath {
            overloaded: layout.back_from(last).any(|step| overloaded.contains(&layout.steps[step].station())),
            ..SimulatedPath::new(whole, index, only(side), delay)
        });
    }
    let mut stations = stations.into_iter().tuples();
    let ports = network.ports.iter().zip(series.most_frames).zip(&mut stations);
    let ports = ports.map(|((port, frames), (delay, backlog))| SimulatedPort {
        node: name(port.node),
        to: name(port.to),
        network: None,
        delay: delay.into_sample(PS_PER_MICROSECOND, resolution),
        backlog: backlog.into_sample(8.0, resolution),
        max_backlog_frames: frames.into(),
        buffer_bytes: network.nodes[port.node].buffer.map(|buffer| buffer.bytes()),
        buffer_frames: network.nodes[port.node].buffer_frames,
    });
    let ports = ports.collect();
    let queues = network.queues.iter().zip(stations).map(|(queue, (delay, occupancy))| SimulatedQueue {
        name: name(queue.node),
        delay: delay.into_sample(PS_PER_MICROSECOND, resolution),
        occupancy: occupancy.into_sample(1.0, resolution),
    });
    // The flows that cross queues are on both sides, so either side stands for them.
    simulation.queues = queues.collect();

    let on = only(side).map_or(String::new(), |side| format!(" on network {side:?}"));
    simulation.warnings.extend(window.overloaded.iter().map(|&(station, load)| {
        format!(
            "{}{on} is overloaded ({:.1}% on average): the delays through it grow with the length of a run",
            layout.name_of(station),
            100.0 * load
        )
    }));
    if endings.iter().any(|delay| delay.max() == Some(u64::MAX as f64 / PS_PER_MICROSECOND)) {
        simulation.warnings.push(format!("delays{on} of more than 213 days are counted as that long"));
    }
    if window.cut_short {
        let warning =
            format!("the traffic{on} settles more slowly than a run may last, so delays may come out low");
        simulation.warnings.push(warning);
    }
    let policers = series.accounts.into_values();
    simulation
        .policers
        .extend(policers.map(|account| SimulatedPolicer { network: only(side), ..account.result }));
    simulation.frame_hops += series.frame_hops;
    simulation.runs += series.runs;
    simulation.warm_up_us = simulation.warm_up_us.max(window.warm_up / PS_PER_MICROSECOND);
    simulation.measured_us = simulation.measured_us.max(window.measured / PS_PER_MICROSECOND);
    Ok((ports, series.messages))
}
