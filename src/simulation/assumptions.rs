//! What a simulation plays where the model leaves freedom, a sentence each.

use crate::network::{Flow, Network, Phasing, Traffic};

/// For plain runs.
pub(super) fn plain(network: &Network, phasing: Phasing) -> Vec<String> {
    let phases = match phasing {
        Phasing::Flow => "Every flow has its own random phase, drawn afresh for each run.",
        Phasing::EndSystem => {
            "Each end system has a random phase, drawn afresh for each run, and releases its flows together."
        }
        Phasing::Any => {
            "Each end system has a random phase and releases its flows together: one of the many behaviours \
             that arbitrary phasing allows."
        }
    };
    let mut sentences = sentences(network, phases, "Random rates and latencies are drawn once for each run.");
    if !network.messages.is_empty() {
        let timing =
            if phasing == Phasing::Flow { "at a phase of its own" } else { "with the others of its flow" };
        sentences.push(format!(
            "Each message is sent at its largest in every period, {timing}. Its flow sends only those frames."
        ));
    }
    sentences
}

/// For the sampler of rare delays.
pub(super) fn rare(network: &Network, phasing: Phasing) -> Vec<String> {
    let has = |periodic: bool| {
        let mut unscheduled = network.flows.iter().filter(|flow| flow.offset.is_none());
        unscheduled.any(|flow| matches!(&flow.traffic, Traffic::Regulated { interarrival, .. } if interarrival.is_constant() == periodic))
    };
    let by_end_system = phasing != Phasing::Flow;
    let phases = [
        (!by_end_system, "Every flow has its own random phase."),
        (by_end_system, "Each end system has a random phase."),
        (by_end_system && has(true), "Its flows without offsets fall due together, in a random order."),
        (by_end_system && has(false), "A flow with random gaps keeps its own time."),
        (!network.messages.is_empty(), "A flow with messages sends its longest frame in every BAG."),
        (phasing == Phasing::Any, "That is one of the many behaviours that arbitrary phasing allows."),
    ];
    let phases =
        phases.iter().filter(|sentence| sentence.0).map(|sentence| sentence.1).collect::<Vec<_>>().join(" ");
    sentences(network, &phases, "Random rates and latencies are drawn once, and kept.")
}

fn sentences(network: &Network, phases: &str, modes: &str) -> Vec<String> {
    let flows = || network.flows.iter();
    let is_poisson = |flow: &Flow| matches!(flow.traffic, Traffic::Poisson { .. });
    let sentences = [
        (flows().any(|flow| !is_poisson(flow)), phases),
        (
            flows().any(|flow| flow.offset.is_some()),
            "The flows of an end system that have offsets keep to them on one clock, and fill every slot.",
        ),
        (flows().any(is_poisson), "Poisson flows are independent of all others."),
        (!network.ports.is_empty(), "Payloads and gaps are drawn afresh for each frame."),
        (
            network.nodes.iter().any(|node| !node.latency.is_constant())
                || network.links.iter().any(|link| !link.rate.is_constant()),
            modes,
        ),
        (
            flows().any(|flow| flow.jitter.max().0 > 0),
            "A quarter of the frames are on time, a quarter are late by their whole jitter, and the rest in between.",
        ),
        (
            network.nodes.iter().any(|node| node.latency_variation().0 > 0),
            "Where a latency varies, a quarter of the frames take the least, a quarter the greatest, and the rest \
             a time in between.",
        ),
        (network.clock_drift.0 > 0, "Every clock runs as fast as its drift allows."),
        (
            flows().any(|flow| matches!(flow.traffic, Traffic::TokenBucket { .. })),
            "A token bucket sends at its full rate, and saves up for a burst half of the times that it runs dry.",
        ),
        (
            network.ports.iter().any(|port| port.service.is_some()),
            "A rate-latency port is as slow as its guarantee allows.",
        ),
        (
            !network.queues.is_empty(),
            "A queue serves in order of arrival, with a fresh exponential time for each customer.",
        ),
        (network.redundant, "Networks A and B are played apart, and a path has the figures of the slower."),
    ];
    sentences.iter().filter(|sentence| sentence.0).map(|sentence| sentence.1.to_owned()).collect()
}
