//! What `compare` prints and writes: several analyses side by side.

mod estimates;
mod plots;
mod summary;

use std::io::{self, Write};
use std::path::PathBuf;

use itertools::{Itertools, chain};
use serde::Serialize;

use super::analysis::{AnalysisOutput, Rows, Selection, or_infinite, ranked, records, workbook};
use super::plots::Choice;
use super::{Format, OutDir, Output, SCHEMA, report, write_json};
use crate::Result;
use crate::commands::comparison::changes::{Changed, Changes};
use crate::commands::comparison::{ComparisonOutput, Gate, Places, matched};

impl ComparisonOutput {
    fn selections(&self) -> Vec<Selection<'_>> {
        self.variants.iter().map(AnalysisOutput::selection).collect()
    }

    fn document<'a>(&'a self, selections: &[Selection<'a>]) -> impl Serialize + use<'a> {
        let variant = |it: &Selection<'a>| document! { label: &it.output.label, #[serde(flatten)] results: records::document(it) };
        let paths = matched(
            &selections.iter().map(|it| (it.output, it.rows(Rows::Paths).to_vec())).collect_vec(),
            Rows::Paths,
        );
        let changes = (1..).zip(&self.changes).map(|(at, changes)| {
            document! {
                #[serde(flatten)]
                review: changes_document(changes, &self.variants[0], &self.variants[at]),
                mean_change: estimates::mean_change_document(selections, &paths, at),
            }
        });
        document! {
            schema: SCHEMA,
            proven: self.variants.iter().all(Output::passed),
            gate: self.request.gate,
            passed: self.passed(),
            notes: chain(&self.notes, &self.idle_laws).collect_vec(),
            changes: changes.collect_vec(),
            laws: estimates::laws(self),
            variants: selections.iter().map(variant).collect_vec(),
        }
    }
}

fn changes_document<'a>(
    changes: &'a Changes,
    old: &'a AnalysisOutput,
    new: &'a AnalysisOutput,
) -> impl Serialize + use<'a> {
    let named = |variant: &'a AnalysisOutput, paths: &[usize]| {
        variant.whole().table(Rows::Paths).keep(|column| column.is_name).select(paths.to_vec())
    };
    let [was, is] = [old, new].map(|variant| variant.whole().table(Rows::Requirements).records());
    let pair = |pair: &Changed| {
        document! {
            regression: pair.is_regression(),
            old: pair.rows[0].map(&was),
            new: pair.rows[1].map(&is),
        }
    };
    document! {
        label: &new.label,
        regressions: changes.regressions,
        verdicts: changes.verdicts.iter().map(pair).collect_vec(),
        unbounded_paths: named(new, &changes.unbounded_paths),
        added_paths: named(new, &changes.added_paths),
        removed_paths: named(old, &changes.removed_paths),
        inputs: changes.inputs.as_deref().unwrap_or_default(),
    }
}

impl Output for ComparisonOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let (selections, request) = (self.selections(), &self.request.analysis);
        match format {
            Format::Table => summary::write(out, self, &selections),
            Format::Json => write_json(out, &self.document(&selections)),
            Format::Csv => {
                records::write_csv(out, &selections, request.rows.unwrap_or_default(), request.tails)
            }
        }
    }

    fn passed(&self) -> bool {
        match self.request.gate {
            Gate::All => self.variants.iter().all(Output::passed),
            Gate::Last => self.variants.last().is_some_and(Output::passed),
            Gate::NoRegression => self.changes.iter().all(|changes| changes.regressions == 0),
        }
    }

    fn warnings(&self) -> Vec<String> {
        let of = |it: &AnalysisOutput| {
            it.warnings().iter().map(|text| format!("{}: {text}", it.label)).collect_vec()
        };
        self.variants.iter().flat_map(of).chain(self.idle_laws.iter().cloned()).collect()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.variants.iter().flat_map(Output::inputs).collect()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        self.variants.iter().try_for_each(|variant| crate::memory::for_report(&variant.network))?;
        let (selections, whole) =
            (self.selections(), self.variants.iter().map(AnalysisOutput::whole).collect_vec());
        dir.write("comparison.json", |out| write_json(out, &self.document(&whole)))?;
        records::write_files(dir, "comparison-", &whole)?;
        workbook::write_file(dir, "comparison.xlsx", &whole)?;
        plots::write(dir, &selections, &self.notes)?;
        for selection in &selections {
            super::plots::write_methods(dir, selection, &Choice::new(selection))?;
        }
        let index = dir.index().to_vec();
        whole.iter().try_for_each(|variant| {
            let name = dir.file_name("report", &[&variant.output.label], "html");
            dir.write(&name, |out| report::write(out, variant, &index))
        })
    }
}

/// The JSON document of `compare`.
impl Serialize for ComparisonOutput {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.document(&self.selections()).serialize(serializer)
    }
}

/// The tables that a comparison shows and plots.
const COMPARED: [Rows; 3] = [Rows::Paths, Rows::Ports, Rows::Queues];

/// The variants that have the row at `places`, each with its place.
fn present<'a, 'b>(
    variants: &'a [Selection<'b>],
    places: &'a Places,
) -> impl Iterator<Item = (&'a Selection<'b>, usize)> + Clone {
    variants.iter().zip(places).filter_map(|(variant, &place)| Some((variant, place?)))
}

/// The figure by which variants are compared: the delay at the least probability asked for, where there is one.
fn figure(variant: &Selection, rows: Rows, row: usize) -> f64 {
    or_infinite(match rows {
        Rows::Requirements => variant.analysis.requirements[row].bound,
        Rows::Switches => variant.analysis.switches[row].worst_backlog_bytes,
        Rows::Messages => variant.analysis.messages[row].worst_case_us,
        Rows::Policing => variant.analysis.policing[row].jitter_us,
        Rows::Flows | Rows::Findings => None,
        _ => variant.tails(rows, row)[0].quantile(variant.least_epsilon()),
    })
}

/// What gives the names of a row.
fn names<'a>(variant: &Selection<'a>, rows: Rows) -> impl Fn(usize) -> Vec<String> + use<'a> {
    let names = variant.table(rows).keep(|column| column.is_name);
    move |row| names.columns.iter().map(|column| column.cell(row).text).collect()
}

/// The rows of all `variants`, matched by name. Those whose figure differs by the largest factor come first.
fn most_changed(variants: &[Selection], rows: Rows) -> Vec<Places> {
    let key = |places: &Places| {
        let delays = present(variants, places).map(|(variant, row)| figure(variant, rows, row));
        let (least, most) = delays.minmax().into_option().unwrap_or_default();
        [if most > least { most / least } else { 1.0 }, f64::from(places.contains(&None)), most]
    };
    let all = matched(&variants.iter().map(|it| (it.output, it.rows(rows).to_vec())).collect_vec(), rows);
    ranked(&all.iter().collect_vec(), key).into_iter().cloned().collect()
}
