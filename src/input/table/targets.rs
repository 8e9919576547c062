//! The paths and destinations in a row of flows.

use std::collections::HashSet;

use super::cells::{Cell, Cells};
use crate::input::toml::inline;
use crate::network::description::{Description, Target};
use crate::network::names::{Name, Names};
use crate::network::sources::{Checked, Located, Origin};

/// The row's paths, and those of its destinations that no path ends at.
pub(super) fn targets(cells: &Cells, description: &mut Description) -> Checked<Vec<Target>> {
    let names = &mut description.names;
    let mut destinations = cells.read_all("destinations", |cell| nodes(cell.text, cell.at, names));
    let mut paths = cells.read_all("paths", |cell| paths(cell, names));
    paths.retain(|path| !path.is_empty());
    if let ([path], [destination]) = (&mut paths[..], &destinations[..])
        && path[path.len() - 1].id() != destination.id()
    {
        path.push(*destination);
    }
    let ends: HashSet<_> = paths.iter().map(|path| path[path.len() - 1].id()).collect();
    destinations.retain(|destination| !ends.contains(&destination.id()));
    let targets =
        paths.into_iter().map(Target::Path).chain(destinations.into_iter().map(Target::Destination));
    targets.map(|target| description.admit(target)).collect()
}

fn paths(Cell { text, at, .. }: &Cell, names: &mut Names) -> Checked<Vec<Vec<Name>>> {
    // TOML's form holds any name.
    if text.starts_with("[[") {
        let paths: Vec<Vec<String>> = inline(text, |paths| {
            paths
                .list("a list of paths")?
                .map(|path| path.list("a list of nodes")?.map(|node| Ok(node.scalar()?.to_owned())).collect())
                .collect()
        })
        .at(*at)?;
        return paths.iter().map(|path| path.iter().map(|node| names.mention(node, *at)).collect()).collect();
    }
    // With arrows between the nodes, a comma can only part two paths.
    let has_arrows = text.contains(['>', '→']);
    text.split(|c| matches!(c, ';' | '|' | '\n') || (c == ',' && has_arrows))
        .map(|path| nodes(path, *at, names))
        .collect()
}

/// The nodes in a list. A separator parts the text only where that is not itself a node's name.
fn nodes(text: &str, at: Origin, names: &mut Names) -> Checked<Vec<Name>> {
    const SEPARATORS: [&str; 9] = ["\n", ";", "|", "->", "→", ">", ",", "/", " "];
    let (mut found, mut open) = (Vec::new(), vec![text]);
    while let Some(part) = open.pop().map(str::trim) {
        let is_known = |text: &str| names.known(text, at).is_some();
        // A misspelt name with a space or a slash in it stays whole, so that it finds its nearest match.
        let parts = |mark: &&&str| {
            part.contains(**mark) && (!matches!(**mark, " " | "/") || part.split(**mark).any(is_known))
        };
        match SEPARATORS.iter().find(parts).filter(|_| !is_known(part)) {
            Some(mark) => open.extend(part.rsplit(mark)),
            None if part.is_empty() => {}
            None => found.push(names.mention(part, at)?),
        }
    }
    Ok(found)
}
