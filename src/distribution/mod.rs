//! Discrete distributions, the laws that generate them, and tails.

mod discrete;
mod law;
mod tail;

pub use discrete::Distribution;
pub use law::{Law, LawForm};
pub use tail::Tail;
