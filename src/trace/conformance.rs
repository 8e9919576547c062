//! Holds recorded frames against a network, one at a time (docs/proofs/trace-methods.md).

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;

use super::laws::{CLOCK_TOLERANCE, Matcher, link_id};
use crate::network::roles::{self, SHORTEST_FRAME};
use crate::network::{Flow, Network, Side, Traffic};
use crate::text::counted;
use crate::units::{PS_PER_SECOND, Size, Time};

/// A recorder that writes finer times than this seldom has them.
const FINEST_RESOLUTION: Time = Time::from_micros(1);
/// Sequence numbers run from 1 to this and round again. 0 marks a reset.
const LAST_NUMBER: u16 = 255;

/// One frame at one place. A frame that passes several is observed at each.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Observation<'a> {
    pub flow: &'a str,
    /// Its place among the packets or rows of the file, counted from 1.
    pub number: u64,
    /// In picoseconds.
    pub time: i128,
    /// The tick of the recorder's clock.
    pub resolution: Time,
    pub payload: Size,
    /// The flow's frames before it belong to another recording.
    pub starts_run: bool,
    /// What only a capture shows.
    pub captured: Option<Captured>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Captured {
    /// Tells the places apart.
    pub wire: usize,
    pub side: Option<Side>,
    /// With its headers and check sequence.
    pub frame: Size,
    pub sequence_number: Option<u8>,
    /// For the first copy on the second network: the time since the frame came on the first.
    pub skew: Option<Time>,
}

/// The jitter that a flow may show where the capture was taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Allowance {
    /// It does not come there.
    Absent,
    Jitter(Time),
    Unbounded,
}

/// A way in which recorded traffic can break a network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ViolationKind {
    /// The network has no such virtual link.
    Unknown,
    /// It does not pass the node of the capture, or is not on this one of the networks A and B.
    OffRoute,
    /// A frame is above its Lmax. The figures are frames with their headers, in bytes.
    TooLong,
    /// A frame is below the least that the network states, in bytes likewise.
    TooShort,
    /// A frame comes earlier than its BAG allows, by more than its jitter. The figures are in microseconds.
    Bag,
    /// Sequence numbers are left out. The figure is the frames that are missing in a row.
    Sequence,
    /// The copies on A and B are further apart than `skew_max`, in microseconds.
    Skew,
}

/// The frames of one flow that break the network in one way.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The name in the network, or else in the capture.
    pub flow: String,
    /// The VL ID, if either gives one.
    pub id: Option<u32>,
    /// What is broken.
    pub kind: ViolationKind,
    /// The recorded frames that break it. A frame counts on each network and interface that shows it.
    pub count: u64,
    /// The first of them, by its place among the packets or rows of the file, counted from 1.
    pub first_frame: u64,
    /// Its time since the first frame of the capture.
    pub first_time_s: f64,
    /// The worst figure, if the kind has one.
    pub worst: Option<f64>,
    /// What the network allows of that figure.
    pub limit: Option<f64>,
}

/// What is remembered of one flow at one place.
#[derive(Debug, Clone, Copy)]
struct Last {
    time: i128,
    /// No frame conforms without jitter before this.
    next_due: i128,
    sequence_number: Option<u8>,
}

/// One flow of the capture.
#[derive(Debug, Default)]
struct Watched {
    /// Its place in the network.
    flow: Option<usize>,
    /// By wire.
    last: HashMap<usize, Last>,
    violations: BTreeMap<ViolationKind, Violation>,
}

/// The state of a check, which does not grow with the number of frames.
pub(crate) struct Conformance<'n> {
    network: &'n Network,
    /// For each flow of the network.
    allowances: Vec<Allowance>,
    matcher: Matcher<'n>,
    watched: HashMap<String, Watched>,
    start: Option<i128>,
    has_sequence_numbers: bool,
    has_skews: bool,
}

impl<'n> Conformance<'n> {
    pub fn new(network: &'n Network, allowances: Vec<Allowance>) -> Self {
        let (matcher, watched) = (Matcher::new(network), HashMap::new());
        Self {
            network,
            allowances,
            matcher,
            watched,
            start: None,
            has_sequence_numbers: false,
            has_skews: false,
        }
    }

    pub fn observe(&mut self, seen: Observation) {
        let (network, start) = (self.network, *self.start.get_or_insert(seen.time));
        let Some(watched) = self.watched.get_mut(seen.flow) else {
            let flow = self.matcher.find(seen.flow, seen.captured.is_some());
            self.watched.insert(seen.flow.into(), Watched { flow, ..Watched::default() });
            return self.observe(seen);
        };
        let flow = watched.flow.map(|flow| (&network.flows[flow], self.allowances[flow]));
        let mut note = |kind: ViolationKind, figures: Option<(f64, f64)>| {
            let (worst, limit) = figures.unzip();
            let known = watched.violations.entry(kind).or_insert_with(|| Violation {
                flow: flow.map_or(seen.flow, |(flow, _)| &flow.name).into(),
                id: flow.and_then(|(flow, _)| flow.id).or(link_id(seen.flow).map(Into::into)),
                kind,
                count: 0,
                first_frame: seen.number,
                first_time_s: (seen.time - start) as f64 / PS_PER_SECOND as f64,
                worst,
                limit,
            });
            let worse = if kind == ViolationKind::TooShort { f64::min } else { f64::max };
            (known.count, known.worst) = (known.count + 1, known.worst.zip(worst).map(|(a, b)| worse(a, b)));
        };
        let Some((flow, allowance)) = flow else { return note(ViolationKind::Unknown, None) };
        if allowance == Allowance::Absent
            || seen.captured.and_then(|it| it.side).is_some_and(|side| !flow.is_on(side))
        {
            note(ViolationKind::OffRoute, None);
        }
        if let Some((kind, frame, limit)) = wrong_size(network, flow, &seen) {
            note(kind, Some((frame.bytes(), limit.bytes())));
        }

        // Each of two times may be rounded by up to a tick, both the same way.
        let resolution = seen.resolution.max(FINEST_RESOLUTION);
        let (sequence_number, skew) = seen.captured.map_or((None, None), |it| (it.sequence_number, it.skew));
        self.has_sequence_numbers |= sequence_number.is_some();
        self.has_skews |= skew.is_some();
        if let Some((skew, most)) = skew.zip(flow.skew_max).filter(|&(skew, most)| skew > most + resolution) {
            note(ViolationKind::Skew, Some((skew.micros(), most.micros())));
        }

        let first = Last { time: seen.time, next_due: seen.time, sequence_number: None };
        let last = watched.last.entry(seen.captured.map_or(0, |it| it.wire)).or_insert(first);
        if seen.starts_run || seen.time < last.time {
            *last = first;
        }
        if let Some(missing @ 1..) =
            last.sequence_number.zip(sequence_number).map(|(last, new)| missing(last, new))
        {
            note(ViolationKind::Sequence, Some((missing.into(), 0.0)));
        }
        if let (&Traffic::Regulated { bag, .. }, Allowance::Jitter(jitter)) = (&flow.traffic, allowance) {
            let bag = network.clock_drift.shortest(bag).0 as f64 * (1.0 - CLOCK_TOLERANCE);
            let early = Time((last.next_due - seen.time).max(0) as i64);
            // As in a switch's policer, a frame that comes too early takes nothing from the account.
            if early > jitter + resolution {
                note(ViolationKind::Bag, Some((early.micros(), jitter.micros())));
            } else {
                last.next_due = last.next_due.max(seen.time) + bag as i128;
            }
        }
        (last.time, last.sequence_number) = (seen.time, sequence_number);
    }

    /// The violations in the order of their first frames, and what the capture could not show.
    pub fn finish(self) -> (Vec<Violation>, Vec<String>) {
        let mut is_seen = vec![false; self.network.flows.len()];
        self.watched.values().filter_map(|watched| watched.flow).for_each(|flow| is_seen[flow] = true);
        let flows = self.network.flows.iter().zip(is_seen).zip(&self.allowances);
        let remark = |text: &str, applies: &dyn Fn(&Flow, bool, Allowance) -> bool| {
            let mut found =
                flows.clone().filter(|&((flow, is_seen), &allowance)| applies(flow, is_seen, allowance));
            let first = &found.next()?.0.0.name;
            Some(format!("{text} {}, such as `{first}`", counted(1 + found.count(), "flow")))
        };
        let has_bag = |flow: &Flow| matches!(flow.traffic, Traffic::Regulated { .. });
        let unchecked = [
            remark("the capture has no frame of", &|_, is_seen, allowance| {
                !is_seen && allowance != Allowance::Absent
            }),
            remark(
                "with no BAG or no bound on the jitter, the timing is not checked for",
                &|flow, is_seen, allowance| is_seen && (!has_bag(flow) || allowance == Allowance::Unbounded),
            ),
            remark(
                "without numbered copies from A and B, the skew is not checked for",
                &|flow, is_seen, _| is_seen && flow.skew_max.is_some() && !self.has_skews,
            ),
            (!self.has_sequence_numbers)
                .then(|| "the file shows no sequence numbers, so lost frames go unseen".into()),
        ];
        let mut violations: Vec<_> =
            self.watched.into_values().flat_map(|it| it.violations.into_values()).collect();
        violations.sort_by_key(|violation| (violation.first_frame, violation.kind));
        (violations, unchecked.into_iter().flatten().collect())
    }
}

/// The frame and the limit that it breaks.
fn wrong_size(network: &Network, flow: &Flow, seen: &Observation) -> Option<(ViolationKind, Size, Size)> {
    let framed = |payload: Size| payload.max(network.pad_payload_to) + roles::headers(network.frame_overhead);
    // Ethernet pads what the network's own figures may not.
    let least = if seen.captured.is_some() { SHORTEST_FRAME } else { Size::ZERO };
    let frame = seen.captured.map_or(framed(seen.payload), |captured| captured.frame);
    let [shortest, longest] = [framed(flow.payload.min()), network.lmax(flow)].map(|size| size.max(least));
    // A recording counts whole bytes.
    if frame >= longest + Size::from_bytes(1) {
        return Some((ViolationKind::TooLong, frame, longest));
    }
    (frame < shortest).then_some((ViolationKind::TooShort, frame, shortest))
}

/// The sequence numbers between `last` and `new`. One that stays the same does not count frames.
fn missing(last: u8, new: u8) -> u16 {
    if new == 0 || new == last {
        0
    } else {
        (u16::from(new) + LAST_NUMBER - 1 - u16::from(last)) % LAST_NUMBER
    }
}
