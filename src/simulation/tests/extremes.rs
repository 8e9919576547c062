//! The worst cases that `simulate` has no figure for: the backlogs of classes and of switches, and the skew.

use std::collections::BTreeMap;

use itertools::Itertools;
use rand::SeedableRng;

use super::networks::RandomNetwork;
use super::{Check, ROUNDING_US, analysis, ensure, for_networks, for_random_networks, network, setting};
use crate::analysis::{Analysis, Method};
use crate::network::sides::SideNetwork;
use crate::network::{Network, Phasing, Side};
use crate::simulation::engine::{Engine, Frame, Observer, Passage};
use crate::simulation::layout::Layout;
use crate::simulation::paths::paths_of;
use crate::simulation::sampler::{Random, Sampler, anything_up_to};
use crate::simulation::sources::{Clocks, Release, Sources};
use crate::simulation::station::{Ticks, Timing};
use crate::units::{Rate, Time};

const FRAMES_IN_A_RUN: usize = 150;

struct Recorder<'a> {
    random: &'a mut Random,
    passages: Vec<(Frame, usize, Passage)>,
}

impl Observer for Recorder<'_> {
    const BACKLOG: bool = false;

    fn latency_saved(&mut self, _: &Frame, _: usize, variation: Ticks) -> Ticks {
        anything_up_to(variation as i64, self.random).into()
    }

    fn passed(&mut self, frame: &Frame, step: usize, passage: &Passage) {
        self.passages.push((*frame, step, *passage));
    }
}

/// Every passage of the frames that `side` carries, under modes of its own.
fn play(
    side: &SideNetwork,
    layout: &Layout,
    releases: &[Release],
    random: &mut Random,
) -> Vec<(Frame, usize, Passage)> {
    let network = &side.network;
    let latencies =
        network.nodes.iter().map(|node| Time(Sampler::new(&node.latency).draw_boldly(random))).collect_vec();
    let rates =
        network.links.iter().map(|link| Rate(Sampler::new(&link.rate).draw_boldly(random))).collect_vec();
    let mut engine = Engine::new(layout);
    engine.set_modes(Timing::all(layout, &latencies, &rates), 0);
    engine.clear();
    let mut recorder = Recorder { random, passages: Vec::new() };
    for &Release { flow, due, released, payload } in releases {
        if let Ok(flow) = side.flows.binary_search(&flow) {
            let frame =
                Frame { released, size: network.wire_size(payload), order: due.order(), counted: true };
            engine.release(due, flow, frame, &mut recorder);
        }
    }
    engine.drain(&mut recorder);
    recorder.passages
}

/// Checks the most bytes and frames that these passages hold at once.
fn holds<'a>(
    what: &str,
    passages: impl Iterator<Item = &'a (Frame, usize, Passage)>,
    bytes: Option<f64>,
    frames: Option<u64>,
) -> Check {
    // The simulator rounds each transmission up, so a frame that is gone but for that does not count.
    let rounding = (ROUNDING_US * 1e6) as Ticks;
    let changes = passages.flat_map(|(frame, _, passage)| {
        [(passage.entered, 1, frame.size.0), (passage.finished - rounding, -1, -frame.size.0)]
    });
    let (mut held_frames, mut held_bits) = (0i64, 0);
    changes.sorted().try_for_each(|(_, frame, bits)| {
        (held_frames, held_bits) = (held_frames + frame, held_bits + bits);
        let fits = bytes.is_none_or(|bytes| held_bits as f64 <= 8.0 * bytes)
            && frames.is_none_or(|frames| held_frames <= frames as i64);
        ensure(fits, || {
            format!("{what} holds {} B in {held_frames} frames, above {bytes:?} or {frames:?}", held_bits / 8)
        })
    })
}

fn check_backlogs(
    analysis: &Analysis,
    side: Option<Side>,
    layout: &Layout,
    passages: &[(Frame, usize, Passage)],
) -> Check {
    let name = |node: usize| &layout.network.nodes[node].name;
    let port_of = |step: usize| &layout.network.ports[layout.steps[step].station()];
    for port in analysis.ports.iter().filter(|port| port.network == side) {
        let what = format!("{} → {}", port.node, port.to);
        let here = passages
            .iter()
            .filter(|seen| (name(port_of(seen.1).node), name(port_of(seen.1).to)) == (&port.node, &port.to));
        holds(&what, here.clone(), port.worst_backlog_bytes, port.worst_backlog_frames)?;
        for class in &port.classes {
            let what = format!("priority {} at {what}", class.priority);
            let own = here.clone().filter(|seen| layout.steps[seen.1].class.0 == class.priority);
            holds(&what, own.clone(), class.worst_backlog_bytes, class.worst_backlog_frames)?;
            let longest = own.map(|seen| (seen.2.finished - seen.2.arrived) as f64 / 1e6).fold(0.0, f64::max);
            let worst = class.worst_case_us.unwrap_or(f64::INFINITY);
            ensure(longest <= worst + ROUNDING_US, || format!("{what} takes {longest}, above {worst}"))?;
        }
    }
    analysis.switches.iter().filter(|switch| switch.network == side).try_for_each(|switch| {
        let here = passages.iter().filter(|seen| *name(port_of(seen.1).node) == switch.name);
        holds(&switch.name, here, switch.worst_backlog_bytes, switch.worst_backlog_frames)
    })
}

/// `arrivals` holds, for each frame in order of release, when its copies arrive.
fn check_copies(analysis: &Analysis, path: usize, arrivals: &BTreeMap<(Ticks, u32), Vec<Ticks>>) -> Check {
    let path = &analysis.paths[path];
    let what = format!("{} to {}", path.flow, path.destination);
    // The frames of a token bucket's burst cannot be told apart.
    let pairs =
        arrivals.values().filter_map(|copies| copies.iter().copied().sorted().collect_tuple::<(_, _)>());
    let pairs = pairs.filter(|_| path.networks.len() == 2).collect_vec();
    let skew = pairs.iter().map(|(first, second)| (second - first) as f64 / 1e6).fold(0.0, f64::max);
    ensure(path.skew_us.is_none_or(|worst| skew <= worst + ROUNDING_US), || {
        format!("{what} has a skew of {skew}, above {:?}", path.skew_us)
    })?;
    let is_overtaken = pairs.iter().tuple_windows().any(|(frame, next)| next.0 < frame.1);
    ensure(path.may_be_overtaken || !is_overtaken, || {
        format!("{what} is overtaken, which the analysis rules out")
    })
}

fn check(whole: &Network, seed: u64, spoil: impl Fn(&mut Analysis)) -> Check {
    let mut analysis = analysis(whole, Method::WorstCase, Phasing::Any)?;
    spoil(&mut analysis);
    let mut random = Random::seed_from_u64(seed);
    let sides = whole.sides();
    let layouts = sides.iter().map(|side| Layout::new(&side.network)).collect_vec();
    let sources =
        [Clocks::PerFlow, Clocks::PerEndSystem, Clocks::One].map(|clocks| Sources::new(whole, clocks));
    for sources in
        sources.iter().cycle().take(setting("TAILBOUND_FRAMES").unwrap_or(3000) as usize / FRAMES_IN_A_RUN)
    {
        let mut releases = sources.start(&mut random);
        // A flow may pause and a slot stay empty, which changes how the rest bunch.
        let releases = std::iter::from_fn(|| releases.next(&mut random)).take(FRAMES_IN_A_RUN);
        let releases = releases.filter(|release| !release.due.order().is_multiple_of(16)).collect_vec();
        let mut arrivals = vec![BTreeMap::<_, Vec<_>>::new(); analysis.paths.len()];
        for (side, layout) in sides.iter().zip(&layouts) {
            let copies = if side.sides.is_empty() {
                vec![None]
            } else {
                side.sides.iter().copied().map(Some).collect()
            };
            for copy in copies {
                let passages = play(side, layout, &releases, &mut random);
                check_backlogs(&analysis, copy, layout, &passages)?;
                for (index, &last) in paths_of(whole, side).zip(&layout.last_steps) {
                    for (frame, _, passage) in passages.iter().filter(|seen| seen.1 == last) {
                        arrivals[index.place]
                            .entry((frame.released, frame.order))
                            .or_default()
                            .push(passage.finished);
                    }
                }
            }
        }
        arrivals
            .iter()
            .enumerate()
            .try_for_each(|(path, arrivals)| check_copies(&analysis, path, arrivals))?;
    }
    Ok(())
}

/// A random network on which most flows have two copies.
fn redundant(seed: u64) -> String {
    RandomNetwork::toml(seed).replace("redundant = false", "redundant = true")
}

#[test]
fn the_backlogs_of_ports_classes_and_switches_hold_in_bytes_and_frames() {
    for_random_networks(40, |network, seed| check(network, seed, |_| {}));
}

#[test]
fn the_skew_holds_between_the_two_copies_of_each_frame() {
    for_networks(|seed| redundant(seed + (1 << 32)), 30, |network, seed| check(network, seed, |_| {}));
}

#[test]
fn the_check_catches_each_kind_of_figure_that_is_low() {
    let spoils: [fn(&mut Analysis); 4] = [
        |found| found.paths.iter_mut().for_each(|path| path.skew_us = path.skew_us.map(|skew| 0.7 * skew)),
        |found| found.paths.iter_mut().for_each(|path| path.may_be_overtaken = false),
        |found| {
            found.switches.iter_mut().for_each(|switch| {
                switch.worst_backlog_frames = switch.worst_backlog_frames.map(|frames| frames - 1)
            })
        },
        |found| {
            let classes = found.ports.iter_mut().flat_map(|port| &mut port.classes);
            classes.for_each(|class| {
                class.worst_backlog_bytes = class.worst_backlog_bytes.map(|bytes| 0.99 * bytes)
            });
        },
    ];
    for (kind, spoil) in spoils.into_iter().enumerate() {
        assert!((0..60).any(|seed| check(&network(&redundant(seed)), seed, spoil).is_err()), "kind {kind}");
    }
}
