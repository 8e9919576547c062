//! The results of the `markov` command.

mod chain;
mod plots;
mod poisson;

use std::io::{self, Write};
use std::path::PathBuf;

use serde::{Serialize, Serializer};

use super::number::{duration, figure};
use super::{Format, OutDir, Output, write_data, write_json};
use crate::Result;
use crate::commands::markov::{MarkovOutput, Solved};

impl Serialize for MarkovOutput {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match &self.solved {
            Solved::Chain(solution) => solution.json(&self.epsilon).serialize(serializer),
            Solved::Poisson(solution) => solution.serialize(serializer),
        }
    }
}

impl Output for MarkovOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match (format, &self.solved) {
            (Format::Json, _) => write_json(out, self),
            (Format::Table, Solved::Chain(solution)) => solution.table(&self.epsilon, out),
            (Format::Table, Solved::Poisson(solution)) => solution.table(out),
            (Format::Csv, Solved::Chain(solution)) => {
                solution.states(0..solution.process.chain.state_count(), false).csv(out)
            }
            (Format::Csv, Solved::Poisson(solution)) => solution.csv(out),
        }
    }

    fn passed(&self) -> bool {
        self.chain().and_then(|solution| solution.shaped.as_ref()).is_none_or(|shaped| shaped.converged())
    }

    fn warnings(&self) -> Vec<String> {
        let unfinished = "the shaped simulation did not meet its stopping rule, which needs every transition, \
                          however rare, many times: raise --max-steps or --tolerance";
        self.warning.iter().cloned().chain((!self.passed()).then(|| unfinished.into())).collect()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.file.iter().cloned().collect()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        write_data(self, "markov", dir)?;
        let charts = match &self.solved {
            Solved::Chain(solution) => plots::charts(solution)?,
            Solved::Poisson(solution) => solution.charts(),
        };
        charts.iter().try_for_each(|(kind, chart)| dir.chart(kind, &[], chart))
    }
}

/// A rate a second, in a unit that suits it.
fn frequency(per_second: f64) -> String {
    match per_second {
        0.1.. => format!("{} /s", figure(per_second)),
        _ => format!("{} /h", figure(per_second * 3600.0)),
    }
}
