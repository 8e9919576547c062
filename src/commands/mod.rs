//! What each command does: a request, whose fields are its flags, and a type that holds what it found.
//!
//! Nothing here prints or draws. [`crate::output`] renders these types, and publishes them.

pub(crate) mod advice;
pub(crate) mod analysis;
pub(crate) mod certification;
pub(crate) mod check;
pub(crate) mod comparison;
pub(crate) mod explanation;
pub(crate) mod markov;
pub(crate) mod redrawing;
pub(crate) mod simulation;
pub(crate) mod sizing;
pub(crate) mod trace;
pub(crate) mod tuning;

use std::cmp::Ordering;
use std::collections::HashSet;

use itertools::Itertools;

use crate::network::Network;
use crate::{Error, Result};

/// Refuses a name that is a flow of none of `networks`.
pub(crate) fn check_flows(flows: &[String], networks: &[&Network]) -> Result<()> {
    if flows.is_empty() {
        return Ok(());
    }
    let names = || networks.iter().flat_map(|network| &network.flows).map(|flow| flow.name.as_str());
    let known: HashSet<&str> = names().collect();
    let stranger = flows.iter().find(|name| !known.contains(name.as_str()));
    stranger.map_or(Ok(()), |name| Err(Error::unknown("flow", name, names())))
}

/// Refuses a list of probabilities that is empty, or holds one that is not between 0 and 1.
pub(crate) fn check_epsilon(epsilon: &[f64]) -> Result<()> {
    let message = match epsilon.iter().find(|&&p| !(p > 0.0 && p < 1.0)) {
        Some(wrong) => format!("epsilon cannot be {wrong}"),
        None if epsilon.is_empty() => "there is no epsilon".into(),
        None => return Ok(()),
    };
    Err(Error::invalid(message).with_help("give a probability above 0 and below 1, such as 1e-9"))
}

/// `items` by falling `key`. Ties keep their order.
pub(crate) fn ranked<T: Copy, const N: usize>(items: &[T], key: impl Fn(T) -> [f64; N]) -> Vec<T> {
    let keyed = items.iter().map(|&item| (key(item), item));
    let falling = |a: &[f64; N], b: &[f64; N]| {
        b.iter().zip(a).map(|(b, a)| b.total_cmp(a)).fold(Ordering::Equal, Ordering::then)
    };
    keyed.sorted_by(|a, b| falling(&a.0, &b.0)).map(|(_, item)| item).collect()
}

pub(crate) fn or_infinite(bound: Option<f64>) -> f64 {
    bound.unwrap_or(f64::INFINITY)
}
