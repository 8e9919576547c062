//! The simulator against closed forms, and the analysis against the simulator.

mod closed_forms;
mod networks;
mod scenarios;
mod soundness;

use rayon::prelude::*;

use self::networks::RandomNetwork;
use crate::input::parse_network;
use crate::network::Network;

/// The analysis takes exact transmission times, and the simulator rounds each up to a picosecond.
const ROUNDING_US: f64 = 1e-3;

fn network(text: &str) -> Network {
    parse_network(text, "test.toml").unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name)
        .ok()
        .map(|value| value.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

/// Runs `check` on `cases` seeded networks, and shows the first that fails. `TAILBOUND_CASES` sets another number,
/// and `TAILBOUND_FIRST_CASE` the first seed.
fn for_random_networks(cases: u64, check: impl Fn(&Network, u64) -> Result<(), String> + Sync) {
    let first = setting("TAILBOUND_FIRST_CASE").unwrap_or(0);
    let seeds = first..first + setting("TAILBOUND_CASES").unwrap_or(cases);
    let failure = seeds.into_par_iter().find_map_first(|seed| {
        let text = RandomNetwork::toml(seed);
        check(&network(&text), seed).err().map(|fault| format!("case {seed}: {fault}\n\n{text}"))
    });
    assert!(failure.is_none(), "{}", failure.unwrap_or_default());
}
