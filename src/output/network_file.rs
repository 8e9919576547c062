//! Saves a network, as TOML or as a workbook, by the name of the file.

use std::path::Path;

use super::directory::{replace_file, spare_inputs};
use crate::input::decode::check_size;
use crate::network::Network;
use crate::{Error, Result};

impl Network {
    /// Writes the network to `file`, whole or not at all: as a workbook if the name ends in `.xlsx`, and
    /// otherwise as TOML.
    ///
    /// # Errors
    /// If the file cannot be written, is one that the network was read from, or is named as another format.
    pub fn save(&self, file: impl AsRef<Path>) -> Result<()> {
        check_target(file.as_ref(), self)?;
        write(self, file.as_ref(), || self.to_toml())
    }
}

fn extension(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Refuses a place where a network that comes of `input` cannot go.
pub(crate) fn check_target(file: &Path, input: &Network) -> Result<()> {
    if file.is_dir() {
        return Err(Error::invalid(format!("{} is a directory", file.display()))
            .with_help(format!("name a file, such as {}", file.join("network.toml").display())));
    }
    spare_inputs(file, input.files())?;
    match &*extension(file) {
        other @ ("xls" | "xlsm" | "xlsb" | "ods" | "csv" | "tsv" | "xml" | "json") => {
            Err(Error::invalid(format!("a network cannot be written as .{other}"))
                .with_help("name an .xlsx or .toml file"))
        }
        _ => Ok(()),
    }
}

/// Writes to a `file` that has been checked. `toml` gives the network's text.
pub(crate) fn write(network: &Network, file: &Path, toml: impl FnOnce() -> String) -> Result<()> {
    let bytes = if extension(file) == "xlsx" { network.to_workbook()? } else { toml().into_bytes() };
    check_size("the network as a file", bytes.len())?;
    replace_file(file, |out| out.write_all(&bytes))
}
