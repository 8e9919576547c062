//! The rules for nodes, ports and queues.

use super::{Finding, MAX_JITTER, Rule, Severity, TECHNOLOGICAL_JITTER};
use super::{largest_frame, load, mean_frame_bits, per_second, slowest_rate};
use crate::network::build::Origins;
use crate::network::{Crossing, Flow, Network, NodeKind, Port, Traffic};
use crate::units::{PS_PER_SECOND, Time};

const OVERLOAD: Rule = Rule::new("link-overloaded", Severity::Error);
const QUEUE_OVERLOAD: Rule = Rule::new("queue-overloaded", Severity::Error);
const JITTER: Rule = Rule::new("end-system-jitter", Severity::Warning);
const END_SYSTEM_LATENCY: Rule = Rule::new("end-system-latency", Severity::Warning);
const SWITCH_LATENCY: Rule = Rule::new("switch-latency", Severity::Warning);
const BUSY: Rule = Rule::new("link-busy", Severity::Note);
const UNUSED: Rule = Rule::new("node-unused", Severity::Note);

const BUSY_LOAD: f64 = 0.8;
/// What adding up the shares of many flows in floating point may be off by.
const ROUNDING: f64 = 1e-11;

/// Gives, for each node, the jitter of the standard's formula at its fullest port.
pub(super) fn check(network: &Network, origins: &Origins, findings: &mut Vec<Finding>) -> Vec<Time> {
    let mut jitters = vec![TECHNOLOGICAL_JITTER; network.nodes.len()];
    for port in &network.ports {
        findings.extend(port_load(network, origins, port));
        let rate = network.links[port.link].rate.min();
        let frames =
            flows(network, &port.crossings).map(|flow| rate.time_to_send(largest_frame(network, flow)).0);
        jitters[port.node] = jitters[port.node].max(Time(TECHNOLOGICAL_JITTER.0 + frames.sum::<i64>()));
    }
    for queue in &network.queues {
        let arrivals: f64 =
            flows(network, &queue.crossings).map(|flow| frames_per_second(network, flow)).sum();
        let (name, utilization) = (&network.nodes[queue.node].name, arrivals / queue.service_rate);
        if utilization >= 1.0 - ROUNDING {
            let message = format!("queue `{name}` gets {:.2}% of what it can serve", 100.0 * utilization);
            let fix = "raise its `service_rate` above the rate of arrivals";
            findings.push(QUEUE_OVERLOAD.broken(origins.nodes[queue.node], name, message, fix));
        }
    }

    let mut used = vec![false; network.nodes.len()];
    network
        .flows
        .iter()
        .flat_map(|flow| &flow.paths)
        .flat_map(|path| &path.route)
        .for_each(|&node| used[node] = true);
    for (index, node) in network.nodes.iter().enumerate() {
        let (name, at) = (&node.name, origins.nodes[index]);
        if !used[index] {
            findings.push(UNUSED.broken(
                at,
                name,
                format!("no flow reaches `{name}`"),
                "remove it, or add its flows",
            ));
        }
        let (rule, kind, most) = match node.kind {
            NodeKind::EndSystem => (END_SYSTEM_LATENCY, "end system", Time(150_000_000)),
            NodeKind::Switch => (SWITCH_LATENCY, "switch", Time(100_000_000)),
            NodeKind::Queue => continue,
        };
        if node.latency.max() > most {
            let message = format!("{kind} `{name}` has a latency of {}, above {most}", node.latency.max());
            findings.push(rule.broken(at, name, message, format!("lower it to {most}")));
        }
        if node.kind == NodeKind::EndSystem && jitters[index] > MAX_JITTER {
            let message = format!(
                "end system `{name}` may have a jitter of {} ({TECHNOLOGICAL_JITTER} plus one largest frame of each flow), above {MAX_JITTER}",
                jitters[index]
            );
            findings.push(JITTER.broken(
                at,
                name,
                message,
                "shorten its frames, or move flows to another end system",
            ));
        }
    }
    jitters
}

fn flows<'n>(network: &'n Network, crossings: &'n [Crossing]) -> impl Iterator<Item = &'n Flow> {
    crossings.iter().map(|crossing| &network.flows[crossing.flow])
}

fn port_load(network: &Network, origins: &Origins, port: &Port) -> Option<Finding> {
    let share = load(network, port);
    // Regulated flows may fill a link exactly; random ones may not.
    let is_random =
        flows(network, &port.crossings).any(|flow| matches!(flow.traffic, Traffic::Poisson { .. }));
    let rule = match share {
        _ if share > 1.0 + if is_random { -ROUNDING } else { ROUNDING } => OVERLOAD,
        _ if share > BUSY_LOAD + ROUNDING => BUSY,
        _ => return None,
    };
    let [node, to] = [port.node, port.to].map(|node| &network.nodes[node].name);
    let rate = slowest_rate(network, port);
    Some(rule.broken(
        origins.links[port.link],
        &format!("{node} -> {to}"),
        format!("the flows from `{node}` to `{to}` take {:.2}% of {rate}", 100.0 * share),
        "route some of them another way, lengthen their BAGs, or use a faster link",
    ))
}

fn frames_per_second(network: &Network, flow: &Flow) -> f64 {
    match &flow.traffic {
        Traffic::Regulated { interarrival, .. } if interarrival.is_constant() => {
            per_second(interarrival.min())
        }
        Traffic::Regulated { interarrival, .. } => PS_PER_SECOND as f64 / interarrival.mean(),
        Traffic::TokenBucket { rate, .. } => rate.0 as f64 / mean_frame_bits(network, flow),
        Traffic::Poisson { rate } => *rate,
    }
}
