//! The bound against the true tail, at every probability down to 1e-9.

use std::sync::Mutex;

use rand::{RngExt, SeedableRng};

use super::networks::RandomNetwork;
use super::soundness::{as_if_independent, within};
use super::{Check, Failure, ROUNDING_US, analysis, ensure, for_networks, network, setting};
use crate::analysis::{Analysis, Method, PathResult, as_if_no_frame_waited_upstream};
use crate::distribution::Tail;
use crate::network::{Network, Phasing};
use crate::progress::Silent;
use crate::simulation::Sample;
use crate::simulation::layout::Layout;
use crate::simulation::paths::paths_of;
use crate::simulation::rare::{Budget, Measure, sample};
use crate::simulation::sampler::Random;

const EPSILON: f64 = 1e-9;
/// A quick look finds suspects: tails that are above the bound by this many standard errors.
const SUSPECT: f64 = 2.0;
/// A look with [`CLOSER`] times the work must then find one above it by this many.
const GUILTY: f64 = 6.0;
const CLOSER: f64 = 20.0;

/// The first step of `sample` that is above `bound` by `errors` standard errors.
fn excess(sample: &Sample, bound: &Tail, errors: f64) -> Option<String> {
    let told = sample.levels.iter().take_while(|level| level.share >= sample.least_share());
    told.into_iter().find_map(|level| {
        let x = sample.cell_start(level) - ROUNDING_US;
        // Chains that agree by chance, as on a share near 1, are not trusted beyond a per cent.
        let least = sample.range(level, errors).0.min(level.share * (1.0 - errors / 100.0));
        (least > bound.at(x)).then(|| {
            format!(
                "{:e} ± {:.1e} exceed {x}, and the bound is {:e}",
                level.share,
                sample.error(level),
                bound.at(x)
            )
        })
    })
}

/// Holds one tail of `analysis` against the sampler: mostly a path's, and otherwise the delay or the backlog that
/// its frames meet at one port. Gives the bound over the true quantile.
fn compare(whole: &Network, analysis: &Analysis, seed: u64) -> Result<Option<f64>, Failure> {
    let mut random = Random::seed_from_u64(seed);
    let sides = whole.sides();
    let side = &sides[random.random_range(0..sides.len())];
    let layout = Layout::new(&side.network);
    let path = if random.random_bool(0.7) { 0 } else { random.random_range(0..layout.last_steps.len()) };
    let result = &analysis.paths[paths_of(whole, side).nth(path).unwrap().place];
    let measure = [Measure::PortDelay, Measure::Backlog].get(random.random_range(0..6)).copied();
    let back = if measure.is_some() { random.random_range(0..result.hops.len() - 1) } else { 0 };
    let last = layout.back_from(layout.last_steps[path]).nth(back).unwrap();
    let ends = &side.network.ports[layout.steps[last].station()];
    let ends = [ends.node, ends.to].map(|node| &whole.nodes[node].name);
    let port = analysis
        .ports
        .iter()
        .find(|port| [&port.node, &port.to] == ends && port.network == side.sides.first().copied())
        .unwrap();
    let (bound, best, worst) = match measure {
        None => (&result.delay, result.best_case_us, result.worst_case_us),
        Some(Measure::Backlog) => (&port.backlog, 0.0, port.worst_backlog_bytes),
        Some(_) => (&port.delay, port.best_case_us, port.worst_case_us),
    };
    let measure = measure.unwrap_or(Measure::PathDelay);
    let what = format!(
        "{measure:?} of {} at {} → {}, under {:?}",
        result.flow, port.node, port.to, analysis.phasing
    );

    let work = setting("TAILBOUND_WORK").unwrap_or(1_000_000) as f64;
    let look = |chains, work| {
        let budget = Budget { epsilon: EPSILON, chains, work, seed };
        sample(&[(&layout, last)], measure, analysis.phasing.into(), budget, &Silent, &|_| {})
            .map(|found| found.1.sample)
    };
    let mut truth = look(4, work)?;
    within(&what, &truth, best, worst)?;
    if excess(&truth, bound, SUSPECT).is_some() {
        truth = look(16, CLOSER * work)?;
        let excess = excess(&truth, bound, GUILTY);
        ensure(excess.is_none(), || format!("{what}: {}", excess.unwrap_or_default()))?;
    }
    let truth = truth.quantile(EPSILON).ok_or(Failure::Skipped)?;
    Ok(bound.quantile(EPSILON).map(|bound| bound / truth.estimate))
}

fn phasing(seed: u64) -> Phasing {
    if seed.is_multiple_of(2) { Phasing::Flow } else { Phasing::EndSystem }
}

#[test]
fn the_bound_holds_at_depth() {
    holds_on(RandomNetwork::for_depth, 30);
}

#[test]
fn the_bound_holds_at_depth_under_priorities() {
    holds_on(RandomNetwork::for_depth_with_priorities, 15);
}

fn holds_on(text: fn(u64) -> String, cases: u64) {
    let ratios = Mutex::new(Vec::new());
    for_networks(text, cases, |network, seed| -> Check {
        let ratio = compare(network, &analysis(network, Method::Bound, phasing(seed))?, seed)?;
        ratios.lock().unwrap().extend(ratio);
        Ok(())
    });
    let mut ratios = ratios.into_inner().unwrap();
    ratios.sort_by(f64::total_cmp);
    let at = |tenths: usize| ratios.get(ratios.len() * tenths / 10);
    println!(
        "bound / estimate at 1e-9: least {:.3?}, median {:.3?}, ninth decile {:.3?}",
        at(0),
        at(5),
        at(9)
    );
}

/// Whether one of the first networks exposes the bound that `spoilt` gives for it.
fn is_exposed(spoilt: impl Fn(&Network, Phasing) -> crate::Result<Analysis>) -> bool {
    (0..200).any(|seed| {
        let network = network(&RandomNetwork::for_depth(seed));
        !network.redundant
            && spoilt(&network, phasing(seed)).is_ok_and(|analysis| {
                analysis.paths.iter().all(|path| path.worst_case_us.is_some())
                    && matches!(compare(&network, &analysis, seed), Err(Failure::Fault(_)))
            })
    })
}

/// The bound, with the tail that `spoil` gives for each path.
fn with_paths(spoil: impl Fn(&PathResult) -> Tail) -> impl Fn(&Network, Phasing) -> crate::Result<Analysis> {
    move |network, phasing| {
        let mut analysis = analysis(network, Method::Bound, phasing)?;
        analysis.paths.iter_mut().for_each(|path| path.delay = spoil(path));
        Ok(analysis)
    }
}

/// `sound` down to 1e-5, which plain simulation could check, and `spoilt` below.
fn spoilt_at_depth(sound: &Tail, spoilt: &Tail) -> Tail {
    let deep = spoilt.steps().iter().filter(|step| step.0 > sound.quantile(1e-5).unwrap_or(f64::MAX));
    Tail::from_bounds(sound.steps().iter().chain(deep).copied().collect())
}

#[test]
fn the_check_catches_windows_that_upstream_delays_do_not_widen() {
    assert!(is_exposed(as_if_no_frame_waited_upstream));
}

#[test]
fn the_check_catches_hops_that_are_taken_as_independent() {
    assert!(is_exposed(with_paths(|path| as_if_independent(path.hops.iter().map(|hop| &hop.delay)))));
}

#[test]
fn the_check_catches_a_bound_that_is_wrong_only_at_depth() {
    assert!(is_exposed(with_paths(|path| {
        let steps = path.delay.steps().iter().map(|&(x, p)| (x, p * 1e-6));
        spoilt_at_depth(&path.delay, &Tail::from_bounds(steps.collect()))
    })));
}
