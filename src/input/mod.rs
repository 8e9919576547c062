//! Readers for network files.

pub(crate) mod chain;
pub(crate) mod decode;
mod roles;
pub(crate) mod toml;
pub(crate) mod trace;

use std::path::Path;

use crate::Result;
use crate::network::Network;
use crate::network::description::Description;
use crate::network::sources::Sources;

/// Reads a network file of any supported format.
pub fn read_network(path: impl AsRef<Path>) -> Result<Network> {
    let decoded = decode::read_text(path.as_ref())?;
    let mut network = parse_network(&decoded.text, &path.as_ref().display().to_string())?;
    network.warnings.extend(decoded.warning);
    network.files.push(path.as_ref().into());
    Ok(network)
}

/// Reads a network from TOML text. `file` names it in errors, and its stem is the default name.
pub fn parse_network(text: &str, file: &str) -> Result<Network> {
    let mut sources = Sources::default();
    let mut description =
        Description::named(&Path::new(file).file_stem().unwrap_or_default().to_string_lossy());
    let (text, start) = sources.add(file, text.into());
    let built = toml::read(text, start, &mut description).and_then(|_| description.build());
    built.map(|(network, _)| network).map_err(|fault| sources.locate(fault))
}
