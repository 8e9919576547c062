//! The part of a plan that concerns end systems with offsets: how each one's clock stands, and the frames that follow.
//!
//! One frame fits any schedule, so the trains are planned with one flow of each end system, its *delegate*. That
//! frame then sets the clock, and the other flows send in those of their slots that fall in the window.

use std::ops::RangeInclusive;

use super::plan::Crossing;
use super::replay::Sent;
use super::slowest::{FOREVER, MOST_FURTHER_FRAMES, Nanos, Rank, SlowestNetwork, TICKS_PER_NANO};
use crate::network::{Flow, Traffic};

/// The slots of a delegate that are tried, and the other flows of its end system that are looked at for each.
const MOST_SLOTS: i64 = 64;
const MOST_FLOWS: usize = 16;

/// The slots of a flow with an offset, if they are whole nanoseconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    pub end_system: usize,
    offset: Nanos,
    bag: Nanos,
}

impl Grid {
    pub fn of(flow: &Flow) -> Option<Self> {
        let Traffic::Regulated { bag, .. } = flow.traffic else { return None };
        let whole = |time: i64| (time % TICKS_PER_NANO as i64 == 0).then_some(time / TICKS_PER_NANO as i64);
        let bag = whole(bag.0).filter(|&bag| bag < FOREVER)?;
        Some(Self { end_system: flow.source, offset: whole(flow.offset?.0)?, bag })
    }

    /// When the clock read 0, if the frame is on time.
    pub fn origin(self, sent: &Sent) -> Nanos {
        sent.release - self.offset - sent.slot * self.bag
    }

    /// The slots from `from` to `until`, on a clock that read 0 at `origin`.
    fn slots(self, origin: Nanos, from: Nanos, until: Nanos) -> RangeInclusive<i64> {
        let last = (until - origin - self.offset).div_euclid(self.bag);
        let since_from = origin + self.offset + last * self.bag - from;
        // Most windows are short, and a division is slow.
        last + 1 - if since_from < self.bag { i64::from(since_from >= 0) } else { since_from / self.bag + 1 }
            ..=last
    }
}

/// A flow with an offset that can hold the observed frame up at a port of the path.
struct Scheduled {
    step: usize,
    grid: Grid,
    overtakes: bool,
}

pub(super) struct Clocks<'a> {
    slowest: &'a SlowestNetwork<'a>,
    /// For each node, its scheduled flow that can hold the observed frame up longest.
    delegates: Vec<Option<usize>>,
    /// For each hop, by end system and largest first.
    scheduled: Vec<Vec<Scheduled>>,
}

impl<'a> Clocks<'a> {
    pub fn new(slowest: &'a SlowestNetwork<'a>, route: &[usize], crossings: &[Vec<Crossing>]) -> Self {
        let (legs, flows) = (&slowest.legs, &slowest.layout.network.flows);
        let (mut best, mut scheduled) = (vec![None; slowest.layout.network.nodes.len()], Vec::new());
        for (hop, (&own, crossings)) in route.iter().zip(crossings).enumerate() {
            let mut here = Vec::new();
            for &Crossing { step, last_hop } in crossings {
                let (leg, flow) = (&legs[step], &flows[legs[step].flow]);
                let Some(rank) = flow.offset.map(|_| slowest.rank(leg, &legs[own])) else { continue };
                let worth = (step == own, rank != Rank::Blocks, leg.wire, last_hop - hop, leg.flow);
                best[flow.source] = best[flow.source].max(Some(worth));
                let grid = slowest.grids[leg.flow].filter(|_| rank != Rank::Blocks);
                here.extend(grid.map(|grid| Scheduled { step, grid, overtakes: rank == Rank::Overtakes }));
            }
            here.sort_by_key(|flow| (flow.grid.end_system, -legs[flow.step].wire));
            scheduled.push(here);
        }
        Self { slowest, delegates: best.into_iter().map(|worth| Some(worth?.4)).collect(), scheduled }
    }

    /// Whether the flow is free to come at any time that a train needs it.
    pub fn is_in_trains(&self, flow: usize) -> bool {
        let entry = &self.slowest.layout.network.flows[flow];
        entry.offset.is_none() || self.delegates[entry.source] == Some(flow)
    }

    /// Gives each delegate from `first_new` on the slot with which its end system brings the most, unless an earlier
    /// frame has set its clock. The window at `hop` lasts `from` then to `now`.
    pub fn set(&self, hop: usize, from: Nanos, now: Nanos, frames: &mut [Sent], first_new: usize) {
        let (legs, all) = (&self.slowest.legs, &self.scheduled[hop]);
        if all.is_empty() {
            return;
        }
        let origins = origins(self.slowest, &frames[..first_new]);
        // The observed frame waits for about one frame of each delegate.
        let delegates = all.iter().map(|flow| &legs[flow.step]).filter(|leg| self.is_in_trains(leg.flow));
        let last_chance = now + delegates.map(|leg| leg.wire).sum::<Nanos>();
        for sent in &mut frames[first_new..] {
            let grid = self.slowest.grids[sent.flow].filter(|grid| origins[grid.end_system].is_none());
            let Some(grid) = grid else { continue };
            let flows = &all[all.partition_point(|flow| flow.grid.end_system < grid.end_system)..];
            let flows =
                flows.iter().take(MOST_FLOWS).take_while(|flow| flow.grid.end_system == grid.end_system);
            let work = |&slot: &i64| {
                let origin = grid.origin(&Sent { slot, ..*sent });
                let of_flow = |flow: &Scheduled| {
                    let (leg, until) = (&legs[flow.step], if flow.overtakes { last_chance } else { now });
                    let slots = flow.grid.slots(origin + leg.transit, from, until);
                    (slots.end() + 1 - slots.start()).saturating_mul(leg.wire)
                };
                flows.clone().map(of_flow).fold(0, Nanos::saturating_add)
            };
            let cycle = flows.clone().map(|flow| flow.grid.bag).fold(grid.bag, Nanos::max);
            sent.slot = (0..MOST_SLOTS.min(cycle / grid.bag)).max_by_key(work).unwrap_or(0);
        }
    }

    /// Fills the slots that enter the port of `hop` at `from` or later: up to `now`, or up to `last_chance` for flows
    /// that can overtake. Only clocks that `frames` have set count. Gives the port's time for the new frames.
    pub fn fill(
        &self,
        hop: usize,
        from: Nanos,
        now: Nanos,
        last_chance: Nanos,
        frames: &mut Vec<Sent>,
    ) -> Nanos {
        if self.scheduled[hop].is_empty() {
            return 0;
        }
        let origins = origins(self.slowest, frames);
        let mut taken = vec![(i64::MAX, i64::MIN); self.slowest.grids.len()];
        for sent in frames.iter() {
            let (first, last) = taken[sent.flow];
            taken[sent.flow] = (first.min(sent.slot), last.max(sent.slot));
        }
        let (before, mut work) = (frames.len(), 0);
        for &Scheduled { step, grid, overtakes } in &self.scheduled[hop] {
            let Some(origin) = origins[grid.end_system] else { continue };
            let (leg, until) = (&self.slowest.legs[step], if overtakes { last_chance } else { now });
            let (first, last) = taken[leg.flow];
            let slots = grid.slots(origin + leg.transit, from, until).take(MOST_FURTHER_FRAMES as usize);
            let room = MOST_FURTHER_FRAMES as usize - (frames.len() - before);
            for slot in slots.filter(|slot| !(first..=last).contains(slot)).take(room) {
                frames
                    .push(Sent { slot, ..Sent::new(leg.flow, origin + grid.offset + slot * grid.bag, hop) });
                work = FOREVER.min(work + leg.wire);
            }
        }
        work
    }
}

/// For each node, when its clock read 0, if one of `frames` has set it.
pub(super) fn origins(slowest: &SlowestNetwork, frames: &[Sent]) -> Vec<Option<Nanos>> {
    let mut origins = vec![None; slowest.layout.network.nodes.len()];
    for (sent, grid) in frames.iter().filter_map(|sent| Some((sent, slowest.grids[sent.flow]?))) {
        origins[grid.end_system] = Some(grid.origin(sent));
    }
    origins
}
