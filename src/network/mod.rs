//! The validated model of a network, which every method and the simulator share.

mod model;

pub(crate) use model::*;
pub use model::{Network, Phasing};
