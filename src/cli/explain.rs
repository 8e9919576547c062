//! `tailbound explain`.

use std::path::PathBuf;

use super::flags::{FormatFlag, NetworkFlags, OutFlag};
use super::{Outcome, console};
use crate::Result;
use crate::output::{ExplanationOutput, ExplanationRequest};

/// Show one path hop by hop, with a scenario that comes close to its worst case
///
/// The scenario is legal and is played through the simulator, so the true worst case lies between its delay and
/// the bound. With --out, it is written as CSV and drawn as a timeline. The exit status is 1 if the path has no
/// worst-case bound, or if that bound is past its deadline.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tailbound explain networks/five-vl.toml --flow v1 --to e6
  tailbound explain networks/five-vl.toml --flow v1 --to e6 --out out/explain")]
pub(super) struct Args {
    /// The network file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The flow to follow
    #[arg(long, value_name = "NAME")]
    flow: String,
    /// Its destination [default: the only one]
    #[arg(long, value_name = "NAME")]
    to: Option<String>,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    out: OutFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.network.load(&args.file)?;
    let dir = args.out.open(&network.files)?;
    let request = ExplanationRequest { flow: args.flow.clone(), to: args.to.clone() };
    let output = ExplanationOutput::run(network, &request, &console::Progress::new("explaining"))?;
    console::show(&output, args.format.format, dir)
}
