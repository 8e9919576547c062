//! Token buckets that Poisson flows all but never break (docs/proofs/bound.md, "Poisson flows").

use super::sizes::wire_sizes;
use crate::analysis::graph::{Feed, PortCrossing, PortGraph};
use crate::units::{Rate, Size};

/// The longest time since power-up that the bound covers: a century, in seconds.
const LIFETIME: f64 = 100.0 * 366.0 * 86_400.0;
/// The probability that any Poisson flow breaks its bucket within [`LIFETIME`].
pub(super) const FAILURE: f64 = 1e-55;
/// The share of a port's spare rate that the buckets take. Any share below 1 is sound.
const SPARE_SHARE: f64 = 0.25;

/// For each flow, the bucket that stands for it where it is Poisson.
pub(super) struct Envelopes(Vec<Option<Feed>>);

impl Envelopes {
    /// `None` if no Poisson flow crosses a port.
    pub fn new(graph: &PortGraph) -> Option<Self> {
        let is_poisson = |crossing: &&PortCrossing| matches!(crossing.feed, Feed::Poisson { .. });
        let streams = graph.crossings.iter().filter(is_poisson).count();
        if streams == 0 {
            return None;
        }
        // (frames a second, mean bits a second, the factor by which the bucket's rate is above that)
        let mut flows = vec![None::<(f64, f64, f64)>; graph.network.flows.len()];
        for port in 0..graph.port_count() {
            let spare = (1.0 - graph.total_load(port)) * graph.slowest(port).rate.0 as f64;
            let poisson = || graph.at(port).iter().filter(is_poisson);
            let total: f64 = poisson().map(|crossing| graph.demand(crossing)).sum();
            // An overloaded port has no bound with any bucket, so it does not set the rate.
            let factor = if spare > 0.0 { 1.0 + SPARE_SHARE * spare / total } else { f64::INFINITY };
            for crossing in poisson() {
                let Feed::Poisson { rate } = crossing.feed else { continue };
                let flow = flows[crossing.flow].get_or_insert_with(|| (rate, graph.demand(crossing), factor));
                flow.2 = flow.2.min(factor);
            }
        }
        let envelope = |(flow, rates): (usize, Option<(f64, f64, f64)>)| {
            let (frames, mean, factor) = rates?;
            let sizes = wire_sizes(graph.network, flow);
            bucket(sizes.points(), frames, (mean * factor).ceil(), FAILURE / streams as f64)
        };
        Some(Self(flows.into_iter().enumerate().map(envelope).collect()))
    }

    /// The contract that stands for a crossing's flow.
    pub fn contract(&self, crossing: &PortCrossing) -> Feed {
        match (crossing.feed, self.0[crossing.flow]) {
            (Feed::Poisson { .. }, Some(bucket)) => bucket,
            (feed, _) => feed,
        }
    }
}

/// Lundberg's inequality from each of the lifetime's frames on, with room for that frame and for the
/// observed one.
fn bucket(sizes: &[(Size, f64)], frames: f64, rate: f64, failure: f64) -> Option<Feed> {
    let largest = sizes.last()?.0.0 as f64;
    let holds = |theta: f64| {
        let growth: f64 = sizes.iter().map(|(size, p)| p * (theta * size.0 as f64).exp_m1()).sum();
        frames * growth * (1.0 + 1e-9) <= theta * rate
    };
    let (mut low, mut high) = (0.0, 256.0 / largest);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    let burst = 2.0 * largest + ((frames * LIFETIME + 1.0) / failure).ln() / low;
    (burst < 1e15 && rate < 1e15)
        .then_some(Feed::Bucket { burst: Size(burst.ceil() as i64), rate: Rate(rate as i64) })
}
