//! Tables, headings and paragraphs for standard output.

use std::io::{self, Write};

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::{Cell, Table};
use crate::text::{harmless, shortened, wrapped};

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

impl Table<'_> {
    /// Writes the rows under their headings, aligned by the width that their characters take on a terminal.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut lines = vec![String::new(); self.rows.len() + 1];
        for column in self.for_people() {
            let heading = Cell::toned(column.heading.trim(), Tone::Strong);
            let cells = std::iter::once(heading).chain(self.rows.iter().map(|&row| column.cell(row)));
            let cells = cells.map(|cell| (shortened(&cell.text, CELL_COLUMNS), cell.tone)).collect_vec();
            let width = cells.iter().map(|cell| cell.0.width()).max().unwrap_or(0);
            for (line, (text, tone)) in lines.iter_mut().zip(cells) {
                let (gap, text) = (" ".repeat(width - text.width()), tone.paint(&text));
                line.extend(if column.is_figure() { ["  ", &gap, &text] } else { ["  ", &text, &gap] });
            }
        }
        lines.iter().try_for_each(|line| writeln!(out, "{}", line.trim_end()))
    }

    /// Writes the table under a `title`, or nothing if it has no rows.
    pub fn titled(&self, out: &mut dyn Write, title: &str) -> io::Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        heading(out, title)?;
        self.write(out)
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
        let table = Table::of([("飛行機", 1u8), ("e\u{301}\n", 172)])
            .name("", "flow", |row| row.0)
            .words("note", |_| "")
            .count("", "delay", |row| row.1);
        let mut out = Vec::new();
        table.write(&mut out).unwrap();
        let text = String::from_utf8(out).unwrap();
        let rows: Vec<_> = text.lines().skip(1).collect();
        assert_eq!(rows, ["  飛行機      1", "  e\u{301}\\n       172"]);
    }
}
