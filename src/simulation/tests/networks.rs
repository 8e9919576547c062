//! Seeded small networks that mix every feature of the model.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use crate::simulation::sampler::Random;

/// Each is on in about a third of the networks, so that they appear alone as well as together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    MixedRates,
    RandomModes,
    RandomGaps,
    UnrelatedPeriods,
    Jitter,
    Priorities,
    CutThrough,
    Cycles,
    TokenBuckets,
    RateLatency,
    Poisson,
}

/// A flow whose gap is not yet scaled to the load.
struct Flow {
    head: String,
    gap: f64,
    largest_bytes: u32,
    ports: BTreeSet<(String, String)>,
}

pub(super) struct RandomNetwork {
    random: Random,
    features: BTreeSet<Feature>,
    /// The least rate of each node's ports and of each link, in Mbit/s.
    service_rates: BTreeMap<String, f64>,
    link_rates: BTreeMap<BTreeSet<String>, f64>,
    text: String,
}

impl RandomNetwork {
    pub fn toml(seed: u64) -> String {
        use Feature::*;
        let mut random = Random::seed_from_u64(seed);
        let common =
            [MixedRates, RandomModes, RandomGaps, UnrelatedPeriods, Jitter, Priorities, CutThrough, Cycles];
        let chances = common.map(|feature| (feature, 0.33)).into_iter();
        let chances = chances.chain([TokenBuckets, RateLatency, Poisson].map(|feature| (feature, 0.17)));
        let features =
            chances.filter_map(|(feature, chance)| random.random_bool(chance).then_some(feature)).collect();
        let (service_rates, link_rates) = Default::default();
        Self { random, features, service_rates, link_rates, text: String::new() }.build()
    }

    /// Whether one node, link or flow gets `feature`.
    fn gets(&mut self, feature: Feature, chance: f64) -> bool {
        self.features.contains(&feature) && self.random.random_bool(chance)
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.random).unwrap()
    }

    /// A law of two values, of which the second may be rare.
    fn table(&mut self, usual: f64, other: f64, unit: &str) -> String {
        let rare = self.one_of(&[0.5, 0.1, 0.02]);
        format!(
            "{{ values = [\"{usual} {unit}\", \"{other} {unit}\"], probabilities = [{}, {rare}] }}",
            1.0 - rare
        )
    }

    fn build(mut self) -> String {
        let least = if self.features.contains(&Feature::Cycles) { 3 } else { 1 };
        let switches = self.random.random_range(least..=4);
        let homes: Vec<usize> =
            (0..self.random.random_range(2..=7)).map(|_| self.random.random_range(0..switches)).collect();
        for switch in 0..switches {
            self.add_node("switch", format!("S{switch}"));
            (0..switch).for_each(|other| self.add_link([format!("S{other}"), format!("S{switch}")]));
        }
        for (system, home) in homes.iter().enumerate() {
            self.add_node("end_system", format!("e{system}"));
            self.add_link([format!("e{system}"), format!("S{home}")]);
        }
        let count = self.one_of(&[1, 2, 3, 4, 6, 8, 10, 14]);
        let flows: Vec<_> = (0..count).map(|index| self.flow(index, switches, &homes)).collect();

        let mut loads = BTreeMap::<_, f64>::new();
        for (flow, port) in flows.iter().flat_map(|flow| flow.ports.iter().map(move |port| (flow, port))) {
            let link = self.link_rates[&BTreeSet::from([port.0.clone(), port.1.clone()])];
            let rate = self.service_rates.get(&port.0).map_or(link, |rate| rate.min(link));
            *loads.entry(port).or_default() += f64::from(flow.largest_bytes) * 8.0 / rate / flow.gap;
        }
        let scale =
            (loads.into_values().fold(0.0, f64::max) / self.one_of(&[0.1, 0.3, 0.5, 0.7, 0.85, 0.97])).ceil();
        for flow in &flows {
            let traffic = self.traffic((flow.gap * scale).ceil(), flow.largest_bytes);
            self.text += &format!("{}{traffic}\n", flow.head);
        }
        self.text
    }

    fn add_node(&mut self, kind: &str, name: String) {
        self.text += &format!("[[{kind}]]\nname = \"{name}\"\n");
        let latency = self.one_of(if kind == "switch" { &[0.0, 16.0, 50.0] } else { &[0.0, 0.0, 5.0] });
        let law = match self.gets(Feature::RandomModes, 0.4) {
            true => self.table(latency, latency + 40.0, "us"),
            false => format!("\"{latency} us\""),
        };
        self.text += &format!("latency = {law}\n");
        if self.gets(Feature::Priorities, 0.7) {
            self.text += "policy = \"priority\"\n";
        }
        if kind == "switch" && self.gets(Feature::CutThrough, 0.7) {
            self.text += "switching = \"cut-through\"\n";
        }
        if self.gets(Feature::RateLatency, 0.4) {
            let (rate, latency) = (self.one_of(&[40.0, 80.0, 500.0]), self.one_of(&[0, 10, 70]));
            self.text += &format!("service_rate = \"{rate} Mbit/s\"\nservice_latency = \"{latency} us\"\n");
            self.service_rates.insert(name, rate);
        }
    }

    fn add_link(&mut self, ends: [String; 2]) {
        let rate = if self.gets(Feature::MixedRates, 0.6) {
            self.one_of(&[10.0, 48.0, 70.0, 200.0, 1000.0])
        } else {
            100.0
        };
        let law = match self.gets(Feature::RandomModes, 0.3) {
            true => self.table(2.0 * rate, rate, "Mbit/s"),
            false => format!("\"{rate} Mbit/s\""),
        };
        self.text += &format!("[[link]]\nbetween = {ends:?}\nrate = {law}\n");
        self.link_rates.insert(ends.into(), rate);
    }

    /// A random way through the switches, which are all linked. Ways that only climb or only descend make no cycle.
    fn way(&mut self, from: usize, to: usize, switches: usize) -> Vec<usize> {
        let cyclic = self.features.contains(&Feature::Cycles);
        let allowed = |&via: &usize| {
            via != from && via != to && (cyclic || (from.min(to)..from.max(to)).contains(&via))
        };
        let mut between: Vec<_> =
            (0..switches).filter(allowed).filter(|_| from != to && self.random.random_bool(0.7)).collect();
        if cyclic && self.random.random_bool(0.3) {
            between.shuffle(&mut self.random);
        } else if cyclic {
            between.sort_by_key(|via| (via + switches - from) % switches);
        } else if from > to {
            between.reverse();
        }
        [from].into_iter().chain(between).chain([to]).dedup().collect()
    }

    fn flow(&mut self, index: usize, switches: usize, homes: &[usize]) -> Flow {
        let source = self.random.random_range(0..homes.len());
        // Half of the flows go to the first end system, so that they meet.
        let pick =
            |random: &mut Random| if random.random() { 0 } else { random.random_range(0..homes.len()) };
        let mut sinks: BTreeSet<_> =
            (0..self.one_of(&[1, 1, 2, 4])).map(|_| pick(&mut self.random)).collect();
        sinks.remove(&source);
        if sinks.is_empty() {
            sinks.insert((source + 1) % homes.len());
        }
        let mut tree = BTreeMap::from([(homes[source], vec![homes[source]])]);
        let (mut paths, mut ports) = (Vec::new(), BTreeSet::new());
        for sink in sinks {
            let way = self.way(homes[source], homes[sink], switches);
            let branch = way.iter().rposition(|switch| tree.contains_key(switch)).unwrap();
            for pair in way[branch..].windows(2) {
                tree.insert(pair[1], [&tree[&pair[0]][..], &[pair[1]]].concat());
            }
            let path = tree[&homes[sink]]
                .iter()
                .map(|switch| format!("S{switch}"))
                .chain([format!("e{sink}")])
                .collect_vec();
            ports.extend([format!("e{source}")].into_iter().chain(path.clone()).tuple_windows::<(_, _)>());
            paths.push(path);
        }

        let largest = self.one_of(&[17, 60, 183, 433, 933, 1471]);
        let payload = match self.random.random_range(0..4) {
            0 => format!("\"{largest} B\""),
            1 => format!("{{ law = \"uniform\", min = \"1 B\", max = \"{largest} B\" }}"),
            _ => self.table(f64::from(largest / 5), largest.into(), "B"),
        };
        let priority = if self.gets(Feature::Priorities, 0.45) { "high" } else { "low" };
        let head = format!(
            "[[flow]]\nname = \"v{index}\"\nsource = \"e{source}\"\npaths = {paths:?}\npayload = {payload}\n\
             priority = \"{priority}\"\n"
        );
        let unrelated = self.gets(Feature::UnrelatedPeriods, 1.0);
        let gap =
            if unrelated { self.random.random_range(1.0..4.0) } else { self.one_of(&[1.0, 1.0, 2.0, 4.0]) };
        Flow { head, gap, largest_bytes: largest + 67, ports }
    }

    /// The keys for a flow that sends its largest frame at most every `gap` microseconds in the long run.
    fn traffic(&mut self, gap: f64, largest_bytes: u32) -> String {
        if self.gets(Feature::Poisson, 0.35) {
            return format!("poisson_rate = \"{:.3} /s\"\n", 0.7e6 / gap);
        }
        let mut keys = if self.gets(Feature::TokenBuckets, 0.5) {
            let burst = (f64::from(largest_bytes) * self.one_of(&[1.0, 1.5, 2.0, 4.0])).ceil();
            format!(
                "burst = \"{burst} B\"\nrate = \"{} bit/s\"\n",
                (f64::from(largest_bytes) * 8e6 / gap).floor()
            )
        } else if self.gets(Feature::RandomGaps, 0.7) {
            let long = gap * self.one_of(&[1.5, 2.0, 7.0]);
            let (usual, other) = if self.random.random() { (gap, long) } else { (long, gap) };
            format!("bag = \"{gap} us\"\ninterarrival = {}\n", self.table(usual, other, "us"))
        } else {
            format!("bag = \"{gap} us\"\n")
        };
        if self.gets(Feature::Jitter, 0.6) {
            let most = (gap * self.one_of(&[0.1, 0.5, 0.99, 2.3])).ceil();
            let law =
                if self.random.random() { format!("\"{most} us\"") } else { self.table(0.0, most, "us") };
            keys += &format!("jitter = {law}\n");
        }
        keys
    }
}
