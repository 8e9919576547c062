//! `tailbound simulate`.

use crate::support::{Scratch, repository, tailbound};

const TWO_FLOWS: &str = "tests/cases/two-flows.toml";

#[test]
fn the_json_gives_each_path_its_quantiles_and_null_where_frames_are_too_few() {
    let args = ["--frames", "2e4", "--epsilon", "0.3", "--epsilon", "1e-9", "--tails", "--format", "json"];
    let json = tailbound(&[&["simulate", TWO_FLOWS][..], &args].concat()).exits(0).json();
    let paths = json["paths"].as_array().unwrap();
    assert_eq!(paths.iter().map(|path| path["frames"].as_u64().unwrap()).sum::<u64>(), 20_000);
    // Half of the frames take 56 µs, four in ten take 96 µs, and one in ten 176 µs. Few meet the other flow.
    let path = &paths[0];
    assert_eq!((&path["flow"], &path["destination"]), (&"v1".into(), &"c".into()));
    assert_eq!(path["delay_us"], serde_json::json!([96.0, null]));
    assert!(path["delay_interval_us"][0][0].as_f64().unwrap() <= 96.0);
    assert!((path["mean_us"].as_f64().unwrap() - 84.0).abs() < 2.0);
    assert!((176.0..=256.0).contains(&path["max_us"].as_f64().unwrap()));
    assert_eq!(path["delay_tail"][0][0], 56.0);
    let port = json["ports"].as_array().unwrap().iter().find(|port| port["node"] == "S1").unwrap();
    assert_eq!(port["backlog_bytes"][0], 500.0);
}

#[test]
fn the_table_and_the_csv_hold_the_same_delay() {
    let run = |format| {
        tailbound(&["simulate", "tests/cases/lone.toml", "--frames", "2000", "--format", format]).exits(0)
    };
    let table = run("table").stdout;
    assert!(table.contains("208.0 ±0.0 µs") && table.contains("--frames 1.1e4"), "{table}");
    let csv = run("csv").stdout;
    assert!(csv.starts_with("flow,destination,frames,mean_us,max_us,delay_us@1e-2,"), "{csv}");
    assert!(csv.lines().nth(1).unwrap().starts_with("v1,b,2000,208"), "{csv}");
}

#[test]
fn a_missed_deadline_an_overflow_or_an_overload_gives_status_1() {
    let scratch = Scratch::new();
    let text = std::fs::read_to_string(repository(TWO_FLOWS)).unwrap();
    let with = |keys: &str| format!("{text}{keys}");
    let buffered = |size: &str| text.replace("name = \"S1\"", &format!("name = \"S1\"\nbuffer = \"{size}\""));
    for (text, status) in [
        (with("deadline = '256 us'"), 0),
        (with("deadline = '150 us'"), 1),
        (with("deadline = '150 us'\nepsilon = 0.2"), 0),
        (with("deadline = '150 us'\nepsilon = 0.05"), 1),
        (with("max_delay_jitter = '200 us'"), 0),
        (with("max_delay_jitter = '100 us'"), 1),
        (buffered("2000 B"), 0),
        (buffered("900 B"), 1),
    ] {
        tailbound(&["simulate", &scratch.write("net.toml", text), "--frames", "10000"]).exits(status);
    }
    let run = tailbound(&["simulate", "tests/cases/overload.toml", "--frames", "1000"]).exits(1);
    assert!(run.stderr.contains("S1 → sink is overloaded") && run.stdout.contains("overloaded"));
}

#[test]
fn the_plot_shows_the_simulated_tail_with_the_bound_the_worst_case_and_the_assumptions() {
    let scratch = Scratch::new();
    let out = scratch.path("out");
    tailbound(&[
        "simulate",
        TWO_FLOWS,
        "--frames",
        "5000",
        "--phasing",
        "flow",
        "--flow",
        "v1",
        "--out",
        &out,
    ])
    .exits(0);
    let svg = std::fs::read_to_string(scratch.path("out/simulated-delay.v1.c.svg")).unwrap();
    for text in ["simulated, 2", "\nestimate\n", "\nbound\n", "worst case 256.00 µs", "Every flow has its"] {
        assert!(svg.contains(text), "no `{text}`");
    }
    let exists = |name: &str| std::fs::exists(scratch.path(name)).unwrap();
    assert!(exists("out/simulation.json") && exists("out/simulated-backlog.S1.c.svg"));
    assert!(exists("out/simulated-density.v1.c.svg") && !exists("out/simulated-delay.v2.c.svg"));
}

#[test]
fn a_trace_lists_the_releases_in_order_of_time() {
    let scratch = Scratch::new();
    let trace = scratch.path("trace.csv");
    tailbound(&["simulate", "tests/cases/jitter.toml", "--frames", "500", "--trace", &trace]).exits(0);
    let text = std::fs::read_to_string(trace).unwrap();
    assert!(text.starts_with("time_us,flow,payload_bytes"));
    let times: Vec<f64> =
        text.lines().skip(1).map(|row| row.split(',').next().unwrap().parse().unwrap()).collect();
    assert_eq!(times.len(), 500);
    // A period of 1000 µs, and up to 990 µs of jitter.
    assert!(times.windows(2).all(|pair| (9.999..1990.001).contains(&(pair[1] - pair[0]))));
    assert!((times[499] - times[0] - 499_000.0).abs() <= 990.001);
}

#[test]
fn a_wrong_number_of_frames_is_refused() {
    for frames in ["0", "-5", "1.5", "many", "nan", "inf", "1e13"] {
        let run = tailbound(&["simulate", TWO_FLOWS, "--frames", frames]).exits(2);
        assert!(run.stderr.contains("frames"), "{}", run.stderr);
    }
}

#[test]
fn rare_gives_the_tail_beside_its_bound_and_draws_both() {
    let scratch = Scratch::new();
    let out = scratch.path("out");
    let call =
        ["simulate", "tests/cases/five-links.toml", "--rare", "--phasing", "flow", "--effort", "0.005"];
    let table =
        tailbound(&[&call[..], &["--flow", "v1", "--to", "e6", "--out", &out]].concat()).exits(0).stdout;
    assert!(table.contains("bound / estimate") && table.contains("proves no deadline"), "{table}");
    let read = |name: &str| std::fs::read_to_string(scratch.path(name)).unwrap();
    let json: serde_json::Value = serde_json::from_str(&read("out/simulation.json")).unwrap();
    let (paths, deepest) = (json["paths"].as_array().unwrap(), &json["paths"][0]["delay_interval_us"][2]);
    assert!(json["rare"] == true && paths.len() == 1 && json["epsilon"][2] == 1e-9);
    // It takes 152 µs alone, and 272 µs at worst.
    let delays = [&paths[0]["delay_us"][0], &deepest[0], &paths[0]["delay_us"][2], &deepest[1]]
        .map(|x| x.as_f64().unwrap());
    assert!(delays.is_sorted() && delays[0] > 152.0 && delays[3] <= 272.0, "{delays:?}");
    let svg = read("out/true-tail.v1.e6.svg");
    assert!(["true tail", "proven bound", "worst case 272.00 µs"].iter().all(|text| svg.contains(text)));

    let json = tailbound(&[&call[..], &["--epsilon", "1e-4", "--format", "json"]].concat()).exits(0).json();
    assert_eq!(json["paths"].as_array().unwrap().len(), 3);
}

#[test]
fn wrong_calls_of_rare_are_refused_with_the_fix() {
    for (args, fix) in [
        (&["--rare", "--to", "C"][..], "`c`"),
        (&["--rare", "--flow", "v1", "--to", "b"], "one of: c"),
        (&["--rare", "--epsilon", "1e-31"], "1e-30"),
        (&["--rare", "--effort", "nan"], "0.001 to 10000"),
        (&["--rare", "--frames", "10"], "--frames"),
        (&["--effort", "2"], "--rare"),
    ] {
        let run = tailbound(&[&["simulate", TWO_FLOWS], args].concat()).exits(2);
        assert!(run.stderr.contains(fix), "{}", run.stderr);
    }
}
