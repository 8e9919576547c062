//! A table of results: declared once, with typed columns, and rendered in every form.
//!
//! A column has a *key* for programs (CSV, JSON and the workbook) and a *heading* for people (the terminal and
//! the report). One that lacks either is left out there. Programs get its values as they are, and people get
//! them in the column's unit, rounded in its safe direction.

mod csv;
mod declaration;
mod json;
mod terminal;
mod value;
pub(crate) mod workbook;

use std::rc::Rc;

use itertools::Itertools;

pub(crate) use self::csv::Csv;
pub(crate) use self::declaration::Declaration;
pub(crate) use self::terminal::*;
pub(crate) use self::value::{Cell, Unit, Value};
use super::number::{self, Round};

/// A form in which programs read a table. The workbook has the columns of CSV.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Csv,
    Json,
}

#[derive(Clone)]
pub(crate) struct Column<'a> {
    pub key: String,
    pub heading: String,
    pub unit: Unit,
    round: Round,
    /// Its probability, if it is one of a series: CSV then has `key@1e-9`, and JSON one list for the series.
    at: Option<f64>,
    /// Whether it helps to name its row.
    pub is_name: bool,
    /// Whether a brief table leaves it out.
    is_detail: bool,
    is_last: bool,
    only: Option<Form>,
    sheet_key: Option<&'static str>,
    value: Rc<dyn Fn(usize) -> Value<'a> + 'a>,
    /// What people read, where the unit does not say it all.
    cell: Option<Rc<dyn Fn(usize) -> Cell + 'a>>,
}

impl<'a> Column<'a> {
    /// What a program gets.
    pub fn value(&self, row: usize) -> Value<'a> {
        (self.value)(row)
    }

    /// What a person reads.
    pub fn cell(&self, row: usize) -> Cell {
        self.cell.as_ref().map_or_else(|| self.value(row).shown(self.unit, self.round), |cell| cell(row))
    }

    /// Whether it is set flush right.
    pub fn is_figure(&self) -> bool {
        self.unit != Unit::Words
    }

    /// Its heading in CSV and the workbook.
    fn full_key(&self) -> String {
        self.at.map_or_else(|| self.key.clone(), |at| format!("{}@{}", self.key, number::epsilon(at)))
    }
}

/// Columns in the order in which people read them, and the rows to show. A row is a place among the items
/// that the table was declared of.
#[derive(Clone)]
pub(crate) struct Table<'a> {
    pub columns: Vec<Column<'a>>,
    pub rows: Vec<usize>,
    /// For each [`Form`], the keys that come first there.
    released: [String; 2],
}

impl<'a> Table<'a> {
    /// Starts a table with a row for each of `items`.
    pub fn of<R: Copy + 'a>(items: impl IntoIterator<Item = R>) -> Declaration<'a, R> {
        Declaration::new(items.into_iter().collect())
    }

    /// One table of several with the same columns. Each of `rows` is one of the tables and a row of it, or empty.
    pub fn stacked(tables: Vec<Self>, rows: Vec<Option<(usize, usize)>>) -> Self {
        let (tables, rows) = (Rc::new(tables), Rc::new(rows));
        let column = |(place, first): (usize, &Column<'a>)| {
            let [(tables, rows), (for_cells, rows_of_cells)] =
                [(); 2].map(|()| (tables.clone(), rows.clone()));
            let value =
                move |row: usize| rows[row].map(|(at, row)| tables[at].columns[place].value(row)).into();
            let cell = move |row: usize| {
                rows_of_cells[row].map(|(at, row)| for_cells[at].columns[place].cell(row)).into()
            };
            Column { value: Rc::new(value), cell: Some(Rc::new(cell)), ..first.clone() }
        };
        let columns = tables[0].columns.iter().enumerate().map(column).collect();
        Self { columns, rows: (0..rows.len()).collect(), released: tables[0].released.clone() }
    }

    /// The rows of each of `tables` in turn.
    pub fn joined(mut tables: Vec<Self>) -> Self {
        if tables.len() == 1 {
            return tables.remove(0);
        }
        let rows =
            tables.iter().enumerate().flat_map(|(at, it)| it.rows.iter().map(move |&row| Some((at, row))));
        let rows = rows.collect();
        Self::stacked(tables, rows)
    }

    /// With a first column in which every row has `label`, if there is one.
    pub fn labelled(mut self, key: &str, label: Option<&'a str>) -> Self {
        if let Some(label) = label {
            let first = Table::of([()]).name(key, "", |()| Value::Absent).table().columns.remove(0);
            self.columns.insert(0, Column { value: Rc::new(move |_| label.into()), ..first });
            self.released.iter_mut().for_each(|keys| keys.insert_str(0, &format!("{key} ")));
        }
        self
    }

    /// Only these rows, in this order.
    pub fn select(self, rows: impl IntoIterator<Item = usize>) -> Self {
        Self { rows: rows.into_iter().collect(), ..self }
    }

    /// Only the columns that are `wanted`.
    pub fn keep(mut self, wanted: impl Fn(&Column) -> bool) -> Self {
        self.columns.retain(wanted);
        self
    }

    /// Without the details, except those under these `headings`.
    pub fn brief(self, headings: &[&str]) -> Self {
        self.keep(|column| !column.is_detail || headings.contains(&&*column.heading))
    }

    /// The columns that people read, less those that are empty in every row.
    pub fn for_people(&self) -> Vec<&Column<'a>> {
        let is_filled =
            |it: &Column| self.rows.is_empty() || self.rows.iter().any(|&row| !it.cell(row).text.is_empty());
        self.columns.iter().filter(|column| !column.heading.is_empty() && is_filled(column)).collect()
    }

    /// The columns that programs read in `form`, in its order.
    fn for_programs(&self, form: Form) -> Vec<&Column<'a>> {
        let released = self.released[form as usize].split_whitespace().collect_vec();
        let place = |key: &str| released.iter().position(|&it| it == key).unwrap_or(usize::MAX);
        let columns =
            self.columns.iter().filter(|it| !it.key.is_empty() && it.only.is_none_or(|only| only == form));
        // A probability that was asked for twice has its two places in a list, but only one heading.
        let columns =
            columns.enumerate().unique_by(|(at, it)| (form == Form::Csv).then(|| it.full_key()).ok_or(*at));
        columns
            .map(|(_, column)| column)
            .sorted_by_key(|column| (place(&column.key), column.is_last))
            .collect()
    }
}
