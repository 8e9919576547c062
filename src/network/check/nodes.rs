//! The rules for nodes, ports and queues.

use itertools::Itertools;

use super::{Findings, MAX_JITTER, Rule, Severity, TECHNOLOGICAL_JITTER};
use super::{by_side, flows, largest_frame, load, mean_frame_bits, per_second, slowest_rate};
use crate::network::{Flow, Network, NodeKind, Policy, Port, Traffic};
use crate::units::{PS_PER_SECOND, Time};

const OVERLOAD: Rule = Rule::new("link-overloaded", Severity::Error);
const QUEUE_OVERLOAD: Rule = Rule::new("queue-overloaded", Severity::Error);
const JITTER: Rule = Rule::arinc("end-system-jitter");
const END_SYSTEM_LATENCY: Rule = Rule::arinc("end-system-latency");
const SWITCH_LATENCY: Rule = Rule::arinc("switch-latency");
const POLICY: Rule = Rule::arinc("policy-not-standard");
const BUSY: Rule = Rule::new("link-busy", Severity::Note);
const SMALL_QUANTUM: Rule = Rule::new("quantum-below-frame", Severity::Note);
const UNUSED: Rule = Rule::new("node-unused", Severity::Note);

const BUSY_LOAD: f64 = 0.8;
/// What adding up the shares of many flows in floating point may be off by.
const ROUNDING: f64 = 1e-11;

/// Gives, for each node, the jitter of the standard's formula at its fullest port.
pub(super) fn check(network: &Network, findings: &mut Findings) -> Vec<Time> {
    let mut jitters = vec![TECHNOLOGICAL_JITTER; network.nodes.len()];
    // For each node, the most by which a frame starts late, and its flow.
    let mut latest = vec![None; network.nodes.len()];
    for port in &network.ports {
        check_load(network, port, findings);
        check_quanta(network, port, findings);
        let rate = network.links[port.link].rate.min();
        for side in by_side(network, &port.crossings) {
            let frames =
                side.map(|flow| (rate.time_to_send(largest_frame(network, flow)), flow)).collect_vec();
            let all = frames.iter().map(|frame| frame.0).fold(Time::ZERO, Time::saturating_add);
            jitters[port.node] = jitters[port.node].max(all.saturating_add(TECHNOLOGICAL_JITTER));
            let variation = network.nodes[port.node].latency_variation();
            let late = (frames.into_iter().filter(|(_, flow)| flow.source == port.node))
                .map(|(own, flow)| ((all - own).saturating_add(flow.jitter.max() + variation), &flow.name));
            latest[port.node] = late.chain(latest[port.node]).max_by_key(|late| late.0);
        }
    }
    for queue in &network.queues {
        let arrivals: f64 =
            flows(network, &queue.crossings).map(|flow| frames_per_second(network, flow)).sum();
        let (name, utilization) = (&network.nodes[queue.node].name, arrivals / queue.service_rate);
        if utilization >= 1.0 - ROUNDING {
            let message = format!("queue `{name}` gets {:.2}% of what it can serve", 100.0 * utilization);
            let fix = "raise its `service_rate` above the rate of arrivals";
            findings.add(QUEUE_OVERLOAD, network.origins.nodes[queue.node], name, message, fix);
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
        let (name, at) = (&node.name, network.origins.nodes[index]);
        if !used[index] {
            findings.add(
                UNUSED,
                at,
                name,
                format!("no flow reaches `{name}`"),
                "remove it, or add its flows",
            );
        }
        let (rule, kind, most) = match node.kind {
            NodeKind::EndSystem => (END_SYSTEM_LATENCY, "end system", Time::from_micros(150)),
            NodeKind::Switch => (SWITCH_LATENCY, "switch", Time::from_micros(100)),
            NodeKind::Queue => continue,
        };
        for (what, latency) in [("latency", node.latency.max()), ("receive latency", node.receive_latency)] {
            if latency > most {
                let message = format!("{kind} `{name}` has a {what} of {latency}, above {most}");
                findings.add(rule, at, name, message, format!("lower it to {most}"));
            }
        }
        if node.policy == Policy::Drr {
            let message =
                format!("{kind} `{name}` uses deficit round robin, which the standard does not have");
            findings.add(POLICY, at, name, message, "use \"fifo\" or \"priority\"");
        }
        let (jitter, parts) = match latest[index] {
            _ if node.kind != NodeKind::EndSystem => continue,
            _ if jitters[index] > MAX_JITTER => {
                (jitters[index], format!("{TECHNOLOGICAL_JITTER} plus one largest frame of each flow"))
            }
            Some((late, flow)) if late > MAX_JITTER => (
                late,
                format!(
                    "the `jitter` of flow `{flow}`, the range of its latency and one largest frame of each other flow"
                ),
            ),
            _ => continue,
        };
        let message =
            format!("end system `{name}` may have a jitter of {jitter} ({parts}), above {MAX_JITTER}");
        findings.add(JITTER, at, name, message, "shorten its frames, or move flows to another end system");
    }
    jitters
}

fn port_name(network: &Network, port: &Port) -> String {
    format!("{} -> {}", network.nodes[port.node].name, network.nodes[port.to].name)
}

fn check_load(network: &Network, port: &Port, findings: &mut Findings) {
    let share = load(network, port);
    // Regulated flows may fill a link exactly; random ones may not.
    let is_random =
        flows(network, &port.crossings).any(|flow| matches!(flow.traffic, Traffic::Poisson { .. }));
    let rule = match share {
        _ if share > 1.0 + if is_random { -ROUNDING } else { ROUNDING } => OVERLOAD,
        _ if share > BUSY_LOAD + ROUNDING => BUSY,
        _ => return,
    };
    let [node, to] = [port.node, port.to].map(|node| &network.nodes[node].name);
    let rate = slowest_rate(network, port);
    findings.add(
        rule,
        network.origins.links[port.link],
        &port_name(network, port),
        format!("the flows from `{node}` to `{to}` take {:.2}% of {rate}", 100.0 * share),
        "route some of them another way, lengthen their BAGs, or use a faster link",
    );
}

fn check_quanta(network: &Network, port: &Port, findings: &mut Findings) {
    let node = &network.nodes[port.node];
    let is_long = |flow: &&Flow| {
        node.policy == Policy::Drr && largest_frame(network, flow) > node.quantum(flow.priority)
    };
    if let Some(flow) = flows(network, &port.crossings).find(is_long) {
        let (frame, quantum) = (largest_frame(network, flow), node.quantum(flow.priority));
        let message = format!(
            "a frame of `{}` takes {frame} on the wire, and its quantum at `{}` is {quantum}",
            flow.name, node.name
        );
        let fix = "raise the quantum to the largest frame, so that its class sends in every round";
        findings.add(
            SMALL_QUANTUM,
            network.origins.nodes[port.node],
            &port_name(network, port),
            message,
            fix,
        );
    }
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
