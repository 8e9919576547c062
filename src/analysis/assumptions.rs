//! The sentences that tell users what the figures assume, and why some are missing.

use itertools::Itertools;

use super::fabric::{Fabric, Feed, Visit};
use super::{Context, Method, policy};

/// The sentences whose condition holds.
pub(super) fn those_that_apply<const N: usize>(sentences: [(bool, &str); N]) -> Vec<String> {
    sentences.into_iter().filter(|(applies, _)| *applies).map(|(_, sentence)| sentence.to_owned()).collect()
}

/// What every method assumes of the switched part.
pub(super) fn of_model(fabric: &Fabric) -> Vec<String> {
    let any_visit = |test: fn(&Visit) -> bool| fabric.visits.iter().any(test);
    let ports = &fabric.network.ports;
    let mut sentences = those_that_apply([(
        !ports.is_empty(),
        "The worst case assumes only that each flow keeps to its contract (BAG or token bucket, largest \
             payload, jitter), and that ports lose no frame and are never idle while one waits.",
    )]);
    let scheduled = (0..ports.len()).filter(|&port| fabric.classes(port) > 1);
    sentences
        .extend(scheduled.filter_map(|port| policy::assumption(fabric.node(port))).unique().map(Into::into));
    sentences.extend(those_that_apply([
        (
            any_visit(|visit| visit.lead.most.0 > 0),
            "A cut-through switch starts its latency after 14 B of a frame, or later if its output is the \
             faster link.",
        ),
        (
            ports.iter().any(|port| port.service.is_some()),
            "A rate-latency port is never slower than its guarantee, and never faster than its link.",
        ),
        (
            any_visit(|visit| visit.approximate),
            "Where a queue feeds a port with traffic that is not known to be independent and Poisson, it is \
             taken as such at its mean rate. The tails from there on are approximations and prove no deadline.",
        ),
    ]));
    sentences
}

/// Why ports have no worst case, for those where the cause lies.
pub(super) fn warnings(context: &Context, method: Method) -> Vec<String> {
    let Context { fabric, walk, worst, .. } = *context;
    let mut warnings = Vec::new();
    let unbounded = |port: usize, class: usize| worst.ports[port].classes[class].sojourn.is_none();
    let mut poisson_ports = Vec::new();
    for port in 0..fabric.port_count() {
        let classes = fabric.classes(port);
        let Some(class) = (0..classes).find(|&class| unbounded(port, class)) else { continue };
        let (name, load) = (fabric.name(port), fabric.load(port, class));
        let is_poisson = |visit: &Visit| matches!(visit.feed, Feed::Poisson { .. });
        let is_loose = |visit: usize| worst.visit(fabric, visit).spread.is_none();
        // Five decimals tell a load just above 100% from one of exactly 100%.
        let percent = percent(load, if load < 1.001 { 5 } else { 1 });
        if load >= 1.0 && class > 0 {
            warnings.push(format!(
                "the low class of port {name} is starved (load {percent}, of which {} is high): its paths \
                 are unbounded",
                self::percent(fabric.load(port, class - 1), 1)
            ));
        } else if load >= 1.0 {
            warnings.push(format!("port {name} is overloaded (load {percent}): its paths are unbounded"));
        } else if fabric.at(port).iter().any(is_poisson) {
            poisson_ports.push(name);
        } else if !fabric.range(port).any(is_loose)
            && !fabric.at(port).iter().any(|v| v.feed == Feed::Unknown)
        {
            warnings.push(format!("port {name} has no bound of under 24 h: its paths count as unbounded"));
        }
    }
    if let (Method::WorstCase, [first, others @ ..]) = (method, &poisson_ports[..]) {
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        warnings.push(format!(
            "Poisson flows leave port {first}{more} without a worst case; `--method bound` bounds their tails"
        ));
    }
    for group in walk.cyclic_groups().filter(|group| group.iter().any(|&port| worst.ports[port].diverged)) {
        warnings.push(format!(
            "no bound was found for the cycle {}: the jitter that its ports pass to each other grows without \
             end in the analysis",
            walk.name_cycle(fabric, group)
        ));
    }
    warnings
}

/// Rounds up, as the tables do, but not for the last bits of a float.
fn percent(load: f64, decimals: u8) -> String {
    let scale = 10f64.powi(decimals.into());
    format!("{:.*}%", decimals.into(), (load * 100.0 * scale * (1.0 - 1e-12)).ceil() / scale)
}
