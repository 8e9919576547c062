//! Bounds K(θ) on E\[exp(θ·Z)\], where Z is the greatest excess of arrived work over service in any window
//! that ends at a fixed time (docs/proofs/bound.md, Lemma 2). Work is in bits.

use std::ops::Range;

use super::floats::{exp_above, ln_above};
use super::grid::rounded_up;
use super::link::LinkMoments;
use super::route::RouteLink;
use super::windows::Windows;
use super::{Model, bits};
use crate::units::Rate;

/// Added to ln K, for the rounding of a few million operations and the tolerance of a law's sum.
const ABSOLUTE_MARGIN: f64 = 1e-6;
/// The same for the terms that cancel in ln K, as a share of their size.
const RELATIVE_MARGIN: f64 = 1e-10;
/// The least weight of a cell against the heaviest. Raising it is safe, and a source's rise cannot undo it.
const LEAST_WEIGHT: f64 = 1e-200;

/// ln K(θ) for each exponent, as frames of different sources see it.
pub(super) struct Moments {
    pub indices: Range<i32>,
    thetas: Vec<f64>,
    /// For each exponent: an entry for each source, then one for a frame of no source, then one for any frame.
    logs: Box<[f32]>,
    /// For each exponent, see [`super::blocking::Blocking::relief`].
    reliefs: Vec<f64>,
}

/// The exponents to try. The climb ends early, three quarters of an octave above the best exponent for `depth`
/// nats: Markov's bound only rises from there on, and shallower depths have lower best exponents. The rest is for
/// sums of hops, which look at each with a higher exponent than their own.
pub(super) struct Exponents {
    pub indices: Range<i32>,
    pub depth: f64,
}

impl Moments {
    fn row(&self, row: usize) -> impl Iterator<Item = (f64, f64)> {
        let logs = self.logs[row..].iter().step_by(self.rows());
        self.thetas.iter().copied().zip(logs.map(|&log| log.into()))
    }

    fn rows(&self) -> usize {
        self.logs.len() / self.thetas.len()
    }

    fn relieved(&self, row: usize) -> impl Iterator<Item = (f64, f64)> {
        self.row(row).zip(&self.reliefs).map(|((theta, log), relief)| (theta, log - relief))
    }

    /// (θ, ln K) for a frame of the class that is independent of all sources but `own`.
    pub fn seen_by(&self, own: Option<usize>) -> impl Iterator<Item = (f64, f64)> {
        self.relieved(own.unwrap_or(self.rows() - 2))
    }

    /// (θ, ln K) for any frame of the class.
    pub fn seen_by_class(&self) -> impl Iterator<Item = (f64, f64)> {
        self.relieved(self.rows() - 1)
    }

    /// (θ, ln K) whatever the observed frame is. Its source may be that of the frame that blocks.
    pub fn seen_by_all(&self) -> impl Iterator<Item = (f64, f64)> {
        self.row(self.rows() - 1)
    }
}

/// The cells of window lengths at one exponent.
pub(super) struct Cells {
    pub theta: f64,
    /// What the port serves in each length that bounds a cell.
    pub served: Vec<f64>,
    /// For each cell, 1 − exp(−θ·its width).
    pub decay: Vec<f64>,
    /// For each cell, the log-moment of the work of all links in its longest window.
    pub work: Vec<f64>,
    /// Covers the rounding of a logarithm that is worked out from these.
    pub margin: f64,
}

impl Windows<'_> {
    /// ln K at the `exponents`, for a server of `rate`. The `routes`, which are none or one for each
    /// link, record what the same exponents say of a frame that comes over their link.
    pub fn moments(
        &self,
        model: &Model,
        rate: Rate,
        exponents: Exponents,
        routes: &mut [Option<RouteLink>],
    ) -> Moments {
        // The loops over the cells, which are all inlined, get the widest vectors that the machine has.
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.climb(model, rate, exponents, routes),
        )
    }

    #[inline(always)]
    fn climb(
        &self,
        model: &Model,
        rate: Rate,
        exponents: Exponents,
        routes: &mut [Option<RouteLink>],
    ) -> Moments {
        let slack = model.graph.line_slack(self.crossings[0].port).0;
        let link = |(number, link)| {
            let more = routes.get(number).into_iter().flatten().flat_map(RouteLink::lengths);
            let lengths: Vec<i64> = self.lengths[1..].iter().copied().chain(more).collect();
            LinkMoments::new(model, self, link, &lengths, slack)
        };
        let mut links: Vec<_> = self.inputs.links.iter().enumerate().map(link).collect();
        let rows = links.iter().map(LinkMoments::source_count).sum::<usize>() + 2;
        let Exponents { mut indices, depth } = exponents;
        let (mut thetas, mut logs) = (Vec::new(), Vec::with_capacity(rows * indices.len()));
        let count = self.lengths.len() - 1;
        let served = self.lengths.iter().map(|&length| bits(rate, length)).collect();
        let mut cells =
            Cells { theta: 0.0, served, decay: vec![0.0; count], work: vec![0.0; count], margin: 0.0 };
        let (mut weights, mut sums) = (vec![0.0; count], Vec::with_capacity(rows));
        let (mut frames, mut reliefs) = (Vec::new(), Vec::new());
        let mut best = (f64::INFINITY, indices.end);
        for index in indices.clone() {
            let theta = model.grid.theta(index);
            thetas.push(theta);
            cells.work.fill(0.0);
            frames.clear();
            frames.extend(self.crossings.iter().map(|crossing| model.frame_moment(crossing, index)));
            reliefs.push(self.blocking.relief(theta, &frames));
            for link in &mut links {
                link.advance(&frames, theta - cells.theta);
                cells.work.iter_mut().zip(&link.shaped).for_each(|(work, shaped)| *work += shaped);
            }
            let top = cells.weigh(theta, &mut weights);
            sums.clear();
            for link in &mut links {
                link.own_sums(&weights, &mut sums);
            }
            sums.push(weights.iter().sum());
            let mut highest = f32::NEG_INFINITY;
            for &sum in &sums {
                let log = rounded_up(top + ln_above(sum) + cells.margin);
                highest = highest.max(log);
                logs.push(log);
            }
            logs.push(highest);
            for (route, link) in routes.iter_mut().zip(&links) {
                if let Some(route) = route {
                    route.record(&cells, link);
                }
            }
            let quantile = (f64::from(highest) + depth) / theta;
            if quantile < best.0 {
                best = (quantile, index);
            } else if index >= best.1 + 3 * model.grid.per_octave / 4 {
                indices.end = index + 1;
                break;
            }
        }
        Moments { indices, thetas, reliefs, logs: logs.into() }
    }
}

impl Cells {
    /// Moves to `theta`, and sets the terms of K as shares of a common factor, whose logarithm it returns.
    #[inline(always)]
    fn weigh(&mut self, theta: f64, weights: &mut [f64]) -> f64 {
        let count = weights.len();
        let log = |cell: usize| self.work[cell] - theta * self.served[cell];
        let top = (0..count).map(log).fold(f64::NEG_INFINITY, f64::max);
        for (cell, weight) in weights.iter_mut().enumerate() {
            self.decay[cell] = -(-theta * (self.served[cell + 1] - self.served[cell])).exp_m1();
            // The last cell takes all that is left.
            let decay = if cell + 1 < count { self.decay[cell] } else { 1.0 };
            *weight = (exp_above(log(cell) - top) * decay).max(LEAST_WEIGHT);
        }
        self.theta = theta;
        self.margin = ABSOLUTE_MARGIN + RELATIVE_MARGIN * (top.abs() + theta * self.served[count]);
        top
    }
}
