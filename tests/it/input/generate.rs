//! `tailbound generate`, and the shipped networks.

use std::collections::{HashMap, HashSet};

use petgraph::prelude::DiGraphMap;

use crate::support::{Scratch, repository, tailbound};

fn generate(flags: &str) -> String {
    tailbound(&format!("generate {flags}").split_whitespace().collect::<Vec<_>>()).exits(0).stdout
}

/// What a generated file holds, worked out from its text alone.
struct Census {
    flows: usize,
    paths_per_flow: f64,
    switches_per_path: f64,
    mean_load: f64,
    is_feed_forward: bool,
}

fn census(text: &str) -> Census {
    let file: toml::Table = text.parse().unwrap();
    let flows = file["flow"].as_array().unwrap();
    let number =
        |value: &toml::Value| value.as_str().unwrap().split(' ').next().unwrap().parse::<f64>().unwrap();
    let (mut order, mut loads) = (DiGraphMap::<_, ()>::new(), HashMap::<_, f64>::new());
    let (mut paths, mut switches) = (0.0, 0.0);
    for flow in flows {
        let mut ports = HashSet::new();
        for path in flow["paths"].as_array().unwrap() {
            let nodes = std::iter::once(&flow["source"]).chain(path.as_array().unwrap());
            let route: Vec<_> = nodes.map(|node| node.as_str().unwrap()).collect();
            (paths, switches) = (paths + 1.0, switches + route.len() as f64 - 2.0);
            ports.extend(route.windows(2).map(|step| (step[0], step[1])));
            order.extend(route.windows(3).map(|steps| ((steps[0], steps[1]), (steps[1], steps[2]))));
        }
        let bits = 8.0 * (number(flow["payload"].get("max").unwrap_or(&flow["payload"])) + 67.0);
        ports
            .into_iter()
            .for_each(|port| *loads.entry(port).or_default() += bits / number(&flow["bag"]) / 1e5);
    }
    Census {
        flows: flows.len(),
        paths_per_flow: paths / flows.len() as f64,
        switches_per_path: switches / paths,
        mean_load: loads.values().sum::<f64>() / loads.len() as f64,
        is_feed_forward: petgraph::algo::toposort(&order, None).is_ok(),
    }
}

#[test]
fn networks_of_every_shape_are_valid_and_feed_forward() {
    let scratch = Scratch::new();
    for (seed, (flows, more)) in [
        (1, ""),
        (7, "--switches 1 --end-systems 2"),
        (300, "--switches 3"),
        (400, "--switches 7"),
        (9, "--switches 20"),
    ]
    .iter()
    .enumerate()
    {
        let text = generate(&format!("--flows {flows} --seed {seed} {more}"));
        tailbound(&["check", &scratch.write("n.toml", &text)]).exits(0);
        let census = census(&text);
        assert!(census.is_feed_forward && census.flows == *flows, "{more}");
    }
}

#[test]
fn a_larger_network_keeps_the_load_and_the_path_lengths() {
    for flows in [1000, 5000] {
        let census = census(&generate(&format!("--flows {flows}")));
        assert!(census.is_feed_forward);
        assert!((6.5..7.5).contains(&census.paths_per_flow));
        assert!((2.0..2.25).contains(&census.switches_per_path));
        assert!((0.04..0.065).contains(&census.mean_load), "{}", census.mean_load);
    }
}

#[test]
fn the_first_line_of_the_airliner_writes_it_again_and_another_seed_does_not() {
    let shipped = std::fs::read_to_string(repository("networks/airliner.toml")).unwrap();
    let flags = shipped.lines().next().unwrap().strip_prefix("# Written by: tailbound generate").unwrap();
    assert!(generate(flags) == shipped);
    let flows = |text: &str| text.split_once("[[flow]]").unwrap().1.to_owned();
    assert!(flows(&generate(&flags.replace("--seed 1", "--seed 2"))) != flows(&shipped));
}

#[test]
fn sizes_that_cannot_work_are_refused() {
    for (flags, words) in [
        ("--flows 0", "above 0"),
        ("--flows 200001", "limit of 200000 flows"),
        ("--switches 4 --end-systems 7", "at least 8 end systems"),
        ("--flows 3000 --end-systems 2", "overload a link"),
    ] {
        let run = tailbound(&format!("generate {flags}").split(' ').collect::<Vec<_>>()).exits(2);
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn every_shipped_network_states_its_phasing_and_loads_without_a_warning() {
    for entry in std::fs::read_dir(repository("networks")).unwrap() {
        let path = entry.unwrap().path();
        assert!(std::fs::read_to_string(&path).unwrap().contains("\nphasing = "), "{path:?}");
        assert_eq!(tailbound(&["check", path.to_str().unwrap()]).exits(0).stderr, "");
    }
}

#[test]
fn the_large_networks_keep_the_standard_and_meet_their_requirements() {
    for file in ["networks/airliner.toml", "networks/aircraft.toml"] {
        tailbound(&["check", file, "--strict"]).exits(0);
        assert!(!tailbound(&["analyze", file, "--method", "worst-case"]).exits(0).stderr.contains("warning"));
    }
}

#[test]
fn offsets_two_networks_and_priorities_are_added_to_the_same_traffic() {
    let mut recipe = tailbound::network::Recipe::new(200);
    let plain = recipe.generate().unwrap().to_spec();
    (recipe.offsets, recipe.redundant, recipe.priorities) = (true, true, 3);
    let network = recipe.generate().unwrap();
    assert!(network.check().iter().all(|finding| !finding.code.starts_with("offsets")));
    let mut flows = network.to_spec().flow;
    assert_eq!(flows.iter().filter(|flow| flow.networks.len() == 1).count(), 20);
    assert_eq!(flows.iter().map(|flow| flow.priority).collect::<HashSet<_>>(), HashSet::from([0, 1, 2]));
    assert!(
        flows
            .iter()
            .all(|one| flows.iter().all(|other| one.bag >= other.bag || one.priority >= other.priority))
    );
    for flow in &mut flows {
        assert!(flow.offset.take().is_some());
        (flow.priority, flow.networks) = (0, Vec::new());
    }
    assert_eq!(flows, plain.flow);
}
