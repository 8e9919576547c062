//! From a [`Description`] to a validated [`Network`].

mod points;
mod routing;
#[cfg(test)]
mod tests;
mod topology;
mod traffic;
mod tree;

use std::collections::HashSet;

use self::topology::Topology;
use super::description::{self, Description};
use super::sources::{Checked, Origin};
use super::{Network, NodeKind, Policy, Port, Traffic, arinc, limits};
use crate::Error;
use crate::units::Size;

/// Where the parts of a [`Network`] were stated, list for list.
#[derive(Debug, Default)]
pub(crate) struct Origins {
    pub settings: Origin,
    pub nodes: Vec<Origin>,
    pub links: Vec<Origin>,
    pub flows: Vec<FlowOrigins>,
}

/// A key that the file leaves out takes the position of the flow's name.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FlowOrigins {
    pub name: Origin,
    pub bag: Origin,
    pub payload: Origin,
    pub jitter: Origin,
}

impl Description {
    /// Resolves names, applies defaults, routes the flows and checks the whole.
    pub fn build(mut self) -> Checked<(Network, Origins)> {
        if self.flows.is_empty() {
            return Err(Origin::default().invalid(
                "the network has no flows",
                "add a [[flow]], or name a CSV of virtual links with `flow_table` under [network]",
            ));
        }
        let mut network = Network {
            name: std::mem::take(&mut self.name),
            phasing: self.settings.phasing.unwrap_or_default(),
            frame_overhead: self.settings.frame_overhead.unwrap_or(description::DEFAULT_FRAME_OVERHEAD),
            pad_payload_to: self.settings.pad_payload_to.unwrap_or(description::DEFAULT_PAD_PAYLOAD_TO),
            clock_drift: self.settings.clock_drift.unwrap_or_default(),
            redundant: self.settings.redundant.unwrap_or_default(),
            not_understood: std::mem::take(&mut self.not_understood),
            nodes: Vec::new(),
            links: Vec::new(),
            ports: Vec::new(),
            queues: Vec::new(),
            flows: Vec::with_capacity(self.flows.len()),
            defaults_used: Vec::new(),
            files: Vec::new(),
            warnings: std::mem::take(&mut self.warnings),
        };
        let mut origins = Origins {
            settings: self.settings.at,
            nodes: self.nodes.iter().map(|node| node.name.at).collect(),
            links: self.links.iter().map(|link| link.between[0].at).collect(),
            flows: Vec::with_capacity(self.flows.len()),
        };
        let mut flows = std::mem::take(&mut self.flows);
        let mut seen = HashSet::with_capacity(flows.len());
        if let Some(twin) = flows.iter().find(|flow| !seen.insert(flow.name.as_str())) {
            return Err(twin
                .at
                .invalid(format!("there is already a flow named `{}`", twin.name), "rename one of them"));
        }

        let topology = Topology::new(&self, &mut network)?;
        let routes = routing::route(&mut flows, &topology, &network)?;
        let mut trees = tree::Trees::new(&topology, &network);
        let mut traffic = traffic::Rules::default();
        for (entry, routes) in flows.into_iter().zip(routes) {
            let tree = trees.grow(&entry.name, routes, &mut network)?;
            origins.flows.push(FlowOrigins {
                name: entry.at,
                bag: entry.bag.map_or(entry.at, |bag| bag.at),
                payload: entry.payload.as_ref().map_or(entry.at, |payload| payload.at),
                jitter: entry.jitter.as_ref().map_or(entry.at, |jitter| jitter.at),
            });
            let flow = traffic.flow(entry, tree, &topology, &network)?;
            network.flows.push(flow);
        }
        network.warnings.extend(trees.warning().into_iter().chain(traffic.warnings()));
        for port in &network.ports {
            check_work(&network, port).map_err(|error| origins.links[port.link].fault(error))?;
            let quanta = self.nodes[port.node].quanta.map_or(origins.nodes[port.node], |quanta| quanta.at);
            check_quanta(&network, port).map_err(|error| quanta.fault(error))?;
        }
        points::share(&mut network, &origins)?;
        network.defaults_used = self.defaults_used(&network);
        Ok((network, origins))
    }

    fn defaults_used(&self, network: &Network) -> Vec<String> {
        let settings = &self.settings;
        let framed = !network.ports.is_empty();
        let bare_switch =
            self.nodes.iter().any(|node| node.kind == NodeKind::Switch && node.latency.is_none());
        let bare_link = self.links.iter().any(|link| link.rate.is_none());
        [
            (
                settings.link_rate.is_none() && bare_link,
                format!("link_rate = {}", description::DEFAULT_LINK_RATE),
            ),
            (
                settings.switch_latency.is_none() && bare_switch,
                format!("switch_latency = {}", description::DEFAULT_SWITCH_LATENCY),
            ),
            (
                settings.frame_overhead.is_none() && framed,
                format!("frame_overhead = {}", network.frame_overhead),
            ),
            (
                settings.pad_payload_to.is_none() && framed,
                format!("pad_payload_to = {}", network.pad_payload_to),
            ),
        ]
        .into_iter()
        .filter_map(|(used, default)| used.then_some(default))
        .collect()
    }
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
    let rate = arinc::slowest_rate(network, port);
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
