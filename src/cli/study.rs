//! What `analyze` and `compare` share: their flags, and the work that these ask for.

use super::console::{self, Progress};
use super::flags::{EpsilonFlag, FlowFlag, Format, FormatFlag, OutFlag, PhasingFlag};
use crate::Result;
use crate::analysis::{Analysis, Method, Options, analyze_with_progress};
use crate::network::Network;
use crate::output::analysis::csv::Rows;
use crate::output::analysis::{Study, View, keyword};

/// The rows of a table on the terminal, unless more are asked for.
const TOP_ROWS: usize = 10;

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

    pub fn view<'a>(&'a self, study: &'a Study) -> View<'a> {
        View::new(study, &self.epsilon.epsilon, &self.flows.flow)
    }

    /// Works out all that the flags ask about `network`.
    pub fn study(&self, label: String, network: Network) -> Result<Study> {
        let analysis = self.analyze(&label, &network, self.method)?;
        let reached = self.reached.then(|| reached(&label, &network)).transpose()?;
        Ok(Study { label, network, analysis, reached })
    }

    fn analyze(&self, label: &str, network: &Network, method: Method) -> Result<Analysis> {
        let options = self.phasing.phasing.into_iter().fold(Options::new(method), Options::with_phasing);
        let progress = Progress::new(&format!("{label}: {}", keyword(&method)));
        analyze_with_progress(network, &options, &|done, total| progress.update(done, total))
    }
}

fn reached(label: &str, network: &Network) -> Result<Vec<Option<f64>>> {
    let progress = Progress::new(&format!("{label}: scenarios"));
    let _ = (network, progress);
    Err(crate::Error::invalid("--reached has not landed")) // TODO
}
