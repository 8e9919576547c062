//! One table of a network file, read on past its faults.

use super::fields::{Fields, Value};
use crate::Result;
use crate::distribution::Law;
use crate::network::Side;
use crate::network::description::Stated;
use crate::network::keys::{Key, Pair, Record};
use crate::network::roles::{self, Role};
use crate::network::sources::{Checked, Fault, Faults, Located};
use crate::units::Measure;

pub(super) struct Entry<'a> {
    fields: Fields<'a>,
    faults: &'a Faults,
    /// The faults before this table's.
    earlier: usize,
}

impl<'a> Entry<'a> {
    pub fn new(table: Value<'a>, known: &[&'static str], faults: &'a Faults) -> Checked<Self> {
        let earlier = faults.count();
        let fields = table.table_with(known, |fault| {
            faults.note(fault);
            faults.go_on()
        })?;
        Ok(Self { fields, faults, earlier })
    }

    pub fn is_faulty(&self) -> bool {
        self.faults.count() > self.earlier
    }

    pub fn values(&self) -> &[Value<'a>] {
        &self.fields.values
    }

    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.fields.get(key)
    }

    /// Reports the first of the required `keys` that the table lacks, unless a key that it has is misspelt.
    pub fn require(&self, keys: &[Key]) {
        if !self.is_faulty() {
            self.faults.keep(
                keys.iter()
                    .filter(|key| key.is_required)
                    .try_for_each(|key| self.fields.require(key.name).map(drop)),
            );
        }
    }

    pub fn read<T>(&self, key: &str, read: impl FnOnce(Value<'a>) -> Checked<T>) -> Option<Stated<T>> {
        let value = self.get(key)?;
        Some(Stated { value: self.faults.keep(read(value))?, at: value.at })
    }

    /// A list of texts.
    pub fn texts(&self, key: &str) -> Vec<Stated<String>> {
        let text = |item: Value| Ok(Stated { value: item.text()?.to_owned(), at: item.at });
        let texts = self.read(key, |list| list.list("a list of texts in quotes")?.map(text).collect());
        texts.map(Stated::value).unwrap_or_default()
    }
}

impl Record for Entry<'_> {
    fn word<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>> {
        self.read(key, |value| value.parsed(parse))
    }

    fn measure<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T>) -> Option<Stated<T>> {
        self.word(key, parse)
    }

    fn quantity<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<T>> {
        self.read(key, |value| role.quantity(value))
    }

    fn law<T: Measure>(&self, key: &str, role: Role<T>) -> Option<Stated<Law<T>>> {
        self.read(key, |value| role.law(value))
    }

    fn number(&self, key: &str) -> Option<Stated<f64>> {
        self.read(key, Value::number)
    }

    fn flag(&self, key: &str) -> Option<Stated<bool>> {
        self.read(key, Value::boolean)
    }

    fn pairs<T: Measure>(&self, key: &str, role: Role<T>, example: &str) -> Option<Stated<Vec<Pair<T>>>> {
        self.read(key, |table| role.pairs(table, example))
    }

    fn has_pairs(&self, key: &str) -> bool {
        self.get(key).is_some_and(Value::is_table)
    }

    fn networks(&self) -> Option<Stated<Option<Side>>> {
        self.read("networks", |list| {
            let sides = list.list(roles::NETWORKS_EXAMPLE)?.map(|side| side.keyword(roles::SIDES));
            roles::networks(&sides.collect::<Checked<Vec<_>>>()?).at(list.at)
        })
    }

    fn refuse(&self, fault: Fault) {
        self.faults.note(fault);
    }
}
