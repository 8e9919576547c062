//! From a [`Description`] to a validated [`Network`].

mod messages;
mod points;
mod routing;
pub(crate) mod sizes;
#[cfg(test)]
mod tests;
mod topology;
mod traffic;
mod tree;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use self::topology::Topology;
use super::description::{self, Description, FlowEntry, Stated, Target};
use super::sources::{Checked, Origin, Places, Sources};
use super::{Defaults, Network, NodeKind, Policy, Port, Traffic, check, limits};
use crate::Error;
use crate::units::{Size, Time};

/// Where the parts of a [`Network`] were stated, list for list.
#[derive(Debug, Default)]
pub(crate) struct Origins {
    pub settings: Origin,
    pub nodes: Vec<Origin>,
    pub links: Vec<Origin>,
    pub flows: Vec<FlowOrigins>,
    pub not_understood: Vec<Origin>,
    /// Of all the above.
    pub places: Places,
}

impl Origins {
    fn all(&self) -> Vec<Origin> {
        let flows = self.flows.iter().flat_map(|flow| [flow.name, flow.bag, flow.payload, flow.jitter]);
        let lists = [&self.nodes, &self.links, &self.not_understood].into_iter().flatten().copied();
        flows.chain(lists).chain([self.settings]).collect()
    }
}

/// A key that the file leaves out takes the position of the flow's name.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FlowOrigins {
    pub name: Origin,
    pub bag: Origin,
    pub payload: Origin,
    pub jitter: Origin,
    /// The input leaves every route to us.
    pub is_routed: bool,
}

impl FlowOrigins {
    fn of(entry: &FlowEntry) -> Self {
        let payload = entry.payload.as_ref().map(|payload| payload.at);
        Self {
            name: entry.at,
            bag: entry.bag.map_or(entry.at, |bag| bag.at),
            payload: payload.or(entry.frame_size.or(entry.lmax).map(|frame| frame.at)).unwrap_or(entry.at),
            jitter: entry.jitter.as_ref().map_or(entry.at, |jitter| jitter.at),
            is_routed: entry.targets.iter().all(|target| matches!(target, Target::Destination(_))),
        }
    }
}

impl Description {
    /// The network, or every error found, after a reading of `sources` that ended in `read`.
    pub fn finish(self, read: Checked<()>, sources: Sources) -> crate::Result<Network> {
        let faults = self.faults.clone();
        match read.and_then(|()| self.build()) {
            Ok((network, origins)) => {
                let places = sources.into_places(origins.all());
                Ok(Network { origins: Arc::new(Origins { places, ..origins }), ..network })
            }
            Err(last) => Err(sources.locate(faults.report(last))),
        }
    }

    /// Resolves names, applies defaults, routes the flows and checks the whole.
    fn build(mut self) -> Checked<(Network, Origins)> {
        let faults = self.faults.clone();
        if self.is_incomplete || self.flows.is_empty() {
            faults.none()?;
        }
        // The order of the kinds in a file is lost in a `Spec`, so no result may depend on it.
        self.nodes.sort_by_key(|node| (node.kind, node.name.at));
        if self.flows.is_empty() {
            return Err(Origin::default().invalid(
                "the network has no flows",
                "add a [[flow]], or name a CSV of virtual links with `flow_table` under [network]",
            ));
        }
        let mut network = Network {
            name: self.settings.name.take().map_or(std::mem::take(&mut self.name), Stated::value),
            phasing: self.settings.phasing.unwrap_or_default().value,
            frame_overhead: self.settings.frame_overhead(),
            pad_payload_to: self
                .settings
                .pad_payload_to
                .map_or(description::DEFAULT_PAD_PAYLOAD_TO, Stated::value),
            clock_drift: self.settings.clock_drift_ppb.unwrap_or_default().value,
            redundant: self.settings.is_redundant(),
            not_understood: self.not_understood.iter().map(|it| it.value.clone()).collect(),
            services: Default::default(),
            origins: Arc::default(),
            nodes: Vec::new(),
            links: Vec::new(),
            ports: Vec::new(),
            queues: Vec::new(),
            flows: Vec::with_capacity(self.flows.len()),
            messages: Vec::new(),
            passed_over: std::mem::take(&mut self.passed_over),
            defaults: Defaults::default(),
            defaults_used: Vec::new(),
            files: Vec::new(),
            hashes: Vec::new(),
            warnings: std::mem::take(&mut self.warnings),
        };
        let mut origins = Origins {
            settings: self.settings.frame_overhead.map_or(self.settings.at, |overhead| overhead.at),
            nodes: self.nodes.iter().map(|node| node.name.at).collect(),
            links: Vec::new(),
            flows: Vec::new(),
            not_understood: self.not_understood.iter().map(|it| it.at).collect(),
            places: Places::default(),
        };
        let (mut flows, messages) = (std::mem::take(&mut self.flows), std::mem::take(&mut self.messages));
        let topology = Topology::new(&self, &mut network)?;
        origins.links.clone_from(&topology.link_origins);
        check_names(&mut flows, &topology)?;
        if !topology.is_whole {
            faults.none()?;
        }
        flows.retain(|flow| !flow.is_faulty);
        origins.flows.extend(flows.iter().map(FlowOrigins::of));
        let routes = routing::route(&mut flows, &topology, &network)?;
        let mut trees = tree::Trees::new(&topology, &network);
        let mut traffic = traffic::Rules::default();
        for (entry, routes) in
            flows.into_iter().zip(routes).filter_map(|(entry, routes)| Some((entry, routes?)))
        {
            let tree = trees.grow(&entry, routes, &mut network);
            let flow = tree.and_then(|tree| traffic.flow(entry, tree, &topology, &network));
            network.flows.extend(faults.keep(flow));
            faults.go_on()?;
        }
        faults.none()?;
        messages::add(messages, &mut network, &faults)?;
        network.warnings.extend(trees.warning().into_iter().chain(traffic.warnings()));
        network
            .warnings
            .extend(idle_latencies(&network).filter(|_| self.settings.end_system_latency.is_none()));
        network.warnings.extend(shared_ids(&network));
        let mut lacks_quanta = HashSet::new();
        for port in &network.ports {
            check_work(&network, port).map_err(|error| origins.links[port.link].fault(error))?;
            if let Some(error) = check_quanta(&network, port).err().filter(|_| lacks_quanta.insert(port.node))
            {
                faults.note(
                    self.nodes[port.node].quanta.map_or(origins.nodes[port.node], |it| it.at).fault(error),
                );
            }
        }
        faults.none()?;
        points::share(&mut network, &origins)?;
        network.defaults = self.defaults(&network);
        network.defaults_used = defaults_in_words(&network);
        Ok((network, origins))
    }

    fn defaults(&self, network: &Network) -> Defaults {
        let settings = &self.settings;
        let framed = !network.ports.is_empty();
        let bare_switch =
            self.nodes.iter().any(|node| node.kind == NodeKind::Switch && node.latency.is_none());
        let bare_link = self.links.iter().any(|link| link.rate.is_none());
        Defaults {
            link_rate: settings.link_rate.is_none() && bare_link,
            switch_latency: settings.switch_latency.is_none() && bare_switch,
            frame_overhead: settings.frame_overhead.is_none() && framed,
            pad_payload_to: settings.pad_payload_to.is_none() && framed,
        }
    }
}

fn defaults_in_words(network: &Network) -> Vec<String> {
    let Defaults { link_rate, switch_latency, frame_overhead, pad_payload_to } = network.defaults;
    let all = [
        link_rate.then(|| format!("link_rate = {}", description::DEFAULT_LINK_RATE)),
        switch_latency.then(|| format!("switch_latency = {}", description::DEFAULT_SWITCH_LATENCY)),
        frame_overhead.then(|| format!("frame_overhead = {}", network.frame_overhead)),
        pad_payload_to.then(|| format!("pad_payload_to = {}", network.pad_payload_to)),
    ];
    all.into_iter().flatten().collect()
}

/// Reports each name that two flows have, and each node that a flow names in vain.
fn check_names(flows: &mut [FlowEntry], topology: &Topology) -> Checked<()> {
    let faults = topology.faults();
    let mut seen = HashSet::with_capacity(flows.len());
    for twin in flows.iter().filter(|flow| !flow.name.is_empty() && !seen.insert(flow.name.as_str())) {
        faults.note(
            twin.at.invalid(format!("there is already a flow named `{}`", twin.name), "rename one of them"),
        );
        faults.go_on()?;
    }
    for flow in flows {
        let on_routes = flow.targets.iter().flat_map(|target| target.names());
        let policed = flow.policing_jitter.iter().flat_map(|it| &it.value).filter_map(|it| it.0);
        let timed = flow.deadlines.iter().flat_map(|it| &it.value).map(|it| it.0).chain(policed);
        for name in flow.source.map(Stated::value).into_iter().chain(on_routes.copied()).chain(timed) {
            if faults.keep(topology.node(name)).is_none() {
                flow.is_faulty = true;
                faults.go_on()?;
            }
        }
    }
    Ok(())
}

fn shared_ids(network: &Network) -> Option<String> {
    let (mut owners, mut shared) = (HashMap::new(), Tally::default());
    for (id, name) in network.flows.iter().filter_map(|flow| Some((flow.id?, &flow.name))) {
        if let Some(first) = owners.insert(id, name) {
            shared.note(|| {
                format!("flows `{first}` and `{name}` both have the id {id}, and are read as two flows")
            });
        }
    }
    shared.warning()
}

/// Warns of end systems that only receive, and have a latency for sending alone.
fn idle_latencies(network: &Network) -> Option<String> {
    let senders: HashSet<usize> = network.ports.iter().map(|port| port.node).collect();
    let receivers: HashSet<usize> = network.ports.iter().map(|port| port.to).collect();
    let mut idle = Tally::default();
    for (index, node) in network.nodes.iter().enumerate() {
        let only_receives =
            node.kind == NodeKind::EndSystem && receivers.contains(&index) && !senders.contains(&index);
        if only_receives && node.latency.max() > Time::ZERO && node.receive_latency == Time::ZERO {
            idle.note(|| {
                format!("`{}` only receives, so its `latency` has no effect; `receive_latency` counts on the paths that end there", node.name)
            });
        }
    }
    idle.warning()
}

/// Refuses a round robin that would never serve one of the flows at `port`.
fn check_quanta(network: &Network, port: &Port) -> crate::Result<()> {
    let node = &network.nodes[port.node];
    let mut flows = port.crossings.iter().map(|crossing| &network.flows[crossing.flow]);
    match flows.find(|flow| node.policy == Policy::Drr && node.quantum(flow.priority) == Size(0)) {
        Some(flow) => Err(Error::invalid(format!(
            "`{}` has no quantum for priority {}, which flow `{}` has",
            node.name, flow.priority.0, flow.name
        ))
        .with_help(format!(
            "add it to the node's `quanta`, as in quanta = {{ {} = \"1538 B\" }}",
            flow.priority.0
        ))),
        None => Ok(()),
    }
}

/// Holds the time for one frame or burst of every flow at `port` to [`limits::TIME`].
fn check_work(network: &Network, port: &Port) -> crate::Result<()> {
    let bits = port.crossings.iter().map(|crossing| {
        let flow = &network.flows[crossing.flow];
        match flow.traffic {
            Traffic::TokenBucket { burst, .. } => burst.0,
            _ => network.wire_size(flow.payload.max()).0,
        }
    });
    let rate = check::slowest_rate(network, port);
    if rate.time_to_send(Size(bits.sum())) <= limits::TIME {
        return Ok(());
    }
    let [node, to] = [port.node, port.to].map(|node| &network.nodes[node].name);
    Err(Error::limit(format!(
        "at {rate}, one frame of each flow from `{node}` to `{to}` takes more than the limit of {}",
        limits::TIME
    ))
    .with_help("check the units of the rate and of the payloads"))
}

/// Counts the times that something happens and keeps the first, so that a file with thousands of
/// like cases gets one warning.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    first: Option<String>,
    more: usize,
}

impl Tally {
    pub fn note(&mut self, sentence: impl FnOnce() -> String) {
        match self.first {
            Some(_) => self.more += 1,
            None => self.first = Some(sentence()),
        }
    }

    pub fn warning(self) -> Option<String> {
        self.first.map(|first| match self.more {
            0 => first,
            more => format!("{first} (and {more} more like it)"),
        })
    }
}
