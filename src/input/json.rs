//! The tables and keys of a network file as data from a program. They become the values that the TOML parser
//! would give, so that the one reader checks them.

use serde::{Deserialize, Deserializer};
use serde_json::Value as Json;
use toml::Spanned;
use toml::de::DeValue;

use super::{MAX_NESTING, too_deep};
use crate::network::description::Description;
use crate::network::names::excerpt;
use crate::network::sources::Sources;
use crate::network::{Network, Spec};
use crate::{Error, Result};

pub(super) fn read(tables: &Json) -> Result<Network> {
    if !tables.is_object() {
        return Err(Error::invalid("a network is a table of keys")
            .with_help("give the tables of a network file, such as `link` and `flow`"));
    }
    let (mut description, mut labels) = (Description::named("network"), vec!["network".into()]);
    let root = value(tables, 0, 0, &mut labels)?;
    let read = super::toml::read_values(root.get_ref(), &mut description);
    description.finish(read, Sources::of_parts(labels))
}

/// `json`, whose position is the place of its `label` among `labels`. A null leaves its key out.
fn value<'j>(
    json: &'j Json,
    label: usize,
    depth: usize,
    labels: &mut Vec<String>,
) -> Result<Spanned<DeValue<'j>>> {
    // Tables and their keys have labels of their own, and what lies within a key's value shares that.
    let mut child = |item: &'j Json, step: &dyn Fn(&str) -> String| {
        let has_own = depth == 0 || !labels[label].contains('.');
        labels.extend(has_own.then(|| step(&labels[label])));
        value(item, if has_own { labels.len() - 1 } else { label }, depth + 1, labels)
    };
    let value = match json {
        _ if depth > MAX_NESTING => return Err(too_deep()),
        Json::Null => return Err(Error::invalid("a list holds an item with no value").with_help("remove it")),
        Json::Bool(flag) => DeValue::Boolean(*flag),
        Json::String(text) => DeValue::String(text.into()),
        // A table of data frames holds its whole numbers as floats.
        Json::Number(number) => DeValue::String(number.to_string().trim_end_matches(".0").to_owned().into()),
        Json::Array(items) => {
            let items =
                items.iter().enumerate().map(|(index, item)| child(item, &|list| format!("{list}[{index}]")));
            DeValue::Array(items.collect::<Result<_>>()?)
        }
        Json::Object(keys) => {
            let keys = keys.iter().filter(|(_, item)| !item.is_null()).map(|(key, item)| {
                let step = |table: &str| {
                    if depth == 0 { excerpt(key).into() } else { format!("{table}.{}", excerpt(key)) }
                };
                let item = child(item, &step)?;
                Ok((Spanned::new(item.span(), key.into()), item))
            });
            DeValue::Table(keys.collect::<Result<_>>()?)
        }
    };
    Ok(Spanned::new(label..label, value))
}

impl<'de> Deserialize<'de> for Spec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        read(&Json::deserialize(deserializer)?)
            .map(|network| network.to_spec())
            .map_err(serde::de::Error::custom)
    }
}
