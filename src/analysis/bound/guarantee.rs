//! What a port guarantees one class, and what the worst case says of it.

use std::ops::Range;

use super::chernoff::Validity;
use super::{Model, bits, cells};
use crate::analysis::graph::Server;
use crate::analysis::policy::{ClassSet, Guarantee};
use crate::units::{PS_PER_SECOND, Size, Time};

/// One guarantee of one class, under which the class has a finite worst case and a finite busy period.
#[derive(Clone, Copy)]
pub(super) struct ClassGuarantee {
    pub port: usize,
    pub class: usize,
    pub guarantee: Guarantee,
    /// The worst case.
    pub sojourn: Time,
    /// The longest window that matters for the delay or for the backlog.
    pub horizon: Time,
    pub covers_backlog: bool,
}

impl ClassGuarantee {
    pub fn of_class(model: &Model, port: usize, class: usize) -> impl Iterator<Item = Self> {
        let Model { graph, worst, .. } = *model;
        let (worst, classes) = (&worst.ports[port], graph.class_list(port));
        let in_backlog =
            graph.node(port).latency.max().0 + graph.slowest(port).rate.time_to_send(graph.largest(port)).0;
        let guarantees = classes[class].guarantees.iter().zip(&worst.guarantees[class]).enumerate();
        guarantees.filter_map(move |(number, (&guarantee, bound))| {
            Some(Self {
                port,
                class,
                guarantee,
                sojourn: worst.classes[class].sojourn?,
                horizon: Time(bound.busy?.0 + in_backlog),
                covers_backlog: number == 0 && class + 1 == classes.len(),
            })
        })
    }

    /// The class and its competitors.
    pub fn classes(&self) -> ClassSet {
        self.guarantee.competitors.with(self.class)
    }

    pub fn service(&self, port: Server) -> RateLatency {
        RateLatency { server: self.guarantee.server(port), blocking: self.guarantee.blocking }
    }

    /// The exponents for a violation probability and those after it.
    pub fn exponents(&self, model: &Model, violation: usize) -> Range<i32> {
        let classes = model.graph.class_list(self.port).iter().enumerate();
        let largest =
            classes.filter(|(class, _)| self.classes().contains(*class)).map(|(_, class)| class.largest);
        let depth = -Validity::new(&(violation..violation + 1), 0.0).ceiling.ln();
        let rate = self.service(model.graph.slowest(self.port)).server.rate;
        cells::exponents(model, rate, self.sojourn, largest.max().unwrap_or_default(), depth.max(1.0))
    }
}

/// How work in bits becomes a sojourn in picoseconds.
#[derive(Clone, Copy)]
pub(super) struct RateLatency {
    pub server: Server,
    pub blocking: Size,
}

impl RateLatency {
    pub fn sojourn(self, work: f64) -> f64 {
        (work + self.blocking.0 as f64).max(0.0) * PS_PER_SECOND as f64 / self.server.rate.0 as f64
            + self.server.stall.0 as f64
    }

    /// The stall and the blocking, in bits.
    pub fn held_up(self) -> f64 {
        bits(self.server.rate, self.server.stall.0) + self.blocking.0 as f64
    }
}
