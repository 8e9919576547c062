//! The estimate in what the commands print, and one law against another. A flow alone on its link takes 0.08 µs for
//! each byte of its payload and of the 67 B around it, so its delay has the law of its payload.

use serde_json::{Value, json};

use crate::analyze::{csv_rows, lone_flows, table};
use crate::support::{Scratch, tailbound};

fn lone_flow(scratch: &Scratch, payload: &str) -> String {
    scratch.write("lone.toml", lone_flows(1).replace("'433 B'", payload).replace("'41 us'", "'1 ms'"))
}

/// 13.36 µs nine times in ten, and else 117.36 µs.
const TWO_SIZES: &str = "{ values = ['100 B', '1400 B'], probabilities = [0.9, 0.1] }";
/// As a Poisson law, 100 B plus N steps of 100 B, where N has the mean 2.
const STEPS: &str =
    "{ law = 'weibull', shape = 2, min = '100 B', max = '1400 B', mean = '300 B', step = '100 B' }";

#[track_caller]
fn assert_near(got: &Value, expected: f64) {
    assert!(got.as_f64().is_some_and(|got| (got / expected - 1.0).abs() < 0.03), "{got} is not {expected}");
}

#[test]
fn the_estimate_stands_beside_the_bound_in_every_form_unless_it_is_turned_off() {
    let scratch = Scratch::new();
    let file = lone_flow(&scratch, TWO_SIZES);
    let run = |flags: &[&str]| {
        tailbound(&[&["analyze", &file, "--epsilon", "0.3", "--epsilon", "1e-3"], flags].concat()).exits(0)
    };
    let results = run(&["--format", "json"]).json();
    let (path, port) = (&results["paths"][0], &results["ports"][0]);
    assert_near(&path["estimate_mean_us"], 0.9 * 13.36 + 0.1 * 117.36);
    assert_near(&path["estimate_median_us"], 13.36);
    for (at, (delay, bytes)) in [(13.36, 167.0), (117.36, 1467.0)].into_iter().enumerate() {
        assert_near(&path["estimate_us"][at], delay);
        assert_near(&port["estimate_us"][at], delay);
        assert_near(&port["estimate_backlog_bytes"][at], bytes);
    }
    assert_near(
        &json!(csv_rows(&run(&["--format", "csv"]).stdout)[0]["estimate_us@3e-1"].parse::<f64>().unwrap()),
        13.36,
    );
    let stdout = run(&[]).stdout;
    assert!(
        table(&stdout, "Paths")[0].contains(&"estimate at 1e-3") && stdout.contains("proves nothing"),
        "{stdout}"
    );

    let alone = run(&["--format", "json", "--no-estimate"]).json();
    assert_eq!(
        (alone["paths"][0].get("estimate_us"), &alone["paths"][0]["delay_us"]),
        (None, &path["delay_us"])
    );
    assert_eq!(
        run(&["--format", "json", "--method", "estimate"]).json()["paths"][0]["delay_us"],
        path["estimate_us"]
    );
}

#[test]
fn the_margin_of_a_soft_deadline_is_never_that_of_the_estimate() {
    let results =
        tailbound(&["analyze", "networks/starter.toml", "--method", "estimate", "--format", "json"]).json();
    let of_weather =
        |table: &str| results[table].as_array().unwrap().iter().find(|row| row["flow"] == "weather").unwrap();
    let (path, requirement) = (of_weather("paths"), of_weather("requirements"));
    assert!(path["delay_us"][0].as_f64() < requirement["bound"].as_f64());
    assert_eq!(path["margin_us"], requirement["margin"]);
}

#[test]
fn a_missing_estimate_is_null_with_a_note_and_never_unbounded() {
    let scratch = Scratch::new();
    let file = scratch
        .write("bucket.toml", lone_flows(1).replace("bag = '4 ms'", "burst = '500 B'\nrate = '1 Mbit/s'"));
    let results = tailbound(&["analyze", &file, "--format", "json"]).exits(0).json();
    assert_eq!(
        [&results["paths"][0]["estimate_us"], &results["paths"][0]["estimate_mean_us"]],
        [&json!([null]), &json!(null)]
    );
    assert!(results["estimate_notes"].to_string().contains("token bucket"), "{results}");
    let stdout = tailbound(&["analyze", &file, "--method", "estimate"]).exits(0).stdout;
    assert!(stdout.contains("token bucket") && !stdout.contains("unbounded"), "{stdout}");
}

#[test]
fn compare_gives_the_spread_of_each_law_its_step_and_the_change_in_the_estimate() {
    let scratch = Scratch::new();
    let args = [
        "compare",
        &lone_flow(&scratch, STEPS),
        "--law",
        "poisson",
        "--law",
        "weibull:0.7",
        "--epsilon",
        "1e-3",
    ];
    let results = tailbound(&[&args[..], &["--format", "json"]].concat()).exits(0).json();
    let poisson = &results["laws"][0];
    assert_eq!(
        [&poisson["variant"], &poisson["step"], &poisson["flows"]],
        [&json!("poisson"), &json!(100.0), &json!(["v0"])]
    );
    assert_near(&poisson["standard_deviation"], 100.0 * 2f64.sqrt());
    assert!(results["variants"][0]["defaults_used"].to_string().contains("step = 100 B"));
    // The laws share their mean. The heavy tail is paid for by a lower median.
    let change = |key: &str| results["changes"][0]["mean_change"][key].as_f64().unwrap();
    assert!(
        change("estimate_mean").abs() < 0.02 && change("estimate_median") < -0.1 && change("estimate") > 0.1,
        "{results}"
    );

    let stdout = tailbound(&args).stdout;
    assert_eq!(table(&stdout, "Laws")[1], ["v0", "payload", "poisson", "300 B", "141 B", "100 B"]);
    let headings =
        ["mean", "change", "median", "change", "estimate at 1e-3", "change", "bound at 1e-3", "change"];
    assert_eq!(table(&stdout, "Estimated delays")[0][3..], headings);
}

#[test]
fn the_gaps_of_a_poisson_process_are_not_passed_off_as_redrawn() {
    let scratch = Scratch::new();
    let file =
        scratch.write("process.toml", lone_flows(1).replace("bag = '4 ms'", "poisson_rate = '250 /s'"));
    let run = tailbound(&["compare", &file, "--of", "interarrival"]);
    assert!(run.stderr.contains("the gaps of `v0` are not redrawn"), "{}", run.stderr);
    assert!(run.stdout.contains("not redrawn") && !run.stdout.contains("+0.0%"), "{}", run.stdout);
}

#[test]
fn simulate_plays_the_law_that_is_named() {
    let scratch = Scratch::new();
    let file = lone_flow(&scratch, STEPS);
    let flags = [
        "--law",
        "poisson",
        "--frames",
        "20000",
        "--epsilon",
        "0.9",
        "--epsilon",
        "0.03",
        "--format",
        "json",
    ];
    let results = tailbound(&[&["simulate", &file][..], &flags].concat()).exits(0).json();
    // P(N > 0) = 0.865, and the file's law never gives N = 0. P(N > 4) = 0.053 and P(N > 5) = 0.017.
    assert_near(&results["paths"][0]["delay_us"][0], 0.08 * 167.0);
    assert_near(&results["paths"][0]["delay_us"][1], 0.08 * 667.0);
    assert!(results["assumptions"].to_string().contains("step = 100 B"));
    assert!(tailbound(&["simulate", &file, "--law", "normal"]).exits(2).stderr.contains("weibull:SHAPE"));
}
