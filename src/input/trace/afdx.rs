//! From Ethernet packets to AFDX frames: in order of time, and without their copies.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, HashMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::Collector;
use crate::Result;

const US: i128 = 1_000_000;
const MS: i128 = 1_000 * US;
/// A recorder writes each interface's packets in batches, so the file is sorted within this window.
const REORDER: (i128, usize) = (2_000 * MS, 500_000);
/// A copy comes within this time and this many frames of its virtual link. Both are below the 255
/// frames, at a BAG of 1 ms, after which a sequence number comes round again.
const COPY_WINDOW: (i128, usize) = (100 * MS, 128);
/// The same bytes on the same wire within this time, half the shortest BAG, are a mirrored copy.
const ECHO: i128 = 500 * US;

const MAC_HEADER: usize = 14;
const IP_AND_UDP_HEADERS: usize = 28;
/// The IP packet is padded to this length before the sequence number.
const PADDED_IP: usize = 45;
const CHECK_SEQUENCE: usize = 4;
/// No Ethernet frame is longer than an IP packet can be.
const LONGEST: usize = 1 << 16;

pub(super) struct Packet<'a> {
    /// In picoseconds.
    pub time: i128,
    pub interface: u32,
    /// What was kept of the packet, and its whole length.
    pub bytes: &'a [u8],
    pub length: u32,
}

/// One sighting of an AFDX frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Sighting {
    time: i128,
    link: u16,
    /// The interface, and the bits of the source address that tell network A from B.
    wire: (u32, u8),
    /// A hash of all that the copies have in common.
    content: u64,
    sequence_number: Option<u8>,
    payload: u32,
}

impl Sighting {
    fn of(packet: &Packet) -> Option<Self> {
        let bytes = packet.bytes;
        let pair = |at: usize| Some(u16::from_be_bytes([*bytes.get(at)?, *bytes.get(at + 1)?]));
        // A mirror port may add VLAN tags.
        let tags = (0..2).take_while(|tag| matches!(pair(12 + 4 * tag), Some(0x8100 | 0x88a8))).count();
        let ip = MAC_HEADER + 4 * tags;
        let is_udp = pair(ip - 2)? == 0x0800 && *bytes.get(ip + 9)? == 17 && bytes[ip] >> 4 == 4;
        // The destination is a locally administered group address, but not the broadcast address.
        if !is_udp || bytes[0] & 3 != 3 || bytes[..6] == [0xff; 6] {
            return None;
        }
        let ip_length = usize::from(pair(ip + 2)?);
        let end = ip + ip_length.max(PADDED_IP);
        let trailer = (packet.length as usize).min(LONGEST).saturating_sub(end);
        let sequence_number = bytes.get(end).copied().filter(|_| [1, 1 + CHECK_SEQUENCE].contains(&trailer));
        // Padding beyond the least frame takes its time on the wire as payload does.
        let occupied = if trailer > 1 + CHECK_SEQUENCE { end - ip + trailer - 1 } else { ip_length };
        let mut hasher = DefaultHasher::new();
        (&bytes[ip..bytes.len().min(ip + ip_length)], sequence_number).hash(&mut hasher);
        Some(Self {
            time: packet.time,
            link: pair(4)?,
            wire: (packet.interface, bytes[11] >> 5),
            content: hasher.finish(),
            sequence_number,
            payload: occupied.saturating_sub(IP_AND_UDP_HEADERS) as u32,
        })
    }
}

/// What is remembered of one virtual link.
struct Link {
    flow: usize,
    /// Its latest frames, each with the wires that it was seen on.
    recent: VecDeque<(Sighting, Vec<(u32, u8)>)>,
    /// Its sequence numbers count, so equal ones are the same frame.
    numbered: bool,
}

impl Link {
    /// Whether `new` is a frame that was seen before. Remembers it either way.
    fn is_copy(&mut self, new: Sighting) -> bool {
        let is_recent = |old: &Sighting| (new.time - old.time).abs() <= COPY_WINDOW.0;
        while self.recent.len() >= COPY_WINDOW.1 || self.recent.front().is_some_and(|old| !is_recent(&old.0))
        {
            self.recent.pop_front();
        }
        let counts = self.numbered && new.sequence_number.is_some_and(|number| number > 0);
        for (old, wires) in self.recent.iter_mut().rev().filter(|old| old.0.content == new.content) {
            if !wires.contains(&new.wire) {
                wires.push(new.wire);
                return true;
            } else if counts || (new.time - old.time).abs() < ECHO {
                return true;
            }
        }
        self.numbered |= self.recent.back().is_some_and(|old| old.0.sequence_number != new.sequence_number);
        self.recent.push_back((new, vec![new.wire]));
        false
    }
}

/// Passes on the first sighting of each frame.
pub(super) struct Sieve<'c, 'v> {
    collector: &'c mut Collector<'v>,
    waiting: BinaryHeap<Reverse<Sighting>>,
    links: HashMap<u16, Link>,
    steps_back: u64,
}

impl<'c, 'v> Sieve<'c, 'v> {
    pub fn new(collector: &'c mut Collector<'v>) -> Self {
        Self { collector, waiting: BinaryHeap::new(), links: HashMap::new(), steps_back: 0 }
    }

    pub fn add(&mut self, packet: Packet) -> Result<()> {
        let Some(sighting) = Sighting::of(&packet) else {
            self.collector.source.other_packets += 1;
            return Ok(());
        };
        // After a step back beyond the window, as where captures are joined, the earlier part ends.
        while let Some(&Reverse(first)) = self.waiting.peek() {
            if (sighting.time - first.time).abs() <= REORDER.0 && self.waiting.len() < REORDER.1 {
                break;
            }
            self.waiting.pop();
            self.pass(first)?;
        }
        self.waiting.push(Reverse(sighting));
        Ok(())
    }

    pub fn finish(mut self, file: &str) -> Result<()> {
        while let Some(Reverse(sighting)) = self.waiting.pop() {
            self.pass(sighting)?;
        }
        if self.steps_back > 0 {
            self.collector.source.warnings.push(format!(
                "time runs backwards at {} frames of {file}; no gap is counted there, and copies may have been missed",
                self.steps_back
            ));
        }
        Ok(())
    }

    fn pass(&mut self, sighting: Sighting) -> Result<()> {
        let link = match self.links.entry(sighting.link) {
            Entry::Occupied(link) => link.into_mut(),
            Entry::Vacant(place) => {
                let flow = self.collector.flow(&format!("VL{}", sighting.link))?;
                place.insert(Link { flow, recent: VecDeque::new(), numbered: false })
            }
        };
        if link.is_copy(sighting) {
            self.collector.source.copies_removed += 1;
            return Ok(());
        }
        self.steps_back += u64::from(self.collector.is_before_last(link.flow, sighting.time));
        self.collector.frame(link.flow, sighting.time, sighting.payload)
    }
}
