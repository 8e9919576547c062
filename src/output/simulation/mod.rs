//! The output of `simulate` and `explain`.

pub(crate) mod explanation;
pub(crate) mod plots;
pub(crate) mod records;
pub(crate) mod summary;
pub(crate) mod timeline;

use crate::network::Network;
use crate::simulation::{SimulatedPath, SimulatedPort, Simulation};

/// A simulation, with what the user asked to see of it.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub network: &'a Network,
    pub simulation: &'a Simulation,
    pub epsilon: &'a [f64],
    /// The flows to show in tables and plots, or all if there is none.
    pub flows: &'a [String],
    /// Whether the JSON holds whole distributions.
    pub tails: bool,
}

impl<'a> View<'a> {
    fn shows(&self, flow: &String) -> bool {
        self.flows.is_empty() || self.flows.contains(flow)
    }

    /// The paths to show, with their places: overloads and missed deadlines first, then the slowest.
    fn ranked_paths(&self) -> Vec<(usize, &'a SimulatedPath)> {
        let paths = self.simulation.paths.iter().enumerate().filter(|(_, path)| self.shows(&path.flow));
        ranked(
            paths.map(|entry| (entry.1.overloaded || entry.1.misses_deadline(), entry.1.delay.max(), entry)),
        )
    }

    /// The ports that the shown flows cross, with their places: overflows first, then the fullest.
    fn ranked_ports(&self) -> Vec<(usize, &'a SimulatedPort)> {
        let is_crossed = |port: usize| {
            self.network.ports[port].crossings.iter().any(|at| self.shows(&self.network.flows[at.flow].name))
        };
        let ports = self.simulation.ports.iter().enumerate().filter(|&(port, _)| is_crossed(port));
        ranked(ports.map(|entry| (entry.1.overflows(), entry.1.backlog.max(), entry)))
    }
}

fn ranked<T>(entries: impl Iterator<Item = (bool, Option<f64>, T)>) -> Vec<T> {
    let mut entries: Vec<_> = entries.collect();
    entries.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.unwrap_or(-1.0).total_cmp(&a.1.unwrap_or(-1.0))));
    entries.into_iter().map(|entry| entry.2).collect()
}
