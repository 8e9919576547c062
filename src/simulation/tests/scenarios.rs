//! Scenarios are legal, give the delay that is claimed for them, and stay under the worst case.

use itertools::Itertools;

use super::naive::{Frame, check_legal, frames_of, play};
use super::networks::RandomNetwork;
use super::{ROUNDING_US, analysis, ensure, for_random_networks, network};
use crate::analysis::Method;
use crate::network::Phasing;
use crate::progress::Silent;
use crate::simulation::{self, explain, explain_backlog, reached, simulate};
use crate::units::Size;

#[test]
fn every_reached_delay_lies_between_the_best_and_the_worst_case() {
    for_random_networks(40, |network, _| {
        let analysis = analysis(network, Method::WorstCase, Phasing::Any)?;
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
        let analysis = analysis(network, Method::WorstCase, Phasing::Any)?;
        let place = seed as usize % analysis.paths.len();
        let path = &analysis.paths[place];
        let explanation = explain(network, &path.flow, &path.destination).unwrap();
        let frames = frames_of(network, &explanation.scenario);
        check_legal(network, &frames)?;
        let is_carried =
            |frame: &Frame| explanation.network.is_none_or(|side| network.flows[frame.flow].is_on(side));
        ensure(frames.iter().all(is_carried), || "a frame is on the wrong network".into())?;
        let (claimed, played) = (explanation.reached_us, play(network, &frames, &path.destination));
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
fn a_scenario_that_fills_a_port_is_legal_and_stays_under_its_worst_backlog() {
    for_random_networks(25, |network, seed| {
        let ports = analysis(network, Method::WorstCase, Phasing::Any)?.ports;
        let chosen = ports
            .iter()
            .cycle()
            .skip(seed as usize % ports.len())
            .take(3)
            .max_by(|a, b| a.load.total_cmp(&b.load))
            .unwrap();
        let found = explain_backlog(network, &chosen.node, Some(&chosen.to), &Silent)?;
        check_legal(network, &frames_of(network, &found.scenario))?;
        let is_played = |side| found.network.is_none_or(|played| Some(played) == side);
        let port = ports
            .iter()
            .find(|port| (&port.node, &port.to) == (&found.node, &found.to) && is_played(port.network))
            .unwrap();
        let sums =
            found.occupants.iter().fold((0.0, 0), |sums, flow| (sums.0 + flow.bytes, sums.1 + flow.frames));
        ensure(sums == (found.reached_bytes, found.reached_frames), || {
            format!("the flows of {} → {} sum to {sums:?}", port.node, port.to)
        })?;
        let fits = port.worst_backlog_bytes.is_none_or(|worst| sums.0 <= worst)
            && port.worst_backlog_frames.is_none_or(|worst| sums.1 as u64 <= worst);
        ensure(fits, || {
            format!(
                "{} → {} holds {sums:?}, above {:?} or {:?}",
                port.node, port.to, port.worst_backlog_bytes, port.worst_backlog_frames
            )
        })
    });
}

#[test]
fn the_search_holds_a_frame_up_on_purpose_so_that_the_next_of_its_schedule_catches_up() {
    // `w` takes 40 + 16 µs to the slow port, and finds two frames of 400 µs, one of them 40 µs in. Its own follows.
    let network = network(include_str!("../../../tests/cases/offsets-bunched.toml"));
    let reached = explain(&network, "w", "d").unwrap().reached_us;
    assert!((reached - (56.0 + 800.0 - 40.0 + 400.0)).abs() < 0.01, "{reached}");
}

#[test]
fn the_search_finds_the_backlog_that_a_varying_latency_doubles() {
    let network = network(include_str!("../../../tests/cases/varying-backlog.toml"));
    assert_eq!(explain_backlog(&network, "S2", None, &Silent).unwrap().reached_bytes, 2250.0);
}

#[test]
fn random_traffic_seldom_beats_the_search() {
    let counts = (0..super::setting("TAILBOUND_CASES").unwrap_or(30)).map(|seed| {
        let network = network(&RandomNetwork::toml(seed));
        let Ok(worst) = analysis(&network, Method::WorstCase, Phasing::Any) else { return (0, 0) };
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
    let pair =
        |gap: i64| [-gap, 0].map(|release| Frame { release, payload: Size(433 * 8), ..Frame::default() });
    assert!(check_legal(&network, &pair(10_000_000)).is_ok());
    assert!(check_legal(&network, &pair(9_999_999)).is_err());
}

#[test]
fn the_legality_check_refuses_frames_that_leave_their_schedule() {
    // `v2` falls due 100 µs after `v1`, which may be 100 µs late.
    let network = network(include_str!("../../../tests/cases/offsets-jitter.toml"));
    let is_legal = |lead_us: i64| {
        let frame = |flow, release| Frame { flow, release, payload: Size(433 * 8), ..Frame::default() };
        check_legal(&network, &[frame(0, -lead_us * 1_000_000), frame(1, 0)]).is_ok()
    };
    assert_eq!([-1, 0, 100, 101, 4000].map(is_legal), [false, true, true, false, true]);
}

#[test]
fn the_search_finds_the_true_worst_case_of_small_networks() {
    let cases: [(&str, &[f64]); 10] = [
        // `v1` is late by all its jitter, and so leaves with `v2`.
        (include_str!("../../../tests/cases/offsets-jitter.toml"), &[136.0, 136.0]),
        (include_str!("../../../tests/cases/varying-latency.toml"), &[152.0, 176.0, 176.0]),
        (include_str!("../../../tests/cases/drift.toml"), &[71.0]),
        (include_str!("../../../tests/cases/cables.toml"), &[127.0]),
        (include_str!("../../../tests/cases/five-links.toml"), &[272.0, 192.0, 272.0, 272.0, 176.0]),
        (include_str!("../../../tests/cases/jitter.toml"), &[70.0]),
        (include_str!("../../../tests/cases/slow-source.toml"), &[456.0]),
        (include_str!("../../../tests/cases/two-flows.toml"), &[256.0, 256.0]),
        (include_str!("../../../tests/cases/crowd-40.toml"), &[1656.0; 40]),
        // A low frame starts just as the high one comes.
        (include_str!("../../../tests/cases/priority.toml"), &[216.0, 416.0, 416.0]),
    ];
    for (text, worst) in cases {
        // A plan lets a blocking frame start a nanosecond early.
        for (reached, worst) in reached(&network(text)).unwrap().into_iter().flatten().zip_eq(worst) {
            assert!((0.0..0.0011).contains(&(worst - reached)), "{reached} for {worst} in {text}");
        }
    }
}

#[test]
fn a_path_through_a_queue_has_no_scenario() {
    let network = network(include_str!("../../../tests/cases/tandem.toml"));
    assert_eq!(reached(&network).unwrap(), [None]);
    assert_eq!(explain(&network, "arrivals", "second").unwrap_err().kind(), crate::ErrorKind::Unsupported);
}
