//! The report: one HTML file that needs no other and no network.
//!
//! The verdict, what fails, the assumptions and the topology are plain markup. The tables and the curves
//! are data, which the script in `page/` shows a part at a time.

mod data;
mod failures;
mod packing;

use std::io::{self, Write};

use itertools::{Itertools, chain};

use super::analysis::{AnalysisOutput, Rows, Selection, keyword, prose};
use super::table::Tone;
use super::{VERSION, plots, topology};
use crate::commands::advice::Advice;
use crate::text::{left_to_right, markup};

const STYLE: &str = include_str!("page/report.css");
/// The script's modules, each after those that it imports. The page holds them as one, without the imports.
const MODULES: [&str; 10] = [
    include_str!("page/dom.js"),
    include_str!("page/data.js"),
    include_str!("page/address.js"),
    include_str!("page/search.js"),
    include_str!("page/tables.js"),
    include_str!("page/chart.js"),
    include_str!("page/distributions.js"),
    include_str!("page/topology.js"),
    include_str!("page/panel.js"),
    include_str!("page/main.js"),
];
/// Whatever a name holds, the page can load nothing and send nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'";
/// The plots that the list of files opens with.
const FIRST_PLOTS: usize = 6;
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
    let advice = Advice::seek(output, &whole.failures());
    failures::write(out, whole, &advice)?;

    let topology = topology::draw(output);
    let critical = whole.critical(Rows::Paths).first().map(|&path| plots::delay_tail(whole, path).to_svg());
    write!(
        out,
        "<section id=\"chosen\">\n<div id=\"detail\"><noscript>{}<p>The tables need JavaScript. The CSV files \
         that were written with this report hold the same figures.</p></noscript></div>\n\
         <div id=\"topology\"><div>\n{}</div></div>\n</section>\n<p id=\"basis\" class=\"aside\">{}</p>\n",
        critical.unwrap_or_default(),
        topology.svg,
        with_code(&format!("{} {HOP_KEY}", prose::basis(analysis))),
    )?;
    list(out, "Not understood", &analysis.not_understood)?;
    list(out, "Warnings", &output.all_warnings())?;
    failures::write_advice(out, whole, &advice)?;
    writeln!(out, "<div id=\"tables\"></div>")?;
    list(out, "Assumptions", &analysis.assumptions)?;
    list(out, "Passed over in the input", output.network.passed_over())?;
    list(out, "Defaults used", &output.network.defaults_used)?;
    let has_deadline = analysis.paths.iter().any(|path| path.deadline_us.is_some());
    list(out, "Notes", &chain(prose::notes(whole), has_deadline.then(|| DEADLINE_KEY.into())).collect_vec())?;
    index(out, files)?;
    record(out, output)?;
    packing::write_data(out, &serde_json::to_string(&data::Data::new(whole, &advice, &topology.drawn))?)?;
    let script = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    write!(out, "<script type=\"module\">\n{}\n</script>\n</body>\n</html>\n", script.format("\n"))
}

const HOP_KEY: &str = "The delay at a hop holds for every flow of the same class there, while the worst so far is \
    the path's own and can be less than the sum.";
const DEADLINE_KEY: &str = "A deadline is held against the worst case or, if it is soft, against the delay at \
    its probability. P(miss)/hour is the union bound over the frames of one flight hour.";

/// The guide to the other files of the directory: the few to start with, and then the rest by kind.
fn index(out: &mut dyn Write, files: &[(String, String)]) -> io::Result<()> {
    const FIRST: [(&str, &str); 3] = [
        ("delay-density", "where most frames lie"),
        ("delay-tail", "the rare delays"),
        ("compare-delay", "the variants"),
    ];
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
    let item = |name: &str, text: &str| {
        format!(
            "<li><a href=\"{0}\">{0}</a> <span class=\"aside\">{1}</span></li>\n",
            markup(name),
            shown(text)
        )
    };
    let first = files.iter().filter_map(|(name, title)| {
        let (_, gist) = FIRST.iter().find(|kind| name.starts_with(kind.0))?;
        Some(item(name, &format!("{title}: {gist}")))
    });
    let workbook =
        files.iter().filter(|file| file.0.ends_with(".xlsx")).map(|file| item(&file.0, "Every table"));
    writeln!(
        out,
        "<section id=\"files\"><h2>Files</h2>\n<p>Of the {} files beside the report, start with these.</p>\n<ul>\n{}</ul>",
        files.len(),
        chain(first.take(FIRST_PLOTS), workbook).format("")
    )?;
    let kinds =
        files.iter().into_group_map_by(|file| KINDS.iter().position(|kind| file.0.starts_with(kind.0)));
    for (kind, files) in kinds.iter().filter_map(|(kind, files)| Some(((*kind)?, files))).sorted() {
        let items = files.iter().map(|(name, title)| item(name, title)).format("");
        writeln!(
            out,
            "<details><summary>{} ({})</summary><ul>\n{items}</ul></details>",
            KINDS[kind].1,
            files.len()
        )?;
    }
    writeln!(out, "</section>")
}

/// What it takes to make the report again.
fn record(out: &mut dyn Write, output: &AnalysisOutput) -> io::Result<()> {
    let settings =
        format!("method {}, phasing {}", keyword(&output.analysis.method), keyword(&output.analysis.phasing));
    let inputs = output.input_hashes().map(|(file, hash)| {
        (format!("SHA-256 of {file}"), hash.unwrap_or("none, as the input was not a regular file".into()))
    });
    let command = output.request.command.clone().map(|command| ("Command".into(), command));
    // Where there are any, they have a section of their own.
    let absent = [
        ("Findings of check", output.findings.is_empty()),
        ("Passed over", output.network.passed_over().is_empty()),
    ];
    let absent = absent.into_iter().filter(|it| it.1).map(|it| (it.0.into(), "none".into()));
    writeln!(out, "<h2>Record</h2>\n<dl id=\"record\">")?;
    for (term, value) in
        chain!([("Version".into(), VERSION.into())], command, [("Settings".into(), settings)], inputs, absent)
    {
        writeln!(out, "<dt>{}</dt><dd><code>{}</code></dd>", markup(&term), markup(&value))?;
    }
    writeln!(out, "</dl>")
}

/// Text as markup for people to read.
fn shown(text: &str) -> String {
    markup(&left_to_right(text))
}

/// The same, with what stands between backticks as code.
fn with_code(text: &str) -> String {
    if !text.matches('`').count().is_multiple_of(2) {
        return shown(text);
    }
    let part = |(place, part): (usize, &str)| match place % 2 {
        0 => shown(part),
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
