//! Offsets, two networks, policies and requirements.

use tailbound::analysis::{RequirementKind, Verdict};
use tailbound::network::Side;

use super::*;

/// Frames of 40 µs from one end system through one switch. Alone, each takes 96 µs.
fn scheduled(keys: &[&str]) -> Sketch {
    keys.iter()
        .fold(Sketch::default(), |sketch, keys| sketch.flow("a S b", &format!("payload='433 B';{keys}")))
}

#[test]
fn a_scheduled_frame_waits_only_for_what_is_due_before_it() {
    let two = |first: &str, second: &str| {
        let keys = [first, second].map(|keys| format!("bag='4 ms';{keys}"));
        worst_cases(&scheduled(&[&keys[0], &keys[1]]).worst_case())
    };
    assert_eq!(two("offset='0 ms'", "offset='2 ms'"), [96.0, 96.0]);
    assert_eq!(two("offset='3990 us'", "offset='0 us'"), [96.0, 126.0]);
    assert_eq!(two("offset='0 us';jitter='100 us'", "offset='100 us'"), [136.0, 136.0]);
    assert_eq!(two("offset='0 us'", ""), [136.0, 136.0]);
}

#[test]
fn slots_of_bags_that_do_not_divide_each_other_come_as_near_as_their_common_divisor_allows() {
    let sketch = scheduled(&["bag='2 ms';offset='0 us'", "bag='3 ms';offset='1010 us'"]);
    assert_eq!(worst_cases(&sketch.worst_case()), [96.0, 126.0]);
}

#[test]
fn a_fast_clock_shrinks_the_distance_between_slots() {
    let sketch = scheduled(&["bag='4 ms';offset='0 us'", "bag='4 ms';offset='40 us'"]);
    assert_eq!(worst_cases(&sketch.worst_case()), [96.0, 96.0]);
    assert_eq!(worst_cases(&sketch.with("network", "clock_drift='50000 ppm'").worst_case())[1], 98.0);
}

#[test]
fn queueing_upstream_eats_into_an_offset() {
    let large = "bag='4 ms';payload='1433 B'";
    let sketch = Sketch::default()
        .flow("e S2 d", FRAME)
        .flow("a S1 S2 d", &format!("{FRAME};offset='0 us'"))
        .flow("a S1 S2 d", &format!("{FRAME};offset='200 us'"))
        .flow("b S1 S2 x", large)
        .flow("c S1 S2 x", large)
        .with("S2 d", "rate='10 Mbit/s'");
    // The two scheduled frames reach the slow port 40 µs apart, and the observed one with the second.
    assert_eq!(worst_cases(&sketch.worst_case())[0], 40.0 + 16.0 + 3.0 * 400.0 - 40.0);
}

fn with_priorities(flows: &[(u8, u32)], switch: &str) -> Sketch {
    flows.iter().enumerate().fold(
        Sketch::default().with("S", switch),
        |sketch, (index, (priority, payload))| {
            sketch.flow(
                &format!("e{index} S d"),
                &format!("bag='4 ms';payload='{payload} B';priority={priority}"),
            )
        },
    )
}

#[test]
fn each_of_eight_priorities_waits_for_those_above_and_one_frame_below() {
    let flows: Vec<_> = (0..8).rev().map(|priority| (priority, 433)).collect();
    let analysis = with_priorities(&flows, "policy='priority'").worst_case();
    assert_eq!(
        worst_cases(&analysis),
        [2, 3, 4, 5, 6, 7, 8, 8].map(|frames| 56.0 + 40.0 * f64::from(frames))
    );
    let port = port(&analysis, "S", "d");
    let classes: Vec<_> =
        port.classes.iter().map(|class| (class.priority, class.worst_backlog_bytes)).collect();
    assert_eq!(classes, (0..8).rev().map(|priority| (priority, Some(500.0))).collect::<Vec<_>>());
    assert_eq!(
        (port.worst_backlog_frames, analysis.switches[0].worst_backlog_bytes),
        (Some(8), Some(4000.0))
    );
}

const ROUND_ROBIN: &str = "policy='drr';quanta={0='1500 B',1='1500 B'}";

#[test]
fn round_robin_gives_a_class_its_share_or_what_the_others_leave() {
    let flows: Vec<_> = [(1, 433)].into_iter().chain([(0, 1433); 8]).collect();
    let worst = worst_cases(&with_priorities(&flows, ROUND_ROBIN).worst_case());
    // A quantum and a deficit of the other class, and as much as the own deficit: 3500 B before the frame.
    assert!((56.0 + 280.0 + 40.0..376.001).contains(&worst[0]), "{worst:?}");
    assert_eq!(worst[1], 120.0 + 16.0 + 8.0 * 120.0 + 40.0);
}

#[test]
fn round_robin_shields_a_class_from_an_overload() {
    let flows: Vec<_> = [(1, 433)].into_iter().chain([(0, 1433); 40]).collect();
    for method in [Method::WorstCase, Method::Pc, Method::Bound] {
        let analysis =
            analyze(&with_priorities(&flows, ROUND_ROBIN).network(), &Options::new(method)).unwrap();
        assert!(delay(&analysis.paths[0], 1e-9) < 377.0, "{method:?}");
        assert_eq!(analysis.paths[1].verdict, Verdict::Unbounded);
    }
}

#[test]
fn each_network_is_bounded_by_itself_and_a_path_shows_the_worse() {
    let on = |side: &str| format!("{FRAME};networks=['{side}']");
    let sketch = Sketch::default().with("network", "redundant=true");
    let sketch =
        sketch.flow("a S d", &format!("{FRAME};skew_max='79 us';deadline='176 us'")).flow("b S d", &on("A"));
    let analysis = sketch.flow("c S d", &on("B")).flow("e S d", &on("B")).bound(Phasing::Any);
    assert_eq!(worst_cases(&analysis), [176.0, 136.0, 176.0, 176.0]);
    let path = &analysis.paths[0];
    assert_eq!(
        (path.skew_us, delay(path, 1e-9), &path.networks[..]),
        (Some(80.0), 176.0, &[Side::A, Side::B][..])
    );
    assert_eq!(analysis.ports[path.hops[1].port.unwrap()].network, Some(Side::B));
    assert_eq!(analysis.paths[1].skew_us, None);
    let verdicts: Vec<_> =
        analysis.requirements.iter().map(|it| (it.kind, it.margin(), it.verdict)).collect();
    let deadline = (RequirementKind::Deadline, Some(0.0), Verdict::Met);
    assert_eq!(verdicts, [deadline, (RequirementKind::Skew, Some(-1.0), Verdict::NotProven)]);
    assert!(!analysis.is_proven());
}

#[test]
fn the_copies_of_a_lone_frame_have_no_skew_whatever_its_size() {
    let sizes = "bag='4 ms';payload={law='uniform',min='183 B',max='1433 B'}";
    let analysis = Sketch::default().with("network", "redundant=true").flow("a S b", sizes).worst_case();
    assert_eq!((analysis.paths[0].skew_us, analysis.paths[0].delay_jitter_us), (Some(0.0), Some(200.0)));
    assert_eq!(analysis.ports.len(), 4);
}

#[test]
fn a_frame_that_can_overtake_the_one_before_is_reported() {
    let analysis = |jitter: &str| {
        let sketch = Sketch::default().with("network", "redundant=true");
        sketch
            .flow("a S c", &format!("bag='1 ms';payload='433 B';jitter='{jitter}'"))
            .flow("b S c", FRAME)
            .worst_case()
    };
    // The delay varies by 40 µs, so a frame can pass one that was released less than that before it.
    assert!(!analysis("900 us").paths[0].may_be_overtaken);
    let late = analysis("970 us");
    assert!(late.paths[0].may_be_overtaken && late.warnings[0].contains("`v0` can overtake"));
}

#[test]
fn delay_jitter_and_a_buffer_in_frames_count_towards_the_proof() {
    let analysis = |jitter: &str, frames: u32| {
        let sketch = Sketch::default().flow("a S c", &format!("{FRAME};max_delay_jitter='{jitter}'"));
        sketch.flow("b S c", FRAME).with("S", &format!("buffer_frames={frames}")).worst_case()
    };
    assert!(analysis("40 us", 2).is_proven());
    assert!(!analysis("39 us", 2).is_proven());
    assert!(!analysis("40 us", 1).is_proven());
}

#[test]
fn small_frames_fill_a_buffer_of_frames_while_a_large_one_is_sent() {
    // The large frame takes 120 µs, in which the six small ones of the same link follow it.
    let sketch = Sketch::default().flow("a S b", "bag='4 ms';payload='1433 B'");
    let sketch = (0..6).fold(sketch, |sketch, _| sketch.flow("a S b", "bag='4 ms';payload='183 B'"));
    assert_eq!(port(&sketch.worst_case(), "S", "b").worst_backlog_frames, Some(7));
}
