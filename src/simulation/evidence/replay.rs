//! A list of frames played through the simulator's engine, under the slowest modes.

use super::slowest::{Nanos, SlowestNetwork, TICKS_PER_NANO};
use crate::simulation::engine::{Engine, Frame, LAST_ORDER, Moment, Observer, Passage};
use crate::simulation::station::Ticks;

/// A largest frame of a flow. In a list of them the observed frame is first, and loses every tie; the others
/// win ties in the order of the list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Sent {
    pub flow: usize,
    pub release: Nanos,
    /// If the flow has an offset, the number of the slot that a plan gives it.
    pub slot: i64,
    /// If the flow has an offset, how long after its slot the frame is released.
    pub late: Nanos,
    /// By how much its latency in the node `quick_at` is below the greatest.
    pub saved: Nanos,
    pub quick_at: usize,
    /// The hop of the observed frame that it is timed for.
    pub hop: usize,
}

impl Sent {
    /// A frame that is on time, and takes the greatest latency everywhere.
    pub fn new(flow: usize, release: Nanos, hop: usize) -> Self {
        Self { flow, release, slot: 0, late: 0, saved: 0, quick_at: 0, hop }
    }
}

/// What a search makes as great as it can.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// The observed frame's delay, in picoseconds.
    Delay,
    /// The most bits that any frame finds at the last port of the route.
    Backlog,
}

#[derive(Debug, Clone)]
pub(super) struct Scenario {
    pub frames: Vec<Sent>,
    /// See [`Goal`].
    pub score: Ticks,
}

/// A frame at a port.
#[derive(Debug, Clone, Copy)]
pub(super) struct Seen {
    /// The place in the list.
    pub frame: usize,
    pub step: usize,
    pub passage: Passage,
}

/// The place in the list of the frame that was given this order.
fn place_of(order: u32) -> usize {
    if order == LAST_ORDER { 0 } else { order as usize }
}

struct Watcher<'a, const BACKLOG: bool> {
    slowest: &'a SlowestNetwork<'a>,
    frames: &'a [Sent],
    influence: &'a [usize],
    hop: usize,
    /// The one station to watch, or `None` for all.
    station: Option<usize>,
    seen: &'a mut Vec<Seen>,
}

impl<const BACKLOG: bool> Observer for Watcher<'_, BACKLOG> {
    const BACKLOG: bool = BACKLOG;

    #[inline]
    fn follows(&self, station: usize) -> bool {
        self.influence[station] <= self.hop
    }

    fn latency_saved(&mut self, frame: &Frame, step: usize, _: Ticks) -> Ticks {
        let (sent, layout) = (&self.frames[place_of(frame.order)], self.slowest.layout);
        let here = layout.node_of(layout.steps[step].station()) == sent.quick_at;
        if here { Ticks::from(sent.saved) * TICKS_PER_NANO } else { 0 }
    }

    #[inline]
    fn passed(&mut self, frame: &Frame, step: usize, passage: &Passage) {
        if self.station.is_none_or(|station| station == self.slowest.layout.steps[step].station()) {
            self.seen.push(Seen { frame: place_of(frame.order), step, passage: *passage });
        }
    }
}

/// Plays scenarios for one route.
pub(super) struct Player<'a> {
    slowest: &'a SlowestNetwork<'a>,
    engine: Engine<'a>,
    pub route: &'a [usize],
    pub goal: Goal,
    /// For each station, the first hop that it can affect.
    pub influence: Vec<usize>,
    order: Vec<(Nanos, u32)>,
    /// The frames, hop and watched station of the last play, which need not be repeated.
    played: (Vec<Sent>, usize, Option<usize>),
    /// What the last play saw, each port's frames in the order of service.
    pub seen: Vec<Seen>,
}

impl<'a> Player<'a> {
    pub fn new(slowest: &'a SlowestNetwork<'a>, route: &'a [usize], goal: Goal) -> Self {
        let (engine, influence) = (Engine::new(slowest.layout), slowest.influence(route));
        Self {
            slowest,
            engine,
            route,
            goal,
            influence,
            order: Vec::new(),
            played: Default::default(),
            seen: Vec::new(),
        }
    }

    /// The observed frame's passage through the port of `hop`, and all the frames there in the order of service.
    /// Only the ports that can influence that port are played.
    pub fn play(&mut self, frames: &[Sent], hop: usize) -> (Passage, &[Seen]) {
        self.watch(frames, hop, Some(self.slowest.legs[self.route[hop]].station));
        (self.observed(hop), &self.seen)
    }

    /// What `frames` achieve.
    pub fn score(&mut self, frames: &[Sent]) -> Ticks {
        self.play(frames, self.route.len() - 1);
        self.last_score()
    }

    /// Like [`Self::score`], and sees every port.
    pub fn score_and_see_all(&mut self, frames: &[Sent]) -> Ticks {
        self.watch(frames, self.route.len() - 1, None);
        self.last_score()
    }

    /// The observed frame at a hop that the last play saw.
    pub fn observed(&self, hop: usize) -> Passage {
        let observed = self.seen.iter().rfind(|seen| seen.frame == 0 && seen.step == self.route[hop]);
        observed.expect("the observed frame crosses every port of its path").passage
    }

    fn last_score(&self) -> Ticks {
        let (legs, last) = (&self.slowest.legs, self.route.len() - 1);
        let station = legs[self.route[last]].station;
        match self.goal {
            // The observed frame is released at time 0.
            Goal::Delay => self.observed(last).finished + self.slowest.layout.delivery[station],
            Goal::Backlog => {
                let there = self.seen.iter().filter(|seen| legs[seen.step].station == station);
                there.map(|seen| seen.passage.found).max().unwrap_or(0).into()
            }
        }
    }

    fn watch(&mut self, frames: &[Sent], hop: usize, station: Option<usize>) {
        if station.is_some() && (&self.played.0[..], self.played.1, self.played.2) == (frames, hop, station) {
            return;
        }
        self.played = (frames.to_vec(), hop, station);
        match self.goal {
            Goal::Delay => self.run::<false>(frames, hop, station),
            Goal::Backlog => self.run::<true>(frames, hop, station),
        }
    }

    fn run<const BACKLOG: bool>(&mut self, frames: &[Sent], hop: usize, station: Option<usize>) {
        self.order.clear();
        self.order.extend(frames.iter().zip(0..).map(|(sent, place)| (sent.release, place)));
        self.order[0].1 = LAST_ORDER;
        self.order.sort_unstable();
        self.seen.clear();
        self.engine.clear();
        let Self { slowest, influence, seen, .. } = self;
        let mut watcher = Watcher::<BACKLOG> { slowest, frames, influence, hop, station, seen };
        for &(release, order) in &self.order {
            let flow = frames[place_of(order)].flow;
            let released = Ticks::from(release) * TICKS_PER_NANO;
            let frame = Frame { released, size: slowest.sizes[flow], order, counted: true };
            self.engine.release(Moment::new(released, order), flow, frame, &mut watcher);
        }
        self.engine.drain(&mut watcher);
    }
}
