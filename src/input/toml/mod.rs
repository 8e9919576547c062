//! Networks in TOML.

pub(crate) mod fields;
mod law;
mod read;
pub(crate) mod sections;

pub(super) use read::read;
