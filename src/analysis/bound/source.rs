//! The moment of the work that one source brings in each of several windows (docs/proofs/bound.md, Lemma 4).
//!
//! A moment is kept as its *greatest* value, which it has if all frames come that can, times a *share* of
//! at most 1. So no product overflows. Every array has one entry for each window.

use super::floats::at_least;
use super::schedule::Schedule;
use super::sizes::FrameMoment;
use super::windows::Windows;
use super::{Model, bits};
use crate::analysis::graph::Feed;
use crate::units::PS_PER_SECOND;

/// The least share that is kept. Raising a moment is safe, and keeps products clear of subnormal numbers.
pub(super) const LEAST_SHARE: f64 = 1e-100;

/// The greatest moment of some flows of one end system.
pub(super) struct Greatest {
    /// The flows that have no schedule: (place, amount). The log-moment is the amount times a function of θ
    /// that depends on the flow's feed.
    amounts: Vec<(usize, Vec<f64>)>,
    schedule: Option<Schedule>,
}

impl Greatest {
    pub fn new(model: &Model, windows: &Windows, places: &[usize], lengths: &[i64]) -> Self {
        let schedule = Schedule::new(model, windows, places, lengths);
        let amounts = |&place: &usize| {
            let crossing = &windows.crossings[place];
            let amount = |window: i64| match crossing.feed {
                Feed::Regulated { .. } => model.gaps(crossing).most(window) as f64,
                Feed::Bucket { burst, rate } => burst.0 as f64 + bits(rate, window),
                Feed::Poisson { rate } => rate * window as f64 / PS_PER_SECOND as f64,
                Feed::Unknown => 0.0,
            };
            (place, lengths.iter().map(|&length| amount(windows.due(place, length))).collect())
        };
        let unscheduled =
            places.iter().filter(|&&place| schedule.is_none() || windows.crossings[place].slot.is_none());
        Self { amounts: unscheduled.map(amounts).collect(), schedule }
    }

    /// Adds the logarithm of the greatest moment to `logs`. `frames` has an entry for each place.
    #[inline(always)]
    pub fn add_to(&mut self, logs: &mut [f64], frames: &[FrameMoment]) {
        for (place, amounts) in &self.amounts {
            let unit = frames[*place].log;
            logs.iter_mut().zip(amounts).for_each(|(log, amount)| *log += amount * unit);
        }
        if let Some(schedule) = &mut self.schedule {
            schedule.add_greatest_to(logs, frames);
        }
    }
}

/// Flows whose timing is random, and independent of all others.
///
/// In each window the doubtful frames are in order of falling probability, and come in that order.
pub(super) struct SourceMoments {
    greatest: Greatest,
    /// Row k is the probability that exactly the first k doubtful frames come.
    weights: Vec<Vec<f64>>,
    /// Row k names the flow of frame k + 1, by its index among the unscheduled flows. One past the last is
    /// no frame.
    owners: Vec<Vec<u32>>,
    /// The only doubtful frame of a Poisson flow is the observed one, which is not part of its greatest moment.
    pub is_poisson: bool,
    /// At the last exponent.
    pub share: Vec<f64>,
}

impl SourceMoments {
    pub fn new(model: &Model, windows: &Windows, places: &[usize], lengths: &[i64]) -> Self {
        let greatest = Greatest::new(model, windows, places, lengths);
        let is_poisson = matches!(windows.crossings[places[0]].feed, Feed::Poisson { .. });
        let (mut weights, mut owners) = (vec![vec![0.0; lengths.len()]], Vec::new());
        let mut frames = Vec::new();
        for (window, &length) in lengths.iter().enumerate() {
            frames.clear();
            for (owner, &(place, _)) in (0u32..).zip(&greatest.amounts) {
                if is_poisson {
                    frames.push((0.0, owner));
                } else {
                    let doubtful = model.gaps(&windows.crossings[place]).doubtful(windows.due(place, length));
                    frames.extend(doubtful.map(|p| (p, owner)));
                }
            }
            frames.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            while owners.len() < frames.len() {
                owners.push(vec![greatest.amounts.len() as u32; lengths.len()]);
                weights.push(vec![0.0; lengths.len()]);
            }
            let mut above = 1.0;
            for (k, &(p, owner)) in frames.iter().enumerate() {
                (weights[k][window], owners[k][window]) = (above - p, owner);
                above = p;
            }
            weights[frames.len()][window] = above;
        }
        Self { greatest, weights, owners, is_poisson, share: vec![1.0; lengths.len()] }
    }

    /// Adds the logarithm of the greatest moment to `logs`, and sets the share.
    #[inline(always)]
    pub fn advance(&mut self, logs: &mut [f64], frames: &[FrameMoment]) {
        self.greatest.add_to(logs, frames);
        self.share.copy_from_slice(&self.weights[0]);
        if let Some(schedule) = &self.greatest.schedule {
            // The schedule counts at its greatest whenever a doubtful frame of another flow comes.
            for (share, mean) in self.share.iter_mut().zip(&schedule.share) {
                *share = at_least(mean - (1.0 - *share), LEAST_SHARE);
            }
        }
        let absent = |&(place, _): &(usize, Vec<f64>)| frames[place].inverse;
        if let ([flow], [_, weights]) = (&self.greatest.amounts[..], &self.weights[..]) {
            // The common case of one doubtful frame needs no table.
            let absent = absent(flow);
            for (share, weight, owner) in itertools::izip!(&mut self.share, weights, &self.owners[0]) {
                *share = at_least(*share * if *owner == 0 { absent } else { 1.0 } + weight, LEAST_SHARE);
            }
            return;
        }
        if self.owners.is_empty() {
            return;
        }
        let absent: Vec<f64> = self.greatest.amounts.iter().map(absent).chain([1.0]).collect();
        for (weights, owners) in self.weights[1..].iter().zip(&self.owners) {
            for (share, weight, &owner) in itertools::izip!(&mut self.share, weights, owners) {
                *share = at_least(*share * absent[owner as usize] + weight, LEAST_SHARE);
            }
        }
    }
}
