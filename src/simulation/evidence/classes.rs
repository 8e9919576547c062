//! The part of a plan that concerns frames of other priorities than the observed one.

use std::cmp::Reverse;

use itertools::Itertools;

use super::replay::{Player, Sent};
use super::slowest::{FOREVER, MOST_FURTHER_FRAMES, Nanos, Rank, SlowestNetwork, nanos_down};
use super::train::{Car, LATEST, Train};

/// Cars that are kept out of the train of their link, largest first.
pub(super) struct Apart {
    /// That train, if the link has one.
    pub train: Option<usize>,
    pub cars: Vec<Car>,
}

/// The observed frame waits for one frame of a lower priority, which starts just before the window does.
pub(super) fn add_blocker(
    slowest: &SlowestNetwork,
    start: Nanos,
    trains: &mut Vec<Train>,
    candidates: Vec<Apart>,
) {
    // A blocker costs the head start of the train on its link.
    let worth = |Apart { train, cars }: &Apart| {
        let pushed = train.map_or(0, |train| slowest.legs[trains[train].cars[0].step].wire_in);
        (slowest.legs[cars[0].step].wire - pushed, Reverse(cars[0].step))
    };
    if let Some(Apart { train, cars }) = candidates.into_iter().max_by_key(worth) {
        let blocker = Car { by: start - 1, ..cars[0] };
        match train {
            Some(train) => trains[train].cars.insert(0, blocker),
            None => trains.push(Train { cars: vec![blocker], end: start, squeeze: 0 }),
        }
    }
}

/// Frames that can overtake the observed one come from `now` on, while it waits.
pub(super) fn add_overtakers(
    slowest: &SlowestNetwork,
    now: Nanos,
    trains: &mut Vec<Train>,
    overtakers: Vec<Apart>,
) {
    for Apart { train, cars } in overtakers {
        let length: Nanos = cars.iter().map(|car| slowest.legs[car.step].wire_in).sum();
        match train.map(|train| &mut trains[train]) {
            Some(train) => {
                train.cars.iter_mut().for_each(|car| car.by = car.by.min(train.end));
                train.cars.extend(cars);
                train.end += length;
            }
            None => trains.push(Train {
                end: now + length - slowest.legs[cars[0].step].wire_in,
                cars,
                squeeze: 0,
            }),
        }
    }
}

/// The flows that can overtake go on sending for as long as the observed frame has not started.
pub(super) fn keep_overtaking(
    slowest: &SlowestNetwork,
    player: &mut Player,
    hop: usize,
    frames: &mut Vec<Sent>,
) {
    /// Each round's frames hold the observed one up, which gives time for more.
    const ROUNDS: usize = 16;
    let own = &slowest.legs[player.route[hop]];
    let most = frames.len() + MOST_FURTHER_FRAMES as usize;
    for _ in 0..ROUNDS {
        let before = frames.len();
        let (observed, seen) = player.play(frames, hop);
        let sent = seen.iter().map(|seen| (&slowest.legs[seen.step], frames[seen.frame]));
        let sent = sent.filter(|(leg, _)| slowest.rank(leg, own) == Rank::Overtakes);
        let sent = sent.sorted_by_key(|(_, sent)| (sent.flow, sent.release)).collect_vec();
        for of_flow in sent.chunk_by(|a, b| a.1.flow == b.1.flow) {
            let (leg, last) = of_flow[of_flow.len() - 1];
            let spacing = slowest.spacings[leg.flow];
            let last_chance = (nanos_down(observed.started) - leg.latency - leg.transit).min(FOREVER);
            // The earliest that the last frame can have fallen due.
            let mut due = of_flow
                .iter()
                .fold(-LATEST, |due, (_, sent)| (due + spacing.gap).max(sent.release - spacing.slack));
            while last.release.max(due + spacing.gap) <= last_chance && frames.len() < most {
                due += spacing.gap;
                frames.push(Sent::new(leg.flow, last.release.max(due), last.hop));
            }
        }
        if frames.len() == before {
            break;
        }
    }
}
