//! The moment generating function of each flow's frame size, on the grid of exponents.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::grid::Grid;
use crate::analysis::graph::Feed;
use crate::distribution::Distribution;
use crate::network::Network;
use crate::units::Size;

/// Finer laws are merged upwards. No AFDX law is finer, since a payload has at most 1,472 sizes.
const MAX_POINTS: usize = 2048;

/// A flow's sizes on the wire.
pub(super) fn wire_sizes(network: &Network, flow: usize) -> Distribution<Size> {
    network.flows[flow]
        .payload
        .distribution()
        .map(|payload| network.wire_size(payload))
        .coarsen_up(MAX_POINTS)
}

/// ln E[exp(θ·size)] for one law, over the indices that the ports of its flows need.
pub(super) struct SizeMoments {
    first: i32,
    moments: Vec<FrameMoment>,
}

/// M = E\[exp(θ·size)\] for one frame of a flow, at one exponent.
#[derive(Clone, Copy)]
pub(super) struct FrameMoment {
    /// The flow's log-moment for each unit of its amount: ln M for a frame of a virtual link, M − 1 for a frame
    /// that a Poisson flow sends on average, and θ for a bit of a token bucket.
    pub log: f64,
    /// M.
    pub value: f64,
    /// 1 / M: the factor by which a moment falls if the frame stays away.
    pub inverse: f64,
}

impl FrameMoment {
    pub fn new(log: f64) -> Self {
        Self { log, value: log.exp(), inverse: (-log).exp() }
    }
}

impl SizeMoments {
    /// One for each flow, shared by those with one law. `indices` gives each flow's range.
    pub fn of_flows(network: &Network, grid: Grid, indices: &[Option<Range<i32>>]) -> Vec<Arc<Self>> {
        // Equal laws share their points.
        let law = |flow: usize| std::ptr::from_ref(network.flows[flow].payload.distribution()).addr();
        let laws: Vec<usize> = (0..indices.len()).into_par_iter().map(law).collect();
        let one = |(law, flows): (usize, Vec<usize>)| {
            let ranges = flows.iter().filter_map(|&flow| indices[flow].clone());
            let indices = ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
            let thetas: Vec<f64> = indices.clone().map(|index| grid.theta(index)).collect();
            let logs = if thetas.is_empty() { thetas } else { logs(&wire_sizes(network, flows[0]), &thetas) };
            let moments = logs.into_iter().map(FrameMoment::new).collect();
            (law, Arc::new(Self { first: indices.start, moments }))
        };
        let by_law: HashMap<_, _> =
            laws.iter().copied().zip(0..).into_group_map().into_par_iter().map(one).collect();
        laws.iter().map(|law| by_law[law].clone()).collect()
    }

    /// The moment at the exponent `index`, for a flow that comes as `feed`.
    pub fn at(&self, grid: Grid, index: i32, feed: Feed) -> FrameMoment {
        let frame = self.moments[(index - self.first) as usize];
        match feed {
            Feed::Regulated { .. } => frame,
            Feed::Poisson { .. } => FrameMoment { log: frame.log.exp_m1(), ..frame },
            Feed::Bucket { .. } | Feed::Unknown => FrameMoment { log: grid.theta(index), ..frame },
        }
    }
}

/// Horner's rule on E[exp(−θ·(largest − size))], which cannot overflow.
fn logs(sizes: &Distribution<Size>, thetas: &[f64]) -> Vec<f64> {
    let points = sizes.points();
    let mut sums = vec![points[0].1; thetas.len()];
    let (mut gap, mut decays) = (0, Vec::new());
    for pair in points.windows(2) {
        if pair[1].0.0 - pair[0].0.0 != gap {
            gap = pair[1].0.0 - pair[0].0.0;
            decays = thetas.iter().map(|theta| (-theta * gap as f64).exp()).collect();
        }
        for (sum, decay) in sums.iter_mut().zip(&decays) {
            *sum = *sum * decay + pair[1].1;
        }
    }
    let (smallest, largest) = (sizes.min().0 as f64, sizes.max().0 as f64);
    // Each of at most 2,048 steps may round down by a few parts in 2⁵³.
    let log =
        |(sum, theta): (&f64, &f64)| (theta * largest + sum.max(1e-300).ln()).max(theta * smallest) + 1e-12;
    sums.iter().zip(thetas).map(log).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logs_match_the_defining_sum() {
        let points = [(Size(800), 0.5), (Size(1600), 0.25), (Size(2400), 0.125), (Size(12_000), 0.125)];
        let thetas = [1e-5, 1e-3, 2e-2];
        for (got, theta) in logs(&Distribution::new(points).unwrap(), &thetas).into_iter().zip(thetas) {
            let exact = points.iter().map(|(size, p)| p * (theta * size.0 as f64).exp()).sum::<f64>().ln();
            assert!((exact..exact + 1e-10).contains(&got), "{got} against {exact}");
        }
    }
}
