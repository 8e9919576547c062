//! The Poisson process, Markov chains, birth-death processes and M/M/1 queues.
//!
//! Rates and times are plain numbers here: any unit of time will do, as long as it is the same
//! throughout.

mod attained;
mod chain;
mod exponential_sum;
mod mm1;
mod mmc;
mod poisson;
mod sensitivity;
mod shaped;
mod stationary;
pub(crate) mod study;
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
pub use sensitivity::Sensitivity;
pub use shaped::Simulated;
pub use transient::Transient;

use crate::{Error, Result};

/// Passes a rate that is finite and above zero.
fn positive(what: &str, rate: f64) -> Result<f64> {
    if rate.is_finite() && rate > 0.0 {
        Ok(rate)
    } else {
        Err(Error::invalid(format!("{what} must be a finite number above 0, not {rate}")))
    }
}
