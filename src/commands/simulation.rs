//! `simulate`.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::{check_epsilon, check_flows, redrawing};
use crate::analysis::{self, Analysis, Method, PathResult, analyze_with_progress};
use crate::distribution::Family;
use crate::network::{Network, Phasing, Redraw};
use crate::progress::{Progress, Silent};
use crate::simulation::{
    Options, RareOptions, Simulation, find_path, simulate_rare_with_progress, simulate_with_progress,
};
use crate::{Error, ErrorKind, Result};

/// How many paths are sampled at depth if no flow is named.
const CRITICAL_PATHS: usize = 3;

/// The flags of `simulate`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SimulationRequest {
    /// How many frames to measure, over all flows. It has no part in `rare`.
    pub frames: u64,
    /// The same seed gives the same results, on any number of threads.
    pub seed: u64,
    /// Overrides the network's phasing.
    pub phasing: Option<Phasing>,
    /// The shares of the frames at which to give quantiles. None stands for 1e-2, 1e-3 and 1e-4, and with `rare`
    /// for 1e-3, 1e-6 and 1e-9.
    pub epsilon: Vec<f64>,
    /// The flows to show in tables and plots, and to sample with `rare`. None stands for the most critical.
    pub flows: Vec<String>,
    /// Keeps to the paths that end here.
    pub to: Option<String>,
    /// Whether the JSON holds whole distributions.
    pub tails: bool,
    /// Samples the true tails of a few paths down to the least `epsilon`: see [`crate::simulation::simulate_rare`].
    pub rare: bool,
    /// See [`RareOptions::effort`].
    pub effort: f64,
    /// Works out at once the bound that plots and the table of `rare` show, and not when one first needs it.
    pub bound: bool,
    /// The family that random laws are redrawn from, at the same range and mean. `None` keeps them as written.
    pub law: Option<Family>,
    /// Which laws are redrawn.
    pub of: Redraw,
}

impl Default for SimulationRequest {
    fn default() -> Self {
        Self {
            frames: 1_000_000,
            seed: 1,
            phasing: None,
            epsilon: Vec::new(),
            flows: Vec::new(),
            to: None,
            tails: false,
            rare: false,
            effort: 1.0,
            bound: false,
            law: None,
            of: Redraw::default(),
        }
    }
}

impl SimulationRequest {
    /// Sets the law as the command line names it: `poisson`, `weibull:SHAPE` or `file`.
    ///
    /// # Errors
    /// If `name` is none of these.
    pub fn set_law(&mut self, name: &str) -> Result<()> {
        self.law = redrawing::parse(name)?;
        Ok(())
    }

    pub(crate) fn options(&self) -> Options {
        Options { frames: self.frames, seed: self.seed, phasing: self.phasing }
    }

    pub(crate) fn least_epsilon(&self) -> f64 {
        self.epsilon.iter().copied().fold(1.0, f64::min)
    }

    pub(crate) fn shows_flow(&self, flow: &String) -> bool {
        self.flows.is_empty() || self.flows.contains(flow)
    }

    pub(crate) fn shows(&self, flow: &String, destination: &String) -> bool {
        self.shows_flow(flow) && self.to.as_ref().is_none_or(|to| to == destination)
    }

    /// The names of the flow and the destination of each path to show, in the order of the file.
    fn paths(&self, network: &Network) -> Result<Vec<(String, String)>> {
        check_flows(&self.flows, &[network])?;
        let all = network.flows.iter().flat_map(|flow| {
            let ends = flow.paths.iter().filter_map(|path| path.route.last());
            ends.map(|&node| (&flow.name, &network.nodes[node].name))
        });
        if let Some(to) = &self.to {
            self.flows.iter().try_for_each(|flow| find_path(network, flow, Some(to)).map(drop))?;
            if !all.clone().any(|(_, end)| end == to) {
                return Err(Error::unknown("destination", to, all.map(|(_, end)| end.as_str())));
            }
        }
        Ok(all
            .filter(|(flow, to)| self.shows(flow, to))
            .map(|(flow, to)| (flow.clone(), to.clone()))
            .collect())
    }
}

/// What `simulate` prints and writes.
#[derive(Debug)]
pub struct SimulationOutput {
    pub(crate) network: Arc<Network>,
    pub(crate) request: SimulationRequest,
    pub(crate) simulation: Simulation,
    bound: OnceLock<Result<Analysis>>,
}

impl SimulationOutput {
    /// Runs the simulation.
    ///
    /// # Errors
    /// If the request is wrong, or as [`crate::simulation::simulate`] and [`crate::simulation::simulate_rare`].
    pub fn run(
        network: impl Into<Arc<Network>>,
        request: &SimulationRequest,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (written, mut request) = (network.into(), request.clone());
        let network = redrawing::apply(&written, request.law, request.of)?;
        if request.epsilon.is_empty() {
            request.epsilon = if request.rare { [1e-3, 1e-6, 1e-9] } else { [1e-2, 1e-3, 1e-4] }.into();
        }
        check_epsilon(&request.epsilon)?;
        let mut paths = request.paths(&network)?;
        let chooses = request.rare && request.flows.is_empty() && paths.len() > CRITICAL_PATHS;
        let mut bound = None;
        if request.bound || chooses {
            progress.begin("bounding");
            bound = match analysis(&network, &request, progress) {
                Err(error) if chooses || error.kind() == ErrorKind::Interrupted => return Err(error),
                bound => Some(bound),
            };
        }
        if let (true, Some(Ok(analysis))) = (chooses, &bound) {
            paths = most_critical(analysis, &request);
        }
        let mut simulation = if request.rare {
            progress.begin("sampling the tail");
            let SimulationRequest { seed, phasing, effort, .. } = request;
            let options = RareOptions { paths, epsilon: request.least_epsilon(), effort, seed, phasing };
            simulate_rare_with_progress(&network, &options, progress)?
        } else {
            progress.begin("simulating");
            simulate_with_progress(&network, &request.options(), progress)?
        };
        if request.law.is_some() {
            let steps = network.defaults_used[written.defaults_used.len()..]
                .iter()
                .map(|step| format!(" Default used: {step}."));
            let (law, note) = (redrawing::label(request.law), redrawing::note(request.of));
            simulation.assumptions.push(format!("Law {law}. {note}{}", steps.format("")));
            simulation.warnings.extend(redrawing::what_stays(&written, request.of));
        }
        Ok(Self { network, request, simulation, bound: bound.map_or_else(OnceLock::new, OnceLock::from) })
    }

    /// The results.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The analysis by `bound` with the estimate, under the phasing that was played.
    pub(crate) fn bound(&self) -> &Result<Analysis> {
        self.bound.get_or_init(|| analysis(&self.network, &self.request, &Silent))
    }
}

fn analysis(network: &Network, request: &SimulationRequest, progress: &dyn Progress) -> Result<Analysis> {
    let mut options =
        analysis::Options::new(Method::Bound).with_phasing(request.phasing.unwrap_or(network.phasing));
    // The plots end a decade below 1e-9, or below the least probability that was asked for.
    options.probabilities = Some(request.least_epsilon().min(1e-9) / 10.0..=1.0);
    analyze_with_progress(network, &options.with_estimate(true), progress)
}

/// The paths whose bounds take the greatest share of their deadlines, and then those with the highest bounds. No
/// two are of one flow, since those have much the same tail. Paths without a bound come last.
fn most_critical(analysis: &Analysis, request: &SimulationRequest) -> Vec<(String, String)> {
    let key = |path: &PathResult| {
        let delay = path.delay.quantile(request.least_epsilon());
        (delay.zip(path.deadline_us).map(|(delay, deadline)| delay / deadline), delay)
    };
    let paths = analysis.paths.iter().filter(|path| request.shows(&path.flow, &path.destination));
    let paths = paths.sorted_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
    let paths = paths.unique_by(|path| &path.flow).take(CRITICAL_PATHS);
    paths.map(|path| (path.flow.clone(), path.destination.clone())).collect()
}
