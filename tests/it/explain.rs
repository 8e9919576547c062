//! `tailbound explain`.

use serde_json::json;

use crate::support::{Scratch, repository, tailbound};

const FIVE_LINKS: &str = "tests/cases/five-links.toml";

#[test]
fn the_json_splits_each_hop_and_lists_the_scenario_with_the_observed_frame_last() {
    let json =
        tailbound(&["explain", FIVE_LINKS, "--flow", "v1", "--to", "e6", "--format", "json"]).exits(0).json();
    assert_eq!((&json["reached_us"], &json["worst_case_us"]), (&json!(272.0), &json!(272.0)));
    let column =
        |key: &str| json["hops"].as_array().unwrap().iter().map(|hop| hop[key].clone()).collect::<Vec<_>>();
    assert_eq!(column("latency_us"), [0.0, 16.0, 16.0]);
    assert_eq!(column("waiting_us"), [0.0, 40.0, 80.0]);
    assert_eq!(column("transmission_us"), [40.0; 3]);
    assert_eq!(column("contributors")[1], json!([{ "flow": "v2", "frames": 1, "waiting_us": 40.0 }]));
    let scenario = json["scenario"].as_array().unwrap();
    assert_eq!(scenario.len(), 5);
    assert_eq!(scenario[4], json!({ "flow": "v1", "release_us": 0.0, "payload_bytes": 433 }));
}

#[test]
fn out_writes_the_scenario_and_a_timeline_in_which_names_stay_text() {
    let scratch = Scratch::new();
    let text = std::fs::read_to_string(repository(FIVE_LINKS)).unwrap().replace("\"v2\"", "\"=<b>\"");
    let file = scratch.write("net.toml", text);
    let run =
        tailbound(&["explain", &file, "--flow", "v1", "--format", "csv", "--out", &scratch.path("out")])
            .exits(0);
    let read = |name: &str| std::fs::read_to_string(scratch.path(name)).unwrap();
    assert_eq!(read("out/hops.v1.e6.csv"), run.stdout);
    assert!(read("out/scenario.v1.e6.csv").contains("'=<b>,"));
    let svg = read("out/timeline.v1.e6.svg");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = picture.descendants().filter_map(|node| node.text()).map(str::trim).collect();
    for text in ["=<b>", "S1 → S3", "waits 80.00 µs for 2 frames"] {
        assert!(texts.contains(&text), "no `{text}` in {texts:?}");
    }
}

#[test]
fn a_deadline_below_the_reached_delay_is_certainly_missed() {
    let scratch = Scratch::new();
    let text = std::fs::read_to_string(repository("tests/cases/two-flows.toml")).unwrap();
    for (deadline, status, verdict) in [("255 us", 1, "certainly missed"), ("256 us", 0, "is met")] {
        let file = scratch.write("net.toml", format!("{text}deadline = '{deadline}'"));
        assert!(tailbound(&["explain", &file, "--flow", "v2"]).exits(status).stdout.contains(verdict));
    }
}

#[test]
fn an_unbounded_path_still_gets_a_delay_that_occurs() {
    let json = tailbound(&["explain", "tests/cases/overload.toml", "--flow", "v0", "--format", "json"])
        .exits(1)
        .json();
    // Its own frame twice, the latency, and one frame of each of eight other flows.
    assert!(json["worst_case_us"].is_null() && json["reached_us"].as_f64().unwrap() >= 10.0 * 123.04 + 16.0);
}

#[test]
fn a_wrong_flow_or_destination_is_refused_with_the_right_ones() {
    let refusal = |args: &[&str]| {
        tailbound(&[&["explain", "tests/cases/multicast.toml"], args].concat()).exits(2).stderr
    };
    assert!(refusal(&["--flow", "V1"]).contains("`v1`"));
    assert!(refusal(&["--flow", "v1"]).contains("one of: b, c"));
    assert!(refusal(&["--flow", "v1", "--to", "a"]).contains("does not go to `a`"));
    let run = tailbound(&["explain", "tests/cases/tandem.toml", "--flow", "arrivals"]).exits(2);
    assert!(run.stderr.contains("M/M/1"));
}

#[test]
fn a_port_is_filled_to_its_worst_backlog_and_its_buffer_judged() {
    let scratch = Scratch::new();
    let text = std::fs::read_to_string(repository("tests/cases/two-flows.toml")).unwrap();
    let with = |keys: &str| {
        scratch.write("net.toml", text.replace("name = \"S1\"", &format!("name = \"S1\"\n{keys}")))
    };
    // Both flows' largest frames, of 1000 B each, come together.
    let json = tailbound(&["explain", &with("buffer = '2000 B'"), "--port", "S1", "--format", "json"])
        .exits(0)
        .json();
    assert_eq!((&json["reached_bytes"], &json["worst_backlog_bytes"]), (&json!(2000.0), &json!(2000.0)));
    assert_eq!(json["occupants"][0], json!({ "flow": "v1", "from": "a", "frames": 1, "bytes": 1000.0 }));
    let run = tailbound(&["explain", &with("buffer_frames = 1"), "--port", "S1", "--to", "c"]).exits(1);
    assert!(run.stdout.contains("certainly overflows"), "{}", run.stdout);
    assert!(tailbound(&["explain", &with(""), "--port", "s1"]).exits(2).stderr.contains("`S1`"));
    tailbound(&["explain", &with(""), "--port", "S1", "--flow", "v1"]).exits(2);
}

#[test]
fn a_requirement_that_fails_gets_remedies_and_status_1() {
    let scratch = Scratch::new();
    let text = std::fs::read_to_string(repository("tests/cases/two-flows.toml")).unwrap();
    // `v2` takes 56 to 256 µs, and 40 µs less if the frames of `v1` are half as large.
    for requirement in ["deadline = '230 us'", "max_delay_jitter = '170 us'"] {
        let file = scratch.write("net.toml", format!("{text}{requirement}"));
        let json = tailbound(&["explain", &file, "--flow", "v2", "--format", "json"]).exits(1).json();
        let found = &json["remedies"][0];
        assert!(
            found["remedies"][0]["bound"].as_f64().unwrap()
                <= found["requirement"]["limit"].as_f64().unwrap()
        );
    }
}

#[test]
fn cables_and_a_quick_frame_show_in_the_explanation() {
    let explain =
        |file: &str| tailbound(&["explain", file, "--flow", "v1", "--format", "json"]).exits(0).json();
    let json = explain("tests/cases/cables.toml");
    assert_eq!((&json["hops"][1]["reached_so_far_us"], &json["reached_us"]), (&json!(97.0), &json!(127.0)));
    let json = explain("tests/cases/varying-latency.toml");
    let scenario = json["scenario"].as_array().unwrap();
    assert!(
        json["reached_us"] == 152.0 && scenario.iter().any(|frame| frame["latencies_us"]["S1"] == 0.0),
        "{json}"
    );
}

#[test]
fn a_soft_deadline_gets_remedies_only_if_its_tail_does_not_prove_it() {
    let scratch = Scratch::new();
    let text = std::fs::read_to_string(repository("tests/cases/crowd-40.toml")).unwrap();
    let text = text.replace("[network]", "[network]\nphasing = 'flow'");
    // The worst case is 1656 µs, and the N·D/D/1 tail is at 498 µs at 1e-9.
    let explain = |deadline: &str| {
        let file = scratch.write("net.toml", format!("{text}deadline = '{deadline}'\nepsilon = 1e-9\n"));
        tailbound(&["explain", &file, "--flow", "v40"]).exits(1).stdout
    };
    let (loose, tight) = (explain("1000 us"), explain("450 us"));
    assert!(loose.contains("met at its probability") && !loose.contains("Costliest"), "{loose}");
    assert!(tight.contains("not proven at its probability") && tight.contains("Costliest"), "{tight}");
}

#[test]
fn the_bounds_so_far_are_those_of_the_side_that_is_played() {
    // Side B has no bound, since a Poisson flow meets `v` there. On side A, `v` is behind a frame of 100 µs.
    let text = r#"
        network = { redundant = true }
        end_system = [{ name = "a" }, { name = "b" }, { name = "y" }, { name = "z" }]
        switch = [{ name = "S" }]
        link = [{ between = ["a", "S"] }, { between = ["b", "S"] }, { between = ["y", "S"] }, { between = ["z", "S"] }]
        flow = [
            { name = "v", source = "a", destinations = ["z"], bag = "4 ms", payload = "433 B" },
            { name = "w", source = "a", destinations = ["y"], bag = "4 ms", payload = "1183 B", networks = ["A"] },
            { name = "p", source = "b", destinations = ["z"], poisson_rate = "10 /s", payload = "183 B", networks = ["B"] },
        ]
    "#;
    let scratch = Scratch::new();
    let file = scratch.write("sides.toml", text);
    let json = tailbound(&["explain", &file, "--flow", "v", "--format", "json"]).exits(1).json();
    assert_eq!((&json["side"], &json["worst_case_us"]), (&json!("A"), &json!(null)));
    for (hop, exact) in [140.0, 196.0].into_iter().enumerate() {
        assert_eq!(json["hops"][hop]["reached_so_far_us"], exact);
        assert_eq!(json["hops"][hop]["worst_so_far_us"], exact);
    }
}
