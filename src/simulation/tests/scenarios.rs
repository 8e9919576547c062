//! Scenarios are legal, give the delay that is claimed for them, and stay under the worst case.

use itertools::Itertools;

use super::networks::RandomNetwork;
use super::{ROUNDING_US, for_random_networks, network};
use crate::analysis::{Method, Options, analyze};
use crate::network::{Network, Policy, Priority, Stage, Traffic};
use crate::simulation::{self, Explanation, explain, reached, simulate};
use crate::units::Size;

#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub flow: usize,
    /// In picoseconds.
    pub release: i64,
    pub payload: Size,
}

pub(super) fn frames_of(network: &Network, explanation: &Explanation) -> Vec<Frame> {
    let frames = explanation.scenario.iter().map(|frame| Frame {
        flow: network.flows.iter().position(|flow| flow.name == frame.flow).unwrap(),
        release: (frame.release_us * 1e3).round() as i64 * 1000,
        payload: Size((frame.payload_bytes * 8.0) as i64),
    });
    frames.collect()
}

/// The delay of the last frame, from a second simulator that is as plain as can be: of all the frames that wait
/// anywhere, it sends the one that can start first.
pub(super) fn play_naively(network: &Network, frames: &[Frame], destination: &str) -> f64 {
    let port_of = |frame: usize, hop: usize| match network.flows[frames[frame].flow].hops[hop].stage {
        Stage::Port(port) => port,
        Stage::Queue(_) => panic!("scenarios avoid queues"),
    };
    let link_rate = |port: usize| network.links[network.ports[port].link].rate.min();
    let node = |port: usize| &network.nodes[network.ports[port].node];
    let mut free = vec![i64::MIN; network.ports.len()];
    // Each entry: when the frame is ready, the frame, and its hop.
    let mut waiting: Vec<(i64, usize, usize)> = Vec::new();
    let hand_on = |waiting: &mut Vec<_>, time: i64, frame: usize, parent: Option<usize>| {
        for hop in network.flows[frames[frame].flow].hops.iter().positions(|hop| hop.parent == parent) {
            let port = port_of(frame, hop);
            let head_start = parent.filter(|_| node(port).cut_through).map_or(0, |parent| {
                let rate = link_rate(port).max(link_rate(port_of(frame, parent)));
                (network.wire_size(frames[frame].payload).0 - 14 * 8) * 1_000_000_000_000 / rate.0
            });
            let latency = node(port).latency.max().0
                + network.ports[port].service.map_or(0, |service| service.latency.0);
            waiting.push((time - head_start + latency, frame, hop));
        }
    };
    frames.iter().enumerate().for_each(|(index, frame)| hand_on(&mut waiting, frame.release, index, None));
    loop {
        let turn = |&(ready, frame, hop): &(i64, usize, usize)| {
            let port = port_of(frame, hop);
            let queued =
                |other: &(i64, usize, usize)| port_of(other.1, other.2) == port && other.0 < free[port];
            // An idle port takes the first frame to come, whatever its class.
            let chooses = node(port).policy == Policy::Priority && waiting.iter().any(queued);
            let yields = chooses && network.flows[frames[frame].flow].priority == Priority::LOW;
            (ready.max(free[port]), yields, ready, frame)
        };
        let next = waiting.iter().map(turn).position_min().unwrap();
        let (ready, frame, hop) = waiting.swap_remove(next);
        let port = port_of(frame, hop);
        let rate =
            network.ports[port].service.map_or(link_rate(port), |service| service.rate.min(link_rate(port)));
        free[port] = ready.max(free[port]) + rate.time_to_send(network.wire_size(frames[frame].payload)).0;
        if frame + 1 == frames.len() && network.nodes[network.ports[port].to].name == destination {
            return (free[port] - frames[frame].release) as f64 / 1e6;
        }
        hand_on(&mut waiting, free[port], frame, Some(hop));
    }
}

/// Checks every run of frames of each flow against the flow's definition.
fn check_legal(network: &Network, frames: &[Frame]) -> Result<(), String> {
    for (index, flow) in network.flows.iter().enumerate() {
        let own = frames
            .iter()
            .filter(|frame| frame.flow == index)
            .sorted_by_key(|frame| frame.release)
            .collect_vec();
        if own.iter().any(|frame| !(flow.payload.min()..=flow.payload.max()).contains(&frame.payload)) {
            return Err(format!("a payload of {} is out of range", flow.name));
        }
        for (first, last) in
            (0..own.len()).flat_map(|first| (first..own.len()).map(move |last| (first, last)))
        {
            let window = i128::from(own[last].release - own[first].release + flow.jitter.max().0);
            let legal = match &flow.traffic {
                Traffic::Regulated { interarrival, .. } => {
                    window >= (last - first) as i128 * i128::from(interarrival.min().0)
                }
                Traffic::TokenBucket { burst, rate } => {
                    let bits: i64 =
                        own[first..=last].iter().map(|frame| network.wire_size(frame.payload).0).sum();
                    i128::from(bits - burst.0) * 1_000_000_000_000 <= window * i128::from(rate.0)
                }
                Traffic::Poisson { .. } => true,
            };
            if !legal {
                return Err(format!("frames {first} to {last} of {} are too close", flow.name));
            }
        }
    }
    Ok(())
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

#[test]
fn every_reached_delay_lies_between_the_best_and_the_worst_case() {
    for_random_networks(40, |network, _| {
        let analysis =
            analyze(network, &Options::new(Method::WorstCase)).map_err(|error| error.to_string())?;
        analysis.paths.iter().zip_eq(reached(network).unwrap()).try_for_each(|(path, reached)| {
            let range =
                path.best_case_us - ROUNDING_US..=path.worst_case_us.unwrap_or(f64::INFINITY) + ROUNDING_US;
            ensure(range.contains(&reached.unwrap()), || {
                format!("{} to {} reaches {reached:?}, outside {range:?}", path.flow, path.destination)
            })
        })
    });
}

#[test]
fn an_explained_scenario_is_legal_and_gives_its_delay_in_a_second_simulator() {
    for_random_networks(25, |network, seed| {
        let analysis =
            analyze(network, &Options::new(Method::WorstCase)).map_err(|error| error.to_string())?;
        let place = seed as usize % analysis.paths.len();
        let path = &analysis.paths[place];
        let explanation = explain(network, &path.flow, &path.destination).unwrap();
        let frames = frames_of(network, &explanation);
        check_legal(network, &frames)?;
        let (claimed, played) = (explanation.reached_us, play_naively(network, &frames, &path.destination));
        ensure(claimed == played, || format!("{} claims {claimed} and gives {played}", path.flow))?;
        ensure(Some(claimed) >= reached(network).unwrap()[place], || {
            "explain finds less than reached".into()
        })?;
        for (hop, bound) in explanation.hops.iter().zip_eq(&path.hops) {
            let parts = hop.latency_us + hop.waiting_us + hop.transmission_us - hop.head_start_us;
            let shares: f64 = hop.contributors.iter().map(|flow| flow.waiting_us).sum();
            let adds_up = (parts - hop.delay_us).abs() < 1e-6 && (shares - hop.waiting_us).abs() < 1e-6;
            ensure(adds_up, || format!("the parts do not add up in {hop:?}"))?;
            let worst = bound.worst_so_far_us.unwrap_or(f64::INFINITY);
            ensure(hop.reached_so_far_us <= worst + ROUNDING_US, || format!("{hop:?} is above {worst}"))?;
        }
        Ok(())
    });
}

#[test]
fn random_traffic_seldom_beats_the_search() {
    let counts = (0..super::setting("TAILBOUND_CASES").unwrap_or(30)).map(|seed| {
        let network = network(&RandomNetwork::toml(seed));
        let worst = analyze(&network, &Options::new(Method::WorstCase)).unwrap();
        let simulation = simulate(&network, &simulation::Options::new(5000)).unwrap();
        let paths = itertools::izip!(worst.paths, simulation.paths, reached(&network).unwrap());
        let bounded = paths.filter(|path| path.0.worst_case_us.is_some()).collect_vec();

        let beaten =
            bounded.iter().filter(|(_, seen, reached)| seen.delay.max() > reached.map(|delay| delay + 0.1));
        (beaten.count(), bounded.len())
    });
    let (beaten, all) = counts.fold((0, 0), |sum, counts| (sum.0 + counts.0, sum.1 + counts.1));
    assert!(all > 100 && beaten * 30 < all, "{beaten} of {all} paths");
}

#[test]
fn the_legality_check_refuses_frames_that_are_too_close() {
    let network = network(include_str!("../../../tests/cases/jitter.toml"));
    let pair = |gap: i64| [-gap, 0].map(|release| Frame { flow: 0, release, payload: Size(433 * 8) });
    assert!(check_legal(&network, &pair(10_000_000)).is_ok());
    assert!(check_legal(&network, &pair(9_999_999)).is_err());
}

#[test]
fn the_search_finds_the_true_worst_case_of_small_networks() {
    let cases: [(&str, &[f64]); 6] = [
        (include_str!("../../../tests/cases/five-links.toml"), &[272.0, 192.0, 272.0, 272.0, 176.0]),
        (include_str!("../../../tests/cases/jitter.toml"), &[70.0]),
        (include_str!("../../../tests/cases/slow-source.toml"), &[456.0]),
        (include_str!("../../../tests/cases/two-flows.toml"), &[256.0, 256.0]),
        (include_str!("../../../tests/cases/crowd-40.toml"), &[1656.0; 40]),
        // The low frame must start before the high one comes, so the high one's worst case is only approached.
        (include_str!("../../../tests/cases/priority.toml"), &[215.999, 416.0, 416.0]),
    ];
    for (text, worst) in cases {
        assert_eq!(reached(&network(text)).unwrap().into_iter().flatten().collect_vec(), worst, "{text}");
    }
}

#[test]
fn a_path_through_a_queue_has_no_scenario() {
    let network = network(include_str!("../../../tests/cases/tandem.toml"));
    assert_eq!(reached(&network).unwrap(), [None]);
    assert_eq!(explain(&network, "arrivals", "second").unwrap_err().kind(), crate::ErrorKind::Unsupported);
}
