//! The summary on the terminal: the verdict, what fails, the few rows that matter most, and what they assume.

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::{AnalysisOutput, Rows, Selection, prose};
use crate::output::table::{Table, Tone, list, paragraph, toned_paragraph};
use crate::text::counted;

pub(crate) fn write(out: &mut dyn Write, selection: &Selection) -> io::Result<()> {
    let (output, request) = (selection.output, &selection.output.request);
    let (tone, verdict) = prose::verdict(output);
    toned_paragraph(out, tone, &format!("Verdict: {verdict}"))?;
    paragraph(out, &format!("{}: {}", output.network.name(), prose::inventory(output)))?;
    input_lists(out, &[output])?;

    let mut tables = Tables { most: request.most_rows(), cut: false };
    let is_detail = |rows| match rows {
        Rows::Priorities | Rows::Switches => tables.most < usize::MAX,
        Rows::Policing => !request.policing,
        _ => rows.is_of_input(),
    };
    let shown =
        Rows::ALL.into_iter().filter(|&rows| request.rows.map_or(!is_detail(rows), |only| only == rows));
    // Where there are messages, they matter more than the frames.
    for rows in shown.sorted_by_key(|rows| !matches!(rows, Rows::Requirements | Rows::Messages)) {
        let (order, ranked) = match rows {
            Rows::Requirements => ("tightest", tightest(selection, tables.most)),
            Rows::Paths => ("slowest", selection.slowest_paths()),
            Rows::Priorities | Rows::Switches => ("fullest", selection.critical(rows)),
            Rows::Flows => ("", selection.critical(rows)),
            Rows::Findings => ("gravest", selection.critical(rows)),
            Rows::Messages => ("tightest", selection.critical(rows)),
            Rows::Policing => ("most jitter", selection.critical(rows)),
            Rows::Ports | Rows::Queues => ("busiest", selection.critical(rows)),
        };
        if ranked.is_empty() && request.rows.is_some() {
            writeln!(out, "\nThe table of {} has no rows.", rows.title().to_lowercase())?;
        }
        let table = selection.table(rows).brief(&[]).select(ranked);
        let title =
            if order.is_empty() { rows.title().into() } else { format!("{}, {order} first", rows.title()) };
        tables.write(out, &title, table)?;
        if rows == Rows::Requirements {
            list(out, "What to do", &prose::advice(selection))?;
        }
    }

    assumptions(out, &[output], request.assumptions)?;
    let narrowed = !request.flows.is_empty();
    let notes = chain!(
        prose::notes(selection),
        narrowed.then(|| "The verdict covers every flow, not only those that --flow shows.".into()),
        tables.cut.then(|| HOW_TO_SEE_MORE.into()),
    );
    list(out, "Notes", &notes.collect_vec())
}

/// The requirements in order, except that the first `most` hold the tightest of each kind.
fn tightest(selection: &Selection, most: usize) -> Vec<usize> {
    let all = &selection.output.analysis.requirements;
    let ranked = selection.critical(Rows::Requirements);
    let leaders = ranked.iter().unique_by(|&&row| all[row].kind).filter(|_| most > 1);
    let failing = ranked.iter().filter(|&&row| all[row].fails());
    let first = chain!(leaders.clone().filter(|&&row| all[row].fails()), failing, leaders, &ranked);
    let first: std::collections::HashSet<_> = first.unique().take(most).collect();
    ranked.iter().copied().sorted_by_key(|row| !first.contains(row)).collect()
}

/// Writes tables of at most `most` rows, and remembers whether one was cut short.
pub(crate) struct Tables {
    pub most: usize,
    pub cut: bool,
}

impl Tables {
    /// The title of a table of `rows` rows, which says how many of them are shown.
    pub fn title(&mut self, title: &str, rows: usize) -> String {
        self.cut |= rows > self.most;
        if rows > self.most { format!("{title} ({} of {rows})", self.most) } else { title.into() }
    }

    /// Writes a table, or nothing if it has no rows.
    pub fn write(&mut self, out: &mut dyn Write, title: &str, mut table: Table) -> io::Result<()> {
        let title = self.title(title, table.rows.len());
        table.rows.truncate(self.most);
        table.titled(out, &title)
    }
}

pub(crate) const HOW_TO_SEE_MORE: &str =
    "See more with --top N, --all, --flow NAME, --rows TABLE, or --out DIR for a report.";

/// What of the input of `variants` plays no part. A verdict itself names a single thing that was not understood.
pub(crate) fn input_lists(out: &mut dyn Write, variants: &[&AnalysisOutput]) -> io::Result<()> {
    let doubts = |it: &AnalysisOutput| {
        Some(&it.analysis.not_understood).filter(|all| all.len() > 1).cloned().unwrap_or_default()
    };
    list(out, "Not understood", &shared(variants, doubts))?;
    list(out, "Passed over", &shared(variants, |it| it.network.passed_over.clone()))
}

/// What the figures of `variants` assume: in a few lines, or `in_full`.
pub(crate) fn assumptions(
    out: &mut dyn Write,
    variants: &[&AnalysisOutput],
    in_full: bool,
) -> io::Result<()> {
    let all = shared(variants, |variant| variant.analysis.assumptions.clone());
    let defaults = variants.iter().flat_map(|variant| &variant.network.defaults_used).unique().join("; ");
    let defaults = (!defaults.is_empty()).then(|| format!("Defaults used: {defaults}."));
    let basis = shared(variants, |variant| vec![prose::basis(&variant.analysis)]);
    if in_full {
        return list(out, "Assumptions", &chain!(basis, all, defaults).collect_vec());
    }
    let contracts = shared(variants, |variant| prose::contracts(&variant.network).into_iter().collect());
    writeln!(
        out,
        "\n{} (--assumptions lists {} in full)",
        Tone::Strong.paint("Assumptions"),
        counted(all.len(), "sentence")
    )?;
    list(out, "", &chain!(basis, contracts, defaults).collect_vec())
}

/// The sentences of all the variants. One that not all share names those that it is true of.
pub(crate) fn shared(
    variants: &[&AnalysisOutput],
    sentences: impl Fn(&AnalysisOutput) -> Vec<String>,
) -> Vec<String> {
    let each = variants.iter().map(|&variant| (&variant.label, sentences(variant))).collect_vec();
    let labelled = |sentence: &String| {
        let labels =
            each.iter().filter(|(_, own)| own.contains(sentence)).map(|(label, _)| label).collect_vec();
        if labels.len() == each.len() {
            sentence.clone()
        } else {
            format!("{}: {sentence}", labels.iter().format(", "))
        }
    };
    each.iter().flat_map(|(_, own)| own).unique().map(labelled).collect()
}
