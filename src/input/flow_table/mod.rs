//! A table of virtual links, saved from a spreadsheet. docs/other-formats.md lists its columns.

mod cells;
mod columns;

use std::collections::HashMap;

use self::cells::Cells;
use self::columns::{Column, Columns, is_heading};
use super::sheet::{Lines, Row, Sheet, folded};
use crate::Error;
use crate::network::build::Tally;
use crate::network::description::{Description, FlowEntry, Stated};
use crate::network::limits::{Limit, PATHS};
use crate::network::names::excerpt;
use crate::network::roles::uniform_warning;
use crate::network::sources::{Checked, Located, Origin};

/// Room for a row for each path, and an empty one after each.
const LINES: Limit = Limit { most: 2 * PATHS.most, of: "lines in a flow table" };

/// Adds the flows in `text` to `description`, which already holds the topology.
pub(super) fn read(text: &str, file: &str, start: Origin, description: &mut Description) -> Checked<()> {
    LINES.check(text.bytes().filter(|&byte| byte == b'\n').count()).at(start)?;
    let mut sheet =
        Lines::new(text.as_bytes(), file).and_then(|lines| Sheet::new(lines, is_heading)).at(start)?;
    let header = sheet.header.as_ref().ok_or_else(|| {
        start.invalid(
            "no row of headings was found",
            "head the columns, for example: name, source, destinations, bag (ms), payload (B)",
        )
    })?;
    let mut columns = Columns::new(header, start)?;
    if !columns.ignored.is_empty() {
        let ignored =
            columns.ignored.iter().take(20).map(|heading| format!("`{heading}`")).collect::<Vec<_>>();
        description.warnings.push(format!("{file}: ignoring the columns {}", ignored.join(", ")));
    }

    let (mut skipped, mut ranges) = (Tally::default(), Tally::default());
    let mut places = HashMap::new();
    let (mut row, mut last) = (Row::default(), None);
    while sheet.read(&mut row).at(start)? {
        if last.is_none() && columns.take_units(&row) {
            continue;
        }
        if is_remark(&row, &columns) {
            skipped.note(|| {
                format!(
                    "{file}:{}: skipping `{}`, which is no flow",
                    row.line.number,
                    excerpt(&row.line.text)
                )
            });
            continue;
        }
        sheet.check_width(&row).at(start)?;
        let cells = Cells { row: &row, columns: &columns, notation: sheet.notation, start };
        let mut flow = cells.flow(&mut description.names)?;
        flow.targets = cells.targets(description)?;
        if let (Some(payload), Some(_)) = (&flow.payload, cells.least_payload()?)
            && !payload.value.is_constant()
        {
            ranges.note(|| uniform_warning(&flow.name, &payload.value));
        }

        // A multicast flow may take a row for each destination, with its other cells repeated or merged.
        let is_continuation = flow.name.is_empty() && flow.bag.is_none() && flow.payload.is_none();
        last = match if is_continuation { last } else { places.get(&flow.name).copied() } {
            Some(place) => {
                extend(&mut description.flows[place], flow)?;
                Some(place)
            }
            None if flow.name.is_empty() => {
                return Err(flow.at.invalid("this row has no name", "fill in its cell"));
            }
            None => {
                places.insert(flow.name.clone(), description.flows.len());
                description.add_flow(flow)?;
                Some(description.flows.len() - 1)
            }
        };
    }
    if last.is_none() {
        return Err(start.fault(Error::invalid("the table has no rows below its headings")));
    }
    description.warnings.extend(skipped.warning().into_iter().chain(ranges.warning()));
    Ok(())
}

/// Whether `row` is a subtitle, a footnote, a comment or a line of totals.
fn is_remark(row: &Row, columns: &Columns) -> bool {
    let filled = |column| columns.get(column).is_some_and(|heading| !row.cell(heading.index).is_empty());
    let goes_somewhere = filled(Column::Destinations) || filled(Column::Paths);
    let first = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
    // A lone cell full of delimiters is a flow that was saved in another way than the rest.
    let is_alone = row.cells().filter(|cell| !cell.is_empty()).count() == 1
        && first.matches([',', ';', '\t', '|']).count() < 3;
    !goes_somewhere
        && (is_alone || first.starts_with('#') || ["total", "totals", "sum"].contains(&&*folded(&first)))
}

/// Adds the targets of a further row to `flow`, whose other values it must not contradict.
fn extend(flow: &mut FlowEntry, more: FlowEntry) -> Checked<()> {
    fn differs<T: PartialEq>(first: &Option<Stated<T>>, later: &Option<Stated<T>>) -> bool {
        later.as_ref().is_some_and(|later| first.as_ref().is_none_or(|first| first.value != later.value))
    }
    let conflicts = [
        (
            "source",
            more.source.is_some_and(|source| flow.source.is_none_or(|first| first.id() != source.id())),
        ),
        ("BAG", differs(&flow.bag, &more.bag)),
        ("inter-arrival time", differs(&flow.interarrival, &more.interarrival)),
        ("burst", differs(&flow.burst, &more.burst)),
        ("rate", differs(&flow.rate, &more.rate) || differs(&flow.poisson_rate, &more.poisson_rate)),
        ("payload", differs(&flow.payload, &more.payload)),
        ("jitter", differs(&flow.jitter, &more.jitter)),
        ("priority", more.priority.is_some() && more.priority != flow.priority),
        ("deadline", more.deadline.is_some() && more.deadline != flow.deadline),
        ("epsilon", differs(&flow.epsilon, &more.epsilon)),
    ];
    if let Some((what, _)) = conflicts.iter().find(|conflict| conflict.1) {
        return Err(more.at.invalid(
            format!("flow `{}` already has a row with another {what}", flow.name),
            "make the rows of one flow differ only in their destinations, or rename one",
        ));
    }
    flow.targets.extend(more.targets);
    Ok(())
}
