//! A network as tidy TOML that reads back as the same network.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::law::{Kind, default_step};
use super::read::FORMAT;
use crate::distribution::{Law, LawForm};
use crate::input::roles::{PHASINGS, POLICIES, PRIORITIES, SWITCHINGS};
use crate::network::description::{DEFAULT_LINK_RATE, DEFAULT_SWITCH_LATENCY};
use crate::network::{Flow, Network, Node, NodeKind, Policy, Port, Priority, Service, Stage, Traffic};
use crate::units::{Measure, Rate, Size, Time, frequency_text};

/// A longer list of paths takes a line for each.
const LINE_WIDTH: usize = 110;

/// The text of a network file for `network`, with every default and route spelt out.
pub(crate) fn network_text(network: &Network) -> String {
    let switches = network.nodes.iter().filter(|node| node.kind == NodeKind::Switch);
    Writer {
        network,
        names: network.nodes.iter().map(|node| quoted(&node.name)).collect(),
        link_rate: commonest(network.links.iter().map(|link| &link.rate), DEFAULT_LINK_RATE),
        switch_min_latency: switches.clone().map(|node| node.min_latency).all_equal_value().ok().flatten(),
        has_two_levels: network.flows.iter().all(|flow| flow.priority <= Priority::HIGH),
        switch_latency: commonest(switches.map(|node| &node.latency), DEFAULT_SWITCH_LATENCY),
    }
    .to_string()
}

/// `law` as a TOML value.
pub(crate) fn law_text<T: Measure>(law: &Law<T>) -> String {
    let family = |name, min: T, max: T| format!("{{ law = \"{name}\", min = \"{min}\", max = \"{max}\"");
    match *law.form() {
        LawForm::Constant(value) => format!("\"{value}\""),
        LawForm::Table(ref points) => format!(
            "{{ values = [{}], probabilities = [{}] }}",
            points.iter().format_with(", ", |point, put| put(&format_args!("\"{}\"", point.0))),
            points.iter().format_with(", ", |point, put| put(&format_args!("{:?}", point.1))),
        ),
        LawForm::Uniform { min, max, step }
            if T::NOUN == Size::NOUN && step == default_step(Kind::Uniform, min, max) =>
        {
            format!("{} }}", family("uniform", min, max))
        }
        LawForm::Uniform { min, max, step } => {
            format!("{}, step = \"{step}\" }}", family("uniform", min, max))
        }
        LawForm::Poisson { min, max, mean, step } => {
            format!(
                "{}, mean = \"{}\", step = \"{step}\" }}",
                family("poisson", min, max),
                T::real_text(mean)
            )
        }
        LawForm::Weibull { min, max, mean, step, shape } => format!(
            "{}, mean = \"{}\", step = \"{step}\", shape = {shape:?} }}",
            family("weibull", min, max),
            T::real_text(mean)
        ),
    }
}

/// `text` as a TOML string.
pub(crate) fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// The constant that most of `laws` are, or `usual`. Random laws stay where they apply, since each
/// is a draw of its own.
fn commonest<'n, T: Measure + std::hash::Hash>(laws: impl Iterator<Item = &'n Law<T>>, usual: T) -> Law<T> {
    let counts = laws.filter(|law| law.is_constant()).map(Law::max).counts();
    Law::constant(
        counts.into_iter().max_by_key(|&(value, count)| (count, value)).map_or(usual, |(value, _)| value),
    )
}

fn word<T: PartialEq>(choices: &[(&'static str, T)], meaning: T) -> &'static str {
    choices.iter().find(|choice| choice.1 == meaning).map_or("", |choice| choice.0)
}

/// Writes a key whose value is a quantity or a keyword, if there is one.
fn put(f: &mut Formatter, key: &str, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| writeln!(f, "{key} = \"{value}\""))
}

/// Writes a key whose value is a law, unless it is the `usual` one.
fn put_law<T: Measure>(f: &mut Formatter, key: &str, law: &Law<T>, usual: &Law<T>) -> fmt::Result {
    if law == usual { Ok(()) } else { writeln!(f, "{key} = {}", law_text(law)) }
}

fn put_service(f: &mut Formatter, service: Service) -> fmt::Result {
    let has_latency = service.latency > Time(0);
    put(f, "service_rate", (service.rate < Rate::UNLIMITED || !has_latency).then_some(service.rate))?;
    put(f, "service_latency", has_latency.then_some(service.latency))
}

struct Writer<'n> {
    network: &'n Network,
    /// Of the nodes, quoted.
    names: Vec<String>,
    link_rate: Law<Rate>,
    switch_latency: Law<Time>,
    switch_min_latency: Option<Time>,
    /// Priorities are written as `low` and `high` while those are all.
    has_two_levels: bool,
}

impl Display for Writer<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let network = self.network;
        writeln!(f, "format = {FORMAT}\n\n[network]\nname = {}", quoted(&network.name))?;
        put(f, "link_rate", Some(self.link_rate.max()))?;
        put(f, "switch_latency", Some(self.switch_latency.max()))?;
        put(f, "switch_min_latency", self.switch_min_latency)?;
        put(f, "clock_drift", (network.clock_drift.0 > 0).then_some(network.clock_drift))?;
        if network.redundant {
            writeln!(f, "redundant = true")?;
        }
        put(f, "frame_overhead", Some(network.frame_overhead))?;
        put(f, "pad_payload_to", Some(network.pad_payload_to))?;
        put(f, "phasing", Some(word(PHASINGS, network.phasing)))?;

        let mut ports_of = network.ports.iter().into_group_map_by(|port| port.node);
        let mut queues = network.queues.iter();
        let mut own_service: Vec<&Port> = Vec::new();
        for (index, node) in network.nodes.iter().enumerate() {
            let ports = ports_of.remove(&index).unwrap_or_default();
            self.node(f, index, node)?;
            if node.kind == NodeKind::Queue {
                put(f, "service_rate", queues.next().map(|queue| frequency_text(queue.service_rate)))?;
            }
            match ports.first().and_then(|port| port.service) {
                Some(service)
                    if node.kind != NodeKind::Queue
                        && ports.iter().all(|port| port.service == Some(service)) =>
                {
                    put_service(f, service)?;
                }
                _ => own_service.extend(ports),
            }
        }
        for link in &network.links {
            writeln!(f, "\n[[link]]\nbetween = {}", self.list(&link.between))?;
            put_law(f, "rate", &link.rate, &self.link_rate)?;
            put(f, "propagation", (link.propagation > Time(0)).then_some(link.propagation))?;
        }
        for (port, service) in own_service.into_iter().filter_map(|port| Some((port, port.service?))) {
            writeln!(f, "\n[[port]]\nnode = {}\nto = {}", self.names[port.node], self.names[port.to])?;
            put_service(f, service)?;
        }
        network.flows.iter().try_for_each(|flow| self.flow(f, flow))
    }
}

impl Writer<'_> {
    fn list(&self, nodes: &[usize]) -> String {
        format!("[{}]", nodes.iter().map(|&node| &self.names[node]).format(", "))
    }

    fn node(&self, f: &mut Formatter, index: usize, node: &Node) -> fmt::Result {
        let none = Law::constant(Time(0));
        let (table, usual_latency) = match node.kind {
            NodeKind::EndSystem => ("end_system", &none),
            NodeKind::Switch => ("switch", &self.switch_latency),
            NodeKind::Queue => ("queue", &none),
        };
        writeln!(f, "\n[[{table}]]\nname = {}", self.names[index])?;
        put_law(f, "latency", &node.latency, usual_latency)?;
        let is_usual = node.kind == NodeKind::Switch && self.switch_min_latency.is_some();
        put(f, "min_latency", node.min_latency.filter(|_| !is_usual))?;
        put(f, "receive_latency", (node.receive_latency > Time(0)).then_some(node.receive_latency))?;
        put(f, "policy", (node.policy != Policy::Fifo).then(|| word(POLICIES, node.policy)))?;
        if node.policy == Policy::Drr {
            let quanta = node.quanta.iter().enumerate().filter(|(_, quantum)| quantum.0 > 0);
            writeln!(
                f,
                "quanta = {{ {} }}",
                quanta.map(|(level, quantum)| format!("{level} = \"{quantum}\"")).join(", ")
            )?;
        }
        put(f, "switching", node.cut_through.then(|| word(SWITCHINGS, true)))?;
        put(f, "buffer", node.buffer)?;
        node.buffer_frames.map_or(Ok(()), |frames| writeln!(f, "buffer_frames = {frames}"))
    }

    fn flow(&self, f: &mut Formatter, flow: &Flow) -> fmt::Result {
        writeln!(f, "\n[[flow]]\nname = {}", quoted(&flow.name))?;
        let has_source = self.network.nodes[flow.source].kind != NodeKind::Queue;
        if has_source {
            writeln!(f, "source = {}", self.names[flow.source])?;
        }
        match &flow.traffic {
            Traffic::Regulated { bag, interarrival } => {
                put(f, "bag", Some(bag))?;
                put_law(f, "interarrival", interarrival, &Law::constant(*bag))?;
            }
            Traffic::TokenBucket { burst, rate } => {
                put(f, "burst", Some(burst))?;
                put(f, "rate", Some(rate))?;
            }
            Traffic::Poisson { rate } => put(f, "poisson_rate", Some(frequency_text(*rate)))?,
        }
        let in_queues = flow.hops.iter().all(|hop| matches!(hop.stage, Stage::Queue(_)));
        if flow.payload.max() > Size(0) || !in_queues || matches!(flow.traffic, Traffic::TokenBucket { .. }) {
            writeln!(f, "payload = {}", law_text(&flow.payload))?;
        }
        put_law(f, "jitter", &flow.jitter, &Law::constant(Time(0)))?;
        put(f, "offset", flow.offset)?;
        match flow.priority {
            Priority::LOW => {}
            priority if self.has_two_levels => put(f, "priority", Some(word(PRIORITIES, priority)))?,
            Priority(level) => writeln!(f, "priority = {level}")?,
        }
        match flow.paths.iter().map(|path| path.deadline).all_equal_value() {
            Ok(deadline) => put(f, "deadline", deadline)?,
            Err(_) => {
                let mut own = flow.paths.iter().filter_map(|path| {
                    Some(format!("{} = \"{}\"", self.names[*path.route.last()?], path.deadline?))
                });
                writeln!(f, "deadlines = {{ {} }}", own.join(", "))?;
            }
        }
        put(f, "max_delay_jitter", flow.max_delay_jitter)?;
        if let Some(side) = flow.only_on {
            writeln!(f, "networks = [\"{side:?}\"]")?;
        }
        put(f, "skew_max", flow.skew_max)?;
        if let Some(epsilon) = flow.epsilon {
            writeln!(f, "epsilon = {epsilon:e}")?;
        }
        let paths =
            flow.paths.iter().map(|path| self.list(&path.route[usize::from(has_source)..])).collect_vec();
        match format!("paths = [{}]", paths.join(", ")) {
            line if line.len() <= LINE_WIDTH => writeln!(f, "{line}"),
            _ => writeln!(f, "paths = [\n  {},\n]", paths.join(",\n  ")),
        }
    }
}
