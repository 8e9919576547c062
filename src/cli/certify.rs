//! `tailbound certify`.

use std::path::PathBuf;

use super::flags::{FormatFlag, NetworkFlags};
use super::{Outcome, console};
use crate::Result;
use crate::output::directory::{replace_file, spare_inputs};
use crate::output::{CertificationOutput, CertificationRequest};

const EXAMPLES: &str = "\
Examples:
  tailbound certify network.toml --out network.cert
  checker/tailbound-check network.cert

The exit status is that of analyze, by the certified bounds.";

/// Write a certificate of the worst case, for a checker that is proven in Coq
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The network, in any format that analyze reads
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Write the certificate to this file
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    reading: NetworkFlags,
    /// Show every row in each table, and not the first 10
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    format: FormatFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.reading.load(&args.file)?;
    args.out.iter().try_for_each(|file| spare_inputs(file, network.files()))?;
    let request = if args.all { CertificationRequest { top: usize::MAX } } else { Default::default() };
    let output = CertificationOutput::run(&network, &request, &console::Progress::new("analysing"))?;
    match (&args.out, &output.certification().certificate) {
        (Some(file), Some(text)) => {
            replace_file(file, |out| out.write_all(text.as_bytes()))?;
            console::note(&format!("wrote {}", file.display()));
        }
        (Some(file), None) => console::note(&format!("nothing was written to {}", file.display())),
        (None, Some(_)) => console::note("nothing was written: --out FILE keeps the certificate"),
        (None, None) => {}
    }
    console::show(&output, args.format.format, None)
}
