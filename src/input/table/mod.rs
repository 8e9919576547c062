//! Tables of flows, messages, links, nodes and settings, from a CSV or a workbook.
//! docs/reference/other-formats.md lists their columns.
//!
//! A `Book` finds the tables in its `Grid`s and has each read. Reading a cell settles it in its grid's `Ledger`,
//! and every cell that is left must be one that the user passes over, or plainly prose.

mod book;
mod cells;
mod columns;
mod flow_columns;
mod flows;
mod grid;
mod headings;
mod ledger;
mod messages;
mod prose;
mod quotes;
mod targets;
mod topology;

use std::ops::Range;

use itertools::Itertools;

pub(super) use self::book::Book;
use self::book::Content;
use self::cells::Cells;
use self::columns::Columns;
use self::grid::Row;
pub(super) use self::grid::{Cell, Flaw, Grid};
use self::ledger::Ledger;
use super::sheet::folded;
use super::unknown::Ignored;
use crate::network::build::Tally;
use crate::network::description::Description;
use crate::network::sources::{Checked, Origin};

/// A row of headings and the rows below it.
struct Table<'t> {
    ledger: &'t Ledger<'t>,
    content: Content,
    /// Places among the rows of the grid.
    header: usize,
    body: Vec<usize>,
    ignored: &'t Ignored,
}

impl<'t> Table<'t> {
    fn new(ledger: &'t Ledger, content: Content, rows: Range<usize>, ignored: &'t Ignored) -> Self {
        let (all, header) = (&ledger.grid.rows, rows.start);
        let (headers, body): (Vec<_>, _) = rows.partition(|&place| all[place].repeats(&all[header]));
        // A note may stand beside the headings.
        for (column, _) in all[header].filled().filter(|(_, cell)| !prose::has_a_value(&cell.text)) {
            headers.iter().for_each(|&place| ledger.settle((place, column)));
        }
        Self { ledger, content, header, body, ignored }
    }

    fn row(&self, place: usize) -> &'t Row {
        &self.ledger.grid.rows[place]
    }

    fn at(&self) -> Origin {
        self.ledger.at((self.header, 0))
    }

    /// Whether the cells of `column` can be those of `key`, where its heading has another usual meaning too.
    fn suits(&self, key: &str, column: usize) -> bool {
        let mut texts =
            self.body.iter().map(|&place| self.row(place).text(column)).filter(|it| !cells::is_blank(it));
        match (self.content, key) {
            // A UDP port, and the name of a whole network.
            (_, "port") => !texts.all(prose::is_number),
            (Content::Links, "networks") => texts.any(|text| cells::networks(text).is_ok()),
            _ => true,
        }
    }

    /// Calls `visit` on each row that is an entry: not one of units, a remark or struck through. A row with a
    /// cell in one of the `needed` columns is no remark, unless it is marked as a footnote.
    fn for_each_row(
        &self,
        mut columns: Columns,
        needed: &[&str],
        description: &mut Description,
        mut visit: impl FnMut(&Cells, &mut Description) -> Checked<()>,
    ) -> Checked<()> {
        let (faults, mut skipped) = (description.faults.clone(), Tally::default());
        let mut places = self.body.iter().copied().peekable();
        while places.next_if(|&place| columns.take_units(self, place)).is_some() {}
        let is_entry = |place: &usize| {
            let row = self.row(*place);
            let is_entry = !is_remark(row, &columns, needed);
            if !is_entry && !row.is_struck() {
                skipped.note(|| {
                    format!("{}: skipping `{}`, which is no entry", self.ledger.grid.line(row), row.excerpt())
                });
            }
            if !is_entry && row.filled().take(1).any(|(_, first)| is_total(&first.text)) {
                self.ledger.settle_row(*place);
            }
            is_entry
        };
        let entries: Vec<usize> = places.filter(is_entry).collect();
        columns.assume_bytes();
        let notation = columns.notation(self, |column| entries.iter().map(move |&place| (place, column)));
        let is_even =
            entries.len() > 1 && entries.iter().map(|&place| self.row(place).cells.len()).all_equal();

        let (labels, mut follows_struck) = (self.ledger.add_table(self.content, &columns), false);
        // A `Description` is the text that `convert` writes. Other remarks on traffic are kept as that too.
        let is_traffic = matches!(self.content, Content::Flows | Content::Messages);
        let remarks = columns.get("description").filter(|it| is_traffic && folded(&it.text) != "description");
        let remarks = remarks.map(|heading| heading.index);
        for place in entries {
            let mut cells = Cells::new(
                self.ledger,
                columns.known.iter().map(|it| (it, (place, it.index))),
                notation,
                &faults,
            );
            if cells.are_struck() {
                self.ledger.strike_row(place);
                follows_struck = true;
            } else if faults.keep(quotes::check(self, place, &columns, is_even)).is_some() {
                self.ledger.add_entry(place, labels);
                if let Some(spot) = remarks.map(|column| (place, column))
                    && prose::states_a_limit(self.row(place).text(spot.1))
                {
                    let fix = "state it under its own heading, or pass the column over with --ignore-column";
                    self.ledger.doubt(spot, "this remark may state a limit", fix);
                }
                cells.follows_struck = std::mem::take(&mut follows_struck);
                visit(&cells, description)?;
            }
            faults.go_on()?;
        }
        description.warnings.extend(skipped.warning());
        Ok(())
    }
}

fn is_total(text: &str) -> bool {
    ["total", "totals", "sum"].contains(&&*folded(text))
}

/// Whether `row` is a subtitle, a footnote, a comment or a line of totals.
fn is_remark(row: &Row, columns: &Columns, needed: &[&str]) -> bool {
    let mut used = columns.known.iter().filter(|it| !row.text(it.index).is_empty()).peekable();
    let is_beside = used.peek().is_none();
    let is_entry = used.any(|heading| needed.contains(&heading.key));
    let (filled, first) = (row.filled().count(), row.filled().next().map_or("", |(_, cell)| &cell.text));
    // A lone cell full of delimiters is a flow that was saved in another way than the rest.
    let is_alone = filled == 1 && first.matches([',', ';', '\t', '|']).count() < 3;
    let is_footnote = || {
        first.starts_with(headings::FOOTNOTE_MARKS)
            || (first.starts_with('(') && first.len() < 6)
            || matches!(folded(first).trim_end_matches(|c: char| c.is_ascii_digit()), "note" | "notes")
            || row.filled().take(1).any(|(_, cell)| cell.flaw == Some(Flaw::Raised))
            || headings::TABLES
                .setting_names
                .find(first)
                .is_some_and(|_| row.filled().any(|(_, it)| prose::has_a_value(&it.text)))
    };
    (filled <= 2 && is_footnote())
        || (is_beside && filled > 1)
        || (!is_entry && (is_alone || first.starts_with('#') || is_total(first)))
}
