//! The rules of ARINC 664 part 7, and the load on each link. docs/check.md lists the findings.

mod flows;
mod nodes;

use super::build::Origins;
use super::sources::Origin;
use super::{Drift, Flow, Network, Port, Traffic};
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

/// The part of an end system's jitter that does not come from its own frames.
pub(crate) const TECHNOLOGICAL_JITTER: Time = Time(40_000_000);
pub(crate) const MAX_JITTER: Time = Time(500_000_000);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Severity {
    /// No analysis can bound the delays.
    Error,
    /// A departure from the standard.
    Warning,
    /// Legal, but perhaps not what was meant.
    Note,
}

/// A rule. Scripts rely on its code, so a code never changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rule {
    pub code: &'static str,
    pub severity: Severity,
}

impl Rule {
    const fn new(code: &'static str, severity: Severity) -> Self {
        Self { code, severity }
    }

    fn broken(self, at: Origin, subject: &str, message: String, fix: impl Into<String>) -> Finding {
        Finding { rule: self, at, subject: subject.into(), message, fix: fix.into() }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Finding {
    pub rule: Rule,
    pub at: Origin,
    /// The name of the flow, node or port.
    pub subject: String,
    pub message: String,
    pub fix: String,
}

/// Every finding, in the order of the file.
pub(crate) fn check(network: &Network, origins: &Origins) -> Vec<Finding> {
    let mut findings = Vec::new();
    let jitters = nodes::check(network, origins, &mut findings);
    flows::check(network, origins, &jitters, &mut findings);
    findings.sort_by_key(|finding| finding.at);
    findings
}

/// The slowest rate at which `port` may send.
pub(crate) fn slowest_rate(network: &Network, port: &Port) -> Rate {
    let link_rate = network.links[port.link].rate.min();
    port.service.map_or(link_rate, |service| service.rate.min(link_rate))
}

/// The share of its slowest rate that the flows of `port` take at their fullest. A Poisson flow
/// counts with its mean.
pub(crate) fn load(network: &Network, port: &Port) -> f64 {
    let bits_per_second = |flow: &Flow| match &flow.traffic {
        Traffic::Regulated { interarrival, .. } => {
            largest_frame(network, flow).0 as f64
                * per_second(network.clock_drift.shortest(interarrival.min()))
        }
        Traffic::TokenBucket { rate, .. } => {
            rate.0 as f64 / (1.0 - network.clock_drift.0 as f64 / Drift::WHOLE as f64)
        }
        Traffic::Poisson { rate } => rate * mean_frame_bits(network, flow),
    };
    let total: f64 =
        port.crossings.iter().map(|crossing| bits_per_second(&network.flows[crossing.flow])).sum();
    total / slowest_rate(network, port).0 as f64
}

fn per_second(gap: Time) -> f64 {
    PS_PER_SECOND as f64 / gap.0 as f64
}

fn largest_frame(network: &Network, flow: &Flow) -> Size {
    network.wire_size(flow.payload.max())
}

fn mean_frame_bits(network: &Network, flow: &Flow) -> f64 {
    let points = flow.payload.distribution().points().iter();
    let padded = points.take_while(|point| point.0 < network.pad_payload_to);
    let padding: f64 = padded.map(|point| (network.pad_payload_to.0 - point.0.0) as f64 * point.1).sum();
    flow.payload.mean() + padding + network.frame_overhead.0 as f64
}
