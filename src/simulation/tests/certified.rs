//! The simulator against certificates.
//!
//! With `TAILBOUND_RUNS` set to a folder, each network and run is written there. .ci/steps/checker.sh then holds the
//! runs against the checker's model, with checker/tests/legal.ml.

use std::collections::HashMap;
use std::path::Path;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::networks::RandomNetwork;
use super::{Failure, ensure, for_networks};
use crate::certificate::certify;
use crate::network::{Drift, Network, Traffic};
use crate::progress::Silent;
use crate::simulation::engine::{Engine, Frame, Observer, Passage};
use crate::simulation::layout::Layout;
use crate::simulation::sampler::{Random, Sampler, anything_up_to};
use crate::simulation::sources::{Clocks, Sources};
use crate::simulation::station::{Ticks, Timing};
use crate::units::{Rate, Time};

const FRAMES: Ticks = 150;

struct Log {
    random: Random,
    passages: Vec<(Frame, usize, Passage)>,
}

impl Observer for Log {
    const BACKLOG: bool = true;

    fn latency_saved(&mut self, _: &Frame, _: usize, variation: Ticks) -> Ticks {
        anything_up_to(variation as i64, &mut self.random).into()
    }

    fn passed(&mut self, frame: &Frame, step: usize, passage: &Passage) {
        self.passages.push((*frame, step, *passage));
    }
}

/// By flow, release and order, a frame's number in the model and its due time.
type Numbers = HashMap<(usize, Ticks, u32), (Ticks, Ticks)>;

fn play(layout: &Layout, seed: u64) -> (Log, Numbers) {
    let (network, mut random) = (layout.network, Random::seed_from_u64(seed));
    let latencies =
        network.nodes.iter().map(|node| Time(Sampler::new(&node.latency).draw(&mut random))).collect_vec();
    let rates =
        network.links.iter().map(|link| Rate(Sampler::new(&link.rate).draw(&mut random))).collect_vec();
    let mut engine = Engine::new(layout);
    engine.set_modes(Timing::all(layout, &latencies, &rates), 0);
    engine.clear();
    let clocks = [Clocks::PerFlow, Clocks::PerEndSystem, Clocks::One][seed as usize % 3];
    let sources = Sources::new(network, clocks);
    let mut releases = sources.start(&mut random);
    let mut log = Log { random: Random::seed_from_u64(random.random()), passages: Vec::new() };
    let mut numbers = Numbers::new();
    for count in 0..FRAMES {
        let release = releases.next(&mut random).unwrap();
        let (flow, due) = (&network.flows[release.flow], release.due.time());
        let number = match (flow.offset, &flow.traffic) {
            (Some(offset), Traffic::Regulated { bag, .. }) => {
                let on_clock =
                    due * Ticks::from(Drift::WHOLE) / Ticks::from(Drift::WHOLE - network.clock_drift.0);
                let since_first_slot =
                    on_clock - releases.origins[clocks.of(network, release.flow)] - Ticks::from(offset.0);
                (since_first_slot + Ticks::from(bag.0 / 2)).div_euclid(bag.0.into())
            }
            _ => count,
        };
        let size = network.wire_size(release.payload);
        let frame = Frame { released: release.released, size, order: release.due.order(), counted: true };
        numbers.insert((release.flow, frame.released, frame.order), (number, due));
        engine.release(release.due, release.flow, frame, &mut log);
    }
    engine.drain(&mut log);
    (log, numbers)
}

/// The run as checker/tests/legal.ml reads it.
fn run_text(layout: &Layout, side: &str, log: &Log, numbers: &Numbers) -> String {
    let network: &Network = layout.network;
    let line = |&(frame, step, Passage { ready, started, finished, .. }): &(Frame, usize, Passage)| {
        let flow = layout.flow_of[step];
        let (number, due) = numbers[&(flow, frame.released, frame.order)];
        let steps = std::iter::successors(Some(step), |&step| layout.parents[step]).collect_vec();
        let reached = steps.iter().rev().map(|&step| network.ports[layout.steps[step].station()].to);
        let route =
            [network.flows[flow].source].into_iter().chain(reached).map(|node| &network.nodes[node].name);
        let (name, released, bytes) = (&network.flows[flow].name, frame.released, frame.size.0 / 8);
        format!(
            "{name} {number} {due} {released} {bytes} {ready} {started} {finished} {side} {}\n",
            route.format(" ")
        )
    };
    log.passages.iter().map(line).collect()
}

#[test]
fn simulated_frames_keep_to_the_certified_bounds() {
    for_networks(RandomNetwork::for_certificates, 60, |network, seed| {
        let certification = certify(network, &Silent)?;
        certification.certificate.as_ref().ok_or(Failure::Skipped)?;
        // The first side's ports come first in the results.
        let side = network.sides().remove(0);
        let layout = Layout::new(&side.network);
        let (log, numbers) = play(&layout, seed);
        if let Some(folder) = std::env::var_os("TAILBOUND_RUNS") {
            let letter = side.sides.first().map_or("-".into(), |side| format!("{side:?}"));
            let file = Path::new(&folder).join(seed.to_string());
            std::fs::write(file.with_extension("toml"), RandomNetwork::for_certificates(seed)).unwrap();
            std::fs::write(file.with_extension("run"), run_text(&layout, &letter, &log, &numbers)).unwrap();
        }
        let rows = network.flows.iter().enumerate().flat_map(|(index, flow)| vec![index; flow.paths.len()]);
        let carried = rows.zip(&certification.paths).filter(|(flow, _)| side.flows.contains(flow));
        let ends: HashMap<_, _> = layout.last_steps.iter().zip(carried.map(|(_, path)| path)).collect();
        log.passages.iter().try_for_each(|(frame, step, passage)| {
            let station = layout.steps[*step].station();
            let delay = Time((passage.finished + layout.delivery[station] - frame.released) as i64).micros();
            let port = certification.ports[station];
            let holds = ends.get(step).is_none_or(|path| Some(delay) <= path.certified_us)
                && Some(passage.found as f64 / 8.0) <= port.certified_backlog_bytes
                && Some(passage.found_frames.into()) <= port.certified_backlog_frames;
            ensure(holds, || {
                format!("{passage:?} takes {delay} us, against {:?} and {port:?}", ends.get(step))
            })
        })
    });
}
