//! Networks in TOML.

pub(crate) mod fields;
mod law;
mod read;
pub(crate) mod sections;
#[cfg(test)]
mod tests;
mod write;

pub(super) use read::read;
pub(crate) use sections::unpasted;
pub(crate) use write::{law_text, network_text, quoted};
