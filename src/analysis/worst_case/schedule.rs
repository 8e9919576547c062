//! What the flows with offsets of one end system can bring to a port together (docs/proofs/offsets.md).
//!
//! A window of time can lie in many ways against the schedule. In each such *alignment* a flow is still a
//! staircase, with a smaller jitter than by itself, which may be negative. The curve is the highest of the
//! alignments' sums.

use itertools::Itertools;
use num_integer::Integer;

use super::inflow::frames;
use crate::analysis::graph::{Slot, fastest_count};
use crate::network::Drift;
use crate::units::{Size, Time};

/// A larger schedule is taken in parts of this many flows, each at its worst by itself.
pub(super) const MAX_MEMBERS: usize = 1024;
/// The steps of all alignments together. Past it, a shorter stretch of the schedule is aligned.
const MAX_STEPS: f64 = 4e6;

/// A staircase as (window, bits), in increasing order from a window of 0.
pub(super) type Steps = Vec<(i64, i128)>;

/// A distance between the slots of two flows, which is known up to multiples of `modulus`.
struct Phase {
    now: i64,
    step: i64,
    modulus: i64,
}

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
        if window.0 + jitter < 0 { 0 } else { frames(window.0 + jitter, self.bag) }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Schedule {
    pub members: Vec<Member>,
    pub drift: Drift,
}

impl Schedule {
    /// The arrival curve up to `end`.
    pub fn steps(&self, end: Time) -> Steps {
        let (mut highest, mut jumps) = (vec![(0, 0)], Vec::new());
        self.for_each_alignment(end, |jitters| self.raise(&mut highest, &mut jumps, jitters, end));
        highest
    }

    /// The same at the source, for windows that end as a frame of the member `last` joins.
    pub fn steps_before(&self, last: usize, end: Time) -> Steps {
        let own = &self.members[last];
        // Frames that fall due this much later can still be released before it.
        let later = fastest_count(own.jitter.0, self.drift);
        let (mut highest, mut jumps) = (vec![(0, 0)], Vec::new());
        let distance = |_, member: &Member| own.slot.offset.0 - member.slot.offset.0 + later;
        let mut jitters = vec![0; self.members.len()];
        self.for_each_slot(own, self.common_period(end), 1, distance, |phases| {
            for ((member, jitter), phase) in self.members.iter().zip(&mut jitters).zip(phases) {
                let due_before =
                    if phase.now > later { self.shortest(phase.now - later) } else { phase.now - later };
                *jitter = (member.jitter.0 - due_before).clamp(-member.bag.0, member.jitter.0);
            }
            self.raise(&mut highest, &mut jumps, &jitters, end);
        });
        highest
    }

    /// Raises `highest` to the sum of the staircases with these `jitters`. `jumps` is room to work in.
    fn raise(&self, highest: &mut Steps, jumps: &mut Vec<(i64, i64)>, jitters: &[i64], end: Time) {
        let mut bits = 0;
        for (member, &jitter) in self.members.iter().zip(jitters) {
            let at_once = member.frames(jitter, Time(0));
            bits += i128::from(at_once) * i128::from(member.size.0);
            let mut time = at_once * member.bag.0 - jitter;
            while time <= end.0 {
                jumps.push((time, member.size.0));
                time += member.bag.0;
            }
        }
        raise(highest, 0, bits);
        jumps.sort_unstable();
        for (time, size) in jumps.drain(..) {
            bits += i128::from(size);
            raise(highest, time, bits);
        }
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
    fn for_each_alignment(&self, end: Time, mut crossing: impl FnMut(&[i64])) {
        let members = &self.members;
        // The clock is read this long before the window opens. No frame that counts fell due earlier.
        let reference = members.iter().map(Member::latest).max().unwrap_or(0);
        let heads = members.iter().map(|member| self.shortest(reference - member.latest())).collect_vec();
        let common = self.common_period(end);
        let mut jitters = vec![0; members.len()];
        for (opener, head) in members.iter().zip(&heads) {
            let distance =
                |place, member: &Member| member.slot.offset.0 - heads[place] - (opener.slot.offset.0 - head);
            self.for_each_slot(opener, common, -1, distance, |phases| {
                for (member, head, jitter, phase) in itertools::izip!(members, &heads, &mut jitters, phases) {
                    let first_joins = self.shortest(head + phase.now) - (reference - member.slot.earliest.0);
                    *jitter = (-first_joins).clamp(-member.bag.0, member.jitter.0);
                }
                crossing(&jitters);
            });
        }
    }

    /// Goes through the slots of `own` in the `common` period, and gives for each member the least that its
    /// `distance` can be, up to whole periods. The distances grow by `sign` times the period of `own`.
    fn for_each_slot(
        &self,
        own: &Member,
        common: i64,
        sign: i64,
        distance: impl Fn(usize, &Member) -> i64,
        mut crossing: impl FnMut(&[Phase]),
    ) {
        let period = own.slot.period.0;
        let stretch = if common % period == 0 { common } else { period };
        let phase = |(place, member): (usize, &Member)| {
            let other = member.slot.period.0;
            let modulus = if stretch % other == 0 { other } else { stretch.gcd(&other) };
            Phase {
                now: distance(place, member).rem_euclid(modulus),
                step: (sign * period).rem_euclid(modulus),
                modulus,
            }
        };
        let mut phases = self.members.iter().enumerate().map(phase).collect_vec();
        for _ in 0..stretch / period {
            crossing(&phases);
            for phase in &mut phases {
                phase.now += phase.step;
                phase.now -= if phase.now >= phase.modulus { phase.modulus } else { 0 };
            }
        }
    }

    /// The least real time in which the clock counts `time`.
    fn shortest(&self, time: i64) -> i64 {
        if self.drift.0 == 0 { time } else { self.drift.shortest(Time(time)).0 }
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
fn raise(steps: &mut Steps, time: i64, bits: i128) {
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
