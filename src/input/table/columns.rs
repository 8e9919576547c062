//! What the columns of one table mean.

use super::Table;
use super::grid::Kind;
use super::headings::{Found, Headings, SIZES, WORDS};
use super::ledger::Spot;
use super::prose::Sense;
use crate::input::sheet::{Notation, folded};
use crate::input::unknown::ignoring;
use crate::network::names::excerpt;
use crate::network::sources::{Checked, Fault, Origin};
use crate::units::{is_same_unit, is_unit};

/// A column that is read.
#[derive(Debug)]
pub(super) struct Heading {
    pub key: &'static str,
    pub index: usize,
    /// As the file spells it.
    pub text: String,
    /// The unit of a bare number, or empty.
    pub unit: String,
    pub is_later: bool,
}

/// What stands above any column.
#[derive(Debug, Clone)]
pub(super) struct Label {
    pub text: String,
    pub at: Origin,
    pub unit: String,
    pub sense: Sense,
    pub is_known: bool,
    /// The heading of another column with the same meaning, which is read in its place.
    pub twin: Option<String>,
}

#[derive(Debug, Default)]
pub(super) struct Columns {
    pub known: Vec<Heading>,
    pub labels: Vec<Label>,
}

impl Columns {
    pub fn of_table(table: &Table, headings: &Headings) -> Checked<Self> {
        let spots = (0..table.row(table.header).width()).map(|column| (table.header, column));
        Self::new(table, spots, headings)
    }

    /// The columns that the cells at `spots` head.
    pub fn new(table: &Table, spots: impl Iterator<Item = Spot>, headings: &Headings) -> Checked<Self> {
        let (mut columns, mut found, ignored) = (Self::default(), Vec::new(), table.ignored);
        for (index, spot) in spots.enumerate() {
            let (cell, at) = (&table.row(spot.0).cells[spot.1], table.ledger.at(spot));
            columns.labels.push(Label {
                text: cell.text.to_string(),
                at,
                unit: String::new(),
                sense: Sense::of(&cell.text),
                is_known: false,
                twin: None,
            });
            if !cell.text.is_empty() && !cell.is_struck() && !ignored.is_aside(at) {
                found.push((
                    index,
                    &*cell.text,
                    headings.find(&cell.text).filter(|it| table.suits(it.key, spot.1)),
                    ignored.has(&cell.text),
                ));
            }
        }
        // Of two headings for one key, the plainer comes first. `VL` and `ID` may only be numbers of rows.
        let is_vague = |text: &str| matches!(&*folded(text), "vl" | "virtuallink" | "flow" | "id");
        found.sort_by_key(|&(_, text, found, is_ignored)| {
            (is_ignored, found.map(|it| (it.is_later && it.key != "id", is_vague(text), it.is_later)))
        });
        let mut slips = Vec::new();
        for (index, text, found, is_ignored) in found {
            let at = columns.labels[index].at;
            match found.map(|found| (found, columns.get(found.key).map(|twin| twin.text.clone()))) {
                // What the user names is still read if it is understood: the name may be meant for another sheet.
                Some((found, None)) if !is_ignored || found.key != "description" => {
                    columns.add(found, index);
                    if is_ignored {
                        ignored.dispensable.borrow_mut().push((at.states(text.into()), true));
                    }
                }
                _ if is_ignored => {}
                Some((Found { key: "description" | "id", .. }, _)) => columns.labels[index].is_known = true,
                Some((found @ Found { key: "name", .. }, _)) if is_vague(text) => match columns.get("id") {
                    None => columns.add(Found { key: "id", ..found }, index),
                    Some(_) => columns.labels[index].is_known = true,
                },
                Some((found @ Found { key: "destinations" | "paths", is_later: false, .. }, _)) => {
                    columns.add(found, index)
                }
                Some((Found { is_later: false, .. }, Some(twin))) => {
                    let (text, message) = (
                        excerpt(text),
                        format!("the columns `{twin}` and `{}` mean the same", excerpt(text)),
                    );
                    slips.push(at.invalid(message, format!("remove one of them, or {}", ignoring(&text))));
                }
                Some((found, twin)) => {
                    columns.labels[index].twin = twin.filter(|_| !WORDS.contains(&found.key))
                }
                None if headings.find(text).is_some() => {}
                None => slips.extend(
                    headings
                        .slip(&excerpt(text))
                        .map(|help| at.invalid(format!("unknown column `{}`", excerpt(text)), help)),
                ),
            }
        }
        let mut slips = slips.into_iter();
        slips.next().map_or(Ok(columns), |first| Err(Fault { further: slips.collect(), ..first }))
    }

    pub fn add(&mut self, Found { key, is_later, unit }: Found, index: usize) {
        let mut text = String::new();
        if let Some(label) = self.labels.get_mut(index) {
            (label.is_known, label.unit, text) = (true, unit.into(), excerpt(&label.text).into_owned());
        }
        self.known.push(Heading { key, index, text, unit: unit.into(), is_later });
    }

    pub fn get(&self, key: &str) -> Option<&Heading> {
        self.known.iter().find(|heading| heading.key == key)
    }

    /// Gives the column for `key` another meaning.
    pub fn rename(&mut self, key: &str, meant: &'static str) {
        self.known.iter_mut().filter(|it| it.key == key).for_each(|heading| heading.key = meant);
    }

    /// The headings that are not known.
    pub fn unknown(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().filter(|it| !it.is_known && !it.text.is_empty()).map(|it| it.text.as_str())
    }

    /// Takes the units from the row at `place`, if the known columns have nothing else there.
    pub fn take_units(&mut self, table: &Table, place: usize) -> bool {
        let (row, header) = (table.row(place), table.row(table.header));
        // A heading may be merged with the cell below it.
        let unit = |index: usize| match row.text(index) {
            cell if cell == header.text(index) => "",
            cell => cell.trim_matches(['(', ')', '[', ']', '-']),
        };
        let is_unit = |text: &str| is_unit(text) || text == "%";
        // A node may be called `B` or `S`.
        let fits = |it: &Heading| match unit(it.index) {
            "" => true,
            _ if WORDS.contains(&it.key) => matches!(it.key, "label" | "description"),
            unit => is_unit(unit),
        };
        if row.is_struck() || !self.known.iter().all(fits) {
            return false;
        }
        for (index, _) in row.filled() {
            let is_taken = is_unit(unit(index)) && self.set_unit(table, index, unit(index), (place, index));
            if is_taken || unit(index).is_empty() {
                table.ledger.settle((place, index));
            }
        }
        true
    }

    /// Gives a column the `unit` at `spot`, unless its heading has one.
    pub fn set_unit(&mut self, table: &Table, index: usize, unit: &str, spot: Spot) -> bool {
        let Some(label) = self.labels.get_mut(index) else { return false };
        if let Some(flaw) = table.row(spot.0).cells[spot.1].flaw {
            let (cause, fix) = flaw.explain(unit);
            table.ledger.doubt(spot, &cause, fix);
        }
        if label.unit.is_empty() {
            label.unit = unit.into();
            self.known
                .iter_mut()
                .filter(|it| it.index == index)
                .for_each(|heading| heading.unit = unit.into());
        } else if !is_same_unit(&label.unit, unit) {
            let cause = format!("the unit `{}` is not that of `{}`", excerpt(unit), excerpt(&label.text));
            table.ledger.doubt(spot, &cause, "keep the unit that is right, and remove the other");
        }
        true
    }

    /// Lengths of frames and payloads are in bytes, if nothing says otherwise.
    pub fn assume_bytes(&mut self) {
        let is_length = |text: &str| ["length", "lmax", "lmin"].iter().any(|end| folded(text).ends_with(end));
        let bare = self
            .known
            .iter_mut()
            .filter(|it| it.unit.is_empty() && SIZES.contains(&it.key) && is_length(&it.text));
        bare.for_each(|heading| heading.unit = "B".into());
    }

    /// What the quantities show about the decimal mark. `spots` gives the cells of a column.
    pub fn notation<I: Iterator<Item = Spot>>(&self, table: &Table, spots: impl Fn(usize) -> I) -> Notation {
        // A workbook has no delimiter to go by, so `1.500` in a cell of text is as doubtful as between semicolons.
        let mut notation =
            Notation::new(!matches!(table.ledger.grid.kind, Kind::Csv { delimiter: ',' | '\t' | '|', .. }));
        let spots = self.known.iter().filter(|it| !WORDS.contains(&it.key)).flat_map(|it| spots(it.index));
        let cells = spots.filter_map(|(place, column)| table.row(place).cells.get(column));
        cells
            .filter(|cell| cell.is_typed && cell.flaw.is_none())
            .for_each(|cell| notation.observe(&cell.text));
        notation
    }
}
