//! The laws, the timing and the independence that a trace shows.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::Value;
use tailbound::input::parse_network;
use tailbound::output::{TraceOutput, TraceRequest};
use tailbound::progress::Silent;
use tailbound::units::Time;

use super::{assert_within, measured, trace};
use crate::support::{Scratch, repository, tailbound};

/// A table of `count` frames of the flow `name`. `next` gives each one's gap from the last due time and
/// how late it is, both in microseconds, and its payload.
fn rows(name: &str, count: usize, mut next: impl FnMut(&mut Random) -> (f64, f64, u32)) -> String {
    let (mut random, mut due) = (Random::seed_from_u64(name.bytes().map(u64::from).sum()), 0.0);
    let mut row = || {
        let (gap, late, payload) = next(&mut random);
        due += gap;
        format!("{:.3},{name},{payload}\n", due + late)
    };
    format!("time_us,flow,size\n{}", (0..count).map(|_| row()).collect::<String>())
}

fn only_flow(table: String) -> Value {
    measured(table, &[])["flows"][0].take()
}

fn network(flows: &str) -> String {
    let ends = "[[end_system]]\nname = 'a'\n[[end_system]]\nname = 'b'\n[[link]]\nbetween = ['a', 'b']\n";
    format!("{ends}{}", flows.replace("[[flow]]", "[[flow]]\nsource = 'a'\npaths = [['b']]"))
}

#[test]
fn laws_fitted_to_a_simulated_trace_are_those_that_were_simulated() {
    let flows = "[[flow]]\nname = 'p'\nbag = '2 ms'\n\
        payload = { law = 'poisson', min = '100 B', max = '1400 B', mean = '300 B', step = '50 B' }\n\
        interarrival = { law = 'weibull', min = '2 ms', max = '40 ms', mean = '4 ms', step = '1 ms', shape = 0.8 }\n\
        [[flow]]\nname = 'w'\nbag = '2 ms'\n\
        payload = { law = 'weibull', min = '100 B', max = '1400 B', mean = '300 B', step = '1 B', shape = 0.7 }\n\
        interarrival = { law = 'poisson', min = '2 ms', max = '40 ms', mean = '4 ms', step = '1 ms' }\n";
    let scratch = Scratch::new();
    let (file, frames) = (scratch.write("n.toml", network(flows)), scratch.path("frames.csv"));
    tailbound(&["simulate", &file, "--frames", "60000", "--seed", "1", "--trace", &frames]).exits(0);
    let json = tailbound(&["trace", &frames, "--format", "json"]).exits(0).json();
    let (p, w) = (&json["flows"][0], &json["flows"][1]);
    let cases = [
        (&p["payload_bytes"], "poisson", "weibull", [100.0, 50.0, 300.0], None),
        (&w["payload_bytes"], "weibull", "poisson", [100.0, 1.0, 300.0], Some(0.7)),
        (&p["interarrival_us"], "weibull", "poisson", [2000.0, 1000.0, 4000.0], Some(0.8)),
        (&w["interarrival_us"], "poisson", "weibull", [2000.0, 1000.0, 4000.0], None),
    ];
    for (law, right, wrong, [min, step, mean], shape) in cases {
        let fit = &law[right];
        assert_eq!(
            (fit["min"].as_f64(), fit["step"].as_f64(), &fit["fits"]),
            (Some(min), Some(step), &true.into())
        );
        assert_within(&fit["mean"], mean * 0.98, mean * 1.02);
        assert!(fit["distance"].as_f64() < law[wrong]["distance"].as_f64());
        if let Some(shape) = shape {
            assert_within(&fit["shape"], shape - 0.04, shape + 0.04);
            assert_eq!(law[wrong]["fits"], false);
        }
    }
    assert_eq!(json["warnings"], serde_json::json!([]));
}

#[test]
fn a_poisson_law_whose_start_is_never_seen_is_still_found() {
    let events = |random: &mut Random| (0..3000).filter(|_| random.random::<f64>() < 0.01).count() as u32;
    let fit = &only_flow(rows("v", 3000, |random| (1e3, 0.0, 100 + 10 * events(random))))["payload_bytes"]["poisson"];
    assert_eq!(fit["fits"], true);
    assert_within(&fit["min"], 70.0, 130.0);
}

#[test]
fn the_bag_and_the_jitter_are_told_apart() {
    for (bag, skip, jitter) in
        [(4e3, 0.0, 300.0), (3e3, 0.3, 100.0), (8e3, 0.001, 50.0), (1e6, 0.01, 80.0), (5e3, 0.5, 0.0)]
    {
        let gap = |random: &mut Random| if random.random::<f64>() < skip { 2.0 * bag } else { bag };
        let flow = only_flow(rows("v", 5000, |random| (gap(random), jitter * random.random::<f64>(), 64)));
        assert_eq!((flow["bag_us"].as_f64(), flow["periodic"].as_bool()), (Some(bag), Some(skip == 0.0)));
        assert_within(&flow["jitter_us"], 0.95 * jitter, jitter + 0.002);
        // Nothing varies in a periodic flow of one size, so nothing is tested.
        assert_eq!(flow["independent"].as_bool(), (skip > 0.0).then_some(true));
    }
}

#[test]
fn one_early_stamp_does_not_hide_runs_of_gaps() {
    let flow = only_flow(std::fs::read_to_string(repository("tests/traces/runs.csv")).unwrap());
    assert_eq!((flow["jitter_us"].as_f64(), flow["independent"].as_bool()), (Some(14.0), Some(false)));
}

#[test]
fn gaps_are_tested_under_any_jitter_which_alone_draws_no_warning() {
    for (jitter, spread, lag) in [(14.0, 2e4_f64, 1), (400.0, 2e4, 1), (450.0, 900.0, 2)] {
        for stay in [0.0, 0.8] {
            let mut gap = 4e3;
            let flow = only_flow(rows("v", 20_000, |random| {
                if random.random::<f64>() >= stay {
                    gap = 4e3 + random.random_range(-spread..spread).max(0.0);
                }
                (gap, jitter * random.random::<f64>(), 64)
            }));
            assert_eq!(flow["independent"], stay == 0.0, "{jitter} {spread} {stay}: {}", flow["checks"]);
            assert!(stay > 0.0 || flow["checks"][0]["lag"] == lag, "{jitter} {spread}: {}", flow["checks"]);
        }
    }
}

#[test]
fn jitter_that_passes_for_part_of_the_law_draws_no_warning_either() {
    let gap = |random: &mut Random| 3e3 + random.random_range(-900.0..900.0_f64).max(0.0);
    let flow = only_flow(rows("v", 5000, |random| (gap(random), 40.0 * random.random::<f64>(), 64)));
    assert_eq!((flow["jitter_us"].as_f64(), flow["independent"].as_bool()), (Some(0.0), Some(true)));
}

#[test]
fn frames_in_bunches_are_not_periodic_and_their_gaps_are_tested() {
    let mut frame = 0;
    let flow = only_flow(rows("v", 900, |_| {
        frame += 1;
        (if frame % 3 == 0 { 12e3 } else { 0.0 }, 0.0, 64)
    }));
    assert_eq!((&flow["periodic"], &flow["independent"]), (&false.into(), &false.into()));
}

#[test]
fn what_was_not_tested_is_not_called_independent() {
    for table in ["0,a,1\n", "0,a,1\n4,a,2\n", "0,a,1\n4,a,1\n8,a,1\n"] {
        assert_eq!(only_flow(format!("time_ms,flow,size\n{table}"))["independent"], Value::Null, "{table}");
    }
}

#[test]
fn rounded_stamps_of_a_slow_or_fast_clock_show_no_dependence() {
    for (period, tick) in [(4000.1, 1.0), (4000.004, 1.0), (3999.93, 1.0), (1000.05, 10.0), (32_003.0, 1e3)] {
        for skip in [0.0, 0.3].into_iter().filter(|&skip| skip == 0.0 || tick == 1.0) {
            let mut due = 0.0_f64;
            let flow = only_flow(rows("v", 5000, |random| {
                let gap = if random.random::<f64>() < skip { 2.0 * period } else { period };
                due += gap;
                (gap, (due / tick).floor() * tick - due, 64)
            }));
            assert_eq!(flow["periodic"], skip == 0.0, "{period} {skip}");
            assert_ne!(flow["independent"], false, "{period} {skip}");
            assert_within(
                &flow["bag_us"],
                period - if skip == 0.0 { tick / 1e3 + 0.002 } else { tick },
                period + tick,
            );
            assert_within(&flow["jitter_us"], 0.0, 2.0 * tick);
        }
    }
}

#[test]
fn exponential_gaps_are_a_poisson_flow_but_not_if_they_keep_a_bag() {
    let gaps = |least: f64| {
        rows("v", 5000, move |random| (least - 1e5 * (1.0 - random.random::<f64>()).ln(), 0.0, 64))
    };
    let poisson = only_flow(gaps(0.0));
    assert_within(&poisson["poisson_rate_per_s"], 9.5, 10.5);
    assert_within(&poisson["interarrival_us"]["weibull"]["shape"], 0.93, 1.07);
    assert_eq!(only_flow(gaps(1000.0))["poisson_rate_per_s"], Value::Null);
}

#[test]
fn sticky_sizes_draw_the_warning_and_independent_ones_do_not() {
    let sticky = |stay: f64| {
        let mut large = false;
        rows("v", 3000, move |random| {
            large ^= random.random::<f64>() > stay;
            (1e3, 0.0, if large { 1000 } else { 100 })
        })
    };
    let run = trace(sticky(0.9), &["--format", "json"]).exits(0);
    assert!(
        run.stderr.contains("successive frames of `v` are not independent: each size depends on the size")
    );
    assert_within(&run.json()["flows"][0]["transitions"]["matrix"][1][1], 0.87, 0.93);
    assert!(trace(sticky(0.9), &["--laws"]).exits(0).stdout.contains("# Warning: successive frames of `v`"));
    assert_eq!(trace(sticky(0.5), &[]).exits(0).stderr, "");

    let many: String =
        (0..200).map(|k| rows(&"v".repeat(k + 1), 150, |r| (1e3, 0.0, r.random_range(20..900)))).collect();
    assert_eq!(trace(many, &[]).exits(0).stderr, "");
}

#[test]
fn a_size_that_grows_with_the_gap_before_it_draws_the_warning() {
    let table = rows("v", 1000, |random| if random.random() { (2e3, 0.0, 100) } else { (4e3, 0.0, 200) });
    assert!(trace(table, &[]).exits(0).stderr.contains("each size depends on the gap before it"));
}

#[test]
fn a_hundred_frames_support_three_in_a_hundred() {
    let floor = only_flow(rows("v", 100, |_| (1e3, 0.0, 1)))["smallest_probability"].as_f64().unwrap();
    assert!(((1.0 - floor).powi(100) - 0.05).abs() < 1e-12);
}

#[test]
fn the_printed_laws_load_as_flows() {
    let wide = rows("wide", 2000, |r| (r.random_range(2e3..9e3), 0.0, r.random_range(0..1472)));
    let poisson = rows("poisson", 500, |r| (-1e3 * (1.0 - r.random::<f64>()).ln(), 0.0, 10));
    let bursts = rows("bursts", 500, |r| (if r.random() { 0.0 } else { 4e3 }, 0.0, 10));
    let laws = trace(wide + &poisson + &bursts, &["--laws"]).exits(0).stdout;
    assert!(laws.contains("interarrival = ") && laws.contains("poisson_rate = "));
    parse_network(&network(&laws), "pasted.toml").unwrap();
}

#[test]
fn a_program_gets_the_flows_and_a_network_that_keeps_only_the_offsets_that_were_kept() {
    let declared = "[[flow]]\nname = 'kept'\nbag = '2 ms'\noffset = '1 ms'\npayload = '100 B'\n\
                    [[flow]]\nname = 'free'\nbag = '2 ms'\noffset = '0.5 ms'\npayload = '100 B'\n";
    let frames = |name, long| rows(name, 300, |r| (if r.random() { 2e3 } else { long }, 0.0, 60));
    let scratch = Scratch::new();
    let file = scratch.write("frames.csv", frames("kept", 6e3) + &frames("free", 3e3));
    let mut request = TraceRequest::default();
    request.network = Some(parse_network(&network(declared), "n.toml").unwrap());
    let trace = TraceOutput::run(&file, &request, &Silent).unwrap();
    let flows: Vec<_> =
        trace.flows().iter().map(|flow| (flow.name(), flow.frames(), flow.bag().map(Time::micros))).collect();
    assert_eq!(flows, ["free", "kept"].map(|name| (name, 300, Some(2000.0))));

    let text = serde_json::to_value(&trace).unwrap()["network_toml"].as_str().unwrap().to_owned();
    parse_network(&text, "measured.toml").unwrap();
    assert_eq!(
        (text.matches("\noffset = ").count(), text.contains("offset = \"1 ms\"")),
        (1, true),
        "{text}"
    );
}

#[test]
fn a_network_takes_the_measured_laws_and_keeps_its_worst_case() {
    let declared = "[[flow]]\nname = 'vl_16'\nbag = '2 ms'\npayload = '1000 B'\n\
                    [[flow]]\nname = 'hasty'\nbag = '8 ms'\npayload = '50 B'\n\
                    [[flow]]\nname = 'silent'\nbag = '8 ms'\npayload = '70 B'\n";
    let scratch = Scratch::new();
    let file = scratch.write("n.toml", network(declared));
    let frames = rows("VL16", 300, |_| (4e3, 0.0, 200)) + &rows("hasty", 300, |_| (4e3, 0.0, 60));
    let run = trace(frames, &["--network", &file]).exits(0);
    for warning in ["`hasty` breaks its BAG", "`hasty` sent a payload of 60 B", "the trace lacks 1 flow"] {
        assert!(run.stderr.contains(warning), "{}", run.stderr);
    }
    parse_network(&run.stdout, "measured.toml").unwrap();
    let flows = serde_json::to_value(run.stdout.parse::<toml::Table>().unwrap()).unwrap()["flow"].take();
    assert_eq!(flows[0]["payload"]["values"], serde_json::json!(["200 B", "1000 B"]));
    assert_eq!(flows[0]["interarrival"]["values"], serde_json::json!(["2 ms", "4 ms"]));
    assert_within(&flows[0]["payload"]["probabilities"][1], 0.0099, 0.01);
    assert_eq!((flows[1]["bag"].as_str(), flows[2]["payload"].as_str()), (Some("4 ms"), Some("70 B")));
}
