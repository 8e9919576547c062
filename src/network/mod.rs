//! The validated model of a network, which every method and the simulator share.

pub(crate) mod arinc;
pub(crate) mod build;
pub(crate) mod description;
pub(crate) mod generate;
pub(crate) mod limits;
mod model;
pub(crate) mod names;
pub(crate) mod sides;
pub(crate) mod sources;

pub(crate) use model::*;
pub use model::{Network, Phasing, Side};
