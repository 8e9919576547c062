//! The table, JSON and CSV of `explain --port`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::requirements::Requirements;
use super::scenario::{ASSUMPTIONS, describe_scenario, scenario_csv};
use super::summary::on_side;
use crate::Result;
use crate::analysis::{Method, Options, PortResult, RequirementKind, analyze_with_progress};
use crate::network::{Network, Side};
use crate::output::analysis::json::SCHEMA;
use crate::output::csv::{Csv, Field};
use crate::output::number::{self, Round};
use crate::output::table::{Table, Tone, heading, paragraph};
use crate::output::text::{counted, shortened};
use crate::output::{Format, OutDir, Output, write_json};
use crate::progress::Progress;
use crate::simulation::{BacklogExplanation, Occupant, ScenarioFrame, explain_backlog};
use crate::tune::Remedies;

const MOST_OCCUPANTS: usize = 10;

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
    network: Arc<Network>,
    explanation: BacklogExplanation,
    bound: PortResult,
    requirements: Requirements,
    warnings: Vec<String>,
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
            !requirement.kind.is_of_path() && is_here(&analysis.ports[requirement.index])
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

    fn certainly_overflows(&self) -> bool {
        self.requirements.all.iter().any(|buffer| match buffer.kind {
            RequirementKind::BufferFrames => self.explanation.reached_frames as f64 > buffer.limit,
            _ => self.explanation.reached_bytes > buffer.limit,
        })
    }

    fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { explanation, bound, .. } = self;
        let bytes = |bytes: f64| format!("{} B", number::fixed(bytes, 0, Round::Nearest));
        let network = on_side(self.network.name(), explanation.network);
        paragraph(out, &format!("Port {} → {} in {network}", explanation.node, explanation.to))?;
        let reached = format!(
            "{} in {}",
            bytes(explanation.reached_bytes),
            counted(explanation.reached_frames, "frame")
        );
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

        let row = |name: String, occupants: &[&Occupant]| {
            let sum: f64 = occupants.iter().map(|flow| flow.bytes).sum();
            let frames: usize = occupants.iter().map(|flow| flow.frames).sum();
            [
                name,
                frames.to_string(),
                bytes(sum),
                number::percent(sum / explanation.reached_bytes, Round::Nearest),
            ]
        };
        let table = |key| Table::new().left([key]).right(["frames", "backlog", "share"]);
        let occupants = explanation.occupants.iter().collect_vec();
        let inputs = occupants.iter().filter_map(|flow| flow.from.as_ref()).unique().collect_vec();
        if inputs.len() > 1 {
            heading(out, "Where the backlog comes from")?;
            let mut table = table("input");
            let from = |input| {
                occupants.iter().copied().filter(|flow| flow.from.as_ref() == Some(input)).collect_vec()
            };
            let total = |flows: &[&Occupant]| flows.iter().map(|flow| flow.bytes).sum::<f64>();
            let groups = inputs.into_iter().map(|input| (input, from(input)));
            for (input, flows) in groups.sorted_by(|a, b| total(&b.1).total_cmp(&total(&a.1))) {
                table.row(row(shortened(input, 32), &flows));
            }
            table.write(out)?;
        }
        heading(out, "The flows that fill it most")?;
        let mut table = table("flow");
        let (most, rest) = occupants.split_at(occupants.len().min(MOST_OCCUPANTS));
        for &flow in most {
            table.row(row(shortened(&flow.flow, 32), &[flow]));
        }
        if !rest.is_empty() {
            table.row(row(counted(rest.len(), "other flow"), rest));
        }
        table.write(out)?;
        self.requirements.write_remedies(out)?;
        describe_scenario(out, &explanation.scenario, "")
    }

    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { explanation, bound, .. } = self;
        let document = Document {
            schema: SCHEMA,
            network: self.network.name(),
            node: &explanation.node,
            to: &explanation.to,
            side: explanation.network,
            reached_bytes: explanation.reached_bytes,
            reached_frames: explanation.reached_frames,
            at_us: explanation.at_us,
            worst_backlog_bytes: bound.worst_backlog_bytes,
            worst_backlog_frames: bound.worst_backlog_frames,
            certainly_overflows: self.certainly_overflows(),
            assumptions: ASSUMPTIONS,
            occupants: &explanation.occupants,
            requirements: &self.requirements,
            scenario: &explanation.scenario,
        };
        write_json(out, &document)
    }

    fn occupants_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = Csv::new(out, ["flow", "from", "frames", "bytes"])?;
        for Occupant { flow, from, frames, bytes } in &self.explanation.occupants {
            csv.row([
                Field::from(flow),
                from.as_deref().unwrap_or_default().into(),
                (*frames as u64).into(),
                (*bytes).into(),
            ])?;
        }
        csv.finish()
    }
}

impl Output for BacklogOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.table(out),
            Format::Json => self.json(out),
            Format::Csv => self.occupants_csv(out),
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
        dir.write(&occupants, |out| self.occupants_csv(out))?;
        dir.write(&scenario, |out| scenario_csv(out, &self.explanation.scenario))
    }
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    network: &'a str,
    node: &'a str,
    to: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    side: Option<Side>,
    reached_bytes: f64,
    reached_frames: usize,
    at_us: f64,
    worst_backlog_bytes: Option<f64>,
    worst_backlog_frames: Option<u64>,
    certainly_overflows: bool,
    assumptions: [&'a str; 2],
    occupants: &'a [Occupant],
    #[serde(flatten)]
    requirements: &'a Requirements,
    scenario: &'a [ScenarioFrame],
}
