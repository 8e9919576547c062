//! Runs the chains in rounds, and turns their visits into an estimate of the tail.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::chain::{Chain, Log, Tests};
use super::moves::Moves;
use super::scope::Scope;
use super::span::Span;
use super::weights::{RESOLUTION, Visited, Visits, Weights};
use crate::progress::Progress;
use crate::simulation::sample::{Level, Sample};
use crate::simulation::sampler::Random;
use crate::simulation::station::Ticks;
use crate::{Error, Result};

/// Each round is this much longer than the one before.
const GROWTH: f64 = 1.25;
/// The estimate comes from at least and at most this many of the last rounds: those since the weights and the span
/// have settled. The first sixth of the work only tunes them, and lets the chains forget their start.
const COUNTED_ROUNDS: (usize, usize) = (6, 8);
/// The rounds for an ε of 1, and those added for each decade below.
const ROUNDS: (f64, f64) = (12.0, 0.8);
/// Networks A and B are both sampled for at least this share of the work, and then only the slower. Their quantiles
/// are known to a few per cent by then, and the choice matters no more than they differ.
const SHARE_BEFORE_CHOICE: f64 = 0.09;
/// A round is taken to be worth one independent draw for this many replays, and at most [`MOST_INDEPENDENT`].
const REPLAYS_TO_A_DRAW: f64 = 10.0;
const MOST_INDEPENDENT: f64 = 300.0;
/// The span grows by half if more than this share of its tests fail.
const SPAN_FAILURES: f64 = 0.03;
/// The span stops growing at this many frames, and no replay has more than the second number.
const MOST_FRAMES: (f64, f64) = (5_000.0, 100_000.0);
/// The work ends early once the interval is within this share of the estimate on either side, and the chains have
/// each made [`AMPLE_ROUND_TRIPS`] on average. That is about a hundred in all, which leave an error near a tenth in
/// the probability, and so a fraction of a per cent in the quantile.
const PRECISION: f64 = 0.01;
const AMPLE_ROUND_TRIPS: u64 = 6;
/// The chains disagree with fewer round trips each than this, or if the standard error of the probability at the
/// quantile is above [`GREATEST_ERROR`] of it. The normal law behind the interval is then a poor guide.
const FEWEST_ROUND_TRIPS: u64 = 2;
const GREATEST_ERROR: f64 = 0.5;

/// How hard to look, and where.
#[derive(Debug, Clone, Copy)]
pub(in crate::simulation) struct Budget {
    pub epsilon: f64,
    pub chains: usize,
    /// In passages of a frame through a port, over all chains.
    pub work: f64,
    pub seed: u64,
}

/// An estimated tail, and what it took.
#[derive(Debug, Clone)]
pub(in crate::simulation) struct Estimate {
    pub sample: Sample,
    pub passages: u64,
    pub round_trips: u64,
    /// How long before the observed frame the traffic starts.
    pub warm_up: Ticks,
    pub chains_disagree: bool,
    /// The traffic should have started earlier still.
    pub cut_short: bool,
}

/// The place among `scopes` of the one with the highest tail, and the estimate of that tail, with values divided by
/// `unit`. `report` hears the share of the work that is done.
pub(super) fn estimate(
    scopes: &[Scope],
    budget: Budget,
    unit: f64,
    progress: &dyn Progress,
    report: &dyn Fn(f64),
) -> Result<(usize, Estimate)> {
    let run = |(place, scope)| Ok((place, Run::new(scope, budget)?));
    let mut runs = scopes.iter().enumerate().map(run).collect::<Result<Vec<_>>>()?;
    let rounds = (ROUNDS.0 - ROUNDS.1 * budget.epsilon.log10()).ceil() as i32;
    let done_after = |round: i32| (GROWTH.powi(round) - 1.0) / (GROWTH.powi(rounds) - 1.0);
    let mut round = 0;
    loop {
        let work = budget.work * (done_after(round + 1) - done_after(round)) / budget.chains as f64;
        runs.iter_mut().try_for_each(|(_, run)| run.round(work as u64, progress))?;
        round += 1;
        report(done_after(round));

        let can_choose =
            done_after(round) >= SHARE_BEFORE_CHOICE && runs.iter().all(|run| run.1.settled_rounds > 0);
        if runs.len() > 1 && (can_choose || round == rounds) {
            let depth = |run: &Run| {
                run.estimate(unit).sample.quantile(budget.epsilon).map_or(f64::MAX, |at| at.estimate)
            };
            runs.sort_by(|a, b| depth(&b.1).total_cmp(&depth(&a.1)));
            runs.truncate(1);
        }
        if let [(place, run)] = &runs[..]
            && (round == rounds || run.settled_rounds >= COUNTED_ROUNDS.0)
        {
            let estimate = run.estimate(unit);
            if round == rounds || run.is_enough(&estimate) {
                return Ok((*place, estimate));
            }
        }
    }
}

/// The chains of one scope, between two rounds.
struct Run<'a> {
    scope: &'a Scope<'a>,
    epsilon: f64,
    chains: Vec<Chain<'a>>,
    weights: Weights,
    /// What the chains hold.
    span: Span,
    /// How far back their states are replayed now and then: the scope's memory, unless that holds too many frames.
    safe_back: Ticks,
    /// The span was too short in the last round, and could not grow.
    is_stuck: bool,
    /// The logs of the last rounds.
    counted: VecDeque<Vec<Log>>,
    /// For how many rounds the weights have reached the depth, and the span has been long enough.
    settled_rounds: usize,
    passages: u64,
}

impl<'a> Run<'a> {
    fn new(scope: &'a Scope<'a>, budget: Budget) -> Result<Self> {
        let transit = scope.longest_transit();
        let span = Span { back: transit, ahead: transit + scope.sources[0].members[0].most_jitter };
        if span.frames(scope) > MOST_FRAMES.1 {
            let message = format!(
                "cannot sample the tail of this path: more than {} frames can affect each one",
                MOST_FRAMES.1
            );
            return Err(Error::limit(message).with_help("check the units of the gaps, jitters and latencies"));
        }
        let frames_a_tick: f64 = scope.members().map(|member| member.mean_gap.recip()).sum();
        let mut seeds = Random::seed_from_u64(budget.seed);
        let chain = |_| Chain::new(scope, span, Random::seed_from_u64(seeds.random()));
        Ok(Self {
            scope,
            epsilon: budget.epsilon,
            chains: (0..budget.chains).map(chain).collect(),
            weights: Weights::new(scope.constant, budget.epsilon),
            span,
            safe_back: scope.memory.min((MOST_FRAMES.1 / frames_a_tick) as Ticks),
            is_stuck: false,
            counted: VecDeque::new(),
            settled_rounds: 0,
            passages: 0,
        })
    }

    /// Gives each chain `work`, and learns the weights and the span from what they saw.
    fn round(&mut self, work: u64, progress: &dyn Progress) -> Result<()> {
        let Self { scope, span, ref mut weights, .. } = *self;
        let moves = Moves::new(scope, span, weights.slope());
        let safe = Span { back: span.back.max(self.safe_back), ..span };
        let run = |chain: &mut Chain| progress.go_on().map(|()| chain.run(&moves, weights, safe, work));
        let mut logs = self.chains.par_iter_mut().with_max_len(1).map(run).collect::<Result<Vec<_>>>()?;

        let mut visits = Visits::default();
        for (&cell, seen) in logs.iter_mut().flat_map(|log| &mut log.visits.0) {
            visits.merge(cell, *seen);
            // From here on a log holds what its visits stand for under the true law.
            seen.visits /= weights.of_cell(cell);
        }
        let sum = |count: &dyn Fn(&Log) -> u64| logs.iter().map(count).sum::<u64>();
        let explored = weights.unexplored() <= weights.floor();
        let independent = sum(&|log| log.replays) as f64 / REPLAYS_TO_A_DRAW;
        weights.learn(&visits, independent.clamp(10.0, MOST_INDEPENDENT));
        self.passages += sum(&|log| log.passages);

        // Safe replays are few, so one that fails by chance is let pass.
        let failures = |tests: fn(&Log) -> Tests| {
            sum(&|log| tests(log).failed).saturating_sub(1) as f64 / sum(&|log| tests(log).made).max(1) as f64
        };
        let failures = failures(|log| log.shortened).max(failures(|log| log.lengthened));
        let too_short = failures > SPAN_FAILURES;
        let latest = logs.iter().map(|log| log.latest).max().unwrap_or(0);
        let back = if too_short { span.back + span.back / 2 } else { span.back };
        let wanted = Span { back, ahead: span.ahead.max(latest + latest / 8) };
        if wanted.frames(scope) <= MOST_FRAMES.0 {
            self.span = wanted;
        }
        self.is_stuck = self.span != wanted && (failures > 5.0 * SPAN_FAILURES || latest > span.ahead);
        self.settled_rounds = if explored && !too_short { self.settled_rounds + 1 } else { 0 };
        self.counted.push_back(logs);
        while self.counted.len() > self.settled_rounds.clamp(COUNTED_ROUNDS.0, COUNTED_ROUNDS.1) {
            self.counted.pop_front();
        }
        Ok(())
    }

    fn estimate(&self, unit: f64) -> Estimate {
        let sample = pooled(&self.counted, &self.weights, unit);
        let round_trips = self.counted.iter().flatten().map(|log| log.round_trips).sum();
        Estimate {
            passages: self.passages,
            round_trips,
            warm_up: self.span.back.max(self.safe_back),
            chains_disagree: !self.has_travelled(round_trips, FEWEST_ROUND_TRIPS)
                || sample.relative_error(self.epsilon) > GREATEST_ERROR,
            cut_short: self.is_stuck || self.safe_back < self.scope.memory,
            sample,
        }
    }

    fn is_enough(&self, estimate: &Estimate) -> bool {
        let is_precise = estimate.sample.quantile(self.epsilon).is_some_and(|found| {
            found.high.is_some_and(|high| high - found.low <= 2.0 * PRECISION * found.estimate)
        });
        is_precise && self.has_travelled(estimate.round_trips, AMPLE_ROUND_TRIPS)
    }

    /// Where the usual value is the highest too, there is no trip to make.
    fn has_travelled(&self, round_trips: u64, each: u64) -> bool {
        self.weights.slope().is_none() || round_trips / self.chains.len() as u64 >= each
    }
}

/// The tail is the ratio of two sums over the chains, and its variance comes from the scatter between them.
fn pooled(rounds: &VecDeque<Vec<Log>>, weights: &Weights, unit: f64) -> Sample {
    let mut chains = vec![Visits::default(); rounds[0].len()];
    let mut all = Visits::default();
    for (chain, log) in rounds.iter().flat_map(|logs| logs.iter().enumerate()) {
        for (&cell, &seen) in log.visits.0.iter().chain(&log.corrections.0) {
            chains[chain].merge(cell, seen);
            all.merge(cell, seen);
        }
    }
    let count = rounds.iter().flatten().map(|log| log.replays).sum::<u64>();
    let totals: Vec<f64> =
        chains.iter().map(|chain| chain.0.values().map(|seen| seen.visits).sum()).collect();
    let (total, number) = (totals.iter().sum::<f64>(), chains.len() as f64);
    let mut at_least = vec![0.0; chains.len()];
    let mut levels = Vec::new();
    for (cell, seen) in all.0.iter().rev() {
        for (sum, chain) in at_least.iter_mut().zip(&chains) {
            *sum += chain.0.get(cell).map_or(0.0, |seen| seen.visits);
        }
        let share = at_least.iter().sum::<f64>() / total;
        // A correction can take more from a cell than it had. The cell then counts with the next one below.
        if !(levels.last().map_or(f64::MIN_POSITIVE, |above: &Level| above.share)..1.0 + 1e-9)
            .contains(&share)
        {
            continue;
        }
        let share = share.min(1.0);
        let scatter: f64 =
            at_least.iter().zip(&totals).map(|(part, all)| ((part - share * all) / total).powi(2)).sum();
        let independent = share * (1.0 - share) / count as f64;
        // The lowest value shows no scatter, and is known no better than the one above it.
        let inflation = if share < 1.0 - 1e-9 {
            scatter * number / (number - 1.0) / independent
        } else {
            levels.last().map_or(1.0, |above| above.inflation)
        };
        levels.push(Level { value: seen.max as f64 / unit, share, inflation });
    }
    levels.reverse();
    let middle = |seen: &Visited| (seen.min as f64 + seen.max as f64) / 2.0;
    Sample {
        count,
        batches: chains.len() as u64,
        mean: all.0.values().map(|seen| seen.visits * middle(seen)).sum::<f64>() / total / unit,
        min: all.0.values().next().map_or(0.0, |seen| seen.min as f64 / unit),
        max: levels.last().map_or(0.0, |level| level.value),
        resolution: RESOLUTION.share(),
        levels: levels.into(),
        depth: Some(weights.unexplored().max(weights.floor())),
    }
}
