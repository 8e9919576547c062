//! Why a requirement is still not proven.

use std::collections::HashMap;

use itertools::Itertools;
use serde::Serialize;

use super::diagnosis::{Diagnosis, Target, rate};
use super::moves::Freedom;
use super::routes::{Step, Topology, demand, is_routable, steps};
use crate::analysis::{Requirement, RequirementKind, Verdict};
use crate::network::{Link, Side, Stage};
use crate::units::Time;

/// The most ports of a cut that is looked for.
const LARGEST_CUT: usize = 16;

/// A requirement that is not proven.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Unproven {
    /// The requirement, with its bound.
    #[serde(flatten)]
    pub requirement: Requirement,
    /// Its path or port, as messages name it.
    pub place: String,
    /// The port, queue or regulator that costs it most.
    pub held_up_by: String,
    /// Why no choice of what may vary can prove it, if that is known.
    pub impossible: Option<Impossible>,
}

/// Why no choice of offsets, priorities and routes proves a requirement together with all others.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "cause", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Impossible {
    /// The deadline is shorter than the path takes without any other traffic.
    #[non_exhaustive]
    BelowBestCase {
        /// No frame is quicker on any route that the flow may take.
        best_case_us: f64,
    },
    /// The flows that must cross one of some ports send more than those carry together.
    #[non_exhaustive]
    OverloadedCut {
        /// The ports.
        ports: Vec<String>,
        /// The share of their rates that those flows take.
        load: f64,
    },
}

/// The requirements that are not proven, in the order of the analysis.
pub(super) fn unproven(diagnosis: &Diagnosis, freedoms: &[Freedom]) -> Vec<Unproven> {
    let obstacles = Obstacles { diagnosis, freedoms, topology: Topology::new(diagnosis.network) };
    let (mut cuts, contracts_vary) = (HashMap::new(), freedoms.iter().any(|may| may.bag || may.lmax));
    let explained = |requirement: &Requirement| {
        let target = diagnosis.target(requirement);
        let (stage, row) = match target {
            Target::Path(row) => (diagnosis.stages(row)[0].0, Some(row)),
            Target::Port { port, .. } => (Stage::Port(port), None),
        };
        let too_short = || {
            let best_case_us =
                obstacles.best_case_us(row.filter(|_| requirement.kind == RequirementKind::Deadline)?);
            (requirement.limit < best_case_us).then_some(Impossible::BelowBestCase { best_case_us })
        };
        let overloaded = diagnosis.ports_of(target).into_iter().filter(|&port| diagnosis.loads[port] > 1.0);
        // Other contracts bring other loads.
        let is_settled = requirement.bound.is_none() && !contracts_vary;
        let mut behind = overloaded.filter(|_| is_settled).filter_map(|port| {
            let cut = obstacles.cut(port, row)?;
            cuts.entry(cut).or_insert_with_key(|cut| obstacles.overload(cut)).clone()
        });
        Unproven {
            requirement: *requirement,
            place: diagnosis.analysis.place_of(requirement),
            held_up_by: diagnosis.regulator_of(requirement).unwrap_or_else(|| diagnosis.name(stage)),
            impossible: too_short().or_else(|| behind.next()),
        }
    };
    diagnosis.analysis.requirements.iter().filter(|of| of.verdict != Verdict::Met).map(explained).collect()
}

struct Obstacles<'a> {
    diagnosis: &'a Diagnosis<'a>,
    freedoms: &'a [Freedom],
    topology: Topology<'a>,
}

impl Obstacles<'_> {
    fn may_move(&self, flow: usize) -> bool {
        self.freedoms[flow].route && is_routable(&self.diagnosis.network.flows[flow])
    }

    /// No frame of the path is quicker, on any route that it may take.
    fn best_case_us(&self, row: usize) -> f64 {
        let (network, (flow, path)) = (self.diagnosis.network, self.diagnosis.rows[row]);
        let today = self.diagnosis.analysis.paths[row].best_case_us;
        let (own, route) = (&network.flows[flow], &network.flows[flow].paths[path].route);
        let least = |(node, _): Step, link: &Link| {
            let node = &network.nodes[node];
            // A sending time is rounded up by less than a picosecond. Cut-through may hide nearly all of it.
            let sending = link.rate.max().time_to_send(network.wire_size(own.payload.min())) - Time(1);
            let sending = if node.cut_through { Time(0) } else { sending.max(Time(0)) };
            Some((node.least_latency() + sending + link.propagation).micros())
        };
        let to = route[route.len() - 1];
        let quickest = self.may_move(flow).then(|| self.topology.cheapest(own.source, to, least)).flatten();
        quickest.map_or(today, |(_, time)| today.min(time + network.nodes[to].receive_latency.micros()))
    }

    /// A route of a path that avoids `cut`, if it may take one.
    fn way_round(&self, flow: usize, route: &[usize], cut: &[Step]) -> Option<Vec<usize>> {
        if steps(route).all(|step| !cut.contains(&step)) {
            return Some(route.to_vec());
        }
        let open = |step: Step, _: &Link| (!cut.contains(&step)).then_some(1.0);
        self.may_move(flow)
            .then(|| self.topology.cheapest(route[0], route[route.len() - 1], open))?
            .map(|way| way.0)
    }

    /// `port`, and the fullest port of each way round, until the path of `row` has no way left.
    fn cut(&self, port: usize, row: Option<usize>) -> Option<Vec<Step>> {
        let Diagnosis { network, rows, port_between, loads, .. } = self.diagnosis;
        let mut cut = vec![(network.ports[port].node, network.ports[port].to)];
        let Some((flow, path)) = row.map(|row| rows[row]) else { return Some(cut) };
        let load = |step: &Step| port_between.get(step).map_or(0.0, |&port| loads[port]);
        while let Some(way) = self.way_round(flow, &network.flows[flow].paths[path].route, &cut) {
            cut.push(
                steps(&way).max_by(|a, b| load(a).total_cmp(&load(b))).filter(|_| cut.len() < LARGEST_CUT)?,
            );
        }
        Some(cut.into_iter().sorted().collect())
    }

    /// The overload of a cut by the flows that cannot avoid it, if there is one.
    fn overload(&self, cut: &[Step]) -> Option<Impossible> {
        let Diagnosis { network, port_between, .. } = self.diagnosis;
        let rate = |step: &Step| match port_between.get(step) {
            Some(&port) => rate(network, port),
            None => {
                let link = network
                    .links
                    .iter()
                    .find(|link| [[step.0, step.1], [step.1, step.0]].contains(&link.between));
                link.map_or(f64::INFINITY, |link| link.rate.min().0 as f64)
            }
        };
        let ports = cut.iter().filter_map(|step| port_between.get(step));
        let flows =
            ports.flat_map(|&port| &network.ports[port].crossings).map(|crossing| crossing.flow).unique();
        let is_bound = |&flow: &usize| {
            network.flows[flow].paths.iter().any(|path| self.way_round(flow, &path.route, cut).is_none())
        };
        let bound = flows.filter(is_bound).map(|flow| &network.flows[flow]).collect_vec();
        let on = |side| {
            bound.iter().filter(|flow| flow.is_on(side)).map(|flow| demand(network, flow)).sum::<f64>()
        };
        let load = on(Side::A).max(on(Side::B)) / cut.iter().map(rate).sum::<f64>();
        let name = |step: &Step| format!("{} → {}", network.nodes[step.0].name, network.nodes[step.1].name);
        (load > 1.0).then(|| Impossible::OverloadedCut { ports: cut.iter().map(name).collect(), load })
    }
}
