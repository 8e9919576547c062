//! The rules for virtual links.

use super::{Findings, MAX_JITTER, Rule, Severity};
use crate::network::roles::{HEADERS, LONGEST_FRAME, PREAMBLE_AND_GAP, SHORTEST_FRAME};
use crate::network::{Flow, Network, Policy, Priority, Stage, Traffic};
use crate::units::{Size, Time};

const BAG: Rule = Rule::arinc("bag-not-standard");
pub(super) const LONG_FRAME: Rule = Rule::arinc("frame-too-long");
const SHORT_FRAME: Rule = Rule::arinc("frame-too-short");
pub(super) const OVERHEAD: Rule = Rule::arinc("overhead-too-small");
const JITTER: Rule = Rule::arinc("flow-jitter");
const NO_BAG: Rule = Rule::arinc("not-a-virtual-link");
const LEVELS: Rule = Rule::arinc("priority-not-standard");
const ONE_SIDE: Rule = Rule::new("flow-not-redundant", Severity::Note);
pub(super) const IDLE_PRIORITY: Rule = Rule::new("priority-without-effect", Severity::Note);

const MILLISECOND: i64 = 1_000_000_000;

/// `jitters` holds, for each end system, what the standard's formula gives.
pub(super) fn check(network: &Network, jitters: &[Time], findings: &mut Findings) {
    let origins = &network.origins;
    let standard_overhead = HEADERS + PREAMBLE_AND_GAP;
    if network.frame_overhead < standard_overhead && !network.ports.is_empty() {
        findings.add(OVERHEAD,
            origins.settings,
            &network.name,
            format!("the frame overhead is {}, and an AFDX frame has {standard_overhead}", network.frame_overhead),
            format!("set it to {standard_overhead}, unless the payloads already count the headers, preamble and gap"),
        );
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
        let mut report = |rule: Rule, at, message, fix: String| findings.add(rule, at, name, message, fix);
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
        let is_honoured = |port: usize| network.nodes[network.ports[port].node].policy != Policy::Fifo;
        if let Some(side) = flow.only_on {
            let message = format!("flow `{name}` is lost if network {side:?} fails");
            report(ONE_SIDE, at.name, message, "send it on both networks, if it must survive that".into());
        }
        let level = flow.priority.0;
        if flow.priority > Priority::HIGH {
            let message =
                format!("flow `{name}` has priority {level}, and the standard has only low and high");
            report(LEVELS, at.name, message, "use 0 or 1, unless the equipment has more".into());
        }
        if flow.priority > Priority::LOW && !ports(flow).any(is_honoured) {
            let priority = if flow.priority == Priority::HIGH {
                "high priority".into()
            } else {
                format!("priority {level}")
            };
            let message = format!("flow `{name}` has {priority}, but every port on its way is FIFO");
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
