//! The order in which ports are solved and tails are made, which decides the memory that a large network takes.
//!
//! An *inner* port has a path that goes on to another port. Those are solved first, and kept. Most ports are not
//! inner: each is solved where the tails of its paths are made, and dropped at once.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use rayon::prelude::*;

use super::path_tails::PathTails;
use super::port::{self, PortProof};
use super::port_tails::{self, ClassTails};
use super::tandem::Tandem;
use super::{Model, Upstream};
use crate::Result;
use crate::analysis::graph::PortGraph;
use crate::analysis::quantiles::Quantiles;
use crate::analysis::walk::Done;
use crate::analysis::{Context, Part, Tails};

/// What it takes to make the tails of one port, and of the paths that end with it.
struct Job {
    port: usize,
    /// Each (flow, path).
    paths: Vec<(usize, usize)>,
    /// By crossing, the tandems through inner ports that it needs. Each is freed with the last job that holds it.
    tandems: HashMap<usize, Arc<Tandem>>,
}

pub(super) fn tails(context: &Context, model: &Model) -> Result<Tails> {
    let Context { graph, walk, progress, .. } = *context;
    let is_inner = &model.is_inner;
    let mut inner = walk.by_port(
        &Part { whole: progress, place: Some((0, 2)) },
        |port, done: &Done<Option<PortProof>>| {
            let proof = |port: usize| done.get(port)?.as_ref();
            let upstream = Upstream {
                classes: &|port| Some(&proof(port)?.classes),
                tandem: &|crossing| {
                    proof(graph.crossings[crossing].port)?.tandems[graph.place(crossing)].as_deref()
                },
            };
            is_inner[port].then(|| port::solve(model, port, upstream))
        },
    )?;
    let jobs = jobs(graph, path_ends(graph), &mut inner);
    let inner_classes: Vec<_> = (inner.iter().enumerate())
        .map(|(port, proof)| proof.as_ref().map(|proof| ClassTails::of_port(model, port, &proof.classes)))
        .collect();

    let (path_tails, finished) = (PathTails::new(context, model), AtomicUsize::new(0));
    let finish = |Job { port, paths, tandems }| {
        progress.go_on()?;
        let upstream = Upstream {
            classes: &|port| Some(&inner[port].as_ref()?.classes),
            tandem: &|crossing| tandems.get(&crossing).map(Arc::as_ref),
        };
        let last = (!is_inner[port]).then(|| port::solve(model, port, upstream));
        let last_classes = last.as_ref().map(|proof| ClassTails::of_port(model, port, &proof.classes));
        let classes = |port: usize| {
            inner_classes[port]
                .as_deref()
                .or(last_classes.as_deref())
                .expect("a port that is not inner ends its paths")
        };
        let tandem = |crossing: usize| match &last {
            Some(last) if graph.crossings[crossing].port == port => {
                last.tandems[graph.place(crossing)].as_deref()
            }
            _ => (upstream.tandem)(crossing),
        };
        let tail = |(flow, number): (usize, usize)| {
            let path = &graph.network.flows[flow].paths[number];
            let ends = where_they_end(graph.along(flow, path).map(tandem).collect());
            (flow, number, path_tails.tail(flow, path, classes, &ends))
        };
        let paths = paths.into_iter().map(tail).collect_vec();
        let count = graph.port_count();
        progress.update(count + finished.fetch_add(1, Ordering::Relaxed) + 1, 2 * count);
        Ok((port, port_tails::tails(context, model, port, classes(port)), paths))
    };
    let mut ports: Vec<_> = jobs.into_par_iter().with_max_len(1).map(finish).collect::<Result<_>>()?;
    drop(inner_classes);
    drop(inner);

    let (mut tails, no_port) = (Tails::default(), Quantiles::at_most(0.0).tail());
    tails.paths = graph.network.flows.iter().map(|flow| vec![no_port.clone(); flow.paths.len()]).collect();
    ports.sort_by_key(|done| done.0);
    for (_, (delays, backlog), paths) in ports {
        tails.delays.push(delays);
        tails.backlogs.push(backlog);
        paths.into_iter().for_each(|(flow, path, tail)| tails.paths[flow][path] = tail);
    }
    Ok(tails)
}

/// Of the tandem up to each port of a path, keeps those that are longer than that port and go no further.
fn where_they_end(mut tandems: Vec<Option<&Tandem>>) -> Vec<Option<&Tandem>> {
    for at in 0..tandems.len() {
        tandems[at] = tandems[at].filter(|tandem| tandem.length > 1);
        if let Some(tandem) = tandems[at] {
            tandems[at + 1 - tandem.length..at].fill(None);
        }
    }
    tandems
}

/// A job for each port, with those of one node together. They take the tandems over from the `inner` ports.
fn jobs(graph: &PortGraph, ending: Vec<Vec<(usize, usize)>>, inner: &mut [Option<PortProof>]) -> Vec<Job> {
    let tandem = |crossing: usize| {
        inner[graph.crossings[crossing].port].as_ref()?.tandems[graph.place(crossing)].as_ref()
    };
    let job = |(port, paths): (usize, Vec<(usize, usize)>)| {
        let mut needed = graph.at(port).iter().filter_map(|crossing| crossing.before).collect_vec();
        for &(flow, path) in &paths {
            let crossings = graph.along(flow, &graph.network.flows[flow].paths[path]).collect_vec();
            let ends =
                where_they_end(crossings.iter().map(|&crossing| tandem(crossing).map(Arc::as_ref)).collect());
            needed.extend(crossings.iter().zip(ends).filter_map(|(&crossing, end)| end.and(Some(crossing))));
        }
        let tandems =
            needed.into_iter().filter_map(|crossing| Some((crossing, tandem(crossing)?.clone()))).collect();
        Job { port, paths, tandems }
    };
    let mut jobs = ending.into_iter().enumerate().map(job).collect_vec();
    jobs.sort_by_key(|job| graph.network.ports[job.port].node);
    inner.iter_mut().flatten().for_each(|proof| proof.tandems = Vec::new());
    jobs
}

/// For each port, the (flow, path) that it is the last port of.
fn path_ends(graph: &PortGraph) -> Vec<Vec<(usize, usize)>> {
    let mut ending = vec![Vec::new(); graph.port_count()];
    for (flow, paths) in graph.network.flows.iter().map(|flow| &flow.paths).enumerate() {
        for (number, path) in paths.iter().enumerate() {
            if let Some(last) = graph.along(flow, path).last() {
                ending[graph.crossings[last].port].push((flow, number));
            }
        }
    }
    ending
}
