//! The table, JSON and CSV of `explain --port`.

use std::io::{self, Write};
use std::path::PathBuf;

use itertools::Itertools;

use super::scenario::{ASSUMPTIONS, describe_scenario, scenario_table};
use crate::Result;
use crate::output::number::{self, Round};
use crate::output::table::{Table, Tone, Unit, list, paragraph};
use crate::output::{BacklogOutput, Format, OutDir, Output, SCHEMA, write_json};
use crate::simulation::Occupant;
use crate::text::{counted, on_side, shortened};

const MOST_OCCUPANTS: usize = 10;

impl BacklogOutput {
    fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { explanation, bound, .. } = self;
        let network = on_side(self.network.name(), explanation.network);
        paragraph(out, &format!("Port {} → {} in {network}", explanation.node, explanation.to))?;
        let bytes = Unit::Bytes.show(explanation.reached_bytes, Round::Nearest);
        let reached = format!("{bytes} in {}", counted(explanation.reached_frames, "frame"));
        let range = match bound.worst_backlog_bytes.zip(bound.worst_backlog_frames) {
            None => format!("A backlog of {reached} occurs, and the analysis finds no bound."),
            Some((worst, frames)) => format!(
                "The scenario reaches a backlog of {reached}. The bounds are {} and {}.",
                number::bytes_bound(Some(worst)),
                counted(frames as usize, "frame")
            ),
        };
        paragraph(out, &range)?;
        self.requirements.verdicts(out)?;
        if self.certainly_overflows() {
            writeln!(out, "{}", Tone::Bad.paint("The buffer certainly overflows in this scenario."))?;
        }

        let total = |flows: &[&Occupant]| flows.iter().map(|flow| flow.bytes).sum::<f64>();
        let mut write = |title, key, groups: &[(String, Vec<&Occupant>)]| {
            Table::of(groups)
                .words(key, |it| shortened(&it.0, 32))
                .count("", "frames", |it| it.1.iter().map(|flow| flow.frames).sum::<usize>())
                .figure("", "backlog", Unit::Bytes, Round::Nearest, |it| total(&it.1))
                .figure("", "share", Unit::Share, Round::Nearest, |it| {
                    total(&it.1) / explanation.reached_bytes
                })
                .titled(out, title)
        };
        let occupants = &explanation.occupants;
        let inputs = occupants.iter().filter_map(|flow| flow.from.clone()).unique().map(|input| {
            let flows = occupants.iter().filter(|flow| flow.from.as_ref() == Some(&input)).collect_vec();
            (input, flows)
        });
        let inputs = inputs.sorted_by(|a, b| total(&b.1).total_cmp(&total(&a.1))).collect_vec();
        if inputs.len() > 1 {
            write("Where the backlog comes from", "input", &inputs)?;
        }
        let (most, rest) = occupants.split_at(occupants.len().min(MOST_OCCUPANTS));
        let rest = (!rest.is_empty()).then(|| (counted(rest.len(), "other flow"), rest.iter().collect()));
        let flows = most.iter().map(|flow| (flow.flow.clone(), vec![flow])).chain(rest).collect_vec();
        write("The flows that fill it most", "flow", &flows)?;
        self.requirements.write_remedies(out)?;
        list(out, "Passed over", &self.network.passed_over)?;
        describe_scenario(out, &explanation.scenario, "")
    }

    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { explanation, bound, .. } = self;
        let document = document! {
            schema: SCHEMA,
            network: self.network.name(),
            node: &explanation.node,
            to: &explanation.to,
            #[serde(flatten)]
            side: explanation.network.map(|side| document! { side: side }),
            reached_bytes: explanation.reached_bytes,
            reached_frames: explanation.reached_frames,
            at_us: explanation.at_us,
            worst_backlog_bytes: bound.worst_backlog_bytes,
            worst_backlog_frames: bound.worst_backlog_frames,
            certainly_overflows: self.certainly_overflows(),
            assumptions: ASSUMPTIONS,
            occupants: self.occupants(),
            #[serde(flatten)]
            requirements: &self.requirements,
            scenario: &explanation.scenario,
            passed_over: &self.network.passed_over,
        };
        write_json(out, &document)
    }

    fn occupants(&self) -> Table<'_> {
        Table::of(&self.explanation.occupants)
            .data("flow", |it| &it.flow)
            .data("from", |it| it.from.as_ref())
            .data("frames", |it| it.frames)
            .data("bytes", |it| it.bytes)
            .id(&self.network, |it| Some(&it.flow))
            .table()
    }
}

impl Output for BacklogOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.table(out),
            Format::Json => self.json(out),
            Format::Csv => self.occupants().csv(out),
        }
    }

    fn passed(&self) -> bool {
        self.bound.worst_backlog_bytes.is_some() && self.requirements.are_proven()
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.network.files.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        let names = [self.explanation.node.as_str(), &self.explanation.to];
        let [json, occupants, scenario] =
            [("backlog-explanation", "json"), ("occupants", "csv"), ("backlog-scenario", "csv")]
                .map(|(kind, extension)| dir.file_name(kind, &names, extension));
        dir.write(&json, |out| self.json(out))?;
        dir.write(&occupants, |out| self.occupants().csv(out))?;
        dir.write(&scenario, |out| scenario_table(&self.explanation.scenario).csv(out))
    }
}
