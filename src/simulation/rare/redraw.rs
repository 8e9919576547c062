//! Draws all the frames of a source afresh: from their law, or with one of them aimed at the observed frame.
//!
//! A flow with a gap of 128 ms is hardly ever near by chance. So a redraw may take a junction, draw a payload, pick
//! a release in the *zone* from which that frame would fall in the busy period that the observed frame finds there,
//! and draw the rest of the source given a frame at that time. Against the law of a stationary flow, such a draw
//! has the density Σ mean gap / length of the zone, summed over the flow's frames that are in their zones.

use rand::RngExt;

use super::moves::{Aim, Moves};
use super::player::Outcome;
use super::scope::{Clock, Gaps, Junction, Scope, tick_length};
use super::span::Span;
use super::track::{Drawn, Track};
use crate::simulation::engine::Engine;
use crate::simulation::sampler::Random;
use crate::simulation::station::Ticks;
use crate::units::Size;

/// See [`Aiming::attention`].
const ATTENTION_AFAR: f64 = 0.12;

/// A source, and the state of a chain at which its frames are aimed.
pub(super) struct Aiming<'a> {
    pub scope: &'a Scope<'a>,
    pub moves: &'a Moves,
    pub engine: &'a Engine<'a>,
    pub outcome: &'a Outcome,
    pub source: usize,
}

impl Aiming<'_> {
    fn aims(&self) -> impl Iterator<Item = (&Junction, &Aim)> {
        self.scope.sources[self.source].junctions.iter().zip(&self.moves.aims[self.source])
    }

    /// The first and the last release of the zone. It lies within the span, and may be empty.
    fn zone(&self, junction: &Junction, aim: &Aim, payload: i64) -> (f64, f64) {
        let layout = self.scope.layout;
        let size = layout.network.wire_size(Size(payload));
        let timing = |step: usize| self.engine.timing(layout.steps[step].station());
        let mut next = timing(junction.step);
        let (wire, mut transit, mut variation) = (next.time_to_serve(size), next.latency, next.variation);
        for timing in layout.back_from(junction.step).skip(1).map(timing) {
            transit +=
                timing.latency + timing.time_to_serve(size) + timing.propagation - next.lead(timing, size);
            (variation, next) = (variation + timing.variation, timing);
        }
        let (stay, span) = (self.outcome.stays[junction.hop], self.moves.span);
        let last = if junction.overtakes { stay.started } else { stay.ready };
        let first = (stay.busy_since - wire - transit) as f64 - aim.held_up;
        (first.max(-span.back as f64), (last - transit + variation).min(span.ahead) as f64)
    }

    /// Proposes `tracks`, unless the aim that it takes has an empty zone.
    pub fn propose(&self, tracks: &mut [Track], random: &mut Random) -> bool {
        let (source, span) = (&self.scope.sources[self.source], self.moves.span);
        let mut pick: f64 = random.random();
        let aimed = self.aims().find(|(_, aim)| {
            pick -= aim.chance;
            pick < 0.0
        });
        let Some((junction, aim)) = aimed else {
            draw_stationary(source, span, tracks, random);
            return true;
        };
        let member = &source.members[junction.member];
        let mut frame =
            Drawn { payload: member.payload.draw_boldly(random), ..Drawn::new(member, 0, random) };
        let (first, last) = self.zone(junction, aim, frame.payload);
        if first >= last {
            return false;
        }
        let release = first + (last - first) * random.random::<f64>();
        frame.due = ((release - frame.late as f64) / tick_length(member.drift)) as Ticks;
        draw_around(source, junction.member, frame, span, tracks, random);
        true
    }

    /// The probability that a change between these two states of the source is played at all. Most changes to
    /// frames that are outside their zones make no difference, so the time is better spent on others.
    pub fn attention(&self, states: [&[Track]; 2]) -> f64 {
        let source = &self.scope.sources[self.source];
        let is_near = |(junction, aim): (&Junction, &Aim)| {
            states.iter().flat_map(|tracks| &tracks[junction.member].frames).any(|frame| {
                let (first, last) = self.zone(junction, aim, frame.payload);
                (first..last).contains(&(frame.released(&source.members[junction.member]) as f64))
            })
        };
        if self.source == 0 || self.aims().any(is_near) { 1.0 } else { ATTENTION_AFAR }
    }

    /// The density with which [`Self::propose`] gives `tracks`, against their law.
    pub fn density(&self, tracks: &[Track]) -> f64 {
        let mut density = 1.0;
        for (junction, aim) in self.aims() {
            let member = &self.scope.sources[self.source].members[junction.member];
            density -= aim.chance;
            for frame in &tracks[junction.member].frames {
                let (first, last) = self.zone(junction, aim, frame.payload);
                if (first..last).contains(&(frame.released(member) as f64)) {
                    density += aim.chance * member.payload.boldness(frame.payload) * member.mean_gap
                        / (last - first);
                }
            }
        }
        density
    }
}

/// Draws a source that has always been running.
pub(super) fn draw_stationary(source: &Clock, span: Span, tracks: &mut [Track], random: &mut Random) {
    if let ([member], [track]) = (&source.members[..], &mut *tracks) {
        track.restart_between(member.gaps.around_zero(random));
        track.fit(member, span, random);
    } else {
        set_clock(source, random.random_range(0..source.cycle), span, tracks, random);
    }
}

/// Draws a source, given that one of its members has `frame`. That is any of the member's frames in the cycle.
pub(super) fn draw_around(
    source: &Clock,
    place: usize,
    frame: Drawn,
    span: Span,
    tracks: &mut [Track],
    random: &mut Random,
) {
    let member = &source.members[place];
    if let (&Gaps::Periodic(period), 2..) = (&member.gaps, tracks.len()) {
        let slot = random.random_range(0..(source.cycle / Ticks::from(period)).max(1));
        set_clock(source, frame.due - member.offset - slot * Ticks::from(period), span, tracks, random);
    }
    tracks[place].restart_from(member, frame, random);
    tracks[place].fit(member, span, random);
}

/// Draws the frames of periodic flows whose schedule starts at `origin`.
pub(super) fn set_clock(
    source: &Clock,
    origin: Ticks,
    span: Span,
    tracks: &mut [Track],
    random: &mut Random,
) {
    for (member, track) in source.members.iter().zip(tracks) {
        let period = member.gaps.draw(random);
        let due = (origin + member.offset).rem_euclid(period);
        track.restart_between((due - period, due));
        track.fit(member, span, random);
    }
}
