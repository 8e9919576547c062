//! Which kind of flow the keys describe, and whether they agree with each other.

use std::collections::{BTreeMap, HashMap};

use super::Tally;
use super::sizes::{Sizes, sizes};
use super::topology::{Topology, not_redundant};
use super::tree::Tree;
use crate::distribution::Law;
use crate::network::description::{FlowEntry, Stated};
use crate::network::sources::Checked;
use crate::network::{Flow, Network, Path, Priority, Side, Stage, Traffic};
use crate::units::{Size, Time};

const KINDS: &str =
    "a virtual link takes `bag`, a token bucket `burst` and `rate`, and a Poisson flow `poisson_rate`";

pub(super) struct Rules {
    no_jitter: Law<Time>,
    raised_bursts: Tally,
    wrapped_offsets: Tally,
    idle_skews: Tally,
    short_frames: Tally,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            no_jitter: Law::constant(Time(0)),
            raised_bursts: Tally::default(),
            wrapped_offsets: Tally::default(),
            idle_skews: Tally::default(),
            short_frames: Tally::default(),
        }
    }
}

impl Rules {
    pub fn flow(
        &mut self,
        entry: FlowEntry,
        mut tree: Tree,
        topology: &Topology,
        network: &Network,
    ) -> Checked<Flow> {
        let name = &entry.name;
        let needs_size =
            entry.burst.is_some() || tree.hops.iter().any(|hop| matches!(hop.stage, Stage::Port(_)));
        let (payload, is_law_assumed, lmax) = match sizes(&entry, network, &mut self.short_frames)? {
            Some(Sizes { payload, .. })
                if needs_size && network.wire_size(payload.value.min()) == Size(0) =>
            {
                return Err(payload.at.invalid(
                    format!("a frame of flow `{name}` may be empty on the wire"),
                    "raise the least payload, or the frame overhead, above zero",
                ));
            }
            Some(sizes) => (sizes.payload.value, sizes.is_law_assumed, sizes.lmax),
            None if needs_size => {
                return Err(entry.at.invalid(
                    format!("flow `{name}` has no `payload`"),
                    "give the size of its frames, such as payload = \"433 B\", or their limit, such as lmax = \"1518 B\"",
                ));
            }
            None => (Law::constant(Size(0)), false, None),
        };
        match (entry.epsilon, entry.deadline) {
            (Some(epsilon), _) if !(epsilon.value > 0.0 && epsilon.value < 1.0) => {
                return Err(epsilon.at.invalid(
                    format!("the `epsilon` of flow `{name}` is not between 0 and 1"),
                    "give a probability such as 1e-9, or leave it out for a hard deadline",
                ));
            }
            (Some(epsilon), None) if entry.deadlines.as_ref().is_none_or(|it| it.value.is_empty()) => {
                return Err(epsilon.at.invalid(
                    format!("flow `{name}` has an `epsilon` but no `deadline`"),
                    "add the deadline that it may miss with this probability",
                ));
            }
            _ => {}
        }
        let traffic = self.traffic(&entry, network.wire_size(payload.max()))?;
        let offset = self.offset(&entry, &traffic)?;
        let (only_on, skew_max) = self.copies(&entry, &tree, network)?;
        set_deadlines(&entry, &mut tree.paths, topology)?;
        Ok(Flow {
            policing_jitter: policing_jitter(&entry, &tree.paths, topology, network)?,
            name: entry.name,
            id: entry.id.map(Stated::value),
            description: entry.description.map(Stated::value),
            is_law_assumed,
            lmax,
            source: tree.paths[0].route[0],
            traffic,
            payload,
            jitter: entry.jitter.map_or_else(|| self.no_jitter.clone(), |jitter| jitter.value),
            priority: entry.priority.map_or(Priority::LOW, Stated::value),
            offset,
            max_delay_jitter: entry.max_delay_jitter.map(Stated::value),
            only_on,
            skew_max,
            epsilon: entry.epsilon.map(|epsilon| epsilon.value),
            hops: tree.hops,
            paths: tree.paths,
        })
    }

    fn traffic(&mut self, entry: &FlowEntry, largest_frame: Size) -> Checked<Traffic> {
        let name = &entry.name;
        if let (Some(gaps), None) = (&entry.interarrival, entry.bag) {
            return Err(gaps.at.invalid(format!("flow `{name}` has an `interarrival` but no `bag`"), KINDS));
        }
        match (entry.bag, entry.burst, entry.rate, entry.poisson_rate) {
            (Some(bag), None, None, None) => match &entry.interarrival {
                Some(gaps) if gaps.value.min() < bag.value => Err(gaps.at.invalid(
                    format!(
                        "the `interarrival` of flow `{name}` goes down to {}, below its `bag` of {}",
                        gaps.value.min(),
                        bag.value
                    ),
                    "raise its least value to the BAG, or lower the BAG",
                )),
                gaps => Ok(Traffic::Regulated {
                    bag: bag.value,
                    interarrival: gaps
                        .as_ref()
                        .map_or_else(|| Law::constant(bag.value), |gaps| gaps.value.clone()),
                }),
            },
            (None, Some(burst), Some(rate), None) => {
                if burst.value < largest_frame {
                    self.raised_bursts.note(|| {
                        format!("the burst of flow `{name}` is raised from {} to {largest_frame}, to hold its largest frame", burst.value)
                    });
                }
                Ok(Traffic::TokenBucket { burst: burst.value.max(largest_frame), rate: rate.value })
            }
            (None, None, None, Some(rate)) => match &entry.jitter {
                Some(jitter) if jitter.value.max() > Time(0) => Err(jitter.at.invalid(
                    format!("the Poisson flow `{name}` has a `jitter`"),
                    "remove it: Poisson arrivals have no schedule to be late for",
                )),
                _ => Ok(Traffic::Poisson { rate: rate.value }),
            },
            (None, None, None, None) => Err(entry.at.invalid(format!("flow `{name}` has no `bag`"), KINDS)),
            (None, Some(_), None, None) => {
                Err(entry.at.invalid(format!("flow `{name}` has a `burst` but no `rate`"), KINDS))
            }
            (None, None, Some(_), None) => {
                Err(entry.at.invalid(format!("flow `{name}` has a `rate` but no `burst`"), KINDS))
            }
            _ => Err(entry
                .at
                .invalid(format!("flow `{name}` mixes the keys of different kinds of flow"), KINDS)),
        }
    }

    /// The offset within one BAG, which gives the same slots as the stated one.
    fn offset(&mut self, entry: &FlowEntry, traffic: &Traffic) -> Checked<Option<Time>> {
        let (name, Some(offset)) = (&entry.name, entry.offset) else { return Ok(None) };
        match traffic {
            Traffic::Regulated { bag, interarrival } if interarrival.max() == *bag => {
                let within = Time(offset.value.0 % bag.0);
                if within != offset.value {
                    self.wrapped_offsets.note(|| {
                        format!("the offset of flow `{name}`, {}, is not below its BAG of {bag}, and gives the same slots as {within}", offset.value)
                    });
                }
                Ok(Some(within))
            }
            _ => Err(offset.at.invalid(
                format!("flow `{name}` has an `offset`, but is not a periodic virtual link"),
                "an offset goes with a `bag` and no `interarrival`; a slot may stay empty",
            )),
        }
    }

    /// The one side that carries the flow, and the limit on the skew if both do.
    fn copies(
        &mut self,
        entry: &FlowEntry,
        tree: &Tree,
        network: &Network,
    ) -> Checked<(Option<Side>, Option<Time>)> {
        let name = &entry.name;
        let stated =
            entry.networks.map(|it| ("networks", it.at)).or(entry.skew_max.map(|it| ("skew_max", it.at)));
        if let Some((key, at)) = stated.filter(|_| !network.redundant) {
            return Err(not_redundant(&format!("flow `{name}`"), key, at));
        }
        let Some((side, at)) = entry.networks.and_then(|networks| Some((networks.value?, networks.at)))
        else {
            return Ok((None, entry.skew_max.map(|skew| skew.value)));
        };
        // Each side is analysed alone, which would share the load of a queue out between two.
        if tree.hops.iter().any(|hop| matches!(hop.stage, Stage::Queue(_))) {
            return Err(at.invalid(
                format!("flow `{name}` is on network {side:?} alone, but crosses a queue, which serves both"),
                "put the flow on both networks",
            ));
        }
        if entry.skew_max.is_some() {
            self.idle_skews.note(|| {
                format!("flow `{name}` is on network {side:?} alone, so its `skew_max` has no effect")
            });
        }
        Ok((Some(side), None))
    }

    pub fn warnings(self) -> impl Iterator<Item = String> {
        [self.raised_bursts, self.wrapped_offsets, self.idle_skews, self.short_frames]
            .into_iter()
            .filter_map(Tally::warning)
    }
}

fn set_deadlines(entry: &FlowEntry, paths: &mut [Path], topology: &Topology) -> Checked<()> {
    if let Some(deadlines) = &entry.deadlines {
        let mut to: HashMap<usize, &mut Path> =
            paths.iter_mut().map(|path| (path.route[path.route.len() - 1], path)).collect();
        for &(destination, deadline) in &deadlines.value {
            let node = topology.node(destination)?;
            let (flow, name) = (&entry.name, topology.name(node));
            let path = to.get_mut(&node).ok_or_else(|| {
                destination.at.invalid(
                    format!(
                        "flow `{flow}` has a deadline for `{name}`, which is not one of its destinations"
                    ),
                    "add the destination, or remove its deadline",
                )
            })?;
            if path.deadline.replace(deadline).is_some() {
                return Err(destination.at.invalid(
                    format!("flow `{flow}` has two deadlines for `{name}`"),
                    "keep one of the two",
                ));
            }
        }
    }
    for path in paths {
        path.deadline = path.deadline.or(entry.deadline.map(Stated::value));
    }
    Ok(())
}

/// The jitter that each switch of the flow is set to allow, for those that the flow states.
fn policing_jitter(
    entry: &FlowEntry,
    paths: &[Path],
    topology: &Topology,
    network: &Network,
) -> Checked<Vec<(usize, Time)>> {
    let (flow, Some(stated)) = (&entry.name, &entry.policing_jitter) else { return Ok(Vec::new()) };
    if entry.bag.is_none() {
        let message = format!("flow `{flow}` has a `policing_jitter` but no `bag`");
        return Err(stated.at.invalid(message, "a switch polices virtual links: remove the key"));
    }
    let (switches, mut jitters) = (network.switches_of(paths), BTreeMap::new());
    for &(name, jitter) in &stated.value {
        let Some(name) = name else {
            return Ok(switches.into_iter().map(|switch| (switch, jitter)).collect());
        };
        let node = topology.node(name)?;
        let (cause, fix) = match jitters.insert(node, jitter) {
            Some(_) => ("twice", "keep one of the two"),
            None if !switches.contains(&node) => {
                ("though that is no switch on its way", "remove it, or mend the route")
            }
            None => continue,
        };
        let message = format!("flow `{flow}` has a `policing_jitter` for `{}` {cause}", topology.name(node));
        return Err(name.at.invalid(message, fix));
    }
    Ok(jitters.into_iter().collect())
}
