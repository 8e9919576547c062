//! Names as files spell them, and the nearest match to a misspelt one.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::limits;
use super::sources::{Checked, Located, Origin};
use crate::{Error, Result};

/// One mention of a node's name.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Name {
    id: u32,
    pub at: Origin,
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Name {
    /// A small number that is the same for every mention of the name.
    pub fn id(self) -> usize {
        self.id as usize
    }
}

/// The node names of a file, each kept once.
#[derive(Debug, Default)]
pub(crate) struct Names {
    ids: HashMap<String, u32>,
    texts: Vec<String>,
}

impl Names {
    /// Records a mention of `text`.
    pub fn mention(&mut self, text: &str, at: Origin) -> Checked<Name> {
        if let Some(&id) = self.ids.get(text) {
            return Ok(Name { id, at });
        }
        let text = tidy_name(text).at(at)?;
        let id = *self.ids.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() as u32 - 1
        });
        limits::NODES.check(self.texts.len()).at(at)?;
        Ok(Name { id, at })
    }

    /// A mention of `text`, if that has been mentioned before.
    pub fn known(&self, text: &str, at: Origin) -> Option<Name> {
        let id = self.ids.get(text).or_else(|| self.ids.get(&tidy_name(text).ok()?))?;
        Some(Name { id: *id, at })
    }

    pub fn text(&self, name: Name) -> &str {
        &self.texts[name.id()]
    }

    /// One more than the greatest [`Name::id`].
    pub fn count(&self) -> usize {
        self.texts.len()
    }
}

/// A name without what its author cannot see: outer spaces, the kind of each inner space,
/// zero-width marks, and the way its accents are composed.
pub(crate) fn tidy_name(text: &str) -> Result<String> {
    let text = text.trim();
    if text.chars().nth(limits::NAME_LENGTH).is_some() {
        return Err(Error::limit(format!(
            "a name is longer than the limit of {} characters",
            limits::NAME_LENGTH
        )));
    }
    if text.chars().any(|c| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')) {
        return Err(
            Error::invalid(format!("the name {text:?} holds a control character")).with_help("remove it")
        );
    }
    let visible = text.chars().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}'));
    let name: String = visible.map(|c| if c.is_whitespace() { ' ' } else { c }).nfc().collect();
    match name.trim() {
        "" => Err(Error::invalid("a name is empty").with_help("give it at least one character")),
        name => Ok(name.into()),
    }
}

/// `text` made short and printable, for a message.
pub(crate) fn excerpt(text: &str) -> Cow<'_, str> {
    const SHOWN: usize = 60;
    if text.len() <= SHOWN && !text.contains(char::is_control) {
        return text.into();
    }
    let start = text.chars().take(SHOWN).map(|c| if c.is_control() { ' ' } else { c });
    start.chain(text.chars().nth(SHOWN).map(|_| '…')).collect()
}

/// The ASCII character of which `c` is the full-width form, as East Asian keyboards type it, or `c`.
pub(crate) fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from((u32::from(c) - 0xFEE0) as u8),
        _ => c,
    }
}

/// Whether two keys or keywords are the same but for letter case, spaces, `-` and `_`.
pub(crate) fn same_word(one: &str, other: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = char> {
        word.chars()
            .filter(|&c| !c.is_whitespace() && c != '-' && c != '_')
            .map(|c| narrow(c).to_ascii_lowercase())
    }
    letters(one).eq(letters(other))
}

/// The candidate that `wrong` is most likely a slip for.
pub(crate) fn nearest<'c>(wrong: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    /// Pairs of characters to compare before giving up, which keeps a refusal quick.
    const WORK: usize = 50_000_000;
    let wrong = wrong.to_lowercase();
    let tolerance = wrong.len().div_ceil(3);
    (candidates.into_iter())
        .filter(|candidate| candidate.len().abs_diff(wrong.len()) <= tolerance)
        .take(WORK / (wrong.len() + 8).saturating_pow(2))
        .map(|candidate| (strsim::osa_distance(&wrong, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The error for a `what` that is none of the few `known` ones.
pub(crate) fn unknown(what: &str, wrong: &str, known: &[&str]) -> Error {
    // A short list says more than a guess: `wrr` is no slip for `drr`.
    let help = match nearest(wrong, known.iter().copied()).filter(|_| known.len() > 3) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("use one of: {}", known.join(", ")),
    };
    Error::invalid(format!("unknown {what} `{}`", excerpt(wrong))).with_help(help)
}

/// The meaning of the keyword `text`, in any letter case.
pub(crate) fn keyword<T: Copy>(what: &str, text: &str, choices: &[(&str, T)]) -> Result<T> {
    choices
        .iter()
        .find(|choice| same_word(choice.0, text))
        .map(|choice| choice.1)
        .ok_or_else(|| unknown(what, text, &choices.iter().map(|choice| choice.0).collect::<Vec<_>>()))
}
