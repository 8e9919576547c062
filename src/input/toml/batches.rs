//! Shares the sections of a TOML document out among small documents that together mean the same.
//!
//! A section runs from one header to the next. An element of a top-level array, such as a `[[flow]]`,
//! stands by itself, together with every later section that goes on with it, such as `[flow.jitter]`.
//! So the elements are dealt out in order. All other sections stay in the first batch, and so does the
//! first element of each array, where the parser finds any clash with another use of its key.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use toml::de::DeTable;
use toml_parser::lexer::TokenKind;

use crate::Error;
use crate::input::{MAX_NESTING, too_deep};
use crate::network::sources::{Checked, Origin};

/// The memory that a batch needs, in tokens. Each table and array weighs more.
const MAX_WEIGHT: usize = 14_000_000;
const TABLE_WEIGHT: usize = 16;
const ARRAY_WEIGHT: usize = 3;

#[derive(Debug, Default)]
pub(super) struct Batch {
    /// In the order of the file. The spaces and comments after each are left out, so they cost no memory.
    pub sections: Vec<Range<usize>>,
    bytes: usize,
    weight: usize,
}

/// What a header shows so far.
#[derive(Default)]
struct Header<'t> {
    brackets: usize,
    root: Option<&'t str>,
    is_dotted: bool,
}

struct Dealer<'t> {
    batches: Vec<Batch>,
    /// For each top-level array, the batch of its last element.
    arrays: HashMap<Cow<'t, str>, usize>,
    batch_bytes: usize,
}

impl<'t> Dealer<'t> {
    /// The batch for the section under `header`.
    fn batch_of(&mut self, header: &Header<'t>) -> usize {
        let root = key(header.root.unwrap_or_default());
        match (header.is_dotted, header.brackets, self.arrays.get_mut(&root)) {
            (true, _, Some(batch)) => *batch,
            (false, 2, Some(batch)) => {
                if self.batches.last().is_some_and(|last| last.bytes >= self.batch_bytes) {
                    self.batches.push(Batch::default());
                }
                *batch = self.batches.len() - 1;
                *batch
            }
            (false, 2, None) => *self.arrays.entry(root).or_default(),
            _ => 0,
        }
    }

    fn close(&mut self, batch: usize, section: Range<usize>, weight: usize) {
        let batch = &mut self.batches[batch];
        (batch.bytes, batch.weight) = (batch.bytes + section.len(), batch.weight + weight);
        batch.sections.push(section);
    }
}

/// The key that `token` spells, with or without quotes.
fn key(token: &str) -> Cow<'_, str> {
    if !token.starts_with(['"', '\'']) {
        return token.into();
    }
    let line = format!("{token} = 0");
    let parsed = DeTable::parse(&line)
        .ok()
        .and_then(|table| Some(table.get_ref().keys().next()?.get_ref().to_string()));
    parsed.map_or(token.into(), Cow::from)
}

/// The batches of `text`, which starts at `start`. A batch takes no new element after `batch_bytes`.
pub(super) fn deal(text: &str, start: Origin, batch_bytes: usize) -> Checked<Vec<Batch>> {
    let mut dealer = Dealer { batches: vec![Batch::default()], arrays: HashMap::new(), batch_bytes };
    let (mut batch, mut section, mut weight) = (0, None::<Range<usize>>, 0);
    let (mut header, mut is_blank_line, mut blanks) = (None::<Header>, true, 0);
    let (mut depth, mut dots) = (0usize, 0);
    for token in toml_parser::Source::new(text).lex() {
        let (kind, span) = (token.kind(), token.span().start()..token.span().end());
        if matches!(kind, TokenKind::Whitespace | TokenKind::Comment | TokenKind::Newline | TokenKind::Eof) {
            blanks += 1;
            if kind == TokenKind::Newline {
                (dots, header, is_blank_line) = (0, None, true);
            }
            continue;
        }
        if std::mem::take(&mut is_blank_line) && depth == 0 && kind == TokenKind::LeftSquareBracket {
            if let Some(section) = section.take() {
                dealer.close(batch, section, std::mem::take(&mut weight));
            }
            (batch, header, blanks) = (0, Some(Header::default()), 0);
        }
        weight += 1 + std::mem::take(&mut blanks);
        section.get_or_insert(span.clone()).end = span.end;
        match (kind, &mut header) {
            (TokenKind::LeftSquareBracket, Some(header)) => header.brackets += 1,
            (TokenKind::Dot, Some(header)) => header.is_dotted = true,
            (_, Some(header)) => header.root = header.root.or(Some(&text[span.clone()])),
            _ => {}
        }
        match kind {
            TokenKind::LeftSquareBracket => (depth, weight) = (depth + 1, weight + ARRAY_WEIGHT),
            TokenKind::LeftCurlyBracket => (depth, weight) = (depth + 1, weight + TABLE_WEIGHT),
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                depth = depth.saturating_sub(1);
                if let Some(header) = header.take() {
                    (batch, weight) = (dealer.batch_of(&header), weight + (dots + 1) * TABLE_WEIGHT);
                }
            }
            TokenKind::Dot => dots += 1,
            TokenKind::Equals => weight += std::mem::take(&mut dots) * TABLE_WEIGHT,
            TokenKind::Comma => dots = 0,
            _ => {}
        }
        if depth.max(dots) > MAX_NESTING {
            return Err(start.plus(span.start).fault(too_deep()));
        }
        if dealer.batches[batch].weight + weight > MAX_WEIGHT {
            let error = Error::limit(format!("one table is larger than the limit of {MAX_WEIGHT} tokens"));
            return Err(start
                .plus(span.start)
                .fault(error.with_help("give each flow its own [[flow]] header")));
        }
    }
    if let Some(section) = section {
        dealer.close(batch, section, weight);
    }
    Ok(dealer.batches)
}
