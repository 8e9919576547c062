//! Readers for network files.

pub(crate) mod chain;
pub(crate) mod trace;

use crate::Result;
use crate::network::Network;

/// Reads a network file of any supported format.
pub fn read_network(_path: impl AsRef<std::path::Path>) -> Result<Network> {
    todo!()
}

/// Reads a network from TOML text. `file` names it in errors, and its stem is the default name.
pub fn parse_network(_text: &str, _file: &str) -> Result<Network> {
    todo!()
}
