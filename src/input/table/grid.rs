//! The cells of a CSV or of a sheet, as they are shown.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::headings::TABLES;
use crate::input::sheet::{self, Lines, Sheet};
use crate::network::limits::{Limit, PATHS};
use crate::network::names::excerpt;
use crate::network::sources::{CELL_END, ROW_END};
use crate::{Error, Result};

/// Room for a row for each path, and an empty one after each.
const LINES: Limit = Limit { most: 2 * PATHS.most, of: "lines in a flow table" };
/// Up to this column, an empty cell at the end of a sheet's row has a place that a message can name.
const PLACED_COLUMNS: usize = 40;

/// Why the text of a cell may not be its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::input) enum Flaw {
    Date,
    Error,
    NoValue,
    Stale,
    Struck,
    Raised,
    Rounded,
    Format,
    Conditional,
}

impl Flaw {
    /// Whether the cell has no value to go on with.
    pub fn is_fatal(self) -> bool {
        matches!(self, Self::Date | Self::Error | Self::NoValue)
    }

    /// What is wrong with a cell that has this `text`, and the fix.
    pub fn explain(self, text: &str) -> (String, &'static str) {
        const RECALCULATE: &str =
            "open the workbook in a spreadsheet program, recalculate it, and save it again";
        let (cause, fix) = match self {
            Self::Date => (
                "this cell holds a date or a time of day, as a spreadsheet makes of some numbers and names",
                "format the cell as a number or as text, and type its value again",
            ),
            Self::Error => ("this cell holds the error {}", "mend its formula"),
            Self::NoValue => {
                ("the formula in this cell has no stored value, or only a 0 in its place", RECALCULATE)
            }
            Self::Stale => ("the formula's stored value, `{}`, may be out of date", RECALCULATE),
            Self::Struck => (
                "`{}` is struck through, but the rest of its row is not",
                "clear the cell, or strike the whole row",
            ),
            Self::Raised => {
                ("the raised or struck part of `{}` may belong to the number", "type the value plainly")
            }
            Self::Rounded => {
                ("the number format rounds `{}` to another value", "show its decimals, or round it")
            }
            Self::Format => {
                ("the number format hides `{}`, or shows other digits", "give the cell a plain format")
            }
            Self::Conditional => {
                ("a conditional format may strike `{}` through, or change its unit", "remove that rule")
            }
        };
        (cause.replace("{}", &excerpt(text)), fix)
    }
}

#[derive(Debug, Clone, Default)]
pub(in crate::input) struct Cell {
    /// Without outer spaces.
    pub text: Box<str>,
    /// It is stored as text, so its decimal mark is the one that somebody typed.
    pub is_typed: bool,
    pub flaw: Option<Flaw>,
    /// Where it starts in the text of the grid.
    pub offset: u32,
}

impl Cell {
    pub fn new(text: &str, flaw: Option<Flaw>) -> Self {
        Self { text: text.trim().into(), is_typed: true, flaw, offset: 0 }
    }

    pub fn or_flawed(self, flaw: Option<Flaw>) -> Self {
        Self { flaw: self.flaw.or(flaw), ..self }
    }

    pub fn is_struck(&self) -> bool {
        self.flaw == Some(Flaw::Struck)
    }
}

/// A row with something in it.
#[derive(Debug, Default)]
pub(in crate::input) struct Row {
    /// Counted from 1.
    pub number: usize,
    /// In a CSV, as many as its delimiters make.
    pub cells: Vec<Cell>,
    /// Where it ends in the text of the grid.
    end: usize,
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = (usize, &Cell)> + Clone {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty())
    }

    /// The number of cells, up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.filled().next_back().map_or(0, |(last, _)| last + 1)
    }

    pub fn offset(&self, column: usize) -> usize {
        self.cells.get(column).map_or(self.end, |cell| cell.offset as usize)
    }

    pub fn is_struck(&self) -> bool {
        self.filled().all(|(_, cell)| cell.is_struck())
    }

    pub fn repeats(&self, other: &Self) -> bool {
        self.filled()
            .map(|(column, it)| (column, &it.text))
            .eq(other.filled().map(|(column, it)| (column, &it.text)))
    }

    /// What it shows, for a message.
    pub fn excerpt(&self) -> String {
        excerpt(&self.filled().map(|(_, cell)| &cell.text).join(" ")).into_owned()
    }

    fn of_csv(row: &sheet::Row) -> Self {
        let offset = |column| row.line.offset + row.start_of(column);
        let cell = |column| Cell { offset: offset(column) as u32, ..Cell::new(&row.cell(column), None) };
        Self { number: row.line.number, cells: (0..row.count()).map(cell).collect(), end: offset(usize::MAX) }
    }
}

#[derive(Debug)]
pub(in crate::input) enum Kind {
    /// With the place of its headings among the rows.
    Csv { delimiter: char, header: usize },
    /// With its name.
    Sheet(String),
}

#[derive(Debug)]
pub(in crate::input) struct Grid {
    pub file: String,
    pub kind: Kind,
    /// What places are worked out from: the text of a CSV, or only the ends of a sheet's cells and rows.
    pub text: String,
    pub rows: Vec<Row>,
    pub is_hidden: bool,
    pub hidden_rows: usize,
}

impl Grid {
    /// The flow table in `text`.
    pub fn of_csv(file: &str, text: String) -> Result<Self> {
        let start = crate::Place { file: file.into(), line: 1, column: 1, part: None };
        LINES.check(text.bytes().filter(|&byte| byte == b'\n').count()).map_err(|it| it.at(start.clone()))?;
        let open = |later: bool| {
            let is_heading = |cell: &str| {
                TABLES.flows.find(cell).is_some_and(|it| it.key != "description" && (later || !it.is_later))
            };
            Sheet::new(Lines::new(text.as_bytes(), file)?, is_heading)
        };
        // A title row such as `Network, ADN, Offset, 0` must not be taken for the headings.
        let mut sheet = Some(open(false)?).filter(|it| it.header.is_some()).map_or_else(|| open(true), Ok)?;
        let header = sheet.header.as_ref().map(Row::of_csv).ok_or_else(|| {
            let fix = "head the columns, for example: name, source, destinations, bag (ms), payload (B)";
            Error::invalid("no row of headings was found").with_help(fix).at(start)
        })?;
        let mut rows = sheet.above.iter().map(Row::of_csv).filter(|row| row.width() > 0).collect_vec();
        let kind = Kind::Csv { delimiter: sheet.delimiter.into(), header: rows.len() };
        rows.push(header);
        let mut row = sheet::Row::default();
        while sheet.read(&mut row)? {
            rows.push(Row::of_csv(&row));
        }
        drop(sheet);
        Ok(Self { file: file.into(), kind, text, rows, is_hidden: false, hidden_rows: 0 })
    }

    /// The sheet with these `cells`, by row and column. `afford` may refuse further cells and bytes.
    pub fn of_sheet(
        file: &str,
        name: &str,
        cells: BTreeMap<(u32, u32), Cell>,
        mut afford: impl FnMut(usize, usize) -> Result<()>,
    ) -> Result<Self> {
        let placed = cells.keys().map(|at| at.1 as usize + 1).max().unwrap_or(0).min(PLACED_COLUMNS);
        let (mut text, mut rows) = (String::new(), Vec::<Row>::new());
        for (index, filled) in &cells.into_iter().chunk_by(|(at, _)| at.0 as usize) {
            let filled = filled.collect_vec();
            let width = filled.last().map_or(0, |(at, _)| at.1 as usize + 1).max(placed);
            let gap = index - rows.last().map_or(0, |last| last.number - 1);
            afford(width, gap)?;
            text.extend(std::iter::repeat_n(char::from(ROW_END), gap));
            let empty = |column| Cell { offset: (text.len() + column) as u32, ..Cell::default() };
            let mut cells = (0..width).map(empty).collect_vec();
            for ((_, column), cell) in filled {
                cells[column as usize] = Cell { offset: cells[column as usize].offset, ..cell };
            }
            text.extend(std::iter::repeat_n(char::from(CELL_END), width));
            rows.push(Row { number: index + 1, cells, end: text.len() });
        }
        let kind = Kind::Sheet(excerpt(name).into_owned());
        Ok(Self { file: file.into(), kind, text, rows, is_hidden: false, hidden_rows: 0 })
    }

    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Csv { .. } => None,
            Kind::Sheet(name) => Some(name),
        }
    }

    /// The file, or the file and the sheet, for messages.
    pub fn title(&self) -> String {
        self.name().map_or(self.file.clone(), |name| format!("{}, sheet `{name}`", self.file))
    }

    /// Where `row` is, for messages.
    pub fn line(&self, row: &Row) -> String {
        format!("{}{}{}", self.title(), self.name().map_or(":", |_| ", row "), row.number)
    }
}
