//! From moments to quantiles, by Markov's inequality: P(X > x) ≤ E\[exp(θ·X)\]·exp(−θ·x).

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::floats::at_most;
use super::port::Validity;
use crate::analysis::quantiles::{PROBABILITIES, Quantiles};
use crate::distribution::{Law, Tail};
use crate::units::Time;

/// The share of each probability that bounds may spend. The rest covers [`super::envelope::FAILURE`] twice
/// over, down to the last probability of the grid.
const SPENDABLE: f64 = 1.0 - 2.0 * super::envelope::FAILURE / 1e-50;

/// ln(1 / (p − floor)) for the probabilities of the grid at which a bound is used, and the first's index.
pub(super) struct Depths {
    first: usize,
    nats: Vec<f64>,
}

/// The depths that have been worked out. Nearly all ports ask for the same few.
#[derive(Default)]
pub(super) struct KnownDepths(Mutex<HashMap<[u64; 2], Arc<Depths>>>);

impl KnownDepths {
    pub fn of(&self, validity: Validity) -> Arc<Depths> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = [validity.floor, validity.ceiling].map(f64::to_bits);
        known.entry(key).or_insert_with(|| Arc::new(Depths::new(validity))).clone()
    }
}

impl Depths {
    fn new(validity: Validity) -> Self {
        let first = PROBABILITIES.partition_point(|&p| p > validity.ceiling);
        Self { first, nats: rooms(validity.floor).skip(first).map(|room| -room.ln()).collect() }
    }

    /// Lowers `values` to `convert` of the least (log + nats) / θ over `logs`, which are (θ, log).
    pub fn lower(
        &self,
        values: &mut [f64],
        logs: impl Iterator<Item = (f64, f64)>,
        convert: impl Fn(f64) -> f64,
    ) {
        let mut least = vec![f64::INFINITY; self.nats.len()];
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (theta, log) in logs {
                    let inverse = theta.recip();
                    least
                        .iter_mut()
                        .zip(&self.nats)
                        .for_each(|(least, nats)| *least = at_most((log + nats) * inverse, *least));
                }
                values[self.first..]
                    .iter_mut()
                    .zip(least)
                    .for_each(|(value, work)| *value = at_most(convert(work), *value));
            },
        );
    }
}

/// What is left of each probability of the grid above `floor`, for as long as anything is.
fn rooms(floor: f64) -> impl Iterator<Item = f64> {
    PROBABILITIES.iter().map(move |p| p * SPENDABLE - floor).take_while(|&room| room > 0.0)
}

/// Lowers `quantiles` to `convert` of the highest of `tails`, which hold outside an event of probability
/// `floor`. A tail is its steps (x, P(X > x)), with x rising.
pub(super) fn lower_to_highest(
    quantiles: &mut Quantiles,
    tails: impl IntoIterator<Item: Iterator<Item = (f64, f64)>>,
    floor: f64,
    convert: impl Fn(f64) -> f64,
) {
    // The rooms fall, so each tail's steps are passed once.
    let mut tails: Vec<_> = tails.into_iter().map(Iterator::peekable).collect();
    for (value, room) in quantiles.values.iter_mut().zip(rooms(floor)) {
        let each = tails.iter_mut().map(|steps| {
            while steps.next_if(|step| step.1 > room).is_some() {}
            steps.peek().map_or(f64::INFINITY, |step| step.0)
        });
        let Some(highest) = each.reduce(f64::max) else { return };
        *value = value.min(convert(highest));
    }
}

/// Adds a node's latency to a time in picoseconds, and takes off the `lead` of a cut-through switch.
pub(super) fn with_latency(time: Quantiles, latency: &Law<Time>, lead: Time) -> Quantiles {
    if latency.is_constant() {
        return time.map(|time| time + (latency.max().0 - lead.0) as f64);
    }
    let tail = latency.distribution().tail(|latency| latency.0 as f64);
    let mut modes = Quantiles::at_most(latency.max().0 as f64);
    lower_to_highest(&mut modes, [tail.steps().iter().copied()], 0.0, |latency| latency);
    time.map(|time| time - lead.0 as f64).plus(&modes)
}

/// Rounds picoseconds up to whole nanoseconds, and cuts them off at the worst case.
pub(super) fn in_microseconds(time: Quantiles, worst: Option<Time>) -> Tail {
    time.map(|picoseconds| (picoseconds / 1e3).ceil() / 1e3).within(worst.map(Time::micros)).tail()
}
