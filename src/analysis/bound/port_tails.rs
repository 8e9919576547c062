//! From what is proven of a port to quantiles: of a hop on a path, of its delay and of its backlog.

use std::slice;

use super::chernoff::{Depths, in_microseconds, lower_to_highest, with_latency};
use super::class::{ClassProof, MomentBound, TotalBound};
use super::total::LatticeTail;
use super::{Model, bits};
use crate::analysis::Context;
use crate::analysis::quantiles::Quantiles;
use crate::distribution::Tail;
use crate::units::{Size, Time};

/// The quantiles of one class of a port, ready for any of its flows.
pub(super) struct ClassTails<'a> {
    proof: &'a ClassProof,
    depths: Vec<Depths>,
    /// The sojourn from the worst case and the totals, which hold for every flow.
    common: Quantiles,
}

/// The delay of each class of a port, and its backlog.
pub(super) fn tails(
    context: &Context,
    model: &Model,
    port: usize,
    classes: &[ClassTails],
) -> (Vec<Tail>, Tail) {
    let Context { graph, worst, .. } = *context;
    let delay = |(class, tails): (usize, &ClassTails)| {
        let leads = graph
            .at(port)
            .iter()
            .filter(|crossing| crossing.class == class)
            .map(|crossing| crossing.lead.least);
        let delay = with_latency(tails.sojourn(), &graph.node(port).latency, leads.min().unwrap_or_default());
        in_microseconds(delay, worst.port_delay(graph, port, Some(class)))
    };
    let backlog = classes[classes.len() - 1].backlog(model, port).map(|bits| (bits / 8.0).ceil());
    (
        classes.iter().enumerate().map(delay).collect(),
        backlog.within(worst.ports[port].backlog.map(Size::bytes)).tail(),
    )
}

impl<'a> ClassTails<'a> {
    /// One for each class of a port.
    pub fn of_port(model: &Model, port: usize, proofs: &'a [ClassProof]) -> Vec<Self> {
        let classes = proofs.iter().zip(&model.worst.ports[port].classes);
        classes.map(|(proof, worst)| Self::new(proof, worst.sojourn)).collect()
    }

    fn new(proof: &'a ClassProof, worst: Option<Time>) -> Self {
        let mut common = Quantiles::at_most(worst.map_or(f64::INFINITY, |worst| worst.0 as f64));
        proof.totals.iter().for_each(|total| total.lower(&mut common, slice::from_ref(&total.work.any)));
        Self {
            proof,
            depths: proof.moments.iter().map(|bound| Depths::new(bound.validity)).collect(),
            common,
        }
    }

    fn bounds(&self) -> impl Iterator<Item = (&MomentBound, &Depths)> {
        self.proof.moments.iter().zip(&self.depths)
    }

    /// How long after a fixed time a frame that has joined the queue by then may still be there. Its flow's
    /// worst case is `longest`.
    pub fn hop(&self, place: usize, longest: Option<Time>) -> Quantiles {
        let mut hop = self.common.clone();
        for total in &self.proof.totals {
            total.lower(&mut hop, total.work.own.get(place..=place).unwrap_or_default());
        }
        for (bound, depths) in self.bounds() {
            depths.lower(&mut hop.values, bound.moments.seen_by(bound.own_source[place]), |work| {
                bound.sojourn(work)
            });
        }
        hop.limit = longest.map_or(hop.limit, |longest| hop.limit.min(longest.0 as f64));
        hop.made_monotone()
    }

    /// The sojourn of a frame of any flow, whenever it comes.
    fn sojourn(&self) -> Quantiles {
        let mut sojourn = self.common.clone();
        self.proof.totals.iter().for_each(|total| total.lower(&mut sojourn, &total.work.own));
        for (bound, depths) in self.bounds() {
            let Some(logs) = bound.logs_at_any_time(f64::INFINITY) else { continue };
            depths.lower(&mut sojourn.values, logs, |work| bound.sojourn(work));
        }
        sojourn.made_monotone()
    }

    /// The backlog in bits that a frame finds, if this is the port's last class.
    fn backlog(&self, model: &Model, port: usize) -> Quantiles {
        let graph = model.graph;
        let worst = model.worst.ports[port].backlog;
        let mut backlog = Quantiles::at_most(worst.map_or(f64::INFINITY, |worst| worst.0 as f64));
        if let Some(total) = self.proof.totals.first().filter(|total| total.covers_backlog) {
            for tails in [slice::from_ref(&total.work.any), &total.work.own] {
                lower_to_highest(&mut backlog, tails.iter().map(LatticeTail::steps), 0.0, |work| work);
            }
        }
        for (bound, depths) in self.bounds().filter(|(bound, _)| bound.covers_backlog) {
            let server = bound.service.server;
            let still_counted =
                bits(server.rate, graph.backlog_latency(port, server, graph.node(port).latency.max()).0);
            let Some(logs) = bound.logs_at_any_time(graph.largest(port).0 as f64) else { continue };
            depths.lower(&mut backlog.values, logs, |work| work + still_counted);
        }
        backlog.made_monotone()
    }
}

impl TotalBound {
    fn lower(&self, sojourn: &mut Quantiles, works: &[LatticeTail]) {
        lower_to_highest(sojourn, works.iter().map(LatticeTail::steps), self.floor, |work| {
            self.service.sojourn(work).min(self.cap.0 as f64)
        });
    }
}

impl MomentBound {
    fn sojourn(&self, work: f64) -> f64 {
        self.service.sojourn(work).min(self.cap.0 as f64)
    }

    /// The log-moments for a frame that comes anywhere in the bound's range, which is cut into slots of at
    /// most `widest` bits (docs/proofs/bound.md, Lemma 8).
    ///
    /// The bound says nothing, not even its cap, of a frame that may come at any time.
    fn logs_at_any_time(&self, widest: f64) -> Option<impl Iterator<Item = (f64, f64)>> {
        let range = bits(self.service.server.rate, self.range?.0);
        let slots = (range / widest).ceil().max(1.0);
        let log = move |(theta, log): (f64, f64)| (theta, log + (slots + theta * range).ln());
        Some(self.moments.seen_by_class().map(log))
    }
}
