//! How good an analysed network is.

use itertools::Itertools;
use serde::Serialize;

use crate::analysis::{Analysis, IncrementalWorstCase, Requirement, RequirementKind, Verdict};
use crate::network::roles::PREAMBLE_AND_GAP;
use crate::units::Time;

/// What one changed priority or route must gain to be kept: a point of the least margin.
const PRICE_OF_A_CHANGE: f64 = 0.01;
/// Without requirements, a change must lower the mean by this many times less, since one flow is a small part of it.
const MEAN_WEIGHT: f64 = 10.0;

/// An analysis in a few figures.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Standing {
    /// The number of requirements. A flow's deadline counts once for each destination.
    pub requirements: usize,
    /// How many of them are proven.
    pub proven: usize,
    /// The number of paths without a bound.
    pub unbounded_paths: usize,
    /// The least margin of a requirement that has a bound, as a share of its limit.
    pub least_margin: Option<f64>,
    /// The mean over the paths that have a worst case.
    pub mean_worst_case_us: Option<f64>,
    /// The number of flows that their messages overload.
    pub overloaded_flows: usize,
    /// What the flows with messages reserve together, if there are any: Lmax + 20 B in each BAG.
    pub bandwidth_mbit_s: Option<f64>,
}

impl Standing {
    /// The figures of `analysis`.
    pub fn of(analysis: &Analysis) -> Self {
        let unbounded = analysis.paths.iter().filter(|path| path.verdict == Verdict::Unbounded).count();
        let worst_cases_us = analysis.paths.iter().filter_map(|path| path.worst_case_us);
        let flows = || analysis.messages.iter().unique_by(|row| &row.flow);
        let reserved = flows().map(|row| 8.0 * (row.lmax_bytes + PREAMBLE_AND_GAP.bytes()) / row.bag_us);
        Self {
            overloaded_flows: flows().filter(|row| row.queued.is_none()).count(),
            bandwidth_mbit_s: reserved.sum1(),
            ..Self::new(&analysis.requirements, worst_cases_us, unbounded)
        }
    }

    fn new(
        requirements: &[Requirement],
        worst_cases_us: impl Iterator<Item = f64>,
        unbounded_paths: usize,
    ) -> Self {
        let (count, sum) = worst_cases_us.fold((0, 0.0), |(count, sum), worst| (count + 1, sum + worst));
        Self {
            requirements: requirements.len(),
            proven: requirements.iter().filter(|requirement| requirement.verdict == Verdict::Met).count(),
            unbounded_paths,
            least_margin: requirements.iter().filter_map(relative_margin).reduce(f64::min),
            mean_worst_case_us: (count > 0).then(|| sum / f64::from(count)),
            overloaded_flows: 0,
            bandwidth_mbit_s: None,
        }
    }

    /// Whether the first of these that differs is worse: unbounded paths, overloaded flows, failing requirements,
    /// the bandwidth, the least margin, the mean.
    pub(super) fn is_worse_than(&self, other: &Self) -> bool {
        let rank = |of: &Self| {
            let faults = (of.unbounded_paths, of.overloaded_flows, of.failing());
            (faults, of.bandwidth_mbit_s, of.least_margin.map(|margin| -margin), of.mean_worst_case_us)
        };
        rank(self) > rank(other)
    }

    pub(super) fn failing(&self) -> usize {
        self.requirements - self.proven
    }
}

/// The margin as a share of the limit, so that delays and buffers compare.
pub(super) fn relative_margin(requirement: &Requirement) -> Option<f64> {
    // A port that is just deep enough is no nearer to failing for it, and would hide every other margin.
    if (requirement.kind, requirement.verdict) == (RequirementKind::QueueDepth, Verdict::Met) {
        return None;
    }
    // A limit of 0 has no shares. A picosecond stands in for it.
    Some(requirement.margin()? / requirement.limit.max(1e-6))
}

/// What the search lowers: the first field that differs decides.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Score {
    unbounded_paths: usize,
    /// The sum of the loads above 100%, which falls before any path has a bound.
    overload: f64,
    overloaded_flows: usize,
    pub failing: usize,
    bandwidth_mbit_s: Option<f64>,
    /// How far the failing requirements are off, less the least margin, plus the price of the changes.
    cost: f64,
    mean_worst_case_us: Option<f64>,
}

impl Score {
    /// `changes` counts the priorities and routes that differ from the input.
    pub fn new(analysis: &Analysis, changes: usize) -> Self {
        // In millionths, so that the order of a sum's terms cannot pass for a gain.
        let overload = analysis.ports.iter().map(|port| (port.load - 1.0).max(0.0)).sum::<f64>();
        Self::from_parts(Standing::of(analysis), &analysis.requirements, (overload * 1e6).round(), changes)
    }

    /// The score of a network with the same loads and contracts as this one, from its worst case alone.
    pub fn of_variant(&self, worst: &IncrementalWorstCase, changes: usize) -> Self {
        let (requirements, unbounded) =
            (worst.requirements(), worst.worst_cases().filter(Option::is_none).count());
        let standing =
            Standing::new(&requirements, worst.worst_cases().flatten().map(Time::micros), unbounded);
        let Self { overloaded_flows, bandwidth_mbit_s, overload, .. } = *self;
        Self::from_parts(
            Standing { overloaded_flows, bandwidth_mbit_s, ..standing },
            &requirements,
            overload,
            changes,
        )
    }

    /// Whether every path and every message has a bound.
    pub fn is_bounded(&self) -> bool {
        self.unbounded_paths + self.overloaded_flows == 0
    }

    /// Whether this is better than `other` by at least a twentieth of the price of a change.
    pub fn is_clearly_below(&self, other: &Self) -> bool {
        Self { cost: self.cost + PRICE_OF_A_CHANGE / 20.0, ..*self } < *other
    }

    fn from_parts(standing: Standing, requirements: &[Requirement], overload: f64, changes: usize) -> Self {
        // Logarithms keep one hopeless requirement from outweighing all the others.
        let excess = |margin: f64| if margin < 0.0 { (1.0 - margin).ln() } else { -margin };
        let failing = requirements.iter().filter_map(relative_margin).filter(|&margin| margin < 0.0);
        let cost = match standing.least_margin {
            Some(least) => failing.map(excess).sum::<f64>() + excess(least),
            None => standing.mean_worst_case_us.map_or(0.0, |mean| MEAN_WEIGHT * mean.max(1e-6).ln()),
        };
        Self {
            unbounded_paths: standing.unbounded_paths,
            overload,
            overloaded_flows: standing.overloaded_flows,
            failing: standing.failing(),
            bandwidth_mbit_s: standing.bandwidth_mbit_s,
            cost: cost + PRICE_OF_A_CHANGE * changes as f64,
            mean_worst_case_us: standing.mean_worst_case_us,
        }
    }
}
