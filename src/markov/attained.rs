//! Buzen's operational analysis: what one finite trajectory attains, with no appeal to chance.

use ndarray::{Array1, Array2, ArrayView2, Axis};
use statrs::function::gamma::checked_gamma_ur;

/// How often each state (a row) was followed by each outcome (a column). The outcome is usually the
/// next state, but may be anything that is decided on leaving, such as a walker's turn.
///
/// ```
/// use tailbound::markov::Attained;
///
/// let walk = Attained::from_trajectory(2, [0, 1, 1, 0, 1, 1, 0]);
/// assert_eq!(walk.exits().to_vec(), [2, 4]);
/// assert!(walk.is_flow_balanced() && !walk.is_empirically_independent());
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Attained {
    counts: Array2<u64>,
}

impl Attained {
    /// Nothing recorded yet, for so many states and outcomes.
    pub fn new(states: usize, outcomes: usize) -> Self {
        Self { counts: Array2::zeros((states, outcomes)) }
    }

    /// The transitions of a trajectory through `count` states.
    ///
    /// # Panics
    /// If a state is not below `count`.
    pub fn from_trajectory(count: usize, trajectory: impl IntoIterator<Item = usize>) -> Self {
        use itertools::Itertools;
        let mut attained = Self::new(count, count);
        trajectory.into_iter().tuple_windows().for_each(|(from, to)| attained.record(from, to));
        attained
    }

    pub(crate) fn from_counts(counts: Array2<u64>) -> Self {
        Self { counts }
    }

    /// Counts one exit from `state`.
    ///
    /// # Panics
    /// If there is no such state or outcome.
    pub fn record(&mut self, state: usize, outcome: usize) {
        self.counts[[state, outcome]] += 1;
    }

    /// The counts.
    pub fn counts(&self) -> ArrayView2<'_, u64> {
        self.counts.view()
    }

    /// The exits from each state.
    pub fn exits(&self) -> Array1<u64> {
        self.counts.sum_axis(Axis(1))
    }

    /// How often each outcome occurred. For a trajectory, these are the entries into each state.
    pub fn entries(&self) -> Array1<u64> {
        self.counts.sum_axis(Axis(0))
    }

    /// The attained distribution: each state's share of the exits.
    pub fn distribution(&self) -> Array1<f64> {
        let total = self.counts.sum().max(1) as f64;
        self.exits().mapv(|exits| exits as f64 / total)
    }

    /// The attained transition matrix. The row of a state that was never left is all zeros.
    pub fn matrix(&self) -> Array2<f64> {
        self.counts.mapv(|count| count as f64)
            / self.exits().mapv(|exits| exits.max(1) as f64).insert_axis(Axis(1))
    }

    /// Whether each state was entered as often as it was left. The attained distribution is then exactly
    /// the stationary law of the attained matrix.
    pub fn is_flow_balanced(&self) -> bool {
        self.exits() == self.entries()
    }

    /// Whether every state that was left has exactly the same proportions of outcomes.
    pub fn is_empirically_independent(&self) -> bool {
        let total = u128::from(self.counts.sum());
        self.cells().all(|(count, exits, entries)| {
            u128::from(count) * total == u128::from(exits) * u128::from(entries)
        })
    }

    /// Buzen's δ: the most by which one state's proportion of an outcome differs from the overall one.
    pub fn dependence(&self) -> f64 {
        let total = self.counts.sum() as f64;
        let gaps =
            self.cells().map(|(count, exits, entries)| count as f64 / exits as f64 - entries as f64 / total);
        gaps.fold(0.0, |most, gap| gap.abs().max(most))
    }

    /// The probability that outcomes drawn independently of the state would look this dependent, or more
    /// so: the p-value of the G-test. `None` if fewer than two states or outcomes occurred.
    pub fn independence_p_value(&self) -> Option<f64> {
        let free = |sums: Array1<u64>| sums.iter().filter(|&&sum| sum > 0).count().saturating_sub(1);
        let freedom = free(self.exits()) * free(self.entries());
        let total = self.counts.sum() as f64;
        let half_g: f64 = self
            .cells()
            .filter(|cell| cell.0 > 0)
            .map(|(count, exits, entries)| (count as f64, exits as f64 * entries as f64 / total))
            .map(|(count, expected)| count * (count / expected).ln())
            .sum();
        (freedom > 0).then(|| checked_gamma_ur(freedom as f64 / 2.0, half_g).unwrap_or(1.0))
    }

    /// Each count with the sums of its row and its column, in the rows of the states that were left.
    fn cells(&self) -> impl Iterator<Item = (u64, u64, u64)> + '_ {
        let (exits, entries) = (self.exits(), self.entries());
        let cells = self
            .counts
            .indexed_iter()
            .map(move |((row, column), &count)| (count, exits[row], entries[column]));
        cells.filter(|cell| cell.1 > 0)
    }
}
