//! The solvers' speed, and the steps that shaped simulation and Monte Carlo need for one accuracy.

use std::hint::black_box;

use criterion::Criterion;
use tailbound::markov::ndarray::{Array1, Array2, Axis};
use tailbound::markov::{Chain, Clock, Mmc, Simulated};

/// Monte Carlo must reach the accuracy with all of these seeds but one.
const SEEDS: u64 = 20;

fn dense(count: usize) -> Chain {
    let weights = Array2::from_shape_fn((count, count), |(i, j)| 1.0 + ((i * 31 + j * j * 17) % 97) as f64);
    let matrix = &weights / &weights.sum_axis(Axis(1)).insert_axis(Axis(1));
    Chain::from_matrix(Clock::Discrete, &[], matrix.view()).unwrap()
}

/// The least number of steps, on a ladder that rises by a quarter, from which three rungs are `enough`.
fn steps_needed(enough: impl Fn(u64) -> bool) -> u64 {
    let mut run = Vec::new();
    let mut steps = 8;
    while run.len() < 3 {
        if enough(steps) {
            run.push(steps);
        } else {
            run.clear();
        }
        steps += steps / 4;
    }
    run[0]
}

fn print_steps() {
    let walk =
        (0..4_usize).flat_map(|n| [(n, n.saturating_sub(1), 1.0 / 3.0), (n, (n + 1).min(3), 2.0 / 3.0)]);
    let chains = [
        ("four-station walk", Chain::from_transitions(Clock::Discrete, 4, &[], walk).unwrap()),
        ("dense, 20 states", dense(20)),
        ("M/M/1/8, load 0.8", Mmc::new(0.8, 1.0, 1, Some(8)).unwrap().chain(0).unwrap()),
        ("M/M/3/12, load 0.7", Mmc::new(2.1, 1.0, 3, Some(12)).unwrap().chain(0).unwrap()),
    ];
    println!("Steps until every probability is within a relative error (Monte Carlo: 19 seeds of 20)");
    println!(
        "{:20} {:>6} {:>14} {:>8} {:>12} {:>7}",
        "chain", "error", "shaped, proven", "reached", "Monte Carlo", "saved"
    );
    for (name, chain) in &chains {
        let exact = chain.stationary().unwrap();
        for target in [0.1, 0.05] {
            let is_close = |run: Simulated| {
                (run.probabilities / &exact).iter().all(|ratio| (ratio - 1.0).abs() <= target)
            };
            let shaped = chain.shaped_simulation(0, target, u64::MAX).unwrap();
            let proven = shaped.steps;
            assert!(is_close(shaped));
            let reached = steps_needed(|steps| is_close(chain.shaped_simulation(0, 0.0, steps).unwrap()));
            let random = steps_needed(|steps| {
                let mut misses =
                    (0..SEEDS).filter(|&seed| !is_close(chain.monte_carlo(0, steps, seed).unwrap()));
                misses.nth(1).is_none()
            });
            let saved = 100.0 * (1.0 - reached as f64 / random as f64);
            println!("{name:20} {target:>6} {proven:>14} {reached:>8} {random:>12} {saved:>6.1}%");
        }
    }
}

fn main() {
    // `cargo test --all-targets` runs benchmarks once, without this flag, and should stay quick.
    if std::env::args().any(|argument| argument == "--bench") {
        print_steps();
    }
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let line = Chain::birth_death(&vec![0.9999; 99_999], &vec![1.0; 99_999]).unwrap();
    for (name, chain) in [("birth-death of 100,000", line), ("dense of 1,000", dense(1000))] {
        let start = Array1::from_shape_fn(chain.state_count(), |state| f64::from(state == 0));
        criterion
            .bench_function(&format!("stationary/{name}"), |b| b.iter(|| black_box(&chain).stationary()));
        criterion.bench_function(&format!("transient at 100/{name}"), |b| {
            b.iter(|| black_box(&chain).transient(start.view(), 100.0));
        });
    }
    criterion.final_summary();
}
