//! Networks in TOML.

pub(crate) mod fields;
mod law;
mod read;
pub(crate) mod sections;
mod write;

pub(super) use read::read;
pub(crate) use write::{law_text, network_text, quoted};
