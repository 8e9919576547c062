//! The types of keys. A quantity's [`Role`] is one too.

use std::collections::BTreeMap;

use serde_json::{Value as Json, json};

use super::schema::{list_of, quantity, reference};
use super::{Kind, Record};
use crate::Result;
use crate::distribution::Law;
use crate::network::description::Stated;
use crate::network::names::{Name, Names, keyword, tidy_name};
use crate::network::roles::{self, Role, SIDES, SPREAD};
use crate::network::sources::{Checked, Located, Origin};
use crate::network::spec::value::Value;
use crate::network::{Drift, PolicingJitter, Priority, Side};
use crate::units::{Measure, Size, Time, frequency_text, parse_frequency, share_text};

impl<T: Measure + Into<Value>> Kind for Role<T> {
    type Field = Option<T>;
    type Value = T;

    fn read(&self, key: &str, record: &impl Record, _: &mut Names) -> Option<Stated<T>> {
        record.quantity(key, *self)
    }

    fn check(&self, key: &str, field: &Option<T>, at: Origin, _: &mut Names) -> Option<Checked<T>> {
        field.map(|value| Role::check(*self, key, value).at(at))
    }

    fn write(&self, field: &Option<T>) -> Option<Value> {
        field.map(Into::into)
    }

    fn schema(&self) -> Json {
        quantity::<T>("")
    }
}

/// A law of quantities.
pub(crate) struct Drawn<T>(pub Role<T>);

impl<T: Measure + Into<Value>> Kind for Drawn<T> {
    type Field = Option<Law<T>>;
    type Value = Law<T>;

    fn read(&self, key: &str, record: &impl Record, _: &mut Names) -> Option<Stated<Law<T>>> {
        record.law(key, self.0)
    }

    fn check(&self, key: &str, field: &Self::Field, at: Origin, _: &mut Names) -> Option<Checked<Law<T>>> {
        let law = field.as_ref()?;
        Some(self.0.check(key, law.min()).and(self.0.check(key, law.max())).map(|_| law.clone()).at(at))
    }

    fn write(&self, field: &Self::Field) -> Option<Value> {
        field.as_ref().map(|law| Value::law(law, Into::into))
    }

    fn schema(&self) -> Json {
        quantity::<T>("_law")
    }
}

/// One word or number. A `Spec` is held to its range by reading what would be written.
pub(crate) struct Scalar<F, V> {
    parse: fn(&str) -> Result<V>,
    write: fn(&F) -> Option<Value>,
    /// Its definition in the schema.
    definition: &'static str,
}

pub(crate) const NAME: Scalar<String, String> =
    Scalar { parse: tidy_name, write: |name| Some(name.into()), definition: "name" };
pub(crate) const OPTIONAL_NAME: Scalar<Option<String>, String> =
    Scalar { parse: tidy_name, write: |name| name.as_ref().map(Into::into), definition: "name" };
pub(crate) const PROSE: Scalar<Option<String>, String> =
    Scalar { parse: |text| Ok(text.into()), definition: "text", ..OPTIONAL_NAME };
pub(crate) const VL_ID: Scalar<Option<u32>, u32> =
    Scalar { parse: roles::vl_id, write: |id| id.map(|id| Value::Whole(id.into())), definition: "id" };
pub(crate) const SUB_VL: Scalar<u32, u32> =
    Scalar { parse: roles::sub_vl, write: |&label| unless_zero(label), definition: "whole" };
pub(crate) const PRIORITY: Scalar<u8, Priority> =
    Scalar { parse: roles::priority, write: |&level| unless_zero(level.into()), definition: "priority" };
pub(crate) const FRAME_COUNT: Scalar<Option<u64>, u64> = Scalar {
    parse: |text| roles::count("frames", text),
    write: |count| count.map(|count| Value::Whole(count.into())),
    definition: "count",
};
pub(crate) const MESSAGE_COUNT: Scalar<Option<u64>, u64> =
    Scalar { parse: |text| roles::count("messages", text), ..FRAME_COUNT };
pub(crate) const DRIFT: Scalar<u32, Drift> = Scalar {
    parse: roles::drift,
    write: |&parts| (parts > 0).then(|| share_text(parts.into()).into()),
    definition: "share",
};
pub(crate) const FREQUENCY: Scalar<f64, f64> = Scalar {
    parse: parse_frequency,
    write: |&rate| Some(frequency_text(rate).into()),
    definition: "frequency",
};
pub(crate) const OPTIONAL_FREQUENCY: Scalar<Option<f64>, f64> =
    Scalar { parse: parse_frequency, write: |rate| FREQUENCY.write(rate.as_ref()?), definition: "frequency" };

fn unless_zero(number: u32) -> Option<Value> {
    (number > 0).then_some(Value::Whole(number.into()))
}

impl<F, V> Kind for Scalar<F, V> {
    type Field = F;
    type Value = V;

    fn read(&self, key: &str, record: &impl Record, _: &mut Names) -> Option<Stated<V>> {
        let has_unit = matches!(self.definition, "share" | "frequency");
        if has_unit { record.measure(key, self.parse) } else { record.word(key, self.parse) }
    }

    fn check(&self, _: &str, field: &F, at: Origin, _: &mut Names) -> Option<Checked<V>> {
        Some((self.parse)(&self.write(field)?.bare()).at(at))
    }

    fn write(&self, field: &F) -> Option<Value> {
        (self.write)(field)
    }

    fn schema(&self) -> Json {
        reference(self.definition)
    }
}

/// A keyword, of which the first is the default, and whether a file states even that.
pub(crate) struct Choice<T: 'static>(pub &'static [(&'static str, T)], pub bool);

impl<T: Copy + PartialEq> Kind for Choice<T> {
    type Field = T;
    type Value = T;

    fn read(&self, key: &str, record: &impl Record, _: &mut Names) -> Option<Stated<T>> {
        record.word(key, |text| keyword(key, text, self.0))
    }

    fn check(&self, _: &str, field: &T, _: Origin, _: &mut Names) -> Option<Checked<T>> {
        Some(Ok(*field))
    }

    fn write(&self, field: &T) -> Option<Value> {
        let place = self.0.iter().position(|choice| choice.1 == *field)?;
        (place > 0 || self.1).then(|| self.0[place].0.to_owned().into())
    }

    fn schema(&self) -> Json {
        json!({ "enum": self.0.iter().map(|choice| choice.0).collect::<Json>() })
    }
}

pub(crate) struct Flag;

impl Kind for Flag {
    type Field = bool;
    type Value = bool;

    fn read(&self, key: &str, record: &impl Record, _: &mut Names) -> Option<Stated<bool>> {
        record.flag(key)
    }

    fn check(&self, _: &str, field: &bool, _: Origin, _: &mut Names) -> Option<Checked<bool>> {
        Some(Ok(*field))
    }

    fn write(&self, field: &bool) -> Option<Value> {
        field.then_some(Value::Flag(true))
    }

    fn schema(&self) -> Json {
        json!({ "type": "boolean", "default": false })
    }
}

/// The builder holds it to its range, so that the message can name the flow.
pub(crate) struct Probability;

impl Kind for Probability {
    type Field = Option<f64>;
    type Value = f64;

    fn read(&self, key: &str, record: &impl Record, _: &mut Names) -> Option<Stated<f64>> {
        record.number(key)
    }

    fn check(&self, _: &str, field: &Option<f64>, _: Origin, _: &mut Names) -> Option<Checked<f64>> {
        field.map(Ok)
    }

    fn write(&self, field: &Option<f64>) -> Option<Value> {
        field.map(Value::Real)
    }

    fn schema(&self) -> Json {
        json!({ "type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1 })
    }
}

pub(crate) struct NodeName;

impl Kind for NodeName {
    type Field = Option<String>;
    type Value = Name;

    fn read(&self, key: &str, record: &impl Record, names: &mut Names) -> Option<Stated<Name>> {
        record.node_name(key, names).map(|name| name.at.states(name))
    }

    fn check(&self, _: &str, field: &Self::Field, at: Origin, names: &mut Names) -> Option<Checked<Name>> {
        field.as_ref().map(|name| names.mention(name, at))
    }

    fn write(&self, field: &Self::Field) -> Option<Value> {
        field.as_ref().map(Into::into)
    }

    fn schema(&self) -> Json {
        reference("name")
    }
}

pub(crate) struct Networks;

impl Kind for Networks {
    type Field = Vec<Side>;
    type Value = Option<Side>;

    fn read(&self, _: &str, record: &impl Record, _: &mut Names) -> Option<Stated<Option<Side>>> {
        record.networks()
    }

    fn check(&self, _: &str, field: &Vec<Side>, at: Origin, _: &mut Names) -> Option<Checked<Option<Side>>> {
        (!field.is_empty()).then(|| roles::networks(field).at(at))
    }

    fn write(&self, field: &Vec<Side>) -> Option<Value> {
        Value::list(field.iter().filter_map(|side| Choice(SIDES, true).write(side)))
    }

    fn schema(&self) -> Json {
        json!({ "type": "array", "items": Choice(SIDES, true).schema(), "minItems": 1, "uniqueItems": true })
    }
}

/// A time for each of some nodes, and an example of that.
pub(crate) struct ByNode(pub Role<Time>, pub &'static str);

impl Kind for ByNode {
    type Field = BTreeMap<String, Time>;
    type Value = Vec<(Name, Time)>;

    fn read(&self, key: &str, record: &impl Record, names: &mut Names) -> Option<Stated<Self::Value>> {
        let named = |(node, time): (Stated<String>, Time)| {
            Some((record.accept(names.mention(&node.value, node.at))?, time))
        };
        Some(record.pairs(key, self.0, self.1)?.map(|pairs| pairs.into_iter().filter_map(named).collect()))
    }

    fn check(
        &self,
        key: &str,
        field: &Self::Field,
        at: Origin,
        names: &mut Names,
    ) -> Option<Checked<Self::Value>> {
        let named =
            |(node, &time): (&String, _)| Ok((names.mention(node, at)?, self.0.check(key, time).at(at)?));
        (!field.is_empty()).then(|| field.iter().map(named).collect())
    }

    fn write(&self, field: &Self::Field) -> Option<Value> {
        Value::table(field.iter().map(|(node, &time)| (node.clone(), time.into())))
    }

    fn schema(&self) -> Json {
        json!({ "type": "object", "additionalProperties": reference("time") })
    }
}

/// One time for every switch of a flow, or a time for each of some.
pub(crate) struct Policing;

const BY_SWITCH: ByNode = ByNode(SPREAD, "a time for each switch: { S1 = \"200 us\" }");

impl Kind for Policing {
    type Field = Option<PolicingJitter>;
    /// No name stands for every switch.
    type Value = Vec<(Option<Name>, Time)>;

    fn read(&self, key: &str, record: &impl Record, names: &mut Names) -> Option<Stated<Self::Value>> {
        if record.has_pairs(key) {
            return Some(BY_SWITCH.read(key, record, names)?.map(each_named));
        }
        Some(record.quantity(key, SPREAD)?.map(|time| vec![(None, time)]))
    }

    fn check(
        &self,
        key: &str,
        field: &Self::Field,
        at: Origin,
        names: &mut Names,
    ) -> Option<Checked<Self::Value>> {
        Some(match field.as_ref()? {
            PolicingJitter::Everywhere(time) => {
                SPREAD.check(key, *time).at(at).map(|time| vec![(None, time)])
            }
            PolicingJitter::BySwitch(times) => BY_SWITCH.check(key, times, at, names)?.map(each_named),
        })
    }

    fn write(&self, field: &Self::Field) -> Option<Value> {
        match field.as_ref()? {
            PolicingJitter::Everywhere(time) => Some((*time).into()),
            PolicingJitter::BySwitch(times) => BY_SWITCH.write(times),
        }
    }

    fn schema(&self) -> Json {
        json!({ "anyOf": [reference("time"), BY_SWITCH.schema()] })
    }
}

fn each_named(times: Vec<(Name, Time)>) -> Vec<(Option<Name>, Time)> {
    times.into_iter().map(|(name, time)| (Some(name), time)).collect()
}

pub(crate) struct Quanta;

impl Kind for Quanta {
    type Field = BTreeMap<u8, Size>;
    type Value = [Size; Priority::LEVELS];

    fn read(&self, key: &str, record: &impl Record, _: &mut Names) -> Option<Stated<Self::Value>> {
        let example = "a size for each priority: { 0 = \"1538 B\", 1 = \"3076 B\" }";
        let Stated { value: pairs, at } = record.pairs(key, roles::QUANTUM, example)?;
        let pairs =
            pairs.into_iter().map(|(level, size)| Ok((roles::priority(&level.value).at(level.at)?, size)));
        let quanta = pairs.collect::<Checked<_>>().and_then(|pairs| roles::quanta(pairs).at(at));
        Some(at.states(record.accept(quanta)?))
    }

    fn check(
        &self,
        key: &str,
        field: &Self::Field,
        at: Origin,
        _: &mut Names,
    ) -> Option<Checked<Self::Value>> {
        let pairs = (field.iter()).map(|(level, &size)| {
            Ok((roles::priority(&level.to_string())?, roles::QUANTUM.check(key, size)?))
        });
        (!field.is_empty()).then(|| pairs.collect::<Result<_>>().and_then(roles::quanta).at(at))
    }

    fn write(&self, field: &Self::Field) -> Option<Value> {
        Value::table(field.iter().map(|(level, &size)| (level.to_string(), size.into())))
    }

    fn schema(&self) -> Json {
        let levels = json!({ "pattern": "^([0-7]|low|high)$" });
        json!({ "type": "object", "propertyNames": levels, "additionalProperties": reference("size") })
    }
}

/// A list, with the definition of its items in the schema. Each format has its own way to state one.
pub(crate) struct List(pub &'static str);

impl List {
    pub fn write<'i, T: 'i>(&self, items: &'i [T]) -> Option<Value>
    where
        &'i T: Into<Value>,
    {
        Value::list(items.iter().map(Into::into))
    }

    pub fn schema(&self) -> Json {
        list_of(reference(self.0))
    }
}
