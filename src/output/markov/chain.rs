//! A solved chain as a table, JSON and CSV.

use std::io::{self, Write};

use itertools::{Itertools, chain};
use ndarray::Array1;
use serde_json::{Value, json};

use super::{duration, figure, frequency};
use crate::markov::solution::{Shaped, Solution, mean_state};
use crate::markov::{Clock, QueueMeasures};
use crate::output::csv::{Csv, Field};
use crate::output::number::{Round, epsilon, probability};
use crate::output::table::{Table, heading, list, paragraph};
use crate::output::text::counted;

/// The most states in the table.
const MOST_ROWS: usize = 20;

/// One value for each state, with its headings in the table and in CSV.
struct Column<'a> {
    title: String,
    key: String,
    values: &'a Array1<f64>,
}

/// A time or a number of steps.
pub(super) fn moment(clock: Clock, time: f64) -> String {
    match clock {
        Clock::Discrete => format!("step {time}"),
        Clock::Continuous => duration(time),
    }
}

impl Solution {
    fn clock(&self) -> Clock {
        self.process.chain.clock()
    }

    fn columns(&self) -> Vec<Column<'_>> {
        let Solution { stationary, transients, shaped, sensitivity, .. } = self;
        let plain = |name: &str, values| Column { title: name.into(), key: name.into(), values };
        let unit = if self.clock() == Clock::Discrete { "steps" } else { "s" };
        chain!(
            transients.iter().map(|(time, law)| Column {
                title: format!("at {}", moment(self.clock(), *time)),
                key: format!("at_{time}_{unit}"),
                values: &law.probabilities,
            }),
            stationary.iter().map(|law| plain("stationary", law)),
            sensitivity
                .iter()
                .flat_map(|(_, range)| [plain("lowest", &range.lowest), plain("highest", &range.highest)]),
            shaped.iter().map(|shaped| plain("shaped", &shaped.run.probabilities)),
        )
        .collect()
    }

    fn write_states(&self, out: &mut dyn Write) -> io::Result<()> {
        let chain = &self.process.chain;
        let columns = self.columns();
        let mut table = Table::new().left(["state"]).right(columns.iter().map(|column| &column.title));
        for state in self.leading_states(MOST_ROWS) {
            table.row(chain!(
                [chain.name(state).into_owned()],
                columns.iter().map(|c| figure(c.values[state]))
            ));
        }
        if chain.is_numbered() {
            // The ends of the ranges are not laws.
            let is_law = |column: &Column| !["lowest", "highest"].contains(&column.key.as_str());
            let mean = |column: &Column| is_law(column).then(|| figure(mean_state(column.values)));
            table.row(chain!(["mean".to_owned()], columns.iter().map(|c| mean(c).unwrap_or_default())));
        }
        heading(out, "Probability of each state")?;
        table.write(out)?;
        if chain.state_count() > MOST_ROWS {
            let all = chain.state_count();
            paragraph(
                out,
                &format!("These are the {MOST_ROWS} likeliest of {all} states; --format csv gives all."),
            )?;
        }
        Ok(())
    }

    fn notes(&self, levels: &[f64]) -> Vec<String> {
        let Solution { process, stationary, transients, shaped, sensitivity, .. } = self;
        let mut notes = Vec::new();
        if let Some(law) = stationary {
            notes.push(format!(
                "The stationary law balances the flow into and out of the states to within {} of all flow.",
                probability(process.chain.imbalance(law).max(f64::EPSILON), Round::Up)
            ));
        }
        for &level in levels {
            let state = self.state_quantile(level).filter(|&state| state + 1 < process.chain.state_count());
            notes.extend(
                state.map(|n| format!("In the long run, P(state > {n}) is at most {}.", epsilon(level))),
            );
        }
        if let Some(error) = transients.iter().map(|law| law.1.error).reduce(f64::max) {
            let start = match process.initial[process.start()] {
                1.0 => format!("in `{}`", process.chain.name(process.start())),
                _ => "from the file's initial law".into(),
            };
            let error = probability(error, Round::Up);
            notes.push(format!(
                "The chain starts {start}. The errors of each later law sum to at most {error}."
            ));
        }
        if let Some((delta, _)) = sensitivity {
            notes.push(format!(
                "Each stationary probability stays between lowest and highest if every transition proportion is \
                 within {delta} of the file's."
            ));
        }
        notes.extend(shaped.as_ref().map(shaping_note));
        notes
    }
}

fn shaping_note(shaped: &Shaped) -> String {
    let outcome =
        if shaped.converged() { "met its stopping rule" } else { "fell short of its stopping rule" };
    let proof = match shaped.run.relative_error {
        Some(error) => format!("a proven relative error of at most {}", probability(error, Round::Up)),
        None => "no proven error".into(),
    };
    format!(
        "The shaped simulation {outcome} after {} steps, with {proof}. Its largest absolute error is {}; \
         that of Monte Carlo with as many steps is {}.",
        shaped.run.steps,
        probability(shaped.error, Round::Nearest),
        probability(shaped.monte_carlo_error, Round::Nearest)
    )
}

fn write_measures(out: &mut dyn Write, measures: &QueueMeasures) -> io::Result<()> {
    let mut table = Table::new().left(["measure"]).right(["value"]);
    for (name, value) in [
        ("utilisation of each server", figure(measures.utilization)),
        ("probability of loss", figure(measures.loss_probability)),
        ("probability of waiting", figure(measures.waiting_probability)),
        ("throughput", frequency(measures.throughput)),
        ("mean count", figure(measures.mean_count)),
        ("mean wait", duration(measures.mean_waiting)),
        ("mean delay", duration(measures.mean_delay)),
    ] {
        table.row([name.to_owned(), value]);
    }
    heading(out, "The queue in the long run")?;
    table.write(out)
}

impl Solution {
    pub(super) fn table(&self, levels: &[f64], out: &mut dyn Write) -> io::Result<()> {
        let Solution { name, process, measures, .. } = self;
        let states = counted(process.chain.state_count(), "state");
        let what = match (process.queue, self.clock()) {
            (Some(queue), _) => {
                format!("an {} queue, whose state is its number of customers", queue.notation())
            }
            (None, Clock::Discrete) => format!("a chain of {states} in discrete time"),
            (None, Clock::Continuous) => format!("a chain of {states} in continuous time"),
        };
        paragraph(out, &format!("{name}: {what}"))?;
        measures.iter().try_for_each(|measures| write_measures(out, measures))?;
        self.write_states(out)?;
        list(out, "Notes", &self.notes(levels))
    }

    pub(super) fn json<'a>(&'a self, levels: &'a [f64]) -> impl serde::Serialize + 'a {
        #[derive(serde::Serialize)]
        struct Law<'a> {
            #[serde(flatten)]
            facts: Value,
            probabilities: Option<&'a [f64]>,
        }
        #[derive(serde::Serialize)]
        struct Document<'a> {
            schema: u32,
            name: &'a str,
            time: &'a str,
            epsilon: &'a [f64],
            states: Vec<std::borrow::Cow<'a, str>>,
            stationary: Option<Law<'a>>,
            transient: Vec<Law<'a>>,
            queue: Option<Value>,
            sensitivity: Option<Value>,
            shaped: Option<Law<'a>>,
        }

        let Solution { name, process, stationary, measures, transients, shaped, sensitivity } = self;
        let chain = &process.chain;
        let mean = |law| chain.is_numbered().then(|| mean_state(law));
        let quantiles = levels.iter().map(|&level| self.state_quantile(level)).collect_vec();
        let (time, when) =
            if self.clock() == Clock::Discrete { ("discrete", "steps") } else { ("continuous", "time_s") };
        Document {
            schema: 1,
            name,
            time,
            epsilon: levels,
            states: (0..chain.state_count()).map(|state| chain.name(state)).collect(),
            stationary: stationary.as_ref().map(|law| Law {
                facts: json!({ "imbalance": chain.imbalance(law), "mean": mean(law), "quantiles": quantiles }),
                probabilities: law.as_slice(),
            }),
            transient: (transients.iter())
                .map(|(time, law)| Law {
                    facts: json!({ when: time, "error": law.error, "mean": mean(&law.probabilities) }),
                    probabilities: law.probabilities.as_slice(),
                })
                .collect(),
            queue: measures.map(|queue| {
                json!({
                    "utilization": queue.utilization,
                    "loss_probability": queue.loss_probability,
                    "waiting_probability": queue.waiting_probability,
                    "throughput_per_s": queue.throughput,
                    "mean_count": queue.mean_count,
                    "mean_waiting_us": queue.mean_waiting * 1e6,
                    "mean_delay_us": queue.mean_delay * 1e6,
                })
            }),
            sensitivity: sensitivity.as_ref().map(|(delta, range)| {
                json!({ "delta": delta, "lowest": range.lowest.as_slice(), "highest": range.highest.as_slice() })
            }),
            shaped: shaped.as_ref().map(|shaped| Law {
                facts: json!({
                    "steps": shaped.run.steps,
                    "converged": shaped.converged(),
                    "proven_relative_error": shaped.run.relative_error,
                    "error": shaped.error,
                    "monte_carlo_error": shaped.monte_carlo_error,
                }),
                probabilities: shaped.run.probabilities.as_slice(),
            }),
        }
    }

    pub(super) fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let (chain, columns) = (&self.process.chain, self.columns());
        let mut csv = Csv::new(out, chain!(["state"], columns.iter().map(|column| column.key.as_str())))?;
        for state in 0..chain.state_count() {
            csv.row(chain!(
                [chain.name(state).into()],
                columns.iter().map(|c| Field::from(c.values[state]))
            ))?;
        }
        csv.finish()
    }
}
