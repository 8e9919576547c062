//! The output of `simulate` and `explain`.

mod backlog;
mod explanation;
mod message;
mod plots;
mod records;
mod requirements;
mod scenario;
mod summary;
mod timeline;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::directory::{replace_file, spare_inputs};
use super::{Format, OutDir, Output, SimulationOutput, write_json};
use crate::Result;
use crate::network::Network;
use crate::simulation::{SimulatedPath, SimulatedPort};

impl SimulationOutput {
    /// Writes the releases of one unbroken run to a CSV file that `trace` reads, with as many frames as the
    /// request has.
    ///
    /// # Errors
    /// If the file cannot be written, or is an input.
    pub fn save_trace(&self, file: &Path) -> Result<()> {
        spare_inputs(file, &self.network.files)?;
        replace_file(file, |out| records::trace_csv(out, &self.network, &self.request.options()))
    }

    /// Whether the user has named what to show, so that none of it is left out.
    fn is_narrowed(&self) -> bool {
        !self.request.flows.is_empty()
    }

    /// The paths to show: overloads and missed deadlines first, then the slowest.
    fn ranked_paths(&self) -> Vec<&SimulatedPath> {
        let paths =
            self.simulation.paths.iter().filter(|path| self.request.shows(&path.flow, &path.destination));
        paths.sorted_by(|a, b| b.slower_than(a)).collect()
    }

    /// The ports that the shown flows cross: overflows first, then the fullest.
    fn ranked_ports(&self) -> Vec<&SimulatedPort> {
        let Network { nodes, flows, ports, .. } = &*self.network;
        let crossed = ports
            .iter()
            .filter(|port| port.crossings.iter().any(|at| self.request.shows_flow(&flows[at.flow].name)));
        let crossed: std::collections::HashSet<_> =
            crossed.map(|port| (&nodes[port.node].name, &nodes[port.to].name)).collect();
        let key = |port: &SimulatedPort| (port.overflows(), port.backlog.max());
        let ports = self.simulation.ports.iter().filter(|port| crossed.contains(&(&port.node, &port.to)));
        ports.sorted_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal)).collect()
    }
}

impl Output for SimulationOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table if self.simulation.rare => summary::rare(out, self),
            Format::Table => summary::plain(out, self),
            Format::Json => write_json(out, &records::document(self)),
            Format::Csv => records::paths(self, &self.simulation.paths).csv(out),
        }
    }

    fn passed(&self) -> bool {
        !self.simulation.shows_a_failure() && self.network.not_understood.is_empty()
    }

    fn warnings(&self) -> Vec<String> {
        let doubts =
            self.network.not_understood.iter().map(|doubt| format!("the figures may be too low: {doubt}"));
        let has_skew = self.network.flows.iter().any(|flow| flow.skew_max.is_some());
        let skew =
            has_skew.then(|| "a simulation does not check `skew_max`; `tailbound analyze` does".into());
        doubts.chain(skew).chain(self.simulation.warnings.iter().cloned()).collect()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.network.files.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        dir.write("simulation.json", |out| self.write(Format::Json, out))?;
        dir.write("simulation-paths.csv", |out| records::paths(self, &self.simulation.paths).csv(out))?;
        if !self.simulation.ports.is_empty() {
            dir.write("simulation-ports.csv", |out| records::ports(self, &self.simulation.ports).csv(out))?;
        }
        if !self.simulation.queues.is_empty() {
            dir.write("simulation-queues.csv", |out| records::queues(self).csv(out))?;
        }
        if !self.simulation.messages.is_empty() {
            dir.write("simulation-messages.csv", |out| {
                records::messages(&self.simulation.messages).csv(out)
            })?;
        }
        if let Err(error) = self.bound() {
            dir.warn(format!("the plots hold no bound: {error}"));
        }
        plots::write(dir, self)
    }
}
