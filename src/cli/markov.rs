//! `tailbound markov`.

use std::path::PathBuf;
use std::slice;

use super::flags::{Format, FormatFlag, OutFlag};
use super::{Outcome, console};
use crate::input::chain::{parse_time, read_problem};
use crate::markov::study::{MAX_TIMES, Model, PoissonSolution, Problem, Request, Shaping, Solution};
use crate::network::names::tidy_name;
use crate::output::directory::OutDir;
use crate::output::markov::{Results, chain};
use crate::{Error, Result};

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
    let (Problem { name, model, mut times }, warning) = read_problem(&args.file)?;
    console::warn(warning.as_slice());
    if args.at.len() > MAX_TIMES {
        return Err(Error::limit(format!("--at is given more than the limit of {MAX_TIMES} times")));
    } else if !args.at.is_empty() {
        times = args.at.iter().map(|time| parse_time(time, model.clock())).collect::<Result<_>>()?;
    }
    match model {
        Model::Poisson(..) if args.shaped || args.delta.is_some() || args.start.is_some() => {
            Err(Error::invalid("a Poisson process has no stationary law and always starts at 0")
                .with_help("leave out --shaped, --delta and --start"))
        }
        Model::Poisson(process, events) => {
            let dir = args.out.open(slice::from_ref(&args.file))?;
            show(
                &PoissonSolution::new(&name, process, &times, &events, &args.epsilon)?,
                "markov",
                dir,
                args.format.format,
            )?;
            Ok(Outcome::Proven)
        }
        Model::Chain(_) if args.no_stationary && times.is_empty() => {
            Err(Error::invalid("with --no-stationary and no time, there is nothing to work out")
                .with_help("give a time with --at"))
        }
        Model::Chain(mut process) => {
            if let Some(start) = &args.start {
                process.start_at(&tidy_name(start)?)?;
            }
            let dir = args.out.open(slice::from_ref(&args.file))?;
            let shaping = Shaping { tolerance: args.tolerance, max_steps: args.max_steps, seed: args.seed };
            let shaping = args.shaped.then_some(shaping);
            let request = Request { stationary: !args.no_stationary, shaping, delta: args.delta };
            let solution = Solution::new(&name, &process, &times, request)?;
            let converged = solution.shaped.as_ref().is_none_or(|shaped| shaped.converged());
            if !converged {
                console::warn(&["the shaped simulation did not meet its stopping rule, which needs every \
                                 transition, however rare, many times: raise --max-steps or --tolerance"]);
            }
            show(
                &chain::View { solution: &solution, epsilon: &args.epsilon },
                "markov",
                dir,
                args.format.format,
            )?;
            Ok(Outcome::of(converged))
        }
    }
}

/// Writes `stem.json`, `stem.csv` and the plots into `dir`, and prints the results.
pub(super) fn show(results: &dyn Results, stem: &str, dir: Option<OutDir>, format: Format) -> Result<()> {
    if let Some(mut dir) = dir {
        dir.write(&format!("{stem}.json"), |out| results.json(out))?;
        dir.write(&format!("{stem}.csv"), |out| results.csv(out))?;
        for (kind, chart) in results.charts()? {
            dir.chart(kind, &[], &chart)?;
        }
        console::commit(dir)?;
    }
    console::print(|out| match format {
        Format::Table => results.table(out),
        Format::Json => results.json(out),
        Format::Csv => results.csv(out),
    })
}
