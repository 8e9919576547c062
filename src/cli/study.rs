//! What `analyze` and `compare` share: their flags, and the work that these ask for.

use itertools::Itertools;

use super::console::{self, Progress};
use super::flags::{EpsilonFlag, FlowFlag, Format, FormatFlag, OutFlag, PhasingFlag};
use crate::Result;
use crate::analysis::{Analysis, Method, Options, analyze_with_progress};
use crate::network::Network;
use crate::output::analysis::csv::{self, Rows};
use crate::output::analysis::{Study, View, keyword};
use crate::output::directory::{OutDir, sha256};
use crate::output::plots::{self, Choice};
use crate::output::report::{self, Provenance};

/// The rows of a table on the terminal, unless more are asked for.
const TOP_ROWS: usize = 10;
/// The paths that get plots, unless more are asked for.
const PLOTTED_PATHS: usize = 6;

#[derive(Debug, clap::Args)]
pub(super) struct StudyFlags {
    /// How to bound delay and backlog
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    pub method: Method,
    #[command(flatten)]
    pub epsilon: EpsilonFlag,
    #[command(flatten)]
    phasing: PhasingFlag,
    /// Also find, for each path, a delay that really occurs
    #[arg(long)]
    reached: bool,
    #[command(flatten)]
    pub flows: FlowFlag,
    #[command(flatten)]
    pub format: FormatFlag,
    /// Show this many rows in each table [default: 10, or all with --flow]
    #[arg(long, value_name = "N", conflicts_with = "all")]
    top: Option<std::num::NonZeroUsize>,
    /// Show every row in each table
    #[arg(long)]
    all: bool,
    /// What --format csv lists [default: paths]
    #[arg(long, value_enum, ignore_case = true)]
    pub rows: Option<Rows>,
    /// Give the whole distributions in JSON and CSV
    #[arg(long)]
    pub tails: bool,
    #[command(flatten)]
    pub out: OutFlag,
    /// Plot this many of the most critical paths and of the busiest ports [default: 6, or all with --flow]
    #[arg(long, value_name = "N", requires = "out")]
    plots: Option<usize>,
    /// Also plot bound, pc and the worst case of each plotted path together
    #[arg(long, requires = "out")]
    all_methods: bool,
}

impl StudyFlags {
    /// Says which flags have no effect in this call.
    pub fn warn_of_idle_flags(&self) {
        let format = self.format.format;
        let idle = [
            (self.rows.is_some() && format != Format::Csv, "--rows has no effect without --format csv"),
            (
                self.tails && format == Format::Table && self.out.out.is_none(),
                "--tails has no effect without --format json, --format csv or --out",
            ),
            (
                self.top.is_some() && format != Format::Table,
                "--top has no effect on JSON and CSV, which hold every row",
            ),
        ];
        console::warn(&idle.iter().filter(|flag| flag.0).map(|flag| flag.1).collect::<Vec<_>>());
    }

    /// The most rows in a table on the terminal.
    pub fn most_rows(&self) -> usize {
        let every = self.all || !self.flows.flow.is_empty();
        self.top.map_or(if every { usize::MAX } else { TOP_ROWS }, Into::into)
    }

    /// The most paths that get plots.
    pub fn most_plots(&self) -> usize {
        self.plots.unwrap_or(if self.flows.flow.is_empty() { PLOTTED_PATHS } else { usize::MAX })
    }

    pub fn view<'a>(&'a self, study: &'a Study) -> View<'a> {
        View::new(study, &self.epsilon.epsilon, &self.flows.flow)
    }

    /// Works out all that the flags ask about `network`.
    pub fn study(&self, label: String, network: Network) -> Result<Study> {
        // The scenarios have the lower limit on work, so a refusal comes before any long run.
        let reached = self.reached.then(|| reached(&label, &network)).transpose()?;
        let analysis = self.analyze(&label, &network, self.method)?;
        Ok(Study { label, network, analysis, reached })
    }

    /// With `--all-methods`, runs the other methods and plots them together. One that does not cover
    /// the network is left out with a warning.
    pub fn write_methods(&self, dir: &mut OutDir, view: &View, choice: &Choice) -> Result<()> {
        if !self.all_methods {
            return Ok(());
        }
        let others = [Method::Bound, Method::Pc].into_iter().filter(|&method| method != self.method);
        let others = others.filter_map(|method| {
            let analysis = self.analyze(&view.study.label, &view.study.network, method);
            analysis
                .map_err(|cause| {
                    console::warn(&[format!("the plots leave out {}: {cause}", keyword(&method))])
                })
                .ok()
        });
        let others = others.collect_vec();
        let analyses = others.iter().chain(Some(view.analysis).filter(|own| own.method != Method::WorstCase));
        plots::write_methods(
            dir,
            view,
            &analyses.sorted_by_key(|analysis| analysis.method == Method::Pc).collect_vec(),
            choice,
        )
    }

    fn analyze(&self, label: &str, network: &Network, method: Method) -> Result<Analysis> {
        let options = self.phasing.phasing.into_iter().fold(Options::new(method), Options::with_phasing);
        let progress = Progress::new(&format!("{label}: {}", keyword(&method)));
        analyze_with_progress(network, &options, &|done, total| progress.update(done, total))
    }
}

fn reached(label: &str, network: &Network) -> Result<Vec<Option<f64>>> {
    let progress = Progress::new(&format!("{label}: scenarios"));
    crate::simulation::reached_with_progress(network, &|done, total| progress.update(done, total))
}

/// Writes the CSV files of paths, ports and queues. One without rows still replaces that of an earlier run.
pub(super) fn write_tables(dir: &mut OutDir, prefix: &str, views: &[View]) -> Result<()> {
    Rows::ALL.into_iter().try_for_each(|rows| {
        dir.write(&format!("{prefix}{}.csv", keyword(&rows)), |out| csv::write(out, views, rows, false))
    })
}

pub(super) fn write_report(dir: &mut OutDir, name: &str, view: &View) -> Result<()> {
    let arguments = std::env::args_os().skip(1).map(|argument| quoted(&argument.to_string_lossy()));
    let inputs = view.study.network.files.iter().map(|file| {
        // A pipe has been read dry, and to open it again could wait for ever.
        let bytes = file.is_file().then(|| std::fs::read(file).ok()).flatten();
        (file.display().to_string(), bytes.as_deref().map(sha256))
    });
    let provenance =
        Provenance { command: format!("tailbound {}", arguments.format(" ")), inputs: inputs.collect() };
    dir.write(name, |out| report::write(out, view, &provenance))
}

/// `argument` as a POSIX shell would need it.
fn quoted(argument: &str) -> String {
    let plain =
        !argument.is_empty() && argument.chars().all(|c| c.is_alphanumeric() || "-_./:=+,".contains(c));
    if plain { argument.into() } else { format!("'{}'", argument.replace('\'', r"'\''")) }
}
