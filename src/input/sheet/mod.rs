//! Tables as spreadsheets save them, read as a stream: any delimiter, title rows, empty rows,
//! units in the headings, and decimal commas.

mod lines;
mod numbers;
mod row;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

pub(crate) use lines::{Line, Lines, MAX_LINE_BYTES};
pub(crate) use numbers::Notation;
pub(crate) use row::Row;

use crate::network::names::narrow;
use crate::units::is_unit;
use crate::{Error, ErrorKind, Place, Result};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// The lines that may come before the headings.
const MAX_TITLE_LINES: usize = 100;
/// The lines, and the bytes, that are looked through for the decimal mark.
const LOOK_AHEAD: (usize, usize) = (2000, 1 << 20);
/// The lines that one row may span. More than this means that a quote was left open.
const MAX_ROW_LINES: usize = 500;

pub(crate) struct Sheet<'r> {
    pub lines: Lines<'r>,
    ahead: VecDeque<Line>,
    pub delimiter: u8,
    /// The row of headings, if one was found. Without one, the rows start at the first line.
    pub header: Option<Row>,
    /// The lines before the headings.
    pub above: Vec<Row>,
    pub notation: Notation,
}

impl<'r> Sheet<'r> {
    /// Finds the headings: the first row in which at least two cells pass `is_heading`.
    pub fn new(mut lines: Lines<'r>, is_heading: impl Fn(&str) -> bool) -> Result<Self> {
        let (mut ahead, mut line) = (VecDeque::new(), Line::default());
        while ahead.len() < LOOK_AHEAD.0 && lines.read(&mut line)? {
            let far = line.offset > LOOK_AHEAD.1;
            ahead.push_back(std::mem::take(&mut line));
            if far {
                break;
            }
        }

        let headings = |row: &Row| row.cells().filter(|cell| !cell.is_empty() && is_heading(cell)).count();
        let found = (0..ahead.len().min(MAX_TITLE_LINES + 1)).find_map(|first| {
            let (delimiter, row, end) = best_split(&ahead, first, headings)?;
            (headings(&row) >= 2).then_some((delimiter, Some(row), end))
        });
        let (delimiter, header, end) = found.unwrap_or_else(|| {
            // A semicolon or a tab is a delimiter wherever it occurs; a comma may be a decimal mark.
            let last = ahead.iter().rfind(|line| !line.text.trim().is_empty()).map_or("", |line| &line.text);
            (
                b";\t|".iter().copied().find(|delimiter| last.as_bytes().contains(delimiter)).unwrap_or(b','),
                None,
                0,
            )
        });
        let split = |line: Line| {
            let mut row = Row::default();
            row.line = line;
            row.split(delimiter);
            row
        };
        let is_above = |line: &Line| header.as_ref().is_some_and(|header| line.number < header.line.number);
        let above = ahead.drain(..end).filter(is_above).map(split).collect();

        let mut notation = Notation::new(delimiter == b';');
        for row in ahead.iter().cloned().map(split) {
            row.cells().for_each(|cell| notation.observe(&cell));
        }
        Ok(Self { lines, ahead, delimiter, header, above, notation })
    }

    /// Reads the next row into `row`, whose memory it reuses. It passes over empty rows and repeats
    /// of the headings, and gives `false` at the end.
    pub fn read(&mut self, row: &mut Row) -> Result<bool> {
        while self.line(&mut row.line)? {
            let (mut more, mut spanned) = (Line::default(), 1);
            let mut is_whole = row.split(self.delimiter);
            while !is_whole {
                spanned += 1;
                if spanned > MAX_ROW_LINES || row.line.text.len() > MAX_LINE_BYTES || !self.line(&mut more)? {
                    return Err(Error::new(ErrorKind::Syntax, "a quote in this row is not closed")
                        .with_help("close it; a quote inside a quoted cell is written twice")
                        .at(self.place(row, 0)));
                }
                is_whole = row.extend(&more.text, self.delimiter);
            }
            if row.width() > 0 && self.header.as_ref().is_none_or(|header| header.line.text != row.line.text)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn line(&mut self, line: &mut Line) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(next) => *line = next,
            None => return self.lines.read(line),
        }
        Ok(true)
    }

    /// The place of a cell.
    pub fn place(&self, row: &Row, column: usize) -> Place {
        let before = &row.line.text[..row.start_of(column)];
        let on_its_line = before.rsplit('\n').next().unwrap_or_default();
        self.lines.place(row.line.number + before.matches('\n').count(), on_its_line.chars().count() + 1)
    }

    /// Refuses a row with a cell beyond the last heading, since its other cells may have shifted.
    pub fn check_width(&self, row: &Row) -> Result<()> {
        let width = self.header.as_ref().map_or(usize::MAX, Row::width);
        check_width(row.width(), width, self.delimiter.into())
            .map_err(|error| error.at(self.place(row, width)))
    }
}

/// Refuses a row with more `cells` than there are `headings`.
pub(crate) fn check_width(cells: usize, headings: usize, delimiter: char) -> Result<()> {
    if cells > headings {
        return Err(Error::invalid(format!("this row has {cells} cells, but there are {headings} headings"))
            .with_help(format!(
                "put quotes around a cell that holds {delimiter:?}, or add the missing heading"
            )));
    }
    Ok(())
}

/// The row that starts at line `first`, cut at the delimiter that `score` likes best, and the line after it.
fn best_split(
    lines: &VecDeque<Line>,
    first: usize,
    score: impl Fn(&Row) -> usize,
) -> Option<(u8, Row, usize)> {
    const MAX_HEADER_LINES: usize = 20;
    let split = |delimiter| {
        let (mut row, mut end) = (Row::default(), first + 1);
        row.line = lines[first].clone();
        let mut is_whole = row.split(delimiter);
        while !is_whole {
            is_whole =
                row.extend(&lines.get(end).filter(|_| end < first + MAX_HEADER_LINES)?.text, delimiter);
            end += 1;
        }
        Some((delimiter, row, end))
    };
    DELIMITERS.into_iter().filter_map(split).max_by_key(|(_, row, _)| score(row))
}

/// The letters and digits of a heading, in lower case.
pub(crate) fn folded(heading: &str) -> String {
    heading.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What a heading such as `BAG (ms)`, `bag_ms` or `BAG in ms` means, and its unit, which may be empty.
/// The keys of `labels` are in lower case, without spaces or punctuation.
pub(crate) fn heading<'t, T: Copy>(text: &'t str, labels: &[(&str, T)]) -> Option<(T, &'t str)> {
    const MAX_HEADING_BYTES: usize = 100;
    let meaning = |label: &str| {
        let label = folded(label);
        let known = |label: &str| labels.iter().find(|known| known.0 == label).map(|known| known.1);
        known(&label).or_else(|| known(label.strip_suffix("in")?))
    };
    if text.len() > MAX_HEADING_BYTES {
        return None;
    }
    if let Some(meaning) = meaning(text) {
        return Some((meaning, ""));
    }
    text.match_indices(['(', '[', '（', ' ', '_', '-', '/', ',', '\n', '\u{a0}']).find_map(|(at, mark)| {
        let unit = |from: usize| {
            Some(text[from..].trim_end_matches([')', ']', '）']).trim()).filter(|unit| is_unit(unit))
        };
        Some((meaning(&text[..at])?, unit(at + mark.len())?))
    })
}
