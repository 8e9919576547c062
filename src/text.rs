//! Users' text, made fit to show.

use std::borrow::Cow;

use sha2::{Digest, Sha256};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Whether `c` could move a cursor, reorder the text around it, or make an XML file ill-formed.
fn is_harmful(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` with its control characters spelled out, such as `\n` and `\u{1b}`.
pub(crate) fn harmless(text: &str) -> Cow<'_, str> {
    if !text.contains(is_harmful) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_harmful(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}

/// `text` with a left-to-right mark after each name, so that A → B in Arabic does not read B → A.
pub(crate) fn left_to_right(text: &str) -> Cow<'_, str> {
    if !text
        .contains(|c| matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefe}'))
    {
        return Cow::Borrowed(text);
    }
    let marked = |text: String, joint: &str| text.replace(joint, &format!("\u{200e}{joint}"));
    Cow::Owned([" →", ", ", ": ", " ("].into_iter().fold(text.to_owned(), marked))
}

/// `text` made harmless and at most `columns` wide. The middle goes, as names often differ at the end.
pub(crate) fn shortened(text: &str, columns: usize) -> String {
    fn fitting(chars: impl Iterator<Item = char>, columns: usize) -> Vec<char> {
        let mut used = 0;
        chars
            .take_while(|c| {
                used += c.width().unwrap_or(0);
                used <= columns
            })
            .collect()
    }
    let text = harmless(text);
    if text.width() <= columns {
        return text.into_owned();
    }
    let end = columns.saturating_sub(1) / 3;
    let head = fitting(text.chars(), columns.saturating_sub(1 + end));
    let tail = fitting(text.chars().rev(), end);
    head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
}

/// `text` made harmless and broken at spaces into lines of at most `columns`. A `tailbound` command between
/// backticks stays whole, however long, so that it can be copied.
pub(crate) fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let text = harmless(text);
    let mut rest = Some(&*text);
    while let Some(text) = rest {
        let command =
            text.strip_prefix("`tailbound ").and_then(|_| text[1..].find('`')).map_or(0, |at| at + 1);
        let end = text[command..].find(' ').map_or(text.len(), |space| command + space);
        let word = &text[..end];
        rest = text.get(end + 1..);
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= columns => {
                line.push(' ');
                line.push_str(word);
            }
            _ if command > 0 => lines.push(word.into()),
            _ => lines.push(shortened(word, columns)),
        }
    }
    lines
}

/// `text` made harmless and escaped for the content or an attribute of HTML or SVG.
pub(crate) fn markup(text: &str) -> String {
    harmless(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// A warning as a sentence of its own.
pub(crate) fn sentence(warning: &str) -> String {
    let mut rest = warning.chars();
    format!("{}{}.", rest.next().unwrap_or(' ').to_uppercase(), rest.as_str())
}

/// `word` as a POSIX shell would need it.
pub(crate) fn shell_word(word: &str) -> String {
    let plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:=+,".contains(c));
    if plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// `1 path` or `2 paths`, for a noun whose plural ends in s.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first three of `items`, and the number of the others.
pub(crate) fn few(items: &[String]) -> String {
    let (named, others) = items.split_at(items.len().min(3));
    named.join(", ") + &if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) }
}

/// A name with the side of a redundant network, if it has one.
pub(crate) fn on_side(name: &str, side: Option<impl std::fmt::Debug>) -> String {
    side.map_or(name.into(), |side| format!("{name} on {side:?}"))
}

/// The SHA-256 hash of `bytes` in hexadecimal.
pub(crate) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The word by which the command line and JSON know `value`.
pub(crate) fn keyword(value: &impl serde::Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|word| word.as_str().map(str::to_owned)).unwrap_or_default()
}

/// `notes` as lines of TOML comment, with an empty line after them if there are any.
pub(crate) fn toml_comment(notes: &[impl AsRef<str>]) -> String {
    let lines = notes.iter().flat_map(|note| wrapped(&harmless(note.as_ref()), 118));
    lines.map(|line| format!("# {line}\n")).chain(notes.first().map(|_| "\n".into())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelled_out_and_accents_kept() {
        assert_eq!(harmless("é\u{1b}[2J\n\u{202e}"), "é\\u{1b}[2J\\n\\u{202e}");
    }

    #[test]
    fn a_long_name_loses_its_middle() {
        assert_eq!(shortened("flight-control-computer-12", 10), "flight…-12");
        assert_eq!(shortened("飛行制御計算機", 8), "飛行…機");
        assert_eq!(shortened("short", 10), "short");
    }

    #[test]
    fn lines_break_at_spaces() {
        assert_eq!(wrapped("one two three four", 9), ["one two", "three", "four"]);
        assert_eq!(wrapped("run `tailbound check é`. Now", 9), ["run", "`tailbound check é`.", "Now"]);
    }

    #[test]
    fn markup_stays_text() {
        assert_eq!(markup("<a b=\"&'\">"), "&lt;a b=&quot;&amp;&#39;&quot;&gt;");
    }
}
