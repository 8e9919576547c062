//! The sheets of a workbook as text, with each cell as a user would have typed it into a CSV.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible, Sheets, Style, Xlsx, XlsxError};

use super::archive::{self, Survey};
use crate::input::decode::check_size;
use crate::input::sheet::Notation;
use crate::input::table::unreadable;
use crate::network::limits::Limit;
use crate::network::sources::{CELL_END, ROW_END};
use crate::units::{is_unit, split_unit};
use crate::{Error, ErrorKind, Result};

pub(super) const CELLS: Limit = Limit { most: 10_000_000, of: "cells in a workbook" };

pub(super) struct Grid {
    pub name: String,
    pub is_hidden: bool,
    /// The cells, with [`CELL_END`] and [`ROW_END`] between them.
    pub text: String,
    pub notation: Notation,
}

/// The cells of one sheet that hold something, by row and column.
#[derive(Default)]
struct Cells {
    texts: BTreeMap<(u32, u32), String>,
    notation: Notation,
}

/// What the sheets so far have taken, for the limits.
#[derive(Default)]
struct Used {
    cells: usize,
    bytes: usize,
}

pub(super) fn damaged(file: &str, cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::new(ErrorKind::Syntax, format!("{file} cannot be read as a workbook: {cause}"))
        .with_help("save it as .xlsx, .xls or .ods, without a password")
}

/// The sheets, and the number of hidden rows in them.
pub(super) fn read(bytes: &[u8], file: &str) -> Result<(Vec<Grid>, usize)> {
    let survey =
        if bytes.starts_with(archive::ZIP) { archive::survey(bytes, file)? } else { Survey::default() };
    // `calamine` trusts some of the lengths in a file, and panics if they are false.
    let grids = std::panic::catch_unwind(|| grids(bytes, file, &survey));
    Ok((grids.map_err(|_| damaged(file, "it is damaged"))??, survey.hidden_rows))
}

fn grids(bytes: &[u8], file: &str, survey: &Survey) -> Result<Vec<Grid>> {
    let mut book =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|cause| damaged(file, cause))?;
    let mut used = Used::default();
    let sheets =
        book.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let grids = sheets.map(|sheet| {
        let (name, mut cells) =
            (&sheet.name, Cells { notation: Notation::of_workbook(), ..Cells::default() });
        let merged = match &mut book {
            Sheets::Xlsx(book) => {
                let units = shown_units(book, name).map_err(|cause| damaged(file, cause))?;
                let mut reader = book.worksheet_cells_reader(name).map_err(|cause| damaged(file, cause))?;
                while let Some(cell) =
                    reader.next_cell_with_formula_metadata().map_err(|cause| damaged(file, cause))?
                {
                    let value = Data::from(cell.value);
                    let is_stand_in =
                        survey.is_uncalculated && matches!(value, Data::Float(0.0) | Data::Int(0));
                    let text = match cell.formula {
                        Some(_) if value == Data::Empty || is_stand_in => no_value(),
                        _ => match (&value, units.get(&cell.pos)) {
                            (Data::Float(_) | Data::Int(_), Some(unit)) => {
                                format!("{} {unit}", cells.text_of(&value))
                            }
                            _ => cells.text_of(&value),
                        },
                    };
                    cells.put(cell.pos, text, &mut used, file)?;
                }
                drop(reader);
                book.merge_cells_by_sheet_name(name).map_err(|cause| damaged(file, cause))?
            }
            Sheets::Xlsb(_) => return Err(damaged(file, "it is in the binary .xlsb format")),
            book => {
                let range = book.worksheet_range(name).map_err(|cause| damaged(file, cause))?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    let text = cells.text_of(value);
                    cells.put((top + row as u32, left + column as u32), text, &mut used, file)?;
                }
                let open = survey.open_sheets.get(name);
                for &position in open.iter().flat_map(|sheet| &sheet.empty_formulas) {
                    cells.put(position, no_value(), &mut used, file)?;
                }
                match book {
                    Sheets::Xls(book) => {
                        book.merge_cells_by_sheet_name(name).map_err(|cause| damaged(file, cause))?
                    }
                    _ => open.map(|sheet| sheet.merged.clone()).unwrap_or_default(),
                }
            }
        };
        merged.into_iter().try_for_each(|region| cells.spread(region, &mut used, file))?;
        let text = cells.joined(&mut used, file)?;
        Ok(Grid {
            is_hidden: sheet.visible != SheetVisible::Visible,
            name: sheet.name,
            text,
            notation: cells.notation,
        })
    });
    grids.collect()
}

/// The cells whose number format shows a unit after the number, as `0 "us"` does.
fn shown_units(
    book: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
) -> std::result::Result<HashMap<(u32, u32), String>, XlsxError> {
    let mut reader = book.worksheet_cells_reader(sheet)?;
    let unit = |style: &Style| {
        let code = style.number_format.as_ref()?.format_code.split(';').next()?;
        let rest = code.trim_start_matches("General").trim_start_matches(['0', '#', '?', '.', ',']);
        // A comma at the end of the digits shows thousands, and so another number than the cell holds.
        let is_scaled = code[..code.len() - rest.len()].ends_with(',');
        Some(rest.replace(['"', '\\'], "").trim().to_owned()).filter(|unit| is_unit(unit) && !is_scaled)
    };
    let of_style: Vec<_> = reader.styles().iter().map(unit).collect();
    let mut units = HashMap::new();
    if of_style.iter().any(Option::is_some) {
        while let Some((row, column, style)) = reader.next_style_id()? {
            units.extend(of_style[style].clone().map(|unit| ((row, column), unit)));
        }
    }
    Ok(units)
}

fn no_value() -> String {
    unreadable(
        "the formula in this cell has no stored value, or only a 0 in its place",
        "open the workbook in a spreadsheet program, and save it again",
    )
}

impl Cells {
    fn text_of(&mut self, value: &Data) -> String {
        match value {
            Data::Empty => String::new(),
            Data::String(text) => {
                self.notation.observe(text);
                text.replace("\r\n", "\n")
                    .replace('\r', "\n")
                    .replace(|c: char| c.is_control() && c != '\n', " ")
            }
            Data::Int(number) => number.to_string(),
            Data::Float(number) => number_text(*number),
            Data::Bool(flag) => flag.to_string(),
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => unreadable(
                "this cell holds a date or a time of day, as a spreadsheet makes of some numbers and names",
                "format the cell as a number or as text, and type its value again",
            ),
            Data::Error(error) => {
                unreadable(&format!("this cell holds the error {error}"), "mend its formula")
            }
        }
    }

    fn put(&mut self, position: (u32, u32), text: String, used: &mut Used, file: &str) -> Result<()> {
        if !text.trim().is_empty() {
            (used.cells, used.bytes) = (used.cells + 1, used.bytes + text.len());
            CELLS.check(used.cells)?;
            check_size(file, used.bytes)?;
            self.texts.insert(position, text);
        }
        Ok(())
    }

    /// Gives each row of a merged region its value. A quantity also holds for each of its columns, but
    /// words that span columns are a title or a note.
    fn spread(&mut self, Dimensions { start, end }: Dimensions, used: &mut Used, file: &str) -> Result<()> {
        let Some(text) = self.texts.get(&start).cloned() else { return Ok(()) };
        let (number, unit) = split_unit(&text);
        let is_quantity = number.parse::<f64>().is_ok() && (unit.is_empty() || is_unit(unit));
        let last_column = if is_quantity { end.1 } else { start.1 };
        for row in start.0..=end.0 {
            (start.1..=last_column)
                .try_for_each(|column| self.put((row, column), text.clone(), used, file))?;
        }
        Ok(())
    }

    fn joined(&self, used: &mut Used, file: &str) -> Result<String> {
        let (mut text, mut last) = (String::new(), (0, 0));
        for (&(row, column), cell) in &self.texts {
            let (rows, columns) =
                ((row - last.0) as usize, (column - if row > last.0 { 0 } else { last.1 }) as usize);
            used.bytes += rows + columns;
            check_size("the text of the workbook", used.bytes)
                .map_err(|error| error.with_help(format!("clear the stray cells of {file}")))?;
            text.extend(
                std::iter::repeat_n(char::from(ROW_END), rows)
                    .chain(std::iter::repeat_n(char::from(CELL_END), columns)),
            );
            text.push_str(cell);
            last = (row, column);
        }
        Ok(text)
    }
}

/// `number` with the 15 digits that a spreadsheet shows, which drops what binary arithmetic added to
/// 0.1 + 0.2. Three decimals get a fourth, so that they are never taken for a group of thousands.
fn number_text(number: f64) -> String {
    let text = format!("{number:.14e}").parse().unwrap_or(number).to_string();
    if text.split_once('.').is_some_and(|(_, places)| places.len() == 3) { text + "0" } else { text }
}
