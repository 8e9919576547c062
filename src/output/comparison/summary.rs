//! The table of a comparison: a line for each variant of the rows that differ most.

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::{Places, delay, matched, present};
use crate::output::analysis::columns::{self, Column};
use crate::output::analysis::csv::Rows;
use crate::output::analysis::summary::{HOW_TO_SEE_MORE, defaults, titled};
use crate::output::analysis::{View, prose};
use crate::output::number::{self, Round};
use crate::output::table::{Cell, Table, Tone, heading, list, paragraph};
use crate::output::text::counted;

/// The probabilities of the table of paths when only the last, which is the default, is asked for.
const USUAL_QUANTILES: [f64; 3] = [1e-3, 1e-6, 1e-9];

/// Writes the comparison, with at most `most` paths, ports or queues in a table. `notes` say how the
/// variants were made.
pub(crate) fn write(out: &mut dyn Write, views: &[View], most: usize, notes: &[String]) -> io::Result<()> {
    let labels = views.iter().map(|view| &view.study.label);
    writeln!(out, "{}", Tone::Strong.paint(&labels.format(" against ").to_string()))?;
    let bases = views.iter().map(|view| prose::basis(view.analysis)).collect_vec();
    if let Ok(basis) = bases.iter().all_equal_value() {
        paragraph(out, basis)?;
    } else {
        for (view, basis) in views.iter().zip(&bases) {
            paragraph(out, &format!("{}: {basis}", view.study.label))?;
        }
    }

    let mut notes = notes.to_vec();
    let mut cut = false;
    for (rows, title) in Rows::ALL.into_iter().zip(["Paths", "Ports", "Queues"]) {
        let all = matched(views, rows);
        if !all.is_empty() {
            heading(out, &titled(&format!("{title}, largest change first"), most, all.len()))?;
            table(views, rows, &all[..most.min(all.len())]).write(out)?;
            cut |= all.len() > most;
        }
        if rows == Rows::Paths {
            notes.extend(mean_changes(views, &all));
        }
    }
    notes.extend(cut.then(|| HOW_TO_SEE_MORE.into()));
    list(out, "Assumptions", &assumptions(views))?;
    defaults(out, &views.iter().flat_map(|view| &view.study.network.defaults_used).unique().collect_vec())?;
    list(out, "Notes", &notes)?;
    writeln!(out)?;
    views.iter().try_for_each(|view| {
        let (tone, verdict) = prose::verdict(view);
        writeln!(out, "{}", tone.paint(&format!("Verdict on {}: {verdict}", view.study.label)))
    })
}

/// The assumptions of all the variants. One that not all share names those that make it.
fn assumptions(views: &[View]) -> Vec<String> {
    let all = views.iter().flat_map(|view| &view.analysis.assumptions).unique();
    all.map(|assumption| {
        let makers = views.iter().filter(|view| view.analysis.assumptions.contains(assumption));
        let makers = makers.map(|view| &view.study.label).collect_vec();
        if makers.len() == views.len() {
            assumption.clone()
        } else {
            format!("{}: {assumption}", makers.iter().format(", "))
        }
    })
    .collect()
}

fn figures<'a>(view: &'a View, rows: Rows) -> Vec<Column<'a>> {
    match rows {
        Rows::Paths => chain(columns::path_delays(view), [columns::path_verdict(view)]).collect(),
        Rows::Ports => columns::port_figures(view),
        Rows::Queues => columns::queue_figures(view),
    }
}

fn table(views: &[View], rows: Rows, shown: &[Places]) -> Table {
    // Every variant needs the same columns, so if one has tails, all show them.
    let has_tails = views.iter().any(|view| view.has_tails);
    let usual = rows == Rows::Paths && views[0].epsilon == &USUAL_QUANTILES[2..];
    let epsilon = if usual { &USUAL_QUANTILES } else { views[0].epsilon };
    let views = views.iter().map(|view| View { has_tails, epsilon, ..view.clone() }).collect_vec();
    let figures = views.iter().map(|view| figures(view, rows)).collect_vec();
    let names = Table::new().left(rows.name_headings()).left(["variant"]).right(["change"]);
    let mut table = columns::headed(names, &figures[0]);
    for places in shown {
        let Some((view, index)) = present(&views, places).next() else { continue };
        let base = places[0].map(|index| delay(&views[0], rows, index));
        for (variant, (other, place)) in views.iter().zip(places).enumerate() {
            let names = rows.names(view, index).into_iter().map(|name| if variant == 0 { name } else { "" });
            let change = match (place, base) {
                (None, _) => "absent".into(),
                (&Some(index), Some(base)) if variant > 0 => change(delay(other, rows, index) / base),
                _ => String::new(),
            };
            let cells = place.iter().flat_map(|&index| columns::cells(&figures[variant], index));
            table.row(chain!(names, [&*other.study.label, &change]).map(Cell::from).chain(cells));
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
fn mean_changes(views: &[View], paths: &[Places]) -> Vec<String> {
    let (first, epsilon) = (&views[0], number::epsilon(views[0].least_epsilon()));
    let means = views.iter().enumerate().skip(1).filter_map(|(variant, view)| {
        let factor = |places: &Places| {
            Some(delay(view, Rows::Paths, places[variant]?) / delay(first, Rows::Paths, places[0]?))
        };
        let factors = paths.iter().filter_map(factor).filter(|factor| factor.is_normal()).collect_vec();
        let mean = factors.iter().sum::<f64>() / factors.len() as f64;
        let (label, paths) = (&view.study.label, counted(factors.len(), "bounded path"));
        (!factors.is_empty()).then(|| format!("{label}: the mean change over {paths} is {}.", change(mean)))
    });
    chain([format!("The change is that of the delay at {epsilon}, against {}.", first.study.label)], means)
        .collect()
}
