//! The methods `worst-case` and `bound` against values worked out by hand, by formula or by enumeration.

mod aircraft;
mod bound;
mod estimate;
mod hardware;
mod overtaking;
mod verdicts;
mod whole_path;
mod worst_case;

use std::collections::BTreeSet;

use tailbound::analysis::{Analysis, Method, Options, PathResult, PortResult, analyze};
use tailbound::input::{parse_network, read_network};
use tailbound::network::{Network, Phasing};

use crate::support::repository;

const FRAME: &str = "bag='4 ms';payload='433 B'";
const INFINITY: f64 = f64::INFINITY;

/// A network written as routes. Names that start with `S` are switches. A payload of 433 B takes 40 µs.
#[derive(Default, Clone)]
struct Sketch {
    /// (route, the flow's other keys)
    flows: Vec<(String, String)>,
    /// (`network`, a node, or two nodes of a link; its other keys)
    keys: Vec<(String, String)>,
}

impl Sketch {
    /// Adds flow `v0`, `v1` and so on. Keys are separated by semicolons.
    fn flow(mut self, route: &str, keys: &str) -> Self {
        self.flows.push((route.into(), keys.into()));
        self
    }

    fn with(mut self, place: &str, keys: &str) -> Self {
        self.keys.push((place.into(), keys.into()));
        self
    }

    fn network(&self) -> Network {
        let keys = |place: &str| self.keys.iter().find(|keys| keys.0 == place).map_or("", |keys| &keys.1);
        let (mut nodes, mut links, mut text) = (BTreeSet::new(), BTreeSet::new(), String::new());
        text += &format!("[network];{};", keys("network"));
        for (index, (route, keys)) in self.flows.iter().enumerate() {
            let route: Vec<&str> = route.split(' ').collect();
            nodes.extend(route.iter().copied());
            links.extend(route.windows(2).map(|pair| (pair[0].min(pair[1]), pair[0].max(pair[1]))));
            text +=
                &format!("[[flow]];name='v{index}';source='{}';paths=[{:?}];{keys};", route[0], &route[1..]);
        }
        for node in nodes {
            let kind = if node.starts_with('S') { "switch" } else { "end_system" };
            text += &format!("[[{kind}]];name='{node}';{};", keys(node));
        }
        for (a, b) in links {
            text += &format!("[[link]];between=['{a}','{b}'];{};", keys(&format!("{a} {b}")));
        }
        parse_network(&text.replace(';', "\n"), "sketch.toml").unwrap()
    }

    fn worst_case(&self) -> Analysis {
        analyze(&self.network(), &Options::new(Method::WorstCase)).unwrap()
    }

    fn bound(&self, phasing: Phasing) -> Analysis {
        bound(&self.network(), phasing)
    }
}

fn bound(network: &Network, phasing: Phasing) -> Analysis {
    analyze(network, &Options::new(Method::Bound).with_phasing(phasing)).unwrap()
}

fn case(name: &str) -> Network {
    read_network(repository(&format!("tests/cases/{name}.toml"))).unwrap()
}

fn worst_cases(analysis: &Analysis) -> Vec<f64> {
    analysis.paths.iter().map(|path| path.worst_case_us.unwrap_or(f64::INFINITY)).collect()
}

fn port<'a>(analysis: &'a Analysis, node: &str, to: &str) -> &'a PortResult {
    analysis.ports.iter().find(|port| port.node == node && port.to == to).unwrap()
}

fn delay(path: &PathResult, epsilon: f64) -> f64 {
    path.delay.quantile(epsilon).unwrap_or(f64::INFINITY)
}
