//! Network files in every format, and the commands `check`, `convert` and `generate`.

mod check;
mod flow_table;
mod generate;
mod limits;
mod mutations;
mod saved;
mod shown;
mod spec;
mod toml;
mod workbook;
mod xml;

use tailbound::Error;
use tailbound::input::read_network;
use tailbound::network::Network;

use crate::support::{Scratch, repository, tailbound};

/// The text of a file in tests/inputs.
fn sample(name: &str) -> String {
    std::fs::read_to_string(repository("tests/inputs").join(name)).unwrap()
}

/// `text` with its first `from` replaced.
#[track_caller]
fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no {from} to replace");
    text.replacen(from, to, 1)
}

/// A directory that holds the topology for a flow table.
fn folder() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("topology.toml", sample("topology.toml"));
    scratch
}

/// The network in a file as `convert` writes it, without the comments, and the warnings.
#[track_caller]
fn converted(name: &str, contents: impl AsRef<[u8]>) -> (String, String) {
    let run = tailbound(&["convert", &folder().write(name, contents)]).exits(0);
    (
        run.stdout
            .lines()
            .filter(|line| !line.starts_with('#') && !line.starts_with("description"))
            .collect::<Vec<_>>()
            .join("\n"),
        run.stderr,
    )
}

/// The status of the worst-case analysis of a file, and the bound of each path by its flow and destination.
#[track_caller]
fn bounds(name: &str, contents: impl AsRef<[u8]>) -> (i32, Vec<(String, f64)>) {
    let run = tailbound(&[
        "analyze",
        &folder().write(name, contents),
        "--method",
        "worst-case",
        "--format",
        "json",
    ]);
    let path = |path: &serde_json::Value| {
        let [flow, to] = ["flow", "destination"].map(|key| path[key].as_str().unwrap());
        (format!("{flow} > {to}"), path["worst_case_us"].as_f64().unwrap())
    };
    (run.status, run.json()["paths"].as_array().unwrap().iter().map(path).collect())
}

/// The network in a file.
#[track_caller]
fn network(name: &str, contents: impl AsRef<[u8]>) -> Network {
    read_network(folder().write(name, contents)).unwrap_or_else(|error| panic!("{error}"))
}

/// The error for a file.
#[track_caller]
fn refusal(name: &str, contents: impl AsRef<[u8]>) -> Error {
    read_network(folder().write(name, contents)).map(drop).unwrap_err()
}

/// Makes each edit to a sample, and expects an error on the edited line that holds the given words.
#[track_caller]
fn assert_refusals(name: &str, edits: &[(&str, &str, &str)]) {
    let text = sample(name);
    for (from, to, words) in edits {
        let error = refusal(name, edited(&text, from, to));
        assert!(error.to_string().contains(words), "{to}: {error}");
        let line = text[..text.find(from).unwrap()].matches('\n').count() + 1;
        assert_eq!(error.place().unwrap().line, line, "{to}: {error}");
    }
}
