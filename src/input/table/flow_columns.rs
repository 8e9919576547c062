//! What the columns of a table of flows mean, where that depends on one another or on their cells.

use itertools::Itertools;

use super::Table;
use super::columns::{Columns, Heading};
use super::headings::{FLOWS_NEED, Found, TABLES, suffice_for_flows};
use crate::network::description::Description;
use crate::network::names::excerpt;
use crate::network::sources::Checked;

/// If the table's own file has the topology too, it `is_whole`.
pub(super) fn columns(table: &Table, is_whole: bool, description: &mut Description) -> Checked<Columns> {
    let header = table.row(table.header).filled();
    let header = header.filter(|(column, it)| {
        !it.is_struck() && !table.ignored.is_aside(table.ledger.at((table.header, *column)))
    });
    let keys =
        header.filter_map(|(_, cell)| Some(TABLES.flows_with_messages.find(&cell.text)?.key)).collect_vec();
    let has_messages = super::messages::suffice(&keys) && keys.contains(&"bag");
    let mut columns =
        Columns::of_table(table, if has_messages { &TABLES.flows_with_messages } else { &TABLES.flows })?;

    let has = |key: &&str| columns.get(key).is_some();
    if let Some((_, wanted)) = FLOWS_NEED.iter().find(|need| !need.0.iter().any(has)) {
        let help = match columns.unknown().join(", ") {
            unknown if unknown.is_empty() => "add it".into(),
            unknown => format!("add it, or rename one of: {}", excerpt(&unknown)),
        };
        return Err(table.at().invalid(format!("the table has no column {wanted}"), help));
    }
    if columns.get("bag").is_none() {
        columns.rename("period", "bag");
    }
    add_further_destinations(table, &mut columns, description);
    note_later_columns(table, &columns);
    if has_messages && columns.get("size").is_none() {
        columns.rename(if columns.get("payload").is_some() { "payload" } else { "max_payload" }, "size");
    }
    // An id that is no number still tells flows apart, so the key's own reading must not refuse it.
    columns.rename("id", "label");

    if let Some(heading) = columns.get("networks") {
        let settings = &mut description.settings;
        settings.redundant = settings.redundant.or(is_whole.then(|| table.at().states(true)));
        if !settings.is_redundant() {
            description.warnings.push(format!(
                "{}: the column `{}` has no effect, and all flows share one network; set `redundant` to true in the network's settings for A and B",
                table.ledger.grid.title(), heading.text
            ));
            columns.rename("networks", "idle_networks");
        }
    }
    Ok(columns)
}

/// Destinations may go on in the next columns, under a merged heading or under headings of their own.
fn add_further_destinations(table: &Table, columns: &mut Columns, description: &Description) {
    let rows = || table.body.iter().map(|&place| table.row(place));
    let is_node = |text: &str| description.names.known(text.trim(), table.at()).is_some();
    for index in 1..rows().map(|row| row.width()).max().unwrap_or(0) {
        let key = match columns.labels.get(index).filter(|label| !label.text.is_empty()) {
            Some(label)
                if label.is_known || table.ignored.is_aside(label.at) || table.ignored.has(&label.text) =>
            {
                None
            }
            Some(label) => TABLES.flows.find(&label.text).map(|found| found.key),
            None => {
                columns.known.iter().find(|heading| heading.index + 1 == index).map(|heading| heading.key)
            }
        };
        let has_nodes = || rows().any(|row| row.text(index).split([';', ',', '>', '\n']).any(is_node));
        if let Some(key) = key.filter(|key| matches!(*key, "destinations" | "paths") && has_nodes()) {
            columns.add(Found { key, is_later: true, unit: "" }, index);
        }
    }
}

/// A CSV that the first release opened must still open, so the columns that it passed over are dispensable.
fn note_later_columns(table: &Table, columns: &Columns) {
    let first_spellings = columns.known.iter().filter(|it| !it.is_later).map(|it| it.key).collect_vec();
    if table.ledger.grid.name().is_none()
        && suffice_for_flows(&first_spellings)
        && first_spellings.contains(&"source")
    {
        let is_later = |it: &&Heading| {
            it.is_later || it.key == "period" || (it.key == "id" && columns.get("name").is_some())
        };
        let labels =
            columns.known.iter().filter(is_later).filter_map(|heading| columns.labels.get(heading.index));
        let later = labels.filter(|it| !it.text.is_empty() && !table.ignored.has(&it.text));
        table.ignored.dispensable.borrow_mut().extend(later.map(|it| (it.at.states(it.text.clone()), false)));
    }
}
