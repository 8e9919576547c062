//! A solved chain as a table, JSON and CSV.

use std::io::{self, Write};

use itertools::{Itertools, chain};
use serde_json::json;

use super::{duration, figure, frequency};
use crate::markov::solution::{Shaped, Solution, mean_state};
use crate::markov::{Clock, QueueMeasures};
use crate::output::SCHEMA;
use crate::output::number::{Round, epsilon, probability};
use crate::output::table::{Table, Unit, list, paragraph};
use crate::text::counted;

/// The most states in the table.
const MOST_ROWS: usize = 20;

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

    /// Each law at the `states`, and then its mean if that is wanted.
    pub(super) fn states(&self, states: impl IntoIterator<Item = usize>, with_mean: bool) -> Table<'_> {
        let Solution { process, stationary, transients, shaped, sensitivity, .. } = self;
        let plain = |name: &str, values, is_law| (name.to_owned(), name.to_owned(), values, is_law);
        let unit = if self.clock() == Clock::Discrete { "steps" } else { "s" };
        let columns = chain!(
            transients.iter().map(|(time, law)| {
                (
                    format!("at_{time}_{unit}"),
                    format!("at {}", moment(self.clock(), *time)),
                    &law.probabilities,
                    true,
                )
            }),
            stationary.iter().map(|law| plain("stationary", law, true)),
            sensitivity.iter().flat_map(|(_, range)| [
                plain("lowest", &range.lowest, false),
                plain("highest", &range.highest, false)
            ]),
            shaped.iter().map(|shaped| plain("shaped", &shaped.run.probabilities, true)),
        );
        Table::of(states.into_iter().map(Some).chain(with_mean.then_some(None)))
            .name("state", "state", |state| state.map_or("mean".into(), |state| process.chain.name(state)))
            .each(columns, |table, (key, heading, values, is_law)| {
                table.figure(&key, &heading, Unit::Significant, Round::Nearest, move |state| {
                    state.map(|state| values[state]).or_else(|| is_law.then(|| mean_state(values)))
                })
            })
            .table()
    }

    fn write_states(&self, out: &mut dyn Write) -> io::Result<()> {
        let chain = &self.process.chain;
        self.states(self.leading_states(MOST_ROWS), chain.is_numbered())
            .titled(out, "Probability of each state")?;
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
    let rows = [
        ("utilisation of each server", figure(measures.utilization)),
        ("probability of loss", figure(measures.loss_probability)),
        ("probability of waiting", figure(measures.waiting_probability)),
        ("throughput", frequency(measures.throughput)),
        ("mean count", figure(measures.mean_count)),
        ("mean wait", duration(measures.mean_waiting)),
        ("mean delay", duration(measures.mean_delay)),
    ];
    let table = Table::of(&rows).name("", "measure", |row| row.0).figures("value", |row| &*row.1);
    table.titled(out, "The queue in the long run")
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
        let Solution { name, process, stationary, measures, transients, shaped, sensitivity } = self;
        let chain = &process.chain;
        let mean = |law| chain.is_numbered().then(|| mean_state(law));
        let quantiles = levels.iter().map(|&level| self.state_quantile(level)).collect_vec();
        let (time, when) =
            if self.clock() == Clock::Discrete { ("discrete", "steps") } else { ("continuous", "time_s") };
        document! {
            schema: SCHEMA,
            name: name,
            time: time,
            epsilon: levels,
            states: (0..chain.state_count()).map(|state| chain.name(state)).collect_vec(),
            stationary: stationary.as_ref().map(|law| document! {
                #[serde(flatten)]
                facts: json!({ "imbalance": chain.imbalance(law), "mean": mean(law), "quantiles": quantiles }),
                probabilities: law.as_slice(),
            }),
            transient: (transients.iter())
                .map(|(time, law)| document! {
                    #[serde(flatten)]
                    facts: json!({ when: time, "error": law.error, "mean": mean(&law.probabilities) }),
                    probabilities: law.probabilities.as_slice(),
                })
                .collect_vec(),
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
            shaped: shaped.as_ref().map(|shaped| document! {
                #[serde(flatten)]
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
}
