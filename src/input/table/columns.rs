//! What the columns of one table mean, and what to say of those that mean nothing here.

use itertools::Itertools;

use super::Table;
use super::cells::UNREADABLE;
use super::headings::{Found, Headings};
use crate::input::sheet::{Row, folded};
use crate::input::unknown::{Evidence, Ignored, ignoring};
use crate::network::description::{Description, Stated};
use crate::network::names::excerpt;
use crate::network::sources::{Checked, Fault, Origin, column_letters};
use crate::units::is_unit;

/// The most unknown columns that messages name.
const MOST_NAMED: usize = 20;

/// A column that is known.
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

#[derive(Debug)]
struct Unknown {
    index: usize,
    text: String,
    at: Origin,
    has_heading: bool,
    /// `None` if the user has said that it plays no part.
    evidence: Option<Evidence>,
}

#[derive(Debug, Default)]
pub(super) struct Columns {
    pub known: Vec<Heading>,
    unknown: Vec<Unknown>,
    /// The unknown columns that need no mention if they are harmless.
    labels: Vec<usize>,
    /// The first column with a heading. One before it may number the rows.
    first: usize,
    /// The columns so far, with or without a heading.
    width: usize,
}

impl Columns {
    pub fn of_table(table: &Table, headings: &Headings) -> Checked<Self> {
        let cells = table
            .header
            .cells()
            .enumerate()
            .map(|(index, cell)| Stated { value: cell.into_owned(), at: table.at(&table.header, index) });
        Self::new(&cells.collect_vec(), headings, table.ignored)
    }

    pub fn new(cells: &[Stated<String>], headings: &Headings, ignored: &Ignored) -> Checked<Self> {
        let first = cells.iter().position(|cell| !cell.value.is_empty()).unwrap_or_default();
        let mut columns = Self { first, width: cells.len(), ..Self::default() };
        let found = cells.iter().enumerate().map(|(index, cell)| (index, cell, headings.find(&cell.value)));
        // Of two headings for one key, the plainer comes first. `VL` and `ID` may only be numbers of rows.
        let is_vague = |text: &str| matches!(&*folded(text), "vl" | "virtuallink" | "flow" | "id");
        let rank = |(_, cell, found): &(usize, &Stated<String>, Option<Found>)| {
            found.map(|it| (it.is_later && it.key != "id", is_vague(&cell.value), it.is_later))
        };
        let mut slips = Vec::new();
        for (index, Stated { value: cell, at }, found) in found.sorted_by_key(rank) {
            let text = excerpt(cell).into_owned();
            match found.map(|found| (found, columns.get(found.key))) {
                _ if cell.is_empty() || ignored.has(cell) => columns.add_unknown(index, cell, *at, ignored),
                // A link's label plays no part, unless it turns out to hold its rate.
                Some((Found { key: "description", is_later: true, .. }, _)) => {
                    columns.add_unknown(index, cell, *at, ignored);
                    columns.labels.push(index);
                }
                Some((found, None)) => columns.add(found, index, text),
                Some((Found { key: "description" | "id", .. }, Some(_))) => {}
                Some((found @ Found { key: "name", .. }, Some(_))) if is_vague(cell) => {
                    if columns.get("id").is_none() {
                        columns.add(Found { key: "id", ..found }, index, text);
                    }
                }
                Some((Found { is_later: false, .. }, Some(twin))) => {
                    let message = format!("the columns `{}` and `{text}` mean the same", twin.text);
                    slips.push(at.invalid(message, format!("remove one of them, or {}", ignoring(&text))));
                }
                Some(_) => columns.add_unknown(index, cell, *at, ignored),
                None => match headings.slip(&text) {
                    Some(help) => slips.push(at.invalid(format!("unknown column `{text}`"), help)),
                    None => columns.add_unknown(index, cell, *at, ignored),
                },
            }
        }
        let mut slips = slips.into_iter();
        slips.next().map_or(Ok(columns), |first| Err(Fault { further: slips.collect(), ..first }))
    }

    fn add(&mut self, Found { key, is_later, unit }: Found, index: usize, text: String) {
        self.known.push(Heading { key, index, text, unit: unit.into(), is_later });
    }

    fn add_unknown(&mut self, index: usize, heading: &str, at: Origin, ignored: &Ignored) {
        let has_heading = !heading.is_empty();
        let text = if has_heading { excerpt(heading).into_owned() } else { column_letters(index) };
        let is_ignored = ignored.has(&text) || ignored.has(heading);
        let is_nameless = !has_heading && index > self.first;
        let evidence =
            (!is_ignored).then(|| if is_nameless { Evidence::nameless() } else { Evidence::new(heading) });
        self.unknown.push(Unknown { index, text, at, has_heading, evidence });
    }

    pub fn get(&self, key: &str) -> Option<&Heading> {
        self.known.iter().find(|heading| heading.key == key)
    }

    /// Takes out the column for `key`, which then plays no part.
    pub fn remove(&mut self, key: &str) -> Option<Heading> {
        Some(self.known.remove(self.known.iter().position(|heading| heading.key == key)?))
    }

    /// The headings that are not known.
    pub fn unknown(&self) -> impl Iterator<Item = &str> {
        self.unknown.iter().filter(|it| it.has_heading && it.evidence.is_some()).map(|it| it.text.as_str())
    }

    /// Takes the units from `row`, if it holds nothing else.
    pub fn take_units(&mut self, row: &Row, header: &Row) -> bool {
        // A heading may be merged with the cell below it.
        let unit = |index: usize| match row.cell(index) {
            cell if cell == header.cell(index) => String::new(),
            cell => cell.trim_matches(['(', ')', '[', ']', '-']).to_owned(),
        };
        let telling = self.known.iter().filter(|it| !matches!(it.key, "id" | "description"));
        if !telling.map(|heading| unit(heading.index)).all(|unit| unit.is_empty() || is_unit(&unit)) {
            return false;
        }
        for heading in self.known.iter_mut().filter(|heading| heading.unit.is_empty()) {
            heading.unit = Some(unit(heading.index)).filter(|unit| is_unit(unit)).unwrap_or_default();
        }
        for Unknown { index, evidence, .. } in &mut self.unknown {
            evidence.iter_mut().for_each(|evidence| evidence.observe_unit(&unit(*index)));
        }
        true
    }

    /// Takes note of what `row` has in the unknown columns.
    pub fn observe(&mut self, row: &Row, table: &Table) {
        for index in self.width..row.width() {
            self.add_unknown(index, "", table.at(row, index), table.ignored);
        }
        self.width = self.width.max(row.width());
        self.observe_each(|index| row.cell(index).into_owned());
    }

    pub fn observe_each(&mut self, cell: impl Fn(usize) -> String) {
        for Unknown { index, evidence, .. } in &mut self.unknown {
            match (evidence, cell(*index)) {
                (Some(evidence), cell) if cell.starts_with(UNREADABLE) => evidence.observe_unreadable(),
                (Some(evidence), cell) => evidence.observe(&cell),
                (None, _) => {}
            }
        }
    }

    /// Says which columns played no part. `what` is the word for one.
    pub fn report(self, title: &str, what: &str, description: &mut Description) {
        let unknown =
            self.unknown.into_iter().filter(|it| it.evidence.is_some()).sorted_by_key(|it| it.index);
        let (grave, harmless): (Vec<_>, Vec<_>) =
            unknown.partition(|it| it.evidence.iter().any(Evidence::shows_quantities));
        for Unknown { text, at, has_heading, .. } in grave.into_iter().take(MOST_NAMED) {
            let (cause, fix) = match has_heading {
                true => ("holds times, sizes, rates or priorities", "rename it to"),
                false => ("has numbers and no heading", "head it with"),
            };
            let value = format!(
                "{title}: the unknown {what} `{text}` {cause}; {fix} the key that it means, such as `deadline`, or {}",
                ignoring(&text)
            );
            description.not_understood.push(Stated { value, at });
        }
        let names = harmless
            .iter()
            .filter(|it| it.has_heading && !self.labels.contains(&it.index))
            .take(MOST_NAMED)
            .map(|it| format!("`{}`", it.text))
            .join(", ");
        if !names.is_empty() {
            description.warnings.push(format!("{title}: ignoring the {what}s {names}"));
        }
    }
}
