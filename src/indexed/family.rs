//! A family of curves, and how levels are paired, joined and merged.

use std::marker::PhantomData;

use itertools::{Itertools, iproduct};

use crate::curve::{Curve, Number};
use crate::distribution::{Distribution, joint, merge_upwards};
use crate::{Error, Result};

/// The most levels that a family keeps, unless [`IndexedCurve::with_budget`] says otherwise.
pub const DEFAULT_LEVEL_BUDGET: usize = 128;

mod sealed {
    use crate::curve::Curve;

    pub trait Order {
        /// The best curve that is as bad as both.
        fn worse(first: &Curve, second: &Curve) -> Curve;
    }
}

/// [`Arrival`] or [`Service`]: which way a family gets worse.
pub trait Kind: sealed::Order + Clone {}

/// Marks a family of upper bounds on traffic. A higher level has a higher curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arrival {}

/// Marks a family of lower bounds on service. A higher level has a lower curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Service {}

impl Kind for Arrival {}
impl Kind for Service {}

impl sealed::Order for Arrival {
    fn worse(first: &Curve, second: &Curve) -> Curve {
        first.maximum(second)
    }
}

impl sealed::Order for Service {
    fn worse(first: &Curve, second: &Curve) -> Curve {
        first.minimum(second)
    }
}

/// A probabilistic arrival curve ⟨α(Δ, x), cdf(x)⟩ (Def. 2.1).
pub type ArrivalFamily = IndexedCurve<Arrival>;
/// A probabilistic service curve ⟨β(Δ, y), cdf(y)⟩ (Def. 2.5).
pub type ServiceFamily = IndexedCurve<Service>;

/// One curve of an [`IndexedCurve`].
#[derive(Debug, Clone, PartialEq)]
pub struct Level {
    work: Number,
    curve: Curve,
    probability: f64,
}

impl Level {
    /// The index, as an amount of data: the work that a flow brings, or that a server leaves undone.
    pub fn work(&self) -> &Number {
        &self.work
    }

    /// The curve.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The probability that this level is drawn.
    pub fn probability(&self) -> f64 {
        self.probability
    }
}

/// Curves in order from the best to the worst, with a distribution over their index.
///
/// The index counts work, so that indices from different families add up on one scale. An operator on
/// two families takes them as independent: it convolves the distributions, and gives each total the
/// envelope over all the ways to split it. Past the budget, which a result takes from the left operand,
/// neighbouring levels merge into the worse one. The last level is always the worst case.
#[derive(Debug, Clone, PartialEq)]
pub struct IndexedCurve<K> {
    levels: Vec<Level>,
    budget: usize,
    kind: PhantomData<K>,
}

impl<K: Kind> IndexedCurve<K> {
    /// The family of the levels (work, curve, probability), given in any order. A curve that is better
    /// somewhere than one of less work is widened to the envelope of the two.
    ///
    /// # Errors
    /// If the probabilities do not make a distribution, or a work is infinite.
    pub fn new(levels: impl IntoIterator<Item = (Number, Curve, f64)>) -> Result<Self> {
        let levels = levels.into_iter().collect_vec();
        if levels.iter().any(|level| !level.0.is_finite()) {
            return Err(Error::invalid("the work of a level is infinite")
                .with_help("give a finite index; the level's curve may be infinite"));
        }
        let drawn = Distribution::new(levels.iter().enumerate().map(|(k, level)| (k, level.2)))?;
        let draws = drawn.points().iter().map(|&(k, p)| (levels[k].0.clone(), p)).collect_vec();
        let curve = |k: usize| levels[drawn.points()[k].0].1.clone();
        Ok(Self::gather(&draws, DEFAULT_LEVEL_BUDGET, |_| None, curve))
    }

    /// Takes levels that are in order, whose probabilities sum to 1, and keeps them all.
    pub(super) fn from_ordered(levels: impl IntoIterator<Item = (Number, Curve, f64)>) -> Self {
        let level = |(work, curve, probability)| Level { work, curve, probability };
        Self {
            levels: levels.into_iter().map(level).collect(),
            budget: DEFAULT_LEVEL_BUDGET,
            kind: PhantomData,
        }
    }

    /// The deterministic case: one curve that always holds.
    pub fn certain(curve: Curve) -> Self {
        Self::from_ordered([(Number::ZERO, curve, 1.0)])
    }

    /// The levels, from the best to the worst.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// For each level, the confidence that its curve holds.
    pub fn cdf(&self) -> Vec<f64> {
        let add = |sum: &mut f64, level: &Level| {
            *sum += level.probability;
            Some(sum.min(1.0))
        };
        let mut cdf = self.levels.iter().scan(0.0, add).collect_vec();
        cdf[self.levels.len() - 1] = 1.0;
        cdf
    }

    /// The distribution of the index.
    pub fn index(&self) -> Distribution<Number> {
        Distribution::from_sorted(
            self.levels.iter().map(|level| (level.work.clone(), level.probability)).collect(),
        )
    }

    /// The best curve that fails with probability at most `epsilon`.
    pub fn curve_at(&self, epsilon: f64) -> &Curve {
        let work = self.index().quantile(epsilon);
        &self.levels[self.levels.partition_point(|level| level.work < work)].curve
    }

    /// The curve that always holds.
    pub fn worst_case(&self) -> &Curve {
        &self.levels[self.levels.len() - 1].curve
    }

    /// The family with at most `budget` levels (at least one), now and after later operators.
    #[must_use]
    pub fn with_budget(&self, budget: usize) -> Self {
        let curve = |k: usize| self.levels[k].curve.clone();
        Self::gather(self.index().points(), budget, |k| [k + 1], curve)
    }

    /// Applies an operator that keeps the order of curves to every level.
    pub(super) fn map(&self, operator: impl Fn(&Curve) -> Curve) -> Self {
        let image =
            |level: &Level| Level { work: level.work.clone(), curve: operator(&level.curve), ..*level };
        Self { levels: self.levels.iter().map(image).collect(), ..*self }
    }

    /// Lifts an operator whose result gets worse when either operand does.
    pub(super) fn lift<L: Kind>(
        &self,
        other: &IndexedCurve<L>,
        operator: impl Fn(&Curve, &Curve) -> Curve,
    ) -> Self {
        let draws = iproduct!(&self.levels, &other.levels)
            .map(|(a, b)| (&a.work + &b.work, joint(a.probability, b.probability)))
            .collect_vec();
        let curve = |i: usize, j: usize| operator(&self.levels[i].curve, &other.levels[j].curve);
        Self::from_grid(&draws, other.levels.len(), self.budget, curve)
    }

    /// The family of a table of (work, probability), given row by row, whose curves get worse along
    /// every row and column.
    pub(super) fn from_grid(
        draws: &[(Number, f64)],
        columns: usize,
        budget: usize,
        curve: impl Fn(usize, usize) -> Curve,
    ) -> Self {
        let worse =
            |k: usize| std::iter::once(k + columns).chain((k % columns + 1 < columns).then_some(k + 1));
        Self::gather(draws, budget, worse, |k| curve(k / columns, k % columns))
    }

    /// Gathers draws of (work, probability) into levels. `worse` names draws whose curves are at least
    /// as bad as a given one's, whose curve is then not needed if they share its level.
    fn gather<I: IntoIterator<Item = usize>>(
        draws: &[(Number, f64)],
        budget: usize,
        worse: impl Fn(usize) -> I,
        curve: impl Fn(usize) -> Curve,
    ) -> Self {
        let works = Distribution::from_unsorted(draws.iter().map(|draw| (&draw.0, draw.1)).collect());
        let kept = merge_upwards(works.points(), budget, Number::to_f64);
        let places = draws.iter().map(|draw| kept.partition_point(|level| *level.0 < draw.0)).collect_vec();
        let mut members = vec![Vec::new(); kept.len()];
        for (k, place) in places.iter().enumerate() {
            if worse(k).into_iter().all(|other| places.get(other) != Some(place)) {
                members[*place].push(k);
            }
        }
        let mut levels: Vec<Level> = Vec::with_capacity(kept.len());
        for ((work, probability), members) in kept.into_iter().zip(members) {
            let curves =
                members.into_iter().map(&curve).chain(levels.last().map(|below| below.curve.clone()));
            let envelope = curves.tree_reduce(|a, b| K::worse(&a, &b));
            levels.extend(envelope.map(|curve| Level { work: work.clone(), curve, probability }));
        }
        Self { levels, budget, kind: PhantomData }
    }
}
