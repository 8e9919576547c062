//! What `tune` changed and what that did, as a summary, JSON and CSV.

mod remedies;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::number::{Round, fixed, percent, time};
use super::table::{Table, Tone, list, paragraph, toned_paragraph};
use super::{Format, OutDir, Output, SCHEMA, TuningOutput, network_file, write_json};
use crate::Result;
use crate::network::Network;
use crate::text::{counted, few};
use crate::tune::{Change, Impossible, Setting, Standing, Tuning};

/// The rows that the summary shows of each table.
const SHOWN: usize = 15;

impl TuningOutput {
    /// Writes the tuned network to `file`, as [`Network::save`] does. As TOML, it keeps the input's text.
    ///
    /// # Errors
    /// If the file cannot be written, or is an input.
    pub fn save_network(&self, file: &Path) -> Result<()> {
        network_file::check_target(file, &self.input)?;
        network_file::write(&self.tuning.network, file, || self.tuning.to_toml())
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
            ("bag", counted(count("bag"), "BAG")),
            ("lmax", format!("{} Lmax", count("lmax"))),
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
            _ if after.overloaded_flows > 0 => {
                format!("{} overloaded by messages", counted(after.overloaded_flows, "flow"))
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
        list(out, "Passed over", &self.input.passed_over)?;

        type Measure = fn(&Standing) -> Option<String>;
        let measures: [(&str, bool, Measure); 6] = [
            ("requirements proven", after.requirements > 0, |of| {
                Some(format!("{} of {}", of.proven, of.requirements))
            }),
            ("bandwidth of messages", after.bandwidth_mbit_s.is_some(), |of| {
                Some(format!("{} Mbit/s", fixed(of.bandwidth_mbit_s?, 3, Round::Up)))
            }),
            ("overloaded flows", before.overloaded_flows + after.overloaded_flows > 0, |of| {
                Some(of.overloaded_flows.to_string())
            }),
            ("least margin", after.requirements > 0, |of| Some(percent(of.least_margin?, Round::Down))),
            ("unbounded paths", before.unbounded_paths + after.unbounded_paths > 0, |of| {
                Some(of.unbounded_paths.to_string())
            }),
            ("mean worst case", true, |of| Some(time(of.mean_worst_case_us?, Round::Up))),
        ];
        Table::of(measures.into_iter().filter(|measure| measure.1))
            .words(" ", |it| it.0)
            .figures("before", |it| it.2(&before).unwrap_or("-".into()))
            .figures("after", |it| it.2(&after).unwrap_or("-".into()))
            .titled(out, self.input.name())?;

        // Offsets are many and alike, so they come last.
        let ordered = changes.iter().sorted_by_key(|change| matches!(change.to, Setting::Offset(_)));
        write_first(out, "Changes", changes_table(&self.input, ordered))?;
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
        let unproven = self.tuning.unproven.iter().sorted_by_key(|left| left.impossible.is_none());
        let table = Table::of(unproven.clone())
            .words("requirement", |it| it.requirement.kind.to_string())
            .text("", "of", |it| &it.place)
            .figures("limit", |it| it.requirement.unit().bound(Some(it.requirement.limit)))
            .figures("bound", |it| it.requirement.unit().bound(it.requirement.bound))
            .text("", "held up by", |it| &it.held_up_by)
            .words(" ", |it| it.impossible.as_ref().map(|_| "impossible"));
        write_first(out, "Not proven", table.table())?;
        let causes = unproven.take(SHOWN).filter_map(|left| {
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

fn changes_table<'a>(network: &'a Network, changes: impl IntoIterator<Item = &'a Change>) -> Table<'a> {
    Table::of(changes)
        .name("flow", "flow", |it| &it.flow)
        .id(network, |it| Some(&it.flow))
        .name("key", "key", |it| it.to.key())
        .text("from", "from", |it| it.from.to_string())
        .shown(|it| it.texts()[0].clone())
        .text("to", "to", |it| it.to.to_string())
        .shown(|it| it.texts()[1].clone())
        .table()
}

/// Writes the first few rows of `table`, if there are any.
fn write_first(out: &mut dyn Write, title: &str, table: Table) -> io::Result<()> {
    let rows = table.rows.len();
    table.select(0..rows.min(SHOWN)).titled(out, title)?;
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
            Format::Csv => changes_table(&self.input, &tuning.changes).csv(out),
            Format::Json => {
                let document = document! {
                    schema: SCHEMA,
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
                    passed_over: &self.input.passed_over,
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
