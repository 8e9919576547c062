//! The command line: one file for each command.

mod analysis_flags;
mod analyze;
mod certify;
mod check;
mod compare;
mod completions;
mod console;
mod convert;
mod explain;
mod flags;
mod generate;
mod interrupt;
mod markov;
mod simulate;
mod size;
mod trace;
mod tune;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use crate::ErrorKind;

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
  1  something is not proven, is unbounded, or was not understood
  2  the input or the call is wrong";

#[derive(Debug, Parser)]
#[command(bin_name = "tailbound", version, about, after_help = EXAMPLES, max_term_width = 110)]
enum Command {
    Analyze(analyze::Args),
    Compare(compare::Args),
    Simulate(simulate::Args),
    Explain(explain::Args),
    Tune(tune::Args),
    Size(size::Args),
    Certify(certify::Args),
    Check(check::Args),
    Convert(convert::Args),
    Generate(generate::Args),
    Markov(markov::Args),
    Trace(trace::Args),
    Completions(completions::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Runs the command line `arguments`, the program's name first, and gives the exit status.
///
/// Unless the process already handles or ignores Ctrl-C, this takes it over for good.
pub fn run(arguments: impl IntoIterator<Item: Into<OsString>>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let command = match Command::try_parse_from(&arguments) {
        Ok(command) => command,
        Err(refusal) => {
            // Help and the version come this way too. If they cannot be printed, nothing can.
            let _ = refusal.print();
            return if refusal.use_stderr() { 2 } else { 0 };
        }
    };
    interrupt::listen();
    let outcome = match command {
        Command::Analyze(args) => analyze::run(&args, &arguments),
        Command::Compare(args) => compare::run(&args, &arguments),
        Command::Simulate(args) => simulate::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Tune(args) => tune::run(&args),
        Command::Size(args) => size::run(&args),
        Command::Certify(args) => certify::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Markov(args) => markov::run(&args),
        Command::Trace(args) => trace::run(&args),
        Command::Completions(args) => completions::run(&args),
    };
    match outcome {
        Ok(Outcome::Proven) => 0,
        Ok(Outcome::NotProven) => 1,
        Err(error) if error.kind() == ErrorKind::Interrupted => interrupt::STATUS,
        Err(error) => {
            console::note(&format!("error: {error}"));
            2
        }
    }
}
