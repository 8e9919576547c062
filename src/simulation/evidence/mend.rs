//! Repairs for a plan whose trains get in each other's way, as they can when routes cross more than once.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::replay::{Player, Sent};
use super::slowest::{Nanos, SlowestNetwork, nanos_up};
use crate::simulation::station::Ticks;

/// The new flows are tried in at most this many groups, which bounds the number of replays.
const GROUPS: usize = 6;
/// A flow with this many frames gets no more when it meets the path again, since each is checked against all.
const MOST_FRAMES_OF_A_FLOW: usize = 64;

/// Drops those frames from `first_new` on that are too close to earlier frames of their flow.
pub(super) fn keep_legal(slowest: &SlowestNetwork, frames: &mut Vec<Sent>, first_new: usize) {
    let mut earlier = frames[..first_new].iter().map(|sent| (sent.flow, sent.release)).into_group_map();
    for sent in frames.split_off(first_new) {
        if let Some(releases) = earlier.get_mut(&sent.flow) {
            if releases.len() >= MOST_FRAMES_OF_A_FLOW {
                continue;
            }
            releases.sort_unstable();
            let place = releases.partition_point(|&release| release < sent.release);
            releases.insert(place, sent.release);
            if !slowest.spacings[sent.flow].allows(releases.iter().copied()) {
                releases.remove(place);
                continue;
            }
        }
        frames.push(sent);
    }
}

/// Moves or drops frames from `first_new` on, wherever that makes the observed frame leave `hop` later.
/// `ready` is when it joined that port's queue without them.
pub(super) fn mend(
    slowest: &SlowestNetwork,
    player: &mut Player,
    hop: usize,
    ready: Ticks,
    frames: &mut Vec<Sent>,
    first_new: usize,
) {
    let (mut best, seen) = player.play(frames, hop);
    let new = seen.iter().filter(|seen| seen.frame >= first_new);
    let inputs: BTreeMap<_, _> =
        new.clone().map(|seen| (seen.frame, slowest.legs[seen.step].input)).collect();
    let mut lateness = BTreeMap::<_, Nanos>::new();
    for seen in new.filter(|seen| seen.passage.started > best.started) {
        let late = lateness.entry(slowest.legs[seen.step].input).or_default();
        *late = (*late).max(nanos_up(seen.passage.ready - best.ready));
    }
    let is_disturbed = best.ready < ready || !lateness.is_empty();
    if !is_disturbed {
        return;
    }
    let mut attempt = |frames: &mut Vec<Sent>, trial: Vec<Sent>| {
        let observed = player.play(&trial, hop).0;
        if observed.finished > best.finished {
            (best, *frames) = (observed, trial);
        }
    };

    // A train that was held up on its way starts earlier by as much.
    let mut trial = frames.clone();
    for (&frame, input) in &inputs {
        trial[frame].release -= lateness.get(input).unwrap_or(&0);
    }
    keep_legal(slowest, &mut trial, first_new);

    attempt(frames, trial);

    let flows: BTreeSet<_> = frames[first_new..].iter().map(|sent| sent.flow).collect();
    let flows = flows.into_iter().collect_vec();
    for group in flows.chunks(flows.len().div_ceil(GROUPS).max(1)) {
        let kept = frames[first_new..].iter().filter(|sent| group.binary_search(&sent.flow).is_err());
        let trial = frames[..first_new].iter().chain(kept).copied().collect();
        attempt(frames, trial);
    }
    let without = frames[..first_new].to_vec();
    attempt(frames, without);
}
