//! How long a message waits for the regulator of its virtual link (docs/proofs/messages.md).

use itertools::Itertools;

use crate::analysis::graph::fastest_count;
use crate::analysis::worst_case::LONGEST;
use crate::curve::Number;
use crate::network::message::frames;
use crate::network::{Flow, Message, Network, Traffic};
use crate::units::{Size, Time};

/// A busy period is followed until messages have come again this often. A line stands for a longer one.
const MOST_REPEATS: i128 = 1024;
/// The shares of messages with more periods than this are rounded up to [`SHARE_UNIT`], which keeps their sum short.
const MOST_EXACT: usize = 64;
const SHARE_UNIT: i64 = 1 << 50;
/// More than the error of a sum of floats.
const ROUNDING: f64 = 1e-9;

/// What one message meets before the network. `None` is unbounded.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wait {
    pub frames: u64,
    /// The share of the BAGs that all messages of the flow need.
    pub load: f64,
    /// From the handing over until the last fragment falls due.
    pub total: Option<Time>,
    /// The part of it that the earlier fragments take.
    pub fragments: Time,
    /// The part that is the wait for a slot.
    pub slot: Time,
    /// What it would be without the other sub-VLs.
    pub alone: Option<Time>,
    /// The most messages of this kind whose last fragment has yet to be released.
    pub queued: Option<u64>,
}

/// The BAG of a flow that carries messages.
pub(crate) fn bag(flow: &Flow) -> Time {
    let Traffic::Regulated { bag, .. } = flow.traffic else {
        unreachable!("only a virtual link has messages")
    };
    bag
}

/// A wait for each of the `messages` of `flow`, if it has this BAG and Lmax, and slots or none.
pub(crate) fn waits(
    network: &Network,
    flow: &Flow,
    (bag, lmax, has_slots): (Time, Size, bool),
    messages: &[&Message],
) -> Vec<Wait> {
    // The applications may have clocks of their own: theirs run fast, and the regulator's slow.
    let bag = Time(fastest_count(bag.0, network.clock_drift));
    let sub_vls = messages.iter().map(|message| message.sub_vl).unique().collect_vec();
    let stream = |message: &&Message| Stream {
        frames: frames(message.size, lmax).len() as i128,
        period: network.clock_drift.shortest(message.period).0.into(),
        jitter: message.jitter.0.into(),
        sub_vl: sub_vls.iter().take_while(|&&other| other != message.sub_vl).count(),
    };
    let streams = messages.iter().map(stream).collect_vec();
    let slot = if has_slots { bag } else { Time::ZERO };
    let regulator = |streams| Regulator::new(streams, bag.0.into(), slot.0.into());

    let whole = regulator(streams.clone());
    let in_any_order =
        (0..sub_vls.len()).map(|sub_vl| whole.in_any_order(sub_vl)).collect::<Option<Vec<_>>>();
    let of_sub_vl = |sub_vl: usize| {
        let all = in_any_order.as_ref()?;
        if sub_vls.len() == 1 {
            return Some([all[sub_vl]; 2]);
        }
        let total = whole.in_turn(sub_vl, all).map_or(all[sub_vl], |in_turn| in_turn.min(all[sub_vl]));
        let alone = regulator(whole.own(sub_vl).copied().collect()).in_any_order(sub_vl)?;
        Some([total, alone.min(total)])
    };
    let of_sub_vl = (0..sub_vls.len()).map(of_sub_vl).collect_vec();
    let (load, late) = (whole.load(), i128::from(flow.jitter.max().0));
    let wait = |stream: &Stream| {
        let bounds = of_sub_vl[stream.sub_vl].filter(|[total, _]| *total <= LONGEST.0.into());
        Wait {
            frames: stream.frames as u64,
            load,
            total: bounds.map(|[total, _]| Time(total as i64)),
            fragments: Time(bag.0.saturating_mul(stream.frames as i64 - 1)),
            slot,
            alone: bounds.map(|[_, alone]| Time(alone as i64)),
            queued: bounds.map(|[total, _]| stream.count(total + late) as u64),
        }
    };
    streams.iter().map(wait).collect()
}

/// One message as the regulator sees it. Times are in picoseconds.
#[derive(Debug, Clone, Copy)]
struct Stream {
    frames: i128,
    period: i128,
    jitter: i128,
    /// From 0.
    sub_vl: usize,
}

impl Stream {
    /// The most messages that are handed over in a closed window.
    fn count(&self, window: i128) -> i128 {
        (window + self.jitter) / self.period + 1
    }
}

/// The most frames that `streams` hand over in a closed window.
fn arrivals<'s>(streams: impl Iterator<Item = &'s Stream>, window: i128) -> i128 {
    streams.map(|stream| stream.frames * stream.count(window)).sum()
}

/// The least time from `start` on that is no shorter than what is `needed` within it.
fn fixed_point(start: i128, needed: impl Fn(i128) -> i128) -> i128 {
    let longer = |&time: &i128| Some(needed(time)).filter(|&needed| needed > time);
    std::iter::successors(Some(start), longer).last().unwrap_or(start)
}

struct Regulator {
    streams: Vec<Stream>,
    bag: i128,
    /// The longest wait of a frame that finds the regulator idle.
    slot: i128,
    /// No busy period is longer. `None` if no end was found.
    busy_period: Option<i128>,
}

impl Regulator {
    fn new(streams: Vec<Stream>, bag: i128, slot: i128) -> Self {
        let mut regulator = Self { streams, bag, slot, busy_period: None };
        let (mut length, is_overloaded) = (bag, regulator.load() > 1.0 + ROUNDING);
        let repeats =
            |streams: &[Stream], length| streams.iter().map(|it| it.count(length) - 1).sum::<i128>();
        while !is_overloaded && repeats(&regulator.streams, length - 1) <= MOST_REPEATS {
            let needed = bag * arrivals(regulator.streams.iter(), length - 1);
            if needed <= length {
                regulator.busy_period = Some(length);
                break;
            }
            length = needed;
        }
        regulator
    }

    fn load(&self) -> f64 {
        self.streams.iter().map(|stream| (stream.frames * self.bag) as f64 / stream.period as f64).sum()
    }

    fn own(&self, sub_vl: usize) -> impl Iterator<Item = &Stream> {
        self.streams.iter().filter(move |stream| stream.sub_vl == sub_vl)
    }

    fn others(&self, sub_vl: usize) -> impl Iterator<Item = &Stream> {
        self.streams.iter().filter(move |stream| stream.sub_vl != sub_vl)
    }

    /// 0, and the windows within the busy period at which a sub-VL can hand over one more message.
    fn steps(&self, sub_vl: usize) -> impl Iterator<Item = i128> {
        let next = move |&window: &i128| {
            self.own(sub_vl).map(|stream| stream.count(window) * stream.period - stream.jitter).min()
        };
        std::iter::successors(Some(0), next).take_while(|&step| self.busy_period.is_none_or(|end| step < end))
    }

    /// A sub-VL's wait if the others may always go first. `None` if the messages overload the regulator.
    fn in_any_order(&self, sub_vl: usize) -> Option<i128> {
        let Some(end) = self.busy_period else { return self.by_lines(sub_vl) };
        let mut leaves = 0;
        let wait = |step: i128| {
            let ahead = arrivals(self.own(sub_vl), step) - 1;
            let needed = |time| self.slot + self.bag * (ahead + arrivals(self.others(sub_vl), time));
            leaves = fixed_point(leaves, |time| needed(time).min(end));
            leaves - step
        };
        self.steps(sub_vl).map(wait).max()
    }

    /// The same with a line above each staircase, which needs no end of the busy period.
    fn by_lines(&self, sub_vl: usize) -> Option<i128> {
        if self.load() > 1.0 + ROUNDING {
            return None;
        }
        let periods = self.streams.iter().map(|stream| stream.period).unique().count();
        // With so low a load, the frames of a message take no longer than its period, which fits in 64 bits.
        let share = |stream: &Stream| {
            let (exact, unit) =
                (Number::ratio((stream.frames * self.bag) as i64, stream.period as i64), SHARE_UNIT);
            if periods <= MOST_EXACT {
                return exact;
            }
            (exact * Number::from(unit)).ceil() / Number::from(unit)
        };
        let left = self.others(sub_vl).fold(Number::ONE, |left, stream| left - share(stream));
        if self.own(sub_vl).fold(Number::ZERO, |own, stream| own + share(stream)) > left {
            return None;
        }
        let burst =
            |it: &Stream| (it.frames * self.bag * (it.period + it.jitter) + it.period - 1) / it.period;
        let ahead =
            i64::try_from(self.slot + self.streams.iter().map(burst).sum::<i128>() - self.bag).ok()?;
        (Number::from(ahead) / left).ceil().to_i64().map(i128::from)
    }

    /// A sub-VL's wait if each other sends at most one frame before each of its own, given the `waits` of all.
    /// `None` if its queue was not seen to empty.
    fn in_turn(&self, sub_vl: usize, waits: &[i128]) -> Option<i128> {
        let (mut leaves, mut longest) = (0, 0);
        for (repeats, step) in (0..).zip(self.steps(sub_vl)) {
            if step > leaves {
                break;
            } else if repeats > MOST_REPEATS {
                return None;
            }
            let own = arrivals(self.own(sub_vl), step);
            let others = || (0..waits.len()).filter(|&other| other != sub_vl);
            let between =
                |time| others().map(move |other| own.min(arrivals(self.own(other), time + waits[other])));
            leaves = fixed_point(leaves, |time| self.bag * (own + between(time).sum::<i128>()));
            longest = longest.max(leaves - step);
        }
        Some(longest)
    }
}
