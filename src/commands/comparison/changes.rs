//! What a reviewer needs to know of a change: the verdicts that differ, and the paths that came or went.

use std::collections::HashSet;

use super::inputs::Difference;
use super::matched;
use crate::analysis::{Requirement, Verdict};
use crate::commands::analysis::{AnalysisOutput, Rows};
use crate::commands::ranked;

/// The changes from one variant, the old, to another, the new.
#[derive(Debug, Clone)]
pub(crate) struct Changes {
    /// The requirements with another verdict or less margin for a failure, and those that came or went on
    /// their own. The worst come first.
    pub verdicts: Vec<Changed>,
    /// Places in the new analysis, in order.
    pub added_paths: Vec<usize>,
    /// Places in the old analysis, in order.
    pub removed_paths: Vec<usize>,
    /// The places in the new analysis of the paths that are unbounded, and were not before.
    pub unbounded_paths: Vec<usize>,
    /// How many things are worse than they were, and fail.
    pub regressions: usize,
    /// What differs in the inputs, if these are two.
    pub inputs: Option<Vec<Difference>>,
}

/// A requirement, in each variant that has it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Changed {
    pub old: Option<Requirement>,
    pub new: Option<Requirement>,
    /// Its place among the requirements of each.
    pub rows: [Option<usize>; 2],
    /// It is a deadline that the worst case does not decide, and its miss probability has risen.
    is_likelier: bool,
}

impl Changed {
    /// Whether it fails now, and did not before or by less.
    pub fn is_regression(&self) -> bool {
        let margin = |it: Requirement| it.margin().unwrap_or(f64::NEG_INFINITY);
        self.new.is_some_and(|new| {
            let is_worse = |old: Requirement| {
                let lost_its_bound = new.verdict == Verdict::Unbounded && old.verdict != Verdict::Unbounded;
                !old.fails() || margin(new) < margin(old) || lost_its_bound || self.is_likelier
            };
            new.fails() && self.old.is_none_or(is_worse)
        })
    }

    pub fn either(&self) -> Requirement {
        self.new.or(self.old).expect("one of the variants has the requirement")
    }
}

impl Changes {
    pub fn new(old: &AnalysisOutput, new: &AnalysisOutput, inputs: Option<Vec<Difference>>) -> Self {
        let paths = matched(&[old, new].map(|it| (it, (0..it.analysis.paths.len()).collect())), Rows::Paths);
        let only_in = |own: usize| -> Vec<usize> {
            paths.iter().filter(|places| places[1 - own].is_none()).filter_map(|places| places[own]).collect()
        };
        let (removed_paths, added_paths) = (only_in(0), only_in(1));
        let is_unbounded = |variant: &AnalysisOutput, path: usize| {
            variant.analysis.paths[path].verdict == Verdict::Unbounded
        };
        let unbounded_paths =
            paths.iter().filter(|places| !places[0].is_some_and(|path| is_unbounded(old, path)));
        let unbounded_paths: Vec<_> =
            unbounded_paths.filter_map(|places| places[1]).filter(|&path| is_unbounded(new, path)).collect();

        let chance = |variant: &AnalysisOutput, it: Option<Requirement>| {
            let path = &variant.analysis.paths[it?.deadline_of()?];
            path.miss_probability.filter(|_| path.deadline_epsilon.is_some() || path.worst_case_us.is_none())
        };
        let both = [old, new].map(|it| (it, (0..it.analysis.requirements.len()).collect()));
        let pairs = matched(&both, Rows::Requirements).into_iter().map(|places| {
            let was = places[0].map(|row| old.analysis.requirements[row]);
            let is = places[1].map(|row| new.analysis.requirements[row]);
            let is_likelier = chance(old, was).zip(chance(new, is)).is_some_and(|(was, is)| is > was);
            Changed { old: was, new: is, rows: [places[0], places[1]], is_likelier }
        });
        let is_on = |it: Requirement, paths: &[usize]| {
            it.rows() == Rows::Paths && paths.binary_search(&it.index).is_ok()
        };
        let verdicts: Vec<_> = pairs
            .filter(|pair| match (pair.old, pair.new) {
                _ if pair.is_regression() => true,
                (Some(old), Some(new)) => old.verdict != new.verdict,
                (Some(old), None) => !is_on(old, &removed_paths),
                (None, new) => new.is_some_and(|new| !is_on(new, &added_paths)),
            })
            .collect();
        let verdicts = ranked(&verdicts, |pair| {
            let broke = pair.is_regression() && pair.old.is_none_or(|old| !old.fails());
            let margin =
                pair.either().margin().map_or(f64::NEG_INFINITY, |margin| margin / pair.either().limit);
            [f64::from(broke), f64::from(pair.is_regression()), f64::from(pair.old.is_some()), -margin]
        });
        let without_deadline =
            unbounded_paths.iter().filter(|&&path| new.analysis.paths[path].deadline_us.is_none());
        let overloaded = |variant: &AnalysisOutput| {
            let rows = variant.analysis.messages.iter().filter(|it| it.queued.is_none());
            rows.map(|it| it.flow.clone()).collect::<HashSet<_>>()
        };
        // What was not understood may hide any regression.
        let regressions = verdicts.iter().filter(|pair| pair.is_regression()).count()
            + without_deadline.count()
            + overloaded(new).difference(&overloaded(old)).count()
            + new.analysis.not_understood.len();
        Self { verdicts, added_paths, removed_paths, unbounded_paths, regressions, inputs }
    }
}
