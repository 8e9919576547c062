//! What the flows with offsets of one end system can bring to a port together (docs/proofs/offsets.md).
//!
//! A window of time can lie in many ways against the schedule. In each such *alignment* a flow is still a
//! staircase, with a smaller jitter than by itself, which may be negative. The curve is the highest of the
//! alignments' sums.

use itertools::Itertools;
use num_integer::Integer;

use super::inflow::{Staircase, frames};
use crate::analysis::graph::{Slot, fastest_count};
use crate::network::Drift;
use crate::units::{Size, Time};

/// A larger schedule is taken in parts of this many flows, each at its worst by itself.
pub(super) const MAX_MEMBERS: usize = 1024;
/// The steps of all alignments together. Past it, a shorter part of the schedule is aligned.
pub(super) const MAX_STEPS: f64 = 4e6;

/// The jitters that are kept of all alignments together.
const MAX_KEPT: usize = 16_384;

/// One flow's staircase: its size, its BAG, and its jitter in some alignment.
type Flow = (Size, Time, i64);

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
}

#[derive(Debug, Clone)]
pub(super) struct Schedule {
    pub members: Vec<Member>,
    pub drift: Drift,
    /// The steps that all alignments may take together.
    pub budget: f64,
}

impl Schedule {
    /// The arrival curve up to `end`.
    pub fn steps(&self, end: Time) -> Steps {
        let (mut highest, mut room) = (vec![(0, 0)], Staircase::default());
        self.for_each_alignment(end, |jitters| {
            raise_to_sum(&mut highest, &mut room, self.flows(jitters), end)
        });
        highest
    }

    /// The same for windows that end as a frame of the member `last` comes, if all members have had one route.
    /// Those of each other member count for `longer` after it.
    pub fn steps_before(&self, last: usize, longer: impl Fn(usize) -> i64, end: Time) -> Steps {
        let own = &self.members[last];
        // Random latencies are the same for all.
        let latest = |member: &Member| member.slot.earliest.0 + member.jitter.0;
        // Frames that fall due this much later can still count.
        let later = |(place, member): (usize, &Member)| {
            fastest_count((latest(own) + longer(place) - member.slot.earliest.0).max(0), self.drift)
        };
        let later = self.members.iter().enumerate().map(later).collect_vec();
        let (mut highest, mut room) = (vec![(0, 0)], Staircase::default());
        let distance =
            |place: usize, member: &Member| own.slot.offset.0 - member.slot.offset.0 + later[place];
        let mut jitters = vec![0; self.members.len()];
        self.for_each_slot(own, self.common_period(end), 1, distance, |phases| {
            for (place, member) in self.members.iter().enumerate() {
                let on_clock = phases[place].now - later[place];
                let due_before = if on_clock > 0 { self.shortest(on_clock) } else { on_clock };
                jitters[place] = (latest(member) - own.slot.earliest.0 - due_before)
                    .clamp(-member.bag.0, member.jitter.0 + longer(place));
            }
            raise_to_sum(&mut highest, &mut room, self.flows(&jitters), end);
        });
        highest
    }

    fn flows(&self, jitters: &[i64]) -> impl Iterator<Item = Flow> {
        self.members.iter().zip(jitters).map(|(member, &jitter)| (member.size, member.bag, jitter))
    }

    /// The members' jitters in each alignment that no other covers, unless those are too many to keep.
    ///
    /// A member whose first frame needs a window of more than `reach` is taken to need just that.
    pub fn alignments(&self, reach: i64) -> Option<Vec<Vec<i64>>> {
        let covers = |a: &[i64], b: &[i64]| a.iter().zip(b).all(|(a, b)| a >= b);
        let fits = |kept: &[Vec<i64>]| kept.len() * self.members.len() <= MAX_KEPT;
        let mut kept: Vec<Vec<i64>> = Vec::new();
        let mut near = Vec::new();
        self.for_each_alignment(Time(0), |jitters| {
            near.clear();
            near.extend(jitters.iter().map(|&jitter| jitter.max(-reach)));
            if fits(&kept) && !kept.iter().rev().any(|other| covers(other, &near)) {
                kept.retain(|other| !covers(&near, other));
                kept.push(near.clone());
            }
        });
        fits(&kept).then_some(kept)
    }

    /// The most frames, and the most bits, that join in `window`.
    pub fn most(&self, window: Time) -> (i128, i128) {
        let mut most = (0, 0);
        self.for_each_alignment(Time(0), |jitters| {
            let (frames, bits) = self.members.iter().zip(jitters).fold((0, 0), |sum, (member, &jitter)| {
                let frames = i128::from(frames(window.0 + jitter, member.bag));
                (sum.0 + frames, sum.1 + frames * i128::from(member.size.0))
            });
            most = (most.0.max(frames), most.1.max(bits));
        });
        most
    }

    /// Gives the jitter of each member, for each window that opens as some frame joins at its latest.
    fn for_each_alignment(&self, end: Time, mut each: impl FnMut(&[i64])) {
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
                each(&jitters);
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
        mut each: impl FnMut(&[Phase]),
    ) {
        let period = own.slot.period.0;
        let cycle = if common % period == 0 { common } else { period };
        let phase = |(place, member): (usize, &Member)| {
            let other = member.slot.period.0;
            let modulus = if cycle % other == 0 { other } else { cycle.gcd(&other) };
            Phase {
                now: distance(place, member).rem_euclid(modulus),
                step: (sign * period).rem_euclid(modulus),
                modulus,
            }
        };
        let mut phases = self.members.iter().enumerate().map(phase).collect_vec();
        for _ in 0..cycle / period {
            each(&phases);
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
        let longest = self.budget / frequency / (self.members.len() as f64 + end.0 as f64 * frequency);
        let periods = self.members.iter().map(|member| member.slot.period.0).sorted_unstable().dedup();
        periods.fold(1, |common: i64, period| {
            let multiple = (common / common.gcd(&period)).checked_mul(period);
            multiple.filter(|&multiple| multiple as f64 <= longest).unwrap_or(common)
        })
    }
}

/// The highest of the sums of the flows of each alignment, up to `end`.
pub(super) fn highest(alignments: impl Iterator<Item = impl Iterator<Item = Flow>>, end: Time) -> Steps {
    let (mut highest, mut room) = (vec![(0, 0)], Staircase::default());
    alignments.for_each(|flows| raise_to_sum(&mut highest, &mut room, flows, end));
    highest
}

/// Raises `highest` to the sum of the `flows`. `room` is empty, and saves allocating.
fn raise_to_sum(highest: &mut Steps, room: &mut Staircase, flows: impl Iterator<Item = Flow>, end: Time) {
    flows.for_each(|(size, bag, jitter)| room.add_flow(size, bag, jitter, end));
    let mut bits = std::mem::take(&mut room.at_once);
    raise(highest, 0, bits);
    room.jumps.sort_unstable();
    for (time, size) in room.jumps.drain(..) {
        bits += i128::from(size.0);
        raise(highest, time, bits);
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
            let schedule = Schedule { members, drift: Drift(0), budget: MAX_STEPS };
            let steps = schedule.steps(Time(30));
            for window in 0..=30 {
                let expected = by_enumeration(&schedule.members, window);
                prop_assert_eq!(steps.iter().rfind(|step| step.0 <= window).unwrap().1, expected);
                prop_assert_eq!(schedule.most(Time(window)).1, expected);
            }
        }
    }
}
