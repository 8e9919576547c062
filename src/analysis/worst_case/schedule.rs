//! What the flows with offsets of one end system can bring to a port together (docs/worst-case.md).
//!
//! A window of time can lie in many ways against the schedule. In each such *alignment* a flow is still a
//! staircase, with a smaller jitter than by itself, which may be negative. The curve is the highest of the
//! alignments' sums.

use itertools::Itertools;
use num_integer::Integer;

use crate::analysis::fabric::Slot;
use crate::network::Drift;
use crate::units::{Size, Time};

/// A larger schedule is taken in parts of this many flows, each at its worst by itself.
pub(super) const MAX_MEMBERS: usize = 1024;
/// The steps of all alignments together. Past it, a shorter stretch of the schedule is aligned.
const MAX_STEPS: f64 = 4e6;

/// One flow of a schedule, as it reaches the port.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    pub slot: Slot,
    pub size: Size,
    /// At the fastest clock.
    pub bag: Time,
    /// The flow's spread and its source's jitter.
    pub jitter: Time,
}

impl Member {
    /// No frame joins the queue longer after it fell due.
    fn latest(&self) -> i64 {
        self.slot.earliest.0 + self.slot.modes.0 + self.jitter.0
    }

    fn frames(&self, jitter: i64, window: Time) -> i64 {
        (window.0 + jitter).div_euclid(self.bag.0) + 1
    }
}

#[derive(Debug, Clone)]
pub(super) struct Schedule {
    pub members: Vec<Member>,
    pub drift: Drift,
}

impl Schedule {
    /// The arrival curve up to `end`, as (window, bits) in increasing order from a window of 0.
    pub fn steps(&self, end: Time) -> Vec<(i64, i128)> {
        let mut highest = vec![(0, 0)];
        let mut jumps = Vec::new();
        self.for_each_alignment(end, |jitters| {
            let mut bits = 0;
            for (member, &jitter) in self.members.iter().zip(jitters) {
                let at_once = if jitter < 0 { 0 } else { jitter / member.bag.0 + 1 };
                bits += i128::from(at_once) * i128::from(member.size.0);
                let mut time = at_once * member.bag.0 - jitter;
                while time <= end.0 {
                    jumps.push((time, member.size.0));
                    time += member.bag.0;
                }
            }
            raise(&mut highest, 0, bits);
            jumps.sort_unstable();
            for (time, size) in jumps.drain(..) {
                bits += i128::from(size);
                raise(&mut highest, time, bits);
            }
        });
        highest
    }

    /// The most frames, and the most bits, that join in `window`.
    pub fn most(&self, window: Time) -> (i128, i128) {
        let mut most = (0, 0);
        self.for_each_alignment(Time(0), |jitters| {
            let (frames, bits) = self.members.iter().zip(jitters).fold((0, 0), |sum, (member, &jitter)| {
                let frames = i128::from(member.frames(jitter, window));
                (sum.0 + frames, sum.1 + frames * i128::from(member.size.0))
            });
            most = (most.0.max(frames), most.1.max(bits));
        });
        most
    }

    /// Gives the jitter of each member, for each window that opens as some frame joins at its latest.
    fn for_each_alignment(&self, end: Time, mut visit: impl FnMut(&[i64])) {
        let members = &self.members;
        let shortest = |time: i64| if self.drift.0 == 0 { time } else { self.drift.shortest(Time(time)).0 };
        // The clock is read this long before the window opens. No frame that counts fell due earlier.
        let reference = members.iter().map(Member::latest).max().unwrap_or(0);
        let heads = members.iter().map(|member| shortest(reference - member.latest())).collect_vec();
        let common = self.common_period(end);
        let mut jitters = vec![0; members.len()];
        // For each member: the distance after which it may repeat, and how long after its head it falls due.
        let mut phases = Vec::with_capacity(members.len());
        for (opener, head) in members.iter().zip(&heads) {
            let period = opener.slot.period.0;
            let stretch = if common % period == 0 { common } else { period };
            phases.clear();
            phases.extend(members.iter().zip(&heads).map(|(member, own_head)| {
                let own = member.slot.period.0;
                let modulus = if stretch % own == 0 { own } else { stretch.gcd(&own) };
                let distance = member.slot.offset.0 - own_head - (opener.slot.offset.0 - head);
                (modulus, period % modulus, distance.rem_euclid(modulus))
            }));
            for _ in 0..stretch / period {
                for (member, head, jitter, (modulus, advance, phase)) in
                    itertools::izip!(members, &heads, &mut jitters, &mut phases)
                {
                    let first_joins = shortest(head + *phase) - (reference - member.slot.earliest.0);
                    *jitter = (-first_joins).clamp(-member.bag.0, member.jitter.0);
                    *phase += if *phase < *advance { *modulus - *advance } else { -*advance };
                }
                visit(&jitters);
            }
        }
    }

    /// The common multiple of as many periods as the budget allows, the shortest first.
    fn common_period(&self, end: Time) -> i64 {
        let frequency: f64 = self.members.iter().map(|member| (member.slot.period.0 as f64).recip()).sum();
        let longest = MAX_STEPS / frequency / (self.members.len() as f64 + end.0 as f64 * frequency);
        let periods = self.members.iter().map(|member| member.slot.period.0).sorted_unstable().dedup();
        periods.fold(1, |common: i64, period| {
            let multiple = (common / common.gcd(&period)).checked_mul(period);
            multiple.filter(|&multiple| multiple as f64 <= longest).unwrap_or(common)
        })
    }
}

/// Makes a staircase at least `bits` from `time` on.
fn raise(steps: &mut Vec<(i64, i128)>, time: i64, bits: i128) {
    let after = steps.partition_point(|step| step.0 <= time);
    if steps[after - 1].1 < bits {
        let covered = steps[after..].partition_point(|step| step.1 <= bits);
        let from = if steps[after - 1].0 == time { after - 1 } else { after };
        steps.splice(from..after + covered, [(time, bits)]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn member() -> impl Strategy<Value = Member> {
        (prop::sample::select(vec![4, 6, 8, 9, 12]), 0..12i64, 0..5i64, 0..15i64, 1..9i64).prop_map(
            |(period, offset, earliest, jitter, size)| Member {
                slot: Slot {
                    offset: Time(offset % period),
                    period: Time(period),
                    earliest: Time(earliest),
                    modes: Time(0),
                },
                size: Size(size),
                bag: Time(period),
                jitter: Time(jitter),
            },
        )
    }

    /// The most bits whose intervals meet a window, over every start in the common period of 72.
    fn by_enumeration(members: &[Member], window: i64) -> i128 {
        let meets = |member: &Member, start: i64| {
            let dues = (-10..40).map(|slot| member.slot.offset.0 + slot * member.slot.period.0);
            dues.filter(|due| {
                due + member.latest() >= start && due + member.slot.earliest.0 <= start + window
            })
            .count() as i64
        };
        let at = |start| members.iter().map(|member| meets(member, start) * member.size.0).sum::<i64>();
        (0..72).map(at).max().unwrap().into()
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        #[test]
        fn the_curve_is_that_of_the_fullest_window(members in prop::collection::vec(member(), 1..5)) {
            let schedule = Schedule { members, drift: Drift(0) };
            let steps = schedule.steps(Time(30));
            for window in 0..=30 {
                let expected = by_enumeration(&schedule.members, window);
                prop_assert_eq!(steps.iter().rfind(|step| step.0 <= window).unwrap().1, expected);
                prop_assert_eq!(schedule.most(Time(window)).1, expected);
            }
        }
    }
}
