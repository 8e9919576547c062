//! Plays the frames around the observed one through the simulator's engine.

use rand::SeedableRng;
use rand_xoshiro::SplitMix64;

use super::scope::{Measure, Scope};
use crate::simulation::engine::{Engine, Frame, Moment, Observer, Passage};
use crate::simulation::sampler::anything_up_to;
use crate::simulation::station::Ticks;
use crate::units::Size;

/// One frame to play.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Release {
    /// With the frame's place in a tie.
    pub moment: Moment,
    pub size: Size,
    pub flow: u32,
    pub source: u32,
    pub is_observed: bool,
}

/// The observed frame at one port of its route.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Stay {
    /// The start of the port's busy period.
    pub busy_since: Ticks,
    pub ready: Ticks,
    pub started: Ticks,
}

/// What became of the observed frame.
#[derive(Debug, Clone, Default)]
pub(super) struct Outcome {
    /// In picoseconds or bits.
    pub value: u64,
    pub stays: Vec<Stay>,
}

impl Outcome {
    /// No frame that is released after this makes a difference.
    pub fn settled_at(&self) -> Ticks {
        self.stays[self.stays.len() - 1].started
    }
}

struct Watcher<'a, const BACKLOG: bool> {
    scope: &'a Scope<'a>,
    /// For each hop, the start and the end so far of the port's latest busy period.
    busy: &'a mut [(Ticks, Ticks)],
    outcome: &'a mut Outcome,
    done: bool,
    passages: u64,
}

impl<const BACKLOG: bool> Observer for Watcher<'_, BACKLOG> {
    const BACKLOG: bool = BACKLOG;

    #[inline]
    fn follows(&self, station: usize) -> bool {
        self.scope.upstream[station]
    }

    fn latency_saved(&mut self, frame: &Frame, step: usize, variation: Ticks) -> Ticks {
        let mut random = SplitMix64::seed_from_u64(u64::from(frame.order) << 32 | step as u64);
        anything_up_to(variation as i64, &mut random).into()
    }

    #[inline]
    fn passed(&mut self, frame: &Frame, step: usize, passage: &Passage) {
        self.passages += 1;
        let station = self.scope.layout.steps[step].station();
        let Some(hop) = self.scope.hop_at[station].map(|hop| hop as usize) else { return };
        let (since, until) = &mut self.busy[hop];
        if passage.started > *until {
            *since = passage.started;
        }
        *until = passage.finished;
        if !frame.counted {
            return;
        }
        self.outcome.stays[hop] = Stay { busy_since: *since, ready: passage.ready, started: passage.started };
        if hop + 1 == self.scope.route.len() {
            let value = match self.scope.measure {
                Measure::PathDelay => passage.finished + self.scope.layout.delivery[station] - frame.released,
                Measure::PortDelay => passage.finished - passage.arrived,
                Measure::Backlog => passage.found.into(),
            };
            (self.outcome.value, self.done) = (u64::try_from(value).unwrap_or(u64::MAX), true);
        }
    }
}

pub(super) struct Player<'a> {
    scope: &'a Scope<'a>,
    pub engine: Engine<'a>,
    busy: Vec<(Ticks, Ticks)>,
    /// How many lists have been played, and how many passages of a frame through a port they held.
    pub plays: u64,
    pub passages: u64,
}

impl<'a> Player<'a> {
    pub fn new(scope: &'a Scope<'a>) -> Self {
        let busy = vec![(0, 0); scope.route.len()];
        Self { scope, engine: Engine::new(scope.layout), busy, plays: 0, passages: 0 }
    }

    /// Plays `releases`, which are in order, from an empty network.
    pub fn play(&mut self, releases: &[Release], outcome: &mut Outcome) {
        match self.scope.measure {
            Measure::Backlog => self.watch::<true>(releases, outcome),
            Measure::PathDelay | Measure::PortDelay => self.watch::<false>(releases, outcome),
        }
    }

    fn watch<const BACKLOG: bool>(&mut self, releases: &[Release], outcome: &mut Outcome) {
        self.engine.clear();
        self.busy.fill((Ticks::MIN, Ticks::MIN));
        outcome.stays.resize(self.busy.len(), Stay::default());
        let mut watcher =
            Watcher::<BACKLOG> { scope: self.scope, busy: &mut self.busy, outcome, done: false, passages: 0 };
        for &Release { moment, size, flow, is_observed, .. } in releases {
            let frame = Frame { released: moment.time(), size, order: moment.order(), counted: is_observed };
            self.engine.release(moment, flow as usize, frame, &mut watcher);
            if watcher.done {
                break;
            }
        }
        if !watcher.done {
            self.engine.drain(&mut watcher);
        }
        self.plays += 1;
        self.passages += watcher.passages;
    }
}
