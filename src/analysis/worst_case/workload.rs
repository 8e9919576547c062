//! The arrival curves of the classes that one guarantee covers, and their busy period.

use itertools::Itertools;

use super::horizon::{Demand, Horizon};
use super::inflow::{Inflow, Scale, sum};
use super::{Upstream, departures, time};
use crate::analysis::policy::ClassSet;
use crate::curve::{Curve, Number};
use crate::units::Time;

/// Time is in picoseconds, and work in picoseconds at the guaranteed rate.
pub(super) struct Workload<'a> {
    pub demand: Demand<'a>,
    pub scale: Scale,
    pub horizon: Horizon,
    /// For each inflow, whatever its link.
    pub unshaped: Vec<Curve>,
    /// For each inflow.
    pub shaped: Vec<Curve>,
    /// All inflows together.
    pub total: Curve,
    /// No stretch in which one of the classes always has a frame at the port is longer.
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
        if demand.is_overloaded() {
            return None;
        }
        let scale = Scale::new(demand.server.rate);
        let busy = demand.busy_period();
        let one_class = demand.inflows.iter().map(|inflow| inflow.class).all_equal();
        let needed = busy.or_else(|| demand.repeats_after(&scale).filter(|_| one_class));
        let horizon = demand.horizon(needed.map(|needed| Time(needed.0 + beyond.0)), steps);
        let unshaped = demand.inflows.iter().map(|inflow| inflow.unshaped(&scale, horizon)).collect_vec();
        let mut is_lowered_upstream = false;
        let shape = |(inflow, curve): (&&Inflow, &Curve)| {
            let shaped = inflow.shaped(curve, &scale);
            // Where the horizon rests on the curves repeating, they must stay as they are.
            let is_whole = busy.is_some() && horizon.tail.is_none();
            let sent = is_whole.then(|| departures::curve(upstream, inflow, &scale, horizon.end)).flatten();
            let lowered = sent.map(|sent| shaped.minimum(&sent)).filter(|lowered| *lowered != shaped);
            is_lowered_upstream |= lowered.is_some();
            lowered.unwrap_or(shaped)
        };
        let shaped = demand.inflows.iter().zip(&unshaped).map(shape).collect();
        let total = Curve::constant(0);
        let mut workload =
            Self { demand, scale, horizon, unshaped, shaped, total, busy, is_lowered_upstream };
        workload.total = if one_class {
            sum(&workload.shaped)
        } else {
            sum(workload.links(ClassSet::ALL).iter().map(|link| &link.curve))
        };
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

    /// The sum of those `curves`, one for each inflow, that belong to `classes`.
    pub fn sum_of(&self, curves: &[Curve], classes: ClassSet) -> Curve {
        let all = self.demand.inflows.iter().zip(curves);
        sum(all.filter(|(inflow, _)| classes.contains(inflow.class)).map(|(_, curve)| curve))
    }

    /// The curve of `classes` on each input link. A link sends one frame at a time, whatever its class.
    pub fn links(&self, classes: ClassSet) -> Vec<Link<'a>> {
        let all = self.demand.inflows.iter().copied().zip(&self.shaped);
        let chosen = all.filter(|(inflow, _)| classes.contains(inflow.class));
        let by_input = chosen.sorted_by_key(|(inflow, _)| inflow.input).collect_vec();
        let link = |inflows: &[(&'a Inflow, &Curve)]| {
            let widest = inflows.iter().map(|entry| entry.0).max_by_key(|inflow| inflow.largest)?;
            let curve = sum(inflows.iter().map(|entry| entry.1));
            Some(Link {
                widest,
                curve: if inflows.len() > 1 { widest.shaped(&curve, &self.scale) } else { curve },
            })
        };
        by_input.chunk_by(|a, b| a.0.input == b.0.input).filter_map(link).collect()
    }
}
