//! The frames that one input link brings to a port, and the releases that make them arrive as planned.

use std::collections::BinaryHeap;

use super::plan::Meeting;
use super::replay::Sent;
use super::slowest::{Nanos, SlowestNetwork};

/// Stands for "as late as possible".
pub(super) const LATEST: Nanos = Nanos::MAX / 4;

/// One flow in a train.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sender {
    pub step: usize,
    /// The last hop at which the frame should still be close ahead of the observed one.
    pub last_hop: usize,
    /// Its last frame enters the port no later than this.
    pub by: Nanos,
    /// How many frames the flow sends.
    pub frames: i64,
}

/// The flows that join the observed path by one input link, or at their source.
#[derive(Debug, Default)]
pub(super) struct Train {
    /// In the order in which they should arrive.
    pub senders: Vec<Sender>,
    /// The last frame enters no later than this.
    pub end: Nanos,
    /// What a latency that varies can take off the train's length: frames that enter up to this long after the
    /// observed one are quicker by as much, and join with it.
    pub variation: Nanos,
}

/// Works out releases backwards in time, so that no frame waits upstream.
pub(super) struct Timetable<'a> {
    slowest: &'a SlowestNetwork<'a>,
    /// For each port, the earliest start of the frames placed so far.
    taken_from: Vec<Nanos>,
    used: Vec<usize>,
}

impl<'a> Timetable<'a> {
    pub fn new(slowest: &'a SlowestNetwork<'a>) -> Self {
        Self { slowest, taken_from: vec![LATEST; slowest.layout.stations()], used: Vec::new() }
    }

    /// Adds the frames of `train` to `frames`, each as late as its sender and the frames after it allow.
    pub fn send(&mut self, train: &Train, meeting: &Meeting, frames: &mut Vec<Sent>) {
        let slowest = self.slowest;
        let first = frames.len();
        // Flows with several frames keep to their spacing, and the others fill the link around them.
        let repeating = train.senders.iter().enumerate().filter(|(_, sender)| sender.frames > 1);
        let mut repeating: BinaryHeap<_> = repeating
            .map(|(place, sender)| (sender.by.min(train.end), place, sender.frames, LATEST))
            .collect();
        let mut singles =
            train.senders.iter().enumerate().filter(|(_, sender)| sender.frames == 1).rev().peekable();
        let mut cursor = train.end;
        loop {
            let single = singles.peek().map(|&(place, sender)| (sender.by.min(cursor), place));
            let is_due = |next: &(Nanos, usize, i64, Nanos)| Some((next.0.min(cursor), next.1)) > single;
            let (by, place, left, due_after) = match repeating.peek().copied().filter(is_due) {
                Some(next) => repeating.pop().unwrap_or(next),
                None => match singles.next() {
                    Some((place, sender)) => (sender.by, place, 1, LATEST),
                    None => break,
                },
            };
            let step = train.senders[place].step;
            let leg = &slowest.legs[step];
            let entry = by.min(cursor);
            let release = self.place(step, entry);
            cursor = entry - leg.wire_in;
            let saved = (entry - meeting.now).clamp(0, train.variation);
            let quick_at = slowest.layout.node_of(leg.station);
            frames.push(Sent { saved, quick_at, ..Sent::new(leg.flow, release, meeting.hop) });
            if left > 1 {
                let spacing = slowest.spacings[leg.flow];
                let due = release.min(due_after - spacing.gap);
                let latest = release.min(due - spacing.gap + spacing.slack);
                repeating.push((latest + leg.transit, place, left - 1, due));
            }
        }
        frames[first..].reverse();
        self.used.drain(..).for_each(|port| self.taken_from[port] = LATEST);
    }

    /// The latest release that lets a frame enter `step` by `entry`, ahead of all the frames placed so far.
    fn place(&mut self, step: usize, mut entry: Nanos) -> Nanos {
        let mut leg = &self.slowest.legs[step];
        while let Some(parent) = leg.parent {
            let finish = entry + leg.lead;
            leg = &self.slowest.legs[parent];
            let taken_from = &mut self.taken_from[leg.station];
            if *taken_from == LATEST {
                self.used.push(leg.station);
            }
            *taken_from = finish.min(*taken_from) - leg.wire;
            entry = *taken_from - leg.latency;
        }
        entry
    }
}
