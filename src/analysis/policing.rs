//! What a switch must allow a virtual link, so that its policer drops no frame (docs/proofs/messages.md).

use serde::Serialize;

use super::Verdict;
use super::graph::{Feed, PortGraph};
use super::worst_case::WorstCase;
use crate::network::roles::PREAMBLE_AND_GAP;
use crate::network::{Network, NodeKind, Side, Stage, Traffic};
use crate::units::Time;

/// The policing of one virtual link at one switch.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PolicingResult {
    /// The flow's name.
    pub flow: String,
    /// Its VL ID, if the file states one.
    pub id: Option<u32>,
    /// The switch's name.
    pub switch: String,
    /// The node from which the frames come.
    pub input: String,
    /// The network that the switch belongs to, if there are two.
    pub network: Option<Side>,
    /// The place in [`Analysis::paths`](super::Analysis::paths) of a path that comes this way.
    pub path: usize,
    /// The BAG to police: the flow's, less what the drift of the sender's clock and of the switch's can take.
    pub bag_us: f64,
    /// The longest frame, without preamble and gap.
    pub lmax_bytes: f64,
    /// The range of the times from a frame's falling due to its full arrival.
    pub jitter_us: Option<f64>,
    /// The account that drops no frame: (Lmax + 20 B)·(1 + jitter/BAG), rounded up.
    pub account_bytes: Option<f64>,
    /// The jitter that the switch is set to allow, if the file states it.
    pub policing_jitter_us: Option<f64>,
    /// Whether that is enough.
    pub verdict: Verdict,
}

/// A virtual link where it comes to a switch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Policer {
    flow: usize,
    hop: usize,
    /// The port that sends to the switch.
    port: usize,
    /// The place of the flow's first path among those of all flows.
    first_path: usize,
    bag: Time,
    side: Option<Side>,
    /// `None` is unbounded.
    pub jitter: Option<Time>,
}

/// The policers of one side in the order of the flows, without their jitters.
fn policers(network: &Network, side: Option<Side>) -> impl Iterator<Item = Policer> {
    let mut paths = 0;
    network.flows.iter().enumerate().flat_map(move |(index, flow)| {
        let first_path = paths;
        paths += flow.paths.len();
        flow.hops.iter().enumerate().filter_map(move |(hop, at)| {
            let (Stage::Port(port), &Traffic::Regulated { bag, .. }) = (at.stage, &flow.traffic) else {
                return None;
            };
            let is_policed = network.nodes[network.ports[port].to].kind == NodeKind::Switch;
            (is_policed && side.is_none_or(|side| flow.is_on(side))).then_some(Policer {
                flow: index,
                hop,
                port,
                first_path,
                bag,
                side,
                jitter: None,
            })
        })
    })
}

/// The policers of a network that exists once.
pub(super) fn of_side(graph: &PortGraph, bounds: &WorstCase) -> Vec<Policer> {
    let jitter = |policer: &Policer| {
        let index = graph.crossing(policer.flow, policer.hop)?;
        // What comes out of a queue keeps no BAG.
        let crossing = Some(&graph.crossings[index])
            .filter(|crossing| matches!(crossing.feed, Feed::Regulated { .. }))?;
        Some(crossing.source_jitter + bounds.crossing(graph, index).so_far? - crossing.best_so_far)
    };
    policers(graph.network, None).map(|policer| Policer { jitter: jitter(&policer), ..policer }).collect()
}

/// The policers `of_side`, as those of one `side` of the `whole` network.
pub(super) fn on(whole: &Network, side: Option<Side>, of_side: &[Policer]) -> impl Iterator<Item = Policer> {
    of_side
        .iter()
        .zip(policers(whole, side))
        .map(|(known, policer)| Policer { jitter: known.jitter, ..policer })
}

impl Policer {
    /// The jitter that the file allows here.
    pub fn limit(&self, network: &Network) -> Option<Time> {
        let stated = network.flows[self.flow].policing_jitter.iter();
        stated.copied().find(|stated| stated.0 == network.ports[self.port].to).map(|stated| stated.1)
    }

    /// The result, with a verdict that does not yet count its requirement.
    pub fn result(&self, network: &Network) -> PolicingResult {
        let (flow, port, drift) = (&network.flows[self.flow], &network.ports[self.port], network.clock_drift);
        let (bag, lmax) = (drift.shortest(drift.shortest(self.bag)), network.lmax(flow));
        let account = |jitter: Time| {
            let bits = (lmax + PREAMBLE_AND_GAP).0 as u128 * (bag + jitter).0 as u128;
            bits.div_ceil(8 * bag.0 as u128) as f64
        };
        PolicingResult {
            flow: flow.name.clone(),
            id: flow.id,
            switch: network.nodes[port.to].name.clone(),
            input: network.nodes[port.node].name.clone(),
            network: self.side,
            path: self.first_path
                + flow.paths.iter().take_while(|path| !path.hops.contains(&self.hop)).count(),
            bag_us: bag.micros(),
            lmax_bytes: lmax.bytes(),
            jitter_us: self.jitter.map(Time::micros),
            account_bytes: self.jitter.map(account),
            policing_jitter_us: self.limit(network).map(Time::micros),
            verdict: if self.jitter.is_some() { Verdict::NoDeadline } else { Verdict::Unbounded },
        }
    }
}

/// What a proven `policing_jitter` asks of the switches if clocks drift.
pub(super) fn drift_warning(network: &Network) -> Option<String> {
    let drift = network.clock_drift;
    (drift.0 > 0 && network.flows.iter().any(|flow| !flow.policing_jitter.is_empty())).then(|| {
        format!(
            "a `policing_jitter` is met only if the switch polices the BAG of the policing table, which allows for a \
             drift of {drift} in the sender and in the switch. At the stated BAG, a fast sender would drain any account"
        )
    })
}
