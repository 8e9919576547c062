//! An [aggregate](super::aggregate) at a rate-latency server whose rate and latency are random: the closed
//! form behind the component of a port. What it gives is in microseconds and bytes.

use std::sync::OnceLock;

use itertools::{Itertools, iproduct};

use super::aggregate::{Aggregate, IndexLaws, Input};
use super::{ArrivalFamily, ServiceFamily};
use crate::curve::{Curve, Number};
use crate::distribution::{Distribution, Trimmed, joint};
use crate::units::{PS_PER_SECOND, Size, Time};

/// The most latencies that the family of service curves tells apart.
const CURVE_LATENCIES: usize = 16;

/// One rate that the server may draw.
#[derive(Debug, PartialEq)]
pub(crate) struct Mode {
    /// In bits a second.
    pub rate: f64,
    /// What the service curve's latency has beside [`Multiplexer::latency`]. Cut-through makes it negative.
    pub stall: Time,
    /// The whole latency of the service curve for the backlog, in which a frame counts until it is wholly sent.
    pub backlog_latency: Distribution<Time>,
    pub probability: f64,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Multiplexer {
    /// Their load must not pass any mode's rate. `None` has no arrival curve, which leaves the worst cases.
    pub inputs: Option<Vec<Input>>,
    /// From the slowest.
    pub modes: Vec<Mode>,
    pub latency: Distribution<Time>,
    /// Worst cases that are known by other means. `None` is unbounded.
    pub worst_delay: Option<Time>,
    pub worst_backlog: Option<Size>,
    /// The most values that a distribution keeps.
    pub budget: usize,
    pub memo: Memo,
}

/// What has been worked out so far, which is no part of a multiplexer's value.
#[derive(Debug, Default)]
pub(crate) struct Memo {
    indices: IndexLaws,
    delay: OnceLock<Trimmed<Time>>,
}

impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Multiplexer {
    pub(super) fn delay(&self) -> Distribution<Number> {
        let delay =
            self.trimmed_delay().zip(self.worst_delay).map(|(law, limit)| law.up_to(limit).map(micros));
        delay.unwrap_or_else(|| Distribution::constant(Number::INFINITY))
    }

    pub(super) fn trimmed_delay(&self) -> Option<&Trimmed<Time>> {
        let limit = self.worst_delay?;
        Some(self.memo.delay.get_or_init(|| self.horizontal_deviation(limit)))
    }

    /// The horizontal deviation from a rate-latency curve is its latency, plus the time to serve the most
    /// work that waits.
    fn horizontal_deviation(&self, limit: Time) -> Trimmed<Time> {
        let Some(inputs) = &self.inputs else { return Distribution::constant(limit).into() };
        let in_mode = |mode: &Mode| {
            let delay =
                |work| Time(time_to_serve(work, mode.rate).0.saturating_add(mode.stall.0).clamp(0, limit.0));
            let aggregate = Aggregate { inputs: inputs.clone(), rate: mode.rate };
            (aggregate.waiting(self.budget, &self.memo.indices, delay), mode.probability)
        };
        let queued = Trimmed::mixture(&self.modes.iter().map(in_mode).collect_vec()).thinned(self.budget);
        let latency = Trimmed::from(self.latency.clone()).thinned(self.budget);
        queued.plus(&latency, self.budget).map(|delay| delay.min(limit))
    }

    /// The vertical deviation from a rate-latency curve is the most work that waits in windows that are
    /// longer by its latency.
    pub(super) fn backlog(&self) -> Distribution<Number> {
        let Some(limit) = self.worst_backlog else { return Distribution::constant(Number::INFINITY) };
        let in_bytes = |size: Size| Number::ratio(size.0, 8);
        let Some(inputs) = &self.inputs else { return Distribution::constant(in_bytes(limit)) };
        let in_mode = |mode: &Mode, &(backlog_latency, p): &(Time, f64)| {
            let inputs = inputs.iter().map(|input| input.clone().advanced(backlog_latency.0)).collect();
            let backlog = |work: f64| Size(work.round() as i64).min(limit);
            (
                Aggregate { inputs, rate: mode.rate }.waiting(self.budget, &self.memo.indices, backlog),
                mode.probability * p,
            )
        };
        let modes = self
            .modes
            .iter()
            .flat_map(|mode| mode.backlog_latency.points().iter().map(|point| in_mode(mode, point)));
        Trimmed::mixture(&modes.collect_vec()).thinned(self.budget).up_to(limit).map(in_bytes)
    }

    /// The family that is indexed by the work that waits at the slowest rate, with at most `levels`.
    pub fn arrival(&self, levels: usize) -> ArrivalFamily {
        let family = |inputs| {
            Aggregate { inputs, rate: self.modes[0].rate }.family(self.budget, levels, &self.memo.indices)
        };
        self.inputs.clone().map_or_else(|| ArrivalFamily::certain(Curve::unbounded()), family)
    }

    /// The family that is indexed as [`ServiceFamily::rate_latency`] does it, for a burst of one full frame.
    pub fn service(&self) -> ServiceFamily {
        const FULL_FRAME: f64 = 1538.0 * 8.0;
        let latencies = self.latency.coarsen_up(CURVE_LATENCIES);
        let fastest = &self.modes[self.modes.len() - 1];
        let time =
            |mode: &Mode, latency: Time| latency.0 + mode.stall.0 + time_to_serve(FULL_FRAME, mode.rate).0;
        let level = |(mode, &(latency, p)): (&Mode, &(Time, f64))| {
            let lost = micros(Time(time(mode, latency) - time(fastest, latencies.min())));
            let served = Curve::rate_latency(bytes_a_micro(mode.rate), 0).expect("a finite rate");
            let curve = served.shift(micros(Time(latency.0 + mode.stall.0)));
            (lost * bytes_a_micro(fastest.rate), curve, joint(mode.probability, p))
        };
        ServiceFamily::new(iproduct!(&self.modes, latencies.points()).map(level)).expect("a distribution")
    }
}

/// A real delay is a whole number of picoseconds, so the nearest one is still a bound.
pub(super) fn time_to_serve(bits: f64, rate: f64) -> Time {
    Time((bits * PS_PER_SECOND as f64 / rate).round() as i64)
}

pub(crate) fn micros(time: Time) -> Number {
    Number::ratio(time.0, 1_000_000)
}

pub(crate) fn bytes(bits: f64) -> Number {
    Number::from_f64(bits / 8.0).unwrap_or(Number::INFINITY)
}

pub(crate) fn bytes_a_micro(bits_a_second: f64) -> Number {
    bytes(bits_a_second) / Number::from(1_000_000)
}
