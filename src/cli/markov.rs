//! `tailbound markov`.

use std::path::PathBuf;
use std::slice;

use super::flags::{FormatFlag, OutFlag};
use super::{Outcome, console};
use crate::Result;
use crate::markov::{Problem, Shaping};
use crate::output::{MarkovOutput, MarkovRequest};

const EXAMPLES: &str = "\
Examples:
  tailbound markov chains/link.toml --out results
  tailbound markov chains/redundancy.toml --at '10 h' --at '10000 h' --start one-down
  tailbound markov chains/walk.toml --shaped --delta 0.05
  tailbound markov chains/buffer.toml --format json";

/// Solve a Markov chain, a birth-death process, an M/M/c/K queue or a Poisson process
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The process, in TOML
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Give the law at this time, or after this many steps, in place of the file's times (repeatable)
    #[arg(long, value_name = "TIME")]
    at: Vec<String>,
    /// Start in this state [default: what the file says, or the first state]
    #[arg(long, value_name = "STATE")]
    start: Option<String>,
    /// Leave out the stationary law, for a chain that has no single one
    #[arg(long, conflicts_with_all = ["shaped", "delta"])]
    no_stationary: bool,
    /// Give the range of the stationary law when each transition proportion may be off by this much
    #[arg(long, value_name = "D", value_parser = share, allow_hyphen_values = true)]
    delta: Option<f64>,
    /// Also estimate the stationary law by shaped simulation, beside plain Monte Carlo
    #[arg(long)]
    shaped: bool,
    /// Stop the shaped simulation once this relative error is proven
    #[arg(long, value_name = "E", default_value = "1e-3", value_parser = share, requires = "shaped")]
    tolerance: f64,
    /// Stop the shaped simulation after this many steps at the latest
    #[arg(long, value_name = "N", default_value_t = 10_000_000, requires = "shaped")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=10_000_000_000))]
    max_steps: u64,
    /// The seed of the Monte Carlo run
    #[arg(long, value_name = "S", default_value_t = 1, requires = "shaped")]
    seed: u64,
    /// Give the counts and times that are exceeded with at most this probability (repeatable)
    #[arg(long, value_name = "E", default_value = "1e-9", value_parser = super::flags::probability)]
    epsilon: Vec<f64>,
    #[command(flatten)]
    format: FormatFlag,
    #[command(flatten)]
    out: OutFlag,
}

fn share(text: &str) -> std::result::Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value| (0.0..=1.0).contains(value));
    value.ok_or_else(|| "expected a number from 0 to 1, such as 0.01".into())
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let problem = Problem::read(&args.file)?;
    let shaping = Shaping { tolerance: args.tolerance, max_steps: args.max_steps, seed: args.seed };
    let request = MarkovRequest {
        at: args.at.clone(),
        start: args.start.clone(),
        stationary: !args.no_stationary,
        delta: args.delta,
        shaped: args.shaped.then_some(shaping),
        epsilon: args.epsilon.clone(),
    };
    let dir = args.out.open(slice::from_ref(&args.file))?;
    console::show(&MarkovOutput::run(problem, &request)?, args.format.format, dir)
}
