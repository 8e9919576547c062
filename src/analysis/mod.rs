//! Bounds on delay and backlog for every path and port.

mod assemble;
mod assumptions;
mod bound;
mod fabric;
pub(crate) mod pc;
mod policy;
mod quantiles;
mod queues;
mod results;
mod walk;
mod worst_case;

pub use queues::{JointState, QueueNetworkResult};
pub use results::{Analysis, HopResult, PathResult, PortResult, QueueResult, Verdict};

use self::fabric::Fabric;
use self::queues::Queues;
use self::walk::Walk;
use self::worst_case::WorstCase;
use crate::distribution::Tail;
use crate::network::{Network, Phasing};
use crate::progress::{Progress, Silent};
use crate::{Error, Result};

/// How delay and backlog are bounded.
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
}

/// The settings of an analysis.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// Overrides the network's phasing.
    pub phasing: Option<Phasing>,
}

impl Options {
    /// The default settings for `method`.
    pub fn new(method: Method) -> Self {
        Self { method, phasing: None }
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
    let crossings: usize = network.ports.iter().map(|port| port.crossings.len()).sum();
    if crossings > MAX_CROSSINGS {
        let message =
            format!("flows cross ports {crossings} times, past an analysis's limit of {MAX_CROSSINGS}");
        return Err(
            Error::limit(message).with_help("analyse the parts of the network that share no port apart")
        );
    }
    let queues = Queues::new(network)?;
    let fabric = Fabric::new(network, &queues);
    let walk = Walk::new(&fabric);
    let worst = WorstCase::new(&fabric, &walk, &|visit| visit.feed, &Silent)?;
    let phasing = options.phasing.unwrap_or(network.phasing);
    let context = Context { fabric: &fabric, walk: &walk, worst: &worst, phasing, progress };
    let tails = match options.method {
        Method::Bound => bound::tails(&context)?,
        Method::Pc => pc::tails(&context)?,
        Method::WorstCase => worst_case::tails(&context),
    };
    // Independent hops prove nothing of a real frame, so a soft deadline needs the guarantee as well.
    let soft = options.method == Method::Pc && network.flows.iter().any(|flow| flow.epsilon.is_some());
    let proof = soft.then(|| bound::tails(&context)).transpose()?;
    assemble::analysis(&context, options.method, queues, &tails, proof.as_ref().unwrap_or(&tails))
}

/// What every method starts from.
#[derive(Clone, Copy)]
struct Context<'a> {
    fabric: &'a Fabric<'a>,
    walk: &'a Walk,
    worst: &'a WorstCase,
    phasing: Phasing,
    progress: &'a dyn Progress,
}

/// What a method adds to the worst case. Delays are in microseconds and backlogs in bytes.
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
