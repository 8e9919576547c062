//! `compare`, on one flow alone on its link, whose delay is 0.08 µs for each byte on the wire.

use serde_json::json;

use crate::analyze::{csv_rows, lone_flows, table};
use crate::files::{assert_shows, listing};
use crate::support::{Scratch, repository, tailbound};

/// Payloads of 100 B plus a number of 100 B steps whose mean is 2.
fn random_payload(scratch: &Scratch) -> String {
    let law = "{ law = 'weibull', shape = 2, min = '100 B', max = '1400 B', mean = '300 B', step = '100 B' }";
    scratch.write("random.toml", lone_flows(1).replace("'433 B'", law).replace("'41 us'", "'1 ms'"))
}

#[test]
fn each_law_keeps_the_mean_and_the_range_and_weibull_has_the_heavier_tail() {
    let scratch = Scratch::new();
    let file = random_payload(&scratch);
    let laws = ["--law", "poisson", "--law", "Weibull:0.7"];
    let flags = ["--method", "pc", "--tails", "--epsilon", "1e-3", "--format", "json"];
    let results = tailbound(&[&["compare", &file], &laws[..], &flags].concat()).exits(0).json();
    let variants = results["variants"].as_array().unwrap();
    assert_eq!([&variants[0]["label"], &variants[1]["label"]], ["poisson", "weibull:0.7"]);
    for variant in variants {
        let path = &variant["paths"][0];
        let steps: Vec<(f64, f64)> = serde_json::from_value(path["delay_tail"].clone()).unwrap();
        let mean = steps[0].0 + steps.windows(2).map(|pair| (pair[1].0 - pair[0].0) * pair[0].1).sum::<f64>();
        assert!((mean / (0.08 * 367.0) - 1.0).abs() < 0.02, "mean {mean}");
        assert_eq!(path["worst_case_us"], 117.36);
    }
    // With a mean of 2, P(N > 7) = 1.1e-3 and P(N > 8) = 2.4e-4, so the payload at 1e-3 is 900 B.
    let [poisson, weibull] =
        [0, 1].map(|variant| variants[variant]["paths"][0]["delay_us"][0].as_f64().unwrap());
    assert!((77.36..78.0).contains(&poisson) && weibull > poisson, "{poisson} and {weibull}");
}

#[test]
fn one_file_is_always_compared_with_something() {
    let scratch = Scratch::new();
    let file = random_payload(&scratch);
    let labels = |flags: &[&str]| {
        let rows =
            csv_rows(&tailbound(&[&["compare", &file, "--format", "csv"], flags].concat()).exits(0).stdout);
        rows.iter().map(|row| row["variant"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(labels(&[]), ["poisson", "weibull:0.7"]);
    assert_eq!(labels(&["--law", "poisson"]), ["file", "poisson"]);
    assert_eq!(labels(&[&file]).len(), 2);
    assert!(tailbound(&["compare", "tests/cases/lone.toml"]).stderr.contains("no flow has a random payload"));
}

#[test]
fn a_law_that_cannot_matter_comes_with_the_reason() {
    let scratch = Scratch::new();
    let gaps = "interarrival = { law = 'uniform', min = '4 ms', max = '12 ms', step = '1 ms' }";
    let (gaps, sizes) = (scratch.write("gaps.toml", lone_flows(1) + gaps), random_payload(&scratch));
    let cases: [(&str, &[&str], &str); 6] = [
        (&sizes, &["--of", "interarrival"], "no flow has a random inter-arrival time"),
        (&sizes, &["--method", "worst-case"], "which every law keeps"),
        (&gaps, &[], "`--of both` redraws"),
        (&gaps, &["--of", "interarrival"], "under phasing `any`"),
        (&gaps, &["--of", "both", "--phasing", "flow"], "spans several BAGs"),
        (&sizes, &[], ""),
    ];
    for (file, flags, reason) in cases {
        let run = tailbound(&[&["compare", file], flags].concat()).exits(0);
        assert!(
            run.stderr.contains(reason) && run.stderr.is_empty() == reason.is_empty(),
            "{flags:?}: {}",
            run.stderr
        );
    }
}

#[test]
fn only_the_laws_named_by_of_are_redrawn() {
    let scratch = Scratch::new();
    let file = random_payload(&scratch);
    let differ = |of| {
        let results =
            tailbound(&["compare", &file, "--of", of, "--epsilon", "1e-3", "--format", "json"]).json();
        results["variants"][0]["paths"] != results["variants"][1]["paths"]
    };
    assert_eq!(["payload", "interarrival", "both"].map(differ), [true, false, true]);
}

#[test]
fn files_are_matched_by_name_with_the_largest_change_first() {
    let scratch = Scratch::new();
    let before = scratch.write("before.toml", lone_flows(3));
    let after =
        lone_flows(2).replace("payload = '433 B'\npaths = [['b0']]", "payload = '683 B'\npaths = [['b0']]");
    let after = scratch.write("after.toml", after);
    let args = ["compare", &before, &after, "--method", "worst-case"];
    let stdout = tailbound(&args).exits(1).stdout;
    let rows = table(&stdout, "Paths, largest");
    assert_eq!(rows[1], ["v0", "b0", "before", "40.00 µs", "40.00 µs", "met"]);
    assert_eq!(rows[2], ["after", "+50.0%", "60.00 µs", "60.00 µs", "not proven"]);
    assert_eq!((rows[3][0], &rows[4]), ("v2", &vec!["after", "absent"]));
    assert!(stdout.contains("that of the worst case") && !stdout.contains("1e-9"), "{stdout}");
    assert!(stdout.contains("mean change over 2 bounded paths is +25.0%"), "{stdout}");
    let results = tailbound(&[&args[..], &["--format", "json"]].concat()).json();
    assert_eq!([&results["proven"], &results["variants"][0]["proven"]], [&json!(false), &json!(true)]);
}

/// `text` with this payload for flow `n` of [`lone_flows`].
fn with_payload(text: &str, n: usize, bytes: usize) -> String {
    text.replace(&format!("'433 B'\npaths = [['b{n}']]"), &format!("'{bytes} B'\npaths = [['b{n}']]"))
}

#[test]
fn a_review_leads_with_what_broke_however_little_it_moved() {
    let scratch = Scratch::new();
    // v0 takes 1.04 µs more and breaks, while the others move far more and stay met.
    let old = scratch.write("old.toml", lone_flows(15));
    let new = (1..14).fold(with_payload(&lone_flows(15), 0, 446), |text, n| with_payload(&text, n, 100));
    let new = scratch.write("new.toml", new.replace("'v14'", "'fresh'"));
    let stdout = tailbound(&["compare", &old, &new, "--method", "worst-case"]).exits(1).stdout;
    let broken = ["deadline", "v0 to b0", "met", "not proven", "41.00 µs", "41.04 µs", "1.00 µs", "-0.04 µs"];
    assert_eq!(table(&stdout, "Changed verdicts")[1..], [broken]);
    assert_eq!(table(&stdout, "New paths")[1], ["fresh", "b14", "40.00 µs", "55.00 µs", "15.00 µs", "met"]);
    assert_eq!(table(&stdout, "Paths removed")[1][0], "v14");
    let edits = table(&stdout, "What differs");
    assert!(edits.contains(&vec!["flow", "v0", "payload", "433 B", "446 B"]), "{stdout}");
    assert!(edits.contains(&vec!["flow", "fresh", "absent", "present"]) && edits.len() == 17, "{stdout}");
    let titles = [
        "Verdict on new",
        "Changed verdicts",
        "New paths",
        "Paths removed",
        "What differs",
        "Paths, largest",
    ];
    assert!(titles.map(|title| stdout.find(title).unwrap()).is_sorted(), "{stdout}");
    let changes = &tailbound(&["compare", &old, &new, "--format", "json"]).json()["changes"][0];
    assert_eq!([&changes["regressions"], &changes["verdicts"][0]["new"]["flow"]], [&json!(1), &json!("v0")]);
    assert_eq!(changes["added_paths"], json!([{"flow": "fresh", "destination": "b14"}]));
}

#[test]
fn each_gate_passes_what_it_says() {
    let scratch = Scratch::new();
    let file = |name, payloads: [usize; 2]| {
        scratch.write(name, with_payload(&with_payload(&lone_flows(2), 0, payloads[0]), 1, payloads[1]))
    };
    let (sound, late) = (file("sound.toml", [433, 433]), file("late.toml", [600, 433]));
    let overloaded = lone_flows(2).replace("deadline", "# deadline").replace("'4 ms'", "'30 us'");
    for (old, new, expected) in [
        (&late, sound.clone(), [1, 0, 0]),
        (&sound, late.clone(), [1, 1, 1]),
        (&late, file("better.toml", [500, 440]), [1, 1, 0]),
        (&late, file("worse.toml", [601, 433]), [1, 1, 1]),
        (&late, file("other.toml", [433, 500]), [1, 1, 1]),
        (&late, scratch.write("overloaded.toml", overloaded), [1, 1, 1]),
    ] {
        let status =
            |gate| tailbound(&["compare", old, &new, "--method", "worst-case", "--gate", gate]).status;
        assert_eq!(["all", "last", "no-regression"].map(status), expected, "{new}");
    }
}

#[test]
fn the_plots_overlay_the_variants_and_each_gets_a_report() {
    let scratch = Scratch::new();
    tailbound(&["compare", &random_payload(&scratch), "--out", &scratch.path("out")]).exits(0);
    for plot in ["compare-delay-tail.v0.b0", "compare-delay-cdf.v0.b0", "compare-port-backlog.a0.b0"] {
        assert_shows(
            &scratch.path(&format!("out/{plot}.svg")),
            &["poisson: estimate", "weibull:0.7: estimate", "weibull:0.7: bound"],
        );
    }
    let densities = crate::files::svg_texts(&scratch.path("out/compare-delay-density.v0.b0.svg"));
    assert_eq!(densities.iter().filter(|text| text.contains(": estimate, median")).count(), 2);
    assert_eq!(listing(scratch.path("out")).iter().filter(|name| name.ends_with(".html")).count(), 2);
}

#[test]
fn queues_are_compared_too() {
    let scratch = Scratch::new();
    let runway = "tests/cases/runway.toml";
    let quiet = scratch
        .write("quiet.toml", std::fs::read_to_string(repository(runway)).unwrap().replace("15 /h", "10 /h"));
    let stdout = tailbound(&["compare", runway, &quiet, "--out", &scratch.path("")]).exits(0).stdout;
    // The delay is exponential with rate μ − λ, which goes from 5 to 10 an hour.
    let row = &table(&stdout, "Queues")[2];
    assert_eq!([row[0], row[2], row[3], row[5]], ["quiet", "50.0%", "1.000", "6.00 min"]);
    assert!((row[1].trim_end_matches('%').parse::<f64>().unwrap() + 50.0).abs() < 0.5);
    for plot in ["compare-queue-delay", "compare-queue-occupancy"] {
        assert_shows(
            &scratch.path(&format!("{plot}.runway.svg")),
            &["runway: steady state", "quiet: steady state"],
        );
    }
}

#[test]
fn a_wrong_law_is_refused_with_the_right_forms() {
    for (law, phrase) in
        [("gauss", "poisson, weibull:SHAPE"), ("weibull", "weibull:0.7"), ("weibull:-1", "above 0")]
    {
        assert!(
            tailbound(&["compare", "tests/cases/lone.toml", "--law", law]).exits(2).stderr.contains(phrase)
        );
    }
}

#[test]
fn the_gate_sees_a_failure_get_worse_where_no_margin_shows_it() {
    let scratch = Scratch::new();
    let file = |name: &str, flow: &str| {
        let pair = "end_system = [{ name = 'a' }, { name = 'b' }]\nlink = [{ between = ['a', 'b'] }]";
        scratch.write(name, format!("{pair}\n[[flow]]\nname = 'v'\nsource = 'a'\npaths = [['b']]\n{flow}"))
    };
    // Frames of 100 µs, at loads of 10% and 200%.
    let poisson = |rate| format!("poisson_rate = '{rate} /s'\npayload = '1183 B'\ndeadline = '5 ms'");
    // Only the large frame is late, and it is the quantile at 1e-9 in both.
    let soft = |large: f64| {
        let law = format!("{{ values = ['183 B', '1183 B'], probabilities = [{}, {large}] }}", 1.0 - large);
        format!("bag = '4 ms'\npayload = {law}\ndeadline = '50 us'\nepsilon = 1e-9")
    };
    for (mild, bad) in [(poisson(1000), poisson(20_000)), (soft(0.001), soft(0.5))] {
        let (mild, bad) = (file("mild.toml", &mild), file("bad.toml", &bad));
        tailbound(&["compare", &mild, &bad, "--gate", "no-regression"]).exits(1);
        tailbound(&["compare", &bad, &mild, "--gate", "no-regression"]).exits(0);
        tailbound(&["compare", &bad, "--gate", "no-regression"]).exits(2);
    }
}
