//! Nodes and links, with their names resolved.

use std::collections::HashMap;

use crate::distribution::Law;
use crate::network::description::{self, Description, LinkEntry, NodeEntry, PortEntry};
use crate::network::names::{Name, nearest};
use crate::network::sources::{Checked, Fault, Faults};
use crate::network::{Link, Network, Node, NodeKind, Policy, Queue};
use crate::units::{Rate, Time};

/// Look-ups over the nodes and links of a description.
pub(super) struct Topology<'d> {
    description: &'d Description,
    /// By [`Name::id`].
    node_of_name: Vec<Option<usize>>,
    /// By the two ends, the lower first.
    links: HashMap<[usize; 2], usize>,
    /// Whether every node and link is sound, so that routes can be checked.
    pub is_whole: bool,
    /// For each node, in the order of the links.
    pub neighbours: Vec<Vec<usize>>,
}

impl<'d> Topology<'d> {
    /// Fills in the nodes, queues and links of `network`.
    pub fn new(description: &'d Description, network: &mut Network) -> Checked<Self> {
        let mut topology = Self {
            description,
            node_of_name: vec![None; description.names.count()],
            links: HashMap::with_capacity(description.links.len()),
            is_whole: true,
            neighbours: vec![Vec::new(); description.nodes.len()],
        };
        let faults = &description.faults;
        let switch_latency = (description.settings.switch_latency.clone())
            .unwrap_or_else(|| Law::constant(description::DEFAULT_SWITCH_LATENCY));
        for entry in &description.nodes {
            topology.add_node(entry, &switch_latency, network);
            faults.go_on()?;
        }
        let link_rate = (description.settings.link_rate.clone())
            .unwrap_or_else(|| Law::constant(description::DEFAULT_LINK_RATE));
        for entry in &description.links {
            topology.is_whole &= faults.keep(topology.add_link(entry, &link_rate, network)).is_some();
            faults.go_on()?;
        }
        for entry in description.ports.iter().filter(|_| topology.is_whole) {
            faults.keep(topology.add_service(entry, network));
            faults.go_on()?;
        }
        Ok(topology)
    }

    pub fn faults(&self) -> &'d Faults {
        &self.description.faults
    }

    fn add_node(&mut self, entry: &NodeEntry, switch_latency: &Law<Time>, network: &mut Network) {
        let (node, faults) = (network.nodes.len(), self.faults());
        let name = self.name(node);
        if let Some(twin) = self.node_of_name[entry.name.id()].replace(node) {
            let [first, second] = [twin, node].map(|node| &self.description.nodes[node]);
            let (first, second) =
                if first.name.at <= second.name.at { (first, second) } else { (second, first) };
            let kind = match first.kind {
                NodeKind::EndSystem => "an end system",
                NodeKind::Switch => "a switch",
                NodeKind::Queue => "a queue",
            };
            faults.note(
                second
                    .name
                    .at
                    .invalid(format!("there is already {kind} named `{name}`"), "rename one of them"),
            );
            self.is_whole = false;
        }
        if let Some(fault) = misplaced_key(entry, name) {
            faults.note(fault);
        }
        if entry.kind == NodeKind::Queue {
            network.queues.push(Queue { node, service_rate: entry.service_rate, crossings: Vec::new() });
        }
        network.services.extend(entry.service.map(|service| ((node, None), service)));
        let latency = entry.latency.clone().unwrap_or_else(|| match entry.kind {
            NodeKind::Switch => switch_latency.clone(),
            _ => Law::constant(Time::ZERO),
        });
        network.nodes.push(Node {
            name: name.into(),
            kind: entry.kind,
            min_latency: faults.keep(self.min_latency(entry, &latency)).flatten(),
            latency,
            receive_latency: entry.receive_latency.unwrap_or_default(),
            buffer_frames: entry.buffer_frames,
            quanta: entry.quanta.map(|quanta| quanta.value).unwrap_or_default(),
            policy: entry.policy,
            cut_through: entry.cut_through,
            buffer: entry.buffer,
        });
    }

    fn min_latency(&self, entry: &NodeEntry, latency: &Law<Time>) -> Checked<Option<Time>> {
        let usual = self.description.settings.switch_min_latency.filter(|_| entry.kind == NodeKind::Switch);
        match entry.min_latency.or(usual) {
            Some(least) if least.value > latency.min() => Err(least.at.invalid(
                format!(
                    "the least latency of `{}`, {}, is above its `latency` of {}",
                    self.description.names.text(entry.name),
                    least.value,
                    latency.min()
                ),
                "give the node its greatest latency as `latency`, and its least as `min_latency`",
            )),
            least => Ok(least.map(|least| least.value)),
        }
    }

    fn add_link(&mut self, entry: &LinkEntry, usual_rate: &Law<Rate>, network: &mut Network) -> Checked<()> {
        let [a, b] = [self.node(entry.between[0])?, self.node(entry.between[1])?];
        let at = entry.between[0].at;
        if a == b {
            return Err(
                at.invalid(format!("a link joins `{}` to itself", self.name(a)), "name two different nodes")
            );
        }
        if self.links.insert([a.min(b), a.max(b)], network.links.len()).is_some() {
            return Err(at.invalid(
                format!("there is already a link between `{}` and `{}`", self.name(a), self.name(b)),
                "a link is full duplex: keep one of the two",
            ));
        }
        self.neighbours[a].push(b);
        self.neighbours[b].push(a);
        network.links.push(Link {
            between: [a, b],
            rate: entry.rate.as_ref().unwrap_or(usual_rate).clone(),
            only_on: None,
            propagation: entry.propagation.unwrap_or_default(),
        });
        Ok(())
    }

    fn add_service(&self, entry: &PortEntry, network: &mut Network) -> Checked<()> {
        let [node, to] = [self.node(entry.node)?, self.node(entry.to)?];
        let port = || format!("the port from `{}` to `{}`", self.name(node), self.name(to));
        if self.link(node, to).is_none() {
            return Err(entry.to.at.invalid(format!("{} has no link", port()), self.link_help(node, to)));
        }
        if network.services.insert((node, Some(to)), entry.service).is_some() {
            return Err(entry.node.at.invalid(format!("{} is stated twice", port()), "keep one of the two"));
        }
        Ok(())
    }

    /// The node that `name` refers to.
    pub fn node(&self, name: Name) -> Checked<usize> {
        self.node_of_name[name.id()].ok_or_else(|| {
            let wrong = self.description.names.text(name);
            let help = match nearest(wrong, (0..self.neighbours.len()).map(|node| self.name(node))) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "declare it as an end system, a switch or a queue".into(),
            };
            name.at.invalid(format!("unknown node `{wrong}`"), help)
        })
    }

    pub fn name(&self, node: usize) -> &'d str {
        self.description.names.text(self.description.nodes[node].name)
    }

    pub fn link(&self, a: usize, b: usize) -> Option<usize> {
        self.links.get(&[a.min(b), a.max(b)]).copied()
    }

    /// The fix for a step from `a` to `b` that has no link.
    pub fn link_help(&self, a: usize, b: usize) -> String {
        let add = format!("add a link between = [{:?}, {:?}]", self.name(a), self.name(b));
        match self.neighbours[a].iter().find(|&&between| self.link(between, b).is_some()) {
            Some(&between) => format!("go through `{}`, or {add}", self.name(between)),
            None => add,
        }
    }
}

/// The fault of a key that means nothing for the node `name`, or of one that it lacks.
fn misplaced_key(entry: &NodeEntry, name: &str) -> Option<Fault> {
    let (at, message, fix) = match entry.kind {
        NodeKind::Switch if entry.receive_latency.is_some_and(|latency| latency > Time::ZERO) => (
            entry.name.at,
            "is a switch, and has a `receive_latency`",
            "no path ends at a switch: add the time to its `latency`",
        ),
        NodeKind::EndSystem if entry.cut_through => {
            (entry.name.at, "is an end system, and cannot cut through", "remove its `switching`")
        }
        _ => (
            entry.quanta.filter(|_| entry.policy != Policy::Drr)?.at,
            "has `quanta`, but its policy is not deficit round robin",
            "add policy = \"drr\", or remove them",
        ),
    };
    Some(at.invalid(format!("`{name}` {message}"), fix))
}
