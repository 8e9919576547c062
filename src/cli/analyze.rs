//! `tailbound analyze`.

use std::ffi::OsString;
use std::path::PathBuf;

use super::analysis_flags::AnalysisFlags;
use super::{Outcome, console};
use crate::Result;
use crate::analysis::Method;
use crate::output::AnalysisOutput;

const EXAMPLES: &str = "\
Examples:
  tailbound analyze network.toml
  tailbound analyze network.toml --phasing end-system --epsilon 1e-6 --epsilon 1e-12
  tailbound analyze network.toml --out results --flow air-data --all-methods
  tailbound analyze network.toml --method worst-case --reached --format json
  tailbound analyze network.toml --format csv --rows ports";

/// Bound the delay of every path and the backlog of every port
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The network: TOML, a workbook, a flow table or another tool's XML
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    flags: AnalysisFlags,
}

pub(super) fn run(Args { file, flags }: &Args, command_line: &[OsString]) -> Result<Outcome> {
    let request = flags.request(command_line);
    let network = flags.network.load(file)?;
    request.check(&[&network])?;
    if flags.out.out.is_some() {
        crate::memory::for_analysis_and_report(&network, request.options.method != Method::WorstCase)?;
    }
    let dir = flags.out.open(&network.files)?;
    let output = AnalysisOutput::run(network, &request, &console::Progress::new("analysing"))?;
    console::show(&output, flags.format.format, dir)
}
