//! Which kind of flow the keys describe, and whether they agree with each other.

use std::collections::HashMap;

use super::Tally;
use super::topology::Topology;
use super::tree::Tree;
use crate::distribution::Law;
use crate::network::description::FlowEntry;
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
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            no_jitter: Law::constant(Time(0)),
            raised_bursts: Tally::default(),
            wrapped_offsets: Tally::default(),
            idle_skews: Tally::default(),
        }
    }
}

impl Rules {
    pub fn flow(
        &mut self,
        mut entry: FlowEntry,
        mut tree: Tree,
        topology: &Topology,
        network: &Network,
    ) -> Checked<Flow> {
        let name = &entry.name;
        let needs_size =
            entry.burst.is_some() || tree.hops.iter().any(|hop| matches!(hop.stage, Stage::Port(_)));
        let payload = match entry.payload.take() {
            Some(payload) if needs_size && network.wire_size(payload.value.min()) == Size(0) => {
                return Err(payload.at.invalid(
                    format!("a frame of flow `{name}` may be empty on the wire"),
                    "raise the least payload, or the frame overhead, above zero",
                ));
            }
            Some(payload) => payload.value,
            None if needs_size => {
                return Err(entry.at.invalid(
                    format!("flow `{name}` has no `payload`"),
                    "give the size of its frames, such as payload = \"433 B\"",
                ));
            }
            None => Law::constant(Size(0)),
        };
        match (entry.epsilon, entry.deadline) {
            (Some(epsilon), _) if !(epsilon.value > 0.0 && epsilon.value < 1.0) => {
                return Err(epsilon.at.invalid(
                    format!("the `epsilon` of flow `{name}` is not between 0 and 1"),
                    "give a probability such as 1e-9, or leave it out for a hard deadline",
                ));
            }
            (Some(epsilon), None) if entry.deadlines.is_empty() => {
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
            name: entry.name,
            id: None,
            is_law_assumed: false,
            lmax: None,
            policing_jitter: Vec::new(),
            description: entry.description,
            source: tree.paths[0].route[0],
            traffic,
            payload,
            jitter: entry.jitter.map_or_else(|| self.no_jitter.clone(), |jitter| jitter.value),
            priority: entry.priority.unwrap_or(Priority::LOW),
            offset,
            max_delay_jitter: entry.max_delay_jitter,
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
            return Err(at.invalid(
                format!("flow `{name}` has `{key}`, but the network is not redundant"),
                "set redundant = true under [network], or remove the key",
            ));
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
        [self.raised_bursts, self.wrapped_offsets, self.idle_skews].into_iter().filter_map(Tally::warning)
    }
}

fn set_deadlines(entry: &FlowEntry, paths: &mut [Path], topology: &Topology) -> Checked<()> {
    if !entry.deadlines.is_empty() {
        let mut to: HashMap<usize, &mut Path> =
            paths.iter_mut().map(|path| (path.route[path.route.len() - 1], path)).collect();
        for &(destination, deadline) in &entry.deadlines {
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
        path.deadline = path.deadline.or(entry.deadline);
    }
    Ok(())
}
