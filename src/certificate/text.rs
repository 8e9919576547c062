//! Writes a certificate of format 1. docs/using/certify.md describes it, and checker/trusted/certificate.ml reads it.

use std::fmt::Write;

use itertools::Itertools;

use super::sojourns::Sojourns;
use super::wire_bytes;
use crate::network::sides::SideNetwork;
use crate::network::{Network, NodeKind, Policy, Side, Traffic};
use crate::units::Time;

/// `text` with each byte that is not printable ASCII, or is `%` or among `reserved`, as `%` and two digits.
fn escaped(text: &str, reserved: &[u8]) -> String {
    text.bytes().fold(String::new(), |mut out, byte| {
        if (b' '..=b'~').contains(&byte) && byte != b'%' && !reserved.contains(&byte) {
            out.push(byte.into());
        } else {
            let _ = write!(out, "%{byte:02X}");
        }
        out
    })
}

fn word(name: &str) -> String {
    escaped(name, b" ")
}

/// Exactly `number` / 10^`places`.
fn decimal(number: i64, places: u32, unit: &str) -> String {
    let (scale, width) = (10_i64.pow(places), places as usize);
    let text = format!("{}.{:0width$}", number / scale, number % scale);
    format!("{}{unit}", text.trim_end_matches('0').trim_end_matches('.'))
}

fn micros(time: Time) -> String {
    decimal(time.0, 6, "us")
}

fn optional<T>(value: Option<T>, show: impl Fn(T) -> String) -> String {
    value.map_or("none".into(), show)
}

fn letters(sides: &[Side]) -> Vec<String> {
    if sides.is_empty() { vec!["-".into()] } else { sides.iter().map(|side| format!("{side:?}")).collect() }
}

pub(super) fn certificate(
    network: &Network,
    sides: &[SideNetwork],
    sojourns: &[Sojourns],
    not_covered: &[String],
) -> String {
    let names = network.nodes.iter().map(|node| word(&node.name)).collect_vec();
    let mut lines = vec![format!("network {}", word(&network.name))];
    for (file, hash) in network.files.iter().zip(&network.hashes) {
        let name = file.file_name().unwrap_or(file.as_os_str());
        lines.push(format!("input {} sha256 {hash}", word(&name.to_string_lossy())));
    }
    lines.push(format!("clock_drift {}", decimal(network.clock_drift.0, 3, "ppm")));
    for (node, name) in network.nodes.iter().zip(&names).filter(|(node, _)| node.kind != NodeKind::Queue) {
        lines.push(format!(
            "node {name} {} latency {} {} receive {} buffer {} frames {}",
            if node.policy == Policy::Priority { "priority" } else { "fifo" },
            micros(node.least_latency()),
            micros(node.latency.max()),
            micros(node.receive_latency),
            optional(node.buffer, |size| format!("{}B", size.0 / 8)),
            optional(node.buffer_frames, |count| count.to_string()),
        ));
    }
    let mut claims = Vec::new();
    for (side, sojourns) in sides.iter().zip(sojourns) {
        let ports = side.network.ports.iter().zip(&sojourns.times);
        for (letter, (port, times)) in letters(side.sides).iter().cartesian_product(ports) {
            let (place, link) =
                (format!("{letter} {} {}", names[port.node], names[port.to]), &network.links[port.link]);
            let [slowest, fastest] =
                [link.rate.min(), link.rate.max()].map(|rate| decimal(rate.0, 6, "Mbit/s"));
            lines.push(format!("port {place} rate {slowest} {fastest} cable {}", micros(link.propagation)));
            let carried = times.iter().enumerate().filter(|&(_, &time)| time > 0);
            claims.extend(carried.map(|(class, time)| format!("sojourn {place} class {class} {time}")));
        }
    }
    lines.extend(flow_lines(network, &names));
    lines.extend(not_covered.iter().map(|what| format!("uncovered {}", escaped(what, b""))));
    lines.append(&mut claims);
    format!(
        "tailbound certificate 1\n\
         # Written by tailbound {}. Hold all but the sojourns against the interface-control data.\n\
         # Pairs are the least and the most. A size on the wire is the frame with its preamble and gap.\n\
         {}\nend {}\n",
        env!("CARGO_PKG_VERSION"),
        lines.join("\n"),
        lines.len()
    )
}

fn flow_lines(network: &Network, names: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    for flow in &network.flows {
        let Traffic::Regulated { bag, .. } = flow.traffic else { continue };
        let [smallest, largest] = wire_bytes(network, flow);
        lines.push(format!(
            "flow {} id {} source {} bag {} offset {} jitter {} wire {smallest}B {largest}B priority {}",
            word(&flow.name),
            optional(flow.id, |id| id.to_string()),
            names[flow.source],
            micros(bag),
            optional(flow.offset, micros),
            micros(flow.jitter.max()),
            flow.priority.0,
        ));
        let sides = [Side::A, Side::B].into_iter().filter(|&side| network.redundant && flow.is_on(side));
        let letters = letters(&sides.collect_vec());
        for path in &flow.paths {
            let route = path.route.iter().map(|&node| names[node].as_str()).collect_vec();
            let [deadline, jitter, skew] =
                [path.deadline, flow.max_delay_jitter, flow.skew_max].map(|limit| optional(limit, micros));
            let destination = route[route.len() - 1];
            lines.push(format!("path {destination} deadline {deadline} delay_jitter {jitter} skew {skew}"));
            lines.extend(letters.iter().map(|letter| format!("route {letter} {}", route.join(" "))));
        }
    }
    lines
}
