//! The moment of an end system's frames, counted as they leave it (docs/proofs/bound.md, Lemma 5).
//!
//! A frame is as likely to leave in a window as to fall due in one, however long it may wait. So the wait at
//! the source widens the windows only of the frames that come along with another.

use itertools::Itertools;

use super::Model;
use super::floats::{at_least, at_most};
use super::inputs::Sender;
use super::sizes::FrameMoment;
use super::source::{LEAST_SHARE, SourceMoments};
use super::windows::{Lateness, Windows};
use crate::network::Phasing;

/// Every array has one entry for each window.
pub(super) struct Departures {
    /// The most frequent first, since a flow counts with the wider window behind those after it.
    flows: Vec<Chances>,
    /// The factor by which this bound lowers that of the end system's sources, at the last exponent.
    pub discount: Vec<f64>,
}

struct Chances {
    place: usize,
    /// That a frame leaves in the window. It is infinite where the window may hold two frames of the flow.
    alone: Vec<f64>,
    /// That it does, given a frame of another flow.
    along: Vec<f64>,
}

impl Departures {
    /// `None` if the bound does not apply, or gains nothing.
    pub fn new(model: &Model, windows: &Windows, sender: &Sender, lengths: &[i64]) -> Option<Self> {
        let places = sender.sources.iter().flatten().copied().collect_vec();
        let scheduled = places.iter().filter(|&&place| windows.crossings[place].slot.is_some()).count();
        // Two flows with offsets are not independent, and their schedule says more.
        if !sender.is_stationary || scheduled > 1 {
            return None;
        }
        let lateness: Vec<_> = places.iter().map(|&place| windows.lateness[place]).collect::<Option<_>>()?;
        let longest = lateness.iter().map(|lateness| lateness.at_source).max().filter(|&time| time > 0)?;
        let chances = |(&place, lateness): (&usize, Lateness)| {
            let gaps = model.gaps(&windows.crossings[place]);
            let of_window = |length: &i64| {
                let leaving = length + lateness.after_source + windows.overtaking[place];
                let due = leaving + lateness.at_source + longest;
                match (gaps.most(due), model.phasing) {
                    (1, Phasing::Flow) => (leaving as f64 / gaps.mean(), due as f64 / gaps.mean()),
                    (1, _) => (leaving as f64 / gaps.mean(), 1.0),
                    _ => (f64::INFINITY, 1.0),
                }
            };
            let (alone, along) = lengths.iter().map(of_window).unzip();
            (gaps.mean(), Chances { place, alone, along })
        };
        let flows = places.iter().zip(lateness).map(chances).sorted_by(|a, b| a.0.total_cmp(&b.0));
        let flows = flows.map(|flow| flow.1).collect_vec();
        let applies = flows.iter().all(|flow| flow.alone[0].is_finite());
        applies.then(|| Self { flows, discount: vec![1.0; lengths.len()] })
    }

    /// Sets the discount for the moments of `frames`, at which the end system's `sources` already are.
    #[inline(always)]
    pub fn advance(&mut self, sources: &[SourceMoments], frames: &[FrameMoment], scratch: &mut [f64]) {
        // Both are shares of the moment with one frame of each flow so far.
        let (share, rest) = (&mut self.discount, scratch);
        share.fill(1.0);
        rest.fill(1.0);
        for flow in &self.flows {
            let absent = frames[flow.place].inverse;
            for (share, rest, alone, along) in
                itertools::izip!(&mut *share, &mut *rest, &flow.alone, &flow.along)
            {
                *share = at_least(*share * absent, LEAST_SHARE) + alone * (1.0 - absent) * *rest;
                *rest = at_least(*rest * (absent + along * (1.0 - absent)), LEAST_SHARE);
            }
        }
        let of_sources = rest;
        of_sources.fill(1.0);
        for source in sources {
            of_sources
                .iter_mut()
                .zip(&source.share)
                .for_each(|(all, share)| *all = at_least(*all * share, LEAST_SHARE));
        }
        share
            .iter_mut()
            .zip(&*of_sources)
            .for_each(|(share, of_sources)| *share = at_most(*share / of_sources, 1.0));
    }
}
