//! The report: one HTML file that needs no other and no network.
//!
//! The verdict, the assumptions and the topology are plain markup. The tables and the tails are data,
//! which `report.js` shows a page at a time.

mod data;
mod packing;

use std::io::{self, Write};

use itertools::{Itertools, chain, concat};

use super::analysis::{View, keyword, prose};
use super::table::Tone;
use super::text::markup;
use super::topology;

const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");
/// Whatever a name holds, the page can load nothing and send nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'";

/// What it takes to make the report again.
#[derive(Debug, Clone)]
pub(crate) struct Provenance {
    pub command: String,
    /// Each input file with its SHA-256, if it could be read a second time.
    pub inputs: Vec<(String, Option<String>)>,
}

pub(crate) fn write(out: &mut dyn Write, view: &View, provenance: &Provenance) -> io::Result<()> {
    let (analysis, network) = (view.analysis, &view.study.network);
    let title = markup(&view.study.label);
    let (tone, verdict) = prose::verdict(view);
    write!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}: timing report</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <h1>{title}</h1>\n<p>{}.</p>\n<p id=\"verdict\" class=\"{}\">Verdict: {}</p>\n<p id=\"basis\">{}</p>\n",
        markup(&prose::inventory(view)),
        if tone == Tone::Good { "proven" } else { "not-proven" },
        markup(&verdict),
        markup(&prose::basis(analysis)),
    )?;
    list(out, "Warnings", &chain(&network.warnings, &analysis.warnings).collect_vec())?;
    list(out, "Assumptions", &analysis.assumptions)?;
    list(out, "Defaults used", &network.defaults_used)?;
    let mut notes = concat([prose::queue_network(analysis), prose::gain(view)]);
    notes.extend(
        analysis.paths.iter().any(|path| path.deadline_us.is_some()).then(|| prose::DEADLINE_KEY.into()),
    );
    list(out, "Notes", &notes)?;
    write!(
        out,
        "<div id=\"tables\"></div>\n<noscript><p>The tables need JavaScript. The CSV files that were written \
         with this report hold the same figures.</p></noscript>\n\
         <h2>Topology</h2>\n<div id=\"topology\">\n{}</div>\n<h2>Record</h2>\n<dl id=\"record\">\n",
        topology::svg(view.study)
    )?;
    let settings = format!("method {}, phasing {}", keyword(&analysis.method), keyword(&analysis.phasing));
    let inputs = provenance.inputs.iter().map(|(file, hash)| {
        (format!("SHA-256 of {file}"), hash.as_deref().unwrap_or("none, as the input was not a regular file"))
    });
    let version = concat!("tailbound ", env!("CARGO_PKG_VERSION"));
    let record = [("Version", version), ("Command", &provenance.command), ("Settings", &settings)];
    for (term, value) in record.into_iter().map(|(term, value)| (term.to_owned(), value)).chain(inputs) {
        writeln!(out, "<dt>{}</dt><dd><code>{}</code></dd>", markup(&term), markup(value))?;
    }
    // `<` occurs only inside JSON strings, where its escape keeps a name from closing the element.
    let data = serde_json::to_string(&data::Data::new(view))?.replace('<', "\\u003c");
    write!(
        out,
        "</dl>\n<script id=\"data\" type=\"application/json\">{data}</script>\n\
         <script type=\"module\">\n{SCRIPT}</script>\n</body>\n</html>\n"
    )
}

/// Text as markup, with what stands between backticks as code.
fn with_code(text: &str) -> String {
    if !text.matches('`').count().is_multiple_of(2) {
        return markup(text).to_string();
    }
    let part = |(place, part): (usize, &str)| match place % 2 {
        0 => markup(part).to_string(),
        _ => format!("<code>{}</code>", markup(part)),
    };
    text.split('`').enumerate().map(part).collect()
}

/// Writes a heading and a list under it, or nothing if the list is empty. A long list starts folded.
fn list(out: &mut dyn Write, title: &str, items: &[impl AsRef<str>]) -> io::Result<()> {
    let entries = items.iter().map(|item| format!("<li>{}</li>\n", with_code(item.as_ref()))).join("");
    match items.len() {
        0 => Ok(()),
        1..=12 => write!(out, "<h2>{title}</h2>\n<ul>\n{entries}</ul>\n"),
        count => write!(
            out,
            "<h2>{title}</h2>\n<details><summary>Show all {count}</summary>\n<ul>\n{entries}</ul></details>\n"
        ),
    }
}
