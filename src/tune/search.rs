//! The search. Estimates propose, and only an analysis lets a network become the best (docs/proofs/tune.md).

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::change::{Edit, Setting, differences, edited};
use super::contracts::{Carrier, Contract, Transit};
use super::diagnosis::Diagnosis;
use super::moves::{Freedom, moves};
use super::offsets::Estimate;
use super::priorities::Promotion;
use super::score::{Score, Standing, relative_margin};
use crate::analysis::{
    self, Analysis, IncrementalWorstCase, Method, Subject, Verdict, analyze_with_progress,
};
use crate::network::Network;
use crate::progress::{OnlyStop, Progress};

/// The single changes that are analysed side by side. It is fixed, so that threads do not change the result.
const BATCH: usize = 8;
/// A stage ends after this many batches in a row without a gain.
const PATIENCE: usize = 8;
/// The most steps of a promotion: a few for each of the eight priorities.
const PROMOTIONS: usize = 48;
/// Halving so often takes the longest frame to the shortest.
const HALVINGS: usize = 5;
/// The sweeps over all flows in one pass of annealing. Each counts as an analysis, which takes about as long.
const SWEEPS: usize = 30;
/// The heat at which the first full pass starts, and its share in each next pass, which keeps more of the last.
const HEAT: f32 = 0.02;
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

/// Why a virtual link gets another contract.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// To prove more.
    Mend,
    /// For that, or to reserve less.
    Save,
}

pub(super) struct Search<'a> {
    start: Arc<Trial>,
    best: Arc<Trial>,
    freedoms: &'a [Freedom],
    carriers: &'a [Carrier<'a>],
    options: analysis::Options,
    progress: &'a dyn Progress,
    rng: Xoshiro256PlusPlus,
    budget: usize,
    pub spent: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        (network, analysis): (Network, Analysis),
        (freedoms, carriers): (&'a [Freedom], &'a [Carrier<'a>]),
        options: analysis::Options,
        (seed, budget): (u64, usize),
        progress: &'a dyn Progress,
    ) -> Self {
        let start = Arc::new(Trial { score: Score::new(&analysis, 0), network, analysis });
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self { best: Arc::clone(&start), start, freedoms, carriers, options, progress, rng, budget, spent: 0 }
    }

    /// Takes the stages in turn until a round gains nothing, the budget is spent or the listener stops it.
    pub fn run(&mut self) -> &Trial {
        let any = |test: fn(&Freedom) -> bool| self.freedoms.iter().any(test);
        let (offsets, priorities, routes) =
            (any(|may| may.offset), any(|may| may.levels > 0), any(|may| may.route));
        for round in 0.. {
            let before = self.best.score;
            // Bandwidth is saved only when nothing else can mend more, since it takes up the margins.
            self.choose_contracts(Aim::Mend);
            if self.best.score.failing == 0 {
                self.choose_contracts(Aim::Save);
            }
            // Offsets come next, since they cost nothing and may spare other changes. But they need bounds to go by.
            if routes && Standing::of(&self.best.analysis).unbounded_paths > 0 {
                self.improve(urgent_moves);
            }
            if offsets {
                self.schedule(if priorities || routes { self.left() / 2 } else { self.left() });
            }
            if priorities {
                self.promote(Arc::clone(&self.best));
            }
            self.improve(urgent_moves);
            if priorities && round == 0 && self.best.score.failing > 0 {
                self.promote_from_the_bottom();
            }
            self.shorten_frames();
            self.choose_contracts(Aim::Save);
            self.improve(old_values);
            if self.left() == 0 || !self.best.score.is_clearly_below(&before) {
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
        Some(Trial { score: Score::new(&analysis, self.changes(&network)), network, analysis })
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
            let diagnosis = current.diagnosis();
            let hasty = self.carriers.iter().filter(|carrier| !carrier.can_wait_for_slots(&diagnosis));
            let hasty: HashSet<usize> = hasty.map(|carrier| carrier.flow).collect();
            let edits = Estimate::new(&diagnosis, &weights).annealed(
                &|flow| freedoms[flow].offset && !hasty.contains(&flow),
                (heat, sweeps),
                self.rng.random(),
                self.progress,
            );
            self.spend(sweeps);
            let before = self.best.score;
            let Some(next) = self.attempt(&current, &edits) else { break };
            misses = if next.score.is_clearly_below(&before) { 0 } else { misses + 1 };
            // Old weights count on, or the pressure would swing from one requirement to another and back.
            weights
                .iter_mut()
                .zip(next.diagnosis().weights())
                .for_each(|(old, new)| *old = (*old + new) / 2.0);
            current = next;
        }
    }

    /// Gives each virtual link with messages the cheapest contract of those that fail least.
    ///
    /// If only one may change, every contract that could be better is analysed, so the result is the best there is.
    fn choose_contracts(&mut self, aim: Aim) {
        let free = self.carriers.iter().filter(|carrier| carrier.is_free()).collect_vec();
        let transit = if free.len() == 1 { Transit::Instant } else { Transit::AsToday };
        // A contract that ranks below this may be better than today's.
        let to_beat = |best: &Trial, diagnosis: &Diagnosis, carrier: &Carrier| {
            let failures = match transit {
                Transit::Instant => best.score.is_bounded().then_some(best.score.failing),
                Transit::AsToday => carrier.failures_today(diagnosis),
            };
            let bandwidth = if aim == Aim::Save { carrier.contract(&best.network).bandwidth() } else { 0.0 };
            (failures.unwrap_or(usize::MAX), bandwidth)
        };
        let rank = |&(failures, contract): &(usize, Contract)| (failures, contract.bandwidth());
        let (first, progress) = (Arc::clone(&self.best), self.progress);
        let diagnosis = first.diagnosis();
        let ranked = |carrier: &&Carrier| {
            let today = to_beat(&first, &diagnosis, carrier);
            let choices = carrier.choices(&diagnosis, transit).take_while(|_| !progress.is_cancelled());
            choices
                .take_while(|choice| (0, choice.1.bandwidth()) < today)
                .sorted_by_key(|choice| choice.0)
                .collect()
        };
        let mut untried: Vec<VecDeque<_>> = free.par_iter().map(ranked).collect();
        while self.left() > 0 {
            let base = Arc::clone(&self.best);
            let diagnosis = base.diagnosis();
            let next = |(&carrier, untried): (&&'a Carrier, &mut VecDeque<_>)| {
                let (_, contract) =
                    untried.pop_front().filter(|next| rank(next) < to_beat(&base, &diagnosis, carrier))?;
                // If longer frames or the loss of an offset are refused, that is most likely for the sake of other flows.
                let (today, longest) = (carrier.contract(&base.network), carrier.longest(contract));
                if transit == Transit::AsToday {
                    untried.retain(|other| {
                        longest <= carrier.longest(today) || carrier.longest(other.1) < longest
                    });
                    untried.retain(|other| contract.offset == today.offset || other.1.offset == today.offset);
                }
                Some(contract.edits(carrier.flow))
            };
            let changes = free.iter().zip(&mut untried).filter_map(next).collect_vec();
            if changes.is_empty() {
                break;
            }
            self.attempt_in_parts(&changes);
        }
    }

    /// Makes all `changes` together, or if that is no gain, each half in the same way.
    fn attempt_in_parts(&mut self, changes: &[[Edit; 3]]) {
        let base = Arc::clone(&self.best);
        self.attempt(&base, changes.as_flattened());
        if Arc::ptr_eq(&base, &self.best) && changes.len() > 1 && self.left() > 0 {
            let (one, other) = changes.split_at(changes.len() / 2);
            self.attempt_in_parts(one);
            self.attempt_in_parts(other);
        }
    }

    /// Halves the frames of the flows that hold up a failing requirement, several times. That costs bandwidth, so
    /// one such change alone is seldom a gain.
    fn shorten_frames(&mut self) {
        let mut current = Arc::clone(&self.best);
        for _ in (0..HALVINGS).filter(|_| self.freedoms.iter().any(|may| may.lmax)) {
            let diagnosis = current.diagnosis();
            let failing = current.analysis.requirements.iter().filter(|of| of.verdict != Verdict::Met);
            let targets =
                failing.filter(|of| of.kind.subject() != Subject::Message).map(|of| diagnosis.target(of));
            let costly: HashSet<usize> =
                targets.unique().flat_map(|target| diagnosis.involved(target)).collect();
            let shorter = |carrier: &Carrier| {
                let half = carrier.longest(carrier.contract(&current.network)) / 2;
                let failures = carrier.failures_today(&diagnosis)?;
                let mut choices = carrier.choices(&diagnosis, Transit::AsToday);
                Some(
                    choices
                        .find(|choice| choice.0 <= failures && choice.1.lmax <= half)?
                        .1
                        .edits(carrier.flow),
                )
            };
            let carriers = self.carriers.par_iter().filter(|carrier| costly.contains(&carrier.flow));
            let edits: Vec<_> = carriers.filter_map(shorter).collect();
            let Some(next) = self.attempt(&current, edits.as_flattened()) else { break };
            current = next;
        }
    }

    /// Takes steps of a [`Promotion`] while there are any.
    fn promote(&mut self, mut current: Arc<Trial>) {
        let mut promotion = Promotion::new(self.freedoms);
        for _ in 0..PROMOTIONS {
            let edits = promotion.step(&current.diagnosis());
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

    /// Tries the single changes that `propose` gives for the best network, a batch at a time. Those that gain are
    /// made together, or if that is no better, the best of them alone.
    fn improve(&mut self, propose: for<'t> fn(&'t Trial, &'t Network, &'t [Freedom]) -> Proposals<'t>) {
        let (start, mut failed, mut misses) = (Arc::clone(&self.start), HashSet::new(), 0);
        'gained: loop {
            let base = Arc::clone(&self.best);
            let (mut proposals, worst) = (propose(&base, &start.network, self.freedoms), OnceLock::new());
            // Two analyses are kept for making the changes.
            while misses < PATIENCE && self.left() > 2 {
                let fresh = proposals.by_ref().filter(|edit| failed.insert(edit.clone()));
                let batch = fresh.take(BATCH.min(self.left().saturating_sub(2))).collect_vec();
                if batch.is_empty() {
                    return;
                }
                self.spend(batch.len());
                let worst = worst.get_or_init(|| self.incremental(&base)).as_ref();
                let score = |edit: Edit| Some((self.score_after(&base, worst, &edit)?, edit));
                let mut gains: Vec<_> =
                    batch.into_par_iter().filter_map(score).filter(|gain| gain.0 < base.score).collect();
                gains.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
                let together = gains.iter().map(|gain| gain.1.clone()).unique_by(|edit| edit.0).collect_vec();
                if together.len() > 1 {
                    self.attempt(&base, &together);
                }
                if gains.first().is_some_and(|alone| alone.0 < self.best.score) {
                    self.attempt(&base, &together[..1]);
                }
                misses = if self.best.score.is_clearly_below(&base.score) { 0 } else { misses + 1 };
                if self.best.score < base.score {
                    // What gained may gain again, if it was left out now.
                    gains.iter().for_each(|gain| _ = failed.remove(&gain.1));
                    continue 'gained;
                }
            }
            return;
        }
    }

    /// The worst case of `base` in the form that follows a change quickly, if it says all that the analysis does.
    fn incremental(&self, base: &Trial) -> Option<IncrementalWorstCase> {
        let is_enough = self.options.method == Method::WorstCase && base.network.queues.is_empty();
        is_enough.then(|| IncrementalWorstCase::new(base.network.clone()).ok()).flatten()
    }

    fn score_after(&self, base: &Trial, worst: Option<&IncrementalWorstCase>, edit: &Edit) -> Option<Score> {
        let (Some(worst), (index, Setting::Offset(_) | Setting::Priority(_))) = (worst, edit) else {
            return Some(self.analysed(base, std::slice::from_ref(edit))?.score);
        };
        let mut flow = base.network.flows[*index].clone();
        edit.1.put_on(&base.network, &mut flow).ok()?;
        let mut worst = worst.clone();
        worst.edit(&[*index], |_, old| old.clone_from(&flow));
        Some(base.score.of_variant(&worst, self.changes(worst.network())))
    }

    /// The number of priorities and routes that differ from those at the start.
    fn changes(&self, network: &Network) -> usize {
        differences(&self.start.network, network).iter().filter(|edit| has_price(edit)).count()
    }
}

type Proposals<'t> = Box<dyn Iterator<Item = Edit> + 't>;

/// Single changes for the most urgent targets.
fn urgent_moves<'t>(best: &'t Trial, _: &'t Network, freedoms: &'t [Freedom]) -> Proposals<'t> {
    let diagnosis = best.diagnosis();
    // Where nothing can move, this keeps the look for moves from costing more than the analyses.
    let targets = diagnosis.targets().into_iter().take(BATCH * PATIENCE);
    Box::new(targets.flat_map(move |target| moves(&diagnosis, freedoms, target)))
}

/// The old values of priorities and routes, first for the flows with the widest margins.
fn old_values<'t>(best: &'t Trial, start: &'t Network, _: &'t [Freedom]) -> Proposals<'t> {
    let (rows, mut margins) = (best.diagnosis().rows, vec![f64::INFINITY; best.network.flows.len()]);
    for (row, requirement) in best.diagnosis().of_paths() {
        let least = &mut margins[rows[row].0];
        // A flow that fails anyway has nothing to lose.
        *least =
            least.min(relative_margin(requirement).filter(|&margin| margin >= 0.0).unwrap_or(f64::INFINITY));
    }
    let edits = differences(&best.network, start).into_iter().filter(has_price);
    Box::new(edits.sorted_by(|a, b| margins[b.0].total_cmp(&margins[a.0])))
}

/// Whether the change is one of those of which there should be few.
fn has_price(edit: &Edit) -> bool {
    matches!(edit.1, Setting::Priority(_) | Setting::Paths(_))
}
