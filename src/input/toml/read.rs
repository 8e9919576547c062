//! The tables and keys of a network file.

use super::entry::Entry;
use super::fields::Value;
use super::sections::for_each_batch;
use crate::input::record::{self, Record};
use crate::network::NodeKind;
use crate::network::description::{Description, PortEntry, Settings, Stated, Target, two_routings};
use crate::network::names::tidy_name;
use crate::network::sources::{Checked, Faults, Origin};
use crate::network::spec::FORMAT;
use crate::{Error, ErrorKind};

pub(super) const TOP: &[&str] =
    &["format", "network", "end_system", "switch", "queue", "link", "port", "flow"];
#[rustfmt::skip]
pub(super) const NETWORK: &[&str] = &[
    "name", "link_rate", "switch_latency", "switch_min_latency", "clock_drift", "redundant", "frame_overhead",
    "pad_payload_to", "phasing", "flow_table", "ignore_columns", "not_understood",
];
#[rustfmt::skip]
pub(super) const END_SYSTEM: &[&str] = &[
    "name", "latency", "min_latency", "receive_latency", "policy", "quanta", "buffer", "buffer_frames",
    "service_rate", "service_latency",
];
#[rustfmt::skip]
pub(super) const SWITCH: &[&str] = &[
    "name", "latency", "min_latency", "policy", "quanta", "switching", "buffer", "buffer_frames",
    "service_rate", "service_latency",
];
pub(super) const QUEUE: &[&str] = &["name", "service_rate"];
pub(super) const LINK: &[&str] = &["between", "rate", "propagation"];
pub(super) const PORT: &[&str] = &["node", "to", "service_rate", "service_latency"];
#[rustfmt::skip]
pub(super) const FLOW: &[&str] = &[
    "name", "description", "source", "bag", "payload", "lmax", "frame_size", "paths", "destinations",
    "interarrival", "jitter", "offset", "priority", "deadline", "deadlines", "max_delay_jitter", "networks",
    "skew_max", "epsilon", "poisson_rate", "burst", "rate",
];

/// What a TOML file says about its flow table.
#[derive(Debug, Default)]
pub(crate) struct TableOptions {
    pub file: Option<Stated<String>>,
    pub ignore_columns: Vec<String>,
}

/// Adds what `text` states to `description`.
pub(crate) fn read(text: &str, start: Origin, description: &mut Description) -> Checked<TableOptions> {
    let faults = description.faults.clone();
    let mut reader = Reader { description, faults: &faults, table: TableOptions::default() };
    for_each_batch(text, start, |batch| reader.batch(batch))?;
    Ok(reader.table)
}

struct Reader<'d> {
    description: &'d mut Description,
    faults: &'d Faults,
    table: TableOptions,
}

impl Reader<'_> {
    fn batch(&mut self, batch: Value) -> Checked<()> {
        // A later format may have keys that this one does not know, so its version is the first news.
        batch.peek("format").map(check_format).transpose()?;
        if let Some(kind) = batch.peek("kind") {
            let fix = "for a Markov chain use `tailbound markov`; otherwise remove the key";
            return Err(kind.at.invalid("a network has no `kind`, but a chain file has", fix));
        }
        let top = Entry::new(batch, TOP, self.faults)?;
        self.description.is_incomplete |= top.is_faulty();
        top.get("format").map(check_format).transpose()?;
        // The flows need the settings, which are in the first batch.
        top.get("network").map(|table| self.settings(table)).transpose()?;
        for list in top.values().iter().filter(|value| !matches!(value.key, "format" | "network")) {
            for table in list.list(&format!("[[{0}]], with double brackets, above each {0}", list.key))? {
                let is_whole = self.entry(table)?.is_some();
                self.description.is_incomplete |= !is_whole;
                self.faults.go_on()?;
            }
        }
        Ok(())
    }

    /// Gives `None` if a fault has cost the topology a node or a link.
    fn entry(&mut self, table: Value) -> Checked<Option<()>> {
        let faults = self.faults;
        let entry = |known| Entry::new(table, known, faults);
        match table.key {
            "end_system" => self.node(&entry(END_SYSTEM)?, NodeKind::EndSystem),
            "switch" => self.node(&entry(SWITCH)?, NodeKind::Switch),
            "queue" => self.node(&entry(QUEUE)?, NodeKind::Queue),
            "link" => self.link(&entry(LINK)?),
            "port" => self.port(&entry(PORT)?).map(Some),
            _ => self.flow(&entry(FLOW)?).map(Some),
        }
    }

    fn settings(&mut self, table: Value) -> Checked<()> {
        if table.is_list() {
            return Err(table
                .at
                .invalid("a file holds one network", "write [network] once, with single brackets"));
        }
        let entry = Entry::new(table, NETWORK, self.faults)?;
        if let Some(name) = entry.word("name", tidy_name) {
            self.description.name = name.value;
        }
        self.table.file = entry.read("flow_table", |file| file.text().map(String::from));
        self.table.ignore_columns = entry.texts("ignore_columns").into_iter().map(Stated::value).collect();
        self.description.not_understood.extend(entry.texts("not_understood"));
        self.description.settings =
            record::settings(&entry, Settings { at: table.at, ..Settings::default() });
        Ok(())
    }

    fn node(&mut self, entry: &Entry, kind: NodeKind) -> Checked<Option<()>> {
        entry.require(if kind == NodeKind::Queue { QUEUE } else { &["name"] });
        let name = entry.node_name("name", &mut self.description.names);
        name.map(|name| self.description.add_node(record::node(entry, name, kind))).transpose()
    }

    fn link(&mut self, entry: &Entry) -> Checked<Option<()>> {
        const EXAMPLE: &str = "between = [\"adiru\", \"S1\"]";
        entry.require(&["between"]);
        let names = &mut self.description.names;
        let between = entry.read("between", |between| {
            let mut ends = between.list(EXAMPLE)?;
            let (Some(one), Some(other), None) = (ends.next(), ends.next(), ends.next()) else {
                return Err(between.at.invalid("a link joins exactly two nodes", format!("write {EXAMPLE}")));
            };
            Ok([names.mention(one.scalar()?, one.at)?, names.mention(other.scalar()?, other.at)?])
        });
        between.map(|between| self.description.add_link(record::link(entry, between.value))).transpose()
    }

    fn port(&mut self, entry: &Entry) -> Checked<()> {
        entry.require(&["node", "to"]);
        let ends = ["node", "to"].map(|key| entry.node_name(key, &mut self.description.names));
        let service = record::service(entry);
        let ([Some(node), Some(to)], false) = (ends, entry.is_faulty()) else { return Ok(()) };
        self.faults
            .keep(PortEntry::new(node, to, service))
            .map_or(Ok(()), |port| self.description.add_port(port))
    }

    fn flow(&mut self, entry: &Entry) -> Checked<()> {
        entry.require(&["name"]);
        let mut flow = record::flow(entry, &mut self.description.names, &self.description.settings);
        flow.targets = self.faults.keep(self.targets(entry)).unwrap_or_default();
        flow.is_faulty = entry.is_faulty();
        self.description.add_flow(flow)
    }

    fn targets(&mut self, entry: &Entry) -> Checked<Vec<Target>> {
        const PATHS: &str = "a list of paths, each a list of nodes: [[\"S1\", \"fcc1\"], [\"S1\", \"fcc2\"]]";
        match (entry.get("paths"), entry.get("destinations")) {
            (Some(_), Some(second)) => Err(two_routings(second.at)),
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

fn check_format(version: Value) -> Checked<()> {
    if version.number()? == f64::from(FORMAT) {
        return Ok(());
    }
    let message =
        format!("the file is in format {}, and this release reads format {FORMAT}", version.number()?);
    Err(version.at.fault(Error::new(ErrorKind::Unsupported, message).with_help("install a later tailbound")))
}
