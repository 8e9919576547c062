//! The traffic that one class of a port competes with, sorted into input links and independent sources.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Model;
use crate::analysis::graph::{Feed, PortCrossing};
use crate::analysis::policy::ClassSet;
use crate::network::Phasing;
use crate::units::{Rate, Size};

/// Flows are named by their place among the port's crossings.
pub(super) struct Inputs {
    pub links: Vec<Link>,
    /// For each of the port's crossings, the source that its frames are not independent of, counted
    /// through the links in order.
    pub own_source: Vec<Option<usize>>,
}

/// The flows that come over one link, or that start at the port's node.
pub(super) struct Link {
    /// The link's fastest rate.
    pub line: Option<Rate>,
    pub largest: Size,
    pub senders: Vec<Sender>,
}

/// The flows of one end system on one link.
pub(super) struct Sender {
    /// The end system, or the queue at which the flows start.
    pub node: usize,
    /// Flows whose timing may be anything that their contracts allow.
    pub arbitrary: Vec<usize>,
    /// The flows of each source whose timing is random and independent of all others.
    pub sources: Vec<Vec<usize>>,
    /// These are all of the end system's flows here, and they left by one port whose whole traffic is
    /// stationary. So their frames may be counted as they leave that port (docs/proofs/bound.md, Lemma 5).
    pub is_stationary: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Clock {
    Flow(usize),
    EndSystem(usize),
}

impl Inputs {
    /// The traffic of `classes` at a port.
    pub fn new(model: &Model, port: usize, classes: ClassSet) -> Self {
        let graph = model.graph;
        let crossings = graph.at(port);
        let node = |place: &usize| graph.network.flows[crossings[*place].flow].source;
        let input = |place: &usize| graph.input(&crossings[*place]);
        let clock = |place: &usize| clock(&crossings[*place], node(place), model.phasing);
        let is_timed =
            |place: &usize| matches!(crossings[*place].feed, Feed::Regulated { .. } | Feed::Poisson { .. });
        let competing = (0..crossings.len())
            .filter(|&place| classes.contains(crossings[place].class))
            .sorted_by_key(|place| (input(place), node(place)))
            .collect_vec();
        let flows_of_node = competing.iter().counts_by(node);

        // Links must be independent, so an end system counts as random only on the link where it sends most.
        let mut shares = BTreeMap::<Clock, BTreeMap<Option<usize>, i64>>::new();
        for place in competing.iter().filter(|place| is_timed(place)) {
            if let Some(clock) = clock(place) {
                *shares.entry(clock).or_default().entry(input(place)).or_default() +=
                    crossings[*place].largest.0;
            }
        }
        let main_link =
            |clock: &Clock| shares[clock].iter().max_by_key(|share| share.1).map(|share| *share.0);

        let mut numbers = BTreeMap::new();
        let mut sender = |places: &[usize]| {
            let (mut arbitrary, mut sources) = (Vec::new(), BTreeMap::<Clock, Vec<usize>>::new());
            for place in places {
                match clock(place).filter(|clock| is_timed(place) && main_link(clock) == Some(input(place))) {
                    Some(clock) => sources.entry(clock).or_default().push(*place),
                    None => arbitrary.push(*place),
                }
            }
            for &clock in sources.keys() {
                numbers.insert(clock, numbers.len());
            }
            let first_ports =
                places.iter().map(|&place| model.upstream(&crossings[place]).last().map(|v| v.port));
            let first_port = first_ports.dedup().exactly_one().ok().flatten();
            Sender {
                node: node(&places[0]),
                is_stationary: arbitrary.is_empty()
                    && places.len() == flows_of_node[&node(&places[0])]
                    && first_port.is_some_and(|port| model.has_stationary_output[port]),
                arbitrary,
                sources: sources.into_values().collect(),
            }
        };
        let link = |places: &[usize]| Link {
            line: input(&places[0]).map(|input| graph.fastest(input)),
            largest: places.iter().map(|&place| crossings[place].largest).max().unwrap_or_default(),
            senders: places.chunk_by(|a, b| node(a) == node(b)).map(&mut sender).collect(),
        };
        let links = competing.chunk_by(|a, b| input(a) == input(b)).map(link).collect();
        let own_source = (0..crossings.len()).map(|place| numbers.get(&clock(&place)?).copied()).collect();
        Self { links, own_source }
    }
}

/// What times a flow of `node`, if the phasing makes that random. Flows with offsets share a clock always.
pub(super) fn clock(crossing: &PortCrossing, node: usize, phasing: Phasing) -> Option<Clock> {
    match (crossing.feed, phasing) {
        (Feed::Poisson { .. }, _) => Some(Clock::Flow(crossing.flow)),
        (_, Phasing::Any) => None,
        (_, Phasing::Flow) if crossing.slot.is_none() => Some(Clock::Flow(crossing.flow)),
        (_, Phasing::Flow | Phasing::EndSystem) => Some(Clock::EndSystem(node)),
    }
}

impl Link {
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.senders.iter().flat_map(Sender::places)
    }
}

impl Sender {
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.sources.iter().flatten().chain(&self.arbitrary).copied()
    }
}
