//! From moments to quantiles, by Markov's inequality: P(X > x) ≤ E\[exp(θ·X)\]·exp(−θ·x).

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

impl Depths {
    pub fn new(validity: Validity) -> Self {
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
/// `floor`.
pub(super) fn lower_to_highest(
    quantiles: &mut Quantiles,
    tails: &[Tail],
    floor: f64,
    convert: impl Fn(f64) -> f64,
) {
    if tails.is_empty() {
        return;
    }
    // The rooms fall, so each tail's steps are passed once.
    let mut steps: Vec<&[(f64, f64)]> = tails.iter().map(Tail::steps).collect();
    for (value, room) in quantiles.values.iter_mut().zip(rooms(floor)) {
        let mut highest = f64::NEG_INFINITY;
        for steps in &mut steps {
            let Some(passed) = steps.iter().position(|step| step.1 <= room) else { return };
            *steps = &steps[passed..];
            highest = highest.max(steps[0].0);
        }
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
    lower_to_highest(&mut modes, &[tail], 0.0, |latency| latency);
    time.map(|time| time - lead.0 as f64).plus(&modes)
}

/// Rounds picoseconds up to whole nanoseconds, and cuts them off at the worst case.
pub(super) fn in_microseconds(time: Quantiles, worst: Option<Time>) -> Tail {
    time.map(|picoseconds| (picoseconds / 1e3).ceil() / 1e3).within(worst.map(Time::micros)).tail()
}
