//! A list of frames played through the simulator's engine, under the slowest modes.

use super::ground::{Ground, Nanos, TICKS_PER_NANO};
use crate::simulation::engine::{Engine, Frame, LAST_ORDER, Moment, Observer, Passage};
use crate::simulation::station::Ticks;

/// A largest frame of a flow. In a list of them the observed frame is first, and loses every tie; the others
/// win ties in the order of the list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Sent {
    pub flow: usize,
    pub release: Nanos,
    /// By how much its latency in the node `quick_at` is below the greatest.
    pub saved: Nanos,
    pub quick_at: usize,
}

impl Sent {
    /// A frame that takes the greatest latency everywhere.
    pub fn new(flow: usize, release: Nanos) -> Self {
        Self { flow, release, saved: 0, quick_at: 0 }
    }
}

/// A frame at a port of the observed path.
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

struct Watcher<'a> {
    ground: &'a Ground<'a>,
    frames: &'a [Sent],
    influence: &'a [usize],
    hop: usize,
    station: usize,
    seen: &'a mut Vec<Seen>,
}

impl Observer for Watcher<'_> {
    const BACKLOG: bool = false;

    #[inline]
    fn follows(&self, station: usize) -> bool {
        self.influence[station] <= self.hop
    }

    fn latency_saved(&mut self, frame: &Frame, step: usize, _: Ticks) -> Ticks {
        let (sent, layout) = (&self.frames[place_of(frame.order)], self.ground.layout);
        let here = layout.node_of(layout.steps[step].station()) == sent.quick_at;
        if here { Ticks::from(sent.saved) * TICKS_PER_NANO } else { 0 }
    }

    #[inline]
    fn passed(&mut self, frame: &Frame, step: usize, passage: &Passage) {
        if self.ground.layout.steps[step].station() == self.station {
            self.seen.push(Seen { frame: place_of(frame.order), step, passage: *passage });
        }
    }
}

/// Plays scenarios for one path.
pub(super) struct Player<'a> {
    ground: &'a Ground<'a>,
    engine: Engine<'a>,
    route: &'a [usize],
    influence: Vec<usize>,
    order: Vec<(Nanos, u32)>,
    seen: Vec<Seen>,
}

impl<'a> Player<'a> {
    pub fn new(ground: &'a Ground<'a>, route: &'a [usize]) -> Self {
        let (engine, influence) = (Engine::new(ground.layout), ground.influence(route));
        Self { ground, engine, route, influence, order: Vec::new(), seen: Vec::new() }
    }

    /// The observed frame's passage through the port of `hop`, and all the frames there in the order of service.
    /// Only the ports that can influence that port are played.
    pub fn play(&mut self, frames: &[Sent], hop: usize) -> (Passage, &[Seen]) {
        self.order.clear();
        self.order.extend(frames.iter().zip(0..).map(|(sent, place)| (sent.release, place)));
        self.order[0].1 = LAST_ORDER;
        self.order.sort_unstable();
        self.seen.clear();
        self.engine.clear();
        let station = self.ground.legs[self.route[hop]].station;
        let mut watcher = Watcher {
            ground: self.ground,
            frames,
            influence: &self.influence,
            hop,
            station,
            seen: &mut self.seen,
        };
        for &(release, order) in &self.order {
            let flow = frames[place_of(order)].flow;
            let released = Ticks::from(release) * TICKS_PER_NANO;
            let frame = Frame { released, size: self.ground.sizes[flow], order, counted: true };
            self.engine.release(Moment::new(released, order), flow, frame, &mut watcher);
        }
        self.engine.drain(&mut watcher);
        let observed = self.seen.iter().rfind(|seen| seen.frame == 0);
        (observed.expect("the observed frame crosses every port of its path").passage, &self.seen)
    }

    pub fn latency(&self, station: usize) -> Ticks {
        self.engine.timing(station).latency
    }

    /// The delay of the observed frame, which is released at time 0.
    pub fn delay(&mut self, frames: &[Sent]) -> Ticks {
        let last = self.route.len() - 1;
        self.play(frames, last).0.finished
            + self.ground.layout.delivery[self.ground.legs[self.route[last]].station]
    }
}
