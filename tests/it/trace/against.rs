//! Captures held against a network.

use serde_json::{Value, json};

use super::captures::{EPOCH, Packet, frame, pcap};
use super::trace;
use crate::support::{Scratch, tailbound};

/// VL 16 can wait for a frame of `bulk`, 120 µs, at the switch and nowhere else.
const RIG: &str = "
end_system = [{ name = 'a' }, { name = 'b' }, { name = 'c' }]
switch = [{ name = 'S' }]
link = [{ between = ['a', 'S'] }, { between = ['b', 'S'] }, { between = ['c', 'S'] }]
network = { redundant = true }
flow = [
  { name = 'speed', id = 16, source = 'a', destinations = ['c'], bag = '2 ms', payload = '100 B', skew_max = '200 us' },
  { name = 'VL16', id = 17, source = 'b', destinations = ['c'], bag = '8 ms', lmax = '1480 B', networks = ['A'] },
]";

/// 600 frames of VL 16 on A, each with its copy on B 10 µs later.
fn good() -> Vec<Packet> {
    let copy = |k: u64, network: u8| {
        (
            EPOCH + 2000 * k + 10 * u64::from(network - 1),
            0,
            frame(16, network, 100, Some((k % 255) as u8 + 1)),
        )
    };
    (0..600).flat_map(|k| [copy(k, 1), copy(k, 2)]).collect()
}

/// The flow, kind, count, first frame and worst figure of each violation.
#[track_caller]
fn violations(packets: &[Packet], flags: &[&str]) -> Value {
    let scratch = Scratch::new();
    let rig = scratch.write("rig.toml", RIG);
    let run =
        trace(pcap(packets, false, false, 1), &[&["--against", &rig, "--format", "json"], flags].concat());
    let rows = run.json()["violations"].as_array().unwrap().clone();
    run.exits((!rows.is_empty()).into());
    rows.iter()
        .map(|row| json!(["flow", "kind", "count", "first_frame", "worst"].map(|key| &row[key])))
        .collect()
}

#[test]
fn each_kind_of_violation_has_its_count_its_first_frame_and_its_worst_figure() {
    type Change = fn(&mut Vec<Packet>);
    let cases: [(Change, Value); 9] = [
        (|_| {}, json!([])),
        (|all| all.push((EPOCH, 0, frame(99, 1, 20, Some(1)))), json!([["VL99", "unknown", 1, 1201, null]])),
        (
            |all| all.push((EPOCH, 0, frame(17, 2, 20, Some(1)))),
            json!([["VL16", "off-route", 1, 1201, null]]),
        ),
        (
            |all| (all[4].2, all[8].2) = (frame(16, 1, 101, Some(3)), frame(16, 1, 153, Some(5))),
            json!([["speed", "too-long", 2, 5, 200.0]]),
        ),
        (|all| all[4].2 = frame(16, 1, 99, Some(3)), json!([["speed", "too-short", 1, 5, 146.0]])),
        (
            |all| all.push((EPOCH, 0, frame(17, 1, 0, Some(1))[..50].to_vec())),
            json!([["VL16", "too-short", 1, 1201, 54.0]]),
        ),
        // Network B loses the numbers 255, 1 and 2.
        (
            |all| [513, 511, 509].into_iter().for_each(|at| drop(all.remove(at))),
            json!([["speed", "sequence", 1, 513, 3.0]]),
        ),
        // The recorder's clock may account for 2 µs of a BAG.
        (|all| all[10..12].iter_mut().for_each(|it| it.0 -= 500), json!([["speed", "bag", 2, 11, 498.0]])),
        (
            |all| all.iter_mut().skip(1).step_by(2).for_each(|it| it.0 += 290),
            json!([["speed", "skew", 600, 2, 300.0]]),
        ),
    ];
    for (change, expected) in cases {
        let mut packets = good();
        change(&mut packets);
        assert_eq!(violations(&packets, &[]), expected);
    }
}

#[test]
fn the_jitter_that_is_allowed_depends_on_the_place() {
    let late_by = |micros| {
        let mut packets = good();
        packets[10].0 += micros;
        packets
    };
    for (late, flags, is_broken) in [
        (120, &[][..], false),
        (120, &["--at", "c"], false),
        (125, &["--at", "c"], true),
        (10, &["--at", "S"], true),
        (10, &["--at", "a"], true),
        (1, &["--at", "a"], false),
    ] {
        assert_eq!(violations(&late_by(late), flags)[0][1] == "bag", is_broken, "{late} {flags:?}");
    }
    assert_eq!(violations(&good(), &["--at", "b"]), json!([["speed", "off-route", 1200, 1, null]]));
    let scratch = Scratch::new();
    super::assert_refused(
        pcap(&good(), false, false, 1),
        &["--against", &scratch.write("r.toml", RIG), "--at", "s"],
        "`S`",
    );
}

#[test]
fn a_coarse_recorder_breaks_no_bag() {
    let scratch = Scratch::new();
    let rig = scratch.write("rig.toml", RIG.replace("'2 ms'", "'2.5 ms'"));
    for (period, status) in [(2500, 0), (2400, 1)] {
        let rows: String = (0..99).map(|k| format!("{},speed,100\n", k * period / 1000)).collect();
        trace(format!("time (ms),flow,payload\n{rows}"), &["--against", &rig]).exits(status);
    }
}

#[test]
fn what_the_simulator_writes_keeps_to_its_network() {
    let scratch = Scratch::new();
    let frames = scratch.path("frames.csv");
    for file in [
        "networks/starter.toml",
        "networks/gateway.toml",
        "tests/inputs/every-key.toml",
        "tests/inputs/timaeus.xml",
        "tests/inputs/wopanet.xml",
        "tests/cases/drift.toml",
        "tests/cases/offsets-jitter.toml",
    ] {
        tailbound(&["simulate", file, "--frames", "3000", "--trace", &frames]);
        let run = tailbound(&["trace", &frames, "--against", file]);
        assert!(
            run.status == 0 && run.stdout.contains("3000 frames"),
            "{file}: {}{}",
            run.stdout,
            run.stderr
        );
    }
}

#[test]
fn a_network_takes_the_laws_of_a_capture_by_id_and_keeps_its_limits() {
    let scratch = Scratch::new();
    let mut packets = good();
    packets[10..12].iter_mut().for_each(|it| it.0 += 40);
    packets.push((EPOCH, 0, frame(17, 1, 500, Some(1))));
    let run =
        trace(pcap(&packets, false, false, 1), &["--network", &scratch.write("rig.toml", RIG)]).exits(0);
    assert!(run.stderr.contains("`speed` shows a jitter of 40 us"), "{}", run.stderr);
    assert!(run.stdout.contains("values = [\"17 B\", \"500 B\", \"1433 B\"]"), "{}", run.stdout);
}
