//! The sentences that say what the tails of `bound` assume.

use crate::analysis::assumptions::those_that_apply;
use crate::analysis::graph::{Feed, PortCrossing, PortGraph};
use crate::network::{Phasing, Traffic};

pub(super) fn assumptions(graph: &PortGraph, phasing: Phasing) -> Vec<String> {
    let switched = !graph.crossings.is_empty();
    let is_random = |port: usize| {
        let link = &graph.network.links[graph.network.ports[port].link];
        !link.rate.is_constant() || !graph.node(port).latency.is_constant()
    };
    let has_random_gaps = |crossing: &PortCrossing| {
        let traffic = &graph.network.flows[crossing.flow].traffic;
        matches!(traffic, Traffic::Regulated { interarrival, .. } if !interarrival.is_constant())
    };
    those_that_apply([
        (
            switched,
            "Probabilities are upper bounds for one frame. Payloads are drawn afresh for each frame, \
             independently of each other and between flows, and release times do not depend on payloads.",
        ),
        (
            switched && phasing == Phasing::Any,
            "Phasing `any`: nothing is assumed about when flows send beyond their contracts, so laws of \
             inter-arrivals are not used.",
        ),
        (
            switched && phasing == Phasing::EndSystem,
            "Phasing `end-system`: end systems have independent, uniformly random phases and independent jitter. \
             The flows of one end system may be related in any way.",
        ),
        (
            switched && phasing == Phasing::Flow,
            "Phasing `flow`: every flow has its own independent, uniformly random phase, and independent jitter.",
        ),
        (
            phasing == Phasing::Flow && graph.crossings.iter().any(|crossing| crossing.slot.is_some()),
            "The flows of an end system that have offsets share one phase.",
        ),
        (
            switched && phasing != Phasing::Any,
            "Probabilities average over the phases that power-up may give, with every end system in its steady \
             state. With one unlucky set of phases, a delay can recur in every period.",
        ),
        (
            phasing != Phasing::Any && graph.crossings.iter().any(has_random_gaps),
            "Random inter-arrivals are drawn afresh for each frame. Frames soon after a common power-up are not \
             covered.",
        ),
        (
            (0..graph.port_count()).any(is_random),
            "A random rate or latency is a mode: drawn once, independently of the traffic, and kept.",
        ),
        (
            graph.crossings.iter().any(|crossing| matches!(crossing.feed, Feed::Poisson { .. })),
            "Poisson flows are independent of all other traffic, and the network has run for at most a century.",
        ),
    ])
}
