//! A look through a zipped workbook before it is read: for its size, and for what `calamine` does not tell.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::grid::{CELLS, damaged};
use crate::{Error, Result};

pub(super) const ZIP: &[u8] = b"PK\x03\x04";
/// What all the parts of an archive may unpack to.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;

#[derive(Debug, Default)]
pub(super) struct Survey {
    pub hidden_rows: usize,
    /// The program that wrote the file did not work out its formulas, and may have stored 0 for each.
    pub is_uncalculated: bool,
    /// By name, the sheets of an .ods file.
    pub open_sheets: HashMap<String, OpenSheet>,
}

#[derive(Debug, Default)]
pub(super) struct OpenSheet {
    pub merged: Vec<Dimensions>,
    /// The formulas without a stored value.
    pub empty_formulas: Vec<(u32, u32)>,
}

pub(super) fn survey(bytes: &[u8], file: &str) -> Result<Survey> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(file, cause))?;
    let (mut survey, mut room, mut part) = (Survey::default(), MAX_UNPACKED_BYTES, Vec::new());
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(|cause| damaged(file, cause))?;
        // The stated size may be false, so the reading is capped as well.
        part.clear();
        if entry.size() <= room {
            entry.by_ref().take(room + 1).read_to_end(&mut part).map_err(|cause| damaged(file, cause))?;
        }
        room = room.checked_sub(entry.size().max(part.len() as u64)).ok_or_else(|| {
            Error::limit(format!("{file} unpacks to more than the limit of {} MiB", MAX_UNPACKED_BYTES >> 20))
                .with_help("copy the sheets of the network to a workbook of their own")
        })?;
        if let Ok(text) = std::str::from_utf8(&part) {
            survey.scan(text)?;
        }
    }
    Ok(survey)
}

/// The attribute of `tag` whose name ends in `key`, after any prefix.
fn attribute(tag: &BytesStart, key: &str) -> Option<String> {
    let found =
        tag.attributes().flatten().find(|attribute| attribute.key.0.rsplit(':').next() == Some(key))?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

impl Survey {
    /// Any fault in the XML is left for `calamine` to report.
    fn scan(&mut self, text: &str) -> Result<()> {
        let mut reader = Reader::from_str(text);
        // Of an .ods sheet: the rows that the current row stands for, the next column, and the last column with a value.
        let (mut sheet, mut rows, mut column, mut width) = (String::new(), 0u32..0, 0u32, 0u32);
        let (mut height, mut earlier_cells) = (0u32, 0usize);
        loop {
            let tag = match reader.read_event() {
                Ok(Event::Start(tag) | Event::Empty(tag)) => tag,
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(_) => continue,
            };
            let count =
                |key| attribute(&tag, key).and_then(|count| count.parse().ok()).unwrap_or(1u32).max(1);
            let is_set = |key| matches!(attribute(&tag, key).as_deref(), Some("1" | "true"));
            match tag.name().0.rsplit(':').next().unwrap_or_default() {
                "row" => self.hidden_rows += usize::from(is_set("hidden")),
                "calcPr" => self.is_uncalculated = is_set("fullCalcOnLoad"),
                "table" => {
                    earlier_cells += height as usize * width as usize;
                    (sheet, rows, width, height) = (attribute(&tag, "name").unwrap_or_default(), 0..0, 0, 0);
                }
                "table-row" => {
                    (rows, column) = (rows.end..rows.end.saturating_add(count("number-rows-repeated")), 0);
                    if attribute(&tag, "visibility").is_some_and(|visibility| visibility != "visible") {
                        self.hidden_rows += rows.len();
                    }
                }
                "table-cell" | "covered-table-cell" => {
                    let start = (rows.start, column);
                    column = column.saturating_add(count("number-columns-repeated"));
                    let (has_value, has_formula) =
                        (attribute(&tag, "value-type").is_some(), attribute(&tag, "formula").is_some());
                    if !has_value && !has_formula {
                        continue;
                    }
                    // The reader gives an .ods sheet room for every cell up to the last, empty or not.
                    (width, height) = (width.max(column), rows.end);
                    CELLS.check(earlier_cells.saturating_add(height as usize * width as usize))?;
                    let open = self.open_sheets.entry(sheet.clone()).or_default();
                    let end = (
                        start.0.saturating_add(count("number-rows-spanned") - 1),
                        start.1.saturating_add(count("number-columns-spanned") - 1),
                    );
                    open.merged.extend((end != start).then(|| Dimensions::new(start, end)));
                    open.empty_formulas.extend((!has_value).then_some(start));
                }
                _ => {}
            }
        }
    }
}
