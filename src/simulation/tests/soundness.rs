//! No simulated frame beats the worst case, and no simulated tail is significantly above the bound.

use itertools::Itertools;
use rand::SeedableRng;

use super::networks::RandomNetwork;
use super::{
    Check, Failure, ROUNDING_US, analysis, ensure, for_networks, for_random_networks, naive, network,
};
use crate::analysis::{Analysis, Method};
use crate::distribution::Tail;
use crate::network::{Network, Phasing, Traffic};
use crate::progress::Silent;
use crate::simulation::sampler::{Random, Sampler};
use crate::simulation::sources::Clocks;
use crate::simulation::{Options, Sample, Simulation, explain, simulate_on};
use crate::units::Size;

/// A share counts as above its bound from this many standard errors on. Where the bound is exact, that raises a
/// false alarm about once in a million.
const ERRORS: f64 = 6.0;

pub(super) fn simulation(network: &Network, clocks: Clocks, seed: u64) -> Simulation {
    let frames = super::setting("TAILBOUND_FRAMES").unwrap_or(12_000);
    simulate_on(network, &Options::new(frames).with_seed(seed), clocks, &Silent).unwrap()
}

pub(super) fn within(what: &str, sample: &Sample, best: f64, worst: Option<f64>) -> Check {
    let Some((min, max)) = sample.min().zip(sample.max()) else { return Ok(()) };
    ensure(min >= best - ROUNDING_US, || format!("{what}: {min} is below the best case, {best}"))?;
    ensure(worst.is_none_or(|worst| max <= worst + ROUNDING_US), || {
        format!("{what}: {max} is above the worst case, {worst:?}")
    })
}

fn under(what: &str, sample: &Sample, bound: &Tail) -> Check {
    sample.levels.iter().try_for_each(|level| {
        let (x, share, error) = (sample.cell_start(level) - ROUNDING_US, level.share, sample.error(level));
        // A share of 1 has no standard error, but it cannot be told from one just below.
        ensure(share - ERRORS * error.max(ERRORS / sample.count() as f64) <= bound.at(x), || {
            format!("{what}: {share} ± {error} exceed {x}, and the bound is {}", bound.at(x))
        })
    })
}

pub(super) fn agree(analysis: &Analysis, simulation: &Simulation) -> Check {
    for (bound, seen) in analysis.paths.iter().zip_eq(&simulation.paths) {
        let what = format!("delay of {} to {}", bound.flow, bound.destination);
        within(&what, &seen.delay, bound.best_case_us, bound.worst_case_us)?;
        under(&what, &seen.delay, &bound.delay)?;
    }
    for (bound, seen) in analysis.ports.iter().zip_eq(&simulation.ports) {
        let [delay, backlog] =
            ["delay", "backlog"].map(|what| format!("{what} at {} → {}", bound.node, bound.to));
        within(&delay, &seen.delay, bound.best_case_us, bound.worst_case_us)?;
        under(&delay, &seen.delay, &bound.delay)?;
        within(&backlog, &seen.backlog, 0.0, bound.worst_backlog_bytes)?;
        let frames = seen.max_backlog_frames;
        ensure(bound.worst_backlog_frames.is_none_or(|worst| frames <= worst), || {
            format!("{backlog} holds {frames} frames")
        })?;
        under(&backlog, &seen.backlog, &bound.backlog)?;
    }
    Ok(())
}

fn bound_holds(phasing: Phasing, clocks: Clocks) {
    for_random_networks(40, |network, seed| {
        agree(&analysis(network, Method::Bound, phasing)?, &simulation(network, clocks, seed))
    });
}

#[test]
fn the_bound_holds_when_every_flow_has_its_own_phase() {
    bound_holds(Phasing::Flow, Clocks::PerFlow);
}

#[test]
fn the_bound_holds_when_an_end_system_releases_its_flows_together() {
    bound_holds(Phasing::EndSystem, Clocks::PerEndSystem);
}

#[test]
fn the_bound_for_any_phasing_holds_when_the_whole_network_releases_together() {
    bound_holds(Phasing::Any, Clocks::One);
}

#[test]
fn the_worst_case_holds_under_every_phasing() {
    for_random_networks(60, |network, seed| {
        let clocks = [Clocks::PerFlow, Clocks::PerEndSystem, Clocks::One][seed as usize % 3];
        agree(&analysis(network, Method::WorstCase, Phasing::Any)?, &simulation(network, clocks, seed))
    });
}

/// Whether payloads are all that is random, so that the release times of a scenario may occur every time.
fn has_fixed_timing(network: &Network) -> bool {
    let fixed = |traffic: &Traffic| matches!(traffic, Traffic::Regulated { interarrival, .. } if interarrival.is_constant());
    network.flows.iter().all(|flow| fixed(&flow.traffic) && flow.jitter.is_constant())
        && network.nodes.iter().all(|node| node.latency.is_constant())
        && network.links.iter().all(|link| link.rate.is_constant())
}

/// Random phases seldom line up, so this takes the times of a bad scenario and draws only the payloads.
#[test]
fn the_bound_for_any_phasing_holds_at_the_release_times_of_a_bad_scenario() {
    const DRAWS: usize = 400;
    let fixed = (0..).map(RandomNetwork::toml).filter(|text| has_fixed_timing(&network(text)));
    let fixed = fixed.take(super::setting("TAILBOUND_CASES").unwrap_or(20) as usize).collect_vec();
    for_networks(
        |seed| fixed[seed as usize % fixed.len()].clone(),
        20,
        |network, seed| {
            let analysis = analysis(network, Method::Bound, Phasing::Any)?;
            let path = &analysis.paths[seed as usize % analysis.paths.len()];
            let mut frames =
                naive::frames_of(network, &explain(network, &path.flow, &path.destination).unwrap().scenario);
            let payloads: Vec<_> = network.flows.iter().map(|flow| Sampler::new(&flow.payload)).collect();
            let mut random = Random::seed_from_u64(seed);
            let delays = (0..DRAWS).map(|_| {
                frames
                    .iter_mut()
                    .for_each(|frame| frame.payload = Size(payloads[frame.flow].draw(&mut random)));
                naive::play(network, &frames, &path.destination)
            });
            delays.sorted_by(|a, b| b.total_cmp(a)).zip(1..).try_for_each(|(delay, rank)| {
                let expected = path.delay.at(delay - ROUNDING_US) * DRAWS as f64;
                match f64::from(rank) > expected + ERRORS * expected.sqrt() + ERRORS {
                    true => Err(Failure::Fault(format!(
                        "{} to {}: {rank} of {DRAWS} reach {delay}, not {expected}",
                        path.flow, path.destination
                    ))),
                    false => Ok(()),
                }
            })
        },
    );
}

/// The tail of a sum of independent terms with these tails, each step rounded up to a microsecond.
pub(super) fn as_if_independent<'a>(tails: impl Iterator<Item = &'a Tail>) -> Tail {
    let masses = |tail: &Tail| {
        let mut masses = vec![0.0; tail.steps().last().map_or(0, |step| step.0.ceil() as usize) + 1];
        let before = [1.0].into_iter().chain(tail.steps().iter().map(|step| step.1));
        tail.steps().iter().zip(before).for_each(|(&(x, p), before)| masses[x.ceil() as usize] += before - p);
        masses
    };
    let sum = tails.map(masses).reduce(|a, b| crate::distribution::convolve(&a, &b)).unwrap();
    let above = sum
        .iter()
        .enumerate()
        .rev()
        .scan(0.0, |above, (x, mass)| Some((x as f64, std::mem::replace(above, *above + mass))));
    Tail::from_bounds(above.collect())
}

/// How many of the first random networks expose `bound` once `spoil` has changed it.
fn exposures(phasing: Phasing, clocks: Clocks, spoil: impl Fn(&mut Analysis)) -> usize {
    let exposes = |&seed: &u64| {
        let network = network(&RandomNetwork::toml(seed));
        let Ok(mut analysis) = analysis(&network, Method::Bound, phasing) else { return false };
        analysis.paths.iter().all(|path| path.worst_case_us.is_some()) && {
            spoil(&mut analysis);
            agree(&analysis, &simulation(&network, clocks, seed)).is_err()
        }
    };
    (0..60).filter(exposes).take(2).count()
}

#[test]
fn the_check_catches_hops_that_are_taken_as_independent() {
    let spoil = |analysis: &mut Analysis| {
        for path in &mut analysis.paths {
            path.delay = as_if_independent(path.hops.iter().map(|hop| &hop.delay));
        }
    };
    assert_eq!(exposures(Phasing::Flow, Clocks::PerFlow, spoil), 2);
}

#[test]
fn the_check_catches_phases_that_are_wrongly_taken_as_independent() {
    assert_eq!(exposures(Phasing::Flow, Clocks::One, |_| {}), 2);
}

#[test]
fn the_check_catches_a_worst_case_that_is_one_percent_low() {
    let spoil = |analysis: &mut Analysis| {
        analysis
            .paths
            .iter_mut()
            .for_each(|path| path.worst_case_us = path.worst_case_us.map(|worst| 0.99 * worst));
    };
    assert_eq!(exposures(Phasing::Any, Clocks::One, spoil), 2);
}
