//! Frames through ports and queues, event by event.
//!
//! A frame *enters* a station when it reaches the node, and *joins* the queue once it has spent the node's
//! latency. If that is constant, frames join in the order in which they enter. A FIFO station then knows when a
//! frame will leave as soon as it enters, and one event serves all the ports of a switch.
//!
//! Two things take a further event: a latency that varies, to put the frames in the order in which they join, and
//! a port with classes, to choose its next frame. Like the entry, both are played ahead of their real time by the
//! station's least latency.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::layout::Layout;
use super::scheduler::Classes;
use super::station::{Server, Ticks, Timing};
use crate::units::Size;

#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub released: Ticks,
    /// On the wire.
    pub size: Size,
    /// Of frames that enter a station together, the least goes first. At most [`LAST_ORDER`].
    pub order: u32,
    pub counted: bool,
}

/// What happened to one frame at one station.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Passage {
    /// When its latency began, which in a cut-through switch is before it has arrived.
    pub entered: Ticks,
    /// When its last bit reached the node.
    pub arrived: Ticks,
    /// When it joined the queue.
    pub ready: Ticks,
    pub started: Ticks,
    pub finished: Ticks,
    /// At a port the bits that it found, its own included; at a queue the customers before it.
    pub found: u64,
    /// The frames that it found, itself included.
    pub found_frames: u32,
}

/// Watches the frames go by.
pub(super) trait Observer {
    /// Whether [`Passage::found`] is worked out.
    const BACKLOG: bool;

    /// Whether frames take this step at all.
    fn follows(&self, _station: usize) -> bool {
        true
    }

    /// By how much the frame's latency at `step` is below the greatest: from 0 to `variation`. It still joins
    /// no earlier than the frames that came before it by the same input.
    fn latency_saved(&mut self, frame: &Frame, step: usize, variation: Ticks) -> Ticks;

    fn passed(&mut self, frame: &Frame, step: usize, passage: &Passage);
}

/// A time and the order among equal times, as one number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment(i128);

impl Moment {
    const FIRST: Self = Self(i128::MIN);

    pub fn new(time: Ticks, order: u32) -> Self {
        Self(time << 32 | i128::from(order))
    }

    pub fn time(self) -> Ticks {
        self.0 >> 32
    }

    pub fn order(self) -> u32 {
        self.0 as u32
    }
}

/// The order of a frame that loses every tie.
pub(super) const LAST_ORDER: u32 = u32::MAX - 1;
/// The order of a port's choice: after every frame that joins at the same time.
const CHOICE: u32 = u32::MAX;

#[derive(Debug)]
struct Event {
    moment: Moment,
    action: Action,
}

#[derive(Debug)]
enum Action {
    /// A frame enters these steps. Its order is that of the moment.
    Enter { released: Ticks, size: Size, steps: Range<u32>, counted: bool },
    /// The first frame of this lane joins its queue.
    Join { lane: usize },
    /// This port chooses its next frame.
    Choose { station: usize },
}

impl Ord for Event {
    fn cmp(&self, other: &Self) -> Ordering {
        other.moment.cmp(&self.moment)
    }
}

impl PartialOrd for Event {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Event {
    fn eq(&self, other: &Self) -> bool {
        self.moment == other.moment
    }
}

impl Eq for Event {}

/// A frame in a station, with its step and its passage so far.
type Held = (Frame, usize, Passage);

/// The frames of one input that are spending a varying latency on their way to one station.
#[derive(Debug, Clone)]
struct Lane {
    frames: VecDeque<Held>,
    /// When the latest frame joins.
    last: Moment,
}

#[derive(Default)]
struct State {
    /// A frame has entered since the network was emptied.
    is_used: bool,
    /// When the last frame that was given the server leaves it.
    free: Ticks,
    /// The sum of the weights of the frames that have entered, less those known to have left.
    held: u64,
    /// How many frames `held` counts.
    held_frames: u32,
    /// The end of service and the weight of the frames that `held` still counts.
    leaving: VecDeque<(Ticks, u64)>,
    /// The frames that wait, unless the station is FIFO.
    classes: Option<Box<Classes<Held>>>,
}

pub(super) struct Engine<'a> {
    layout: &'a Layout<'a>,
    timings: Vec<Timing>,
    states: Vec<State>,
    lanes: Vec<Lane>,
    /// The stations and the lanes that frames have entered. A short play enters few of a large network's.
    used: (Vec<usize>, Vec<usize>),
    events: BinaryHeap<Event>,
    service_times: Xoshiro256PlusPlus,
    /// The events and waiting places that counted frames hold.
    under_way: usize,
}

impl<'a> Engine<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let state = |station| State {
            free: Ticks::MIN,
            classes: layout.classes(station).map(Box::new),
            ..State::default()
        };
        Self {
            layout,
            timings: Timing::slowest(layout),
            states: (0..layout.stations()).map(state).collect(),
            lanes: vec![Lane { frames: VecDeque::new(), last: Moment::FIRST }; layout.lanes],
            used: Default::default(),
            events: BinaryHeap::new(),
            service_times: Xoshiro256PlusPlus::seed_from_u64(0),
            under_way: 0,
        }
    }

    /// Takes the modes of a new run, and the seed of its service times.
    pub fn set_modes(&mut self, timings: Vec<Timing>, seed: u64) {
        self.timings = timings;
        self.service_times = Xoshiro256PlusPlus::seed_from_u64(seed);
    }

    pub fn timing(&self, station: usize) -> &Timing {
        &self.timings[station]
    }

    /// Empties the network.
    pub fn clear(&mut self) {
        self.events.clear();
        self.under_way = 0;
        for station in self.used.0.drain(..) {
            let state = &mut self.states[station];
            state.is_used = false;
            state.free = Ticks::MIN;
            state.held = 0;
            state.held_frames = 0;
            state.leaving.clear();
            if let Some(classes) = &mut state.classes {
                classes.clear();
            }
        }
        for lane in self.used.1.drain(..) {
            let lane = &mut self.lanes[lane];
            lane.frames.clear();
            lane.last = Moment::FIRST;
        }
    }

    /// Whether a counted frame has yet to be seen at a station.
    pub fn has_counted_frames(&self) -> bool {
        self.under_way > 0
    }

    /// Plays everything before `now`, then takes a frame that is released at `now` or later.
    #[inline]
    pub fn release(&mut self, now: Moment, flow: usize, frame: Frame, observer: &mut impl Observer) {
        while self.events.peek().is_some_and(|event| event.moment < now) {
            self.play_next(observer);
        }
        let steps = self.layout.first_steps[flow].clone();
        if frame.released == now.time() {
            self.enter_all(frame.released, &frame, steps, observer);
        } else {
            self.schedule(frame.released, &frame, steps);
        }
    }

    /// Plays on until every counted frame has been delivered.
    pub fn drain(&mut self, observer: &mut impl Observer) {
        while self.has_counted_frames() {
            self.play_next(observer);
        }
    }

    #[inline]
    fn play_next(&mut self, observer: &mut impl Observer) {
        let Some(Event { moment, action }) = self.events.pop() else { return };
        match action {
            Action::Enter { released, size, steps, counted } => {
                self.under_way -= usize::from(counted);
                let frame = Frame { released, size, order: moment.order(), counted };
                self.enter_all(moment.time(), &frame, steps, observer);
            }
            Action::Join { lane } => self.leave_lane(lane, observer),
            Action::Choose { station } => self.choose(station, observer),
        }
    }

    #[inline]
    fn schedule(&mut self, time: Ticks, frame: &Frame, steps: Range<u32>) {
        let &Frame { released, size, order, counted } = frame;
        self.under_way += usize::from(counted);
        let action = Action::Enter { released, size, steps, counted };
        self.events.push(Event { moment: Moment::new(time, order), action });
    }

    fn schedule_choice(&mut self, station: usize) {
        let time = self.states[station].free - self.timings[station].least_latency();
        self.events.push(Event { moment: Moment::new(time, CHOICE), action: Action::Choose { station } });
    }

    #[inline]
    fn enter_all<O: Observer>(&mut self, now: Ticks, frame: &Frame, steps: Range<u32>, observer: &mut O) {
        for step in steps.start as usize..steps.end as usize {
            let station = self.layout.steps[step].station();
            if !observer.follows(station) {
                continue;
            }
            let (timing, state) = (&self.timings[station], &mut self.states[station]);
            if !state.is_used {
                state.is_used = true;
                self.used.0.push(station);
            }
            let mut passage =
                Passage { entered: now, arrived: now, ready: now + timing.latency, ..Passage::default() };
            if timing.is_cut_through()
                && let Some(parent) = self.layout.parents[step]
            {
                passage.arrived +=
                    timing.lead(&self.timings[self.layout.steps[parent].station()], frame.size);
            }
            if O::BACKLOG {
                while let Some(&(_, weight)) = state.leaving.front().filter(|first| first.0 <= now) {
                    state.held = state.held.wrapping_sub(weight);
                    state.held_frames -= 1;
                    state.leaving.pop_front();
                }
                let before = state.held;
                state.held = before.wrapping_add(weight(timing, frame));
                state.held_frames += 1;
                passage.found = if self.layout.is_port(station) { state.held } else { before };
                passage.found_frames = state.held_frames;
            }
            if timing.variation > 0 {
                passage.ready -= observer.latency_saved(frame, step, timing.variation);
                self.enter_lane(frame, step, passage);
            } else {
                self.join(frame, step, passage, observer);
            }
        }
    }

    #[inline]
    fn enter_lane(&mut self, frame: &Frame, step: usize, mut passage: Passage) {
        let least = self.timings[self.layout.steps[step].station()].least_latency();
        let lane = self.layout.lane_of[step] as usize;
        let Lane { frames, last } = &mut self.lanes[lane];
        if *last == Moment::FIRST {
            self.used.1.push(lane);
        }
        *last = Moment::new(passage.ready - least, frame.order).max(*last);
        passage.ready = last.time() + least;
        frames.push_back((*frame, step, passage));
        self.under_way += usize::from(frame.counted);
        self.events.push(Event { moment: *last, action: Action::Join { lane } });
    }

    #[inline(never)]
    fn leave_lane(&mut self, lane: usize, observer: &mut impl Observer) {
        let Some((frame, step, passage)) = self.lanes[lane].frames.pop_front() else { return };
        self.under_way -= usize::from(frame.counted);
        self.join(&frame, step, passage, observer);
    }

    #[inline(always)]
    fn join(&mut self, frame: &Frame, step: usize, passage: Passage, observer: &mut impl Observer) {
        if self.states[self.layout.steps[step].station()].classes.is_some() {
            self.join_class(frame, step, passage, observer);
        } else {
            self.serve(frame, step, passage, observer);
        }
    }

    #[inline]
    fn join_class(&mut self, frame: &Frame, step: usize, passage: Passage, observer: &mut impl Observer) {
        let entry = &self.layout.steps[step];
        let State { classes: Some(classes), free, .. } = &mut self.states[entry.station()] else { return };
        let alone = classes.is_empty();
        if alone && *free <= passage.ready {
            classes.pass(entry.class, frame.size);
            return self.serve(frame, step, passage, observer);
        }
        classes.push(entry.class, frame.size, (*frame, step, passage));
        self.under_way += usize::from(frame.counted);
        if alone {
            self.schedule_choice(entry.station());
        }
    }

    #[inline(never)]
    fn choose(&mut self, station: usize, observer: &mut impl Observer) {
        let Some(classes) = &mut self.states[station].classes else { return };
        let Some((frame, step, passage)) = classes.pop() else { return };
        let more = !classes.is_empty();
        self.under_way -= usize::from(frame.counted);
        self.serve(&frame, step, passage, observer);
        if more {
            self.schedule_choice(station);
        }
    }

    #[inline(always)]
    fn serve<O: Observer>(&mut self, frame: &Frame, step: usize, mut passage: Passage, observer: &mut O) {
        let layout = self.layout;
        let entry = &layout.steps[step];
        let (timing, state) = (&self.timings[entry.station()], &mut self.states[entry.station()]);
        passage.started = passage.ready.max(state.free);
        passage.finished = passage.started
            + match timing.server {
                Server::Wire { .. } => timing.time_to_serve(frame.size),
                Server::Exponential { mean } => exponential(mean, &mut self.service_times),
            };
        state.free = passage.finished;
        if O::BACKLOG {
            state.leaving.push_back((passage.finished, weight(timing, frame)));
        }
        let handed_on = passage.finished + timing.propagation;
        observer.passed(frame, step, &passage);

        let next = entry.next.clone().map(|step| layout.steps[step as usize].station());
        if entry.feeds_cut_through {
            for (step, station) in entry.next.clone().zip(next) {
                let lead = self.timings[station].lead(&self.timings[entry.station()], frame.size);
                self.schedule(handed_on - lead, frame, step..step + 1);
            }
            return;
        }
        let mut followed = next.filter(|&station| observer.follows(station)).peekable();
        if followed.peek().is_none() {
            return;
        }
        // A lane holds this station's frames alone, so they can enter it as they are served. Only a backlog must be
        // counted in the order of time.
        if !O::BACKLOG && followed.all(|station| self.timings[station].variation > 0) {
            self.enter_all(handed_on, frame, entry.next.clone(), observer);
        } else {
            self.schedule(handed_on, frame, entry.next.clone());
        }
    }
}

/// What a frame adds to the backlog: its bits at a port, and one customer at a queue.
#[inline]
fn weight(timing: &Timing, frame: &Frame) -> u64 {
    match timing.server {
        Server::Wire { .. } => frame.size.0 as u64,
        Server::Exponential { .. } => 1,
    }
}

/// The longest single gap or service, about 37 years. Millions of them fit in a [`Moment`].
pub(super) const LONGEST_STEP: f64 = (1u128 << 70) as f64;

/// An exponential duration.
pub(super) fn exponential(mean: f64, random: &mut Xoshiro256PlusPlus) -> Ticks {
    (mean * random.sample::<f64, _>(Exp1)).round().min(LONGEST_STEP) as Ticks
}
