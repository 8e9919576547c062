//! `tailbound size`.

use std::path::PathBuf;

use super::flags::{EpsilonFlag, FormatFlag, NetworkFlags, OutFlag, PhasingFlag};
use super::{Outcome, console};
use crate::Result;
use crate::output::{SizingOutput, SizingRequest};

const EXAMPLES: &str = "\
Examples:
  tailbound size network.toml
  tailbound size network.toml --phasing end-system --epsilon 1e-12 --format csv";

/// Give the buffer that each port and switch needs, and how far all payloads can grow
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The network, in any format that analyze reads
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    reading: NetworkFlags,
    #[command(flatten)]
    epsilon: EpsilonFlag,
    #[command(flatten)]
    phasing: PhasingFlag,
    /// Show every row in each table, and not the 10 largest
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    out: OutFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.reading.load(&args.file)?;
    let dir = args.out.open(&network.files)?;
    let top = if args.all { usize::MAX } else { SizingRequest::default().top };
    let request = SizingRequest { epsilon: args.epsilon.epsilon.clone(), phasing: args.phasing.phasing, top };
    let output = SizingOutput::run(&network, &request, &console::Progress::new("analysing"))?;
    console::show(&output, args.format.format, dir)
}
