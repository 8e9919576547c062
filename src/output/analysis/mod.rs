//! The results of an analysis as a summary, JSON, CSV and plots.

pub(crate) mod columns;
pub(crate) mod csv;
pub(crate) mod json;
pub(crate) mod prose;
pub(crate) mod summary;

use std::collections::HashSet;

use itertools::Itertools;

use crate::analysis::{Analysis, Method, PathResult, PortResult, Verdict};
use crate::network::Network;

/// A network with all that was worked out about it.
#[derive(Debug)]
pub(crate) struct Study {
    /// What tells it from the others in a comparison.
    pub label: String,
    pub network: Network,
    pub analysis: Analysis,
    /// For each path, a delay in microseconds that occurs, if these were asked for.
    pub reached: Option<Vec<Option<f64>>>,
}

/// What to show of a study. Paths, ports and queues are indices into the lists of the analysis.
#[derive(Debug, Clone)]
pub(crate) struct View<'a> {
    pub study: &'a Study,
    pub analysis: &'a Analysis,
    pub epsilon: &'a [f64],
    /// The flows that the view is narrowed to, if any.
    pub flows: &'a [String],
    /// Whether a figure at a probability can differ from the worst case.
    pub has_tails: bool,
    pub paths: Vec<usize>,
    pub ports: Vec<usize>,
    pub queues: Vec<usize>,
}

impl<'a> View<'a> {
    /// The paths of `flows` with the ports and queues that they cross, or everything if none is named.
    pub(crate) fn new(study: &'a Study, epsilon: &'a [f64], flows: &'a [String]) -> Self {
        let analysis = &study.analysis;
        let mut paths = (0..analysis.paths.len()).collect_vec();
        let mut ports = (0..analysis.ports.len()).collect_vec();
        let mut queues = (0..analysis.queues.len()).collect_vec();
        if !flows.is_empty() {
            let named: HashSet<&String> = flows.iter().collect();
            paths.retain(|&path| named.contains(&analysis.paths[path].flow));
            let hops = || paths.iter().flat_map(|&path| &analysis.paths[path].hops);
            ports = hops().filter_map(|hop| hop.port).sorted().dedup().collect();
            queues = hops().filter_map(|hop| hop.queue).sorted().dedup().collect();
        }
        let has_tails = analysis.method != Method::WorstCase || !analysis.queues.is_empty();
        Self { study, analysis, epsilon, flows, has_tails, paths, ports, queues }
    }

    /// The same view, of every flow.
    pub(crate) fn widened(&self) -> Self {
        Self::new(self.study, self.epsilon, &[])
    }

    /// The smallest probability asked for, by which paths are ranked.
    pub(crate) fn least_epsilon(&self) -> f64 {
        self.epsilon.iter().copied().fold(1.0, f64::min)
    }

    pub(crate) fn reached(&self, path: usize) -> Option<f64> {
        self.study.reached.as_ref()?[path]
    }

    /// Whether a scenario was found in which a frame of `path` is later than its deadline.
    pub(crate) fn is_late_in_a_scenario(&self, path: usize) -> bool {
        let deadline = self.analysis.paths[path].deadline_us;
        deadline.zip(self.reached(path)).is_some_and(|(deadline, reached)| deadline < reached)
    }

    /// Whether such a scenario breaks a hard deadline. A soft one allows for some late frames.
    pub(crate) fn is_certainly_missed(&self, path: usize) -> bool {
        self.is_late_in_a_scenario(path) && self.analysis.paths[path].deadline_epsilon.is_none()
    }

    /// The paths, the most critical first: those that fail, then by margin, then by delay.
    pub(crate) fn critical_paths(&self) -> Vec<usize> {
        ranked(&self.paths, |index| {
            let path = &self.analysis.paths[index];
            let trouble = if self.is_certainly_missed(index) { 3.0 } else { trouble(path.verdict) };
            let lateness = path.deadline_us.map_or(f64::NEG_INFINITY, |_| -margin(path).unwrap_or(f64::MIN));
            let [delay, worst] = self.slowness(path);
            [trouble, lateness, delay, worst]
        })
    }

    /// The paths, the one with the longest delay first.
    pub(crate) fn slowest_paths(&self) -> Vec<usize> {
        ranked(&self.paths, |path| self.slowness(&self.analysis.paths[path]))
    }

    fn slowness(&self, path: &PathResult) -> [f64; 2] {
        [path.delay.quantile(self.least_epsilon()), path.worst_case_us].map(or_infinite)
    }

    /// The ports, those whose buffer is in doubt first, then by load.
    pub(crate) fn busiest_ports(&self) -> Vec<usize> {
        ranked(&self.ports, |port| {
            let port = &self.analysis.ports[port];
            let trouble = if port.load > 1.0 { 3.0 } else { port.buffer_verdict.map_or(0.0, trouble) };
            [trouble, port.load, or_infinite(port.worst_case_us)]
        })
    }

    /// The queues by utilisation.
    pub(crate) fn busiest_queues(&self) -> Vec<usize> {
        ranked(&self.queues, |queue| [self.analysis.queues[queue].utilization])
    }
}

/// `items` by falling `key`. Ties keep their order.
pub(crate) fn ranked<T: Copy, const N: usize>(items: &[T], key: impl Fn(T) -> [f64; N]) -> Vec<T> {
    let keyed = items.iter().map(|&item| (key(item), item));
    let falling = |a: &[f64; N], b: &[f64; N]| {
        b.iter().zip(a).map(|(b, a)| b.total_cmp(a)).fold(std::cmp::Ordering::Equal, std::cmp::Ordering::then)
    };
    keyed.sorted_by(|a, b| falling(&a.0, &b.0)).map(|(_, item)| item).collect()
}

pub(crate) fn or_infinite(bound: Option<f64>) -> f64 {
    bound.unwrap_or(f64::INFINITY)
}

fn trouble(verdict: Verdict) -> f64 {
    match verdict {
        Verdict::Unbounded => 2.0,
        Verdict::NotProven => 1.0,
        Verdict::Met | Verdict::NoDeadline => 0.0,
    }
}

/// The delay that is held against a deadline: the worst case, or for a soft deadline the delay at
/// its probability.
pub(crate) fn decisive_delay(path: &PathResult) -> Option<f64> {
    path.deadline_epsilon.map_or(path.worst_case_us, |epsilon| path.delay.quantile(epsilon))
}

/// The deadline less the delay that is held against it.
pub(crate) fn margin(path: &PathResult) -> Option<f64> {
    Some(path.deadline_us? - decisive_delay(path)?)
}

pub(crate) fn port_name(port: &PortResult) -> String {
    format!("{} → {}", port.node, port.to)
}

/// The word by which the command line and JSON know `value`.
pub(crate) fn keyword(value: &impl serde::Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|word| word.as_str().map(str::to_owned)).unwrap_or_default()
}
