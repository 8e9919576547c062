//! What is doubtful in the offsets of an end system.

use num_integer::Integer;

use super::{Findings, Rule, Severity, largest_frame};
use crate::network::{Flow, Network, Port, Side, Traffic};
use crate::units::Time;

pub(super) const PARTIAL: Rule = Rule::new("offsets-incomplete", Severity::Note);
const OVERLAP: Rule = Rule::new("offsets-overlap", Severity::Note);

/// Each flow is held against this many others of its port, which keeps the check linear.
const MOST_COMPARED: usize = 256;

pub(super) fn check(network: &Network, findings: &mut Findings) {
    for port in &network.ports {
        let own = port.crossings.iter().filter(|crossing| network.flows[crossing.flow].source == port.node);
        let (timed, free): (Vec<usize>, Vec<usize>) =
            own.map(|crossing| crossing.flow).partition(|&flow| network.flows[flow].offset.is_some());
        let (source, at) = (&network.nodes[port.node].name, |flow: usize| network.origins.flows[flow].name);
        for &flow in free.iter().filter(|_| !timed.is_empty()) {
            let name = &network.flows[flow].name;
            let message =
                format!("flow `{name}` has no offset, so it may meet any scheduled frame of `{source}`");
            findings.add(PARTIAL, at(flow), name, message, "give it an `offset`, if it is periodic");
        }
        for (place, &index) in timed.iter().enumerate() {
            let flow = &network.flows[index];
            let mut earlier =
                timed[..place].iter().rev().take(MOST_COMPARED).map(|&other| &network.flows[other]);
            if let Some(other) = earlier.find(|other| overlap(network, port, [flow, other])) {
                let message = format!(
                    "the frames of `{}` and `{}` fall due too close to leave `{source}` without waiting",
                    other.name, flow.name
                );
                findings.add(OVERLAP, at(index), &flow.name, message, "move one of the two offsets");
            }
        }
    }
}

/// Whether a frame of one flow can fall due while one of the other is being sent.
fn overlap(network: &Network, port: &Port, flows: [&Flow; 2]) -> bool {
    let slots = flows.map(|flow| match (&flow.traffic, flow.offset) {
        (Traffic::Regulated { bag, .. }, Some(offset)) => Some((*bag, offset)),
        _ => None,
    });
    let [Some((bag, offset)), Some((other_bag, other_offset))] = slots else { return false };
    // The distances between their due times repeat with the greatest common divisor of the BAGs.
    let period = Time(bag.0.gcd(&other_bag.0));
    let distance = (other_offset - offset) % period;
    let [first, second] =
        flows.map(|flow| network.links[port.link].rate.min().time_to_send(largest_frame(network, flow)));
    let meet = [Side::A, Side::B].into_iter().any(|side| flows.iter().all(|flow| flow.is_on(side)));
    meet && (distance < first || period - distance < second)
}
