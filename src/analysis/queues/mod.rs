//! The M/M/1 queues of a network, and the delay that each path spends in them (docs/reference/queues.md).

mod joint;
mod structure;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use rayon::prelude::*;

pub use joint::{JointState, QueueNetworkResult};
use structure::Structure;

use super::QueueResult;
use super::graph::fastest_refill;
use crate::distribution::Tail;
use crate::indexed::Component;
use crate::markov::{ExponentialSum, Mm1};
use crate::network::{Crossing, Flow, Network, Path, Stage, Traffic};
use crate::units::PS_PER_SECOND;
use crate::{Error, Result};

const US_PER_SECOND: f64 = 1e6;
/// Rates such as 20 /h are rounded, so a utilisation this close to 1 may really be 1.
const FULL: f64 = 1.0 - 1e-9;
const MAX_QUEUES: usize = 2_000;
/// The most queues that the distinct routes may hold in all, each counted once for each route.
const MAX_ROUTE_STAGES: usize = 20_000;

/// What the queues of a network contribute to its analysis.
pub(super) struct Queues {
    /// One for each of the network's queues, in order.
    pub results: Vec<QueueResult>,
    /// The queues taken together, if there are any.
    pub network: Option<QueueNetworkResult>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
    structure: Structure,
    routes: HashMap<Vec<usize>, QueueDelay>,
}

/// The time that one frame spends in all the queues of a path.
#[derive(Debug, Clone)]
pub(super) struct QueueDelay {
    /// In microseconds. It has no steps if a queue on the path is unbounded.
    pub tail: Tail,
    pub mean_us: Option<f64>,
    pub approximate: bool,
}

/// A queue that has a steady state.
#[derive(Clone, Copy)]
struct Stable {
    nominal: Mm1,
    /// With the arrival rate raised by all that rounding may have taken from it. Tails use this one.
    safe: Mm1,
}

impl Queues {
    pub fn new(network: &Network) -> Result<Self> {
        if network.queues.len() > MAX_QUEUES {
            let count = network.queues.len();
            return Err(Error::limit(format!("{count} queues are past the limit of {MAX_QUEUES}")));
        }
        let structure = Structure::new(network);
        let rates: Vec<f64> = network.flows.iter().map(|flow| queue_traffic(network, flow)).collect();
        let arrivals: Vec<f64> = network
            .queues
            .iter()
            .map(|queue| queue.crossings.iter().fold(0.0, |sum, c| sum + rates[c.flow]))
            .collect();
        let load = |queue: usize| arrivals[queue] / network.queues[queue].service_rate;

        let (mut results, mut stable, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (index, queue) in network.queues.iter().enumerate() {
            let name = queue_name(network, index);
            let overloaded = structure.upstream(index).find(|&other| load(other) >= FULL);
            let doubt = structure.doubt(index);
            if load(index) >= FULL {
                warnings.push(format!(
                    "queue `{name}` is overloaded (utilisation {:.1}%): its delay and occupancy are unbounded",
                    load(index) * 100.0
                ));
            } else if let Some(other) = overloaded {
                let other = queue_name(network, other);
                warnings.push(format!(
                    "queue `{name}` has no bound: it lies after the overloaded queue `{other}`"
                ));
            } else if let Some(doubt) = doubt {
                warnings.push(format!(
                    "the figures for queue `{name}` are approximations and prove no deadline: {}",
                    doubt.explain(network)
                ));
            }
            let model = match overloaded {
                Some(_) => None,
                None => Some(Stable::new(arrivals[index], queue.service_rate, queue.crossings.len())?),
            };
            results.push(result(name, load(index), model, doubt.is_some())?);
            stable.push(model);
        }

        let routes = distinct_routes(network)?
            .into_par_iter()
            .map(|route| {
                let delay = route_delay(&route, &stable, &results, &structure)?;
                Ok((route, delay))
            })
            .collect::<Result<HashMap<_, _>>>()?;
        let overtaken = routes.keys().any(|route| structure.allows_overtaking(route));
        let nominal = stable.iter().map(|queue| queue.map(|queue| queue.nominal)).collect();
        let whole = (!results.is_empty()).then(|| {
            let approximate = results.iter().any(|queue| queue.approximate);
            QueueNetworkResult::new(
                nominal,
                rates.iter().fold(0.0, |sum, rate| sum + rate),
                approximate,
                structure.has_product_form(),
            )
        });
        let assumptions = assumptions(!results.is_empty(), overtaken);
        Ok(Self { results, network: whole, assumptions, warnings, structure, routes })
    }

    /// The time that a frame spends in the queues of `path`, or `None` if it crosses none.
    pub fn delay(&self, flow: &Flow, path: &Path) -> Option<&QueueDelay> {
        self.routes.get(&route(flow, path))
    }

    /// Whether the frames that enter these hops, which are of distinct flows, form independent Poisson
    /// processes. That is so for Poisson flows that come straight from their sources or from exact,
    /// stable queues, unless copies of one frame can affect two of them.
    pub fn are_independent_poisson(&self, network: &Network, streams: &[Crossing]) -> bool {
        let stable = |queue: usize| self.results[queue].mean_count.is_some();
        self.structure.are_independent_poisson(network, streams, stable)
    }
}

impl Stable {
    fn new(arrival_rate: f64, service_rate: f64, flows: usize) -> Result<Self> {
        // One rounding for each term of the sum, and a few for the units and for μ − λ.
        let raised = arrival_rate * (1.0 + (flows + 8) as f64 * f64::EPSILON);
        Ok(Self { nominal: Mm1::new(arrival_rate, service_rate)?, safe: Mm1::new(raised, service_rate)? })
    }
}

fn queue_name(network: &Network, queue: usize) -> &str {
    &network.nodes[network.queues[queue].node].name
}

/// The frames a second that `flow` brings to each queue that it crosses; 0 if it crosses none.
fn queue_traffic(network: &Network, flow: &Flow) -> f64 {
    if !flow.hops.iter().any(|hop| matches!(hop.stage, Stage::Queue(_))) {
        return 0.0;
    }
    frames_a_second(network, flow)
}

/// The long-run rate of a flow's frames, on the fastest clock.
pub(super) fn frames_a_second(network: &Network, flow: &Flow) -> f64 {
    match &flow.traffic {
        Traffic::Poisson { rate } => *rate,
        Traffic::Regulated { interarrival, .. } => {
            let gaps = interarrival.distribution().points();
            PS_PER_SECOND as f64
                / gaps
                    .iter()
                    .map(|&(gap, share)| network.clock_drift.shortest(gap).0 as f64 * share)
                    .sum::<f64>()
        }
        // Nothing is known of a token bucket's sizes, and the smallest give the most frames.
        Traffic::TokenBucket { rate, .. } => {
            fastest_refill(*rate, network.clock_drift).0 as f64
                / network.wire_size(flow.payload.min()).0.max(1) as f64
        }
    }
}

fn result(name: &str, utilization: f64, model: Option<Stable>, approximate: bool) -> Result<QueueResult> {
    let component = model.map(|queue| queue.safe.scaled_component(US_PER_SECOND)).transpose()?;
    Ok(QueueResult {
        name: name.to_owned(),
        utilization,
        mean_count: model.map(|queue| queue.nominal.mean_count()),
        mean_waiting_us: model.map(|queue| queue.nominal.mean_waiting() * US_PER_SECOND),
        mean_delay_us: model.map(|queue| queue.nominal.mean_delay() * US_PER_SECOND),
        delay: component.as_ref().map(Component::delay_tail).unwrap_or_default(),
        occupancy: component.as_ref().map(Component::backlog_tail).unwrap_or_default(),
        approximate,
        component,
    })
}

/// The queues of a path, in order.
fn route(flow: &Flow, path: &Path) -> Vec<usize> {
    path.hops.iter().filter_map(|&hop| structure::queue_at(flow, hop)).collect()
}

fn distinct_routes(network: &Network) -> Result<Vec<Vec<usize>>> {
    let mut routes = Vec::new();
    for flow in &network.flows {
        for route in flow.paths.iter().map(|path| route(flow, path)).filter(|route| !route.is_empty()) {
            if route.len() > ExponentialSum::MAX_TERMS {
                return Err(Error::limit(format!(
                    "flow `{}` crosses {} queues in a row, past the limit of {}",
                    flow.name,
                    route.len(),
                    ExponentialSum::MAX_TERMS
                )));
            }
            routes.push(route);
        }
    }
    routes.sort_unstable();
    routes.dedup();
    let stages: usize = routes.iter().map(Vec::len).sum();
    if stages > MAX_ROUTE_STAGES {
        return Err(Error::limit(format!(
            "the distinct routes through queues hold {stages} queues in all, past the limit of {MAX_ROUTE_STAGES}"
        )));
    }
    Ok(routes)
}

fn route_delay(
    route: &[usize],
    stable: &[Option<Stable>],
    results: &[QueueResult],
    structure: &Structure,
) -> Result<QueueDelay> {
    let approximate = route.iter().any(|&queue| results[queue].approximate);
    let rates: Option<Vec<f64>> = route.iter().map(|&queue| Some(stable[queue]?.safe.delay_rate())).collect();
    let tail = match (route, rates) {
        (_, None) => Tail::default(),
        (&[only], _) => results[only].delay.clone(),
        (_, Some(rates)) if structure.allows_overtaking(route) => {
            ExponentialSum::new(&rates)?.steps_under_any_dependence(US_PER_SECOND)
        }
        (_, Some(rates)) => ExponentialSum::new(&rates)?.steps(US_PER_SECOND),
    };
    let mean_us = route.iter().map(|&queue| results[queue].mean_delay_us).sum();
    Ok(QueueDelay { tail, mean_us, approximate })
}

fn assumptions(any_queue: bool, overtaken: bool) -> Vec<String> {
    let sentences = [
        (
            any_queue,
            "Each queue is M/M/1 in its steady state: first in, first out, with unlimited room and a fresh \
             exponential service time for each frame. Poisson flows are independent of each other.",
        ),
        (
            overtaken,
            "Where frames can overtake between two queues of a path, the path's tail is a bound that holds \
             under any dependence between its queues.",
        ),
    ];
    sentences.iter().filter(|(applies, _)| *applies).map(|(_, sentence)| (*sentence).to_owned()).collect()
}
