//! Runs the chains in rounds, and turns their visits into an estimate of the tail.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::chain::{Chain, Log};
use super::moves::Moves;
use super::scope::Scope;
use super::track::Span;
use super::weights::{RESOLUTION, Visited, Visits, Weights};
use crate::progress::Progress;
use crate::simulation::sample::{Level, Sample};
use crate::simulation::sampler::Random;
use crate::simulation::station::Ticks;
use crate::{Error, Result};

/// Each round is this much longer than the one before.
const GROWTH: f64 = 1.25;
/// The estimate comes from this many of the last rounds, which hold three quarters of the work. The earlier ones
/// only tune the weights, and let the chains forget their start.
const COUNTED_ROUNDS: usize = 6;
/// The rounds for an ε of 1, and those added for each decade below.
const ROUNDS: (f64, f64) = (12.0, 0.8);
/// A round is taken to be worth one independent draw for this many replays, and at most [`MOST_INDEPENDENT`].
const REPLAYS_TO_A_DRAW: f64 = 10.0;
const MOST_INDEPENDENT: f64 = 300.0;
/// The span grows by half if more than this share of its tests fail.
const SPAN_FAILURES: f64 = 0.03;
/// The span stops growing at this many frames, and one that starts with the second number is refused.
const MOST_FRAMES: (f64, f64) = (5_000.0, 100_000.0);
/// The work ends early once the interval is within this share of the estimate on either side, and the chains have
/// each made [`AMPLE_ROUND_TRIPS`] on average.
const PRECISION: f64 = 0.01;
const AMPLE_ROUND_TRIPS: u64 = 20;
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

/// The estimate of the tail of the scope's measure, with values divided by `unit`. `report` hears the share of the
/// work that is done.
pub(super) fn estimate(
    scope: &Scope,
    budget: Budget,
    unit: f64,
    progress: &dyn Progress,
    report: &dyn Fn(f64),
) -> Result<Estimate> {
    let frames_in = |span: Span| {
        scope
            .members()
            .map(|flow| (span.back + span.ahead + flow.most_jitter) as f64 / flow.mean_gap)
            .sum::<f64>()
    };
    let transit = scope.longest_transit();
    let mut span = Span { back: transit, ahead: transit + scope.sources[0].members[0].most_jitter };
    if frames_in(span) > MOST_FRAMES.1 {
        let message = format!(
            "cannot sample the tail of this path: more than {} frames can affect each one",
            MOST_FRAMES.1
        );
        return Err(Error::limit(message).with_help("check the units of the gaps, jitters and latencies"));
    }
    let mut seeds = Random::seed_from_u64(budget.seed);
    let chain = |_| Chain::new(scope, span, Random::seed_from_u64(seeds.random()));
    let mut chains: Vec<_> = (0..budget.chains).map(chain).collect();
    let mut weights = Weights::new(scope.constant, budget.epsilon);

    let rounds = (ROUNDS.0 - ROUNDS.1 * budget.epsilon.log10()).ceil() as i32;
    let done_after = |round: i32| (GROWTH.powi(round) - 1.0) / (GROWTH.powi(rounds) - 1.0);
    let mut counted: VecDeque<Vec<Log>> = VecDeque::new();
    let (mut passages, mut settled_rounds, mut round) = (0, 0, 0);
    loop {
        let work = budget.work * (done_after(round + 1) - done_after(round)) / budget.chains as f64;
        let moves = Moves::new(scope, span, weights.slope());
        let run = |chain: &mut Chain| progress.go_on().map(|()| chain.run(&moves, &weights, work as u64));
        let mut logs = chains.par_iter_mut().with_max_len(1).map(run).collect::<Result<Vec<_>>>()?;
        round += 1;
        report(done_after(round));

        let mut visits = Visits::default();
        for (&cell, seen) in logs.iter_mut().flat_map(|log| &mut log.visits.0) {
            visits.merge(cell, *seen);
            // From here on a log holds what its visits stand for under the true law.
            seen.visits /= weights.of_cell(cell);
        }
        let sum = |count: fn(&Log) -> u64| logs.iter().map(count).sum::<u64>();
        let explored = weights.unexplored() <= weights.floor();
        weights.learn(
            &visits,
            (sum(|log| log.replays) as f64 / REPLAYS_TO_A_DRAW).clamp(10.0, MOST_INDEPENDENT),
        );
        passages += sum(|log| log.passages);

        let failures = sum(|log| log.span_failures) as f64 / sum(|log| log.span_tests).max(1) as f64;
        let (warm_up, too_short) = (span.back, failures > SPAN_FAILURES);
        let latest = logs.iter().map(|log| log.latest).max().unwrap_or(0);
        let back = if too_short { span.back + span.back / 2 } else { span.back };
        let wanted = Span { back, ahead: span.ahead.max(latest + latest / 8) };
        if frames_in(wanted) <= MOST_FRAMES.0 {
            span = wanted;
        }
        settled_rounds = if explored && !too_short { settled_rounds + 1 } else { 0 };

        if counted.len() == COUNTED_ROUNDS {
            counted.pop_front();
        }
        counted.push_back(logs);
        if round < rounds && settled_rounds < COUNTED_ROUNDS {
            continue;
        }
        let sample = pooled(&counted, &weights, unit);
        let round_trips = counted.iter().flatten().map(|log| log.round_trips).sum();
        let trips_each = round_trips / budget.chains as u64;
        // Where the usual value is the highest too, there is no trip to make.
        let is_flat = weights.slope().is_none();
        let is_precise = sample.quantile(budget.epsilon).is_some_and(|found| {
            found.high.is_some_and(|high| high - found.low <= 2.0 * PRECISION * found.estimate)
        });
        if round == rounds || is_precise && (is_flat || trips_each >= AMPLE_ROUND_TRIPS) {
            let chains_disagree = !is_flat && trips_each < FEWEST_ROUND_TRIPS
                || sample.relative_error(budget.epsilon) > GREATEST_ERROR;
            let cut_short = failures > 5.0 * SPAN_FAILURES || latest > span.ahead;
            return Ok(Estimate { sample, passages, round_trips, warm_up, chains_disagree, cut_short });
        }
    }
}

/// The tail is the ratio of two sums over the chains, and its variance comes from the scatter between them.
fn pooled(rounds: &VecDeque<Vec<Log>>, weights: &Weights, unit: f64) -> Sample {
    let mut chains = vec![Visits::default(); rounds[0].len()];
    let mut all = Visits::default();
    for (chain, log) in rounds.iter().flat_map(|logs| logs.iter().enumerate()) {
        for (&cell, &seen) in &log.visits.0 {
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
        let share = (at_least.iter().sum::<f64>() / total).min(1.0);
        let scatter: f64 =
            at_least.iter().zip(&totals).map(|(part, all)| ((part - share * all) / total).powi(2)).sum();
        let independent = share * (1.0 - share) / count as f64;
        let inflation = if independent > 0.0 { scatter * number / (number - 1.0) / independent } else { 1.0 };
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
