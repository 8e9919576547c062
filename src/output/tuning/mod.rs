//! What `tune` changed and what that did, as a summary, JSON and CSV.

mod remedies;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use self::remedies::{amount, few};
use super::csv::Csv;
use super::network_file;
use super::number::{Round, percent, time};
use super::table::{Table, Tone, heading, list, paragraph, toned_paragraph};
use super::text::counted;
use super::{Format, OutDir, Output, write_json};
use crate::Result;
use crate::analysis::Method;
use crate::network::{Network, Phasing};
use crate::progress::Progress;
use crate::tune::{self, Change, Impossible, Setting, Standing, Tuning, Unproven, Vary};

/// The rows that the summary shows of each table.
const SHOWN: usize = 15;

/// What `tune` found.
#[derive(Debug)]
pub struct TuningOutput {
    input: Arc<Network>,
    options: tune::Options,
    tuning: Tuning,
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    network: &'a str,
    method: Method,
    phasing: Phasing,
    vary: &'a [Vary],
    seed: u64,
    budget: usize,
    spent: usize,
    interrupted: bool,
    proven: bool,
    before: Standing,
    after: Standing,
    changes: &'a [Change],
    broken: Vec<String>,
    unproven: &'a [Unproven],
    not_understood: &'a [String],
}

impl TuningOutput {
    /// Tunes `network`.
    ///
    /// # Errors
    /// As [`tune::tune`].
    pub fn run(
        network: impl Into<Arc<Network>>,
        options: &tune::Options,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let input = network.into();
        Ok(Self { tuning: tune::tune(&input, options, progress)?, options: options.clone(), input })
    }

    /// The plain results.
    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// Writes the tuned network to `file`, as [`Network::save`] does. As TOML, it keeps the input's text.
    ///
    /// # Errors
    /// If the file cannot be written, or is an input.
    pub fn save_network(&self, file: &Path) -> Result<()> {
        network_file::check_target(file, &self.input)?;
        network_file::write(&self.tuning.network, file, || self.tuning.to_toml())
    }

    /// What held in the input and does not in the result.
    fn broken(&self) -> Vec<String> {
        tune::failures(&self.tuning.after).difference(&tune::failures(&self.tuning.before)).cloned().collect()
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let Tuning { changes, unproven, budget, spent, .. } = &self.tuning;
        let [before, after] = [&self.tuning.before, &self.tuning.after].map(Standing::of);
        let count = |key: &str| changes.iter().filter(|change| change.to.key() == key).count();
        let priorities = format!(
            "{} {}",
            count("priority"),
            if count("priority") == 1 { "priority" } else { "priorities" }
        );
        let made = [
            ("offset", counted(count("offset"), "offset")),
            ("priority", priorities),
            ("paths", counted(count("paths"), "route")),
        ];
        let made = made.iter().filter(|kind| count(kind.0) > 0).map(|kind| &kind.1).join(", ");
        let made = if made.is_empty() {
            "No change was found that is worth making.".into()
        } else {
            format!("Changed: {made}.")
        };
        let verdict = match after.requirements {
            _ if !self.tuning.after.not_understood.is_empty() => {
                "not proven, since part of the input was not understood".into()
            }
            _ if !unproven.is_empty() => {
                format!("{} of {} not proven", unproven.len(), counted(after.requirements, "requirement"))
            }
            _ if !self.passed() => format!("{} without a bound", counted(after.unbounded_paths, "path")),
            0 => "every path has a bound, and the network states no requirement".into(),
            _ => "every requirement is proven".to_owned(),
        };
        toned_paragraph(
            out,
            if self.passed() { Tone::Good } else { Tone::Bad },
            &format!("Verdict: {verdict}. {made}"),
        )?;
        list(out, "Not understood", &self.tuning.after.not_understood)?;

        heading(out, self.input.name())?;
        let mut table = Table::new().left([""]).right(["before", "after"]);
        let mut row = |label: &str, is_shown: bool, cell: &dyn Fn(&Standing) -> Option<String>| {
            let [before, after] = [&before, &after].map(|of| cell(of).unwrap_or("-".into()));
            is_shown.then(|| table.row([label, &before, &after]));
        };
        row("requirements proven", after.requirements > 0, &|of| {
            Some(format!("{} of {}", of.proven, of.requirements))
        });
        row("least margin", after.requirements > 0, &|of| Some(percent(of.least_margin?, Round::Down)));
        row("unbounded paths", before.unbounded_paths + after.unbounded_paths > 0, &|of| {
            Some(of.unbounded_paths.to_string())
        });
        row("mean worst case", true, &|of| Some(time(of.mean_worst_case_us?, Round::Up)));
        table.write(out)?;

        // Offsets are many and alike, so they come last.
        let mut table = Table::new().left(["flow", "key", "from", "to"]);
        for change in
            changes.iter().sorted_by_key(|change| matches!(change.to, Setting::Offset(_))).take(SHOWN)
        {
            let [from, to] = change.texts();
            table.row([&change.flow, change.to.key(), &from, &to]);
        }
        write_table(out, "Changes", &table, changes.len())?;
        self.write_unproven(out)?;

        writeln!(out)?;
        let broken = self.broken();
        if !broken.is_empty() {
            paragraph(out, &format!("These held before, and gave way to others: {}.", few(&broken)))?;
        }
        let end = match () {
            () if self.tuning.interrupted => "was interrupted, and this is the best so far",
            () if spent + 2 >= *budget => "spent its budget; a larger --budget may find more",
            () => "found nothing more to gain",
        };
        paragraph(out, &format!("After {spent} of {budget} analyses, the search {end}."))
    }

    fn write_unproven(&self, out: &mut dyn Write) -> io::Result<()> {
        let unproven = &self.tuning.unproven;
        let mut table =
            Table::new().left(["requirement", "of"]).right(["limit", "bound"]).left(["held up by", ""]);
        let shown = unproven.iter().sorted_by_key(|left| left.impossible.is_none()).take(SHOWN).collect_vec();
        for Unproven { requirement, place, held_up_by, impossible } in &shown {
            let unit = tune::unit(requirement.kind);
            let (limit, bound) = (amount(Some(requirement.limit), unit), amount(requirement.bound, unit));
            let note = if impossible.is_some() { "impossible" } else { "" };
            table.row([&requirement.kind.to_string(), place, &limit, &bound, held_up_by, note]);
        }
        write_table(out, "Not proven", &table, unproven.len())?;
        let causes = shown.iter().filter_map(|left| {
            Some(match left.impossible.as_ref()? {
                Impossible::BelowBestCase { best_case_us } => {
                    format!("The deadline of {} is below its best case, {}.", left.place, time(*best_case_us, Round::Down))
                }
                Impossible::OverloadedCut { ports, load } => format!(
                    "The flows that must cross {} take {} of the rate there. It needs a faster link, another route or \
                     less traffic.",
                    ports.join(" or "),
                    percent(*load, Round::Up)
                ),
            })
        });
        list(out, "Impossible", &causes.unique().collect_vec())?;
        if self.tuning.after.paths.iter().any(|path| path.delay.steps().is_empty()) {
            list(out, "Without a bound", &self.tuning.after.warnings.iter().take(SHOWN).collect_vec())?;
        }
        Ok(())
    }
}

/// Writes a table of the first few of `rows`, if there are any.
fn write_table(out: &mut dyn Write, title: &str, table: &Table, rows: usize) -> io::Result<()> {
    if rows > 0 {
        heading(out, title)?;
        table.write(out)?;
    }
    if rows > SHOWN {
        writeln!(out, "  and {} more (--format json lists all)", rows - SHOWN)?;
    }
    Ok(())
}

impl Output for TuningOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let tuning = &self.tuning;
        match format {
            Format::Table => self.write_summary(out),
            Format::Csv => {
                let mut csv = Csv::new(out, ["flow", "key", "from", "to"])?;
                for Change { flow, from, to } in &tuning.changes {
                    csv.row([flow, to.key(), &from.to_string(), &to.to_string()].map(Into::into))?;
                }
                csv.finish()
            }
            Format::Json => {
                let document = Document {
                    schema: 1,
                    network: self.input.name(),
                    method: tuning.after.method,
                    phasing: tuning.after.phasing,
                    vary: &self.options.vary,
                    seed: self.options.seed,
                    budget: tuning.budget,
                    spent: tuning.spent,
                    interrupted: tuning.interrupted,
                    proven: self.passed(),
                    before: Standing::of(&tuning.before),
                    after: Standing::of(&tuning.after),
                    changes: &tuning.changes,
                    broken: self.broken(),
                    unproven: &tuning.unproven,
                    not_understood: &tuning.after.not_understood,
                };
                write_json(out, &document)
            }
        }
    }

    fn passed(&self) -> bool {
        self.tuning.after.is_proven()
    }

    fn warnings(&self) -> Vec<String> {
        self.tuning.warnings.iter().chain(&self.tuning.after.warnings).cloned().collect()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.input.files().to_vec()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        dir.write("tuned.toml", |out| out.write_all(self.tuning.to_toml().as_bytes()))?;
        dir.write("tuning.json", |out| self.write(Format::Json, out))
    }
}
