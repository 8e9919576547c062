//! The single changes that would prove one requirement.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use super::change::{Change, Edit, Setting, edited};
use super::contracts::bags;
use super::diagnosis::{Diagnosis, Target};
use super::moves::{Freedom, RIVALS, moves, period};
use crate::analysis::{
    Analysis, Options, Requirement, RequirementKind, Subject, Verdict, analyze_with_progress,
};
use crate::network::{Network, Stage};
use crate::progress::{OnlyStop, Progress};
use crate::units::{Size, Time};
use crate::{Error, Result};

/// The most flows that are ranked, and the most remedies that are listed.
const RANKED: usize = 10;
const LISTED: usize = 6;
/// The halvings in the search for the largest payload that still proves the requirement.
const HALVINGS: usize = 4;
/// How many shorter BAGs are tried for the flow of a message.
const SHORTER_BAGS: usize = 3;

/// What holds up one requirement, and what would prove it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Remedies {
    /// The requirement as it stands.
    pub requirement: Requirement,
    /// Its path or port, as messages name it.
    pub place: String,
    /// The unit of every amount and bound here: `us`, `B`, `frames` or `messages`.
    pub unit: &'static str,
    /// The ports and queues, the costliest first, each with its own bound.
    pub ports: Vec<Cost>,
    /// The costliest other flows, each with an estimate of what it adds.
    pub flows: Vec<Cost>,
    /// Single changes that prove it, those that break least first. There are none if it is proven already.
    pub remedies: Vec<Remedy>,
    /// If no change that was tried proves it, the one that lowers its bound most.
    pub closest: Option<Remedy>,
    /// The number of changes that were analysed.
    pub tried: usize,
}

/// What one port or flow adds to a bound.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// The port or the flow.
    pub name: String,
    /// `None` is unbounded.
    pub amount: Option<f64>,
}

/// One change, and what an analysis of the changed network found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Remedy {
    /// The change.
    pub change: Change,
    /// The bound of the requirement after it.
    pub bound: Option<f64>,
    /// The other requirements that it proves, and paths that it gives a bound.
    pub mends: Vec<String>,
    /// The requirements and bounds that hold today, and not after it.
    pub breaks: Vec<String>,
}

/// Ranks what costs one of the requirements of `analysis` most, and tries single changes that might prove it: a
/// priority, an offset or a route of the flow or of a costly neighbour, or a neighbour's BAG or payload. This takes
/// some 30 analyses. No priority is proposed above the highest in use, or above 1 if that is 0.
///
/// # Errors
/// If `analysis` is not of `network` or does not hold `requirement`, or if the listener stops the work.
pub fn remedies(
    network: &Network,
    analysis: &Analysis,
    requirement: &Requirement,
    progress: &dyn Progress,
) -> Result<Remedies> {
    let diagnosis = Diagnosis::new(network, analysis).filter(|_| analysis.requirements.contains(requirement));
    let diagnosis = diagnosis.ok_or_else(|| {
        Error::invalid("the network, the analysis and the requirement do not belong together")
            .with_help("analyse the network, and take the requirement from that analysis")
    })?;
    let target = diagnosis.target(requirement);
    let rivals = diagnosis.rivals(target);

    let mut edits = Vec::new();
    if requirement.verdict != Verdict::Met {
        let levels = network.flows.iter().map(|flow| flow.priority.0).fold(1, u8::max) + 1;
        edits = moves(
            &diagnosis,
            &vec![Freedom { offset: true, levels, route: true, ..Freedom::default() }; network.flows.len()],
            target,
        );
        if let (Subject::Message, Target::Path(row)) = (requirement.kind.subject(), target) {
            let own = diagnosis.rows[row].0;
            let shorter = bags(&network.flows[own], &Freedom::default()).rev();
            edits.extend(
                shorter
                    .filter(|&bag| Some(bag) < period(&network.flows[own]))
                    .take(SHORTER_BAGS)
                    .map(|bag| (own, Setting::Bag(bag))),
            );
        }
        for rival in rivals.iter().take(RIVALS) {
            let flow = &network.flows[rival.flow];
            let doubled = period(flow).and_then(|bag| bag.0.checked_mul(2));
            edits.extend(doubled.map(|bag| (rival.flow, Setting::Bag(Time(bag)))));
            let halved = Size(flow.payload.max().0 / 16 * 8).max(network.pad_payload_to);
            let is_own_size = network.messages.iter().all(|message| message.flow != rival.flow);
            edits.extend(
                (is_own_size && halved < flow.payload.max())
                    .then_some((rival.flow, Setting::Payload(halved))),
            );
        }
    }
    let options = super::guide(network, &Options::new(analysis.method).with_phasing(analysis.phasing));
    // What fails today is taken by the same method as what fails after a change.
    let today = (options.method != analysis.method && !edits.is_empty())
        .then(|| analyze_with_progress(network, &options, &OnlyStop(progress)))
        .transpose()?;
    let place = analysis.place_of(requirement);
    let failing = failures(today.as_ref().unwrap_or(analysis));
    let check = Check { network, options, requirement, place: &place, failing, progress };
    let (tried, done) = (edits.len(), AtomicUsize::new(0));
    let outcome = |edit| {
        let outcome = check.mildest(edit);
        progress.update(done.fetch_add(1, Ordering::Relaxed) + 1, tried);
        outcome
    };
    let outcomes: Vec<_> = edits.into_par_iter().filter_map(outcome).collect();
    progress.go_on()?;

    let bound = |bound: Option<f64>| bound.unwrap_or(f64::INFINITY);
    let proving = outcomes.iter().filter(|outcome| outcome.0).map(|outcome| &outcome.1);
    let remedies = proving.sorted_by_key(|remedy| remedy.breaks.len()).take(LISTED).cloned().collect_vec();
    let closest = outcomes
        .into_iter()
        .map(|outcome| outcome.1)
        .min_by(|a, b| bound(a.bound).total_cmp(&bound(b.bound)));
    let cost = |name: String, amount: f64| Cost { name, amount: amount.is_finite().then_some(amount) };
    let stages = match target {
        Target::Path(row) => diagnosis.stages(row),
        Target::Port { port, .. } => vec![(Stage::Port(port), bound(requirement.bound))],
    };
    // Without a bound, the flows keep their order by bandwidth, but their amounts mean nothing.
    let amount = |rival: f64| requirement.bound.map_or(f64::INFINITY, |_| rival);
    let flows = rivals.iter().take(RANKED);
    Ok(Remedies {
        requirement: *requirement,
        unit: unit(requirement.kind),
        ports: stages.into_iter().map(|(stage, amount)| cost(diagnosis.name(stage), amount)).collect(),
        flows: flows.map(|rival| cost(network.flows[rival.flow].name.clone(), amount(rival.cost))).collect(),
        closest: closest
            .filter(|closest| remedies.is_empty() && bound(closest.bound) < bound(requirement.bound)),
        place,
        remedies,
        tried,
    })
}

fn unit(kind: RequirementKind) -> &'static str {
    match kind {
        RequirementKind::Buffer => "B",
        RequirementKind::BufferFrames => "frames",
        RequirementKind::QueueDepth => "messages",
        _ => "us",
    }
}

/// The requirements that are not proven and the other paths without a bound, by names that outlast a change of route.
pub(crate) fn failures(analysis: &Analysis) -> BTreeSet<String> {
    let failing = analysis.requirements.iter().filter(|requirement| requirement.verdict != Verdict::Met);
    let unbounded =
        analysis.paths.iter().filter(|path| path.verdict == Verdict::Unbounded && path.deadline_us.is_none());
    let paths = unbounded.map(|path| format!("bound of {} to {}", path.flow, path.destination));
    failing.map(|of| format!("{} of {}", of.kind, analysis.place_of(of))).chain(paths).collect()
}

struct Check<'a> {
    network: &'a Network,
    options: Options,
    requirement: &'a Requirement,
    place: &'a str,
    failing: BTreeSet<String>,
    progress: &'a dyn Progress,
}

impl Check<'_> {
    /// Whether `edit` proves the requirement, and what else it does. `None` if it makes no valid network.
    fn outcome(&self, edit: Edit) -> Option<(bool, Remedy)> {
        let network = edited(self.network, std::slice::from_ref(&edit)).ok()?;
        let after = analyze_with_progress(&network, &self.options, &OnlyStop(self.progress)).ok()?;
        let kind = self.requirement.kind;
        let is_same = |of: &&Requirement| of.kind == kind && after.place_of(of) == self.place;
        // A port that no flow crosses any more holds nothing.
        let bound = after.requirements.iter().find(is_same).map_or(Some(0.0), |same| same.bound);
        let (own, failing) = (format!("{kind} of {}", self.place), failures(&after));
        let mends = self.failing.difference(&failing).filter(|&mended| *mended != own).cloned().collect();
        let breaks = failing.difference(&self.failing).cloned().collect();
        Some((
            !failing.contains(&own),
            Remedy { change: Change::new(self.network, edit), bound, mends, breaks },
        ))
    }

    /// [`Self::outcome`], with a payload cut by no more than it takes.
    fn mildest(&self, edit: Edit) -> Option<(bool, Remedy)> {
        let mut best = self.outcome(edit.clone())?;
        if let (true, (flow, Setting::Payload(mut enough))) = (best.0, edit) {
            let mut too_much = self.network.flows[flow].payload.max();
            for _ in 0..HALVINGS {
                let between = Size((enough.0 + too_much.0) / 16 * 8).max(enough);
                match self.outcome((flow, Setting::Payload(between))).filter(|outcome| outcome.0) {
                    Some(milder) => (best, enough) = (milder, between),
                    None => too_much = between,
                }
            }
        }
        Some(best)
    }
}
