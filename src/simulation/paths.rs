//! Finds paths by name, and in the sides of a redundant network.

use itertools::Itertools;

use crate::network::sides::SideNetwork;
use crate::network::{Network, Side};
use crate::{Error, Result};

/// `network.flows[flow].paths[path]`, which is at `place` among all the paths in the order of the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PathIndex {
    pub flow: usize,
    pub path: usize,
    pub place: usize,
}

/// The path of `flow` to `destination`, or its only one.
pub(crate) fn find_path(network: &Network, flow: &str, destination: Option<&str>) -> Result<PathIndex> {
    const MOST_LISTED: usize = 20;
    let names = || network.flows.iter().map(|flow| flow.name.as_str());
    let index = names().position(|name| name == flow).ok_or_else(|| Error::unknown("flow", flow, names()))?;
    let ends = network.flows[index].paths.iter().filter_map(|path| path.route.last());
    let ends: Vec<&str> = ends.map(|&node| network.nodes[node].name.as_str()).collect();
    let path = match destination {
        None if ends.len() == 1 => Ok(0),
        None => Err(format!("flow `{flow}` has {} destinations", ends.len())),
        Some(to) => ends
            .iter()
            .position(|&end| end == to)
            .ok_or_else(|| format!("flow `{flow}` does not go to `{to}`")),
    };
    let path = path.map_err(|message| {
        let more = if ends.len() > MOST_LISTED { ", …" } else { "" };
        Error::invalid(message)
            .with_help(format!("give --to one of: {}{more}", ends.iter().take(MOST_LISTED).join(", ")))
    })?;
    let before: usize = network.flows[..index].iter().map(|flow| flow.paths.len()).sum();
    Ok(PathIndex { flow: index, path, place: before + path })
}

/// The paths of `whole` that `side` carries, in its own order.
pub(super) fn paths_of<'a>(whole: &'a Network, side: &'a SideNetwork) -> impl Iterator<Item = PathIndex> {
    let paths = whole
        .flows
        .iter()
        .enumerate()
        .flat_map(|(flow, entry)| (0..entry.paths.len()).map(move |path| (flow, path)));
    let paths = paths.enumerate().map(|(place, (flow, path))| PathIndex { flow, path, place });
    paths.filter(|index| side.flows.binary_search(&index.flow).is_ok())
}

/// The one side that `side` stands for, if A and B differ.
pub(super) fn only(side: &SideNetwork) -> Option<Side> {
    side.sides.iter().copied().exactly_one().ok()
}
