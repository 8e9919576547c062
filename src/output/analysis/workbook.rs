//! The results as a workbook: the verdict with all that it rests on, and a sheet for each table.

use itertools::{Itertools, chain};
use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::{Rows, Selection, prose, records};
use crate::output::OutDir;
use crate::output::table::workbook::MOST_CHARACTERS;
use crate::output::xlsx;
use crate::text::shortened;
use crate::{Error, ErrorKind, Result};

/// The most rows in all sheets. A workbook is built in memory, at about 2 kB a row.
const MOST_ROWS: usize = 250_000;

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
        records::joined(variants, rows, |it| it.critical(rows))
            .sheet(workbook.add_worksheet(), rows.title())?;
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
            output.input_hashes().map(|(file, hash)| (
                "Input",
                format!("{file}, SHA-256 {}", hash.as_deref().unwrap_or("unknown"))
            )),
            analysis.not_understood.iter().map(|doubt| ("Not understood", doubt.clone())),
            output.network.passed_over.iter().map(|part| ("Passed over", part.clone())),
            output.all_warnings().into_iter().map(|warning| ("Warning", warning.clone())),
            analysis.estimate_notes.iter().map(|note| ("Estimate", note.clone())),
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
