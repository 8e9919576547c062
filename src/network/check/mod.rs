//! The rules of ARINC 664 part 7, the load on each link, and what is legal but doubtful. docs/reference/check.md
//! lists the findings.

mod flows;
mod nodes;
mod schedule;

use itertools::Itertools;

use super::sources::Origin;
use super::{Crossing, Drift, Flow, Network, Port, Side, Traffic};
use crate::Place;
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

/// The part of an end system's jitter that does not come from its own frames.
pub(crate) const TECHNOLOGICAL_JITTER: Time = Time::from_micros(40);
pub(crate) const MAX_JITTER: Time = Time::from_micros(500);

const NOT_UNDERSTOOD: Rule = Rule::new("not-understood", Severity::Warning);

/// How much a [`Finding`] matters. The worst is the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Severity {
    /// No analysis can bound the delays.
    Error,
    /// A departure from the standard, or input that was not understood.
    Warning,
    /// Legal, but perhaps not what was meant.
    Note,
}

/// Something that [`Network::check`] found.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The name of the rule. Scripts rely on it, so it never changes.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// Where the input states it. A generated network has no places.
    #[serde(flatten)]
    pub place: Option<Place>,
    /// The name of the flow, node, port or network.
    pub subject: String,
    /// What was found.
    pub message: String,
    /// What to do about it.
    pub fix: String,
    /// Whether the rule is one of ARINC 664 part 7, which a network of another kind need not keep.
    #[serde(skip)]
    pub is_arinc: bool,
}

#[derive(Debug, Clone, Copy)]
struct Rule {
    code: &'static str,
    severity: Severity,
    is_arinc: bool,
}

impl Rule {
    const fn new(code: &'static str, severity: Severity) -> Self {
        Self { code, severity, is_arinc: false }
    }

    const fn arinc(code: &'static str) -> Self {
        Self { code, severity: Severity::Warning, is_arinc: true }
    }
}

/// The findings so far, each with its position.
#[derive(Default)]
struct Findings(Vec<(Origin, Finding)>);

impl Findings {
    fn add(&mut self, rule: Rule, at: Origin, subject: &str, message: String, fix: impl Into<String>) {
        let Rule { code, severity, is_arinc } = rule;
        self.0.push((
            at,
            Finding {
                code,
                severity,
                place: None,
                subject: subject.into(),
                message,
                fix: fix.into(),
                is_arinc,
            },
        ));
    }
}

impl Network {
    /// Holds the network against the rules of ARINC 664 part 7 and of good sense, without an analysis.
    /// The findings are in the order of the input.
    pub fn check(&self) -> Vec<Finding> {
        let mut findings = Findings::default();
        for (sentence, &at) in self.not_understood.iter().zip(&self.origins.not_understood) {
            let (cause, fix) = sentence
                .rsplit_once("; ")
                .unwrap_or((sentence, "remove it from `not_understood` once it is dealt with"));
            findings.add(NOT_UNDERSTOOD, at, &self.name, cause.into(), fix);
        }
        let jitters = nodes::check(self, &mut findings);
        flows::check(self, &jitters, &mut findings);
        schedule::check(self, &mut findings);
        findings.0.sort_by_key(|(at, _)| *at);
        findings
            .0
            .into_iter()
            .map(|(at, finding)| Finding { place: self.origins.places.get(at), ..finding })
            .collect()
    }

    /// The findings by which an analysis may not be the one that was meant, such as priorities that no
    /// node honours. There is one for each rule, and its message counts the others.
    pub fn findings_for_analysis(&self) -> Vec<Finding> {
        let findings = self.check();
        let first_of = |rule: &Rule| {
            let mut found = findings.iter().filter(|finding| finding.code == rule.code);
            let mut first = found.next()?.clone();
            if let more @ 1.. = found.count() {
                first.message += &format!(" (and {more} more like it)");
            }
            Some(first)
        };
        [flows::IDLE_PRIORITY, flows::OVERHEAD, flows::LONG_FRAME, schedule::PARTIAL]
            .iter()
            .filter_map(first_of)
            .collect_vec()
    }
}

/// The slowest rate at which `port` may send.
pub(crate) fn slowest_rate(network: &Network, port: &Port) -> Rate {
    let link_rate = network.links[port.link].rate.min();
    port.service.map_or(link_rate, |service| service.rate.min(link_rate))
}

/// The flows of `crossings` on side A, and those on side B.
fn by_side<'n>(network: &'n Network, crossings: &'n [Crossing]) -> [impl Iterator<Item = &'n Flow>; 2] {
    [Side::A, Side::B].map(|side| flows(network, crossings).filter(move |flow| flow.is_on(side)))
}

fn flows<'n>(network: &'n Network, crossings: &'n [Crossing]) -> impl Iterator<Item = &'n Flow> {
    crossings.iter().map(|crossing| &network.flows[crossing.flow])
}

/// The share of its slowest rate that the flows of `port` take at their fullest, on the busier side
/// of a redundant network. A Poisson flow counts with its mean.
pub(crate) fn load(network: &Network, port: &Port) -> f64 {
    let [a, b] = by_side(network, &port.crossings)
        .map(|flows| flows.map(|flow| bits_per_second(network, flow)).sum::<f64>());
    a.max(b) / slowest_rate(network, port).0 as f64
}

/// What `flow` sends on the wire at its fullest, or a Poisson flow at its mean.
pub(crate) fn bits_per_second(network: &Network, flow: &Flow) -> f64 {
    let drift = network.clock_drift;
    match &flow.traffic {
        Traffic::Regulated { interarrival, .. } => {
            largest_frame(network, flow).0 as f64 * per_second(drift.shortest(interarrival.min()))
        }
        Traffic::TokenBucket { rate, .. } => rate.0 as f64 / (1.0 - drift.0 as f64 / Drift::WHOLE as f64),
        Traffic::Poisson { rate } => rate * mean_frame_bits(network, flow),
    }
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
    let padding: f64 = padded.map(|point| (network.pad_payload_to - point.0).0 as f64 * point.1).sum();
    flow.payload.mean() + padding + network.frame_overhead.0 as f64
}
