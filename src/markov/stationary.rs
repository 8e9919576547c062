//! The stationary law, by state reduction (Grassmann, Taksar and Heyman).
//!
//! States are taken out one at a time, and the paths through each are added to the transitions
//! between the rest. Nothing is subtracted, so a probability of 1e-200 has as many right digits as one
//! of 0.5. States with few neighbours go first, which is all that a birth-death process needs; what is
//! left is reduced as a dense matrix.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::{Array1, Array2, Axis, s};

use super::Chain;
use crate::{Error, Result};

/// The most states that the dense reduction takes.
const MAX_DENSE: usize = 3_000;
/// The most transitions that the sparse reduction may add or update.
const SPARSE_WORK: usize = 20_000_000;
/// Each sweep takes out the states with at most this many pairs of a way in and a way out.
const SWEEPS: [usize; 4] = [64, 256, 1024, 4096];

/// A state that was taken out: π(state)·exit = Σ π(from)·rate, over the states left at that time.
struct Reduced {
    state: usize,
    exit: f64,
    inflow: Vec<(usize, f64)>,
}

impl Chain {
    /// The stationary law. States that the chain leaves for good have probability 0. For a periodic
    /// chain it is the long-run share of the steps.
    ///
    /// # Errors
    /// If there is no single stationary law: the error names the sets of states that the chain cannot
    /// leave. Also if more than 3,000 states are densely connected.
    pub fn stationary(&self) -> Result<Array1<f64>> {
        let (states, part) = self.recurrent_part()?;
        let count = states.len();
        let mut reduced = Vec::with_capacity(count);
        let (core, matrix) = if count <= MAX_DENSE && part.transition_count() > count * count / 8 {
            ((0..count).collect(), part.dense())
        } else {
            reduce_sparse(&part, &mut reduced)?
        };
        reduce_dense(&core, matrix, &mut reduced);
        let mut law = Array1::zeros(self.state_count());
        for (&state, probability) in states.iter().zip(substitute(&reduced)?) {
            law[state] = probability;
        }
        Ok(law)
    }

    /// How far `law` is from balance: Σ |flow into a state − flow out of it|, as a share of all flow.
    pub(crate) fn imbalance(&self, law: &Array1<f64>) -> f64 {
        let mut net = vec![0.0; self.state_count()];
        let mut total = f64::MIN_POSITIVE;
        for (from, probability) in law.iter().enumerate() {
            for &(to, weight) in self.transitions(from).iter().filter(|entry| entry.0 != from) {
                net[from] -= probability * weight;
                net[to] += probability * weight;
                total += probability * weight;
            }
        }
        net.iter().map(|flow| flow.abs()).sum::<f64>() / total
    }
}

/// Takes out the states that are cheap to take out, and returns the rest with their rates.
fn reduce_sparse(chain: &Chain, reduced: &mut Vec<Reduced>) -> Result<(Vec<usize>, Array2<f64>)> {
    let count = chain.state_count();
    let mut out = vec![BTreeMap::new(); count];
    let mut into = vec![BTreeSet::new(); count];
    for (from, row) in out.iter_mut().enumerate() {
        for &(to, weight) in chain.transitions(from).iter().filter(|entry| entry.0 != from) {
            row.insert(to, weight);
            into[to].insert(from);
        }
    }
    let mut left: Vec<usize> = (0..count).rev().collect();
    let mut work = 0;
    for most in SWEEPS {
        left.retain(|&state| {
            let pairs = into[state].len() * out[state].len();
            if state == 0 || pairs > most || work > SPARSE_WORK {
                return true;
            }
            work += pairs;
            let row = std::mem::take(&mut out[state]);
            let exit: f64 = row.values().sum();
            let mut inflow = Vec::new();
            for from in std::mem::take(&mut into[state]) {
                let rate = out[from].remove(&state).unwrap_or(0.0);
                inflow.push((from, rate));
                for (&to, onward) in row.iter().filter(|entry| *entry.0 != from) {
                    *out[from].entry(to).or_insert(0.0) += rate * (onward / exit);
                    into[to].insert(from);
                }
            }
            for &to in row.keys() {
                into[to].remove(&state);
            }
            reduced.push(Reduced { state, exit, inflow });
            false
        });
    }
    if left.len() > MAX_DENSE {
        return Err(Error::limit(format!(
            "{} states are densely connected, past the limit of {MAX_DENSE}",
            left.len()
        )));
    }
    left.reverse();
    let mut matrix = Array2::zeros((left.len(), left.len()));
    for (row, &state) in left.iter().enumerate() {
        for (&to, &rate) in &out[state] {
            matrix[[row, left.partition_point(|&other| other < to)]] = rate;
        }
    }
    Ok((left, matrix))
}

/// Takes out all of `states` but the first. The matrix's diagonal is never read.
fn reduce_dense(states: &[usize], mut matrix: Array2<f64>, reduced: &mut Vec<Reduced>) {
    for last in (1..states.len()).rev() {
        let (mut rest, taken) = matrix.view_mut().split_at(Axis(0), last);
        let exit = taken.slice(s![0, ..last]).sum();
        let onward = &taken.slice(s![0, ..last]) / exit;
        let mut inflow = Vec::new();
        for (mut row, &from) in rest.rows_mut().into_iter().zip(states) {
            let rate = row[last];
            if rate > 0.0 {
                inflow.push((from, rate));
                row.slice_mut(s![..last]).scaled_add(rate, &onward);
            }
        }
        reduced.push(Reduced { state: states[last], exit, inflow });
    }
}

/// Puts the states back, last first. A weight is (m, e) for m·2ᵉ, since the weights of a long
/// birth-death process span far more than a float does.
fn substitute(reduced: &[Reduced]) -> Result<Vec<f64>> {
    let scaled = |(mantissa, exponent): (f64, f64), top: f64| mantissa * (exponent - top).exp2();
    let mut weights = vec![(1.0, 0.0); reduced.len() + 1];
    for Reduced { state, exit, inflow } in reduced.iter().rev() {
        let live = || inflow.iter().filter(|&&(from, rate)| rate > 0.0 && weights[from].0 > 0.0);
        let top = live().map(|&(from, _)| weights[from].1).fold(f64::MIN, f64::max);
        let weight = live().fold(0.0, |sum, &(from, rate)| sum + scaled(weights[from], top) * rate) / exit;
        if !weight.is_finite() {
            return Err(Error::limit("some way through the chain is less likely than 1e-300")
                .with_help("leave out the rarest transitions, or merge states"));
        }
        let shift = weight.log2().floor();
        weights[*state] =
            if weight.is_normal() { (weight / shift.exp2(), top + shift) } else { (0.0, f64::MIN) };
    }
    let top = weights.iter().map(|weight| weight.1).fold(f64::MIN, f64::max);
    let total: f64 = weights.iter().map(|&weight| scaled(weight, top)).sum();
    Ok(weights.iter().map(|&weight| scaled(weight, top) / total).collect())
}
