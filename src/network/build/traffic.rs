//! Which kind of flow the keys describe, and whether they agree with each other.

use super::Tally;
use super::tree::Tree;
use crate::distribution::Law;
use crate::network::description::FlowEntry;
use crate::network::sources::Checked;
use crate::network::{Flow, Network, Path, Priority, Stage, Traffic};
use crate::units::{Size, Time};

const KINDS: &str =
    "a virtual link takes `bag`, a token bucket `burst` and `rate`, and a Poisson flow `poisson_rate`";

pub(super) struct Rules {
    no_jitter: Law<Time>,
    raised_bursts: Tally,
}

impl Default for Rules {
    fn default() -> Self {
        Self { no_jitter: Law::constant(Time(0)), raised_bursts: Tally::default() }
    }
}

impl Rules {
    pub fn flow(&mut self, mut entry: FlowEntry, tree: Tree, network: &Network) -> Checked<Flow> {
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
            (Some(epsilon), None) => {
                return Err(epsilon.at.invalid(
                    format!("flow `{name}` has an `epsilon` but no `deadline`"),
                    "add the deadline that it may miss with this probability",
                ));
            }
            _ => {}
        }
        let traffic = self.traffic(&entry, network.wire_size(payload.max()))?;
        Ok(Flow {
            name: entry.name,
            source: tree.paths[0].route[0],
            traffic,
            payload,
            jitter: entry.jitter.map_or_else(|| self.no_jitter.clone(), |jitter| jitter.value),
            priority: entry.priority.unwrap_or(Priority::LOW),
            offset: None,
            max_delay_jitter: None,
            only_on: None,
            skew_max: None,
            epsilon: entry.epsilon.map(|epsilon| epsilon.value),
            hops: tree.hops,
            paths: tree.paths.into_iter().map(|path| Path { deadline: entry.deadline, ..path }).collect(),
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

    pub fn warning(self) -> Option<String> {
        self.raised_bursts.warning()
    }
}
