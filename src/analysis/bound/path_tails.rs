//! The tail of a path, from those of its hops and of its tandems (docs/proofs/bound.md, "A path").

use super::Model;
use super::chernoff::{Depths, Validity, in_microseconds, with_latency};
use super::port_tails::ClassTails;
use super::tandem::Tandem;
use crate::analysis::Context;
use crate::analysis::graph::PortCrossing;
use crate::analysis::quantiles::Quantiles;
use crate::distribution::Tail;
use crate::network::Path;

pub(super) struct PathTails<'a> {
    context: &'a Context<'a>,
    model: &'a Model<'a>,
    /// For each violation probability that is worked out.
    depths: Vec<Depths>,
}

impl<'a> PathTails<'a> {
    pub fn new(context: &'a Context, model: &'a Model) -> Self {
        let depths = model
            .violations
            .clone()
            .map(|violation| Depths::new(Validity::new(&(violation..violation + 1), 0.0)));
        Self { context, model, depths: depths.collect() }
    }

    /// The time at all ports of a path. `ports` gives what is known of each, and `tandems` has an entry for
    /// each: the tandem that ends there, if it is longer than that port.
    pub fn tail<'p>(
        &self,
        flow: usize,
        path: &Path,
        ports: impl Fn(usize) -> &'p [ClassTails<'p>],
        tandems: &[Option<&Tandem>],
    ) -> Tail {
        let Context { graph, worst, .. } = *self.context;
        let crossings: Vec<usize> = graph.along(flow, path).collect();
        let add_latency = |time: Quantiles, &index: &usize| {
            let crossing = &graph.crossings[index];
            with_latency(time, &graph.node(crossing.port).latency, crossing.lead.least)
        };
        // Entry k is the time at the first k + 1 ports.
        let mut sums: Vec<Quantiles> = Vec::with_capacity(crossings.len());
        let after = |sums: &[Quantiles], time: Quantiles| match sums.last() {
            Some(before) => before.plus(&time),
            None => time,
        };
        for (at, index) in crossings.iter().enumerate() {
            let PortCrossing { port, class, .. } = graph.crossings[*index];
            let hop = ports(port)[class].hop(graph.place(*index), self.model.longest_stay(*index));
            let mut sum = after(&sums, add_latency(hop, index));
            if let Some(tandem) = tandems[at] {
                let start = at + 1 - tandem.length;
                let time = crossings[start..=at].iter().fold(self.sojourns(tandem), add_latency);
                sum = sum.least(&after(&sums[..start], time));
            }
            sums.push(sum);
        }
        in_microseconds(
            sums.pop().unwrap_or_else(|| Quantiles::at_most(0.0)),
            worst.at_ports(graph, flow, path),
        )
    }

    fn sojourns(&self, tandem: &Tandem) -> Quantiles {
        let mut sojourns = Quantiles::at_most(f64::INFINITY);
        for (sum, depths) in tandem.sums.iter().zip(&self.depths) {
            let time = |work: f64| sum.time(work.min(sum.moment.limit));
            depths.lower(&mut sojourns.values, sum.moment.points(self.model.grid), time);
        }
        sojourns.made_monotone()
    }
}
