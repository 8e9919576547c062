//! From moments to quantiles, by Markov's inequality: P(X > x) ≤ E\[exp(θ·X)\]·exp(−θ·x).

use std::ops::{Range, RangeInclusive};

use super::VIOLATIONS;
use super::floats::at_most;
use crate::analysis::quantiles::{PROBABILITIES, Quantiles};
use crate::distribution::{Law, Tail};
use crate::units::Time;

/// The share of each probability that bounds may spend. The rest covers [`super::envelope::FAILURE`] twice
/// over, down to the last probability of the grid.
const SPENDABLE: f64 = 1.0 - 2.0 * super::envelope::FAILURE / 1e-50;
/// A violation probability serves the probabilities from this multiple of it up. Below that, what is left for the
/// hops shrinks noticeably, and the next one may do better.
const VIOLATION_OVERLAP: f64 = 100.0;
/// The best split of a probability among the hops of a path hardly ever gives one of them less than this share.
const LEAST_PART: f64 = 0.01;

/// The probabilities for which a bound is used.
#[derive(Clone, Copy)]
pub(super) struct Validity {
    /// The bound holds outside an event of this probability.
    pub floor: f64,
    /// Above this probability another bound is better.
    pub ceiling: f64,
}

impl Validity {
    /// For the `violations` together, in a mode that fails with the probability `slower`.
    pub fn new(violations: &Range<usize>, slower: f64) -> Self {
        // Twice a floor leaves as much again to the hops, which is where the bounds of two modes cross.
        let ceiling = |above: usize| 2.0 * slower + VIOLATION_OVERLAP * VIOLATIONS[above];
        Self {
            floor: slower + VIOLATIONS[violations.end - 1],
            ceiling: violations.start.checked_sub(1).map_or(1.0, ceiling),
        }
    }

    /// The violation probabilities that serve some `probabilities`, or the parts into which a sum of hops splits them.
    pub fn serving(probabilities: &RangeInclusive<f64>) -> Range<usize> {
        let count = |is_before: &dyn Fn(usize) -> bool| {
            (1..VIOLATIONS.len()).take_while(|&next| is_before(next)).count()
        };
        let start = count(&|next| VIOLATIONS[next - 1] >= *probabilities.end());
        let last =
            count(&|next| Self::new(&(next..next + 1), 0.0).ceiling >= probabilities.start() * LEAST_PART);
        start.min(last)..last + 1
    }
}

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

    /// Lowers `values` to `convert` of the least (log + nats) / θ over `logs`, which are (θ, log) with θ rising.
    pub fn lower(
        &self,
        values: &mut [f64],
        logs: impl Iterator<Item = (f64, f64)>,
        convert: impl Fn(f64) -> f64,
    ) {
        let (values, mut end) = (&mut values[self.first..], self.nats.len());
        for line in lower_envelope(logs).iter().rev() {
            let start = self.nats[..end].partition_point(|&nats| nats < line.from);
            for (value, nats) in values[start..end].iter_mut().zip(&self.nats[start..end]) {
                *value = at_most(convert((line.log + nats) * line.inverse), *value);
            }
            end = start;
        }
    }
}

/// (`log` + nats) · `inverse`, which is the least of all lines for the nats `from` on, until the next takes over.
struct Line {
    from: f64,
    log: f64,
    inverse: f64,
}

/// The lines of `logs` that are the least somewhere, or one that is infinite.
fn lower_envelope(logs: impl Iterator<Item = (f64, f64)>) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::with_capacity(logs.size_hint().0);
    for (theta, log) in logs.filter(|point| point.1.is_finite()) {
        let inverse = theta.recip();
        let meets = |last: &Line| (log * inverse - last.log * last.inverse) / (last.inverse - inverse);
        while lines.pop_if(|last| meets(last) <= last.from).is_some() {}
        lines.push(Line { from: lines.last().map_or(f64::NEG_INFINITY, meets), log, inverse });
    }
    if lines.is_empty() {
        lines.push(Line { from: f64::NEG_INFINITY, log: f64::INFINITY, inverse: 1.0 });
    }
    lines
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
