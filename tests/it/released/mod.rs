//! What the first release gave its users still works. It wrote the results in `tests/released/`.

#[rustfmt::skip]
mod api;

use serde_json::Value;

use crate::support::{repository, tailbound};

fn stored(name: &str) -> String {
    std::fs::read_to_string(repository("tests/released").join(name)).unwrap()
}

/// Runs `call`, whose second word is a stored file.
fn today(call: &str) -> String {
    let mut words: Vec<&str> = call.split(' ').collect();
    let file = format!("tests/released/{}", words[1]);
    words[1] = &file;
    let run = tailbound(&words);
    assert!(run.status < 2, "{call}: {}", run.stderr);
    run.stdout
}

/// Asserts that `new` has every key of `old`, with values that `agree`. Lists are compared as far as both go.
fn assert_keeps(old: &Value, new: &Value, at: &str, agree: fn(&Value, &Value) -> bool) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let new = new.get(key).unwrap_or_else(|| panic!("{at}.{key} is gone"));
                assert_keeps(old, new, &format!("{at}.{key}"), agree);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.is_empty() || !new.is_empty() => {
            old.iter().zip(new).for_each(|(old, new)| assert_keeps(old, new, &format!("{at}[]"), agree));
        }
        _ => assert!(agree(old, new), "{at} was {old}, and is {new}"),
    }
}

#[test]
fn a_stored_network_opens_with_every_key() {
    let parsed = |text: String| serde_json::to_value(text.parse::<toml::Table>().unwrap()).unwrap();
    let (mut old, new) =
        (parsed(stored("every-key.converted.toml")), parsed(today("convert every-key.toml")));
    // A guarantee may stand on its node or on each of its ports, so those are compared by their effect.
    old.as_object_mut().unwrap().remove("port");
    let [original, converted] = ["every-key.toml", "every-key.converted.toml"].map(|file| {
        serde_json::from_str::<Value>(&today(&format!("check {file} --format json"))).unwrap()["ports"].take()
    });
    assert_eq!(original, converted);
    assert_eq!(new["switch"][1]["service_rate"], "90 Mbit/s");
    assert_eq!(new["port"][0]["service_latency"], "7 us");
    assert_keeps(&old, &new, "", |old, new| old == new);
    for tables in ["end_system", "switch", "link", "queue", "flow"] {
        assert_eq!(old[tables].as_array().unwrap().len(), new[tables].as_array().unwrap().len());
    }
}

#[test]
fn a_stored_chain_gives_the_stored_laws() {
    let new = today("markov chain.toml --shaped --delta 0.01 --format json");
    let [old, new] = [stored("markov.json"), new].map(|text| serde_json::from_str(&text).unwrap());
    assert_keeps(&old, &new, "", |old, new| {
        old.as_f64().zip(new.as_f64()).map_or(old == new, |(old, new)| (old - new).abs() < 1e-9)
    });
}

#[test]
fn a_script_that_reads_the_stored_results_reads_todays() {
    for call in [
        "analyze network.toml --reached",
        "simulate network.toml --frames 2000",
        "check network.toml",
        "compare network.toml --law poisson --law weibull:0.7",
        "explain network.toml --flow attitude",
        "trace frames.csv",
    ] {
        let command = call.split(' ').next().unwrap();
        let [old, new]: [Value; 2] =
            [stored(&format!("{command}.json")), today(&format!("{call} --format json"))]
                .map(|text| serde_json::from_str(&text).unwrap());
        assert_eq!(new["schema"], 1, "{command}");
        assert_keeps(&old, &new, command, |old, new| {
            old.is_null() || (!old.is_array() && std::mem::discriminant(old) == std::mem::discriminant(new))
        });
    }
}
