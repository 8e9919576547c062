//! Delays and backlogs that really occur: legal scenarios, built to be bad and then played through the simulator.

mod backlog;
mod choices;
mod classes;
mod clocks;
mod explanation;
mod legal;
mod mend;
mod plan;
mod polish;
mod replay;
mod search;
mod slowest;
mod times;
mod train;
mod window;

use std::sync::atomic::{AtomicUsize, Ordering};

pub use backlog::{BacklogExplanation, Occupant};
pub use explanation::{Contribution, ExplainedHop, Explanation, ScenarioFrame};
pub(crate) use explanation::{Part, Transmission};
use rayon::prelude::*;

use self::replay::Goal;
use self::search::{Effort, search};
use self::slowest::SlowestNetwork;
use super::PS_PER_MICROSECOND;
use super::layout::Layout;
use super::paths::{find_path, find_port, only, paths_of};
use crate::network::{Network, Policy};
use crate::progress::{Progress, Silent};
use crate::{Error, ErrorKind, Result};

/// What a search may spend, in the units of [`cost`], and the most plans and moves that it makes for a path.
struct Budget {
    planning: usize,
    polishing: usize,
    most: Effort,
}

/// For all the paths together, and for a single one.
const FOR_ALL: Budget =
    Budget { planning: 20_000_000, polishing: 15_000_000, most: Effort { plans: 200, moves: 1_500 } };
const FOR_ONE: Budget =
    Budget { planning: 2_000_000, polishing: 10_000_000, most: Effort { plans: 2_000, moves: 20_000 } };
/// Fewer moves than this are not worth their time.
const FEWEST_MOVES: usize = 50;
/// With no more flows than this, moving single frames finds much that the plans miss.
const FEW_FLOWS: usize = 64;
/// Past this, even one plan for each path would take many minutes.
const MOST_WORK: usize = 1_000_000_000;

impl Budget {
    /// What it affords if one plan, or one move, costs `cost`. There is always one plan.
    fn effort(&self, cost: usize) -> Effort {
        let moves = (self.polishing / cost.max(1)).min(self.most.moves);
        Effort {
            plans: (self.planning / cost.max(1)).clamp(1, self.most.plans),
            moves: if moves < FEWEST_MOVES { 0 } else { moves },
        }
    }
}

/// What each path of one of `sides` gets, if a plan for all of them costs `cost`. The sides share the budget.
///
/// Classes and varying latencies each take further events and further replays, and make the frames of a plan more.
/// A network of few flows is spared these cuts, since it needs all its moves.
fn effort_for_all(side: &Network, sides: usize, cost: usize) -> Effort {
    let classes = if side.nodes.iter().any(|node| node.policy != Policy::Fifo) { 2 } else { 1 };
    let latencies = if side.nodes.iter().any(|node| node.min_latency.is_some()) { 4 } else { 1 };
    FOR_ALL.effort(if side.flows.len() <= FEW_FLOWS { cost } else { cost * sides * classes * latencies })
}

/// For every path in the order of the file, a delay in microseconds that a legal scenario gives. The true worst
/// case is no lower. A path through an M/M/1 queue gets `None`.
///
/// # Errors
/// If the work is past the documented limit.
pub fn reached(network: &Network) -> Result<Vec<Option<f64>>> {
    reached_with_progress(network, &Silent)
}

/// Like [`reached`], with a listener that hears of each path and can stop the work.
///
/// # Errors
/// As [`reached`], or if the listener stops the work.
pub fn reached_with_progress(network: &Network, progress: &dyn Progress) -> Result<Vec<Option<f64>>> {
    let mut all = vec![None; network.flows.iter().map(|flow| flow.paths.len()).sum()];
    let sides = network.sides();
    for side in &sides {
        for (index, delay) in
            paths_of(network, side).zip(reached_on_side(&side.network, sides.len(), progress)?)
        {
            if delay > all[index.place] {
                all[index.place] = delay;
            }
        }
    }
    Ok(all)
}

fn reached_on_side(network: &Network, sides: usize, progress: &dyn Progress) -> Result<Vec<Option<f64>>> {
    let layout = Layout::new(network);
    let slowest = SlowestNetwork::new(&layout)?;
    let work = cost_of_all(&slowest);
    if work > MOST_WORK {
        return Err(Error::limit(format!(
            "a scenario for every path would play {work} frames, and the limit is {MOST_WORK}"
        ))
        .with_help("use `tailbound explain` on the paths that matter"));
    }
    let (effort, done) = (effort_for_all(network, sides, work), AtomicUsize::new(0));
    let delay = |&last: &usize| {
        progress.go_on()?;
        let found = slowest
            .route_to(last)
            .map(|route| search(&slowest, &route, Goal::Delay, effort, progress))
            .transpose()?;
        progress.update(done.fetch_add(1, Ordering::Relaxed) + 1, layout.last_steps.len());
        Ok(found.map(|scenario| scenario.score as f64 / PS_PER_MICROSECOND))
    };
    layout.last_steps.par_iter().map(delay).collect()
}

/// A bad scenario for one path, hop by hop. Its delay is at least what [`reached`] gives for the path.
///
/// # Errors
/// If the flow has no such destination, or the path crosses an M/M/1 queue.
pub fn explain(network: &Network, flow: &str, destination: &str) -> Result<Explanation> {
    explain_with_progress(network, flow, destination, &Silent)
}

/// Like [`explain`], with a listener that can stop the work.
///
/// # Errors
/// As [`explain`], or if the listener stops the work.
pub fn explain_with_progress(
    network: &Network,
    flow: &str,
    destination: &str,
    progress: &dyn Progress,
) -> Result<Explanation> {
    let index = find_path(network, flow, Some(destination))?;
    let mut found = Vec::new();
    let sides = network.sides();
    for side in &sides {
        let Some(path) = paths_of(network, side).position(|path| path == index) else { continue };
        let layout = Layout::new(&side.network);
        let slowest = SlowestNetwork::new(&layout)?;
        let route = slowest.route_to(layout.last_steps[path]).ok_or_else(|| {
            let message = format!(
                "`{flow}` crosses an M/M/1 queue on its way to `{destination}`, so it has no worst case"
            );
            Error::new(ErrorKind::Unsupported, message)
                .with_help("`tailbound analyze` and `tailbound simulate` give its distribution of delay")
        })?;
        let search = |effort| search(&slowest, &route, Goal::Delay, effort, progress);
        let (short, long) = rayon::join(
            || search(effort_for_all(&side.network, sides.len(), cost_of_all(&slowest))),
            || search(FOR_ONE.effort(cost(&slowest, &route))),
        );
        let frames = std::cmp::max_by_key(short?, long?, |scenario| scenario.score).frames;
        found.push(Explanation {
            network: only(side),
            ..Explanation::new(&slowest, index.place, &route, frames)
        });
    }
    Ok(found
        .into_iter()
        .rev()
        .max_by(|a, b| a.reached_us.total_cmp(&b.reached_us))
        .expect("some side has the flow"))
}

/// A scenario that fills the port from `node` to `to`, or its only port. The true worst backlog is no lower.
///
/// # Errors
/// If there is no such port, if all its flows come through M/M/1 queues, or if the listener stops the work.
pub fn explain_backlog(
    network: &Network,
    node: &str,
    to: Option<&str>,
    progress: &dyn Progress,
) -> Result<BacklogExplanation> {
    let index = find_port(network, node, to)?;
    let mut found = Vec::new();
    for side in network.sides() {
        let Ok(port) = side.ports.binary_search(&index) else { continue };
        let layout = Layout::new(&side.network);
        let slowest = SlowestNetwork::new(&layout)?;
        // A plan makes the observed frame wait, and the lowest priority waits for all that is there.
        let observed = slowest.steps_at[port]
            .iter()
            .min_by_key(|&&step| (slowest.legs[step].class, slowest.legs[step].transit));
        let Some(route) = observed.and_then(|&step| slowest.route_to(step)) else { continue };
        let scenario =
            search(&slowest, &route, Goal::Backlog, FOR_ONE.effort(cost(&slowest, &route)), progress)?;
        found.push(BacklogExplanation {
            network: only(&side),
            ..BacklogExplanation::new(&slowest, &route, &scenario)
        });
    }
    found.into_iter().rev().max_by(|a, b| a.reached_bytes.total_cmp(&b.reached_bytes)).ok_or_else(|| {
        Error::new(
            ErrorKind::Unsupported,
            "all the flows of that port come through M/M/1 queues, so it has no worst case",
        )
        .with_help("`tailbound analyze` and `tailbound simulate` give its distribution of backlog")
    })
}

/// About how many frames one plan for `route` plays, with what it takes to set the engine up.
fn cost(slowest: &SlowestNetwork, route: &[usize]) -> usize {
    let frames: usize = route.iter().map(|&step| slowest.frames_at[slowest.legs[step].station]).sum();
    let replays = if slowest.is_reconvergent(route) { 4 } else { 1 };
    replays * frames * route.len().div_ceil(4) + (slowest.layout.stations() + slowest.spacings.len() / 16) / 8
}

/// The cost of one plan for every path.
fn cost_of_all(slowest: &SlowestNetwork) -> usize {
    let routes = slowest.layout.last_steps.iter().filter_map(|&last| slowest.route_to(last));
    routes.map(|route| cost(slowest, &route)).sum()
}
