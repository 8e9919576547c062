//! The window, ending as the observed frame enters a port, in which the other frames should come.

use super::slowest::{FOREVER, MOST_FURTHER_FRAMES, Nanos, SlowestNetwork};
use super::train::{LATEST, Sender, Train};

/// What one train can bring in a window.
struct Supply {
    /// The port's time for all its frames.
    work: Nanos,
    /// The port's time for its first frame, which comes at the very start.
    head: Nanos,
    /// The port's time for what the link carries in a nanosecond. Infinite at the source.
    speed: f64,
    /// See [`Train::variation`].
    variation: Nanos,
}

impl Supply {
    fn within(&self, window: Nanos) -> Nanos {
        if self.speed.is_finite() {
            self.work.min(self.head + ((window + self.variation) as f64 * self.speed) as Nanos)
        } else {
            self.work
        }
    }

    /// The window that lets all the frames in.
    fn length(&self) -> Nanos {
        (((self.work - self.head) as f64 / self.speed).ceil() as Nanos - self.variation).max(0)
    }
}

/// Shortens `window` until it holds a manageable number of frames, if it can.
pub(super) fn affordable(slowest: &SlowestNetwork, trains: &[Train], mut window: Nanos) -> Nanos {
    let further = |window: Nanos| {
        let spacings = trains
            .iter()
            .flat_map(|train| &train.senders)
            .map(|sender| slowest.spacings[slowest.legs[sender.step].flow]);
        spacings
            .fold(0, |sum: i64, spacing| sum.saturating_add(spacing.frames_in(window) - spacing.frames_in(0)))
    };
    while further(window) > MOST_FURTHER_FRAMES {
        window /= 2;
    }
    window
}

/// The best window at a port with these steps, if no frame is on its way already.
pub(super) fn usual_window(slowest: &SlowestNetwork, steps: &[usize]) -> Nanos {
    let sender = |&step: &usize| Sender { step, last_hop: 0, by: LATEST, frames: 1 };
    let links = steps.chunk_by(|&a, &b| slowest.legs[a].input == slowest.legs[b].input);
    let trains: Vec<_> =
        links.map(|link| Train { senders: link.iter().map(sender).collect(), ..Train::default() }).collect();
    best_window(slowest, &trains, &[])
}

/// The window that leaves the most work at the port: what comes in it, less its length. `ahead` holds the
/// frames that are on their way already, each as (how long before the observed frame it enters, time on the wire).
pub(super) fn best_window(slowest: &SlowestNetwork, trains: &[Train], ahead: &[(Nanos, Nanos)]) -> Nanos {
    let mut supplies = Vec::with_capacity(trains.len());
    for train in trains {
        let legs = train.senders.iter().map(|sender| &slowest.legs[sender.step]);
        let burst = |flow: usize| slowest.spacings[flow].frames_in(train.variation).min(MOST_FURTHER_FRAMES);
        let work = legs.map(|leg| leg.wire.saturating_mul(burst(leg.flow))).sum();
        let head = &slowest.legs[train.senders[0].step];
        let speed = head.wire.max(1) as f64 / head.wire_in as f64;
        supplies.push(Supply { work, head: head.wire, speed, variation: train.variation });
    }
    let all_work =
        supplies.iter().map(|supply| supply.work).chain(ahead.iter().map(|frame| frame.1)).sum::<Nanos>();
    let horizon = affordable(slowest, trains, all_work.saturating_mul(2).min(FOREVER));

    // Each change: the window from which it counts, the train (or none), and the work that it adds.
    let mut changes: Vec<_> = ahead.iter().map(|&(before, wire)| (before, usize::MAX, wire)).collect();
    for (index, train) in trains.iter().enumerate() {
        for leg in train.senders.iter().map(|sender| &slowest.legs[sender.step]) {
            let spacing = slowest.spacings[leg.flow];
            let further = spacing.frames_in(train.variation) + 1..=spacing.frames_in(horizon);
            changes
                .extend(further.map(|frames| (spacing.window_of(frames) - train.variation, index, leg.wire)));
        }
    }
    changes.sort_by_key(|change| change.0);
    changes.push((horizon + 1, usize::MAX, 0));

    let (mut best, mut from, mut own) = ((Nanos::MIN, 0), 0, 0);
    // Trains that have brought all they have are summed once, not for each window.
    let mut settled = 0;
    let mut open: Vec<usize> = (0..supplies.len()).collect();
    for (until, train, work) in changes {
        if until > from {
            let lengths = open.iter().map(|&train| supplies[train].length());
            for window in lengths.filter(|length| (from..until).contains(length)).chain([from]) {
                let brought: Nanos = open.iter().map(|&train| supplies[train].within(window)).sum();
                best = best.max((own + settled + brought - window, window));
            }
            open.retain(|&train| {
                let done = supplies[train].length() < until;
                settled += if done { supplies[train].work } else { 0 };
                !done
            });
            from = until;
        }
        match supplies.get_mut(train) {
            None => own += work,
            Some(supply) => {
                if !open.contains(&train) {
                    settled -= supply.work;
                    open.push(train);
                }
                supply.work += work;
            }
        }
    }
    best.1
}
