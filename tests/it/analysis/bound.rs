use itertools::{Itertools, iproduct};
use statrs::function::factorial::ln_binomial;

use super::*;

const PHASINGS: [Phasing; 3] = [Phasing::Any, Phasing::EndSystem, Phasing::Flow];

/// P(wait > x) behind `n` periodic flows with random phases, in units of a frame: the N*D/D/1 queue.
fn periodic_tail(n: u64, period: f64, x: f64) -> f64 {
    let term = |k: u64| {
        let share = (k as f64 - x) / period;
        let log = ln_binomial(n, k) + k as f64 * share.ln() + (n - k) as f64 * (1.0 - share).ln();
        log.exp() * (period - n as f64 + x) / (period - k as f64 + x)
    };
    (x.floor() as u64 + 1..=n).map(term).sum()
}

#[test]
fn the_bound_lies_a_little_above_the_exact_tail_of_periodic_flows() {
    let analysis = bound(&case("crowd-40"), Phasing::Flow);
    let path = &analysis.paths[0];
    let exact = |delay: f64| periodic_tail(39, 100.0, (delay - 96.0) / 40.0);
    assert!(path.delay.steps().len() > 50);
    for &(delay, p) in path.delay.steps() {
        assert!(exact(delay) <= p, "{delay} µs: {} above {p}", exact(delay));
    }
    for &(delay, p) in port(&analysis, "S1", "sink").delay.steps() {
        assert!(exact(delay + 40.0) <= p, "{delay} µs at the port");
    }
    for epsilon in [1e-3, 1e-9, 1e-30] {
        assert!(exact(delay(path, epsilon) - 80.0) > epsilon, "more than two frames of slack at {epsilon}");
    }
    assert_eq!(delay(&bound(&case("crowd-40"), Phasing::Any).paths[0], 1e-3), 1656.0);
}

const FRAME: &str = "bag='4 ms';payload='433 B'";

/// `count` flows along `route`, each from an end system of its own.
fn crowd(sketch: Sketch, count: usize, route: &str, keys: &str) -> Sketch {
    let name = route.replace(' ', "");
    (0..count).fold(sketch, |sketch, index| sketch.flow(&format!("e{name}{index} {route}"), keys))
}

/// Holds a tail above the `exact` one, and within `slack` µs of it at 1e-9.
fn assert_a_little_above(path: &PathResult, exact: impl Fn(f64) -> f64, slack: f64) {
    for &(delay, p) in path.delay.steps() {
        assert!(exact(delay) <= p, "{delay} µs: {} above {p}", exact(delay));
    }
    assert!(exact(delay(path, 1e-9) - slack) > 1e-9, "{} µs is loose", delay(path, 1e-9));
}

/// The first crowd leaves before the second joins, so the two waits are independent.
#[test]
fn independent_waits_at_two_hops_are_not_added_at_their_worst() {
    let first = crowd(Sketch::default().flow("a S1 S2 b", FRAME), 30, "S1 S2 elsewhere", FRAME);
    let sketch = crowd(first, 30, "S2 b", FRAME);
    let analysis = sketch.bound(Phasing::Flow);
    // Each wait is rounded down to a twentieth of a frame.
    let above = (0..=600).map(|step| periodic_tail(30, 100.0, f64::from(step) / 20.0)).collect_vec();
    let chances = std::iter::once(1.0 - above[1])
        .chain(above[1..].windows(2).map(|pair| pair[0] - pair[1]))
        .collect_vec();
    let exact = |delay: f64| -> f64 {
        let left = |step: usize| (delay - 152.0) / 40.0 - step as f64 / 20.0;
        let second = |step| if left(step) < 0.0 { 1.0 } else { periodic_tail(30, 100.0, left(step)) };
        chances.iter().enumerate().map(|(step, chance)| chance * second(step)).sum()
    };
    assert_a_little_above(&analysis.paths[0], exact, 160.0);
    // A higher frame of 8 µs that travels along adds little more than itself at each port.
    let overtaken = sketch.flow("c S1 S2 b", "bag='4 ms';payload='33 B';priority='high'");
    let overtaken = overtaken.with("S1", "policy='priority'").with("S2", "policy='priority'");
    assert_a_little_above(&overtaken.bound(Phasing::Flow).paths[0], exact, 160.0 + 2.0 * 8.0);
    // Even the exact quantiles of the two hops add up to more.
    assert!(periodic_tail(30, 100.0, (delay(&analysis.paths[0], 1e-9) - 152.0) / 80.0) > 1e-9);
}

/// A frame leaves its end system at a uniformly random time however long it waits there.
#[test]
fn a_wait_at_the_source_does_not_make_frames_meet_more_often() {
    let both = |sketch: Sketch, index| {
        let large = "bag='4 ms';payload='1433 B'";
        sketch.flow(&format!("e{index} S sink"), FRAME).flow(&format!("e{index} S out{index}"), large)
    };
    let sketch = (0..39).fold(Sketch::default().flow("a S sink", FRAME), both);
    for phasing in [Phasing::EndSystem, Phasing::Flow] {
        let exact = |delay: f64| periodic_tail(39, 100.0, (delay - 96.0) / 40.0);
        assert_a_little_above(&sketch.bound(phasing).paths[0], exact, 80.0);
    }
}

/// Each end system may hold its frame until the next tick of a shared 1 ms cycle, which then releases a
/// binomial number of them. The observed frame finds the work of k frames less the time since the tick.
#[test]
fn end_systems_that_may_hold_frames_may_release_them_together() {
    let exact = |delay: f64| -> f64 {
        let chance =
            |k: u64| ln_binomial(20, k).exp() * 0.125f64.powi(k as i32) * 0.875f64.powi(20 - k as i32);
        (0..=20).map(|k| chance(k) * ((k as f64 * 40.0 - (delay - 96.0)) / 1000.0).clamp(0.0, 1.0)).sum()
    };
    let holds = [
        ("latency='1 ms';min_latency='0 ms'", ""),
        ("service_latency='1 ms';service_rate='100 Mbit/s'", ""),
        ("", "jitter='1 ms'"),
    ];
    for (node, flow) in holds {
        let add = |sketch: Sketch, index| {
            let keys = format!("bag='8 ms';payload='433 B';{flow}");
            sketch.flow(&format!("e{index} S sink"), &keys).with(&format!("e{index}"), node)
        };
        let analysis = (0..20).fold(Sketch::default().flow("a S sink", FRAME), add).bound(Phasing::Flow);
        assert_a_little_above(&analysis.paths[0], exact, 160.0);
    }
}

/// Two flows half a period apart are one flow of half the period, whatever the phasing says of flows.
#[test]
fn offsets_keep_the_frames_of_an_end_system_apart() {
    let pair = |sketch: Sketch, index| {
        let route = format!("e{index} S sink");
        sketch.flow(&route, &format!("{FRAME};offset='0 ms'")).flow(&route, &format!("{FRAME};offset='2 ms'"))
    };
    let sketch = (0..20).fold(Sketch::default(), pair);
    for phasing in [Phasing::EndSystem, Phasing::Flow] {
        let exact = |delay: f64| periodic_tail(19, 50.0, (delay - 96.0) / 40.0);
        assert_a_little_above(&sketch.bound(phasing).paths[0], exact, 80.0);
    }
}

#[test]
fn flows_with_one_offset_fall_due_together_under_every_phasing() {
    let pair = |sketch: Sketch, index| {
        let (route, keys) = (format!("e{index} S sink"), format!("{FRAME};offset='1 ms'"));
        sketch.flow(&route, &keys).flow(&route, &keys)
    };
    let sketch = (0..10).fold(Sketch::default().flow("a S sink", FRAME), pair);
    let [end_system, flow] = [Phasing::EndSystem, Phasing::Flow].map(|phasing| sketch.bound(phasing));
    assert_eq!(end_system.paths[0].delay, flow.paths[0].delay);
}

#[test]
fn the_phasing_any_does_not_rely_on_the_law_of_the_gaps() {
    let tail = |gaps: &str| {
        let keys = format!(
            "bag='1 ms';jitter='2 ms';payload={{values=['33 B','933 B'],probabilities=[0.9,0.1]}};{gaps}"
        );
        crowd(Sketch::default(), 4, "S sink", &keys).bound(Phasing::Any).paths[0].delay.clone()
    };
    assert_eq!(tail("interarrival='16 ms'"), tail(""));
}

/// A high frame of 40 µs, and a low flow at its port.
fn blocked_by(low: &str) -> Sketch {
    let high = format!("{FRAME};priority='high'");
    Sketch::default().flow("a b", &high).flow("a b", low).with("a", "policy='priority'")
}

#[test]
fn a_high_frame_is_seldom_blocked_by_a_flow_that_seldom_sends() {
    let sketch = blocked_by("bag='128 ms';payload='1433 B'");
    let path = &sketch.bound(Phasing::Flow).paths[0];
    for &(delay, p) in path.delay.steps() {
        assert!((160.0 - delay) / 128_000.0 <= p, "{delay} µs");
    }
    assert!(delay(path, 0.1) < 120.0);
    // On one clock, the low frame may begin just before every high one.
    assert_eq!(delay(&sketch.bound(Phasing::EndSystem).paths[0], 0.1), 160.0);
}

#[test]
fn a_high_frame_pays_for_a_large_low_one_with_its_probability() {
    let sketch = blocked_by("bag='4 ms';payload={values=['33 B','1433 B'],probabilities=[0.999999,1e-6]}");
    let path = &sketch.bound(Phasing::Any).paths[0];
    assert!((48.0..120.0).contains(&delay(path, 1e-3)));
    assert_eq!(delay(path, 0.9e-6), 160.0);
}

/// The burst of its end system is long gone when `v0` falls due, and goes elsewhere.
#[test]
fn a_scheduled_frame_does_not_wait_for_a_burst_in_another_slot() {
    let sketch = Sketch::default().flow("a S sink", &format!("{FRAME};offset='2 ms'"));
    let sketch =
        (0..4).fold(sketch, |sketch, _| sketch.flow("a S c", "bag='4 ms';payload='1433 B';offset='0 ms'"));
    let exact = |delay: f64| periodic_tail(39, 100.0, (delay - 96.0) / 40.0);
    assert_a_little_above(
        &crowd(sketch, 39, "S sink", FRAME).bound(Phasing::EndSystem).paths[0],
        exact,
        80.0,
    );
}

#[test]
fn a_frame_that_is_large_at_one_hop_is_large_at_the_next() {
    let analysis = bound(&case("two-flows"), Phasing::Any);
    let sizes = [(20.0, 0.5), (40.0, 0.4), (80.0, 0.1)];
    let outcomes =
        iproduct!(sizes, sizes).map(|(own, other)| (2.0 * own.0 + 16.0 + other.0, own.1 * other.1));
    for &(delay, p) in analysis.paths[0].delay.steps() {
        // As if the other frame always arrived just before.
        let most: f64 = outcomes.clone().filter(|outcome| outcome.0 > delay).map(|outcome| outcome.1).sum();
        assert!(most <= p, "{delay} µs");
    }
    assert!((176.0..=216.0).contains(&delay(&analysis.paths[0], 0.12)));
    assert_eq!(delay(&analysis.paths[0], 0.005), 256.0);
    assert_eq!([0.06, 0.012].map(|p| port(&analysis, "S1", "c").backlog.quantile(p)), [Some(1500.0); 2]);
}

/// P(wait > x) in the M/D/1 queue, in units of a frame, from the Borel form of Erlang's formula.
fn md1_tail(load: f64, x: f64) -> f64 {
    let term = |k: u64| {
        let mean = load * (k as f64 - x);
        (k as f64 * mean.ln() - mean - statrs::function::factorial::ln_factorial(k)).exp()
    };
    (1.0 - load) * (x.floor() as u64 + 1..20_000).map(term).sum::<f64>()
}

#[test]
fn a_poisson_flow_has_no_worst_case_and_a_bound_near_its_exact_tail() {
    for load in [0.2, 0.7] {
        let keys = format!("poisson_rate='{} /s';payload='433 B'", load * 25_000.0);
        let analysis = Sketch::default().flow("a b", &keys).bound(Phasing::Any);
        let path = &analysis.paths[0];
        assert_eq!((path.worst_case_us, path.delay.quantile(0.0)), (None, None));
        assert!(analysis.is_proven());
        for epsilon in [1e-2, 1e-9, 1e-30] {
            let wait = delay(path, epsilon) / 40.0 - 1.0;
            assert!(md1_tail(load, wait) <= epsilon, "{load} at {epsilon}");
            assert!(md1_tail(load, wait - 1.0) > epsilon / 1e4, "{load} at {epsilon}: {wait} is loose");
        }
    }
}

#[test]
fn a_rare_mode_counts_only_below_its_probability() {
    let lone = Sketch::default().flow("a S b", "bag='4 ms';payload='433 B'");
    let slow =
        lone.clone().with("S b", "rate={values=['10 Mbit/s','100 Mbit/s'],probabilities=[0.001,0.999]}");
    let late = lone.with("S", "latency={values=['16 us','376 us'],probabilities=[0.999,0.001]}");
    for sketch in [slow, late] {
        let path = &sketch.bound(Phasing::Any).paths[0];
        assert_eq!([2e-3, 0.9e-3].map(|epsilon| delay(path, epsilon)), [96.0, 456.0]);
    }
}

#[test]
fn longer_gaps_lower_the_bound_when_phases_are_random() {
    let crowd =
        |keys: &str| delay(&crowd(Sketch::default(), 30, "S sink", keys).bound(Phasing::Flow).paths[0], 1e-9);
    let random =
        crowd("bag='2 ms';payload='433 B';interarrival={values=['2 ms','14 ms'],probabilities=[0.5,0.5]}");
    // The busy period is shorter than any gap, so only the mean gap matters.
    assert!((random / crowd("bag='8 ms';payload='433 B'") - 1.0).abs() < 0.01);
    assert!(random < 0.8 * crowd("bag='2 ms';payload='433 B'"));
}

/// Priorities, cut-through, a cycle, a slow link, jitter, random gaps and a token bucket together.
fn medley() -> Sketch {
    let routes = ["S0 S1 S2", "S1 S2 S0", "S2 S0 S1", "S0 S1", "S1"];
    let sketch = (0..30).fold(Sketch::default(), |sketch, index: usize| {
        let route = routes[index % 5];
        let keys = format!(
            "bag='{} ms';payload={{law='uniform',min='50 B',max='{} B'}};jitter='{} us';priority='{}';{}",
            1 << (index % 3),
            100 + 43 * index,
            index % 4 * 300,
            if index.is_multiple_of(4) { "high" } else { "low" },
            if index % 7 == 1 {
                "interarrival={law='uniform',min='4 ms',max='9 ms',step='1 ms'}"
            } else {
                ""
            },
        );
        sketch.flow(&format!("{}{} {route} out{}", &route[..2].to_lowercase(), index % 2, index % 5), &keys)
    });
    sketch
        .flow("extra S1 out4", "burst='2000 B';rate='1 Mbit/s';payload='433 B'")
        .with("S1", "policy='priority'")
        .with("S2", "switching='cut-through'")
        .with("S1 out3", "rate='50 Mbit/s'")
}

#[test]
fn a_stronger_assumption_never_gives_a_larger_bound() {
    let analyses = PHASINGS.map(|phasing| medley().bound(phasing));
    let tails = |analysis: &Analysis| {
        let ports = analysis.ports.iter().flat_map(|port| [port.delay.clone(), port.backlog.clone()]);
        analysis.paths.iter().map(|path| path.delay.clone()).chain(ports).collect_vec()
    };
    for (weaker, stronger) in analyses.iter().tuple_windows() {
        assert_ne!(tails(weaker), tails(stronger));
        for (weaker, stronger) in tails(weaker).iter().zip(tails(stronger)) {
            assert!(weaker.steps().iter().all(|&(x, p)| stronger.at(x) <= p));
        }
    }
    for path in analyses.iter().flat_map(|analysis| &analysis.paths) {
        assert_eq!(path.delay.steps().last(), Some(&(path.worst_case_us.unwrap(), 0.0)));
        assert!(path.delay.steps()[0].0 >= path.best_case_us);
    }
}

#[test]
fn a_tail_for_one_probability_has_the_same_figure_there_and_is_no_lower_elsewhere() {
    let sketch = crowd(crowd(medley(), 20, "S0 S1 S3 far", FRAME), 20, "S3 far", FRAME);
    let whole = sketch.bound(Phasing::Flow);
    for epsilon in [1e-3, 1e-9, 1e-20] {
        let mut options = Options::new(Method::Bound).with_phasing(Phasing::Flow);
        options.probabilities = Some(epsilon..=epsilon);
        let narrow = analyze(&sketch.network(), &options).unwrap();
        assert_ne!(narrow, whole);
        for (narrow, whole) in narrow.paths.iter().zip(&whole.paths) {
            assert_eq!(delay(narrow, epsilon), delay(whole, epsilon));
            assert!(narrow.delay.steps().iter().all(|&(x, p)| whole.delay.at(x) <= p));
        }
    }
}

#[test]
fn the_results_do_not_depend_on_the_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| medley().bound(Phasing::Flow))
    };
    assert_eq!(on(1), on(5));
}

#[test]
fn a_frame_that_may_come_at_any_time_is_promised_only_the_worst_case() {
    let sizes = "payload={values=['183 B','1433 B'],probabilities=[0.999999999999,1e-12]}";
    let analysis = Sketch::default()
        .flow("a S d", "bag='40 us';payload='433 B'")
        .flow("a S d", "bag='4 ms';payload='433 B'")
        .flow("b S d", &format!("bag='4 ms';{sizes}"))
        .with("S d", "rate='1 Gbit/s'")
        .bound(Phasing::Flow);
    let port = port(&analysis, "S", "d");
    assert_eq!(port.delay.quantile(1e-3), Some(port.worst_case_us.unwrap()));
    assert!(delay(&analysis.paths[2], 1e-3) < 50.0);
}
