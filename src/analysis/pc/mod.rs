//! Santinelli's probabilistic calculus: each flow and link keeps one random level, and the hops of a path
//! are taken as independent (docs/proofs/pc.md).

mod flow;
mod levels;
mod port;

pub(crate) use flow::arrival_curves;
use itertools::Itertools;
use rayon::prelude::*;

use self::levels::Levels;
use self::port::Port;
use super::assumptions::those_that_apply;
use super::graph::{Feed, PortGraph};
use super::{Context, Tails};
use crate::distribution::{Distribution, Tail, Trimmed};
use crate::indexed::Component;
use crate::units::Time;
use crate::{Error, ErrorKind, Result};

/// A convolution costs the square of its values. This many multiply-adds are shared among all crossings.
const CONVOLUTION_WORK: f64 = 4e9;
/// The steps that the tails of all paths share, at 16 B each.
const PATH_STEPS: usize = 2_000_000;

const LEVELS: &str = "Each flow draws one payload and one inter-arrival time, each link one rate and each node one \
                      latency, independently, and keeps it. Phases and jitter are at their worst.";
const HOPS: &str = "The method pc takes the hops of a path as independent. A frame that is large at one hop is \
                    large at the next, so a path's tail can be too low for a real frame: `--method bound` gives a \
                    guarantee.";
const OFFSETS: &str = "The method pc lets the frames of an end system come together, whatever their offsets. \
                       Its tails gain from offsets only where the worst case cuts them off.";

/// Each port is a component, whose delay and backlog are its figures (Eq. 19, 20). A path convolves the delays
/// of its ports (Eq. 21).
pub(super) fn tails(context: &Context) -> Result<(Tails, Vec<Component>)> {
    let Context { graph, walk, worst, progress, .. } = *context;
    refuse_poisson_flows(graph)?;
    let budget = ((CONVOLUTION_WORK / graph.crossings.len() as f64).sqrt() as usize).clamp(128, 4096);
    let levels = Levels::new(graph.network, budget);
    let figures = walk.by_port(progress, |port, _| {
        let component = Port { graph, worst, levels: &levels, port, budget }.component();
        (queues(&component).iter().map(Component::delay_tail).collect(), component.backlog_tail(), component)
    })?;
    let (delays, backlogs, components): (_, _, Vec<_>) = figures.into_iter().multiunzip();
    let has_offsets = graph.crossings.iter().any(|crossing| crossing.slot.is_some());
    let assumptions = those_that_apply([(true, LEVELS), (true, HOPS), (has_offsets, OFFSETS)]);
    Ok((Tails { delays, backlogs, paths: path_tails(context, &components, budget), assumptions }, components))
}

/// The component of each FIFO queue of a port.
fn queues(port: &Component) -> &[Component] {
    if port.classes().is_empty() { std::slice::from_ref(port) } else { port.classes() }
}

fn refuse_poisson_flows(graph: &PortGraph) -> Result<()> {
    let Some(crossing) =
        graph.crossings.iter().find(|crossing| matches!(crossing.feed, Feed::Poisson { .. } | Feed::Unknown))
    else {
        return Ok(());
    };
    let (flow, port) = (&graph.network.flows[crossing.flow].name, graph.name(crossing.port));
    Err(Error::new(
        ErrorKind::Unsupported,
        format!(
            "the method pc does not cover flow `{flow}` at port {port}: a Poisson flow, or one that comes out \
             of a queue, has no arrival curve that always holds"
        ),
    )
    .with_help("use `--method bound`, which covers such flows"))
}

/// Convolves the ports of every path (Eq. 21). Paths are sorted by their ports, so that those which
/// begin alike, in one flow or in several, share the convolutions of that beginning.
fn path_tails(context: &Context, ports: &[Component], budget: usize) -> Vec<Vec<Tail>> {
    let Context { graph, worst, .. } = *context;
    let flows = &graph.network.flows;
    let mut paths = Vec::new();
    for (index, flow) in flows.iter().enumerate() {
        paths.extend(flow.paths.iter().enumerate().map(|(place, path)| {
            let crossings = graph.along(index, path).map(|crossing| &graph.crossings[crossing]);
            let hops = crossings.map(|crossing| (crossing.port, crossing.class)).collect_vec();
            (hops, worst.at_ports(graph, index, path), index, place)
        }));
    }
    paths.par_sort_unstable();
    let steps = (PATH_STEPS / paths.len().max(1)).clamp(32, budget);
    let budget = budget.min(2 * steps);
    let branches = paths.par_chunk_by(|a, b| a.0.iter().take(2).eq(b.0.iter().take(2)));
    let sorted: Vec<Tail> = branches
        .flat_map_iter(|branch| {
            let mut sums = vec![Some(Trimmed::from(Distribution::constant(Time(0))))];
            let mut before: &[(usize, usize)] = &[];
            branch.chunk_by(|a, b| (&a.0, a.1) == (&b.0, b.1)).flat_map(move |alike| {
                let (hops, limit, ..) = &alike[0];
                let shared = hops.iter().zip(before).take_while(|(a, b)| a == b).count();
                sums.truncate(shared + 1);
                for &(port, class) in &hops[shared..] {
                    let both = sums[sums.len() - 1].as_ref().zip(queues(&ports[port])[class].trimmed_delay());
                    // Past this, the path is unbounded, and further sums could overflow.
                    let both = both.filter(|(sum, _)| sum.body().max().0 < i64::MAX / 2);
                    sums.push(both.map(|(sum, law)| sum.plus(law, budget)));
                }
                before = hops;
                let law = sums[hops.len()].clone().map(|law| law.thinned(steps));
                let tail = law.zip(*limit).map(|(law, limit)| law.up_to(limit).tail(Time::micros));
                std::iter::repeat_n(tail.unwrap_or_default(), alike.len())
            })
        })
        .collect();
    let mut tails = flows.iter().map(|flow| vec![Tail::default(); flow.paths.len()]).collect_vec();
    for ((.., flow, place), tail) in paths.into_iter().zip(sorted) {
        tails[flow][place] = tail;
    }
    tails
}
