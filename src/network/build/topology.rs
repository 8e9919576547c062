//! Nodes and links, with their names resolved.

use std::collections::HashMap;

use crate::distribution::Law;
use crate::network::description::{self, Description, LinkEntry, NodeEntry, PortEntry, Stated};
use crate::network::names::{Name, nearest};
use crate::network::sources::{Checked, Fault, Faults, Origin};
use crate::network::{Link, Network, Node, NodeKind, Policy, Queue, Service};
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
    pub link_origins: Vec<Origin>,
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
            link_origins: Vec::with_capacity(description.links.len()),
        };
        let faults = &description.faults;
        for entry in &description.nodes {
            topology.add_node(entry, network);
            faults.go_on()?;
        }
        let link_rate = (description.settings.link_rate.clone())
            .map_or_else(|| Law::constant(description::DEFAULT_LINK_RATE), Stated::value);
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

    fn add_node(&mut self, entry: &NodeEntry, network: &mut Network) {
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
            network.queues.push(Queue { node, service_rate: entry.queue_rate, crossings: Vec::new() });
        }
        network.services.extend(entry.service().map(|service| ((node, None), service)));
        let settings = &self.description.settings;
        let (latency, least, receive, default) = match entry.kind {
            NodeKind::Switch => (
                &settings.switch_latency,
                settings.switch_min_latency,
                None,
                description::DEFAULT_SWITCH_LATENCY,
            ),
            NodeKind::EndSystem => (
                &settings.end_system_latency,
                settings.end_system_min_latency,
                settings.end_system_receive_latency,
                Time::ZERO,
            ),
            NodeKind::Queue => (&None, None, None, Time::ZERO),
        };
        let latency = entry.latency.as_ref().or(latency.as_ref());
        let latency = latency.map_or_else(|| Law::constant(default), |stated| stated.value.clone());
        network.nodes.push(Node {
            name: name.into(),
            kind: entry.kind,
            min_latency: faults.keep(self.min_latency(entry, least, &latency)).flatten(),
            latency,
            receive_latency: entry.receive_latency.or(receive).unwrap_or_default().value,
            buffer_frames: entry.buffer_frames.map(Stated::value),
            quanta: entry.quanta.unwrap_or_default().value,
            policy: entry.policy.unwrap_or_default().value,
            cut_through: entry.cut_through.unwrap_or_default().value,
            buffer: entry.buffer.map(Stated::value),
        });
    }

    fn min_latency(
        &self,
        entry: &NodeEntry,
        usual: Option<Stated<Time>>,
        latency: &Law<Time>,
    ) -> Checked<Option<Time>> {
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
        if let Some(networks) = entry.networks.filter(|_| !network.redundant) {
            return Err(not_redundant(
                &format!("the link between `{}` and `{}`", self.name(a), self.name(b)),
                "networks",
                networks.at,
            ));
        }
        let link = Link {
            between: [a, b],
            rate: entry.rate.as_ref().map_or(usual_rate, |rate| &rate.value).clone(),
            propagation: entry.propagation.unwrap_or_default().value,
            only_on: entry.networks.and_then(Stated::value),
        };
        if let Some(twin) = self.link(a, b).map(|twin| &mut network.links[twin]) {
            // A list of cables has the link once for each network.
            let fix = match twin.only_on.zip(link.only_on).filter(|(one, other)| one != other) {
                Some(_) if (&twin.rate, twin.propagation) == (&link.rate, link.propagation) => {
                    twin.only_on = None;
                    return Ok(());
                }
                Some(_) => "a link that both networks have is the same on each: state it once, or alike",
                None => "a link is full duplex: keep one of the two",
            };
            return Err(at.invalid(
                format!("there is already a link between `{}` and `{}`", self.name(a), self.name(b)),
                fix,
            ));
        }
        self.links.insert([a.min(b), a.max(b)], network.links.len());
        self.neighbours[a].push(b);
        self.neighbours[b].push(a);
        self.link_origins.push(at);
        network.links.push(link);
        Ok(())
    }

    fn add_service(&self, entry: &PortEntry, network: &mut Network) -> Checked<()> {
        let service =
            Service::stated(entry.service_rate.map(Stated::value), entry.service_latency.map(Stated::value));
        let service = service.ok_or_else(|| {
            entry
                .node
                .at
                .invalid("this `port` guarantees nothing", "add `service_rate`, `service_latency` or both")
        })?;
        let [node, to] = [self.node(entry.node)?, self.node(entry.to)?];
        let port = || format!("the port from `{}` to `{}`", self.name(node), self.name(to));
        if self.link(node, to).is_none() {
            return Err(entry.to.at.invalid(format!("{} has no link", port()), self.link_help(node, to)));
        }
        if network.services.insert((node, Some(to)), service).is_some() {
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

/// The fault of a `key` of `subject` that only a redundant network can have.
pub(super) fn not_redundant(subject: &str, key: &str, at: Origin) -> Fault {
    at.invalid(
        format!("{subject} has `{key}`, but the network is not redundant"),
        "set redundant = true under [network], or remove the key",
    )
}

/// The fault of a key that means nothing for the node `name`, or of one that it lacks.
fn misplaced_key(entry: &NodeEntry, name: &str) -> Option<Fault> {
    let (at, message, fix) = match (entry.kind, entry.receive_latency, entry.cut_through) {
        (NodeKind::Switch, Some(latency), _) if latency.value > Time::ZERO => (
            latency.at,
            "is a switch, and has a `receive_latency`",
            "no path ends at a switch: add the time to its `latency`",
        ),
        (NodeKind::EndSystem, _, Some(Stated { value: true, at })) => {
            (at, "is an end system, and cannot cut through", "remove its `switching`")
        }
        _ => (
            entry.quanta.filter(|_| entry.policy.map(Stated::value) != Some(Policy::Drr))?.at,
            "has `quanta`, but its policy is not deficit round robin",
            "add policy = \"drr\", or remove them",
        ),
    };
    Some(at.invalid(format!("`{name}` {message}"), fix))
}
