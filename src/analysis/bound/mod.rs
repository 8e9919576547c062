//! The method `bound`: a guarantee for each frame. docs/bound.md states the theorem and proves it.

mod claims;
mod counts;
mod envelope;
mod moments;
mod port;
mod sizes;
mod total;
mod traffic;

use std::ops::Range;

use rayon::prelude::*;

use self::claims::{Claims, with_latency};
use self::counts::Gaps;
use self::envelope::Envelopes;
use self::sizes::{Ladder, SizeMoments};
use super::assumptions::those_that_apply;
use super::fabric::{Fabric, Feed, Visit};
use super::quantiles::Quantiles;
use super::worst_case::{Contracts, WorstCase};
use super::{Context, Tails};
use crate::Result;
use crate::distribution::Tail;
use crate::network::{Flow, Phasing, Traffic};
use crate::progress::Silent;
use crate::units::{Size, Time};

/// The probabilities with which the upstream delays of each level may be exceeded. Each is a thirtieth
/// of a probability that users often ask for, which leaves most of that to the hops themselves.
const LEVELS: [f64; 7] = [3e-5, 3e-8, 3e-11, 3e-14, 3e-20, 3e-32, 3e-52];

/// What the bounds of all ports share.
struct Model<'a> {
    fabric: &'a Fabric<'a>,
    /// With token buckets in place of Poisson flows.
    worst: &'a WorstCase,
    contracts: Contracts<'a>,
    phasing: Phasing,
    ladder: Ladder,
    /// For each flow.
    sizes: Vec<SizeMoments>,
    /// For each regulated flow.
    gaps: Vec<Option<Gaps>>,
    /// The length in picoseconds of a stretch that holds all that can affect the observed frame.
    reach: f64,
    /// The classes of all ports, among which a level is shared.
    class_count: usize,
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
    let ladder = Ladder { per_octave: if envelopes.is_some() { 16 } else { 4 } };
    let model = Model::new(fabric, worst, &contracts, phasing, ladder, walk.depth());

    let laws = walk.by_port(progress, |port, done| port::solve(&model, port, done))?;
    let claims: Vec<Vec<Claims>> = (laws.par_iter().zip(&worst.ports))
        .map(|(law, worst)| {
            law.classes
                .iter()
                .zip(&worst.classes)
                .map(|(law, worst)| Claims::new(law, worst.sojourn))
                .collect()
        })
        .collect();
    let (delays, backlogs) =
        claims.par_iter().enumerate().map(|(port, claims)| port_tails(context, &model, port, claims)).unzip();
    let paths =
        (0..fabric.network.flows.len()).into_par_iter().map(|flow| path_tails(context, flow, &claims));
    Ok(Tails { delays, backlogs, paths: paths.collect(), assumptions: assumptions(fabric, phasing) })
}

impl<'a> Model<'a> {
    fn new(
        fabric: &'a Fabric,
        worst: &'a WorstCase,
        contracts: Contracts<'a>,
        phasing: Phasing,
        ladder: Ladder,
        depth: usize,
    ) -> Self {
        let gaps = |flow: &Flow| match &flow.traffic {
            Traffic::Regulated { interarrival, .. } => Some(Gaps::new(interarrival)),
            _ => None,
        };
        let gaps = fabric.network.flows.par_iter().map(gaps).collect();
        let classes: Vec<(usize, usize)> = (0..fabric.port_count())
            .flat_map(|port| (0..fabric.classes(port)).map(move |class| (port, class)))
            .collect();
        let class_count = classes.len();
        let mut model = Self {
            fabric,
            worst,
            contracts,
            phasing,
            ladder,
            sizes: Vec::new(),
            gaps,
            reach: 0.0,
            class_count,
        };

        let mut rungs: Vec<Range<i32>> = vec![0..0; fabric.network.flows.len()];
        let mut longest_look = 0.0f64;
        for &(port, class) in &classes {
            let Some(needed) = port::rungs(&model, port, class, 1.0) else { continue };
            for visit in fabric.at(port) {
                let so_far = Some(rungs[visit.flow].clone()).filter(|so_far| !so_far.is_empty());
                rungs[visit.flow] =
                    so_far.map_or(needed.clone(), |r| r.start.min(needed.start)..r.end.max(needed.end));
            }
            let time = |time: Option<Time>| time.map_or(0.0, |time| time.0 as f64);
            let sojourn = time(worst.ports[port].classes[class].sojourn);
            longest_look = longest_look.max(time(port::horizon(&model, port, class)) + 2.0 * sojourn);
        }
        model.sizes = SizeMoments::of_flows(fabric.network, ladder, &rungs);
        model.reach = 2.0 * depth as f64 * (longest_look + model.longest_journey());
        model
    }

    /// No frame with a finite worst case takes longer from its release to leaving a port.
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
                let here = sojourn.0 + fabric.node(visit.port).latency.max().0 + visit.lead.most.0;
                so_far[hop] = parent.map_or(0.0, |parent| so_far[parent]) + here as f64;
            }
            so_far.into_iter().fold(0.0, f64::max)
        };
        (0..fabric.network.flows.len()).map(journey).fold(0.0, f64::max)
    }

    fn gaps(&self, visit: &Visit) -> &Gaps {
        self.gaps[visit.flow].as_ref().expect("a regulated feed comes from a regulated flow")
    }
}

/// The delay of each class of a port, and its backlog.
fn port_tails(context: &Context, model: &Model, port: usize, claims: &[Claims]) -> (Vec<Tail>, Tail) {
    let Context { fabric, worst, .. } = *context;
    let delay = |(class, claims): (usize, &Claims)| {
        let leads = fabric.at(port).iter().filter(|visit| visit.class == class).map(|visit| visit.lead.least);
        let lead = leads.min().unwrap_or_default().0 as f64;
        let delay = with_latency(claims.sojourn().map(|time| time - lead), &fabric.node(port).latency);
        in_microseconds(delay, worst.port_delay(fabric, port, Some(class)))
    };
    let backlog = claims[claims.len() - 1].backlog(model, port).map(|bits| (bits / 8.0).ceil());
    (
        claims.iter().enumerate().map(delay).collect(),
        backlog.within(worst.ports[port].backlog.map(Size::bytes)).tail(),
    )
}

/// The tails of a flow's paths. Each hop of the multicast tree is added once.
fn path_tails(context: &Context, index: usize, claims: &[Vec<Claims>]) -> Vec<Tail> {
    let Context { fabric, worst, .. } = *context;
    let flow = &fabric.network.flows[index];
    let mut tails = Vec::with_capacity(flow.paths.len());
    let mut order: Vec<usize> = (0..flow.paths.len()).collect();
    order.sort_by_key(|&path| &flow.paths[path].hops);
    // The sums along the path before, as far as the next one shares it.
    let mut trail: Vec<(usize, Quantiles)> = Vec::new();
    for path in order {
        let visits: Vec<usize> = fabric.along(index, &flow.paths[path]).collect();
        trail.truncate(trail.iter().zip(&visits).take_while(|(known, visit)| known.0 == **visit).count());
        for &next in &visits[trail.len()..] {
            let visit = &fabric.visits[next];
            let hop = claims[visit.port][visit.class].hop(next - fabric.range(visit.port).start);
            let hop = with_latency(
                hop.map(|time| time - visit.lead.least.0 as f64),
                &fabric.node(visit.port).latency,
            );
            trail.push((next, trail.last().map_or_else(|| hop.clone(), |before| before.1.plus(&hop))));
        }
        let sum = trail.last().map_or_else(|| Quantiles::at_most(0.0), |last| last.1.clone());
        tails.push((path, in_microseconds(sum, worst.at_ports(fabric, index, &flow.paths[path]))));
    }
    tails.sort_by_key(|tail| tail.0);
    tails.into_iter().map(|tail| tail.1).collect()
}

/// Rounds picoseconds up to whole nanoseconds.
fn in_microseconds(time: Quantiles, worst: Option<Time>) -> Tail {
    time.map(|picoseconds| (picoseconds / 1e3).ceil() / 1e3).within(worst.map(Time::micros)).tail()
}

fn assumptions(fabric: &Fabric, phasing: Phasing) -> Vec<String> {
    let switched = !fabric.visits.is_empty();
    let is_random = |port: usize| {
        let link = &fabric.network.links[fabric.network.ports[port].link];
        !link.rate.is_constant() || !fabric.node(port).latency.is_constant()
    };
    let has_random_gaps = |visit: &Visit| {
        let traffic = &fabric.network.flows[visit.flow].traffic;
        matches!(traffic, Traffic::Regulated { interarrival, .. } if !interarrival.is_constant())
    };
    those_that_apply([
        (
            switched,
            "Probabilities are upper bounds for one frame. Payloads and inter-arrivals are drawn afresh for each \
             frame, independently of each other and between flows, and release times do not depend on payloads.",
        ),
        (switched && phasing == Phasing::Any, "Phasing `any`: nothing is assumed about when flows send."),
        (
            switched && phasing == Phasing::EndSystem,
            "Phasing `end-system`: end systems have independent, uniformly random phases and independent jitter. \
             The flows of one end system may be related in any way.",
        ),
        (
            switched && phasing == Phasing::Flow,
            "Phasing `flow`: every flow has its own independent, uniformly random phase, and independent jitter.",
        ),
        (
            switched && phasing != Phasing::Any,
            "Probabilities average over the phases that power-up may give. With one unlucky set of phases, a \
             delay can recur in every period.",
        ),
        (
            phasing != Phasing::Any && fabric.visits.iter().any(has_random_gaps),
            "A flow with random inter-arrivals is in its steady state. Frames soon after a common power-up are \
             not covered.",
        ),
        (
            (0..fabric.port_count()).any(is_random),
            "A random rate or latency is a mode: drawn once, independently of the traffic, and kept.",
        ),
        (
            fabric.visits.iter().any(|visit| matches!(visit.feed, Feed::Poisson { .. })),
            "Poisson flows are independent of all other traffic, and the network has run for at most a century.",
        ),
    ])
}
