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
    let names = || network.flows.iter().map(|flow| flow.name.as_str());
    let index = names().position(|name| name == flow).ok_or_else(|| Error::unknown("flow", flow, names()))?;
    let ends = network.flows[index].paths.iter().filter_map(|path| path.route.last());
    let ends: Vec<&str> = ends.map(|&node| network.nodes[node].name.as_str()).collect();
    let path = choose(&ends, destination, &format!("flow `{flow}`"))?;
    let before: usize = network.flows[..index].iter().map(|flow| flow.paths.len()).sum();
    Ok(PathIndex { flow: index, path, place: before + path })
}

/// The port from `node` to `to`, or its only one, as an index into `network.ports`.
pub(super) fn find_port(network: &Network, node: &str, to: Option<&str>) -> Result<usize> {
    let name = |node: usize| network.nodes[node].name.as_str();
    let (ports, ends): (Vec<_>, Vec<_>) = (network.ports.iter().enumerate())
        .filter(|(_, port)| name(port.node) == node)
        .map(|(index, port)| (index, name(port.to)))
        .unzip();
    if ports.is_empty() {
        return Err(Error::unknown(
            "node that sends",
            node,
            network.ports.iter().map(|port| name(port.node)),
        ));
    }
    Ok(ports[choose(&ends, to, &format!("`{node}`"))?])
}

/// The place of `wanted` among the `ends` that `sender` sends to, or of its only one.
fn choose(ends: &[&str], wanted: Option<&str>, sender: &str) -> Result<usize> {
    const MOST_LISTED: usize = 20;
    let place = match wanted {
        None if ends.len() == 1 => Ok(0),
        None => Err(format!("{sender} has {} destinations", ends.len())),
        Some(to) => {
            ends.iter().position(|&end| end == to).ok_or_else(|| format!("{sender} does not go to `{to}`"))
        }
    };
    place.map_err(|message| {
        let more = if ends.len() > MOST_LISTED { ", …" } else { "" };
        Error::invalid(message)
            .with_help(format!("give --to one of: {}{more}", ends.iter().take(MOST_LISTED).join(", ")))
    })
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
