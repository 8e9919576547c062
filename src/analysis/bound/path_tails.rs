//! The tail of a path, from those of its hops and of its stretches (docs/proofs/bound.md, "A path").

use std::sync::Arc;

use super::chernoff::{Depths, in_microseconds, with_latency};
use super::port::{PortProof, Validity};
use super::port_tails::ClassTails;
use super::stretch::Stretch;
use super::{LEVELS, Model};
use crate::analysis::Context;
use crate::analysis::quantiles::Quantiles;
use crate::distribution::Tail;
use crate::network::Path;

pub(super) struct PathTails<'a> {
    context: &'a Context<'a>,
    model: &'a Model<'a>,
    /// For each level.
    depths: Vec<Arc<Depths>>,
}

impl<'a> PathTails<'a> {
    pub fn new(context: &'a Context, model: &'a Model) -> Self {
        let depths = (0..LEVELS.len()).map(|level| model.depths.of(Validity::new(&(level..level + 1), 0.0)));
        Self { context, model, depths: depths.collect() }
    }

    /// The time at all ports of a path. `ports` gives what is known of each.
    pub fn tail<'p>(
        &self,
        flow: usize,
        path: &Path,
        ports: impl Fn(usize) -> (&'p PortProof, &'p [ClassTails<'p>]),
    ) -> Tail {
        let Context { fabric, worst, .. } = *self.context;
        let visits: Vec<usize> = fabric.along(flow, path).collect();
        let place =
            |index: usize| (fabric.visits[index].port, index - fabric.range(fabric.visits[index].port).start);
        let stretch = |at: usize| {
            let (port, place) = place(*visits.get(at)?);
            ports(port).0.stretches[place].as_deref().filter(|stretch| stretch.length > 1)
        };
        let add_latency = |time: Quantiles, &index: &usize| {
            let visit = &fabric.visits[index];
            with_latency(time, &fabric.node(visit.port).latency, visit.lead.least)
        };
        // Entry k is the time at the first k + 1 ports.
        let mut sums: Vec<Quantiles> = Vec::with_capacity(visits.len());
        let after = |sums: &[Quantiles], time: Quantiles| match sums.last() {
            Some(before) => before.plus(&time),
            None => time,
        };
        for (at, index) in visits.iter().enumerate() {
            let (port, place) = place(*index);
            let hop = ports(port).1[fabric.visits[*index].class].hop(place);
            let mut sum = after(&sums, add_latency(hop, index));
            // A stretch that goes on is taken where it ends.
            if let (Some(stretch), None) = (stretch(at), stretch(at + 1)) {
                let start = at + 1 - stretch.length;
                let time = visits[start..=at].iter().fold(self.sojourns(stretch), add_latency);
                sum = sum.least(&after(&sums[..start], time));
            }
            sums.push(sum);
        }
        in_microseconds(
            sums.pop().unwrap_or_else(|| Quantiles::at_most(0.0)),
            worst.at_ports(fabric, flow, path),
        )
    }

    fn sojourns(&self, stretch: &Stretch) -> Quantiles {
        let mut sojourns = Quantiles::at_most(f64::INFINITY);
        for (sum, depths) in stretch.sums.iter().zip(&self.depths) {
            let time = |work: f64| sum.time(work.min(sum.moment.limit));
            depths.lower(&mut sojourns.values, sum.moment.points(self.model.grid), time);
        }
        sojourns.made_monotone()
    }
}
