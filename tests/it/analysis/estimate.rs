//! The estimate against queues whose laws are known.

use itertools::Itertools;
use tailbound::analysis::{Analysis, Estimate, Method, Options, Verdict, analyze};
use tailbound::input::{parse_network, read_network};
use tailbound::network::{Network, Phasing};

use super::{FRAME, Sketch, case};
use crate::support::repository;

fn estimated(network: &Network, phasing: Phasing) -> Analysis {
    analyze(network, &Options::new(Method::Estimate).with_phasing(phasing)).unwrap()
}

fn first_path(sketch: &Sketch, phasing: Phasing) -> Estimate {
    estimated(&sketch.network(), phasing).paths.remove(0).estimate.unwrap()
}

#[track_caller]
fn assert_near(got: Option<f64>, expected: f64, share: f64) {
    assert!((got.unwrap() / expected - 1.0).abs() <= share, "{got:?} for {expected}");
}

/// P(wait > x) behind `others` flows of period `period`, in frame times: the N·D/D/1 queue.
fn periodic_tail(others: u32, period: f64, x: f64) -> f64 {
    let (n, mut choices) = (f64::from(others), 1.0);
    let term = |k: f64| {
        choices *= (n - k + 1.0) / k;
        let share = ((k - x) / period).max(0.0);
        choices * share.powf(k) * (1.0 - share).powf(n - k) * (period - n + x) / (period - k + x)
    };
    (1..=others).map(f64::from).map(term).sum()
}

#[test]
fn a_crowd_has_the_tail_of_the_periodic_queue_down_to_1e_minus_15() {
    let estimate = estimated(&case("crowd-40"), Phasing::Flow).paths.remove(0).estimate.unwrap();
    for epsilon in [0.1, 1e-3, 1e-9, 1e-15] {
        let wait = (0..4000).map(|k| f64::from(k) / 100.0).find(|&x| periodic_tail(39, 100.0, x) <= epsilon);
        assert_near(estimate.quantile(epsilon), 96.0 + 40.0 * wait.unwrap(), 0.01);
    }
    assert_eq!((estimate.median(), estimate.quantile(1e-16)), (96.0, None));
}

#[test]
fn a_small_frame_stays_behind_a_large_one() {
    // It waits up to 120 us where they meet, and 80 more at each of three later ports, also if it only catches up there.
    let sketch = Sketch::default()
        .flow("a S1 S2 S3 S4 c", FRAME)
        .flow("b S1 S2 S3 S4 c", "bag='4 ms';payload='1433 B'");
    let estimate = first_path(&sketch, Phasing::Flow);
    for epsilon in [0.08, 0.05, 0.01] {
        assert_near(estimate.quantile(epsilon), 264.0 + 360.0 - 4000.0 * epsilon, 0.025);
    }
    assert_near(Some(estimate.mean), 264.0 + 360.0 * 360.0 / 2.0 / 4000.0, 0.005);
}

#[test]
fn the_size_of_a_frame_is_one_draw_for_all_hops() {
    let payload = "bag='4 ms';payload={values=['183 B','1183 B'],probabilities=[0.9,0.1]}";
    let estimate = first_path(&Sketch::default().flow("a S1 S2 b", payload), Phasing::Any);
    assert_eq!(estimate.quantile(0.2), Some(3.0 * 20.0 + 32.0));
    assert_near(estimate.quantile(0.05), 3.0 * 100.0 + 32.0, 0.005);
}

#[test]
fn frames_that_fall_due_together_go_in_a_random_order_and_offsets_part_them() {
    let with = |keys: &dyn Fn(usize) -> String| {
        (0..4).fold(Sketch::default(), |sketch, k| sketch.flow("a b", &keys(k)))
    };
    let together = first_path(&with(&|_| FRAME.into()), Phasing::EndSystem);
    for (epsilon, frames) in [(0.9, 1.0), (0.6, 2.0), (0.4, 3.0), (0.1, 4.0)] {
        assert_near(together.quantile(epsilon), 40.0 * frames, 0.01);
    }
    let apart = first_path(&with(&|k| format!("{FRAME};offset='{k} ms'")), Phasing::EndSystem);
    assert_eq!(apart.quantile(1e-15), Some(40.0));
}

#[test]
fn poisson_flows_have_the_means_of_pollaczek_khinchine_and_cobham() {
    for load in [0.3, 0.8] {
        let flow = |priority| {
            format!("poisson_rate='{} /s';payload='433 B';priority={priority}", load / 2.0 / 40e-6)
        };
        let sketch = Sketch::default().flow("a b", &flow(1)).flow("a b", &flow(0));
        let residual = load * 20.0;
        assert_near(Some(first_path(&sketch, Phasing::Any).mean), 40.0 + residual / (1.0 - load), 0.03);
        let ranked = estimated(&sketch.with("a", "policy='priority'").network(), Phasing::Any);
        let means = ranked.paths.iter().map(|path| path.estimate.as_ref().unwrap().mean).collect_vec();
        assert_near(Some(means[0]), 40.0 + residual / (1.0 - load / 2.0), 0.03);
        assert_near(Some(means[1]), 40.0 + residual / (1.0 - load / 2.0) / (1.0 - load), 0.06);
    }
}

#[test]
fn a_tandem_of_queues_has_its_exact_law() {
    // The delays are exponential with means of 1 ms and 0.5 ms, so P(delay > t) = 2·exp(−t) − exp(−2t).
    let estimate = estimated(&case("tandem"), Phasing::Any).paths.remove(0).estimate.unwrap();
    assert_near(Some(estimate.mean), 1500.0, 1e-9);
    assert_near(estimate.quantile(1e-9), 1000.0 * 2e9_f64.ln(), 0.01);
}

#[test]
fn messages_set_the_traffic_of_their_link() {
    // A frame of 120 us comes once in 40 ms, where the BAG would allow one in 1 ms.
    let text = "end_system = [{name='a'}, {name='b'}, {name='c'}]\nswitch = [{name='S'}]\n\
        link = [{between=['a','S']}, {between=['b','S']}, {between=['S','c']}]\n\
        flow = [{name='v', source='a', bag='4 ms', payload='433 B', destinations=['c']},\n\
                {name='w', source='b', bag='1 ms', lmax='1518 B', destinations=['c']}]\n\
        message = [{name='m', flow='w', size='1433 B', period='40 ms'}]";
    let analysis = estimated(&parse_network(text, "m.toml").unwrap(), Phasing::Flow);
    let estimate = analysis.paths[0].estimate.as_ref().unwrap();
    assert_eq!(estimate.quantile(0.004), Some(96.0));
    assert_near(estimate.quantile(0.001), 96.0 + 120.0 - 40.0, 0.01);
}

#[test]
fn it_lies_between_the_best_case_and_the_bound_at_every_probability() {
    for name in ["starter", "five-vl", "late", "gateway", "case-study-weibull"] {
        let analysis = analyze(
            &read_network(repository(&format!("networks/{name}.toml"))).unwrap(),
            &Options::default().with_estimate(true),
        )
        .unwrap();
        for path in &analysis.paths {
            let estimate = path.estimate.as_ref().unwrap();
            for epsilon in (0..150).map(|k| 10f64.powf(-f64::from(k) / 10.0) * 0.999) {
                let (got, bound) =
                    (estimate.quantile(epsilon).unwrap(), path.delay.quantile(epsilon).unwrap());
                assert!(
                    (path.best_case_us..=bound).contains(&got),
                    "{name}, {}: {got} at {epsilon}",
                    path.flow
                );
            }
        }
    }
}

#[test]
fn it_proves_no_deadline() {
    // One frame in a hundred waits at all, but under `any` the other flow can always be in the way.
    for soft in ["", ";epsilon=0.05"] {
        let sketch =
            Sketch::default().flow("a S c", &format!("{FRAME};deadline='100 us'{soft}")).flow("b S c", FRAME);
        let analysis = estimated(&sketch.network(), Phasing::Any);
        assert_eq!(
            (analysis.paths[0].delay.quantile(0.05), analysis.paths[0].verdict),
            (Some(96.0), Verdict::NotProven)
        );
    }
}

#[test]
fn what_is_not_covered_has_no_estimate_and_a_note() {
    let bucket =
        Sketch::default().flow("a S c", FRAME).flow("b S c", "burst='1 kB';rate='1 Mbit/s';payload='433 B'");
    let full = Sketch::default().flow("a S c", "bag='30 us';payload='433 B'");
    for (sketch, cause) in [(bucket, "token bucket"), (full, "mean load is above 95%")] {
        let analysis = estimated(&sketch.flow("d S e", FRAME).network(), Phasing::Flow);
        assert!(analysis.paths[0].estimate.is_none() && analysis.paths[0].delay.steps().is_empty());
        assert_eq!(analysis.paths.last().unwrap().delay.quantile(0.5), Some(96.0));
        assert!(
            analysis.estimate_notes.iter().any(|note| note.contains(cause)),
            "{:?}",
            analysis.estimate_notes
        );
    }
}

#[test]
fn a_port_is_a_component_whose_arrival_curves_are_the_quantiles_of_a_window() {
    let analysis = estimated(&case("crowd-40"), Phasing::Flow);
    let port = analysis.ports.iter().find(|port| port.to == "sink").unwrap();
    let family = port.component.as_ref().unwrap().arrival();
    // In 256 us each of 40 flows brings its 500 B with probability 0.064. More than 7 do so once in 300 windows, and
    // more than 6 once in 80.
    assert_near(Some(family.curve_at(0.01).at(256).to_f64()), 7.0 * 500.0, 0.01);
}
