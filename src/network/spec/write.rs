//! From a [`Network`] to a [`Spec`], and to tidy TOML.

use std::fmt::Write;

use itertools::Itertools;

use super::value::{Keys, Value};
use super::{
    FORMAT, FlowSpec, LinkSpec, MessageSpec, NodeSpec, PolicingJitter, PortSpec, QueueSpec, Settings, Spec,
};
use crate::distribution::Law;
use crate::network::description::{DEFAULT_LINK_RATE, DEFAULT_SWITCH_LATENCY};
use crate::network::roles;
use crate::network::{Flow, Message, Network, NodeKind, Priority, Service, Stage, Traffic};
use crate::units::{Measure, Size, Time};

impl Network {
    /// The network as plain data, with every route spelt out. Building that gives this network again.
    pub fn to_spec(&self) -> Spec {
        let mut spec = self.topology_spec();
        // Results list the defaults that they rely on, so those stay unstated.
        let settings = &mut spec.network;
        settings.link_rate.take_if(|_| self.defaults.link_rate);
        settings.switch_latency.take_if(|_| self.defaults.switch_latency);
        settings.frame_overhead.take_if(|_| self.defaults.frame_overhead);
        settings.pad_payload_to.take_if(|_| self.defaults.pad_payload_to);
        spec.flow = self
            .flows
            .iter()
            .zip(self.carries_messages())
            .map(|(flow, has)| self.flow_spec(flow, has))
            .collect();
        spec.message = self.message_specs();
        spec
    }

    /// The text of a network file for this network, with every default and route spelt out.
    pub fn to_toml(&self) -> String {
        let mut text = format!("format = {FORMAT}\n");
        let has_two_levels = self.flows.iter().all(|flow| flow.priority <= Priority::HIGH);
        for (table, entries) in self.spelt_out().tables() {
            let header = if table == "network" { format!("[{table}]") } else { format!("[[{table}]]") };
            for mut keys in entries {
                for (_, level) in keys.iter_mut().filter(|(key, _)| has_two_levels && *key == "priority") {
                    *level = Value::Text("high".into());
                }
                put_table(&mut text, &header, keys);
            }
        }
        text
    }

    /// The network as files state it: with every default spelt out, and a maximum as `lmax`.
    pub(crate) fn spelt_out(&self) -> Spec {
        let flows = self.flows.iter().zip(self.carries_messages()).map(|(flow, has_messages)| {
            let spec = self.flow_spec(flow, has_messages);
            if spec.lmax.is_some() || !self.has_only_maximum(flow) {
                return spec;
            }
            let lmax = flow.payload.max() + roles::headers(self.frame_overhead);
            FlowSpec { payload: None, payload_is_limit: false, lmax: Some(lmax), ..spec }
        });
        Spec { flow: flows.collect(), message: self.message_specs(), ..self.topology_spec() }
    }

    /// All but the flows and messages, with every default spelt out.
    pub(crate) fn topology_spec(&self) -> Spec {
        let name = |node: usize| self.nodes[node].name.clone();
        let switches = || self.nodes.iter().filter(|node| node.kind == NodeKind::Switch);
        let link_rate =
            usual(self.defaults.link_rate, self.links.iter().map(|link| &link.rate), DEFAULT_LINK_RATE);
        let switch_latency =
            usual(self.defaults.switch_latency, switches().map(|node| &node.latency), DEFAULT_SWITCH_LATENCY);
        let switch_min_latency = switches().map(|node| node.min_latency).all_equal_value().ok().flatten();
        let nodes = |kind: NodeKind, latency: &Law<Time>, min_latency: Option<Time>| {
            let of_kind = self.nodes.iter().enumerate().filter(|(_, node)| node.kind == kind);
            let specs = of_kind.map(|(index, node)| {
                let (service_rate, service_latency) =
                    Service::keys(self.services.get(&(index, None)).copied());
                NodeSpec {
                    name: node.name.clone(),
                    latency: unless(&node.latency, latency),
                    min_latency: node.min_latency.filter(|_| min_latency.is_none()),
                    receive_latency: unless(&node.receive_latency, &Time::ZERO),
                    policy: node.policy,
                    quanta: (0..).zip(node.quanta).filter(|(_, quantum)| *quantum > Size::ZERO).collect(),
                    cut_through: node.cut_through,
                    buffer: node.buffer,
                    buffer_frames: node.buffer_frames,
                    service_rate,
                    service_latency,
                }
            });
            specs.collect()
        };
        let links = self.links.iter().map(|link| LinkSpec {
            between: link.between.map(name),
            rate: unless(&link.rate, &link_rate),
            propagation: unless(&link.propagation, &Time::ZERO),
            networks: link.only_on.into_iter().collect(),
        });
        let ports = self.services.iter().filter_map(|(&(node, to), &service)| {
            let (service_rate, service_latency) = Service::keys(Some(service));
            Some(PortSpec { node: name(node), to: name(to?), service_rate, service_latency })
        });
        Spec {
            end_system: nodes(NodeKind::EndSystem, &Law::constant(Time::ZERO), None),
            switch: nodes(NodeKind::Switch, &switch_latency, switch_min_latency),
            queue: self
                .queues
                .iter()
                .map(|queue| QueueSpec::new(name(queue.node), queue.service_rate))
                .collect(),
            link: links.collect(),
            port: ports.collect(),
            network: Settings {
                name: Some(self.name.clone()),
                link_rate: Some(link_rate),
                switch_latency: Some(switch_latency),
                switch_min_latency,
                clock_drift_ppb: self.clock_drift.0 as u32,
                redundant: self.redundant,
                frame_overhead: Some(self.frame_overhead),
                pad_payload_to: Some(self.pad_payload_to),
                phasing: self.phasing,
                not_understood: self.not_understood.clone(),
                ..Settings::default()
            },
            ..Spec::default()
        }
    }

    fn message_specs(&self) -> Vec<MessageSpec> {
        let spec = |message: &Message| MessageSpec {
            description: message.description.clone(),
            jitter: unless(&message.jitter, &Time::ZERO),
            sub_vl: message.sub_vl,
            port: message.port,
            deadline: message.deadline,
            max_age: message.max_age,
            queue_depth: message.queue_depth,
            ..MessageSpec::new(&message.name, &self.flows[message.flow].name, message.size, message.period)
        };
        self.messages.iter().map(spec).collect()
    }

    fn policing_spec(&self, flow: &Flow) -> Option<PolicingJitter> {
        let stated = &flow.policing_jitter;
        let first = stated.first()?.1;
        Some(
            match stated.len() == self.switches_of(&flow.paths).len() && stated.iter().all(|it| it.1 == first)
            {
                true => PolicingJitter::Everywhere(first),
                false => PolicingJitter::BySwitch(
                    stated.iter().map(|&(switch, time)| (self.nodes[switch].name.clone(), time)).collect(),
                ),
            },
        )
    }

    fn flow_spec(&self, flow: &Flow, has_messages: bool) -> FlowSpec {
        let name = |node: &usize| self.nodes[*node].name.clone();
        let has_source = self.nodes[flow.source].kind != NodeKind::Queue;
        let needs_size = flow.hops.iter().any(|hop| matches!(hop.stage, Stage::Port(_)))
            || matches!(flow.traffic, Traffic::TokenBucket { .. });
        let mut spec = FlowSpec {
            description: flow.description.clone(),
            source: has_source.then(|| name(&flow.source)),
            id: flow.id,
            lmax: flow.lmax,
            policing_jitter: self.policing_spec(flow),
            jitter: unless(&flow.jitter, &Law::constant(Time::ZERO)),
            offset: flow.offset,
            priority: flow.priority.0,
            max_delay_jitter: flow.max_delay_jitter,
            networks: flow.only_on.into_iter().collect(),
            skew_max: flow.skew_max,
            epsilon: flow.epsilon,
            paths: flow
                .paths
                .iter()
                .map(|path| path.route[usize::from(has_source)..].iter().map(name).collect())
                .collect(),
            ..FlowSpec::new(&flow.name)
        };
        if !has_messages && (needs_size || flow.payload.max() > Size::ZERO) {
            let largest = || Law::constant(flow.payload.max());
            spec.payload = Some(if self.has_only_maximum(flow) { largest() } else { flow.payload.clone() });
            spec.payload_is_limit = flow.is_law_assumed;
        }
        match &flow.traffic {
            Traffic::Regulated { bag, interarrival } => {
                (spec.bag, spec.interarrival) = (Some(*bag), unless(interarrival, &Law::constant(*bag)));
            }
            Traffic::TokenBucket { burst, rate } => (spec.burst, spec.rate) = (Some(*burst), Some(*rate)),
            Traffic::Poisson { rate } => spec.poisson_rate = Some(*rate),
        }
        // The longest deadline is the flow's, if every path has one.
        if flow.paths.iter().all(|path| path.deadline.is_some()) {
            spec.deadline = flow.paths.iter().filter_map(|path| path.deadline).max();
        }
        let own = flow.paths.iter().filter(|path| path.deadline != spec.deadline);
        spec.deadlines = own.filter_map(|path| Some((name(path.route.last()?), path.deadline?))).collect();
        spec
    }
}

/// The value for a setting: its `default` if that is in force, and otherwise the constant that most of `laws` are.
/// Random laws stay where they apply, since each is a draw of its own.
fn usual<'n, T: Measure + std::hash::Hash>(
    is_default: bool,
    laws: impl Iterator<Item = &'n Law<T>>,
    default: T,
) -> Law<T> {
    let counts = laws.filter(|law| !is_default && law.is_constant()).map(Law::max).counts();
    let most = counts.into_iter().max_by_key(|&(value, count)| (count, value));
    Law::constant(most.map_or(default, |(value, _)| value))
}

fn unless<T: PartialEq + Clone>(value: &T, usual: &T) -> Option<T> {
    (value != usual).then(|| value.clone())
}

fn put_table(text: &mut String, header: &str, keys: Keys) {
    /// A longer list takes a line for each item.
    const LINE_WIDTH: usize = 110;
    let _ = writeln!(text, "\n{header}");
    for (key, value) in keys {
        let _ = match (format!("{key} = {value}"), value) {
            (line, Value::List(items)) if line.len() > LINE_WIDTH => {
                writeln!(text, "{key} = [\n  {},\n]", items.iter().format(",\n  "))
            }
            (line, _) => writeln!(text, "{line}"),
        };
    }
}
