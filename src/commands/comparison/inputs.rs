//! What differs between two networks, in the tables and keys of the network file, whatever their formats.

use std::collections::HashMap;

use itertools::{Itertools, chain};
use serde_json::Value;

use crate::network::Network;

/// The keys that tell one entry of a table from the others.
const NAMING_KEYS: [&str; 4] = ["name", "between", "node", "to"];
/// The tables of the network file, in its order.
const TABLES: [&str; 7] = ["network", "end_system", "switch", "queue", "link", "port", "flow"];

/// One key with another value, or one entry that came or went.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct Difference {
    pub table: &'static str,
    /// Empty in the table `network`.
    pub name: String,
    /// `None` for a whole entry.
    pub key: Option<String>,
    /// Null where the input states nothing.
    pub old: Value,
    pub new: Value,
}

pub(super) fn differences(old: &Network, new: &Network) -> Vec<Difference> {
    // A default is no different from the same value stated.
    let (mut old, mut new) = (old.spelt_out(), new.spelt_out());
    // Most flows are the same, and would take much memory as JSON.
    let places: HashMap<_, _> =
        old.flow.iter().enumerate().map(|(at, flow)| (flow.name.clone(), at)).collect();
    let mut is_same = vec![false; old.flow.len()];
    new.flow.retain(|flow| {
        let twin = places.get(&flow.name).filter(|&&at| old.flow[at] == *flow);
        twin.inspect(|&&at| is_same[at] = true).is_none()
    });
    old.flow.retain(|flow| !is_same[places[&flow.name]]);
    (old.network.name, new.network.name) = (None, None);
    let [old, new] = [old, new].map(|spec| serde_json::to_value(spec).expect("a spec is plain data"));

    let mut differences = Vec::new();
    for table in TABLES {
        let [old, new] = [&old, &new].map(|spec| entries(&spec[table]));
        let [olds, news] =
            [&old, &new].map(|all| all.iter().map(|(name, keys)| (name, *keys)).collect::<HashMap<_, _>>());
        for name in chain(&new, &old).map(|(name, _)| name).unique() {
            let [old, new] = [&olds, &news].map(|all| all.get(name).copied().unwrap_or(&Value::Null));
            let mut add = |key: Option<&String>, old: &Value, new: &Value| {
                differences.push(Difference {
                    table,
                    name: name.clone(),
                    key: key.cloned(),
                    old: old.clone(),
                    new: new.clone(),
                });
            };
            if table != "network" && (old.is_null() || new.is_null()) {
                add(None, old, new);
                continue;
            }
            let keys =
                [old, new].into_iter().filter_map(Value::as_object).flat_map(|keys| keys.keys()).unique();
            for key in keys.filter(|&key| !NAMING_KEYS.contains(&&**key) && old[key] != new[key]) {
                add(Some(key), &old[key], &new[key]);
            }
        }
    }
    differences
}

/// The entries of a table with their names. The two ends of a link may come in either order.
fn entries(table: &Value) -> Vec<(String, &Value)> {
    let name = |entry: &Value| {
        let parts = NAMING_KEYS.iter().filter_map(|&key| entry.get(key));
        let mut parts = parts.map(|part| match part {
            Value::Array(ends) => ends.iter().map(shown).sorted().join(" – "),
            name => shown(name),
        });
        parts.join(" → ")
    };
    let entries = table.as_array().map_or(std::slice::from_ref(table), Vec::as_slice);
    entries.iter().filter(|entry| !entry.is_null()).map(|entry| (name(entry), entry)).collect()
}

/// `value` in few characters, without the quotes of TOML.
pub(super) fn shown(value: &Value) -> String {
    match value {
        Value::Null => "not stated".into(),
        Value::String(text) => text.clone(),
        Value::Array(items) => format!("[{}]", items.iter().map(shown).join(", ")),
        Value::Object(keys) => keys.iter().map(|(key, value)| format!("{key} {}", shown(value))).join(", "),
        other => other.to_string(),
    }
}

impl Difference {
    /// The old and the new value in words. Of a law or a list, only the parts that differ are shown.
    pub fn in_words(&self) -> [String; 2] {
        let (old, new) = (&self.old, &self.new);
        [(old, new), (new, old)].map(|(own, other)| match (own, other) {
            _ if self.key.is_none() => if own.is_null() { "absent" } else { "present" }.into(),
            (Value::Object(own), Value::Object(other)) => {
                let keys = own.iter().filter(|&(key, value)| other.get(key) != Some(value));
                shown(&keys.map(|(key, value)| (key.clone(), value.clone())).collect())
            }
            (Value::Array(own), Value::Array(other)) if own.iter().all(Value::is_array) => {
                own.iter().filter(|route| !other.contains(route)).map(shown).join(", ")
            }
            _ => shown(own),
        })
    }
}
