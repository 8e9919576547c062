//! The tables and keys of a network file.

use super::fields::{Fields, Value};
use super::sections::for_each_batch;
use crate::input::roles::{
    self, BUFFER, DATA, DEADLINE, DELAY, FLOW_RATE, GAP, LEAST_DELAY, LINK_RATE, OFFSET, QUANTUM,
    SERVICE_RATE, SPREAD,
};
use crate::network::description::{
    Description, FlowEntry, LinkEntry, NodeEntry, PortEntry, Settings, Stated, Target,
};
use crate::network::names::{Name, tidy_name};
use crate::network::sources::{Checked, Located, Origin};
use crate::network::{NodeKind, Policy, Priority, Service, Side};
use crate::units::{Rate, Size, Time, parse_frequency};
use crate::{Error, ErrorKind};

/// The version of the file format that this release reads and writes.
pub(super) const FORMAT: u32 = 1;

pub(super) const TOP: &[&str] =
    &["format", "network", "end_system", "switch", "queue", "link", "port", "flow"];
pub(super) const NETWORK: &[&str] = &[
    "name",
    "link_rate",
    "switch_latency",
    "switch_min_latency",
    "clock_drift",
    "redundant",
    "frame_overhead",
    "pad_payload_to",
    "phasing",
    "flow_table",
];
pub(super) const END_SYSTEM: &[&str] = &[
    "name",
    "latency",
    "min_latency",
    "receive_latency",
    "policy",
    "quanta",
    "buffer",
    "buffer_frames",
    "service_rate",
    "service_latency",
];
pub(super) const SWITCH: &[&str] = &[
    "name",
    "latency",
    "min_latency",
    "policy",
    "quanta",
    "switching",
    "buffer",
    "buffer_frames",
    "service_rate",
    "service_latency",
];
pub(super) const QUEUE: &[&str] = &["name", "service_rate"];
pub(super) const LINK: &[&str] = &["between", "rate", "propagation"];
pub(super) const PORT: &[&str] = &["node", "to", "service_rate", "service_latency"];
pub(super) const FLOW: &[&str] = &[
    "name",
    "source",
    "bag",
    "payload",
    "paths",
    "destinations",
    "interarrival",
    "jitter",
    "offset",
    "priority",
    "deadline",
    "deadlines",
    "max_delay_jitter",
    "networks",
    "skew_max",
    "epsilon",
    "poisson_rate",
    "burst",
    "rate",
];

/// Adds what `text` states to `description`, and gives the flow table that it names.
pub(crate) fn read(
    text: &str,
    start: Origin,
    description: &mut Description,
) -> Checked<Option<Stated<String>>> {
    let mut reader = Reader { description, flow_table: None, has_settings: false };
    for_each_batch(text, start, |batch| reader.batch(batch))?;
    // TOML gathers the tables by kind; this restores the order of the file.
    reader.description.nodes.sort_by_key(|node| node.name.at);
    Ok(reader.flow_table)
}

struct Reader<'d> {
    description: &'d mut Description,
    flow_table: Option<Stated<String>>,
    has_settings: bool,
}

impl Reader<'_> {
    fn batch(&mut self, batch: Value) -> Checked<()> {
        // A later format may have keys that this one does not know, so its version is the first news.
        batch.peek("format").map(check_format).transpose()?;
        if let Some(kind) = batch.peek("kind") {
            let fix = "for a Markov chain use `tailbound markov`; otherwise remove the key";
            return Err(kind.at.invalid("a network has no `kind`, but a chain file has", fix));
        }
        for value in batch.table(TOP)?.values {
            match value.key {
                "format" => check_format(value)?,
                "network" => self.settings(value)?,
                key => {
                    for entry in value.list(&format!("[[{key}]], with double brackets, above each {key}"))? {
                        self.entry(entry)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn entry(&mut self, entry: Value) -> Checked<()> {
        match entry.key {
            "end_system" => self.node(&entry.table(END_SYSTEM)?, NodeKind::EndSystem),
            "switch" => self.node(&entry.table(SWITCH)?, NodeKind::Switch),
            "queue" => self.node(&entry.table(QUEUE)?, NodeKind::Queue),
            "link" => self.link(&entry.table(LINK)?),
            "port" => self.port(&entry.table(PORT)?),
            _ => self.flow(&entry.table(FLOW)?),
        }
    }

    fn settings(&mut self, table: Value) -> Checked<()> {
        if table.is_list() || std::mem::replace(&mut self.has_settings, true) {
            return Err(table
                .at
                .invalid("a file holds one network", "write [network] once, with single brackets"));
        }
        let fields = table.table(NETWORK)?;
        if let Some(name) = fields.get("name") {
            self.description.name = name.parsed(tidy_name)?;
        }
        self.flow_table = fields.stated("flow_table", |file| file.text().map(String::from))?;
        self.description.settings = Settings {
            at: fields.get("frame_overhead").unwrap_or(table).at,
            link_rate: fields.optional("link_rate", |value| LINK_RATE.law(value))?,
            switch_latency: fields.optional("switch_latency", |value| DELAY.law(value))?,
            switch_min_latency: fields.stated("switch_min_latency", |value| LEAST_DELAY.quantity(value))?,
            clock_drift: fields.optional("clock_drift", |value| value.parsed(roles::drift))?,
            redundant: fields.optional("redundant", Value::boolean)?,
            frame_overhead: fields.optional("frame_overhead", |value| DATA.quantity(value))?,
            pad_payload_to: fields.optional("pad_payload_to", |value| DATA.quantity(value))?,
            phasing: fields.optional("phasing", |value| value.keyword(roles::PHASINGS))?,
        };
        Ok(())
    }

    fn name(&mut self, value: Value) -> Checked<Name> {
        self.description.names.mention(value.scalar()?, value.at)
    }

    fn node(&mut self, fields: &Fields, kind: NodeKind) -> Checked<()> {
        let mut node = NodeEntry::new(self.name(fields.require("name")?)?, kind);
        if kind == NodeKind::Queue {
            node.service_rate = fields.require("service_rate")?.parsed(parse_frequency)?;
        } else {
            node.latency = fields.optional("latency", |value| DELAY.law(value))?;
            node.policy =
                fields.optional("policy", |value| value.keyword(roles::POLICIES))?.unwrap_or(Policy::Fifo);
            node.buffer = fields.optional("buffer", |value| BUFFER.quantity(value))?;
            node.buffer_frames = fields.optional("buffer_frames", |value| value.parsed(roles::frames))?;
            node.min_latency = fields.stated("min_latency", |value| LEAST_DELAY.quantity(value))?;
            node.quanta = fields.stated("quanta", quanta)?;
            node.service = service(fields)?;
        }
        if kind == NodeKind::EndSystem {
            node.receive_latency = fields.optional("receive_latency", |value| DELAY.quantity(value))?;
        }
        if kind == NodeKind::Switch {
            node.cut_through =
                fields.optional("switching", |value| value.keyword(roles::SWITCHINGS))? == Some(true);
        }
        self.description.add_node(node)
    }

    fn link(&mut self, fields: &Fields) -> Checked<()> {
        const EXAMPLE: &str = "between = [\"adiru\", \"S1\"]";
        let between = fields.require("between")?;
        let mut ends = between.list(EXAMPLE)?;
        let (Some(one), Some(other), None) = (ends.next(), ends.next(), ends.next()) else {
            return Err(between.at.invalid("a link joins exactly two nodes", format!("write {EXAMPLE}")));
        };
        let between = [self.name(one)?, self.name(other)?];
        self.description.add_link(LinkEntry {
            between,
            rate: fields.optional("rate", |value| LINK_RATE.law(value))?,
            propagation: fields.optional("propagation", |value| DELAY.quantity(value))?,
        })
    }

    fn port(&mut self, fields: &Fields) -> Checked<()> {
        let (node, to) = (self.name(fields.require("node")?)?, self.name(fields.require("to")?)?);
        let service = service(fields)?.ok_or_else(|| {
            node.at.invalid("this `port` guarantees nothing", "add `service_rate`, `service_latency` or both")
        })?;
        self.description.add_port(PortEntry { node, to, service })
    }

    fn flow(&mut self, fields: &Fields) -> Checked<()> {
        let name = fields.require("name")?;
        let flow = FlowEntry {
            name: name.parsed(tidy_name)?,
            at: name.at,
            source: fields.optional("source", |value| self.name(value))?,
            bag: fields.stated("bag", |value| GAP.quantity(value))?,
            interarrival: fields.stated("interarrival", |value| GAP.law(value))?,
            burst: fields.stated("burst", |value| DATA.quantity(value))?,
            rate: fields.stated("rate", |value| FLOW_RATE.quantity(value))?,
            poisson_rate: fields.stated("poisson_rate", |value| value.parsed(parse_frequency))?,
            payload: fields.stated("payload", |value| DATA.law(value))?,
            jitter: fields.stated("jitter", |value| DELAY.law(value))?,
            offset: fields.stated("offset", |value| OFFSET.quantity(value))?,
            priority: fields.optional("priority", |value| value.parsed(roles::priority))?,
            deadlines: fields.optional("deadlines", |value| self.deadlines(value))?.unwrap_or_default(),
            max_delay_jitter: fields.optional("max_delay_jitter", |value| SPREAD.quantity(value))?,
            networks: fields.stated("networks", networks)?,
            skew_max: fields.stated("skew_max", |value| SPREAD.quantity(value))?,
            deadline: fields.optional("deadline", |value| DEADLINE.quantity(value))?,
            epsilon: fields.stated("epsilon", Value::number)?,
            targets: self.targets(fields)?,
        };
        self.description.add_flow(flow)
    }

    fn deadlines(&mut self, table: Value) -> Checked<Vec<(Name, Time)>> {
        (table.entries("a deadline for each destination: { fcc2 = \"2 ms\" }")?)
            .map(|(to, value)| {
                Ok((self.description.names.mention(to.value, to.at)?, DEADLINE.quantity(value)?))
            })
            .collect()
    }

    fn targets(&mut self, fields: &Fields) -> Checked<Vec<Target>> {
        const PATHS: &str = "a list of paths, each a list of nodes: [[\"S1\", \"fcc1\"], [\"S1\", \"fcc2\"]]";
        match (fields.get("paths"), fields.get("destinations")) {
            (Some(_), Some(second)) => Err(second
                .at
                .invalid("a flow takes `paths` or `destinations`, not both", "keep one of the two")),
            (Some(paths), None) => (paths.list(PATHS)?)
                .map(|path| {
                    self.description
                        .path(path.list(PATHS)?.map(|node| Ok((node.scalar()?, node.at))), path.at)
                })
                .collect(),
            (None, Some(destinations)) => (destinations.list("a list such as [\"fcc1\", \"fcc2\"]")?)
                .map(|node| self.description.destination(node.scalar()?, node.at))
                .collect(),
            (None, None) => Ok(Vec::new()),
        }
    }
}

fn quanta(table: Value) -> Checked<[Size; Priority::LEVELS]> {
    let mut quanta = [Size(0); Priority::LEVELS];
    for (key, value) in table.entries("a size for each priority: { 0 = \"1538 B\", 1 = \"3076 B\" }")? {
        let Priority(level) = roles::priority(key.value).at(key.at)?;
        if std::mem::replace(&mut quanta[usize::from(level)], QUANTUM.quantity(value)?) != Size(0) {
            return Err(key.at.invalid(format!("priority {level} has two quanta"), "keep one of the two"));
        }
    }
    Ok(quanta)
}

/// The one side that `list` names, or `None` for both.
fn networks(list: Value) -> Checked<Option<Side>> {
    const EXAMPLE: &str = "[\"A\"], [\"B\"] or [\"A\", \"B\"]";
    let sides = list.list(EXAMPLE)?.map(|side| side.keyword(roles::SIDES)).collect::<Checked<Vec<_>>>()?;
    match sides[..] {
        [only] => Ok(Some(only)),
        [one, other] if one != other => Ok(None),
        _ => Err(list
            .at
            .invalid("`networks` names one network, or each of the two", format!("write {EXAMPLE}"))),
    }
}

/// The rate-latency guarantee that `fields` state. Without a rate, the link's own applies.
fn service(fields: &Fields) -> Checked<Option<Service>> {
    let rate = fields.optional("service_rate", |value| SERVICE_RATE.quantity(value))?;
    let latency = fields.optional("service_latency", |value| DELAY.quantity(value))?;
    Ok((rate.is_some() || latency.is_some())
        .then(|| Service { rate: rate.unwrap_or(Rate::UNLIMITED), latency: latency.unwrap_or_default() }))
}

fn check_format(version: Value) -> Checked<()> {
    if version.number()? == f64::from(FORMAT) {
        return Ok(());
    }
    let message =
        format!("the file is in format {}, and this release reads format {FORMAT}", version.number()?);
    Err(version.at.fault(Error::new(ErrorKind::Unsupported, message).with_help("install a later tailbound")))
}
