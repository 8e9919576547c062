//! The results of the `trace` command.

mod data;
mod laws;
mod plots;
mod sequence;
mod summary;
mod violations;

use std::io::{self, Write};
use std::path::PathBuf;

use serde::{Serialize, Serializer};

use self::laws::flow_tables;
use super::number::{Round, figure};
use super::table::{Table, Unit};
use super::{Format, OutDir, Output, text_of, write_data, write_json};
use crate::Result;
use crate::commands::trace::{Contents, Flows, TraceOutput};
use crate::markov::Attained;
use crate::trace::MeasuredFlow;

/// What a trace's figures rest on, after Buzen.
const DISTRIBUTIONAL: &str = "Distributional: the attained laws, means, loads and transition proportions. They are \
    true of this trace, however its frames depend on each other.";
const TRANS_DISTRIBUTIONAL: &str = "Resting on more: percentiles and tails of delay or backlog, runs of large \
    frames, and a fitted law beyond the values seen. They need independent draws from laws that never change, \
    which a trace can refute but not prove.";

impl TraceOutput {
    /// A `[[flow]]` table for each flow, which lacks only its source and its paths.
    pub fn laws(&self) -> String {
        text_of(|out| flow_tables(out, self.flows()))
    }
}

impl Serialize for TraceOutput {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match &self.contents {
            Contents::Flows(flows) => flows.serialize(serializer),
            Contents::Judged(judged) => judged.serialize(serializer),
            Contents::States { file, sequence, warnings } => {
                sequence.json(file, warnings).serialize(serializer)
            }
        }
    }
}

impl Output for TraceOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match (format, &self.contents) {
            (Format::Json, _) => write_json(out, self),
            (Format::Csv, Contents::Judged(judged)) => violations::table(&judged.violations).csv(out),
            (Format::Table, Contents::Judged(judged)) => judged.summary(out),
            (Format::Csv, Contents::Flows(flows)) => data::table(&flows.flows).csv(out),
            (Format::Csv, Contents::States { sequence, .. }) => sequence.states().csv(out),
            (Format::Table, Contents::States { file, sequence, .. }) => sequence.table(file, out),
            (Format::Table, Contents::Flows(flows)) => match &flows.network {
                Some((_, text)) => out.write_all(text.as_bytes()),
                None if self.laws_only => flow_tables(out, &flows.flows),
                None => flows.table(out),
            },
        }
    }

    fn passed(&self) -> bool {
        !matches!(&self.contents, Contents::Judged(judged) if !judged.passed())
    }

    fn warnings(&self) -> Vec<String> {
        match &self.contents {
            Contents::Flows(flows) => flows.warnings.clone(),
            Contents::Judged(judged) => judged.warnings.clone(),
            Contents::States { warnings, .. } => warnings.clone(),
        }
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.inputs.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        write_data(self, "trace-results", dir)?;
        let flows = match &self.contents {
            Contents::States { sequence, .. } => return dir.chart("trace-states", &[], &sequence.chart()),
            Contents::Judged(_) => return Ok(()),
            Contents::Flows(flows) => flows,
        };
        dir.write("trace-laws.toml", |out| flow_tables(out, &flows.flows))?;
        if let Some((_, text)) = &flows.network {
            dir.write("trace-network.toml", |out| out.write_all(text.as_bytes()))?;
        }
        flows.plots(dir)
    }
}

impl Flows {
    /// The first `most` flows, or all that were named: those with a warning first, then the busiest.
    fn leading(&self, most: usize) -> Vec<&MeasuredFlow> {
        let mut flows: Vec<_> = self.flows.iter().collect();
        if !self.chosen && flows.len() > most {
            flows.sort_by_key(|flow| (flow.independent() != Some(false), std::cmp::Reverse(flow.frames())));
            flows.truncate(most);
        }
        flows
    }
}

/// The attained matrix, with the exits and the entries of each of the `states`.
fn write_matrix(out: &mut dyn Write, states: &[String], attained: &Attained) -> io::Result<()> {
    let (matrix, exits, entries) = (&attained.matrix(), attained.exits(), attained.entries());
    Table::of(0..states.len())
        .name("", "from", |from| &states[from])
        .each(states.iter().enumerate(), |table, (to, state)| {
            table.figure("", &format!("to {state}"), Unit::Decimals(3), Round::Nearest, move |from| {
                matrix[[from, to]]
            })
        })
        .count("", "exits", |from| exits[from])
        .count("", "entries", |from| entries[from])
        .write(out)
}

/// Buzen's two conditions, in words.
fn conditions(transitions: &Attained, outcomes: &Attained) -> String {
    let balance = match transitions.is_flow_balanced() {
        true => "holds",
        false => "does not hold: not every state is entered as often as it is left",
    };
    let independence = match outcomes.is_empirically_independent() {
        true => "holds exactly".to_owned(),
        false => format!(
            "does not hold exactly: proportions are off by up to δ = {}",
            figure(outcomes.dependence())
        ),
    };
    format!("Flow balance {balance}. Empirical independence {independence}.")
}

fn rows<T: Clone>(matrix: ndarray::ArrayView2<T>) -> Vec<Vec<T>> {
    matrix.rows().into_iter().map(|row| row.to_vec()).collect()
}
