//! A network as a file states it, in any format: names not yet resolved, defaults not yet applied.
//!
//! Every reader, a `Spec` and the generator fill in a [`Description`]; [`Description::finish`] checks it.

use super::limits::{self, Limit};
use super::names::{Name, Names};
use super::sources::{Checked, Fault, Faults, Located, Origin};
use super::{Drift, NodeKind, Phasing, Policy, Priority, Service, Side};
use crate::distribution::Law;
use crate::units::{Rate, Size, Time};

pub(crate) const DEFAULT_LINK_RATE: Rate = Rate(100_000_000);
pub(crate) const DEFAULT_SWITCH_LATENCY: Time = Time(16_000_000);
pub(crate) const DEFAULT_FRAME_OVERHEAD: Size = Size(67 * 8);
pub(crate) const DEFAULT_PAD_PAYLOAD_TO: Size = Size(17 * 8);

#[derive(Debug, Default)]
pub(crate) struct Description {
    pub name: String,
    pub settings: Settings,
    pub names: Names,
    pub nodes: Vec<NodeEntry>,
    pub links: Vec<LinkEntry>,
    pub ports: Vec<PortEntry>,
    pub flows: Vec<FlowEntry>,
    pub warnings: Vec<String>,
    /// Each is a cause and a fix, with `; ` between them.
    pub not_understood: Vec<Stated<String>>,
    pub passed_over: Vec<String>,
    /// The headings of the columns that the first release passed over, in a table that it could read.
    pub later_columns: Vec<Stated<String>>,
    /// What reading has gone on past.
    pub faults: Faults,
    /// A fault has cost the topology a node or a link, so a check of the rest would blame the wrong place.
    pub is_incomplete: bool,
    /// The paths and the nodes on them so far, for the limits.
    paths: usize,
    route_nodes: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Settings {
    /// Where the frame overhead is stated, or would be.
    pub at: Origin,
    pub link_rate: Option<Law<Rate>>,
    pub switch_latency: Option<Law<Time>>,
    pub switch_min_latency: Option<Stated<Time>>,
    pub clock_drift: Option<Drift>,
    pub redundant: Option<bool>,
    pub frame_overhead: Option<Size>,
    pub pad_payload_to: Option<Size>,
    pub phasing: Option<Phasing>,
}

impl Settings {
    pub fn headers(&self) -> Size {
        super::roles::headers(self.frame_overhead.unwrap_or(DEFAULT_FRAME_OVERHEAD))
    }
}

#[derive(Debug)]
pub(crate) struct NodeEntry {
    pub name: Name,
    pub kind: NodeKind,
    pub latency: Option<Law<Time>>,
    pub min_latency: Option<Stated<Time>>,
    pub receive_latency: Option<Time>,
    pub policy: Policy,
    pub quanta: Option<Stated<[Size; Priority::LEVELS]>>,
    pub cut_through: bool,
    pub buffer: Option<Size>,
    pub buffer_frames: Option<u64>,
    /// The guarantee of each output port that has no [`PortEntry`].
    pub service: Option<Service>,
    /// Services a second, for a queue.
    pub service_rate: f64,
}

impl NodeEntry {
    pub fn new(name: Name, kind: NodeKind) -> Self {
        Self {
            name,
            kind,
            latency: None,
            min_latency: None,
            receive_latency: None,
            quanta: None,
            policy: Policy::Fifo,
            cut_through: false,
            buffer: None,
            buffer_frames: None,
            service: None,
            service_rate: 0.0,
        }
    }
}

#[derive(Debug)]
pub(crate) struct LinkEntry {
    pub between: [Name; 2],
    pub rate: Option<Law<Rate>>,
    pub propagation: Option<Time>,
}

/// A guarantee for one direction of a link.
#[derive(Debug)]
pub(crate) struct PortEntry {
    pub node: Name,
    pub to: Name,
    pub service: Service,
}

impl PortEntry {
    pub fn new(node: Name, to: Name, service: Option<Service>) -> Checked<Self> {
        service.map(|service| Self { node, to, service }).ok_or_else(|| {
            node.at.invalid("this `port` guarantees nothing", "add `service_rate`, `service_latency` or both")
        })
    }
}

/// A value with its position.
#[derive(Debug, Clone, Copy)]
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
}

#[derive(Debug, Default)]
pub(crate) struct FlowEntry {
    pub name: String,
    pub at: Origin,
    /// A fault in it has been noted, so only the names of its nodes are worth checking.
    pub is_faulty: bool,
    pub description: Option<String>,
    pub source: Option<Name>,
    pub bag: Option<Stated<Time>>,
    pub interarrival: Option<Stated<Law<Time>>>,
    pub burst: Option<Stated<Size>>,
    pub rate: Option<Stated<Rate>>,
    pub poisson_rate: Option<Stated<f64>>,
    pub payload: Option<Stated<Law<Size>>>,
    pub jitter: Option<Stated<Law<Time>>>,
    pub offset: Option<Stated<Time>>,
    pub priority: Option<Priority>,
    pub deadline: Option<Time>,
    /// By destination.
    pub deadlines: Vec<(Name, Time)>,
    pub max_delay_jitter: Option<Time>,
    /// The one side that carries the flow, or `None` for both.
    pub networks: Option<Stated<Option<Side>>>,
    pub skew_max: Option<Stated<Time>>,
    pub epsilon: Option<Stated<f64>>,
    pub targets: Vec<Target>,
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
