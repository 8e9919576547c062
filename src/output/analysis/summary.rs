//! The summary on the terminal: the few rows that matter most, what they assume, and the verdict.

use std::io::{self, Write};

use itertools::{Itertools, concat};

use super::columns::{self, Column};
use super::{View, prose};
use crate::output::table::{Tone, heading, list, paragraph};

/// Writes the summary, with at most `most` rows in a table.
pub(crate) fn write(out: &mut dyn Write, view: &View, most: usize) -> io::Result<()> {
    let analysis = view.analysis;
    let title = format!("{}: {}", view.study.network.name(), prose::inventory(view));
    writeln!(out, "{}", Tone::Strong.paint(&title))?;
    paragraph(out, &prose::basis(analysis))?;

    let mut cut = false;
    let mut table = |out: &mut dyn Write, title: &str, columns: [Vec<Column>; 2], rows: &[usize]| {
        if rows.is_empty() {
            return Ok(());
        }
        cut |= rows.len() > most;
        heading(out, &titled(title, most, rows.len()))?;
        columns::write(out, &concat(columns), &rows[..most.min(rows.len())])
    };
    let has_deadline = |&path: &usize| analysis.paths[path].deadline_us.is_some();
    let deadlines = view.critical_paths().into_iter().filter(has_deadline).collect_vec();
    let names = || columns::path_names(view);
    let judged = concat([columns::path_deadlines(view), vec![columns::path_verdict(view)]]);
    table(out, "Deadlines, tightest first", [names(), judged], &deadlines)?;
    table(out, "Paths, slowest first", [names(), columns::path_delays(view)], &view.slowest_paths())?;
    let ports = [columns::port_names(view), columns::port_figures(view)];
    table(out, "Ports, busiest first", ports, &view.busiest_ports())?;
    let queues = [columns::queue_names(view), columns::queue_figures(view)];
    table(out, "Queues, busiest first", queues, &view.busiest_queues())?;

    let mut notes = concat([prose::queue_network(analysis), prose::gain(view)]);
    notes.extend((!deadlines.is_empty()).then(|| prose::DEADLINE_KEY.into()));
    notes.extend(
        (!view.flows.is_empty()).then(|| "The verdict covers every flow, not only those shown.".into()),
    );
    notes.extend(cut.then(|| HOW_TO_SEE_MORE.into()));
    list(out, "Assumptions", &analysis.assumptions)?;
    defaults(out, &view.study.network.defaults_used)?;
    list(out, "Notes", &notes)?;
    let (tone, verdict) = prose::verdict(view);
    writeln!(out, "\n{}", tone.paint(&format!("Verdict: {verdict}")))
}

pub(crate) const HOW_TO_SEE_MORE: &str = "To see more: --top N or --all for more rows, --flow NAME for one \
    flow, --format csv or json for every figure, --out DIR for plots and a report.";

/// `title`, with the number of rows if not all are shown.
pub(crate) fn titled(title: &str, most: usize, rows: usize) -> String {
    if rows > most { format!("{title} ({most} of {rows})") } else { title.into() }
}

pub(crate) fn defaults(out: &mut dyn Write, defaults: &[impl AsRef<str>]) -> io::Result<()> {
    let all = (!defaults.is_empty()).then(|| defaults.iter().map(AsRef::as_ref).join("; "));
    list(out, "Defaults used", all.as_slice())
}
