//! The search. Estimates propose, and only an analysis lets a network become the best (docs/tune.md).

use std::collections::HashSet;
use std::sync::Arc;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::change::{Edit, Setting, differences, edited};
use super::diagnosis::Diagnosis;
use super::moves::{Freedom, moves};
use super::offsets::Estimate;
use super::score::{Score, Standing, relative_margin};
use crate::Result;
use crate::analysis::{self, Analysis, Verdict, analyze_with_progress};
use crate::network::Network;
use crate::progress::Progress;

/// The single changes that are analysed side by side. It is fixed, so that threads do not change the result.
const BATCH: usize = 8;
/// A stage ends after this many batches in a row without a gain.
const PATIENCE: usize = 8;
/// The most rounds of raising priorities: each of the 7 steps up, and as many for the flows that each pushes over.
const PROMOTIONS: usize = 32;
/// The sweeps over all flows in one pass of annealing. Each counts as an analysis, which takes about as long.
const SWEEPS: usize = 30;
/// The heat at which the first full pass starts, and its share in each next pass, which keeps more of the last.
const HEAT: f32 = 0.1;
const COOLING: f32 = 0.7;

/// An analysed network.
pub(super) struct Trial {
    pub network: Network,
    pub analysis: Analysis,
    score: Score,
}

impl Trial {
    fn diagnosis(&self) -> Diagnosis<'_> {
        Diagnosis::new(&self.network, &self.analysis).expect("the analysis is of this network")
    }
}

/// Passes on a wish to stop, and nothing else.
pub(super) struct OnlyStop<'a>(pub &'a dyn Progress);

impl Progress for OnlyStop<'_> {
    fn update(&self, _: usize, _: usize) {}

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

pub(super) struct Search<'a> {
    start: Arc<Trial>,
    best: Arc<Trial>,
    freedoms: &'a [Freedom],
    options: analysis::Options,
    progress: &'a dyn Progress,
    rng: Xoshiro256PlusPlus,
    budget: usize,
    pub spent: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        network: Network,
        freedoms: &'a [Freedom],
        options: analysis::Options,
        (seed, budget): (u64, usize),
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let analysis = analyze_with_progress(&network, &options, &OnlyStop(progress))?;
        let start = Arc::new(Trial { score: Score::new(&analysis, 0), network, analysis });
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Ok(Self { best: Arc::clone(&start), start, freedoms, options, progress, rng, budget, spent: 0 })
    }

    /// Takes the stages in turn until a round gains nothing, the budget is spent or the listener stops it.
    pub fn run(&mut self) -> &Trial {
        let any = |test: fn(&Freedom) -> bool| self.freedoms.iter().any(test);
        let (offsets, priorities, routes) =
            (any(|may| may.offset), any(|may| may.levels > 0), any(|may| may.route));
        for round in 0.. {
            let before = self.best.score;
            // Offsets come first, since they cost nothing and may spare other changes. But they need bounds to go by.
            if routes && Standing::of(&self.best.analysis).unbounded_paths > 0 {
                self.descend();
            }
            if offsets {
                self.schedule(if priorities || routes { self.left() / 2 } else { self.left() });
            }
            if priorities {
                self.promote(Arc::clone(&self.best));
            }
            self.descend();
            if priorities && round == 0 && self.best.score.failing > 0 {
                self.promote_from_the_bottom();
            }
            self.take_back();
            if self.left() == 0 || self.best.score >= before {
                break;
            }
        }
        // The score trades margin against shortfall, which the promise to the user does not.
        let is_worse = Standing::of(&self.best.analysis).is_worse_than(&Standing::of(&self.start.analysis));
        if is_worse { &self.start } else { &self.best }
    }

    fn left(&self) -> usize {
        if self.progress.is_cancelled() { 0 } else { self.budget.saturating_sub(self.spent) }
    }

    fn spend(&mut self, work: usize) {
        self.spent += work;
        self.progress.update(self.spent.min(self.budget), self.budget);
    }

    /// `None` if the builder or the analysis refuses the edits, as for a limit that they pass.
    fn analysed(&self, base: &Trial, edits: &[Edit]) -> Option<Trial> {
        let network = edited(&base.network, edits).ok()?;
        let analysis = analyze_with_progress(&network, &self.options, &OnlyStop(self.progress)).ok()?;
        let changes =
            differences(&self.start.network, &network).iter().filter(|edit| has_price(edit)).count();
        Some(Trial { score: Score::new(&analysis, changes), network, analysis })
    }

    /// Analyses `base` after `edits`, and keeps it if it is the best so far.
    fn attempt(&mut self, base: &Trial, edits: &[Edit]) -> Option<Arc<Trial>> {
        if edits.is_empty() || self.left() == 0 {
            return None;
        }
        self.spend(1);
        let trial = Arc::new(self.analysed(base, edits)?);
        if trial.score < self.best.score {
            self.best = Arc::clone(&trial);
        }
        Some(trial)
    }

    /// Schedules every end system anew, several times, since each analysis gives better windows and weights.
    fn schedule(&mut self, allowance: usize) {
        let (end, freedoms) = (self.spent + allowance, self.freedoms);
        let (mut current, mut weights, mut misses) =
            (Arc::clone(&self.best), self.best.diagnosis().weights(), 0);
        for pass in 0_i32.. {
            // The first pass goes by the delays without offsets, so care would be wasted on it.
            let wanted = if pass == 0 { 4 } else { SWEEPS };
            let sweeps = wanted.min(end.saturating_sub(self.spent).min(self.left()).saturating_sub(1));
            if sweeps == 0 || misses == 3 {
                break;
            }
            let heat = HEAT * COOLING.powi((pass - 1).max(0));
            let edits = Estimate::new(&current.diagnosis(), &weights).annealed(
                &|flow| freedoms[flow].offset,
                (heat, sweeps),
                self.rng.random(),
                self.progress,
            );
            self.spend(sweeps);
            let Some(next) = self.attempt(&current, &edits) else { break };
            misses = if Arc::ptr_eq(&next, &self.best) { 0 } else { misses + 1 };
            // Old weights count on, or the pressure would swing from one requirement to another and back.
            weights
                .iter_mut()
                .zip(next.diagnosis().weights())
                .for_each(|(old, new)| *old = (*old + new) / 2.0);
            current = next;
        }
    }

    /// Raises every flow that fails by one priority, until none is left to raise. A flow that fails would mostly
    /// fail as well once others are raised, so few are raised in vain.
    fn promote(&mut self, mut current: Arc<Trial>) {
        for _ in 0..PROMOTIONS {
            let (network, diagnosis) = (&current.network, current.diagnosis());
            let failing = current
                .analysis
                .requirements
                .iter()
                .filter(|of| of.verdict != Verdict::Met && of.kind.is_of_path());
            let raised = failing.map(|of| diagnosis.rows[of.index].0).unique().filter_map(|flow| {
                let levels = self.freedoms[flow].priorities(network, &network.flows[flow]);
                Some((
                    flow,
                    Setting::Priority(
                        levels.into_iter().find(|&level| level > network.flows[flow].priority.0)?,
                    ),
                ))
            });
            let edits = raised.collect_vec();
            let Some(next) = self.attempt(&current, &edits) else { break };
            current = next;
        }
    }

    /// Promotes from all flows at their lowest priority, which gets past stated ones that are too high.
    fn promote_from_the_bottom(&mut self) {
        let best = Arc::clone(&self.best);
        let lowered = best.network.flows.iter().enumerate().filter_map(|(index, flow)| {
            let lowest = *self.freedoms[index].priorities(&best.network, flow).first()?;
            (lowest != flow.priority.0).then_some((index, Setting::Priority(lowest)))
        });
        if let Some(bottom) = self.attempt(&best, &lowered.collect_vec()) {
            self.promote(bottom);
        }
    }

    /// Tries single changes for the most urgent targets.
    fn descend(&mut self) {
        let freedoms = self.freedoms;
        self.improve(|best, is_new| {
            let diagnosis = best.diagnosis();
            // Where nothing can move, this keeps the look for moves from costing more than the analyses.
            let targets = diagnosis.targets().into_iter().take(BATCH * PATIENCE);
            targets
                .flat_map(|target| moves(&diagnosis, freedoms, target))
                .filter(|edit| is_new(edit))
                .take(BATCH)
                .collect()
        });
    }

    /// Tries to give priorities and routes their old values, first for the flows with the widest margins.
    fn take_back(&mut self) {
        let start = Arc::clone(&self.start);
        self.improve(|best, is_new| {
            let (rows, mut margins) = (best.diagnosis().rows, vec![f64::INFINITY; best.network.flows.len()]);
            for requirement in best.analysis.requirements.iter().filter(|of| of.kind.is_of_path()) {
                let margin = &mut margins[rows[requirement.index].0];
                // A flow that fails anyway has nothing to lose.
                *margin = margin.min(
                    relative_margin(requirement).filter(|&margin| margin >= 0.0).unwrap_or(f64::INFINITY),
                );
            }
            let edits = differences(&best.network, &start.network).into_iter().filter(has_price);
            edits
                .sorted_by(|a, b| margins[b.0].total_cmp(&margins[a.0]))
                .filter(|edit| is_new(edit))
                .take(BATCH)
                .collect()
        });
    }

    /// Analyses the batches of single changes that `propose` gives for the best network. Those that gain are made
    /// together, or if that is no better, the best of them alone. `propose` is told which changes are new.
    fn improve(&mut self, propose: impl Fn(&Trial, &mut dyn FnMut(&Edit) -> bool) -> Vec<Edit>) {
        let (mut failed, mut misses) = (HashSet::new(), 0);
        // Two analyses are kept for making the changes.
        while misses < PATIENCE && self.left() > 2 {
            let base = Arc::clone(&self.best);
            let mut batch = propose(&base, &mut |edit| failed.insert(edit.clone()));
            batch.truncate(self.left().saturating_sub(2));
            if batch.is_empty() {
                break;
            }
            self.spend(batch.len());
            let score = |edit: Edit| Some((self.analysed(&base, std::slice::from_ref(&edit))?.score, edit));
            let mut gains: Vec<_> =
                batch.into_par_iter().filter_map(score).filter(|gain| gain.0 < base.score).collect();
            gains.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
            let Some((best_alone, edit)) = gains.first().cloned() else {
                misses += 1;
                continue;
            };
            misses = 0;
            // What gained may gain again, if it is left out now.
            gains.iter().for_each(|gain| _ = failed.remove(&gain.1));
            let together = gains.into_iter().map(|gain| gain.1).unique_by(|edit| edit.0).collect_vec();
            if together.len() > 1 {
                self.attempt(&base, &together);
            }
            if best_alone < self.best.score {
                self.attempt(&base, &[edit]);
            }
        }
    }
}

/// Whether the change is one of those of which there should be few.
fn has_price(edit: &Edit) -> bool {
    !matches!(edit.1, Setting::Offset(_))
}
