//! The tables and keys of a network file as data from a program. They are written out as TOML, a key
//! to a line, so that the one reader checks them and each line can be named by its key.

use serde::{Deserialize, Deserializer};
use serde_json::Value as Json;

use super::{MAX_NESTING, too_deep};
use crate::network::Spec;
use crate::network::names::excerpt;
use crate::network::spec::value::{Value, key_text};
use crate::{Error, Result};

/// The TOML text of `tables`, and what to call each of its lines.
pub(super) fn as_toml(tables: &Json) -> Result<(String, Vec<String>)> {
    let Value::Table(top) = value(tables, 0)? else {
        return Err(Error::invalid("a network is a table of keys")
            .with_help("give the tables of a network file, such as `link` and `flow`"));
    };
    let (mut plain, mut tables) = (vec![(String::new(), "network".to_owned())], Vec::new());
    let mut put_table = |header: String, label: String, keys: Vec<(String, Value)>| {
        tables.push((header, label.clone()));
        tables.extend(keys.iter().map(|(key, value)| {
            (format!("{} = {value}", key_text(key)), format!("{label}.{}", excerpt(key)))
        }));
    };
    for (key, value) in top {
        let (name, label) = (key_text(&key), excerpt(&key).into_owned());
        match value {
            Value::Table(keys) => put_table(format!("[{name}]"), label, keys),
            Value::List(items) if items.iter().all(|item| matches!(item, Value::Table(_))) => {
                for (index, item) in items.into_iter().enumerate() {
                    if let Value::Table(keys) = item {
                        put_table(format!("[[{name}]]"), format!("{label}[{index}]"), keys);
                    }
                }
            }
            other => plain.push((format!("{name} = {other}"), label)),
        }
    }
    let (lines, labels): (Vec<_>, _) = plain.into_iter().chain(tables).unzip();
    Ok((lines.join("\n"), labels))
}

/// A null leaves its key out.
fn value(json: &Json, depth: usize) -> Result<Value> {
    Ok(match json {
        _ if depth > MAX_NESTING => return Err(too_deep()),
        Json::Null => return Err(Error::invalid("a list holds an item with no value").with_help("remove it")),
        Json::Bool(flag) => Value::Flag(*flag),
        // A table of data frames holds its whole numbers as floats.
        Json::Number(number) => match (number.as_i64(), number.as_f64().unwrap_or_default()) {
            (Some(whole), _) => Value::Whole(whole.into()),
            (None, real) if real.fract() == 0.0 && real.abs() < 1e15 => Value::Whole(real as i128),
            (None, real) => Value::Real(real),
        },
        Json::String(text) => text.into(),
        Json::Array(items) => {
            Value::List(items.iter().map(|item| value(item, depth + 1)).collect::<Result<_>>()?)
        }
        Json::Object(keys) => Value::Table(
            (keys.iter().filter(|(_, item)| !item.is_null()))
                .map(|(key, item)| Ok((key.clone(), value(item, depth + 1)?)))
                .collect::<Result<_>>()?,
        ),
    })
}

impl<'de> Deserialize<'de> for Spec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let network = super::network_from_json(&Json::deserialize(deserializer)?);
        network.map(|network| network.to_spec()).map_err(serde::de::Error::custom)
    }
}
