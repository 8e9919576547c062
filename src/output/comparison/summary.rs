//! The summary of a comparison: the verdicts, what broke or was mended, and the rows that differ most.

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::{COMPARED, Changed, Changes, ComparisonOutput, Gate, Places, estimates, figure, most_changed};
use crate::analysis::Requirement;
use crate::commands::comparison::laws::shown_epsilon;
use crate::output::analysis::summary::{HOW_TO_SEE_MORE, Tables, assumptions, input_lists};
use crate::output::analysis::{AnalysisOutput, Rows, Selection, prose};
use crate::output::number::{self, Round};
use crate::output::table::{Cell, Declaration, Table, Tone, list, toned_paragraph};
use crate::text::{counted, sentence};

/// The rows of a table of changes, unless a number is asked for. A reviewer wants to see them all.
const MOST_CHANGES: usize = 50;

const STEP: &str = "The standard deviation of a Poisson law grows with the square root of its `step`, so the step can \
    decide the comparison. It is that of the flow's own law, and for a table 1 B or a twentieth of the gaps' range.";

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
    input_lists(out, &comparison.variants.iter().collect_vec())?;
    let mut tables = Tables { most: request.top.unwrap_or(MOST_CHANGES), cut: false };
    for (variant, changes) in later.iter().zip(&comparison.changes) {
        review(out, &mut tables, [first, variant], changes)?;
    }

    tables.most = request.most_rows();
    let mut notes = comparison.notes.clone();
    let is_idle =
        comparison.laws.is_empty() && comparison.changes.iter().all(|changes| changes.inputs.is_none());
    if request.rows.is_none() {
        // The variants of one law stay together.
        let most = tables.most.div_ceil(2).saturating_mul(variants.len());
        let mut laws = Tables { most, cut: false };
        laws.write(out, "Laws", estimates::laws(comparison))?;
        tables.cut |= laws.cut;
        notes.extend((!comparison.laws.is_empty()).then(|| STEP.into()));
    }
    for rows in request.rows.map_or(COMPARED.into(), |rows| vec![rows]) {
        let all = most_changed(variants, rows);
        if rows == Rows::Paths && !is_idle {
            let estimated = estimates::most_changed(variants, &all);
            let title = tables.title("Estimated delays, largest change first", estimated.len());
            estimates::table(variants, &estimated[..estimated.len().min(tables.most)]).titled(out, &title)?;
            notes.extend(chain(estimates::mean_changes(variants, &all), mean_changes(variants, &all)));
        }
        let title = tables.title(&format!("{}, largest change first", rows.title()), all.len());
        table(variants, rows, &all[..all.len().min(tables.most)], is_idle).titled(out, &title)?;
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
pub(super) fn side_by_side<'a>(
    variants: &'a [Selection<'a>],
    rows: Rows,
    shown: &'a [Places],
) -> Declaration<'a, (&'a Places, usize)> {
    let lines = shown.iter().cartesian_product(0..variants.len());
    let names = variants.iter().map(|variant| variant.table(rows).keep(|it| it.is_name || it.key == "id"));
    let first = |(places, at): (&Places, usize)| {
        (0..places.len()).find_map(|it| Some((it, places[it]?))).filter(|_| at == 0)
    };
    Table::of(lines.clone()).beside(Table::stacked(names.collect(), lines.map(first).collect())).text(
        "",
        "variant",
        |(_, at)| &variants[at].output.label,
    )
}

/// The figures of each variant, with the change in the one by which they are compared. Estimates have their own table.
/// `is_idle` says that the variants are one network, in which no law could be redrawn.
fn table<'a>(variants: &'a [Selection<'a>], rows: Rows, shown: &'a [Places], is_idle: bool) -> Table<'a> {
    let results = |variant: &Selection<'a>| {
        let mut variant = variant.clone();
        // Every variant needs the same columns, so if one has tails, all show them.
        variant.has_tails = variants.iter().any(|variant| variant.has_tails);
        variant.epsilon = if rows == Rows::Paths { shown_epsilon(variant.epsilon) } else { variant.epsilon };
        let table = variant.table(rows).brief(&["buffer", "verdict"]);
        let table = table.keep(|it| !it.is_name && it.key != "id" && !it.key.starts_with("estimate_"));
        table.keep(|column| !["jitter", "frames"].contains(&&*column.heading) || rows == Rows::Switches)
    };
    let lines = shown.iter().flat_map(|places| places.iter().enumerate().map(|(at, &row)| Some((at, row?))));
    side_by_side(variants, rows, shown)
        .figures("change", move |(places, at)| match (places[at], places[0]) {
            (None, _) => "absent".into(),
            _ if at > 0 && is_idle => "not redrawn".into(),
            (Some(row), Some(base)) if at > 0 => {
                change(figure(&variants[at], rows, row) / figure(&variants[0], rows, base))
            }
            _ => String::new(),
        })
        .beside(Table::stacked(variants.iter().map(results).collect(), lines.collect()))
        .table()
}

/// A factor as `+12.5%`, in words where one side is unbounded, or nothing where both are.
pub(super) fn change(factor: f64) -> String {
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
    let means = (1..variants.len()).filter_map(|at| {
        let (mean, paths) = estimates::mean_factor(variants, paths, at, estimates::DELAY)?;
        let (label, paths) = (&variants[at].output.label, counted(paths, "bounded path"));
        Some(format!("{label}: the mean change over {paths} is {}.", change(mean)))
    });
    let figure = match variants.iter().any(|variant| variant.has_tails) {
        true => format!("delay at {}", number::epsilon(first.least_epsilon())),
        false => "worst case".into(),
    };
    chain([format!("The change is that of the {figure}, against {}.", first.output.label)], means).collect()
}
