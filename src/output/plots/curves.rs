//! What an analysis knows of one delay or backlog, and the words for what each of its curves claims.

use super::distributions::Quantity;
use crate::analysis::{
    Analysis, ClassResult, Estimate, HopResult, Method, PathResult, PortResult, QueueResult,
};
use crate::distribution::Tail;
use crate::output::analysis::{AnalysisOutput, Rows, keyword, port_name, prose};

pub(crate) const ESTIMATE_KEY: &str = "Estimate: the distribution that frames really have in the traffic that `simulate` plays. It proves nothing.";

/// The falling probabilities at which an estimate is drawn: so many even `shares` of the frames, and then these
/// `digits` in every `stride`th decade. All are among those at which it is worked out.
pub(crate) fn probabilities(shares: u32, digits: &[f64], stride: usize) -> Vec<f64> {
    let body = (1..=shares).rev().map(|share| f64::from(share) / f64::from(shares));
    let tail =
        (3..).step_by(stride).flat_map(|decade| digits.iter().map(move |digit| digit * 10f64.powi(-decade)));
    // A little more, so that a last bit that is off does not reach for the next step.
    let all = body.chain([1e-2]).chain(tail).map(|p| p * (1.0 + 1e-12));
    all.take_while(|&p| p >= Estimate::DEPTH).collect()
}

/// A way to draw a distribution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Tail,
    Cdf,
    Density,
}

/// What the tail that a method gives says of the true one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    Bound,
    IndependentHops,
    SteadyState,
    Approximation,
}

impl Claim {
    pub(crate) fn of(analysis: &Analysis) -> Self {
        match analysis.method {
            _ if analysis.ports.is_empty() => Self::SteadyState,
            Method::Pc => Self::IndependentHops,
            _ => Self::Bound,
        }
    }

    /// The curve's name in a legend.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Bound => "bound",
            Self::IndependentHops => "pc",
            Self::SteadyState => "steady state",
            Self::Approximation => "approximation",
        }
    }

    /// What the curve is, for a caption.
    pub(crate) fn key(self, form: Form, analysis: &Analysis) -> String {
        let bound = match form {
            Form::Tail => "an upper bound on the tail, so the true one lies on or below it",
            Form::Cdf => "a lower bound on the CDF, so the true one lies on or above it",
            Form::Density => "it has no density, so a line marks its figure at one probability",
        };
        match self {
            Self::Bound if analysis.method == Method::WorstCase => {
                format!("Bound, by method worst-case: {bound}. It holds whatever the phases.")
            }
            Self::Bound => format!(
                "Bound, under phasing {}: {bound}. It is for one frame, with independent draws and {}.",
                keyword(&analysis.phasing),
                prose::phasing_assumption(analysis.phasing)
            ),
            Self::IndependentHops => {
                "Method pc assumes independent hops, so it is no bound for a real frame.".into()
            }
            Self::SteadyState => "Steady state: exact for Poisson arrivals and exponential services.".into(),
            Self::Approximation => {
                "Approximation: it takes the arrivals at a queue as Poisson, and may be too low.".into()
            }
        }
    }
}

/// The curves and lines of one quantity at one place.
#[derive(Debug, Clone)]
pub(crate) struct Curves<'a> {
    /// What tells it from the others in a plot, if there are others.
    pub name: String,
    pub analysis: &'a Analysis,
    /// The method's own tail, unless the method is the estimate.
    pub tail: Option<&'a Tail>,
    pub claim: Claim,
    pub estimate: Option<&'a Estimate>,
    pub worst: Option<f64>,
    /// The deadline or the buffer.
    pub limit: Option<f64>,
    /// The probability with which a soft deadline may be missed.
    pub allowed: Option<f64>,
}

impl<'a> Curves<'a> {
    fn new(
        analysis: &'a Analysis,
        tail: &'a Tail,
        estimate: &'a Option<Estimate>,
        approximate: bool,
    ) -> Self {
        Self {
            name: String::new(),
            analysis,
            tail: (analysis.method != Method::Estimate).then_some(tail),
            claim: if approximate { Claim::Approximation } else { Claim::of(analysis) },
            estimate: estimate.as_ref(),
            worst: None,
            limit: None,
            allowed: None,
        }
    }

    pub(crate) fn of_path(analysis: &'a Analysis, path: &'a PathResult) -> Self {
        let (worst, limit, allowed) = (path.worst_case_us, path.deadline_us, path.deadline_epsilon);
        Self { worst, limit, allowed, ..Self::new(analysis, &path.delay, &path.estimate, path.approximate) }
    }

    pub(crate) fn of_hop(analysis: &'a Analysis, hop: &'a HopResult) -> Self {
        let (name, approximate) = match (hop.port, hop.queue) {
            (Some(port), _) => (port_name(&analysis.ports[port]), analysis.ports[port].approximate),
            (_, queue) => {
                let queue = &analysis.queues[queue.expect("a hop is a port or a queue")];
                (format!("queue {}", queue.name), queue.approximate)
            }
        };
        Self::new(analysis, &hop.delay, &hop.estimate, approximate).named(name)
    }

    pub(crate) fn of_backlog(analysis: &'a Analysis, port: &'a PortResult) -> Self {
        let curves = Self::new(analysis, &port.backlog, &port.estimate_backlog, port.approximate);
        Self { worst: port.worst_backlog_bytes, limit: port.buffer_bytes, ..curves }
    }

    /// Of a row of one of the tables, if it has this quantity.
    pub(crate) fn of_row(
        output: &'a AnalysisOutput,
        rows: Rows,
        row: usize,
        quantity: Quantity,
    ) -> Option<Self> {
        let analysis @ Analysis { paths, ports, queues, .. } = &output.analysis;
        Some(match (rows, quantity) {
            (Rows::Paths, Quantity::Delay) => Self::of_path(analysis, &paths[row]),
            (Rows::Ports, Quantity::Backlog) => Self::of_backlog(analysis, &ports[row]),
            (Rows::Ports, Quantity::Delay) => {
                let port = &ports[row];
                Self {
                    worst: port.worst_case_us,
                    ..Self::new(analysis, &port.delay, &port.estimate, port.approximate)
                }
            }
            (Rows::Priorities, Quantity::Delay) => Self::of_class(analysis, output.class(row)),
            (Rows::Queues, Quantity::Delay) => Self::of_queue(analysis, &queues[row], &queues[row].delay),
            (Rows::Queues, Quantity::Count) => Self::of_queue(analysis, &queues[row], &queues[row].occupancy),
            _ => return None,
        })
    }

    pub(crate) fn of_class(analysis: &'a Analysis, (port, class): (&PortResult, &'a ClassResult)) -> Self {
        Self {
            worst: class.worst_case_us,
            ..Self::new(analysis, &class.delay, &class.estimate, port.approximate)
        }
    }

    /// `tail` is the delay or the occupancy of `queue`, which are the same by every method.
    pub(crate) fn of_queue(analysis: &'a Analysis, queue: &QueueResult, tail: &'a Tail) -> Self {
        let claim = if queue.approximate { Claim::Approximation } else { Claim::SteadyState };
        Self { tail: Some(tail), claim, ..Self::new(analysis, tail, &None, false) }
    }

    #[must_use]
    pub(crate) fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }
}
