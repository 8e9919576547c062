//! One flow's family of arrival curves, hop by hop, for plots. Curves are in microseconds and bytes.

use std::collections::HashSet;

use itertools::Itertools;

use super::aggregate::bits;
use super::envelope::{Knapsack, Term};
use super::levels::Levels;
use crate::Result;
use crate::analysis::fabric::{Fabric, Feed};
use crate::analysis::queues::Queues;
use crate::analysis::walk::Walk;
use crate::analysis::worst_case::WorstCase;
use crate::curve::{Curve, Number};
use crate::distribution::{Distribution, Trimmed};
use crate::indexed::{ArrivalFamily, Component, ServiceFamily};
use crate::network::Network;
use crate::progress::Silent;
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

/// The most levels of a flow's own sizes and of the traffic that it meets, and of all other laws.
const LEVELS: usize = 32;
const FEW_LEVELS: usize = 4;
/// The most levels of the family that goes from hop to hop.
const OUTPUT_LEVELS: usize = 96;
/// The most values that the index of the other flows keeps while it is summed.
const CELLS: usize = 512;

/// A flow at one place on its path.
#[derive(Debug, Clone)]
pub(crate) struct Propagated {
    /// The port that it has just left, or `None` at the source.
    pub port: Option<usize>,
    /// A length of window that shows a few frames. It is the same all along a path.
    pub window_us: f64,
    /// The index is the size of one frame of this flow and of each flow that it has met, in bytes.
    pub family: ArrivalFamily,
}

/// The flow at its source and after each port of one of its paths, up to the first queue or unbounded
/// port. Each port gives it the service that the other flows leave (Eq. 11, 15 and 16).
pub(crate) fn propagation(network: &Network, flow: usize, path: usize) -> Result<Vec<Propagated>> {
    let queues = Queues::new(network)?;
    let fabric = Fabric::new(network, &queues);
    let worst = WorstCase::new(&fabric, &Walk::new(&fabric), &|visit| visit.feed, &Silent)?;
    let levels = Levels::new(network, CELLS);
    let hops = &network.flows[flow].paths[path].hops;
    let visits = hops.iter().map_while(|&hop| fabric.visit(flow, hop)).collect_vec();
    let Some(first) = visits.first().map(|&visit| &fabric.visits[visit]) else { return Ok(Vec::new()) };

    let (window, source) = match first.feed {
        Feed::Regulated { bag } => {
            let gaps = levels.gaps(flow).coarsen_down(FEW_LEVELS);
            let window = micros(gaps.max()).min(micros(bag) * Number::from(2)) * Number::from(4);
            let sizes = levels.sizes(flow).coarsen_up(LEVELS).map(bytes);
            let jitter = micros(first.source_jitter);
            (
                window.clone(),
                ArrivalFamily::periodic(&sizes, &gaps.map(micros), jitter, window + micros(bag))?,
            )
        }
        Feed::Bucket { burst, rate } => {
            let bucket = Curve::token_bucket(bytes_a_micro(rate), bytes(burst))?;
            let curve = bucket.shift(-micros(first.source_jitter)).through_origin();
            let window = Number::from(4) * bytes(burst) / bytes_a_micro(rate.max(Rate(1)));
            (window, ArrivalFamily::new([(bytes(first.largest), curve, 1.0)])?)
        }
        Feed::Poisson { .. } | Feed::Unknown => return Ok(Vec::new()),
    };
    let (window_us, envelope) = (window.to_f64(), source.worst_case().clone());
    let mut stages = vec![Propagated { port: None, window_us, family: source.with_budget(OUTPUT_LEVELS) }];
    let (mut met, mut best) = (HashSet::new(), 0);
    for index in visits {
        let (visit, so_far) = (&fabric.visits[index], worst.visit(&fabric, index).so_far);
        let (Some(so_far), Some(cross)) = (so_far, cross_traffic(&fabric, &worst, &levels, index, &mut met))
        else {
            break;
        };
        let service = service(&fabric, visit.port, visit.largest)?.residual(&cross?);
        let output = Component::new(stages[stages.len() - 1].family.clone(), service).output();
        // The residual holds for any order of service, so the worst case of FIFO may be tighter.
        best += visit.best.0;
        let limit = envelope.shift(-micros(Time(so_far.0 - best))).through_origin();
        let family = output.minimum(&ArrivalFamily::certain(limit));
        stages.push(Propagated { port: Some(visit.port), window_us, family });
    }
    Ok(stages)
}

fn service(fabric: &Fabric, port: usize, frame: Size) -> Result<ServiceFamily> {
    let link = fabric.network.links[fabric.network.ports[port].link].rate.distribution();
    let rates = link.coarsen_down(FEW_LEVELS).map(|rate| bytes_a_micro(fabric.server(port, rate).rate));
    let latencies = fabric.node(port).latency.distribution().coarsen_up(FEW_LEVELS);
    let latencies = latencies.map(|latency| micros(latency) + micros(fabric.slowest(port).stall));
    Ok(ServiceFamily::rate_latency(&rates, &latencies, bytes(frame.max(Size(1))))?.with_budget(LEVELS))
}

/// Token buckets that bound the other flows of a visit's port, plus one frame of its own, which leaves
/// only when it is whole. Flows in `met` are in the index already, so they count at their worst.
fn cross_traffic(
    fabric: &Fabric,
    worst: &WorstCase,
    levels: &Levels,
    own: usize,
    met: &mut HashSet<usize>,
) -> Option<Result<ArrivalFamily>> {
    let (mut burst, mut rate) = (fabric.visits[own].largest.0 as f64, 0.0);
    let (mut bursts, mut rates, mut laws) = (Vec::new(), Vec::new(), Vec::new());
    for index in fabric.range(fabric.visits[own].port).filter(|&index| index != own) {
        let visit = &fabric.visits[index];
        let jitter =
            worst.visit(fabric, index).spread?.0 + visit.source_jitter.0 + fabric.visits[own].lead.most.0;
        let (smallest, largest) = (visit.smallest.0 as f64, visit.largest.0 as f64);
        match visit.feed {
            Feed::Regulated { bag } => {
                let (frames, frequency) =
                    (1.0 + jitter as f64 / bag.0 as f64, PS_PER_SECOND as f64 / bag.0 as f64);
                if met.insert(visit.flow) {
                    bursts.push(Term { floor: smallest, ratio: frames, most: frames * largest });
                    rates.push(Term { floor: smallest, ratio: frequency, most: frequency * largest });
                    laws.push(Trimmed::from(levels.sizes(visit.flow).clone()));
                } else {
                    (burst, rate) = (burst + frames * largest, rate + frequency * largest);
                }
            }
            Feed::Bucket { burst: size, rate: speed } => {
                (burst, rate) = (burst + size.0 as f64 + bits(speed.0 as f64, jitter), rate + speed.0 as f64);
            }
            Feed::Poisson { .. } | Feed::Unknown => return None,
        }
    }
    let most = Size(laws.iter().map(|law| law.body().max().0).sum());
    let index: Distribution<Size> = Trimmed::sum(laws.into_iter(), CELLS).up_to(most).coarsen_up(LEVELS);
    let (bursts, rates) = (Knapsack::new(burst, bursts), Knapsack::new(rate, rates));
    let level = |&(work, p): &(Size, f64)| {
        let [burst, rate] = [&bursts, &rates].map(|bound| bound.at(work.0 as f64).ceil() as i64);
        Ok((bytes(work), Curve::token_bucket(bytes_a_micro(Rate(rate)), bytes(Size(burst)))?, p.min(1.0)))
    };
    Some(index.points().iter().map(level).collect::<Result<Vec<_>>>().and_then(ArrivalFamily::new))
}

fn micros(time: Time) -> Number {
    Number::ratio(time.0, 1_000_000)
}

fn bytes(size: Size) -> Number {
    Number::ratio(size.0, 8)
}

fn bytes_a_micro(rate: Rate) -> Number {
    Number::ratio(rate.0, 8_000_000)
}
