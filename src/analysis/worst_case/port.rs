//! The worst case of one port, given how late its flows may be.

use itertools::Itertools;

use super::LONGEST;
use super::backlog::{self, Backlog};
use super::horizon::Demand;
use super::inflow::{Arrival, Inflow, Scale, affine, inflows, sum};
use crate::analysis::fabric::{Fabric, Server};
use crate::analysis::policy::{ClassSet, Guarantee};
use crate::curve::{Curve, Number};
use crate::units::{Size, Time};

/// The bounds for one class of a port. `None` is unbounded.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::analysis) struct ClassBound {
    /// From joining the queue to the last bit leaving.
    pub sojourn: Option<Time>,
    /// The same without line shaping. It is worked out for cut-through ports and redundant networks only.
    pub unshaped_sojourn: Option<Time>,
    /// No stretch in which the port serves this class and the competitors of its guarantee is longer.
    pub busy: Option<Time>,
}

/// The steps that a port may keep.
#[derive(Debug, Clone, Copy)]
pub(super) enum Effort {
    Full,
    /// For the many rounds of a fixed point.
    Quick,
}

/// What one port's arrivals give.
pub(super) struct Solution {
    /// For each class, the bounds from each of its guarantees alone.
    pub guarantees: Vec<Vec<ClassBound>>,
    pub backlog: Option<Size>,
    /// For each class.
    pub backlogs: Vec<Backlog>,
}

impl Solution {
    /// For each class, the least sojourn from any guarantee, and the busy period of the first.
    pub fn classes(&self) -> Vec<ClassBound> {
        let best = |bounds: &Vec<ClassBound>| ClassBound {
            sojourn: bounds.iter().filter_map(|bound| bound.sojourn).min(),
            unshaped_sojourn: bounds.iter().filter_map(|bound| bound.unshaped_sojourn).min(),
            busy: bounds[0].busy,
        };
        self.guarantees.iter().map(best).collect()
    }
}

/// Bounds a port. `arrivals` go with its visits.
pub(super) fn solve(
    fabric: &Fabric,
    port: usize,
    whole: Server,
    arrivals: &[Arrival],
    effort: Effort,
) -> Solution {
    let inflows = inflows(fabric, port, arrivals);
    let latency = fabric.node(port).latency.max();
    let classes = fabric.class_list(port);
    let linger = fabric.linger(port, whole, latency).0;
    let mut backlog = None;

    let mut bound = |class: usize, place: usize| {
        let guarantee = &classes[class].guarantees[place];
        let (server, served) = (guarantee.server(whole), guarantee.competitors.with(class));
        let scale = Scale::new(server.rate);
        let inflows = inflows.iter().filter(|inflow| served.contains(inflow.class)).collect();
        let demand = Demand { inflows, server, blocking: guarantee.blocking };
        if demand.is_overloaded() {
            return ClassBound::default();
        }
        let busy = demand.busy_period();
        let alone = guarantee.competitors.is_empty();
        let needed = busy.or_else(|| demand.repeats_after(&scale).filter(|_| alone));
        let steps = if matches!(effort, Effort::Full) { 32_768.0 } else { 512.0 };
        let horizon = demand.horizon(needed.map(|needed| Time(needed.0 + linger)), steps);
        let unshaped = demand.inflows.iter().map(|inflow| inflow.unshaped(&scale, horizon)).collect_vec();
        let shaped = (demand.inflows.iter().zip(&unshaped))
            .map(|(inflow, curve)| curve.minimum(&inflow.line(&scale)))
            .collect_vec();
        let together = |curves: &[Curve], classes: ClassSet| {
            let all = demand.inflows.iter().copied().zip(curves);
            sharing_lines(all.filter(|(inflow, _)| classes.contains(inflow.class)), &scale)
        };
        let apart = |curves: &[Curve], classes: ClassSet| {
            let all = demand.inflows.iter().zip(curves);
            sum(all.filter(|(inflow, _)| classes.contains(inflow.class)).map(|(_, curve)| curve.clone()))
        };
        let own_class = ClassSet::default().with(class);
        let smallest = classes[class].smallest;
        let sojourn = |own: &Curve, cross: Curve| time(sojourn(own, &cross, guarantee, whole, smallest));
        let own = apart(&shaped, own_class);
        let unshaped_sojourn =
            || sojourn(&apart(&unshaped, own_class), apart(&unshaped, guarantee.competitors));
        let bound = ClassBound {
            sojourn: sojourn(&own, together(&shaped, guarantee.competitors)),
            unshaped_sojourn: (fabric.node(port).cut_through || fabric.network.redundant)
                .then(unshaped_sojourn)
                .flatten(),
            busy,
        };
        if (class + 1, place) == (classes.len(), 0) {
            let all = if alone { own } else { together(&shaped, served) };
            let departures = Curve::rate_latency(1, linger).expect("a rate and a latency");
            let mut work = all.vertical_deviation(&departures);
            // The frames that are still there all came within the longest delay.
            let delay = bound.sojourn.map(|sojourn| fabric.fixed_latency(port, latency).0 + sojourn.0);
            if let Some(delay) = delay.filter(|&delay| alone && delay <= horizon.end.0) {
                work = work.min(all.at(delay));
            }
            backlog = scale.bits(&work).floor().to_i64().map(Size);
        }
        bound
    };
    let of_class =
        |class: usize| (0..classes[class].guarantees.len()).map(|place| bound(class, place)).collect();
    let guarantees = (0..classes.len()).map(of_class).collect();
    let mut solution = Solution { guarantees, backlog, backlogs: Vec::new() };
    if matches!(effort, Effort::Full) {
        let of_class = |(class, bound): (usize, ClassBound)| {
            let window = bound.sojourn.map(|sojourn| Time(fabric.fixed_latency(port, latency).0 + sojourn.0));
            backlog::of_class(inflows.iter().filter(|inflow| inflow.class == class), window, backlog)
        };
        solution.backlogs = solution.classes().into_iter().enumerate().map(of_class).collect();
    }
    solution
}

/// The longest sojourn of a frame of a class, from its own arrival curve and that of its competitors.
fn sojourn(own: &Curve, cross: &Curve, guarantee: &Guarantee, whole: Server, smallest: Size) -> Number {
    let server = guarantee.server(whole);
    let scale = Scale::new(server.rate);
    let service = affine(-(Number::from(server.stall.0) + scale.work(guarantee.blocking)), Number::ONE);
    // A frame that has sent its first picosecond cannot be overtaken any more, and has the whole rate.
    let safe = (scale.work(smallest) - Number::ONE).max(Number::ZERO);
    let finish = &safe / scale.slope(whole.rate);
    if guarantee.competitors.is_empty() {
        return own.vertical_deviation(&service) - safe + finish;
    }
    (own - &Curve::constant(&safe)).horizontal_deviation(&service.residual(cross)) + finish
}

fn time(picoseconds: Number) -> Option<Time> {
    picoseconds.ceil().to_i64().map(Time).filter(|time| *time <= LONGEST)
}

/// The sum of the shaped curves of several classes, which share the line of each input link.
fn sharing_lines<'a>(shaped: impl Iterator<Item = (&'a Inflow, &'a Curve)>, scale: &Scale) -> Curve {
    let by_input = shaped.sorted_by_key(|(inflow, _)| inflow.input).collect_vec();
    sum(by_input.chunk_by(|a, b| a.0.input == b.0.input).map(|link| {
        let together = sum(link.iter().map(|(_, curve)| (*curve).clone()));
        let widest = link.iter().map(|(inflow, _)| inflow).max_by_key(|inflow| inflow.largest);
        widest
            .filter(|_| link.len() > 1)
            .map(|inflow| together.minimum(&inflow.line(scale)))
            .unwrap_or(together)
    }))
}
