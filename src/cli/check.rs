//! `tailbound check`.

use std::path::PathBuf;

use super::flags::{Format, FormatFlag};
use super::{Outcome, console};
use crate::Result;
use crate::input::{Loaded, load};
use crate::network::arinc;
use crate::output::check::Report;
use crate::output::write_json;

const EXAMPLES: &str = "Examples:
  tailbound check network.toml
  tailbound check network.xml --strict
  tailbound check network.toml --format csv > findings.csv";

/// Validate a network and hold it against the rules of ARINC 664 part 7, without an analysis
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The network: TOML, Open-Timaeus-Net or WOPANet XML, or a CSV of virtual links
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Fail on departures from the standard too, and not only on overload
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    format: FormatFlag,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let Loaded { network, origins, sources } = load(&args.file)?;
    console::warn(&network.warnings);
    let findings = arinc::check(&network, &origins);
    let places = sources.places(findings.iter().map(|finding| finding.at));
    let report = Report::new(&network, findings.iter().zip(places), args.strict);
    console::print(|out| match args.format.format {
        Format::Table => report.write_summary(out),
        Format::Json => write_json(out, &report),
        Format::Csv => report.write_csv(out),
    })?;
    Ok(Outcome::of(report.passed))
}
