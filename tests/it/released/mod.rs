//! What each release gave its users still works. It wrote the files in its folder of `tests/released/`.

#[rustfmt::skip]
mod api_089a8c4;
#[rustfmt::skip]
mod api_2b5734e;

use serde_json::Value;

use crate::support::{Scratch, repository, tailbound};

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

/// The lines of a stored list, each a name and what follows its colon.
fn lines(name: &str) -> Vec<(String, String)> {
    let parts = |line: &str| line.split_once(':').map(|(name, rest)| (name.into(), rest.trim().into()));
    stored(name).lines().map(|line| parts(line).unwrap()).collect()
}

fn parsed(toml: String) -> Value {
    serde_json::to_value(toml.parse::<toml::Table>().unwrap()).unwrap()
}

/// Asserts that the JSON of `call` has every key of the stored `file`, with a value of the same type.
fn assert_same_shape(file: &str, call: &str) {
    let [old, new]: [Value; 2] = [stored(file), today(&format!("{call} --format json"))]
        .map(|text| serde_json::from_str(&text).unwrap());
    assert_eq!(new["schema"], 1, "{call}");
    assert_keeps(&old, &new, file, |old, new| {
        old.is_null() || (!old.is_array() && std::mem::discriminant(old) == std::mem::discriminant(new))
    });
}

#[test]
fn a_stored_network_opens_with_every_key() {
    let (mut old, new) =
        (parsed(stored("2b5734e/every-key.converted.toml")), parsed(today("convert 2b5734e/every-key.toml")));
    // A guarantee may stand on its node or on each of its ports, so those are compared by their effect.
    old.as_object_mut().unwrap().remove("port");
    let [original, converted] = ["every-key.toml", "every-key.converted.toml"].map(|file| {
        serde_json::from_str::<Value>(&today(&format!("check 2b5734e/{file} --format json"))).unwrap()["ports"].take()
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
    let new = today("markov 2b5734e/chain.toml --shaped --delta 0.01 --format json");
    let [old, new] = [stored("2b5734e/markov.json"), new].map(|text| serde_json::from_str(&text).unwrap());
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
        assert_same_shape(&format!("2b5734e/{command}.json"), &call.replacen(' ', " 2b5734e/", 1));
    }
    for (name, call) in lines("089a8c4/calls.txt") {
        assert_same_shape(&format!("089a8c4/{name}.json"), &call.replacen(' ', " 089a8c4/", 1));
    }
    let scratch = Scratch::new();
    let tune = format!("tune 089a8c4/late.toml --vary offsets,priorities --out {}", scratch.path("t.toml"));
    assert_same_shape("089a8c4/tune.json", &tune);
}

#[test]
fn a_stored_network_and_its_workbook_open_whole() {
    let old = parsed(stored("089a8c4/every-key.converted.toml"));
    for file in ["every-key.toml", "every-key.converted.toml", "every-key.xlsx"] {
        let new = parsed(today(&format!("convert 089a8c4/{file}")));
        assert_keeps(&old, &new, file, |old, new| old == new);
        for tables in ["end_system", "switch", "link", "port", "queue", "flow"] {
            assert_eq!(old[tables].as_array().unwrap().len(), new[tables].as_array().unwrap().len());
        }
        let results = today(&format!("analyze 089a8c4/{file} --format json"));
        assert_eq!(serde_json::from_str::<Value>(&results).unwrap()["not_understood"], serde_json::json!([]));
    }
}

#[test]
fn every_released_column_and_file_is_still_written() {
    for ((name, call), (_, files)) in lines("089a8c4/calls.txt").into_iter().zip(lines("089a8c4/written.txt"))
    {
        let scratch = Scratch::new();
        let out = if files.is_empty() { String::new() } else { format!(" --out {}", scratch.path("out")) };
        let table = today(&format!("{} --format csv{out}", call.replacen(' ', " 089a8c4/", 1)));
        let columns: Vec<_> = table.lines().next().unwrap().split(',').collect();
        for column in stored(&format!("089a8c4/{name}.csv")).trim_end().split(',') {
            assert!(columns.contains(&column), "{call}: the column {column} is gone");
        }
        for file in files.split_whitespace() {
            assert!(std::fs::exists(scratch.path(&format!("out/{file}"))).unwrap(), "{call}: {file} is gone");
        }
    }
}

#[test]
fn every_released_flag_is_still_there() {
    for (command, flags) in lines("089a8c4/flags.txt") {
        let help = tailbound(&[&command, "--help"]).exits(0).stdout;
        for flag in flags.split(' ') {
            assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag} is gone");
        }
    }
}
