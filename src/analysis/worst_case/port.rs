//! The worst case of one port, given how late its flows may be.

use itertools::Itertools;

use super::LONGEST;
use super::horizon::Demand;
use super::inflow::{Arrival, Inflow, Scale, affine, sum};
use crate::analysis::fabric::{FIRST, Fabric, SECOND, Server, Visit};
use crate::curve::{Curve, Number};
use crate::units::{Size, Time};

/// The bounds for one class of a port. `None` is unbounded.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::analysis) struct ClassBound {
    /// From joining the queue to the last bit leaving.
    pub sojourn: Option<Time>,
    /// The same without line shaping. It is worked out for cut-through ports only.
    pub unshaped_sojourn: Option<Time>,
    /// No stretch in which the port serves this class and those above it is longer.
    pub busy: Option<Time>,
}

/// The steps that a port may keep.
#[derive(Debug, Clone, Copy)]
pub(super) enum Effort {
    Full,
    /// For the many rounds of a fixed point.
    Quick,
}

/// The bounds for each class, and the backlog. `arrivals` go with the port's visits.
pub(super) fn solve(
    fabric: &Fabric,
    port: usize,
    server: Server,
    arrivals: &[Arrival],
    effort: Effort,
) -> (Vec<ClassBound>, Option<Size>) {
    let inflows = inflows(fabric, port, arrivals);
    let scale = Scale::new(server.rate);
    let visits = fabric.at(port);
    let sizes = |class| visits.iter().filter(move |visit| visit.class == class);
    let latency = fabric.node(port).latency.max();
    let largest = visits.iter().map(|visit| visit.largest).max().unwrap_or_default();
    let classes = fabric.classes(port);
    let mut backlog = None;

    let bound = |class: usize| {
        let blocking = sizes(class + 1).map(|visit| visit.largest).max().unwrap_or_default();
        let demand =
            Demand { inflows: inflows.iter().filter(|i| i.class <= class).collect(), server, blocking };
        if demand.is_overloaded() {
            return ClassBound::default();
        }
        let busy = demand.busy_period();
        // A frame counts in the backlog until its latency, the stall and its own sending are over.
        let linger = latency.0 + server.stall.0 + server.rate.time_to_send(largest).0;
        let needed = busy.or_else(|| demand.repeats_after(&scale).filter(|_| class == FIRST));
        let steps = if matches!(effort, Effort::Full) { 32_768.0 } else { 512.0 };
        let horizon = demand.horizon(needed.map(|needed| Time(needed.0 + linger)), steps);
        let unshaped = demand.inflows.iter().map(|inflow| inflow.unshaped(&scale, horizon)).collect_vec();
        let shaped = (demand.inflows.iter().zip(&unshaped))
            .map(|(inflow, curve)| curve.minimum(&inflow.line(&scale)))
            .collect_vec();
        let by_class = |curves: Vec<Curve>| {
            let mut curves = curves.into_iter();
            let first = sum(curves.by_ref().take(inflows.iter().filter(|i| i.class == FIRST).count()));
            [first, sum(curves)]
        };
        let sojourn = |curves: &[Curve; 2]| {
            let held_up = Number::from(server.stall.0) + scale.work(blocking);
            let smallest = sizes(class).map(|visit| visit.smallest).min().unwrap_or_default();
            time(sojourn(curves, class, held_up, scale.work(smallest)))
        };
        let both = (class == SECOND).then(|| both_classes(&inflows, &shaped, &scale));
        let curves = by_class(shaped);
        let bound = ClassBound {
            sojourn: sojourn(&curves),
            unshaped_sojourn: fabric.node(port).cut_through.then(|| sojourn(&by_class(unshaped))).flatten(),
            busy,
        };
        if class + 1 == classes {
            let all = both.as_ref().unwrap_or(&curves[FIRST]);
            let departures = Curve::rate_latency(1, linger).expect("a rate and a latency");
            let mut work = all.vertical_deviation(&departures);
            // The frames that are still there all came within the longest delay.
            let delay = bound.sojourn.map(|sojourn| latency.0 + sojourn.0);
            if let Some(delay) = delay.filter(|&delay| classes == 1 && delay <= horizon.end.0) {
                work = work.min(all.at(delay));
            }
            backlog = scale.bits(&work).floor().to_i64().map(Size);
        }
        bound
    };
    ((0..classes).map(bound).collect(), backlog)
}

/// The longest sojourn of a frame of `class`, from the arrival curves of both classes.
fn sojourn(curves: &[Curve; 2], class: usize, held_up: Number, smallest: Number) -> Number {
    let service = affine(-held_up, Number::ONE);
    if class == FIRST {
        return curves[FIRST].vertical_deviation(&service);
    }
    // A frame that has sent its first picosecond cannot be overtaken any more.
    let safe = (smallest - Number::ONE).max(Number::ZERO);
    let exposed = &curves[SECOND] - &Curve::constant(&safe);
    exposed.horizontal_deviation(&service.residual(&curves[FIRST])) + safe
}

fn time(picoseconds: Number) -> Option<Time> {
    picoseconds.ceil().to_i64().map(Time).filter(|time| *time <= LONGEST)
}

/// The arrival curve of both classes together, which share the line of each input link.
fn both_classes(inflows: &[Inflow], shaped: &[Curve], scale: &Scale) -> Curve {
    let by_input = inflows.iter().zip(shaped).sorted_by_key(|(inflow, _)| inflow.input).collect_vec();
    sum(by_input.chunk_by(|a, b| a.0.input == b.0.input).map(|link| match link {
        [(first, high), (second, low)] => {
            (*high + *low).minimum(&first.line(scale).maximum(&second.line(scale)))
        }
        _ => link[0].1.clone(),
    }))
}

/// The arrivals by class and then by input link.
fn inflows(fabric: &Fabric, port: usize, arrivals: &[Arrival]) -> Vec<Inflow> {
    let key = |visit: &Visit| (visit.class, fabric.input(visit));
    let sorted = fabric.at(port).iter().zip(arrivals).sorted_by_key(|entry| key(entry.0)).collect_vec();
    let inflow = |group: &[(&Visit, &Arrival)]| {
        let (class, input) = key(group[0].0);
        Inflow {
            class,
            input,
            line: input.map(|input| fabric.fastest(input)),
            largest: group.iter().map(|entry| entry.0.largest).max().unwrap_or_default(),
            arrivals: group.iter().map(|entry| *entry.1).collect(),
        }
    };
    sorted.chunk_by(|a, b| key(a.0) == key(b.0)).map(inflow).collect()
}
