//! The nodes and links that the picture of a network shows.

use std::collections::HashMap;

use itertools::Itertools;

use crate::network::NodeKind;
use crate::output::AnalysisOutput;
use crate::text::counted;

/// Past this many end systems, those of one switch are drawn as one.
const MOST_LEAVES: usize = 400;

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub name: String,
    pub kind: NodeKind,
    /// The node that an end system with one link hangs on.
    pub hub: Option<usize>,
    /// Of a queue.
    pub utilization: Option<f64>,
}

/// One direction of a link.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub carries: Carries,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Carries {
    Nothing,
    /// A step into or out of a queue, over no link.
    Step,
    /// The load of a port, and its place in the analysis.
    Port(f64, usize),
}

#[derive(Debug, Clone)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    /// The end systems of each switch are one node, with the highest loads among them.
    pub merged: bool,
    /// For each node of the network, the node that stands for it here.
    pub drawn: Vec<usize>,
}

impl Arrow {
    pub fn load(&self) -> Option<f64> {
        if let Carries::Port(load, _) = self.carries { Some(load) } else { None }
    }
}

impl Graph {
    pub fn new(AnalysisOutput { network, analysis, .. }: &AnalysisOutput) -> Self {
        let ports = analysis.ports.iter().enumerate();
        // Of networks A and B, the port with the higher load comes last and is kept.
        let ports = ports.sorted_by(|a, b| a.1.load.total_cmp(&b.1.load));
        let ports: HashMap<_, _> =
            ports.map(|(at, port)| ((&port.node, &port.to), Carries::Port(port.load, at))).collect();
        let linked = network.links.iter().flat_map(|link| link.between.into_iter().circular_tuple_windows());
        let linked = linked.map(|(from, to): (usize, usize)| {
            let port = ports.get(&(&network.nodes[from].name, &network.nodes[to].name));
            Arrow { from, to, carries: port.copied().unwrap_or(Carries::Nothing) }
        });
        let routes = network.flows.iter().flat_map(|flow| &flow.paths).map(|path| &path.route);
        let steps = routes.flat_map(|route| route.iter().tuple_windows());
        let steps = steps.map(|(&from, &to)| Arrow { from, to, carries: Carries::Step });
        let arrows = linked.chain(steps).unique_by(|arrow| (arrow.from, arrow.to)).collect();

        let nodes = network.nodes.iter();
        let nodes =
            nodes.map(|node| Node { name: node.name.clone(), kind: node.kind, hub: None, utilization: None });
        let mut graph =
            Self { nodes: nodes.collect(), arrows, merged: false, drawn: (0..network.nodes.len()).collect() };
        for (queue, result) in network.queues.iter().zip(&analysis.queues) {
            graph.nodes[queue.node].utilization = Some(result.utilization);
        }
        let neighbours = graph.neighbours();
        let hangs =
            |node: usize| network.nodes[node].kind == NodeKind::EndSystem && neighbours[node].len() == 1;
        for node in (0..neighbours.len()).filter(|&node| hangs(node)) {
            graph.nodes[node].hub = Some(neighbours[node][0]).filter(|&hub| !hangs(hub));
        }
        if graph.leaves() > MOST_LEAVES { graph.merging_leaves() } else { graph }
    }

    pub fn leaves(&self) -> usize {
        self.nodes.iter().filter(|node| node.hub.is_some()).count()
    }

    pub fn neighbours(&self) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.nodes.len()];
        for (from, to) in
            self.arrows.iter().flat_map(|arrow| [(arrow.from, arrow.to), (arrow.to, arrow.from)]).unique()
        {
            neighbours[from].push(to);
        }
        neighbours
    }

    fn merging_leaves(self) -> Self {
        let fans = self.nodes.iter().filter_map(|node| node.hub).counts();
        // A hub is its own group, and its leaves are another.
        let group = |node: usize| self.nodes[node].hub.map_or((node, false), |hub| (hub, true));
        let kept = (0..self.nodes.len()).unique_by(|&node| group(node)).collect_vec();
        let place: HashMap<_, _> =
            kept.iter().enumerate().map(|(place, &node)| (group(node), place)).collect();
        let nodes = kept.iter().map(|&node| self.nodes[node].clone()).map(|node| match node.hub {
            Some(hub) => {
                Node { name: counted(fans[&hub], "end system"), hub: Some(place[&group(hub)]), ..node }
            }
            None => node,
        });
        let arrows = (self.arrows.iter())
            .map(|arrow| Arrow { from: place[&group(arrow.from)], to: place[&group(arrow.to)], ..*arrow })
            .sorted_by(|a, b| b.load().unwrap_or(-1.0).total_cmp(&a.load().unwrap_or(-1.0)))
            .unique_by(|arrow| (arrow.from, arrow.to));
        let drawn = self.drawn.iter().map(|&node| place[&group(node)]).collect();
        Self { nodes: nodes.collect(), arrows: arrows.collect(), merged: true, drawn }
    }
}
