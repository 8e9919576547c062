//! The report: one HTML file that needs no other and no network.
//!
//! The verdict, what fails, the assumptions and the topology are plain markup. The tables and the tails
//! are data, which `report.js` shows a page at a time.

mod advice;
mod data;
mod packing;

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::analysis::{AnalysisOutput, Rows, Selection, keyword, prose};
use super::directory::sha256;
use super::table::{Column, Tone};
use super::text::markup;
use super::{VERSION, plots, topology};

const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");
/// Whatever a name holds, the page can load nothing and send nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'";
/// The failures that open the report. More would push the plot off the first screen.
const FIRST_FAILURES: usize = 5;
/// A longer list starts folded.
const LONGEST_OPEN_LIST: usize = 12;

/// Writes the report on a `whole` analysis. `files` lie beside it, each with its title if it is a chart.
pub(crate) fn write(out: &mut dyn Write, whole: &Selection, files: &[(String, String)]) -> io::Result<()> {
    let whole = &whole.clone().merging_twins();
    let Selection { output, analysis, .. } = *whole;
    let (title, (tone, verdict)) = (markup(&output.label), prose::verdict(output));
    write!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}: timing report</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header><h1>{title}</h1>\n<p class=\"aside\">{}</p>\n<nav></nav></header>\n\
         <p id=\"verdict\" class=\"{}\">Verdict: {}</p>\n",
        markup(&prose::inventory(output)),
        if tone == Tone::Good { "proven" } else { "not-proven" },
        with_code(&verdict),
    )?;
    failures(out, whole)?;

    let topology = topology::draw(output);
    let critical = whole.critical(Rows::Paths).first().map(|&path| plots::delay_tail(whole, path).to_svg());
    write!(
        out,
        "<section id=\"chosen\">\n<div id=\"detail\"><noscript>{}<p>The tables need JavaScript. The CSV files \
         that were written with this report hold the same figures.</p></noscript></div>\n\
         <div id=\"topology\">\n{}</div>\n</section>\n<p id=\"basis\" class=\"aside\">{}</p>\n",
        critical.unwrap_or_default(),
        topology.svg,
        with_code(&format!("{} {HOP_KEY}", prose::basis(analysis))),
    )?;
    list(out, "Warnings", &output.all_warnings())?;
    advice::write(out, whole)?;
    writeln!(out, "<div id=\"tables\"></div>")?;
    list(out, "Assumptions", &analysis.assumptions)?;
    list(out, "Defaults used", &output.network.defaults_used)?;
    let has_deadline = analysis.paths.iter().any(|path| path.deadline_us.is_some());
    list(out, "Notes", &chain(prose::notes(whole), has_deadline.then(|| DEADLINE_KEY.into())).collect_vec())?;
    index(out, files)?;
    record(out, output)?;
    packing::write_data(out, &serde_json::to_string(&data::Data::new(whole, &topology.drawn))?)?;
    write!(out, "<script type=\"module\">\n{SCRIPT}</script>\n</body>\n</html>\n")
}

const HOP_KEY: &str = "The delay at a hop holds for every flow of the same class there, while the worst so far is \
    the path's own and can be less than the sum.";
const DEADLINE_KEY: &str = "A deadline is held against the worst case or, if it is soft, against the delay at \
    its probability. P(miss)/hour is the union bound over the frames of one flight hour.";

/// The first requirements that are not met, or else the first paths that have no bound.
fn failures(out: &mut dyn Write, whole: &Selection) -> io::Result<()> {
    let (mut rows, mut failing) = (Rows::Requirements, whole.failures());
    if failing.is_empty() {
        (rows, failing) = (Rows::Paths, whole.critical(Rows::Paths));
        failing.retain(|&path| whole.analysis.paths[path].delay.steps().is_empty());
    }
    if failing.is_empty() {
        return Ok(());
    }
    let shown = &failing[..failing.len().min(FIRST_FAILURES)];
    let table = whole.table(rows).brief(&[]).select(shown.to_vec());
    let columns = table.for_people();
    let class = |column: &Column| if column.is_figure() { "figure" } else { "words" };
    let headings =
        columns.iter().map(|it| format!("<th class=\"{}\">{}</th>", class(it), markup(&it.heading)));
    let id = keyword(&rows);
    writeln!(out, "<section id=\"failures\"><h2>What fails</h2>\n<div class=\"scroll\"><table>")?;
    writeln!(out, "<thead><tr>{}</tr></thead><tbody>", headings.format(""))?;
    for &row in shown {
        let cells = columns.iter().map(|column| {
            let entry = column.cell(row);
            format!(
                "<td class=\"{} {}\">{}</td>",
                class(column),
                data::tone_name(entry.tone),
                markup(&entry.text)
            )
        });
        let (table, row) = data::lead(whole, rows, row);
        writeln!(out, "<tr data-table=\"{}\" data-row=\"{row}\">{}</tr>", keyword(&table), cells.format(""))?;
    }
    writeln!(out, "</tbody></table></div>")?;
    if failing.len() > shown.len() {
        let (more, title) = (failing.len() - shown.len(), rows.title());
        writeln!(out, "<p>{more} more follow in <a href=\"#{id}\">{title}</a>.</p>")?;
    }
    for sentence in prose::advice(whole) {
        writeln!(out, "<p class=\"aside\">{}</p>", with_code(&sentence))?;
    }
    writeln!(out, "</section>")
}

/// The guide to the other files of the directory, by kind.
fn index(out: &mut dyn Write, files: &[(String, String)]) -> io::Result<()> {
    const KINDS: [(&str, &str); 9] = [
        ("delay-", "Delay of the most critical paths"),
        ("backlog-", "Backlog along those paths"),
        ("port-", "The busiest ports, and those on these paths"),
        ("queue-", "Queues"),
        ("methods", "The methods side by side"),
        ("arrival-", "Arrival curves, hop by hop"),
        ("compare-", "The variants over one another"),
        ("topology", "Topology"),
        ("", "Every figure, for a spreadsheet or a program"),
    ];
    if files.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "<section id=\"files\"><h2>Files</h2>\n<p class=\"aside\">These were written beside the report.</p>"
    )?;
    let kinds =
        files.iter().into_group_map_by(|file| KINDS.iter().position(|kind| file.0.starts_with(kind.0)));
    for (kind, files) in kinds.iter().filter_map(|(kind, files)| Some(((*kind)?, files))).sorted() {
        let (prefix, heading) = KINDS[kind];
        let open = if prefix.is_empty() { " open" } else { "" };
        writeln!(out, "<details{open}><summary>{heading} ({})</summary><ul>", files.len())?;
        for (name, title) in files {
            writeln!(
                out,
                "<li><a href=\"{0}\">{0}</a> <span class=\"aside\">{1}</span></li>",
                markup(name),
                markup(title)
            )?;
        }
        writeln!(out, "</ul></details>")?;
    }
    writeln!(out, "</section>")
}

/// What it takes to make the report again.
fn record(out: &mut dyn Write, output: &AnalysisOutput) -> io::Result<()> {
    let settings =
        format!("method {}, phasing {}", keyword(&output.analysis.method), keyword(&output.analysis.phasing));
    let inputs = output.network.files.iter().map(|file| {
        // A pipe has been read dry, and to open it again could wait for ever.
        let bytes = file.is_file().then(|| std::fs::read(file).ok()).flatten();
        let hash = bytes.map_or("none, as the input was not a regular file".into(), |bytes| sha256(&bytes));
        (format!("SHA-256 of {}", file.display()), hash)
    });
    let command = output.request.command.clone().map(|command| ("Command".into(), command));
    writeln!(out, "<h2>Record</h2>\n<dl id=\"record\">")?;
    for (term, value) in
        chain!([("Version".into(), VERSION.into())], command, [("Settings".into(), settings)], inputs)
    {
        writeln!(out, "<dt>{}</dt><dd><code>{}</code></dd>", markup(&term), markup(&value))?;
    }
    writeln!(out, "</dl>")
}

/// Text as markup, with what stands between backticks as code.
fn with_code(text: &str) -> String {
    if !text.matches('`').count().is_multiple_of(2) {
        return markup(text);
    }
    let part = |(place, part): (usize, &str)| match place % 2 {
        0 => markup(part),
        _ => format!("<code>{}</code>", markup(part)),
    };
    text.split('`').enumerate().map(part).collect()
}

/// Writes a heading and a list under it, or nothing if the list is empty.
fn list(out: &mut dyn Write, title: &str, items: &[impl AsRef<str>]) -> io::Result<()> {
    let entries = items.iter().map(|item| format!("<li>{}</li>\n", with_code(item.as_ref()))).join("");
    match items.len() {
        0 => Ok(()),
        1..=LONGEST_OPEN_LIST => write!(out, "<h2>{title}</h2>\n<ul>\n{entries}</ul>\n"),
        count => write!(
            out,
            "<h2>{title}</h2>\n<details><summary>Show all {count}</summary>\n<ul>\n{entries}</ul></details>\n"
        ),
    }
}
