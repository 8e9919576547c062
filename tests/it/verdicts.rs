//! What people read of an analysis beside its figures: the worst verdict, overloads, and what was analysed.

use calamine::{Reader, Xlsx, open_workbook};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::analyze::{csv_rows, installation, lone_flows, table};
use crate::support::{Scratch, tailbound};

/// The first part of `stdout` up to `end`, on one line.
fn unwrapped(stdout: &str, end: &str) -> String {
    stdout.split(end).next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn sheet(scratch: &Scratch, name: &str) -> Vec<Vec<String>> {
    let mut book: Xlsx<_> = open_workbook(scratch.path("out/results.xlsx")).unwrap();
    book.worksheet_range(name)
        .unwrap()
        .rows()
        .map(|row| row.iter().map(ToString::to_string).collect())
        .collect()
}

fn under(rows: &[Vec<String>], heading: &str, row: usize) -> String {
    rows[row][rows[0].iter().position(|it| it == heading).unwrap()].clone()
}

#[test]
fn a_path_or_port_that_meets_one_requirement_and_fails_another_is_not_shown_as_met() {
    let scratch = Scratch::new();
    // v1 meets its deadline and fails its jitter limit. The port meets its buffer in bytes, and not in frames.
    let file = installation(&scratch);
    let args =
        ["analyze", &file, "--method", "worst-case", "--format", "json", "--out", &scratch.path("out")];
    let results = tailbound(&args).exits(1).json();
    let (paths, ports) = (&results["paths"], results["ports"].as_array().unwrap());
    let port = ports.iter().find(|port| port["node"] == "S").unwrap();
    assert_eq!([&paths[0]["verdict"], &port["buffer_verdict"]], ["met", "met"]);
    assert_eq!([&paths[0]["overall_verdict"], &port["overall_verdict"]], ["not-proven", "not-proven"]);
    assert_eq!(paths[1]["overall_verdict"], Value::Null);
    for name in ["Paths", "Ports"] {
        assert_eq!(under(&sheet(&scratch, name), "verdict", 1), "not-proven");
    }
    let stdout = tailbound(&["compare", &file, &file, "--method", "worst-case"]).exits(1).stdout;
    assert_eq!(table(&stdout, "Paths, largest")[1].last(), Some(&"not proven: delay jitter limit"));
    assert!(
        table(&stdout, "Ports, largest").iter().any(|row| row.last() == Some(&"not proven: frame buffer"))
    );
}

#[test]
fn an_overload_leads_the_verdict_with_its_flows_and_its_deadlines_count_as_failed() {
    let scratch = Scratch::new();
    // 1000 B and 500 B each millisecond take 8 and 4 of the 10 Mbit/s from S to c.
    let text = "
        end_system = [{ name = 'a' }, { name = 'b' }, { name = 'c' }]
        switch = [{ name = 'S', buffer = '1 MB' }]
        link = [{ between = ['a', 'S'] }, { between = ['b', 'S'] }, { between = ['S', 'c'], rate = '10 Mbit/s' }]
        flow = [
            { name = 'small', source = 'a', destinations = ['c'], bag = '1 ms', payload = '433 B', deadline = '9 ms' },
            { name = 'large', source = 'b', destinations = ['c'], bag = '1 ms', payload = '933 B', deadline = '9 ms' },
        ]";
    let stdout = tailbound(&["analyze", &scratch.write("full.toml", text)]).exits(1).stdout;
    assert_eq!(
        unwrapped(&stdout, "full: "),
        "Verdict: port S → c is overloaded at 120.0% by large (80.0%), small (40.0%); 2 of 2 paths unbounded; 2 of 2 \
         deadlines not proven; 1 of 1 buffer not proven."
    );
    assert!(stdout.contains("Relieve port S → c") && !stdout.contains("tailbound size"), "{stdout}");
}

#[test]
fn a_hard_deadline_behind_poisson_traffic_has_no_worst_case_in_any_table_and_a_reason() {
    let scratch = Scratch::new();
    let file =
        scratch.write("poisson.toml", lone_flows(1).replace("bag = '4 ms'", "poisson_rate = '250 /s'"));
    let stdout = tailbound(&["analyze", &file, "--no-estimate"]).exits(1).stdout;
    assert_eq!(table(&stdout, "Requirements")[1][3], "none");
    assert!(table(&stdout, "Paths")[1].contains(&"none") && !stdout.contains("unbounded"), "{stdout}");
    assert!(unwrapped(&stdout, "\0").contains("Poisson traffic can bring any number of frames"), "{stdout}");
}

/// A table of one flow with the id 16, and two columns that no reader knows.
fn with_strange_columns(scratch: &Scratch) -> String {
    let headings = "Name,VL ID,Source,Destination,BAG (ms),Payload (B),Freshness (ms),Window (ms)";
    scratch.write("flows.csv", format!("{headings}\nv,16,a,b,3,433,0.01,2\n"));
    let topology = "end_system = [{ name = 'a' }, { name = 'b' }]\nlink = [{ between = ['a', 'b'] }]";
    scratch.write("network.toml", format!("{topology}\n[network]\nflow_table = 'flows.csv'"))
}

const IGNORE: [&str; 4] = ["--ignore-column", "Freshness (ms)", "--ignore-column", "Window (ms)"];

#[test]
fn several_doubts_are_counted_in_the_verdict_and_listed_under_it() {
    let scratch = Scratch::new();
    let stdout = tailbound(&["analyze", &with_strange_columns(&scratch)]).exits(1).stdout;
    assert!(
        stdout.starts_with("Verdict: not proven, since 2 parts of the input were not understood.\n"),
        "{stdout}"
    );
    let items = table(&stdout, "Not understood").concat().join(" ");
    assert!(
        items.matches("- ").count() >= 2 && items.contains("Freshness") && items.contains("Window"),
        "{items}"
    );
}

#[test]
fn every_result_lists_what_was_passed_over_and_shows_the_id() {
    let scratch = Scratch::new();
    let file = with_strange_columns(&scratch);
    let commands: [(&[&str], &str); 9] = [
        (&["analyze"], "/paths/0/id"),
        (&["compare", &file], "/variants/0/paths/0/id"),
        (&["simulate", "--frames", "100"], "/paths/0/id"),
        (&["explain", "--flow", "v"], "/id"),
        (&["explain", "--port", "a"], "/occupants/0/id"),
        (&["certify"], "/paths/0/id"),
        (&["size"], ""),
        (&["check"], ""),
        (&["tune", "--vary", "offsets"], ""),
    ];
    for (command, id) in commands {
        let args = [command, &[&file], &IGNORE].concat();
        assert!(
            table(&tailbound(&args).stdout, "Passed over").concat().concat().contains("Window"),
            "{command:?}"
        );
        let results = tailbound(&[&args[..], &["--format", "json"]].concat()).json();
        let own = results.pointer("/variants/0").unwrap_or(&results);
        assert!(own["passed_over"].to_string().contains("Freshness"), "{command:?}");
        assert!(id.is_empty() || results.pointer(id) == Some(&json!(16)), "{command:?}");
    }
}

#[test]
fn the_files_of_results_record_what_was_analysed() {
    let scratch = Scratch::new();
    let file = with_strange_columns(&scratch);
    let run = tailbound(&[&["analyze", &file, "--out", &scratch.path("out")][..], &IGNORE].concat()).exits(0);
    assert!(
        run.stderr.contains(&format!("start with {}", scratch.path("out/report.html"))),
        "{}",
        run.stderr
    );
    let results: Value =
        serde_json::from_slice(&std::fs::read(scratch.path("out/results.json")).unwrap()).unwrap();
    let input = |name: &str| {
        let hash = Sha256::digest(std::fs::read(scratch.path(name)).unwrap());
        json!({"file": scratch.path(name), "sha256": hash.iter().map(|byte| format!("{byte:02x}")).collect::<String>()})
    };
    assert_eq!(results["inputs"], json!([input("network.toml"), input("flows.csv")]));
    assert_eq!(results["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(
        results["flows"],
        json!([{"flow": "v", "bag_us": 3000.0, "lmax_bytes": 480, "priority": 0, "id": 16}])
    );

    let flows = sheet(&scratch, "Flows");
    assert_eq!(
        ["id", "bag_us", "lmax_bytes", "routes"].map(|key| under(&flows, key, 1)),
        ["16", "3000", "480", "a > b"]
    );
    // 3 ms is no BAG of ARINC 664.
    let checked = csv_rows(&tailbound(&[&["check", &file, "--format", "csv"][..], &IGNORE].concat()).stdout);
    assert!(checked[0]["code"].contains("bag"));
    assert_eq!(under(&sheet(&scratch, "Findings"), "message", 1), checked[0]["message"]);
    let verdict = sheet(&scratch, "Verdict").concat().join("\n");
    assert!(
        verdict.contains("Passed over") && verdict.contains(results["inputs"][1]["sha256"].as_str().unwrap())
    );
}

#[test]
fn a_renamed_flow_is_matched_by_its_id() {
    let scratch = Scratch::new();
    let named = |first: &str, second: &str| {
        lone_flows(2)
            .replace("name = 'v0'", &format!("name = '{first}'\nid = 1"))
            .replace("name = 'v1'", &format!("name = '{second}'\nid = 2"))
    };
    let (old, new) = (scratch.write("old.toml", named("x", "y")), scratch.write("new.toml", named("y", "z")));
    let results = tailbound(&["compare", &old, &new, "--format", "json"]).exits(0).json();
    for key in ["added_paths", "removed_paths", "verdicts"] {
        assert_eq!(results["changes"][0][key], json!([]), "{key}");
    }
}
