//! The moment of the work that one input link brings, with line shaping (docs/proofs/bound.md, Lemma 7).
//!
//! Every array has one entry for each window. Work is in bits.

use itertools::Itertools;

use super::departures::Departures;
use super::floats::{at_least, at_most, exp_above, ln_above};
use super::inputs::Link;
use super::sizes::FrameMoment;
use super::source::{Greatest, LEAST_SHARE, SourceMoments};
use super::windows::Windows;
use super::{Model, bits};
use crate::analysis::graph::Feed;

/// A product of shares is turned into a logarithm after this many factors, so that it seldom reaches its floor.
const FACTORS_PER_LOG: usize = 32;
const LEAST_PRODUCT: f64 = LEAST_SHARE * LEAST_SHARE;

/// The moments of one link, as the exponent climbs the grid.
pub(super) struct LinkMoments {
    senders: Vec<SenderMoments>,
    /// A flow has no bound on its lateness.
    is_loose: bool,
    /// What the link can deliver in a window of no length, with the competitors that come after it.
    pub first_frame: f64,
    /// What the link can deliver.
    cap: Vec<f64>,
    /// The log-moment of the work at the last exponent.
    pub unshaped: Vec<f64>,
    /// That of the lesser of the work and the cap.
    pub shaped: Vec<f64>,
    /// The unshaped bound over the shaped one.
    unshaped_excess: Vec<f64>,
    /// The bound carried on from the exponent before, over the shaped one.
    carried_excess: Vec<f64>,
    scratch: [Vec<f64>; 2],
}

struct SenderMoments {
    arbitrary: Greatest,
    sources: Vec<SourceMoments>,
    /// For each source, the factor by which the shaped moment rises when the observed frame is its own.
    rises: Vec<Vec<f64>>,
    departures: Option<Departures>,
}

impl LinkMoments {
    /// The moments for windows of these `lengths` at a port whose latency varies by `slack`.
    pub fn new(model: &Model, windows: &Windows, link: &Link, lengths: &[i64], slack: i64) -> Self {
        let at_once = link.largest.0 as f64 + overtaking_work(model, windows, link);
        let cap = |length: &i64| link.line.map_or(f64::INFINITY, |line| bits(line, length + slack) + at_once);
        let sender = |sender| SenderMoments {
            departures: Departures::new(model, windows, sender, lengths),
            arbitrary: Greatest::new(model, windows, &sender.arbitrary, lengths),
            sources: sender
                .sources
                .iter()
                .map(|places| SourceMoments::new(model, windows, places, lengths))
                .collect(),
            rises: vec![vec![1.0; lengths.len()]; sender.sources.len()],
        };
        let zeros = || vec![0.0; lengths.len()];
        Self {
            senders: link.senders.iter().map(sender).collect(),
            is_loose: link.places().any(|place| windows.is_loose(place)),
            first_frame: cap(&0),
            cap: lengths.iter().map(cap).collect(),
            unshaped: zeros(),
            shaped: zeros(),
            unshaped_excess: zeros(),
            carried_excess: zeros(),
            scratch: [zeros(), zeros()],
        }
    }

    pub fn source_count(&self) -> usize {
        self.senders.iter().map(|sender| sender.sources.len()).sum()
    }

    /// Moves on to an exponent that is `step` above the last, at which the flows have the moments of `frames`.
    #[inline(always)]
    pub fn advance(&mut self, frames: &[FrameMoment], step: f64) {
        let (logs, [product, scratch]) = (&mut self.unshaped, &mut self.scratch);
        logs.fill(if self.is_loose { f64::INFINITY } else { 0.0 });
        product.fill(1.0);
        let mut factors = 0;
        for sender in &mut self.senders {
            sender.arbitrary.add_to(logs, frames);
            for source in &mut sender.sources {
                source.advance(logs, frames);
            }
            if let Some(departures) = &mut sender.departures {
                departures.advance(&sender.sources, frames, scratch);
            }
            let shares =
                sender.sources.iter().filter(|source| !source.is_poisson).map(|source| &source.share);
            for shares in shares.chain(sender.departures.iter().map(|departures| &departures.discount)) {
                product
                    .iter_mut()
                    .zip(shares)
                    .for_each(|(all, share)| *all = at_least(*all * share, LEAST_PRODUCT));
                factors += 1;
                if factors % FACTORS_PER_LOG == 0 {
                    move_into(logs, product);
                }
            }
        }
        if factors % FACTORS_PER_LOG != 0 {
            move_into(logs, product);
        }
        let excesses = self.unshaped_excess.iter_mut().zip(&mut self.carried_excess);
        for (&log, cap, shaped, (unshaped, carried)) in
            itertools::izip!(&*logs, &self.cap, &mut self.shaped, excesses)
        {
            let kept = *shaped + step * cap;
            let excess = exp_above((log - kept).abs());
            *shaped = at_most(log, kept);
            *unshaped = if log < kept { 1.0 } else { excess };
            *carried = if log < kept { excess } else { 1.0 };
        }
    }

    /// Adds to `sums`, for each source, the sum of `weights` times the factors by which the shaped moments
    /// rise when the observed frame is the source's own. It must be called once after each advance.
    #[inline(always)]
    pub fn own_sums(&mut self, weights: &[f64], sums: &mut Vec<f64>) {
        let cells = weights.len();
        let (carried, unshaped) = (&self.carried_excess[..cells], &mut self.scratch[0][..cells]);
        for sender in &mut self.senders {
            unshaped.copy_from_slice(&self.unshaped_excess[..cells]);
            if let Some(departures) = &sender.departures {
                unshaped
                    .iter_mut()
                    .zip(&departures.discount)
                    .for_each(|(excess, discount)| *excess /= discount);
            }
            for (source, rises) in sender.sources.iter().zip(&mut sender.rises) {
                let (rises, share) = (&mut rises[..cells], &source.share[..cells]);
                for (cell, rise) in rises.iter_mut().enumerate() {
                    *rise = at_most(*rise * carried[cell], unshaped[cell] / share[cell]);
                }
                sums.push(dot(rises, weights));
            }
        }
    }

    /// For each source, the factor by which the unshaped moment of one window rises when the observed frame
    /// is the source's own.
    pub fn own_rises(&self, window: usize) -> impl Iterator<Item = f64> {
        self.senders.iter().flat_map(move |sender| {
            let discount = sender.departures.as_ref().map_or(1.0, |departures| departures.discount[window]);
            sender.sources.iter().map(move |source| (source.share[window] * discount).recip())
        })
    }
}

/// The most work that the competitors on a link can bring after a window has ended, while they may overtake.
fn overtaking_work(model: &Model, windows: &Windows, link: &Link) -> f64 {
    let Some(time) = link.places().map(|place| windows.overtaking[place]).max().filter(|&time| time > 0)
    else {
        return 0.0;
    };
    // With the work of each unit in place of its log-moment, the greatest log-moment is the greatest work.
    let unit = |place: usize| match windows.crossings[place].feed {
        _ if windows.is_loose(place) => f64::INFINITY,
        Feed::Regulated { .. } => windows.crossings[place].largest.0 as f64,
        Feed::Bucket { .. } => 1.0,
        Feed::Poisson { .. } | Feed::Unknown => f64::INFINITY,
    };
    let (mut units, mut work) = (vec![FrameMoment::new(0.0); windows.crossings.len()], [0.0]);
    for sender in &link.senders {
        let competitors = sender.places().filter(|&place| windows.overtaking[place] > 0).collect_vec();
        competitors.iter().for_each(|&place| units[place].log = unit(place));
        Greatest::new(model, windows, &competitors, &[0]).add_to(&mut work, &units);
    }
    at_most(work[0], link.line.map_or(f64::INFINITY, |line| bits(line, time)))
}

/// Adds the logarithms of `product` to `logs`, and starts a new product.
#[inline(always)]
fn move_into(logs: &mut [f64], product: &mut [f64]) {
    for (log, product) in logs.iter_mut().zip(product) {
        *log += ln_above(std::mem::replace(product, 1.0));
    }
}

/// Eight sums side by side, in an order that does not depend on the machine.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
