//! The changes that a chain proposes, and how often.
//!
//! Every number here bears on speed alone: the acceptance rule corrects for any choice of them.

use num_integer::Integer;
use rand::RngExt;
use rand_distr::Distribution;
use rand_distr::weighted::WeightedAliasIndex;

use super::scope::{Clock, Gaps, Measure, Member, Scope};
use super::span::Span;
use crate::simulation::sampler::{Random, Sampler};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    /// Draws a source afresh, often with a frame aimed at the observed one.
    Redraw { source: usize },
    /// Moves a source a little in time.
    Shift { source: usize },
    /// Moves a clock by whole periods of one of its flows, which changes the frames that go with that flow's.
    Reslot { source: usize, member: usize },
    /// Redraws one gap of a flow that is not periodic.
    Gap { source: usize },
    /// Redraws one thing about one frame of a flow: about the observed one, if `member` is `None`.
    Frame { source: usize, member: Option<usize>, draw: Draw },
    /// Redraws one of [`Scope::modes`].
    Mode(usize),
}

/// What is drawn for each frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Draw {
    Payload,
    Jitter,
    Order,
}

/// How [`Move::Redraw`] aims at one junction of a source.
#[derive(Debug, Clone, Copy)]
pub(super) struct Aim {
    /// The probability that a redraw takes this aim.
    pub chance: f64,
    /// The longest that the frame waits at its source for those that fall due with it, in picoseconds.
    pub held_up: f64,
}

/// How often each draw of a frame is changed, and a source is shifted or reslotted, against a redraw of it.
const DRAWS: f64 = 0.7;
const SHIFTS: f64 = 0.3;
/// The same for the order of a frame that falls due alone. It sets the latencies, which move it less than a shift.
const LATENCIES: f64 = 0.25;
/// A flow that only disturbs others on their way to the route is changed this much less often.
const INDIRECT: f64 = 0.3;
/// A frame that makes the measured value this many times e more unlikely is as important as one can be.
const DECISIVE: f64 = 3.0;
/// The least and the greatest probability that a redraw is aimed. Unaimed redraws take frames away.
const AIMED: (f64, f64) = (0.02, 0.6);
/// The share of the effective moves that goes to each draw of the observed frame, to its slot, and to all the modes.
const OBSERVED_SHARE: f64 = 0.04;
/// The longest shift over the shortest. The short ones find the last fraction of a per cent below a worst case.
const SHIFT_RANGE: f64 = 200.0;

/// The moves of one round.
pub(super) struct Moves {
    pub span: Span,
    moves: Vec<Move>,
    table: Option<WeightedAliasIndex<f64>>,
    /// For each source and each of its junctions.
    pub aims: Vec<Vec<Aim>>,
    longest_shift: f64,
}

impl Moves {
    /// `slope` is how fast the logarithm of the tail falls, for each picosecond or bit, if that is known.
    pub fn new(scope: &Scope, span: Span, slope: Option<f64>) -> Self {
        let steps = scope.sources.iter().flat_map(|source| &source.junctions).map(|junction| junction.step);
        let steps = || steps.clone().chain(scope.route.iter().copied());
        let longest = steps().map(|step| scope.longest_transmission(step)).fold(1, i128::max) as f64;
        let greatest = steps().map(|step| worth(scope, step)).fold(1.0, f64::max);
        let slope = slope.map_or(2.0, |slope| (slope * greatest).clamp(0.5, 8.0)) / greatest;

        let mut weighted = Vec::new();
        // The weight of the moves that find a frame to change, and so take a replay.
        let mut effective = 0.0;
        for (index, source) in scope.sources.iter().enumerate() {
            let mut add = |proposal: Move, weight: f64, frames: f64| {
                weighted.push((proposal, weight));
                effective += weight * frames.min(1.0);
            };
            let (mut whole, mut all_frames) = (0.0, 0.0);
            for (place, member) in source.members.iter().enumerate() {
                let importance = importance(scope, source, place, slope);
                let frames = span.frames_of(member);
                let frames = if (index, place) == (0, 0) { frames.max(1.0) } else { frames };
                let for_each_frame = importance * frames.max(1.0);
                for (draw, weight) in draws(scope, source, member) {
                    add(
                        Move::Frame { source: index, member: Some(place), draw },
                        weight * for_each_frame,
                        frames,
                    );
                }
                match member.gaps {
                    Gaps::Periodic(period) if source.cycle == period.into() => {}
                    Gaps::Periodic(_) if index == 0 => {}
                    Gaps::Periodic(_) => {
                        add(Move::Reslot { source: index, member: place }, SHIFTS * importance, frames)
                    }
                    _ => add(Move::Gap { source: index }, for_each_frame, frames),
                }
                (whole, all_frames) = (whole + importance, all_frames + frames);
            }
            if index > 0 {
                add(Move::Redraw { source: index }, whole, all_frames);
                add(Move::Shift { source: index }, SHIFTS * whole, all_frames);
            }
        }
        let share = OBSERVED_SHARE * effective.max(1.0);
        for (draw, weight) in draws(scope, &scope.sources[0], &scope.sources[0].members[0]) {
            weighted.push((Move::Frame { source: 0, member: None, draw }, share * weight / DRAWS));
        }
        let own = &scope.sources[0];
        if matches!(own.members[0].gaps, Gaps::Periodic(period) if own.cycle > period.into()) {
            weighted.push((Move::Reslot { source: 0, member: 0 }, share));
        }
        let modes = scope.modes.len();
        weighted.extend((0..modes).map(|mode| (Move::Mode(mode), share / (modes as f64).sqrt())));

        let (moves, weights) = weighted.into_iter().unzip();
        Self {
            span,
            moves,
            table: WeightedAliasIndex::new(weights).ok(),
            aims: scope.sources.iter().map(|source| aims(scope, source, slope, longest)).collect(),
            longest_shift: 2.0 * longest,
        }
    }

    /// A random move, unless nothing is random.
    #[inline]
    pub fn pick(&self, random: &mut Random) -> Option<Move> {
        self.table.as_ref().map(|table| self.moves[table.sample(random)])
    }

    /// The length of a shift, as likely forwards as backwards.
    pub fn shift(&self, random: &mut Random) -> i64 {
        let length = self.longest_shift * SHIFT_RANGE.powf(-random.random::<f64>().powi(2));
        if random.random() { length as i64 } else { -length as i64 }
    }
}

/// The draws of a flow's frames that can make a difference, and how often each is changed.
fn draws(scope: &Scope, source: &Clock, member: &Member) -> impl Iterator<Item = (Draw, f64)> + use<> {
    let ties = source.members.iter().any(|other| match (&other.gaps, &member.gaps) {
        (Gaps::Periodic(period), Gaps::Periodic(own)) if other.flow != member.flow => {
            (member.offset - other.offset) % i128::from(period.gcd(own)) == 0
        }
        _ => false,
    });
    let random = [
        (Draw::Payload, DRAWS, !matches!(member.payload, Sampler::Constant(_))),
        (Draw::Jitter, DRAWS, member.most_jitter > 0),
        (Draw::Order, if ties { DRAWS } else { LATENCIES }, source.members.len() > 1 || scope.latencies_vary),
    ];
    random.into_iter().filter_map(|(draw, weight, is_random)| is_random.then_some((draw, weight)))
}

/// The most that one frame at `step` adds to the measured value.
fn worth(scope: &Scope, step: usize) -> f64 {
    let network = scope.layout.network;
    match scope.measure {
        Measure::Backlog => {
            network.wire_size(network.flows[scope.layout.flow_of[step]].payload.max()).0 as f64
        }
        Measure::PathDelay | Measure::PortDelay => scope.longest_transmission(step) as f64,
    }
}

/// How often a flow deserves a move. Large frames that meet the observed one decide the tail.
fn importance(scope: &Scope, source: &Clock, member: usize, slope: f64) -> f64 {
    let weight = |step: usize| (slope * worth(scope, step)).clamp(0.01, DECISIVE).powi(2);
    let junctions = source.junctions.iter().filter(|junction| junction.member == member);
    let direct = junctions.map(|junction| weight(junction.step)).reduce(f64::max);
    let first = scope.layout.first_steps[source.members[member].flow].start as usize;
    direct.unwrap_or_else(|| INDIRECT * weight(first))
}

/// Aims about as often as the chain will hold a frame of the flow near the observed one, so that proposals to
/// bring one and to take it away are both accepted.
fn aims(scope: &Scope, source: &Clock, slope: f64, longest: f64) -> Vec<Aim> {
    let falls_due_with = |other: &Member, member: &Member| match (&other.gaps, &member.gaps) {
        (&Gaps::Periodic(period), &Gaps::Periodic(own)) => {
            own % period == 0 && (member.offset - other.offset) % i128::from(period) == 0
        }
        _ => other.flow == member.flow,
    };
    let first_step = |member: &Member| scope.layout.first_steps[member.flow].start as usize;
    let mut aims: Vec<Aim> = Vec::new();
    for junction in &source.junctions {
        let member = &source.members[junction.member];
        let others =
            source.members.iter().filter(|other| other.flow != member.flow && falls_due_with(other, member));
        let held_up: f64 = others.map(|other| scope.longest_transmission(first_step(other)) as f64).sum();
        let gain = (slope * worth(scope, junction.step)).exp();
        aims.push(Aim { chance: ((2.0 * longest + held_up) / member.mean_gap * gain).min(1.0), held_up });
    }
    let odds: f64 = aims.iter().map(|aim| aim.chance).sum();
    let aimed = (odds / (1.0 + odds)).clamp(AIMED.0, AIMED.1);
    aims.iter_mut().for_each(|aim| aim.chance *= aimed / odds);
    aims
}
