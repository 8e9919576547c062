//! Repairs for a plan whose trains get in each other's way, as they can when routes cross more than once, or
//! when the further frames of a schedule come between.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::clocks::origins;
use super::replay::{Player, Sent};
use super::slowest::{Nanos, SlowestNetwork, nanos_up};
use crate::simulation::station::Ticks;

/// The new flows are tried in at most this many groups, which bounds the number of replays.
const GROUPS: usize = 6;
/// A flow with this many frames gets no more when it meets the path again, since each is checked against all.
const MOST_FRAMES_OF_A_FLOW: usize = 64;

/// Drops those frames from `first_new` on that are too close to earlier frames of their flow, or that are off the clock
/// which an earlier frame has set.
pub(super) fn keep_legal(slowest: &SlowestNetwork, frames: &mut Vec<Sent>, first_new: usize) {
    let mut origins = origins(slowest, &frames[..first_new]);
    let mut earlier = frames[..first_new].iter().map(|sent| (sent.flow, sent.release)).collect_vec();
    earlier.sort_unstable();
    for sent in frames.split_off(first_new) {
        let of_flow = &earlier[earlier.partition_point(|frame| frame.0 < sent.flow)..];
        let mut releases = of_flow.iter().take_while(|frame| frame.0 == sent.flow).map(|frame| frame.1);
        let is_legal = match slowest.grids[sent.flow] {
            Some(grid) => {
                *origins[grid.end_system].get_or_insert(grid.origin(&sent)) == grid.origin(&sent)
                    && !releases.contains(&sent.release)
            }
            // The new frames of a flow that had none keep to its spacing already.
            None if releases.clone().next().is_none() => true,
            None => {
                let all = releases.merge([sent.release]).collect_vec();
                let fits =
                    all.len() <= MOST_FRAMES_OF_A_FLOW && slowest.spacings[sent.flow].allows(all.into_iter());
                if fits {
                    let frame = (sent.flow, sent.release);
                    earlier.insert(earlier.partition_point(|other| *other < frame), frame);
                }
                fits
            }
        };
        frames.extend(is_legal.then_some(sent));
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
    let route = player.route;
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
        best.ready
    };

    // A train that was held up on its way starts earlier by as much.
    let mut trial = frames.clone();
    for (&frame, input) in &inputs {
        trial[frame].release -= lateness.get(input).unwrap_or(&0);
    }
    keep_legal(slowest, &mut trial, first_new);
    if attempt(frames, trial) >= ready && !slowest.is_reconvergent(route) {
        return;
    }

    // Some of the new flows may do harm, to the observed frame's earlier waits or to each other.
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
