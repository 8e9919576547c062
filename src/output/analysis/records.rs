//! What programs read of an analysis: its JSON, and its tables as CSV.

use std::io::{self, Write};

use itertools::{Itertools, chain};
use serde::Serialize;

use super::{Rows, Selection, keyword};
use crate::Result;
use crate::output::table::{Csv, Table};
use crate::output::{OutDir, Output, SCHEMA};

pub(crate) fn document<'a>(selection: &Selection<'a>) -> impl Serialize + use<'a> {
    document_with(selection, selection.output.request.wants_policing())
}

pub(super) fn document_with<'a>(selection: &Selection<'a>, has_policing: bool) -> impl Serialize + use<'a> {
    let &Selection { output, analysis, epsilon, .. } = selection;
    document! {
        schema: SCHEMA,
        network: output.network.name(),
        method: analysis.method,
        phasing: analysis.phasing,
        epsilon: epsilon,
        proven: output.passed(),
        verdict: output.verdict(),
        not_understood: &analysis.not_understood,
        assumptions: &analysis.assumptions,
        defaults_used: &output.network.defaults_used,
        warnings: output.all_warnings(),
        requirements: selection.table(Rows::Requirements),
        paths: selection.table(Rows::Paths),
        ports: selection.table(Rows::Ports),
        switches: selection.table(Rows::Switches),
        queues: selection.table(Rows::Queues),
        messages: selection.table(Rows::Messages),
        #[serde(flatten)]
        policing: has_policing.then(|| document! { policing: selection.table(Rows::Policing) }),
        estimate_notes: &analysis.estimate_notes,
        passed_over: &output.network.passed_over,
        flows: selection.table(Rows::Flows),
        findings: selection.table(Rows::Findings),
        version: env!("CARGO_PKG_VERSION"),
        inputs: output.input_hashes().map(|(file, hash)| document! { file: file, sha256: hash }).collect_vec(),
        #[serde(flatten)]
        queue_network: analysis.queue_network.as_ref().map(|whole| document! { queue_network: whole }),
    }
}

/// One table of all `variants`, with the rows that `order` gives for each. If there are several, a first column
/// tells them apart.
pub(super) fn joined<'a>(
    variants: &[Selection<'a>],
    rows: Rows,
    order: impl Fn(&Selection) -> Vec<usize>,
) -> Table<'a> {
    let table = |variant: &Selection<'a>| {
        let label = (variants.len() > 1).then_some(&*variant.output.label);
        variant.table(rows).select(order(variant)).labelled("variant", label)
    };
    Table::joined(variants.iter().map(table).collect())
}

/// Writes one table of each variant, or with `tails` a row for each step of its distributions.
pub(crate) fn write_csv(
    out: &mut dyn Write,
    variants: &[Selection],
    rows: Rows,
    tails: bool,
) -> io::Result<()> {
    let table = joined(variants, rows, |variant| variant.rows(rows).to_vec());
    // The keys of the distributions that `Selection::tails` gives.
    let quantities: &[&str] = match rows {
        Rows::Paths | Rows::Priorities if tails => &["delay_us"],
        Rows::Ports if tails => &["delay_us", "backlog_bytes"],
        Rows::Queues if tails => &["delay_us", "occupancy"],
        _ => return table.csv(out),
    };
    // A table of steps has the network only where it is needed, after the step.
    let names = table.columns.iter().filter(|column| column.is_name && !column.key.is_empty());
    let (mut side, names): (Vec<_>, Vec<_>) = names.partition(|column| column.key == "network");
    side.retain(|_| variants.iter().any(|it| it.output.network.redundant));
    let [before, after] = [&names, &side].map(|columns| columns.iter().map(|column| &*column.key));
    let mut csv = Csv::new(out, chain!(before, ["quantity", "x", "probability_above_x"], after))?;
    let tails = variants.iter().flat_map(|it| it.rows(rows).iter().map(|&row| it.tails(rows, row)));
    for (&row, tails) in table.rows.iter().zip(tails) {
        let [before, after] =
            [&names, &side].map(|columns| columns.iter().map(|it| it.value(row)).collect_vec());
        for (&quantity, tail) in quantities.iter().zip(tails) {
            for &(x, above) in tail.steps() {
                csv.row(chain!(before.clone(), [quantity.into(), x.into(), above.into()], after.clone()))?;
            }
        }
    }
    csv.finish()
}

/// Writes a CSV file for each table of results. One without rows still replaces that of an earlier run.
pub(crate) fn write_files(dir: &mut OutDir, prefix: &str, variants: &[Selection]) -> Result<()> {
    Rows::ALL.into_iter().filter(|rows| !rows.is_of_input()).try_for_each(|rows| {
        dir.write(&format!("{prefix}{}.csv", keyword(&rows)), |out| write_csv(out, variants, rows, false))
    })
}
