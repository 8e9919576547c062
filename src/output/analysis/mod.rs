//! What `analyze` prints and writes.

mod columns;
mod messages;
pub(crate) mod prose;
pub(crate) mod records;
mod selection;
pub(crate) mod summary;
pub(crate) mod tables;
pub(crate) mod verdicts;
pub(crate) mod workbook;

use std::io::{self, Write};
use std::path::PathBuf;
use std::slice;

pub(crate) use self::selection::Selection;
use super::plots::{self, Choice};
use super::{Format, OutDir, Output, Plot, report, text_of, topology, write_json};
use crate::analysis::{PathResult, PortResult};
pub(crate) use crate::commands::analysis::{AnalysisOutput, AnalysisRequest, Rows};
use crate::commands::check_flows;
pub(crate) use crate::commands::{or_infinite, ranked};
pub(crate) use crate::text::keyword;
use crate::text::on_side;
use crate::{Error, Result};

impl AnalysisOutput {
    /// The verdict on the whole network, as a sentence.
    pub fn verdict(&self) -> String {
        prose::verdict(self).1
    }

    /// One table as CSV.
    pub fn csv(&self, rows: Rows) -> String {
        text_of(|out| records::write_csv(out, &[self.selection()], rows, self.request.tails))
    }

    /// Every table as an `.xlsx` workbook.
    ///
    /// # Errors
    /// If a table is past the documented limit.
    pub fn workbook(&self) -> Result<Vec<u8>> {
        workbook::bytes(&[self.whole()])
    }

    /// The report, as one HTML document. If a requirement fails, this takes a few seconds to seek remedies.
    pub fn report(&self) -> String {
        text_of(|out| report::write(out, &self.whole(), &[]))
    }

    /// The tail of one path's delay, end to end and at each hop.
    ///
    /// # Errors
    /// If there is no such path.
    pub fn delay_plot(&self, flow: &str, destination: &str) -> Result<Plot> {
        check_flows(&[flow.into()], &[&self.network])?;
        let paths = || self.analysis.paths.iter().enumerate().filter(|(_, path)| path.flow == flow);
        let (path, _) = paths().find(|(_, path)| path.destination == destination).ok_or_else(|| {
            let ends = paths().map(|(_, path)| path.destination.as_str());
            Error::unknown(&format!("destination of `{flow}`"), destination, ends)
        })?;
        only_plot(|dir| {
            dir.chart("delay-tail", &[flow, destination], &plots::delay_tail(&self.whole(), path))
        })
    }

    /// The tail of the backlog at the port from `node` to `to`. Of networks A and B it shows the fuller.
    ///
    /// # Errors
    /// If no flow crosses such a port.
    pub fn backlog_plot(&self, node: &str, to: &str) -> Result<Plot> {
        let ports = &self.analysis.ports;
        let named = (0..ports.len()).filter(|&port| ports[port].node == node && ports[port].to == to);
        let fullest =
            ranked(&named.collect::<Vec<_>>(), |port| [or_infinite(ports[port].worst_backlog_bytes)]);
        let missing = || Error::invalid(format!("no flow crosses a port from `{node}` to `{to}`"));
        let port = *fullest.first().ok_or_else(missing)?;
        only_plot(|dir| plots::write_port(dir, &self.whole(), port))
    }

    /// The network, with each port coloured by its load.
    pub fn topology_plot(&self) -> Plot {
        Plot { name: "topology.svg".into(), svg: topology::draw(self).svg }
    }

    /// The rows that the request narrows to.
    pub(crate) fn selection(&self) -> Selection<'_> {
        Selection::new(self, &self.request.flows)
    }

    pub(crate) fn whole(&self) -> Selection<'_> {
        Selection::new(self, &[])
    }
}

impl Output for AnalysisOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let (selection, AnalysisRequest { rows, tails, .. }) = (self.selection(), &self.request);
        match format {
            Format::Table => summary::write(out, &selection.merging_twins()),
            Format::Json => write_json(out, &records::document(&selection)),
            Format::Csv => records::write_csv(out, &[selection], rows.unwrap_or_default(), *tails),
        }
    }

    fn passed(&self) -> bool {
        self.analysis.is_proven()
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.network.files.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        crate::memory::for_report(&self.network)?;
        let (selection, whole) = (self.selection().merging_twins(), self.whole());
        dir.write("results.json", |out| write_json(out, &records::document_with(&whole, true)))?;
        records::write_files(dir, "", slice::from_ref(&whole))?;
        workbook::write_file(dir, "results.xlsx", slice::from_ref(&whole))?;
        plots::write(dir, &selection, &Choice::new(&selection))?;
        let index = dir.index().to_vec();
        dir.write("report.html", |out| report::write(out, &whole, &index))
    }
}

/// The JSON document of `analyze`.
impl serde::Serialize for AnalysisOutput {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        records::document(&self.selection()).serialize(serializer)
    }
}

fn only_plot(write: impl FnOnce(&mut OutDir) -> Result<()>) -> Result<Plot> {
    Ok(OutDir::plots_of(write)?.pop().expect("one plot was drawn"))
}

pub(crate) fn path_name(path: &PathResult) -> String {
    format!("{} to {}", path.flow, path.destination)
}

pub(crate) fn port_name(port: &PortResult) -> String {
    on_side(&format!("{} → {}", port.node, port.to), port.network)
}
