//! The summary of a comparison: the verdicts, what broke or was mended, and the rows that differ most.

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::{COMPARED, Changed, Changes, ComparisonOutput, Gate, Places, figure, most_changed};
use crate::analysis::Requirement;
use crate::commands::comparison::laws::shown_epsilon;
use crate::output::analysis::summary::{HOW_TO_SEE_MORE, Tables, assumptions};
use crate::output::analysis::{AnalysisOutput, Rows, Selection, prose};
use crate::output::number::{self, Round};
use crate::output::table::{Cell, Table, Tone, list, toned_paragraph};
use crate::text::{counted, sentence};

/// The rows of a table of changes, unless a number is asked for. A reviewer wants to see them all.
const MOST_CHANGES: usize = 50;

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
        let title = tables.title(&format!("{}, largest change first", rows.title()), all.len());
        table(variants, rows, &all[..all.len().min(tables.most)]).titled(out, &title)?;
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
    let verdict = |it: Option<Requirement>| it.map_or(Cell::from("not stated"), |it| it.verdict.into());
    let margin = |it: Option<Requirement>| Some(it?.unit().show(it?.margin()?, Round::Down));
    let table = Table::of(&changes.verdicts)
        .words("requirement", |it| it.either().kind.to_string())
        .words("of", |it: &Changed| if it.new.is_some() { new } else { old }.analysis.place_of(&it.either()))
        .words("was", |it| verdict(it.old))
        .words("is", |it| verdict(it.new))
        .figures("limit", |it| it.either().unit().show(it.either().limit, Round::Down))
        .figures("bound", |it| it.new.map(|it| it.unit().bound(it.bound)))
        .figures("margin was", |it| margin(it.old))
        .figures("margin is", |it| margin(it.new));
    let title = format!("Changed verdicts and worse failures in {}, regressions first", new.label);
    tables.write(out, &title, table.table())?;

    for (title, variant, paths) in [
        ("Paths that are no longer bounded in", new, &changes.unbounded_paths),
        ("New paths in", new, &changes.added_paths),
        ("Paths removed in", old, &changes.removed_paths),
    ] {
        let (whole, listed) = (variant.whole(), paths.iter().collect::<std::collections::HashSet<_>>());
        let table = whole.table(Rows::Paths).brief(&["deadline", "margin", "verdict"]);
        let table = table.keep(|column| !["best case", "jitter"].contains(&&*column.heading));
        let paths = whole.critical(Rows::Paths).into_iter().filter(|path| listed.contains(path));
        tables.write(out, &format!("{title} {}", new.label), table.select(paths))?;
    }

    let Some(inputs) = &changes.inputs else { return Ok(()) };
    if inputs.is_empty() {
        return writeln!(
            out,
            "\n{}",
            Tone::Plain.paint(&format!("{} and {} describe the same network.", old.label, new.label))
        );
    }
    let table = Table::of(inputs)
        .text("", "table", |it| it.table)
        .text("", "name", |it| &it.name)
        .text("", "key", |it| it.key.as_ref())
        .words("was", |it| it.in_words()[0].clone())
        .words("is", |it| it.in_words()[1].clone());
    tables.write(out, &format!("What differs in the input of {}", new.label), table.table())
}

/// A line for each variant of each row that is `shown`. The first line has the row's names.
fn table<'a>(variants: &'a [Selection<'a>], rows: Rows, shown: &'a [Places]) -> Table<'a> {
    let own = |variant: &Selection<'a>| {
        let mut variant = variant.clone();
        // Every variant needs the same columns, so if one has tails, all show them.
        variant.has_tails = variants.iter().any(|variant| variant.has_tails);
        variant.epsilon = if rows == Rows::Paths { shown_epsilon(variant.epsilon) } else { variant.epsilon };
        let table = variant.table(rows).brief(&["buffer", "verdict"]);
        table.keep(|column| !["jitter", "frames"].contains(&&*column.heading) || rows == Rows::Switches)
    };
    let lines = shown.iter().cartesian_product(0..variants.len()).collect_vec();
    let part = |is_name: bool, place: fn(&Places, usize) -> Option<(usize, usize)>| {
        let tables = variants.iter().map(|variant| own(variant).keep(|column| column.is_name == is_name));
        Table::stacked(tables.collect(), lines.iter().map(|&(places, at)| place(places, at)).collect())
            .columns
    };
    let names =
        part(true, |places, at| (0..places.len()).find_map(|it| Some((it, places[it]?))).filter(|_| at == 0));
    let results = part(false, |places, at| Some((at, places[at]?)));
    let mut table = Table::of(lines)
        .text("", "variant", |(_, at)| &variants[at].output.label)
        .figures("change", move |(places, at)| match (places[at], places[0]) {
            (None, _) => "absent".into(),
            (Some(row), Some(base)) if at > 0 => {
                change(figure(&variants[at], rows, row) / figure(&variants[0], rows, base))
            }
            _ => String::new(),
        })
        .table();
    table.columns = chain!(names, table.columns, results).collect();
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
