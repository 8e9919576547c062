//! How late one flow can be at one port, and how that passes to the next.

use super::{LONGEST, least};
use crate::analysis::graph::PortCrossing;
use crate::units::Time;

/// `None` is unbounded.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::analysis) struct CrossingBound {
    /// The width of the range in which a frame joins the queue, counted from its release.
    pub spread: Option<Time>,
    /// The flow's port delay.
    pub delay: Option<Time>,
    /// The time at all ports from entering the switched part to leaving this one, without the cables.
    pub so_far: Option<Time>,
    /// `so_far` is less than the sum of the port delays, since some ports were taken together.
    pub is_in_tandem: bool,
    /// The width of the range in which a frame leaves.
    spread_on_leaving: Option<Time>,
    /// Where that range starts. Schedules count from the same time (see `Slot::earliest`).
    least_so_far: Time,
}

impl CrossingBound {
    /// The bound of a crossing that has yet to [`leave`](Self::leave), from that at the port `before`.
    pub(super) fn arriving(crossing: &PortCrossing, before: Option<&Self>) -> Self {
        let start = Self { spread_on_leaving: Some(Time(0)), so_far: Some(Time(0)), ..Self::default() };
        let before = before.unwrap_or(&start);
        Self { spread: plus(before.spread_on_leaving, Some(on_joining(crossing))), ..*before }
    }

    /// Adds the port `delay`, of which the node's longest `latency` is a part.
    pub(super) fn leave(&mut self, crossing: &PortCrossing, latency: Time, delay: Option<Time>) {
        let sojourn = delay.map(|delay| delay - latency + crossing.lead.least);
        self.delay = delay;
        self.so_far = plus(self.so_far, delay);
        self.least_so_far =
            self.least_so_far + crossing.least_latency + crossing.least_send - crossing.lead.most;
        self.spread_on_leaving = plus(self.spread, waiting(crossing, sojourn));
    }

    /// Uses a bound on the `delay` since leaving the port that has the bound `start`, or since the source.
    pub(super) fn shorten(&mut self, start: Option<&Self>, delay: Time) {
        let so_far = plus(start.map_or(Some(Time(0)), |start| start.so_far), Some(delay));
        if least(so_far, self.so_far) != self.so_far {
            (self.so_far, self.is_in_tandem) = (so_far, true);
            self.spread_on_leaving =
                least(self.spread_on_leaving, so_far.map(|time| time - self.least_so_far));
        }
    }
}

/// The spread of `crossing`, from the spread and the sojourn of the flow at the port `before`.
pub(in crate::analysis) fn spread_after(
    before: &PortCrossing,
    spread: Option<Time>,
    sojourn: Option<Time>,
    crossing: &PortCrossing,
) -> Option<Time> {
    plus(plus(spread, waiting(before, sojourn)), Some(on_joining(crossing)))
}

/// What the spread gains between reaching the node and joining the queue.
fn on_joining(crossing: &PortCrossing) -> Time {
    crossing.variation + crossing.lead.most - crossing.lead.least
}

/// What the spread gains in the queue.
fn waiting(crossing: &PortCrossing, sojourn: Option<Time>) -> Option<Time> {
    Some((sojourn? - crossing.least_send).max(Time(0)))
}

fn plus(a: Option<Time>, b: Option<Time>) -> Option<Time> {
    Some(Time(a?.0 + b?.0)).filter(|time| *time <= LONGEST)
}
