//! What is proven of one port: its moments at each violation probability, and in each mode of its link.

use std::collections::HashMap;
use std::sync::Arc;

use itertools::Itertools;

use super::class::{ClassProof, ClassSolver, Mode};
use super::guarantee::ClassGuarantee;
use super::tandem::Tandem;
use super::tandems::Tandems;
use super::windows::Lateness;
use super::{Model, Upstream, VIOLATIONS};
use crate::analysis::graph::PortCrossing;
use crate::units::Time;

/// The slowest mode of a link is always looked at, and at most this many others.
const MAX_FASTER_MODES: usize = 3;

pub(super) struct PortProof {
    pub classes: Vec<ClassProof>,
    /// For each of the port's crossings, if its class has moments.
    pub tandems: Vec<Option<Arc<Tandem>>>,
}

/// The slowest mode first.
fn modes(model: &Model, port: usize) -> Vec<Mode> {
    let Model { graph, worst, .. } = *model;
    let sojourns = worst.ports[port].classes.iter().map(|class| class.sojourn).collect();
    let mut modes = vec![Mode { slower: 0.0, server: graph.slowest(port), sojourns }];
    let law = &graph.network.links[graph.network.ports[port].link].rate;
    if !law.is_constant() {
        let rates = law.distribution().coarsen_down(MAX_FASTER_MODES + 1);
        let mut slower = 0.0;
        for pair in rates.points().windows(2) {
            slower += pair[0].1;
            let server = graph.server(port, pair[1].0);
            let bounds = worst.with_server(graph, model.contracts, port, server);
            modes.push(Mode { slower, server, sojourns: bounds.iter().map(|class| class.sojourn).collect() });
        }
    }
    modes
}

pub(super) fn solve(model: &Model, port: usize, upstream: Upstream) -> PortProof {
    let Model { graph, worst, .. } = *model;
    let worst_sojourn = |crossing: &PortCrossing| worst.ports[crossing.port].classes[crossing.class].sojourn;
    let lateness = |threshold: &dyn Fn(&PortCrossing) -> Option<Time>| {
        graph.range(port).map(|crossing| Lateness::new(model, crossing, threshold)).collect_vec()
    };
    // A port of the same cycle has no threshold yet, and counts with its worst case.
    let at_violation = |violation: usize| {
        lateness(&|crossing| {
            (upstream.classes)(crossing.port)
                .map_or(worst_sojourn(crossing), |classes| classes[crossing.class].thresholds[violation])
        })
    };
    // Without delay from upstream, the windows are the same for all violation probabilities.
    let is_prompt = |index: usize| {
        graph.crossings[index].before.is_none() || worst.crossing(graph, index).spread == Some(Time(0))
    };
    let violations = match graph.range(port).all(is_prompt) {
        true => vec![(0..VIOLATIONS.len(), at_violation(model.violations.start))],
        false => model.violations.clone().map(|one| (one..one + 1, at_violation(one))).collect(),
    };
    let (modes, latest) = (modes(model, port), lateness(&worst_sojourn));

    let mut tandems = HashMap::new();
    let class = |class: usize| {
        let sojourn = worst.ports[port].classes[class].sojourn;
        let mut proof = ClassProof {
            thresholds: vec![sojourn; VIOLATIONS.len()],
            moments: Vec::new(),
            totals: Vec::new(),
        };
        for (number, served) in ClassGuarantee::of_class(model, port, class).enumerate() {
            let solver = ClassSolver::new(model, served, &modes, &latest);
            let mut through = (number == 0).then(|| Tandems::new(model, served, &solver.inputs, upstream));
            for (violations, lateness) in &violations {
                solver.add_moments(&mut proof, violations, lateness, through.as_mut());
            }
            solver.add_totals(&mut proof);
            tandems.extend(through.into_iter().flat_map(Tandems::tandems));
        }
        proof
    };
    let classes = (0..graph.classes(port)).map(class).collect();
    PortProof { classes, tandems: (0..graph.at(port).len()).map(|place| tandems.remove(&place)).collect() }
}
