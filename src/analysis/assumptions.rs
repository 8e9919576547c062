//! The sentences that tell users what the figures assume, and why some are missing.

use itertools::Itertools;

use super::graph::{Feed, PortCrossing, PortGraph};
use super::verdicts::and_more;
use super::{Context, Method, policy};
use crate::network::{Drift, Node};

/// The sentences whose condition holds.
pub(super) fn those_that_apply<const N: usize>(sentences: [(bool, &str); N]) -> Vec<String> {
    sentences.into_iter().filter(|(applies, _)| *applies).map(|(_, sentence)| sentence.to_owned()).collect()
}

/// Whether a node has a latency that is constant only because the file states no least value.
pub(super) fn is_taken_as_constant(node: &Node) -> bool {
    node.min_latency.is_none() && node.latency.max().0 > 0
}

/// What every method assumes of the switched part.
pub(super) fn of_model(graph: &PortGraph) -> Vec<String> {
    let any_crossing = |test: fn(&PortCrossing) -> bool| graph.crossings.iter().any(test);
    let (network, ports) = (graph.network, &graph.network.ports);
    let any_node = |test: fn(&Node) -> bool| (0..ports.len()).any(|port| test(graph.node(port)));
    let clocks = match network.clock_drift {
        Drift(0) => "End systems' clocks are exact, since the file states no `clock_drift`.".to_owned(),
        drift => format!("Each end system's clock is at most {drift} fast or slow."),
    };
    let mut sentences = those_that_apply([
        (
            !ports.is_empty(),
            "The worst case assumes that each flow keeps to its contract (BAG or token bucket, largest payload, \
             jitter), and that ports lose no frame and are never idle while one waits.",
        ),
        (
            any_node(is_taken_as_constant),
            "A node that states no `min_latency` has a constant latency: it is the same for every frame.",
        ),
        (
            any_crossing(|crossing| crossing.variation.0 > 0),
            "At a node with `min_latency`, each frame takes anything from that to `latency`, and the frames of \
             one input link, or of all the flows of one end system, keep their order.",
        ),
        (any_crossing(|crossing| !matches!(crossing.feed, Feed::Poisson { .. } | Feed::Unknown)), &clocks),
        (
            any_crossing(|crossing| crossing.slot.is_some()),
            "A flow with an offset falls due only in its slots, on its end system's clock. The clocks of \
             different end systems may stand in any relation.",
        ),
        (
            network.redundant,
            "Delays hold on each of networks A and B by itself, so with either lost. Both copies of a frame \
             come from one release.",
        ),
        (
            any_node(|node| node.buffer.is_some() || node.buffer_frames.is_some()),
            "A buffer holds a frame from its full arrival until its last bit has left. One that must also hold \
             frames still being received needs one more largest frame for each input link.",
        ),
    ]);
    let scheduled = (0..ports.len()).filter(|&port| graph.classes(port) > 1);
    sentences
        .extend(scheduled.filter_map(|port| policy::assumption(graph.node(port))).unique().map(Into::into));
    sentences.extend(those_that_apply([
        (
            any_crossing(|crossing| crossing.lead.most.0 > 0),
            "A cut-through switch starts its latency after 14 B of a frame, or later if its output is the \
             faster link.",
        ),
        (
            ports.iter().any(|port| port.service.is_some()),
            "A rate-latency port is never slower than its guarantee, and never faster than its link.",
        ),
        (
            any_crossing(|crossing| crossing.approximate),
            "Where a queue feeds a port with traffic that is not known to be independent and Poisson, it is \
             taken as such at its mean rate. The tails from there on are approximations and prove no deadline.",
        ),
    ]));
    sentences
}

/// Why ports have no worst case, for those where the cause lies.
pub(super) fn warnings(context: &Context, method: Method) -> Vec<String> {
    let Context { graph, walk, worst, .. } = *context;
    let mut warnings = Vec::new();
    let unbounded = |port: usize, class: usize| worst.ports[port].classes[class].sojourn.is_none();
    let mut poisson_ports = Vec::new();
    for port in 0..graph.port_count() {
        let classes = graph.classes(port);
        let Some(class) = (0..classes).find(|&class| unbounded(port, class)) else { continue };
        let competitors = graph.class_list(port)[class].guarantees[0].competitors;
        let (name, load) = (graph.name(port), graph.load_of(port, competitors.with(class)));
        let is_poisson = |crossing: &PortCrossing| matches!(crossing.feed, Feed::Poisson { .. });
        let is_loose = |crossing: usize| worst.crossing(graph, crossing).spread.is_none();
        // Five decimals tell a load just above 100% from one of exactly 100%.
        let percent = percent(load, if load < 1.001 { 5 } else { 1 });
        if let (true, Some(priority)) =
            (load >= 1.0 && !competitors.is_empty(), graph.class_list(port)[class].priority)
        {
            warnings.push(format!(
                "priority {} is starved at port {name} (load {percent}, of which {} may go before it): its \
                 paths are unbounded",
                priority.0,
                self::percent(graph.load_of(port, competitors), 1)
            ));
        } else if load >= 1.0 {
            warnings.push(format!("port {name} is overloaded (load {percent}): its paths are unbounded"));
        } else if graph.at(port).iter().any(is_poisson) {
            poisson_ports.push(name);
        } else if !graph.range(port).any(is_loose) && !graph.at(port).iter().any(|v| v.feed == Feed::Unknown)
        {
            warnings.push(format!("port {name} has no bound of under 24 h: its paths count as unbounded"));
        }
    }
    if let (Method::WorstCase, [first, others @ ..]) = (method, &poisson_ports[..]) {
        let more = and_more(others.len());
        warnings.push(format!(
            "Poisson flows leave port {first}{more} without a worst case; `--method bound` bounds their tails"
        ));
    }
    for group in walk.cyclic_groups().filter(|group| group.iter().any(|&port| worst.ports[port].diverged)) {
        warnings.push(format!(
            "no bound was found for the cycle {}: the jitter that its ports pass to each other grows without \
             end in the analysis",
            walk.name_cycle(graph, group)
        ));
    }
    warnings
}

/// Rounds up, as the tables do, but not for the last bits of a float.
fn percent(load: f64, decimals: u8) -> String {
    let scale = 10f64.powi(decimals.into());
    format!("{:.*}%", decimals.into(), (load * 100.0 * scale * (1.0 - 1e-12)).ceil() / scale)
}
