//! The simulator against closed forms, and the analysis against the simulator.

mod certified;
mod closed_forms;
mod depth;
mod estimate;
mod extremes;
mod messages;
mod naive;
mod networks;
mod rare;
mod scenarios;
mod soundness;

use rayon::prelude::*;

use self::networks::RandomNetwork;
use crate::analysis::{self, Analysis, Method, analyze};
use crate::input::parse_network;
use crate::network::{Network, Phasing};

/// The analysis takes exact transmission times, and the simulator rounds each up to a picosecond.
const ROUNDING_US: f64 = 1e-3;

const LEAST_SHARE_RUN: f64 = 0.3;

fn network(text: &str) -> Network {
    parse_network(text, "test.toml").unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name)
        .ok()
        .map(|value| value.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

/// Why a check did not pass on a network.
enum Failure {
    /// It does not apply.
    Skipped,
    Fault(String),
}

type Check = Result<(), Failure>;

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        if error.kind() == crate::ErrorKind::Unsupported {
            Self::Skipped
        } else {
            Self::Fault(error.to_string())
        }
    }
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(Failure::Fault(fault())) }
}

fn analysis(network: &Network, method: Method, phasing: Phasing) -> crate::Result<Analysis> {
    analyze(network, &analysis::Options::new(method).with_phasing(phasing))
}

/// [`for_networks`] with those that mix every feature.
fn for_random_networks(cases: u64, check: impl Fn(&Network, u64) -> Check + Sync) {
    for_networks(RandomNetwork::toml, cases, check);
}

/// Runs `check` on `cases` seeded networks. Shows the first that fails, and fails too if the check applied to less
/// than [`LEAST_SHARE_RUN`] of them. `TAILBOUND_CASES` sets another number, and `TAILBOUND_FIRST_CASE` the first
/// seed.
fn for_networks(
    text: impl Fn(u64) -> String + Sync,
    cases: u64,
    check: impl Fn(&Network, u64) -> Check + Sync,
) {
    let first = setting("TAILBOUND_FIRST_CASE").unwrap_or(0);
    let cases = setting("TAILBOUND_CASES").unwrap_or(cases);
    let (mut ran, mut faults) = (0, Vec::new());
    let seeds = (first..first + cases).into_par_iter();
    for (seed, outcome) in seeds.map(|seed| (seed, check(&network(&text(seed)), seed))).collect::<Vec<_>>() {
        match outcome {
            Ok(()) => ran += 1,
            Err(Failure::Skipped) => {}
            Err(Failure::Fault(fault)) => faults.push((seed, format!("case {seed}: {fault}\n"))),
        }
    }
    if let Some(&(seed, _)) = faults.first() {
        let listed: String = faults.iter().take(10).map(|fault| fault.1.as_str()).collect();
        panic!("{}\nThat is case {seed}. {} of {cases} fail:\n{listed}", text(seed), faults.len());
    }
    println!("the check held on {ran} of {cases} networks, and does not apply to the rest");
    assert!(
        ran as f64 >= LEAST_SHARE_RUN * cases as f64,
        "the check applied to only {ran} of {cases} networks"
    );
}
