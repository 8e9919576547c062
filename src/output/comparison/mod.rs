//! What `compare` prints and writes: several analyses side by side.

mod changes;
mod inputs;
mod laws;
mod plots;
mod summary;

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use itertools::{Itertools, chain};
use serde::Serialize;

use self::changes::Changes;
use super::analysis::{
    AnalysisOutput, AnalysisRequest, Rows, Selection, columns, json, or_infinite, ranked, records, workbook,
};
use super::plots::Choice;
use super::{Format, OutDir, Output, report, write_json};
use crate::distribution::Family;
use crate::network::{Network, Redraw};
use crate::progress::Progress;
use crate::{Error, Result};

/// What a comparison must show in order to pass.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Gate {
    /// Every variant is proven.
    #[default]
    All,
    /// The last variant is proven.
    Last,
    /// Whatever fails in a later network failed in the first, and by no less. It takes one law at most.
    NoRegression,
}

/// How to compare networks: the flags of `compare`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ComparisonRequest {
    /// What to work out and show for each variant.
    pub analysis: AnalysisRequest,
    /// The families that random laws are redrawn from, at the same range and mean. `None` keeps them as
    /// written. One network alone is by default compared under Poisson and Weibull laws.
    pub laws: Vec<Option<Family>>,
    /// Which laws are redrawn.
    pub of: Redraw,
    /// What [`Output::passed`] asks for.
    pub gate: Gate,
}

impl ComparisonRequest {
    /// Adds a law as the command line names it: `poisson`, `weibull:SHAPE` or `file`.
    ///
    /// # Errors
    /// If `name` is none of these.
    pub fn add_law(&mut self, name: &str) -> Result<()> {
        self.laws.push(laws::parse(name)?);
        Ok(())
    }
}

/// The analyses of several variants, each of which is one network under one law.
#[derive(Debug, Clone)]
pub struct ComparisonOutput {
    variants: Vec<AnalysisOutput>,
    request: ComparisonRequest,
    /// For each variant after the first, what has changed since the first.
    changes: Vec<Changes>,
    /// How the variants were made.
    notes: Vec<String>,
    /// Why the laws make little or no difference, if they do not.
    idle_laws: Vec<String>,
}

impl ComparisonOutput {
    /// Analyses each of `networks`, which come with their labels, under each law. Changes are counted from
    /// the first.
    ///
    /// # Errors
    /// If there is no network, or a law cannot be redrawn, and as [`AnalysisOutput::run`].
    pub fn run(
        networks: impl IntoIterator<Item = (String, impl Into<Arc<Network>>)>,
        request: &ComparisonRequest,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let (names, networks): (Vec<_>, Vec<Arc<Network>>) =
            networks.into_iter().map(|(name, network)| (name, network.into())).unzip();
        if networks.is_empty() {
            return Err(Error::invalid("there is no network to compare"));
        }
        let written = networks.iter().map(|network| &**network).collect_vec();
        request.analysis.check(&written)?;
        let laws = laws::to_compare(networks.len(), &request.laws);
        if request.gate == Gate::NoRegression && (networks.len() < 2 || laws.len() > 1) {
            return Err(Error::invalid(
                "the gate `no-regression` holds a new network against an old one, under one law",
            )
            .with_help("give two networks or more, and one law at most"));
        }
        let redrawn = networks
            .iter()
            .cartesian_product(&laws)
            .map(|(network, &law)| laws::apply(network, law, request.of));
        let redrawn: Vec<_> = redrawn.try_collect()?;
        let variants = labels(&names, &laws).into_iter().zip(redrawn);
        let variants: Vec<_> = variants
            .map(|(label, network)| AnalysisOutput::labelled(label, network, &request.analysis, progress))
            .try_collect()?;
        let changes = variants.iter().enumerate().skip(1).map(|(at, variant)| {
            // What differs in a network is told once, with its first law.
            let inputs = at
                .is_multiple_of(laws.len())
                .then(|| inputs::differences(written[0], written[at / laws.len()]));
            Changes::new(&variants[0], variant, inputs)
        });
        let changes = changes.collect();
        let notes = laws::note(&laws, request.of).into_iter().collect();
        let idle_laws =
            variants.chunks(laws.len()).flat_map(|same| laws::why_idle(same, request.of)).unique().collect();
        Ok(Self { variants, request: request.clone(), changes, notes, idle_laws })
    }

    /// Each network under each law.
    pub fn variants(&self) -> &[AnalysisOutput] {
        &self.variants
    }

    fn selections(&self) -> Vec<Selection<'_>> {
        self.variants.iter().map(AnalysisOutput::selection).collect()
    }

    fn document<'a>(&'a self, selections: &[Selection<'a>]) -> impl Serialize + use<'a> {
        let variant = |it: &Selection<'a>| Variant { label: &it.output.label, results: json::document(it) };
        let changes = self.changes.iter().zip(&self.variants[1..]);
        Document {
            schema: json::SCHEMA,
            proven: self.variants.iter().all(Output::passed),
            gate: self.request.gate,
            passed: self.passed(),
            notes: chain(&self.notes, &self.idle_laws).collect(),
            changes: changes.map(|(changes, variant)| changes.document(&self.variants[0], variant)).collect(),
            variants: selections.iter().map(variant).collect(),
        }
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

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    proven: bool,
    gate: Gate,
    passed: bool,
    notes: Vec<&'a String>,
    changes: Vec<changes::Document<'a>>,
    variants: Vec<Variant<'a>>,
}

#[derive(Serialize)]
struct Variant<'a> {
    label: &'a str,
    #[serde(flatten)]
    results: json::Document<'a>,
}

/// A different label for each law of each network.
fn labels(names: &[String], laws: &[Option<Family>]) -> Vec<String> {
    let labels = names.iter().cartesian_product(laws).map(|(name, &law)| {
        chain((names.len() > 1).then(|| name.clone()), (laws.len() > 1).then(|| laws::label(law))).join(" ")
    });
    let labels = labels.collect_vec();
    if labels.iter().all_unique() {
        return labels;
    }
    labels.iter().zip(1..).map(|(label, place)| format!("{label} ({place})")).collect()
}

/// A row of a table, with its place in each variant that has one of the same name.
type Places = Vec<Option<usize>>;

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
        _ => variant.tails(rows, row)[0].quantile(variant.least_epsilon()),
    })
}

/// What gives the names by which a row is known in every variant.
fn names<'a>(variant: &Selection<'a>, rows: Rows) -> impl Fn(usize) -> Vec<String> + use<'a> {
    let columns = columns::names(variant, rows);
    move |row| columns::entries(&columns, row).map(|entry| entry.text).collect()
}

/// The rows of all `variants`, matched by name, in the order of the files.
fn matched(variants: &[Selection], rows: Rows) -> Vec<Places> {
    let (mut all, mut by_name) = (Vec::<Places>::new(), HashMap::new());
    for (at, variant) in variants.iter().enumerate() {
        let names = names(variant, rows);
        for &row in variant.rows(rows) {
            let place = *by_name.entry(names(row)).or_insert(all.len());
            all.resize(all.len().max(place + 1), vec![None; variants.len()]);
            all[place][at] = Some(row);
        }
    }
    all
}

/// The same rows, those whose figure differs by the largest factor first.
fn most_changed(variants: &[Selection], rows: Rows) -> Vec<Places> {
    let key = |places: &Places| {
        let delays = present(variants, places).map(|(variant, row)| figure(variant, rows, row));
        let (least, most) = delays.minmax().into_option().unwrap_or_default();
        [if most > least { most / least } else { 1.0 }, f64::from(places.contains(&None)), most]
    };
    ranked(&matched(variants, rows).iter().collect_vec(), key).into_iter().cloned().collect()
}
