//! Readers for network files.
//!
//! ```
//! let text = r#"
//!     end_system = [{ name = "a" }, { name = "b" }]
//!     link = [{ between = ["a", "b"] }]
//!     flow = [{ name = "v", source = "a", bag = "4 ms", payload = "433 B", destinations = ["b"] }]
//! "#;
//! assert_eq!(tailbound::input::parse_network(text, "pair.toml")?.name(), "pair");
//!
//! let error = tailbound::input::parse_network(&text.replace("4 ms", "4"), "pair.toml").unwrap_err();
//! assert_eq!(error.message(), "`4` has no unit");
//! assert_eq!(error.place().map(|place| place.line), Some(4));
//! # Ok::<(), tailbound::Error>(())
//! ```

pub(crate) mod chain;
pub(crate) mod decode;
pub(crate) mod files;
mod json;
pub(crate) mod sheet;
mod table;
pub(crate) mod toml;
pub(crate) mod trace;
mod unknown;
pub(crate) mod workbook;
mod xml;

use std::path::Path;

use crate::network::Network;
use crate::network::sources::Layout;
use crate::{Error, Result};

/// The deepest nesting of XML elements, of TOML arrays and tables, and of the parts of a dotted key.
const MAX_NESTING: usize = 32;

/// Reads a network file: TOML, a workbook, Open-Timaeus-Net or WOPANet XML, or a table of virtual links
/// that has its topology beside it.
///
/// # Errors
/// If a file cannot be read, is not well formed, describes no valid network or is past a limit. The
/// error gives the place and, where one is known, the fix.
pub fn read_network(path: impl AsRef<Path>) -> Result<Network> {
    read_network_with(path, &ReadOptions::default())
}

/// How to read a network file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The headings of columns, the rows and the names of sheets and of XML attributes that play no part. An
    /// unknown one that is not plainly prose is otherwise [not understood](Network::not_understood). A column
    /// that is understood is read all the same.
    pub ignore_columns: Vec<String>,
}

/// As [`read_network`], with options.
///
/// # Errors
/// As [`read_network`].
pub fn read_network_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Network> {
    files::load(path.as_ref(), options)
}

/// Reads a network from TOML text. `file` names it in errors, and its stem is the default name.
///
/// # Errors
/// As [`read_network`]. This function opens no file, so it also refuses a `flow_table`.
pub fn parse_network(text: &str, file: &str) -> Result<Network> {
    files::load_toml_text(text, file, Layout::Text)
}

/// Reads a network from the tables and keys of a network file, as a [`Spec`](crate::network::Spec)
/// serialises them. A null leaves its key out.
///
/// # Errors
/// As [`parse_network`]. A place is the way to a key, such as `flow[0].bag`.
pub fn network_from_json(tables: &serde_json::Value) -> Result<Network> {
    json::read(tables)
}

fn too_deep() -> Error {
    Error::limit(format!("the nesting is deeper than the limit of {MAX_NESTING} levels"))
        .with_help("look for a bracket or an element that is not closed")
}
