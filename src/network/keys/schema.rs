//! The JSON Schema of the network file.

use serde_json::{Map, Value as Json, json};

use super::{Choice, Key, Kind};
use crate::network::roles::PRIORITIES;
use crate::network::spec::{FORMAT, READING_KEYS, TABLES};
use crate::network::{NodeKind, Priority, Spec, limits};
use crate::units::{Measure, Rate, Size, Time};

pub(super) fn reference(definition: &str) -> Json {
    json!({ "$ref": format!("#/definitions/{definition}") })
}

pub(super) fn quantity<T: Measure>(suffix: &str) -> Json {
    reference(&format!("{}{suffix}", T::NOUN.trim_start_matches("data ")))
}

pub(super) fn list_of(items: Json) -> Json {
    json!({ "type": "array", "items": items })
}

impl Spec {
    /// The JSON Schema of a network file in its usual spellings, with the help and the default of each key.
    pub fn json_schema() -> Json {
        let mut definitions = values();
        let mut tables =
            json!({ "format": { "description": "The version of the file format.", "const": FORMAT } });
        for (name, keys) in TABLES {
            let is_single = name == "network";
            let kind = if name == "switch" { NodeKind::Switch } else { NodeKind::EndSystem };
            let keys = keys.iter().chain(if is_single { READING_KEYS } else { &[] });
            definitions[name] =
                table(keys.enumerate().filter(|(_, key)| key.only_for.is_none_or(|only| only == kind)));
            tables[name] = if is_single { reference(name) } else { list_of(reference(name)) };
        }
        let having = |keys: &[&str]| keys.iter().map(|key| json!({ "required": [key] })).collect::<Json>();
        let ends = &mut definitions["link"]["properties"]["between"];
        (ends["minItems"], ends["maxItems"]) = (2.into(), 2.into());
        definitions["port"]["anyOf"] = having(&["service_rate", "service_latency"]);
        definitions["flow"]["allOf"] = json!([
            { "oneOf": having(&["bag", "burst", "poisson_rate"]) },
            { "oneOf": having(&["paths", "destinations"]) },
        ]);
        definitions["flow"]["dependencies"] = json!({
            "epsilon": { "anyOf": having(&["deadline", "deadlines"]) },
            "interarrival": ["bag"], "offset": ["bag"], "burst": ["rate"], "rate": ["burst"],
        });
        json!({
            "$schema": "http://json-schema.org/draft-07/schema#",
            "title": "tailbound network file",
            "type": "object",
            "properties": tables,
            "additionalProperties": false,
            "definitions": definitions,
        })
    }
}

/// Each key comes with its place in a tidy file.
fn table<'k>(keys: impl Iterator<Item = (usize, &'k Key)> + Clone) -> Json {
    let property = |(place, key): (usize, &Key)| {
        // In this draft, nothing counts beside a reference.
        let mut schema = (key.schema)();
        if schema.get("$ref").is_some() {
            schema = json!({ "allOf": [schema] });
        }
        schema["description"] = key.help.trim().into();
        schema["propertyOrder"] = place.into();
        let default = key.default.to_string();
        if !default.is_empty() {
            schema["default"] = serde_json::from_str(&default).unwrap_or(default.into());
        }
        (key.name.to_owned(), schema)
    };
    json!({
        "type": "object",
        "properties": keys.clone().map(property).collect::<Map<_, _>>(),
        "required": keys.filter(|(_, key)| key.is_required).map(|(_, key)| key.name).collect::<Json>(),
        "additionalProperties": false,
    })
}

/// The definitions of the values that keys take.
fn values() -> Json {
    const NUMBER: &str = r"\+?(\d[\d_]*([.,]\d*)?|\.\d+)([eE][+-]?\d+)?\s*";
    let measured = |units: &str, example: &str| json!({ "type": "string", "pattern": format!(r"^\s*({NUMBER}({units}))\s*$"), "examples": [example] });
    let level = json!({ "type": "integer", "minimum": 0, "maximum": Priority::LEVELS - 1 });
    json!({
        "text": { "type": "string" },
        "name": { "type": ["string", "integer"], "minLength": 1, "maxLength": limits::NAME_LENGTH },
        "path": { "type": "array", "minItems": 1, "items": reference("name") },
        "id": { "type": ["integer", "string"], "minimum": 0 },
        "whole": { "type": "integer", "minimum": 0 },
        "count": { "type": "integer", "minimum": 1 },
        "priority": { "anyOf": [Choice(PRIORITIES, true).schema(), level] },
        "time": measured("ps|ns|us|µs|μs|ms|s|min|h", "4 ms"),
        "size": measured("bit|kbit|Mbit|B|kB|KiB|MB|MiB|GB", "433 B"),
        "rate": { "anyOf": [measured("[kMG]?(bit/s|bps|B/s)", "100 Mbit/s"), { "const": "unlimited" }] },
        "frequency": measured(r"/\s*(ms|s|min|h)|Hz", "15 /h"),
        "share": measured("ppm|ppb|%", "100 ppm"),
        "time_law": law(&quantity::<Time>("")),
        "size_law": law(&quantity::<Size>("")),
        "rate_law": law(&quantity::<Rate>("")),
    })
}

fn law(value: &Json) -> Json {
    let form = |keys: Json, optional: &str| {
        let required = keys.as_object().into_iter().flat_map(Map::keys).filter(|&key| key != optional);
        let required: Json = required.cloned().collect();
        json!({ "type": "object", "properties": keys, "required": required, "additionalProperties": false })
    };
    let family = |name: &str, mut keys: Json| {
        keys["law"] = json!({ "const": name });
        ["min", "max", "step"].into_iter().for_each(|key| keys[key] = value.clone());
        form(keys, "step")
    };
    let chances = list_of(json!({ "type": "number", "minimum": 0, "maximum": 1 }));
    let shape = json!({ "type": "number", "minimum": 0.01, "maximum": 1000 });
    json!({ "anyOf": [
        value,
        form(json!({ "values": list_of(value.clone()), "probabilities": chances }), ""),
        family("uniform", json!({})),
        family("poisson", json!({ "mean": value })),
        family("weibull", json!({ "mean": value, "shape": shape })),
    ] })
}
