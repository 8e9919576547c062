//! `tailbound analyze`.

use std::path::PathBuf;

use super::flags::Format;
use super::study::{self, StudyFlags};
use super::{Outcome, console};
use crate::Result;
use crate::analysis::Method;
use crate::output::analysis::{View, csv, json, summary};
use crate::output::directory::OutDir;
use crate::output::plots::{self, Choice};
use crate::output::write_json;

const EXAMPLES: &str = "\
Examples:
  tailbound analyze network.toml
  tailbound analyze network.toml --phasing end-system --epsilon 1e-6 --epsilon 1e-12
  tailbound analyze network.toml --out results --flow air-data --all-methods
  tailbound analyze network.toml --method worst-case --reached --format json
  tailbound analyze network.toml --format csv --rows ports";

/// Bound the delay of every path and the backlog of every port
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The network: TOML, or another tool's XML
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    flags: StudyFlags,
}

pub(super) fn run(Args { file, flags }: &Args) -> Result<Outcome> {
    flags.warn_of_idle_flags();
    let network = console::load_network(file)?;
    flags.flows.check(&[&network])?;
    let dir = flags.out.open(&network.files)?;
    let study = flags.study(network.name().to_owned(), network)?;
    console::warn(&study.analysis.warnings);
    let views = [flags.view(&study)];
    let [view] = &views;
    if let Some(dir) = dir {
        write_files(dir, flags, view)?;
    }
    console::print(|out| match flags.format.format {
        Format::Table => summary::write(out, view, flags.most_rows()),
        Format::Json => write_json(out, &json::document(view, flags.tails)),
        Format::Csv => csv::write(out, &views, flags.rows.unwrap_or_default(), flags.tails),
    })?;
    Ok(Outcome::of(study.analysis.is_proven()))
}

/// The results and the report cover every flow. Only the plots follow `--flow`.
fn write_files(mut dir: OutDir, flags: &StudyFlags, view: &View) -> Result<()> {
    let whole = view.widened();
    dir.write("results.json", |out| write_json(out, &json::document(&whole, flags.tails)))?;
    study::write_report(&mut dir, "report.html", &whole)?;
    study::write_tables(&mut dir, "", &[whole])?;
    let choice = Choice::new(view, flags.most_plots());
    plots::write(&mut dir, view, &choice)?;
    if flags.method != Method::WorstCase {
        console::warn(&plots::write_arrivals(&mut dir, view, &choice)?);
    }
    flags.write_methods(&mut dir, view, &choice)?;
    console::commit(dir)
}
