//! The network flattened into the arrays that the engine walks.

use std::ops::Range;

use crate::network::{Network, Policy, Priority, Stage};

/// One hop of one flow. The steps that follow a step are neighbours in [`Layout::steps`]. It is small, so that
/// those of a large network stay in the processor's cache.
#[derive(Debug, Clone)]
pub(super) struct Step {
    station: u32,
    ending: u32,
    pub next: Range<u32>,
    /// The frame waits in the upper class of a priority port.
    pub urgent: bool,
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
        };
        (0..network.flows.len()).for_each(|flow| layout.add_flow(flow));
        layout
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
                urgent: flow.priority == Priority::HIGH && self.has_priorities(station),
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

    pub fn has_priorities(&self, station: usize) -> bool {
        self.is_port(station) && self.network.nodes[self.node_of(station)].policy == Policy::Priority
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

    /// `step` and the steps before it, back to the source.
    pub fn back_from(&self, step: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(step), |&step| self.parents[step])
    }
}
