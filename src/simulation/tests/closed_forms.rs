//! The simulator against what queueing theory and arithmetic say.

use itertools::Itertools;

use super::network;
use crate::network::{Phasing, Side};
use crate::simulation::{Options, Sample, SimulatedPath, Simulation, capture, simulate};

/// End systems `e0`, `e1`, … send one flow each through the switch `S` to `sink`.
pub(super) fn star(switch: &str, flows: &[&str]) -> String {
    let mut text = format!(
        "[[switch]]\nname = 'S'\n{switch}\n[[end_system]]\nname = 'sink'\n[[link]]\nbetween = ['S', 'sink']\n"
    );
    for (index, keys) in flows.iter().enumerate() {
        text += &format!(
            "[[end_system]]\nname = 'e{index}'\n[[link]]\nbetween = ['e{index}', 'S']\n\
             [[flow]]\nname = 'v{index}'\nsource = 'e{index}'\npaths = [['S', 'sink']]\n{keys}\n"
        );
    }
    text
}

/// Flows from `a` straight to `b`.
pub(super) fn one_port(source: &str, link: &str, flows: &[&str]) -> String {
    let flow =
        |(index, keys)| format!("[[flow]]\nname = 'v{index}'\nsource = 'a'\npaths = [['b']]\n{keys}\n");
    let flows: String = flows.iter().enumerate().map(flow).collect();
    format!(
        "[[end_system]]\nname = 'a'\n{source}\n[[end_system]]\nname = 'b'\n[[link]]\nbetween = ['a', 'b']\n{link}\n{flows}"
    )
}

/// A frame of 40 µs every millisecond.
pub(super) const PERIODIC: &str = "bag = '1 ms'\npayload = '433 B'";

fn run(text: &str, phasing: Phasing, frames: u64) -> Simulation {
    simulate(&network(text), &Options::new(frames).with_phasing(phasing)).unwrap()
}

pub(super) fn share_above(sample: &Sample, x: f64) -> f64 {
    crate::distribution::Tail::from_bounds(sample.tail()).at(x)
}

#[track_caller]
pub(super) fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got / expected - 1.0).abs() <= tolerance, "{got} is not within {tolerance} of {expected}");
}

#[test]
fn a_lone_frame_takes_its_latencies_and_its_time_on_each_wire() {
    for (switch, delay) in [
        ("", 40.0 + 16.0 + 40.0),
        ("switching = 'cut-through'", 1.12 + 16.0 + 40.0),
        ("service_rate = '20 Mbit/s'\nservice_latency = '7 us'", 40.0 + 16.0 + 7.0 + 200.0),
    ] {
        let delays = &run(&star(switch, &[PERIODIC]), Phasing::Flow, 1000).paths[0].delay;
        assert_eq!(delays.count(), 1000);
        assert_near(delays.min().unwrap(), delay, 1e-12);
        assert_near(delays.max().unwrap(), delay, 1e-12);
    }
}

/// In the N·D/D/1 queue, the probability that a frame finds more than `x` frame times of work from the `others`,
/// whose period is `d` frame times: Σ over n > x of C(N, n) ((n − x)/D)ⁿ (1 − (n − x)/D)ᴺ⁻ⁿ (D − N + x)/(D − n + x).
pub(super) fn n_d_d_1(others: u64, d: f64, x: f64) -> f64 {
    let term = |n: u64| {
        let part = (n as f64 - x) / d;
        statrs::function::factorial::binomial(others, n)
            * part.powi(n as i32)
            * (1.0 - part).powi((others - n) as i32)
            * (d - others as f64 + x)
            / (d - n as f64 + x)
    };
    (x as u64 + 1..=others).map(term).sum()
}

#[test]
fn periodic_flows_with_their_own_phases_wait_as_in_the_n_d_d_1_queue() {
    let simulation =
        run(&one_port("", "", &["bag = '500 us'\npayload = '433 B'"; 10]), Phasing::Flow, 300_000);
    for (x, tolerance) in [(0.25, 0.02), (1.0, 0.03), (2.5, 0.1)] {
        assert_near(share_above(&simulation.ports[0].delay, 40.0 + 40.0 * x), n_d_d_1(9, 12.5, x), tolerance);
    }
}

#[test]
fn flows_that_are_released_together_take_each_place_equally_often() {
    for phasing in [Phasing::Any, Phasing::EndSystem] {
        let simulation = run(&one_port("", "", &[PERIODIC; 4]), phasing, 40_000);
        for (sample, unit) in [(&simulation.paths[2].delay, 40.0), (&simulation.ports[0].backlog, 500.0)] {
            assert_eq!(
                sample.tail().iter().map(|step| step.0 / unit).collect::<Vec<_>>(),
                [1.0, 2.0, 3.0, 4.0]
            );
            assert_near(share_above(sample, 3.0 * unit), 0.25, 0.08);
        }
    }
}

#[test]
fn a_flow_with_random_gaps_holds_the_port_for_its_mean_share_of_the_time() {
    // The mean gap is 0.9 · 200 + 0.1 · 8200 = 1000 µs. Runs that began at a release would find it busier.
    let bursty = "bag = '200 us'\npayload = '433 B'\n\
                  interarrival = { values = ['200 us', '8200 us'], probabilities = [0.9, 0.1] }";
    let simulation = run(&star("", &[PERIODIC, bursty]), Phasing::EndSystem, 200_000);
    assert_near(share_above(&simulation.paths[0].delay, 96.0), 0.04, 0.1);
    assert_near(simulation.paths[1].delay.count() as f64, 100_000.0, 0.02);
}

#[test]
fn poisson_frames_wait_as_pollaczek_and_khinchine_say() {
    // 20 or 80 µs: E[S] = 50 µs and E[S²] = 3400 µs², at ρ = 0.6.
    let flow =
        "poisson_rate = '12000 /s'\npayload = { values = ['183 B', '933 B'], probabilities = [0.5, 0.5] }";
    let mean = run(&one_port("", "", &[flow]), Phasing::Flow, 300_000).paths[0].delay.mean().unwrap();
    assert_near(mean, 50.0 + 0.012 * 3400.0 / (2.0 * 0.4), 0.02);
}

#[test]
fn two_priorities_wait_as_cobham_says() {
    // High: 40 µs at ρ = 0.2. Low: 120 µs at ρ = 0.36. A frame finds (0.2 · 40 + 0.36 · 120)/2 = 25.6 µs in service.
    let high = "poisson_rate = '5000 /s'\npayload = '433 B'\npriority = 'high'";
    let low = "poisson_rate = '3000 /s'\npayload = '1433 B'";
    let simulation = run(&one_port("policy = 'priority'", "", &[high, low]), Phasing::Flow, 300_000);
    assert_near(simulation.paths[0].delay.mean().unwrap(), 40.0 + 25.6 / 0.8, 0.01);
    assert_near(simulation.paths[1].delay.mean().unwrap(), 120.0 + 25.6 / (0.8 * 0.44), 0.02);
}

#[test]
fn eight_priorities_wait_as_cobham_says() {
    // Each class has ρ = 0.08 in frames of 40 µs, so a frame finds 0.64 · 20 = 12.8 µs in service.
    let flows = (0..8)
        .map(|class| format!("poisson_rate = '2000 /s'\npayload = '433 B'\npriority = {class}"))
        .collect_vec();
    let text = one_port("policy = 'priority'", "", &flows.iter().map(String::as_str).collect_vec());
    for (path, higher) in run(&text, Phasing::Flow, 400_000).paths.iter().rev().zip(0..) {
        let left = 1.0 - 0.08 * f64::from(higher);
        assert_near(path.delay.mean().unwrap(), 40.0 + 12.8 / (left * (left - 0.08)), 0.03);
    }
}

#[test]
fn round_robin_gives_each_class_its_quantum_in_turn() {
    // Six frames of 500 B in each class come at once. Class 1 sends three in a turn, and class 0 one in every
    // second turn, so class 1 ends after 6 + 1 frames if class 0 had the first, and after 6 otherwise.
    let flows = [["bag = '1 ms'\npayload = '433 B'\npriority = 1"; 6], [PERIODIC; 6]].concat();
    let source = "policy = 'drr'\nquanta = { 0 = '250 B', 1 = '1500 B' }";
    let simulation = run(&one_port(source, "", &flows), Phasing::EndSystem, 24_000);
    let longest =
        |paths: &[SimulatedPath]| paths.iter().filter_map(|path| path.delay.max()).fold(0.0, f64::max);
    assert_eq!((longest(&simulation.paths[..6]), longest(&simulation.paths[6..])), (7.0 * 40.0, 12.0 * 40.0));
    assert_eq!(simulation.ports[0].max_backlog_frames, 12);
}

#[test]
fn offsets_keep_frames_apart_under_every_phasing() {
    // The second frame falls due 30 µs into the first, across the end of the period.
    let flows = [
        "bag = '1 ms'\npayload = '433 B'\noffset = '990 us'",
        "bag = '2 ms'\npayload = '433 B'\noffset = '20 us'",
    ];
    for phasing in [Phasing::Flow, Phasing::EndSystem] {
        let simulation = run(&one_port("", "", &flows), phasing, 3000);
        let ranges =
            simulation.paths.iter().map(|path| (path.delay.min().unwrap(), path.delay.max().unwrap()));
        assert_eq!(ranges.collect_vec(), [(40.0, 40.0), (50.0, 50.0)]);
    }
}

#[test]
fn cables_a_fast_clock_and_a_varying_latency_have_their_effects() {
    let range = |text: &str| {
        let delay = &run(text, Phasing::Flow, 4000).paths[0].delay;
        (delay.min().unwrap(), delay.max().unwrap())
    };
    assert_eq!(range(include_str!("../../../tests/cases/cables.toml")), (127.0, 127.0));
    assert_eq!(range(include_str!("../../../tests/cases/drift.toml")), (40.0, 71.0));
    assert_eq!(range(&star("min_latency = '6 us'", &[PERIODIC])), (86.0, 96.0));
    // Two frames of 9000 bits are in the second switch at once.
    let simulation = run(include_str!("../../../tests/cases/varying-backlog.toml"), Phasing::Flow, 20_000);
    assert_eq!(
        (simulation.ports[2].backlog.max(), simulation.ports[2].max_backlog_frames),
        (Some(2250.0), 2)
    );
}

#[test]
fn the_frames_of_one_input_keep_their_order_through_a_varying_latency() {
    // The second frame comes 1 µs after the first, so it leaves 79 µs after its release at the soonest.
    let flows = [
        "bag = '1 ms'\npayload = '433 B'\noffset = '0 us'",
        "bag = '1 ms'\npayload = '433 B'\noffset = '1 us'",
    ];
    let simulation =
        run(&one_port("latency = '100 us'\nmin_latency = '0 us'", "", &flows), Phasing::Flow, 4000);
    assert_eq!((simulation.paths[0].delay.max(), simulation.paths[1].delay.min()), (Some(140.0), Some(79.0)));
}

#[test]
fn each_side_of_a_redundant_network_carries_its_own_flows() {
    let flows = [PERIODIC, "bag = '1 ms'\npayload = '933 B'\nnetworks = ['B']"];
    let text = format!("[network]\nredundant = true\n{}", one_port("", "", &flows));
    let simulation = run(&text, Phasing::EndSystem, 2000);
    assert_eq!((simulation.paths[0].network, simulation.paths[0].delay.max()), (Some(Side::B), Some(120.0)));
    let ports = simulation.ports.iter().map(|port| (port.network.unwrap(), port.backlog.max().unwrap()));
    assert_eq!(ports.collect_vec(), [(Side::A, 500.0), (Side::B, 1500.0)]);
}

#[test]
fn a_tandem_of_queues_has_geometric_counts_and_a_hypoexponential_delay() {
    let simulation = run(include_str!("../../../tests/cases/tandem.toml"), Phasing::Any, 300_000);
    assert_near(simulation.queues[0].occupancy.mean().unwrap(), 1.0, 0.03);
    assert_near(share_above(&simulation.queues[1].occupancy, 1.0), 1.0 / 9.0, 0.04);
    assert_near(share_above(&simulation.paths[0].delay, 3000.0), 2.0 * (-3f64).exp() - (-6f64).exp(), 0.05);
}

#[test]
fn a_mode_lasts_for_a_run_and_widens_the_confidence_interval() {
    let link = "rate = { values = ['100 Mbit/s', '10 Mbit/s'], probabilities = [0.8, 0.2] }";
    let simulation = run(&one_port("", link, &[PERIODIC]), Phasing::Flow, 64_000);
    let delay = &simulation.paths[0].delay;
    assert_near(share_above(delay, 40.0), 0.2, 0.1);
    // The frames of a run share its mode, so a run is worth one frame.
    assert_near(delay.levels[1].inflation, 64_000.0 / simulation.runs as f64, 0.6);
}

#[test]
fn confidence_intervals_cover_the_true_quantile_despite_correlation() {
    // An M/M/1 queue at ρ = 0.6, whose delay is exponential with rate 400 a second.
    let network = network(
        "[[queue]]\nname = 'q'\nservice_rate = '1000 /s'\n[[flow]]\nname = 'f'\npoisson_rate = '600 /s'\npaths = [['q']]",
    );
    let truth = 10f64.ln() / 400.0 * 1e6;
    let covers = |&seed: &u64| {
        let simulation = simulate(&network, &Options::new(16_000).with_seed(seed)).unwrap();
        let quantile = simulation.paths[0].delay.quantile(0.1).unwrap();
        (quantile.low..=quantile.high.unwrap()).contains(&truth)
    };
    // 57 are expected. Intervals that took the frames as independent would cover about 25.
    assert!((0..60).filter(covers).count() >= 51);
}

#[test]
fn a_quantile_needs_ten_frames_above_it() {
    let delay = &run(&star("", &[PERIODIC]), Phasing::Flow, 1000).paths[0].delay;
    assert_eq!(delay.quantile(0.01).map(|quantile| quantile.estimate), Some(96.0));
    assert_eq!(delay.quantile(0.009), None);
}

#[test]
fn a_token_bucket_uses_its_rate_and_its_burst_and_no_more() {
    let flow = "burst = '2000 B'\nrate = '1 Mbit/s'\npayload = '433 B'";
    let network = network(&one_port("", "", &[flow]));
    let mut times = Vec::new();
    capture(&network, &Options::new(400), |time, _, _| {
        times.push(time);
        Ok(())
    })
    .unwrap();
    // Four frames fill the bucket, and the tokens for one take 4 ms.
    let excess = |span: usize| {
        times.windows(span).map(|run| span as i128 - (run[span - 1] - run[0]) / 4_000_000_000).max()
    };
    assert!((4..40).all(|span| excess(span) == Some(4)));
    assert_near((times[399] - times[0]) as f64, 400.0 * 4e9, 0.02);
}

#[test]
fn jitter_brings_frames_as_close_as_it_may_and_no_closer() {
    let simulation = run(include_str!("../../../tests/cases/jitter.toml"), Phasing::Flow, 5000);
    assert_eq!((simulation.paths[0].delay.min(), simulation.paths[0].delay.max()), (Some(40.0), Some(70.0)));
}

#[test]
fn a_seed_gives_the_same_results_on_any_number_of_threads() {
    let network = network(&super::networks::RandomNetwork::toml(3));
    let on = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulate(&network, &Options::new(20_000).with_seed(seed)).unwrap())
    };
    assert_eq!(on(1, 7), on(5, 7));
    assert_ne!(on(1, 7).paths, on(1, 8).paths);
}

#[test]
fn an_overload_is_named_and_spares_the_other_paths() {
    let simulation = run(include_str!("../../../tests/cases/overload.toml"), Phasing::Flow, 10_000);
    assert!(simulation.shows_a_failure() && simulation.warnings[0].starts_with("S1 → sink is overloaded"));
    assert!(simulation.paths.iter().all(|path| path.overloaded == (path.flow != "calm")));
}

#[test]
fn a_bag_of_one_nanosecond_ends() {
    let simulation = run(&star("", &["bag = '1 ns'\npayload = '433 B'", PERIODIC]), Phasing::Flow, 60);
    assert!(simulation.paths[0].overloaded);
    assert_eq!(simulation.paths.iter().map(|path| path.delay.count()).sum::<u64>(), 60);
}
