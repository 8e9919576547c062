//! How a table's columns are declared.

use std::ops::Deref;
use std::rc::Rc;

use super::{Cell, Column, Form, Table, Unit, Value};
use crate::output::number::{self, Round};

/// A table under way, whose columns are functions of an `R`.
pub(crate) struct Declaration<'a, R> {
    items: Rc<[R]>,
    table: Table<'a>,
    /// Where the columns of the latest call start. Modifiers apply to those.
    latest: usize,
}

impl<'a, R> Deref for Declaration<'a, R> {
    type Target = Table<'a>;

    fn deref(&self) -> &Table<'a> {
        &self.table
    }
}

impl<'a, R: Copy + 'a> Declaration<'a, R> {
    pub(super) fn new(items: Rc<[R]>) -> Self {
        let table =
            Table { columns: Vec::new(), rows: (0..items.len()).collect(), released: Default::default() };
        Self { items, table, latest: 0 }
    }

    pub fn table(self) -> Table<'a> {
        self.table
    }

    /// The same rows, as other items for the columns that follow.
    pub fn over<S>(self, items: impl IntoIterator<Item = S>) -> Declaration<'a, S> {
        Declaration { items: items.into_iter().collect(), table: self.table, latest: self.latest }
    }

    /// With the columns of `other`, which has the same rows.
    pub fn beside(mut self, other: Table<'a>) -> Self {
        self.latest = self.table.columns.len();
        self.table.columns.extend(other.columns);
        self
    }

    /// The order of the keys in CSV and in JSON, which scripts may count on. Other columns follow them.
    pub fn released(mut self, orders: [&str; 2]) -> Self {
        self.table.released = orders.map(Into::into);
        self
    }

    /// A figure in `unit`, which may move only in the direction of `round`.
    pub fn figure<V: Into<Value<'a>>>(
        self,
        key: &str,
        heading: &str,
        unit: Unit,
        round: Round,
        value: impl Fn(R) -> V + 'a,
    ) -> Self {
        let items = self.items.clone();
        self.push((key, heading), unit, round, Rc::new(move |row| value(items[row]).into()))
    }

    fn push(
        mut self,
        (key, heading): (&str, &str),
        unit: Unit,
        round: Round,
        value: Rc<dyn Fn(usize) -> Value<'a> + 'a>,
    ) -> Self {
        self.latest = self.table.columns.len();
        let (key, heading, (at, is_name, is_detail, is_last, only, sheet_key, cell)) =
            (key.into(), heading.into(), Default::default());
        self.table.columns.push(Column {
            key,
            heading,
            unit,
            round,
            at,
            is_name,
            is_detail,
            is_last,
            only,
            sheet_key,
            value,
            cell,
        });
        self
    }

    /// An upper bound, which is `None` where there is none.
    pub fn bound(self, key: &str, heading: &str, unit: Unit, bound: impl Fn(R) -> Option<f64> + 'a) -> Self {
        self.figure(key, heading, unit, Round::Up, move |item| Value::bound(bound(item)))
    }

    /// A whole number.
    pub fn count<V: Into<Value<'a>>>(self, key: &str, heading: &str, count: impl Fn(R) -> V + 'a) -> Self {
        self.figure(key, heading, Unit::Decimals(0), Round::Nearest, count)
    }

    /// Words, flush left.
    pub fn text<V: Into<Value<'a>>>(self, key: &str, heading: &str, text: impl Fn(R) -> V + 'a) -> Self {
        self.figure(key, heading, Unit::Words, Round::Nearest, text)
    }

    /// Words that name the row.
    pub fn name<V: Into<Value<'a>>>(self, key: &str, heading: &str, name: impl Fn(R) -> V + 'a) -> Self {
        self.text(key, heading, name).naming()
    }

    /// A value for programs alone.
    pub fn data<V: Into<Value<'a>>>(self, key: &str, value: impl Fn(R) -> V + 'a) -> Self {
        self.text(key, "", value)
    }

    /// Words for people alone.
    pub fn words<C: Into<Cell>>(self, heading: &str, cell: impl Fn(R) -> C + 'a) -> Self {
        self.text("", heading, |_| Value::Absent).shown(cell)
    }

    /// The same, flush right.
    pub fn figures<C: Into<Cell>>(self, heading: &str, cell: impl Fn(R) -> C + 'a) -> Self {
        self.count("", heading, |_| Value::Absent).shown(cell)
    }

    /// The columns that `declare` adds for each of `all`.
    pub fn each<T>(self, all: impl IntoIterator<Item = T>, declare: impl Fn(Self, T) -> Self) -> Self {
        let latest = self.table.columns.len();
        Self { latest, ..all.into_iter().fold(self, declare) }
    }

    /// A figure at each probability, under headings such as `delay at 1e-9`.
    pub fn series<V: Into<Value<'a>>>(
        self,
        (key, heading): (&str, &str),
        (unit, round): (Unit, Round),
        epsilon: &[f64],
        value: impl Fn(R, f64) -> V + Copy + 'a,
    ) -> Self {
        self.each(epsilon, |table, &at| {
            let heading = if heading.is_empty() {
                String::new()
            } else {
                format!("{heading} at {}", number::epsilon(at))
            };
            table.figure(key, &heading, unit, round, move |item| value(item, at)).at(at)
        })
    }

    fn modify(mut self, change: impl Fn(&mut Column<'a>)) -> Self {
        self.table.columns[self.latest..].iter_mut().for_each(change);
        self
    }

    /// It belongs to the series of its key, at this probability.
    pub fn at(self, epsilon: f64) -> Self {
        self.modify(|column| column.at = Some(epsilon))
    }

    /// It helps to name the row.
    pub fn naming(self) -> Self {
        self.modify(|column| column.is_name = true)
    }

    /// Programs find it after all other columns, wherever people read it.
    pub fn last(self) -> Self {
        self.modify(|column| column.is_last = true)
    }

    /// A brief table leaves it out.
    pub fn detail(self) -> Self {
        self.modify(|column| column.is_detail = true)
    }

    /// Of the forms for programs, only this one has it.
    pub fn only(self, form: Form) -> Self {
        self.modify(|column| column.only = Some(form))
    }

    /// The workbook, which people read too, has it under this key.
    pub fn in_workbook(self, key: &'static str) -> Self {
        self.modify(|column| column.sheet_key = Some(key))
    }

    /// People read `cell` in place of the value.
    pub fn shown<C: Into<Cell>>(self, cell: impl Fn(R) -> C + 'a) -> Self {
        let items = self.items.clone();
        let cell: Rc<dyn Fn(usize) -> Cell> = Rc::new(move |row| cell(items[row]).into());
        self.modify(|column| column.cell = Some(cell.clone()))
    }

    /// It is there only if `wanted`.
    pub fn when(mut self, wanted: bool) -> Self {
        if !wanted {
            self.table.columns.truncate(self.latest);
        }
        self
    }
}
