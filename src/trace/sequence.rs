//! A plain sequence of states, as Buzen's operational analysis sees it.

use std::collections::HashMap;

use itertools::Itertools;
use ndarray::{Array1, Array2, s};

use crate::markov::{Attained, Chain, Clock};
use crate::{Error, Result};

/// The most distinct states.
pub(crate) const MAX_STATES: usize = 256;
/// The columns of [`StateSequence::turns`].
const LEFT: usize = 0;
pub(crate) const RIGHT: usize = 1;

/// Counts the transitions of a sequence as it is read.
#[derive(Debug)]
pub(crate) struct Counter {
    names: Vec<String>,
    index: HashMap<String, usize>,
    counts: Array2<u64>,
    ends: Option<(usize, usize)>,
    /// A value is missing after the last state.
    interrupted: bool,
}

/// What a sequence of states attains.
#[derive(Debug)]
#[non_exhaustive]
pub struct StateSequence {
    /// The names, in the order of the rows and columns of the matrices.
    pub states: Vec<String>,
    /// The state in which the sequence starts.
    pub first: usize,
    /// The state in which it ends.
    pub last: usize,
    /// From each state to the next.
    pub transitions: Attained,
    /// The stationary law of the attained matrix, if it has one.
    pub balance: Option<Array1<f64>>,
    /// From each station to the turn taken there, left (0) or right (1), if the sequence is a walk along a
    /// row of stations.
    pub turns: Option<Attained>,
}

impl Counter {
    pub fn new() -> Self {
        Self {
            names: Vec::new(),
            index: HashMap::new(),
            counts: Array2::zeros((MAX_STATES, MAX_STATES)),
            ends: None,
            interrupted: false,
        }
    }

    /// Lists a state, even if it is never visited.
    pub fn declare(&mut self, name: &str) -> Result<usize> {
        if let Some(&state) = self.index.get(name) {
            return Ok(state);
        }
        if self.names.len() == MAX_STATES {
            return Err(Error::limit(format!("the sequence has more than the limit of {MAX_STATES} states")));
        }
        self.index.insert(name.into(), self.names.len());
        self.names.push(name.into());
        Ok(self.names.len() - 1)
    }

    pub fn visit(&mut self, name: &str) -> Result<()> {
        let state = self.declare(name)?;
        if let (Some((_, last)), false) = (self.ends, std::mem::take(&mut self.interrupted)) {
            self.counts[[last, state]] += 1;
        }
        self.ends = Some((self.ends.map_or(state, |ends| ends.0), state));
        Ok(())
    }

    /// Notes a missing value, across which no transition is counted.
    pub fn interrupt(&mut self) {
        self.interrupted = true;
    }

    /// `None` if there was no transition.
    pub fn finish(mut self) -> Option<StateSequence> {
        let (first, last) = self.ends.filter(|_| self.counts.sum() > 0)?;
        let numbers: Option<Vec<i64>> = self.names.iter().map(|name| name.parse().ok()).collect();
        let count = self.names.len();
        let order = match &numbers {
            Some(numbers) => (0..count).sorted_by_key(|&state| numbers[state]).collect_vec(),
            None => (0..count).sorted_by_key(|&state| &self.names[state]).collect_vec(),
        };
        let place = |state| order.iter().position(|&other| other == state);
        let counts =
            Array2::from_shape_fn((count, count), |(from, to)| self.counts[[order[from], order[to]]]);
        let in_a_row =
            |numbers: Vec<i64>| order.windows(2).all(|pair| numbers[pair[0]].abs_diff(numbers[pair[1]]) == 1);
        let turns = numbers.is_some_and(in_a_row).then(|| turns(&counts)).flatten();
        let transitions = Attained::from_counts(counts);
        Some(StateSequence {
            first: place(first)?,
            last: place(last)?,
            states: order.iter().map(|&state| std::mem::take(&mut self.names[state])).collect(),
            balance: balance(&transitions),
            transitions,
            turns,
        })
    }
}

/// The turns of a walk in which each step is to a neighbour, and a turn off either end stays there.
fn turns(counts: &Array2<u64>) -> Option<Attained> {
    let top = counts.nrows().checked_sub(1).filter(|&top| top > 0)?;
    let mut turns = Array2::zeros((top + 1, 2));
    for station in 0..=top {
        turns[[station, LEFT]] = counts[[station, station.saturating_sub(1)]];
        turns[[station, RIGHT]] = counts[[station, top.min(station + 1)]];
    }
    (turns.sum() == counts.sum()).then(|| Attained::from_counts(turns))
}

fn balance(transitions: &Attained) -> Option<Array1<f64>> {
    let mut matrix = transitions.matrix();
    let entries = transitions.entries();
    let visited = transitions.exits().iter().position(|&exits| exits > 0)?;
    // A state that was never visited leads back to the others, and so has probability 0.
    for state in (0..matrix.nrows()).filter(|&state| entries[state] == 0) {
        if matrix.slice(s![state, ..]).sum() == 0.0 {
            matrix[[state, visited]] = 1.0;
        }
    }
    Chain::from_matrix(Clock::Discrete, &[], matrix.view()).and_then(|chain| chain.stationary()).ok()
}

impl StateSequence {
    /// The counts on which independence is judged: the turns of a walk, or else the next states.
    pub fn outcomes(&self) -> &Attained {
        self.turns.as_ref().unwrap_or(&self.transitions)
    }

    /// For a walk, the overall share r of right turns.
    pub fn right_share(&self) -> Option<f64> {
        let totals = self.turns.as_ref()?.entries();
        Some(totals[RIGHT] as f64 / totals.sum() as f64)
    }

    /// For a walk, the law that it would attain if its turns were empirically independent of its
    /// station: proportional to (r/(1 − r))ⁿ.
    pub fn predicted(&self) -> Option<Array1<f64>> {
        let (right, pairs) = (self.right_share()?, self.states.len() - 1);
        Chain::birth_death(&vec![right; pairs], &vec![1.0 - right; pairs])
            .and_then(|walk| walk.stationary())
            .ok()
    }
}
