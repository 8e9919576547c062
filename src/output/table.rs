//! Tables, headings and paragraphs for standard output.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::text::{harmless, shortened, wrapped};

/// The width at which paragraphs break.
const PAGE_COLUMNS: usize = 100;
/// The widest that one long name may make its column.
const CELL_COLUMNS: usize = 60;

thread_local! {
    static COLOUR: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Runs `print`, which writes to standard output. Text that is made anywhere else has no colour.
#[cfg(feature = "cli")]
pub(crate) fn with_terminal_colours<T>(print: impl FnOnce() -> T) -> T {
    COLOUR.set(takes_colour(io::IsTerminal::is_terminal(&io::stdout()), |name| std::env::var_os(name)));
    let result = print();
    COLOUR.set(false);
    result
}

/// Colour is for a terminal, and only while `NO_COLOR` is unset or empty.
#[cfg(any(feature = "cli", test))]
fn takes_colour(is_terminal: bool, variable: impl Fn(&str) -> Option<std::ffi::OsString>) -> bool {
    is_terminal
        && variable("NO_COLOR").is_none_or(|value| value.is_empty())
        && variable("TERM").is_none_or(|term| term != "dumb")
}

/// How a piece of text stands out. Colour never carries a meaning that the words do not.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Tone {
    #[default]
    Plain,
    Strong,
    Good,
    Doubtful,
    Bad,
}

impl Tone {
    /// `text` made harmless, and coloured if it is on its way to a terminal that takes colour.
    pub(crate) fn paint(self, text: &str) -> String {
        let code = match self {
            _ if !COLOUR.get() => None,
            Self::Plain => None,
            Self::Strong => Some("1"),
            Self::Good => Some("32"),
            Self::Doubtful => Some("33"),
            Self::Bad => Some("1;31"),
        };
        let text = harmless(text);
        code.map_or_else(|| text.to_string(), |code| format!("\x1b[{code}m{text}\x1b[0m"))
    }
}

/// One cell of a table. Any string converts into a plain one.
#[derive(Debug, Clone)]
pub(crate) struct Cell {
    text: String,
    tone: Tone,
}

impl Cell {
    pub(crate) fn toned(text: impl AsRef<str>, tone: Tone) -> Self {
        Self { text: shortened(text.as_ref(), CELL_COLUMNS), tone }
    }
}

impl<T: AsRef<str>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::toned(text, Tone::Plain)
    }
}

/// Rows under headings, aligned by the width that their characters take on a terminal.
#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    headings: Vec<Cell>,
    flush_right: Vec<bool>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// Adds columns of words, flush left.
    #[must_use]
    pub(crate) fn left(self, headings: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.columns(headings, false)
    }

    /// Adds columns of figures, flush right.
    #[must_use]
    pub(crate) fn right(self, headings: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.columns(headings, true)
    }

    fn columns(mut self, headings: impl IntoIterator<Item: AsRef<str>>, flush_right: bool) -> Self {
        self.headings.extend(headings.into_iter().map(|heading| Cell::toned(heading, Tone::Strong)));
        self.flush_right.resize(self.headings.len(), flush_right);
        self
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item: Into<Cell>>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    /// Writes the table, less any column that is empty in every row.
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let widths: Vec<(usize, usize)> = (self.headings.iter().enumerate())
            .filter_map(|(column, heading)| {
                let cells = self.rows.iter().filter_map(|row| row.get(column));
                let widest = cells.map(|cell| cell.text.width()).max();
                (widest != Some(0)).then(|| (column, widest.unwrap_or(0).max(heading.text.width())))
            })
            .collect();
        for row in std::iter::once(&self.headings).chain(&self.rows) {
            let mut line = String::new();
            for &(column, width) in &widths {
                let Some(cell) = row.get(column) else { break };
                let (text, gap) = (cell.tone.paint(&cell.text), " ".repeat(width - cell.text.width()));
                line.extend(if self.flush_right[column] { ["  ", &gap, &text] } else { ["  ", &text, &gap] });
            }
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

/// Writes an empty line and a heading.
pub(crate) fn heading(out: &mut dyn Write, text: &str) -> io::Result<()> {
    writeln!(out, "\n{}", Tone::Strong.paint(text))
}

/// Writes `text` broken into lines.
pub(crate) fn paragraph(out: &mut dyn Write, text: &str) -> io::Result<()> {
    toned_paragraph(out, Tone::Plain, text)
}

pub(crate) fn toned_paragraph(out: &mut dyn Write, tone: Tone, text: &str) -> io::Result<()> {
    wrapped(text, PAGE_COLUMNS).iter().try_for_each(|line| writeln!(out, "{}", tone.paint(line)))
}

/// Writes a heading, if there is a `title`, and a list under it, or nothing if the list is empty.
pub(crate) fn list(out: &mut dyn Write, title: &str, items: &[impl AsRef<str>]) -> io::Result<()> {
    if !items.is_empty() && !title.is_empty() {
        heading(out, title)?;
    }
    for item in items {
        for (at, line) in wrapped(item.as_ref(), PAGE_COLUMNS - 4).iter().enumerate() {
            writeln!(out, "  {} {line}", if at == 0 { '-' } else { ' ' })?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colour_needs_a_terminal_and_gives_way_to_no_color() {
        let with = |is_terminal, (set, value): (&str, &str)| {
            takes_colour(is_terminal, |name| (name == set).then(|| value.into()))
        };
        assert!(with(true, ("TERM", "xterm")) && with(true, ("NO_COLOR", "")));
        assert!(
            !with(false, ("TERM", "xterm"))
                && !with(true, ("NO_COLOR", "1"))
                && !with(true, ("TERM", "dumb"))
        );
    }

    #[test]
    fn columns_line_up_by_display_width_and_empty_ones_go() {
        let mut table = Table::new().left(["flow", "note"]).right(["delay"]);
        table.row(["飛行機", "", "1"]);
        table.row(["e\u{301}\n", "", "272"]);
        let mut out = Vec::new();
        table.write(&mut out).unwrap();
        let text = String::from_utf8(out).unwrap();
        let rows: Vec<_> = text.lines().skip(1).collect();
        assert_eq!(rows, ["  飛行機      1", "  e\u{301}\\n       272"]);
    }
}
