//! `tailbound check`.

use std::path::PathBuf;

use super::flags::{FormatFlag, NetworkFlags};
use super::{Outcome, console};
use crate::Result;
use crate::output::{CheckOutput, CheckRequest};

const EXAMPLES: &str = "Examples:
  tailbound check network.toml
  tailbound check network.xml --strict
  tailbound check network.toml --format csv > findings.csv";

/// Validate a network and hold it against the rules of ARINC 664 part 7, without an analysis
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The network: TOML, a workbook, Open-Timaeus-Net or WOPANet XML, or a CSV of virtual links
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Fail on warnings too: departures from the standard, and input that was not understood
    #[arg(long)]
    strict: bool,
    /// Skip the rules of ARINC 664, for a network of another kind
    #[arg(long)]
    no_arinc: bool,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    format: FormatFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let request = CheckRequest { strict: args.strict, no_arinc: args.no_arinc };
    console::show(&CheckOutput::run(args.network.load(&args.file)?, &request)?, args.format.format, None)
}
