//! The JSON of `analyze`. Figures are not rounded, and `null` is unbounded.

use serde::Serialize;

use super::requirements::{RequirementExt, Unit, margin};
use super::{Rows, Selection};
use crate::analysis::{
    Analysis, Argument, Method, QueueNetworkResult, Requirement, RequirementKind, Verdict,
};
use crate::distribution::Tail;
use crate::network::{Phasing, Side};
use crate::output::Output;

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
    verdict: String,
    not_understood: &'a [String],
    assumptions: &'a [String],
    defaults_used: &'a [String],
    warnings: Vec<&'a String>,
    requirements: Vec<Judged<'a>>,
    paths: Vec<Path<'a>>,
    ports: Vec<Port<'a>>,
    switches: Vec<Switch<'a>>,
    queues: Vec<Queue<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    queue_network: Option<&'a QueueNetworkResult>,
}

/// A requirement with the names of its path or port.
#[derive(Serialize)]
pub(crate) struct Judged<'a> {
    kind: RequirementKind,
    #[serde(flatten)]
    subject: Subject<'a>,
    unit: Unit,
    limit: f64,
    bound: Option<f64>,
    margin: Option<f64>,
    verdict: Verdict,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Subject<'a> {
    Path {
        flow: &'a str,
        destination: &'a str,
    },
    Port {
        node: &'a str,
        to: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        network: Option<Side>,
    },
}

impl<'a> Judged<'a> {
    pub fn new(requirement: &Requirement, Analysis { paths, ports, .. }: &'a Analysis) -> Self {
        let Requirement { kind, index: row, limit, bound, verdict } = *requirement;
        let subject = match requirement.rows() {
            Rows::Paths => Subject::Path { flow: &paths[row].flow, destination: &paths[row].destination },
            _ => Subject::Port { node: &ports[row].node, to: &ports[row].to, network: ports[row].network },
        };
        Self { kind, subject, unit: requirement.unit(), limit, bound, margin: requirement.margin(), verdict }
    }
}

#[derive(Serialize)]
struct Path<'a> {
    flow: &'a str,
    destination: &'a str,
    route: &'a [String],
    best_case_us: f64,
    worst_case_us: Option<f64>,
    delay_us: Quantiles<'a>,
    argument: Argument,
    delay_jitter_us: Option<f64>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    networks: &'a [Side],
    #[serde(flatten)]
    copies: Option<Copies>,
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
struct Copies {
    skew_us: Option<f64>,
    may_be_overtaken: bool,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<Side>,
    load: f64,
    best_case_us: f64,
    worst_case_us: Option<f64>,
    delay_us: Quantiles<'a>,
    worst_backlog_bytes: Option<Bytes>,
    worst_backlog_frames: Option<u64>,
    backlog_bytes: Vec<Option<Bytes>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    priorities: Vec<Class<'a>>,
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
struct Class<'a> {
    priority: u8,
    load: f64,
    worst_case_us: Option<f64>,
    delay_us: Quantiles<'a>,
    worst_backlog_bytes: Option<Bytes>,
    worst_backlog_frames: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_tail: Option<&'a Tail>,
}

#[derive(Serialize)]
struct Switch<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    network: Option<Side>,
    worst_backlog_bytes: Option<Bytes>,
    worst_backlog_frames: Option<u64>,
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

pub(crate) fn document<'a>(selection: &Selection<'a>) -> Document<'a> {
    let &Selection { output, analysis, epsilon, .. } = selection;
    let whole = |tail| output.request.tails.then_some(tail);
    let requirements =
        selection.rows(Rows::Requirements).iter().map(|&row| &output.analysis.requirements[row]);
    let paths = selection.rows(Rows::Paths).iter().map(|&index| {
        let path = &analysis.paths[index];
        Path {
            flow: &path.flow,
            destination: &path.destination,
            route: &path.route,
            best_case_us: path.best_case_us,
            worst_case_us: path.worst_case_us,
            delay_us: Quantiles(&path.delay, epsilon),
            argument: path.argument,
            delay_jitter_us: path.delay_jitter_us,
            networks: &path.networks,
            copies: (path.networks.len() > 1)
                .then_some(Copies { skew_us: path.skew_us, may_be_overtaken: path.may_be_overtaken }),
            mean_delay_us: path.mean_delay_us,
            reached: output.reached().map(|reached| Reached {
                reached_us: reached[index],
                certainly_missed: output.is_certainly_missed(index),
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
    let ports = selection.rows(Rows::Ports).iter().map(|&index| &analysis.ports[index]).map(|port| Port {
        node: &port.node,
        to: &port.to,
        network: port.network,
        load: port.load,
        best_case_us: port.best_case_us,
        worst_case_us: port.worst_case_us,
        delay_us: Quantiles(&port.delay, epsilon),
        worst_backlog_bytes: port.worst_backlog_bytes.map(Bytes::at_least),
        backlog_bytes: epsilon.iter().map(|&at| port.backlog.quantile(at).map(Bytes::at_least)).collect(),
        buffer_bytes: port.buffer_bytes.map(|bytes| Bytes(bytes as u64)),
        buffer_verdict: port.buffer_verdict,
        worst_backlog_frames: port.worst_backlog_frames,
        priorities: port
            .classes
            .iter()
            .map(|class| Class {
                priority: class.priority,
                load: class.load,
                worst_case_us: class.worst_case_us,
                delay_us: Quantiles(&class.delay, epsilon),
                worst_backlog_bytes: class.worst_backlog_bytes.map(Bytes::at_least),
                worst_backlog_frames: class.worst_backlog_frames,
                delay_tail: whole(&class.delay),
            })
            .collect(),
        approximate: port.approximate,
        delay_tail: whole(&port.delay),
        backlog_tail: whole(&port.backlog),
    });
    let switches =
        selection.rows(Rows::Switches).iter().map(|&row| &analysis.switches[row]).map(|switch| Switch {
            name: &switch.name,
            network: switch.network,
            worst_backlog_bytes: switch.worst_backlog_bytes.map(Bytes::at_least),
            worst_backlog_frames: switch.worst_backlog_frames,
        });
    let queues =
        selection.rows(Rows::Queues).iter().map(|&index| &analysis.queues[index]).map(|queue| Queue {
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
        network: output.network.name(),
        method: analysis.method,
        phasing: analysis.phasing,
        epsilon,
        proven: output.passed(),
        verdict: output.verdict(),
        not_understood: &output.analysis.not_understood,
        assumptions: &analysis.assumptions,
        defaults_used: &output.network.defaults_used,
        warnings: output.all_warnings(),
        requirements: requirements.map(|it| Judged::new(it, analysis)).collect(),
        paths: paths.collect(),
        ports: ports.collect(),
        switches: switches.collect(),
        queues: queues.collect(),
        queue_network: analysis.queue_network.as_ref(),
    }
}
