use itertools::Itertools;

use crate::input::parse_network;
use crate::network::{Network, Stage, Traffic};
use crate::units::Size;

/// A square of switches, S1-S2-S4-S3-S1, with `a` on S1, `b` and `c` on S4, and two queues.
const SQUARE: &str = r#"
end_system = [{ name = "a" }, { name = "b" }, { name = "c" }]
switch = [{ name = "S1" }, { name = "S2" }, { name = "S3" }, { name = "S4" }]
queue = [{ name = "in", service_rate = "9 /s" }, { name = "out", service_rate = "9 /s" }]
link = [
  { between = ["a", "S1"] }, { between = ["S1", "S3"] }, { between = ["S1", "S2"] }, { between = ["S2", "S4"] },
  { between = ["S3", "S4"] }, { between = ["S4", "b"] }, { between = ["S4", "c"] },
]
[[flow]]
name = "v"
payload = "433 B"
"#;

fn with_flow(keys: &str) -> Network {
    parse_network(&format!("{SQUARE}{keys}"), "square.toml").unwrap()
}

/// Each hop of the first flow, with its parent.
fn hops(network: &Network) -> Vec<(String, Option<usize>)> {
    let name = |node: usize| &network.nodes[node].name;
    let label = |stage| match stage {
        Stage::Port(port) => format!("{}>{}", name(network.ports[port].node), name(network.ports[port].to)),
        Stage::Queue(queue) => name(network.queues[queue].node).clone(),
    };
    network.flows[0].hops.iter().map(|hop| (label(hop.stage), hop.parent)).collect()
}

#[test]
fn multicast_paths_share_their_common_ports() {
    let network =
        with_flow("source = 'a'\nbag = '4 ms'\npaths = [['S1','S2','S4','b'], ['a','S1','S2','S4','c']]");
    let expected =
        [("a>S1", None), ("S1>S2", Some(0)), ("S2>S4", Some(1)), ("S4>b", Some(2)), ("S4>c", Some(2))];
    assert_eq!(hops(&network), expected.map(|(label, parent)| (label.to_owned(), parent)));
    assert_eq!(network.flows[0].paths[1].hops, [0, 1, 2, 4]);
    assert!(network.ports.iter().all(|port| port.crossings.len() == 1));
}

#[test]
fn automatic_routing_breaks_ties_by_the_order_of_the_links() {
    let network = with_flow("source = 'a'\nbag = '4 ms'\ndestinations = ['c', 'b']");
    assert_eq!(hops(&network).iter().map(|hop| &hop.0).join(" "), "a>S1 S1>S3 S3>S4 S4>c S4>b");
}

#[test]
fn a_step_beside_a_queue_needs_no_link() {
    let network = with_flow("poisson_rate = '1 /s'\npaths = [['in','a','S1','S2','S4','b','out']]");
    assert_eq!(hops(&network).iter().map(|hop| &hop.0).join(" "), "in a>S1 S1>S2 S2>S4 S4>b out");
    assert_eq!(network.flows[0].paths[0].route.len(), 7);
    assert!(network.warnings.is_empty());
}

#[test]
fn a_free_step_out_of_a_switch_draws_a_warning() {
    let network = with_flow("source = 'a'\npoisson_rate = '1 /s'\npaths = [['S1','out']]");
    assert!(network.warnings[0].contains("without the latency of `S1`"));
}

#[test]
fn a_small_burst_is_raised_to_the_largest_frame() {
    let network = with_flow("source = 'a'\nburst = '10 B'\nrate = '1 Mbit/s'\ndestinations = ['b']");
    assert!(matches!(network.flows[0].traffic, Traffic::TokenBucket { burst: Size(4000), .. }));
    assert!(network.warnings[0].contains("raised from 10 B to 500 B"));
}

#[test]
fn the_defaults_left_in_force_are_listed() {
    let network =
        with_flow("source = 'a'\nbag = '4 ms'\ndestinations = ['b']\n[network]\nlink_rate = '1 Gbps'");
    assert_eq!(
        network.defaults_used,
        ["switch_latency = 16 us", "frame_overhead = 67 B", "pad_payload_to = 17 B"]
    );
    assert_eq!(network.name(), "square");
}

#[test]
fn each_side_of_a_redundant_network_has_its_own_flows_and_ports() {
    let flow = |name, to, on| {
        format!(
            "[[flow]]\nname = '{name}'\nsource = 'a'\nbag = '4 ms'\npayload = '9 B'\ndestinations = ['{to}']\nnetworks = {on}\n"
        )
    };
    let first = "source = 'a'\nbag = '4 ms'\ndestinations = ['b']\nnetworks = ['A']\n";
    let network = with_flow(&format!("{first}{}[network]\nredundant = true", flow("w", "c", "['B', 'A']")));
    let [a, b] = &network.sides()[..] else { panic!("two sides") };
    assert_eq!((&a.flows[..], &a.ports[..]), (&[0, 1][..], &[0, 1, 2, 3, 4][..]));
    assert_eq!((&b.flows[..], &b.ports[..]), (&[1][..], &[0, 1, 2, 4][..]));
    assert_eq!(hops(&b.network).iter().map(|hop| &hop.0).join(" "), "a>S1 S1>S3 S3>S4 S4>c");
    assert!(b.network.ports.iter().all(|port| port.crossings.iter().map(|it| it.flow).eq([0])));

    let same = with_flow("source = 'a'\nbag = '4 ms'\ndestinations = ['b']\n[network]\nredundant = true");
    assert_eq!(same.sides().iter().map(|side| side.sides.len()).collect_vec(), [2]);
}
