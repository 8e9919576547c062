//! The sampler of rare delays against closed forms, and against plain simulation where that reaches.

use rayon::prelude::*;

use super::closed_forms::{PERIODIC, assert_near, n_d_d_1, one_port, share_above, star};
use super::networks::RandomNetwork;
use super::{Failure, ensure, for_networks, network};
use crate::ErrorKind;
use crate::network::Phasing;
use crate::simulation::{Options, RareOptions, Sample, simulate, simulate_rare};

fn options(to: &str, effort: f64) -> RareOptions {
    RareOptions::new("v0", to).with_phasing(Phasing::Flow).with_effort(effort)
}

fn tail(text: &str, options: &RareOptions) -> Sample {
    simulate_rare(&network(text), options).unwrap().paths.remove(0).delay
}

/// Where a falling function that is above `epsilon` at 0 comes down to it, below 1000.
fn solve(tail: impl Fn(f64) -> f64, epsilon: f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if tail(middle) > epsilon { (middle, high) } else { (low, middle) }
    };
    (0..50).fold((0.0, 1000.0), halve).1
}

#[test]
fn periodic_flows_have_the_n_d_d_1_tail_down_to_1e_minus_15() {
    let text = one_port("", "", &["bag = '4 ms'\npayload = '433 B'"; 24]);
    let delay = tail(&text, &options("b", 0.03).with_epsilon(1e-15));
    for epsilon in [1e-3, 1e-9, 1e-15] {
        let exact = 40.0 + 40.0 * solve(|x| n_d_d_1(23, 100.0, x), epsilon);
        assert_near(delay.quantile(epsilon).unwrap().estimate, exact, 0.04);
    }
}

#[test]
fn the_intervals_cover_the_true_quantile_at_about_their_stated_rate() {
    let text = one_port("", "", &["bag = '4 ms'\npayload = '433 B'"; 10]);
    let exact = 40.0 + 40.0 * solve(|x| n_d_d_1(9, 100.0, x), 1e-7);
    let runs = super::setting("TAILBOUND_CASES").unwrap_or(60);
    let interval =
        |seed| tail(&text, &options("b", 0.002).with_epsilon(1e-7).with_seed(seed)).quantile(1e-7).unwrap();
    let intervals: Vec<_> = (0..runs).into_par_iter().map(interval).collect();
    let covered = intervals.iter().filter(|found| (found.low..=found.high.unwrap()).contains(&exact)).count();
    // They cover no more by being wide: four standard deviations of the estimates are about what they span.
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / runs as f64;
    let deviation = mean(intervals.iter().map(|found| (found.estimate - exact).powi(2)).collect()).sqrt();
    let width = mean(intervals.iter().map(|found| found.high.unwrap() - found.low).collect());
    println!("{covered} of {runs} cover; their width is {:.2} standard deviations", width / deviation);
    assert!(
        covered as f64 >= 0.85 * runs as f64 && width < 6.0 * deviation,
        "{covered}, {width}, {deviation}"
    );
}

#[test]
fn poisson_frames_have_the_m_d_1_tail() {
    // At ρ = 0.2, P(wait > x frame times) tends to C·e^(−θx), with ρ(e^θ − 1) = θ and C = (1 − ρ)/(ρe^θ − 1).
    let theta = solve(|theta| theta / (theta.exp() - 1.0), 0.2);
    let exact = 40.0 + 40.0 * (0.8 / (0.2 * theta.exp() - 1.0) / 1e-9).ln() / theta;
    let delay = tail(&one_port("", "", &["poisson_rate = '5000 /s'\npayload = '433 B'"]), &options("b", 0.1));
    assert_near(delay.quantile(1e-9).unwrap().estimate, exact, 0.04);
}

#[test]
fn rare_payloads_modes_and_gaps_are_found_with_their_probabilities() {
    let law = |usual: &str, rare: &str, p: f64| {
        format!("{{ values = ['{usual}', '{rare}'], probabilities = [{}, {p:e}] }}", 1.0 - p)
    };
    let flow = format!("bag = '100 ms'\npayload = {}", law("433 B", "933 B", 1e-7));
    let delay = tail(
        &one_port("", &format!("rate = {}", law("100 Mbit/s", "10 Mbit/s", 1e-4)), &[&flow]),
        &options("b", 0.02).with_epsilon(1e-12),
    );
    for (x, p) in [(79.0, 1e-4), (401.0, 1e-11)] {
        assert_near(share_above(&delay, x), p, 0.2);
    }
    // A frame waits 10 µs more for each of the short gaps just before it.
    let flow = format!("bag = '30 us'\npayload = '433 B'\ninterarrival = {}", law("1 ms", "30 us", 1e-3));
    let delay = tail(&one_port("", "", &[&flow]), &options("b", 0.02).with_epsilon(1e-10));
    for (x, p) in [(45.0, 1e-3), (55.0, 1e-6), (65.0, 1e-9)] {
        assert_near(share_above(&delay, x), p, 0.3);
    }
}

#[test]
fn an_end_system_keeps_its_schedule_and_the_observed_frame_goes_last() {
    let options = options("b", 0.005).with_phasing(Phasing::EndSystem);
    // `v1` has no offset and falls due with the observed frame. Every second one comes 30 µs after one of `v2`.
    let flows =
        [PERIODIC, "bag = '4 ms'\npayload = '933 B'", "bag = '2 ms'\npayload = '433 B'\noffset = '970 us'"];
    let share = |seed| {
        let delay = tail(&one_port("", "", &flows), &RareOptions { seed, ..options.clone() });
        assert_eq!(delay.tail().iter().map(|step| step.0).collect::<Vec<_>>(), [120.0, 130.0]);
        share_above(&delay, 120.0)
    };
    // The delay at 1e-9 is soon known, so one run has this share to about 3% only.
    assert_near((0..9).map(share).sum::<f64>() / 9.0, 0.5, 0.04);
}

/// Under `flow` the two simulators play one law, but for ties within a schedule.
#[test]
fn the_two_simulators_agree_where_both_reach() {
    for_networks(RandomNetwork::for_depth, 15, |network, seed| {
        let schedules = network
            .flows
            .iter()
            .filter(|flow| flow.offset.is_some() && flow.source == network.flows[0].source);
        if network.redundant || schedules.count() > 1 {
            return Err(Failure::Skipped);
        }
        let plain = simulate(network, &Options::new(150_000).with_seed(seed).with_phasing(Phasing::Flow))?
            .paths
            .remove(0);
        let options = options(&plain.destination, 0.03).with_epsilon(1e-4).with_seed(seed);
        let rare = simulate_rare(network, &options)?.paths.remove(0).delay;
        [(&plain.delay, &rare), (&rare, &plain.delay)].into_iter().try_for_each(|(one, other)| {
            let mut levels = one.levels.iter().filter(|level| level.share > 0.005);
            levels.try_for_each(|level| {
                let x = one.cell_start(level) / (1.0 + other.resolution);
                let above = other.levels.iter().find(|level| level.value >= x);
                let most = above.map_or(0.0, |level| other.range(level, 5.0).1) + 10.0 / other.count() as f64;
                ensure(one.range(level, 5.0).0 <= 1.02 * most, || format!("{level:?} against {above:?}"))
            })
        })
    });
}

#[test]
fn a_seed_gives_the_same_tail_on_any_number_of_threads() {
    let text = star("", &[PERIODIC; 6]);
    let on = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| tail(&text, &options("sink", 0.003).with_seed(seed)))
    };
    assert_eq!(on(1, 7), on(3, 7));
    assert_ne!(on(1, 7), on(1, 8));
}

#[test]
fn too_little_work_is_warned_of() {
    let network = network(include_str!("../../../tests/cases/crowd-40.toml"));
    let options =
        RareOptions::new("v1", "sink").with_phasing(Phasing::Flow).with_effort(0.001).with_epsilon(1e-15);
    assert!(simulate_rare(&network, &options).unwrap().warnings[0].contains("--effort"));
}

#[test]
fn a_frame_that_meets_nothing_random_has_one_delay() {
    let simulation = simulate_rare(&network(&star("", &[PERIODIC])), &options("sink", 1.0)).unwrap();
    let found = simulation.paths[0].delay.quantile(1e-9).unwrap();
    assert_eq!(
        (found.estimate, found.low, found.high, simulation.warnings.len()),
        (96.0, 96.0, Some(96.0), 0)
    );
}

#[test]
fn what_has_no_tail_to_sample_is_refused_by_name() {
    let bucket = "burst = '2000 B'\nrate = '1 Mbit/s'\npayload = '433 B'";
    let queue = "[[queue]]\nname = 'sink'\nservice_rate = '9 /s'\n[[flow]]\nname = 'v0'\npoisson_rate = '6 /s'\npaths = [['sink']]";
    for (text, cause) in [
        (star("", &[PERIODIC, bucket]), "`v1` is a token bucket"),
        (star("", &["bag = '70 us'\npayload = '433 B'"; 2]), "S → sink is overloaded"),
        (queue.into(), "M/M/1 queue `sink`"),
    ] {
        let error = simulate_rare(&network(&text), &options("sink", 1.0)).unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.message().contains(cause), "{error}");
    }
}
