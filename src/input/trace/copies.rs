//! From sightings to frames: in order of time, and without their copies.
//!
//! To drop a real frame would hide jitter, so a sighting is a copy only on evidence.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};

use super::Collector;
use super::afdx::{Other, Sighting, Wire};
use crate::Result;
use crate::trace::conformance::{Captured, Observation};
use crate::units::{Size, Time};

const US: i128 = 1_000_000;
const MS: i128 = 1_000 * US;
/// A recorder writes each interface's packets in batches, so the file is sorted within this window.
const REORDER: (i128, usize) = (2_000 * MS, 500_000);
/// A copy comes within this time and this many frames of its virtual link. Both are below the 255
/// frames, at a BAG of 1 ms, after which a sequence number comes round again.
const COPY_WINDOW: (i128, usize) = (100 * MS, 128);
/// An echo looks like the sighting before it on its wire, and follows within this time, half the
/// shortest BAG. It may be a mirror port's copy, or a frame that jitter has brought close.
const ECHO: i128 = 500 * US;
/// With two wires recorded as one, half of all sightings are second copies, less those that were lost.
const ECHOES_OF_TWO_WIRES: f64 = 0.4;

/// How the successive sightings of a virtual link on one wire differ. They are counted as the file is
/// read, and so ahead of the sighting that is being judged.
#[derive(Default)]
struct Habits {
    /// Its sequence numbers count, so equal ones are the same frame.
    numbered: bool,
    /// Those that differ from the one before, those that do not although they are no echoes, and the echoes.
    changes: u64,
    repeats: u64,
    echoes: u64,
}

impl Habits {
    fn observe(&mut self, last: &Sighting, new: &Sighting) {
        let numbers = last.content.sequence_number.zip(new.content.sequence_number);
        self.numbered |= numbers.is_some_and(|(last, new)| last != new);
        match last.content.looks_like(&new.content) {
            false => self.changes += 1,
            true if (new.time - last.time).abs() < ECHO => self.echoes += 1,
            true => self.repeats += 1,
        }
    }

    fn each_frame_differs(&self) -> bool {
        self.changes > 0 && self.repeats == 0
    }

    fn comes_twice(&self) -> bool {
        self.echoes as f64 >= ECHOES_OF_TWO_WIRES * (1 + self.changes + self.repeats + self.echoes) as f64
    }
}

/// What a sighting is taken for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Finding {
    Frame,
    /// The frame on a further wire. If that is its first on the other network, with the time since it was first seen.
    Elsewhere(Option<Time>),
    /// The frame again on the same wire.
    Copy,
    /// An echo that nothing shows to be a copy.
    DoubtfulFrame,
    /// An echo of a whole frame where nearly every frame has one, as when two wires are recorded as one.
    LikelyCopy,
}

/// What is remembered of one virtual link.
#[derive(Default)]
struct Link {
    flow: Option<usize>,
    habits: Habits,
    /// Its latest frames, each with the wires that it was seen on.
    recent: VecDeque<(Sighting, Vec<Wire>)>,
}

impl Link {
    /// Judges `new`, and remembers it.
    fn judge(&mut self, new: Sighting) -> Finding {
        let is_recent = |old: &Sighting| (new.time - old.time).abs() <= COPY_WINDOW.0;
        while self.recent.len() >= COPY_WINDOW.1 || self.recent.front().is_some_and(|old| !is_recent(&old.0))
        {
            self.recent.pop_front();
        }
        let mut finding = Finding::Frame;
        for (old, wires) in self.recent.iter_mut().rev().filter(|old| old.0.content.looks_like(&new.content))
        {
            if !wires.contains(&new.wire) {
                let is_other_side = new.wire.side().is_some()
                    && wires.iter().all(|wire| wire.side().is_some_and(|side| Some(side) != new.wire.side()));
                // Only a number that counts shows which two of many like frames belong together.
                let is_pair = is_other_side && self.habits.numbered && new.content.sequence_number.is_some();
                wires.push(new.wire);
                return Finding::Elsewhere(is_pair.then(|| Time((new.time - old.time).abs() as i64)));
            }
            // The number 0 marks a reset, and may come again at any time.
            let numbers = old.content.sequence_number.and(new.content.sequence_number);
            let is_echo = (new.time - old.time).abs() < ECHO;
            let is_same_number = self.habits.numbered && numbers.is_some_and(|number| number > 0 || is_echo);
            if is_same_number || is_echo && self.habits.each_frame_differs() {
                return Finding::Copy;
            } else if is_echo && new.content.is_whole() && self.habits.comes_twice() {
                return Finding::LikelyCopy;
            } else if is_echo {
                finding = Finding::DoubtfulFrame;
            }
        }
        self.recent.push_back((new, vec![new.wire]));
        finding
    }
}

/// Passes on the first sighting of each frame.
pub(super) struct Sieve<'c, 'v> {
    collector: &'c mut Collector<'v>,
    /// Each with its place in the file.
    waiting: BinaryHeap<Reverse<(Sighting, u64)>>,
    packets: u64,
    resolution: Time,
    wires: HashMap<Wire, usize>,
    links: HashMap<u16, Link>,
    last_read: HashMap<(u16, Wire), Sighting>,
    steps_back: u64,
    doubtful_frames: u64,
    likely_copies: u64,
    unknown_links: u64,
}

impl<'c, 'v> Sieve<'c, 'v> {
    pub fn new(collector: &'c mut Collector<'v>) -> Self {
        collector.source.is_capture = true;
        Self {
            collector,
            packets: 0,
            resolution: Time::ZERO,
            wires: HashMap::new(),
            waiting: BinaryHeap::new(),
            links: HashMap::new(),
            last_read: HashMap::new(),
            steps_back: 0,
            doubtful_frames: 0,
            likely_copies: 0,
            unknown_links: 0,
        }
    }

    /// Takes the next packet. `resolution` is the tick of the file's clocks, as far as it is known by now.
    pub fn add(&mut self, packet: std::result::Result<Sighting, Other>, resolution: Time) -> Result<()> {
        (self.packets, self.resolution) = (self.packets + 1, resolution);
        let sighting = match packet {
            Ok(sighting) => sighting,
            Err(other) => {
                self.collector.source.other_packets += 1;
                self.unknown_links += u64::from(other == Other::UnknownLink);
                return Ok(());
            }
        };
        if let Some(last) = self.last_read.insert((sighting.link, sighting.wire), sighting) {
            self.links.entry(sighting.link).or_default().habits.observe(&last, &sighting);
        }
        // After a step back beyond the window, as where captures are joined, the earlier part ends.
        while let Some(&Reverse((first, number))) = self.waiting.peek() {
            if (sighting.time - first.time).abs() <= REORDER.0 && self.waiting.len() < REORDER.1 {
                break;
            }
            self.waiting.pop();
            self.pass(first, number)?;
        }
        self.waiting.push(Reverse((sighting, self.packets)));
        Ok(())
    }

    pub fn finish(mut self, file: &str) -> Result<()> {
        while let Some(Reverse((sighting, number))) = self.waiting.pop() {
            self.pass(sighting, number)?;
        }
        let mut warn = |count: u64, what: &str| {
            self.collector
                .source
                .warnings
                .extend((count > 0).then(|| format!("{count} {}", what.replace("FILE", file))));
        };
        warn(
            self.steps_back,
            "frames of FILE are earlier than the one before; no gap is counted there, and copies may have been missed",
        );
        warn(
            self.doubtful_frames,
            "frames of FILE look like the one less than 500 µs before, and show no sequence number that counts. \
             They are counted as frames; if they are copies, the jitter is too high. A capture of whole frames tells",
        );
        warn(
            self.likely_copies,
            "packets of FILE are taken for copies, since their virtual links show nearly every \
             frame twice within 500 µs; if they are frames, the jitter is too low. A capture with sequence numbers tells",
        );
        warn(
            self.unknown_links,
            "packets of FILE may be AFDX but are left out, since only a destination of 224.224.x.y or a MAC address \
             tells the virtual link. A pcap or pcapng file of the Ethernet interface has all of them",
        );
        Ok(())
    }

    fn pass(&mut self, sighting: Sighting, number: u64) -> Result<()> {
        let link = self.links.entry(sighting.link).or_default();
        let finding = link.judge(sighting);
        self.doubtful_frames += u64::from(finding == Finding::DoubtfulFrame);
        self.likely_copies += u64::from(finding == Finding::LikelyCopy);
        if matches!(finding, Finding::Copy | Finding::LikelyCopy) {
            self.collector.source.copies_removed += 1;
            return Ok(());
        }
        let flow = match link.flow {
            Some(flow) => flow,
            None => *link.flow.insert(self.collector.flow(&format!("VL{}", sighting.link))?),
        };
        let next = self.wires.len();
        (self.collector.watch)(Observation {
            flow: &self.collector.source.flows[flow],
            number,
            time: sighting.time,
            resolution: self.resolution,
            payload: Size::from_bytes(sighting.payload.into()),
            starts_run: false,
            captured: Some(Captured {
                wire: *self.wires.entry(sighting.wire).or_insert(next),
                side: sighting.wire.side(),
                frame: Size::from_bytes(sighting.frame.into()),
                sequence_number: sighting.content.sequence_number,
                skew: if let Finding::Elsewhere(skew) = finding { skew } else { None },
            }),
        })?;
        if matches!(finding, Finding::Elsewhere(_)) {
            self.collector.source.copies_removed += 1;
            return Ok(());
        }
        self.steps_back += u64::from(self.collector.is_before_last(flow, sighting.time));
        self.collector.frame(flow, sighting.time, sighting.payload)
    }
}
