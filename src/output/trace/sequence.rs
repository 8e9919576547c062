//! What a sequence of states attains, in every format.

use std::io::{self, Write};

use itertools::chain;
use ndarray::Array1;
use serde_json::{Value, json};

use super::{conditions, rows, write_matrix};
use crate::output::chart::{Axis, Chart, Series};
use crate::output::number::{Round, figure, probability};
use crate::output::table::{Table, heading, list, paragraph};
use crate::text::counted;
use crate::trace::sequence::{RIGHT, StateSequence};

/// A larger matrix does not fit on a terminal.
const MOST_IN_MATRIX: usize = 10;

impl StateSequence {
    /// The figures for each state, with their headings.
    fn columns(&self) -> [(&'static str, Option<Array1<f64>>); 4] {
        [
            ("attained", Some(self.transitions.distribution())),
            ("balance", self.balance.clone()),
            ("right", self.turns.as_ref().map(|turns| turns.matrix().column(RIGHT).to_owned())),
            ("predicted", self.predicted()),
        ]
    }

    fn notes(&self) -> Vec<String> {
        let balance = "`attained` is each state's share of the exits, and `balance` the stationary law of the attained \
                       matrix. Under flow balance they are equal.";
        let subject = match self.right_share() {
            Some(share) => format!(
                "The sequence is a walk, and independence is that of the turn from the station. `right` is each \
                 station's share of right turns; overall it is r = {}. `predicted` is proportional to (r/(1−r))ⁿ, \
                 and is attained exactly under flow balance and empirical independence.",
                figure(share)
            ),
            None => "Independence is that of the next state from the present one.".into(),
        };
        let chance =
            self.outcomes().independence_p_value().filter(|_| !self.outcomes().is_empirically_independent());
        let chance = chance.map(|p| {
            format!(
                "Independent draws would look this dependent with probability {}.",
                probability(p, Round::Nearest)
            )
        });
        let limits = "These results are distributional. The chance of a long run, or the time to reach a state, rests \
                      on stronger assumptions than the sequence can show.";
        chain!(
            [conditions(&self.transitions, self.outcomes())],
            chance,
            [subject, balance.into(), limits.into()]
        )
        .collect()
    }

    pub(super) fn table(&self, file: &str, out: &mut dyn Write) -> io::Result<()> {
        let StateSequence { states, first, last, transitions, .. } = self;
        let (steps, count) =
            (counted(transitions.exits().sum() as usize, "step"), counted(states.len(), "state"));
        paragraph(
            out,
            &format!("{file}: {steps} over {count}, from `{}` to `{}`", states[*first], states[*last]),
        )?;
        self.states().titled(out, "Attained distribution")?;
        if states.len() <= MOST_IN_MATRIX {
            heading(out, "Attained transition matrix")?;
            write_matrix(out, states, transitions)?;
        }
        list(out, "Findings", &self.notes())
    }

    pub(super) fn json(&self, file: &str, warnings: &[String]) -> Value {
        let StateSequence { states, first, last, transitions, .. } = self;
        let outcomes = self.outcomes();
        let mut document = json!({
            "schema": 1, "file": file, "warnings": warnings, "format": "sequence",
            "states": states, "first": states[*first], "last": states[*last],
            "exits": transitions.exits().to_vec(),
            "counts": rows(transitions.counts()),
            "matrix": rows(transitions.matrix().view()),
            "flow_balanced": transitions.is_flow_balanced(),
            "empirically_independent": outcomes.is_empirically_independent(),
            "delta": outcomes.dependence(),
            "p_value": outcomes.independence_p_value(),
            "right_share": self.right_share(),
        });
        for (name, values) in self.columns() {
            document[name] = json!(values.map(|values| values.to_vec()));
        }
        document
    }

    pub(super) fn states(&self) -> Table<'_> {
        let exits = self.transitions.exits();
        Table::of(exits.iter().copied().enumerate())
            .name("state", "state", |(state, _)| &self.states[state])
            .count("exits", "exits", |(_, exits)| exits)
            .each(self.columns(), |table, (name, values)| {
                let value = move |(state, _): (usize, u64)| values.as_ref().map(|values| values[state]);
                // A state that was never left has no share of turns.
                let is_known = move |(_, exits): (usize, u64)| name != "right" || exits > 0;
                table
                    .count(name, name, value.clone())
                    .shown(move |row| value(row).filter(|_| is_known(row)).map(figure))
            })
            .table()
    }

    pub(super) fn chart(&self) -> Chart {
        let points =
            |law: Array1<f64>| law.into_iter().enumerate().map(|(state, share)| (state as f64, share));
        let states = Axis::categories("State", &self.states);
        let mut chart =
            Chart::new("Attained distribution", states, Axis::linear("Share of the exits").starting_at(0.0));
        chart.add(Series::bars("attained", points(self.transitions.distribution())));
        if let Some(predicted) = self.predicted() {
            chart.add(Series::points("predicted from the share of right turns", points(predicted)));
        }
        chart
    }
}
