//! The route to each destination: as the file states it, or by a shortest path.

use std::collections::BTreeMap;

use super::topology::Topology;
use crate::network::description::{FlowEntry, Stated, Target};
use crate::network::sources::{Checked, Located, Origin};
use crate::network::{Network, NodeKind, Side, limits};

/// A node on a route, with the position that put it there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    node: u32,
    pub at: Origin,
}

impl Step {
    fn new(node: usize, at: Origin) -> Self {
        Self { node: node as u32, at }
    }

    pub fn node(self) -> usize {
        self.node as usize
    }
}

/// The steps from the source to a destination.
pub(super) type Route = Vec<Step>;

/// Takes the targets out of `flows`, and gives at least one route for each flow, or `None` after noting its fault.
pub(super) fn route(
    flows: &mut [FlowEntry],
    topology: &Topology,
    network: &Network,
) -> Checked<Vec<Option<Vec<Route>>>> {
    let faults = topology.faults();
    let mut routes = Vec::with_capacity(flows.len());
    let mut open = Vec::new();
    let mut searches = BTreeMap::new();
    let mut total = 0;
    for (index, flow) in flows.iter_mut().enumerate() {
        let own = faults.keep(stated_routes(flow, topology, network));
        let targets = std::mem::take(&mut flow.targets);
        for (place, (route, target)) in own.iter().flatten().zip(targets).enumerate() {
            match target {
                Target::Destination(_) if route.len() > 1 => {
                    let side = flow.networks.and_then(Stated::value);
                    let search = searches.entry(side).or_insert_with(|| Search::new(topology, network, side));
                    open.push((search.root(route[0].node()), index, place, side))
                }
                _ => total += route.len(),
            }
        }
        limits::ALL_ROUTE_NODES.check(total).at(flow.at)?;
        faults.go_on()?;
        routes.push(own);
    }

    // One search serves every flow that enters the network at the same switch.
    open.sort_unstable();
    for (root, flow, place, side) in open {
        let (Some(own), Some(search)) = (&mut routes[flow], searches.get_mut(&side)) else { continue };
        match faults.keep(search.route(root, own[place][0], own[place][1])) {
            Some(route) => (total, own[place]) = (total + route.len(), route),
            None => routes[flow] = None,
        }
        limits::ALL_ROUTE_NODES.check(total).at(flows[flow].at)?;
        faults.go_on()?;
    }
    Ok(routes)
}

/// For each target, the source and the nodes that the file names.
fn stated_routes(flow: &FlowEntry, topology: &Topology, network: &Network) -> Checked<Vec<Route>> {
    let source = source(flow, topology, network)?;
    let route = |target: &Target| {
        if let Target::Destination(name) = target
            && network.nodes[topology.node(*name)?].kind == NodeKind::Switch
        {
            return Err(name.at.invalid(
                format!("flow `{}` ends at the switch `{}`", flow.name, topology.name(topology.node(*name)?)),
                "name the end system or queue that receives the flow",
            ));
        }
        let mut route = Vec::with_capacity(target.names().len() + 1);
        route.push(source);
        for (position, &name) in target.names().iter().enumerate() {
            let node = topology.node(name)?;
            if position > 0 || node != source.node() {
                route.push(Step::new(node, name.at));
            } else {
                route[0].at = name.at;
            }
        }
        if flow.source.is_none() && topology.node(target.names()[0])? != source.node() {
            return Err(route[1].at.invalid(
                format!("the paths of flow `{}` start at different nodes", flow.name),
                format!("start each at `{}`", topology.name(source.node())),
            ));
        }
        Ok(route)
    };
    flow.targets.iter().map(route).collect()
}

fn source(flow: &FlowEntry, topology: &Topology, network: &Network) -> Checked<Step> {
    let Some(first) = flow.targets.first() else {
        return Err(flow.at.invalid(
            format!("flow `{}` goes nowhere", flow.name),
            "give it `paths` or `destinations`, or in XML a <target>",
        ));
    };
    let name = flow.source.map_or(first.names()[0], Stated::value);
    let node = topology.node(name)?;
    match network.nodes[node].kind {
        NodeKind::Queue => Ok(Step::new(node, name.at)),
        _ if flow.source.is_none() => Err(flow.at.invalid(
            format!("flow `{}` has no `source`", flow.name),
            "name the end system that sends it; only a flow that starts at a queue needs none",
        )),
        NodeKind::EndSystem => Ok(Step::new(node, name.at)),
        NodeKind::Switch => Err(name.at.invalid(
            format!("flow `{}` starts at the switch `{}`", flow.name, topology.name(node)),
            "a source is an end system or a queue",
        )),
    }
}

/// A breadth-first search through the switches. Ties go to the link that the file states first, so
/// the routes from one source always form a tree.
struct Search<'t> {
    topology: &'t Topology<'t>,
    /// For each node, its neighbours over the links that the flow's networks have.
    neighbours: Vec<Vec<usize>>,
    /// Those of them that are switches.
    switches: Vec<Vec<usize>>,
    /// The nodes reached from the last root, that root first.
    reached: Vec<usize>,
    /// For each node reached, its place in `reached` and the node before it.
    found: Vec<Option<(usize, usize)>>,
    steps: usize,
}

impl<'t> Search<'t> {
    fn new(topology: &'t Topology, network: &Network, only_on: Option<Side>) -> Self {
        let mut neighbours = topology.neighbours.clone();
        for link in network.links.iter().filter(|link| link.only_on.is_some() && link.only_on != only_on) {
            let [a, b] = link.between;
            neighbours[a].retain(|&other| other != b);
            neighbours[b].retain(|&other| other != a);
        }
        let is_switch = |node: &usize| network.nodes[*node].kind == NodeKind::Switch;
        let switches = neighbours.iter().map(|all| all.iter().copied().filter(is_switch).collect());
        Self {
            topology,
            switches: switches.collect(),
            neighbours,
            reached: Vec::new(),
            found: vec![None; network.nodes.len()],
            steps: 0,
        }
    }

    /// Where the search for `source` starts: at its switch, if that is all that it is linked to.
    fn root(&self, source: usize) -> usize {
        match (self.neighbours[source].len(), self.switches[source].first()) {
            (1, Some(&switch)) => switch,
            _ => source,
        }
    }

    fn explore(&mut self, root: usize) {
        for node in self.reached.drain(..) {
            self.found[node] = None;
        }
        self.found[root] = Some((0, root));
        self.reached.push(root);
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            self.steps += 1 + self.switches[node].len();
            for &switch in &self.switches[node] {
                if self.found[switch].is_none() {
                    self.found[switch] = Some((self.reached.len(), node));
                    self.reached.push(switch);
                }
            }
            next += 1;
        }
    }

    fn route(&mut self, root: usize, source: Step, destination: Step) -> Checked<Route> {
        if self.reached.first() != Some(&root) {
            self.explore(root);
        }
        let last_steps = &self.neighbours[destination.node()];
        self.steps += last_steps.len();
        limits::ROUTING_STEPS
            .check(self.steps)
            .map_err(|error| destination.at.fault(error.with_help("give the flows `paths`")))?;
        let Some((_, mut node)) =
            last_steps.iter().filter_map(|&node| Some((self.found[node]?.0, node))).min()
        else {
            let [from, to] = [source, destination].map(|step| self.topology.name(step.node()));
            let fix = match self.neighbours == self.topology.neighbours {
                true => "add the missing link, or state the route in `paths` if it crosses a queue",
                false => {
                    "a flow crosses only links that each of its networks has: add the link, or state the flow's `networks`"
                }
            };
            return Err(destination
                .at
                .invalid(format!("no route through switches leads from `{from}` to `{to}`"), fix));
        };
        let mut route = vec![destination];
        while node != source.node() {
            route.push(Step::new(node, destination.at));
            node = self.found[node].filter(|_| node != root).map_or(source.node(), |(_, before)| before);
        }
        route.push(source);
        route.reverse();
        Ok(route)
    }
}
