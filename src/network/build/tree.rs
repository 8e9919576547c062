//! A flow's routes as one multicast tree of ports and queues.

use super::Tally;
use super::routing::{Route, Step};
use super::topology::Topology;
use crate::network::description::{FlowEntry, Stated};
use crate::network::sources::{Checked, Located};
use crate::network::{Crossing, Hop, Network, NodeKind, Path, Port, Stage, limits};

pub(super) struct Tree {
    pub hops: Vec<Hop>,
    pub paths: Vec<Path>,
}

/// How a flow reaches a node.
#[derive(Debug, Clone, Copy)]
struct Visit {
    tree: usize,
    from: Option<usize>,
    /// The last hop that a frame has passed when it is ready to leave the node.
    hop: Option<usize>,
    is_destination: bool,
}

pub(super) struct Trees<'t> {
    topology: &'t Topology<'t>,
    /// For each link, the port of each direction once a flow has crossed it.
    ports: Vec<[Option<usize>; 2]>,
    /// For each node, its place among the queues.
    queues: Vec<Option<usize>>,
    /// For each node, the visit of the last flow to reach it.
    visits: Vec<Option<Visit>>,
    /// The trees so far, those of faulty flows among them.
    count: usize,
    skipped_latencies: Tally,
}

impl<'t> Trees<'t> {
    pub fn new(topology: &'t Topology, network: &Network) -> Self {
        let mut queues = vec![None; network.nodes.len()];
        for (index, queue) in network.queues.iter().enumerate() {
            queues[queue.node] = Some(index);
        }
        let (ports, visits) = (vec![[None; 2]; network.links.len()], vec![None; network.nodes.len()]);
        Self { topology, ports, queues, visits, count: 0, skipped_latencies: Tally::default() }
    }

    /// The tree of the next flow of `network`, whose ports and queues learn that it crosses them.
    pub fn grow(&mut self, flow: &FlowEntry, routes: Vec<Route>, network: &mut Network) -> Checked<Tree> {
        let name = &flow.name;
        self.count += 1;
        let mut tree = Tree { hops: Vec::new(), paths: Vec::with_capacity(routes.len()) };
        for route in routes {
            let end = route[route.len() - 1];
            limits::ROUTE_NODES.check(route.len()).at(end.at)?;
            let mut last = None;
            for position in 0..route.len() {
                last = self.visit(flow, &route[..=position], last, &mut tree.hops, network)?;
            }
            let destination = self.topology.name(end.node());
            if network.nodes[end.node()].kind == NodeKind::Switch {
                return Err(end.at.invalid(
                    format!("a path of flow `{name}` ends at the switch `{destination}`"),
                    "end it at the end system or queue that receives the flow",
                ));
            }
            if last.is_none() {
                return Err(end.at.invalid(
                    format!("flow `{name}` goes to its own source `{destination}`"),
                    "name another destination",
                ));
            }
            let visit = self.visits[end.node()].as_mut();
            if visit.is_some_and(|visit| std::mem::replace(&mut visit.is_destination, true)) {
                return Err(end
                    .at
                    .invalid(format!("flow `{name}` goes to `{destination}` twice"), "keep one of the two"));
            }
            let mut hops: Vec<_> = std::iter::successors(last, |&hop| tree.hops[hop].parent).collect();
            hops.reverse();
            tree.paths.push(Path {
                route: route.iter().map(|step| step.node()).collect(),
                hops,
                deadline: None,
            });
        }
        Ok(tree)
    }

    /// Takes the last step of `route`, after the hop `last`, and gives the last hop then.
    fn visit(
        &mut self,
        entry: &FlowEntry,
        route: &[Step],
        mut last: Option<usize>,
        hops: &mut Vec<Hop>,
        network: &mut Network,
    ) -> Checked<Option<usize>> {
        let (flow, name) = (network.flows.len(), &entry.name);
        let (step, before) = (route[route.len() - 1], &route[..route.len() - 1]);
        let (node, from) = (step.node(), before.last().map(|step| step.node()));
        if let Some(visit) = self.visits[node].filter(|visit| visit.tree == self.count) {
            let node_name = self.topology.name(node);
            return match (visit.from, from) {
                (earlier, now) if earlier == now => Ok(visit.hop),
                (Some(earlier), Some(now)) if before.iter().all(|step| step.node() != node) => {
                    let [earlier, now] = [earlier, now].map(|node| self.topology.name(node));
                    Err(step.at.invalid(
                        format!("the paths of flow `{name}` are not a tree: they reach `{node_name}` from both `{earlier}` and `{now}`"),
                        format!("take one way to `{node_name}` in every path"),
                    ))
                }
                _ => Err(step.at.invalid(
                    format!("a path of flow `{name}` passes `{node_name}` twice"),
                    "take out the loop",
                )),
            };
        }

        let port = match from {
            Some(_) => self.port(entry, route, network)?,
            None => None,
        };
        for stage in port.map(Stage::Port).into_iter().chain(self.queues[node].map(Stage::Queue)) {
            let crossing = Crossing { flow, hop: hops.len() };
            match stage {
                Stage::Port(port) => network.ports[port].crossings.push(crossing),
                Stage::Queue(queue) => network.queues[queue].crossings.push(crossing),
            }
            hops.push(Hop { stage, parent: last.replace(crossing.hop) });
        }
        self.visits[node] = Some(Visit { tree: self.count, from, hop: last, is_destination: false });
        Ok(last)
    }

    /// The port of the last step of `route`, or `None` for a free step into or out of a queue.
    fn port(&mut self, flow: &FlowEntry, route: &[Step], network: &mut Network) -> Checked<Option<usize>> {
        let name = &flow.name;
        let (from, step) = (route[route.len() - 2], route[route.len() - 1]);
        let (node, to) = (from.node(), step.node());
        let [node_name, to_name] = [node, to].map(|node| self.topology.name(node));
        let beside_queue = self.queues[node].or(self.queues[to]).is_some();
        if let [.., before, _, _] = route
            && network.nodes[node].kind == NodeKind::EndSystem
            && self.queues[before.node()].or(self.queues[to]).is_none()
        {
            return Err(from.at.invalid(
                format!("flow `{name}` passes through the end system `{node_name}`"),
                "only a switch forwards frames, or a gateway: an end system with a queue beside it in the path",
            ));
        }
        let Some(link) = self.topology.link(node, to) else {
            if !beside_queue {
                return Err(step.at.invalid(
                    format!("flow `{name}` steps from `{node_name}` to `{to_name}`, but no link joins them"),
                    self.topology.link_help(node, to),
                ));
            }
            if network.nodes[node].latency.max().0 > 0 {
                self.skipped_latencies.note(|| {
                    format!("no link joins `{node_name}` to the queue `{to_name}`, so flow `{name}` takes that step in no time, without the latency of `{node_name}`")
                });
            }
            return Ok(None);
        };
        if let Some(side) =
            network.links[link].only_on.filter(|&side| flow.networks.and_then(Stated::value) != Some(side))
        {
            return Err(step.at.invalid(
                format!("flow `{name}` steps from `{node_name}` to `{to_name}`, over a link that only network {side:?} has"),
                format!("give the flow networks = [\"{side:?}\"], or another route"),
            ));
        }
        Ok(Some(*self.ports[link][usize::from(node < to)].get_or_insert_with(|| {
            let service = [Some(to), None].iter().find_map(|&to| network.services.get(&(node, to))).copied();
            network.ports.push(Port { node, to, link, service, crossings: Vec::new() });
            network.ports.len() - 1
        })))
    }

    pub fn warning(self) -> Option<String> {
        self.skipped_latencies.warning()
    }
}
