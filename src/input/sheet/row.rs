//! One row, cut into cells. Errors point at a cell, so each keeps its position, which the `csv`
//! crate does not give; that crate would also let an unclosed quote swallow the rest of the file.

use std::borrow::Cow;
use std::ops::Range;

use super::Line;

#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The row's text. It spans several lines of the file if a quoted cell does.
    pub line: Line,
    /// Where each cell lies in the text, and whether it was quoted.
    cells: Vec<(Range<usize>, bool)>,
}

impl Row {
    /// Finds the cells. Gives `false` if the text ends inside quotes.
    pub(super) fn split(&mut self, delimiter: u8) -> bool {
        self.cells.clear();
        self.scan(delimiter, 0..0)
    }

    /// Adds a line to a row that ends inside quotes, and goes on from where the split stopped.
    pub(super) fn extend(&mut self, line: &str, delimiter: u8) -> bool {
        self.line.text.extend(["\n", line]);
        let open = self.cells.pop().unwrap_or_default().0;
        self.scan(delimiter, open)
    }

    /// Finds the cells from the start of `open`, within which no quote closes.
    fn scan(&mut self, delimiter: u8, open: Range<usize>) -> bool {
        let text = self.line.text.as_bytes();
        let find = |from: usize, wanted: u8| {
            text[from..].iter().position(|&byte| byte == wanted).map(|at| from + at)
        };
        let mut start = open.start;
        while start <= text.len() {
            start += text[start..].iter().take_while(|&&byte| byte == b' ').count();
            let mut close = None;
            if text.get(start) == Some(&b'"') {
                close = find(open.end.max(start + 1), b'"');
                while let Some(doubled) = close.filter(|at| text.get(at + 1) == Some(&b'"')) {
                    close = find(doubled + 2, b'"');
                }
                if close.is_none() {
                    self.cells.push((start..text.len(), false));
                    return false;
                }
            }
            let end = find(close.unwrap_or(start), delimiter).unwrap_or(text.len());
            self.cells.push(match close {
                Some(close) if text[close + 1..end].trim_ascii().is_empty() => (start + 1..close, true),
                _ => (start..end, false),
            });
            start = end + 1;
        }
        true
    }

    /// The number of cells, empty or not.
    pub fn count(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells, up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.cells.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// A cell without its quotes and outer spaces. It is empty past the end of the row.
    pub fn cell(&self, column: usize) -> Cow<'_, str> {
        let Some((range, quoted)) = self.cells.get(column) else { return "".into() };
        match self.line.text[range.clone()].trim() {
            text if *quoted && text.contains('"') => text.replace("\"\"", "\"").into(),
            text => text.into(),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// The bytes of the row before a cell.
    pub fn start_of(&self, column: usize) -> usize {
        self.cells.get(column).map_or(self.line.text.len(), |cell| cell.0.start)
    }
}
