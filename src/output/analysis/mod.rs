//! What `analyze` prints and writes.

pub(crate) mod columns;
pub(crate) mod json;
pub(crate) mod prose;
pub(crate) mod records;
pub(crate) mod requirements;
mod selection;
pub(crate) mod summary;
pub(crate) mod workbook;

use std::io::{self, Write};
use std::path::PathBuf;
use std::slice;
use std::sync::Arc;

pub use self::selection::Rows;
pub(crate) use self::selection::{Selection, or_infinite, ranked};
use super::plots::{self, Choice};
use super::{
    Format, OutDir, Output, Plot, check_epsilon, check_flows, report, text_of, topology, write_json,
};
use crate::analysis::{
    Analysis, ClassResult, Method, Options, PathResult, PortResult, analyze_with_progress,
};
use crate::network::Network;
use crate::progress::Progress;
use crate::{Error, ErrorKind, Result};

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
    /// Also find, for each path, a delay that really occurs.
    pub reached: bool,
    /// Also run the other methods, and plot them together.
    pub all_methods: bool,
    /// Print and plot only these flows, if any is named. The verdict, the report and the files of results
    /// still cover all.
    pub flows: Vec<String>,
    /// Give the whole distributions in JSON and CSV.
    pub tails: bool,
    /// Print only this table. By default CSV lists the paths, and the summary has several tables.
    pub rows: Option<Rows>,
    /// The most rows in a table of the summary. The default is 10, or all if `flows` names any.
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
            reached: false,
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
        self.top.unwrap_or(if self.flows.is_empty() { TOP_ROWS } else { usize::MAX })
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
    classes: Vec<(usize, usize)>,
    /// For each port, whether networks A and B have the same figures there.
    has_twin: Vec<bool>,
    reached: Option<Vec<Option<f64>>>,
    /// The other methods that cover the network, if they were asked for.
    pub(crate) other_methods: Vec<Analysis>,
    warnings: Vec<String>,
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
        crate::memory::for_analysis(&network, request.options.method)?;
        // The scenarios have the lower limit on work, so a refusal comes before any long run.
        let reached = request.reached.then(|| {
            progress.begin(&format!("{label}: scenarios"));
            crate::simulation::reached_with_progress(&network, progress)
        });
        let reached = reached.transpose()?;
        let analyze = |method| {
            progress.begin(&format!("{label}: {}", keyword(&method)));
            let mut options = request.options.clone();
            options.method = method;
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
        let (request, has_twin) = (request.clone(), selection::twins(&analysis.ports));
        Ok(Self { label, network, analysis, request, classes, has_twin, reached, other_methods, warnings })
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

    /// The verdict on the whole network, as a sentence.
    pub fn verdict(&self) -> String {
        prose::verdict(self).1
    }

    /// One table as CSV.
    pub fn csv(&self, rows: Rows) -> String {
        text_of(|out| records::write_csv(out, &[self.selection()], rows, self.request.tails))
    }

    /// Every table as an `.xlsx` workbook.
    ///
    /// # Errors
    /// If a table is past the documented limit.
    pub fn workbook(&self) -> Result<Vec<u8>> {
        workbook::bytes(&[self.whole()])
    }

    /// The report, as one HTML document. If a requirement fails, this takes a few seconds to seek remedies.
    pub fn report(&self) -> String {
        text_of(|out| report::write(out, &self.whole(), &[]))
    }

    /// The tail of one path's delay, end to end and at each hop.
    ///
    /// # Errors
    /// If there is no such path.
    pub fn delay_plot(&self, flow: &str, destination: &str) -> Result<Plot> {
        check_flows(&[flow.into()], &[&self.network])?;
        let paths = || self.analysis.paths.iter().enumerate().filter(|(_, path)| path.flow == flow);
        let (path, _) = paths().find(|(_, path)| path.destination == destination).ok_or_else(|| {
            let ends = paths().map(|(_, path)| path.destination.as_str());
            Error::unknown(&format!("destination of `{flow}`"), destination, ends)
        })?;
        only_plot(|dir| {
            dir.chart("delay-tail", &[flow, destination], &plots::delay_tail(&self.whole(), path))
        })
    }

    /// The tail of the backlog at the port from `node` to `to`. Of networks A and B it shows the fuller.
    ///
    /// # Errors
    /// If no flow crosses such a port.
    pub fn backlog_plot(&self, node: &str, to: &str) -> Result<Plot> {
        let ports = &self.analysis.ports;
        let named = (0..ports.len()).filter(|&port| ports[port].node == node && ports[port].to == to);
        let fullest =
            ranked(&named.collect::<Vec<_>>(), |port| [or_infinite(ports[port].worst_backlog_bytes)]);
        let missing = || Error::invalid(format!("no flow crosses a port from `{node}` to `{to}`"));
        let port = *fullest.first().ok_or_else(missing)?;
        only_plot(|dir| plots::write_port(dir, &self.whole(), port))
    }

    /// The network, with each port coloured by its load.
    pub fn topology_plot(&self) -> Plot {
        Plot { name: "topology.svg".into(), svg: topology::draw(self).svg }
    }

    /// The rows that the request narrows to.
    pub(crate) fn selection(&self) -> Selection<'_> {
        Selection::new(self, &self.request.flows)
    }

    pub(crate) fn whole(&self) -> Selection<'_> {
        Selection::new(self, &[])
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

impl Output for AnalysisOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let (selection, AnalysisRequest { rows, tails, .. }) = (self.selection(), &self.request);
        match format {
            Format::Table => summary::write(out, &selection.merging_twins()),
            Format::Json => write_json(out, &json::document(&selection)),
            Format::Csv => records::write_csv(out, &[selection], rows.unwrap_or_default(), *tails),
        }
    }

    fn passed(&self) -> bool {
        self.analysis.is_proven()
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.network.files.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        crate::memory::for_report(&self.network)?;
        let (selection, whole) = (self.selection().merging_twins(), self.whole());
        dir.write("results.json", |out| write_json(out, &json::document(&whole)))?;
        records::write_files(dir, "", slice::from_ref(&whole))?;
        workbook::write_file(dir, "results.xlsx", slice::from_ref(&whole))?;
        plots::write(dir, &selection, &Choice::new(&selection))?;
        let index = dir.index().to_vec();
        dir.write("report.html", |out| report::write(out, &whole, &index))
    }
}

/// The JSON document of `analyze`.
impl serde::Serialize for AnalysisOutput {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        json::document(&self.selection()).serialize(serializer)
    }
}

fn only_plot(write: impl FnOnce(&mut OutDir) -> Result<()>) -> Result<Plot> {
    Ok(OutDir::plots_of(write)?.pop().expect("one plot was drawn"))
}

pub(crate) fn path_name(path: &PathResult) -> String {
    format!("{} to {}", path.flow, path.destination)
}

pub(crate) fn port_name(port: &PortResult) -> String {
    let side = port.network.map_or(String::new(), |side| format!(" on {side:?}"));
    format!("{} → {}{side}", port.node, port.to)
}

/// The word by which the command line and JSON know `value`.
pub(crate) fn keyword(value: &impl serde::Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|word| word.as_str().map(str::to_owned)).unwrap_or_default()
}
