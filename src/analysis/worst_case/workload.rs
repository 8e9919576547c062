//! The arrival curves of the classes that one guarantee covers, and their busy period.

use itertools::Itertools;

use super::horizon::{Demand, Horizon};
use super::inflow::{Arrival, Inflow, Scale, Staircase, sum};
use super::{Upstream, departures, time};
use crate::analysis::policy::ClassSet;
use crate::curve::{Curve, Number};
use crate::units::{PS_PER_SECOND, Time};

/// Time is in picoseconds, and work in picoseconds at the guaranteed rate.
pub(super) struct Workload<'a> {
    pub demand: Demand<'a>,
    pub scale: Scale,
    pub horizon: Horizon,
    /// The curve of each inflow. At a port of one class, that of an inflow whose line cannot matter is `None`.
    pub shaped: Vec<Option<Curve>>,
    /// All inflows together.
    pub total: Curve,
    /// No interval in which one of the classes always has a frame at the port is longer.
    pub busy: Option<Time>,
    /// Some inflow is held lower by what the port before can send than by its own contracts and line.
    pub is_lowered_upstream: bool,
}

/// The frames of some classes that come over one link.
pub(super) struct Link<'a> {
    /// That with the largest frame, whose line holds for all.
    pub widest: &'a Inflow,
    pub curve: Curve,
}

impl<'a> Workload<'a> {
    /// `None` if the port is overloaded. The curves hold for windows up to the busy period plus `beyond`,
    /// and keep about `steps` steps at most.
    pub fn new(upstream: &Upstream, demand: Demand<'a>, beyond: Time, steps: f64) -> Option<Self> {
        let busy = demand.busy_period();
        if busy.is_none() && demand.is_overloaded() {
            return None;
        }
        let scale = Scale::new(demand.server.rate);
        let one_class = demand.inflows.iter().map(|inflow| inflow.class).all_equal();
        let needed = busy.or_else(|| demand.repeats_after(&scale).filter(|_| one_class));
        let horizon = demand.horizon(needed.map(|needed| needed + beyond), steps);
        // Where the horizon rests on the curves repeating, or on a tail, they must stay as they are.
        let is_whole = busy.is_some() && horizon.tail.is_none();
        let part = |&inflow: &&'a Inflow| {
            let sent = is_whole.then(|| departures::curve(upstream, inflow, &scale, horizon.end)).flatten();
            (inflow, inflow.staircase(horizon.end), sent)
        };
        let parts = demand.inflows.iter().map(part).collect_vec();

        // While one link fills the port, the wait only grows. The lines that cease to bind within that time
        // cannot lower the bound, so their flows are merged without them, which saves most of the work.
        let at_full_rate = parts
            .iter()
            .filter(|(inflow, _, sent)| sent.is_none() && inflow.line >= Some(demand.server.rate));
        let filled = at_full_rate
            .map(|(inflow, staircase, _)| line_binds_for(inflow, staircase.at_once))
            .fold(f64::NEG_INFINITY, f64::max);
        let (mut merged, mut is_lowered_upstream) = (Staircase::default(), false);
        let shape = |(inflow, staircase, sent): (&Inflow, Staircase, Option<Curve>)| {
            let has_only_stairs =
                || inflow.arrivals.iter().all(|arrival| matches!(arrival, Arrival::Stairs { .. }));
            if one_class
                && is_whole
                && sent.is_none()
                && line_binds_for(inflow, staircase.top()) < filled
                && has_only_stairs()
            {
                merged.at_once += staircase.at_once;
                merged.jumps.extend(staircase.jumps);
                return None;
            }
            let shaped = inflow.shaped(&inflow.curve(staircase, &scale, horizon), &scale);
            let lowered = sent.map(|sent| shaped.minimum(&sent)).filter(|lowered| *lowered != shaped);
            is_lowered_upstream |= lowered.is_some();
            Some(lowered.unwrap_or(shaped))
        };
        let shaped = parts.into_iter().map(shape).collect_vec();
        let total = if one_class {
            let merged = shaped.contains(&None).then(|| Inflow::default().curve(merged, &scale, horizon));
            sum(shaped.iter().chain([&merged]).flatten())
        } else {
            sum(links(&demand.inflows, &shaped, ClassSet::ALL, &scale).iter().map(|link| &link.curve))
        };
        let mut workload = Self { demand, scale, horizon, shaped, total, busy, is_lowered_upstream };
        workload.busy = busy.into_iter().chain(workload.caught_up()).min();
        Some(workload)
    }

    /// The work that is not in the curves: the stall and the blocking.
    pub fn held_up(&self) -> Number {
        Number::from(self.demand.server.stall.0) + self.scale.work(self.demand.blocking)
    }

    /// Δ₀: the first closed window whose work the port has done when it ends.
    fn caught_up(&self) -> Option<Time> {
        let (pieces, held_up) = (self.total.pieces(), self.held_up());
        let found = pieces.iter().enumerate().find_map(|(index, piece)| {
            let ahead = (&piece.value).max(&piece.right) + &held_up - &piece.start;
            if ahead <= Number::ZERO {
                return Some(piece.start.clone());
            }
            let crossing =
                (piece.slope < Number::ONE).then(|| &piece.start + ahead / (Number::ONE - &piece.slope))?;
            pieces.get(index + 1).is_none_or(|next| crossing < next.start).then_some(crossing)
        });
        found.and_then(time).filter(|found| self.horizon.tail.is_some() || *found <= self.horizon.end)
    }

    /// `curve` without what windows longer than the busy period plus `beyond` add, since none occurs.
    pub fn within_busy_period(&self, curve: Curve, beyond: Time) -> Curve {
        match self.busy.map(|busy| Number::from(busy.0 + beyond.0)) {
            Some(end)
                if curve.pieces().last().is_some_and(|last| last.start > end || last.slope > Number::ONE) =>
            {
                curve.minimum(&Curve::constant(curve.at(end)))
            }
            _ => curve,
        }
    }

    /// The curve of `classes` without any line.
    pub fn unshaped(&self, classes: ClassSet) -> Curve {
        let chosen = self.demand.inflows.iter().filter(|inflow| classes.contains(inflow.class));
        sum(&chosen.map(|inflow| inflow.unshaped(&self.scale, self.horizon)).collect_vec())
    }

    /// The curve of one class.
    pub fn of_class(&self, class: usize) -> Curve {
        let all = self.demand.inflows.iter().zip(&self.shaped);
        if all.clone().all(|(inflow, _)| inflow.class == class) {
            return self.total.clone();
        }
        sum(all.filter(|(inflow, _)| inflow.class == class).filter_map(|(_, curve)| curve.as_ref()))
    }

    /// The curve of `classes` on each input link, for a workload of several classes.
    pub fn links(&self, classes: ClassSet) -> Vec<Link<'a>> {
        links(&self.demand.inflows, &self.shaped, classes, &self.scale)
    }
}

/// A link sends one frame at a time, whatever its class.
fn links<'a>(
    inflows: &[&'a Inflow],
    shaped: &[Option<Curve>],
    classes: ClassSet,
    scale: &Scale,
) -> Vec<Link<'a>> {
    let all =
        inflows.iter().copied().zip(shaped.iter().map(|curve| curve.as_ref().expect("several classes")));
    let chosen = all.filter(|(inflow, _)| classes.contains(inflow.class));
    let by_input = chosen.sorted_by_key(|(inflow, _)| inflow.input).collect_vec();
    let link = |inflows: &[(&'a Inflow, &Curve)]| {
        let widest = inflows.iter().map(|entry| entry.0).max_by_key(|inflow| inflow.largest)?;
        let curve = sum(inflows.iter().map(|entry| entry.1));
        Some(Link { widest, curve: if inflows.len() > 1 { widest.shaped(&curve, scale) } else { curve } })
    };
    by_input.chunk_by(|a, b| a.0.input == b.0.input).filter_map(link).collect()
}

/// The picoseconds after which the line of `inflow` has reached `bits`. Without a line that is never.
fn line_binds_for(inflow: &Inflow, bits: i128) -> f64 {
    let beyond_first = (bits - i128::from(inflow.largest.0)) as f64;
    inflow.line.map_or(f64::INFINITY, |rate| {
        beyond_first * PS_PER_SECOND as f64 / rate.0 as f64 - inflow.slack.0 as f64
    })
}
