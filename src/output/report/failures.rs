//! What fails, and what would mend it.

use std::io::{self, Write};

use itertools::Itertools;

use super::data::{self, Column};
use super::{shown, with_code};
use crate::analysis::Verdict;
use crate::commands::advice::Advice;
use crate::output::analysis::{Rows, Selection, keyword, prose};
use crate::text::{counted, sentence};

/// The failures that open the report. More would push the plot off the first screen.
const FIRST_FAILURES: usize = 5;

/// The first requirements that are not met, or else the first paths that have no bound.
pub(super) fn write(out: &mut dyn Write, whole: &Selection, advice: &Advice) -> io::Result<()> {
    let (mut rows, mut failing) = (Rows::Requirements, whole.failures());
    if failing.is_empty() {
        (rows, failing) = (Rows::Paths, whole.critical(Rows::Paths));
        failing.retain(|&path| whole.analysis.paths[path].verdict == Verdict::Unbounded);
    }
    if failing.is_empty() {
        return Ok(());
    }
    let first = &failing[..failing.len().min(FIRST_FAILURES)];
    let mut columns = data::columns(&whole.table(rows).brief(&[]).select(first.to_vec()));
    if rows == Rows::Requirements {
        columns.extend(remedy_column(whole, advice, first));
    }
    let headings =
        columns.iter().map(|it| format!("<th class=\"{}\">{}</th>", it.class(), shown(&it.heading)));
    writeln!(out, "<section id=\"failures\"><h2>What fails</h2>\n<div class=\"scroll\"><table>")?;
    writeln!(out, "<thead><tr>{}</tr></thead><tbody>", headings.format(""))?;
    for (at, &row) in first.iter().enumerate() {
        let (table, row) = data::shown_for(whole, rows, row);
        // The script makes a link of the cell that has this.
        let mut place = format!(" data-table=\"{}\" data-row=\"{row}\"", keyword(&table));
        let cells = columns.iter().map(|column| {
            let text = shown(&column.cells[at]);
            let link = column.links.get(&at).map(|id| format!("<a href=\"#{id}\">{text}</a>"));
            let (class, place) = (column.class_of(at), std::mem::take(&mut place));
            format!("<td class=\"{class}\"{place}>{}</td>", link.unwrap_or(text))
        });
        writeln!(out, "<tr>{}</tr>", cells.format(""))?;
    }
    writeln!(out, "</tbody></table></div>")?;
    if failing.len() > first.len() {
        let (more, id, title) = (failing.len() - first.len(), keyword(&rows), rows.title());
        let verb = if more == 1 { "follows" } else { "follow" };
        writeln!(out, "<p>{more} more {verb} in <a href=\"#{id}\">{title}</a>.</p>")?;
    }
    for sentence in prose::advice(whole) {
        writeln!(out, "<p class=\"aside\">{}</p>", with_code(&sentence))?;
    }
    writeln!(out, "</section>")
}

/// For those of some `requirements` that fail, a link to the remedy or the word that none was sought.
pub(super) fn remedy_column(whole: &Selection, advice: &Advice, requirements: &[usize]) -> Option<Column> {
    let mut column = Column { heading: "remedy".into(), ..Column::default() };
    for (at, row) in requirements.iter().enumerate() {
        let link =
            match advice.search_of.get(row).map(|&search| (search + 1, advice.remedies[search].is_ok())) {
                Some((search, was_sought)) => {
                    Some((if was_sought { "see remedy" } else { "none sought" }, format!("remedy-{search}")))
                }
                None => {
                    whole.analysis.requirements[*row].fails().then(|| ("none sought", "no-remedy".into()))
                }
            };
        column.cells.push(link.as_ref().map_or("", |link| link.0).into());
        column.links.extend(link.map(|link| (at, link.1)));
    }
    (!column.links.is_empty()).then_some(column)
}

/// The remedies, the headroom and the certified bounds.
pub(super) fn write_advice(out: &mut dyn Write, whole: &Selection, advice: &Advice) -> io::Result<()> {
    let (failures, file) = (whole.failures().len(), prose::file_argument(whole.output));
    if failures > 0 {
        writeln!(out, "<section id=\"remedies\"><h2>What would mend it</h2>")?;
        for (found, number) in advice.remedies.iter().zip(1..) {
            let (sentences, changes) = match found {
                Ok(found) => found.sentences(),
                Err(cause) => (vec![format!("No remedy was sought: {}.", cause.message())], Vec::new()),
            };
            let sentences = sentences.iter().map(|text| format!("<p>{}</p>", with_code(text))).join("");
            let changes = changes.iter().map(|text| format!("<li>{}</li>", with_code(text))).join("");
            let list = if changes.is_empty() { changes } else { format!("<ul>{changes}</ul>") };
            writeln!(out, "<div id=\"remedy-{number}\" class=\"remedy\">{sentences}{list}</div>")?;
        }
        if failures > advice.search_of.len() {
            let text = format!(
                "No remedy was sought for {}, as each search takes dozens of analyses. `tailbound explain {file}` \
                 seeks one for the flow or port that it is given, and `tailbound tune` for all together.",
                counted(failures - advice.search_of.len(), "failing requirement")
            );
            writeln!(out, "<p id=\"no-remedy\" class=\"remedy\">{}</p>", with_code(&text))?;
        }
        writeln!(out, "</section>")?;
    }
    if whole.analysis.ports.is_empty() {
        return Ok(());
    }
    let text = format!(
        "{}The tables of ports and switches give the buffers that are needed. `tailbound size {file}` lists \
         them in bytes and frames, with how far all payloads can grow.",
        advice.headroom.as_ref().map_or(String::new(), |headroom| format!("{headroom} "))
    );
    writeln!(out, "<h2>Sizing</h2>\n<p id=\"sizing\">{}</p>", with_code(&text))?;
    let command = format!("`tailbound certify {file} --out FILE.cert`");
    let text = match &advice.certification {
        None => format!("{command} gives bounds that a proven checker can confirm."),
        Some(Err(cause)) => format!("There are none: {}.", cause.message()),
        Some(Ok(found)) if found.certificate.is_none() => {
            format!("There are none. {}", found.obstacles.join(" "))
        }
        Some(Ok(found)) => format!(
            "{} They stand in the columns `certified` of paths and ports. {command} writes their certificate, and \
             they are machine-checked once `tailbound-check` has accepted it.",
            sentence(&found.verdict())
        ),
    };
    writeln!(out, "<h2>Certified bounds</h2>\n<p id=\"certified\">{}</p>", with_code(&text))
}
