use super::*;

#[test]
fn the_small_cases_have_their_known_worst_cases() {
    let known: [(&str, &[f64]); 8] = [
        ("five-links", &[272.0, 192.0, 272.0, 272.0, 176.0]),
        ("lone", &[208.0]),
        ("duplex", &[152.0, 152.0]),
        ("multicast", &[96.0, 96.0, 96.0]),
        ("jitter", &[70.0]),
        ("slow-source", &[456.0]),
        ("priority", &[216.0, 416.0, 416.0]),
        ("ring", &[288.0, 288.0, 288.0]),
    ];
    for (name, expected) in known {
        let analysis = analyze(&case(name), &Options::new(Method::WorstCase)).unwrap();
        assert_eq!(worst_cases(&analysis), expected, "{name}");
    }
}

#[test]
fn frames_of_one_link_do_not_wait_for_each_other_again() {
    let analysis =
        Sketch::default().flow("a S b", FRAME).flow("a S b", FRAME).flow("a S b", FRAME).worst_case();
    assert_eq!(worst_cases(&analysis), [120.0 + 16.0 + 40.0; 3]);
    assert_eq!(analysis.paths[0].best_case_us, 96.0);

    assert_eq!(port(&analysis, "a", "S").worst_backlog_bytes, Some(1500.0));
    assert!((1000.0..=1200.0).contains(&port(&analysis, "S", "b").worst_backlog_bytes.unwrap()));
}

#[test]
fn an_overloaded_port_is_named_and_spares_the_other_paths() {
    let analysis = analyze(&case("overload"), &Options::default()).unwrap();
    for path in &analysis.paths {
        assert_eq!(path.worst_case_us, (path.flow == "calm").then_some(96.0));
        assert_eq!(path.delay.quantile(0.5).is_some(), path.flow == "calm");
    }
    assert!(analysis.warnings[0].contains("S1 → sink is overloaded"), "{:?}", analysis.warnings);
}

#[test]
fn a_port_at_exactly_full_load_is_bounded() {
    let half = "bag='80 us';payload='433 B'";
    let analysis =
        Sketch::default().flow("a b", half).flow("a b", &format!("{half};jitter='30 us'")).worst_case();
    // Two frames at 0, the third 50 µs and the fourth 80 µs later: the third waits 30 µs and the fourth 40.
    assert_eq!(worst_cases(&analysis), [80.0; 2]);

    // Thirds of a millisecond are not whole picoseconds.
    let third = "bag='1 ms';payload='58 B'";
    let sketch = Sketch::default().flow("a b", third).flow("a b", third).flow("a b", third);
    assert_eq!(worst_cases(&sketch.with("a b", "rate='3 Mbit/s'").worst_case()), [1000.0; 3]);
}

#[test]
fn a_load_just_below_full_with_unrelated_periods_is_bounded() {
    let mut sketch = Sketch::default();
    for bag in [120_001, 120_011, 119_989] {
        sketch = sketch.flow("a b", &format!("bag='{bag} ns';payload='433 B'"));
    }
    let analysis = sketch.bound(Phasing::Flow);
    assert!(port(&analysis, "a", "b").load > 0.999_99);
    assert!(worst_cases(&analysis).iter().all(|worst| (120.0..120.001).contains(worst)));
}

#[test]
fn a_bag_of_a_nanosecond_is_an_overload_or_a_fluid() {
    let sketch = Sketch::default().flow("a b", "bag='1 ns';payload='433 B';jitter='1 ms'");
    assert_eq!(worst_cases(&sketch.bound(Phasing::Flow)), [INFINITY]);
    // 1,000,001 frames of half a nanosecond come at once.
    assert_eq!(worst_cases(&sketch.with("a b", "rate='8000 Gbit/s'").bound(Phasing::Flow)), [500.0005]);
}

#[test]
fn a_high_frame_that_comes_as_the_low_one_would_start_goes_first() {
    let high = "bag='80 us';payload='433 B';priority='high'";
    let sketch = Sketch::default().flow("a b", high).flow("a b", FRAME).flow("a b", FRAME);
    // High, low, high again at 80 µs, and then the second low frame.
    assert_eq!(worst_cases(&sketch.with("a", "policy='priority'").worst_case()), [80.0, 160.0, 160.0]);
}

#[test]
fn a_starved_class_is_unbounded_and_the_high_one_is_not() {
    let high = "bag='40 us';payload='433 B';priority='high'";
    let analysis =
        Sketch::default().flow("a b", high).flow("a b", FRAME).with("a", "policy='priority'").worst_case();
    assert_eq!(worst_cases(&analysis), [80.0, INFINITY]);
    assert!(analysis.warnings[0].contains("starved"));
}

#[test]
fn a_cut_through_switch_adds_only_its_header_and_latency() {
    let sizes = "bag='4 ms';payload={law='uniform',min='100 B',max='433 B'}";
    let analysis = Sketch::default().flow("a S b", sizes).with("S", "switching='cut-through'").worst_case();
    assert_eq!(worst_cases(&analysis), [57.12]);
    assert_eq!(analysis.paths[0].best_case_us, 30.48);
}

#[test]
fn a_token_bucket_at_a_rate_latency_port_waits_for_its_burst() {
    let sketch = Sketch::default().flow("a b", "burst='2000 B';rate='1 Mbit/s';payload='433 B'");
    let analysis = sketch.with("a", "service_rate='10 Mbit/s';service_latency='25 us'").worst_case();
    assert_eq!(worst_cases(&analysis), [25.0 + 1600.0]);
}

#[test]
fn a_token_bucket_at_the_rate_of_its_link_is_bounded() {
    let sketch = Sketch::default().flow("a b", "burst='2000 B';rate='100 Mbit/s';payload='433 B'");
    assert_eq!(worst_cases(&sketch.bound(Phasing::Flow)), [160.0]);
}

/// Each flow crosses all the switches of a ring, and each link of the ring has the given load.
fn ring(switches: usize, load: f64) -> Sketch {
    let rate = 100e6 * load / (switches - 1) as f64;
    (0..switches).fold(Sketch::default(), |sketch, first| {
        let route: String = (0..switches).map(|hop| format!("S{} ", (first + hop) % switches)).collect();
        let keys = format!("burst='500 B';rate='{} bit/s';payload='433 B'", rate as i64);
        sketch.flow(&format!("in{first} {route}out{first}"), &keys)
    })
}

#[test]
fn a_cycle_whose_fixed_point_diverges_is_named() {
    assert!(worst_cases(&ring(12, 0.3).worst_case()).iter().all(|worst| worst.is_finite()));
    let analysis = ring(12, 0.98).bound(Phasing::Flow);
    assert_eq!(worst_cases(&analysis), [INFINITY; 12]);
    let warning = analysis.warnings.iter().find(|warning| warning.contains("no bound was found")).unwrap();
    assert!(warning.contains("S4 → S5 → S6") && warning.matches('→').count() == 12, "{warning}");
}

#[test]
fn a_busy_period_stops_at_a_window_that_brings_less_than_is_served() {
    // Each frame takes 100 µs at the last port. Ten come back to back, beside a stream at half the rate:
    // within 900 µs they bring 1000 + 550 µs of work. The next ten come after the port has caught up.
    let frames = |bag: &str| format!("bag='{bag}';payload='1183 B'");
    let sketch = Sketch::default().with("S a", "rate='50 Mbit/s'").with("S", "latency='0 us'");
    let sketch = (0..40).fold(sketch, |sketch, _| sketch.flow("a S c", &frames("128 ms")));
    let sketch = (0..10).fold(sketch, |sketch, _| sketch.flow("b S c", &frames("3.2 ms")));
    let analysis = analyze(&sketch.network(), &Options::new(Method::Pc)).unwrap();
    let port = port(&analysis, "S", "c");
    assert_eq!((port.delay.quantile(0.0), port.worst_case_us), (Some(650.0), Some(650.0)));
}
