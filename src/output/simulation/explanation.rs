//! The table, JSON and CSV of `explain`.

use std::collections::HashSet;
use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use crate::analysis::PathResult;
use crate::network::Network;
use crate::output::analysis::json::SCHEMA;
use crate::output::csv::{Csv, Field};
use crate::output::number::{self, Round};
use crate::output::table::{Table, Tone, heading, list, paragraph};
use crate::output::text::{counted, shortened};
use crate::output::write_json;
use crate::simulation::{ExplainedHop, Explanation};

const MOST_CONTRIBUTORS: usize = 5;

pub(super) const ASSUMPTIONS: [&str; 2] = [
    "The scenario is legal: each flow keeps to its least gap and its jitter and sends its largest frames, every \
     link has its least rate and every node its greatest latency.",
    "It needs the flows to line up exactly, so it says nothing about how likely such a delay is.",
];

/// A scenario for one path, beside that path's worst-case bound.
pub(crate) struct Evidence<'a> {
    pub network: &'a Network,
    pub explanation: &'a Explanation,
    pub bound: &'a PathResult,
}

impl Evidence<'_> {
    /// Each hop, with the bound on the delay from the release to its end.
    fn hops(&self) -> impl Iterator<Item = (&ExplainedHop, Option<f64>)> {
        self.explanation.hops.iter().zip(self.bound.hops.iter().map(|hop| hop.worst_so_far_us))
    }

    /// Whether a worst case exists, and is within the deadline if there is one.
    pub fn is_proven(&self) -> bool {
        self.bound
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
            _ if soft => format!(
                "The deadline of {deadline} is soft: `tailbound analyze` bounds how often it is missed."
            ),
            (true, _) => {
                Tone::Bad.paint(&format!("The deadline of {deadline} is certainly missed in this scenario."))
            }
            _ => format!("The deadline of {deadline} is neither proven nor shown to be missed."),
        })
    }

    pub fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        let explanation = self.explanation;
        let time = |micros: f64| number::time(micros, Round::Nearest);
        let port = |hop: &ExplainedHop| format!("{} → {}", shortened(&hop.node, 24), shortened(&hop.to, 24));
        let route = self.bound.route.join(" → ");
        paragraph(out, &format!("{} in {}: {route}", explanation.flow, self.network.name()))?;
        paragraph(out, &self.range())?;
        if let Some(verdict) = self.deadline_verdict() {
            writeln!(out, "{verdict}")?;
        }

        heading(out, "The observed frame, hop by hop")?;
        let columns = ["latency", "waiting", "own frame", "cut-through", "delay", "so far", "bound so far"];
        let mut table = Table::new().left(["port"]).right(columns);
        let saved = |micros: f64| if micros > 0.0 { format!("-{}", time(micros)) } else { String::new() };
        for (hop, bound) in self.hops() {
            let parts = [hop.latency_us, hop.waiting_us, hop.transmission_us].map(time);
            let sums = [saved(hop.head_start_us), time(hop.delay_us), time(hop.reached_so_far_us)];
            table.row([port(hop)].into_iter().chain(parts).chain(sums).chain([number::time_bound(bound)]));
        }
        let sum = |part: fn(&ExplainedHop) -> f64| explanation.hops.iter().map(part).sum::<f64>();
        let parts =
            [sum(|hop| hop.latency_us), sum(|hop| hop.waiting_us), sum(|hop| hop.transmission_us)].map(time);
        let sums =
            [saved(sum(|hop| hop.head_start_us)), time(explanation.reached_us), String::new(), String::new()];
        table.row(["in all".to_owned()].into_iter().chain(parts).chain(sums));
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

        let flows: HashSet<_> = explanation.scenario.iter().map(|frame| &frame.flow).collect();
        let size = format!(
            "It has {} of {}. --format json lists them; --out DIR writes them as CSV, and draws a timeline.",
            counted(explanation.scenario.len(), "frame"),
            counted(flows.len(), "flow")
        );
        list(out, "Scenario", &[ASSUMPTIONS[0], ASSUMPTIONS[1], &size])
    }

    pub fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let explanation = self.explanation;
        let frames = explanation.scenario.iter().map(|frame| Frame {
            flow: &frame.flow,
            release_us: frame.release_us,
            payload_bytes: match frame.payload_bytes {
                whole if whole.fract() == 0.0 => (whole as u64).into(),
                bytes => bytes.into(),
            },
        });
        let document = Document {
            schema: SCHEMA,
            network: self.network.name(),
            flow: &explanation.flow,
            destination: &explanation.destination,
            route: &self.bound.route,
            best_case_us: self.bound.best_case_us,
            reached_us: explanation.reached_us,
            worst_case_us: self.bound.worst_case_us,
            deadline_us: self.bound.deadline_us,
            certainly_missed: self.exceeds_deadline() && self.bound.deadline_epsilon.is_none(),
            assumptions: ASSUMPTIONS,
            hops: self.hops().map(|(hop, worst_so_far_us)| Hop { hop, worst_so_far_us }).collect(),
            scenario: frames.collect(),
        };
        write_json(out, &document)
    }

    pub fn hops_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let times =
            ["latency", "waiting", "transmission", "head_start", "delay", "reached_so_far", "worst_so_far"];
        let headings =
            ["node", "to"].map(String::from).into_iter().chain(times.map(|time| format!("{time}_us")));
        let mut csv = Csv::new(out, headings.chain(["main_contributors".into()]))?;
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
            csv.row(fields.chain([Field::bound(bound), flows.into()]))?;
        }
        csv.finish()
    }

    pub fn scenario_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = Csv::new(out, ["flow", "release_us", "payload_bytes"])?;
        for frame in &self.explanation.scenario {
            csv.row([(&frame.flow).into(), frame.release_us.into(), frame.payload_bytes.into()])?;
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
    route: &'a [String],
    best_case_us: f64,
    reached_us: f64,
    worst_case_us: Option<f64>,
    deadline_us: Option<f64>,
    certainly_missed: bool,
    assumptions: [&'a str; 2],
    hops: Vec<Hop<'a>>,
    scenario: Vec<Frame<'a>>,
}

#[derive(Serialize)]
struct Hop<'a> {
    #[serde(flatten)]
    hop: &'a ExplainedHop,
    worst_so_far_us: Option<f64>,
}

#[derive(Serialize)]
struct Frame<'a> {
    flow: &'a str,
    release_us: f64,
    payload_bytes: serde_json::Value,
}
