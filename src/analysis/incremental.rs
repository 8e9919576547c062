//! A worst case that follows changes to single flows.

use std::collections::HashSet;
use std::sync::Arc;

use super::extremes::{Extremes, Sides};
use super::graph::{Layout, PortGraph};
use super::queues::Queues;
use super::walk::Walk;
use super::worst_case::WorstCase;
use super::{Method, Requirement, check_size};
use crate::network::{Flow, FlowSpec, Network, NodeSpec, Path, Spec, Stage};
use crate::progress::Silent;
use crate::units::Time;
use crate::{Error, Result};

/// The worst case of a network, kept up to date while its flows change.
///
/// The figures are those that [`analyze`](super::analyze) gives with [`Method::WorstCase`]. A change that keeps
/// a flow's routes bounds again only the ports that it can affect, and builds no tables.
///
/// ```
/// use tailbound::analysis::IncrementalWorstCase;
/// use tailbound::units::Time;
///
/// let text = r#"
///     end_system = [{ name = "a" }, { name = "b" }]
///     link = [{ between = ["a", "b"] }]
///     flow = [
///         { name = "v", source = "a", destinations = ["b"], bag = "4 ms", payload = "433 B", offset = "0 ms" },
///         { name = "w", source = "a", destinations = ["b"], bag = "4 ms", payload = "433 B" },
///     ]
/// "#;
/// let network = tailbound::input::parse_network(text, "demo.toml")?;
/// let mut w = network.to_spec().flow.remove(1);
/// let mut worst = IncrementalWorstCase::new(network)?;
/// assert_eq!(worst.worst_cases().next(), Some(Some("80 us".parse()?)));
///
/// w.offset = Some("2 ms".parse::<Time>()?);
/// worst.change_flow(&w)?;
/// assert_eq!(worst.worst_cases().next(), Some(Some("40 us".parse()?)));
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Clone)]
pub struct IncrementalWorstCase {
    network: Network,
    sides: Vec<SideState>,
    extremes: Extremes,
    /// The network without its flows, once a change has been checked against it.
    topology: Option<Spec>,
}

/// What is kept of the analysis of one side.
#[derive(Clone)]
struct SideState {
    sides: Sides,
    /// The side's own network and the place of each of its flows in the whole, unless it carries all.
    part: Option<(Network, Vec<usize>)>,
    queues: Arc<Queues>,
    layout: Layout,
    walk: Arc<Walk>,
    worst: WorstCase,
    extremes: Extremes,
}

impl IncrementalWorstCase {
    /// Bounds `network`.
    ///
    /// # Errors
    /// If the work is past the documented limit.
    pub fn new(network: Network) -> Result<Self> {
        check_size(&network, Method::WorstCase)?;
        let mut sides = Vec::new();
        for side in network.sides() {
            let queues = Queues::new(&side.network)?;
            let graph = PortGraph::new(&side.network, &queues);
            let walk = Walk::new(&graph);
            let worst = WorstCase::new(&graph, &walk, &|crossing| crossing.feed, &Silent)?;
            sides.push(SideState {
                extremes: Extremes::of_side(&graph, &worst),
                layout: graph.into_layout(),
                sides: side.sides,
                part: (side.sides.len() == 1).then(|| (side.network.into_owned(), side.flows)),
                queues: Arc::new(queues),
                walk: Arc::new(walk),
                worst,
            });
        }
        Ok(Self { extremes: joined(&network, &sides), network, sides, topology: None })
    }

    /// The network, with all changes so far.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The worst case of every path, in the order of [`Analysis::paths`](super::Analysis::paths). `None` is
    /// unbounded.
    pub fn worst_cases(&self) -> impl ExactSizeIterator<Item = Option<Time>> {
        self.extremes.paths.iter().map(|path| path.worst)
    }

    /// Every requirement of the network, held against the worst case. A soft deadline counts as hard.
    pub fn requirements(&self) -> Vec<Requirement> {
        self.extremes.requirements(&self.network)
    }

    /// Puts `flow` in place of the flow of the same name. New routes or networks take a whole analysis.
    ///
    /// # Errors
    /// If there is no such flow, or with the message that a file would get. Nothing has changed then.
    pub fn change_flow(&mut self, flow: &FlowSpec) -> Result<()> {
        let names = self.network.flows.iter().map(|flow| flow.name.as_str());
        let Some(index) = names.clone().position(|name| name == flow.name) else {
            return Err(Error::unknown("flow", &flow.name, names));
        };
        if let Some(changed) = self.on_the_same_routes(index, flow) {
            self.edit(&[index], |_, flow| flow.clone_from(&changed));
            return Ok(());
        }
        let mut spec = self.network.to_spec();
        spec.flow[index] = flow.clone();
        let mut network = spec.build()?;
        network.not_understood.clone_from(&self.network.not_understood);
        network.passed_over.clone_from(&self.network.passed_over);
        network.files.clone_from(&self.network.files);
        self.replace(network)
    }

    /// The flow that `spec` gives, if it is valid and crosses the ports that flow `index` does, and no queue.
    fn on_the_same_routes(&mut self, index: usize, spec: &FlowSpec) -> Option<Flow> {
        let topology = self.topology.get_or_insert_with(|| self.network.topology_spec());
        let mut alone = with_one_flow(topology, spec).build().ok()?;
        let (old, new) = (&self.network.flows[index], alone.flows.pop()?);
        let same_route = |(old, new): (&Path, &Path)| {
            let names = old.route.iter().map(|&node| &self.network.nodes[node].name);
            names.eq(new.route.iter().map(|&node| &alone.nodes[node].name))
        };
        let is_same = (old.paths.len(), old.only_on) == (new.paths.len(), new.only_on)
            && old.paths.iter().zip(&new.paths).all(same_route)
            // A flow by itself knows neither its messages nor the places of its switches.
            && new.policing_jitter.is_empty()
            && self.network.messages.iter().all(|message| message.flow != index)
            && old.hops.iter().all(|hop| matches!(hop.stage, Stage::Port(_)));
        let paths =
            old.paths.iter().zip(&new.paths).map(|(old, new)| Path { deadline: new.deadline, ..old.clone() });
        let paths = paths.collect();
        is_same.then(|| Flow { source: old.source, hops: old.hops.clone(), paths, ..new })
    }

    /// Starts again with another network. Nothing has changed if that fails.
    pub(crate) fn replace(&mut self, network: Network) -> Result<()> {
        *self = Self::new(network)?;
        Ok(())
    }

    /// Applies `change` to each of `flows`. It must leave a valid flow with the same hops, paths and sides,
    /// and with the same traffic if it crosses a queue.
    pub(crate) fn edit(&mut self, flows: &[usize], mut change: impl FnMut(usize, &mut Flow)) {
        flows.iter().for_each(|&index| change(index, &mut self.network.flows[index]));
        self.sides.iter_mut().for_each(|side| side.follow(&self.network, flows));
        self.extremes = joined(&self.network, &self.sides);
    }
}

impl std::fmt::Debug for IncrementalWorstCase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("IncrementalWorstCase").field("network", &self.network.name).finish_non_exhaustive()
    }
}

impl SideState {
    /// Takes over the `changed` flows of the `whole` network.
    fn follow(&mut self, whole: &Network, changed: &[usize]) {
        let mut flows = changed.to_vec();
        if let Some((network, places)) = &mut self.part {
            flows = changed.iter().filter_map(|flow| places.binary_search(flow).ok()).collect();
            for &flow in &flows {
                let hops = std::mem::take(&mut network.flows[flow].hops);
                network.flows[flow] = Flow { hops, only_on: None, ..whole.flows[places[flow]].clone() };
            }
        }
        let network = self.part.as_ref().map_or(whole, |part| &part.0);
        let mut graph = PortGraph::from_layout(network, std::mem::take(&mut self.layout));
        let ports = graph.refresh(&flows, &self.queues);
        self.worst = self.worst.updated(&graph, &self.walk, &ports);
        let is_policed = whole.flows.iter().any(|flow| !flow.policing_jitter.is_empty());
        self.extremes.follow(&graph, &self.worst, &flows, is_policed);
        self.layout = graph.into_layout();
    }
}

/// The part of `topology` that `flow` needs, with that flow.
fn with_one_flow(topology: &Spec, flow: &FlowSpec) -> Spec {
    let on_routes: HashSet<&String> = flow.paths.iter().flatten().chain(&flow.source).collect();
    let is_needed = |node: &String| flow.paths.is_empty() || on_routes.contains(node);
    let nodes = |nodes: &[NodeSpec]| nodes.iter().filter(|node| is_needed(&node.name)).cloned().collect();
    Spec {
        network: topology.network.clone(),
        end_system: nodes(&topology.end_system),
        switch: nodes(&topology.switch),
        queue: Vec::new(),
        link: topology.link.iter().filter(|link| link.between.iter().all(is_needed)).cloned().collect(),
        port: Vec::new(),
        flow: vec![flow.clone()],
        message: Vec::new(),
    }
}

fn joined(network: &Network, states: &[SideState]) -> Extremes {
    let sides: Vec<_> = states.iter().map(|state| state.sides).collect();
    Extremes::of_network(network, &sides, states.iter().map(|state| state.extremes.clone()).collect())
}
