//! The accounts that switches keep for the virtual links that state a `policing_jitter`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::layout::Layout;
use super::sources::real_time;
use super::station::Ticks;
use crate::network::{Side, Traffic};

/// The simulator rounds each sending time up to a picosecond. This much more in an account keeps that from
/// counting as jitter.
const ROUNDING: Ticks = 1000;

/// What the policer of one switch made of one virtual link. A frame that it would drop is played on.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SimulatedPolicer {
    /// The flow's name.
    pub flow: String,
    /// The switch's name.
    pub switch: String,
    /// The side that the figures are from, if networks A and B differ.
    pub network: Option<Side>,
    /// The jitter that the switch is set to allow.
    pub policing_jitter_us: f64,
    /// The frames that came, those of the warm-up included.
    pub frames: u64,
    /// Those that found too little in the account.
    pub dropped: u64,
}

/// An account in the time that it takes to fill, so that Smax is one BAG. Every frame costs Smax, which is the
/// stricter of the two ways in which switches count.
#[derive(Debug, Clone)]
pub(super) struct Account {
    bag: Ticks,
    most: Ticks,
    /// When the last frame came, and what it left.
    last: Option<(Ticks, Ticks)>,
    pub result: SimulatedPolicer,
}

impl Account {
    /// By the step that brings frames to the switch.
    pub fn all(layout: &Layout) -> BTreeMap<usize, Self> {
        let network = layout.network;
        let account = |step: usize| {
            let flow = &network.flows[layout.flow_of[step]];
            let switch = network.ports.get(layout.steps[step].station())?.to;
            let &(_, jitter) = flow.policing_jitter.iter().find(|stated| stated.0 == switch)?;
            let Traffic::Regulated { bag, .. } = flow.traffic else { return None };
            let bag = real_time(bag.0.into(), network.clock_drift);
            let result = SimulatedPolicer {
                flow: flow.name.clone(),
                switch: network.nodes[switch].name.clone(),
                network: None,
                policing_jitter_us: jitter.micros(),
                frames: 0,
                dropped: 0,
            };
            Some((step, Self { bag, most: bag + Ticks::from(jitter.0) + ROUNDING, last: None, result }))
        };
        (0..layout.steps.len()).filter_map(account).collect()
    }

    /// Fills it for a new run.
    pub fn fill(&mut self) {
        self.last = None;
    }

    /// Takes a frame that has come whole at `now`.
    pub fn charge(&mut self, now: Ticks) {
        let held = self.last.map_or(self.most, |(then, left)| self.most.min(left + now - then));
        let is_dropped = held < self.bag;
        self.last = Some((now, if is_dropped { held } else { held - self.bag }));
        self.result.frames += 1;
        self.result.dropped += u64::from(is_dropped);
    }
}
