//! `tailbound completions`.

use clap::CommandFactory;

use super::{Command, Outcome, console};
use crate::Result;

const EXAMPLES: &str = "\
Examples:
  tailbound completions bash > ~/.local/share/bash-completion/completions/tailbound
  tailbound completions zsh > ~/.zfunc/_tailbound
  tailbound completions fish > ~/.config/fish/completions/tailbound.fish";

/// Print a script that lets a shell complete commands and flags
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The shell
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    // The generator panics if it cannot write, so it does not get the real output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Command::command(), env!("CARGO_PKG_NAME"), &mut script);
    console::print(|out| out.write_all(&script))?;
    Ok(Outcome::Proven)
}
