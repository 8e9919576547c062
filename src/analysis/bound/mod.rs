//! The method `bound`: a guarantee for each frame. docs/proofs/bound.md states the theorem and proves it.
//!
//! Moments go from [`sizes`] and [`counts`] over [`source`] and [`link`] to a port's [`moments`], and from
//! port to port in a [`stretch`]. [`chernoff`] turns them into tails.

mod assumptions;
mod cells;
mod chernoff;
mod counts;
mod departures;
mod envelope;
mod floats;
mod grid;
mod inputs;
mod joining;
mod link;
mod moments;
mod path_tails;
mod port;
mod port_tails;
mod route;
mod schedule;
mod sizes;
mod source;
mod stretch;
mod total;
mod windows;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use self::chernoff::KnownDepths;
use self::counts::Gaps;
use self::envelope::Envelopes;
use self::grid::Grid;
use self::path_tails::PathTails;
use self::port::{PortProof, Scope};
use self::port_tails::ClassTails;
use self::sizes::SizeMoments;
use super::fabric::{Fabric, Feed, Visit};
use super::walk::Done;
use super::worst_case::{Contracts, WorstCase};
use super::{Context, Part, Tails};
use crate::Result;
use crate::distribution::Tail;
use crate::network::{Flow, Phasing, Stage, Traffic};
use crate::progress::Silent;
use crate::units::{PS_PER_SECOND, Rate};

/// The probabilities with which the upstream delays of each level may be exceeded. Each is a thirtieth
/// of a probability that users often ask for, which leaves most of that to the hops themselves.
const LEVELS: [f64; 7] = [3e-5, 3e-8, 3e-11, 3e-14, 3e-20, 3e-32, 3e-52];

/// What is proven of a port, unless it lies in the same cycle as the one that asks.
type Upstream<'f, 'p> = &'f (dyn Fn(usize) -> Option<&'p PortProof> + Sync);

/// What the bounds of all ports share.
struct Model<'a> {
    fabric: &'a Fabric<'a>,
    /// With token buckets in place of Poisson flows.
    worst: &'a WorstCase,
    contracts: Contracts<'a>,
    phasing: Phasing,
    grid: Grid,
    /// For each flow.
    sizes: Vec<SizeMoments>,
    /// For each regulated flow.
    gaps: Vec<Option<Gaps>>,
    /// For each port, whether what leaves it follows from the due times and sizes of its end system's virtual
    /// links alone. Jitter, a varying latency or a rate-latency guarantee could follow a clock that several
    /// end systems share.
    has_stationary_output: Vec<bool>,
    /// For each port. What passes an M/M/1 queue may depend on flows of other end systems.
    carries_queued_flows: Vec<bool>,
    /// The length in picoseconds of a stretch of time that holds all that can affect the observed frame.
    reach: f64,
    /// The guarantees of all classes of all ports, among which a level is shared.
    scope_count: usize,
    depths: KnownDepths,
}

pub(super) fn tails(context: &Context) -> Result<Tails> {
    let Context { fabric, walk, phasing, progress, .. } = *context;
    let envelopes = Envelopes::new(fabric);
    let contracts =
        |visit: &Visit| envelopes.as_ref().map_or(visit.feed, |envelopes| envelopes.contract(visit));
    let enveloped =
        envelopes.as_ref().map(|_| WorstCase::new(fabric, walk, &contracts, &Silent)).transpose()?;
    let worst = enveloped.as_ref().unwrap_or(context.worst);
    // The moments of Poisson traffic end abruptly at some θ, and the best θ lies just below it.
    let grid = Grid { per_octave: if envelopes.is_some() { 16 } else { 4 } };
    let model = Model::new(fabric, worst, &contracts, phasing, grid, walk.depth());

    // Most ports are the last of every path through them. Those are solved where their tails are made, and
    // dropped at once, which saves most of the memory.
    let (ending, is_inner) = path_ends(fabric);
    let inner = walk.by_port(
        &Part { whole: progress, place: Some((0, 2)) },
        |port, done: &Done<Option<PortProof>>| {
            is_inner[port].then(|| port::solve(&model, port, &|port| done.get(port)?.as_ref()))
        },
    )?;
    let inner_classes: Vec<Vec<ClassTails>> = (inner.par_iter().enumerate())
        .map(|(port, proof)| {
            proof.iter().flat_map(|proof| ClassTails::of_port(&model, port, proof)).collect()
        })
        .collect();
    let (path_tails, finished) = (PathTails::new(context, &model), AtomicUsize::new(0));
    let finish = |port: usize| {
        progress.go_on()?;
        let last = (!is_inner[port]).then(|| port::solve(&model, port, &|port| inner[port].as_ref()));
        let last = last.as_ref().map(|proof| (proof, ClassTails::of_port(&model, port, proof)));
        let known = |port: usize| match (&inner[port], &last) {
            (Some(proof), _) => (proof, &inner_classes[port][..]),
            (_, Some((proof, classes))) => (*proof, &classes[..]),
            _ => unreachable!("a port that is not inner ends all its paths"),
        };
        let tail = |&(flow, path): &(usize, usize)| {
            path_tails.tail(flow, &fabric.network.flows[flow].paths[path], known)
        };
        let paths: Vec<Tail> = ending[port].iter().map(tail).collect();
        let count = fabric.port_count();
        progress.update(count + finished.fetch_add(1, Ordering::Relaxed) + 1, 2 * count);
        Ok((port_tails::tails(context, &model, port, known(port).1), paths))
    };
    let ports: Vec<_> =
        (0..fabric.port_count()).into_par_iter().with_max_len(1).map(finish).collect::<Result<_>>()?;

    let mut tails = Tails { assumptions: assumptions::assumptions(fabric, phasing), ..Tails::default() };
    let no_port = super::quantiles::Quantiles::at_most(0.0).tail();
    tails.paths = fabric.network.flows.iter().map(|flow| vec![no_port.clone(); flow.paths.len()]).collect();
    for (((delays, backlog), paths), ending) in ports.into_iter().zip(ending) {
        tails.delays.push(delays);
        tails.backlogs.push(backlog);
        ending.into_iter().zip(paths).for_each(|((flow, path), tail)| tails.paths[flow][path] = tail);
    }
    Ok(tails)
}

/// For each port, the (flow, path) that it is the last port of, and whether a path goes on to another port.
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

impl<'a> Model<'a> {
    fn new(
        fabric: &'a Fabric,
        worst: &'a WorstCase,
        contracts: Contracts<'a>,
        phasing: Phasing,
        grid: Grid,
        depth: usize,
    ) -> Self {
        let network = fabric.network;
        let gaps = |flow: &Flow| match (&flow.traffic, phasing) {
            (Traffic::Regulated { bag, .. }, Phasing::Any) => {
                Some(Gaps::at_least(network.clock_drift.shortest(*bag)))
            }
            (Traffic::Regulated { interarrival, .. }, _) => {
                Some(Gaps::new(interarrival, network.clock_drift))
            }
            _ => None,
        };
        let is_queued = |flow: &Flow| flow.hops.iter().any(|hop| matches!(hop.stage, Stage::Queue(_)));
        let is_queued: Vec<bool> = network.flows.iter().map(is_queued).collect();
        let is_undisturbed = |visit: &Visit| {
            let is_prompt = visit.source_jitter.0 == 0 && visit.variation.0 == 0;
            let is_own_link = visit.before.is_none() && matches!(visit.feed, Feed::Regulated { .. });
            is_own_link && is_prompt && network.ports[visit.port].service.is_none()
        };
        let ports = || (0..fabric.port_count()).map(|port| fabric.at(port).iter());
        let mut model = Self {
            fabric,
            worst,
            contracts,
            phasing,
            grid,
            sizes: Vec::new(),
            gaps: network.flows.par_iter().map(gaps).collect(),
            has_stationary_output: ports().map(|mut visits| visits.all(is_undisturbed)).collect(),
            carries_queued_flows: ports()
                .map(|mut visits| visits.any(|visit| is_queued[visit.flow]))
                .collect(),
            reach: 0.0,
            scope_count: 0,
            depths: KnownDepths::default(),
        };

        let mut exponents: Vec<Option<Range<i32>>> = vec![None; network.flows.len()];
        let (mut longest_look, mut scope_count) = (0.0f64, 0);
        let classes = (0..fabric.port_count())
            .flat_map(|port| (0..fabric.classes(port)).map(move |class| (port, class)));
        for scope in classes.flat_map(|(port, class)| Scope::of_class(&model, port, class)) {
            let needed = scope.exponents(&model, 0);
            for visit in fabric.at(scope.port) {
                let known = exponents[visit.flow].get_or_insert_with(|| needed.clone());
                *known = known.start.min(needed.start)..known.end.max(needed.end);
            }
            longest_look = longest_look.max(scope.horizon.0 as f64 + 2.0 * scope.sojourn.0 as f64);
            scope_count += 1;
        }
        let exponents: Vec<_> = exponents.into_iter().map(Option::unwrap_or_default).collect();
        model.sizes = SizeMoments::of_flows(network, grid, &exponents);
        model.reach = 2.0 * depth as f64 * (longest_look + model.longest_journey());
        model.scope_count = scope_count;
        model
    }

    /// No frame with a finite worst case takes longer from its release to the far end of a port's link.
    fn longest_journey(&self) -> f64 {
        let Self { fabric, worst, .. } = *self;
        let journey = |flow: usize| {
            let hops = &fabric.network.flows[flow].hops;
            let mut so_far = vec![0.0; hops.len()];
            for (hop, parent) in hops.iter().map(|hop| hop.parent).enumerate() {
                let Some(visit) = fabric.visit(flow, hop).map(|visit| &fabric.visits[visit]) else {
                    continue;
                };
                let sojourn = worst.ports[visit.port].classes[visit.class].sojourn.unwrap_or_default();
                let latency = fabric.node(visit.port).latency.max();
                let here = sojourn.0 + latency.0 + visit.lead.most.0 + fabric.propagation(visit.port).0;
                so_far[hop] = parent.map_or(0.0, |parent| so_far[parent]) + here as f64;
            }
            so_far.into_iter().fold(0.0, f64::max)
        };
        (0..fabric.network.flows.len()).map(journey).fold(0.0, f64::max)
    }

    fn gaps(&self, visit: &Visit) -> &Gaps {
        self.gaps[visit.flow].as_ref().expect("a regulated feed comes from a regulated flow")
    }

    /// The flow's visits before `visit`, the last first, back to its source or to a queue.
    fn upstream(&self, visit: &Visit) -> impl Iterator<Item = &'a Visit> + use<'a> {
        let before = {
            let visits = &self.fabric.visits;
            move |visit: &Visit| Some(&visits[visit.before?])
        };
        std::iter::successors(before(visit), move |visit| before(visit))
    }
}

/// What a link of `rate` sends in a time.
fn bits(rate: Rate, picoseconds: i64) -> f64 {
    rate.0 as f64 * picoseconds as f64 / PS_PER_SECOND as f64
}
