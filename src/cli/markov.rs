//! `tailbound markov`.

use super::Outcome;
use crate::Result;

/// The markov command
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: &Args) -> Result<Outcome> {
    todo!()
}
