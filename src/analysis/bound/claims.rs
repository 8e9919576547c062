//! From what is known of a port to quantiles: of a hop on a path, of its delay and of its backlog.

use std::slice;

use super::Model;
use super::moments::bits;
use super::port::{ClassLaw, Total, View, largest};
use crate::analysis::quantiles::{PROBABILITIES, Quantiles};
use crate::distribution::{Law, Tail};
use crate::units::Time;

/// The share of each probability that claims may spend. The rest covers [`super::envelope::FAILURE`].
const SPENDABLE: f64 = 1.0 - 2.0 * super::envelope::FAILURE / 1e-50;

/// ln(1 / (p − floor)) for the probabilities of the grid at which a view is used, and the first's index.
pub(super) struct Depths {
    first: usize,
    nats: Vec<f64>,
}

impl Depths {
    pub fn new(view: &View) -> Self {
        let first = PROBABILITIES.partition_point(|&p| p > view.ceiling);
        let room = PROBABILITIES[first..].iter().map(|p| p * SPENDABLE - view.floor);
        Self { first, nats: room.take_while(|&room| room > 0.0).map(|room| -room.ln()).collect() }
    }

    /// Lowers `values` to `convert` of Chernoff's quantile: the least (log + nats) / θ.
    fn lower(
        &self,
        values: &mut [f64],
        logs: impl Iterator<Item = (f64, f64)>,
        convert: impl Fn(f64) -> f64,
    ) {
        let values = &mut values[self.first..];
        let mut least = vec![f64::INFINITY; self.nats.len()];
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (theta, log) in logs {
                    let inverse = theta.recip();
                    for (least, nats) in least.iter_mut().zip(&self.nats) {
                        let work = (log + nats) * inverse;
                        *least = if work < *least { work } else { *least };
                    }
                }
            },
        );
        values.iter_mut().zip(least).for_each(|(value, work)| *value = value.min(convert(work)));
    }
}

/// The quantiles of one class of a port, ready for any of its flows.
pub(super) struct Claims<'a> {
    law: &'a ClassLaw,
    depths: Vec<Depths>,
    /// The sojourn, from the worst case and the totals, which hold for every flow.
    common: Quantiles,
}

impl<'a> Claims<'a> {
    pub fn new(law: &'a ClassLaw, worst: Option<Time>) -> Self {
        let mut common = Quantiles::at_most(worst.map_or(f64::INFINITY, |worst| worst.0 as f64));
        law.totals.iter().for_each(|total| total.lower(&mut common, slice::from_ref(&total.work.any)));
        Self { law, depths: law.views.iter().map(Depths::new).collect(), common }
    }

    fn views(&self) -> impl Iterator<Item = (&View, &Depths)> {
        self.law.views.iter().zip(&self.depths)
    }

    /// How long after a fixed time a frame that has joined the queue by then may still be there.
    pub fn hop(&self, place: usize) -> Quantiles {
        let mut hop = self.common.clone();
        for total in &self.law.totals {
            total.lower(&mut hop, total.work.own.get(place..=place).unwrap_or_default());
        }
        for (view, depths) in self.views() {
            let logs = view.moments.seen_by(self.law.own_source[place]);
            depths.lower(&mut hop.values, logs, |work| view.sojourn(work));
        }
        hop.made_monotone()
    }

    /// The sojourn of a frame of any flow, whenever it comes.
    pub fn sojourn(&self) -> Quantiles {
        let mut sojourn = self.common.clone();
        self.law.totals.iter().for_each(|total| total.lower(&mut sojourn, &total.work.own));
        for (view, depths) in self.views() {
            let Some(logs) = view.logs_at_any_time(f64::INFINITY) else { continue };
            depths.lower(&mut sojourn.values, logs, |work| view.sojourn(work));
        }
        sojourn.made_monotone()
    }

    /// The backlog in bits that a frame finds, if this is the port's last class.
    pub fn backlog(&self, model: &Model, port: usize) -> Quantiles {
        let fabric = model.fabric;
        let worst = model.worst.ports[port].backlog;
        let mut backlog = Quantiles::at_most(worst.map_or(f64::INFINITY, |worst| worst.0 as f64));
        if let Some(total) = self.law.totals.first() {
            for tails in [slice::from_ref(&total.work.any), &total.work.own] {
                lower_to_highest(&mut backlog, tails, 0.0, |work| work);
            }
        }
        let frame = largest(fabric, port, |_| true).0 as f64;
        for (view, depths) in self.views() {
            let server = view.pace.server;
            let lingering = bits(server.rate, fabric.node(port).latency.max().0 + server.stall.0) + frame;
            let Some(logs) = view.logs_at_any_time(frame) else { continue };
            depths.lower(&mut backlog.values, logs, |work| work + lingering);
        }
        backlog.made_monotone()
    }
}

impl Total {
    fn lower(&self, sojourn: &mut Quantiles, works: &[Tail]) {
        lower_to_highest(sojourn, works, self.floor, |work| self.pace.sojourn(work).min(self.cap.0 as f64));
    }
}

/// Lowers `quantiles` to `convert` of the highest of `tails`, which hold outside an event of probability
/// `floor`.
fn lower_to_highest(quantiles: &mut Quantiles, tails: &[Tail], floor: f64, convert: impl Fn(f64) -> f64) {
    for (value, room) in quantiles.values.iter_mut().zip(rooms(floor)) {
        let each = tails.iter().map(|tail| tail.quantile(room).unwrap_or(f64::INFINITY));
        let Some(highest) = each.reduce(f64::max) else { return };
        *value = value.min(convert(highest));
    }
}

impl View {
    fn sojourn(&self, work: f64) -> f64 {
        self.pace.sojourn(work).min(self.cap.0 as f64)
    }

    /// The log-moments for a frame that comes anywhere in the view's range. The range is cut into m slots
    /// of at most `widest` bits, which costs ln m and one slot.
    ///
    /// A view says nothing, not even its cap, of a frame that may come at any time.
    fn logs_at_any_time(&self, widest: f64) -> Option<impl Iterator<Item = (f64, f64)>> {
        let range = bits(self.pace.server.rate, self.range?.0);
        let log = move |(theta, log): (f64, f64)| {
            let cost = |slots: f64| {
                let slots = slots.max((range / widest).ceil()).max(1.0);
                slots.ln() + theta * range / slots
            };
            let best = theta * range;
            (theta, log + cost(best.floor()).min(cost(best.ceil())))
        };
        Some(self.moments.seen_by_all().map(log))
    }
}

/// What is left of each probability of the grid above `floor`, for as long as anything is.
fn rooms(floor: f64) -> impl Iterator<Item = f64> {
    PROBABILITIES.iter().map(move |p| p * SPENDABLE - floor).take_while(|&room| room > 0.0)
}

/// Adds a node's latency to a time in picoseconds.
pub(super) fn with_latency(time: Quantiles, latency: &Law<Time>) -> Quantiles {
    if latency.is_constant() {
        return time.map(|time| time + latency.max().0 as f64);
    }
    let tail = latency.distribution().tail(|latency| latency.0 as f64);
    let mut modes = Quantiles::at_most(latency.max().0 as f64);
    lower_to_highest(&mut modes, &[tail], 0.0, |latency| latency);
    time.plus(&modes)
}
