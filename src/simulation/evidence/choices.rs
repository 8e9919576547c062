//! What the rules of [`super::plan`] leave open, and the changes that the search tries.

use std::collections::BTreeMap;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::plan::Planner;
use super::slowest::Nanos;
use crate::simulation::sampler::Random;

/// The choices at one port of the path. The default is what the rules would do.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Choices {
    /// A train starts with its largest frame even if that one goes on with the observed frame.
    pub largest_first: bool,
    /// Trains are in order of size alone, and all end as the observed frame enters.
    pub by_size: bool,
    /// The frames that go all the way with the observed one come as late as they can, not as early.
    pub late: bool,
    /// Frames that can overtake the observed one come in the window before it, not just after it.
    pub overtakers_ahead: bool,
    /// What the window is lengthened by.
    pub extension: Nanos,
    /// The steps that depart from the rules.
    pub roles: BTreeMap<usize, Role>,
}

/// A departure from the rules for one flow at one port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It does not join here, which leaves it free to join further on.
    Absent,
    /// It leads its train.
    First,
    /// It is placed as if it stayed with the observed frame up to this hop.
    LastHop(usize),
}

/// A change to the choices at one hop.
#[derive(Debug, Clone, Copy)]
pub(super) enum Change {
    ToggleLargestFirst,
    ToggleBySize,
    /// Trains go by size at this hop and all before it, and at none after.
    BySizeSoFar,
    ToggleLate,
    ToggleOvertakers,
    /// The window changes by up to one frame's time.
    NudgeWindow,
    /// The window changes by several frames' times, or goes back to what the rules give.
    LeapWindow,
    /// The window grows by whole gaps of a flow, to let further frames of it in.
    AddGaps,
    LeaveOut,
    PutFirst,
    SetLastHop,
    /// One flow goes back to the rules.
    ForgetRole,
}

/// The changes that are drawn at random, each with how often.
const RANDOM_CHANGES: [(Change, u32); 11] = [
    (Change::ToggleLargestFirst, 1),
    (Change::ToggleBySize, 1),
    (Change::ToggleLate, 1),
    (Change::ToggleOvertakers, 1),
    (Change::NudgeWindow, 1),
    (Change::LeapWindow, 1),
    (Change::AddGaps, 1),
    (Change::LeaveOut, 1),
    (Change::PutFirst, 2),
    (Change::SetLastHop, 3),
    (Change::ForgetRole, 2),
];
/// The most frames' times in a leap of the window, and in a gap that is added to it.
const LONGEST_LEAP: Nanos = 8;
const LONGEST_GAP: Nanos = 64;
/// The tries at the window before the last port, which decides the frame that heads the path's own train there.
const NUDGES: usize = 5;

impl Change {
    /// The changes that are tried before any at random, with their hops. A large network affords only the first few,
    /// so they are in the order of their mean gain on generated networks.
    pub fn systematic(planner: &Planner) -> Vec<(Self, usize)> {
        let hops = 0..planner.hops();
        let overtakers = hops.clone().filter(|&hop| planner.can_be_overtaken(hop));
        let overtakers = overtakers.map(|hop| (Self::ToggleOvertakers, hop));
        // The order of a train matters most two ports or more before the end.
        let before_last = hops.end.saturating_sub(2);
        let orders = |hop| [(Self::ToggleLargestFirst, hop), (Self::BySizeSoFar, hop)];
        let early = (0..before_last).rev().flat_map(orders);
        let nudges = std::iter::repeat_n((Self::NudgeWindow, before_last), NUDGES);
        overtakers.chain(nudges.interleave(early)).chain((before_last..hops.end).flat_map(orders)).collect()
    }

    /// A random change, with its hop.
    pub fn random(planner: &Planner, random: &mut Random) -> (Self, usize) {
        let change =
            RANDOM_CHANGES.choose_weighted(random, |entry| entry.1).expect("the weights are positive").0;
        (change, random.random_range(0..planner.hops()))
    }

    pub fn apply(self, all: &mut [Choices], hop: usize, planner: &Planner, random: &mut Random) {
        let (slowest, hops) = (planner.slowest, all.len());
        // Of two random flows the one with the larger frame, since it has more effect.
        let [one, other] =
            [(); 2].map(|()| planner.crossings[hop].choose(random).expect("the observed flow is there").step);
        let step = std::cmp::max_by_key(one, other, |&step| slowest.legs[step].wire);
        let (leg, choices) = (&slowest.legs[step], &mut all[hop]);
        match self {
            Self::ToggleLargestFirst => choices.largest_first ^= true,
            Self::ToggleBySize => choices.by_size ^= true,
            Self::BySizeSoFar => {
                all.iter_mut().enumerate().for_each(|(at, choices)| choices.by_size = at <= hop)
            }
            Self::ToggleLate => choices.late ^= true,
            Self::ToggleOvertakers if planner.can_be_overtaken(hop) => choices.overtakers_ahead ^= true,
            Self::ToggleOvertakers | Self::NudgeWindow => {
                choices.extension += random.random_range(-leg.wire..=leg.wire)
            }
            Self::LeapWindow if choices.extension != 0 => choices.extension = 0,
            Self::LeapWindow => {
                choices.extension = leg.wire * random.random_range(-LONGEST_LEAP..=LONGEST_LEAP)
            }
            Self::AddGaps => {
                let gap = slowest.spacings[leg.flow].gap.min(LONGEST_GAP * leg.wire);
                choices.extension = gap * random.random_range(1..=4);
            }
            Self::LeaveOut => _ = choices.roles.insert(step, Role::Absent),
            Self::PutFirst => _ = choices.roles.insert(step, Role::First),
            Self::SetLastHop => _ = choices.roles.insert(step, Role::LastHop(random.random_range(hop..hops))),
            Self::ForgetRole => {
                let forgotten =
                    choices.roles.keys().nth(random.random_range(0..=choices.roles.len())).copied();
                choices.roles.retain(|&step, _| Some(step) != forgotten);
            }
        }
    }
}
