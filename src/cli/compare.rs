//! `tailbound compare`.

use std::ffi::OsString;
use std::path::PathBuf;

use itertools::Itertools;

use super::analysis_flags::AnalysisFlags;
use super::{Outcome, console};
use crate::Result;
use crate::network::Redraw;
use crate::output::{ComparisonOutput, ComparisonRequest, Gate};

const EXAMPLES: &str = "\
Examples:
  tailbound compare network.toml --law poisson --law weibull:0.7
  tailbound compare network.toml --law file --law weibull:0.5 --of both --method pc --out results
  tailbound compare before.toml after.toml --epsilon 1e-6 --epsilon 1e-12
  tailbound compare before.toml after.toml --method worst-case --gate no-regression";

/// Compare traffic laws at equal mean, or one network file with another
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The networks. Changes are counted from the first
    #[arg(required = true, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Redraw each random law of --of, at the same range and mean, from `poisson` or `weibull:SHAPE`; `file`
    /// keeps it as written (repeatable) [default for one file: poisson and weibull:0.7]
    #[arg(long, value_name = "LAW")]
    law: Vec<String>,
    /// Which laws to redraw
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    of: Redraw,
    /// What the exit status 0 needs
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    gate: Gate,
    #[command(flatten)]
    flags: AnalysisFlags,
}

pub(super) fn run(args: &Args, command_line: &[OsString]) -> Result<Outcome> {
    let Args { files, flags, .. } = args;
    let mut request = ComparisonRequest {
        analysis: flags.request(command_line),
        of: args.of,
        gate: args.gate,
        ..Default::default()
    };
    args.law.iter().try_for_each(|law| request.add_law(law))?;
    let networks: Vec<_> = files.iter().map(|file| flags.network.load(file)).try_collect()?;
    request.analysis.check(&networks.iter().collect_vec())?;
    let dir = flags.out.open(&networks.iter().flat_map(|network| network.files.clone()).collect_vec())?;
    let networks = labels(files).into_iter().zip(networks);
    let output = ComparisonOutput::run(networks, &request, &console::Progress::new("comparing"))?;
    console::show(&output, flags.format.format, dir)
}

/// The stems of the files if these differ, and else their paths.
fn labels(files: &[PathBuf]) -> Vec<String> {
    let stems = files.iter().map(|file| file.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    if stems.clone().all_unique() {
        stems.collect()
    } else {
        files.iter().map(|file| file.display().to_string()).collect()
    }
}
