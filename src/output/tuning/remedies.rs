//! The remedies for a requirement, as text.

use std::fmt;

use itertools::Itertools;

use crate::analysis::Verdict;
use crate::text::{counted, few, harmless, wrapped};
use crate::tune::{Cost, Remedies, Remedy};

const RANKED: usize = 5;
const PAGE_COLUMNS: usize = 96;

/// The change and what else it does, in one line.
impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&harmless(&format!("{}: {}", self.change, effects(self))))
    }
}

fn effects(remedy: &Remedy) -> String {
    let breaks = match &remedy.breaks[..] {
        [] => "breaks nothing".into(),
        broken => format!("breaks the {}", few(broken)),
    };
    match remedy.mends.len() {
        0 => breaks,
        count => format!("proves {count} more, {breaks}"),
    }
}

impl Remedies {
    /// What was found, and the changes that the last of those sentences leads to.
    pub(crate) fn sentences(&self) -> (Vec<String>, Vec<String>) {
        let amount = |value| self.requirement.unit().bound(value);
        let ranked = |costs: &[Cost], about: &str| {
            let cost = |cost: &Cost| match cost.amount {
                None if !about.is_empty() => cost.name.clone(),
                value => format!("{} ({about}{})", cost.name, amount(value)),
            };
            costs.iter().take(RANKED).map(cost).join(", ")
        };
        let (requirement, is_met) = (&self.requirement, self.requirement.verdict == Verdict::Met);
        let limit = amount(Some(requirement.limit));
        let bound = requirement
            .bound
            .map_or("there is no bound".into(), |it| format!("the bound is {}", amount(Some(it))));
        let state = if is_met { "proven" } else { "not proven" };
        let mut sentences =
            vec![format!("The {} of {}, {limit}, is {state}: {bound}.", requirement.kind, self.place)];
        if requirement.kind.is_of_path() {
            sentences.push(format!("Costliest ports: {}.", ranked(&self.ports, "")));
        }
        if !self.flows.is_empty() {
            sentences.push(format!("Costliest flows: {}.", ranked(&self.flows, "about ")));
        }
        let line =
            |remedy: &Remedy| format!("{}: {}, {}", remedy.change, amount(remedy.bound), effects(remedy));
        if !self.remedies.is_empty() {
            sentences.push("Each of these changes alone would prove it:".into());
        } else if !is_met {
            let tried = counted(self.tried, "single change");
            sentences
                .push(format!("Of {tried} tried, none proves it. `tailbound tune` makes several together."));
            sentences
                .extend(self.closest.iter().map(|remedy| format!("The closest is to {}.", line(remedy))));
        }
        (sentences, self.remedies.iter().map(line).collect())
    }
}

/// Several lines, each with its line feed.
impl fmt::Display for Remedies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sentences, changes) = self.sentences();
        let sentences =
            sentences.iter().enumerate().map(|(at, text)| (if at == 0 { "" } else { "  " }, text));
        for (first, text) in sentences.chain(changes.iter().map(|text| ("  - ", text))) {
            for (at, line) in wrapped(text, PAGE_COLUMNS).iter().enumerate() {
                writeln!(f, "{}{line}", if at == 0 { first } else { "    " })?;
            }
        }
        Ok(())
    }
}
