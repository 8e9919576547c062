//! `tailbound simulate`.

use std::path::PathBuf;

use super::flags::{FlowFlag, Format, FormatFlag, NetworkFlags, OutFlag, PhasingFlag, probability};
use super::{Outcome, console};
use crate::Result;
use crate::network::Redraw;
use crate::output::directory::spare_inputs;
use crate::output::{SimulationOutput, SimulationRequest};

/// Play random traffic through a network, frame by frame
///
/// Gives the delay of every path and the backlog of every port, with confidence intervals. With --rare, it
/// estimates the true tail of a few paths, down to 1e-30 at the deepest. With --out, it draws the tails under
/// their bounds. The exit status is 1 if the simulation shows a broken requirement or an overload.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tailbound simulate networks/starter.toml
  tailbound simulate networks/starter.toml --frames 1e7 --epsilon 1e-5 --out out/simulation
  tailbound simulate networks/starter.toml --law weibull:0.7 --epsilon 0.5
  tailbound simulate networks/starter.toml --rare --flow weather --epsilon 1e-12
  tailbound simulate networks/starter.toml --frames 50000 --trace out/trace.csv")]
pub(super) struct Args {
    /// The network, in any format that analyze reads
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// How many frames to measure, over all flows
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = frame_count, allow_hyphen_values = true)]
    frames: u64,
    /// Estimate the true tail of the paths of --flow, or of the most critical, down to the least --epsilon
    #[arg(long, conflicts_with_all = ["frames", "trace"])]
    rare: bool,
    /// The most work of --rare for each path, as a multiple of the usual
    #[arg(long, value_name = "X", default_value_t = 1.0, requires = "rare", allow_hyphen_values = true)]
    effort: f64,
    /// The same seed gives the same results, on any number of threads
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Give the figures that this share of the frames exceeds (repeatable) [default: 1e-2 1e-3 1e-4, and with
    /// --rare 1e-3 1e-6 1e-9]
    #[arg(long, value_name = "E", value_parser = probability, allow_hyphen_values = true)]
    epsilon: Vec<f64>,
    #[command(flatten)]
    phasing: PhasingFlag,
    /// Redraw each random law of --of, at the same range and mean, from `poisson` or `weibull:SHAPE`
    #[arg(long, value_name = "LAW")]
    law: Option<String>,
    /// Which laws to redraw
    #[arg(long, value_enum, ignore_case = true, default_value_t, requires = "law")]
    of: Redraw,
    #[command(flatten)]
    flow: FlowFlag,
    /// Keep to the paths that end here
    #[arg(long, value_name = "NAME")]
    to: Option<String>,
    /// Add the whole distributions to the JSON
    #[arg(long)]
    tails: bool,
    /// Also write N frames of one unbroken run to this CSV file, which `tailbound trace` reads
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    trace: Option<PathBuf>,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    out: OutFlag,
}

/// Parses `5000000`, `5_000_000` or `5e6`.
fn frame_count(text: &str) -> std::result::Result<u64, String> {
    let count = text
        .trim()
        .replace('_', "")
        .parse::<f64>()
        .ok()
        .filter(|&count| count >= 1.0 && count.fract() == 0.0);
    count
        .map(|count| count as u64)
        .ok_or_else(|| "expected a whole number above 0, such as 5000000 or 5e6".into())
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.network.load(&args.file)?;
    args.trace.iter().try_for_each(|file| spare_inputs(file, &network.files))?;
    let dir = args.out.open(&network.files)?;
    let mut request = SimulationRequest {
        frames: args.frames,
        seed: args.seed,
        phasing: args.phasing.phasing,
        epsilon: args.epsilon.clone(),
        flows: args.flow.flow.clone(),
        to: args.to.clone(),
        tails: args.tails,
        rare: args.rare,
        effort: args.effort,
        bound: dir.is_some() || args.rare && args.format.format == Format::Table,
        law: None,
        of: args.of,
    };
    args.law.iter().try_for_each(|law| request.set_law(law))?;
    let output = SimulationOutput::run(network, &request, &console::Progress::new("simulating"))?;
    args.trace.iter().try_for_each(|file| output.save_trace(file))?;
    console::show(&output, args.format.format, dir)
}
