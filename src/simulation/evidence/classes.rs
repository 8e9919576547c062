//! The part of a plan that concerns frames of other priorities than the observed one.

use std::cmp::Reverse;

use itertools::Itertools;

use super::clocks::Clocks;
use super::replay::{Player, Seen, Sent};
use super::slowest::{FOREVER, Leg, MOST_FURTHER_FRAMES, Nanos, Rank, SlowestNetwork, Spacing, nanos_down};
use super::train::{LATEST, Sender, Train};

/// Senders that are kept out of the train of their link, largest first.
pub(super) struct OutOfTrain {
    /// That train, if the link has one.
    pub train: Option<usize>,
    pub senders: Vec<Sender>,
}

/// The observed frame waits for one frame of a lower priority, which starts just before the window does.
pub(super) fn add_blocker(
    slowest: &SlowestNetwork,
    start: Nanos,
    trains: &mut Vec<Train>,
    candidates: Vec<OutOfTrain>,
) {
    // A blocker costs the head start of the train on its link.
    let worth = |OutOfTrain { train, senders }: &OutOfTrain| {
        let pushed = train.map_or(0, |train| slowest.legs[trains[train].senders[0].step].wire_in);
        (slowest.legs[senders[0].step].wire - pushed, Reverse(senders[0].step))
    };
    if let Some(OutOfTrain { train, senders }) = candidates.into_iter().max_by_key(worth) {
        let blocker = Sender { by: start - 1, ..senders[0] };
        match train {
            Some(train) => trains[train].senders.insert(0, blocker),
            None => trains.push(Train { senders: vec![blocker], end: start, variation: 0 }),
        }
    }
}

/// Frames that can overtake the observed one come from `now` on, while it waits.
pub(super) fn add_overtakers(
    slowest: &SlowestNetwork,
    now: Nanos,
    trains: &mut Vec<Train>,
    overtakers: Vec<OutOfTrain>,
) {
    for OutOfTrain { train, senders } in overtakers {
        let length: Nanos = senders.iter().map(|sender| slowest.legs[sender.step].wire_in).sum();
        match train.map(|train| &mut trains[train]) {
            Some(train) => {
                train.senders.iter_mut().for_each(|sender| sender.by = sender.by.min(train.end));
                train.senders.extend(senders);
                train.end += length;
            }
            None => trains.push(Train {
                end: now + length - slowest.legs[senders[0].step].wire_in,
                senders,
                variation: 0,
            }),
        }
    }
}

/// The flows that can overtake go on sending for as long as the observed frame has not started. The port's window
/// starts at `from`.
pub(super) fn keep_overtaking(
    slowest: &SlowestNetwork,
    player: &mut Player,
    clocks: &Clocks,
    (hop, from): (usize, Nanos),
    frames: &mut Vec<Sent>,
) {
    /// Each round's frames hold the observed one up, which gives time for more.
    const ROUNDS: usize = 16;
    let own = &slowest.legs[player.route[hop]];
    let most = frames.len() + MOST_FURTHER_FRAMES as usize;
    let (observed, seen) = player.play(frames, hop);
    let overtakers =
        seen.iter().filter(|seen| slowest.rank(&slowest.legs[seen.step], own) == Rank::Overtakes);
    let too_late = overtakers.clone().filter(|seen| seen.passage.started > observed.started);
    let entry = |seen: &Seen| (nanos_down(seen.passage.ready) - own.latency, slowest.legs[seen.step].wire);
    let mut too_late = too_late.map(entry).sorted_unstable().peekable();

    // Each flow without an offset, with its last frame and the earliest that this can have fallen due.
    let sent = overtakers.map(|seen| (&slowest.legs[seen.step], frames[seen.frame]));
    let sent = sent.sorted_by_key(|(_, sent)| (sent.flow, sent.release)).collect_vec();
    let last = |of_flow: &[(&Leg, Sent)]| {
        let (leg, last) = of_flow[of_flow.len() - 1];
        let Spacing { gap, slack } = slowest.spacings[leg.flow];
        (*leg, last, of_flow.iter().fold(-LATEST, |due, (_, sent)| (due + gap).max(sent.release - slack)))
    };
    let free = sent.chunk_by(|a, b| a.1.flow == b.1.flow).filter(|it| slowest.grids[it[0].1.flow].is_none());
    let mut free = free.map(last).collect_vec();

    // The latest that a frame can enter the port and still go first.
    let mut last_chance = (nanos_down(observed.started) - own.latency).min(FOREVER);
    for _ in 0..ROUNDS {
        let mut more = clocks.fill(hop, from, from - 1, last_chance, frames);
        more +=
            too_late.peeking_take_while(|frame| frame.0 <= last_chance).map(|frame| frame.1).sum::<Nanos>();
        for (leg, last, due) in &mut free {
            let gap = slowest.spacings[leg.flow].gap;
            while last.release.max(*due + gap) + leg.transit <= last_chance && frames.len() < most {
                *due += gap;
                frames.push(Sent::new(leg.flow, last.release.max(*due), last.hop));
                more = FOREVER.min(more + leg.wire);
            }
        }
        if more == 0 || frames.len() >= most {
            break;
        }
        last_chance = FOREVER.min(last_chance + more);
    }
}
