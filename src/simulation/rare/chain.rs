//! One Markov chain over all that is random around the observed frame, by Metropolis and Hastings's rule.

use rand::RngExt;

use super::moves::{Draw, Move, Moves};
use super::player::{Outcome, Player, Release};
use super::redraw::{Aiming, draw_around, draw_stationary};
use super::scope::{Mode, Scope};
use super::slot;
use super::span::Span;
use super::track::{Drawn, Track, random_order};
use super::weights::{Visits, Weights};
use crate::simulation::engine::Moment;
use crate::simulation::sampler::{Random, anything_up_to};
use crate::simulation::station::{Ticks, Timing};
use crate::units::{Rate, Size, Time};

/// A replay costs about this many passages of a frame through a port beyond its own, and a proposal one.
const REPLAY_COST: u64 = 10;
/// One in this many replays is followed by a test of the span.
const REPLAYS_TO_A_TEST: u64 = 24;
/// A test passes if the value changes by less than this share.
const SPAN_TOLERANCE: f64 = 0.005;
/// For each replay of the safe span, the chain does about this many times as much other work.
const WORK_TO_A_SAFE_REPLAY: f64 = 24.0;

/// What a chain saw in one round.
#[derive(Debug, Default)]
pub(super) struct Log {
    pub visits: Visits,
    /// What takes `visits` from the values of the chain's span to those of the safe one, under the true law.
    pub corrections: Visits,
    pub replays: u64,
    pub passages: u64,
    /// How often it came back from the depth that is sought to the median.
    pub round_trips: u64,
    /// Whether deep states keep their values without the oldest third of the span.
    pub shortened: Tests,
    /// Whether states keep their values in the safe span.
    pub lengthened: Tests,
    /// The latest time at which a release could still have made a difference.
    pub latest: Ticks,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tests {
    pub made: u64,
    pub failed: u64,
}

impl Tests {
    fn compare(&mut self, value: u64, other: u64) {
        self.made += 1;
        self.failed += u64::from(value.abs_diff(other) as f64 > SPAN_TOLERANCE * value as f64);
    }
}

/// All that is drawn, but for the modes, as the engine takes it, and what comes of it.
#[derive(Default)]
struct Scene {
    /// In order.
    releases: Vec<Release>,
    outcome: Outcome,
}

pub(super) struct Chain<'a> {
    scope: &'a Scope<'a>,
    player: Player<'a>,
    random: Random,
    /// For each source and each of its members.
    tracks: Vec<Vec<Track>>,
    latencies: Vec<Time>,
    rates: Vec<Rate>,
    scene: Scene,
    /// The weight of the scene's value.
    weight: f64,
    has_been_deep: bool,
    /// In the round before.
    proposals_to_a_replay: f64,
    /// What is proposed: the tracks of one source, its releases, and the scene with them.
    trial_tracks: Vec<Track>,
    fresh: Vec<Release>,
    trial: Scene,
}

impl<'a> Chain<'a> {
    /// Starts from a draw of the true law.
    pub fn new(scope: &'a Scope<'a>, span: Span, mut random: Random) -> Self {
        let network = scope.layout.network;
        let mut tracks: Vec<_> =
            scope.sources.iter().map(|source| vec![Track::default(); source.members.len()]).collect();
        let observed = Drawn::new(&scope.sources[0].members[0], 0, &mut random);
        draw_around(&scope.sources[0], 0, observed, span, &mut tracks[0], &mut random);
        for (source, tracks) in scope.sources.iter().zip(&mut tracks).skip(1) {
            draw_stationary(source, span, tracks, &mut random);
        }
        let mut chain = Self {
            scope,
            player: Player::new(scope),
            random,
            trial_tracks: vec![Track::default(); tracks.iter().map(Vec::len).max().unwrap_or(0)],
            tracks,
            latencies: network.nodes.iter().map(|node| node.latency.max()).collect(),
            rates: network.links.iter().map(|link| link.rate.min()).collect(),
            scene: Scene::default(),
            weight: 1.0,
            has_been_deep: false,
            proposals_to_a_replay: 1.0,
            fresh: Vec::new(),
            trial: Scene::default(),
        };
        for mode in &scope.modes {
            let value = mode.law().draw(&mut chain.random);
            chain.set_mode(mode, value);
        }
        chain
    }

    /// Makes proposals for about `work` passages of a frame through a port, and now and then replays the `safe` span.
    pub fn run(&mut self, moves: &Moves, weights: &Weights, safe: Span, work: u64) -> Log {
        self.fit(moves.span);
        self.weight = weights.of(self.scene.outcome.value);
        (self.player.plays, self.player.passages) = (0, 0);
        let mut log = Log::default();
        let (mut proposals, mut dwell, mut next_test) = (0, 1, REPLAYS_TO_A_TEST);
        // These replays must come at times that do not depend on the state, so they go by proposals.
        let dearer = safe.frames(self.scope) / moves.span.frames(self.scope);
        let stride = (WORK_TO_A_SAFE_REPLAY * dearer * self.proposals_to_a_replay) as u64;
        let mut next_safe = if dearer > 1.0 { self.random.random_range(1..=stride) } else { u64::MAX };
        while proposals + self.player.passages + REPLAY_COST * self.player.plays < work
            && let Some(proposal) = moves.pick(&mut self.random)
        {
            let before = self.scene.outcome.value;
            self.propose(proposal, moves, weights);
            if self.scene.outcome.value != before {
                self.note(before, std::mem::take(&mut dwell), weights, &mut log);
            }
            (proposals, dwell) = (proposals + 1, dwell + 1);
            if self.player.plays >= next_test {
                next_test += REPLAYS_TO_A_TEST;
                self.test_span(moves.span, weights, &mut log);
            }
            if proposals == next_safe {
                next_safe += stride;
                let (value, safe_value) = (self.scene.outcome.value, self.replay_in(safe));
                log.lengthened.compare(value, safe_value);
                log.corrections.add(weights.cell(value), value, -(stride as f64) / self.weight);
                log.corrections.add(weights.cell(safe_value), safe_value, stride as f64 / self.weight);
            }
        }
        self.proposals_to_a_replay = (proposals as f64 / self.player.plays.max(1) as f64).max(1.0);
        self.note(self.scene.outcome.value, dwell, weights, &mut log);
        Log { replays: self.player.plays.max(1), passages: self.player.passages, ..log }
    }

    fn note(&mut self, value: u64, visits: u64, weights: &Weights, log: &mut Log) {
        log.visits.add(weights.cell(value), value, visits as f64);
        log.latest = log.latest.max(self.scene.outcome.settled_at());
        self.has_been_deep |= weights.is_deep(value);
        if weights.is_usual(value) {
            log.round_trips += u64::from(std::mem::take(&mut self.has_been_deep));
        }
    }

    fn test_span(&mut self, span: Span, weights: &Weights, log: &mut Log) {
        let Scene { releases, outcome } = &self.scene;
        if weights.is_halfway(outcome.value) {
            let first = releases.partition_point(|release| release.moment.time() < -2 * span.back / 3);
            self.player.play(&releases[first..], &mut self.trial.outcome);
            log.shortened.compare(outcome.value, self.trial.outcome.value);
        }
    }

    /// The value of the scene once the frames of a longer span are drawn too. They are not kept.
    fn replay_in(&mut self, mut span: Span) -> u64 {
        let mut tracks = self.tracks.clone();
        loop {
            fit_all(self.scope, span, &mut tracks, &mut self.trial.releases, &mut self.random);
            self.player.play(&self.trial.releases, &mut self.trial.outcome);
            if self.trial.outcome.settled_at() <= span.ahead || span.ahead > span.back {
                return self.trial.outcome.value;
            }
            span.ahead *= 2;
        }
    }

    /// Takes the span of a new round.
    fn fit(&mut self, span: Span) {
        fit_all(self.scope, span, &mut self.tracks, &mut self.scene.releases, &mut self.random);
        self.player.play(&self.scene.releases, &mut self.scene.outcome);
    }

    fn propose(&mut self, proposal: Move, moves: &Moves, weights: &Weights) {
        let (source, correction) = match proposal {
            Move::Mode(mode) => return self.redraw_mode(&self.scope.modes[mode], weights),
            Move::Redraw { source } => (source, self.redraw(source, moves)),
            Move::Shift { source } => (source, self.shift(source, moves)),
            Move::Reslot { source, member } => (source, self.reslot(source, member, moves.span)),
            Move::Gap { source } => (source, self.redraw_gap(source, moves.span)),
            Move::Frame { source, member, draw } => (source, self.redraw_frame(source, member, draw)),
        };
        let Some(correction) = correction else { return };
        let is_redraw = matches!(proposal, Move::Redraw { .. });
        let (attention, forth) = self.chances(source, moves, is_redraw, false);
        if self.random.random::<f64>() >= attention {
            return;
        }
        self.play_trial(source);
        let (attention_back, back) = self.chances(source, moves, is_redraw, true);
        if self.accepts(correction * (attention_back * back) / (attention * forth), weights) {
            self.take_trial(source);
        }
    }

    /// The chance that the change to the trial is played, and the density of its proposal if it is a redraw. Both
    /// depend on where the observed frame is, so for the way `back` they are taken from the trial's outcome.
    fn chances(&self, source: usize, moves: &Moves, is_redraw: bool, back: bool) -> (f64, f64) {
        let (old, new) = (&self.tracks[source][..], &self.trial_tracks[..self.tracks[source].len()]);
        let (outcome, goal) = if back { (&self.trial.outcome, old) } else { (&self.scene.outcome, new) };
        let aiming = Aiming { scope: self.scope, moves, engine: &self.player.engine, outcome, source };
        (aiming.attention([old, new]), if is_redraw { aiming.density(goal) } else { 1.0 })
    }

    // Each of the next five fills `trial_tracks` and gives a factor that corrects the acceptance, or `None` to stay
    // as it is.

    fn redraw(&mut self, source: usize, moves: &Moves) -> Option<f64> {
        let (engine, outcome) = (&self.player.engine, &self.scene.outcome);
        let aiming = Aiming { scope: self.scope, moves, engine, outcome, source };
        let trial = &mut self.trial_tracks[..self.tracks[source].len()];
        let proposed = aiming.propose(trial, &mut self.random);
        (proposed && !(is_absent(trial) && is_absent(&self.tracks[source]))).then_some(1.0)
    }

    /// A source without a frame in the span is never shifted, so none may be shifted out of it.
    fn shift(&mut self, source: usize, moves: &Moves) -> Option<f64> {
        if is_absent(&self.tracks[source]) {
            return None;
        }
        let by = moves.shift(&mut self.random).into();
        let tracks = copied(&self.tracks[source], &mut self.trial_tracks);
        for (member, track) in self.scope.sources[source].members.iter().zip(tracks.iter_mut()) {
            track.shift(by);
            track.fit(member, moves.span, &mut self.random);
        }
        (!is_absent(tracks)).then_some(1.0)
    }

    fn reslot(&mut self, source: usize, member: usize, span: Span) -> Option<f64> {
        let old = &self.tracks[source];
        if source == 0 {
            let new = &mut self.trial_tracks[..old.len()];
            return Some(slot::redraw(&self.scope.sources[0], span, old, new, &mut self.random));
        }
        let (&frame, tracks) = (old[member].frames.first()?, &mut self.trial_tracks[..old.len()]);
        draw_around(&self.scope.sources[source], member, frame, span, tracks, &mut self.random);
        tracks.iter_mut().zip(old).for_each(|(track, old)| track.inherit(old));
        Some(1.0)
    }

    fn redraw_gap(&mut self, source: usize, span: Span) -> Option<f64> {
        self.tracks[source][0].frames.first()?;
        let track = &mut copied(&self.tracks[source], &mut self.trial_tracks)[0];
        Some(track.redraw_gap(&self.scope.sources[source].members[0], span, &mut self.random))
    }

    fn redraw_frame(&mut self, source: usize, member: Option<usize>, draw: Draw) -> Option<f64> {
        let (random, frames) = (&mut self.random, &self.tracks[source][member.unwrap_or(0)].frames);
        let place = match member {
            _ if frames.is_empty() => return None,
            Some(_) => random.random_range(0..frames.len()),
            None => frames.partition_point(|frame| frame.due < 0),
        };
        let (old, member) = (frames[place], member.unwrap_or(0));
        let laws = &self.scope.sources[source].members[member];
        let (new, correction) = match draw {
            Draw::Payload => {
                let payload = laws.payload.draw_boldly(random);
                (
                    Drawn { payload, ..old },
                    laws.payload.boldness(old.payload) / laws.payload.boldness(payload),
                )
            }
            Draw::Jitter => {
                let jitter = laws.jitter.draw_boldly(random);
                let new = Drawn { jitter, late: anything_up_to(jitter, random), ..old };
                (new, laws.jitter.boldness(old.jitter) / laws.jitter.boldness(jitter))
            }
            Draw::Order => (Drawn { order: random_order(random), ..old }, 1.0),
        };
        (new != old).then(|| {
            copied(&self.tracks[source], &mut self.trial_tracks)[member].frames[place] = new;
            correction
        })
    }

    fn redraw_mode(&mut self, mode: &Mode, weights: &Weights) {
        let new = mode.law().draw_boldly(&mut self.random);
        let old = self.set_mode(mode, new);
        self.player.play(&self.scene.releases, &mut self.trial.outcome);
        if self.accepts(mode.law().boldness(old) / mode.law().boldness(new), weights) {
            std::mem::swap(&mut self.scene.outcome, &mut self.trial.outcome);
        } else {
            self.set_mode(mode, old);
        }
    }

    /// Gives the value that the mode had.
    fn set_mode(&mut self, mode: &Mode, value: i64) -> i64 {
        let old = match *mode {
            Mode::Latency { node, .. } => std::mem::replace(&mut self.latencies[node].0, value),
            Mode::Rate { link, .. } => std::mem::replace(&mut self.rates[link].0, value),
        };
        self.player.engine.set_modes(Timing::all(self.scope.layout, &self.latencies, &self.rates), 0);
        old
    }

    /// Fills `trial` with the scene in which `source` has `trial_tracks`.
    fn play_trial(&mut self, source: usize) {
        let tracks = &self.trial_tracks[..self.tracks[source].len()];
        self.fresh.clear();
        list_releases(self.scope, source, tracks, &mut self.fresh);
        self.fresh.sort_unstable_by_key(|release| release.moment);
        let Scene { releases, outcome } = &mut self.trial;
        releases.clear();
        let mut fresh = self.fresh.iter().peekable();
        for release in self.scene.releases.iter().filter(|release| release.source as usize != source) {
            while let Some(earlier) = fresh.next_if(|fresh| fresh.moment < release.moment) {
                releases.push(*earlier);
            }
            releases.push(*release);
        }
        releases.extend(fresh);

        let settled = self.scene.outcome.settled_at();
        let in_time =
            |releases: &[Release]| releases.partition_point(|release| release.moment.time() <= settled);
        let (old, new) =
            (&self.scene.releases[..in_time(&self.scene.releases)], &releases[..in_time(releases)]);
        if old == new {
            outcome.value = self.scene.outcome.value;
            outcome.stays.clone_from(&self.scene.outcome.stays);
        } else {
            self.player.play(releases, outcome);
        }
    }

    /// Decides on `trial`, and takes its weight if it is accepted.
    fn accepts(&mut self, correction: f64, weights: &Weights) -> bool {
        let value = self.trial.outcome.value;
        let weight = if value == self.scene.outcome.value { self.weight } else { weights.of(value) };
        let accepted = self.random.random::<f64>() * self.weight < correction * weight;
        if accepted {
            self.weight = weight;
        }
        accepted
    }

    fn take_trial(&mut self, source: usize) {
        let tracks = &mut self.tracks[source];
        let members = tracks.len();
        tracks.swap_with_slice(&mut self.trial_tracks[..members]);
        std::mem::swap(&mut self.scene, &mut self.trial);
    }
}

fn is_absent(tracks: &[Track]) -> bool {
    tracks.iter().all(|track| track.frames.is_empty())
}

/// The start of `room`, filled with copies of `tracks`.
fn copied<'a>(tracks: &[Track], room: &'a mut [Track]) -> &'a mut [Track] {
    room.iter_mut().zip(tracks).for_each(|(copy, track)| copy.copy(track));
    &mut room[..tracks.len()]
}

/// Fits the tracks of all sources to `span`, and puts their frames in `releases`, in order.
fn fit_all(
    scope: &Scope,
    span: Span,
    tracks: &mut [Vec<Track>],
    releases: &mut Vec<Release>,
    random: &mut Random,
) {
    releases.clear();
    for (index, (source, tracks)) in scope.sources.iter().zip(tracks).enumerate() {
        source.members.iter().zip(&mut *tracks).for_each(|(member, track)| track.fit(member, span, random));
        list_releases(scope, index, tracks, releases);
    }
    releases.sort_unstable_by_key(|release| release.moment);
}

/// Adds the frames of a source to `releases`.
fn list_releases(scope: &Scope, source: usize, tracks: &[Track], releases: &mut Vec<Release>) {
    for (place, (member, track)) in scope.sources[source].members.iter().zip(tracks).enumerate() {
        releases.extend(track.frames.iter().map(|frame| Release {
            moment: Moment::new(frame.released(member), frame.order),
            size: scope.layout.network.wire_size(Size(frame.payload)),
            flow: member.flow as u32,
            source: source as u32,
            is_observed: (source, place, frame.due) == (0, 0, 0),
        }));
    }
}
