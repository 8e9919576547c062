//! The least sojourn that the checker accepts at one port, and the backlog that it reports there: see
//! checker/check/Checker.v.

use num_integer::Integer;

use super::curves::{Arrival, Curve, MILLION, Timing, largest};
use crate::network::Drift;

/// The checker's limits on the steps of a search, and on a busy period in picoseconds.
const MOST_STEPS: usize = 100_000;
const LONGEST_BUSY_PERIOD: i128 = 10_i128.pow(17);

/// A time up to `limit` by which the `demand` of that time is done. Each step goes to `stride` of what it takes.
fn catch_up(demand: impl Fn(i128) -> i128, stride: fn(i128) -> i128, limit: i128) -> Option<i128> {
    let mut time = 0;
    for _ in 0..MOST_STEPS {
        let needed = (time <= limit).then(|| demand(time))?;
        if needed <= MILLION * time {
            return Some(time);
        }
        time = stride(Integer::div_ceil(&needed, &MILLION));
    }
    None
}

/// What one class meets at a port.
struct Contest {
    own: Curve,
    higher: Curve,
    /// The blocking by a lower frame, less the class's shortest frame.
    head_start: i128,
    busy_period: i128,
}

impl Contest {
    /// Whether the checker finds that no frame waits longer.
    fn allows(&self, longest_wait: i128) -> bool {
        let mut last = self.busy_period;
        for _ in 0..MOST_STEPS {
            let (own, limit) = (self.own.line(last), last + longest_wait);
            let demand = |time| MILLION * self.head_start + own.at(last) + self.higher.at(time);
            let direct = (demand(limit) <= MILLION * limit).then_some(limit);
            let Some(start) = direct.or_else(|| catch_up(demand, |time| time, limit)) else { return false };
            let (higher, corner) = (self.higher.line(start), start - longest_wait);
            let spare = MILLION * (start - self.head_start) - own.at(corner) - higher.at(start);
            let fall = MILLION - own.slope - higher.slope;
            last = if fall <= 0 { -1 } else { corner - spare / fall - 1 };
            if last < 0 {
                return true;
            }
        }
        false
    }
}

/// A port with all that crosses it.
pub(super) struct LoadedPort {
    pub timing: Timing,
    pub drift: Drift,
    /// By class.
    pub arrivals: Vec<Arrival>,
}

impl LoadedPort {
    pub fn classes(&self) -> impl Iterator<Item = &[Arrival]> {
        self.arrivals.chunk_by(|a, b| a.class == b.class)
    }

    /// The share of the slowest rate that the flows take.
    pub fn load(&self) -> f64 {
        let share =
            |flow: &Arrival| (self.timing.most_byte_time * flow.largest) as f64 / flow.least_gap as f64;
        self.arrivals.iter().map(share).sum()
    }

    fn work(&self, arrivals: &[Arrival]) -> Curve {
        Curve::of_work(arrivals, self.timing, self.drift)
    }

    /// The least sojourn from `at_least` up that the checker accepts for `class`.
    pub fn least_sojourn(&self, class: u8, at_least: i128) -> Option<i128> {
        let (lower, competing) = self.arrivals.split_at(self.arrivals.partition_point(|a| a.class < class));
        let (own, higher) = competing.split_at(competing.partition_point(|a| a.class == class));
        let blocking = self.timing.most_byte_time * largest(lower);
        let least_work = self.timing.most_byte_time * own.iter().map(|flow| flow.smallest).min()?;
        let competing = self.work(competing);
        let demand = |time| MILLION * blocking + competing.at(time);
        let contest = Contest {
            own: self.work(own),
            higher: self.work(higher),
            head_start: blocking - least_work,
            busy_period: catch_up(demand, |time| time + time / 64, LONGEST_BUSY_PERIOD)?,
        };
        let least_wait = (at_least - least_work).max(0);
        if contest.allows(least_wait) {
            return Some(least_work + least_wait);
        }
        let doubled = std::iter::successors(Some(least_wait + least_work), |wait| Some(2 * wait));
        let mut waits = doubled.take_while(|&wait| wait <= LONGEST_BUSY_PERIOD);
        let (mut refused, mut allowed) = (least_wait, waits.find(|&wait| contest.allows(wait))?);
        while allowed - refused > 1 {
            let middle = refused.midpoint(allowed);
            *(if contest.allows(middle) { &mut allowed } else { &mut refused }) = middle;
        }
        Some(least_work + allowed)
    }

    /// The most bytes and frames that the port holds, given the sojourn of each class.
    pub fn backlog(&self, sojourns: &[i128]) -> (i128, i128) {
        let stay = |flows: &[Arrival]| {
            let longest = flows.iter().map(|flow| sojourns[usize::from(flow.class)]).max();
            self.timing.most_latency + longest.unwrap_or(0)
        };
        let bytes = |flows: &[Arrival]| {
            let joined = self.work(flows).at(stay(flows)) / (MILLION * self.timing.most_byte_time);
            let sent = stay(flows).checked_div(self.timing.least_byte_time);
            sent.map_or(joined, |sent| joined.min(sent + largest(flows)))
        };
        let frames = |flows: &[Arrival]| Curve::of_frames(flows, self.drift).at(stay(flows)) / MILLION;
        let most_bytes = bytes(&self.arrivals).min(self.classes().map(bytes).sum());
        let smallest = self.arrivals.iter().map(|flow| flow.smallest).min().unwrap_or(1);
        (most_bytes, (most_bytes / smallest).min(self.classes().map(frames).sum()))
    }
}
