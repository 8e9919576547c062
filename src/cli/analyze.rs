//! `tailbound analyze`.

use super::Outcome;
use crate::Result;

/// The analyze command
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: &Args) -> Result<Outcome> {
    todo!()
}
