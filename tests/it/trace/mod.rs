//! `tailbound trace`.

mod against;
mod captures;
mod laws;
mod sequences;
mod tables;

use serde_json::Value;

use crate::support::{Run, Scratch, tailbound};

fn trace(contents: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    tailbound(&[&["trace", &scratch.write("recorded", contents)], flags].concat())
}

fn measured(contents: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    trace(contents, &[&["--format", "json"], flags].concat()).exits(0).json()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
fn assert_within(value: &Value, low: f64, high: f64) {
    assert!(
        value.as_f64().is_some_and(|value| (low..=high).contains(&value)),
        "{value} is not in {low}..={high}"
    );
}

#[track_caller]
fn assert_refused(contents: impl AsRef<[u8]>, flags: &[&str], expected: &str) {
    let run = trace(contents, flags).exits(2);
    assert!(run.stderr.contains(expected), "{expected}: {}", run.stderr);
}
