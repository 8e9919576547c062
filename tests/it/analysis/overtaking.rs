//! Higher frames that are charged once, and schedules that have one alignment for all classes.

use tailbound::simulation::reached;

use super::*;

/// 20 µs on the wire.
const SMALL: &str = "bag='8 ms';payload='183 B'";

fn with_priorities(sketch: Sketch, nodes: &str) -> Sketch {
    nodes.split(' ').fold(sketch, |sketch, node| sketch.with(node, "policy='priority'"))
}

#[test]
fn a_frame_that_has_overtaken_is_not_charged_again() {
    let high = |sketch: Sketch, source| {
        sketch.flow(&format!("b{source} S1 S2 S3 S4 z"), &format!("{SMALL};priority=1"))
    };
    let sketch = (0..10).fold(Sketch::default().flow("a S1 S2 S3 S4 z", SMALL), high);
    let exact = 5.0 * 20.0 + 4.0 * 16.0 + 10.0 * 20.0;
    assert_eq!(worst_cases(&with_priorities(sketch.clone(), "S1 S2 S3 S4").worst_case())[0], exact);
    assert_eq!(worst_cases(&with_priorities(sketch, "S2 S4").worst_case())[0], exact);
}

#[test]
fn a_frame_that_leaves_the_path_and_comes_back_overtakes_twice() {
    // The detour takes one frame's time, so the two frames meet again.
    let sketch = Sketch::default().flow("a S1 S2 S3 z", SMALL).with("SX", "latency='0 us'");
    let sketch = with_priorities(sketch.flow("b S1 S2 SX S3 z", &format!("{SMALL};priority=1")), "S1 S2 S3");
    assert_eq!(worst_cases(&sketch.worst_case())[0], 4.0 * 20.0 + 3.0 * 16.0 + 2.0 * 20.0);
}

#[test]
fn a_frame_that_comes_too_late_for_one_port_overtakes_at_the_next() {
    // The low frame waits for one high frame at S1, and for four of 100 µs at S2. A second high frame comes meanwhile.
    let sketch = Sketch::default()
        .flow("a S1 S2 z", SMALL)
        .flow("b S1 S2 z", "bag='300 us';payload='183 B';priority=1");
    let large =
        |sketch: Sketch, source| sketch.flow(&format!("c{source} S2 z"), "bag='8 ms';payload='1183 B'");
    let sketch = with_priorities((0..4).fold(sketch, large), "S1 S2");
    assert_eq!(worst_cases(&sketch.worst_case())[0], 3.0 * 20.0 + 2.0 * 16.0 + 400.0 + 2.0 * 20.0);
}

/// A low frame meets `sources` end systems, each with a low flow and a high one that falls due `later`.
fn schedules(sources: usize, later: &str) -> Sketch {
    let both = |sketch: Sketch, source| {
        let route = format!("b{source} S z");
        sketch
            .flow(&route, &format!("{SMALL};offset='0 ms'"))
            .flow(&route, &format!("{SMALL};offset='{later}';priority=1"))
    };
    with_priorities((0..sources).fold(Sketch::default().flow("a S z", SMALL), both), "S")
}

#[test]
fn a_schedule_has_one_alignment_for_all_classes() {
    assert_eq!(worst_cases(&schedules(4, "4 ms").worst_case())[0], 20.0 + 16.0 + 4.0 * 20.0 + 20.0);
}

#[test]
fn both_flows_of_a_schedule_count_if_the_wait_is_longer_than_their_distance() {
    let (sketch, exact) = (schedules(6, "100 us"), 20.0 + 16.0 + 12.0 * 20.0 + 20.0);
    assert_eq!(worst_cases(&sketch.worst_case())[0], exact);
    assert_eq!(reached(&sketch.network()).unwrap()[0], Some(exact));
}

#[test]
fn a_frame_is_blocked_only_by_what_the_schedule_puts_before_it() {
    let worst = |offset: &str| {
        let sketch = Sketch::default().flow("a z", &format!("{SMALL};offset='{offset}';priority=1"));
        let sketch = sketch.flow("a z", "bag='8 ms';payload='1183 B';offset='0 ms'");
        worst_cases(&with_priorities(sketch, "a").worst_case())[0]
    };
    assert_eq!(["30 us", "4 ms"].map(worst), [70.0 + 20.0, 20.0]);
}

#[test]
fn a_further_flow_lowers_no_bound() {
    let more = case("one-more-flow");
    let mut fewer = more.to_spec();
    fewer.flow.pop();
    let [fewer, more] = [fewer.build().unwrap(), more]
        .map(|network| worst_cases(&analyze(&network, &Options::new(Method::WorstCase)).unwrap()));
    assert!(fewer.iter().zip(&more).all(|(fewer, more)| fewer <= more), "{fewer:?} and {more:?}");
}
