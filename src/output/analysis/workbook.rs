//! The results as a workbook: the verdict with all that it rests on, and a sheet for each table.

use itertools::{Itertools, chain};
use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::records::{self, Value};
use super::{Rows, Selection, prose};
use crate::input::workbook::xlsx::{self, Cell};
use crate::output::OutDir;
use crate::output::number::UNBOUNDED;
use crate::output::text::shortened;
use crate::{Error, ErrorKind, Result};

/// The most rows in all sheets. A workbook is built in memory, at about 2 kB a row.
const MOST_ROWS: usize = 250_000;
/// Under a cell's limit of 32,767 characters, even if each takes two of them.
const MOST_CHARACTERS: usize = 16_000;

/// Adds the workbook to `dir`, or says why there is none.
pub(crate) fn write_file(dir: &mut OutDir, name: &str, variants: &[Selection]) -> Result<()> {
    if let Err(cause) = check_size(variants) {
        dir.warn(format!("{name} is left out: {}", cause.message()));
        return Ok(());
    }
    dir.write(name, |out| out.write_all(&build(variants).map_err(std::io::Error::other)?))
}

pub(crate) fn bytes(variants: &[Selection]) -> Result<Vec<u8>> {
    check_size(variants)?;
    build(variants).map_err(|cause| Error::new(ErrorKind::Io, format!("cannot make the workbook: {cause}")))
}

fn check_size(variants: &[Selection]) -> Result<()> {
    let rows = variants.iter().cartesian_product(Rows::ALL).map(|(it, rows)| it.rows(rows).len()).sum();
    if rows > MOST_ROWS {
        let message = format!("the results have {rows} rows, and a workbook's limit is {MOST_ROWS}");
        return Err(Error::limit(message).with_help("use CSV, which has the same tables"));
    }
    crate::memory::for_workbook(rows)
}

fn build(variants: &[Selection]) -> std::result::Result<Vec<u8>, XlsxError> {
    let mut workbook = xlsx::book()?;
    summary(workbook.add_worksheet(), variants)?;
    for rows in Rows::ALL.into_iter().filter(|&rows| variants.iter().any(|it| !it.rows(rows).is_empty())) {
        table(workbook.add_worksheet(), variants, rows)?;
    }
    workbook.save_to_buffer()
}

fn summary(sheet: &mut Worksheet, variants: &[Selection]) -> std::result::Result<(), XlsxError> {
    let (term, text) = (Format::new().set_bold(), Format::new().set_text_wrap());
    sheet.set_name("Verdict")?.set_column_width(0, 14)?.set_column_width(1, 120)?;
    let lines = variants.iter().flat_map(|Selection { output, analysis, .. }| {
        let head = [
            ("Network", format!("{}: {}", output.label, prose::inventory(output))),
            ("Verdict", output.verdict()),
            ("Method", prose::basis(analysis)),
            ("Version", crate::output::VERSION.into()),
        ];
        chain!(
            head,
            output.all_warnings().into_iter().map(|warning| ("Warning", warning.clone())),
            analysis.assumptions.iter().map(|assumption| ("Assumption", assumption.clone())),
            output.network.defaults_used.iter().map(|default| ("Default used", default.clone())),
            [("", String::new())],
        )
    });
    for ((name, value), row) in lines.zip(0..MOST_ROWS as u32) {
        sheet.write_string_with_format(row, 0, name, &term)?;
        sheet.write_string_with_format(row, 1, shortened(&value, MOST_CHARACTERS), &text)?;
    }
    Ok(())
}

/// The table of CSV, with the most critical rows first and without the columns that are empty.
fn table(sheet: &mut Worksheet, variants: &[Selection], rows: Rows) -> std::result::Result<(), XlsxError> {
    let tables =
        variants.iter().map(|it| (records::columns(it, rows, variants.len() > 1), it.critical(rows)));
    let tables = tables.collect_vec();
    let values = |column: usize| {
        tables.iter().flat_map(move |(columns, rows)| rows.iter().map(move |&row| columns[column].1(row)))
    };
    let filled =
        (0..tables[0].0.len()).filter(|&column| values(column).any(|it| !matches!(it, Value::Empty)));
    let cell = |value| match value {
        Value::Empty => Cell::Empty,
        Value::Text(text) => Cell::Text(shortened(&text, MOST_CHARACTERS).into()),
        Value::Number(number) if number.is_finite() => Cell::Number(number),
        Value::Number(_) => Cell::Text(UNBOUNDED.into()),
        Value::Count(count) => Cell::Number(count as f64),
        Value::Flag(flag) => Cell::Flag(flag),
    };
    xlsx::table(sheet, rows.title(), filled.map(|column| (&tables[0].0[column].0, values(column).map(cell))))
}
