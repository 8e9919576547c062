//! `analyze`.

use std::sync::Arc;

use itertools::Itertools;

use super::{check_epsilon, check_flows};
use crate::analysis::{
    Analysis, ClassResult, Method, Options, PathResult, PortResult, Requirement, RequirementKind, Subject,
    Verdict, analyze_with_progress,
};
use crate::indexed::ArrivalFamily;
use crate::network::{Finding, Network};
use crate::progress::Progress;
use crate::text::keyword;
use crate::{ErrorKind, Result};

/// A table of results, by what each row stands for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rows {
    /// Each requirement that the network states.
    Requirements,
    /// Each destination of each flow.
    #[default]
    Paths,
    /// Each port that carries a flow.
    Ports,
    /// Each priority at each port that tells them apart.
    Priorities,
    /// Each switch that carries a flow.
    Switches,
    /// Each M/M/1 queue.
    Queues,
    /// Each destination of each message.
    Messages,
    /// Each virtual link at each switch.
    Policing,
    /// Each flow, as it was analysed.
    Flows,
    /// Each finding of `check`.
    Findings,
}

impl Rows {
    pub(crate) const ALL: [Self; 10] = [
        Self::Requirements,
        Self::Paths,
        Self::Ports,
        Self::Priorities,
        Self::Switches,
        Self::Queues,
        Self::Messages,
        Self::Policing,
        Self::Flows,
        Self::Findings,
    ];

    /// Whether the table describes the input, and holds no results.
    pub(crate) fn is_of_input(self) -> bool {
        matches!(self, Self::Flows | Self::Findings)
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Requirements => "Requirements",
            Self::Paths => "Paths",
            Self::Ports => "Ports",
            Self::Priorities => "Priorities",
            Self::Switches => "Switches",
            Self::Queues => "Queues",
            Self::Flows => "Flows",
            Self::Findings => "Findings",
            Self::Messages => "Messages",
            Self::Policing => "Policing",
        }
    }
}

/// The rows of a table in the summary, unless more are asked for.
const TOP_ROWS: usize = 10;
/// The paths that get plots, unless more are asked for.
const PLOTTED_PATHS: usize = 6;

/// What to work out about a network, and what to show of it: the flags of `analyze`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AnalysisRequest {
    /// The method and the phasing.
    pub options: Options,
    /// The probabilities at which figures are given. The default is 1e-9.
    pub epsilon: Vec<f64>,
    /// Under [`Method::Bound`], also estimate the delays and backlogs that frames really have, as by default.
    pub estimate: bool,
    /// Also find, for each path, a delay that really occurs.
    pub reached: bool,
    /// Also give the policing table in the summary and the JSON. The files of results always have it.
    pub policing: bool,
    /// Also run the other methods, and plot them together.
    pub all_methods: bool,
    /// Print and plot only these flows, if any is named. The verdict, the report and the files of results
    /// still cover all.
    pub flows: Vec<String>,
    /// Give the whole distributions in JSON and CSV.
    pub tails: bool,
    /// Print only this table. By default CSV lists the paths, and the summary has several tables.
    pub rows: Option<Rows>,
    /// The most rows in a table of the summary. The default is 10, or all if `flows` names any or `rows` is the policing.
    pub top: Option<usize>,
    /// List every assumption in the summary.
    pub assumptions: bool,
    /// How many paths and ports get plots. The default is 6, or all if `flows` names any.
    pub plots: Option<usize>,
    /// The command line that the report records, if there was one.
    pub command: Option<String>,
}

impl Default for AnalysisRequest {
    fn default() -> Self {
        Self {
            options: Options::default(),
            epsilon: vec![1e-9],
            estimate: true,
            reached: false,
            policing: false,
            all_methods: false,
            flows: Vec::new(),
            tails: false,
            rows: None,
            top: None,
            assumptions: false,
            plots: None,
            command: None,
        }
    }
}

impl AnalysisRequest {
    pub(crate) fn check(&self, networks: &[&Network]) -> Result<()> {
        check_epsilon(&self.epsilon)?;
        check_flows(&self.flows, networks)
    }

    pub(crate) fn most_rows(&self) -> usize {
        self.top.unwrap_or(if self.flows.is_empty() && self.rows != Some(Rows::Policing) {
            TOP_ROWS
        } else {
            usize::MAX
        })
    }

    fn wants_estimates(&self) -> bool {
        let Options { method, estimate, .. } = self.options;
        estimate || method == Method::Estimate || self.estimate && method == Method::Bound
    }

    pub(crate) fn wants_policing(&self) -> bool {
        self.policing || self.rows == Some(Rows::Policing)
    }

    pub(crate) fn most_plots(&self) -> usize {
        self.plots.unwrap_or(if self.flows.is_empty() { PLOTTED_PATHS } else { usize::MAX })
    }
}

/// A network with its analysis, ready to print, plot or save.
#[derive(Debug, Clone)]
pub struct AnalysisOutput {
    /// What tells it from the others in a comparison.
    pub(crate) label: String,
    pub(crate) network: Arc<Network>,
    pub(crate) analysis: Analysis,
    pub(crate) request: AnalysisRequest,
    /// Each priority of each port, as their places.
    pub(crate) classes: Vec<(usize, usize)>,
    /// For each port, whether networks A and B have the same figures there.
    pub(crate) has_twin: Vec<bool>,
    reached: Option<Vec<Option<f64>>>,
    /// The other methods that cover the network, if they were asked for.
    pub(crate) other_methods: Vec<Analysis>,
    pub(crate) warnings: Vec<String>,
    /// What `check` finds in the network.
    pub(crate) findings: Vec<Finding>,
}

impl AnalysisOutput {
    /// Works out all that `request` asks about `network`.
    ///
    /// # Errors
    /// If the request names a flow that the network lacks or a wrong probability, and as
    /// [`analyze_with_progress`].
    pub fn run(
        network: impl Into<Arc<Network>>,
        request: &AnalysisRequest,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let network = network.into();
        request.check(&[&network])?;
        Self::labelled(network.name().to_owned(), network, request, progress)
    }

    /// [`Self::run`] for a request that has been checked.
    pub(crate) fn labelled(
        label: String,
        network: Arc<Network>,
        request: &AnalysisRequest,
        progress: &dyn Progress,
    ) -> Result<Self> {
        crate::memory::for_analysis(&network, request.options.method != Method::WorstCase)?;
        // The scenarios have the lower limit on work, so a refusal comes before any long run.
        let reached = request.reached.then(|| {
            progress.begin(&format!("{label}: scenarios"));
            crate::simulation::reached_with_progress(&network, progress)
        });
        let reached = reached.transpose()?;
        let analyze = |method| {
            progress.begin(&format!("{label}: {}", keyword(&method)));
            let mut options = request.options.clone();
            (options.method, options.estimate) =
                (method, method == request.options.method && request.wants_estimates());
            analyze_with_progress(&network, &options, progress)
        };
        let analysis = analyze(request.options.method)?;
        let findings =
            network.findings_for_analysis().into_iter().map(|it| format!("{}; {}", it.message, it.fix));
        let mut warnings: Vec<_> = findings.chain(analysis.warnings.iter().cloned()).collect();
        let mut other_methods = Vec::new();
        let others = [Method::Bound, Method::Pc].into_iter().filter(|&method| method != analysis.method);
        for method in others.filter(|_| request.all_methods) {
            match analyze(method) {
                Ok(other) => other_methods.push(other),
                Err(cause) if cause.kind() == ErrorKind::Interrupted => return Err(cause),
                Err(cause) => warnings.push(format!("the plots leave out {}: {cause}", keyword(&method))),
            }
        }
        let ports = analysis.ports.iter().enumerate();
        let classes =
            ports.flat_map(|(at, port)| (0..port.classes.len()).map(move |class| (at, class))).collect();
        let findings = network.check();
        let (request, has_twin) = (request.clone(), twins(&analysis.ports));
        Ok(Self {
            label,
            network,
            analysis,
            request,
            classes,
            has_twin,
            reached,
            other_methods,
            warnings,
            findings,
        })
    }

    /// The network's name, or in a comparison what tells it from the others.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The network.
    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    /// The figures.
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    /// For each path, a delay in microseconds that really occurs, if these were asked for.
    pub fn reached(&self) -> Option<&[Option<f64>]> {
        self.reached.as_deref()
    }

    /// For each of `paths`, its flow's arrival curves hop by hop, as the method that was run has them.
    pub(crate) fn arrival_curves(&self, paths: &[&PathResult]) -> Result<Vec<Vec<ArrivalFamily>>> {
        crate::analysis::pc::arrival_curves(&self.network, paths, self.analysis.method)
    }

    /// Whether the estimate was asked for. A path or port may still have none.
    pub(crate) fn has_estimates(&self) -> bool {
        self.request.wants_estimates()
    }

    /// Each file that was read, with the SHA-256 hash of what it then held, unless the network has changed since.
    pub(crate) fn input_hashes(&self) -> impl Iterator<Item = (String, Option<String>)> {
        let files = self.network.files.iter().enumerate();
        files.map(|(place, file)| (file.display().to_string(), self.network.hashes.get(place).cloned()))
    }

    /// The warnings of the reader and of the analysis.
    pub(crate) fn all_warnings(&self) -> Vec<&String> {
        self.network.warnings.iter().chain(&self.warnings).collect()
    }

    /// One row of [`Rows::Priorities`], with its port.
    pub(crate) fn class(&self, row: usize) -> (&PortResult, &ClassResult) {
        let (port, class) = self.classes[row];
        (&self.analysis.ports[port], &self.analysis.ports[port].classes[class])
    }

    pub(crate) fn reached_on(&self, path: usize) -> Option<f64> {
        self.reached.as_ref()?[path]
    }

    /// Whether a scenario was found in which a frame of `path` is later than its deadline.
    pub(crate) fn is_late_in_a_scenario(&self, path: usize) -> bool {
        let deadline = self.analysis.paths[path].deadline_us;
        deadline.zip(self.reached_on(path)).is_some_and(|(deadline, reached)| deadline < reached)
    }

    /// Whether such a scenario breaks a hard deadline. A soft one allows for some late frames.
    pub(crate) fn is_certainly_missed(&self, path: usize) -> bool {
        self.is_late_in_a_scenario(path) && self.analysis.paths[path].deadline_epsilon.is_none()
    }
}

/// For each port, whether the other network has one with the same figures.
fn twins(ports: &[PortResult]) -> Vec<bool> {
    let mut has_twin = vec![false; ports.len()];
    let sided = (0..ports.len()).filter(|&port| ports[port].network.is_some());
    for pair in sided.into_group_map_by(|&port| (&ports[port].node, &ports[port].to)).values() {
        if let [a, b] = pair[..] {
            let same = ports[a] == PortResult { network: ports[a].network, ..ports[b].clone() };
            (has_twin[a], has_twin[b]) = (same, same);
        }
    }
    has_twin
}

impl Requirement {
    /// The table that holds what it is about.
    pub(crate) fn rows(&self) -> Rows {
        match self.kind.subject() {
            Subject::Path => Rows::Paths,
            Subject::Port => Rows::Ports,
            Subject::Message => Rows::Messages,
            Subject::Policing => Rows::Policing,
        }
    }

    pub(crate) fn fails(&self) -> bool {
        self.verdict != Verdict::Met
    }

    /// The place of its path, if it is a deadline.
    pub(crate) fn deadline_of(&self) -> Option<usize> {
        (self.kind == RequirementKind::Deadline).then_some(self.index)
    }
}

impl PathResult {
    /// The deadline less the worst case or, for a soft deadline, less the delay at its probability.
    pub(crate) fn margin(&self) -> Option<f64> {
        Some(
            self.deadline_us?
                - self.deadline_epsilon.map_or(self.worst_case_us, |at| self.delay.quantile(at))?,
        )
    }
}
