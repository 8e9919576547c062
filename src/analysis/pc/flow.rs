//! One flow's family of arrival curves, hop by hop, from the components of its ports.

use rayon::prelude::*;

use super::levels::Levels;
use super::port::Port;
use crate::analysis::graph::{Feed, PortCrossing, PortGraph};
use crate::analysis::queues::Queues;
use crate::analysis::walk::Walk;
use crate::analysis::worst_case::WorstCase;
use crate::analysis::{Method, PathResult};
use crate::curve::{Curve, Number};
use crate::indexed::multiplexer::{bytes, bytes_a_micro, micros};
use crate::indexed::{ArrivalFamily, Component};
use crate::network::Network;
use crate::progress::Silent;
use crate::units::{Size, Time};
use crate::{Error, Result};

/// The most values of the flows' laws, and of the index of the other flows of a port.
const BUDGET: usize = 512;
/// The most levels of a flow's own sizes and of the traffic that it meets, and of gaps and services.
const LEVELS: usize = 32;
const FEW_LEVELS: usize = 4;
/// The most levels of the family that goes from hop to hop.
const OUTPUT_LEVELS: usize = 96;
/// At a port with more flows than this, both families keep only this many levels.
const CROWD: usize = 8;
/// The BAGs for which a flow's curves keep their steps.
const HORIZON_BAGS: i64 = 9;

impl PathResult {
    /// The flow's family of arrival curves at its source and after each port of the path, in microseconds and
    /// bytes. The list ends at the first queue or unbounded port, and is empty for a Poisson flow.
    ///
    /// The flow shares each port's component with the others (Eq. 15, 16) and leaves as its output (Eq. 11). The
    /// index is the flow's frame size, plus at each port the most work of the others that waits.
    ///
    /// # Errors
    /// If `network` does not have this path.
    pub fn arrival_curves(&self, network: &Network) -> Result<Vec<ArrivalFamily>> {
        Ok(arrival_curves(network, &[self], Method::Pc)?.remove(0))
    }
}

/// [`PathResult::arrival_curves`] of several paths, from one worst case. The other methods carry a flow from port to
/// port by its jitter alone, so under those each family is that of the source, shifted by the jitter so far.
pub(crate) fn arrival_curves(
    network: &Network,
    paths: &[&PathResult],
    method: Method,
) -> Result<Vec<Vec<ArrivalFamily>>> {
    let graph = &PortGraph::new(network, &Queues::new(network)?);
    let worst = &WorstCase::new(graph, &Walk::new(graph), &|crossing| crossing.feed, &Silent)?;
    let levels = Levels::new(network, BUDGET);
    let of_path = |result: &&PathResult| {
        let ends_here = |node: &usize| network.nodes[*node].name == result.destination;
        let mut named = network.flows.iter().enumerate().filter(|(_, flow)| flow.name == result.flow);
        let found = named.find_map(|(index, flow)| {
            Some((index, flow.paths.iter().find(|path| path.route.last().is_some_and(ends_here))?))
        });
        let (flow, path) = found.ok_or_else(|| {
            Error::invalid(format!(
                "the network has no path of `{}` to `{}`",
                result.flow, result.destination
            ))
            .with_help("pass the network that was analysed")
        })?;
        let crossings: Vec<_> = path.hops.iter().map_while(|&hop| graph.crossing(flow, hop)).collect();
        along(graph, worst, levels.clone(), &crossings, method)
    };
    paths.par_iter().map(of_path).collect()
}

/// The families of one flow before the first of its `crossings` and after each.
fn along(
    graph: &PortGraph,
    worst: &WorstCase,
    mut levels: Levels,
    crossings: &[usize],
    method: Method,
) -> Result<Vec<ArrivalFamily>> {
    let first = crossings.first().map(|&first| at_source(&levels, &graph.crossings[first])).transpose()?;
    let (mut families, mut best) = (Vec::from_iter(first.flatten()), 0);
    for &index in crossings {
        let crossing = &graph.crossings[index];
        let port = Port { graph, worst, levels: &levels, port: crossing.port, budget: BUDGET };
        let mut others = port.whole(|other| other.flow != crossing.flow);
        let so_far = worst.crossing(graph, index).so_far;
        let (Some(own), Some(so_far), Some(_)) = (families.last(), so_far, &others.inputs) else { break };
        best += crossing.best.0;
        let jitter = micros(Time(so_far.0 - best));
        if method != Method::Pc {
            families.push(families[0].shift(-jitter));
            continue;
        }
        // A frame leaves only when it is whole, and cut-through is not counted on.
        let slowest = graph.slowest(crossing.port);
        let whole_frame = Time(slowest.stall.0 + slowest.rate.time_to_send(crossing.largest).0);
        others.modes.iter_mut().for_each(|mode| mode.stall = whole_frame);
        // Among many flows the curves have many corners, and each pair of levels takes long.
        let (kept, met) =
            if graph.at(crossing.port).len() > CROWD { (CROWD, CROWD) } else { (OUTPUT_LEVELS, LEVELS) };
        let service = others.service().with_budget(FEW_LEVELS).with_budget(met);
        let output = Component::shared(&[own.with_budget(kept), others.arrival(met)], &service)[0].output();
        // That holds for any order of service, so the jitter that the worst case finds may be tighter.
        let limit = families[0].worst_case().shift(-jitter).through_origin();
        families.push(output.minimum(&ArrivalFamily::certain(limit)));
        // Flows that are in the index now must not enter it again as if they were independent.
        graph.at(crossing.port).iter().for_each(|met| levels.fix_at_worst(met.flow));
    }
    Ok(families)
}

/// The family of the flow of a first crossing (Eq. 5 to 8), if it has one.
fn at_source(levels: &Levels, crossing: &PortCrossing) -> Result<Option<ArrivalFamily>> {
    let (jitter, in_bytes) = (micros(crossing.source_jitter), |size: Size| bytes(size.0 as f64));
    let family = match crossing.feed {
        Feed::Regulated { bag } => {
            let source = levels.source(crossing.flow, 0);
            let sizes = source.sizes.coarsen_up(LEVELS).map(in_bytes);
            let gaps = source.gaps.coarsen_down(FEW_LEVELS).map(micros);
            ArrivalFamily::periodic(&sizes, &gaps, jitter, micros(bag) * Number::from(HORIZON_BAGS))?
        }
        Feed::Bucket { burst, rate } => {
            let bucket = Curve::token_bucket(bytes_a_micro(rate.0 as f64), in_bytes(burst))?;
            ArrivalFamily::new([(in_bytes(crossing.largest), bucket.shift(-jitter).through_origin(), 1.0)])?
        }
        Feed::Poisson { .. } | Feed::Unknown => return Ok(None),
    };
    Ok(Some(family.with_budget(OUTPUT_LEVELS)))
}
