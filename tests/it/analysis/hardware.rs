//! Latencies that vary, clocks that drift, cables and receivers.

use super::*;

const METHODS: [Method; 3] = [Method::WorstCase, Method::Pc, Method::Bound];

/// The worst case of the first path, which must also be where each method's tail ends.
fn first_path(network: &Network) -> f64 {
    let figures = METHODS.map(|method| {
        let path = &analyze(network, &Options::new(method)).unwrap().paths[0];
        assert_eq!(Some(delay(path, 1e-9)), path.worst_case_us, "{method:?}");
        path.worst_case_us.unwrap()
    });
    assert_eq!(figures, [figures[0]; 3]);
    figures[0]
}

#[test]
fn a_varying_latency_brings_the_frames_of_another_link_closer() {
    assert_eq!(first_path(&case("varying-latency")), 152.0);
}

#[test]
fn a_frame_gains_nothing_on_its_own_link_by_a_varying_latency() {
    let sketch = Sketch::default().flow("a S b", FRAME).flow("a S b", FRAME).with("S", "min_latency='0 us'");
    let analysis = sketch.worst_case();
    assert_eq!(worst_cases(&analysis), [80.0 + 16.0 + 40.0; 2]);
    assert_eq!((analysis.paths[0].best_case_us, analysis.paths[0].delay_jitter_us), (80.0, Some(56.0)));
}

#[test]
fn a_varying_latency_puts_two_frames_into_the_next_switch() {
    let analysis = analyze(&case("varying-backlog"), &Options::new(Method::WorstCase)).unwrap();
    let port = port(&analysis, "S2", "d");
    assert_eq!((port.worst_backlog_bytes, port.worst_backlog_frames), (Some(2250.0), Some(2)));
}

#[test]
fn a_fast_clock_shortens_the_bag_and_fills_a_bucket_sooner() {
    assert_eq!(first_path(&case("drift")), 71.0);
    let bucket = Sketch::default().flow("a b", "burst='500 B';rate='99.95 Mbit/s';payload='433 B'");
    assert_eq!(worst_cases(&bucket.worst_case()), [40.0]);
    assert_eq!(worst_cases(&bucket.with("network", "clock_drift='1000 ppm'").worst_case()), [INFINITY]);
}

#[test]
fn cables_and_the_receiver_count_in_the_path_and_in_no_port() {
    assert_eq!(first_path(&case("cables")), 127.0);
    let analysis = analyze(&case("cables"), &Options::default()).unwrap();
    assert_eq!(analysis.paths[0].best_case_us, 127.0);
    assert_eq!(port(&analysis, "S1", "b").worst_case_us, Some(56.0));
}

#[test]
fn a_requirement_that_is_met_only_with_a_constant_latency_names_the_key() {
    let warnings = |deadline: &str, switch: &str| {
        let sketch = Sketch::default().flow("a S c", &format!("{FRAME};deadline='{deadline}'"));
        sketch.flow("b S c", FRAME).flow("b S c", FRAME).with("S", switch).worst_case().warnings
    };
    // The worst case is 136 µs, and 152 µs if the latency varies.
    let [warning] = &warnings("140 us", "")[..] else { panic!("one warning") };
    assert!(warning.contains("deadline of v0 to c") && warning.contains("`min_latency`"), "{warning}");
    for (deadline, switch) in [("152 us", ""), ("135 us", ""), ("140 us", "min_latency='16 us'")] {
        assert_eq!(warnings(deadline, switch), [""; 0], "{deadline} {switch}");
    }
}
