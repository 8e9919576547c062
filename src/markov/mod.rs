//! The Poisson process, Markov chains, birth-death processes and M/M/1 queues.
//!
//! Rates and times are plain numbers here: any unit of time will do, as long as it is the same
//! throughout.

mod attained;
mod chain;
pub(crate) mod counts;
mod exponential_sum;
mod mm1;
mod mmc;
mod poisson;
pub(crate) mod problem;
mod sensitivity;
mod shaped;
pub(crate) mod solution;
mod stationary;
mod transient;

pub use attained::Attained;
pub(crate) use chain::check_states;
pub use chain::{Chain, Clock};
pub use exponential_sum::ExponentialSum;
pub use mm1::Mm1;
pub use mmc::{Mmc, QueueMeasures};
/// The version of `ndarray` whose arrays this module takes and gives.
pub use ndarray;
pub use poisson::PoissonProcess;
pub use problem::Problem;
pub use sensitivity::Sensitivity;
pub use shaped::Simulated;
pub use solution::Shaping;
pub use transient::Transient;

use crate::{Error, Result};

/// Serialises a law as a plain list.
fn as_list<S: serde::Serializer>(
    law: &ndarray::Array1<f64>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(law)
}

/// Passes a rate that is finite and above zero.
fn positive(what: &str, rate: f64) -> Result<f64> {
    if rate.is_finite() && rate > 0.0 {
        Ok(rate)
    } else {
        Err(Error::invalid(format!("{what} must be a finite number above 0, not {rate}")))
    }
}
