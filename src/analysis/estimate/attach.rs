//! Puts the estimates beside the proven results, with what they assume and where they are missing or poor.

use itertools::Itertools;
use rayon::prelude::*;

use super::port::MAX_LOAD;
use super::{Estimate, Estimates, Uncovered};
use crate::analysis::graph::PortGraph;
use crate::analysis::verdicts::and_more;
use crate::analysis::{Analysis, Method};
use crate::indexed::Component;
use crate::network::{Phasing, Policy};

/// Above this mean load the estimate is known to be poor (docs/proofs/estimate.md).
const HEAVY_LOAD: f64 = 0.75;

impl Estimates {
    /// Adds them to the results of the same side, cut to the `proven` tails or else to the worst case.
    pub fn attach(self, analysis: &mut Analysis, graph: &PortGraph) {
        analysis.assumptions.push(assumption(analysis.phasing));
        analysis.estimate_notes = self.notes(graph);
        // The tails of `pc` prove nothing of a real frame.
        let is_proven = analysis.method != Method::Pc;
        let cut = |estimate: &Estimate, best: f64, tail: &_, worst: Option<f64>| {
            estimate.within(best, Some(tail).filter(|_| is_proven), worst)
        };
        for (port, estimates) in analysis.ports.iter_mut().zip(self.ports) {
            let Ok(estimates) = estimates else { continue };
            let delay = cut(&estimates.delay, port.best_case_us, &port.delay, port.worst_case_us);
            let backlog = cut(&estimates.backlog, 0.0, &port.backlog, port.worst_backlog_bytes);
            for (class, estimate) in port.classes.iter_mut().zip(&estimates.classes) {
                class.estimate = Some(cut(estimate, port.best_case_us, &class.delay, class.worst_case_us));
            }
            let component =
                Component::of_windows(estimates.arrivals, delay.tail.clone(), backlog.tail.clone());
            (port.estimate, port.estimate_backlog, port.estimate_component) =
                (Some(delay), Some(backlog), Some(component));
        }
        let flows = graph
            .network
            .flows
            .iter()
            .flat_map(|flow| flow.paths.iter().map(|_| flow.priority))
            .collect_vec();
        let Analysis { paths, ports, queues, .. } = analysis;
        let of_queue = |queue: &crate::analysis::QueueResult| {
            Some(Estimate::of_tail(0.0, &queue.delay, queue.mean_delay_us?))
        };
        let queues = queues.iter().map(of_queue).collect_vec();
        paths.par_iter_mut().zip(self.paths).zip(flows).for_each(|((path, estimate), priority)| {
            path.estimate = estimate.map(|it| cut(&it, path.best_case_us, &path.delay, path.worst_case_us));
            for hop in &mut path.hops {
                let at_port = hop.port.map(|port| {
                    let class = ports[port].classes.iter().find(|class| class.priority == priority.0);
                    class.map_or(&ports[port].estimate, |class| &class.estimate)
                });
                hop.estimate = at_port.or(hop.queue.map(|queue| &queues[queue])).cloned().flatten();
            }
        });
    }

    fn notes(&self, graph: &PortGraph) -> Vec<String> {
        let reason = |port: usize| match &self.ports[port] {
            Err(Uncovered::TokenBucket) => {
                Some((false, "a token bucket limits a flow there, but does not say when it sends".to_owned()))
            }
            Err(Uncovered::Full) => Some((false, format!("its mean load is above {}%", 100.0 * MAX_LOAD))),
            Err(Uncovered::AfterFull) => {
                Some((false, "it lies after a port or queue that is full".to_owned()))
            }
            Ok(_) if graph.node(port).policy == Policy::Drr && graph.classes(port) > 1 => {
                Some((true, "round robin is taken as FIFO with a guaranteed share".to_owned()))
            }
            Ok(estimates) if estimates.load > HEAVY_LOAD => {
                Some((true, format!("its mean load is above {}%", 100.0 * HEAVY_LOAD)))
            }
            Ok(_) => None,
        };
        let ports = (0..graph.port_count()).filter_map(|port| Some((reason(port)?, port))).into_group_map();
        let note = |((is_poor, why), ports): ((bool, String), Vec<usize>)| {
            let place = format!("port {}{}", graph.name(ports[0]), and_more(ports.len() - 1));
            if is_poor {
                format!("the estimate is rough on the paths through {place}: {why}. `simulate` has the truth")
            } else {
                format!("there is no estimate on the paths through {place}: {why}")
            }
        };
        ports.into_iter().sorted().map(note).collect()
    }
}

fn assumption(phasing: Phasing) -> String {
    let phases = match phasing {
        Phasing::Flow => "each flow has its own random phase",
        Phasing::Any | Phasing::EndSystem => {
            "each end system has a random phase, and its periodic flows fall due together or keep to their offsets"
        }
    };
    format!(
        "The estimate proves nothing. It describes the traffic that `simulate` plays: every flow sends as often as \
         the file lets it, and {phases}."
    )
}

/// Makes the estimates the figures of an `analysis`. Its verdicts stay those that were proven.
pub(in crate::analysis) fn show_alone(analysis: &mut Analysis) {
    let tail = |estimate: &Option<Estimate>| estimate.as_ref().map(|it| it.tail.clone()).unwrap_or_default();
    analysis.method = Method::Estimate;
    for path in &mut analysis.paths {
        path.delay = tail(&path.estimate);
        path.hops.iter_mut().for_each(|hop| hop.delay = tail(&hop.estimate));
    }
    for port in &mut analysis.ports {
        (port.delay, port.backlog) = (tail(&port.estimate), tail(&port.estimate_backlog));
        port.component.clone_from(&port.estimate_component);
        port.classes.iter_mut().for_each(|class| class.delay = tail(&class.estimate));
    }
}
