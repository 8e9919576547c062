//! The sampler of rare delays against closed forms, and against plain simulation where that reaches.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::closed_forms::{PERIODIC, assert_near, n_d_d_1, one_port, share_above, star};
use super::networks::RandomNetwork;
use super::{Check, Failure, ensure, for_networks, network};
use crate::ErrorKind;
use crate::network::{Network, Phasing};
use crate::simulation::sampler::Random;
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
fn frames_that_fall_due_together_go_in_a_random_order() {
    // `v0` goes before or after the 80 µs of `v1`, which falls due with every second one of its frames.
    let flows = ["bag = '2 ms'\npayload = '433 B'", "bag = '4 ms'\npayload = '933 B'"];
    let share = |seed| {
        let options = options("b", 0.005).with_phasing(Phasing::EndSystem).with_seed(seed);
        let delay = tail(&one_port("", "", &flows), &options);
        assert_eq!(delay.tail().iter().map(|step| step.0).collect::<Vec<_>>(), [40.0, 120.0]);
        share_above(&delay, 40.0)
    };
    // The delay at 1e-9 is soon known, so one run has this share to about 5% only.
    assert_near((0..9).map(share).sum::<f64>() / 9.0, 0.25, 0.06);
}

/// One frame of `v0` in 64 falls due with three others, and one in four of those goes last. One in 16 meets the first.
#[test]
fn a_rare_slot_is_found_with_its_probability() {
    let slower = ["16 ms", "64 ms", "64 ms"].map(|bag| format!("bag = '{bag}'\npayload = '433 B'"));
    let text = one_port("", "", &[PERIODIC, &slower[0], &slower[1], &slower[2]]);
    let options = |seed| options("b", 0.01).with_phasing(Phasing::EndSystem).with_seed(seed);
    let tails: Vec<_> = (0..9).map(|seed| tail(&text, &options(seed))).collect();
    for (x, p) in [(40.0, 3.0 / 64.0 / 2.0 + 3.0 / 4.0 / 64.0), (120.0, 1.0 / 256.0)] {
        assert_near(tails.iter().map(|tail| share_above(tail, x)).sum::<f64>() / 9.0, p, 0.15);
    }
}

/// End systems `e0` to `e2` on one switch, with a sink behind a link of `rate` and another behind a fast one. Each flow
/// is (end system, destination, BAG in ms, offset in µs, payload in bytes).
fn schedule(rate: u32, flows: &[(u32, &str, u32, u32, u32)]) -> String {
    let flow = |(index, (source, to, bag, offset, payload))| {
        format!(
            "{{ name = 'v{index}', source = 'e{source}', bag = '{bag} ms', offset = '{offset} us', \
             payload = '{payload} B', destinations = ['{to}'] }}"
        )
    };
    let ends = ["e0", "e1", "e2", "elsewhere"];
    format!(
        "switch = [{{ name = 'S' }}]\nend_system = [{{ name = 'sink' }}, {}]\n\
         link = [{{ between = ['S', 'sink'], rate = '{rate} Mbit/s' }}, {}]\nflow = [{}]",
        ends.map(|end| format!("{{ name = '{end}' }}")).join(", "),
        ends.map(|end| format!("{{ between = ['S', '{end}'] }}")).join(", "),
        flows.iter().copied().enumerate().map(flow).collect::<Vec<_>>().join(", ")
    )
}

#[test]
fn a_burst_counts_however_long_before_the_frame_it_falls_due() {
    let mut flows = vec![(0, "sink", 2, 300, 100)];
    flows.extend([(0, "sink", 2, 0, 1471); 4]);
    // Four frames of 123.04 µs, the last of them again at the switch, its latency, and 13.36 µs for `v0`.
    let found = tail(&schedule(100, &flows), &options("sink", 0.01)).quantile(1e-9).unwrap();
    assert_near(found.estimate, 5.0 * 123.04 + 16.0 + 13.36 - 300.0, 1e-9);
}

/// Ten large frames hold four small ones back for about a millisecond, which then come one after the other.
#[test]
fn frames_that_an_earlier_burst_of_another_end_system_bunches_are_played_so() {
    let mut flows = vec![(0, "sink", 4, 0, 33)];
    flows.extend([(1, "elsewhere", 4, 0, 1433); 10]);
    flows.extend([800, 900, 1000, 1100].map(|offset| (1, "sink", 4, offset, 33)));
    // The four come 8 µs apart and take 80 µs each, so `v0` waits for up to 4·80 − 3·8 µs.
    let found = tail(&schedule(10, &flows), &options("sink", 0.02)).quantile(1e-9).unwrap();
    assert_near(found.estimate, 8.0 + 16.0 + 296.0 + 80.0, 0.01);
}

/// Neither tail of the first path may be above the other by more than their scatter.
fn agree(network: &Network, phasing: Phasing, frames: u64, effort: f64, seed: u64) -> Check {
    let plain =
        simulate(network, &Options::new(frames).with_seed(seed).with_phasing(phasing))?.paths.remove(0);
    let options =
        options(&plain.destination, effort).with_phasing(phasing).with_epsilon(1e-3).with_seed(seed);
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
}

#[test]
fn the_two_simulators_agree_where_both_reach() {
    for_networks(RandomNetwork::for_depth, 15, |network, seed| match network.redundant {
        true => Err(Failure::Skipped),
        false => agree(network, Phasing::Flow, 150_000, 0.03, seed),
    });
}

/// Few offsets, so that there are ties and bursts, and gaps between those that are longer than any transit.
#[test]
fn the_two_simulators_agree_on_schedules() {
    let text = |seed| {
        let mut random = Random::seed_from_u64(seed);
        let mut one_of = |options: &[u32]| options[random.random_range(0..options.len())];
        let mut flow = |index: u32| {
            let (to, payload) = match one_of(&[0, 1]) == 0 || index == 0 {
                true => ("sink", one_of(&[33, 100, 400])),
                false => ("elsewhere", 1471),
            };
            (index % 2, to, one_of(&[4, 4, 8]), one_of(&[0, 0, 0, 400, 500, 600]), payload)
        };
        schedule(if seed % 2 == 0 { 100 } else { 20 }, &(0..20).map(&mut flow).collect::<Vec<_>>())
    };
    for_networks(text, 12, |network, seed| agree(network, Phasing::EndSystem, 60_000, 0.04, seed));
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
