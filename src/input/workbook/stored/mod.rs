//! A workbook as its file stores it: each cell with its value, font, number format and formula.
//!
//! What a sheet shows depends on all four, and no crate gives them for all three formats.

mod archive;
mod ods;
mod xls;
mod xlsx;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::rc::Rc;

use self::archive::Archive;
use crate::input::decode::check_size;
use crate::network::limits::Limit;
use crate::network::names::excerpt;
use crate::network::sources::column_letters;
use crate::{Error, ErrorKind, Result};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";
pub(super) const CELLS: Limit = Limit { most: 10_000_000, of: "cells in a workbook" };

/// A row and a column, each counted from 0.
pub(super) type Position = (u32, u32);

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Font {
    pub is_struck: bool,
    /// Superscript or subscript.
    pub is_raised: bool,
    pub is_lowered: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Style {
    pub font: Font,
    /// The number format in Excel's notation, or empty for the general one.
    pub format: Rc<str>,
}

/// A piece of text, with its font if that is not the cell's.
pub(super) type Run = (String, Option<Font>);

#[derive(Debug, Clone)]
pub(super) enum Value {
    Empty,
    Number(f64),
    Text(Rc<[Run]>),
    Date,
    Error(String),
}

impl Value {
    fn text(text: impl Into<String>) -> Self {
        Self::Text([(text.into(), None)].into())
    }
}

#[derive(Debug, Clone)]
pub(super) struct Cell {
    pub value: Value,
    pub style: Style,
    /// Empty if the cell has a formula whose text is not known.
    pub formula: Option<Rc<str>>,
}

#[derive(Debug, Default)]
pub(super) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    pub hidden_rows: usize,
    /// Those with a value or a formula.
    pub cells: BTreeMap<Position, Cell>,
    /// The first and the last cell of each merged region.
    pub merged: Vec<[Position; 2]>,
    /// Likewise, of each region that a conditional format may strike through or show as other numbers.
    pub conditional: Vec<[Position; 2]>,
}

#[derive(Debug, Default)]
pub(super) struct Book {
    pub sheets: Vec<Sheet>,
    /// The file says that its formulas were not worked out before it was saved.
    pub is_uncalculated: bool,
}

/// What the cells so far have taken, for the limits.
#[derive(Default)]
pub(super) struct Used {
    cells: usize,
    bytes: usize,
}

impl Used {
    pub fn add(&mut self, cells: usize, bytes: usize) -> Result<()> {
        (self.cells, self.bytes) = (self.cells.saturating_add(cells), self.bytes.saturating_add(bytes));
        CELLS.check(self.cells)?;
        check_size("the text of the workbook", self.bytes)
    }
}

/// Whether a file with these first bytes is an .xlsx, .ods or .xls workbook, or another archive.
pub(in crate::input) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

pub(super) fn read(bytes: &[u8], file: &str) -> Result<Book> {
    let book = if bytes.starts_with(ZIP) {
        Archive::open(bytes).and_then(|mut archive| match archive.part("content.xml")? {
            Some(content) => ods::read(&archive.part("styles.xml")?.unwrap_or_default(), &content),
            None => xlsx::read(&mut archive),
        })
    } else {
        xls::read(bytes)
    };
    book.map_err(|error| {
        let message = format!("{file} cannot be read as a workbook: {}", error.message());
        Error::new(error.kind(), message)
            .with_help(error.help().unwrap_or("copy the sheets of the network to a workbook of their own"))
    })
}

fn damaged(cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::new(ErrorKind::Syntax, cause).with_help("save it as .xlsx, .xls or .ods, without a password")
}

impl Sheet {
    fn put(&mut self, position: Position, cell: Cell, used: &mut Used) -> Result<()> {
        if cell.formula.is_some() || !matches!(cell.value, Value::Empty) {
            used.add(1, 0)?;
            self.cells.insert(position, cell);
        }
        Ok(())
    }

    /// Refuses a cell so far out that it can only be a stray, in the formats where a few bytes can say so.
    fn check_reach(&self, (row, column): Position) -> Result<()> {
        CELLS.check((row as usize + 1).saturating_mul(column as usize + 1)).map_err(|error| {
            let (sheet, cell) = (excerpt(&self.name), column_letters(column as usize));
            let message =
                format!("sheet `{sheet}` reaches to {cell}{}, {}", u64::from(row) + 1, error.message());
            Error::limit(message).with_help("clear its stray cells")
        })
    }
}

/// The position that `B7` or `$B$7` names.
pub(super) fn position(name: &str) -> Option<Position> {
    let name = name.replace('$', "");
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_alphabetic())?);
    let column = letters.bytes().take(4).fold(0, |column, it| 26 * column + u32::from(it & 31));
    let row = digits.parse::<u32>().ok().filter(|_| letters.len() <= 3)?;
    Some((row.checked_sub(1)?, column.checked_sub(1)?))
}

/// The number format with this number in .xlsx and .xls files, unless the file defines it.
fn built_in_format(number: u32) -> &'static str {
    match number {
        1 | 3 | 37 | 38 => "0",
        2 | 4 | 39 | 40 => "0.00",
        9 => "0%",
        10 => "0.00%",
        14..=22 | 27..=36 | 45..=47 | 50..=58 => "yyyy",
        _ => "",
    }
}
