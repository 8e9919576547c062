//! The backlog of each class of a port, and the backlog in frames (docs/proofs/worst-case.md).

use super::inflow::{Arrival, Inflow, bits_in, frames};
use crate::analysis::graph::PortGraph;
use crate::units::{Size, Time};

/// The most that is at a port at once. `None` is unbounded.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::analysis) struct Backlog {
    pub size: Option<Size>,
    pub frames: Option<u64>,
}

/// Stands for no limit, and leaves room for sums.
const ANY: i128 = 1 << 100;

/// The backlog of a class whose frames all joined within `window`, at a port that holds at most `whole`.
pub(super) fn of_class<'a>(
    graph: &PortGraph,
    inflows: impl Iterator<Item = &'a Inflow>,
    window: Option<Time>,
    whole: Option<Size>,
) -> Backlog {
    let (mut frames, mut bits) = (0, 0);
    let mut stocks = Vec::new();
    for inflow in inflows {
        let first = stocks.len();
        let mut link = (0, 0);
        for (place, (arrival, &crossing)) in inflow.arrivals.iter().zip(&inflow.crossings).enumerate() {
            let smallest = graph.crossings[crossing].smallest;
            let (count, size) = window.map_or((ANY, ANY), |window| most(*arrival, smallest, window));
            stocks.push((smallest, count));
            if place < inflow.unscheduled || window.is_none() {
                link = (link.0 + count, link.1 + size);
            }
        }
        if let Some(window) = window {
            let scheduled = inflow.schedules.iter().map(|schedule| schedule.most(window));
            link = scheduled.fold(link, |sum, more| (sum.0 + more.0, sum.1 + more.1));
            if let Some(rate) = inflow.line {
                // All frames but the first were wholly sent within the window.
                let sent = bits_in(rate, Time(window.0 + inflow.slack.0));
                link.0 = link.0.min(1 + fitting(&mut stocks[first..], sent));
                link.1 = link.1.min(sent + i128::from(inflow.largest.0));
            }
        }
        (frames, bits) = (frames + link.0, bits + link.1);
    }
    let size = i64::try_from(bits).ok().map(Size).into_iter().chain(whole).min();
    let frames = size.map_or(frames, |size| frames.min(fitting(&mut stocks, size.0.into())));
    Backlog { size, frames: frames.try_into().ok() }
}

/// The most frames, and the most bits, of one flow in a window.
fn most(arrival: Arrival, smallest: Size, window: Time) -> (i128, i128) {
    let Some(bits) = arrival.bits(window) else { return (ANY, ANY) };
    match arrival {
        Arrival::Stairs { bag, jitter, .. } => (frames(window.0 + jitter.0, bag).into(), bits),
        _ => (bits.checked_div(smallest.0.into()).unwrap_or(ANY), bits),
    }
}

/// The most frames that fit in `room` bits, out of stocks of (least size, frames).
fn fitting(stocks: &mut [(Size, i128)], mut room: i128) -> i128 {
    stocks.sort_unstable_by_key(|stock| stock.0);
    let mut frames = 0;
    for &mut (Size(size), count) in stocks {
        let size = i128::from(size);
        if count.checked_mul(size).is_none_or(|all| all > room) {
            return frames + room / size;
        }
        (frames, room) = (frames + count, room - count * size);
    }
    frames
}
