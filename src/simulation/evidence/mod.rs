//! Delays that really occur: legal scenarios, built to be bad and then played through the simulator.

mod burst;
mod explanation;
mod ground;
mod mend;
mod plan;
mod replay;
mod search;
mod train;

use std::sync::atomic::{AtomicUsize, Ordering};

pub use explanation::{Contribution, ExplainedHop, Explanation, ScenarioFrame};
pub(crate) use explanation::{Part, Transmission};
use rayon::prelude::*;

use self::ground::Ground;
use self::search::search;
use super::PS_PER_MICROSECOND;
use super::layout::Layout;
use super::paths::{find_path, only, paths_of};
use crate::network::Network;
use crate::progress::{Progress, Silent};
use crate::{Error, ErrorKind, Result};

/// What the search over all paths may spend, in the units of [`cost`]. It always makes one plan for each path.
const WORK_FOR_ALL: usize = 5_000_000;
/// What the search for a single path may spend.
const WORK_FOR_ONE: usize = 2_000_000;
/// Past this, even one plan for each path would take many minutes.
const MOST_WORK: usize = 1_000_000_000;
/// The most plans for each of all paths, and for a single path.
const MOST_TRIES: (usize, usize) = (200, 5000);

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
    for side in network.sides() {
        for (index, delay) in paths_of(network, &side).zip(reached_on_side(&side.network, progress)?) {
            if delay > all[index.place] {
                all[index.place] = delay;
            }
        }
    }
    Ok(all)
}

fn reached_on_side(network: &Network, progress: &dyn Progress) -> Result<Vec<Option<f64>>> {
    let layout = Layout::new(network);
    let ground = Ground::new(&layout)?;
    let (work, tries) = work_and_tries(&ground);
    if work > MOST_WORK {
        return Err(Error::limit(format!(
            "a scenario for every path would play {work} frames, and the limit is {MOST_WORK}"
        ))
        .with_help("use `tailbound explain` on the paths that matter"));
    }
    let paths = layout.last_steps.len();
    let done = AtomicUsize::new(0);
    let delay = |path| {
        progress.go_on()?;
        let found = ground.route(path).map(|route| search(&ground, &route, tries).0);
        progress.update(done.fetch_add(1, Ordering::Relaxed) + 1, paths);
        Ok(found.map(|delay| delay as f64 / PS_PER_MICROSECOND))
    };
    (0..paths).into_par_iter().map(delay).collect()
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
    for side in network.sides() {
        let Some(path) = paths_of(network, &side).position(|path| path == index) else { continue };
        progress.go_on()?;
        let layout = Layout::new(&side.network);
        let ground = Ground::new(&layout)?;
        let route = ground.route(path).ok_or_else(|| {
            let message = format!(
                "`{flow}` crosses an M/M/1 queue on its way to `{destination}`, so it has no worst case"
            );
            Error::new(ErrorKind::Unsupported, message)
                .with_help("`tailbound analyze` and `tailbound simulate` give its distribution of delay")
        })?;
        let tries = (WORK_FOR_ONE / cost(&ground, &route)).min(MOST_TRIES.1).max(work_and_tries(&ground).1);
        let (_, frames) = search(&ground, &route, tries);
        found.push(Explanation {
            network: only(&side),
            ..Explanation::new(&ground, index.place, &route, frames)
        });
    }
    Ok(found
        .into_iter()
        .rev()
        .max_by(|a, b| a.reached_us.total_cmp(&b.reached_us))
        .expect("some side has the flow"))
}

/// About how many frames one plan for `route` plays, with what it takes to set the engine up.
fn cost(ground: &Ground, route: &[usize]) -> usize {
    let frames: usize = route.iter().map(|&step| ground.frames_at[ground.legs[step].station]).sum();
    let replays = if ground.is_tangled(route) { 4 } else { 1 };
    replays * frames * route.len().div_ceil(4) + (ground.layout.stations() + ground.paces.len() / 16) / 8
}

/// The cost of one plan for every path, and how many plans each path gets.
fn work_and_tries(ground: &Ground) -> (usize, usize) {
    let routes = (0..ground.layout.last_steps.len()).filter_map(|path| ground.route(path));
    let work: usize = routes.map(|route| cost(ground, &route)).sum();
    (work, (WORK_FOR_ALL / work.max(1)).clamp(1, MOST_TRIES.0))
}
