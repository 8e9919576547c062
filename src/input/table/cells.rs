//! The cells of one row, by their keys.

use itertools::{Either, Itertools};

use super::columns::Heading;
use super::grid::Flaw;
use super::headings::FOOTNOTE_MARKS;
use super::ledger::{Ledger, Spot};
use crate::distribution::Law;
use crate::input::sheet::{Notation, folded};
use crate::input::toml::inline;
use crate::network::Side;
use crate::network::description::Stated;
use crate::network::keys::{Pair, Record};
use crate::network::names::{excerpt, keyword};
use crate::network::roles::Role;
use crate::network::sources::{Checked, Fault, Faults, Located, Origin};
use crate::units::Measure;
use crate::{Error, Result};

#[rustfmt::skip]
const FLAGS: &[(&str, bool)] = &[("true", true), ("false", false), ("yes", true), ("no", false), ("1", true), ("0", false)];

/// Whether `text` leaves its key out.
pub(super) fn is_blank(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—") || text.eq_ignore_ascii_case("n/a")
}

/// The one side that `text` names, or `None` for both.
pub(super) fn networks(text: &str) -> Result<Option<Side>> {
    let words = ["networks", "network", "net", "only", "and"];
    match &*words.iter().fold(folded(text), |rest, word| rest.replace(word, "")) {
        "a" => Ok(Some(Side::A)),
        "b" => Ok(Some(Side::B)),
        "ab" | "ba" | "both" => Ok(None),
        _ => {
            Err(Error::invalid(format!("unknown network `{}`", excerpt(text))).with_help("write A, B or A+B"))
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    key: &'static str,
    pub heading: &'a Heading,
    pub text: &'a str,
    pub at: Origin,
    spot: Spot,
    flaw: Option<Flaw>,
}

pub(super) struct Cells<'a> {
    cells: Vec<Cell<'a>>,
    /// Where the row starts.
    pub at: Origin,
    /// The entry before this one is struck through.
    pub follows_struck: bool,
    ledger: &'a Ledger<'a>,
    notation: Notation,
    faults: &'a Faults,
    /// The faults before this row's.
    earlier: usize,
}

impl<'a> Cells<'a> {
    pub fn new(
        ledger: &'a Ledger<'a>,
        spots: impl Iterator<Item = (&'a Heading, Spot)>,
        notation: Notation,
        faults: &'a Faults,
    ) -> Self {
        let cell = |(heading, spot): (&'a Heading, Spot)| {
            let row = &ledger.grid.rows[spot.0];
            let flaw = row.cells.get(spot.1).and_then(|cell| cell.flaw);
            Cell { key: heading.key, heading, text: row.text(spot.1), at: ledger.at(spot), spot, flaw }
        };
        let cells: Vec<_> = spots.map(cell).collect();
        let at = cells
            .iter()
            .filter(|cell| !cell.text.is_empty())
            .map(|cell| cell.at)
            .min()
            .unwrap_or(ledger.start);
        Self { cells, at, follows_struck: false, ledger, notation, faults, earlier: faults.count() }
    }

    /// Whether all is struck through, but for a remark that may say why.
    pub fn are_struck(&self) -> bool {
        let mut stated =
            self.cells.iter().filter(|it| !is_blank(it.text) && it.key != "description").peekable();
        stated.peek().is_some() && stated.all(|cell| cell.flaw == Some(Flaw::Struck))
    }

    /// The cells for the first of each pair of `keys`, which then go by the second, and the other cells.
    pub fn split(&self, keys: &[(&str, &'static str)]) -> (Self, Self) {
        let (taken, left) =
            self.cells.iter().partition_map(|&cell| match keys.iter().find(|it| it.0 == cell.key) {
                Some(&(_, key)) => Either::Left(Cell { key, ..cell }),
                None => Either::Right(cell),
            });
        (Self { cells: taken, ..*self }, Self { cells: left, ..*self })
    }

    /// Notes that the cell for `key` is not understood, or without one the row.
    pub fn doubt(&self, key: &str, cause: &str, fix: &'static str) {
        let cell = self.get(key).or(self.cells.iter().find(|cell| cell.at == self.at)).or(self.cells.first());
        cell.into_iter().for_each(|cell| self.ledger.doubt(cell.spot, cause, fix));
    }

    pub fn is_faulty(&self) -> bool {
        self.faults.count() > self.earlier
    }

    /// The cell for `key`, even an empty one.
    pub fn find(&self, key: &str) -> Option<&Cell<'a>> {
        self.cells.iter().find(|cell| cell.key == key)
    }

    /// The cell for `key`, unless it is empty or a dash.
    pub fn get(&self, key: &str) -> Option<&Cell<'a>> {
        self.cells.iter().find(|cell| cell.key == key && !is_blank(cell.text))
    }

    /// Reports an empty cell for `key`.
    pub fn require(&self, key: &str) {
        if self.get(key).is_none() {
            let (name, at) = self.find(key).map_or((key, self.at), |cell| (&cell.heading.text, cell.at));
            self.faults.note(at.invalid(format!("this row has no `{name}`"), "fill in its cell"));
        }
    }

    pub fn read<T>(&self, key: &str, parse: impl FnOnce(&Cell) -> Checked<T>) -> Option<Stated<T>> {
        self.read_cell(self.get(key)?, parse)
    }

    /// As [`Self::read`], for a key that may take several columns.
    pub fn read_all<T>(&self, key: &str, mut parse: impl FnMut(&Cell) -> Checked<Vec<T>>) -> Vec<T> {
        let cells = self.cells.iter().filter(|cell| cell.key == key && !is_blank(cell.text));
        cells.filter_map(|cell| self.read_cell(cell, &mut parse)).flat_map(Stated::value).collect()
    }

    fn read_cell<T>(&self, cell: &Cell, parse: impl FnOnce(&Cell) -> Checked<T>) -> Option<Stated<T>> {
        self.ledger.settle(cell.spot);
        let value = match cell.flaw.map(|flaw| (flaw.is_fatal(), flaw.explain(cell.text))) {
            Some(_) if cell.key == "description" => return None,
            Some((true, (cause, fix))) => Err(cell.at.invalid(cause, fix)),
            Some((false, (cause, fix))) => {
                self.ledger.doubt(cell.spot, &cause, fix);
                parse(cell)
            }
            None => parse(cell),
        };
        Some(Stated { value: self.accept(value)?, at: cell.at })
    }

    fn parse<T: Measure>(&self, role: Role<T>, text: &str, heading: &Heading) -> Result<T> {
        // `10³` is a power, but `200³` has a footnote.
        let unmarked =
            Some(text.trim_end_matches(FOOTNOTE_MARKS)).filter(|it| !matches!(*it, "2" | "10" | ""));
        let text = self.notation.quantity(unmarked.unwrap_or(text), &heading.unit)?;
        role.parse(&heading.text, &text).map_err(|error| match text.parse::<f64>() {
            Ok(number) if number.is_finite() && number >= 0.0 => error.with_help(format!(
                "put the unit in the cell or in the heading, as in `{} ({})`; a {} takes {}",
                heading.text,
                T::USUAL_UNIT,
                T::NOUN,
                T::UNITS
            )),
            _ => error,
        })
    }
}

impl Record for Cells<'_> {
    fn word<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>> {
        self.read(key, |cell| parse(cell.text).at(cell.at))
    }

    fn measure<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>> {
        self.read(key, |cell| {
            self.notation.quantity(cell.text, &cell.heading.unit).and_then(|text| parse(&text)).at(cell.at)
        })
    }

    fn quantity<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<T>> {
        self.read(key, |cell| self.parse(role, cell.text, cell.heading).at(cell.at))
    }

    fn law<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<Law<T>>> {
        self.read(key, |cell| match cell.text.starts_with('{') {
            true => inline(cell.text, |value| role.law(value)).at(cell.at),
            false => self.parse(role, cell.text, cell.heading).map(Law::constant).at(cell.at),
        })
    }

    fn number(&self, key: &str) -> Option<Stated<f64>> {
        self.word(key, |text| match text.strip_suffix('%') {
            Some(share) => self.notation.number(&format!("{}e-2", self.notation.number(share.trim())?)),
            None => self.notation.number(text),
        })
    }

    fn flag(&self, key: &str) -> Option<Stated<bool>> {
        self.word(key, |text| keyword(key, text, FLAGS))
    }

    fn pairs<T: Measure>(&self, key: &str, role: Role<T>, example: &str) -> Option<Stated<Vec<Pair<T>>>> {
        self.read(key, |&Cell { text, heading, at, .. }| {
            if text.starts_with('{') {
                let pairs = inline(text, |table| role.pairs(table, example)).at(at)?;
                return Ok(pairs.into_iter().map(|(name, value)| (Stated { at, ..name }, value)).collect());
            }
            let pair = |item: &str| {
                let (name, value) = item.rsplit_once(['=', ':']).ok_or_else(|| {
                    Error::invalid(format!("`{}` does not say what it is for", excerpt(item)))
                        .with_help(format!("write {example}"))
                })?;
                Ok((Stated { value: name.trim().into(), at }, self.parse(role, value.trim(), heading)?))
            };
            text.split([';', '\n'])
                .filter(|item| !item.trim().is_empty())
                .map(pair)
                .collect::<Result<_>>()
                .at(at)
        })
    }

    fn has_pairs(&self, key: &str) -> bool {
        self.get(key).is_some_and(|cell| cell.text.contains(['=', ':']))
    }

    fn networks(&self) -> Option<Stated<Option<Side>>> {
        self.word("networks", networks)
    }

    fn refuse(&self, fault: Fault) {
        self.faults.note(fault);
    }
}
