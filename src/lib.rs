//! Worst-case and probabilistic bounds on delay and backlog in AFDX (ARINC 664 part 7) networks.

pub mod analysis;
#[doc(hidden)]
pub mod cli;
pub mod curve;
pub mod distribution;
mod error;
pub mod indexed;
pub mod input;
pub mod markov;
pub mod network;
mod output;
pub mod simulation;
mod trace;
pub mod units;

pub use error::{Error, ErrorKind, Place, Result};

/// The settings of a property test that tries the same cases on every run.
#[cfg(test)]
pub(crate) fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(664);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
