//! Nodes and links, with their names resolved.

use std::collections::HashMap;

use crate::distribution::Law;
use crate::network::description::{self, Description, NodeEntry};
use crate::network::names::{Name, nearest};
use crate::network::sources::Checked;
use crate::network::{Link, Network, Node, NodeKind, Policy, Queue, Service};
use crate::units::Time;

/// Look-ups over the nodes and links of a description.
pub(super) struct Topology<'d> {
    description: &'d Description,
    /// By [`Name::id`].
    node_of_name: Vec<Option<usize>>,
    /// By the two ends, the lower first.
    links: HashMap<[usize; 2], usize>,
    /// By sender and receiver.
    services: HashMap<[usize; 2], Service>,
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
            services: HashMap::new(),
            neighbours: vec![Vec::new(); description.nodes.len()],
        };
        topology.add_nodes(network)?;
        topology.add_links(network)?;
        topology.add_services()?;
        Ok(topology)
    }

    fn add_nodes(&mut self, network: &mut Network) -> Checked<()> {
        let none = Law::constant(Time(0));
        let switch_latency = (self.description.settings.switch_latency.clone())
            .unwrap_or_else(|| Law::constant(description::DEFAULT_SWITCH_LATENCY));
        for (node, entry) in self.description.nodes.iter().enumerate() {
            let name = self.name(node);
            if let Some(twin) = self.node_of_name[entry.name.id()].replace(node) {
                let kind = match network.nodes[twin].kind {
                    NodeKind::EndSystem => "an end system",
                    NodeKind::Switch => "a switch",
                    NodeKind::Queue => "a queue",
                };
                return Err(entry
                    .name
                    .at
                    .invalid(format!("there is already {kind} named `{name}`"), "rename one of them"));
            }
            if entry.kind == NodeKind::Queue {
                network.queues.push(Queue { node, service_rate: entry.service_rate, crossings: Vec::new() });
            }
            let usual = if entry.kind == NodeKind::Switch { &switch_latency } else { &none };
            let latency = entry.latency.as_ref().unwrap_or(usual).clone();
            if let Some(quanta) = entry.quanta.filter(|_| entry.policy != Policy::Drr) {
                return Err(quanta.at.invalid(
                    format!("`{name}` has `quanta`, but its policy is not deficit round robin"),
                    "add policy = \"drr\", or remove them",
                ));
            }
            network.nodes.push(Node {
                name: name.into(),
                kind: entry.kind,
                min_latency: self.min_latency(entry, &latency)?,
                latency,
                receive_latency: entry.receive_latency.unwrap_or_default(),
                buffer_frames: entry.buffer_frames,
                quanta: entry.quanta.map(|quanta| quanta.value).unwrap_or_default(),
                policy: entry.policy,
                cut_through: entry.cut_through,
                buffer: entry.buffer,
            });
        }
        Ok(())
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

    fn add_links(&mut self, network: &mut Network) -> Checked<()> {
        let usual = (self.description.settings.link_rate.clone())
            .unwrap_or_else(|| Law::constant(description::DEFAULT_LINK_RATE));
        for (link, entry) in self.description.links.iter().enumerate() {
            let [a, b] = [self.node(entry.between[0])?, self.node(entry.between[1])?];
            let at = entry.between[0].at;
            if a == b {
                return Err(at.invalid(
                    format!("a link joins `{}` to itself", self.name(a)),
                    "name two different nodes",
                ));
            }
            if self.links.insert([a.min(b), a.max(b)], link).is_some() {
                return Err(at.invalid(
                    format!("there is already a link between `{}` and `{}`", self.name(a), self.name(b)),
                    "a link is full duplex: keep one of the two",
                ));
            }
            self.neighbours[a].push(b);
            self.neighbours[b].push(a);
            network.links.push(Link {
                between: [a, b],
                rate: entry.rate.as_ref().unwrap_or(&usual).clone(),
                propagation: entry.propagation.unwrap_or_default(),
            });
        }
        Ok(())
    }

    fn add_services(&mut self) -> Checked<()> {
        for entry in &self.description.ports {
            let [node, to] = [self.node(entry.node)?, self.node(entry.to)?];
            let port = format!("the port from `{}` to `{}`", self.name(node), self.name(to));
            if self.link(node, to).is_none() {
                return Err(entry.to.at.invalid(format!("{port} has no link"), self.link_help(node, to)));
            }
            if self.services.insert([node, to], entry.service).is_some() {
                return Err(entry.node.at.invalid(format!("{port} is stated twice"), "keep one of the two"));
            }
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

    /// The guarantee of the port from `node` to `to`.
    pub fn service(&self, node: usize, to: usize) -> Option<Service> {
        self.services.get(&[node, to]).copied().or(self.description.nodes[node].service)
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
