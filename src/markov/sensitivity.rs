//! Buzen's sensitivity: how far the stationary law can move when transition proportions may be off.
//!
//! A state's probability is stay/(stay + away), where `stay` is the mean time of one visit and `away`
//! the mean time until the next. So its extremes come from the proportions that bring the chain back
//! soonest and latest.

use itertools::Itertools;
use ndarray::{Array1, Array2, Axis, s};
use rayon::prelude::*;

use super::Chain;
use crate::{Error, Result};

/// The most states, unless every transition is between neighbours.
const MAX_GENERAL_STATES: usize = 200;
/// Policy iteration settles in a handful of rounds. If it has not by this one, the range is only wider.
const MAX_ROUNDS: usize = 30;

/// The range of each state's stationary probability. Each end is for that state alone: the ends of
/// different states come from different proportions.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// No probability is lower.
    #[serde(serialize_with = "super::as_list")]
    pub lowest: Array1<f64>,
    /// No probability is higher.
    #[serde(serialize_with = "super::as_list")]
    pub highest: Array1<f64>,
}

impl Chain {
    /// The range of the stationary law when each of the chain's transition proportions may be up to
    /// `delta` higher or lower, and each state's still sum to 1. No new transition appears. In continuous
    /// time the proportions are those of the jumps out of a state, and the mean stays are kept.
    ///
    /// # Errors
    /// If there is no single stationary law, if `delta` is not between 0 and 1, or if the chain has more
    /// than 200 recurrent states and is not a birth-death process.
    pub fn sensitivity(&self, delta: f64) -> Result<Sensitivity> {
        if !(0.0..=1.0).contains(&delta) {
            return Err(Error::invalid(format!("delta must be between 0 and 1, not {delta}")));
        }
        let (states, part) = self.recurrent_part()?;
        let count = states.len();
        let rows = (0..count).map(|state| Row::new(&part, state, delta)).collect_vec();
        let is_line = (0..count).all(|from| part.transitions(from).iter().all(|t| t.0.abs_diff(from) <= 1));
        let [lowest, highest] = [Aim::Latest, Aim::Soonest].map(|aim| match count {
            1 => Ok(vec![1.0]),
            _ if is_line => Ok(along_line(&rows, aim)),
            ..=MAX_GENERAL_STATES => Ok((0..count).into_par_iter().map(|k| extreme(&rows, k, aim)).collect()),
            _ => Err(Error::limit(format!(
                "sensitivity for {count} states is past the limit of {MAX_GENERAL_STATES}, which only \
                 birth-death processes may exceed"
            ))),
        });
        let spread = |values: Vec<f64>| {
            let mut all = Array1::zeros(self.state_count());
            states.iter().zip(values).for_each(|(&state, value)| all[state] = value);
            all
        };
        Ok(Sensitivity { lowest: spread(lowest?), highest: spread(highest?) })
    }
}

/// When the chain is to come back to a state.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    Soonest,
    Latest,
}

/// The exits from one state.
struct Row {
    stay: f64,
    proportions: Vec<(usize, f64)>,
    delta: f64,
}

impl Row {
    fn new(chain: &Chain, state: usize, delta: f64) -> Self {
        let sum = chain.row_sum(state);
        let proportions = chain.transitions(state).iter().map(|&(to, weight)| (to, weight / sum)).collect();
        Self { stay: sum.recip(), proportions, delta }
    }

    /// The proportions that best serve `aim`, given how far each state is from the target: mass moves
    /// from the worst successors to the best, as far as δ lets it.
    fn steered(&self, aim: Aim, distance: impl Fn(usize) -> f64) -> Vec<(usize, f64)> {
        let mut row = self.proportions.clone();
        row.sort_by(|a, b| distance(a.0).total_cmp(&distance(b.0)));
        if aim == Aim::Latest {
            row.reverse();
        }
        let (mut best, mut worst) = (0, row.len() - 1);
        let (mut room, mut spare) = (self.delta, self.delta.min(row[worst].1));
        while best < worst {
            let moved = room.min(spare);
            row[best].1 += moved;
            row[worst].1 -= moved;
            (room, spare) = (room - moved, spare - moved);
            if room == 0.0 {
                (best, room) = (best + 1, self.delta);
            } else {
                worst -= 1;
                spare = self.delta.min(row[worst].1);
            }
        }
        row
    }
}

/// Every state's extreme when all transitions are between neighbours. The best proportions then push
/// straight towards the target or away from it. Times are logarithms, as they outgrow a float.
fn along_line(rows: &[Row], aim: Aim) -> Vec<f64> {
    let count = rows.len();
    let add =
        |a: f64, b: f64| if a == b { a + 2_f64.ln() } else { a.max(b) + (-(a - b).abs()).exp().ln_1p() };
    let share = |row: &[(usize, f64)], to: usize| row.iter().find(|t| t.0 == to).map_or(0.0, |t| t.1);
    let times = |share: f64, time: f64| if share > 0.0 { share.ln() + time } else { f64::NEG_INFINITY };
    // The mean time from each state to the next one in `order`.
    let passages = |order: Vec<usize>| {
        let mut passage = vec![f64::NEG_INFINITY; count];
        let mut behind = None;
        for (&state, &ahead) in order.iter().tuple_windows() {
            let row = rows[state].steered(aim, |to| to.abs_diff(ahead) as f64);
            let detour = behind.map_or(f64::NEG_INFINITY, |back| times(share(&row, back), passage[back]));
            passage[state] = add(rows[state].stay.ln(), detour) - share(&row, ahead).ln();
            behind = Some(state);
        }
        passage
    };
    let (up, down) = (passages((0..count).collect()), passages((0..count).rev().collect()));
    let extreme = |(state, row): (usize, &Row)| {
        let back = |from: usize| match from.cmp(&state) {
            std::cmp::Ordering::Less => up[from],
            std::cmp::Ordering::Equal => f64::NEG_INFINITY,
            std::cmp::Ordering::Greater => down[from],
        };
        let ways = row.steered(aim, back).into_iter().map(|(to, share)| times(share, back(to)));
        (1.0 + (ways.fold(f64::NEG_INFINITY, add) - row.stay.ln()).exp()).recip()
    };
    rows.iter().enumerate().map(extreme).collect()
}

/// One state's extreme, by policy iteration on the mean times to reach it.
fn extreme(rows: &[Row], target: usize, aim: Aim) -> f64 {
    let mut policy = rows.iter().map(|row| row.proportions.clone()).collect_vec();
    let (mut bound, mut last_away) = (if aim == Aim::Soonest { 1.0 } else { 0.0 }, f64::NAN);
    for _ in 0..MAX_ROUNDS {
        let Some(times) = hitting_times(rows, &policy, target) else {
            // Either these proportions cut the target off, and its lowest is 0, or the times overflow.
            return if aim == Aim::Latest { 0.0 } else { bound };
        };
        policy = rows.iter().map(|row| row.steered(aim, |to| times[to])).collect();
        let onward = |state: usize| policy[state].iter().map(|&(to, share)| share * times[to]).sum::<f64>();
        // If no allowed step gains or loses more than `slack` of its stay on `times`, then over a whole
        // cycle the time away is within that share of `away`. So the bound holds in every round.
        let slack = (0..rows.len())
            .filter(|&state| state != target)
            .map(|state| {
                let rounding = (rows.len() + 4) as f64 * f64::EPSILON * (times[state] + onward(state));
                ((times[state] - onward(state) - rows[state].stay).abs() + rounding) / rows[state].stay
            })
            .fold(0.0, f64::max);
        let away = onward(target);
        let odds = rows[target].stay * if aim == Aim::Soonest { 1.0 + slack } else { (1.0 - slack).max(0.0) };
        let proven = if odds == 0.0 { 0.0 } else { (1.0 + away / odds).recip() };
        bound = if aim == Aim::Soonest { proven.min(bound) } else { proven.max(bound) };
        if slack < 1e-10 || (away == last_away && slack < 1e-3) {
            break;
        }
        last_away = away;
    }
    bound
}

/// The mean time from each state to `target`, by state reduction, or `None` if one is not finite.
fn hitting_times(rows: &[Row], policy: &[Vec<(usize, f64)>], target: usize) -> Option<Vec<f64>> {
    let count = rows.len();
    // The target trades places with state 0, and is the one that is left.
    let place = |state: usize| {
        if state == target {
            0
        } else if state == 0 {
            target
        } else {
            state
        }
    };
    let mut matrix = Array2::zeros((count, count));
    for (from, row) in policy.iter().enumerate() {
        row.iter().for_each(|&(to, share)| matrix[[place(from), place(to)]] = share);
    }
    let mut times: Array1<f64> = (0..count).map(|state| rows[place(state)].stay).collect();
    for last in (1..count).rev() {
        let (mut rest, mut taken) = matrix.view_mut().split_at(Axis(0), last);
        let mut onward = taken.slice_mut(s![0, ..last]);
        let exit = onward.sum();
        onward /= exit;
        times[last] /= exit;
        for (from, mut row) in rest.rows_mut().into_iter().enumerate().filter(|(_, row)| row[last] > 0.0) {
            let share = row[last];
            row.slice_mut(s![..last]).scaled_add(share, &onward);
            times[from] += share * times[last];
        }
    }
    times[0] = 0.0;
    for state in 1..count {
        times[state] += matrix.slice(s![state, ..state]).dot(&times.slice(s![..state]));
    }
    times.iter().all(|time| time.is_finite()).then(|| (0..count).map(|state| times[place(state)]).collect())
}
