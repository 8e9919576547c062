//! Seeded small networks that mix every feature of the model, and some that are shaped to be hard for a proof.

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
    RoundRobin,
    VaryingLatency,
    Drift,
    Cables,
    Offsets,
    TwoNetworks,
}

/// How the flows are routed and sized. In all but the first, `v0` crosses every switch but the last, in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// Anyhow.
    Mixed,
    /// Many flows at a light load, so that the tail is far below the worst case.
    Crowd,
    /// A small frame stays behind large ones over many hops.
    Convoy,
    /// Flows meet `v0` twice: they leave it and come back, or send another copy round by the last switch.
    MeetTwice,
    /// Flows with short gaps are bunched by a heavy load in the last switch, and then join `v0`.
    ShortGaps,
}

/// The switches on the way to one destination, and that end system.
type Way = (Vec<usize>, usize);

const PAYLOADS: [u32; 6] = [17, 60, 183, 433, 933, 1471];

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
    /// The switch of each end system.
    homes: Vec<usize>,
    /// The offset that a flow was last given, in microseconds.
    last_offset: f64,
    text: String,
}

impl RandomNetwork {
    pub fn toml(seed: u64) -> String {
        Self::new(seed, 1.0).build(Shape::Mixed)
    }

    /// A network for the sampler of rare delays. Features are fewer, since the tightest proofs cover plain
    /// networks.
    pub fn for_depth(seed: u64) -> String {
        Self::for_depth_with(seed, &[])
    }

    /// The same with priorities, and with offsets in every third.
    pub fn for_depth_with_priorities(seed: u64) -> String {
        Self::for_depth_with(
            seed,
            &[Feature::Priorities, Feature::Offsets][..if seed.is_multiple_of(3) { 2 } else { 1 }],
        )
    }

    fn for_depth_with(seed: u64, features: &[Feature]) -> String {
        use Shape::*;
        let shape = [Crowd, Convoy, MeetTwice, ShortGaps, Mixed][(seed % 5) as usize];
        let mut network = Self::new(seed, if shape == Mixed { 1.0 } else { 0.3 });
        network.features.remove(&Feature::TokenBuckets);
        network.features.extend(features);
        network.build(shape)
    }

    /// A network that the checker's model covers.
    pub fn for_certificates(seed: u64) -> String {
        use Feature::*;
        let mut network = Self::new(seed, 1.6);
        let lacking = [CutThrough, TokenBuckets, RateLatency, Poisson, RoundRobin];
        network.features.retain(|feature| !lacking.contains(feature));
        network.build(Shape::Mixed)
    }

    fn new(seed: u64, richness: f64) -> Self {
        use Feature::*;
        let mut random = Random::seed_from_u64(seed);
        let common = [
            MixedRates,
            RandomModes,
            RandomGaps,
            UnrelatedPeriods,
            Jitter,
            Priorities,
            CutThrough,
            Cycles,
            VaryingLatency,
            Offsets,
        ];
        let others = [TokenBuckets, RateLatency, Poisson, RoundRobin, Drift, Cables, TwoNetworks];
        let chances =
            common.map(|feature| (feature, 0.33)).into_iter().chain(others.map(|feature| (feature, 0.17)));
        let features =
            chances.filter(|&(_, chance)| random.random_bool(richness * chance)).map(|pair| pair.0).collect();
        let (service_rates, link_rates, homes, last_offset, text) = Default::default();
        Self { random, features, service_rates, link_rates, homes, last_offset, text }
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

    fn build(mut self, shape: Shape) -> String {
        self.text += &format!("[network]\nredundant = {}\n", self.features.contains(&Feature::TwoNetworks));
        if self.gets(Feature::Drift, 1.0) {
            let drift = self.one_of(&[100, 1_000, 50_000]);
            self.text += &format!("clock_drift = \"{drift} ppm\"\n");
        }
        let switches = self.random.random_range(match shape {
            Shape::Mixed if self.features.contains(&Feature::Cycles) => 3..=4,
            Shape::Mixed => 1..=4,
            Shape::Crowd | Shape::ShortGaps => 2..=4,
            Shape::Convoy | Shape::MeetTwice => 4..=6,
        });
        let flows = if shape == Shape::Mixed {
            self.mixed_flows(switches)
        } else {
            self.shaped_flows(shape, switches)
        };
        for switch in 0..switches {
            self.add_node("switch", format!("S{switch}"));
            (0..switch).for_each(|other| self.add_link([format!("S{other}"), format!("S{switch}")]));
        }
        for (system, home) in self.homes.clone().into_iter().enumerate() {
            self.add_node("end_system", format!("e{system}"));
            self.add_link([format!("e{system}"), format!("S{home}")]);
        }

        let mut loads = BTreeMap::<_, f64>::new();
        for (flow, port) in flows.iter().flat_map(|flow| flow.ports.iter().map(move |port| (flow, port))) {
            let link = self.link_rates[&BTreeSet::from([port.0.clone(), port.1.clone()])];
            let rate = self.service_rates.get(&port.0).map_or(link, |rate| rate.min(link));
            *loads.entry(port).or_default() += f64::from(flow.largest_bytes) * 8.0 / rate / flow.gap;
        }
        let load = self.one_of(match shape {
            Shape::Mixed => &[0.1, 0.3, 0.5, 0.7, 0.85, 0.92],
            Shape::Crowd | Shape::Convoy | Shape::MeetTwice => &[0.005, 0.02, 0.05, 0.15, 0.4],
            Shape::ShortGaps => &[0.3, 0.5, 0.7],
        });
        // Without drift, a port may be fuller still.
        let load = if load > 0.9 && !self.features.contains(&Feature::Drift) { 0.97 } else { load };
        let scale = (loads.into_values().fold(0.0, f64::max) / load).ceil();
        for flow in &flows {
            let traffic = self.traffic((flow.gap * scale).ceil(), flow.largest_bytes);
            self.text += &format!("{}{traffic}\n", flow.head);
        }
        self.text
    }

    fn add_node(&mut self, kind: &str, name: String) {
        self.text += &format!("[[{kind}]]\nname = \"{name}\"\n");
        let latency = self.one_of(if kind == "switch" { &[0.0, 16.0, 50.0] } else { &[0.0, 0.0, 5.0] });
        let latency = if self.gets(Feature::VaryingLatency, 0.3) { 150.0 } else { latency };
        let law = match self.gets(Feature::RandomModes, 0.4) {
            true => self.table(latency, latency + 40.0, "us"),
            false => format!("\"{latency} us\""),
        };
        self.text += &format!("latency = {law}\n");
        if self.gets(Feature::VaryingLatency, 0.7) {
            let least = latency * self.one_of(&[0.0, 0.0, 0.5]);
            self.text += &format!("min_latency = \"{least} us\"\n");
        }
        if kind != "switch" && self.gets(Feature::Cables, 0.5) {
            self.text += "receive_latency = \"30 us\"\n";
        }
        if self.gets(Feature::RoundRobin, 0.6) {
            let quanta =
                (0..8).map(|class| format!("{class} = \"{} B\"", self.one_of(&[100, 500, 1538, 4000])));
            let quanta = quanta.collect_vec().join(", ");
            self.text += &format!("policy = \"drr\"\nquanta = {{ {quanta} }}\n");
        } else if self.gets(Feature::Priorities, 0.7) {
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
        if self.gets(Feature::Cables, 0.6) {
            let propagation = self.one_of(&[0.5, 20.0, 300.0]);
            self.text += &format!("propagation = \"{propagation} us\"\n");
        }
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

    fn mixed_flows(&mut self, switches: usize) -> Vec<Flow> {
        let systems = self.random.random_range(2..=7);
        self.homes = (0..systems).map(|_| self.random.random_range(0..switches)).collect();
        let count = self.one_of(&[1, 2, 3, 4, 6, 8, 10, 14]);
        let flow = |index| {
            let source = self.random.random_range(0..systems);
            // Half of the flows go to the first end system, so that they meet.
            let pick =
                |random: &mut Random| if random.random() { 0 } else { random.random_range(0..systems) };
            let mut sinks: BTreeSet<_> =
                (0..self.one_of(&[1, 1, 2, 4])).map(|_| pick(&mut self.random)).collect();
            sinks.remove(&source);
            if sinks.is_empty() {
                sinks.insert((source + 1) % systems);
            }
            let ways = sinks
                .into_iter()
                .map(|sink| (self.way(self.homes[source], self.homes[sink], switches), sink));
            let ways = ways.collect();
            let (largest, gap) = (self.one_of(&PAYLOADS), self.one_of(&[1.0, 1.0, 2.0, 4.0]));
            self.flow(index, source, ways, largest, gap)
        };
        (0..count).map(flow).collect()
    }

    /// The end system of the same number receives at each switch. The last switch lies beside the line of `v0`.
    fn shaped_flows(&mut self, shape: Shape, switches: usize) -> Vec<Flow> {
        let (end, side) = (switches - 2, switches - 1);
        self.homes = (0..switches).collect();
        let count = self.random.random_range(if shape == Shape::Crowd { 12..=28 } else { 5..=14 });
        let sharing = self.one_of(&[0.0, 0.3, 0.7]);
        let flow = |index| {
            let along = |from: usize, to: usize| ((from..=to).collect_vec(), to);
            let by_side = |before: std::ops::Range<usize>, from: usize| {
                (before.chain([side]).chain(from..=end).collect_vec(), end)
            };
            let from = if self.random.random_bool(0.3) { 0 } else { self.random.random_range(0..=end) };
            let to = if self.random.random_bool(0.6) { end } else { self.random.random_range(from..=end) };
            let (mut largest, mut gap) = (self.one_of(&PAYLOADS), self.one_of(&[1.0, 2.0, 4.0, 8.0]));
            let ways = match (shape, self.random.random_range(0..4)) {
                _ if index == 0 => vec![along(0, end)],
                (Shape::MeetTwice, 0) => vec![by_side(0..2, end)],
                (Shape::MeetTwice, 1 | 2) => {
                    vec![along(0, 1), by_side(0..1, self.random.random_range(2..=end))]
                }
                (Shape::ShortGaps, 0) => {
                    (largest, gap) = (self.one_of(&[183, 433]), 0.25);
                    vec![by_side(0..0, 0)]
                }
                (Shape::ShortGaps, 1 | 2) => {
                    largest = 1471;
                    vec![(vec![side, 0], 0)]
                }
                (Shape::Crowd, 0) => vec![by_side(0..0, from)],
                _ => vec![along(from, to)],
            };
            if shape == Shape::Convoy {
                largest = if index == 0 { 17 } else { self.one_of(&[933, 1471]) };
            }
            let home = ways[0].0[0];
            let neighbour = (switches..self.homes.len()).rfind(|&system| self.homes[system] == home);
            let source = neighbour.filter(|_| self.random.random_bool(sharing)).unwrap_or_else(|| {
                self.homes.push(home);
                self.homes.len() - 1
            });
            self.flow(index, source, ways, largest, gap)
        };
        (0..count).map(flow).collect()
    }

    fn flow(&mut self, index: usize, source: usize, ways: Vec<Way>, largest: u32, gap: f64) -> Flow {
        let homes = &self.homes;
        let mut tree = BTreeMap::from([(homes[source], vec![homes[source]])]);
        let (mut paths, mut ports) = (Vec::new(), BTreeSet::new());
        for (way, sink) in ways {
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

        let payload = match self.random.random_range(0..4) {
            0 => format!("\"{largest} B\""),
            1 => format!("{{ law = \"uniform\", min = \"1 B\", max = \"{largest} B\" }}"),
            _ => self.table(f64::from(largest / 5), largest.into(), "B"),
        };
        let has_classes = self.gets(Feature::Priorities, 0.6) || self.gets(Feature::RoundRobin, 0.6);
        let priority = if has_classes { self.one_of(&[1, 1, 1, 2, 5, 7]) } else { 0 };
        let mut head = format!(
            "[[flow]]\nname = \"v{index}\"\nsource = \"e{source}\"\npaths = {paths:?}\npayload = {payload}\n\
             priority = {priority}\n"
        );
        if self.gets(Feature::TwoNetworks, 0.4) {
            head += &format!("networks = [\"{}\"]\n", self.one_of(&["A", "B"]));
        }
        let gap = if self.gets(Feature::UnrelatedPeriods, 1.0) {
            gap * self.random.random_range(1.0..2.0)
        } else {
            gap
        };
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
        } else if self.gets(Feature::Offsets, 0.85) {
            // Offsets that are close together, also across the end of the period, are the hard ones.
            let anywhere = self.random.random_range(0.0..gap);
            let step = self.one_of(&[0.0, 7.0, -7.0, 60.0, -130.0, 300.0, anywhere, anywhere]);
            self.last_offset = (self.last_offset + step).floor().rem_euclid(gap);
            format!("bag = \"{gap} us\"\noffset = \"{} us\"\n", self.last_offset)
        } else {
            format!("bag = \"{gap} us\"\n")
        };
        if self.gets(Feature::Jitter, 0.6) {
            let most = (gap * self.one_of(&[0.01, 0.1, 0.5, 0.99, 2.3])).ceil();
            let law =
                if self.random.random() { format!("\"{most} us\"") } else { self.table(0.0, most, "us") };
            keys += &format!("jitter = {law}\n");
        }
        keys
    }
}
