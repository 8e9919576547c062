//! A bound with one step left out, by which the tests show that they would notice that.

use std::sync::Arc;

use crate::analysis::graph::PortGraph;
use crate::analysis::queues::Queues;
use crate::analysis::walk::Walk;
use crate::analysis::worst_case::WorstCase;
use crate::analysis::{Analysis, Context, Method, analyze_side};
use crate::network::{Network, Phasing};
use crate::progress::Silent;
use crate::units::Time;

/// The bound on a network that exists once, from a worst case in which no flow is spread. No window is then widened.
pub(crate) fn as_if_no_frame_waited_upstream(network: &Network, phasing: Phasing) -> crate::Result<Analysis> {
    let queues = Queues::new(network)?;
    let graph = &PortGraph::new(network, &queues);
    let walk = &Walk::new(graph);
    let mut worst = WorstCase::new(graph, walk, &|crossing| crossing.feed, &Silent)?;
    for port in worst.ports.iter_mut().filter_map(Arc::get_mut) {
        port.crossings.iter_mut().for_each(|crossing| crossing.spread = Some(Time(0)));
    }
    let context = Context { graph, walk, worst: &worst, phasing, probabilities: None, progress: &Silent };
    analyze_side(&context, Method::Bound, queues)
}
