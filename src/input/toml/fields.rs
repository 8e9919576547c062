//! Typed access to parsed TOML, with errors that point at the value.

use toml::de::DeValue;

use crate::network::description::Stated;
use crate::network::names::{self, excerpt, same_word};
use crate::network::sources::{Checked, Fault, Located, Origin};

/// Where each piece of a parsed text starts: in that text, and in its file. The first starts at 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct Offsets<'a>(pub &'a [(usize, Origin)]);

impl Offsets<'_> {
    pub fn origin(self, offset: usize) -> Origin {
        let (start, origin) = self.0[self.0.partition_point(|piece| piece.0 <= offset) - 1];
        origin.plus(offset - start)
    }
}

/// A TOML value, with its key and position.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Value<'a> {
    pub key: &'a str,
    pub at: Origin,
    value: &'a DeValue<'a>,
    offsets: Offsets<'a>,
}

impl<'a> Value<'a> {
    pub(super) fn root(value: &'a DeValue<'a>, offsets: Offsets<'a>) -> Self {
        Self { key: "the file", at: offsets.origin(0), value, offsets }
    }

    fn child(self, key: &'a str, value: &'a toml::Spanned<DeValue<'a>>) -> Self {
        Self { key, at: self.offsets.origin(value.span().start), value: value.get_ref(), ..self }
    }

    pub fn is_table(self) -> bool {
        self.value.is_table()
    }

    pub fn is_list(self) -> bool {
        self.value.is_array()
    }

    /// The error for a value that is not `wanted`.
    pub fn mismatch(self, wanted: &str) -> Fault {
        let found = match self.value {
            DeValue::String(_) => "text",
            DeValue::Integer(_) | DeValue::Float(_) => "a number",
            DeValue::Boolean(_) => "true or false",
            DeValue::Datetime(_) => "a date",
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
        };
        self.at.invalid(format!("`{}` cannot take {found} here", self.key), format!("write {wanted}"))
    }

    pub fn text(self) -> Checked<&'a str> {
        self.value.as_str().ok_or_else(|| self.mismatch("text in quotes"))
    }

    /// Text, or the digits of a bare number: a virtual link's id as its name, or a quantity that
    /// will be refused for want of a unit.
    pub fn scalar(self) -> Checked<&'a str> {
        match self.value {
            DeValue::Integer(integer) if integer.radix() == 10 => Ok(integer.as_str()),
            DeValue::Float(float) => Ok(float.as_str()),
            _ => self.text(),
        }
    }

    /// A finite number, with or without quotes.
    pub fn number(self) -> Checked<f64> {
        let text = self.scalar().map_err(|_| self.mismatch("a number"))?;
        text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            let message = format!("`{}` is not a finite number", excerpt(text));
            self.at.invalid(message, format!("`{}` takes a number such as 0.5 or 1e-9", self.key))
        })
    }

    pub fn boolean(self) -> Checked<bool> {
        self.value.as_bool().ok_or_else(|| self.mismatch("true or false, without quotes"))
    }

    /// The value as `parse` reads its text.
    pub fn parsed<T>(self, parse: impl FnOnce(&str) -> crate::Result<T>) -> Checked<T> {
        parse(self.scalar()?).at(self.at)
    }

    pub fn keyword<T: Copy>(self, choices: &[(&str, T)]) -> Checked<T> {
        self.parsed(|text| names::keyword(self.key, text, choices))
    }

    /// The items of a list. `example` shows one, for the error.
    pub fn list(self, example: &str) -> Checked<impl ExactSizeIterator<Item = Self> + use<'a>> {
        let items = self.value.as_array().ok_or_else(|| self.mismatch(example))?;
        Ok(items.iter().map(move |item| self.child(self.key, item)))
    }

    /// The keys, with their positions, and the values of a table whose keys the user chooses.
    pub fn entries(self, example: &str) -> Checked<impl Iterator<Item = (Stated<&'a str>, Self)> + use<'a>> {
        let table = self.value.as_table().ok_or_else(|| self.mismatch(example))?;
        Ok(table.iter().map(move |(key, value)| {
            let key = Stated { value: key.get_ref().as_ref(), at: self.offsets.origin(key.span().start) };
            (key, self.child(self.key, value))
        }))
    }

    /// One value of a table, before its keys are checked.
    pub fn peek(self, key: &'a str) -> Option<Self> {
        self.value.as_table()?.get(key).map(|value| self.child(key, value))
    }

    /// The fields of a table, which may only have the `known` keys, in any letter case.
    pub fn table(self, known: &[&'static str]) -> Checked<Fields<'a>> {
        self.table_with(known, Err)
    }

    /// As [`table`](Self::table), but a wrong key is left out if `report` goes on past it.
    pub(super) fn table_with(
        self,
        known: &[&'static str],
        report: impl Fn(Fault) -> Checked<()>,
    ) -> Checked<Fields<'a>> {
        let table = self.value.as_table().ok_or_else(|| self.mismatch("a table of keys and values"))?;
        let mut fields = Fields { owner: self, values: Vec::with_capacity(table.len()) };
        for (spelt, value) in table {
            let (at, spelt) = (self.offsets.origin(spelt.span().start), spelt.get_ref().as_ref());
            let exact = known.iter().find(|&&key| key == spelt);
            let Some(key) = exact.or_else(|| known.iter().find(|key| same_word(key, spelt))) else {
                report(at.fault(names::unknown("key", spelt, known)))?;
                continue;
            };
            if fields.get(key).is_some() {
                report(
                    at.invalid(format!("`{key}` is spelt in two ways"), format!("write `{key}` throughout")),
                )?;
                continue;
            }
            fields.values.push(self.child(key, value));
        }
        fields.values.sort_unstable_by_key(|value| value.at);
        Ok(fields)
    }
}

/// The values of a table whose keys are all known.
#[derive(Debug)]
pub(crate) struct Fields<'a> {
    owner: Value<'a>,
    /// In the order of the file.
    pub values: Vec<Value<'a>>,
}

impl<'a> Fields<'a> {
    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.values.iter().find(|value| value.key == key).copied()
    }

    pub fn require(&self, key: &str) -> Checked<Value<'a>> {
        self.get(key).ok_or_else(|| {
            self.owner
                .at
                .invalid(format!("this `{}` has no `{key}`", self.owner.key), format!("add `{key} = ...`"))
        })
    }

    /// What `read` makes of `key`, if the table has it.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(Value<'a>) -> Checked<T>) -> Checked<Option<T>> {
        self.get(key).map(read).transpose()
    }
}
