//! A table as JSON: a list with an object for each row. `null` is unbounded.

use serde::{Serialize, Serializer};

use super::{Column, Form, Table, Unit, Value};
use crate::output::number::Round;

impl<'a> Table<'a> {
    /// What gives each row as an object, to go inside another.
    pub fn records(&self) -> impl Fn(usize) -> Value<'a> + use<'a> {
        let columns: Vec<_> = self.for_programs(Form::Json).into_iter().cloned().collect();
        move |row| {
            let entry = |series: &[Column<'a>]| match series {
                [column @ Column { at: None, .. }] => (column.key.clone(), value(column, row)),
                _ => {
                    (series[0].key.clone(), Value::List(series.iter().map(|it| value(it, row)).collect(), ""))
                }
            };
            let entries = columns.chunk_by(|a, b| a.key == b.key).map(entry);
            Value::Record(entries.filter(|entry| !matches!(entry.1, Value::Absent)).collect())
        }
    }
}

/// A size with a safe direction is rounded to whole bytes, so that a program may read it as an integer.
fn value<'a>(column: &Column<'a>, row: usize) -> Value<'a> {
    match (column.value(row), column.unit, column.round) {
        (Value::Number(bytes), Unit::Bytes, Round::Up) if bytes.is_finite() => {
            Value::Count(bytes.ceil() as u64)
        }
        (Value::Number(bytes), Unit::Bytes, Round::Down) if bytes >= 0.0 => Value::Count(bytes as u64),
        (value, ..) => value,
    }
}

impl Serialize for Table<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows.iter().copied().map(self.records()))
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) if number.is_finite() => number.serialize(serializer),
            Self::Absent | Self::Null | Self::Number(_) | Self::NoMaximum => serializer.serialize_none(),
            Self::Text(text) => text.serialize(serializer),
            Self::Count(count) => count.serialize(serializer),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Verdict(verdict) => verdict.serialize(serializer),
            Self::List(items, _) => items.serialize(serializer),
            Self::Steps(steps) => steps.serialize(serializer),
            Self::Record(entries) => serializer.collect_map(entries.iter().map(|(key, value)| (key, value))),
        }
    }
}
