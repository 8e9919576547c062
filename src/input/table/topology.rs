//! A workbook's tables of settings, nodes, links and ports.

use std::collections::HashSet;

use itertools::Itertools;

use super::Table;
use super::cells::{Cells, is_blank};
use super::columns::Columns;
use super::headings::TABLES;
use crate::network::NodeKind;
use crate::network::build::Tally;
use crate::network::description::{Description, LinkEntry, NodeEntry, PortEntry, SettingsEntry, Stated};
use crate::network::keys::Record;
use crate::network::names::nearest;
use crate::network::sources::Checked;

const KINDS: &[(&str, NodeKind)] = &[
    ("end system", NodeKind::EndSystem),
    ("switch", NodeKind::Switch),
    ("queue", NodeKind::Queue),
    ("ES", NodeKind::EndSystem),
    ("E/S", NodeKind::EndSystem),
    ("station", NodeKind::EndSystem),
    ("end station", NodeKind::EndSystem),
    ("SW", NodeKind::Switch),
    ("bridge", NodeKind::Switch),
];

/// Reads the settings, and gives the names of the columns that they say to ignore.
pub(super) fn settings(table: &Table, description: &mut Description) -> Checked<Vec<String>> {
    let (columns, ledger) = (Columns::of_table(table, &TABLES.settings)?, table.ledger);
    let [name, value, unit] =
        ["setting", "value", "unit"].map(|key| columns.get(key).map_or(usize::MAX, |it| it.index));
    let is_stated =
        |place: &usize| [name, value].iter().all(|&column| !is_blank(table.row(*place).text(column)));
    let places = table.body.iter().copied().filter(is_stated).collect_vec();
    ledger.add_table(table.content, &columns);

    // Turned on its side, the table has a column for each setting and one row.
    let mut settings = Columns::new(table, places.iter().map(|&place| (place, name)), &TABLES.setting_names)?;
    for index in settings.known.iter().map(|heading| heading.index).collect_vec() {
        let (place, row) = (places[index], table.row(places[index]));
        if !is_blank(row.text(unit)) {
            settings.set_unit(table, index, row.text(unit), (place, unit));
        }
        let remark = columns.get("description").map(|heading| heading.index);
        let remark = remark.filter(|&column| !super::prose::states_a_limit(row.text(column))).unwrap_or(name);
        [name, unit, remark].into_iter().for_each(|column| ledger.settle((place, column)));
    }
    let notation = settings.notation(table, |index| std::iter::once((places[index], value)));
    let faults = description.faults.clone();
    let cells = Cells::new(
        ledger,
        settings.known.iter().map(|it| (it, (places[it.index], value))),
        notation,
        &faults,
    );
    description.settings =
        SettingsEntry { at: table.at(), ..SettingsEntry::read(&cells, &mut description.names) };
    let list = |key, marks: &[char]| {
        cells.word(key, |text| Ok(text.split(marks).map(|item| item.trim().to_owned()).collect::<Vec<_>>()))
    };
    if let Some(Stated { value: sentences, at }) = list("not_understood", &['\n']) {
        description.not_understood.extend(sentences.into_iter().map(|value| Stated { value, at }));
    }
    Ok(list("ignore_columns", &['\n', ';', ',']).map(Stated::value).unwrap_or_default())
}

pub(super) fn links(table: &Table, description: &mut Description) -> Checked<()> {
    let columns = Columns::of_table(table, &TABLES.links)?;
    table.for_each_row(columns, &["to"], description, |cells, description| {
        let ends = ["from", "to"].map(|key| {
            cells.require(key);
            cells.node_name(key, &mut description.names)
        });
        description.is_incomplete |= ends.iter().any(Option::is_none);
        let [Some(from), Some(to)] = ends else { return Ok(()) };
        let link = LinkEntry::read(cells, &mut description.names);
        description.add_link(LinkEntry { between: [from, to], ..link })
    })
}

/// Links that differ in their networks make a workbook's network redundant. If all have the same, that is only
/// its name.
pub(super) fn decide_sides(description: &mut Description) {
    let Description { links, settings, .. } = description;
    if settings.redundant.is_none()
        && !links.iter().map(|link| link.networks.and_then(Stated::value)).all_equal()
    {
        settings.redundant = Some(settings.at.states(true));
    } else if !settings.is_redundant()
        && links.iter().map(|link| link.networks.map(Stated::value)).all_equal()
    {
        links.iter_mut().for_each(|link| link.networks = None);
    }
}

pub(super) fn ports(table: &Table, description: &mut Description) -> Checked<()> {
    let columns = Columns::of_table(table, &TABLES.ports)?;
    table.for_each_row(columns, &["to"], description, |cells, description| {
        let ends = ["node", "to"].map(|key| {
            cells.require(key);
            cells.node_name(key, &mut description.names)
        });
        let port = PortEntry::read(cells, &mut description.names);
        let ([Some(node), Some(to)], false) = (ends, cells.is_faulty()) else { return Ok(()) };
        description.add_port(PortEntry { node, to, ..port })
    })
}

/// The nodes whose kind no cell states, by the ids of their names. Each is a switch until the flows are read.
#[derive(Default)]
pub(super) struct Nodes {
    undecided: HashSet<usize>,
}

impl Nodes {
    pub fn read(&mut self, table: &Table, description: &mut Description) -> Checked<()> {
        let columns = Columns::of_table(table, &TABLES.nodes)?;
        table.for_each_row(columns, &["kind"], description, |cells, description| {
            cells.require("name");
            let (name, kind) = (cells.node_name("name", &mut description.names), cells.choice("kind", KINDS));
            description.is_incomplete |= cells.is_faulty();
            let Some(name) = name else { return Ok(()) };
            match kind {
                Some(NodeKind::Queue) => cells.require("service_rate"),
                Some(_) => {}
                None => drop(self.undecided.insert(name.id())),
            }
            let node = NodeEntry::of(cells, name, kind.unwrap_or(NodeKind::Switch), &mut description.names);
            description.add_node(node)
        })
    }

    /// Declares the ends of links that no table of nodes lists.
    pub fn add_unlisted(&mut self, description: &mut Description) -> Checked<()> {
        let mut listed: HashSet<usize> = description.nodes.iter().map(|node| node.name.id()).collect();
        let (has_list, mut unlisted) = (!listed.is_empty(), Tally::default());
        let ends: Vec<_> = description.links.iter().flat_map(|link| link.between).collect();
        let linked: HashSet<usize> = ends.iter().map(|name| name.id()).collect();
        let mut unlinked =
            description.nodes.iter().map(|node| node.name).filter(|name| !linked.contains(&name.id()));
        let strangers = ends.iter().filter(|name| !listed.contains(&name.id()));
        let strangers = strangers.map(|&name| description.names.text(name)).unique().collect_vec();
        // If that is a slip in a name, the node has lost all that its row states.
        if let Some((name, first)) = unlinked.next().zip(strangers.first()) {
            let text = description.names.text(name);
            let other = nearest(text, strangers.iter().copied()).unwrap_or(first);
            let message =
                format!("node `{text}` has no link, while `{other}` has one and is not among the nodes");
            return Err(name.at.invalid(message, "spell each name alike on both sheets, or list every node"));
        }
        for name in ends.into_iter().filter(|name| listed.insert(name.id())) {
            unlisted.note(|| {
                format!(
                    "`{}` has a link but is not among the nodes, so it has every default",
                    description.names.text(name)
                )
            });
            self.undecided.insert(name.id());
            description.add_node(NodeEntry::new(name, NodeKind::Switch))?;
        }
        description.warnings.extend(unlisted.warning().filter(|_| has_list));
        Ok(())
    }

    /// Makes end systems of the sources and destinations among the undecided.
    pub fn decide(self, description: &mut Description) {
        let ends = description.flows.iter().flat_map(|flow| {
            flow.source
                .iter()
                .map(|source| &source.value)
                .chain(flow.targets.iter().filter_map(|target| target.names().last()))
        });
        let ends: HashSet<usize> =
            ends.map(|name| name.id()).filter(|id| self.undecided.contains(id)).collect();
        for node in &mut description.nodes {
            let only_receives = self.undecided.contains(&node.name.id()) && node.receive_latency.is_some();
            if ends.contains(&node.name.id()) || only_receives {
                node.kind = NodeKind::EndSystem;
            }
        }
    }
}
