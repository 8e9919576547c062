//! `tailbound markov`.

use super::assert_near;
use crate::support::{Scratch, repository, tailbound};

fn solved(text: &str, flags: &[&str]) -> serde_json::Value {
    let scratch = Scratch::new();
    tailbound(&[&["markov", &scratch.write("chain.toml", text), "--format", "json"], flags].concat())
        .exits(0)
        .json()
}

#[track_caller]
fn assert_number(value: &serde_json::Value, exact: f64) {
    assert_near(value.as_f64().unwrap(), exact, 1e-9);
}

#[test]
fn every_sample_gives_a_table_data_and_well_formed_plots() {
    let files = std::fs::read_dir(repository("chains")).unwrap().map(|entry| entry.unwrap().path());
    let samples: Vec<_> = files.filter(|path| path.extension().is_some_and(|end| end == "toml")).collect();
    assert!(samples.len() >= 7);
    for sample in samples {
        let scratch = Scratch::new();
        let run = tailbound(&["markov", sample.to_str().unwrap(), "--out", &scratch.path("")]).exits(0);
        assert!(run.stdout.starts_with(sample.file_stem().unwrap().to_str().unwrap()));
        let written: Vec<_> =
            std::fs::read_dir(scratch.path("")).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(written.len() >= 3, "{written:?}");
        for plot in written.iter().filter(|path| path.extension().is_some_and(|end| end == "svg")) {
            roxmltree::Document::parse(&std::fs::read_to_string(plot).unwrap()).unwrap();
        }
    }
}

#[test]
fn the_three_ways_to_write_a_continuous_chain_agree_with_its_closed_form() {
    let ways = [
        "kind = 'continuous'\nrate_unit = '/h'\nmatrix = [[-1e-7, 1e-7], [0.5, -0.5]]",
        "kind = 'birth-death'\nstates = 2\nbirth = '1e-7 /h'\ndeath = ['0.5 /h']",
        "KIND = 'Continuous'\nstates = ['a', 'b']\n\
         transition = [{ from = 'a', to = 'b', rate = '1e-7/h' }, { from = 'b', to = 'a', rate = '0,5 /h' }]",
    ];
    for text in ways {
        let json = solved(text, &["--at", "120 min", "--at", "1e6 h"]);
        let down = 1e-7 / (0.5 + 1e-7);
        assert_number(&json["stationary"]["probabilities"][1], down);
        assert_number(&json["transient"][0]["probabilities"][1], down * (1.0 - (-1.000_000_2_f64).exp()));
        assert_number(&json["transient"][1]["time_s"], 3.6e9);
    }
}

#[test]
fn a_long_list_of_transitions_is_read_whole() {
    let step = |n| format!("[[transition]]\nfrom = {n}\nto = {}\nprobability = 1\n", (n + 1) % 4000);
    let json = solved(
        &format!("kind = 'discrete'\nstates = 4000\n{}", (0..4000).map(step).collect::<String>()),
        &[],
    );
    assert_number(&json["stationary"]["probabilities"][3999], 1.0 / 4000.0);
}

#[test]
fn a_queue_with_unlimited_room_can_start_far_beyond_its_usual_states() {
    let json = solved(
        "kind = 'queue'\narrival_rate = '1 /s'\nservice_rate = '2 /s'\ninitial = 500\nat = '10 s'",
        &[],
    );
    assert_number(&json["transient"][0]["mean"], 490.0);
    assert_number(&json["queue"]["mean_delay_us"], 1e6);
    assert_eq!(json["stationary"]["quantiles"][0], 29);
}

#[test]
fn a_poisson_file_gives_counts_and_event_times() {
    let json = solved("kind = 'poisson'\nrate = '2 /s'\nat = '1 s'\nevents = 4", &["--epsilon", "0.1"]);
    // P(N > 3) = 0.143 and P(N > 4) = 0.053.
    assert_eq!(json["windows"][0]["count"][0], 4);
    assert_number(&json["windows"][0]["counts"][1][2], 1.0 - 3.0 * (-2.0_f64).exp());
    assert_number(&json["events"][0]["time_s"][0], 10_f64.ln() / 2.0);
    assert_number(&json["events"][1]["mean_time_s"], 2.0);
}

#[test]
fn each_fault_is_refused_with_its_states_and_place() {
    let named = |rest: &str| format!("kind = 'discrete'\nstates = ['up', 'down', 'gone']\n{rest}");
    let cases = [
        (
            named("matrix = [[1, 0, 0], [0.5, 0.4, 0], [0, 0, 1]]"),
            ":3:10: the matrix is not stochastic: the probabilities sum to 0.9 out of `down`",
        ),
        (named("matrix = [[1, 0, 0], [0.5, 0, 0.5], [0, 0, 1]]"), "sets of states: {`up`}, {`gone`}"),
        (
            named("matrix = [[1, 0, 0], [-0.5, 1, 0.5], [0, 0, 1]]"),
            "from `down` to `up` has probability -0.5",
        ),
        (named("matrix = [[1, 0, 0], [1, 0], [0, 0, 1]]"), "the row of `down` has 2 entries"),
        (named("matrix = [[nan, 0, 0], [1, 0, 0], [0, 0, 1]]"), "not a finite number"),
        (named("[[transition]]\nfrom = 'up'\nto = 'dwon'\nprobability = 1"), "did you mean `down`?"),
        (named("servers = 2"), "`servers` does not go with"),
        ("kind = 'continuous'\nmatrix = [[0, 2], [1, 0]]".into(), "`2` has no unit"),
        (
            "kind = 'continuous'\nrate_unit = '/s'\nmatrix = [[-1, 2], [1, -1]]".into(),
            "does not sum to 0 for `0`",
        ),
        (
            "kind = 'queue'\narrival_rate = '2 /s'\nservice_rate = '1 /s'\nservers = 2".into(),
            "no stationary law",
        ),
        (
            "kind = 'birth-death'\nstates = 1e9\nbirth = '1 /s'\ndeath = '1 /s'".into(),
            "past the limit of 1000000",
        ),
        (
            "kind = 'birth-death'\nstates = 9999\nbirth = '1 /s'\ndeath = '1 /s'\nat = '1e6 h'".into(),
            "past the limit",
        ),
        ("kind = 'poisson'\nrate = '1e9 /s'\nat = '1 h'".into(), "past the limit"),
        (format!("kind = 'discrete'\nmatrix = {}", "[".repeat(100_000)), "nesting"),
        (String::new(), "does not say what `kind`"),
    ];
    let scratch = Scratch::new();
    for (text, expected) in cases {
        let run = tailbound(&["markov", &scratch.write("bad.toml", text)]).exits(2);
        assert!(run.stderr.contains(expected) && run.stdout.is_empty(), "{expected}: {}", run.stderr);
    }
}

#[test]
fn the_sensitivity_of_a_queue_needs_a_capacity() {
    let run = tailbound(&["markov", "chains/servers.toml", "--delta", "0.05"]).exits(2);
    assert!(run.stderr.contains("give the queue a `capacity`"), "{}", run.stderr);
    tailbound(&["markov", "chains/buffer.toml", "--delta", "0.05"]).exits(0);
}

#[test]
fn a_chain_with_two_traps_still_has_transient_laws() {
    let text =
        "kind = 'discrete'\nmatrix = [[1, 0, 0], ['1/4', '1/2', '1/4'], [0, 0, 1]]\ninitial = 1\nat = 2";
    let json = solved(text, &["--no-stationary"]);
    assert_eq!(json["transient"][0]["probabilities"], serde_json::json!([0.375, 0.25, 0.375]));
}

#[test]
fn a_shaped_simulation_that_runs_out_of_steps_says_so() {
    let run = tailbound(&["markov", "chains/buffer.toml", "--shaped", "--max-steps", "100"]).exits(1);
    assert!(run.stderr.contains("did not meet its stopping rule"));
}

#[test]
fn hostile_names_stay_text_in_a_file_saved_as_utf_16() {
    let text = "kind = 'discrete'\r\nname = '../x'\r\nstates = ['<script>', '=1+1']\r\nmatrix = [[0, 1], [1, 0]]\r\nat = 3";
    let scratch = Scratch::new();
    let file = scratch.write(
        "chain.toml",
        "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let run = tailbound(&["markov", &file, "--format", "csv", "--out", &scratch.path("out")]).exits(0);
    assert_eq!(run.stdout, "state,at_3_steps,stationary\n<script>,0.0,0.5\n'=1+1,1.0,0.5\n");
    let plot = std::fs::read_to_string(scratch.path("out/markov-transient.svg")).unwrap();
    assert!(plot.contains("&lt;script&gt;") && !plot.contains("<script"));
}
