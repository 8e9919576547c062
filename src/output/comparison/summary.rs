//! The summary of a comparison: the verdicts, what broke or was mended, and the rows that differ most.

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::changes::{Changed, Changes};
use super::{COMPARED, ComparisonOutput, Gate, Places, figure, most_changed, names, present};
use crate::analysis::Requirement;
use crate::output::analysis::columns::{self, Column, Entry, at_least, at_most, figures, words};
use crate::output::analysis::requirements::RequirementExt;
use crate::output::analysis::summary::{HOW_TO_SEE_MORE, Tables, assumptions};
use crate::output::analysis::{AnalysisOutput, Rows, Selection, prose};
use crate::output::number::{self, Round};
use crate::output::table::{Cell, Table, Tone, list, toned_paragraph};
use crate::output::text::{counted, sentence};

/// The probabilities of the table of paths when only the last, which is the default, is asked for.
const USUAL_QUANTILES: [f64; 3] = [1e-3, 1e-6, 1e-9];
/// The rows of a table of changes, unless a number is asked for. A reviewer wants to see them all.
const MOST_CHANGES: usize = 50;

pub(super) fn shown_epsilon(asked: &[f64]) -> &[f64] {
    if asked == &USUAL_QUANTILES[2..] { &USUAL_QUANTILES } else { asked }
}

pub(super) fn write(
    out: &mut dyn Write,
    comparison: &ComparisonOutput,
    variants: &[Selection],
) -> io::Result<()> {
    let request = &comparison.request.analysis;
    for variant in &comparison.variants {
        let (tone, verdict) = prose::verdict(variant);
        toned_paragraph(out, tone, &format!("Verdict on {}: {verdict}", variant.label))?;
    }
    let [first, later @ ..] = &comparison.variants[..] else { return Ok(()) };
    for (variant, changes) in later.iter().zip(&comparison.changes) {
        if changes.regressions > 0 || comparison.request.gate == Gate::NoRegression {
            let tone = if changes.regressions > 0 { Tone::Bad } else { Tone::Good };
            let count = counted(changes.regressions, "regression");
            toned_paragraph(out, tone, &format!("From {} to {}: {count}.", first.label, variant.label))?;
        }
    }
    let mut tables = Tables { most: request.top.unwrap_or(MOST_CHANGES), cut: false };
    for (variant, changes) in later.iter().zip(&comparison.changes) {
        review(out, &mut tables, [first, variant], changes)?;
    }

    tables.most = request.most_rows();
    let mut notes = comparison.notes.clone();
    let shown = request.rows.map(|rows| vec![rows]);
    for rows in shown.unwrap_or(COMPARED.into()) {
        let all = most_changed(variants, rows);
        if !all.is_empty() {
            let shown = tables.heading(out, &format!("{}, largest change first", rows.title()), all.len())?;
            table(variants, rows, &all[..shown]).write(out)?;
        }
        if rows == Rows::Paths {
            notes.extend(mean_changes(variants, &all));
        }
    }
    notes.extend(comparison.idle_laws.iter().map(|reason| sentence(reason)));
    notes.extend(tables.cut.then(|| HOW_TO_SEE_MORE.into()));
    assumptions(out, &comparison.variants.iter().collect_vec(), request.assumptions)?;
    list(out, "Notes", &notes)
}

/// The changed verdicts, the paths that lost their bound, came or went, and what was edited. `--flow`
/// hides none of them.
fn review(
    out: &mut dyn Write,
    tables: &mut Tables,
    [old, new]: [&AnalysisOutput; 2],
    changes: &Changes,
) -> io::Result<()> {
    let pairs = &changes.verdicts;
    let verdict =
        |it: Option<Requirement>| it.map_or(Entry::from("not stated".to_owned()), |it| it.verdict.into());
    let margin = |it: Option<Requirement>| it.and_then(|it| at_least(it.unit(), it.margin()));
    let subject =
        |pair: Changed| if pair.new.is_some() { new } else { old }.analysis.place_of(&pair.either());
    let columns = [
        words("requirement", |row| pairs[row].either().kind.to_string()),
        words("of", |row| subject(pairs[row])),
        words("was", |row| verdict(pairs[row].old)),
        words("is", |row| verdict(pairs[row].new)),
        figures("limit", |row| at_least(pairs[row].either().unit(), Some(pairs[row].either().limit))),
        figures("bound", |row| pairs[row].new.map(|it| at_most(it.unit(), it.bound))),
        figures("margin was", |row| margin(pairs[row].old)),
        figures("margin is", |row| margin(pairs[row].new)),
    ];
    let title = format!("Changed verdicts and worse failures in {}, regressions first", new.label);
    tables.write(out, &title, &columns, &(0..pairs.len()).collect_vec())?;

    for (title, variant, paths) in [
        ("Paths that are no longer bounded in", new, &changes.unbounded_paths),
        ("New paths in", new, &changes.added_paths),
        ("Paths removed in", old, &changes.removed_paths),
    ] {
        let (whole, listed) = (variant.whole(), paths.iter().collect::<std::collections::HashSet<_>>());
        let paths =
            whole.critical(Rows::Paths).into_iter().filter(|path| listed.contains(path)).collect_vec();
        let columns = chain(columns::all(&whole, Rows::Paths), columns::path_deadline(&whole));
        let columns =
            columns.filter(|column| !["best case", "jitter"].contains(&&*column.heading)).collect_vec();
        tables.write(out, &format!("{title} {}", new.label), &columns, &paths)?;
    }

    let Some(inputs) = &changes.inputs else { return Ok(()) };
    if inputs.is_empty() {
        return writeln!(
            out,
            "\n{}",
            Tone::Plain.paint(&format!("{} and {} describe the same network.", old.label, new.label))
        );
    }
    let columns = [
        words("table", |row| inputs[row].table.to_owned()),
        words("name", |row| inputs[row].name.clone()),
        words("key", |row| inputs[row].key.clone()),
        words("was", |row| inputs[row].in_words()[0].clone()),
        words("is", |row| inputs[row].in_words()[1].clone()),
    ];
    let title = format!("What differs in the input of {}", new.label);
    tables.write(out, &title, &columns, &(0..inputs.len()).collect_vec())
}

fn results<'a>(variant: &Selection<'a>, rows: Rows) -> Vec<Column<'a>> {
    let mut results = columns::results(variant, rows);
    results.retain(|column| !["jitter", "frames"].contains(&&*column.heading) || rows == Rows::Switches);
    match rows {
        Rows::Paths => results.extend(columns::path_deadline(variant).into_iter().last()),
        Rows::Ports => results.extend(columns::port_buffer(variant)),
        _ => {}
    }
    results
}

fn table(variants: &[Selection], rows: Rows, shown: &[Places]) -> Table {
    // Every variant needs the same columns, so if one has tails, all show them.
    let has_tails = variants.iter().any(|variant| variant.has_tails);

    let mut variants = variants.to_vec();
    for variant in &mut variants {
        variant.has_tails = has_tails;
        variant.epsilon = if rows == Rows::Paths { shown_epsilon(variant.epsilon) } else { variant.epsilon };
    }
    let results = variants.iter().map(|variant| results(variant, rows)).collect_vec();
    let table = columns::headed(Table::new(), &columns::names(&variants[0], rows));
    let mut table = columns::headed(table.left(["variant"]).right(["change"]), &results[0]);
    for places in shown {
        let Some((variant, row)) = present(&variants, places).next() else { continue };
        let (names, base) = (names(variant, rows)(row), places[0].map(|row| figure(&variants[0], rows, row)));
        for (at, (variant, place)) in variants.iter().zip(places).enumerate() {
            let names = names.iter().map(|name| if at == 0 { name } else { "" });
            let change = match (place, base) {
                (None, _) => "absent".into(),
                (&Some(row), Some(base)) if at > 0 => change(figure(variant, rows, row) / base),
                _ => String::new(),
            };
            let cells = place.iter().flat_map(|&row| columns::entries(&results[at], row)).map(Cell::from);
            table.row(chain!(names, [&*variant.output.label, &change]).map(Cell::from).chain(cells));
        }
    }
    table
}

/// A factor as `+12.5%`, in words where one side is unbounded, or nothing where both are.
fn change(factor: f64) -> String {
    if factor == f64::INFINITY || factor == 0.0 {
        return if factor == 0.0 { "now bounded" } else { "now unbounded" }.into();
    }
    if !factor.is_normal() {
        return String::new();
    }
    let percent = number::percent(factor - 1.0, Round::Nearest);
    if percent.starts_with('-') { percent } else { format!("+{percent}") }
}

/// What the column of changes means, and its mean for each variant.
fn mean_changes(variants: &[Selection], paths: &[Places]) -> Vec<String> {
    let first = &variants[0];
    let means = variants.iter().enumerate().skip(1).filter_map(|(at, variant)| {
        let factor = |places: &Places| {
            Some(figure(variant, Rows::Paths, places[at]?) / figure(first, Rows::Paths, places[0]?))
        };
        let factors = paths.iter().filter_map(factor).filter(|factor| factor.is_normal()).collect_vec();
        let mean = factors.iter().sum::<f64>() / factors.len() as f64;
        let (label, paths) = (&variant.output.label, counted(factors.len(), "bounded path"));
        (!factors.is_empty()).then(|| format!("{label}: the mean change over {paths} is {}.", change(mean)))
    });
    let figure = match variants.iter().any(|variant| variant.has_tails) {
        true => format!("delay at {}", number::epsilon(first.least_epsilon())),
        false => "worst case".into(),
    };
    chain([format!("The change is that of the {figure}, against {}.", first.output.label)], means).collect()
}
