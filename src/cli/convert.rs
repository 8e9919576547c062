//! `tailbound convert`.

use std::path::PathBuf;

use super::flags::NetworkFlags;
use super::{Outcome, console};
use crate::Result;
use crate::input::decode::check_size;
use crate::network::Network;
use crate::output::network_file;
use crate::text::toml_comment;

const EXAMPLES: &str = "Examples:
  tailbound convert network.xml
  tailbound convert network.xml --out network.toml
  tailbound convert virtual-links.csv --out whole.toml
  tailbound convert networks/starter.toml --out template.xlsx";

/// Write a network of any format as one TOML file, or as a workbook
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The network: TOML, a workbook, Open-Timaeus-Net or WOPANet XML, or a CSV of virtual links
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    out: OutFile,
}

/// Where a network file goes.
#[derive(Debug, clap::Args)]
pub(super) struct OutFile {
    /// Write the network to this file, not to standard output. An .xlsx file is a workbook
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    out: Option<PathBuf>,
}

impl OutFile {
    /// Writes `network` as a workbook if the file is named so, and otherwise as TOML under a comment of `notes`.
    pub fn write(&self, network: &Network, notes: &[String]) -> Result<()> {
        let toml = || toml_comment(notes) + &network.to_toml();
        let Some(path) = &self.out else {
            let text = toml();
            check_size("the network as a file", text.len())?;
            return console::print(|out| out.write_all(text.as_bytes()));
        };
        network_file::check_target(path, network)?;
        network_file::write(network, path, toml)?;
        console::note(&format!("wrote {}", path.display()));
        Ok(())
    }
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.network.load(&args.file)?;
    let source = format!("Converted from {}.", args.file.file_name().unwrap_or_default().to_string_lossy());
    // The warnings say how the input was understood, which the TOML alone no longer shows.
    let notes = network.warnings.iter().map(|warning| format!("Note: {warning}"));
    let notes = notes.chain(network.passed_over().iter().map(|part| format!("Passed over: {part}")));
    args.out.write(&network, &std::iter::once(source).chain(notes).collect::<Vec<_>>())?;
    Ok(Outcome::Proven)
}
