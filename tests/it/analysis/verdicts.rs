use tailbound::analysis::Verdict;

use super::*;

/// The two flows of `two-flows.toml`. One frame in 100 of the first can take over 216 µs.
fn two_flows(requirement: &str) -> Sketch {
    let keys = "bag='4 ms';payload={values=['183 B','433 B','933 B'],probabilities=[0.5,0.4,0.1]}";
    Sketch::default().flow("a S c", &format!("{keys};{requirement}")).flow("b S c", keys)
}

#[test]
fn a_hard_deadline_is_met_exactly_at_the_worst_case() {
    let analysis = analyze(&case("deadline"), &Options::default()).unwrap();
    assert_eq!([analysis.paths[0].verdict, analysis.paths[1].verdict], [Verdict::Met, Verdict::NotProven]);
    assert!(!analysis.is_proven());
}

#[test]
fn a_soft_deadline_is_met_when_its_miss_probability_is_small_enough() {
    let verdict = |keys| two_flows(keys).bound(Phasing::Any).paths[0].verdict;
    assert_eq!(verdict("deadline='216 us';epsilon=0.12"), Verdict::Met);
    assert_eq!(verdict("deadline='216 us';epsilon=0.005"), Verdict::NotProven);
    assert_eq!(verdict("deadline='216 us'"), Verdict::NotProven);
}

#[test]
fn independent_hops_prove_no_deadline_that_a_real_frame_misses() {
    let network = two_flows("deadline='216 us';epsilon=0.005").network();
    let path = &analyze(&network, &Options::new(Method::Pc)).unwrap().paths[0];
    assert_eq!((delay(path, 0.005), path.verdict), (216.0, Verdict::NotProven));
}

#[test]
fn the_miss_probability_per_hour_counts_every_frame_of_the_hour() {
    let sketch = (0..30).fold(Sketch::default(), |sketch, index| {
        sketch.flow(&format!("e{index} S sink"), "bag='4 ms';payload='433 B';deadline='700 us';epsilon=1e-9")
    });
    let path = &sketch.bound(Phasing::Flow).paths[0];
    let per_frame = path.miss_probability.unwrap();
    assert!(per_frame > 0.0 && per_frame < 1e-9);
    assert_eq!(path.miss_probability_per_hour, Some(per_frame * 900_000.0));
}

#[test]
fn a_buffer_is_proven_only_if_it_holds_the_worst_backlog() {
    let verdict = |buffer| port(&two_flows("").with("S", buffer).worst_case(), "S", "c").buffer_verdict;
    assert_eq!(verdict("buffer='2000 B'"), Some(Verdict::Met));
    assert_eq!(verdict("buffer='1999 B'"), Some(Verdict::NotProven));
}

#[test]
fn every_method_keeps_the_worst_case_of_a_port_behind_an_overloaded_link() {
    let sketch = Sketch::default()
        .flow("a S c", "bag='100 us';payload='433 B'")
        .flow("b S c", "bag='4 ms';payload='433 B'")
        .with("S a", "rate='10 Mbit/s'");
    for method in [Method::WorstCase, Method::Bound, Method::Pc] {
        let analysis = analyze(&sketch.network(), &Options::new(method)).unwrap();
        assert_eq!(analysis.paths[0].verdict, Verdict::Unbounded);
        assert_eq!(delay(&analysis.paths[1], 1e-9), 136.0, "{method:?}");
    }
}
