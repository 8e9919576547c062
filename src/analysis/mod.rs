//! Bounds on delay and backlog for every path and port.

mod queues;
mod results;

pub use queues::{JointState, QueueNetworkResult};
pub use results::{Analysis, HopResult, PathResult, PortResult, QueueResult, Verdict};

use crate::Result;
use crate::network::{Network, Phasing};

/// How delay and backlog are bounded.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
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

/// Hears (steps done, steps in all) from any thread.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Bounds the delay and backlog of every path, port and queue.
///
/// # Errors
/// If the method does not cover the network, or the work is past the documented limit.
pub fn analyze(network: &Network, options: &Options) -> Result<Analysis> {
    analyze_with_progress(network, options, &|_, _| {})
}

pub(crate) fn analyze_with_progress(
    _network: &Network,
    _options: &Options,
    _progress: Progress,
) -> Result<Analysis> {
    todo!()
}
