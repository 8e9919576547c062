//! Indexed probabilistic curves: the algebra of Santinelli's probabilistic calculus.
//!
//! An [`IndexedCurve`] is an ordered list of curves with a distribution over its index. A flow or a server
//! draws one level, independently of all others, and keeps it; the curve of that level, and so that of
//! every higher level, then bounds it. Equation numbers are those of L. Santinelli, *Probabilistic
//! Component-Based Analysis for Networks*.
//!
//! ```
//! use tailbound::curve::{Curve, Number};
//! use tailbound::distribution::Distribution;
//! use tailbound::indexed::{ArrivalFamily, Component, ServiceFamily};
//!
//! // Frames of 2000, 4000 or 8000 bits every 4000 us, twice, into 100 Mbit/s after 16 us.
//! let sizes = Distribution::new([(2000, 0.5), (4000, 0.4), (8000, 0.1)])?.map(Number::from);
//! let flow = ArrivalFamily::periodic(&sizes, &Distribution::constant(4000.into()), 0, 8000)?;
//! let port = Component::new(flow.sum(&flow), ServiceFamily::certain(Curve::rate_latency(100, 16)?));
//! assert_eq!(port.delay().quantile(0.05), 136.into());
//! assert_eq!(port.delay().max(), 176.into());
//! # Ok::<(), tailbound::Error>(())
//! ```

pub(crate) mod aggregate;
mod component;
mod family;
pub(crate) mod multiplexer;
mod operators;
mod sources;
#[cfg(test)]
mod tests;
mod windows;

pub use component::Component;
pub use family::{
    Arrival, ArrivalFamily, DEFAULT_LEVEL_BUDGET, IndexedCurve, Kind, Level, Service, ServiceFamily,
};
pub(crate) use windows::{WindowLaw, WindowLaws, WindowQuantiles};
