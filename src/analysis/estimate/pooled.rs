//! The delay and the backlog of a port, over the frames of all its flows.

use std::collections::BTreeMap;

use super::port::{Mode, PortLaws, mean_latency, mean_time_per_bit};
use super::route::{Ports, Predecessor, Unhindered};
use super::traffic::{BANDS, FlowTraffic};
use crate::analysis::graph::PortCrossing;
use crate::distribution::Lattice;

/// Each is a least value and the law of the rest.
pub(super) struct Pooled {
    pub delay: (f64, Lattice),
    /// For each class, with the least value of `delay`.
    pub classes: Vec<Lattice>,
    /// In bytes.
    pub backlog: (f64, Lattice),
}

impl Ports<'_> {
    /// `predecessors` gives those of a place, one for each band of its own size.
    pub fn pooled<'a>(
        &self,
        port: usize,
        laws: &PortLaws,
        predecessors: impl Fn(usize) -> &'a [Predecessor],
    ) -> Pooled {
        let (graph, crossings) = (self.graph, self.graph.at(port));
        let flow = |crossing: &PortCrossing| -> &FlowTraffic { &self.traffic.flows[crossing.flow] };
        let quickest = |crossing: &PortCrossing| {
            let Unhindered { fixed, per_bit } = self.unhindered(crossing, laws.fastest());
            fixed + per_bit * flow(crossing).smallest()
        };
        let least_delay = crossings.iter().map(quickest).fold(f64::INFINITY, f64::min);
        let least_size =
            crossings.iter().map(|crossing| flow(crossing).smallest()).fold(f64::INFINITY, f64::min);
        let (mut classes, mut backlog) = (vec![Lattice::default(); graph.classes(port)], Lattice::default());

        for mode in &laws.modes {
            // What depends on the flow is pooled first, so that each long wait is added once.
            let (mut delays, mut found) = (BTreeMap::<_, Lattice>::new(), BTreeMap::<_, Lattice>::new());
            for (place, crossing) in crossings.iter().enumerate() {
                let Unhindered { fixed, per_bit } = self.unhindered(crossing, mode);
                let (mut delay, mut held) = (Lattice::default(), Lattice::default());
                for (number, band) in flow(crossing).bands.iter().enumerate() {
                    let predecessor = predecessors(place).get(number).copied().unwrap_or_default();
                    let (wait, ahead) = self.behind(&predecessor, crossing, band.mean_size, mode, laws.step);
                    let own = |value: &dyn Fn(f64) -> f64| {
                        let sizes = flow(crossing).sizes[band.sizes.clone()].iter();
                        Lattice::of(sizes.map(|&(size, p)| (value(size).max(0.0), p)), laws.step)
                    };
                    delay.add(&own(&|size| fixed + per_bit * size - least_delay).plus(&wait), 1.0);
                    held.add(&own(&|size| (size - least_size) * mode.time_per_bit).plus(&ahead), 1.0);
                }
                if let Some(own) = mode.own.get(&place) {
                    (delay, held) = (delay.plus(&own.wait), held.plus(&own.wait));
                }
                let view = laws.inputs.seats[place].view;
                let weight = mode.probability * flow(crossing).rate
                    / laws.mix.0.iter().map(|band| band.0).sum::<f64>();
                delays.entry((view, crossing.class)).or_default().add(&delay, weight);
                found.entry(view).or_default().add(&held, weight);
            }
            delays.iter().for_each(|(key, own)| classes[key.1].add(&own.plus(&mode.others[key].wait), 1.0));
            let mut work = Lattice::default();
            found.iter().for_each(|(&view, own)| work.add(&own.plus(&mode.found[view]), 1.0));
            let bytes = 1.0 / 8.0 / mode.time_per_bit;
            let step = Lattice::step_below(work.step() * bytes * 2.0);
            backlog.add(&Lattice::of(work.points().map(|(work, p)| (work * bytes, p)), step), 1.0);
        }
        let mut delay = Lattice::default();
        classes.iter().for_each(|class| delay.add(class, 1.0));
        let whole = |class: Lattice| {
            let share = class.total();
            class.scaled(1.0 / share)
        };
        Pooled {
            delay: (least_delay, delay),
            classes: classes.into_iter().map(whole).collect(),
            backlog: (least_size / 8.0, backlog),
        }
    }

    /// The wait of a frame of `size` for its predecessor, and the predecessor's work if it is still there when the frame comes.
    fn behind(
        &self,
        predecessor: &Predecessor,
        crossing: &PortCrossing,
        size: f64,
        mode: &Mode,
        step: f64,
    ) -> (Lattice, Lattice) {
        let Some(input) = crossing.input else { return (Lattice::zero(step), Lattice::zero(step)) };
        let (to_send, latency) =
            (self.unhindered(crossing, mode).per_bit, mean_latency(self.graph.node(crossing.port)));
        let before = mean_time_per_bit(self.graph, input) - (mode.time_per_bit - to_send);
        let (mut waits, mut ahead) = (Vec::new(), Vec::new());
        for band in 0..BANDS {
            let [adjacent, rate, other] =
                [predecessor.adjacent, predecessor.rate, predecessor.size].map(|it| f64::from(it[band]));
            // What a port that is slower than the link adds to this is in the window laws.
            let wait = other * before.min(to_send) - size * before;
            let shortly_ahead = |time: f64| (1.0 - adjacent) * rate * time;
            if wait > 0.0 {
                waits.extend([
                    (wait, adjacent),
                    (wait / 4.0, shortly_ahead(wait) / 2.0),
                    (wait * 0.75, shortly_ahead(wait) / 2.0),
                ]);
            }
            if wait + latency > 0.0 {
                ahead.push((other * mode.time_per_bit, adjacent + shortly_ahead(wait + latency)));
            }
        }
        let law = |points: Vec<(f64, f64)>| {
            let total: f64 = points.iter().map(|point| point.1).sum();
            Lattice::of(points.into_iter().chain([(0.0, 1.0 - total)]), step).scaled(1.0 / total.max(1.0))
        };
        (law(waits), law(ahead))
    }
}
