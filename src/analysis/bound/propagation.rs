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
use super::stretch::Stretch;
use super::{Model, Upstream};
use crate::Result;
use crate::analysis::fabric::Fabric;
use crate::analysis::quantiles::Quantiles;
use crate::analysis::walk::Done;
use crate::analysis::{Context, Part, Tails};

/// What it takes to make the tails of one port, and of the paths that end with it.
struct Job {
    port: usize,
    /// Each (flow, path).
    paths: Vec<(usize, usize)>,
    /// By visit, the stretches through inner ports that it needs. Each is freed with the last job that holds it.
    stretches: HashMap<usize, Arc<Stretch>>,
}

pub(super) fn tails(context: &Context, model: &Model) -> Result<Tails> {
    let Context { fabric, walk, progress, .. } = *context;
    let (ending, is_inner) = path_ends(fabric);
    let mut inner = walk.by_port(
        &Part { whole: progress, place: Some((0, 2)) },
        |port, done: &Done<Option<PortProof>>| {
            let proof = |port: usize| done.get(port)?.as_ref();
            let upstream = Upstream {
                classes: &|port| Some(&proof(port)?.classes),
                stretch: &|visit| proof(fabric.visits[visit].port)?.stretches[fabric.place(visit)].as_deref(),
            };
            is_inner[port].then(|| port::solve(model, port, upstream))
        },
    )?;
    let jobs = jobs(fabric, ending, &mut inner);
    let inner_classes: Vec<_> = (inner.iter().enumerate())
        .map(|(port, proof)| proof.as_ref().map(|proof| ClassTails::of_port(model, port, &proof.classes)))
        .collect();

    let (path_tails, finished) = (PathTails::new(context, model), AtomicUsize::new(0));
    let finish = |Job { port, paths, stretches }| {
        progress.go_on()?;
        let upstream = Upstream {
            classes: &|port| Some(&inner[port].as_ref()?.classes),
            stretch: &|visit| stretches.get(&visit).map(Arc::as_ref),
        };
        let last = (!is_inner[port]).then(|| port::solve(model, port, upstream));
        let last_classes = last.as_ref().map(|proof| ClassTails::of_port(model, port, &proof.classes));
        let classes = |port: usize| {
            inner_classes[port]
                .as_deref()
                .or(last_classes.as_deref())
                .expect("a port that is not inner ends its paths")
        };
        let stretch = |visit: usize| match &last {
            Some(last) if fabric.visits[visit].port == port => last.stretches[fabric.place(visit)].as_deref(),
            _ => (upstream.stretch)(visit),
        };
        let tail = |(flow, number): (usize, usize)| {
            let path = &fabric.network.flows[flow].paths[number];
            let ends = where_they_end(fabric.along(flow, path).map(stretch).collect());
            (flow, number, path_tails.tail(flow, path, classes, &ends))
        };
        let paths = paths.into_iter().map(tail).collect_vec();
        let count = fabric.port_count();
        progress.update(count + finished.fetch_add(1, Ordering::Relaxed) + 1, 2 * count);
        Ok((port, port_tails::tails(context, model, port, classes(port)), paths))
    };
    let mut ports: Vec<_> = jobs.into_par_iter().with_max_len(1).map(finish).collect::<Result<_>>()?;
    drop(inner_classes);
    drop(inner);

    let (mut tails, no_port) = (Tails::default(), Quantiles::at_most(0.0).tail());
    tails.paths = fabric.network.flows.iter().map(|flow| vec![no_port.clone(); flow.paths.len()]).collect();
    ports.sort_by_key(|done| done.0);
    for (_, (delays, backlog), paths) in ports {
        tails.delays.push(delays);
        tails.backlogs.push(backlog);
        paths.into_iter().for_each(|(flow, path, tail)| tails.paths[flow][path] = tail);
    }
    Ok(tails)
}

/// Of the stretch up to each port of a path, keeps those that are longer than that port and go no further.
fn where_they_end(mut stretches: Vec<Option<&Stretch>>) -> Vec<Option<&Stretch>> {
    for at in 0..stretches.len() {
        stretches[at] = stretches[at].filter(|stretch| stretch.length > 1);
        if let Some(stretch) = stretches[at] {
            stretches[at + 1 - stretch.length..at].fill(None);
        }
    }
    stretches
}

/// A job for each port, with those of one node together. They take the stretches over from the `inner` ports.
fn jobs(fabric: &Fabric, ending: Vec<Vec<(usize, usize)>>, inner: &mut [Option<PortProof>]) -> Vec<Job> {
    let stretch =
        |visit: usize| inner[fabric.visits[visit].port].as_ref()?.stretches[fabric.place(visit)].as_ref();
    let job = |(port, paths): (usize, Vec<(usize, usize)>)| {
        let mut needed = fabric.at(port).iter().filter_map(|visit| visit.before).collect_vec();
        for &(flow, path) in &paths {
            let visits = fabric.along(flow, &fabric.network.flows[flow].paths[path]).collect_vec();
            let ends = where_they_end(visits.iter().map(|&visit| stretch(visit).map(Arc::as_ref)).collect());
            needed.extend(visits.iter().zip(ends).filter_map(|(&visit, end)| end.and(Some(visit))));
        }
        let stretches =
            needed.into_iter().filter_map(|visit| Some((visit, stretch(visit)?.clone()))).collect();
        Job { port, paths, stretches }
    };
    let mut jobs = ending.into_iter().enumerate().map(job).collect_vec();
    jobs.sort_by_key(|job| fabric.network.ports[job.port].node);
    inner.iter_mut().flatten().for_each(|proof| proof.stretches = Vec::new());
    jobs
}

/// For each port, the (flow, path) that it is the last port of, and whether it is inner.
fn path_ends(fabric: &Fabric) -> (Vec<Vec<(usize, usize)>>, Vec<bool>) {
    let (mut ending, mut is_inner) =
        (vec![Vec::new(); fabric.port_count()], vec![false; fabric.port_count()]);
    for (flow, paths) in fabric.network.flows.iter().map(|flow| &flow.paths).enumerate() {
        for (number, path) in paths.iter().enumerate() {
            let mut ports = fabric.along(flow, path).map(|visit| fabric.visits[visit].port).peekable();
            while let Some(port) = ports.next() {
                match ports.peek() {
                    Some(_) => is_inner[port] = true,
                    None => ending[port].push((flow, number)),
                }
            }
        }
    }
    (ending, is_inner)
}
