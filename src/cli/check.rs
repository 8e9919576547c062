//! `tailbound check`.

use super::Outcome;
use crate::Result;

/// The check command
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: &Args) -> Result<Outcome> {
    todo!()
}
