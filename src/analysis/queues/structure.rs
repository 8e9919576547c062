//! Which queues the M/M/1 formulas hold for, judged from the routes alone.
//!
//! A queue is exact if it and all the queues that lead to it form a feed-forward Jackson network:
//! only Poisson flows, no port on the way in, no loop, and no frame copied to two of them.

use std::collections::BTreeMap;

use super::queue_name;
use crate::network::{Crossing, Flow, Network, Stage, Traffic};

/// Why a queue's arrivals are not known to be Poisson.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    Regulated { flow: usize, queue: usize },
    AfterPort { flow: usize, queue: usize },
    Feedback { queue: usize },
    CopiesMeet { flow: usize },
}

impl Doubt {
    pub fn explain(self, network: &Network) -> String {
        let flow_name = |flow: usize| &network.flows[flow].name;
        let queue_name = |queue| queue_name(network, queue);
        match self {
            Self::Regulated { flow, queue } => {
                format!(
                    "flow `{}` feeds `{}` and is regulated, not Poisson",
                    flow_name(flow),
                    queue_name(queue)
                )
            }
            Self::AfterPort { flow, queue } => format!(
                "flow `{}` crosses a port before `{}`, so it is no longer Poisson",
                flow_name(flow),
                queue_name(queue)
            ),
            Self::Feedback { queue } => format!("`{}` lies on a loop of queues", queue_name(queue)),
            Self::CopiesMeet { flow } => {
                format!("two copies of a frame of flow `{}` both affect its arrivals", flow_name(flow))
            }
        }
    }
}

/// The hops to which one flow copies each frame at one point, at least one of them a queue.
struct Fork {
    flow: usize,
    queues: Vec<usize>,
    ports: Vec<usize>,
}

pub(super) struct Structure {
    /// For each queue, the queues that some flow enters next.
    next: Vec<Vec<usize>>,
    /// `leads_to[q][p]`: p is q, or frames that leave p can affect q.
    leads_to: Vec<Vec<bool>>,
    forks: Vec<Fork>,
    doubts: Vec<Option<Doubt>>,
}

pub(super) fn queue_at(flow: &Flow, hop: usize) -> Option<usize> {
    match flow.hops[hop].stage {
        Stage::Queue(queue) => Some(queue),
        Stage::Port(_) => None,
    }
}

impl Structure {
    pub fn new(network: &Network) -> Self {
        let count = network.queues.len();
        let mut next = vec![Vec::new(); count];
        let mut before = vec![Vec::new(); count];
        let mut local = vec![None; count];
        for (queue, model) in network.queues.iter().enumerate() {
            for &Crossing { flow: index, hop } in &model.crossings {
                let flow = &network.flows[index];
                let parent = flow.hops[hop].parent;
                let mut earlier = std::iter::successors(parent, |&hop| flow.hops[hop].parent);
                before[queue].extend(earlier.find_map(|hop| queue_at(flow, hop)));
                if !matches!(flow.traffic, Traffic::Poisson { .. }) {
                    local[queue].get_or_insert(Doubt::Regulated { flow: index, queue });
                } else if parent.is_some_and(|hop| queue_at(flow, hop).is_none()) {
                    local[queue].get_or_insert(Doubt::AfterPort { flow: index, queue });
                }
            }
            before[queue].sort_unstable();
            before[queue].dedup();
            before[queue].iter().for_each(|&earlier| next[earlier].push(queue));
        }
        let leads_to: Vec<_> = (0..count).map(|queue| reachable(&before, queue)).collect();
        for queue in 0..count {
            if next[queue].iter().any(|&later| leads_to[queue][later]) {
                local[queue].get_or_insert(Doubt::Feedback { queue });
            }
        }
        let mut structure = Self { next, leads_to, forks: forks(network), doubts: Vec::new() };
        structure.doubts = (0..count)
            .map(|queue| {
                let inherited = || structure.upstream(queue).find_map(|other| local[other]);
                let copies = || structure.fork_within(&structure.leads_to[queue], &[]);
                local[queue].or_else(inherited).or_else(|| copies().map(|flow| Doubt::CopiesMeet { flow }))
            })
            .collect();
        structure
    }

    /// `queue`, and every queue that leads to it.
    pub fn upstream(&self, queue: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.next.len()).filter(move |&other| self.leads_to[queue][other])
    }

    pub fn doubt(&self, queue: usize) -> Option<Doubt> {
        self.doubts[queue]
    }

    /// Whether the counts in all the queues at one instant are independent.
    pub fn has_product_form(&self) -> bool {
        self.doubts.iter().all(Option::is_none) && self.forks.iter().all(|fork| fork.queues.len() < 2)
    }

    /// Whether a frame, or its effect, can leave `route` and come back to it further on.
    pub fn allows_overtaking(&self, route: &[usize]) -> bool {
        let Some(&last) = route.last() else { return false };
        let bypasses = |pair: &[usize]| {
            self.next[pair[0]].iter().any(|&other| other != pair[1] && self.leads_to[last][other])
        };
        route.windows(2).any(bypasses)
    }

    pub fn are_independent_poisson(
        &self,
        network: &Network,
        streams: &[Crossing],
        stable: impl Fn(usize) -> bool,
    ) -> bool {
        let mut involved = vec![false; self.next.len()];
        for stream in streams {
            let flow = &network.flows[stream.flow];
            if !matches!(flow.traffic, Traffic::Poisson { .. }) {
                return false;
            }
            match flow.hops[stream.hop].parent.map(|hop| queue_at(flow, hop)) {
                None => {}
                Some(Some(queue)) if involved[queue] => {}
                Some(Some(queue)) if self.doubts[queue].is_none() && stable(queue) => {
                    self.upstream(queue).for_each(|other| involved[other] = true);
                }
                Some(_) => return false,
            }
        }
        self.fork_within(&involved, streams).is_none()
    }

    /// A flow that copies a frame to two of the marked `queues` and the `streams`, which enter ports.
    fn fork_within(&self, queues: &[bool], streams: &[Crossing]) -> Option<usize> {
        let copies = |fork: &Fork| {
            let watched = |hop: &&usize| streams.contains(&Crossing { flow: fork.flow, hop: **hop });
            fork.queues.iter().filter(|&&queue| queues[queue]).count()
                + fork.ports.iter().filter(watched).count()
        };
        self.forks.iter().find(|fork| copies(fork) > 1).map(|fork| fork.flow)
    }
}

fn reachable(edges: &[Vec<usize>], start: usize) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    seen[start] = true;
    let mut stack = vec![start];
    while let Some(queue) = stack.pop() {
        stack.extend(edges[queue].iter().filter(|&&other| !std::mem::replace(&mut seen[other], true)));
    }
    seen
}

fn forks(network: &Network) -> Vec<Fork> {
    let mut all = Vec::new();
    for (index, flow) in network.flows.iter().enumerate() {
        if !matches!(flow.traffic, Traffic::Poisson { .. }) {
            continue;
        }
        let mut by_parent = BTreeMap::new();
        for (hop, step) in flow.hops.iter().enumerate() {
            let fork = by_parent.entry(step.parent).or_insert_with(|| Fork {
                flow: index,
                queues: Vec::new(),
                ports: Vec::new(),
            });
            match step.stage {
                Stage::Queue(queue) => fork.queues.push(queue),
                Stage::Port(_) => fork.ports.push(hop),
            }
        }
        let copies = |fork: &Fork| !fork.queues.is_empty() && fork.queues.len() + fork.ports.len() > 1;
        all.extend(by_parent.into_values().filter(copies));
    }
    all
}
