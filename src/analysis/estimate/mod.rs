//! The distribution that frames really have (docs/proofs/estimate.md). It is an estimate, and proves nothing.
//!
//! `stream` and `inputs` give each port its probabilistic arrival curve, and `port` the waits that follow from it.
//! `route` adds them up along each flow's tree, and `pooled` over the flows of each port.

mod attach;
mod inputs;
mod meeting;
mod messages;
mod own_clock;
mod pooled;
mod port;
mod result;
mod route;
mod stream;
mod traffic;

use itertools::Itertools;
use rayon::prelude::*;

pub(super) use self::attach::show_alone;
use self::pooled::Pooled;
use self::port::PortLaws;
pub use self::result::Estimate;
use self::route::Ports;
use self::traffic::NetworkTraffic;
use super::Context;
use super::graph::{Feed, PortGraph};
use super::queues::Queues;
use crate::Result;
use crate::distribution::Lattice;
use crate::indexed::WindowQuantiles;
use crate::network::Path;

/// The estimates for one side of a network.
pub(super) struct Estimates {
    /// For each path, in the order of the results.
    pub paths: Vec<Option<Estimate>>,
    pub ports: Vec<std::result::Result<PortEstimates, Uncovered>>,
}

pub(super) struct PortEstimates {
    pub delay: Estimate,
    pub classes: Vec<Estimate>,
    pub backlog: Estimate,
    pub arrivals: WindowQuantiles,
    /// The mean load at the slowest rate.
    pub load: f64,
}

/// Why a port has no estimate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Uncovered {
    TokenBucket,
    /// Its mean load is above [`port::MAX_LOAD`].
    Full,
    /// What comes out of a full port or queue is not what its flows send.
    AfterFull,
}

impl Estimates {
    pub fn new(context: &Context, queues: &Queues) -> Result<Self> {
        let (graph, network) = (context.graph, context.graph.network);
        let traffic = NetworkTraffic::new(graph, context.phasing);
        let mut is_last = vec![true; graph.port_count()];
        graph.crossings.iter().filter_map(|crossing| crossing.input).for_each(|port| is_last[port] = false);
        let laws = context.walk.by_port(context.progress, |port, done| {
            let has =
                |is_such: fn(Feed) -> bool| graph.at(port).iter().any(|crossing| is_such(crossing.feed));
            let is_full =
                |&input: &usize| matches!(done.get(input), Some(Err(Uncovered::Full | Uncovered::AfterFull)));
            if has(|feed| feed == Feed::Unknown) || context.walk.inputs(port).iter().any(is_full) {
                Err(Uncovered::AfterFull)
            } else if has(|feed| matches!(feed, Feed::Bucket { .. })) {
                Err(if graph.total_load(port) > 1.0 { Uncovered::Full } else { Uncovered::TokenBucket })
            } else {
                PortLaws::new(graph, &traffic, port, is_last[port]).ok_or(Uncovered::Full)
            }
        })?;
        let (causes, laws): (Vec<_>, Vec<_>) =
            laws.into_iter().map(|laws| (laws.as_ref().err().copied(), laws.ok())).unzip();
        let ports = Ports { graph, traffic: &traffic, laws: &laws };

        let of_flow = |flow: usize| {
            context.progress.go_on()?;
            let delays = ports.delays(flow);
            let paths = network.flows[flow].paths.iter().zip(delays.paths);
            Ok((
                paths.map(|(path, at_ports)| whole_path(graph, queues, flow, path, at_ports?)).collect_vec(),
                delays.predecessors,
            ))
        };
        let flows: Vec<_> = (0..network.flows.len()).into_par_iter().map(of_flow).collect::<Result<_>>()?;
        let of_port = |port: usize| {
            let laws = laws[port].as_ref().ok_or_else(|| causes[port].unwrap_or(Uncovered::Full))?;
            let crossings = &network.ports[port].crossings;
            let Pooled { delay, classes, backlog } =
                ports.pooled(port, laws, |place| &flows[crossings[place].flow].1[crossings[place].hop]);
            let usual = laws
                .modes
                .iter()
                .max_by(|a, b| a.probability.total_cmp(&b.probability))
                .unwrap_or(&laws.modes[0]);
            Ok(PortEstimates {
                classes: classes.iter().map(|class| Estimate::new(delay.0, class)).collect(),
                delay: Estimate::new(delay.0, &delay.1),
                backlog: Estimate::new(backlog.0, &backlog.1),
                arrivals: usual.arrivals.clone(),
                load: laws.modes[0].load,
            })
        };
        let ports = (0..graph.port_count()).into_par_iter().map(of_port).collect();
        Ok(Self { paths: flows.into_iter().flat_map(|flow| flow.0).collect(), ports })
    }
}

/// Adds the cables, the receiver and the M/M/1 queues to the delay at a path's ports.
fn whole_path(
    graph: &PortGraph,
    queues: &Queues,
    flow: usize,
    path: &Path,
    (least, rest): (f64, Lattice),
) -> Option<Estimate> {
    /// The cells for a delay in queues, down to where it no longer shows.
    const CELLS: (usize, f64) = (1024, 1e-19);
    let least = least + graph.transit(flow, path).micros();
    let Some(in_queues) = queues.delay(&graph.network.flows[flow], path) else {
        return Some(Estimate::new(least, &rest));
    };
    if graph.along(flow, path).next().is_none() {
        return Some(Estimate::of_tail(least, &in_queues.tail, in_queues.mean_us?));
    }
    let step = 2.0 * Lattice::step_below(in_queues.tail.quantile(CELLS.1)? / CELLS.0 as f64);
    let tail = (0..CELLS.0).map(|cell| in_queues.tail.at(cell as f64 * step)).collect_vec();
    Some(Estimate::new(least, &rest.plus(&Lattice::of_tail(step, &tail))))
}
