//! Parses a TOML document a few tables at a time.
//!
//! A parsed document takes some thirty times the memory of its text. Cutting the text before
//! top-level headers keeps that to a small batch, whatever the size of the file.

use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::fields::Value;
use crate::input::{MAX_NESTING, too_deep};
use crate::network::sources::{Checked, Origin};
use crate::{Error, ErrorKind};

/// A batch ends at the first top-level header after this many bytes.
const BATCH_BYTES: usize = 64 << 10;
/// The memory that a batch needs, in tokens. Each table and array weighs more.
const MAX_WEIGHT: usize = 14_000_000;
const TABLE_WEIGHT: usize = 16;
const ARRAY_WEIGHT: usize = 3;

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

/// Calls `visit` on the top-level table of each batch of `text`, which starts at `start`. Only the
/// arrays of tables, such as `[[flow]]`, can go on from one batch to the next.
pub(crate) fn for_each_batch(
    text: &str,
    start: Origin,
    mut visit: impl FnMut(Value) -> Checked<()>,
) -> Checked<()> {
    let mut parse = |from: usize, to: usize| {
        let base = start.plus(from);
        let table = DeTable::parse(&text[from..to]).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            base.plus(offset).fault(syntax_error(error.message(), &text[from..], offset))
        })?;
        visit(Value::root(&DeValue::Table(table.into_inner()), base))
    };

    let (mut from, mut weight, mut depth, mut dots) = (0, 0, 0usize, 0);
    let mut gap = Gap::default();
    // The gap before the line's header, if it is one, and whether the line is blank so far.
    let (mut header, mut blank) = (None, true);
    for token in toml_parser::Source::new(text).lex() {
        let (kind, at) = (token.kind(), token.span().start());
        if matches!(kind, TokenKind::Whitespace | TokenKind::Comment | TokenKind::Newline | TokenKind::Eof) {
            gap.tokens += 1;
            if kind == TokenKind::Newline {
                (dots, header, blank) = (0, None, true);
            }
            continue;
        }
        let before = Gap {
            end: at,
            ..std::mem::replace(&mut gap, Gap { start: token.span().end(), end: 0, tokens: 0 })
        };
        if std::mem::take(&mut blank) && depth == 0 && kind == TokenKind::LeftSquareBracket {
            header = Some(before);
        } else {
            weight += before.tokens;
        }
        weight += 1;
        match kind {
            TokenKind::LeftSquareBracket => (depth, weight) = (depth + 1, weight + ARRAY_WEIGHT),
            TokenKind::LeftCurlyBracket => (depth, weight) = (depth + 1, weight + TABLE_WEIGHT),
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                depth = depth.saturating_sub(1);
                match header.take() {
                    Some(cut) if dots == 0 && cut.end - from >= BATCH_BYTES => {
                        parse(from, cut.start)?;
                        (from, weight) = (cut.end, 0);
                    }
                    Some(kept) => weight += kept.tokens + (dots + 1) * TABLE_WEIGHT,
                    None => {}
                }
            }
            TokenKind::Dot => dots += 1,
            TokenKind::Equals => weight += std::mem::take(&mut dots) * TABLE_WEIGHT,
            TokenKind::Comma => dots = 0,
            _ => {}
        }
        if depth.max(dots) > MAX_NESTING {
            return Err(start.plus(at).fault(too_deep()));
        }
        if weight > MAX_WEIGHT {
            let error = Error::limit(format!("one table is larger than the limit of {MAX_WEIGHT} tokens"));
            return Err(start.plus(at).fault(error.with_help("give each flow its own [[flow]] header")));
        }
    }
    parse(from, gap.start)
}

/// A run of spaces, comments and line ends. One between two batches is not parsed, so it costs no memory.
#[derive(Debug, Clone, Copy, Default)]
struct Gap {
    start: usize,
    end: usize,
    tokens: usize,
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
