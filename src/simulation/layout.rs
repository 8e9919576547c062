//! The network flattened into the arrays that the engine walks.

use std::collections::HashMap;
use std::ops::Range;

use super::scheduler::Classes;
use super::station::Ticks;
use crate::network::{Network, Priority, Stage};

/// One hop of one flow. The steps that follow a step are neighbours in [`Layout::steps`]. It is small, so that
/// those of a large network stay in the processor's cache.
#[derive(Debug, Clone)]
pub(super) struct Step {
    station: u32,
    ending: u32,
    pub next: Range<u32>,
    /// The flow's priority, or the lowest at a FIFO station.
    pub class: Priority,
    /// The next steps belong to a cut-through switch, so the frame enters each at a time of its own.
    pub feeds_cut_through: bool,
}

const NO_ENDING: u32 = u32::MAX;

impl Step {
    /// Ports come first among the stations, then queues.
    #[inline]
    pub fn station(&self) -> usize {
        self.station as usize
    }

    /// The place among the steps at which a path ends.
    #[inline]
    pub fn ending(&self) -> Option<usize> {
        (self.ending != NO_ENDING).then_some(self.ending as usize)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Layout<'a> {
    pub network: &'a Network,
    pub steps: Vec<Step>,
    /// For each step, the one before it.
    pub parents: Vec<Option<usize>>,
    /// The flow of each step.
    pub flow_of: Vec<usize>,
    /// For each flow, the steps at its source.
    pub first_steps: Vec<Range<u32>>,
    /// For each station, the steps through it.
    pub steps_at: Vec<Vec<usize>>,
    /// For each path in the order of the file, its last step.
    pub last_steps: Vec<usize>,
    /// How many steps end a path.
    pub endings: usize,
    /// For each step, its lane: the steps that come to one station by one input share it. Only stations whose
    /// latency varies have lanes.
    pub lane_of: Vec<u32>,
    pub lanes: usize,
    /// For each station, from a frame's last bit leaving it to the end of a path that ends there.
    pub delivery: Vec<Ticks>,
    /// For each station, whether it has classes.
    has_classes: Vec<bool>,
}

impl<'a> Layout<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut layout = Self {
            network,
            steps: Vec::new(),
            parents: Vec::new(),
            flow_of: Vec::new(),
            first_steps: Vec::new(),
            steps_at: vec![Vec::new(); network.ports.len() + network.queues.len()],
            last_steps: Vec::new(),
            endings: 0,
            lane_of: Vec::new(),
            lanes: 0,
            delivery: Vec::new(),
            has_classes: Vec::new(),
        };
        let receiving = |node: usize| Ticks::from(network.nodes[node].receive_latency.0);
        let cable = |link: usize| Ticks::from(network.links[link].propagation.0);
        let ports = network.ports.iter().map(|port| cable(port.link) + receiving(port.to));
        layout.delivery = ports.chain(network.queues.iter().map(|queue| receiving(queue.node))).collect();
        layout.has_classes =
            (0..layout.stations()).map(|station| layout.classes::<()>(station).is_some()).collect();
        (0..network.flows.len()).for_each(|flow| layout.add_flow(flow));
        layout.number_lanes();
        layout
    }

    fn number_lanes(&mut self) {
        let mut lanes = HashMap::new();
        let lane = |step: usize| {
            let station = self.steps[step].station();
            if self.network.nodes[self.node_of(station)].min_latency.is_none() {
                return 0;
            }
            let next = lanes.len() as u32;
            *lanes.entry((station, self.input_of(step))).or_insert(next)
        };
        self.lane_of = (0..self.steps.len()).map(lane).collect();
        self.lanes = lanes.len();
    }

    /// Numbers the hops of a multicast tree breadth first, which keeps siblings together.
    fn add_flow(&mut self, index: usize) {
        let network = self.network;
        let flow = &network.flows[index];
        let mut children = vec![Vec::new(); flow.hops.len()];
        let mut order = Vec::new();
        for (hop, entry) in flow.hops.iter().enumerate() {
            entry.parent.map_or(&mut order, |parent| &mut children[parent]).push(hop);
        }
        let base = self.steps.len();
        self.first_steps.push(base as u32..(base + order.len()) as u32);
        let mut step_of = vec![0; flow.hops.len()];
        for place in 0..flow.hops.len() {
            let hop = order[place];
            step_of[hop] = base + place;
            let start = (base + order.len()) as u32;
            order.extend(&children[hop]);
            let station = match flow.hops[hop].stage {
                Stage::Port(port) => port,
                Stage::Queue(queue) => network.ports.len() + queue,
            };
            self.steps_at[station].push(base + place);
            self.flow_of.push(index);
            self.parents.push(flow.hops[hop].parent.map(|parent| step_of[parent]));
            self.steps.push(Step {
                station: station as u32,
                next: start..(base + order.len()) as u32,
                class: if self.has_classes[station] { flow.priority } else { Priority::LOW },
                feeds_cut_through: network
                    .ports
                    .get(station)
                    .is_some_and(|p| network.nodes[p.to].cut_through),
                ending: NO_ENDING,
            });
        }
        for &hop in flow.paths.iter().filter_map(|path| path.hops.last()) {
            let step = &mut self.steps[step_of[hop]];
            if step.ending == NO_ENDING {
                step.ending = self.endings as u32;
                self.endings += 1;
            }
            self.last_steps.push(step_of[hop]);
        }
    }

    pub fn stations(&self) -> usize {
        self.steps_at.len()
    }

    pub fn is_port(&self, station: usize) -> bool {
        station < self.network.ports.len()
    }

    /// Empty classes for a station, unless it is FIFO.
    pub fn classes<T>(&self, station: usize) -> Option<Classes<T>> {
        self.network.ports.get(station).and_then(|port| Classes::of(&self.network.nodes[port.node]))
    }

    /// The station before `step`, unless that is at the source.
    pub fn input_of(&self, step: usize) -> Option<usize> {
        self.parents[step].map(|parent| self.steps[parent].station())
    }

    pub fn node_of(&self, station: usize) -> usize {
        match station.checked_sub(self.network.ports.len()) {
            None => self.network.ports[station].node,
            Some(queue) => self.network.queues[queue].node,
        }
    }

    /// `S1 → S2` for a port, and the name for a queue.
    pub fn name_of(&self, station: usize) -> String {
        let name = |node: usize| &self.network.nodes[node].name;
        match self.network.ports.get(station) {
            Some(port) => format!("{} → {}", name(port.node), name(port.to)),
            None => name(self.node_of(station)).clone(),
        }
    }

    /// For each station, whether what happens there can affect `station`.
    pub fn upstream_of(&self, station: usize) -> Vec<bool> {
        let mut upstream = vec![false; self.stations()];
        let mut open = vec![station];
        while let Some(station) = open.pop() {
            if !std::mem::replace(&mut upstream[station], true) {
                open.extend(self.steps_at[station].iter().filter_map(|&step| self.input_of(step)));
            }
        }
        upstream
    }

    /// `step` and the steps before it, back to the source.
    pub fn back_from(&self, step: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(step), |&step| self.parents[step])
    }
}
