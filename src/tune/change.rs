//! What can be changed about a flow, and the network with such changes.

use std::fmt;

use itertools::Itertools;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::moves::{period, senders, serves};
use crate::distribution::{Law, LawForm};
use crate::network::{Flow, Network, Priority, Traffic};
use crate::units::{Size, Time};
use crate::{Error, Result};

/// The value of one key of a flow. It serialises and prints as the network file has it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The offset, or none.
    Offset(Option<Time>),
    /// The priority, from 0 to 7.
    Priority(u8),
    /// For each destination, the nodes after the source.
    Paths(Vec<Vec<String>>),
    /// The BAG.
    Bag(Time),
    /// The largest payload.
    Payload(Size),
    /// The longest frame.
    Lmax(Size),
}

/// One key of one flow, before and after.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The flow's name.
    pub flow: String,
    /// The old value.
    pub from: Setting,
    /// The new value, which is of the same kind.
    pub to: Setting,
}

/// A new value for the flow of this index.
pub(super) type Edit = (usize, Setting);

impl Setting {
    /// The key in the network file.
    pub fn key(&self) -> &'static str {
        match self {
            Self::Offset(_) => "offset",
            Self::Priority(_) => "priority",
            Self::Paths(_) => "paths",
            Self::Bag(_) => "bag",
            Self::Payload(_) => "payload",
            Self::Lmax(_) => "lmax",
        }
    }

    /// The setting for `routes`, each of which starts at the source.
    pub(super) fn paths<'r>(network: &Network, routes: impl Iterator<Item = &'r Vec<usize>>) -> Self {
        let names =
            |route: &Vec<usize>| route[1..].iter().map(|&node| network.nodes[node].name.clone()).collect();
        Self::Paths(routes.map(names).collect())
    }

    /// Gives a flow of `network` this setting, unless it is a route. After an Lmax, its frames need new sizes.
    pub(super) fn put_on(&self, network: &Network, flow: &mut Flow) -> Result<()> {
        match *self {
            Self::Offset(offset) => flow.offset = offset,
            Self::Priority(priority) => flow.priority = Priority(priority),
            Self::Bag(bag) => {
                flow.traffic = Traffic::Regulated { bag, interarrival: Law::constant(bag) };
                flow.offset = flow.offset.map(|offset| offset % bag);
            }
            Self::Payload(most) => {
                let capped = flow.payload.distribution().map(|size| size.min(most));
                flow.payload = Law::new(LawForm::Table(capped.points().to_vec()))?;
            }
            Self::Lmax(lmax) => flow.lmax = Some(lmax),
            Self::Paths(_) => {}
        }
        // Going back to an old priority on a new route can meet a round-robin port that has no queue for it.
        let is_served = senders(network, flow).all(|node| serves(node, flow.priority));
        is_served
            .then_some(())
            .ok_or_else(|| Error::invalid("a round-robin port has no quantum for a priority"))
    }

    /// What a flow of `network` has for the same key.
    fn current(&self, network: &Network, flow: usize) -> Self {
        let flow = &network.flows[flow];
        match (self, &flow.traffic) {
            (Self::Offset(_), _) => Self::Offset(flow.offset),
            (Self::Priority(_), _) => Self::Priority(flow.priority.0),
            (Self::Paths(_), _) => Self::paths(network, flow.paths.iter().map(|path| &path.route)),
            (Self::Bag(_), Traffic::Regulated { bag, .. }) => Self::Bag(*bag),
            (Self::Bag(_), _) => unreachable!("only a virtual link is given a BAG"),
            (Self::Payload(_), _) => Self::Payload(flow.payload.max()),
            (Self::Lmax(_), _) => Self::Lmax(network.lmax(flow)),
        }
    }
}

impl Change {
    pub(super) fn new(network: &Network, (flow, to): Edit) -> Self {
        Self { flow: network.flows[flow].name.clone(), from: to.current(network, flow), to }
    }

    /// The old and the new value as text. Paths that stay are left out.
    pub(crate) fn texts(&self) -> [String; 2] {
        let (Setting::Paths(from), Setting::Paths(to)) = (&self.from, &self.to) else {
            return [self.from.to_string(), self.to.to_string()];
        };
        let (from, to) = from.iter().cloned().zip(to.iter().cloned()).filter(|(old, new)| old != new).unzip();
        [from, to].map(|paths| Setting::Paths(paths).to_string())
    }
}

/// The settings of `to`, but payloads, that differ in `from`, in the order of the flows.
pub(super) fn differences(from: &Network, to: &Network) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (index, (old, new)) in from.flows.iter().zip(&to.flows).enumerate() {
        let routes = || new.paths.iter().map(|path| &path.route);
        let is_moved = routes().ne(old.paths.iter().map(|path| &path.route));
        let bag = period(new).filter(|_| period(old) != period(new));
        let settings = [
            bag.map(Setting::Bag),
            (old.lmax != new.lmax).then(|| Setting::Lmax(to.lmax(new))),
            (old.offset != new.offset).then_some(Setting::Offset(new.offset)),
            (old.priority != new.priority).then_some(Setting::Priority(new.priority.0)),
            is_moved.then(|| Setting::paths(to, routes())),
        ];
        edits.extend(settings.into_iter().flatten().map(|setting| (index, setting)));
    }
    edits
}

/// `network` after `edits`.
pub(super) fn edited(network: &Network, edits: &[Edit]) -> Result<Network> {
    // Only a route takes the builder.
    let mut spec = None;
    for (flow, setting) in edits {
        if let Setting::Paths(paths) = setting {
            let flow = &mut spec.get_or_insert_with(|| network.to_spec()).flow[*flow];
            (flow.paths, flow.destinations) = (paths.clone(), Vec::new());
        }
    }
    let mut changed = spec.map_or_else(|| Ok(network.clone()), |spec| spec.build())?;
    changed.passed_over.clone_from(&network.passed_over);
    changed.files.clone_from(&network.files);
    changed.hashes.clear();
    for (index, setting) in edits {
        let mut flow = changed.flows[*index].clone();
        setting.put_on(&changed, &mut flow)?;
        changed.flows[*index] = flow;
    }
    if edits.iter().any(|edit| matches!(edit.1, Setting::Lmax(_))) {
        changed.size_frames_by_messages();
    }
    Ok(changed)
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(None) => f.write_str("none"),
            Self::Offset(Some(time)) | Self::Bag(time) => time.fmt(f),
            Self::Priority(priority) => priority.fmt(f),
            Self::Paths(paths) => f.write_str(&paths.iter().map(|path| path.join(" → ")).join("; ")),
            Self::Payload(size) | Self::Lmax(size) => size.fmt(f),
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (flow, [from, to]) = (&self.flow, self.texts());
        match self.to {
            Setting::Offset(_) => write!(f, "give {flow} the offset {to} (now {from})"),
            Setting::Priority(_) => write!(f, "give {flow} priority {to} (now {from})"),
            Setting::Paths(_) => write!(f, "route {flow} over {to} (now {from})"),
            Setting::Bag(_) => write!(f, "give {flow} a BAG of {to} (now {from})"),
            Setting::Payload(_) => write!(f, "limit the payload of {flow} to {to} (now {from})"),
            Setting::Lmax(_) => write!(f, "give {flow} an Lmax of {to} (now {from})"),
        }
    }
}

impl Serialize for Setting {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Offset(None) => serializer.serialize_none(),
            Self::Priority(priority) => priority.serialize(serializer),
            Self::Paths(paths) => paths.serialize(serializer),
            _ => serializer.collect_str(self),
        }
    }
}

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut change = serializer.serialize_struct("Change", 4)?;
        change.serialize_field("flow", &self.flow)?;
        change.serialize_field("key", self.to.key())?;
        change.serialize_field("from", &self.from)?;
        change.serialize_field("to", &self.to)?;
        change.end()
    }
}
