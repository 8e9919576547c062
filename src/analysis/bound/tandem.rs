//! The sojourns at consecutive ports of a path, in one moment (docs/proofs/bound.md, Lemma 11).

use std::ops::Range;

use super::floats::{at_most, exp_above, ln_above};
use super::grid::{Grid, LogMoment, chord};
use super::moments::Moments;
use super::port::RateLatency;
use super::route::{RouteLink, SLOPES};
use super::{VIOLATIONS, bits};
use crate::units::{PS_PER_SECOND, Rate, Time};

/// Hölder's exponents q that are tried for the route link, in quarters of an octave: from 1.2 to 11. The hops
/// before take the p with 1/p + 1/q = 1.
const HOLDER: [i32; 8] = [1, 2, 3, 4, 6, 8, 11, 14];

/// What is known of a frame's time in the queues of its last few ports together.
pub(super) struct Tandem {
    /// The number of ports.
    pub length: usize,
    /// For each violation probability.
    pub sums: Vec<SojournMoment>,
}

/// A time, as the bits that `rate` sends in it.
pub(super) struct SojournMoment {
    pub rate: Rate,
    pub moment: LogMoment,
}

/// One port at one violation probability.
#[derive(Clone, Copy)]
pub(super) struct Hop<'a> {
    pub service: RateLatency,
    /// No sojourn is longer.
    pub threshold: Time,
    pub moments: &'a Moments,
    /// The lowest exponent that is worth keeping. The moments may have lower ones.
    pub lowest: i32,
}

impl Tandem {
    pub fn new(length: usize) -> Self {
        Self { length, sums: Vec::with_capacity(VIOLATIONS.len()) }
    }
}

impl SojournMoment {
    /// The sojourn at the first port of a tandem, for a frame of the source `own`.
    pub fn first(hop: Hop, own: Option<usize>) -> Self {
        let (rate, held_up) = (hop.service.server.rate, hop.service.held_up());
        let limit = bits(rate, hop.threshold.0);
        let logs = hop.moments.seen_by(own).map(|(theta, log)| at_most(log + theta * held_up, theta * limit));
        let Range { start, end } = hop.moments.indices;
        let first = hop.lowest.clamp(start, end - 1);
        Self { rate, moment: LogMoment::new(first, logs.skip((first - start) as usize), limit) }
    }

    /// This sum plus the sojourn at the next port, which the frame reaches over `route`. `own` is its source,
    /// counted among those of that link.
    pub fn plus(&self, grid: Grid, hop: Hop, route: &RouteLink, own: Option<usize>) -> Self {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.add(grid, hop, route, own),
        )
    }

    #[inline(always)]
    fn add(&self, grid: Grid, hop: Hop, route: &RouteLink, own: Option<usize>) -> Self {
        let rate = hop.service.server.rate;
        let (ratio, quarter) = (rate.0 as f64 / self.rate.0 as f64, grid.per_octave / 4);
        let known = hop.moments.indices.clone();
        let indices = known.start.min(self.moment.indices().start - grid.locate(ratio).0)..known.end;
        let (count, below) = (indices.len(), (known.start - indices.start) as usize);
        let thetas: Vec<f64> = grid.thetas(indices.clone()).collect();
        let (widest, lowest) = (HOLDER[HOLDER.len() - 1] * quarter, 2 * (SLOPES as i32 - 1) * quarter);
        let before = self.moment.of_multiple(grid, ratio, indices.start..indices.end + widest);

        // Each q, its inverse, and the logarithm of the p-norm of the hops before.
        let norms = HOLDER.map(|q| {
            let inverse_q = grid.theta(-q * quarter);
            let inverse_p = 1.0 - inverse_q;
            let (shift, between) = grid.locate(inverse_p.recip());
            let pairs = before[shift as usize..].windows(2).take(count);
            (
                q,
                inverse_q,
                pairs.map(|pair| chord(pair[0], pair[1], between) * inverse_p).collect::<Vec<f64>>(),
            )
        });
        let mut total = vec![f64::NEG_INFINITY; count];
        let (mut least, mut intercepts) = (vec![0.0; count], vec![0.0; count]);
        for band in &route.bands {
            let work = band.work(known.start, own).at(grid, indices.start - lowest..indices.end + widest);
            least.fill(f64::INFINITY);
            for k in 0..=SLOPES {
                intercepts[below..].iter_mut().zip(&band.intercepts).for_each(|(log, known)| *log = known[k]);
                // Jensen's inequality carries the bound to lower exponents.
                let per_theta = intercepts[below] / thetas[below];
                intercepts[..below].iter_mut().zip(&thetas).for_each(|(log, theta)| *log = per_theta * theta);
                if k == SLOPES {
                    lower(
                        &mut least,
                        intercepts.iter().zip(&before).map(|(intercept, before)| intercept + before),
                    );
                    continue;
                }
                for (q, inverse_q, norms) in &norms {
                    let work = &work[(lowest + (q - 2 * k as i32) * quarter) as usize..];
                    let terms = itertools::izip!(&intercepts, norms, work);
                    lower(
                        &mut least,
                        terms.map(|(intercept, norm, work)| intercept + norm + work * inverse_q),
                    );
                }
            }
            for (total, &least) in total.iter_mut().zip(&least) {
                *total = log_of_sum(*total, least);
            }
        }
        let (held_up, threshold) = (hop.service.held_up(), bits(rate, hop.threshold.0));
        let log = |(theta, total, before): (f64, f64, f64)| {
            at_most(total + theta * held_up, before + theta * threshold)
        };
        let logs = itertools::izip!(thetas, total, before).map(log);
        Self { rate, moment: LogMoment::new(indices.start, logs, self.moment.limit * ratio + threshold) }
    }

    /// The picoseconds in which the rate sends `work`.
    pub fn time(&self, work: f64) -> f64 {
        work * PS_PER_SECOND as f64 / self.rate.0 as f64
    }
}

#[inline(always)]
fn lower(least: &mut [f64], values: impl Iterator<Item = f64>) {
    for (least, value) in least.iter_mut().zip(values) {
        *least = at_most(value, *least);
    }
}

/// At least ln(e^a + e^b).
#[inline(always)]
fn log_of_sum(a: f64, b: f64) -> f64 {
    (if a > b { a } else { b }) + ln_above(1.0 + exp_above(-(a - b).abs()))
}
