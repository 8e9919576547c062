//! Parses a TOML document a few tables at a time.
//!
//! A parsed document takes some thirty times the memory of its text. Parsing a few of its
//! sections at a time keeps that to a small batch, whatever the size of the file.

use itertools::Itertools;
use toml::de::{DeTable, DeValue};

use super::batches::deal;
use super::fields::{Offsets, Value};
use crate::network::sources::{Checked, Fault, Origin};
use crate::{Error, ErrorKind};

/// A batch takes no new table after this many bytes.
const BATCH_BYTES: usize = 64 << 10;
/// The most syntax errors that are looked into.
const MOST_SLIPS: usize = 100;

/// Undoes what copying from a web page adds: no-break spaces, and a Markdown fence around the whole.
/// Every line keeps its number.
pub(crate) fn unpasted(mut text: String) -> String {
    const FENCE: &str = "```";
    let body = text.trim();
    if body.starts_with(FENCE) && body.ends_with("\n```") {
        for at in [text.find(FENCE), text.rfind(FENCE)].into_iter().flatten() {
            text.replace_range(at..at + FENCE.len(), "###");
        }
    }
    if text.contains('\u{a0}') { text.replace('\u{a0}', " ") } else { text }
}

/// Calls `visit` on the top-level table of each batch of `text`, which starts at `start`. The first
/// batch has every top-level key. The others only go on with arrays of tables, such as `[[flow]]`.
pub(crate) fn for_each_batch(
    text: &str,
    start: Origin,
    visit: impl FnMut(Value) -> Checked<()>,
) -> Checked<()> {
    in_batches_of(BATCH_BYTES, text, start, visit)
}

pub(super) fn in_batches_of(
    bytes: usize,
    text: &str,
    start: Origin,
    mut visit: impl FnMut(Value) -> Checked<()>,
) -> Checked<()> {
    for batch in deal(text, start, bytes)? {
        let (mut joined, mut pieces) = (String::new(), vec![(0, start)]);
        for section in batch.sections {
            joined.extend((!joined.is_empty()).then_some('\n'));
            pieces.push((joined.len(), start.plus(section.start)));
            joined.push_str(&text[section]);
        }
        let offsets = Offsets(&pieces);
        let table = DeTable::parse(&joined).map_err(|first| syntax_faults(&first, &joined, offsets))?;
        visit(Value::root(&DeValue::Table(table.into_inner()), offsets))?;
    }
    Ok(())
}

/// The `first` syntax error of `text`. If that is a usual slip, which leaves the next lines whole, the
/// other such slips come with it.
fn syntax_faults(first: &toml::de::Error, text: &str, offsets: Offsets) -> Fault {
    let offset = |error: &toml::de::Error| error.span().map_or(0, |span| span.start);
    let fault =
        |error| offsets.origin(offset(error)).fault(syntax_error(error.message(), text, offset(error)));
    let line = |error| text.get(..offset(error)).and_then(|before| before.rfind('\n'));
    let found = fault(first);
    if found.error.help().is_none() || text.len() > 4 * BATCH_BYTES {
        return found;
    }
    let errors = DeTable::parse_recoverable(text).1;
    let others =
        std::iter::once(first).chain(errors.iter().take(MOST_SLIPS)).unique_by(|error| line(error)).skip(1);
    Fault { further: others.map(fault).filter(|other| other.error.help().is_some()).collect(), ..found }
}

/// The parser's `message` about the byte `offset` of `text`, with a fix for the usual slips.
fn syntax_error(message: &str, text: &str, offset: usize) -> Error {
    let error =
        Error::new(ErrorKind::Syntax, format!("not valid TOML: {}", message.trim().replace('\n', "; ")));
    let line_start = text.get(..offset).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
    let line = text[line_start..].lines().next().unwrap_or_default().trim();
    let value =
        line.split_once('=').map_or("", |(_, value)| value.split('#').next().unwrap_or_default().trim());
    let is_bare = |c: char| c.is_alphanumeric() || " ./-_".contains(c);
    if line.contains(['“', '”', '‘', '’', '„', '«', '»']) {
        error.with_help("replace the typographic quotes with straight ones: \"")
    } else if line.contains(['\u{3000}', '\u{202f}', '\u{200b}', '\u{feff}']) {
        error.with_help("the line holds an unusual or invisible space: type it again with plain spaces")
    } else if message.contains("duplicate") && line.starts_with('[') {
        error.with_help("a table that repeats takes double brackets each time, as in [[flow]]")
    } else if message.contains("duplicate") {
        error.with_help("keep one of the two, or add the header that is missing between them")
    } else if (1..60).contains(&value.len()) && value.chars().all(is_bare) {
        error.with_help(format!("put names and quantities in quotes: \"{value}\""))
    } else if line.contains('\\') {
        error.with_help("put text with backslashes in single quotes")
    } else {
        error
    }
}
