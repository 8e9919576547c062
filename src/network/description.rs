//! A network as a file states it, in any format: names not yet resolved, defaults not yet applied.
//!
//! Every reader, a `Spec` and the generator fill in a [`Description`]; [`Description::finish`] checks it.

use super::keys::Record;
use super::limits::{self, Limit};
use super::names::{Name, Names, tidy_name};
use super::sources::{Checked, Fault, Faults, Located, Origin};
pub(crate) use super::spec::{
    FlowEntry, LinkEntry, MessageEntry, NodeEntry, PortEntry, QueueEntry, SettingsEntry,
};
use super::{NodeKind, Service};
use crate::units::{Rate, Size, Time};

pub(crate) const DEFAULT_LINK_RATE: Rate = Rate(100_000_000);
pub(crate) const DEFAULT_SWITCH_LATENCY: Time = Time(16_000_000);
pub(crate) const DEFAULT_FRAME_OVERHEAD: Size = Size(67 * 8);
pub(crate) const DEFAULT_PAD_PAYLOAD_TO: Size = Size(17 * 8);

#[derive(Debug, Default)]
pub(crate) struct Description {
    /// The network's name, unless its settings state one.
    pub name: String,
    pub settings: SettingsEntry,
    pub names: Names,
    pub nodes: Vec<NodeEntry>,
    pub links: Vec<LinkEntry>,
    pub ports: Vec<PortEntry>,
    pub flows: Vec<FlowEntry>,
    pub messages: Vec<MessageEntry>,
    pub warnings: Vec<String>,
    /// Each is a cause and a fix, with `; ` between them.
    pub not_understood: Vec<Stated<String>>,
    pub passed_over: Vec<String>,
    /// What reading has gone on past.
    pub faults: Faults,
    /// A fault has cost the topology a node or a link, so a check of the rest would blame the wrong place.
    pub is_incomplete: bool,
    /// The paths and the nodes on them so far, for the limits.
    paths: usize,
    route_nodes: usize,
}

impl SettingsEntry {
    pub fn frame_overhead(&self) -> Size {
        self.frame_overhead.map_or(DEFAULT_FRAME_OVERHEAD, Stated::value)
    }

    pub fn is_redundant(&self) -> bool {
        self.redundant.is_some_and(Stated::value)
    }
}

impl NodeEntry {
    pub fn new(name: Name, kind: NodeKind) -> Self {
        Self { name, kind, ..Self::default() }
    }

    /// The node of this `kind` that `record` states.
    pub fn of(record: &impl Record, name: Name, kind: NodeKind, names: &mut Names) -> Self {
        match kind {
            NodeKind::Queue => QueueEntry::read(record, names).named(name),
            _ => Self { name, kind, ..Self::read(record, names) },
        }
    }

    /// The guarantee of each output port that has no [`PortEntry`].
    pub fn service(&self) -> Option<Service> {
        Service::stated(self.service_rate.map(Stated::value), self.service_latency.map(Stated::value))
    }
}

impl QueueEntry {
    pub fn named(self, name: Name) -> NodeEntry {
        NodeEntry {
            queue_rate: self.service_rate.map_or(1.0, Stated::value),
            ..NodeEntry::new(name, NodeKind::Queue)
        }
    }
}

impl FlowEntry {
    /// The flow that `record` states, without its targets. Its name is empty if the record has none.
    pub fn of(record: &impl Record, names: &mut Names) -> Self {
        let Stated { value: name, at } = record.word("name", tidy_name).unwrap_or_default();
        Self { name, at, ..Self::read(record, names) }
    }
}

impl MessageEntry {
    /// The message that `record` states. Its name is empty if the record has none.
    pub fn of(record: &impl Record, names: &mut Names) -> Self {
        let Stated { value: name, at } = record.word("name", tidy_name).unwrap_or_default();
        Self { name, at, ..Self::read(record, names) }
    }
}

/// A value with its position.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Stated<T> {
    pub value: T,
    pub at: Origin,
}

impl<T> Stated<T> {
    pub fn value(self) -> T {
        self.value
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Stated<U> {
        Stated { value: change(self.value), at: self.at }
    }

    /// Whether `later` states a value that `first` does not.
    pub fn differ(first: &Option<Self>, later: &Option<Self>) -> bool
    where
        T: PartialEq,
    {
        later.as_ref().is_some_and(|later| first.as_ref().is_none_or(|first| first.value != later.value))
    }
}

/// One destination of a flow.
#[derive(Debug)]
pub(crate) enum Target {
    /// The nodes on the way, with or without the source. Not empty.
    Path(Vec<Name>),
    /// Reached by a shortest path.
    Destination(Name),
}

impl Target {
    /// The nodes that the file names.
    pub fn names(&self) -> &[Name] {
        match self {
            Self::Path(names) => names,
            Self::Destination(name) => std::slice::from_ref(name),
        }
    }
}

impl Description {
    /// An empty description.
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn add_node(&mut self, node: NodeEntry) -> Checked<()> {
        let at = node.name.at;
        push(&mut self.nodes, node, limits::NODES, at)
    }

    pub fn add_link(&mut self, link: LinkEntry) -> Checked<()> {
        let at = link.between[0].at;
        push(&mut self.links, link, limits::LINKS, at)
    }

    pub fn add_port(&mut self, port: PortEntry) -> Checked<()> {
        let at = port.node.at;
        push(&mut self.ports, port, limits::PORTS, at)
    }

    pub fn add_flow(&mut self, flow: FlowEntry) -> Checked<()> {
        let at = flow.at;
        push(&mut self.flows, flow, limits::FLOWS, at)
    }

    pub fn add_message(&mut self, message: MessageEntry) -> Checked<()> {
        let at = message.at;
        push(&mut self.messages, message, limits::MESSAGES, at)
    }

    /// Counts `target` against the limits, so that a reader stops before it has read too many.
    pub fn admit(&mut self, target: Target) -> Checked<Target> {
        let (at, nodes) = (target.names()[0].at, target.names().len());
        self.paths += 1;
        self.route_nodes += nodes;
        limits::PATHS.check(self.paths).at(at)?;
        limits::ALL_ROUTE_NODES.check(self.route_nodes).at(at)?;
        Ok(target)
    }

    /// A path through the nodes that `steps` name.
    pub fn path<'t>(
        &mut self,
        steps: impl IntoIterator<Item = Checked<(&'t str, Origin)>>,
        at: Origin,
    ) -> Checked<Target> {
        let steps = steps.into_iter();
        let mut names = Vec::with_capacity(steps.size_hint().0.min(limits::ROUTE_NODES.most));
        for step in steps {
            let (text, at) = step?;
            push(&mut names, self.names.mention(text, at)?, limits::ROUTE_NODES, at)?;
        }
        if names.is_empty() {
            return Err(
                at.invalid("a path is empty", "list the nodes after the source, up to the destination")
            );
        }
        self.admit(Target::Path(names))
    }

    /// A destination that is left to automatic routing.
    pub fn destination(&mut self, text: &str, at: Origin) -> Checked<Target> {
        let name = self.names.mention(text, at)?;
        self.admit(Target::Destination(name))
    }
}

pub(crate) fn two_routings(at: Origin) -> Fault {
    at.invalid("a flow takes `paths` or `destinations`, not both", "keep one of the two")
}

fn push<T>(list: &mut Vec<T>, item: T, limit: Limit, at: Origin) -> Checked<()> {
    list.push(item);
    limit.check(list.len()).at(at)
}
