//! `tailbound tune`.

use std::path::PathBuf;

use super::flags::{FormatFlag, NetworkFlags, PhasingFlag};
use super::{Outcome, console};
use crate::Result;
use crate::analysis::{self, Method};
use crate::output::TuningOutput;
use crate::output::network_file::check_target;
use crate::tune::{Options, Vary};

const EXAMPLES: &str = "Examples:
  tailbound tune network.toml --vary offsets --out tuned.toml
  tailbound tune network.toml --vary priorities --levels 2 --out tuned.toml
  tailbound tune messages.xlsx --vary bag,lmax --out tuned.xlsx
  tailbound tune network.xlsx --vary offsets,priorities,routes --pin VL7 --out tuned.toml

The exit status is that of analysing the result. Ctrl-C ends the search and keeps the best so far.";

/// Search for offsets, priorities, routes, BAGs and Lmax that prove every requirement
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The network: TOML, a workbook, Open-Timaeus-Net or WOPANet XML, or a CSV of virtual links
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// What may change, separated by commas
    #[arg(long, required = true, value_name = "WHAT", value_enum, ignore_case = true, value_delimiter = ',')]
    vary: Vec<Vary>,
    /// Write the tuned network to this file. An .xlsx file is a workbook
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    out: Option<PathBuf>,
    /// Use only the priorities from 0 to N - 1 [default: 8]
    #[arg(long, value_name = "N")]
    levels: Option<u8>,
    /// Leave this flow as it is (repeatable)
    #[arg(long, value_name = "FLOW")]
    pin: Vec<String>,
    /// Leave every offset, priority and path that the input states
    #[arg(long)]
    pin_stated: bool,
    /// The most work, in analyses [default: 24 to 2000, by the size of the network]
    #[arg(long, value_name = "N")]
    budget: Option<usize>,
    /// The same seed gives the same result
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The analysis that judges the result
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    method: Method,
    #[command(flatten)]
    phasing: PhasingFlag,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    format: FormatFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.network.load(&args.file)?;
    args.out.iter().try_for_each(|file| check_target(file, &network))?;
    let mut judge = analysis::Options::new(args.method);
    judge.phasing = args.phasing.phasing;
    let options = Options {
        vary: args.vary.clone(),
        levels: args.levels,
        pin: args.pin.clone(),
        pin_stated: args.pin_stated,
        seed: args.seed,
        budget: args.budget,
        analysis: judge,
    };
    let output = TuningOutput::run(network, &options, &console::Progress::keeping_result("tuning"))?;
    if let Some(file) = &args.out {
        output.save_network(file)?;
        console::note(&format!("wrote {}", file.display()));
    } else if !output.tuning().changes.is_empty() {
        console::note("nothing was written: --out FILE keeps the result");
    }
    console::show(&output, args.format.format, None)
}
