//! From what is known of a port to quantiles: of a hop on a path, of its delay and of its backlog.

use super::Model;
use super::moments::bits;
use super::port::{ClassLaw, View, largest};
use crate::analysis::quantiles::{PROBABILITIES, Quantiles};
use crate::distribution::Law;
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
    fn lower(&self, values: &mut [f64], thetas: &[f64], logs: &[f64], convert: impl Fn(f64) -> f64) {
        let values = &mut values[self.first..];
        let mut least = vec![f64::INFINITY; self.nats.len()];
        for (theta, log) in thetas.iter().zip(logs) {
            let inverse = theta.recip();
            for (least, nats) in least.iter_mut().zip(&self.nats) {
                let work = (log + nats) * inverse;
                *least = if work < *least { work } else { *least };
            }
        }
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
        for total in &law.totals {
            for (value, room) in common.values.iter_mut().zip(rooms(total.floor)) {
                let work = total.work.quantile(room).unwrap_or(f64::INFINITY);
                *value = value.min(total.pace.sojourn(work)).min(total.cap.0 as f64);
            }
        }
        Self { law, depths: law.views.iter().map(Depths::new).collect(), common }
    }

    fn views(&self) -> impl Iterator<Item = (&View, &Depths)> {
        self.law.views.iter().zip(&self.depths)
    }

    /// How long after a fixed time a frame that has joined the queue by then may still be there.
    pub fn hop(&self, place: usize) -> Quantiles {
        let mut hop = self.common.clone();
        for (view, depths) in self.views() {
            let logs = view.moments.seen_by(self.law.own_source[place]);
            depths.lower(&mut hop.values, &view.moments.thetas, logs, |work| view.sojourn(work));
        }
        hop.made_monotone()
    }

    /// The sojourn of a frame of any flow, whenever it comes.
    pub fn sojourn(&self) -> Quantiles {
        let mut sojourn = self.common.clone();
        for (view, depths) in self.views() {
            let logs = view.logs_at_any_time(f64::INFINITY);
            depths.lower(&mut sojourn.values, &view.moments.thetas, &logs, |work| view.sojourn(work));
        }
        sojourn.made_monotone()
    }

    /// The backlog in bits that a frame finds, if this is the port's last class.
    pub fn backlog(&self, model: &Model, port: usize) -> Quantiles {
        let fabric = model.fabric;
        let worst = model.worst.ports[port].backlog;
        let mut backlog = Quantiles::at_most(worst.map_or(f64::INFINITY, |worst| worst.0 as f64));
        if let Some(total) = self.law.totals.first() {
            for (value, room) in backlog.values.iter_mut().zip(rooms(0.0)) {
                *value = value.min(total.work.quantile(room).unwrap_or(f64::INFINITY));
            }
        }
        let frame = largest(fabric, port, |_| true).0 as f64;
        for (view, depths) in self.views() {
            let server = view.pace.server;
            let lingering = bits(server.rate, fabric.node(port).latency.max().0 + server.stall.0) + frame;
            let logs = view.logs_at_any_time(frame);
            depths.lower(&mut backlog.values, &view.moments.thetas, &logs, |work| work + lingering);
        }
        backlog.made_monotone()
    }
}

impl View {
    fn sojourn(&self, work: f64) -> f64 {
        self.pace.sojourn(work).min(self.cap.0 as f64)
    }

    /// The log-moments for a frame that comes anywhere in the view's range. The range is cut into m slots
    /// of at most `widest` bits, which costs ln m and one slot.
    fn logs_at_any_time(&self, widest: f64) -> Vec<f64> {
        let range =
            if self.range.0 == i64::MAX { f64::INFINITY } else { bits(self.pace.server.rate, self.range.0) };
        let log = |(theta, log): (&f64, &f64)| {
            let cost = |slots: f64| {
                let slots = slots.max((range / widest).ceil()).max(1.0);
                slots.ln() + theta * range / slots
            };
            let best = theta * range;
            if range.is_finite() { log + cost(best.floor()).min(cost(best.ceil())) } else { f64::INFINITY }
        };
        self.moments.thetas.iter().zip(self.moments.seen_by_all()).map(log).collect()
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
    for (value, room) in modes.values.iter_mut().zip(rooms(0.0)) {
        *value = value.min(tail.quantile(room).unwrap_or(f64::INFINITY));
    }
    time.plus(&modes)
}
