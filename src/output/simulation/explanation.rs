//! The table, JSON and CSV of `explain`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::requirements::Requirements;
use super::scenario::{ASSUMPTIONS, describe_scenario, scenario_csv};
use super::summary::on_side;
use super::timeline;
use crate::Result;
use crate::analysis::{Argument, Method, Options, PathResult, Verdict, analyze_with_progress};
use crate::network::{Network, Side};
use crate::output::analysis::json::SCHEMA;
use crate::output::csv::{Csv, Field};
use crate::output::number::{self, Round};
use crate::output::table::{Table, Tone, heading, paragraph};
use crate::output::text::{counted, shortened};
use crate::output::{Format, OutDir, Output, write_json};
use crate::progress::Progress;
use crate::simulation::{ExplainedHop, Explanation, ScenarioFrame, explain_with_progress, find_path};
use crate::tune::Remedies;

const MOST_CONTRIBUTORS: usize = 5;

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
    network: Arc<Network>,
    pub(super) explanation: Explanation,
    pub(super) bound: PathResult,
    requirements: Requirements,
    warnings: Vec<String>,
}

impl Output for ExplanationOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.table(out),
            Format::Json => self.json(out),
            Format::Csv => self.hops_csv(out),
        }
    }

    fn passed(&self) -> bool {
        self.is_proven() && self.requirements.are_proven()
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.network.files.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        let names = [self.explanation.flow.as_str(), &self.explanation.destination];
        let [json, hops, scenario, picture] =
            [("explanation", "json"), ("hops", "csv"), ("scenario", "csv"), ("timeline", "svg")]
                .map(|(kind, extension)| dir.file_name(kind, &names, extension));
        dir.write(&json, |out| self.json(out))?;
        dir.write(&hops, |out| self.hops_csv(out))?;
        dir.write(&scenario, |out| scenario_csv(out, &self.explanation.scenario))?;
        dir.write(&picture, |out| out.write_all(timeline::svg(self)?.as_bytes()))
    }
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
        let bound = analysis.paths.swap_remove(index.place);
        let warnings = if bound.worst_case_us.is_none() { analysis.warnings } else { Vec::new() };
        Ok(Self { network, explanation, bound, requirements, warnings })
    }

    /// The scenario, hop by hop.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }

    /// The path's worst case.
    pub fn bound(&self) -> &PathResult {
        &self.bound
    }

    /// What would prove each requirement on the path that is not proven.
    pub fn remedies(&self) -> &[Remedies] {
        &self.requirements.remedies
    }

    /// Each hop, with the bound on the delay from the release to its end.
    fn hops(&self) -> impl Iterator<Item = (&ExplainedHop, Option<f64>)> {
        self.explanation.hops.iter().zip(self.bound.hops.iter().map(|hop| hop.worst_so_far_us))
    }

    /// Whether a worst case exists, and is within the deadline if there is one.
    fn is_proven(&self) -> bool {
        self.network.not_understood.is_empty()
            && self
                .bound
                .worst_case_us
                .is_some_and(|worst| self.bound.deadline_us.is_none_or(|deadline| worst <= deadline))
    }

    fn exceeds_deadline(&self) -> bool {
        self.bound.deadline_us.is_some_and(|deadline| self.explanation.reached_us > deadline)
    }

    /// Where the true worst case lies, as a sentence.
    pub(super) fn range(&self) -> String {
        let reached = number::time(self.explanation.reached_us, Round::Down);
        match self.bound.worst_case_us {
            None => format!("A delay of {reached} occurs, and the analysis finds no bound."),
            Some(worst) if number::time(worst, Round::Up) == reached => {
                format!("The worst case is {reached}: the scenario reaches the bound.")
            }
            Some(worst) => format!(
                "The worst case lies between {reached}, which the scenario reaches, and the bound of {}, which \
                 is {} more.",
                number::time(worst, Round::Up),
                number::percent(worst / self.explanation.reached_us - 1.0, Round::Up)
            ),
        }
    }

    fn deadline_verdict(&self) -> Option<String> {
        let deadline = number::time(self.bound.deadline_us?, Round::Nearest);
        let soft = self.bound.deadline_epsilon.is_some();
        Some(match (self.exceeds_deadline(), self.is_proven()) {
            (_, true) => Tone::Good.paint(&format!("The deadline of {deadline} is met.")),
            _ if soft => {
                let verdict = match self.requirements.soft {
                    Some(Verdict::Met) => ", and met at its probability",
                    Some(_) => ", and not proven at its probability either",
                    None => "",
                };
                format!(
                    "The deadline of {deadline} is soft{verdict}. `tailbound analyze` bounds how often it is missed."
                )
            }
            (true, _) => {
                Tone::Bad.paint(&format!("The deadline of {deadline} is certainly missed in this scenario."))
            }
            _ => format!("The deadline of {deadline} is neither proven nor shown to be missed."),
        })
    }

    fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        let explanation = &self.explanation;
        let time = |micros: f64| number::time(micros, Round::Nearest);
        let port = |hop: &ExplainedHop| format!("{} → {}", shortened(&hop.node, 24), shortened(&hop.to, 24));
        let route = self.bound.route.join(" → ");
        paragraph(
            out,
            &format!(
                "{} in {}: {route}",
                explanation.flow,
                on_side(self.network.name(), explanation.network)
            ),
        )?;
        paragraph(out, &self.range())?;
        if self.bound.worst_case_us.is_some() {
            paragraph(out, &format!("The bound comes from {}.", self.bound.argument))?;
        }
        if let Some(verdict) = self.deadline_verdict() {
            writeln!(out, "{verdict}")?;
        }
        self.requirements.verdicts(out)?;

        heading(out, "The observed frame, hop by hop")?;
        let columns =
            ["latency", "waiting", "own frame", "cut-through", "delay", "cable", "so far", "bound so far"];
        let mut table = Table::new().left(["port"]).right(columns);
        // A column that is empty throughout is left out.
        let unless_zero = |micros: f64| if micros == 0.0 { String::new() } else { time(micros) };
        let saved = |micros: f64| if micros == 0.0 { String::new() } else { format!("-{}", time(micros)) };
        for (hop, bound) in self.hops() {
            table.row([
                port(hop),
                time(hop.latency_us),
                time(hop.waiting_us),
                time(hop.transmission_us),
                saved(hop.head_start_us),
                time(hop.delay_us),
                unless_zero(hop.propagation_us),
                time(hop.reached_so_far_us),
                number::time_bound(bound),
            ]);
        }
        let (receiving, none) = (explanation.receive_latency_us, String::new);
        if receiving > 0.0 {
            table.row([
                format!("{} receives", shortened(&explanation.destination, 24)),
                time(receiving),
                none(),
                none(),
                none(),
                time(receiving),
                none(),
                time(explanation.reached_us),
                number::time_bound(self.bound.worst_case_us),
            ]);
        }
        let sum = |part: fn(&ExplainedHop) -> f64| explanation.hops.iter().map(part).sum::<f64>();
        table.row([
            "in all".into(),
            time(sum(|hop| hop.latency_us) + receiving),
            time(sum(|hop| hop.waiting_us)),
            time(sum(|hop| hop.transmission_us)),
            saved(sum(|hop| hop.head_start_us)),
            time(sum(|hop| hop.delay_us) + receiving),
            unless_zero(sum(|hop| hop.propagation_us)),
            none(),
            none(),
        ]);
        table.write(out)?;

        if explanation.hops.iter().any(|hop| !hop.contributors.is_empty()) {
            heading(out, "The flows that it waits for most")?;
            let mut table = Table::new().left(["port", "flow"]).right(["frames", "waiting", "share"]);
            for hop in &explanation.hops {
                // A line for the rest is pointless if the rest is one flow.
                let all = hop.contributors.len();
                let (most, rest) = hop.contributors.split_at(if all > MOST_CONTRIBUTORS + 1 {
                    MOST_CONTRIBUTORS
                } else {
                    all
                });
                let rest = (!rest.is_empty()).then(|| (counted(rest.len(), "other flow"), rest));
                let groups = most.chunks(1).map(|flow| (shortened(&flow[0].flow, 32), flow)).chain(rest);
                for (place, (name, flows)) in groups.enumerate() {
                    let waiting: f64 = flows.iter().map(|flow| flow.waiting_us).sum();
                    table.row([
                        if place == 0 { port(hop) } else { String::new() },
                        name,
                        flows.iter().map(|flow| flow.frames).sum::<usize>().to_string(),
                        time(waiting),
                        number::percent(waiting / hop.waiting_us, Round::Nearest),
                    ]);
                }
            }
            table.write(out)?;
        }

        self.requirements.write_remedies(out)?;
        describe_scenario(out, &explanation.scenario, ", and draws a timeline")
    }

    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let explanation = &self.explanation;
        let document = Document {
            schema: SCHEMA,
            network: self.network.name(),
            flow: &explanation.flow,
            destination: &explanation.destination,
            side: explanation.network,
            route: &self.bound.route,
            best_case_us: self.bound.best_case_us,
            reached_us: explanation.reached_us,
            receive_latency_us: explanation.receive_latency_us,
            worst_case_us: self.bound.worst_case_us,
            argument: self.bound.argument,
            deadline_us: self.bound.deadline_us,
            certainly_missed: self.exceeds_deadline() && self.bound.deadline_epsilon.is_none(),
            assumptions: ASSUMPTIONS,
            hops: self.hops().map(|(hop, worst_so_far_us)| Hop { hop, worst_so_far_us }).collect(),
            requirements: &self.requirements,
            scenario: &explanation.scenario,
        };
        write_json(out, &document)
    }

    fn hops_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let times =
            ["latency", "waiting", "transmission", "head_start", "delay", "reached_so_far", "worst_so_far"];
        let headings =
            ["node", "to"].map(String::from).into_iter().chain(times.map(|time| format!("{time}_us")));
        let mut csv = Csv::new(out, headings.chain(["main_contributors".into(), "propagation_us".into()]))?;
        for (hop, bound) in self.hops() {
            let times = [
                hop.latency_us,
                hop.waiting_us,
                hop.transmission_us,
                hop.head_start_us,
                hop.delay_us,
                hop.reached_so_far_us,
            ];
            let flows = hop.contributors.iter().take(MOST_CONTRIBUTORS).map(|flow| &flow.flow).join("; ");
            let fields = [&hop.node, &hop.to].map(Field::from).into_iter().chain(times.map(Field::from));
            csv.row(fields.chain([Field::bound(bound), flows.into(), hop.propagation_us.into()]))?;
        }
        csv.finish()
    }
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    network: &'a str,
    flow: &'a str,
    destination: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    side: Option<Side>,
    route: &'a [String],
    best_case_us: f64,
    reached_us: f64,
    receive_latency_us: f64,
    worst_case_us: Option<f64>,
    argument: Argument,
    deadline_us: Option<f64>,
    certainly_missed: bool,
    assumptions: [&'a str; 2],
    hops: Vec<Hop<'a>>,
    #[serde(flatten)]
    requirements: &'a Requirements,
    scenario: &'a [ScenarioFrame],
}

#[derive(Serialize)]
struct Hop<'a> {
    #[serde(flatten)]
    hop: &'a ExplainedHop,
    worst_so_far_us: Option<f64>,
}
