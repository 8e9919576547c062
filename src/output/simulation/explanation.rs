//! The table, JSON and CSV of `explain`.

use std::io::{self, Write};
use std::path::PathBuf;

use itertools::{Itertools, chain};

use super::scenario::{ASSUMPTIONS, describe_scenario, scenario_table};
use super::timeline;
use crate::Result;
use crate::analysis::Verdict;
pub(super) use crate::output::ExplanationOutput;
use crate::output::number::{self, Round};
use crate::output::table::{Table, Tone, Unit, Value, list, paragraph};
use crate::output::{Format, OutDir, Output, SCHEMA, write_json};
use crate::simulation::{Contribution, ExplainedHop};
use crate::text::{counted, on_side, shortened};

const MOST_CONTRIBUTORS: usize = 5;

impl Output for ExplanationOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.table(out),
            Format::Json => self.json(out),
            Format::Csv => self.hops_table().csv(out),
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
        dir.write(&hops, |out| self.hops_table().csv(out))?;
        dir.write(&scenario, |out| scenario_table(&self.explanation.scenario).csv(out))?;
        dir.write(&picture, |out| out.write_all(timeline::svg(self).as_bytes()))
    }
}

impl ExplanationOutput {
    /// Each hop, with the bound on the delay from the release to its end.
    fn hops(&self) -> impl Iterator<Item = (&ExplainedHop, Option<f64>)> {
        self.explanation.hops.iter().zip(self.bound.hops.iter().map(|hop| hop.worst_so_far_us))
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
        let route = self.bound.route.join(" → ");
        paragraph(
            out,
            &format!(
                "{}{} in {}: {route}",
                explanation.flow,
                self.network.id_of(&explanation.flow).map_or(String::new(), |id| format!(" (id {id})")),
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

        self.parts().titled(out, "The observed frame, hop by hop")?;
        self.contributors().titled(out, "The flows that it waits for most")?;
        self.requirements.write_remedies(out)?;
        list(out, "Passed over", &self.network.passed_over)?;
        describe_scenario(out, &explanation.scenario, ", and draws a timeline")
    }

    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let explanation = &self.explanation;
        let document = document! {
            schema: SCHEMA,
            network: self.network.name(),
            flow: &explanation.flow,
            destination: &explanation.destination,
            #[serde(flatten)]
            side: explanation.network.map(|side| document! { side: side }),
            route: &self.bound.route,
            best_case_us: self.bound.best_case_us,
            reached_us: explanation.reached_us,
            receive_latency_us: explanation.receive_latency_us,
            worst_case_us: self.bound.worst_case_us,
            argument: self.bound.argument,
            deadline_us: self.bound.deadline_us,
            certainly_missed: self.exceeds_deadline() && self.bound.deadline_epsilon.is_none(),
            assumptions: ASSUMPTIONS,
            hops: self.hops().map(|(hop, so_far)| document! { #[serde(flatten)] hop: hop, worst_so_far_us: so_far }).collect_vec(),
            #[serde(flatten)]
            requirements: &self.requirements,
            scenario: &explanation.scenario,
            id: self.network.id_of(&explanation.flow),
            passed_over: &self.network.passed_over,
        };
        write_json(out, &document)
    }

    fn hops_table(&self) -> Table<'_> {
        Table::of(self.hops())
            .data("node", |(hop, _)| &hop.node)
            .data("to", |(hop, _)| &hop.to)
            .data("latency_us", |(hop, _)| hop.latency_us)
            .data("waiting_us", |(hop, _)| hop.waiting_us)
            .data("transmission_us", |(hop, _)| hop.transmission_us)
            .data("head_start_us", |(hop, _)| hop.head_start_us)
            .data("delay_us", |(hop, _)| hop.delay_us)
            .data("reached_so_far_us", |(hop, _)| hop.reached_so_far_us)
            .data("worst_so_far_us", |(_, bound)| Value::bound(bound))
            .data("main_contributors", |(hop, _)| {
                hop.contributors.iter().take(MOST_CONTRIBUTORS).map(|it| &it.flow).join("; ")
            })
            .data("propagation_us", |(hop, _)| hop.propagation_us)
            .table()
    }

    /// The parts of the delay at each hop, at the receiver and in all.
    fn parts(&self) -> Table<'_> {
        let (explanation, receiving) = (&self.explanation, self.explanation.receive_latency_us);
        // A row sums some hops and a time to receive, and may end at a time so far with its bound.
        let hops = explanation.hops.chunks(1).zip(self.hops());
        let rows = chain!(
            hops.map(|(hops, (hop, bound))| (hops, 0.0, Some((hop.reached_so_far_us, bound)))),
            (receiving > 0.0).then_some((
                &[][..],
                receiving,
                Some((explanation.reached_us, self.bound.worst_case_us))
            )),
            [(&explanation.hops[..], receiving, None)],
        );
        let sum = |hops: &[ExplainedHop], part: fn(&ExplainedHop) -> f64| {
            hops.iter().map(part).reduce(|a, b| a + b)
        };
        let (us, near) = (Unit::Us, Round::Nearest);
        Table::of(rows)
            .words("port", |row| match row {
                (.., None) => "in all".into(),
                ([hop], ..) => port(hop),
                _ => format!("{} receives", shortened(&explanation.destination, 24)),
            })
            .figure("", "latency", us, near, move |row| {
                sum(row.0, |hop| hop.latency_us).unwrap_or(0.0) + row.1
            })
            .figure("", "waiting", us, near, move |row| sum(row.0, |hop| hop.waiting_us))
            .figure("", "own frame", us, near, move |row| sum(row.0, |hop| hop.transmission_us))
            .figure("", "cut-through", us, near, move |row| {
                sum(row.0, |hop| -hop.head_start_us).filter(|&it| it != 0.0)
            })
            .figure("", "delay", us, near, move |row| sum(row.0, |hop| hop.delay_us).unwrap_or(0.0) + row.1)
            .figure("", "cable", us, near, move |row| {
                sum(row.0, |hop| hop.propagation_us).filter(|&it| it != 0.0)
            })
            .figure("", "so far", us, near, |row| row.2.map(|(reached, _)| reached))
            .figure("", "bound so far", us, Round::Up, |row| row.2.map(|(_, bound)| Value::bound(bound)))
            .table()
    }

    /// At each hop, a row for each of the first flows that the frame waits for, and one for the rest.
    fn contributors(&self) -> Table<'_> {
        let rows = self.explanation.hops.iter().flat_map(|hop| {
            // A line for the rest is pointless if the rest is one flow.
            let all = hop.contributors.len();
            let (most, rest) =
                hop.contributors.split_at(if all > MOST_CONTRIBUTORS + 1 { MOST_CONTRIBUTORS } else { all });
            most.chunks(1)
                .chain((!rest.is_empty()).then_some(rest))
                .enumerate()
                .map(move |(at, flows)| (hop, at, flows))
        });
        let waiting = |flows: &[Contribution]| flows.iter().map(|flow| flow.waiting_us).sum::<f64>();
        Table::of(rows)
            .words("port", |(hop, at, _)| (at == 0).then(|| port(hop)))
            .words("flow", |(.., flows)| match flows {
                [only] => shortened(&only.flow, 32),
                rest => counted(rest.len(), "other flow"),
            })
            .count("", "frames", |(.., flows)| flows.iter().map(|flow| flow.frames).sum::<usize>())
            .figure("", "waiting", Unit::Us, Round::Nearest, move |(.., flows)| waiting(flows))
            .figure("", "share", Unit::Share, Round::Nearest, move |(hop, _, flows)| {
                waiting(flows) / hop.waiting_us
            })
            .table()
    }
}

fn port(hop: &ExplainedHop) -> String {
    format!("{} → {}", shortened(&hop.node, 24), shortened(&hop.to, 24))
}
