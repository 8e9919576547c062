//! Frames through ports and queues, event by event.
//!
//! A station's latency is the same for every frame of a run, so frames join its queue in the order in which
//! they enter. A FIFO station therefore knows when a frame will leave as soon as it enters, and one event
//! serves all the ports of a switch. Only a priority port needs a further event, to choose its next frame.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::layout::Layout;
use super::station::{Server, Ticks, Timing};
use crate::units::Size;

#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub released: Ticks,
    /// On the wire.
    pub size: Size,
    /// Of frames that enter a station together, the least goes first. Below `u32::MAX`.
    pub order: u32,
    pub counted: bool,
}

/// What happened to one frame at one station.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Passage {
    /// When its last bit reached the node.
    pub arrived: Ticks,
    /// When it joined the queue.
    pub ready: Ticks,
    pub started: Ticks,
    pub finished: Ticks,
    /// At a port the bits that it found, its own included; at a queue the customers before it.
    pub found: u64,
}

/// Watches the frames go by.
pub(super) trait Observer {
    /// Whether [`Passage::found`] is worked out.
    const BACKLOG: bool;

    /// Whether frames take this step at all.
    fn follows(&self, _station: usize) -> bool {
        true
    }

    fn passed(&mut self, frame: &Frame, step: usize, passage: &Passage);
}

/// A time and the order among equal times, as one number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment(i128);

impl Moment {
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

/// The order of a priority port's choice: after every frame that enters at the same time.
const CHOICE: u32 = u32::MAX;

/// A frame enters `steps`, or the priority port `steps.start` chooses its next frame.
#[derive(Debug)]
struct Event {
    moment: Moment,
    released: Ticks,
    size: Size,
    steps: Range<u32>,
    counted: bool,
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

/// The frames that wait in one class of a priority port, each with its step and its passage so far.
type Class = VecDeque<(Frame, usize, Passage)>;

#[derive(Debug, Default)]
struct State {
    /// When the last frame that was given the server leaves it.
    free: Ticks,
    /// The sum of the weights of the frames that have entered, less those known to have left.
    held: u64,
    /// The end of service and the weight of the frames that `held` still counts.
    leaving: VecDeque<(Ticks, u64)>,
    /// The high and the low class of a priority port.
    waiting: Option<Box<[Class; 2]>>,
}

pub(super) struct Engine<'a> {
    layout: &'a Layout<'a>,
    timings: Vec<Timing>,
    states: Vec<State>,
    events: BinaryHeap<Event>,
    service_times: Xoshiro256PlusPlus,
    /// The events and waiting places that counted frames hold.
    under_way: usize,
}

impl<'a> Engine<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let state = |station| State {
            waiting: layout.has_priorities(station).then(Box::default),
            ..State::default()
        };
        Self {
            layout,
            timings: Timing::slowest(layout),
            states: (0..layout.stations()).map(state).collect(),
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
        for state in &mut self.states {
            state.free = Ticks::MIN;
            state.held = 0;
            state.leaving.clear();
            if let Some(classes) = &mut state.waiting {
                classes.iter_mut().for_each(VecDeque::clear);
            }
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
        let Some(Event { moment, released, size, steps, counted }) = self.events.pop() else { return };
        if moment.order() == CHOICE {
            self.choose(steps.start as usize, observer);
        } else {
            self.under_way -= usize::from(counted);
            let frame = Frame { released, size, order: moment.order(), counted };
            self.enter_all(moment.time(), &frame, steps, observer);
        }
    }

    #[inline]
    fn schedule(&mut self, time: Ticks, frame: &Frame, steps: Range<u32>) {
        let &Frame { released, size, order, counted } = frame;
        self.under_way += usize::from(counted);
        self.events.push(Event { moment: Moment::new(time, order), released, size, steps, counted });
    }

    fn schedule_choice(&mut self, station: usize) {
        let time = self.states[station].free - self.timings[station].latency;
        let steps = station as u32..station as u32;
        let moment = Moment::new(time, CHOICE);
        self.events.push(Event { moment, released: 0, size: Size(0), steps, counted: false });
    }

    #[inline]
    fn enter_all<O: Observer>(&mut self, now: Ticks, frame: &Frame, steps: Range<u32>, observer: &mut O) {
        for step in steps.start as usize..steps.end as usize {
            let entry = &self.layout.steps[step];
            let station = entry.station();
            if !observer.follows(station) {
                continue;
            }
            let (timing, state) = (&self.timings[station], &mut self.states[station]);
            let mut passage = Passage { arrived: now, ready: now + timing.latency, ..Passage::default() };
            if timing.is_cut_through()
                && let Some(parent) = self.layout.parents[step]
            {
                passage.arrived +=
                    timing.lead(&self.timings[self.layout.steps[parent].station()], frame.size);
            }
            if O::BACKLOG {
                while let Some(&(_, weight)) = state.leaving.front().filter(|first| first.0 <= now) {
                    state.held = state.held.wrapping_sub(weight);
                    state.leaving.pop_front();
                }
                let before = state.held;
                state.held = before.wrapping_add(weight(timing, frame));
                passage.found = if self.layout.is_port(station) { state.held } else { before };
            }
            if let Some(classes) = &mut state.waiting {
                let alone = classes.iter().all(VecDeque::is_empty);
                if !alone || state.free > passage.ready {
                    classes[usize::from(!entry.urgent)].push_back((*frame, step, passage));
                    self.under_way += usize::from(frame.counted);
                    if alone {
                        self.schedule_choice(station);
                    }
                    continue;
                }
            }
            self.serve(frame, step, passage, observer);
        }
    }

    #[cold]
    fn choose(&mut self, station: usize, observer: &mut impl Observer) {
        let Some(classes) = &mut self.states[station].waiting else { return };
        let Some((frame, step, passage)) = classes.iter_mut().find_map(VecDeque::pop_front) else { return };
        let more = classes.iter().any(|class| !class.is_empty());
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
        observer.passed(frame, step, &passage);

        let mut next = entry.next.clone().map(|step| layout.steps[step as usize].station());
        if entry.feeds_cut_through {
            for (step, station) in entry.next.clone().zip(next) {
                let lead = self.timings[station].lead(&self.timings[entry.station()], frame.size);
                self.schedule(passage.finished - lead, frame, step..step + 1);
            }
        } else if next.any(|station| observer.follows(station)) {
            self.schedule(passage.finished, frame, entry.next.clone());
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
