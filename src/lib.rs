//! Worst-case and probabilistic bounds on delay and backlog in AFDX (ARINC 664 part 7) networks.
//!
//! | To | Use |
//! |---|---|
//! | Read a network | [`input::read_network`] |
//! | Build or change one in code | [`network::Spec`], [`network::Network::to_spec`] |
//! | Bound delays and backlogs | [`analysis::analyze`], or [`analysis::IncrementalWorstCase`] in a loop |
//! | Have the worst case machine-checked | [`certificate::certify`] |
//! | See what frames really suffer | [`simulation`] |
//! | Mend a network, or size its buffers | [`tune`], [`sizing`] |
//! | Get what a command prints, plots and writes | [`output`] |
//! | Compute with curves, distributions and components | [`curve`], [`distribution`], [`indexed`] |
//! | Solve chains and queues | [`markov`] |
//!
//! The default feature `cli` adds the command line, which is a client of all this. docs/development/architecture.md
//! shows where a new policy, format or method goes.
//!
//! ```
//! use tailbound::analysis::{Options, analyze};
//!
//! let text = r#"
//!     end_system = [{ name = "a" }, { name = "b" }]
//!     link = [{ between = ["a", "b"] }]
//!
//!     [[flow]]
//!     name = "v"
//!     source = "a"
//!     destinations = ["b"]
//!     bag = "4 ms"
//!     payload = { values = ["183 B", "433 B"], probabilities = [0.999, 0.001] }
//! "#;
//! let network = tailbound::input::parse_network(text, "demo.toml")?;
//! let path = &analyze(&network, &Options::default())?.paths[0];
//! assert_eq!(path.worst_case_us, Some(40.0));
//! assert_eq!(path.delay.quantile(0.01), Some(20.0));
//! # Ok::<(), tailbound::Error>(())
//! ```

pub mod analysis;
pub mod certificate;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod commands;
pub mod curve;
pub mod distribution;
mod error;
pub mod indexed;
pub mod input;
pub mod markov;
mod memory;
pub mod network;
pub mod output;
pub mod progress;
pub mod simulation;
pub mod sizing;
mod text;
mod trace;
pub mod tune;
pub mod units;

pub use error::{Error, ErrorKind, Place, Result};

/// The settings of a property test that tries the same cases on every run.
#[cfg(test)]
pub(crate) fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(664);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
