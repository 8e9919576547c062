//! Columns, settings and attributes that no reader knows: which may matter, and which the user waves through.

use std::cell::Cell;

use super::sheet::folded;
use crate::units::{is_unit, split_unit};

/// Parts of a name which say that its bare numbers may be a requirement, or may raise a delay.
const TELLING: &str = "bag bandwidth budget buffer burst bytes capacity cycle deadline debit débit delai délai delay \
    drift échéance frame freq gigue interval jitter latenc length max mfs mtu octets offset overhead packet payload \
    period périod prio propagation quant rate size skew speed taille throughput time wcet wctt";

/// Whole words that say the same. As parts of words they would be found by chance.
const TELLING_WORDS: [&str; 9] = ["class", "cos", "count", "dl", "e2e", "ete", "pcp", "qos", "tc"];

/// The length of a cable is no size.
const DISTANCES: [&str; 5] = ["m", "cm", "mm", "ft", "inm"];

/// What the name and the values of something unknown show about it.
#[derive(Debug)]
pub(super) struct Evidence {
    is_telling: bool,
    has_unit: bool,
    /// The values that are numbers, and those of them that carry a unit.
    numbers: usize,
    with_units: usize,
}

impl Evidence {
    pub fn new(name: &str) -> Self {
        let letters = folded(name);
        let is_distance = DISTANCES.iter().any(|unit| letters.ends_with(&format!("length{unit}")));
        let mut words = name.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase);
        let is_telling = (!is_distance && TELLING.split(' ').any(|part| letters.contains(part)))
            || words.any(|word| TELLING_WORDS.contains(&&*word));
        Self { is_telling, has_unit: names_a_unit(name), numbers: 0, with_units: 0 }
    }

    /// For values that nothing names, of which any number may be a quantity.
    pub fn nameless() -> Self {
        Self { is_telling: true, ..Self::new("") }
    }

    /// Whether one `value` of `name` is a time, a size or a rate.
    pub fn of(name: &str, value: &str) -> bool {
        let mut evidence = Self::new(name);
        evidence.observe(value);
        evidence.shows_quantities()
    }

    /// Takes note of what stands for it in a row of units.
    pub fn observe_unit(&mut self, unit: &str) {
        self.has_unit |= is_unit(unit);
    }

    /// Takes note of a date or a formula without a value. Under a unit, it was meant as a quantity.
    pub fn observe_unreadable(&mut self) {
        self.numbers += usize::from(self.has_unit);
    }

    pub fn observe(&mut self, value: &str) {
        // A priority may be a word.
        self.numbers += usize::from(self.is_telling && ["low", "high"].contains(&&*value.to_lowercase()));
        // The first word that starts with a digit, as in `< 2 ms` and `at most 2 ms`.
        let starts_number =
            |&(at, c): &(usize, char)| c.is_ascii_digit() && !value[..at].ends_with(char::is_alphanumeric);
        let Some((at, _)) = value.char_indices().find(starts_number) else { return };
        let (number, rest) = split_unit(&value[at..]);
        let unit = rest.split(|c: char| !c.is_alphabetic() && c != '/').next().unwrap_or_default();
        let is_first = !value[..at].contains(char::is_alphabetic);
        // `2B` after other words is a seat or a pin.
        let has_unit =
            is_unit(unit) && (is_first || unit.len() > 1 || value[at + number.len()..].starts_with(' '));
        // `10BASE-T` is a rate.
        let has_unit = has_unit || unit.to_lowercase().trim_start_matches('g').starts_with("base");
        let is_date = !has_unit && ['-', '/', '.', ':'].iter().any(|&mark| value.matches(mark).count() > 1);
        self.numbers += usize::from(has_unit || self.has_unit || (is_first && !is_date));
        self.with_units += usize::from(has_unit);
    }

    pub fn shows_quantities(&self) -> bool {
        self.numbers > 0 && (self.has_unit || self.is_telling || 2 * self.with_units >= self.numbers)
    }
}

/// Whether `name` ends in a unit, or is one.
pub(super) fn names_a_unit(name: &str) -> bool {
    without_unit(name) != name || (name.len() > 1 && is_unit(name))
}

/// `name` without the unit at its end, if it has one.
fn without_unit(name: &str) -> &str {
    let mut marks = name.match_indices(['(', '[', '（', ' ', '_', '-', '/', ',', '\n', '\u{a0}']);
    let cut = marks.find(|&(at, mark)| {
        let unit = name[at + mark.len()..].trim_end_matches([')', ']', '）', '*']).trim();
        // `Port B` is no number of bytes.
        is_unit(unit) && (mark, unit) != (" ", "B")
    });
    cut.map_or(name, |(at, _)| name[..at].trim_end())
}

/// The names that the user has said play no part, each with whether it has been met.
#[derive(Debug, Default)]
pub(super) struct Ignored(Vec<(String, Cell<bool>)>);

impl Ignored {
    pub fn add(&mut self, names: &[String]) {
        self.0.extend(names.iter().map(|name| (name.clone(), Cell::new(false))));
    }

    /// Whether `name` is one of them, with or without its unit, in any letter case.
    pub fn has(&self, name: &str) -> bool {
        let is_meant = |ignored: &str| {
            let letters = folded(ignored);
            ignored == name
                || (!letters.is_empty() && [name, without_unit(name)].iter().any(|it| folded(it) == letters))
        };
        self.0.iter().filter(|(ignored, _)| is_meant(ignored)).inspect(|(_, met)| met.set(true)).count() > 0
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let unmet = self.0.iter().filter(|(_, met)| !met.get());
        unmet.map(|(name, _)| format!("there is no column `{name}` to ignore"))
    }
}

/// How to wave `name` through, for the end of a message.
pub(super) fn ignoring(name: &str) -> String {
    format!("pass it over with --ignore-column \"{name}\"")
}
