//! A scenario, and what it does to the observed frame at each port. Times are in microseconds.

use std::collections::{BTreeMap, HashSet};

use super::replay::{Goal, Player, Seen, Sent};
use super::slowest::{SlowestNetwork, TICKS_PER_NANO};
use crate::network::{Network, Side};
use crate::simulation::PS_PER_MICROSECOND;
use crate::simulation::station::Ticks;

/// One path under a scenario that comes close to its worst case.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The flow's name.
    pub flow: String,
    /// The destination's name.
    pub destination: String,
    /// The path's place in [`crate::analysis::Analysis::paths`].
    pub path: usize,
    /// The side that the scenario is played on, if networks A and B differ.
    pub network: Option<Side>,
    /// The delay of the observed frame.
    pub reached_us: f64,
    /// What the destination takes to receive it. This and the hops' delays and propagations sum to its delay.
    pub receive_latency_us: f64,
    /// The ports on the way, in order.
    pub hops: Vec<ExplainedHop>,
    /// The frames to send, under the slowest rates. The observed frame is last, and is
    /// released at time 0. Frames that reach a queue together are served in the order of this list.
    pub scenario: Vec<ScenarioFrame>,
}

/// The observed frame at one port. Its delay there is latency + waiting + transmission − head start.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct ExplainedHop {
    /// The node that sends.
    pub node: String,
    /// The node that receives.
    pub to: String,
    /// The node's latency, and that of a rate-latency guarantee.
    pub latency_us: f64,
    /// The time in the queue.
    pub waiting_us: f64,
    /// Its own time on the wire.
    pub transmission_us: f64,
    /// What a cut-through switch saves by starting before the last bit has come.
    pub head_start_us: f64,
    /// From its full arrival to its last bit's leaving.
    pub delay_us: f64,
    /// From there to that bit's reaching the next node.
    pub propagation_us: f64,
    /// From its release to its last bit's reaching the next node.
    pub reached_so_far_us: f64,
    /// The flows that hold the port while it waits, the greatest first. Their times sum to the waiting.
    pub contributors: Vec<Contribution>,
    /// The port's busy period, up to the observed frame.
    #[serde(skip)]
    pub(crate) transmissions: Vec<Transmission>,
}

/// What one flow adds to the observed frame's wait at one port.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Contribution {
    /// The flow's name.
    pub flow: String,
    /// How many of its frames are sent during the wait.
    pub frames: usize,
    /// How much of the wait they take.
    pub waiting_us: f64,
}

/// One frame of a scenario.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct ScenarioFrame {
    /// The flow's name.
    pub flow: String,
    /// A whole number of nanoseconds.
    pub release_us: f64,
    /// The payload, before padding.
    #[serde(serialize_with = "whole_if_it_is")]
    pub payload_bytes: f64,
    /// The nodes in which it takes less than the greatest latency, with what it takes. It still joins a queue
    /// no earlier than the frames that came before it by the same input.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub latencies_us: BTreeMap<String, f64>,
}

fn whole_if_it_is<S: serde::Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if value.fract() == 0.0 {
        serializer.serialize_u64(*value as u64)
    } else {
        serializer.serialize_f64(*value)
    }
}

/// One frame on the wire.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Transmission {
    pub flow: String,
    pub start_us: f64,
    pub end_us: f64,
    pub part: Part,
}

/// The part that a frame plays at one port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Observed,
    /// It crosses the next port of the path too.
    GoesOn,
    Leaves,
}

pub(super) fn micros(time: Ticks) -> f64 {
    time as f64 / PS_PER_MICROSECOND
}

/// The frames that the port sends without a pause, up to and including the observed one.
fn busy_period(seen: &[Seen]) -> &[Seen] {
    let seen = &seen[..seen.iter().position(|seen| seen.frame == 0).map_or(0, |place| place + 1)];
    // Planning in whole nanoseconds can leave pauses of a few of them.
    let pause = |pair: &[Seen]| pair[1].passage.started - pair[0].passage.finished > 10 * TICKS_PER_NANO;
    &seen[seen.windows(2).rposition(pause).map_or(0, |place| place + 1)..]
}

/// Leaves out the frames that are in none of the observed frame's busy periods, unless that lowers its delay.
fn essential(player: &mut Player, hops: usize, frames: Vec<Sent>) -> Vec<Sent> {
    let mut needed = vec![false; frames.len()];
    for hop in 0..hops {
        busy_period(player.play(&frames, hop).1).iter().for_each(|seen| needed[seen.frame] = true);
    }
    let fewer: Vec<_> =
        frames.iter().zip(needed).filter_map(|(&sent, needed)| needed.then_some(sent)).collect();
    if player.score(&fewer) >= player.score(&frames) { fewer } else { frames }
}

/// The frames as users get them, with the observed one last.
pub(super) fn listed(network: &Network, frames: &[Sent]) -> Vec<ScenarioFrame> {
    let frame = |sent: &Sent| ScenarioFrame {
        flow: network.flows[sent.flow].name.clone(),
        release_us: micros(Ticks::from(sent.release) * TICKS_PER_NANO),
        payload_bytes: network.flows[sent.flow].payload.max().bytes(),
        latencies_us: BTreeMap::from_iter((sent.saved > 0).then(|| {
            let node = &network.nodes[sent.quick_at];
            let latency = Ticks::from(node.latency.max().0) - Ticks::from(sent.saved) * TICKS_PER_NANO;
            (node.name.clone(), micros(latency))
        })),
    };
    frames[1..].iter().chain(&frames[..1]).map(frame).collect()
}

impl Explanation {
    pub(super) fn new(slowest: &SlowestNetwork, path: usize, route: &[usize], frames: Vec<Sent>) -> Self {
        let network = slowest.layout.network;
        let mut player = Player::new(slowest, route, Goal::Delay);
        let frames = essential(&mut player, route.len(), frames);
        let hops: Vec<_> =
            (0..route.len()).map(|hop| explain_hop(slowest, route, hop, &mut player, &frames)).collect();
        let (flow, last) = (&network.flows[frames[0].flow], &hops[hops.len() - 1]);
        Self {
            flow: flow.name.clone(),
            destination: last.to.clone(),
            path,
            network: None,
            reached_us: micros(player.score(&frames)),
            receive_latency_us: network.nodes[network.ports[slowest.legs[route[route.len() - 1]].station].to]
                .receive_latency
                .micros(),
            scenario: listed(network, &frames),
            hops,
        }
    }
}

fn explain_hop(
    slowest: &SlowestNetwork,
    route: &[usize],
    hop: usize,
    player: &mut Player,
    frames: &[Sent],
) -> ExplainedHop {
    let network = slowest.layout.network;
    let station = slowest.legs[route[hop]].station;
    let name = |flow: usize| network.flows[flow].name.clone();
    let next_steps =
        route.get(hop + 1).map_or(&[][..], |&next| &slowest.steps_at[slowest.legs[next].station]);
    let going_on: HashSet<_> = next_steps.iter().filter_map(|&step| slowest.legs[step].parent).collect();
    let (observed, seen) = player.play(frames, hop);

    let mut shares = BTreeMap::<usize, (usize, Ticks)>::new();
    for seen in
        seen.iter().take_while(|seen| seen.frame != 0).filter(|seen| seen.passage.finished > observed.ready)
    {
        let share = shares.entry(frames[seen.frame].flow).or_default();
        *share = (share.0 + 1, share.1 + seen.passage.finished - seen.passage.started.max(observed.ready));
    }
    let mut shares: Vec<_> = shares.into_iter().collect();
    shares.sort_by_key(|&(_, (_, time))| -time);
    let contribution =
        |(flow, (frames, time))| Contribution { flow: name(flow), frames, waiting_us: micros(time) };
    let transmission = |seen: &Seen| Transmission {
        flow: name(frames[seen.frame].flow),
        start_us: micros(seen.passage.started),
        end_us: micros(seen.passage.finished),
        part: match seen.frame {
            0 => Part::Observed,
            _ if going_on.contains(&seen.step) => Part::GoesOn,
            _ => Part::Leaves,
        },
    };
    let port = &network.ports[station];
    ExplainedHop {
        node: network.nodes[port.node].name.clone(),
        to: network.nodes[port.to].name.clone(),
        latency_us: micros(observed.ready - observed.entered),
        waiting_us: micros(observed.started - observed.ready),
        transmission_us: micros(observed.finished - observed.started),
        head_start_us: micros(observed.arrived - observed.entered),
        delay_us: micros(observed.finished - observed.arrived),
        propagation_us: network.links[port.link].propagation.micros(),
        reached_so_far_us: micros(observed.finished + Ticks::from(network.links[port.link].propagation.0)),
        contributors: shares.into_iter().map(contribution).collect(),
        transmissions: busy_period(seen).iter().map(transmission).collect(),
    }
}
