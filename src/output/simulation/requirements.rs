//! The requirements on the path or port that `explain` shows, and the remedies for those that fail.

use std::io::{self, Write};

use crate::analysis::{RequirementKind, Verdict};
use crate::commands::explanation::Requirements;
use crate::output::number::Round;
use crate::output::table::{Tone, paragraph};
use crate::text::harmless;

impl Requirements {
    /// A line for each but a deadline, of which the scenario can say more.
    pub fn verdicts(&self, out: &mut dyn Write) -> io::Result<()> {
        for (requirement, side) in
            self.all.iter().zip(&self.sides).filter(|it| it.0.kind != RequirementKind::Deadline)
        {
            let side = side.map_or(String::new(), |side| format!(" on network {side:?}"));
            let show = |amount, round| requirement.unit().show(amount, round);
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
