//! A finite Markov chain in discrete or continuous time, and the checks that make it one.

use std::borrow::Cow;

use itertools::Itertools;
use ndarray::{Array2, ArrayView2};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::{Error, Result};

/// How far a row's sum may be from what it should be, as a share. It is then rescaled.
pub(super) const SUM_TOLERANCE: f64 = 1e-6;
/// Rates lie within this factor of 1, so that no quotient of two of them overflows.
const RATE_RANGE: f64 = 1e100;
/// How many states or classes an error names.
const NAMED: usize = 6;

/// How a chain's time passes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    /// In steps. A transition has a probability.
    Discrete,
    /// Continuously. A transition has a rate.
    Continuous,
}

/// A time-homogeneous Markov chain with finitely many states, numbered from 0.
///
/// ```
/// use tailbound::markov::{Chain, Clock, ndarray::array};
///
/// let matrix = array![[0.9, 0.1], [0.5, 0.5]];
/// let link = Chain::from_matrix(Clock::Discrete, &["good", "bad"], matrix.view())?;
/// assert!((link.stationary()?[1] - 1.0 / 6.0).abs() < 1e-15);
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Chain {
    clock: Clock,
    /// Empty if the states go by their numbers.
    names: Vec<String>,
    /// Row i is `entries[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
    /// (target, probability or rate), by target and above zero. Only a discrete chain has loops.
    entries: Vec<(usize, f64)>,
}

impl Chain {
    /// The most states that a chain may have.
    pub const MAX_STATES: usize = 1_000_000;

    /// The chain with a transition matrix (discrete time) or a matrix of rates (continuous time).
    /// The diagonal of a matrix of rates is either 0 or minus the sum of the rest of its row. With
    /// no `names`, the states go by their numbers.
    ///
    /// # Errors
    /// If the matrix is not square, not stochastic or not a generator, or `names` do not match it.
    /// The error names the states.
    pub fn from_matrix(clock: Clock, names: &[&str], matrix: ArrayView2<f64>) -> Result<Self> {
        let (rows, columns) = matrix.dim();
        if rows != columns {
            return Err(Error::invalid(format!("the matrix has {rows} rows and {columns} columns"))
                .with_help("give one row and one column for each state"));
        }
        let is_transition = |from, to| clock == Clock::Discrete || from != to;
        let transitions = matrix.indexed_iter().map(|((from, to), &weight)| (from, to, weight));
        let chain =
            Self::from_transitions(clock, rows, names, transitions.filter(|t| is_transition(t.0, t.1)))?;
        if clock == Clock::Continuous {
            chain.check_diagonal(matrix)?;
        }
        Ok(chain)
    }

    /// The chain of `count` states with transitions (from, to, probability or rate).
    ///
    /// # Errors
    /// As [`Self::from_matrix`], and if a transition is given twice, has no such state, or leads from
    /// a state to itself in continuous time.
    pub fn from_transitions(
        clock: Clock,
        count: usize,
        names: &[&str],
        transitions: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        check_states(count, names)?;
        let names = names.iter().map(|&name| name.to_owned()).collect();
        let mut chain = Self { clock, names, starts: vec![0; count + 1], entries: Vec::new() };
        let mut transitions: Vec<_> = transitions.into_iter().filter(|t| t.2 != 0.0).collect();
        transitions.sort_by_key(|&(from, to, _)| (from, to));
        let mut last = None;
        for (from, to, weight) in transitions {
            if from.max(to) >= count {
                return Err(Error::invalid(format!(
                    "a chain of {count} states has no state {}",
                    from.max(to)
                )));
            }
            chain.check_transition(from, to, weight, last.replace((from, to)) == Some((from, to)))?;
            chain.starts[from + 1] += 1;
            chain.entries.push((to, weight));
        }
        for state in 0..count {
            chain.starts[state + 1] += chain.starts[state];
        }
        if clock == Clock::Discrete {
            chain.normalise_rows()?;
        }
        Ok(chain)
    }

    /// The birth-death process in continuous time that goes from n to n + 1 at rate `births[n]`, and
    /// back at rate `deaths[n]`.
    ///
    /// # Errors
    /// If the lists differ in length, or a rate is negative or not finite.
    pub fn birth_death(births: &[f64], deaths: &[f64]) -> Result<Self> {
        if births.len() != deaths.len() {
            let (births, deaths) = (births.len(), deaths.len());
            return Err(Error::invalid(format!("there are {births} birth rates and {deaths} death rates"))
                .with_help("give one of each for every pair of neighbouring states"));
        }
        let steps = births.iter().zip(deaths).enumerate();
        let transitions = steps.flat_map(|(n, (&birth, &death))| [(n, n + 1, birth), (n + 1, n, death)]);
        Self::from_transitions(Clock::Continuous, births.len() + 1, &[], transitions)
    }

    /// How the chain's time passes.
    pub fn clock(&self) -> Clock {
        self.clock
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// A state's name, or its number if the states have no names.
    pub fn name(&self, state: usize) -> Cow<'_, str> {
        self.names.get(state).map_or_else(|| state.to_string().into(), Cow::from)
    }

    /// The transitions out of `state`, as (target, probability or rate).
    ///
    /// # Panics
    /// If there is no such state.
    pub fn transitions(&self, state: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[state]..self.starts[state + 1]]
    }

    /// Whether the states go by their numbers.
    pub(crate) fn is_numbered(&self) -> bool {
        self.names.is_empty()
    }

    pub(super) fn transition_count(&self) -> usize {
        self.entries.len()
    }

    /// The sum of a row: the rate of leaving in continuous time, and 1 in discrete time.
    pub(super) fn row_sum(&self, state: usize) -> f64 {
        self.transitions(state).iter().fold(0.0, |sum, entry| sum + entry.1)
    }

    /// The probabilities or rates as a dense matrix.
    pub(super) fn dense(&self) -> Array2<f64> {
        let mut matrix = Array2::zeros((self.state_count(), self.state_count()));
        for from in 0..self.state_count() {
            self.transitions(from).iter().for_each(|&(to, weight)| matrix[[from, to]] = weight);
        }
        matrix
    }

    /// The one set of states that the chain ends up in and never leaves, in order, and the chain on them.
    pub(super) fn recurrent_part(&self) -> Result<(Vec<usize>, Cow<'_, Self>)> {
        let states = self.closed_class()?;
        if states.len() == self.state_count() {
            return Ok((states, Cow::Borrowed(self)));
        }
        let mut part = Self { clock: self.clock, names: Vec::new(), starts: vec![0], entries: Vec::new() };
        for &state in &states {
            let row = self.transitions(state).iter();
            part.entries.extend(row.map(|&(to, weight)| (states.partition_point(|&s| s < to), weight)));
            part.starts.push(part.entries.len());
        }
        Ok((states, Cow::Owned(part)))
    }

    fn closed_class(&self) -> Result<Vec<usize>> {
        let count = self.state_count();
        let mut graph = DiGraph::<(), ()>::with_capacity(count, self.entries.len());
        let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
        for from in 0..count {
            graph.extend_with_edges(self.transitions(from).iter().map(|entry| (nodes[from], nodes[entry.0])));
        }
        let mut class_of = vec![0; count];
        let mut classes = Vec::new();
        for class in kosaraju_scc(&graph) {
            class.iter().for_each(|node| class_of[node.index()] = classes.len());
            classes.push(class.iter().map(|node| node.index()).sorted_unstable().collect_vec());
        }
        let stays = |&state: &usize| self.transitions(state).iter().all(|t| class_of[t.0] == class_of[state]);
        classes.retain(|class| class.iter().all(stays));
        classes.sort_unstable();
        <[_; 1]>::try_from(classes).map(|[class]| class).map_err(|classes| {
            let sets = classes.iter().map(|class| {
                format!("{{{}}}", shortened(class.iter().map(|&state| format!("`{}`", self.name(state)))))
            });
            Error::invalid(format!(
                "the chain has no single stationary law: it never leaves any of these {} sets of states: {}",
                classes.len(),
                shortened(sets)
            ))
            .with_help("add a transition that leads out of all of these sets but one")
        })
    }

    fn check_transition(&self, from: usize, to: usize, weight: f64, repeated: bool) -> Result<()> {
        let fault = match self.clock {
            _ if repeated => "is given twice".to_owned(),
            Clock::Discrete if !(0.0..=1.0 + SUM_TOLERANCE).contains(&weight) => {
                format!("has probability {weight:?}, which is not between 0 and 1")
            }
            Clock::Continuous if from == to => "changes nothing in continuous time".to_owned(),
            Clock::Continuous if !(RATE_RANGE.recip()..=RATE_RANGE).contains(&weight) => {
                format!("has rate {weight:?}, which is neither 0 nor between 1e-100 and 1e100")
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(format!(
            "the transition from `{}` to `{}` {fault}",
            self.name(from),
            self.name(to)
        )))
    }

    fn normalise_rows(&mut self) -> Result<()> {
        let sums = (0..self.state_count()).map(|state| self.row_sum(state)).collect_vec();
        let wrong = sums.iter().positions(|sum| (sum - 1.0).abs() > SUM_TOLERANCE).collect_vec();
        if !wrong.is_empty() {
            let rows = wrong.iter().map(|&s| format!("to {} out of `{}`", sums[s] as f32, self.name(s)));
            return Err(Error::invalid(format!(
                "the matrix is not stochastic: the probabilities sum {}",
                shortened(rows)
            ))
            .with_help("make each state's probabilities, that of staying included, sum to 1"));
        }
        for (state, sum) in sums.into_iter().enumerate() {
            self.entries[self.starts[state]..self.starts[state + 1]].iter_mut().for_each(|t| t.1 /= sum);
        }
        Ok(())
    }

    fn check_diagonal(&self, matrix: ArrayView2<f64>) -> Result<()> {
        let fits = |state: usize| {
            let (diagonal, out) = (matrix[[state, state]], self.row_sum(state));
            diagonal == 0.0 || (diagonal + out).abs() <= out * SUM_TOLERANCE
        };
        let wrong = (0..self.state_count()).filter(|&state| !fits(state)).collect_vec();
        if wrong.is_empty() {
            return Ok(());
        }
        let states = shortened(wrong.iter().map(|&state| format!("`{}`", self.name(state))));
        Err(Error::invalid(format!("the matrix is not a generator: the row does not sum to 0 for {states}"))
            .with_help("write 0 on the diagonal, or minus the sum of the rest of the row"))
    }
}

pub(crate) fn check_states(count: usize, names: &[&str]) -> Result<()> {
    if count > Chain::MAX_STATES {
        Err(Error::limit(format!("{count} states are past the limit of {}", Chain::MAX_STATES)))
    } else if count == 0 {
        Err(Error::invalid("a chain needs at least one state"))
    } else if !names.is_empty() && names.len() != count {
        Err(Error::invalid(format!("there are {} names for {count} states", names.len())))
    } else if let Some(name) = names.iter().duplicates().next() {
        Err(Error::invalid(format!("two states are named `{name}`")))
    } else {
        Ok(())
    }
}

/// The first few items, and how many more there are.
fn shortened(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(NAMED);
    items.take(NAMED).join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
