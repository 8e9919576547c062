//! The tables and keys of a network file.

use itertools::Itertools;
use toml::de::DeValue;

use super::entry::Entry;
use super::fields::{Offsets, Value};
use super::sections::for_each_batch;
use crate::network::NodeKind;
use crate::network::description::*;
use crate::network::keys::{Key, Record};
use crate::network::sources::{Checked, Faults, Origin};
use crate::network::spec::{FORMAT, READING_KEYS, TABLES};
use crate::{Error, ErrorKind};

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

/// Adds what the tables of a program state to `description`.
pub(crate) fn read_values(root: &DeValue, description: &mut Description) -> Checked<()> {
    let faults = description.faults.clone();
    let mut reader = Reader { description, faults: &faults, table: TableOptions::default() };
    reader.batch(Value::root(root, Offsets(&[(0, Origin::default())])))?;
    let error = Error::new(ErrorKind::Unsupported, "a network given as data cannot name a `flow_table`");
    reader.table.file.map_or(Ok(()), |table| Err(table.at.fault(error.with_help("read it from its file"))))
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
        let top = Entry::new(
            batch,
            &std::iter::once("format").chain(TABLES.map(|table| table.0)).collect_vec(),
            self.faults,
        )?;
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
        let keys = keys_of(table);
        let entry = &Entry::new(table, &keys.iter().map(|key| key.name).collect_vec(), self.faults)?;
        entry.require(keys);
        match table.key {
            "end_system" => self.node(entry, NodeKind::EndSystem),
            "switch" => self.node(entry, NodeKind::Switch),
            "queue" => self.node(entry, NodeKind::Queue),
            "link" => self.link(entry),
            "port" => self.port(entry).map(Some),
            "flow" => self.flow(entry).map(Some),
            _ => self.message(entry).map(Some),
        }
    }

    fn settings(&mut self, table: Value) -> Checked<()> {
        if table.is_list() {
            return Err(table
                .at
                .invalid("a file holds one network", "write [network] once, with single brackets"));
        }
        let known = keys_of(table).iter().chain(READING_KEYS).map(|key| key.name).collect_vec();
        let entry = Entry::new(table, &known, self.faults)?;
        self.table.file = entry.read("flow_table", |file| file.text().map(String::from));
        self.table.ignore_columns = entry.texts("ignore_columns").into_iter().map(Stated::value).collect();
        self.description.not_understood.extend(entry.texts("not_understood"));
        self.description.settings =
            SettingsEntry { at: table.at, ..SettingsEntry::read(&entry, &mut self.description.names) };
        Ok(())
    }

    fn node(&mut self, entry: &Entry, kind: NodeKind) -> Checked<Option<()>> {
        let names = &mut self.description.names;
        let node = entry.node_name("name", names).map(|name| NodeEntry::of(entry, name, kind, names));
        node.map(|node| self.description.add_node(node)).transpose()
    }

    fn link(&mut self, entry: &Entry) -> Checked<Option<()>> {
        const EXAMPLE: &str = "between = [\"adiru\", \"S1\"]";
        let names = &mut self.description.names;
        let between = entry.read("between", |between| {
            let mut ends = between.list(EXAMPLE)?;
            let (Some(one), Some(other), None) = (ends.next(), ends.next(), ends.next()) else {
                return Err(between.at.invalid("a link joins exactly two nodes", format!("write {EXAMPLE}")));
            };
            Ok([names.mention(one.scalar()?, one.at)?, names.mention(other.scalar()?, other.at)?])
        });
        let link =
            between.map(|between| LinkEntry { between: between.value, ..LinkEntry::read(entry, names) });
        link.map(|link| self.description.add_link(link)).transpose()
    }

    fn port(&mut self, entry: &Entry) -> Checked<()> {
        let ends = ["node", "to"].map(|key| entry.node_name(key, &mut self.description.names));
        let port = PortEntry::read(entry, &mut self.description.names);
        let ([Some(node), Some(to)], false) = (ends, entry.is_faulty()) else { return Ok(()) };
        self.description.add_port(PortEntry { node, to, ..port })
    }

    fn message(&mut self, entry: &Entry) -> Checked<()> {
        let message = MessageEntry::of(entry, &mut self.description.names);
        if entry.is_faulty() { Ok(()) } else { self.description.add_message(message) }
    }

    fn flow(&mut self, entry: &Entry) -> Checked<()> {
        let mut flow = FlowEntry::of(entry, &mut self.description.names);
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

fn keys_of(table: Value) -> &'static [Key] {
    TABLES.iter().find(|known| known.0 == table.key).map_or(&[], |known| known.1)
}

fn check_format(version: Value) -> Checked<()> {
    if version.number()? == f64::from(FORMAT) {
        return Ok(());
    }
    let message =
        format!("the file is in format {}, and this release reads format {FORMAT}", version.number()?);
    Err(version.at.fault(Error::new(ErrorKind::Unsupported, message).with_help("install a later tailbound")))
}
