//! Tables of flows, links, nodes and settings, from a CSV or a workbook. docs/reference/other-formats.md lists
//! their columns.

mod cells;
mod columns;
mod flows;
pub(super) mod headings;
mod targets;
pub(super) mod topology;

use self::cells::Cells;
pub(super) use self::cells::unreadable;
use self::columns::Columns;
pub(super) use self::flows::Flows;
use self::headings::{FLOWS, Headings};
use super::sheet::{Lines, Notation, Row, Sheet, folded};
use super::unknown::Ignored;
use crate::network::build::Tally;
use crate::network::description::{Description, Stated};
use crate::network::limits::{Limit, PATHS};
use crate::network::names::excerpt;
use crate::network::sources::{Checked, Located, Origin};

/// Room for a row for each path, and an empty one after each.
const LINES: Limit = Limit { most: 2 * PATHS.most, of: "lines in a flow table" };

enum Rows<'t> {
    Text(Box<Sheet<'t>>),
    Cells(std::vec::IntoIter<Row>),
}

/// A row of headings and the rows below it.
pub(super) struct Table<'t> {
    /// The file, or the file and the sheet, for messages.
    title: String,
    /// The position that the offsets of the rows count from.
    start: Origin,
    header: Row,
    rows: Rows<'t>,
    notation: Notation,
    ignored: &'t Ignored,
}

impl<'t> Table<'t> {
    /// The flow table in the CSV `text`.
    pub fn of_text(text: &'t str, file: &str, start: Origin, ignored: &'t Ignored) -> Checked<Self> {
        LINES.check(text.bytes().filter(|&byte| byte == b'\n').count()).at(start)?;
        let headings = Headings::new(FLOWS);
        let sheet = |later: bool| {
            let is_heading = |cell: &str| {
                headings
                    .find(cell)
                    .is_some_and(|found| found.key != "description" && (later || !found.is_later))
            };
            Lines::new(text.as_bytes(), file).and_then(|lines| Sheet::new(lines, is_heading)).at(start)
        };
        // A title row such as `Network, ADN, Offset, 0` must not be taken for the headings.
        let sheet =
            Some(sheet(false)?).filter(|sheet| sheet.header.is_some()).map_or_else(|| sheet(true), Ok)?;
        let header = sheet.header.clone().ok_or_else(|| {
            start.invalid(
                "no row of headings was found",
                "head the columns, for example: name, source, destinations, bag (ms), payload (B)",
            )
        })?;
        Ok(Self {
            title: file.into(),
            start,
            header,
            notation: sheet.notation,
            rows: Rows::Text(sheet.into()),
            ignored,
        })
    }

    /// The table of a workbook whose headings are the first of `rows`.
    pub fn of_cells(
        title: String,
        start: Origin,
        rows: Vec<Row>,
        notation: Notation,
        ignored: &'t Ignored,
    ) -> Self {
        let mut rows = rows.into_iter();
        Self {
            title,
            start,
            header: rows.next().unwrap_or_default(),
            rows: Rows::Cells(rows),
            notation,
            ignored,
        }
    }

    fn at(&self, row: &Row, column: usize) -> Origin {
        self.start.plus(row.line.offset + row.start_of(column))
    }

    /// Where `row` is, for a warning.
    fn line(&self, row: &Row) -> String {
        match self.rows {
            Rows::Text(_) => format!("{}:{}", self.title, row.line.number),
            Rows::Cells(_) => format!("{}, row {}", self.title, row.line.number),
        }
    }

    fn read(&mut self, row: &mut Row) -> Checked<bool> {
        match &mut self.rows {
            Rows::Text(sheet) => sheet.read(row).at(self.start),
            Rows::Cells(rows) => Ok(rows
                .find(|next| next.line.text != self.header.line.text)
                .map(|next| *row = next)
                .is_some()),
        }
    }

    /// The doubt about a row of a CSV in which stray quotes may have made a cell of the rows that follow.
    fn swallowed_row(&self, row: &Row, columns: &Columns) -> Option<Stated<String>> {
        let Rows::Text(sheet) = &self.rows else { return None };
        let lists = ["destinations", "paths", "deadlines"].map(|key| columns.get(key).map(|it| it.index));
        let is_row =
            |line: &str| line.matches(char::from(sheet.delimiter)).count() + 1 >= self.header.width();
        let swallows =
            |column: &usize| !lists.contains(&Some(*column)) && row.cell(*column).lines().skip(1).any(is_row);
        let column = row.line.text.contains('\n').then(|| (0..row.width()).find(swallows))??;
        let value = format!(
            "{}: a quoted cell holds a line that looks like a row; remove the stray quotes, or put the cell on one line",
            self.line(row)
        );
        Some(Stated { value, at: self.at(row, column) })
    }

    /// Calls `visit` on each row that is not one of units or a remark, and then reports on the `columns`.
    /// A row with a cell in one of the `needed` columns is no remark, unless it is marked as a footnote.
    fn for_each_row(
        mut self,
        mut columns: Columns,
        needed: &[&str],
        description: &mut Description,
        mut visit: impl FnMut(&Cells, &mut Description) -> Checked<()>,
    ) -> Checked<()> {
        let faults = description.faults.clone();
        let (mut row, mut skipped, mut is_first) = (Row::default(), Tally::default(), true);
        while self.read(&mut row)? {
            if is_first && columns.take_units(&row, &self.header) {
                continue;
            }
            if is_remark(&row, &columns, needed) {
                let text = || row.cells().filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(" ");
                skipped.note(|| {
                    format!("{}: skipping `{}`, which is no entry", self.line(&row), excerpt(&text()))
                });
                continue;
            }
            is_first = false;
            let fits = match &self.rows {
                Rows::Text(sheet) => sheet.check_width(&row).at(self.at(&row, 0)),
                Rows::Cells(_) => Ok(()),
            };
            if faults.keep(fits).is_some() {
                columns.observe(&row, &self);
                description.not_understood.extend(self.swallowed_row(&row, &columns));
                visit(&Cells::of_row(&row, &columns, &self, &faults), description)?;
            }
            faults.go_on()?;
        }
        columns.report(&self.title, "column", description);
        description.warnings.extend(skipped.warning());
        Ok(())
    }
}

/// Whether `row` is a subtitle, a footnote, a comment or a line of totals.
fn is_remark(row: &Row, columns: &Columns, needed: &[&str]) -> bool {
    let is_entry =
        needed.iter().filter_map(|key| columns.get(key)).any(|heading| !row.cell(heading.index).is_empty());
    let first = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
    let filled = row.cells().filter(|cell| !cell.is_empty()).count();
    // A lone cell full of delimiters is a flow that was saved in another way than the rest.
    let is_alone = filled == 1 && first.matches([',', ';', '\t', '|']).count() < 3;
    let is_footnote = first.starts_with(headings::FOOTNOTE_MARKS)
        || (first.starts_with('(') && first.len() < 6)
        || matches!(folded(&first).trim_end_matches(|c: char| c.is_ascii_digit()), "note" | "notes");
    let is_other =
        is_alone || first.starts_with('#') || ["total", "totals", "sum"].contains(&&*folded(&first));
    (is_footnote && filled <= 2) || (!is_entry && is_other)
}
