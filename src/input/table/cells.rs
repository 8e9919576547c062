//! The cells of one row, by their keys.

use std::borrow::Cow;

use super::Table;
use super::columns::{Columns, Heading};
use crate::distribution::Law;
use crate::input::sheet::{Notation, Row, folded};
use crate::input::toml::inline;
use crate::network::Side;
use crate::network::description::Stated;
use crate::network::keys::{Pair, Record};
use crate::network::names::{excerpt, keyword};
use crate::network::roles::Role;
use crate::network::sources::{Checked, Fault, Faults, Located, Origin};
use crate::units::Measure;
use crate::{Error, Result};

/// No text of a workbook holds this, so it can mark a cell that has no usable value.
pub(super) const UNREADABLE: char = '\u{1}';

#[rustfmt::skip]
const FLAGS: &[(&str, bool)] = &[("true", true), ("false", false), ("yes", true), ("no", false), ("1", true), ("0", false)];

/// The text for a cell that is refused, for this `cause`, if it is ever needed.
pub(in crate::input) fn unreadable(cause: &str, fix: &str) -> String {
    format!("{UNREADABLE}{cause}{UNREADABLE}{fix}")
}

pub(super) struct Cell<'a> {
    pub heading: &'a Heading,
    pub text: Cow<'a, str>,
    pub at: Origin,
}

pub(super) struct Cells<'a> {
    cells: Vec<Cell<'a>>,
    /// Where the row starts.
    pub at: Origin,
    notation: Notation,
    faults: &'a Faults,
    /// The faults before this row's.
    earlier: usize,
}

impl<'a> Cells<'a> {
    pub fn new(cells: Vec<Cell<'a>>, at: Origin, notation: Notation, faults: &'a Faults) -> Self {
        Self { cells, at, notation, faults, earlier: faults.count() }
    }

    pub fn of_row(row: &'a Row, columns: &'a Columns, table: &Table, faults: &'a Faults) -> Self {
        let cell = |heading: &'a Heading| Cell {
            heading,
            text: row.cell(heading.index),
            at: table.at(row, heading.index),
        };
        let first = row.cells().position(|cell| !cell.is_empty()).unwrap_or_default();
        Self::new(columns.known.iter().map(cell).collect(), table.at(row, first), table.notation, faults)
    }

    pub fn is_faulty(&self) -> bool {
        self.faults.count() > self.earlier
    }

    /// The cell for `key`, even an empty one.
    pub fn find(&self, key: &str) -> Option<&Cell<'a>> {
        self.cells.iter().find(|cell| cell.heading.key == key)
    }

    /// The cell for `key`, unless it is empty or a dash.
    pub fn get(&self, key: &str) -> Option<&Cell<'a>> {
        self.find(key).filter(|cell| {
            !matches!(&*cell.text, "" | "-" | "–" | "—") && !cell.text.eq_ignore_ascii_case("n/a")
        })
    }

    /// Reports an empty cell for `key`.
    pub fn require(&self, key: &str) {
        if self.get(key).is_none() {
            let (name, at) = self.find(key).map_or((key, self.at), |cell| (&cell.heading.text, cell.at));
            self.faults.note(at.invalid(format!("this row has no `{name}`"), "fill in its cell"));
        }
    }

    pub fn read<T>(&self, key: &str, parse: impl FnOnce(&Cell) -> Checked<T>) -> Option<Stated<T>> {
        let cell = self.get(key)?;
        let value = match cell.text.strip_prefix(UNREADABLE).and_then(|text| text.split_once(UNREADABLE)) {
            Some(_) if key == "description" => return None,
            Some((cause, fix)) => Err(cell.at.invalid(cause, fix)),
            None => parse(cell),
        };
        Some(Stated { value: self.accept(value)?, at: cell.at })
    }

    fn parse<T: Measure>(&self, role: Role<T>, text: &str, heading: &Heading) -> Result<T> {
        let text = self.notation.quantity(text, &heading.unit)?;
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
        self.read(key, |cell| parse(&cell.text).at(cell.at))
    }

    fn measure<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>> {
        self.read(key, |cell| {
            self.notation.quantity(&cell.text, &cell.heading.unit).and_then(|text| parse(&text)).at(cell.at)
        })
    }

    fn quantity<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<T>> {
        self.read(key, |cell| self.parse(role, &cell.text, cell.heading).at(cell.at))
    }

    fn law<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<Law<T>>> {
        self.read(key, |cell| match cell.text.starts_with('{') {
            true => inline(&cell.text, |value| role.law(value)).at(cell.at),
            false => self.parse(role, &cell.text, cell.heading).map(Law::constant).at(cell.at),
        })
    }

    fn number(&self, key: &str) -> Option<Stated<f64>> {
        self.word(key, |text| self.notation.number(text))
    }

    fn flag(&self, key: &str) -> Option<Stated<bool>> {
        self.word(key, |text| keyword(key, text, FLAGS))
    }

    fn pairs<T: Measure>(&self, key: &str, role: Role<T>, example: &str) -> Option<Stated<Vec<Pair<T>>>> {
        self.read(key, |&Cell { ref text, heading, at }| {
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
        self.word("networks", |text| {
            match &*["networks", "network", "net", "only", "and"]
                .iter()
                .fold(folded(text), |rest, word| rest.replace(word, ""))
            {
                "a" => Ok(Some(Side::A)),
                "b" => Ok(Some(Side::B)),
                "ab" | "ba" | "both" => Ok(None),
                _ => Err(Error::invalid(format!("unknown network `{}`", excerpt(text)))
                    .with_help("write A, B or A+B")),
            }
        })
    }

    fn refuse(&self, fault: Fault) {
        self.faults.note(fault);
    }
}
