//! What the commands print and write: tables, JSON, CSV, plots, the report and whole directories.
//!
//! Each command has a type here, such as [`AnalysisOutput`] for `analyze`. Its `run` takes the input and a
//! request, whose fields are the command's flags, and does the work. The [`Output`] trait then gives the
//! results in every form.
//!
//! ```
//! use tailbound::output::{AnalysisOutput, AnalysisRequest, Format, Output};
//! use tailbound::progress::Silent;
//!
//! let network = tailbound::input::read_network("networks/five-vl.toml")?;
//! let mut request = AnalysisRequest::default();
//! request.epsilon = vec![1e-6, 1e-9];
//! let output = AnalysisOutput::run(network, &request, &Silent)?;
//! assert!(output.passed() && output.text(Format::Table).starts_with("Verdict"));
//! assert!(output.delay_plot("v1", "e6")?.svg.starts_with("<svg"));
//! # Ok::<(), tailbound::Error>(())
//! ```

/// A JSON object with these keys, in this order. A key may carry an attribute of serde.
macro_rules! document {
    ($($(#[$attribute:meta])* $key:ident: $value:expr),* $(,)?) => {{
        #[allow(non_camel_case_types)]
        mod local {
            #[derive(serde::Serialize)]
            pub(super) struct Document<$($key),*> {
                $($(#[$attribute])* pub $key: $key),*
            }
        }
        local::Document { $($key: $value),* }
    }};
}

pub(crate) mod analysis;
mod certification;
pub(crate) mod chart;
pub(crate) mod check;
pub(crate) mod comparison;
pub(crate) mod directory;
pub(crate) mod markov;
pub(crate) mod network_file;
mod network_workbook;
pub(crate) mod number;
pub(crate) mod plots;
pub(crate) mod report;
pub(crate) mod simulation;
mod sizing;
pub(crate) mod staging;
pub(crate) mod table;
mod topology;
pub(crate) mod trace;
pub(crate) mod tuning;
mod xlsx;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use self::directory::OutDir;
use crate::Result;
pub use crate::commands::analysis::{AnalysisOutput, AnalysisRequest, Rows};
pub use crate::commands::certification::{CertificationOutput, CertificationRequest};
pub use crate::commands::check::{CheckOutput, CheckRequest};
pub use crate::commands::comparison::{ComparisonOutput, ComparisonRequest, Gate};
pub use crate::commands::explanation::{
    BacklogOutput, BacklogRequest, ExplanationOutput, ExplanationRequest, MessageOutput, MessageRequest,
};
pub use crate::commands::markov::{MarkovOutput, MarkovRequest};
pub use crate::commands::simulation::{SimulationOutput, SimulationRequest};
pub use crate::commands::sizing::{SizingOutput, SizingRequest};
pub use crate::commands::trace::{TraceOutput, TraceRequest};
pub use crate::commands::tuning::TuningOutput;
use crate::text;
pub use crate::trace::{Violation, ViolationKind};

/// Rises when a field of the JSON changes its meaning or goes. New fields leave it as it is.
const SCHEMA: u32 = 1;
const VERSION: &str = concat!("tailbound ", env!("CARGO_PKG_VERSION"));

/// A form of results as text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// A summary to read.
    #[default]
    Table,
    /// Everything, for a program.
    Json,
    /// Every row, for a spreadsheet.
    Csv,
}

/// One picture.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plot {
    /// The name of its file in an output directory.
    pub name: String,
    /// The SVG document.
    pub svg: String,
}

/// What a command found, in each form that the command prints or writes.
pub trait Output {
    /// Writes what the command prints with this `--format`.
    ///
    /// # Errors
    /// If `out` fails.
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()>;

    /// Whether the command's exit status is 0.
    fn passed(&self) -> bool;

    /// What the command warns of, beyond the warnings from reading a network.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The files that were read, which no output may replace.
    fn inputs(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Adds the files of `--out` to `dir`. [`Self::save`] is the short way.
    ///
    /// # Errors
    /// If a file cannot be written.
    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        let _ = dir;
        Ok(())
    }

    /// What the command prints with this `--format`.
    fn text(&self, format: Format) -> String {
        text_of(|out| self.write(format, out))
    }

    /// The plots of `--out`, with nothing written to disk.
    ///
    /// # Errors
    /// If a plot cannot be drawn.
    fn plots(&self) -> Result<Vec<Plot>> {
        OutDir::plots_of(|dir| self.write_files(dir))
    }

    /// Writes the files of `--out` into `directory`, all or none, and gives their names.
    ///
    /// # Errors
    /// If a file cannot be written, or would replace an input.
    fn save(&self, directory: &Path) -> Result<Vec<String>> {
        let mut dir = OutDir::create(directory, &self.inputs())?;
        self.write_files(&mut dir)?;
        dir.commit()
    }
}

/// What `content` writes.
pub(crate) fn text_of(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    content(&mut bytes).expect("writing to memory does not fail");
    String::from_utf8(bytes).expect("all output is UTF-8")
}

/// Writes `value` as one line of JSON.
pub(crate) fn write_json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    // serde_json writes a few bytes at a time, which a concrete buffer takes without a virtual call.
    let mut buffer = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer(&mut buffer, value)?;
    buffer.write_all(b"\n")?;
    buffer.flush()
}

/// Writes `stem.json` and `stem.csv`.
fn write_data(output: &dyn Output, stem: &str, dir: &mut OutDir) -> Result<()> {
    dir.write(&format!("{stem}.json"), |out| output.write(Format::Json, out))?;
    dir.write(&format!("{stem}.csv"), |out| output.write(Format::Csv, out))
}
