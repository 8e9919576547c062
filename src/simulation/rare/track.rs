//! The frames of one flow around the observed one.
//!
//! A flow has frames without end, but only those that fall due in the [`Span`] are kept. The rest affect nothing,
//! so each is drawn from its law when it comes into the span, and forgotten when it leaves.

use rand::RngExt;

use super::scope::{Gaps, Member};
use super::span::Span;
use crate::simulation::sampler::{Random, anything_up_to};
use crate::simulation::sources::real_time;
use crate::simulation::station::Ticks;

/// One frame, with all that was drawn for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Drawn {
    /// On the flow's clock.
    pub due: Ticks,
    /// In bits.
    pub payload: i64,
    /// The draw of the jitter law, and how much of it the frame uses.
    pub jitter: i64,
    pub late: i64,
    /// Its place among frames that come together, and the seed of its latencies where they vary.
    pub order: u32,
}

impl Drawn {
    pub fn new(member: &Member, due: Ticks, random: &mut Random) -> Self {
        let (payload, jitter) = (member.payload.draw(random), member.jitter.draw(random));
        let late = if jitter > 0 { anything_up_to(jitter, random) } else { 0 };
        Self { due, payload, jitter, late, order: random_order(random) }
    }

    #[inline]
    pub fn released(&self, member: &Member) -> Ticks {
        real_time(self.due, member.drift) + Ticks::from(self.late)
    }
}

/// A place in a tie, drawn as plain simulation draws it.
pub(super) fn random_order(random: &mut Random) -> u32 {
    random.random::<u32>() >> 1
}

#[derive(Debug, Clone, Default)]
pub(super) struct Track {
    /// In the order in which they fall due.
    pub frames: Vec<Drawn>,
    /// The due times just before and just after those of `frames`.
    before: Ticks,
    pub after: Ticks,
}

impl Track {
    pub fn copy(&mut self, other: &Self) {
        self.frames.clone_from(&other.frames);
        (self.before, self.after) = (other.before, other.after);
    }

    /// Starts afresh, with no frame between two due times.
    #[inline]
    pub fn restart_between(&mut self, (before, after): (Ticks, Ticks)) {
        self.frames.clear();
        (self.before, self.after) = (before, after);
    }

    /// Starts afresh from one frame.
    pub fn restart_from(&mut self, member: &Member, frame: Drawn, random: &mut Random) {
        self.restart_between((frame.due - member.gaps.draw(random), frame.due + member.gaps.draw(random)));
        self.frames.push(frame);
    }

    /// Draws and forgets frames at both ends, until the track holds just those of the span.
    #[inline]
    pub fn fit(&mut self, member: &Member, span: Span, random: &mut Random) {
        let (from, to) = span.due_times(member);
        let held = self.frames.len();
        while self.before >= from {
            self.frames.push(Drawn::new(member, self.before, random));
            self.before -= member.gaps.draw(random);
        }
        if self.frames.len() > held {
            self.frames[held..].reverse();
            self.frames.rotate_left(held);
        }
        while self.after <= to {
            self.frames.push(Drawn::new(member, self.after, random));
            self.after += member.gaps.draw(random);
        }
        while let Some(last) = self.frames.pop_if(|last| last.due > to) {
            self.after = last.due;
        }
        let early = self.frames.partition_point(|frame| frame.due < from);
        if early > 0 {
            self.before = self.frames[early - 1].due;
            self.frames.drain(..early);
        }
    }

    pub fn shift(&mut self, by: Ticks) {
        self.frames.iter_mut().for_each(|frame| frame.due += by);
        (self.before, self.after) = (self.before + by, self.after + by);
    }

    /// Redraws the gap on the far side of one frame, as seen from time 0, and moves all that lies beyond it.
    /// Gives the factor that corrects the acceptance for this proposal.
    pub fn redraw_gap(&mut self, member: &Member, span: Span, random: &mut Random) -> f64 {
        let count = self.frames.len();
        let place = random.random_range(0..count);
        let due = self.frames[place].due;
        // A frame at time 0 has a far side both ways.
        let backwards = due < 0 || due == 0 && random.random();
        let old = match backwards {
            true => due - place.checked_sub(1).map_or(self.before, |place| self.frames[place].due),
            false => self.frames.get(place + 1).map_or(self.after, |frame| frame.due) - due,
        };
        let (new, correction) = match &member.gaps {
            Gaps::Drawn { gap, .. } => {
                let new = gap.draw_boldly(random);
                (new.into(), gap.boldness(old as i64) / gap.boldness(new))
            }
            gaps => (gaps.draw(random), 1.0),
        };
        if backwards {
            self.frames[..place].iter_mut().for_each(|frame| frame.due -= new - old);
            self.before -= new - old;
        } else {
            self.frames[place + 1..].iter_mut().for_each(|frame| frame.due += new - old);
            self.after += new - old;
        }
        self.fit(member, span, random);
        correction * count as f64 / self.frames.len() as f64
    }

    /// Takes over the draws of those frames of `other` that fall due at the same times.
    pub fn inherit(&mut self, other: &Self) {
        for frame in &mut self.frames {
            if let Ok(place) = other.frames.binary_search_by_key(&frame.due, |frame| frame.due) {
                *frame = other.frames[place];
            }
        }
    }
}
