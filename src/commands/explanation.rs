//! `explain`: a scenario for one path or port, beside its worst case.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::{or_infinite, ranked};
use crate::analysis::{
    Analysis, MessageResult, Method, Options, PathResult, PortResult, Requirement, RequirementKind, Subject,
    Verdict, analyze_with_progress,
};
use crate::network::{Network, Side};
use crate::progress::Progress;
use crate::simulation::{BacklogExplanation, Explanation, explain_backlog, explain_with_progress, find_path};
use crate::tune::{Remedies, remedies};
use crate::{Error, ErrorKind, Result};

/// The flags of `explain`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ExplanationRequest {
    /// The flow to follow.
    pub flow: String,
    /// Its destination, unless it has only one.
    pub to: Option<String>,
}

/// What `explain` prints and writes: a scenario for one path, beside that path's worst-case bound.
#[derive(Debug)]
pub struct ExplanationOutput {
    pub(crate) network: Arc<Network>,
    pub(crate) explanation: Explanation,
    pub(crate) bound: PathResult,
    pub(crate) requirements: Requirements,
    pub(crate) warnings: Vec<String>,
}

impl ExplanationOutput {
    /// Searches for the scenario, bounds the worst case, and looks for remedies if a requirement is not proven.
    ///
    /// # Errors
    /// If there is no such path, or as [`crate::simulation::explain`] and [`crate::analysis::analyze`].
    pub fn run(
        network: impl Into<Arc<Network>>,
        request: &ExplanationRequest,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let network = network.into();
        let index = find_path(&network, &request.flow, request.to.as_deref())?;
        let mut analysis = analyze_with_progress(&network, &Options::new(Method::WorstCase), progress)?;
        let explanation = explain_with_progress(
            &network,
            &request.flow,
            &analysis.paths[index.place].destination,
            progress,
        )?;
        let requirements = Requirements::new(&network, &analysis, progress, |requirement| {
            requirement.kind.is_of_path() && requirement.index == index.place
        })?;
        let mut bound = analysis.paths.swap_remove(index.place);
        // The bounds along the way are those of the side that is played, which need not have the higher worst case.
        if let Some(played) = explanation.network {
            let sides = network.sides();
            let side = &sides.iter().find(|side| side.sides == [played]).expect("it was played").network;
            let place = find_path(side, &request.flow, Some(&bound.destination))?.place;
            let alone = analyze_with_progress(side, &Options::new(Method::WorstCase), progress)?;
            for (hop, played) in bound.hops.iter_mut().zip(&alone.paths[place].hops) {
                hop.worst_so_far_us = played.worst_so_far_us;
            }
        }
        let warnings = if bound.worst_case_us.is_none() { analysis.warnings } else { Vec::new() };
        Ok(Self { network, explanation, bound, requirements, warnings })
    }

    /// The scenario, hop by hop.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }

    /// The path's worst case. If networks A and B differ, its hops' bounds so far are those of the side that is played.
    pub fn bound(&self) -> &PathResult {
        &self.bound
    }

    /// What would prove each requirement on the path that is not proven.
    pub fn remedies(&self) -> &[Remedies] {
        &self.requirements.remedies
    }

    /// Whether a worst case exists, and is within the deadline if there is one.
    pub(crate) fn is_proven(&self) -> bool {
        self.network.not_understood.is_empty()
            && self
                .bound
                .worst_case_us
                .is_some_and(|worst| self.bound.deadline_us.is_none_or(|deadline| worst <= deadline))
    }

    pub(crate) fn exceeds_deadline(&self) -> bool {
        self.bound.deadline_us.is_some_and(|deadline| self.explanation.reached_us > deadline)
    }
}

/// The flags of `explain --message`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MessageRequest {
    /// The message's name.
    pub message: String,
    /// Its flow, if several have a message of that name.
    pub flow: Option<String>,
    /// Its destination. The default is the slowest.
    pub to: Option<String>,
}

/// What `explain --message` prints and writes: the parts of a message's worst case.
#[derive(Debug)]
pub struct MessageOutput {
    pub(crate) network: Arc<Network>,
    pub(crate) bound: MessageResult,
    pub(crate) requirements: Requirements,
    pub(crate) warnings: Vec<String>,
}

impl MessageOutput {
    /// Bounds the message, and looks for remedies if one of its requirements is not proven.
    ///
    /// # Errors
    /// If the request fits no message or several, or as [`crate::analysis::analyze`].
    pub fn run(
        network: impl Into<Arc<Network>>,
        request: &MessageRequest,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (network, MessageRequest { message: name, flow, to }) = (network.into(), request);
        let mut analysis = analyze_with_progress(&network, &Options::new(Method::WorstCase), progress)?;
        let all = &analysis.messages;
        let mut rows = (0..all.len()).collect_vec();
        type Name = fn(&MessageResult) -> &str;
        let wanted: [(_, _, Name); 3] = [
            ("message".into(), Some(name), |row| &row.name),
            (format!("flow of message `{name}`"), flow.as_ref(), |row| &row.flow),
            (format!("destination of message `{name}`"), to.as_ref(), |row| &row.destination),
        ];
        for (what, wanted, name_of) in wanted {
            let names = rows.iter().map(|&row| name_of(&all[row])).unique().collect_vec();
            rows.retain(|&row| wanted.is_none_or(|wanted| wanted == name_of(&all[row])));
            if let (Some(wanted), []) = (wanted, &rows[..]) {
                return Err(Error::unknown(&what, wanted, names));
            }
        }
        let flows = rows.iter().map(|&row| &all[row].flow).dedup().collect_vec();
        if flows.len() > 1 {
            return Err(Error::invalid(format!("{} flows have a message `{name}`", flows.len()))
                .with_help(format!("name one with --flow, such as `{}`", flows[0])));
        }
        let row = ranked(&rows, |row| [or_infinite(all[row].worst_case_us)])[0];
        let requirements = Requirements::new(&network, &analysis, progress, |it| match it.kind {
            RequirementKind::QueueDepth => (&all[it.index].name, &all[it.index].flow) == (name, flows[0]),
            kind => kind.subject() == Subject::Message && it.index == row,
        })?;
        let bound = analysis.messages.swap_remove(row);
        let warnings = if bound.worst_case_us.is_none() { analysis.warnings } else { Vec::new() };
        Ok(Self { network, bound, requirements, warnings })
    }

    /// The message's worst case, with its parts.
    pub fn bound(&self) -> &MessageResult {
        &self.bound
    }

    /// What would prove each of its requirements that is not proven.
    pub fn remedies(&self) -> &[Remedies] {
        &self.requirements.remedies
    }
}

/// The flags of `explain --port`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BacklogRequest {
    /// The node that sends.
    pub port: String,
    /// The node that receives, unless there is only one.
    pub to: Option<String>,
}

/// What `explain --port` prints and writes: a scenario that fills one port, beside that port's worst backlog.
#[derive(Debug)]
pub struct BacklogOutput {
    pub(crate) network: Arc<Network>,
    pub(crate) explanation: BacklogExplanation,
    pub(crate) bound: PortResult,
    pub(crate) requirements: Requirements,
    pub(crate) warnings: Vec<String>,
}

impl BacklogOutput {
    /// Searches for the scenario, bounds the backlog, and looks for remedies if a buffer is not proven.
    ///
    /// # Errors
    /// As [`crate::simulation::explain_backlog`] and [`crate::analysis::analyze`].
    pub fn run(
        network: impl Into<Arc<Network>>,
        request: &BacklogRequest,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let network = network.into();
        let explanation = explain_backlog(&network, &request.port, request.to.as_deref(), progress)?;
        let analysis = analyze_with_progress(&network, &Options::new(Method::WorstCase), progress)?;
        let is_here = |port: &PortResult| (&port.node, &port.to) == (&explanation.node, &explanation.to);
        let requirements = Requirements::new(&network, &analysis, progress, |requirement| {
            requirement.kind.subject() == Subject::Port && is_here(&analysis.ports[requirement.index])
        })?;
        let worst = |port: &PortResult| port.worst_backlog_bytes.unwrap_or(f64::INFINITY);
        let copies = analysis.ports.into_iter().filter(is_here);
        let bound =
            copies.rev().max_by(|a, b| worst(a).total_cmp(&worst(b))).expect("the port carries a flow");
        let warnings = if bound.worst_backlog_bytes.is_none() { analysis.warnings } else { Vec::new() };
        Ok(Self { network, explanation, bound, requirements, warnings })
    }

    /// The scenario, and what it leaves in the port.
    pub fn explanation(&self) -> &BacklogExplanation {
        &self.explanation
    }

    /// The port's worst case. If networks A and B differ, it is that of the fuller.
    pub fn bound(&self) -> &PortResult {
        &self.bound
    }

    /// What would prove each buffer that is not proven.
    pub fn remedies(&self) -> &[Remedies] {
        &self.requirements.remedies
    }

    pub(crate) fn certainly_overflows(&self) -> bool {
        self.requirements.all.iter().any(|buffer| match buffer.kind {
            RequirementKind::BufferFrames => self.explanation.reached_frames as f64 > buffer.limit,
            _ => self.explanation.reached_bytes > buffer.limit,
        })
    }
}

impl Network {
    pub(crate) fn id_of(&self, flow: &str) -> Option<u32> {
        self.flows.iter().find(|it| it.name == flow)?.id
    }
}

/// The requirements on the path, port or message, and the remedies for those that fail.
#[derive(Debug, Serialize)]
pub(crate) struct Requirements {
    #[serde(rename = "requirements")]
    pub all: Vec<Requirement>,
    pub remedies: Vec<Remedies>,
    /// What `bound` makes of a soft deadline that the worst case is past, if it covers the network.
    #[serde(skip)]
    pub soft: Option<Verdict>,
    /// For each of `all`, the network of its port, if there are two.
    #[serde(skip)]
    pub(crate) sides: Vec<Option<Side>>,
    pub(crate) not_understood: Vec<String>,
}

impl Requirements {
    /// Those of `analysis`, which is of the worst case, that `applies` to.
    pub fn new(
        network: &Network,
        analysis: &Analysis,
        progress: &dyn Progress,
        applies: impl Fn(&Requirement) -> bool,
    ) -> Result<Self> {
        let all: Vec<_> = analysis.requirements.iter().copied().filter(applies).collect();
        // A soft deadline may be proven by the tail although the worst case is past it.
        let is_soft = |requirement: &Requirement| {
            requirement.kind == RequirementKind::Deadline
                && analysis.paths[requirement.index].deadline_epsilon.is_some()
        };
        let is_past = |requirement: &Requirement| requirement.margin().is_none_or(|margin| margin < 0.0);
        let (mut found, mut soft) = (Vec::new(), None);
        for &requirement in all.iter().filter(|requirement| is_past(requirement)) {
            let tails = is_soft(&requirement)
                .then(|| analyze_with_progress(network, &Options::new(Method::Bound), progress))
                .transpose();
            let tails = match tails {
                Err(cause) if cause.kind() != ErrorKind::Interrupted => continue,
                tails => tails?,
            };
            let judge = tails.as_ref().unwrap_or(analysis);
            let is_same = |it: &&Requirement| (it.kind, it.index) == (requirement.kind, requirement.index);
            let requirement = judge.requirements.iter().find(is_same).unwrap_or(&requirement);
            if tails.is_some() {
                soft = Some(requirement.verdict);
            }
            if is_past(requirement) {
                progress.begin("looking for remedies");
                found.push(remedies(network, judge, requirement, progress)?);
            }
        }
        let side = |it: &Requirement| {
            (it.kind.subject() == Subject::Port).then(|| analysis.ports[it.index].network)?
        };
        Ok(Self {
            sides: all.iter().map(side).collect(),
            remedies: found,
            soft,
            all,
            not_understood: analysis.not_understood.clone(),
        })
    }

    pub fn are_proven(&self) -> bool {
        self.not_understood.is_empty()
            && self.all.iter().all(|requirement| requirement.verdict == Verdict::Met)
    }
}
