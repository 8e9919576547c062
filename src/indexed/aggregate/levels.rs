//! The levels of an aggregate, and the distribution of the work that waits.

use itertools::Itertools;

use super::index::{Index, IndexLaws};
use super::{Aggregate, Draw, FlowLevels, Peak, Window};
use crate::distribution::{Distribution, Trimmed, joint};
use crate::units::{Quantity, Size};

/// The evaluations of a flow in a window that enumeration may take, for each value that a law may keep.
const ENUMERATION_PER_VALUE: f64 = 32.0;

/// A division of all that the flows may draw into levels, each with its probability.
pub(super) enum Levels {
    /// One for each combination of the flows' levels, which is exact.
    Enumerated(Vec<(Draw, f64)>),
    /// One for each value of an index. `typical` is a draw near the middle.
    Indexed { index: Index, law: Trimmed<Size>, typical: Draw },
}

impl Levels {
    /// For each level, the most work that waits in any of the `windows`.
    pub fn most_waiting(&self, aggregate: &Aggregate, windows: &[(Window, Peak)]) -> Vec<f64> {
        match self {
            Self::Enumerated(draws) => {
                let peaks = |draw| windows.iter().map(move |(window, _)| aggregate.peak(*window, draw).work);
                draws.iter().map(|(draw, _)| peaks(draw).fold(0.0, f64::max)).collect()
            }
            Self::Indexed { index, law, typical } => {
                let values = law.body().points().iter().map(|point| point.0.0 as f64).collect_vec();
                index.envelope(aggregate, &values, windows, typical)
            }
        }
    }
}

impl Aggregate {
    /// The distribution of `figure`, which must not decrease, of the most work that waits. An index keeps at
    /// most `budget` values. `known` must only ever meet these inputs, advanced or not.
    pub fn waiting<T: Quantity>(
        &self,
        budget: usize,
        known: &IndexLaws,
        figure: impl Fn(f64) -> T,
    ) -> Trimmed<T> {
        let windows = self.windows();
        self.tightest(&self.levels(&windows, budget, known), &windows, figure)
    }

    /// Each division gives a tail that holds, so the lowest counts.
    pub(super) fn tightest<T: Quantity>(
        &self,
        divisions: &[Levels],
        windows: &[(Window, Peak)],
        figure: impl Fn(f64) -> T,
    ) -> Trimmed<T> {
        let law = |levels: &Levels| {
            let mut figures = levels.most_waiting(self, windows).into_iter().map(&figure);
            match levels {
                Levels::Enumerated(draws) => {
                    Distribution::from_unsorted(figures.zip(draws.iter().map(|draw| draw.1)).collect()).into()
                }
                Levels::Indexed { law, .. } => law.map(|_| figures.next().expect("a figure for each value")),
            }
        };
        divisions.iter().map(law).reduce(|a, b| a.tighter(&b)).expect("at least one division")
    }

    /// Every combination of levels if they are few, and else one or two indices.
    pub(super) fn levels(&self, windows: &[(Window, Peak)], budget: usize, known: &IndexLaws) -> Vec<Levels> {
        let choices = |source: &FlowLevels| (source.sizes.points().len() * source.gaps.points().len()) as f64;
        let combinations: f64 = self.sources().map(choices).product();
        let evaluations = combinations * (windows.len() * self.sources().count()) as f64;
        if combinations == 1.0 || evaluations <= ENUMERATION_PER_VALUE * budget as f64 {
            vec![self.enumerated()]
        } else {
            self.indexed(windows, budget, known)
        }
    }

    pub(super) fn enumerated(&self) -> Levels {
        let levels = self.sources().map(|source| {
            let pairs = source.sizes.points().iter().cartesian_product(source.gaps.points());
            pairs.map(|(size, gap)| ((size.0.0 as f64, gap.0), size.1 * gap.1))
        });
        let draw = |drawn: Vec<(_, f64)>| {
            (drawn.iter().map(|level| level.0).collect(), drawn.iter().map(|level| level.1).fold(1.0, joint))
        };
        Levels::Enumerated(levels.multi_cartesian_product().map(draw).collect())
    }

    /// The index of the highest peak at the worst levels, and that at typical levels if it is another.
    pub(super) fn indexed(
        &self,
        windows: &[(Window, Peak)],
        budget: usize,
        known: &IndexLaws,
    ) -> Vec<Levels> {
        let longest = windows[windows.len() - 1].0;
        let most =
            |source: &FlowLevels| source.sizes.max().0 as f64 * longest.frames(source, source.gaps.min());
        if self.sources().map(most).sum::<f64>() > (i64::MAX / 4) as f64 {
            // An index would overflow, so only the top level is kept.
            return vec![Levels::Enumerated(vec![(self.worst_draw(), 1.0)])];
        }
        let typical: Draw =
            self.sources().map(|source| (source.sizes.mean(), source.gaps.quantile(0.5))).collect();
        let at_typical =
            windows.iter().map(|(window, _)| (*window, self.peak(*window, &typical))).collect_vec();
        let indices = [windows, &at_typical].into_iter().filter_map(|peaks| {
            let (window, highest) = peaks.iter().min_by(|a, b| b.1.work.total_cmp(&a.1.work))?;
            Some(Index::new(self, *window, highest.line_weights.clone()))
        });
        let levels = |index: Index| Levels::Indexed {
            law: index.law(self, budget, known),
            index,
            typical: typical.clone(),
        };
        indices.unique_by(|index| index.key(self)).map(levels).collect()
    }
}
