//! The one walk over the ports, which every method takes: upstream first, and in parallel.

use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rayon::prelude::*;

use super::graph::PortGraph;
use crate::Result;
use crate::progress::Progress;

/// The order in which ports depend on each other.
///
/// A group is one port, or all the ports that depend on each other in cycles. A layer holds groups
/// that depend on earlier layers only.
pub(super) struct Walk {
    layers: Vec<Vec<Vec<usize>>>,
    /// For each port, the ports that feed it.
    inputs: Vec<Vec<usize>>,
    group_of: Vec<usize>,
}

/// The results of the ports of earlier layers.
pub(super) struct Done<T>(Vec<Option<T>>);

impl<T> Done<T> {
    /// The result of a port, or `None` if it lies in the same layer or a later one.
    pub fn get(&self, port: usize) -> Option<&T> {
        self.0[port].as_ref()
    }
}

impl Walk {
    pub fn new(graph: &PortGraph) -> Self {
        let count = graph.port_count();
        let feeders = |port| graph.at(port).iter().filter_map(|crossing| graph.input(crossing));
        let inputs: Vec<Vec<usize>> =
            (0..count).map(|port| feeders(port).sorted_unstable().dedup().collect()).collect();
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
        for (port, inputs) in inputs.iter().enumerate() {
            graph.extend_with_edges(inputs.iter().map(|&input| (nodes[port], nodes[input])));
        }
        // The edges point upstream, so each group comes after all that feed it.
        let mut layers: Vec<Vec<Vec<usize>>> = Vec::new();
        let (mut group_of, mut next_layer) = (vec![0; count], vec![0; count]);
        for (number, group) in kosaraju_scc(&graph).into_iter().enumerate() {
            let group: Vec<usize> = group.into_iter().map(|node| node.index()).sorted_unstable().collect();
            let feeders = group.iter().flat_map(|&port| &inputs[port]);
            let layer = feeders.map(|&input| next_layer[input]).max().unwrap_or(0);
            for &port in &group {
                (group_of[port], next_layer[port]) = (number, layer + 1);
            }
            layers.resize_with(layers.len().max(layer + 1), Vec::new);
            layers[layer].push(group);
        }
        Self { layers, inputs, group_of }
    }

    /// The number of layers: no chain of dependent groups is longer.
    pub fn depth(&self) -> usize {
        self.layers.len()
    }

    /// The ports that feed `port`.
    pub fn inputs(&self, port: usize) -> &[usize] {
        &self.inputs[port]
    }

    /// The groups of more than one port.
    pub fn cyclic_groups(&self) -> impl Iterator<Item = &[usize]> {
        self.layers.iter().flatten().filter(|group| group.len() > 1).map(Vec::as_slice)
    }

    /// Names one cycle of a cyclic group, in the direction that frames travel.
    pub fn name_cycle(&self, graph: &PortGraph, group: &[usize]) -> String {
        let feeder = |&port: &usize| {
            self.inputs[port].iter().copied().find(|&input| self.group_of[input] == self.group_of[port])
        };
        let mut trail: Vec<usize> =
            std::iter::successors(group.first().copied(), feeder).take(group.len() + 1).collect();
        trail.reverse();
        let length = trail.iter().skip(1).position(|port| *port == trail[0]).map_or(trail.len(), |at| at + 2);
        trail[..length].iter().map(|&port| &graph.node(port).name).join(" → ")
    }

    /// Calls `step` on each group, which gives one result for each of its ports, and returns the results
    /// by port. A step sees earlier layers only, so the results do not depend on the number of threads.
    pub fn by_group<T: Send + Sync>(
        &self,
        progress: &dyn Progress,
        step: impl Fn(&[usize], &Done<T>) -> Vec<T> + Sync,
    ) -> Result<Vec<T>> {
        let count = self.inputs.len();
        let mut done = Done((0..count).map(|_| None).collect());
        let finished = AtomicUsize::new(0);
        for layer in &self.layers {
            let solve = |group: &Vec<usize>| {
                progress.go_on()?;
                let results = step(group, &done);
                progress.update(finished.fetch_add(group.len(), Ordering::Relaxed) + group.len(), count);
                Ok(results)
            };
            let results: Vec<Vec<T>> = layer.par_iter().with_max_len(1).map(solve).collect::<Result<_>>()?;
            for (&port, result) in layer.iter().flatten().zip(results.into_iter().flatten()) {
                done.0[port] = Some(result);
            }
        }
        Ok(done.0.into_iter().flatten().collect())
    }

    /// Like [`Self::by_group`], for a step that takes the ports of a group one by one.
    pub fn by_port<T: Send + Sync>(
        &self,
        progress: &dyn Progress,
        step: impl Fn(usize, &Done<T>) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.by_group(progress, |group, done| group.par_iter().map(|&port| step(port, done)).collect())
    }
}
