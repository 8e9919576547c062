//! The flags that `analyze` and `compare` share.

use std::ffi::OsString;

use itertools::Itertools;

use super::console;
use super::flags::{EpsilonFlag, FlowFlag, Format, FormatFlag, NetworkFlags, OutFlag, PhasingFlag};
use crate::analysis::{Method, Options};
use crate::output::{AnalysisRequest, Rows};
use crate::text::shell_word;

#[derive(Debug, clap::Args)]
pub(super) struct AnalysisFlags {
    /// How to work out delay and backlog
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    method: Method,
    /// Give the bound alone, without the estimate of what frames really see
    #[arg(long)]
    no_estimate: bool,
    #[command(flatten)]
    epsilon: EpsilonFlag,
    #[command(flatten)]
    phasing: PhasingFlag,
    /// Also find, for each path, a delay that really occurs
    #[arg(long)]
    reached: bool,
    /// Also give the jitter and the account that each virtual link needs at each switch
    #[arg(long)]
    policing: bool,
    #[command(flatten)]
    flows: FlowFlag,
    #[command(flatten)]
    pub network: NetworkFlags,
    #[command(flatten)]
    pub format: FormatFlag,
    /// Show this many rows in each table [default: 10, or all with --flow]
    #[arg(long, value_name = "N", conflicts_with = "all")]
    top: Option<std::num::NonZeroUsize>,
    /// Show every row in each table
    #[arg(long)]
    all: bool,
    /// Print only this table [default for CSV: paths]
    #[arg(long, value_enum, ignore_case = true)]
    rows: Option<Rows>,
    /// List every assumption in the summary
    #[arg(long)]
    assumptions: bool,
    /// Give the whole distributions in JSON and CSV
    #[arg(long)]
    tails: bool,
    #[command(flatten)]
    pub out: OutFlag,
    /// Plot this many of the most critical paths and of the busiest ports [default: 6, or all with --flow]
    #[arg(long, value_name = "N", requires = "out")]
    plots: Option<usize>,
    /// Also plot bound, pc and the worst case of each plotted path together
    #[arg(long, requires = "out")]
    all_methods: bool,
}

impl AnalysisFlags {
    /// What the flags ask for. It warns of those that have no effect in this call.
    pub fn request(&self, command_line: &[OsString]) -> AnalysisRequest {
        let format = self.format.format;
        let idle = [
            (
                self.no_estimate && self.method != Method::Bound,
                "--no-estimate has no effect except under --method bound",
            ),
            (
                self.rows.is_some() && format == Format::Json,
                "--rows has no effect on JSON, which holds every table",
            ),
            (
                self.tails && format == Format::Table && self.out.out.is_none(),
                "--tails has no effect without --format json, --format csv or --out",
            ),
            (
                self.top.is_some() && format != Format::Table,
                "--top has no effect on JSON and CSV, which hold every row",
            ),
        ];
        console::warn(&idle.iter().filter(|flag| flag.0).map(|flag| flag.1).collect_vec());
        let mut arguments =
            command_line.iter().skip(1).map(|argument| shell_word(&argument.to_string_lossy()));
        AnalysisRequest {
            options: self.phasing.phasing.into_iter().fold(Options::new(self.method), Options::with_phasing),
            epsilon: self.epsilon.epsilon.clone(),
            estimate: !self.no_estimate,
            reached: self.reached,
            policing: self.policing,
            all_methods: self.all_methods,
            flows: self.flows.flow.clone(),
            tails: self.tails,
            rows: self.rows,
            top: self.top.map(Into::into).or(self.all.then_some(usize::MAX)),
            assumptions: self.assumptions,
            plots: self.plots,
            command: Some(format!("tailbound {}", arguments.join(" "))),
        }
    }
}
