//! What differs between two networks, in the tables and keys of the network file, whatever their formats.

use std::collections::HashMap;

use itertools::{Itertools, chain};
use serde_json::Value;

use crate::network::Network;
use crate::network::spec::value::{self, Keys};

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
    let first_names = super::flow_names(old, new);
    // A default is no different from the same value stated.
    let (mut old, mut new) = (old.spelt_out(), new.spelt_out());
    (old.network.name, new.network.name) = (None, None);
    let new_names: HashMap<&str, &str> = first_names.iter().map(|(&new, old)| (old.as_str(), new)).collect();
    for message in &mut old.message {
        message.flow = new_names.get(&*message.flow).copied().unwrap_or(&message.flow).to_owned();
    }

    let mut differences = Vec::new();
    for ((table, olds), (_, news)) in old.tables().into_iter().zip(new.tables()) {
        let olds = olds.map(|keys| (name(&keys), keys)).collect_vec();
        let mut unmatched: HashMap<&str, &Keys> = olds.iter().map(|(name, keys)| (&**name, keys)).collect();
        let mut compare = |name: &str, old: Option<&Keys>, new: Option<&Keys>| {
            let json = |keys: &Keys| serde_json::json!(value::Value::from(keys.clone()));
            let [old, new] = [old, new].map(|keys| keys.map_or(Value::Null, json));
            let mut add = |key: Option<&String>, old: &Value, new: &Value| {
                let (name, key, old, new) = (name.into(), key.cloned(), old.clone(), new.clone());
                differences.push(Difference { table, name, key, old, new });
            };
            let Some((olds, news)) = old.as_object().zip(new.as_object()) else {
                return add(None, &old, &new);
            };
            for key in chain(olds.keys(), news.keys())
                .unique()
                .filter(|&key| key != "between" && old[key] != new[key])
            {
                add(Some(key), &old[key], &new[key]);
            }
        };
        for keys in news {
            let own = name(&keys);
            let old =
                unmatched.remove(if table == "flow" { first_names[&*own].as_str() } else { own.as_str() });
            if old != Some(&keys) {
                compare(&own, old, Some(&keys));
            }
        }
        for (name, keys) in olds.iter().filter(|(name, _)| unmatched.contains_key(&**name)) {
            compare(name, Some(keys), None);
        }
    }
    differences
}

/// That which tells an entry from the others of its table. The two ends of a link may come in either order.
fn name(keys: &Keys) -> String {
    let part = |(key, value): &(&str, value::Value)| match (*key, value) {
        ("between", value::Value::List(ends)) => {
            Some(ends.iter().map(value::Value::bare).sorted().join(" – "))
        }
        ("name" | "node", name) => Some(name.bare().into()),
        ("to", node) => Some(format!(" → {}", node.bare())),
        ("flow", flow) => Some(format!(" on {}", flow.bare())),
        _ => None,
    };
    keys.iter().filter_map(part).collect()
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
