//! The sojourns at consecutive ports of a path, in one moment (docs/proofs/bound.md, Lemma 11):
//!
//! ln F_h(θ) ≤ θB + σ(π) + (1/p)·ln F_{h−1}(pθ) + (1/q)·ln E exp(qπR).
//!
//! Every array has one entry for each exponent θ, and holds logarithms.

use std::ops::Range;

use itertools::{Itertools, izip};

use super::floats::{at_most, exp_above, ln_above};
use super::grid::{Grid, LogMoment, chord};
use super::guarantee::RateLatency;
use super::moments::Moments;
use super::route::{Band, RouteLink, SLOPES};
use super::{Model, bits};
use crate::units::{PS_PER_SECOND, Rate, Time};

/// Hölder's exponents q that are tried for the route link, in quarters of an octave: from 1.2 to 11.
const HOLDER: [i32; 8] = [1, 2, 3, 4, 6, 8, 11, 14];

/// Exponents p and q with 1/p + 1/q = 1.
pub(super) struct HolderPair {
    /// The steps of the grid from θ up to qθ.
    q_steps: i32,
    inverse_q: f64,
    /// Where pθ lies on the grid, counted from θ. See [`Grid::locate`].
    p_steps: (i32, f64),
}

impl HolderPair {
    pub fn all(grid: Grid) -> Vec<Self> {
        let pair = |quarters: i32| {
            let q_steps = quarters * grid.per_octave / 4;
            let inverse_q = grid.theta(-q_steps);
            Self { q_steps, inverse_q, p_steps: grid.locate((1.0 - inverse_q).recip()) }
        };
        HOLDER.map(pair).into()
    }
}

/// What is known of a frame's time in the queues of its last few ports together.
pub(super) struct Tandem {
    /// The number of ports.
    pub length: usize,
    /// For each violation probability that is worked out.
    pub sums: Vec<SojournMoment>,
}

/// F, for a time that is counted as the bits that `rate` sends in it.
pub(super) struct SojournMoment {
    pub rate: Rate,
    pub moment: LogMoment,
}

/// One port at one violation probability.
#[derive(Clone, Copy)]
pub(super) struct Hop<'a> {
    pub service: RateLatency,
    /// The observed frame stays no longer.
    pub limit: Time,
    pub moments: &'a Moments,
    /// The lowest exponent that is worth keeping. The moments may have lower ones.
    pub lowest: i32,
}

impl SojournMoment {
    /// F₁(θ) ≤ exp(θB)·K(θ), for a frame of the source `own`.
    pub fn first(hop: Hop, own: Option<usize>) -> Self {
        let (rate, held_up) = (hop.service.server.rate, hop.service.held_up());
        let limit = bits(rate, hop.limit.0);
        let logs = hop.moments.seen_by(own).map(|(theta, log)| at_most(log + theta * held_up, theta * limit));
        let Range { start, end } = hop.moments.indices;
        let first = hop.lowest.clamp(start, end - 1);
        Self { rate, moment: LogMoment::new(first, logs.skip((first - start) as usize), limit) }
    }

    /// F_h, from this F_{h−1} and the next port, which the frame reaches over `route`. `own` is its source, counted
    /// among those of that link.
    pub fn plus(&self, model: &Model, hop: Hop, route: &RouteLink, own: Option<usize>) -> Self {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                let rate = hop.service.server.rate;
                let ratio = rate.0 as f64 / self.rate.0 as f64;
                let before = HopsBefore::new(model, &self.moment, ratio, hop.moments.indices.clone());

                // Z is the greater of the bands' suprema, so its moment is at most the sum of theirs.
                let mut with_z = vec![f64::NEG_INFINITY; before.thetas.len()];
                for band in &route.bands {
                    izip!(&mut with_z, before.with_band(band, own))
                        .for_each(|(all, one)| *all = log_of_sum(*all, one));
                }
                // The hop takes B + Z or its limit, whichever is less.
                let (held_up, limit) = (hop.service.held_up(), bits(rate, hop.limit.0));
                let logs = izip!(&before.thetas, with_z, &before.logs)
                    .map(|(theta, with_z, alone)| at_most(with_z + theta * held_up, alone + theta * limit));
                let moment = LogMoment::new(before.indices.start, logs, self.moment.limit * ratio + limit);
                Self { rate, moment }
            },
        )
    }

    /// The picoseconds in which the rate sends `work`.
    pub fn time(&self, work: f64) -> f64 {
        work * PS_PER_SECOND as f64 / self.rate.0 as f64
    }
}

/// F_{h−1}, in the bits of port h.
struct HopsBefore<'a> {
    model: &'a Model<'a>,
    /// The exponents of F_h.
    indices: Range<i32>,
    thetas: Vec<f64>,
    /// The first exponent at which port h has moments.
    first_known: i32,
    /// ln F_{h−1}(θ). It goes on beyond `indices`, as far as pθ does.
    logs: Vec<f64>,
    /// For each of Hölder's pairs in turn, (1/p)·ln F_{h−1}(pθ).
    norms: Vec<f64>,
}

impl<'a> HopsBefore<'a> {
    /// Port h is `ratio` times as fast as the one before, and has moments at the exponents `known`.
    #[inline(always)]
    fn new(model: &'a Model, moment: &LogMoment, ratio: f64, known: Range<i32>) -> Self {
        let Model { grid, ref holder_pairs, .. } = *model;
        let indices = known.start.min(moment.indices().start - grid.locate(ratio).0)..known.end;
        let logs =
            moment.of_multiple(grid, ratio, indices.start..indices.end + holder_pairs[0].p_steps.0 + 1);
        let mut norms = Vec::with_capacity(holder_pairs.len() * indices.len());
        for &HolderPair { inverse_q, p_steps: (steps, between), .. } in holder_pairs {
            let around = logs[steps as usize..].windows(2).take(indices.len());
            norms.extend(around.map(|pair| chord(pair[0], pair[1], between) * (1.0 - inverse_q)));
        }
        let thetas = grid.thetas(indices.clone()).collect();
        Self { model, indices, thetas, first_known: known.start, logs, norms }
    }

    /// The log-moment of these hops plus the supremum over one band, at the best slope π and the best pair.
    #[inline(always)]
    fn with_band(&self, band: &Band, own: Option<usize>) -> Vec<f64> {
        let Model { grid, ref holder_pairs, .. } = *self.model;
        // Each slope is half an octave below the one before.
        let slope_steps = |slope: usize| slope as i32 * grid.per_octave / 2;
        let (lowest, highest) = (slope_steps(SLOPES - 1), holder_pairs[holder_pairs.len() - 1].q_steps);
        let exponents = self.indices.start - lowest..self.indices.end + highest;
        let route_work = band.work(self.first_known, own).at(grid, exponents);

        // With π = 0 the route link's work does not count, and p = 1.
        let mut sigmas = vec![0.0; self.thetas.len()];
        self.set_intercepts(&mut sigmas, band, SLOPES);
        let mut least = izip!(&sigmas, &self.logs).map(|(sigma, before)| sigma + before).collect_vec();
        for slope in 0..SLOPES {
            self.set_intercepts(&mut sigmas, band, slope);
            for (pair, norms) in holder_pairs.iter().zip(self.norms.chunks(sigmas.len())) {
                let at_q_pi = &route_work[(lowest + pair.q_steps - slope_steps(slope)) as usize..];
                for (least, sigma, before, route) in izip!(&mut least, &sigmas, norms, at_q_pi) {
                    *least = at_most(sigma + before + route * pair.inverse_q, *least);
                }
            }
        }
        least
    }

    /// σ for one slope. Jensen's inequality carries it from the first known exponent to those below.
    #[inline(always)]
    fn set_intercepts(&self, sigmas: &mut [f64], band: &Band, slope: usize) {
        let (below, known) = sigmas.split_at_mut((self.first_known - self.indices.start) as usize);
        izip!(&mut *known, &band.intercepts).for_each(|(sigma, intercepts)| *sigma = intercepts[slope]);
        let per_theta = known[0] / self.thetas[below.len()];
        izip!(below, &self.thetas).for_each(|(sigma, theta)| *sigma = per_theta * theta);
    }
}

/// At least ln(e^a + e^b).
#[inline(always)]
fn log_of_sum(a: f64, b: f64) -> f64 {
    (if a > b { a } else { b }) + ln_above(1.0 + exp_above(-(a - b).abs()))
}
