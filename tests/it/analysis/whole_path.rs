//! The arguments that look past one port or one class, and the worst case that follows changes.

use tailbound::analysis::{Argument, IncrementalWorstCase, Requirement};
use tailbound::distribution::Law;
use tailbound::network::{Policy, Recipe, Side};
use tailbound::units::Time;

use super::*;

#[test]
fn a_burst_is_paid_once_over_rate_latency_ports() {
    for ports in [2, 4] {
        let switches: Vec<_> = (0..ports).map(|index| format!("S{index}")).collect();
        let (route, keys) =
            (format!("a {} b", switches.join(" ")), "burst='5000 B';rate='1 Mbit/s';payload='33 B'");
        let sketch = Sketch::default().with("network", "link_rate='unlimited';switch_latency='0 us'");
        let sketch = switches.iter().fold(sketch.flow(&route, keys).flow(&route, keys), |sketch, switch| {
            sketch.with(switch, "service_rate='10 Mbit/s';service_latency='100 us'")
        });
        // Both bursts at 10 Mbit/s, each port's latency, and one frame of 80 µs for each further port.
        let exact = 8000.0 + 100.0 * f64::from(ports) + 80.0 * f64::from(ports - 1);
        let path = &sketch.bound(Phasing::Any).paths[0];
        assert!((exact..exact + 0.01).contains(&delay(path, 0.0)), "{:?}", path.worst_case_us);
        assert_eq!(path.argument, Argument::PayBurstsOnce);
    }
}

#[test]
fn a_burst_is_paid_once_at_two_slow_links_around_a_fast_one() {
    let sketch =
        (0..5).fold(Sketch::default(), |sketch, _| sketch.flow("a S1 S2 b", "bag='128 ms';payload='433 B'"));
    let worst = worst_cases(&sketch.with("S1 S2", "rate='1 Gbit/s'").worst_case());
    assert_eq!(worst, [5.0 * 40.0 + 16.0 + 4.0 + 16.0 + 40.0; 5]);
}

#[test]
fn flows_that_leave_a_port_together_cannot_all_be_late_and_then_early() {
    // Five frames of 120 µs in each millisecond leave their source as one train, and then nothing for 400 µs.
    // With 480 µs of jitter each, two trains could run together, and meet the other link's frames twice.
    let large = "bag='1 ms';payload='1433 B'";
    let sketch = (0..5).fold(Sketch::default(), |sketch, _| sketch.flow("a S c", large)).flow("b S c", large);
    assert_eq!(port(&sketch.worst_case(), "S", "c").worst_case_us, Some(16.0 + 120.0 + 120.0));
}

#[test]
fn frames_of_one_link_come_one_after_the_other_whatever_their_priority() {
    let flow = |payload: u32, priority: u8| format!("bag='4 ms';payload='{payload} B';priority={priority}");
    let sketch = Sketch::default().flow("a S b", &flow(1183, 1)).flow("a S b", &flow(183, 0));
    let analysis = sketch.flow("a S b", &flow(433, 0)).with("S", "policy='priority'").worst_case();
    // 160 µs at the source. At the switch no frame stays longer than the largest takes.
    assert_eq!(worst_cases(&analysis), [160.0 + 16.0 + 100.0; 3]);
}

#[test]
fn a_large_frame_has_begun_before_a_small_one_would_have() {
    let high = "bag='100 us';payload='433 B';priority=1";
    let sketch = Sketch::default().flow("a b", high).flow("a b", "bag='4 ms';payload='1183 B'");
    let sketch = sketch.flow("a b", "bag='4 ms';payload='183 B'").with("a", "policy='priority'");
    // The large frame begins at 60 µs. Behind it, the small one is overtaken by a second high frame.
    assert_eq!(worst_cases(&sketch.worst_case())[1..], [40.0 + 20.0 + 100.0, 40.0 + 100.0 + 40.0 + 20.0]);
}

#[test]
fn the_worst_case_after_each_change_is_that_of_a_new_analysis() {
    let mut recipe = Recipe::new(60);
    recipe.switches = Some(3);
    let mut spec = recipe.generate().unwrap().to_spec();
    spec.network.redundant = true;
    spec.switch[0].policy = Policy::Priority;
    spec.switch[1].buffer_frames = Some(20);
    let mut worst = IncrementalWorstCase::new(spec.build().unwrap()).unwrap();
    let mut changed = 0;
    for step in 0..42 {
        let before: Vec<_> = worst.worst_cases().collect();
        let flow = &mut spec.flow[step * 7 % 60];
        match step % 6 {
            0 => flow.payload = flow.payload.as_ref().map(|law| Law::constant(law.min())),
            1 => flow.priority = 1 + step as u8 % 7,
            2 => (flow.offset, flow.interarrival) = (Some(Time::from_micros(20 * step as i64)), None),
            3 => {
                (flow.skew_max, flow.deadline) = (Some(Time::from_micros(300)), Some(Time::from_micros(700)))
            }
            4 => (flow.networks, flow.skew_max) = (vec![Side::B], None),
            _ => flow.paths.truncate(1),
        }
        worst.change_flow(flow).unwrap();
        let anew = analyze(&spec.build().unwrap(), &Options::new(Method::WorstCase)).unwrap();
        let micros: Vec<_> = worst.worst_cases().map(|time| time.map_or(INFINITY, Time::micros)).collect();
        assert_eq!(micros, worst_cases(&anew), "step {step}");
        let hard = |all: Vec<Requirement>| {
            let is_hard =
                |it: &Requirement| !it.kind.is_of_path() || anew.paths[it.index].deadline_epsilon.is_none();
            all.into_iter().filter(is_hard).collect::<Vec<_>>()
        };
        assert_eq!(hard(worst.requirements()), hard(anew.requirements.clone()), "step {step}");
        changed += usize::from(worst.worst_cases().ne(before));
    }
    assert!(changed >= 14, "only {changed} changes had an effect");
}

#[test]
fn a_change_that_is_not_valid_changes_nothing() {
    let network = Sketch::default().flow("a S b", FRAME).network();
    let mut flow = network.to_spec().flow.remove(0);
    let mut worst = IncrementalWorstCase::new(network).unwrap();
    flow.bag = Some(Time::ZERO);
    assert_eq!(worst.change_flow(&flow).unwrap_err().message(), "`bag` must be above zero");
    assert_eq!(worst.worst_cases().collect::<Vec<_>>(), [Some(Time::from_micros(96))]);
}

#[test]
fn a_link_that_brings_bounded_and_unbounded_flows_counts_by_its_line_alone() {
    // Only the low flow is unbounded at S1. The high one has 864 million steps in the longest window at S2.
    let sketch = Sketch::default().flow("a S1 S2 z", "bag='100 us';payload='433 B';priority=1");
    let sketch = sketch.flow("b S1 S2 z", "bag='150 us';payload='1183 B'").with("S1", "policy='priority'");
    assert_eq!(port(&sketch.worst_case(), "S2", "z").worst_case_us, Some(16.0 + 100.0));
}
