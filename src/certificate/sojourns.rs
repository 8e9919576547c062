//! The sojourns of one side of a network.

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::curves::{Arrival, Timing};
use super::port::LoadedPort;
use super::wire_bytes;
use crate::Result;
use crate::network::{Crossing, Flow, Network, Policy, Priority, Stage, Traffic};
use crate::progress::Progress;

/// A cycle whose sojourns still rise after this many rounds is given up.
const MOST_ROUNDS: usize = 1000;

/// The ports that a flow has crossed once it leaves `hop`, the nearest first.
fn ports_up_to(flow: &Flow, hop: Option<usize>) -> impl Iterator<Item = usize> {
    std::iter::successors(hop, |&hop| flow.hops[hop].parent).filter_map(|hop| match flow.hops[hop].stage {
        Stage::Port(port) => Some(port),
        Stage::Queue(_) => None,
    })
}

pub(super) struct Sojourns<'a> {
    network: &'a Network,
    timings: Vec<Timing>,
    /// By port and class, in picoseconds. A class that the port does not carry has 0.
    pub times: Vec<[i128; Priority::LEVELS]>,
}

impl<'a> Sojourns<'a> {
    /// The least sojourns that the checker accepts, or the sentence that says why there are none.
    ///
    /// They rise from 0 until each follows from the others, which outside a cycle takes one round.
    pub fn find(network: &'a Network, progress: &dyn Progress) -> Result<std::result::Result<Self, String>> {
        let count = network.ports.len();
        let timings = network.ports.iter().map(|port| Timing::new(network, port)).collect();
        let mut sojourns = Self { network, timings, times: vec![Default::default(); count] };
        let name = |port: usize| {
            let [node, to] =
                [network.ports[port].node, network.ports[port].to].map(|node| &network.nodes[node].name);
            format!("port {node} → {to}")
        };
        let mut upstream = DiGraphMap::<usize, ()>::new();
        for port in 0..count {
            let loaded = sojourns.port(port);
            if loaded.load() >= 1.0 {
                let load = 100.0 * loaded.load();
                return Ok(Err(format!(
                    "{} is loaded to {load:.1}%, and the checker needs less than 100%",
                    name(port)
                )));
            }
            upstream.add_node(port);
            upstream.extend(loaded.arrivals.iter().filter_map(|arrival| Some((port, arrival.input?.0))));
        }
        let mut done = 0;
        for group in kosaraju_scc(&upstream) {
            for round in 1.. {
                let before = group.iter().map(|&port| sojourns.times[port]).collect_vec();
                for &port in &group {
                    progress.go_on()?;
                    if round > MOST_ROUNDS || sojourns.raise(port).is_none() {
                        let cycle = if group.len() > 1 { ", which lies in a cycle" } else { "" };
                        return Ok(Err(format!(
                            "the checker's arguments give no bound at {}{cycle}",
                            name(port)
                        )));
                    }
                }
                if group.len() == 1 || group.iter().map(|&port| sojourns.times[port]).eq(before) {
                    break;
                }
            }
            done += group.len();
            progress.update(done, count);
        }
        Ok(Ok(sojourns))
    }

    fn raise(&mut self, port: usize) -> Option<()> {
        let loaded = self.port(port);
        for class in loaded.classes().map(|flows| flows[0].class) {
            let time = &mut self.times[port][usize::from(class)];
            *time = loaded.least_sojourn(class, *time)?;
        }
        Some(())
    }

    fn class(&self, port: usize, flow: &Flow) -> u8 {
        let policy = self.network.nodes[self.network.ports[port].node].policy;
        if policy == Policy::Priority { flow.priority.0 } else { 0 }
    }

    /// The least and the most time from a frame's release until it has crossed `hop` and its cable.
    pub fn range(&self, flow: &Flow, hop: Option<usize>) -> (i128, i128) {
        let [smallest, _] = wire_bytes(self.network, flow);
        ports_up_to(flow, hop).fold((0, 0), |(least, most), port| {
            let (timing, sojourn) =
                (self.timings[port], self.times[port][usize::from(self.class(port, flow))]);
            let sending = timing.least_byte_time * smallest;
            (
                least + timing.least_latency + sending + timing.propagation,
                most + timing.most_latency + sojourn + timing.propagation,
            )
        })
    }

    pub fn port(&self, port: usize) -> LoadedPort {
        let (network, timing) = (self.network, self.timings[port]);
        let arrival = |crossing: &Crossing| {
            let flow = &network.flows[crossing.flow];
            let Traffic::Regulated { bag, .. } = flow.traffic else { return None };
            let before = flow.hops[crossing.hop].parent;
            let ((least, most), [smallest, largest]) = (self.range(flow, before), wire_bytes(network, flow));
            Some(Arrival {
                input: ports_up_to(flow, before)
                    .next()
                    .map(|input| (input, self.timings[input].least_byte_time)),
                class: self.class(port, flow),
                smallest,
                largest,
                bag: bag.0.into(),
                least_gap: network.clock_drift.shortest(bag).0.into(),
                slot: flow.offset.map(|offset| (flow.source, offset.0.into())),
                earliest: least + timing.least_latency,
                latest: i128::from(flow.jitter.max().0) + most + timing.most_latency,
            })
        };
        let arrivals = network.ports[port].crossings.iter().filter_map(arrival);
        let arrivals = arrivals.sorted_by_key(|arrival| arrival.class).collect();
        LoadedPort { timing, drift: network.clock_drift, arrivals }
    }
}
