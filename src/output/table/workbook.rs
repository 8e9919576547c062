//! A table as a sheet of a workbook.

use rust_xlsxwriter::{Worksheet, XlsxError};

use super::{Column, Form, Table, Value};
use crate::output::number::UNBOUNDED;
use crate::output::xlsx;
use crate::text::shortened;

/// Under a cell's limit of 32,767 characters, even if each takes two of them.
pub(crate) const MOST_CHARACTERS: usize = 16_000;

impl Table<'_> {
    /// Fills `sheet` with the columns of CSV, less those that are empty.
    pub fn sheet(&self, sheet: &mut Worksheet, name: &str) -> Result<(), XlsxError> {
        let cell = |column: &Column, row: usize| match column.value(row) {
            Value::Absent | Value::Null => xlsx::Cell::Empty,
            Value::Flag(flag) => xlsx::Cell::Flag(flag),
            value => match value.number() {
                Some(number) if number.is_finite() => xlsx::Cell::Number(number),
                Some(_) => xlsx::Cell::Text(UNBOUNDED.into()),
                None => xlsx::Cell::Text(shortened(&value.field(), MOST_CHARACTERS).into()),
            },
        };
        let columns = self.for_programs(Form::Csv).into_iter();
        let columns = columns.map(|it| {
            (
                it.sheet_key.map_or_else(|| it.full_key(), Into::into),
                self.rows.iter().map(move |&row| cell(it, row)),
            )
        });
        xlsx::table(
            sheet,
            name,
            columns.filter(|it| it.1.clone().any(|cell| !matches!(cell, xlsx::Cell::Empty))),
        )
    }
}
