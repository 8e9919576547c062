//! The validated model of a network, which every method and the simulator share.
//!
//! A [`Network`] comes from a file ([`crate::input`]), from a [`Spec`] or from a [`Recipe`], and never
//! changes. To look into one or to change it, take its [`Network::to_spec`].

pub(crate) mod build;
pub(crate) mod check;
pub(crate) mod description;
mod generate;
pub(crate) mod keys;
pub(crate) mod limits;
pub(crate) mod message;
mod model;
pub(crate) mod names;
mod redraw;
pub(crate) mod roles;
pub(crate) mod sides;
pub(crate) mod sources;
pub(crate) mod spec;

pub use check::{Finding, Severity};
pub use generate::Recipe;
pub(crate) use message::Message;
pub use message::PortKind;
pub(crate) use model::*;
pub use model::{Network, Phasing, Policy, Side};
pub use redraw::Redraw;
pub use spec::{
    FlowSpec, LinkSpec, MessageSpec, NodeSpec, PolicingJitter, PortSpec, QueueSpec, Settings, Spec,
};
