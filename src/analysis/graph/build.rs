//! From a network to its [`PortGraph`], and again after some flows change.

use itertools::Itertools;

use super::{Feed, Lead, PortCrossing, PortGraph, Slot, fastest_refill, floor_time, server};
use crate::analysis::policy::{self, Class};
use crate::analysis::queues::{Queues, frames_a_second};
use crate::network::{CUT_THROUGH_HEADER, Crossing, Flow, Network, Stage, Traffic};
use crate::units::{Size, Time};

/// A [`PortGraph`] without its network, which may change meanwhile.
#[derive(Clone, Default)]
pub(in crate::analysis) struct Layout {
    crossings: Vec<PortCrossing>,
    starts: Vec<usize>,
    classes: Vec<Vec<Class>>,
    by_hop: Vec<Vec<Option<usize>>>,
    is_forked: bool,
}

/// How the latency of a node that states no least value is taken.
#[derive(Debug, Clone, Copy)]
pub(in crate::analysis) enum Latencies {
    /// As constant.
    AsStated,
    /// As anything from 0 up.
    FromZero,
}

impl<'a> PortGraph<'a> {
    pub fn new(network: &'a Network, queues: &Queues) -> Self {
        Self::with(network, queues, Latencies::AsStated)
    }

    pub fn with(network: &'a Network, queues: &Queues, latencies: Latencies) -> Self {
        let mut by_hop: Vec<_> = network.flows.iter().map(|flow| vec![None; flow.hops.len()]).collect();
        let mut starts = vec![0];
        let mut count = 0;
        for port in &network.ports {
            for crossing in &port.crossings {
                by_hop[crossing.flow][crossing.hop] = Some(count);
                count += 1;
            }
            starts.push(count);
        }
        let classes = (0..network.ports.len()).map(|port| classes(network, port)).collect();
        let is_forked = !network.queues.is_empty() && network.flows.iter().any(forks_before_a_queue);
        let layout = Layout { starts, classes, by_hop, is_forked, crossings: Vec::with_capacity(count) };
        let mut graph = Self::from_layout(network, layout);
        for port in 0..network.ports.len() {
            let crossings = graph.crossings_at(port, queues, latencies, |_| true);
            graph.crossings.extend(crossings);
        }
        (0..network.flows.len()).for_each(|flow| graph.carry(flow));
        graph
    }

    /// `layout` must come from a network with the same routes.
    pub fn from_layout(network: &'a Network, layout: Layout) -> Self {
        let Layout { crossings, starts, classes, by_hop, is_forked } = layout;
        Self { network, crossings, starts, classes, by_hop, is_forked }
    }

    pub fn into_layout(self) -> Layout {
        let Self { crossings, starts, classes, by_hop, is_forked, .. } = self;
        Layout { crossings, starts, classes, by_hop, is_forked }
    }

    /// Reads `flows` again, whose routes have not changed, and tells for each port whether they cross it.
    pub fn refresh(&mut self, flows: &[usize], queues: &Queues) -> Vec<bool> {
        let mut is_crossed = vec![false; self.port_count()];
        let mut is_changed = vec![false; self.network.flows.len()];
        for &flow in flows {
            is_changed[flow] = true;
            self.by_hop[flow]
                .iter()
                .flatten()
                .for_each(|&crossing| is_crossed[self.crossings[crossing].port] = true);
        }
        for port in is_crossed.iter().positions(|&is_crossed| is_crossed) {
            self.classes[port] = classes(self.network, port);
            let mut new =
                self.crossings_at(port, queues, Latencies::AsStated, |flow| is_changed[flow]).into_iter();
            for index in self.range(port) {
                let flow = self.crossings[index].flow;
                match is_changed[flow].then(|| new.next()).flatten() {
                    Some(crossing) => self.crossings[index] = crossing,
                    None => self.crossings[index].class = self.class_of(port, flow),
                }
            }
        }
        flows.iter().for_each(|&flow| self.carry(flow));
        is_crossed
    }

    fn class_of(&self, port: usize, flow: usize) -> usize {
        let priority = policy::queue(self.node(port), self.network.flows[flow].priority);
        self.classes[port].partition_point(|class| class.priority > priority)
    }

    /// The crossings of the `chosen` flows to a port, without what [`Self::carry`] adds.
    fn crossings_at(
        &self,
        port: usize,
        queues: &Queues,
        latencies: Latencies,
        chosen: impl Fn(usize) -> bool,
    ) -> Vec<PortCrossing> {
        let network = self.network;
        let crossings = &network.ports[port].crossings;
        let node = self.node(port);
        let (least_latency, variation) = match (latencies, node.min_latency) {
            (Latencies::FromZero, None) => (Time(0), node.latency.max()),
            _ => (node.least_latency(), node.latency_variation()),
        };

        // Each Poisson flow where it enters the switched part, with the queue that it comes out of.
        let entry = |crossing: &Crossing| entry(network, *crossing);
        let is_poisson = |c: &Crossing| matches!(network.flows[c.flow].traffic, Traffic::Poisson { .. });
        let poisson = || crossings.iter().map(|crossing| entry(crossing).0).filter(is_poisson).collect_vec();
        let independent = network.queues.is_empty()
            || crossings.iter().all(|crossing| entry(crossing).1.is_none())
            || queues.are_independent_poisson(network, &poisson());

        let describe = |crossing: &Crossing| {
            let queue = if network.queues.is_empty() { None } else { entry(crossing).1 };
            let flow = &network.flows[crossing.flow];
            let before = flow.hops[crossing.hop].parent.and_then(|hop| self.by_hop[crossing.flow][hop]);
            let smallest = network.wire_size(flow.payload.min());
            let largest = network.wire_size(flow.payload.max());
            let input = flow.hops[crossing.hop].parent.map(|hop| flow.hops[hop].stage);
            let rates = |port: usize| &network.links[network.ports[port].link].rate;
            let least_send = floor_time(smallest, rates(port).max());
            let (mut lead, mut best_lead) = (Lead::default(), Time(0));
            if let (true, Some(Stage::Port(input))) = (node.cut_through, input) {
                let body = |size: Size| Size((size.0 - CUT_THROUGH_HEADER.0).max(0));
                let fastest = rates(port).max().max(rates(input).max());
                lead = Lead {
                    least: floor_time(body(smallest), fastest),
                    of_largest: floor_time(body(largest), fastest),
                    most: rates(port).min().max(rates(input).min()).time_to_send(body(largest)),
                };
                // Sending less the lead grows with the size and the input rate, and falls with the port's.
                best_lead = rates(port).max().max(rates(input).min()).time_to_send(body(smallest));
            }
            PortCrossing {
                flow: crossing.flow,
                port,
                before,
                input: if let Some(Stage::Port(input)) = input { Some(input) } else { None },
                class: self.class_of(port, crossing.flow),
                feed: feed(network, flow, queue.map(|queue| queues.results[queue].mean_count.is_some())),
                source_jitter: if queue.is_some() { Time(0) } else { flow.jitter.max() },
                smallest,
                largest,
                lead,
                variation,
                least_latency,
                slot: None,
                least_send,
                best: Time(least_latency.0 + (least_send.0 - best_lead.0).max(0)),
                approximate: queue.is_some() && (self.is_forked || !independent || !is_poisson(crossing)),
                best_so_far: Time(0),
                cables: Time(0),
            }
        };
        crossings.iter().filter(|crossing| chosen(crossing.flow)).map(describe).collect()
    }

    /// Adds to the crossings of a flow what depends on the ports before.
    fn carry(&mut self, index: usize) {
        let flow = &self.network.flows[index];
        for &place in self.by_hop[index].iter().flatten() {
            let crossing = &self.crossings[place];
            let before = crossing.before.map(|before| &self.crossings[before]);
            let arrives = match (before, flow.offset, &flow.traffic, crossing.feed) {
                (Some(before), ..) => before.slot.map(|slot| {
                    let cable = self.propagation(before.port);
                    Slot { earliest: Time(slot.earliest.0 + before.least_send.0 + cable.0), ..slot }
                }),
                // What comes out of a queue is not regulated, and keeps no schedule.
                (None, Some(offset), &Traffic::Regulated { bag: period, .. }, Feed::Regulated { .. }) => {
                    Some(Slot { offset, period, earliest: Time(0), modes: Time(0) })
                }
                _ => None,
            };
            let modes =
                self.node(crossing.port).latency.max().0 - crossing.least_latency.0 - crossing.variation.0;
            let slot = arrives.map(|slot| Slot {
                earliest: Time(slot.earliest.0 + crossing.least_latency.0 - crossing.lead.most.0),
                modes: Time(slot.modes.0 + modes),
                ..slot
            });
            let (best, cables) = before.map_or((0, 0), |before| (before.best_so_far.0, before.cables.0));
            let sums = (Time(best + crossing.best.0), Time(cables + self.propagation(crossing.port).0));
            let crossing = &mut self.crossings[place];
            (crossing.slot, (crossing.best_so_far, crossing.cables)) = (slot, sums);
        }
    }
}

/// The classes of a port, with what its policy guarantees them.
fn classes(network: &Network, port: usize) -> Vec<Class> {
    let port = &network.ports[port];
    let node = &network.nodes[port.node];
    let mut classes: Vec<Class> = Vec::new();
    for flow in port.crossings.iter().map(|crossing| &network.flows[crossing.flow]) {
        let priority = policy::queue(node, flow.priority);
        let [smallest, largest] =
            [flow.payload.min(), flow.payload.max()].map(|size| network.wire_size(size));
        let place = classes.partition_point(|class| class.priority > priority);
        match classes.get_mut(place).filter(|class| class.priority == priority) {
            Some(class) => {
                (class.smallest, class.largest) = (class.smallest.min(smallest), class.largest.max(largest));
            }
            None => classes.insert(place, Class { priority, smallest, largest, guarantees: Vec::new() }),
        }
    }
    let slowest = server(port, network.links[port.link].rate.min());
    for class in 0..classes.len() {
        let guarantees = policy::service(node, &classes, class).into_iter();
        // A share of under a bit a second guarantees nothing.
        classes[class].guarantees = guarantees.filter(|share| share.server(slowest).rate.0 > 0).collect_vec();
    }
    classes
}

/// Whether a copy of a frame can enter a queue while another goes elsewhere. What comes out of queues may
/// then depend on traffic at any port.
fn forks_before_a_queue(flow: &Flow) -> bool {
    let is_queue = |hop: &usize| matches!(flow.hops[*hop].stage, Stage::Queue(_));
    let queues = (0..flow.hops.len()).filter(is_queue).count();
    queues > 0 && flow.paths.iter().any(|path| path.hops.iter().copied().filter(is_queue).count() < queues)
}

/// The first hop of the run of ports that holds `crossing`, and the queue before it if there is one.
fn entry(network: &Network, mut crossing: Crossing) -> (Crossing, Option<usize>) {
    let hops = &network.flows[crossing.flow].hops;
    while let Some(parent) = hops[crossing.hop].parent {
        match hops[parent].stage {
            Stage::Queue(queue) => return (crossing, Some(queue)),
            Stage::Port(_) => crossing.hop = parent,
        }
    }
    (crossing, None)
}

/// `stable` is `None` straight from the source, and else whether the queue before has a steady state.
fn feed(network: &Network, flow: &Flow, stable: Option<bool>) -> Feed {
    match (&flow.traffic, stable) {
        (_, Some(false)) => Feed::Unknown,
        (Traffic::Regulated { bag, .. }, None) => Feed::Regulated { bag: network.clock_drift.shortest(*bag) },
        (&Traffic::TokenBucket { burst, rate }, None) => {
            Feed::Bucket { burst, rate: fastest_refill(rate, network.clock_drift) }
        }
        _ => Feed::Poisson { rate: frames_a_second(network, flow) },
    }
}
