//! Which releases around the observed frame are played.

use super::scope::{Member, Scope, tick_length};
use crate::simulation::station::Ticks;

/// From `back` before the observed frame falls due to `ahead` after.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Span {
    pub back: Ticks,
    pub ahead: Ticks,
}

impl Span {
    /// The due times, on the flow's clock, that can give a release in the span.
    #[inline]
    pub fn due_times(self, member: &Member) -> (Ticks, Ticks) {
        let on_clock = |time: Ticks| match member.drift.0 {
            0 => time,
            _ => (time as f64 / tick_length(member.drift)) as Ticks + 2,
        };
        (-on_clock(self.back.max(member.least_back) + member.most_jitter), on_clock(self.ahead))
    }

    /// How many frames of a flow it holds on average.
    pub fn frames_of(self, member: &Member) -> f64 {
        (self.back.max(member.least_back) + self.ahead + member.most_jitter) as f64 / member.mean_gap
    }

    /// The same for all flows.
    pub fn frames(self, scope: &Scope) -> f64 {
        scope.members().map(|member| self.frames_of(member)).sum()
    }
}
