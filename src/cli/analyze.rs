//! `tailbound analyze`.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::analysis_flags::AnalysisFlags;
use super::{Outcome, console};
use crate::Result;
use crate::analysis::Method;
use crate::output::{AnalysisOutput, AnalysisRequest};

const EXAMPLES: &str = "\
Examples:
  tailbound analyze network.toml
  tailbound analyze network.toml --phasing end-system --epsilon 1e-6 --epsilon 1e-12
  tailbound analyze network.toml --out results --flow air-data --all-methods
  tailbound analyze network.toml --method worst-case --reached --format json
  tailbound analyze network.toml --format csv --rows ports";

/// Plots go on below the least probability that is asked for, down to this share of it.
const PLOTTED_BELOW: f64 = 1e-6;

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
    let mut request = flags.request(command_line);
    let network = flags.network.load(file)?;
    request.check(&[&network])?;
    if flags.out.out.is_some() {
        crate::memory::for_analysis_and_report(&network, request.options.method != Method::WorstCase)?;
    }
    request.options.probabilities = shown(&request, flags.out.out.is_some());
    let dir = flags.out.open(&network.files)?;
    let output = AnalysisOutput::run(network, &request, &console::Progress::new("analysing"))?;
    console::show(&output, flags.format.format, dir)
}

/// The probabilities at which the tables, and the plots if there are any, show the bound. `None` is all.
fn shown(request: &AnalysisRequest, has_plots: bool) -> Option<RangeInclusive<f64>> {
    let least = request.epsilon.iter().copied().fold(1.0, f64::min);
    let greatest = request.epsilon.iter().copied().fold(least, f64::max);
    (!request.tails).then_some(if has_plots { least * PLOTTED_BELOW..=1.0 } else { least..=greatest })
}
