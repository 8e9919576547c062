//! Whether the flows may send the frames of a scenario.

use itertools::Itertools;
use num_integer::Integer;

use super::replay::Sent;
use super::slowest::{Nanos, SlowestNetwork, TICKS_PER_NANO};
use crate::network::Traffic;
use crate::simulation::station::Ticks;

/// The slots of a flow with an offset, on a clock that keeps true time. In picoseconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slots {
    pub end_system: usize,
    offset: Ticks,
    bag: Ticks,
    /// The most by which a frame may be late for its slot.
    pub jitter: Nanos,
}

impl Slots {
    pub fn of(slowest: &SlowestNetwork, flow: usize) -> Option<Self> {
        let flow = &slowest.layout.network.flows[flow];
        let (Some(offset), Traffic::Regulated { bag, .. }) = (flow.offset, &flow.traffic) else {
            return None;
        };
        let jitter = flow.jitter.max().0 / TICKS_PER_NANO as Nanos;
        Some(Self { end_system: flow.source, offset: offset.0.into(), bag: bag.0.into(), jitter })
    }

    /// How long before `time` the last of these slots can have been, if a frame of a flow with the slots `other`
    /// fell due at `due`. Two BAGs fix the distance between their slots only up to their greatest common divisor.
    pub fn since_last(self, time: Nanos, other: Self, due: Nanos) -> Ticks {
        let distance = Ticks::from(time - due) * TICKS_PER_NANO - (self.offset - other.offset);
        distance.rem_euclid(self.bag.gcd(&other.bag))
    }
}

/// Whether every flow keeps to its spacing, and every end system to its schedule.
pub(super) fn is_legal(slowest: &SlowestNetwork, frames: &[Sent]) -> bool {
    let (mut free, mut scheduled) = (Vec::with_capacity(frames.len()), Vec::new());
    for sent in frames {
        match Slots::of(slowest, sent.flow) {
            Some(slots) if !(0..=slots.jitter).contains(&sent.late) => return false,
            Some(slots) => scheduled.push((slots, sent.flow, sent.release - sent.late)),
            None => free.push((sent.flow, sent.release)),
        }
    }
    free.sort_unstable();
    scheduled.sort_unstable_by_key(|frame| frame.0.end_system);
    // By the Chinese remainder theorem, one clock fits all the frames if one fits each pair.
    let fit = |[&(slots, flow, due), &(others, other_flow, other_due)]: [&(Slots, usize, Nanos); 2]| {
        (flow, due) != (other_flow, other_due) && slots.since_last(due, others, other_due) == 0
    };
    let mut end_systems = scheduled.chunk_by(|a, b| a.0.end_system == b.0.end_system);
    let spaced =
        |frames: &[(usize, Nanos)]| slowest.spacings[frames[0].0].allows(frames.iter().map(|frame| frame.1));
    free.chunk_by(|a, b| a.0 == b.0).all(spaced)
        && end_systems.all(|frames| frames.iter().array_combinations().all(fit))
}
