//! Bounds on delay and backlog for every path and port.

mod assemble;
mod assumed_laws;
mod assumptions;
mod bound;
mod estimate;
mod extremes;
mod graph;
mod incremental;
pub(crate) mod messages;
pub(crate) mod pc;
mod policing;
mod policy;
mod quantiles;
mod queues;
mod results;
mod verdicts;
mod walk;
mod worst_case;

use std::ops::RangeInclusive;

#[cfg(test)]
pub(crate) use bound::unsound::as_if_no_frame_waited_upstream;
pub use estimate::Estimate;
pub use incremental::IncrementalWorstCase;
pub use messages::{LatencyParts, MessageResult};
pub use policing::PolicingResult;
pub use queues::{JointState, QueueNetworkResult};
pub use results::{
    Analysis, Argument, ClassResult, HopResult, PathResult, PortResult, QueueResult, Requirement,
    RequirementKind, Subject, SwitchResult, Verdict,
};

use self::estimate::Estimates;
use self::extremes::Extremes;
use self::graph::{Latencies, PortGraph};
use self::queues::Queues;
use self::walk::Walk;
use self::worst_case::WorstCase;
use crate::distribution::Tail;
use crate::network::{Flow, Network, Phasing, Traffic};
use crate::progress::{Progress, Silent};
use crate::{Error, Result};

/// How delay and backlog are worked out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// A guarantee for each frame: an upper bound on the whole tail.
    #[default]
    Bound,
    /// Santinelli's probabilistic calculus, which takes hops as independent.
    Pc,
    /// The deterministic worst case alone.
    WorstCase,
    /// The distribution that frames really have. It is an estimate, and proves no deadline.
    Estimate,
}

/// The settings of an analysis.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// Overrides the network's phasing.
    pub phasing: Option<Phasing>,
    /// Puts an [`Estimate`] beside the method's figures. [`Method::Estimate`] always has one.
    pub estimate: bool,
    /// If given, the tails of `bound` need to be tight only at these probabilities, which takes less time. They are
    /// bounds at all others too.
    pub probabilities: Option<RangeInclusive<f64>>,
}

impl Options {
    /// The default settings for `method`.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    /// Puts an [`Estimate`] beside the method's figures, or not.
    #[must_use]
    pub fn with_estimate(self, estimate: bool) -> Self {
        Self { estimate, ..self }
    }

    /// Overrides the network's phasing.
    #[must_use]
    pub fn with_phasing(mut self, phasing: Phasing) -> Self {
        self.phasing = Some(phasing);
        self
    }
}

/// The limit on the work of an analysis. An airliner has about 12,000.
const MAX_CROSSINGS: usize = 3_000_000;

/// Bounds the delay and backlog of every path, port and queue.
///
/// # Errors
/// If the method does not cover the network, or the work is past the documented limit.
pub fn analyze(network: &Network, options: &Options) -> Result<Analysis> {
    analyze_with_progress(network, options, &Silent)
}

/// Like [`analyze`], with a listener that hears of each port and can stop the work.
///
/// # Errors
/// As [`analyze`], or if the listener stops the work.
pub fn analyze_with_progress(
    network: &Network,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Analysis> {
    check_size(network, options.method)?;
    let sides = network.sides();
    let (mut analyses, mut constant, mut varying) = (Vec::new(), Vec::new(), Vec::new());
    let (method, is_alone) = (proving_method(network, options.method), options.method == Method::Estimate);
    let in_doubt = rests_on_constant_latency(network);
    for (index, side) in sides.iter().enumerate() {
        let network = &*side.network;
        let queues = Queues::new(network)?;
        let graph = PortGraph::new(network, &queues);
        let walk = Walk::new(&graph);
        let stoppable = Part { whole: progress, place: None };
        let worst_case =
            |graph: &PortGraph| WorstCase::new(graph, &walk, &|crossing| crossing.feed, &stoppable);
        let if_varying = || {
            let graph = PortGraph::with(network, &queues, Latencies::FromZero);
            worst_case(&graph).map(|worst| Extremes::of_side(&graph, &worst))
        };
        let (worst, other) = rayon::join(|| worst_case(&graph), || in_doubt.then(if_varying));
        let worst = worst?;
        varying.extend(other.transpose()?);
        let part = Part { whole: progress, place: Some((index, sides.len())) };
        let phasing = options.phasing.unwrap_or(network.phasing);
        let probabilities = options.probabilities.as_ref();
        let context =
            Context { graph: &graph, walk: &walk, worst: &worst, phasing, probabilities, progress: &part };
        // The estimate goes first, so that its working memory is free again when the tails grow.
        let quiet =
            Context { progress: if method == Method::WorstCase { &part } else { &stoppable }, ..context };
        let estimates =
            (options.estimate || is_alone).then(|| Estimates::new(&quiet, &queues)).transpose()?;
        let mut analysis = analyze_side(&context, method, queues)?;
        estimates.into_iter().for_each(|estimates| estimates.attach(&mut analysis, &graph));
        analyses.push(analysis);
        constant.push(Extremes::of_side(&graph, &worst));
    }
    let sides: Vec<_> = sides.iter().map(|side| side.sides).collect();
    let mut analysis = verdicts::joined(network, &sides, analyses);
    let constant = Extremes::of_network(network, &sides, constant);
    assumed_laws::withhold_proofs(&mut analysis, network);
    verdicts::judge(&mut analysis, network, &constant);
    if in_doubt {
        let varying = Extremes::of_network(network, &sides, varying);
        analysis.warnings.extend(verdicts::latency_warning(&analysis, network, &constant, &varying));
    }
    if is_alone {
        estimate::show_alone(&mut analysis);
    }
    Ok(analysis)
}

/// The method that gives the verdicts. An estimate gives none, and only `bound` covers a soft deadline or a Poisson flow.
fn proving_method(network: &Network, method: Method) -> Method {
    let needs_tail = |flow: &Flow| flow.epsilon.is_some() || matches!(flow.traffic, Traffic::Poisson { .. });
    match method {
        Method::Estimate if network.flows.iter().any(needs_tail) => Method::Bound,
        Method::Estimate => Method::WorstCase,
        _ => method,
    }
}

fn check_size(network: &Network, method: Method) -> Result<()> {
    let crossings: usize = network.ports.iter().map(|port| port.crossings.len()).sum();
    if crossings > MAX_CROSSINGS {
        let message =
            format!("flows cross ports {crossings} times, past an analysis's limit of {MAX_CROSSINGS}");
        return Err(
            Error::limit(message).with_help("analyse the parts of the network that share no port apart")
        );
    }
    crate::memory::for_analysis(network, method != Method::WorstCase)
}

/// Whether the network has a requirement, and a latency that is constant only because the file is silent.
fn rests_on_constant_latency(network: &Network) -> bool {
    let senders = || network.ports.iter().map(|port| &network.nodes[port.node]);
    let of_path = extremes::paths(network)
        .any(|(flow, path)| path.deadline.or(flow.max_delay_jitter).or(flow.skew_max).is_some());
    let of_flow = network.flows.iter().any(|flow| !flow.policing_jitter.is_empty())
        || network.messages.iter().any(|message| message.deadline.or(message.max_age).is_some());
    (of_path || of_flow || senders().any(|node| node.buffer.is_some() || node.buffer_frames.is_some()))
        && senders().any(assumptions::is_taken_as_constant)
}

/// The results for a network that exists once.
fn analyze_side(context: &Context, method: Method, queues: Queues) -> Result<Analysis> {
    let (tails, components) = match method {
        Method::Bound => (bound::tails(context)?, Vec::new()),
        Method::Pc => pc::tails(context)?,
        Method::WorstCase | Method::Estimate => (worst_case::tails(context), Vec::new()),
    };
    // Independent hops prove nothing of a real frame, so a soft deadline needs the guarantee as well.
    let soft = method == Method::Pc && context.graph.network.flows.iter().any(|flow| flow.epsilon.is_some());
    let proof = soft.then(|| bound::tails(context)).transpose()?;
    let mut analysis = assemble::analysis(context, method, queues, &tails, proof.as_ref().unwrap_or(&tails))?;
    analysis.ports.iter_mut().zip(components).for_each(|(port, component)| port.component = Some(component));
    Ok(analysis)
}

/// Passes on the progress of one of several equal parts of the work.
struct Part<'a> {
    whole: &'a dyn Progress,
    /// (this part, all parts), or `None` for work that is too short to report.
    place: Option<(usize, usize)>,
}

impl Progress for Part<'_> {
    fn update(&self, done: usize, total: usize) {
        if let Some((part, parts)) = self.place {
            self.whole.update(part * total + done, parts * total);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.whole.is_cancelled()
    }
}

/// What every method starts from.
#[derive(Clone, Copy)]
struct Context<'a> {
    graph: &'a PortGraph<'a>,
    walk: &'a Walk,
    worst: &'a WorstCase,
    phasing: Phasing,
    /// See [`Options::probabilities`].
    probabilities: Option<&'a RangeInclusive<f64>>,
    progress: &'a dyn Progress,
}

/// What a method adds to the worst case. Delays are in microseconds and backlogs in bytes.
#[derive(Default)]
struct Tails {
    /// For each port, the delay of each class. The worst of them is the port's.
    delays: Vec<Vec<Tail>>,
    /// For each port.
    backlogs: Vec<Tail>,
    /// For each flow and each of its paths, the delay at all its ports together.
    paths: Vec<Vec<Tail>>,
    /// What the tails assume, a sentence each.
    assumptions: Vec<String>,
}
