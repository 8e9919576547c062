//! Messages, in a table of their own or in the rows of their flows.

use super::Table;
use super::cells::Cells;
use super::columns::Columns;
use super::flows::Flows;
use super::headings::TABLES;
use crate::network::description::{Description, MessageEntry};
use crate::network::keys::Record;
use crate::network::names::tidy_name;
use crate::network::sources::Checked;

/// The columns of a table of flows that belong to a row's message, each with its key there.
#[rustfmt::skip]
pub(super) const IN_FLOWS: &[(&str, &str)] = &[
    ("message", "name"), ("size", "size"), ("period", "period"), ("message_jitter", "jitter"), ("sub_vl", "sub_vl"),
    ("port", "port"), ("deadline", "deadline"), ("max_age", "max_age"), ("queue_depth", "queue_depth"),
    ("description", "description"),
];

/// Whether the headings of a table of flows, with these `keys`, state messages.
pub(super) fn suffice(keys: &[&str]) -> bool {
    let has = |key| keys.contains(&key);
    has("message") && has("period") && (has("size") || has("payload") || has("max_payload"))
}

/// The message in `cells`, unless they have a fault.
pub(super) fn entry(cells: &Cells, description: &mut Description) -> Option<MessageEntry> {
    ["name", "size", "period"].into_iter().for_each(|key| cells.require(key));
    let (name, entry) = (cells.word("name", tidy_name), MessageEntry::read(cells, &mut description.names));
    name.filter(|_| !cells.is_faulty()).map(|name| MessageEntry { name: name.value, at: name.at, ..entry })
}

/// Adds the messages in a table of their own.
pub(super) fn read(table: &Table, flows: &mut Flows, description: &mut Description) -> Checked<()> {
    let columns = Columns::of_table(table, &TABLES.messages)?;
    table.for_each_row(columns, &["flow"], description, |cells, description| {
        cells.require("flow");
        match entry(cells, description) {
            Some(message) => flows.add_message(message, flows.identified_by(cells), description),
            None => Ok(()),
        }
    })
}
