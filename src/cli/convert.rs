//! `tailbound convert`.

use std::io::Write;
use std::path::PathBuf;

use super::flags::NetworkFlags;
use super::{Outcome, console};
use crate::input::decode::check_size;
use crate::network::Network;
use crate::output::directory::{replace_file, spare_inputs};
use crate::output::text::toml_comment;
use crate::{Error, Result};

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
        let extension = self.out.as_ref().and_then(|path| path.extension()).unwrap_or_default();
        let bytes = match &*extension.to_string_lossy().to_lowercase() {
            "xlsx" => network.to_workbook()?,
            other @ ("xls" | "ods") => {
                return Err(Error::invalid(format!("a network cannot be written as .{other}"))
                    .with_help("name an .xlsx or .toml file"));
            }
            _ => (toml_comment(notes) + &network.to_toml()).into_bytes(),
        };
        check_size("the network as a file", bytes.len())?;
        let content = |out: &mut dyn Write| out.write_all(&bytes);
        let Some(path) = &self.out else { return console::print(content) };
        if path.is_dir() {
            return Err(Error::invalid(format!("{} is a directory", path.display()))
                .with_help(format!("name a file, such as {}", path.join("network.toml").display())));
        }
        spare_inputs(path, &network.files)?;
        replace_file(path, content)?;
        console::note(&format!("wrote {}", path.display()));
        Ok(())
    }
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let network = args.network.load(&args.file)?;
    let source = format!("Converted from {}.", args.file.file_name().unwrap_or_default().to_string_lossy());
    // The warnings say how the input was understood, which the TOML alone no longer shows.
    let notes = network.warnings.iter().map(|warning| format!("Note: {warning}"));
    args.out.write(&network, &std::iter::once(source).chain(notes).collect::<Vec<_>>())?;
    Ok(Outcome::Proven)
}
