//! Chains, queues and the Poisson process, through the library and the `markov` command.

mod buzen;
mod command;
mod solvers;
mod theorems;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailbound::markov::ndarray::{Array1, Array2, Axis};

fn random(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// A stochastic matrix without a zero.
fn random_matrix(count: usize, seed: u64) -> Array2<f64> {
    let mut random = random(seed);
    let weights = Array2::from_shape_simple_fn((count, count), || 0.05 + random.random::<f64>().powi(2));
    &weights / &weights.sum_axis(Axis(1)).insert_axis(Axis(1))
}

/// The law that is certain of `state`.
fn certainly(state: usize, count: usize) -> Array1<f64> {
    Array1::from_shape_fn(count, |other| f64::from(other == state))
}

#[track_caller]
fn assert_near(got: f64, exact: f64, relative: f64) {
    assert!((got - exact).abs() <= relative * exact.abs(), "{got:e} against {exact:e}");
}
