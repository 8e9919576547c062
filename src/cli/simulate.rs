//! `tailbound simulate`.

use std::path::PathBuf;

use super::flags::{FlowFlag, Format, FormatFlag, OutFlag, PhasingFlag, probability};
use super::{Outcome, console};
use crate::Result;
use crate::analysis::{self, Method};
use crate::output::directory::{OutDir, replace_file, spare_inputs};
use crate::output::simulation::{View, plots, records, summary};
use crate::simulation::{Options, simulate_with_progress};

/// Play random traffic through a network, frame by frame
///
/// Gives the delay of every path and the backlog of every port, with confidence intervals. With --out, it draws
/// the simulated tails under their bounds. The exit status is 1 if the simulation shows a missed deadline, an
/// overflowing buffer or an overload.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tailbound simulate networks/starter.toml
  tailbound simulate networks/starter.toml --frames 1e7 --epsilon 1e-5 --out out/simulation
  tailbound simulate networks/starter.toml --frames 50000 --trace out/trace.csv")]
pub(super) struct Args {
    /// The network file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// How many frames to measure, over all flows
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = frame_count, allow_hyphen_values = true)]
    frames: u64,
    /// The same seed gives the same results, on any number of threads
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Give the figures that this share of the frames exceeds (repeatable)
    #[arg(long, value_name = "E", default_values = ["1e-2", "1e-3", "1e-4"], value_parser = probability)]
    #[arg(allow_hyphen_values = true)]
    epsilon: Vec<f64>,
    #[command(flatten)]
    phasing: PhasingFlag,
    #[command(flatten)]
    flow: FlowFlag,
    /// Add the whole distributions to the JSON
    #[arg(long)]
    tails: bool,
    /// Also write N frames of one unbroken run to this CSV file, which `tailbound trace` reads
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    trace: Option<PathBuf>,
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
    let network = console::load_network(&args.file)?;
    args.flow.check(&[&network])?;
    args.trace.iter().try_for_each(|file| spare_inputs(file, &network.files))?;
    let dir = args.out.open(&network.files)?;
    let options = Options { frames: args.frames, seed: args.seed, phasing: args.phasing.phasing };
    let progress = console::Progress::new("simulating");
    let simulation = simulate_with_progress(&network, &options, &|done, total| progress.update(done, total))?;
    drop(progress);
    console::warn(&simulation.warnings);

    let (epsilon, flows) = (&args.epsilon, &args.flow.flow);
    let view = View { network: &network, simulation: &simulation, epsilon, flows, tails: args.tails };
    if let Some(file) = &args.trace {
        replace_file(file, |out| records::trace_csv(out, &network, &options))?;
    }
    if let Some(dir) = dir {
        write_files(dir, &view)?;
    }
    console::print(|out| match args.format.format {
        Format::Table => summary::write(out, &view),
        Format::Json => records::json(out, &view),
        Format::Csv => records::paths_csv(out, &view),
    })?;
    Ok(Outcome::of(!simulation.shows_a_failure()))
}

fn write_files(mut dir: OutDir, view: &View) -> Result<()> {
    dir.write("simulation.json", |out| records::json(out, view))?;
    dir.write("simulation-paths.csv", |out| records::paths_csv(out, view))?;
    if !view.simulation.ports.is_empty() {
        dir.write("simulation-ports.csv", |out| records::ports_csv(out, view))?;
    }
    if !view.simulation.queues.is_empty() {
        dir.write("simulation-queues.csv", |out| records::queues_csv(out, view))?;
    }
    let options = analysis::Options::new(Method::Bound).with_phasing(view.simulation.phasing);
    let progress = console::Progress::new("bounding");
    let analysis =
        analysis::analyze_with_progress(view.network, &options, &|done, total| progress.update(done, total));
    drop(progress);
    let analysis =
        analysis.inspect_err(|error| console::warn(&[format!("the plots hold no bound: {error}")])).ok();
    plots::write(&mut dir, view, analysis.as_ref())?;
    console::commit(dir)
}
