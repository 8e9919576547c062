//! Columns, settings and attributes that no reader knows: what their words show, and which of them the
//! user passes over.

use std::cell::{Cell, RefCell};

use itertools::Itertools;

use super::sheet::folded;
use crate::network::description::Stated;
use crate::network::sources::Origin;
use crate::units::{is_unit, split_unit};

/// The starts of words which say that a value may be a requirement, or may raise a delay.
const TELLING: &str = "arbitrat bag bandwidth budget buffer burst bytes capacity cycle deadline debit débit delai délai \
    delay drift échéance forwarding frame freq gigue interval jitter latenc length lmax lmin max mfs mtu octets offset \
    overhead packet payload period périod phasing policy prio propagation quant rate schedul size skew smax \
    speed switching taille throughput time timing wcet wctt";

/// Whole words that say the same. As parts of words they would be found by chance.
const TELLING_WORDS: &str = "class cos count dl e2e ete pcp qos tc";

/// The last words of headings whose values only name, number, date or describe something.
const LABELS: &str = "address application approved approver arinc asil ata author baseline bay build bundle by cabinet \
    cable category channel chapter checked checksum code colour color comment config configuration connector contact cr crc \
    created criticality dal date dated description doc document domain draft drawing edition equipment fax figure fin \
    function group dec hex harness icd id ident identifier idx index ip iss issue item label line link location lru mac manufacturer \
    model modified module msn name no note nr num number owner page paragraph part partition phone pin pn port position \
    printed program programme project rack ref reference release remark req responsible rev reviewed reviewer revision row safety \
    sdi section serial sheet side signal slot sn spec specification standard status step subsystem supplier system table \
    tag tel ticket timestamp title udp uid updated variant vendor ver version vl vlan wire year zone";

/// What may be counted on a cover sheet, or beside a VL.
const COUNTED: &str = "destinations flows hops messages nodes signals subvls switches";

/// Units of what is no time, size or rate, such as the length of a cable.
const OTHER_UNITS: &str = "m cm mm km ft kg g lb w kw v vdc a °c db dbm ohm awg eur usd € $";

/// The most characters in a heading, and in a number with its unit.
const LONGEST: usize = 100;

fn has(list: &str, word: &str) -> bool {
    list.split_whitespace().contains(&word)
}

/// The words of `text` in lower case, without numbers and single letters. A capital within a word starts a new one.
pub(super) fn words(text: &str) -> impl Iterator<Item = String> {
    let mut spaced = String::new();
    for (c, next, last) in text.chars().chain([' ', ' ']).tuple_windows() {
        spaced.push(c);
        spaced.extend((c.is_lowercase() && next.is_uppercase() && last.is_alphabetic()).then_some(' '));
    }
    let words = spaced
        .split(|c: char| !c.is_alphanumeric())
        .map(|word| word.trim_end_matches(char::is_numeric).to_lowercase());
    words.filter(|word| word.chars().nth(1).is_some()).collect_vec().into_iter()
}

pub(super) fn is_telling_word(word: &str) -> bool {
    has(TELLING_WORDS, word)
        || (TELLING.split_whitespace().any(|start| word.starts_with(start)) && !has(LABELS, word))
}

/// Whether a number of `name` may be a requirement, or may raise a delay.
fn is_telling(name: &str) -> bool {
    let letters = folded(name);
    !has_other_unit(name)
        && (TELLING.split_whitespace().any(|part| letters.contains(part))
            || words(name).any(|word| has(TELLING_WORDS, &word)))
}

fn has_other_unit(name: &str) -> bool {
    let bracketed = name.trim_end().strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let of_length = folded(name)
        .rsplit_once("length")
        .is_some_and(|(_, unit)| has(OTHER_UNITS, unit.trim_start_matches("in")));
    of_length
        || bracketed.is_some_and(|(before, unit)| {
            has(OTHER_UNITS, &unit.to_lowercase()) && !words(before).any(|word| is_telling_word(&word))
        })
}

/// Whether the values of `name` only name, number, date or describe something, as `ATA chapter` and `UDP port` do.
pub(super) fn is_label(name: &str) -> bool {
    let words = words(name.split(['(', '[']).next().unwrap_or_default()).collect_vec();
    let is_last =
        |last: &String| has(LABELS, last) || has(LABELS, last.trim_end_matches('s')) || has(COUNTED, last);
    let is_plain = words.len() <= 4
        && words.last().is_some_and(is_last)
        && !words.iter().any(|word| is_telling_word(word));
    (is_plain && !names_a_unit(name))
        || has_other_unit(name)
        || name.ends_with('#')
        || has("n pn sn", &folded(name))
        || has(COUNTED, &folded(name))
}

/// Each number in `text` that has a unit of time, size, rate or drift, with that unit.
pub(super) fn quantities(text: &str) -> impl Iterator<Item = String> {
    let starts_number = |&(at, c): &(usize, char)| {
        c.is_ascii_digit()
            && !text[..at]
                .strip_suffix(['.', ','])
                .unwrap_or(&text[..at])
                .ends_with(|c: char| c.is_ascii_digit())
            && !text[..at].ends_with(|c: char| c.is_alphabetic() || c == '_')
    };
    text.char_indices().filter(starts_number).filter_map(|(at, _)| {
        let end = text[at..].char_indices().nth(LONGEST).map_or(text.len(), |(end, _)| at + end);
        let (number, rest) = split_unit(&text[at..end]);
        let unit = rest.split(|c: char| !c.is_alphanumeric() && c != '/').next().unwrap_or_default();
        let is_close = number.trim_end_matches('-').ends_with(|c: char| c.is_ascii_digit());
        // `10BASE-T` is a rate.
        if unit.to_lowercase().trim_start_matches('g').starts_with("base") {
            return Some(format!("{number} {}bit/s", if unit.starts_with(['g', 'G']) { 'G' } else { 'M' }));
        }
        // `2B` after other words is a seat or a pin, and nothing in a network takes hours.
        let is_set_off = unit.len() > 1 || at == 0 || text[at + number.len()..].starts_with(' ');
        let is_unit = (is_unit(unit) || unit == "ppm") && !has("h hr hour hours min minute minutes", unit);
        (is_close && is_unit && is_set_off).then(|| format!("{number} {unit}"))
    })
}

/// Whether the `value` of an attribute with this `name` is a time, a size, a rate or a priority.
pub(super) fn is_quantity(name: &str, value: &str) -> bool {
    let is_date = ['-', '/', '.', ':'].iter().any(|&mark| value.matches(mark).count() > 1);
    let is_number =
        value.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(|c: char| c.is_ascii_digit());
    quantities(value).next().is_some()
        || (names_a_unit(name) && value.contains(|c: char| c.is_ascii_digit()))
        || (is_telling(name) && ((is_number && !is_date) || has("low high", &value.to_lowercase())))
}

/// Whether `name` ends in a unit, or is one.
pub(super) fn names_a_unit(name: &str) -> bool {
    without_unit(name) != name || (name.len() > 1 && is_unit(name.trim_matches(['(', ')', '[', ']'])))
}

/// `name` without the unit at its end, if it has one.
fn without_unit(name: &str) -> &str {
    let mut marks = name
        .match_indices(['(', '[', '（', ' ', '_', '-', '/', ',', '\n', '\u{a0}'])
        .filter(|_| name.len() <= LONGEST);
    let cut = marks.find(|&(at, mark)| {
        let unit = name[at + mark.len()..].trim_end_matches([')', ']', '）', '*']).trim();
        // `Port B` is no number of bytes, and `Owner(s)` none of seconds.
        let is_plural =
            unit == "s" && name[..at].ends_with(char::is_alphabetic) && mark != "_" && !is_telling(name);
        is_unit(unit) && (mark, unit) != (" ", "B") && !is_plural
    });
    cut.map_or(name, |(at, _)| name[..at].trim_end())
}

/// What plays no part in a reading.
#[derive(Debug, Default)]
pub(super) struct Ignored {
    /// The user's names for it, each with whether it has been met.
    names: Vec<(String, Cell<bool>)>,
    /// The headings of known columns that are left out, because of a fault in them.
    aside: Vec<Origin>,
    /// The headings of the known columns that could be: those that the user has named, and those of a CSV that
    /// the first release passed over. Each has whether the user has named it.
    pub dispensable: RefCell<Vec<(Stated<String>, bool)>>,
}

impl Ignored {
    pub fn new(names: &[String], aside: Vec<Origin>) -> Self {
        let mut ignored = Self { aside, ..Self::default() };
        ignored.add(names);
        ignored
    }

    pub fn add(&mut self, names: &[String]) {
        self.names.extend(names.iter().map(|name| (name.clone(), Cell::new(false))));
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Whether the user's `word` is `name`, with or without its unit, in any letter case.
    pub fn means(word: &str, name: &str) -> bool {
        let letters = folded(word);
        word == name
            || (!letters.is_empty() && [name, without_unit(name)].iter().any(|it| folded(it) == letters))
    }

    pub fn has(&self, name: &str) -> bool {
        self.names
            .iter()
            .filter(|(word, _)| Self::means(word, name))
            .inspect(|(_, met)| met.set(true))
            .count()
            > 0
    }

    /// Those of the user's names that have been met.
    pub fn met(&self) -> impl Iterator<Item = &str> {
        self.names.iter().filter(|(_, met)| met.get()).map(|(name, _)| name.as_str())
    }

    pub fn is_aside(&self, heading: Origin) -> bool {
        self.aside.contains(&heading)
    }

    pub fn warnings(&self) -> Vec<String> {
        let (unmet, dispensable) =
            (self.names.iter().filter(|(_, met)| !met.get()), self.dispensable.borrow());
        let kept =
            dispensable.iter().filter(|(_, is_named)| *is_named).map(|(column, _)| &column.value).unique();
        (unmet.map(|(name, _)| format!("there is no column `{name}` to ignore")))
            .chain(kept.map(|name| {
                format!("`{name}` is still read where it is understood; to do without it, remove it")
            }))
            .collect()
    }
}

/// How to wave `name` through, for the end of a message.
pub(super) fn ignoring(name: &str) -> String {
    format!("pass it over with --ignore-column \"{name}\"")
}
