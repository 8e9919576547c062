//! The JSON of `analyze`. Figures are not rounded, and `null` is unbounded.

use serde::Serialize;

use super::{View, margin};
use crate::analysis::{Method, QueueNetworkResult, Verdict};
use crate::distribution::Tail;
use crate::network::Phasing;

/// Rises when a field changes its meaning or goes. New fields leave it as it is.
pub(crate) const SCHEMA: u32 = 1;

#[derive(Serialize)]
pub(crate) struct Document<'a> {
    schema: u32,
    network: &'a str,
    method: Method,
    phasing: Phasing,
    epsilon: &'a [f64],
    proven: bool,
    assumptions: &'a [String],
    defaults_used: &'a [String],
    warnings: Vec<&'a String>,
    paths: Vec<Path<'a>>,
    ports: Vec<Port<'a>>,
    queues: Vec<Queue<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    queue_network: Option<&'a QueueNetworkResult>,
}

#[derive(Serialize)]
struct Path<'a> {
    flow: &'a str,
    destination: &'a str,
    route: &'a [String],
    best_case_us: f64,
    worst_case_us: Option<f64>,
    delay_us: Quantiles<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mean_delay_us: Option<f64>,
    #[serde(flatten)]
    reached: Option<Reached>,
    deadline_us: Option<f64>,
    #[serde(flatten)]
    deadline: Option<Deadline>,
    verdict: Verdict,
    approximate: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_tail: Option<&'a Tail>,
}

#[derive(Serialize)]
struct Reached {
    reached_us: Option<f64>,
    certainly_missed: bool,
}

#[derive(Serialize)]
struct Deadline {
    deadline_epsilon: Option<f64>,
    margin_us: Option<f64>,
    miss_probability: Option<f64>,
    miss_probability_per_hour: Option<f64>,
}

#[derive(Serialize)]
struct Port<'a> {
    node: &'a str,
    to: &'a str,
    load: f64,
    best_case_us: f64,
    worst_case_us: Option<f64>,
    delay_us: Quantiles<'a>,
    worst_backlog_bytes: Option<Bytes>,
    backlog_bytes: Vec<Option<Bytes>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    buffer_bytes: Option<Bytes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    buffer_verdict: Option<Verdict>,
    approximate: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_tail: Option<&'a Tail>,
    #[serde(skip_serializing_if = "Option::is_none")]
    backlog_tail: Option<&'a Tail>,
}

#[derive(Serialize)]
struct Queue<'a> {
    name: &'a str,
    utilization: f64,
    mean_count: Option<f64>,
    mean_waiting_us: Option<f64>,
    mean_delay_us: Option<f64>,
    delay_us: Quantiles<'a>,
    occupancy: Quantiles<'a>,
    approximate: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_tail: Option<&'a Tail>,
    #[serde(skip_serializing_if = "Option::is_none")]
    occupancy_tail: Option<&'a Tail>,
}

/// The figure of a tail at each probability.
struct Quantiles<'a>(&'a Tail, &'a [f64]);

impl Serialize for Quantiles<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|&epsilon| self.0.quantile(epsilon)))
    }
}

/// A size, rounded up to whole bytes, so that a program may read it as an integer.
#[derive(Serialize)]
struct Bytes(u64);

impl Bytes {
    fn at_least(bytes: f64) -> Self {
        Self(bytes.ceil() as u64)
    }
}

/// The document for `view`, with the whole distributions if `tails` is set.
pub(crate) fn document<'a>(view: &View<'a>, tails: bool) -> Document<'a> {
    let &View { study, analysis, epsilon, .. } = view;
    let whole = |tail| tails.then_some(tail);
    let paths = view.paths.iter().map(|&index| {
        let path = &analysis.paths[index];
        Path {
            flow: &path.flow,
            destination: &path.destination,
            route: &path.route,
            best_case_us: path.best_case_us,
            worst_case_us: path.worst_case_us,
            delay_us: Quantiles(&path.delay, epsilon),
            mean_delay_us: path.mean_delay_us,
            reached: study.reached.as_ref().map(|reached| Reached {
                reached_us: reached[index],
                certainly_missed: view.is_certainly_missed(index),
            }),
            deadline_us: path.deadline_us,
            deadline: path.deadline_us.map(|_| Deadline {
                deadline_epsilon: path.deadline_epsilon,
                margin_us: margin(path),
                miss_probability: path.miss_probability,
                miss_probability_per_hour: path.miss_probability_per_hour,
            }),
            verdict: path.verdict,
            approximate: path.approximate,
            delay_tail: whole(&path.delay),
        }
    });
    let ports = view.ports.iter().map(|&index| &analysis.ports[index]).map(|port| Port {
        node: &port.node,
        to: &port.to,
        load: port.load,
        best_case_us: port.best_case_us,
        worst_case_us: port.worst_case_us,
        delay_us: Quantiles(&port.delay, epsilon),
        worst_backlog_bytes: port.worst_backlog_bytes.map(Bytes::at_least),
        backlog_bytes: epsilon.iter().map(|&at| port.backlog.quantile(at).map(Bytes::at_least)).collect(),
        buffer_bytes: port.buffer_bytes.map(|bytes| Bytes(bytes as u64)),
        buffer_verdict: port.buffer_verdict,
        approximate: port.approximate,
        delay_tail: whole(&port.delay),
        backlog_tail: whole(&port.backlog),
    });
    let queues = view.queues.iter().map(|&index| &analysis.queues[index]).map(|queue| Queue {
        name: &queue.name,
        utilization: queue.utilization,
        mean_count: queue.mean_count,
        mean_waiting_us: queue.mean_waiting_us,
        mean_delay_us: queue.mean_delay_us,
        delay_us: Quantiles(&queue.delay, epsilon),
        occupancy: Quantiles(&queue.occupancy, epsilon),
        approximate: queue.approximate,
        delay_tail: whole(&queue.delay),
        occupancy_tail: whole(&queue.occupancy),
    });
    Document {
        schema: SCHEMA,
        network: study.network.name(),
        method: analysis.method,
        phasing: analysis.phasing,
        epsilon,
        proven: analysis.is_proven(),
        assumptions: &analysis.assumptions,
        defaults_used: &study.network.defaults_used,
        warnings: study.network.warnings.iter().chain(&analysis.warnings).collect(),
        paths: paths.collect(),
        ports: ports.collect(),
        queues: queues.collect(),
        queue_network: analysis.queue_network.as_ref(),
    }
}
