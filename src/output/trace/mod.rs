//! The results of the `trace` command.

mod data;
mod laws;
mod plots;
mod run;
mod sequence;
mod summary;

use std::io::{self, Write};

pub use run::{TraceOutput, TraceRequest};

use super::markov::figure;
use super::number::{Round, fixed};
use super::table::Table;
use crate::input::trace::Source;
use crate::markov::Attained;
use crate::network::Network;
use crate::trace::MeasuredFlow;
use laws::flow_tables;

/// What a trace's figures rest on, after Buzen.
const DISTRIBUTIONAL: &str = "Distributional: the attained laws, means, loads and transition proportions. They are \
    true of this trace, however its frames depend on each other.";
const TRANS_DISTRIBUTIONAL: &str = "Resting on more: percentiles and tails of delay or backlog, runs of large \
    frames, and a fitted law beyond the values seen. They need independent draws from laws that never change, \
    which a trace can refute but not prove.";

/// The flows of a trace that are to be shown.
#[derive(Debug)]
struct Flows {
    file: String,
    source: Source,
    flows: Vec<MeasuredFlow>,
    /// Whether the user named the flows.
    chosen: bool,
    warnings: Vec<String>,
    /// The copy of a network with the measured laws, and its text.
    network: Option<(Network, String)>,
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
    let headings = states.iter().map(|state| format!("to {state}"));
    let mut table = Table::new().left(["from"]).right(headings).right(["exits", "entries"]);
    let (matrix, exits, entries) = (attained.matrix(), attained.exits(), attained.entries());
    for (index, state) in states.iter().enumerate() {
        let shares = matrix.row(index).into_iter().map(|&share| fixed(share, 3, Round::Nearest));
        let counts = [exits[index], entries[index]].map(|count| count.to_string());
        table.row([state.clone()].into_iter().chain(shares).chain(counts));
    }
    table.write(out)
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
