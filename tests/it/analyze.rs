//! What `analyze` prints. The networks are small enough for their figures to be worked out by hand.

use std::collections::HashMap;
use std::fmt::Write;

use serde_json::{Value, json};

use crate::support::{Scratch, repository, tailbound};

/// Two frames of 40 µs meet at a switch with 16 µs of latency: 96 µs at best, 136 µs at worst.
const DEADLINE: &str = "tests/cases/deadline.toml";

/// The rows of a CSV table, each field under its heading.
pub fn csv_rows(text: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// The words of each row under the heading that starts with `title`, the column headings first.
pub fn table<'a>(stdout: &'a str, title: &str) -> Vec<Vec<&'a str>> {
    let lines = stdout.lines().skip_while(|line| !line.starts_with(title)).skip(1);
    let cells = |line: &'a str| line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
    lines.take_while(|line| !line.is_empty()).map(cells).collect()
}

/// `count` flows, each alone on its link, with 40 µs of delay and a deadline of 41 µs and up.
pub fn lone_flows(count: usize) -> String {
    (0..count).rev().fold(String::new(), |mut text, n| {
        write!(
            text,
            "[[end_system]]\nname = 'a{n}'\n[[end_system]]\nname = 'b{n}'\n[[link]]\nbetween = ['a{n}', 'b{n}']\n\
             [[flow]]\nname = 'v{n}'\nsource = 'a{n}'\nbag = '4 ms'\npayload = '433 B'\npaths = [['b{n}']]\n\
             deadline = '{} us'\n",
            41 + n
        )
        .unwrap();
        text
    })
}

fn with_deadlines(scratch: &Scratch, edit: (&str, &str)) -> String {
    let text = std::fs::read_to_string(repository(DEADLINE)).unwrap();
    assert!(text.contains(edit.0));
    scratch.write("edited.toml", text.replace(edit.0, edit.1))
}

#[test]
fn json_has_the_documented_fields_with_a_figure_for_each_epsilon_in_order() {
    let args = ["analyze", DEADLINE, "--epsilon", "1e-3", "--epsilon", "1e-12", "--format", "json"];
    let results = tailbound(&args).exits(1).json();
    let head = json!({"schema": 1, "network": "deadline", "method": "bound", "phasing": "any",
                      "epsilon": [1e-3, 1e-12], "proven": false, "queues": []});
    let path = json!({"flow": "v2", "destination": "c", "route": ["b", "S1", "c"], "best_case_us": 96.0,
                      "worst_case_us": 136.0, "delay_us": [136.0, 136.0], "deadline_us": 135.0,
                      "margin_us": -1.0, "verdict": "not-proven", "delay_tail": null, "reached_us": null});
    let port = json!({"node": "S1", "to": "c", "load": 0.02, "worst_case_us": 96.0, "delay_us": [96.0, 96.0],
                      "worst_backlog_bytes": 1000, "backlog_bytes": [1000, 1000]});
    let last_port = results["ports"].as_array().unwrap().iter().find(|port| port["node"] == "S1").unwrap();
    for (got, expected) in [(&results, head), (&results["paths"][1], path), (last_port, port)] {
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(&got[key], value, "{key}");
        }
    }
}

#[test]
fn tails_come_as_pairs_in_json_and_as_rows_in_csv() {
    let args = ["analyze", DEADLINE, "--method", "worst-case", "--tails", "--flow", "v1", "--format"];
    let results = tailbound(&[&args[..], &["json"]].concat()).exits(1).json();
    assert_eq!(results["paths"][0]["delay_tail"], json!([[136.0, 0.0]]));
    assert_eq!(results["ports"][0]["backlog_tail"], json!([[500.0, 0.0]]));
    let csv = tailbound(&[&args[..], &["csv"]].concat()).stdout;
    assert_eq!(csv, "flow,destination,quantity,x,probability_above_x\nv1,c,delay_us,136.0,0.0\n");
}

#[test]
fn csv_reaches_paths_ports_and_queues() {
    let rows =
        |file, rows| csv_rows(&tailbound(&["analyze", file, "--format", "csv", "--rows", rows]).stdout);
    let paths = rows(DEADLINE, "paths");
    let fields = ["flow", "delay_us@1e-9", "margin_us", "verdict", "route"].map(|key| &paths[1][key]);
    assert_eq!(fields, ["v2", "136.0", "-1.0", "not-proven", "b > S1 > c"]);
    assert_eq!(
        rows(DEADLINE, "ports").iter().filter(|port| port["backlog_bytes@1e-9"] == "500.0").count(),
        2
    );
    assert_eq!(rows("tests/cases/runway.toml", "queues")[0]["utilization"], "0.75");
    assert_eq!(rows("tests/cases/overload.toml", "paths")[0]["worst_case_us"], "inf");
}

#[test]
fn the_summary_shows_the_tightest_margins_and_how_to_see_more() {
    let scratch = Scratch::new();
    let file = scratch.write("many.toml", lone_flows(300));
    let stdout = tailbound(&["analyze", &file, "--method", "worst-case"]).exits(0).stdout;
    let deadlines = table(&stdout, "Requirements, tightest first (10 of 300)");
    assert_eq!(deadlines[1], ["deadline", "v0 to b0", "41.00 µs", "40.00 µs", "1.00 µs", "met", "0", "0"]);
    assert_eq!((deadlines.len(), deadlines[10][1]), (11, "v9 to b9"));
    assert!(
        stdout.lines().count() < 55 && stdout.lines().all(|line| line.chars().count() <= 100),
        "{stdout}"
    );
    for phrase in ["Assumptions", "link_rate = 100 Mbit/s", "--all", "Verdict: 300 deadlines met"] {
        assert!(stdout.contains(phrase), "{phrase}");
    }
    let rows =
        |flags: &[&str]| table(&tailbound(&[&["analyze", &file], flags].concat()).stdout, "Ports").len() - 1;
    assert_eq!(
        [rows(&["--all"]), rows(&["--top", "3"]), rows(&["--flow", "v7", "--flow", "v8"])],
        [300, 3, 2]
    );
}

#[test]
fn an_overloaded_port_comes_first_and_is_named_on_standard_error() {
    let run = tailbound(&["analyze", "tests/cases/overload.toml"]).exits(1);
    assert_eq!(table(&run.stdout, "Ports")[1][..4], ["S1", "sink", "110.8%", "unbounded"]);
    assert!(run.stdout.starts_with("Verdict: port S1 → sink is overloaded at 110.8% by "));
    assert!(run.stderr.contains("warning:") && run.stderr.contains("sink"));
}

#[test]
fn a_table_rounds_a_bound_up_and_a_best_case_down() {
    // 500 B take 133.333... µs at 30 Mbit/s.
    let scratch = Scratch::new();
    let file = scratch.write("slow.toml", format!("[network]\nlink_rate = '30 Mbit/s'\n{}", lone_flows(1)));
    let stdout = tailbound(&["analyze", &file, "--method", "worst-case"]).exits(1).stdout;
    assert_eq!(table(&stdout, "Paths")[1], ["v0", "b0", "133.33 µs", "133.34 µs", "0.01 µs"]);
    assert_eq!(table(&stdout, "Requirements")[1][4], "-92.34 µs");
}

#[test]
fn a_hard_deadline_below_a_reached_delay_is_certainly_missed() {
    let stdout = tailbound(&["analyze", DEADLINE, "--reached"]).exits(1).stdout;
    let verdicts: Vec<_> = table(&stdout, "Requirements").iter().map(|row| row[5]).collect();
    assert_eq!(verdicts, ["verdict", "certainly missed", "met"]);
    assert!(stdout.starts_with("Verdict: 1 of 2 deadlines certainly missed.\n"));
    let path = &tailbound(&["analyze", DEADLINE, "--reached", "--format", "json"]).json()["paths"][1];
    let fields: [&Value; 3] = ["reached_us", "certainly_missed", "verdict"].map(|key| &path[key]);
    assert_eq!(fields, [&json!(136.0), &json!(true), &json!("not-proven")]);
}

#[test]
fn a_soft_deadline_below_a_reached_delay_may_still_hold() {
    let scratch = Scratch::new();
    let file = with_deadlines(&scratch, ("deadline = \"135 us\"", "deadline = \"135 us\"\nepsilon = 0.1"));
    let stdout = tailbound(&["analyze", &file, "--reached"]).stdout;
    assert!(stdout.contains("(a late frame can occur)") && !stdout.contains("certainly missed"), "{stdout}");
}

#[test]
fn little_gain_under_any_phasing_brings_advice_and_other_runs_do_not() {
    let advises = |flags: &[&str]| {
        tailbound(&[&["analyze", "tests/cases/two-flows.toml"], flags].concat())
            .stdout
            .contains("The gain is small, as phasing `any`")
    };
    assert_eq!(
        [advises(&[]), advises(&["--phasing", "flow"]), advises(&["--method", "worst-case"])],
        [true, false, false]
    );
}

#[test]
fn a_hard_deadline_that_fails_points_to_evidence_and_a_soft_one_to_the_phasing() {
    let hard = tailbound(&["analyze", DEADLINE]).stdout;
    assert!(hard.contains("`--reached`") && !hard.contains("--phasing"), "{hard}");
    assert!(hard.contains(&format!("`tailbound explain {DEADLINE} --flow v2 --to c`")), "{hard}");
    let scratch = Scratch::new();
    let file = with_deadlines(&scratch, ("deadline = \"135 us\"", "deadline = \"135 us\"\nepsilon = 0.1"));
    let soft = tailbound(&["analyze", &file]).stdout;
    assert!(soft.contains("--phasing") && !soft.contains("--reached"), "{soft}");
}

#[test]
fn only_a_bound_on_a_probability_is_printed_as_one() {
    // One frame in ten takes 40 µs, and the others 16 µs.
    let scratch = Scratch::new();
    let law = "{ values = ['133 B', '433 B'], probabilities = [0.9, 0.1] }";
    let file = scratch.write("late.toml", lone_flows(1).replace("'433 B'", law).replace("41 us", "30 us"));
    for (method, sign) in [("bound", "≤ 0.1"), ("pc", "≈ 0.1")] {
        let stdout = tailbound(&["analyze", &file, "--method", method]).exits(1).stdout;
        assert!(table(&stdout, "Requirements")[1][6].starts_with(sign), "{stdout}");
    }
}

#[test]
fn the_summary_has_a_few_lines_of_assumptions_and_all_on_request() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let args = ["analyze", DEADLINE, "--phasing", "flow"];
    let brief = tailbound(&args).stdout;
    assert!(table(&brief, "Assumptions").len() <= 6 && brief.contains("`min_latency`"), "{brief}");
    let full = words(&tailbound(&[&args[..], &["--assumptions"]].concat()).stdout);
    let results = tailbound(&[&args[..], &["--format", "json"]].concat()).json();
    let all = results["assumptions"].as_array().unwrap();
    assert!(all.len() > 2 && all.iter().all(|it| full.contains(it.as_str().unwrap())), "{full}");
}

/// The two flows of [`DEADLINE`] on networks A and B, at a priority switch, with a requirement of each kind.
pub fn installation(scratch: &Scratch) -> String {
    let text = "
        network = { redundant = true }
        end_system = [{ name = 'a' }, { name = 'b' }, { name = 'c' }]
        switch = [{ name = 'S', policy = 'priority', buffer = '1000 B', buffer_frames = 1 }]
        link = [{ between = ['a', 'S'] }, { between = ['b', 'S'] }, { between = ['S', 'c'] }]
        [[flow]]\nname = 'v1'\nsource = 'a'\ndestinations = ['c']\nbag = '4 ms'\npayload = '433 B'\npriority = 5
        deadline = '1 ms'\nmax_delay_jitter = '30 us'\nskew_max = '50 us'
        [[flow]]\nname = 'v2'\nsource = 'b'\ndestinations = ['c']\nbag = '4 ms'\npayload = '433 B'";
    scratch.write("installation.toml", text)
}

#[test]
fn every_kind_of_requirement_has_its_margin_and_those_that_fail_come_first() {
    let scratch = Scratch::new();
    let args = ["analyze", &installation(&scratch), "--method", "worst-case"];
    let stdout = tailbound(&args).exits(1).stdout;
    assert!(
        stdout.starts_with("Verdict: 1 of 1 delay jitter limit not proven; 2 of 2 frame buffers not proven.")
    );
    let rows = table(&stdout, "Requirements")
        .iter()
        .map(|row| row[..row.len().min(6)].join("|"))
        .collect::<Vec<_>>();
    let expected = [
        // By the share of the limit: -100%, -33%, 0, 20% and 86%.
        "frame buffer|S → c on A and B|1 frame|2 frames|-1 frame|not proven",
        "delay jitter limit|v1 to c|30.00 µs|40.00 µs|-10.00 µs|not proven",
        "buffer|S → c on A and B|1000 B|1000 B|0 B|met",
        "skew limit|v1 to c|50.00 µs|40.00 µs|10.00 µs|met",
        "deadline|v1 to c|1000.00 µs|136.00 µs|864.00 µs|met",
    ];
    assert_eq!(rows[1..], expected);

    let results = tailbound(&[&args[..], &["--format", "json"]].concat()).json();
    let path =
        ["delay_jitter_us", "skew_us", "networks", "may_be_overtaken"].map(|key| &results["paths"][0][key]);
    assert_eq!(path, [&json!(40.0), &json!(40.0), &json!(["A", "B"]), &json!(false)]);
    let switch = json!({"name": "S", "network": "B", "worst_backlog_bytes": 1000, "worst_backlog_frames": 2});
    assert_eq!((&results["switches"][1], results["requirements"].as_array().unwrap().len()), (&switch, 7));
    let csv =
        tailbound(&[&args[..], &["--format", "csv", "--rows", "priorities", "--flow", "v1"]].concat()).stdout;
    let classes = csv_rows(&csv).into_iter().filter(|row| row["node"] == "S");
    let classes =
        classes.map(|row| ["network", "priority", "worst_backlog_frames"].map(|key| &*row[key]).concat());
    assert_eq!(classes.collect::<Vec<_>>(), ["A51", "A01", "B51", "B01"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_network_too_large_for_the_address_space_is_refused_with_what_would_fit() {
    let scratch = Scratch::new();
    let file = scratch.write("large.toml", tailbound(&["generate", "--flows", "12000"]).exits(0).stdout);
    let mut command = std::process::Command::new("sh");
    command.args([
        "-c",
        "ulimit -v 300000 && exec \"$0\" analyze \"$1\" --phasing flow",
        env!("CARGO_BIN_EXE_tailbound"),
        &file,
    ]);
    let run = command.env("RAYON_NUM_THREADS", "1").output().unwrap();
    let stderr = String::from_utf8_lossy(&run.stderr);
    assert_eq!(run.status.code(), Some(2), "{stderr}");
    assert!(stderr.contains("address space") && stderr.contains("flows would fit"), "{stderr}");
}

#[test]
fn a_column_that_was_not_understood_is_named_in_every_verdict_until_it_is_ignored() {
    let scratch = Scratch::new();
    scratch
        .write("flows.csv", "VL,Source,Destination,BAG (ms),Payload (B),Freshness (ms)\nv,a,b,4,433,0.01\n");
    let topology = "end_system = [{ name = 'a' }, { name = 'b' }]\nlink = [{ between = ['a', 'b'] }]";
    let file = scratch.write("network.toml", format!("{topology}\n[network]\nflow_table = 'flows.csv'"));
    let run = tailbound(&["analyze", &file, "--out", &scratch.path("out")]).exits(1);
    let read = |name: &str| std::fs::read_to_string(scratch.path(&format!("out/{name}"))).unwrap();
    let (results, report) =
        (serde_json::from_str::<Value>(&read("results.json")).unwrap(), read("report.html"));
    let terminal = run.stdout.split("network: ").next().unwrap();
    let page = report.lines().find(|line| line.contains("id=\"verdict\"")).unwrap();
    for verdict in [terminal, results["verdict"].as_str().unwrap(), page] {
        assert!(
            ["not proven", "Freshness", "--ignore-column"].iter().all(|it| verdict.contains(it)),
            "{verdict}"
        );
    }
    assert_eq!([&results["proven"], &results["paths"][0]["worst_case_us"]], [&json!(false), &json!(40.0)]);
    tailbound(&["analyze", &file, "--ignore-column", "Freshness (ms)"]).exits(0);
}

#[test]
fn priorities_that_no_node_honours_are_passed_on() {
    let scratch = Scratch::new();
    let file = with_deadlines(&scratch, ("deadline = \"135 us\"", "priority = 'high'"));
    assert!(tailbound(&["analyze", &file]).stderr.contains("policy"));
}

#[test]
fn pc_says_that_it_assumes_independent_hops() {
    assert!(tailbound(&["analyze", DEADLINE, "--method", "pc"]).stdout.contains("assumes independent hops"));
}

#[test]
fn a_queue_shows_its_means_in_a_fitting_unit_and_no_worst_case() {
    // ρ = 15/20, and the mean delay is 1/(20 − 15) hours.
    let stdout = tailbound(&["analyze", "tests/cases/runway.toml"]).exits(0).stdout;
    assert_eq!(table(&stdout, "Queues")[1][..5], ["runway", "75.0%", "3.000", "9.00 min", "12.00 min"]);
    assert_eq!(table(&stdout, "Paths")[1].last(), Some(&"none"));
}

#[test]
fn regulated_flows_into_a_queue_are_labelled_as_an_approximation() {
    let scratch = Scratch::new();
    let text = lone_flows(1).replace("[['b0']]", "[['b0', 'host']]")
        + "[[queue]]\nname = 'host'\nservice_rate = '9000 /s'";
    let stdout = tailbound(&["analyze", &scratch.write("mixed.toml", text)]).exits(1).stdout;
    assert_eq!(table(&stdout, "Requirements")[1][4], "not proven (approximation)");
    for title in ["Paths", "Queues"] {
        assert_eq!(table(&stdout, title)[1].last(), Some(&"approximation"));
    }
}

#[test]
fn narrowing_to_a_flow_that_passes_does_not_hide_one_that_fails() {
    let stdout = tailbound(&["analyze", DEADLINE, "--flow", "v1"]).exits(1).stdout;
    assert!(!stdout.contains("v2") && stdout.contains("1 of 2 deadlines not proven"));
}

#[test]
fn a_wrong_call_says_what_would_be_right() {
    let cases: [(&[&str], &str); 6] = [
        (&["--flow", "V1"], "the nearest name is `v1`"),
        (&["--epsilon", "0"], "above 0 and below 1"),
        (&["--epsilon", "-1e-3"], "above 0 and below 1"),
        (&["--epsilon", "NaN"], "above 0 and below 1"),
        (&["--all-methods"], "--out"),
        (&["--out", "Cargo.toml"], "not a directory"),
    ];
    for (flags, phrase) in cases {
        let run = tailbound(&[&["analyze", DEADLINE], flags].concat()).exits(2);
        assert!(run.stderr.contains(phrase) && run.stdout.is_empty(), "{flags:?}: {}", run.stderr);
    }
    assert!(tailbound(&["analyze", DEADLINE, "--tails"]).stderr.contains("--tails has no effect"));
}
