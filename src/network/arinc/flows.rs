//! The rules for virtual links.

use super::{Finding, MAX_JITTER, Rule, Severity};
use crate::network::build::Origins;
use crate::network::{Flow, Network, Policy, Priority, Stage, Traffic};
use crate::units::{Size, Time};

const BAG: Rule = Rule::new("bag-not-standard", Severity::Warning);
const LONG_FRAME: Rule = Rule::new("frame-too-long", Severity::Warning);
const SHORT_FRAME: Rule = Rule::new("frame-too-short", Severity::Warning);
const OVERHEAD: Rule = Rule::new("overhead-too-small", Severity::Warning);
const JITTER: Rule = Rule::new("flow-jitter", Severity::Warning);
const NO_BAG: Rule = Rule::new("not-a-virtual-link", Severity::Warning);
const IDLE_PRIORITY: Rule = Rule::new("priority-without-effect", Severity::Note);

const MILLISECOND: i64 = 1_000_000_000;
const SHORTEST_FRAME: Size = Size(64 * 8);
const LONGEST_FRAME: Size = Size(1518 * 8);
const HEADERS: Size = Size(47 * 8);
const PREAMBLE_AND_GAP: Size = Size(20 * 8);

/// `jitters` holds, for each end system, what the standard's formula gives.
pub(super) fn check(network: &Network, origins: &Origins, jitters: &[Time], findings: &mut Vec<Finding>) {
    let standard_overhead = Size(HEADERS.0 + PREAMBLE_AND_GAP.0);
    if network.frame_overhead < standard_overhead && !network.ports.is_empty() {
        findings.push(OVERHEAD.broken(
            origins.settings,
            &network.name,
            format!("the frame overhead is {}, and an AFDX frame has {standard_overhead}", network.frame_overhead),
            format!("set it to {standard_overhead}, unless the payloads already count the headers, preamble and gap"),
        ));
    }
    // A frame is what is on the wire, less any preamble and gap that the overhead has room for.
    let outside = (network.frame_overhead.0 - HEADERS.0).clamp(0, PREAMBLE_AND_GAP.0);
    let frame = |payload| Size(network.wire_size(payload).0 - outside);
    let payload_of = |frame: Size| Size((frame.0 + outside - network.frame_overhead.0).max(0));

    for (flow, at) in network.flows.iter().zip(&origins.flows) {
        if ports(flow).next().is_none() {
            continue;
        }
        let name = &flow.name;
        let mut report =
            |rule: Rule, at, message, fix: String| findings.push(rule.broken(at, name, message, fix));
        match flow.traffic {
            Traffic::Regulated { bag, .. } => {
                if let Some(fix) = bag_fix(bag) {
                    report(
                        BAG,
                        at.bag,
                        format!("flow `{name}` has a BAG of {bag}, not one of 1, 2, 4, ... 128 ms"),
                        fix,
                    );
                }
            }
            _ => report(
                NO_BAG,
                at.name,
                format!("flow `{name}` crosses a link without a BAG"),
                "give it a `bag`".into(),
            ),
        }
        let (shortest, longest) = (frame(flow.payload.min()), frame(flow.payload.max()));
        if longest > LONGEST_FRAME {
            let message = format!("flow `{name}` has frames of {longest}, above {LONGEST_FRAME}");
            let fix = format!("keep the payload to {}, and split longer messages", payload_of(LONGEST_FRAME));
            report(LONG_FRAME, at.payload, message, fix);
        }
        if shortest < SHORTEST_FRAME {
            let message = format!("flow `{name}` has frames of {shortest}, below {SHORTEST_FRAME}");
            let fix =
                format!("raise the least payload, or `pad_payload_to`, to {}", payload_of(SHORTEST_FRAME));
            report(SHORT_FRAME, at.payload, message, fix);
        }
        let (jitter, allowed) = (flow.jitter.max(), jitters[flow.source].min(MAX_JITTER));
        if jitter > allowed {
            let message = format!(
                "flow `{name}` has a jitter of {jitter}, above the {allowed} that its source may have"
            );
            report(JITTER, at.jitter, message, format!("lower it to {allowed}"));
        }
        let is_honoured = |port: usize| network.nodes[network.ports[port].node].policy == Policy::Priority;
        if flow.priority == Priority::HIGH && !ports(flow).any(is_honoured) {
            let message = format!("flow `{name}` has high priority, but every port on its way is FIFO");
            report(
                IDLE_PRIORITY,
                at.name,
                message,
                "set policy = \"priority\" on the nodes that honour it".into(),
            );
        }
    }
}

fn ports(flow: &Flow) -> impl Iterator<Item = usize> {
    flow.hops.iter().filter_map(|hop| match hop.stage {
        Stage::Port(port) => Some(port),
        Stage::Queue(_) => None,
    })
}

/// What to do about `bag`, if it is not a standard one.
fn bag_fix(bag: Time) -> Option<String> {
    match (0..8).map(|power| Time(MILLISECOND << power)).rfind(|&standard| standard <= bag) {
        Some(standard) if standard == bag => None,
        Some(standard) => Some(format!("use {standard}, the longest standard BAG that keeps up with it")),
        None => Some("use 1 ms with larger frames, or share the traffic among several virtual links".into()),
    }
}
