//! Santinelli's probabilistic calculus: each flow and link keeps one random level, and the hops of a path
//! are taken as independent (docs/pc.md).

mod aggregate;
mod envelope;
mod levels;
mod port;
mod propagation;
#[cfg(test)]
mod tests;

use itertools::Itertools;
pub(crate) use propagation::{Propagated, propagation};
use rayon::prelude::*;

use self::envelope::IndexLaws;
use self::levels::Levels;
use self::port::Port;
use super::fabric::{Fabric, Feed};
use super::{Context, Tails};
use crate::distribution::{Distribution, Tail, Trimmed};
use crate::units::{Size, Time};
use crate::{Error, ErrorKind, Result};

/// A convolution costs the square of its cells. This many multiply-adds are shared among all visits.
const CONVOLUTION_WORK: f64 = 4e9;
/// The steps that the tails of all paths share, at 16 B each.
const PATH_STEPS: usize = 2_000_000;

/// The delay of each class of each port. `None` is unbounded.
type Delays = Vec<Vec<Option<Trimmed<Time>>>>;

pub(super) fn tails(context: &Context) -> Result<Tails> {
    let Context { fabric, walk, worst, progress, .. } = *context;
    refuse_poisson_flows(fabric)?;
    let cells = ((CONVOLUTION_WORK / fabric.visits.len() as f64).sqrt() as usize).clamp(128, 4096);
    let levels = Levels::new(fabric.network, cells);
    let solve = |index: usize| {
        let port = Port { context, levels: &levels, port: index, cells, laws: IndexLaws::new(cells) };
        let backlog = port.backlog().zip(worst.ports[index].backlog);
        let delays = (0..fabric.classes(index)).map(|class| port.delay(class)).collect_vec();
        (delays, backlog.map_or_else(Tail::default, |(law, limit)| law.tail(limit, Size::bytes)))
    };
    let (laws, backlogs): (Delays, _) = walk.by_port(progress, |port, _| solve(port))?.into_iter().unzip();
    let delays = |(port, classes): (usize, &Vec<_>)| {
        let tail =
            |(class, law)| delay_tail(Option::as_ref(law), worst.port_delay(fabric, port, Some(class)));
        classes.iter().enumerate().map(tail).collect()
    };
    Ok(Tails {
        delays: laws.iter().enumerate().map(delays).collect(),
        backlogs,
        paths: path_tails(context, &laws, cells),
        assumptions: vec![
            "Each flow draws one payload and one inter-arrival time, each link one rate and each node one \
             latency, independently, and keeps it. Phases and jitter are at their worst."
                .into(),
            "The method pc takes the hops of a path as independent. A frame that is large at one hop is \
             large at the next, so a path's tail can be too low for a real frame: `--method bound` gives a \
             guarantee."
                .into(),
        ],
    })
}

fn refuse_poisson_flows(fabric: &Fabric) -> Result<()> {
    let Some(visit) =
        fabric.visits.iter().find(|visit| matches!(visit.feed, Feed::Poisson { .. } | Feed::Unknown))
    else {
        return Ok(());
    };
    let (flow, port) = (&fabric.network.flows[visit.flow].name, fabric.name(visit.port));
    Err(Error::new(
        ErrorKind::Unsupported,
        format!(
            "the method pc does not cover flow `{flow}` at port {port}: a Poisson flow, or one that comes out \
             of a queue, has no arrival curve that always holds"
        ),
    )
    .with_help("use `--method bound`, which covers such flows"))
}

fn delay_tail(law: Option<&Trimmed<Time>>, limit: Option<Time>) -> Tail {
    law.zip(limit).map_or_else(Tail::default, |(law, limit)| law.tail(limit, Time::micros))
}

/// Convolves the ports of every path (Eq. 21). Paths are sorted by their ports, so that those which
/// begin alike, in one flow or in several, share the convolutions of that beginning.
fn path_tails(context: &Context, laws: &Delays, cells: usize) -> Vec<Vec<Tail>> {
    let Context { fabric, worst, .. } = *context;
    let flows = &fabric.network.flows;
    let mut paths = Vec::new();
    for (index, flow) in flows.iter().enumerate() {
        paths.extend(flow.paths.iter().enumerate().map(|(place, path)| {
            let visits = fabric.along(index, path).map(|visit| &fabric.visits[visit]);
            let hops = visits.map(|visit| (visit.port, visit.class)).collect_vec();
            (hops, worst.at_ports(fabric, index, path), index, place)
        }));
    }
    paths.par_sort_unstable();
    let steps = (PATH_STEPS / paths.len().max(1)).clamp(32, cells);
    let cells = cells.min(2 * steps);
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
                    let both = sums[sums.len() - 1].as_ref().zip(laws[port][class].as_ref());
                    // Past this, the path is unbounded, and further sums could overflow.
                    let both = both.filter(|(sum, _)| sum.body().max().0 < i64::MAX / 2);
                    sums.push(both.map(|(sum, law)| sum.plus(law, cells)));
                }
                before = hops;
                let law = sums[hops.len()].clone().map(|law| law.thinned(steps));
                std::iter::repeat_n(delay_tail(law.as_ref(), *limit), alike.len())
            })
        })
        .collect();
    let mut tails = flows.iter().map(|flow| vec![Tail::default(); flow.paths.len()]).collect_vec();
    for ((.., flow, place), tail) in paths.into_iter().zip(sorted) {
        tails[flow][place] = tail;
    }
    tails
}
