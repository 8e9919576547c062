//! Which rows of an analysis are shown, and in which order.

use std::collections::HashSet;

use itertools::Itertools;

use super::{AnalysisOutput, Rows, or_infinite, path_name, port_name, ranked};
use crate::analysis::{Analysis, Method, PathResult, PortResult, Verdict};
use crate::distribution::Tail;
use crate::network::Side;
use crate::text::on_side;

/// The rows to show of an analysis. A row is an index into a list of the analysis.
#[derive(Debug, Clone)]
pub(crate) struct Selection<'a> {
    pub output: &'a AnalysisOutput,
    pub analysis: &'a Analysis,
    pub epsilon: &'a [f64],
    /// Whether a figure at a probability can differ from the worst case.
    pub has_tails: bool,
    /// Whether a row of network A stands for that of B too, where they are the same.
    merges_twins: bool,
    /// For each of [`Rows::ALL`].
    rows: [Vec<usize>; Rows::ALL.len()],
}

impl<'a> Selection<'a> {
    /// The paths of `flows` with all that they cross, or everything if none is named.
    pub fn new(output: &'a AnalysisOutput, flows: &[String]) -> Self {
        let analysis = &output.analysis;
        let named: HashSet<&String> = flows.iter().collect();
        let has_path = |path: usize| named.contains(&analysis.paths[path].flow);
        let hops =
            || analysis.paths.iter().filter(|path| named.contains(&path.flow)).flat_map(|path| &path.hops);
        let ports: HashSet<_> = hops().filter_map(|hop| hop.port).collect();
        let queues: HashSet<_> = hops().filter_map(|hop| hop.queue).collect();
        let nodes: HashSet<_> = ports.iter().map(|&port| &analysis.ports[port].node).collect();
        let ends: HashSet<_> = ports.iter().map(|&port| ends(&analysis.ports[port])).collect();
        // A path names the ports of one network, and crosses those of the other too.
        let has_port = |port: usize| ends.contains(&self::ends(&analysis.ports[port]));
        let those = |count: usize, wanted: &dyn Fn(usize) -> bool| {
            (0..count).filter(|&row| flows.is_empty() || wanted(row)).collect()
        };
        let rows = Rows::ALL.map(|rows| match rows {
            Rows::Requirements => those(output.analysis.requirements.len(), &|row| {
                let it = &output.analysis.requirements[row];
                analysis.path_of(it).map_or_else(|| has_port(it.index), has_path)
            }),
            Rows::Paths => those(analysis.paths.len(), &has_path),
            Rows::Ports => those(analysis.ports.len(), &has_port),
            Rows::Priorities => those(output.classes.len(), &|row| has_port(output.classes[row].0)),
            Rows::Switches => {
                those(analysis.switches.len(), &|row| nodes.contains(&analysis.switches[row].name))
            }
            Rows::Queues => those(analysis.queues.len(), &|queue| queues.contains(&queue)),
            Rows::Flows => {
                those(output.network.flows.len(), &|row| named.contains(&output.network.flows[row].name))
            }
            Rows::Findings => those(output.findings.len(), &|_| true),
            Rows::Messages => those(analysis.messages.len(), &|row| has_path(analysis.messages[row].path)),
            Rows::Policing => those(analysis.policing.len(), &|row| has_path(analysis.policing[row].path)),
        });
        let has_tails = analysis.method != Method::WorstCase || !analysis.queues.is_empty();
        Self { output, analysis, epsilon: &output.request.epsilon, has_tails, merges_twins: false, rows }
    }

    /// For people to read: [`Self::critical`] leaves out what network B only repeats.
    pub fn merging_twins(self) -> Self {
        Self { merges_twins: true, ..self }
    }

    /// The port that a row is about, if any.
    pub fn port_of(&self, rows: Rows, row: usize) -> Option<usize> {
        match rows {
            Rows::Requirements => Some(&self.analysis.requirements[row])
                .filter(|it| it.rows() == Rows::Ports)
                .map(|it| it.index),
            Rows::Ports => Some(row),
            Rows::Priorities => Some(self.output.classes[row].0),
            _ => None,
        }
    }

    /// The network of a port in words, if there are two.
    pub fn side(&self, port: usize) -> Option<String> {
        let both = self.merges_twins && self.output.has_twin[port];
        self.analysis.ports[port]
            .network
            .map(|side| if both { "A and B".into() } else { format!("{side:?}") })
    }

    /// The rows of one table, in the order of the file.
    pub fn rows(&self, rows: Rows) -> &[usize] {
        &self.rows[rows as usize]
    }

    /// The smallest probability asked for, by which paths are ranked.
    pub fn least_epsilon(&self) -> f64 {
        self.epsilon.iter().copied().fold(1.0, f64::min)
    }

    /// The rows of one table, the most critical first: those that fail, then by margin, delay or load.
    pub fn critical(&self, rows: Rows) -> Vec<usize> {
        let Analysis { paths, ports, switches, queues, requirements, .. } = self.analysis;
        let mut troubles = vec![0.0; paths.len().max(ports.len())];
        for (index, it) in requirements
            .iter()
            .enumerate()
            .filter(|(_, it)| it.rows() == rows && matches!(rows, Rows::Paths | Rows::Ports))
        {
            troubles[it.index] = self.trouble(index).max(troubles[it.index]);
        }
        let lateness = |margin: Option<f64>| -margin.unwrap_or(f64::MIN);
        let is_repeat = |port: usize| {
            self.merges_twins && self.output.has_twin[port] && ports[port].network == Some(Side::B)
        };
        let shown =
            self.rows(rows).iter().copied().filter(|&row| !self.port_of(rows, row).is_some_and(is_repeat));
        ranked(&shown.collect_vec(), |row| match rows {
            Rows::Requirements => {
                let it = &requirements[row];
                // Limits come in several units, so a margin counts as its share of the limit.
                let share = it.margin().map(|margin| margin / it.limit.max(f64::MIN_POSITIVE));
                [self.trouble(row), lateness(share), -f64::from(it.kind as u8), 0.0]
            }
            Rows::Paths => {
                let (path, [delay, worst]) = (&paths[row], self.slowness(&paths[row]));
                let lateness = path.deadline_us.map_or(f64::NEG_INFINITY, |_| lateness(path.margin()));
                [troubles[row].max(trouble(path.verdict)), lateness, delay, worst]
            }
            Rows::Ports => {
                let port = &ports[row];
                let trouble = if port.load > 1.0 { CERTAIN } else { troubles[row] };
                [trouble, port.load, or_infinite(port.worst_case_us), 0.0]
            }
            Rows::Priorities => [or_infinite(self.output.class(row).1.worst_backlog_bytes); 4],
            Rows::Switches => [or_infinite(switches[row].worst_backlog_bytes); 4],
            Rows::Queues => [queues[row].utilization; 4],
            Rows::Flows => [0.0; 4],
            Rows::Findings => [-f64::from(self.output.findings[row].severity as u8); 4],
            Rows::Messages => {
                let it = &self.analysis.messages[row];
                let worst = or_infinite(it.worst_case_us);
                [trouble(it.verdict), it.deadline_us.map_or(0.0, |deadline| worst / deadline), worst, 0.0]
            }
            Rows::Policing => {
                let it = &self.analysis.policing[row];
                [trouble(it.verdict), or_infinite(it.jitter_us), 0.0, 0.0]
            }
        })
    }

    /// The requirements that are not met, the worst first.
    pub fn failures(&self) -> Vec<usize> {
        let mut rows = self.critical(Rows::Requirements);
        rows.retain(|&row| self.output.analysis.requirements[row].fails());
        rows
    }

    /// The paths, the one with the longest delay first.
    pub fn slowest_paths(&self) -> Vec<usize> {
        ranked(self.rows(Rows::Paths), |path| self.slowness(&self.analysis.paths[path]))
    }

    /// One row in words.
    pub fn name(&self, rows: Rows, row: usize) -> String {
        match rows {
            Rows::Requirements => match self.port_of(rows, row) {
                None => self.analysis.place_of(&self.analysis.requirements[row]),
                Some(port) => {
                    let (node, to) = ends(&self.analysis.ports[port]);
                    format!(
                        "{node} → {to}{}",
                        self.side(port).map_or(String::new(), |side| format!(" on {side}"))
                    )
                }
            },
            Rows::Priorities => port_name(self.output.class(row).0),
            Rows::Switches => self.analysis.switches[row].name.clone(),
            Rows::Flows => self.output.network.flows[row].name.clone(),
            Rows::Findings => self.output.findings[row].subject.clone(),
            Rows::Paths => path_name(&self.analysis.paths[row]),
            Rows::Ports => port_name(&self.analysis.ports[row]),
            Rows::Queues => self.analysis.queues[row].name.clone(),
            Rows::Messages => {
                let it = &self.analysis.messages[row];
                format!("{} on {} to {}", it.name, it.flow, it.destination)
            }
            Rows::Policing => {
                let it = &self.analysis.policing[row];
                on_side(&format!("{} at {}", it.flow, it.switch), it.network)
            }
        }
    }

    /// The distributions of one row. The first is its delay.
    pub fn tails(&self, rows: Rows, row: usize) -> Vec<&'a Tail> {
        let Analysis { paths, ports, queues, .. } = self.analysis;
        match rows {
            Rows::Priorities => vec![&self.output.class(row).1.delay],
            Rows::Paths => vec![&paths[row].delay],
            Rows::Ports => vec![&ports[row].delay, &ports[row].backlog],
            Rows::Queues => vec![&queues[row].delay, &queues[row].occupancy],
            _ => vec![],
        }
    }

    fn slowness(&self, path: &PathResult) -> [f64; 2] {
        [path.delay.quantile(self.least_epsilon()), path.worst_case_us].map(or_infinite)
    }

    fn trouble(&self, requirement: usize) -> f64 {
        let it = &self.output.analysis.requirements[requirement];
        let missed = it.deadline_of().is_some_and(|path| self.output.is_certainly_missed(path));
        if missed { CERTAIN } else { trouble(it.verdict) }
    }
}

fn ends(port: &PortResult) -> (&str, &str) {
    (&port.node, &port.to)
}

/// The trouble of what is known to fail, which is above that of any verdict.
const CERTAIN: f64 = 3.0;

fn trouble(verdict: Verdict) -> f64 {
    match verdict {
        Verdict::Unbounded => 2.0,
        Verdict::NotProven => 1.0,
        Verdict::Met | Verdict::NoDeadline => 0.0,
    }
}
