//! Seeded networks with the traffic mix of an airliner.
//!
//! The switches stand in two rows, joined like a ladder. A frame goes along its source's row and
//! crosses to the other row last, so no port depends on itself. Destinations lie within three links
//! of the source's switch, which keeps loads and path lengths the same at any size.

mod offsets;

use std::ops::RangeInclusive;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::description::{
    DEFAULT_FRAME_OVERHEAD, DEFAULT_LINK_RATE, Description, FlowEntry, LinkEntry, NodeEntry, Stated,
};
use super::sources::{Checked, Located, Origin, Sources};
use super::{Network, NodeKind, Phasing, Policy, Priority, Side, check, limits, roles};
use crate::distribution::{Law, LawForm};
use crate::units::{Measure, Size, Time};
use crate::{Error, Result};

/// BAGs in milliseconds, with their weights.
const BAGS: &[(i64, usize)] = &[(2, 2), (4, 4), (8, 8), (16, 14), (32, 24), (64, 22), (128, 26)];
/// A flow's largest payload in bytes. Its payloads are uniform from half of that.
const PAYLOADS: &[(RangeInclusive<usize>, usize)] = &[
    (17..=49, 22),
    (50..=99, 32),
    (100..=149, 8),
    (150..=299, 17),
    (300..=599, 11),
    (600..=899, 5),
    (900..=1471, 5),
];
/// The links between the switch of a source and that of a destination.
const DISTANCES: &[(usize, usize)] = &[(0, 25), (1, 45), (2, 25), (3, 5)];
const DESTINATIONS: RangeInclusive<usize> = 1..=13;
const FLOWS_PER_SWITCH: usize = 125;
const FLOWS_PER_END_SYSTEM: usize = 8;
/// Of this many flows of a redundant network, one is on A alone and one on B alone.
const FLOWS_PER_SINGLE: usize = 20;
/// Draws before a choice gives up on its wishes.
const ATTEMPTS: usize = 32;

/// A seeded, feed-forward network with the traffic mix of an airliner. The same recipe gives the same
/// network in every release.
///
/// ```
/// let mut recipe = tailbound::network::Recipe::new(50);
/// recipe.seed = 7;
/// assert_eq!(recipe.generate()?.to_spec().flow.len(), 50);
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Recipe {
    /// The number of virtual links.
    pub flows: usize,
    /// The default is one for every 125 flows.
    pub switches: Option<usize>,
    /// The default is one for every 8 flows.
    pub end_systems: Option<usize>,
    /// The default is 1.
    pub seed: u64,
    /// The phasing that the network states.
    pub phasing: Phasing,
    /// A flow's deadline is this for each switch on its longest path.
    pub deadline_per_switch: Option<Time>,
    /// Whether each end system spreads its frames out with offsets.
    pub offsets: bool,
    /// Whether there are networks A and B. One flow in twenty is then on A alone, and one on B alone.
    pub redundant: bool,
    /// The number of priorities, from 1 to 8. Shorter BAGs get higher ones, and every node honours them.
    pub priorities: u8,
}

impl Recipe {
    /// The recipe for this many flows, with every default.
    pub fn new(flows: usize) -> Self {
        Self {
            flows,
            switches: None,
            end_systems: None,
            seed: 1,
            phasing: Phasing::Any,
            deadline_per_switch: None,
            offsets: false,
            redundant: false,
            priorities: 1,
        }
    }

    /// The network.
    ///
    /// # Errors
    /// If a number is zero or past a limit, or if the flows would overload a link.
    pub fn generate(&self) -> Result<Network> {
        if [Some(self.flows), self.switches, self.end_systems].contains(&Some(0)) {
            return Err(Error::invalid("a network needs flows, switches and end systems")
                .with_help("ask for at least one of each"));
        }
        self.deadline_per_switch
            .map(|time| roles::DEADLINE.check("deadline_per_switch", time))
            .transpose()?;
        if !(1..=Priority::LEVELS).contains(&self.priorities.into()) {
            return Err(Error::invalid(format!("there cannot be {} priorities", self.priorities))
                .with_help("ask for 1 to 8"));
        }
        limits::FLOWS.check(self.flows)?;
        let roomy = self.end_systems.map_or(usize::MAX, |end_systems| (end_systems / 2).max(1));
        let switches = self.switches.unwrap_or(self.flows.div_ceil(FLOWS_PER_SWITCH).min(roomy));
        let least = switches.saturating_mul(2);
        let end_systems =
            self.end_systems.unwrap_or(self.flows.div_ceil(FLOWS_PER_END_SYSTEM).max(least).max(4));
        limits::NODES.check(switches.saturating_add(end_systems))?;
        if end_systems < least {
            return Err(Error::invalid("each switch needs at least two end systems")
                .with_help(format!("ask for at least {least} end systems, or for fewer switches")));
        }
        let mut generator = Generator {
            recipe: self,
            switches,
            dice: Xoshiro256PlusPlus::seed_from_u64(self.seed),
            jitters: vec![check::TECHNOLOGICAL_JITTER; end_systems],
            description: Description::named(&format!("generated-{}", self.flows)),
        };
        let described = generator.describe();
        let network = generator.description.finish(described, Sources::default())?;
        if network.ports.iter().any(|port| check::load(&network, port) >= 1.0) {
            return Err(Error::invalid(format!("{} flows overload a link of this network", self.flows))
                .with_help("ask for more switches and end systems, or leave their numbers to the default"));
        }
        Ok(network)
    }
}

struct Generator<'r> {
    recipe: &'r Recipe,
    /// Switch `s` stands in column `s / 2` of row `s % 2`, and serves the end systems equal to `s`
    /// modulo this number.
    switches: usize,
    dice: Xoshiro256PlusPlus,
    /// For each end system, its ARINC 664 jitter so far.
    jitters: Vec<Time>,
    description: Description,
}

fn switch_name(switch: usize) -> String {
    format!("S{}", switch + 1)
}

fn end_system_name(end_system: usize) -> String {
    format!("ES{}", end_system + 1)
}

impl Generator<'_> {
    fn describe(&mut self) -> Checked<()> {
        self.description.settings.phasing = Some(Origin::default().states(self.recipe.phasing));
        self.description.settings.redundant = Some(Origin::default().states(self.recipe.redundant));
        for end_system in 0..self.jitters.len() {
            self.node(&end_system_name(end_system), NodeKind::EndSystem, [end_system % self.switches])?;
        }
        for switch in 0..self.switches {
            let earlier = [switch.checked_sub(2), (switch % 2 == 1).then(|| switch - 1)];
            self.node(&switch_name(switch), NodeKind::Switch, earlier.into_iter().flatten())?;
        }
        for flow in 0..self.recipe.flows {
            self.flow(flow)?;
        }
        if self.recipe.offsets {
            offsets::schedule(&mut self.description.flows);
        }
        Ok(())
    }

    fn node(
        &mut self,
        name: &str,
        kind: NodeKind,
        linked_to: impl IntoIterator<Item = usize>,
    ) -> Checked<()> {
        let name = self.description.names.mention(name, Origin::default())?;
        let policy = if self.recipe.priorities > 1 { Policy::Priority } else { Policy::Fifo };
        self.description
            .add_node(NodeEntry { policy: Some(name.at.states(policy)), ..NodeEntry::new(name, kind) })?;
        for switch in linked_to {
            let switch = self.description.names.mention(&switch_name(switch), name.at)?;
            self.description.add_link(LinkEntry { between: [name, switch], ..LinkEntry::default() })?;
        }
        Ok(())
    }

    fn flow(&mut self, index: usize) -> Checked<()> {
        let at = Origin::default();
        let bag = Time::from_millis(self.weighted(BAGS));
        let shorter = BAGS.iter().filter(|other| Time::from_millis(other.0) < bag).count();
        let levels = usize::from(self.recipe.priorities);
        let side = [Side::A, Side::B].get(index % FLOWS_PER_SINGLE).filter(|_| self.recipe.redundant);
        let class = self.weighted(PAYLOADS);
        let largest = self.within(class) as i64;
        let (min, max) = (Size(8 * (largest / 2).max(17)), Size(8 * largest));
        let payload =
            if min < max { LawForm::Uniform { min, max, step: Size(8) } } else { LawForm::Constant(max) };
        let source = self.source(max);
        let mut flow = FlowEntry {
            name: format!("VL{}", index + 1),
            source: Some(at.states(self.description.names.mention(&end_system_name(source), at)?)),
            bag: Some(Stated { value: bag, at }),
            payload: Some(Stated { value: Law::new(payload).at(at)?, at }),
            priority: Some(at.states(Priority(
                (levels * (BAGS.len() - 1 - shorter) / BAGS.len()) as u8 + u8::from(levels > BAGS.len()),
            ))),
            networks: side.map(|&side| Stated { value: Some(side), at }),
            ..FlowEntry::default()
        };
        let mut longest = 0;
        for destination in self.destinations(source) {
            let switches = self.route(source % self.switches, destination % self.switches);
            longest = longest.max(switches.len() as i64);
            let names: Vec<_> =
                switches.into_iter().map(switch_name).chain([end_system_name(destination)]).collect();
            flow.targets.push(self.description.path(names.iter().map(|name| Ok((name.as_str(), at))), at)?);
        }
        flow.deadline = self
            .recipe
            .deadline_per_switch
            .map(|each| at.states(Time(each.0.saturating_mul(longest)).min(Time::MAX)));
        self.description.add_flow(flow)
    }

    /// An end system that keeps within the standard's jitter with one more flow, if one is found.
    fn source(&mut self, payload: Size) -> usize {
        let frame = DEFAULT_LINK_RATE.time_to_send(Size(payload.0 + DEFAULT_FRAME_OVERHEAD.0));
        let mut source = 0;
        for _ in 0..ATTEMPTS {
            source = self.below(self.jitters.len());
            if self.jitters[source].0 + frame.0 <= check::MAX_JITTER.0 {
                break;
            }
        }
        self.jitters[source].0 += frame.0;
        source
    }

    fn destinations(&mut self, source: usize) -> Vec<usize> {
        let (home, end_systems) = (source % self.switches, self.jitters.len());
        let wanted = self.within(DESTINATIONS);
        let mut chosen = Vec::new();
        for _ in 0..ATTEMPTS {
            let distance = self.weighted(DISTANCES);
            let near = home.saturating_sub(2 * distance + 1)..self.switches.min(home + 2 * distance + 2);
            let ring: Vec<_> = near
                .filter(|switch| (switch / 2).abs_diff(home / 2) + (switch + home) % 2 == distance)
                .collect();
            let switch = if ring.is_empty() { home } else { ring[self.below(ring.len())] };
            let destination =
                switch + self.switches * self.below((end_systems - switch).div_ceil(self.switches));
            if destination != source && !chosen.contains(&destination) {
                chosen.push(destination);
            }
            if chosen.len() == wanted {
                break;
            }
        }
        if chosen.is_empty() {
            chosen.push(if source == home { home + self.switches } else { home });
        }
        chosen
    }

    fn route(&self, from: usize, to: usize) -> Vec<usize> {
        let mut route = vec![from];
        let mut here = from;
        while here != to {
            here = match (here / 2).cmp(&(to / 2)) {
                std::cmp::Ordering::Greater => here - 2,
                // With an odd number of switches, the second row ends one column early.
                std::cmp::Ordering::Less if here + 2 < self.switches => here + 2,
                _ => here ^ 1,
            };
            route.push(here);
        }
        route
    }

    /// Written out here so that a seed gives the same network with any release of `rand`.
    fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.dice.next_u64()) * bound as u128) >> 64) as usize
    }

    fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    fn weighted<T: Clone>(&mut self, choices: &[(T, usize)]) -> T {
        let mut ticket = self.below(choices.iter().map(|choice| choice.1).sum());
        let mut index = 0;
        while ticket >= choices[index].1 {
            ticket -= choices[index].1;
            index += 1;
        }
        choices[index].0.clone()
    }
}
