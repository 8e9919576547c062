//! One table of a network file, read on past its faults.

use super::fields::{Fields, Value};
use crate::Result;
use crate::distribution::Law;
use crate::input::record::{Pair, Record};
use crate::network::Side;
use crate::network::description::Stated;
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
    pub fn new(table: Value<'a>, known: &'static [&'static str], faults: &'a Faults) -> Checked<Self> {
        let earlier = faults.count();
        let fields = table.table_with(known, |fault| {
            faults.note(fault);
            faults.go_on()
        })?;
        let entry = Self { fields, faults, earlier };
        if let (Some(_), Some(second)) = (entry.find("lmax"), entry.find("frame_size")) {
            faults.note(second.at.invalid("`lmax` and `frame_size` mean the same", "keep one of the two"));
        }
        Ok(entry)
    }

    pub fn is_faulty(&self) -> bool {
        self.faults.count() > self.earlier
    }

    pub fn values(&self) -> &[Value<'a>] {
        &self.fields.values
    }

    fn find(&self, key: &str) -> Option<Value<'a>> {
        self.values().iter().find(|value| value.key == key).copied()
    }

    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.find(key).or_else(|| self.find("lmax").filter(|_| key == "frame_size"))
    }

    /// Reports the first of `keys` that the table lacks, unless a key that it has is misspelt.
    pub fn require(&self, keys: &[&str]) {
        if !self.is_faulty() {
            self.faults.keep(keys.iter().try_for_each(|key| self.fields.require(key).map(drop)));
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

    fn flag(&self, key: &str) -> Option<bool> {
        self.read(key, Value::boolean).map(Stated::value)
    }

    fn pairs<T: Measure>(&self, key: &str, role: Role<T>, example: &str) -> Option<Stated<Vec<Pair<T>>>> {
        self.read(key, |table| role.pairs(table, example))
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
