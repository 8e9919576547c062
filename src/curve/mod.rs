//! Exact piecewise-linear curves, with jumps and infinity, and the algebra of network calculus.
//!
//! A [`Curve`] maps each time t ≥ 0 to a [`Number`]: an exact fraction or an infinity. Curves carry no
//! unit; with microseconds and bits, a slope is in Mbit/s. The sources cited are J.-Y. Le Boudec and
//! P. Thiran, *Network Calculus* (Springer, 2001), and L. Santinelli, *Probabilistic Component-Based
//! Analysis for Networks*.
//!
//! ```
//! use tailbound::curve::{Curve, Number};
//!
//! let arrival = Curve::token_bucket(Number::ratio(5, 2), Number::ratio(25, 2))?;
//! let service = Curve::rate_latency(10, 10)?;
//! assert_eq!(arrival.horizontal_deviation(&service).to_f64(), 11.25);
//! assert_eq!(arrival.vertical_deviation(&service).to_f64(), 37.5);
//! # Ok::<(), tailbound::Error>(())
//! ```

mod convex;
mod convolution;
mod deviation;
mod number;
mod piecewise;
mod pointwise;
mod shapes;
#[cfg(test)]
mod tests;

pub use number::Number;
pub use piecewise::{Curve, Piece};
pub use shapes::MAX_STAIRCASE_STEPS;
