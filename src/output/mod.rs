//! Tables, JSON, CSV, SVG and HTML.

pub(crate) mod analysis;
pub(crate) mod chart;
pub(crate) mod check;
pub(crate) mod comparison;
pub(crate) mod csv;
pub(crate) mod directory;
pub(crate) mod markov;
pub(crate) mod number;
pub(crate) mod plots;
pub(crate) mod report;
pub(crate) mod simulation;
pub(crate) mod table;
pub(crate) mod text;
mod topology;
pub(crate) mod trace;

use std::io::{self, Write};

/// Writes `value` as one line of JSON.
pub(crate) fn write_json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    // serde_json writes a few bytes at a time, which a concrete buffer takes without a virtual call.
    let mut buffer = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer(&mut buffer, value)?;
    buffer.write_all(b"\n")?;
    buffer.flush()
}
