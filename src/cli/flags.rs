//! Flags that several commands share. A command takes one with `#[command(flatten)]`.

use std::path::{Path, PathBuf};

use super::console;
use crate::Result;
use crate::input::{ReadOptions, read_network_with};
use crate::network::{Network, Phasing};
pub(super) use crate::output::Format;
use crate::output::OutDir;

/// How to read a network.
#[derive(Debug, clap::Args)]
pub(super) struct NetworkFlags {
    /// Pass over this unknown column, row, sheet or XML attribute of the input (repeatable)
    #[arg(long, value_name = "NAME")]
    ignore_column: Vec<String>,
}

impl NetworkFlags {
    /// Reads a network file of any format, and prints the reader's warnings.
    pub fn load(&self, path: &Path) -> Result<Network> {
        let network = read_network_with(path, &ReadOptions { ignore_columns: self.ignore_column.clone() })?;
        console::warn(network.warnings());
        Ok(network)
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct FormatFlag {
    /// How to print the results
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    pub format: Format,
}

#[derive(Debug, clap::Args)]
pub(super) struct EpsilonFlag {
    /// Give the figures that one frame exceeds with at most this probability (repeatable)
    #[arg(long, value_name = "E", default_value = "1e-9", value_parser = probability)]
    #[arg(allow_hyphen_values = true)]
    pub epsilon: Vec<f64>,
}

/// Parses a probability that is neither 0 nor 1.
pub(super) fn probability(text: &str) -> std::result::Result<f64, String> {
    let value = text.trim().parse().ok().filter(|&p| p > 0.0 && p < 1.0);
    value.ok_or_else(|| "expected a probability above 0 and below 1, such as 1e-9".into())
}

#[derive(Debug, clap::Args)]
pub(super) struct PhasingFlag {
    /// What to assume about the phases of the flows [default: what the file says, or any]
    #[arg(long, value_enum, ignore_case = true)]
    pub phasing: Option<Phasing>,
}

#[derive(Debug, clap::Args)]
pub(super) struct OutFlag {
    /// Write the results, with any plots, into this directory
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub out: Option<PathBuf>,
}

impl OutFlag {
    /// The directory, if one was asked for. Hand it to [`console::show`].
    pub fn open(&self, inputs: &[PathBuf]) -> Result<Option<OutDir>> {
        self.out.as_deref().map(|path| OutDir::create(path, inputs)).transpose()
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct FlowFlag {
    /// Print and plot only this flow (repeatable)
    #[arg(long, value_name = "NAME")]
    pub flow: Vec<String>,
}
