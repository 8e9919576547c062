//! The results of the `size` command.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::path::PathBuf;

use itertools::{Itertools, chain};
use serde::Serialize;

use super::csv::{Csv, Field};
use super::markov::write_data;
use super::number::epsilon;
use super::table::{Table, heading, list, paragraph};
use super::text::counted;
use super::{Format, OutDir, Output, check_epsilon, write_json};
use crate::Result;
use crate::analysis::{Options, analyze_with_progress};
use crate::network::{Network, Phasing, Side};
use crate::progress::Progress;
use crate::sizing::{Buffers, Headroom, Need};

/// The flags of `size`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SizingRequest {
    /// The probabilities with which a frame may find no room. The default is 1e-9.
    pub epsilon: Vec<f64>,
    /// Overrides the network's phasing.
    pub phasing: Option<Phasing>,
    /// The most rows in each table of the summary. The default is 10.
    pub top: usize,
}

impl Default for SizingRequest {
    fn default() -> Self {
        Self { epsilon: vec![1e-9], phasing: None, top: 10 }
    }
}

/// The results of `size`: buffers and headroom by the method `bound`. They serialise as the command's JSON.
#[derive(Debug, Clone, Serialize)]
pub struct SizingOutput {
    schema: u32,
    network: String,
    phasing: Phasing,
    epsilon: Vec<f64>,
    proven: bool,
    headroom: Headroom,
    #[serde(flatten)]
    buffers: Buffers,
    assumptions: Vec<String>,
    warnings: Vec<String>,
    #[serde(skip)]
    top: usize,
    #[serde(skip)]
    inputs: Vec<PathBuf>,
}

impl SizingOutput {
    /// Analyses `network`, and searches for its headroom.
    ///
    /// # Errors
    /// If a probability is not between 0 and 1, an analysis fails, or `progress` stops the work.
    pub fn run(network: &Network, request: &SizingRequest, progress: &dyn Progress) -> Result<Self> {
        check_epsilon(&request.epsilon)?;
        let options = Options { phasing: request.phasing, ..Options::default() };
        let analysis = analyze_with_progress(network, &options, progress)?;
        progress.begin("seeking the headroom");
        Ok(Self {
            schema: 1,
            network: network.name().into(),
            phasing: analysis.phasing,
            epsilon: request.epsilon.clone(),
            proven: analysis.is_proven(),
            headroom: Headroom::find(network, &analysis, progress)?,
            buffers: Buffers::new(network, &analysis, &request.epsilon),
            warnings: chain!(analysis.not_understood, analysis.warnings).collect(),
            assumptions: analysis.assumptions,
            top: request.top,
            inputs: network.files.clone(),
        })
    }

    /// What each port and switch needs.
    pub fn buffers(&self) -> &Buffers {
        &self.buffers
    }

    /// How far the payloads can grow.
    pub fn headroom(&self) -> &Headroom {
        &self.headroom
    }

    fn summary(&self, out: &mut dyn Write) -> io::Result<()> {
        paragraph(out, &format!("{}: {}", self.network, self.headroom))?;
        if self.buffers.ports.is_empty() {
            return Ok(());
        }
        let named = |name: String, side: Option<Side>| {
            side.map_or(name.clone(), |side| format!("{name} on {side:?}"))
        };
        let switches = self
            .buffers
            .switches
            .iter()
            .map(|it| (named(it.name.clone(), it.network), &it.need, String::new()));
        self.table(out, "switch", "Memory that each switch needs", switches.collect())?;
        let ports = self.buffers.ports.iter().map(|port| {
            let bytes = port.buffer_bytes.map(|bytes| format!("{bytes} B"));
            let stated =
                chain!(bytes, port.buffer_frames.map(|frames| counted(frames as usize, "frame"))).join(", ");
            (named(format!("{} → {}", port.node, port.to), port.network), &port.need, stated)
        });
        self.table(out, "port", "Buffer that each port needs", ports.collect())?;
        let phasing = serde_json::json!(self.phasing);
        let at_epsilon = format!(
            "With the room at ε, a frame finds its port full with probability at most ε, if payloads are independent \
             and the phasing is {phasing}. A switch's figure at ε is the sum of its ports'."
        );
        let sizes = "Sizes are those on the wire. Frames that are still being received need room besides.";
        let approximate = self.buffers.ports.iter().any(|port| port.need.approximate);
        let approximate = approximate.then_some("Figures marked ≈ rest on an approximation.");
        list(
            out,
            "Notes",
            &chain!([&*at_epsilon, sizes], approximate, ["--format json lists all assumptions."])
                .collect_vec(),
        )
    }

    /// Writes the neediest of `rows`, each a name, a need and what the file states.
    fn table(
        &self,
        out: &mut dyn Write,
        what: &str,
        title: &str,
        mut rows: Vec<(String, &Need, String)>,
    ) -> io::Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        rows.sort_by_key(|(_, need, _)| Reverse(need.worst_bytes.unwrap_or(u64::MAX)));
        let levels =
            chain!(["worst case".into()], self.epsilon.iter().map(|&level| format!("at {}", epsilon(level))));
        let mut table = Table::new()
            .left([what])
            .right(levels.flat_map(|level| [level, "frames".into()]))
            .right(["stated"]);
        for (name, need, stated) in rows.iter().take(self.top) {
            let cell = |(column, figure): (usize, Option<u64>)| {
                let mark = if need.approximate && column >= 2 { "≈" } else { "" };
                figure
                    .map_or("unbounded".into(), |figure| format!("{mark}{figure}{}", [" B", ""][column % 2]))
            };
            table.row(chain!([name.clone()], figures(need).enumerate().map(cell), [stated.clone()]));
        }
        heading(out, title)?;
        table.write(out)?;
        if rows.len() > self.top {
            paragraph(
                out,
                &format!("These are the {} largest of {}; --all shows all.", self.top, rows.len()),
            )?;
        }
        Ok(())
    }

    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let first =
            ["kind", "node", "to", "network", "approximate", "worst_bytes", "worst_frames"].map(String::from);
        let levels = self
            .epsilon
            .iter()
            .flat_map(|&level| ["bytes", "frames"].map(|unit| format!("{unit}@{}", epsilon(level))));
        let mut csv = Csv::new(out, chain!(first, levels))?;
        let switches =
            self.buffers.switches.iter().map(|it| ("switch", &it.name, None, it.network, &it.need));
        let ports =
            self.buffers.ports.iter().map(|it| ("port", &it.node, Some(&it.to), it.network, &it.need));
        for (kind, node, to, side, need) in chain!(switches, ports) {
            let side = side.map(|side| format!("{side:?}"));
            let figures = figures(need).map(|figure| figure.map_or(f64::INFINITY.into(), Field::from));
            csv.row(chain!(
                [kind.into(), node.into(), to.into(), side.into(), need.approximate.into()],
                figures
            ))?;
        }
        csv.finish()
    }
}

/// Bytes and frames in turn: at the worst case, and then at each ε.
fn figures(need: &Need) -> impl Iterator<Item = Option<u64>> {
    chain!([need.worst_bytes, need.worst_frames], need.bytes.iter().interleave(&need.frames).copied())
}

impl Output for SizingOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.summary(out),
            Format::Json => write_json(out, self),
            Format::Csv => self.csv(out),
        }
    }

    fn passed(&self) -> bool {
        self.proven
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.inputs.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        write_data(self, "sizing", dir)
    }
}
