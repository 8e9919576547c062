//! The requirements on the path or port that `explain` shows, and the remedies for those that fail.

use std::io::{self, Write};

use serde::Serialize;

use crate::analysis::{
    Analysis, Method, Options, Requirement, RequirementKind, Verdict, analyze_with_progress,
};
use crate::network::{Network, Side};
use crate::output::number::{self, Round};
use crate::output::table::{Tone, paragraph};
use crate::output::text::{counted, harmless};
use crate::progress::Progress;
use crate::tune::{Remedies, remedies};
use crate::{ErrorKind, Result};

#[derive(Debug, Serialize)]
pub(super) struct Requirements {
    #[serde(rename = "requirements")]
    pub all: Vec<Requirement>,
    pub remedies: Vec<Remedies>,
    /// What `bound` makes of a soft deadline that the worst case is past, if it covers the network.
    #[serde(skip)]
    pub soft: Option<Verdict>,
    /// For each of `all`, the network of its port, if there are two.
    #[serde(skip)]
    sides: Vec<Option<Side>>,
    not_understood: Vec<String>,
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
        let side = |it: &Requirement| (!it.kind.is_of_path()).then(|| analysis.ports[it.index].network)?;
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

    /// A line for each but a deadline, of which the scenario can say more.
    pub fn verdicts(&self, out: &mut dyn Write) -> io::Result<()> {
        for (requirement, side) in
            self.all.iter().zip(&self.sides).filter(|it| it.0.kind != RequirementKind::Deadline)
        {
            let side = side.map_or(String::new(), |side| format!(" on network {side:?}"));
            let show = |amount: f64, round| match requirement.kind {
                RequirementKind::Buffer => format!("{} B", number::fixed(amount, 0, round)),
                RequirementKind::BufferFrames => counted(amount as usize, "frame"),
                _ => number::time(amount, round),
            };
            let is_met = requirement.verdict == Verdict::Met && self.not_understood.is_empty();
            let (tone, verdict) = if is_met { (Tone::Good, "met") } else { (Tone::Bad, "not proven") };
            let bound = requirement.bound.map_or("there is no bound".into(), |bound| {
                format!("the bound is {}", show(bound, Round::Up))
            });
            let (kind, limit) = (requirement.kind, show(requirement.limit, Round::Nearest));
            writeln!(out, "{}", tone.paint(&format!("The {kind} of {limit}{side} is {verdict}: {bound}.")))?;
        }
        self.not_understood
            .iter()
            .try_for_each(|cause| paragraph(out, &format!("Nothing is proven: {cause}")))
    }

    pub fn write_remedies(&self, out: &mut dyn Write) -> io::Result<()> {
        for remedies in &self.remedies {
            writeln!(out)?;
            remedies.to_string().lines().try_for_each(|line| writeln!(out, "{}", harmless(line)))?;
        }
        Ok(())
    }
}
