//! The results of the `size` command.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::path::PathBuf;

use itertools::{Itertools, chain};

use super::number::{Round, epsilon};
use super::table::{Table, Unit, Value, list, paragraph};
use super::{Format, OutDir, Output, SizingOutput, write_data, write_json};
use crate::Result;
use crate::network::Side;
use crate::sizing::{Need, PortBuffer};
use crate::text::{counted, on_side};

/// A switch, or one of a node's ports, with what it needs.
#[derive(Clone, Copy)]
struct Row<'a> {
    node: &'a str,
    port: Option<&'a PortBuffer>,
    side: Option<Side>,
    need: &'a Need,
}

impl SizingOutput {
    fn summary(&self, out: &mut dyn Write) -> io::Result<()> {
        paragraph(out, &format!("{}: {}", self.network, self.headroom))?;
        list(out, "Passed over", &self.passed_over)?;
        if self.buffers.ports.is_empty() {
            return Ok(());
        }
        let (ports, switches) = self.rows().partition(|row| row.port.is_some());
        self.write_neediest(out, "switch", "Memory that each switch needs", switches)?;
        self.write_neediest(out, "port", "Buffer that each port needs", ports)?;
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

    fn write_neediest(
        &self,
        out: &mut dyn Write,
        what: &str,
        title: &str,
        mut rows: Vec<Row>,
    ) -> io::Result<()> {
        rows.sort_by_key(|row| Reverse(row.need.worst_bytes.unwrap_or(u64::MAX)));
        self.table(what, rows.iter().copied().take(self.top)).titled(out, title)?;
        if rows.len() > self.top {
            paragraph(
                out,
                &format!("These are the {} largest of {}; --all shows all.", self.top, rows.len()),
            )?;
        }
        Ok(())
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let switches = self.buffers.switches.iter().map(|it| Row {
            node: &it.name,
            port: None,
            side: it.network,
            need: &it.need,
        });
        let ports = self.buffers.ports.iter().map(|it| Row {
            node: &it.node,
            port: Some(it),
            side: it.network,
            need: &it.need,
        });
        switches.chain(ports)
    }

    fn table<'a>(&self, what: &str, rows: impl Iterator<Item = Row<'a>>) -> Table<'a> {
        let marked = |need: &Need, figure: Option<u64>, unit: Unit| {
            let mark = if need.approximate && figure.is_some() { "≈" } else { "" };
            format!("{mark}{}", unit.bound(figure.map(|figure| figure as f64)))
        };
        Table::of(rows)
            .data("kind", |it| if it.port.is_some() { "port" } else { "switch" })
            .name("node", what, |it| it.node)
            .shown(|it| {
                on_side(&it.port.map_or(it.node.into(), |port| format!("{} → {}", it.node, port.to)), it.side)
            })
            .data("to", |it| it.port.map(|port| &port.to))
            .data("network", |it| it.side)
            .data("approximate", |it| it.need.approximate)
            .figure("worst_bytes", "worst case", Unit::Bytes, Round::Up, |it| {
                Value::bound(it.need.worst_bytes)
            })
            .count("worst_frames", "frames", |it| Value::bound(it.need.worst_frames))
            .each(self.epsilon.iter().enumerate(), |table, (place, &at)| {
                table
                    .count("bytes", &format!("at {}", epsilon(at)), move |it| {
                        Value::bound(it.need.bytes[place])
                    })
                    .at(at)
                    .shown(move |it| marked(it.need, it.need.bytes[place], Unit::Bytes))
                    .count("frames", "frames", move |it| Value::bound(it.need.frames[place]))
                    .at(at)
                    .shown(move |it| marked(it.need, it.need.frames[place], Unit::Decimals(0)))
            })
            .figures("stated", |it| it.port.map(|port| stated_buffer(port.buffer_bytes, port.buffer_frames)))
            .table()
    }
}

/// A buffer as the file states it: in bytes, in frames or in both.
pub(super) fn stated_buffer(bytes: Option<f64>, frames: Option<u64>) -> String {
    chain(bytes.map(|bytes| format!("{bytes} B")), frames.map(|frames| counted(frames as usize, "frame")))
        .join(", ")
}

impl Output for SizingOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.summary(out),
            Format::Json => write_json(out, self),
            Format::Csv => self.table("", self.rows()).csv(out),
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
