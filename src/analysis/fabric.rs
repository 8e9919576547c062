//! The ports of a network as every method sees them: who visits each, from where, and how fast it is.

use std::ops::Range;

use itertools::Itertools;

use super::policy::{self, Class, ClassSet};
use super::queues::Queues;
use crate::network::{CUT_THROUGH_HEADER, Crossing, Drift, Flow, Network, Node, Path, Port, Stage, Traffic};
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

/// The switched part of a network.
pub(super) struct Fabric<'a> {
    pub network: &'a Network,
    /// Port by port, in the order of each port's crossings.
    pub visits: Vec<Visit>,
    starts: Vec<usize>,
    /// For each port, the highest priority first.
    classes: Vec<Vec<Class>>,
    /// For each flow and hop, the visit if the hop is a port.
    by_hop: Vec<Vec<Option<usize>>>,
    /// See [`forks_before_a_queue`].
    is_forked: bool,
}

/// A [`Fabric`] without its network, which may change meanwhile.
#[derive(Clone, Default)]
pub(super) struct Layout {
    visits: Vec<Visit>,
    starts: Vec<usize>,
    classes: Vec<Vec<Class>>,
    by_hop: Vec<Vec<Option<usize>>>,
    is_forked: bool,
}

/// One flow at one port.
#[derive(Debug, Clone)]
pub(super) struct Visit {
    pub flow: usize,
    pub port: usize,
    /// The flow's visit to the port before, unless it comes from its source or from a queue.
    pub before: Option<usize>,
    /// The port of that visit.
    pub input: Option<usize>,
    /// The place in [`Fabric::class_list`].
    pub class: usize,
    pub feed: Feed,
    /// The release jitter of the frames that `feed` describes.
    pub source_jitter: Time,
    /// The least size on the wire.
    pub smallest: Size,
    /// The greatest size on the wire.
    pub largest: Size,
    pub lead: Lead,
    /// The most by which the node's latency differs between two frames. It is part of the flow's spread
    /// here, and of every window in which the input link's line shapes the flow.
    pub variation: Time,
    /// No frame spends less in the node's latency, in any mode.
    pub least_latency: Time,
    /// The flow's place in its end system's schedule, if it has an offset.
    pub slot: Option<Slot>,
    /// No frame is sent in less.
    pub least_send: Time,
    /// No frame's port delay is less.
    pub best: Time,
    /// The sum of `best` since the flow entered the switched part.
    pub best_so_far: Time,
    /// The propagation since then, that of this port's link included.
    pub cables: Time,
    /// The flow comes out of a queue, and taking it as an independent Poisson flow is not exact.
    pub approximate: bool,
}

/// When the frames of a flow with an offset can join a port's queue.
///
/// A frame falls due at `offset` + k·`period` on its end system's clock, which may drift. It joins between
/// `earliest` and `earliest` + `modes` + the flow's spread + its source's jitter later.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Slot {
    pub offset: Time,
    pub period: Time,
    pub earliest: Time,
    /// What random latencies may add. It is the same for all frames of the flow.
    pub modes: Time,
}

/// How the latency of a node that states no least value is taken.
#[derive(Debug, Clone, Copy)]
pub(super) enum Latencies {
    /// As constant.
    AsStated,
    /// As anything from 0 up.
    FromZero,
}

/// How frames enter the switched part, with the source's clock at its fastest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Feed {
    Regulated {
        bag: Time,
    },
    Bucket {
        burst: Size,
        rate: Rate,
    },
    /// Frames a second.
    Poisson {
        rate: f64,
    },
    /// Out of a queue that has no steady state.
    Unknown,
}

/// How long before its full arrival a frame starts the latency of a cut-through node.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Lead {
    /// A lower bound for every frame.
    pub least: Time,
    /// A lower bound for the flow's largest frame.
    pub of_largest: Time,
    /// An upper bound for every frame.
    pub most: Time,
}

/// What a port guarantees in one mode of its link.
#[derive(Debug, Clone, Copy)]
pub(super) struct Server {
    pub rate: Rate,
    /// The latency of a rate-latency port. The node's own latency is not part of it.
    pub stall: Time,
}

impl<'a> Fabric<'a> {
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
        let layout = Layout { starts, classes, by_hop, is_forked, visits: Vec::with_capacity(count) };
        let mut fabric = Self::from_layout(network, layout);
        for port in 0..network.ports.len() {
            let visits = fabric.visits_at(port, queues, latencies, |_| true);
            fabric.visits.extend(visits);
        }
        (0..network.flows.len()).for_each(|flow| fabric.carry(flow));
        fabric
    }

    /// `layout` must come from a network with the same routes.
    pub fn from_layout(network: &'a Network, layout: Layout) -> Self {
        let Layout { visits, starts, classes, by_hop, is_forked } = layout;
        Self { network, visits, starts, classes, by_hop, is_forked }
    }

    pub fn into_layout(self) -> Layout {
        let Self { visits, starts, classes, by_hop, is_forked, .. } = self;
        Layout { visits, starts, classes, by_hop, is_forked }
    }

    /// Reads `flows` again, whose routes have not changed, and tells for each port whether they cross it.
    pub fn refresh(&mut self, flows: &[usize], queues: &Queues) -> Vec<bool> {
        let mut is_crossed = vec![false; self.port_count()];
        let mut is_changed = vec![false; self.network.flows.len()];
        for &flow in flows {
            is_changed[flow] = true;
            self.by_hop[flow].iter().flatten().for_each(|&visit| is_crossed[self.visits[visit].port] = true);
        }
        for port in is_crossed.iter().positions(|&is_crossed| is_crossed) {
            self.classes[port] = classes(self.network, port);
            let mut new =
                self.visits_at(port, queues, Latencies::AsStated, |flow| is_changed[flow]).into_iter();
            for index in self.range(port) {
                let flow = self.visits[index].flow;
                match is_changed[flow].then(|| new.next()).flatten() {
                    Some(visit) => self.visits[index] = visit,
                    None => self.visits[index].class = self.class_of(port, flow),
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

    /// The visits of the `chosen` flows to a port, without what [`Self::carry`] adds.
    fn visits_at(
        &self,
        port: usize,
        queues: &Queues,
        latencies: Latencies,
        chosen: impl Fn(usize) -> bool,
    ) -> Vec<Visit> {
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

        let visit = |crossing: &Crossing| {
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
            Visit {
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
        crossings.iter().filter(|crossing| chosen(crossing.flow)).map(visit).collect()
    }

    /// Adds to the visits of a flow what depends on the ports before.
    fn carry(&mut self, index: usize) {
        let flow = &self.network.flows[index];
        for &place in self.by_hop[index].iter().flatten() {
            let visit = &self.visits[place];
            let before = visit.before.map(|before| &self.visits[before]);
            let arrives = match (before, flow.offset, &flow.traffic, visit.feed) {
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
            let modes = self.node(visit.port).latency.max().0 - visit.least_latency.0 - visit.variation.0;
            let slot = arrives.map(|slot| Slot {
                earliest: Time(slot.earliest.0 + visit.least_latency.0 - visit.lead.most.0),
                modes: Time(slot.modes.0 + modes),
                ..slot
            });
            let (best, cables) = before.map_or((0, 0), |before| (before.best_so_far.0, before.cables.0));
            let sums = (Time(best + visit.best.0), Time(cables + self.propagation(visit.port).0));
            let visit = &mut self.visits[place];
            (visit.slot, (visit.best_so_far, visit.cables)) = (slot, sums);
        }
    }

    pub fn port_count(&self) -> usize {
        self.network.ports.len()
    }

    /// The places of a port's visits in [`Self::visits`].
    pub fn range(&self, port: usize) -> Range<usize> {
        self.starts[port]..self.starts[port + 1]
    }

    pub fn at(&self, port: usize) -> &[Visit] {
        &self.visits[self.range(port)]
    }

    /// The visit that is this hop of this flow, unless the hop is a queue.
    pub fn visit(&self, flow: usize, hop: usize) -> Option<usize> {
        self.by_hop[flow][hop]
    }

    /// The visits of a path, in order.
    pub fn along(&self, flow: usize, path: &Path) -> impl Iterator<Item = usize> {
        path.hops.iter().filter_map(move |&hop| self.visit(flow, hop))
    }

    /// The last visit of each run of ports on a path. A path without queues has one.
    pub fn exits(&self, flow: usize, path: &Path) -> impl Iterator<Item = usize> {
        let skipped = if self.network.queues.is_empty() { path.hops.len() - 1 } else { 0 };
        let is_last = move |&place: &usize| {
            path.hops.get(place + 1).is_none_or(|&next| self.visit(flow, next).is_none())
        };
        (skipped..path.hops.len()).filter(is_last).filter_map(move |place| self.visit(flow, path.hops[place]))
    }

    /// The port over whose link a visit's frames come.
    pub fn input(&self, visit: &Visit) -> Option<usize> {
        visit.input
    }

    /// The node that a port belongs to.
    pub fn node(&self, port: usize) -> &'a Node {
        &self.network.nodes[self.network.ports[port].node]
    }

    /// A port as messages name it.
    pub fn name(&self, port: usize) -> String {
        format!("{} → {}", self.node(port).name, self.network.nodes[self.network.ports[port].to].name)
    }

    /// The number of classes of a port.
    pub fn classes(&self, port: usize) -> usize {
        self.classes[port].len()
    }

    /// The classes that have a flow at a port, the highest priority first, each with its service.
    pub fn class_list(&self, port: usize) -> &[Class] {
        &self.classes[port]
    }

    /// The largest frame of any class.
    pub fn largest(&self, port: usize) -> Size {
        self.classes[port].iter().map(|class| class.largest).max().unwrap_or_default()
    }

    /// The frames that join a port in a window Δ came over their input link in a window Δ plus this.
    pub fn line_slack(&self, port: usize) -> Time {
        self.at(port).first().map_or(Time(0), |visit| visit.variation)
    }

    /// The rule for the backlog: it is at most the work that joins in a window Δ + `linger`, less the work
    /// Δ, at the worst Δ. A frame counts during the node's `latency`, and whole until its last bit has left.
    ///
    /// The part of the latency that varies is left out, since spreads and line slack hold it already.
    pub fn linger(&self, port: usize, server: Server, latency: Time) -> Time {
        let partly_sent = server.rate.time_to_send(self.largest(port));
        Time(self.fixed_latency(port, latency).0 + server.stall.0 + partly_sent.0)
    }

    /// What spreads and line slack do not hold of the node's `latency`.
    pub fn fixed_latency(&self, port: usize, latency: Time) -> Time {
        latency.min(Time(self.node(port).latency.max().0 - self.line_slack(port).0))
    }

    /// The time that a bit takes over a port's link.
    pub fn propagation(&self, port: usize) -> Time {
        self.network.links[self.network.ports[port].link].propagation
    }

    /// What a path takes outside its ports and queues: on the cables and in the receiver.
    pub fn transit(&self, flow: usize, path: &Path) -> Time {
        let cables = self.exits(flow, path).map(|visit| self.visits[visit].cables.0);
        let receiver = path.route.last().map_or(0, |&node| self.network.nodes[node].receive_latency.0);
        Time(cables.fold(receiver, i64::saturating_add))
    }

    /// The rate that a port's link never exceeds.
    pub fn fastest(&self, port: usize) -> Rate {
        self.network.links[self.network.ports[port].link].rate.max()
    }

    /// What a port guarantees when its link runs at `link_rate`.
    pub fn server(&self, port: usize, link_rate: Rate) -> Server {
        server(&self.network.ports[port], link_rate)
    }

    /// What a port guarantees in every mode.
    pub fn slowest(&self, port: usize) -> Server {
        self.server(port, self.network.links[self.network.ports[port].link].rate.min())
    }

    /// The bits a second that a visit brings in the long run: at its fullest if it is regulated, and on
    /// average if it is Poisson.
    pub fn demand(&self, visit: &Visit) -> f64 {
        match visit.feed {
            Feed::Regulated { bag } => visit.largest.0 as f64 * PS_PER_SECOND as f64 / bag.0 as f64,
            Feed::Bucket { rate, .. } => rate.0 as f64,
            Feed::Poisson { rate } => {
                let payloads = self.network.flows[visit.flow].payload.distribution().points();
                rate * payloads
                    .iter()
                    .map(|&(size, p)| self.network.wire_size(size).0 as f64 * p)
                    .sum::<f64>()
            }
            Feed::Unknown => 0.0,
        }
    }

    /// The share of the slowest rate that all classes demand.
    pub fn total_load(&self, port: usize) -> f64 {
        self.load_of(port, (0..self.classes(port)).collect())
    }

    /// The share of the slowest rate that some classes demand.
    pub fn load_of(&self, port: usize, classes: ClassSet) -> f64 {
        let visits = self.at(port).iter().filter(|visit| classes.contains(visit.class));
        visits.map(|visit| self.demand(visit)).sum::<f64>() / self.slowest(port).rate.0 as f64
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

fn server(port: &Port, link_rate: Rate) -> Server {
    match port.service {
        Some(service) => Server { rate: service.rate.min(link_rate), stall: service.latency },
        None => Server { rate: link_rate, stall: Time(0) },
    }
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
        _ => Feed::Poisson { rate: super::queues::frames_a_second(network, flow) },
    }
}

/// The rate at which the fastest clock refills a token bucket, rounded up.
pub(super) fn fastest_refill(rate: Rate, drift: Drift) -> Rate {
    Rate(fastest_count(rate.0, drift))
}

/// What the fastest clock counts where an exact one counts `amount`, rounded up.
pub(super) fn fastest_count(amount: i64, drift: Drift) -> i64 {
    let raised = (amount as u128 * Drift::WHOLE as u128).div_ceil((Drift::WHOLE - drift.0) as u128);
    i64::try_from(raised).unwrap_or(i64::MAX)
}

/// The time to send `size`, rounded down.
pub(super) fn floor_time(size: Size, rate: Rate) -> Time {
    let ps = i128::from(size.0) * i128::from(PS_PER_SECOND) / i128::from(rate.0);
    Time(i64::try_from(ps).unwrap_or(i64::MAX))
}
