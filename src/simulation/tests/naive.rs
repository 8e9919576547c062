//! A second simulator for scenarios, and a check that they are legal. Both are as plain as can be.

use std::collections::{BTreeMap, VecDeque};

use itertools::Itertools;
use num_integer::gcd;

use super::{Check, ensure};
use crate::network::{Flow, Network, Policy, Stage, Traffic};
use crate::simulation::ScenarioFrame;
use crate::units::Size;

/// Times are in picoseconds.
#[derive(Debug, Clone, Default)]
pub(super) struct Frame {
    pub flow: usize,
    pub release: i64,
    pub payload: Size,
    /// By the name of the node, where it is not the greatest.
    pub latencies: BTreeMap<String, i64>,
}

pub(super) fn frames_of(network: &Network, scenario: &[ScenarioFrame]) -> Vec<Frame> {
    let picoseconds = |micros: f64| (micros * 1e3).round() as i64 * 1000;
    let frames = scenario.iter().map(|frame| Frame {
        flow: network.flows.iter().position(|flow| flow.name == frame.flow).unwrap(),
        release: picoseconds(frame.release_us),
        payload: Size((frame.payload_bytes * 8.0) as i64),
        latencies: frame.latencies_us.iter().map(|(node, &time)| (node.clone(), picoseconds(time))).collect(),
    });
    frames.collect()
}

/// A frame that has reached the node of a port.
#[derive(Debug, Clone, Copy)]
struct Waiting {
    /// When it joins the queue, and its place among those that join then.
    turn: (i64, usize),
    frame: usize,
    hop: usize,
    class: u8,
    bits: i64,
}

#[derive(Debug, Clone, Default)]
struct Port {
    free: Option<i64>,
    waiting: Vec<Waiting>,
    /// For each input, the turn of its latest frame.
    latest: BTreeMap<Option<usize>, (i64, usize)>,
    /// For round robin: the classes in the order of their turns, each with its deficit. The first has the turn.
    round: VecDeque<(u8, i64)>,
}

impl Port {
    fn next_start(&self) -> Option<i64> {
        self.waiting
            .iter()
            .map(|frame| frame.turn.0)
            .min()
            .max(self.free)
            .filter(|_| !self.waiting.is_empty())
    }

    fn take(&mut self, now: i64, policy: Policy, quanta: &[Size]) -> Waiting {
        self.waiting.sort_by_key(|frame| frame.turn);
        // An idle port takes the first frame to come, whatever its class.
        let idle = self.free.is_none_or(|free| self.waiting[0].turn.0 >= free);
        let queued =
            &self.waiting[..if idle { 1 } else { self.waiting.partition_point(|frame| frame.turn.0 <= now) }];
        let place = match policy {
            Policy::Fifo => 0,
            Policy::Priority => queued.iter().position_min_by_key(|frame| 7 - frame.class).unwrap(),
            Policy::Drr => {
                if idle {
                    self.round = [(queued[0].class, quanta[usize::from(queued[0].class)].0)].into();
                }
                for frame in queued {
                    if self.round.iter().all(|turn| turn.0 != frame.class) {
                        self.round.push_back((frame.class, 0));
                    }
                }
                loop {
                    let (class, deficit) = self.round.pop_front().unwrap();
                    match queued.iter().position(|frame| frame.class == class) {
                        Some(place) if queued[place].bits <= deficit => {
                            self.round.push_front((class, deficit - queued[place].bits));
                            break place;
                        }
                        Some(_) => self.round.push_back((class, deficit)),
                        None => {}
                    }
                    self.round[0].1 += quanta[usize::from(self.round[0].0)].0;
                }
            }
        };
        self.waiting.remove(place)
    }
}

/// The delay of the last frame. Of all the frames that wait anywhere, it sends the one that can start first.
pub(super) fn play(network: &Network, frames: &[Frame], destination: &str) -> f64 {
    let port_of = |frame: usize, hop: usize| match network.flows[frames[frame].flow].hops[hop].stage {
        Stage::Port(port) => port,
        Stage::Queue(_) => panic!("scenarios avoid queues"),
    };
    let link = |port: usize| &network.links[network.ports[port].link];
    let node = |port: usize| &network.nodes[network.ports[port].node];
    let hand_on = |ports: &mut [Port], time: i64, frame: usize, parent: Option<usize>| {
        let (flow, bits) = (&network.flows[frames[frame].flow], network.wire_size(frames[frame].payload).0);
        for hop in flow.hops.iter().positions(|hop| hop.parent == parent) {
            let (port, input) = (port_of(frame, hop), parent.map(|parent| port_of(frame, parent)));
            let head_start = input.filter(|_| node(port).cut_through).map_or(0, |input| {
                (bits - 14 * 8) * 1_000_000_000_000 / link(port).rate.min().max(link(input).rate.min()).0
            });
            let latency = frames[frame]
                .latencies
                .get(&node(port).name)
                .map_or(node(port).latency.max().0, |time| *time)
                + network.ports[port].service.map_or(0, |service| service.latency.0);
            let turn = (time - head_start + latency, frame);
            let turn = *ports[port]
                .latest
                .entry(input)
                .and_modify(|latest| *latest = turn.max(*latest))
                .or_insert(turn);
            ports[port].waiting.push(Waiting { turn, frame, hop, class: flow.priority.0, bits });
        }
    };
    let mut ports = vec![Port::default(); network.ports.len()];
    for frame in (0..frames.len()).sorted_by_key(|&frame| frames[frame].release) {
        hand_on(&mut ports, frames[frame].release, frame, None);
    }
    loop {
        let (now, port) = ports
            .iter()
            .zip(0..)
            .filter_map(|(port, index)| Some((port.next_start()?, index)))
            .min()
            .unwrap();
        let Waiting { frame, hop, bits, .. } = ports[port].take(now, node(port).policy, &node(port).quanta);
        let rate = link(port).rate.min();
        let rate = network.ports[port].service.map_or(rate, |service| service.rate.min(rate));
        let end = now + rate.time_to_send(Size(bits)).0;
        ports[port].free = Some(end);
        let (arrival, next) = (end + link(port).propagation.0, &network.nodes[network.ports[port].to]);
        if frame + 1 == frames.len() && next.name == destination {
            return (arrival + next.receive_latency.0 - frames[frame].release) as f64 / 1e6;
        }
        hand_on(&mut ports, arrival, frame, Some(hop));
    }
}

/// Checks each frame, every run of frames of each flow, and each schedule against their definitions.
pub(super) fn check_legal(network: &Network, frames: &[Frame]) -> Check {
    let of_flow = frames.iter().sorted_by_key(|frame| frame.release).into_group_map_by(|frame| frame.flow);
    for (&index, own) in &of_flow {
        let flow = &network.flows[index];
        for frame in own {
            let payloads = flow.payload.min()..=flow.payload.max();
            ensure(payloads.contains(&frame.payload), || {
                format!("a payload of {} is out of range", flow.name)
            })?;
            for (name, latency) in &frame.latencies {
                let node = network.nodes.iter().find(|node| node.name == *name).unwrap();
                let legal =
                    node.min_latency.is_some_and(|least| (least.0..=node.latency.max().0).contains(latency));
                ensure(legal, || format!("{} cannot take {latency} ps in {name}", flow.name))?;
            }
        }
        for [first, last] in (0..own.len()).array_combinations() {
            let legal = may_send(network, flow, &own[first..=last]);
            ensure(legal, || format!("frames {first} to {last} of {} are too close", flow.name))?;
        }
    }
    let scheduled = of_flow.iter().map(|(&flow, frames)| (&network.flows[flow], frames));
    let scheduled =
        scheduled.filter(|(flow, _)| flow.offset.is_some()).into_group_map_by(|(flow, _)| flow.source);
    scheduled.iter().try_for_each(|(&node, flows)| {
        // If any origin of the clock fits, so does one at which some frame is exactly on time.
        let fits = flows.iter().any(|(flow, frames)| {
            let origins = frames.iter().map(|frame| frame.release - flow.offset.unwrap().0);
            origins.unique().any(|origin| has_clock(&[(bag(flow), origin)], flows))
        });
        ensure(fits, || format!("{} does not keep to its offsets", network.nodes[node].name))
    })
}

fn bag(flow: &Flow) -> i64 {
    if let Traffic::Regulated { bag, .. } = flow.traffic { bag.0 } else { unreachable!() }
}

/// Whether the frames of `flows` fit a clock whose origin is known modulo some BAGs, as (BAG, origin). The
/// common period may be far too long to search, so the origin is chosen modulo one BAG after the other.
fn has_clock(known: &[(i64, i64)], flows: &[(&Flow, &Vec<&Frame>)]) -> bool {
    let Some(((flow, frames), rest)) = flows.split_first() else { return true };
    let bag = bag(flow);
    let fits = |origin: i64| {
        let mut slot = i64::MIN;
        frames.iter().all(|frame| {
            let since = frame.release - origin - flow.offset.unwrap().0;
            slot = (slot + 1).max(-(flow.jitter.max().0 - since).div_euclid(bag));
            slot * bag <= since
        })
    };
    let step = gcd(known[0].0, bag);
    (0..bag / step).map(|k| known[0].1 + k * step).any(|origin| {
        known.iter().all(|&(other, its)| (origin - its) % gcd(other, bag) == 0)
            && fits(origin)
            && has_clock(&[known, &[(bag, origin)]].concat(), rest)
    })
}

/// Whether the first and the last of these frames are far enough apart, on the fastest clock.
fn may_send(network: &Network, flow: &Flow, run: &[&Frame]) -> bool {
    let window = i128::from(run[run.len() - 1].release - run[0].release + flow.jitter.max().0);
    let window = window * 1_000_000_000 / i128::from(1_000_000_000 - network.clock_drift.0);
    match &flow.traffic {
        Traffic::Regulated { interarrival, .. } => {
            window >= (run.len() - 1) as i128 * i128::from(interarrival.min().0)
        }
        Traffic::TokenBucket { burst, rate } => {
            let bits: i64 = run.iter().map(|frame| network.wire_size(frame.payload).0).sum();
            i128::from(bits - burst.0) * 1_000_000_000_000 <= window * i128::from(rate.0)
        }
        Traffic::Poisson { .. } => true,
    }
}
