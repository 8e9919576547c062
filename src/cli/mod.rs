//! The command line: one file for each command.

mod analyze;
mod check;
mod compare;
mod completions;
mod console;
mod convert;
mod explain;
mod flags;
mod generate;
mod markov;
mod simulate;
mod study;
mod trace;

use std::process::ExitCode;

use clap::Parser;

/// How a command that ran to its end came out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// Exit status 0.
    Proven,
    /// Exit status 1.
    NotProven,
}

impl Outcome {
    fn of(proven: bool) -> Self {
        if proven { Self::Proven } else { Self::NotProven }
    }
}

const EXAMPLES: &str = "\
Examples:
  tailbound generate > network.toml
  tailbound analyze network.toml --out results
  tailbound help analyze

Exit status:
  0  every requirement in the file is proven
  1  the results are complete, but a deadline or buffer is not proven or something is unbounded
  2  the input or the call is wrong";

#[derive(Debug, Parser)]
#[command(version, about, after_help = EXAMPLES, max_term_width = 110)]
enum Command {
    Analyze(analyze::Args),
    Compare(compare::Args),
    Simulate(simulate::Args),
    Explain(explain::Args),
    Check(check::Args),
    Convert(convert::Args),
    Generate(generate::Args),
    Markov(markov::Args),
    Trace(trace::Args),
    Completions(completions::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Analyze(args) => analyze::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Markov(args) => markov::run(&args),
        Command::Trace(args) => trace::run(&args),
        Command::Completions(args) => completions::run(&args),
    };
    match outcome {
        Ok(Outcome::Proven) => ExitCode::SUCCESS,
        Ok(Outcome::NotProven) => ExitCode::from(1),
        Err(error) => {
            console::note(&format!("error: {error}"));
            ExitCode::from(2)
        }
    }
}
