//! The Poisson process, Markov chains, birth-death processes and M/M/1 queues.
//!
//! Rates and times are plain numbers here: any unit of time will do, as long as it is the same
//! throughout.

mod exponential_sum;
mod mm1;

pub use exponential_sum::ExponentialSum;
pub use mm1::Mm1;

use crate::{Error, Result};

/// Passes a rate that is finite and above zero.
fn positive(what: &str, rate: f64) -> Result<f64> {
    if rate.is_finite() && rate > 0.0 {
        Ok(rate)
    } else {
        Err(Error::invalid(format!("{what} must be a finite number above 0, not {rate}")))
    }
}
