//! The account of a grid. Each cell that is not empty ends as read, as passed over by the user's word, as
//! plainly prose, or else as not understood.

use std::cell::RefCell;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::book::Content;
use super::cells::is_blank;
use super::columns::{Columns, Label};
use super::grid::{Grid, Row};
use super::prose::Prose;
use crate::input::unknown::{Ignored, ignoring};
use crate::network::description::{Description, Stated};
use crate::network::names::excerpt;
use crate::network::sources::{Layout, Origin, Sources, column_letters};

/// The most rows or columns of one grid that each kind of message names.
const MOST_NAMED: usize = 20;

/// The place of a row among those of the grid, and a column.
pub(super) type Spot = (usize, usize);

#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Loose,
    /// Of the table with this number.
    Entry(usize),
    Struck,
}

pub(super) struct Ledger<'g> {
    pub grid: &'g Grid,
    pub start: Origin,
    state: RefCell<State>,
}

struct State {
    is_read: Vec<Vec<bool>>,
    roles: Vec<Role>,
    /// What each table holds, and the label of each of its columns.
    tables: Vec<(Content, Vec<Label>)>,
    /// About cells that were read: for each fix the first cell, its cause, and all the rows.
    doubts: BTreeMap<&'static str, (Spot, String, Vec<usize>)>,
}

/// What one message is about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    /// Of the table with this number.
    Column(usize, usize),
    Row(usize),
    Sheet,
}

enum Outcome {
    Prose,
    PassedOver,
    Struck,
    /// With the first such cell, and why it is no prose.
    NotUnderstood(Spot, &'static str),
}

impl<'g> Ledger<'g> {
    pub fn new(grid: &'g Grid, sources: &mut Sources) -> Self {
        let layout = grid.name().map_or(Layout::Text, |name| Layout::Sheet(name.into()));
        let start = sources.add_as(layout, &grid.file, grid.text.clone()).1;
        let is_read = grid.rows.iter().map(|row| vec![false; row.cells.len()]).collect();
        let roles =
            grid.rows.iter().map(|row| if row.is_struck() { Role::Struck } else { Role::Loose }).collect();
        Self {
            grid,
            start,
            state: RefCell::new(State { is_read, roles, tables: Vec::new(), doubts: BTreeMap::new() }),
        }
    }

    pub fn at(&self, (place, column): Spot) -> Origin {
        self.start.plus(self.grid.rows[place].offset(column))
    }

    /// Notes that a cell has been read.
    pub fn settle(&self, (place, column): Spot) {
        if let Some(is_read) = self.state.borrow_mut().is_read[place].get_mut(column) {
            *is_read = true;
        }
    }

    pub fn settle_row(&self, place: usize) {
        self.state.borrow_mut().is_read[place].fill(true);
    }

    pub fn strike_row(&self, place: usize) {
        self.state.borrow_mut().roles[place] = Role::Struck;
    }

    /// Notes that what was read from a cell may not be what its author meant.
    pub fn doubt(&self, spot: Spot, cause: &str, fix: &'static str) {
        let mut state = self.state.borrow_mut();
        state.doubts.entry(fix).or_insert_with(|| (spot, cause.into(), Vec::new())).2.push(spot.0);
    }

    /// Notes a table, and gives its number.
    pub fn add_table(&self, content: Content, columns: &Columns) -> usize {
        let tables = &mut self.state.borrow_mut().tables;
        tables.push((content, columns.labels.clone()));
        tables.len() - 1
    }

    pub fn add_entry(&self, place: usize, table: usize) {
        self.state.borrow_mut().roles[place] = Role::Entry(table);
    }

    /// Tells `description` of each cell that was not read, and of the doubts about those that were.
    pub fn close(self, ignored: &Ignored, description: &mut Description) {
        let (state, title) = (self.state.borrow(), self.grid.title());
        let labels = state.tables.iter().flat_map(|table| table.1.iter().enumerate());
        let prose =
            Prose::new(self.grid, labels, state.tables.iter().any(|it| it.0 == Content::Links), description);
        let of_name =
            self.grid.name().filter(|_| !state.tables.is_empty()).and_then(|name| prose.of_name(name));
        let outcomes = self.outcomes(ignored, prose);
        if self.grid.is_hidden && !state.tables.is_empty() {
            description.warnings.push(format!("{title} is hidden, and is read like any other"));
        }
        let fix = "state that in its cells, and rename or remove the sheet";
        let mut doubts =
            Vec::from_iter(of_name.map(|why| ((0, 0), format!("the name of {title} {why}; {fix}"))));
        for (fix, (spot, cause, rows)) in &state.doubts {
            let further = match rows.iter().dedup().count() - 1 {
                0 => String::new(),
                1 => ", and likewise in one more row".into(),
                count => format!(", and likewise in {count} more rows"),
            };
            doubts.push((*spot, format!("{}: {cause}{further}; {fix}", self.cell_name(*spot))));
        }
        let (mut prose, mut passed_over, mut struck) = (Vec::new(), Vec::new(), Vec::new());
        for (part, outcome) in outcomes {
            let label = match part {
                Part::Column(table, column) => {
                    state.tables[table].1.get(column).filter(|it| !it.text.is_empty())
                }
                _ => None,
            };
            let name = match part {
                Part::Column(_, column) => label.map_or(format!("column {}", column_letters(column)), |it| {
                    format!("column `{}`", excerpt(&it.text))
                }),
                Part::Row(place) => format!("row {}", self.grid.rows[place].number),
                Part::Sheet => "the whole sheet".into(),
            };
            match (outcome, part) {
                (Outcome::Prose, Part::Sheet) => {
                    description
                        .warnings
                        .push(format!("{title} holds no table of the network, and is passed over"));
                }
                (Outcome::Prose, _) => {
                    prose.extend(label.filter(|it| !it.is_known).map(|it| format!("`{}`", excerpt(&it.text))))
                }
                (Outcome::PassedOver, _) => passed_over.push(name),
                (Outcome::Struck, _) => struck.push(name),
                (Outcome::NotUnderstood(spot, why), _) => {
                    doubts.push((spot, self.not_understood(spot, why, part, label)))
                }
            }
        }
        if !prose.is_empty() {
            description.warnings.push(format!("{title}: ignoring the columns {}", listed(prose)));
        }
        for (names, why) in [(passed_over, "as asked"), (struck, "struck through")] {
            description
                .passed_over
                .extend((!names.is_empty()).then(|| format!("{title}: {} ({why})", listed(names))));
        }
        let doubts = doubts.into_iter().sorted().take(MOST_NAMED);
        description.not_understood.extend(doubts.map(|(spot, value)| Stated { value, at: self.at(spot) }));
    }

    /// How the cells that were not read end, by the worst of each part.
    fn outcomes<'p>(&'p self, ignored: &Ignored, mut prose: Prose<'p>) -> BTreeMap<Part, Outcome> {
        let State { is_read, roles, tables, .. } = &*self.state.borrow();
        let is_sheet_ignored = tables.is_empty() && self.grid.name().is_some_and(|name| ignored.has(name));
        let mut outcomes = BTreeMap::new();
        for (place, row) in self.grid.rows.iter().enumerate() {
            for (column, cell) in
                row.filled().filter(|(column, it)| !is_read[place][*column] && !is_blank(&it.text))
            {
                let (part, entry) = match roles[place] {
                    Role::Entry(table) => (Part::Column(table, column), Some(&tables[table])),
                    _ if tables.is_empty() => (Part::Sheet, None),
                    _ => (Part::Row(place), None),
                };
                let label = entry.and_then(|table| table.1.get(column));
                if label.is_some_and(|label| ignored.is_aside(label.at) && !ignored.has(&label.text))
                    || matches!(outcomes.get(&part), Some(Outcome::PassedOver | Outcome::NotUnderstood(..)))
                {
                    continue;
                }
                let judged = |why: Option<_>| {
                    why.map_or(Outcome::Prose, |why| Outcome::NotUnderstood((place, column), why))
                };
                let outcome = match entry {
                    _ if is_sheet_ignored || self.is_ignored(part, label, (row, column), ignored) => {
                        Outcome::PassedOver
                    }
                    _ if roles[place] == Role::Struck || cell.is_struck() => Outcome::Struck,
                    Some((content, labels)) => {
                        judged(prose.in_entry((place, column), *content, labels, &is_read[place]))
                    }
                    None => judged(prose.loose((place, column))),
                };
                match (outcome, part) {
                    (Outcome::Struck, Part::Sheet) | (Outcome::Prose, _) => {
                        outcomes.entry(part).or_insert(Outcome::Prose);
                    }
                    (outcome, _) => drop(outcomes.insert(part, outcome)),
                }
            }
            prose.pass(row, matches!(roles[place], Role::Entry(_)));
        }
        outcomes
    }

    fn is_ignored(
        &self,
        part: Part,
        label: Option<&Label>,
        (row, column): (&Row, usize),
        ignored: &Ignored,
    ) -> bool {
        // Outside the entries a cell also goes by its text, and by the first in its row, as a setting does.
        let first =
            || row.filled().take(1).any(|(_, cell)| ignored.has(&cell.text)) || ignored.has(row.text(column));
        !ignored.is_empty()
            && (ignored.has(&self.handle(part, label)) || (matches!(part, Part::Row(_)) && first()))
    }

    /// The name by which the user can pass `part` over.
    fn handle(&self, part: Part, label: Option<&Label>) -> String {
        let sheet = self.grid.name().unwrap_or_default();
        match (part, label.filter(|label| !label.text.is_empty())) {
            (_, Some(label)) => label.text.clone(),
            (Part::Column(_, column), None) => column_letters(column),
            (Part::Row(place), _) => format!("{sheet} row {}", self.grid.rows[place].number).trim().into(),
            (Part::Sheet, _) => sheet.into(),
        }
    }

    fn cell_name(&self, (place, column): Spot) -> String {
        let row = &self.grid.rows[place];
        match self.grid.name() {
            Some(_) => format!("{}, cell {}{}", self.grid.title(), column_letters(column), row.number),
            None => self.grid.line(row),
        }
    }

    fn not_understood(&self, spot: Spot, why: &str, part: Part, label: Option<&Label>) -> String {
        let text = excerpt(self.grid.rows[spot.0].text(spot.1)).replace("; ", ", ");
        let (whereabouts, fix) = match (part, label.map(|it| (excerpt(&it.text), it.is_known, &it.twin))) {
            (_, Some((name, _, Some(twin)))) => {
                (format!("the column `{name}`, which means the same as `{twin}`"), "remove one of the two")
            }
            (_, Some((name, true, _))) => {
                (format!("the column `{name}`, which plays no part in this row"), "move it")
            }
            (_, Some((name, ..))) => {
                (format!("the unknown column `{name}`"), "head the column with the key that it means")
            }
            (Part::Column(..), _) => {
                ("a column with no heading".into(), "head the column with the key that it means")
            }
            (Part::Row(_), _) => (
                "a row that is no entry or known setting".into(),
                "state it under a known heading or setting",
            ),
            (Part::Sheet, _) => {
                ("a sheet with no known table".into(), "state it under a known heading or setting")
            }
        };
        let pass = ignoring(&excerpt(&self.handle(part, label)));
        format!("{}: `{text}` {why}, but is in {whereabouts}; {fix}, or {pass}", self.cell_name(spot))
    }
}

fn listed(names: Vec<String>) -> String {
    let further = names.len().saturating_sub(MOST_NAMED);
    let further = (further > 0).then(|| format!("and {further} more"));
    names.into_iter().take(MOST_NAMED).chain(further).join(", ")
}
