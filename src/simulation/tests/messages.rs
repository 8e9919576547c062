//! No simulated message beats its bounds, and no policer that is set from the table drops a frame.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::networks::RandomNetwork;
use super::soundness::{agree, simulation};
use super::{Check, Failure, ROUNDING_US, analysis, ensure, for_random_networks, network};
use crate::analysis::{Analysis, Method};
use crate::network::message::frames;
use crate::network::roles::{HEADERS, SHORTEST_FRAME};
use crate::network::{Message, Network, Phasing, PortKind, Traffic};
use crate::simulation::Simulation;
use crate::simulation::sampler::Random;
use crate::simulation::sources::Clocks;
use crate::units::{Size, Time};

/// `plain` with random messages on its periodic flows, at loads up to exactly 1.
fn with_messages(plain: &Network, seed: u64) -> Network {
    let (mut network, mut random) = (plain.clone(), Random::seed_from_u64(seed));
    for (index, flow) in plain.flows.iter().enumerate() {
        let Traffic::Regulated { bag, interarrival } = &flow.traffic else { continue };
        if interarrival.max() != *bag || random.random_bool(0.2) {
            continue;
        }
        let lmax = plain.lmax(flow).max(SHORTEST_FRAME);
        network.flows[index].lmax = Some(lmax);
        let (count, sub_vls) = (random.random_range(1..=5), random.random_range(1..=4));
        let is_full = plain.clock_drift.0 == 0 && random.random_bool(0.2);
        for place in 0..count {
            let most = (lmax - HEADERS).bytes() as i64 * [1, 1, 2, 5].choose(&mut random).unwrap();
            let size = Size::from_bytes(random.random_range(1..=most));
            let frames = frames(size, lmax).len() as i64;
            let tenths = if is_full { 10 } else { *[12, 15, 20, 40, 57].choose(&mut random).unwrap() };
            let period = *bag * (frames * count * tenths) / 10;
            network.messages.push(Message {
                name: format!("{}-{place}", flow.name),
                description: None,
                flow: index,
                size,
                period,
                jitter: period * *[0, 0, 0, 3, 9, 25].choose(&mut random).unwrap() / 10,
                sub_vl: random.random_range(0..sub_vls) * 7,
                port: if frames == 1 { PortKind::Sampling } else { PortKind::Queuing },
                deadline: None,
                max_age: None,
                queue_depth: None,
            });
        }
    }
    network.size_frames_by_messages();
    network
}

/// Sets every switch to allow a `share` of the jitter that `analysis` gives a flow there.
fn police(network: &mut Network, analysis: &Analysis, share: f64) {
    let nodes = network.nodes.iter().map(|node| node.name.clone()).collect_vec();
    for flow in &mut network.flows {
        let at = |(node, name): (usize, &String)| {
            let rows = analysis.policing.iter().filter(|row| row.flow == flow.name && row.switch == *name);
            let most = rows.map(|row| row.jitter_us.unwrap_or(f64::INFINITY)).reduce(f64::max)?;
            most.is_finite().then(|| (node, Time((1e6 * share * most).round() as i64)))
        };
        flow.policing_jitter = nodes.iter().enumerate().filter_map(at).collect();
    }
}

fn messages_agree(analysis: &Analysis, simulation: &Simulation) -> Check {
    for (bound, seen) in analysis.messages.iter().zip_eq(&simulation.messages) {
        let holds = |bound: Option<f64>, seen| bound.is_none_or(|bound| seen <= Some(bound + ROUNDING_US));
        ensure(
            holds(bound.worst_case_us, seen.max_us)
                && holds(bound.age_us, seen.age_us)
                && bound.queued.is_some_and(|most| seen.queued <= most),
            || format!("{seen:?} is past {bound:?}"),
        )?;
    }
    let dropping = simulation.policers.iter().find(|policer| policer.dropped > 0);
    ensure(dropping.is_none(), || format!("{dropping:?}"))
}

#[test]
fn messages_and_their_frames_keep_to_their_bounds_and_no_policer_drops_one() {
    for_random_networks(32, |plain, seed| {
        let mut network = with_messages(plain, seed);
        let (phasing, clocks) =
            [(Phasing::Flow, Clocks::PerFlow), (Phasing::EndSystem, Clocks::PerEndSystem)][seed as usize % 2];
        let analysis = analysis(&network, Method::Bound, phasing)?;
        police(&mut network, &analysis, 1.0);
        let simulation = simulation(&network, clocks, seed);
        agree(&analysis, &simulation)?;
        messages_agree(&analysis, &simulation)?;
        simulation.messages.iter().find(|seen| seen.count > 0).map(drop).ok_or(Failure::Skipped)
    });
}

#[test]
fn the_check_catches_a_latency_or_a_jitter_that_is_a_tenth_low() {
    let exposes = |seed: u64, [latency, jitter]: [f64; 2]| {
        let mut network = with_messages(&network(&RandomNetwork::toml(seed)), seed);
        let mut analysis = analysis(&network, Method::WorstCase, Phasing::Any).unwrap();
        analysis
            .messages
            .iter_mut()
            .for_each(|row| row.worst_case_us = row.worst_case_us.map(|us| latency * us));
        police(&mut network, &analysis, jitter);
        messages_agree(&analysis, &simulation(&network, Clocks::PerEndSystem, seed)).is_err()
    };
    for shares in [[0.9, 1.0], [1.0, 0.9]] {
        assert_eq!((0..60).filter(|&seed| exposes(seed, shares)).take(2).count(), 2, "{shares:?}");
    }
}
