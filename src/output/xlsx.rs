//! What every workbook that is written has in common.

use std::borrow::Cow;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

/// The rows whose text sets the width of a column, and the greatest width.
const MEASURED_ROWS: u32 = 200;
const WIDEST: usize = 60;

/// Text is never a formula, whatever it holds.
pub(crate) enum Cell<'t> {
    Empty,
    Text(Cow<'t, str>),
    Number(f64),
    Flag(bool),
}

/// An empty workbook. Its date is fixed, so the same contents give the same bytes.
pub(crate) fn book() -> Result<Workbook, XlsxError> {
    let mut workbook = Workbook::new();
    workbook
        .set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    Ok(workbook)
}

/// Fills `sheet` with `columns`, each a heading and its cells. The headings stay in view, with filters.
pub(crate) fn table<'t>(
    sheet: &mut Worksheet,
    name: &str,
    columns: impl IntoIterator<Item = (impl AsRef<str>, impl IntoIterator<Item = Cell<'t>>)>,
) -> Result<(), XlsxError> {
    let mut last = (0, 0);
    for ((heading, cells), column) in columns.into_iter().zip(0..) {
        let heading = heading.as_ref();
        sheet.write_string_with_format(0, column, heading, &Format::new().set_bold())?;
        // The filter's button takes room too.
        let mut width = heading.len().max(8) + 2;
        last.1 = column;
        for (cell, row) in cells.into_iter().zip(1..) {
            match cell {
                Cell::Empty => continue,
                Cell::Text(text) => {
                    width = if row <= MEASURED_ROWS { width.max(text.chars().count()) } else { width };
                    sheet.write_string(row, column, text)
                }
                Cell::Number(number) => sheet.write_number(row, column, number),
                Cell::Flag(flag) => sheet.write_boolean(row, column, flag),
            }?;
            last.0 = last.0.max(row);
        }
        sheet.set_column_width(column, width.min(WIDEST) as f64 + 1.0)?;
    }
    sheet.set_name(name)?.set_freeze_panes(1, 0)?.autofilter(0, 0, last.0, last.1)?;
    Ok(())
}
