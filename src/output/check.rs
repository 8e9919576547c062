//! The findings of `check`, as a summary, JSON and CSV.

use std::io::{self, Write};

use itertools::Itertools;

use super::table::{Cell, Table, Tone, Unit, list};
use super::{CheckOutput, Format, Output, SCHEMA, write_json};
use crate::commands::ranked;
use crate::network::{Finding, Severity, check};
use crate::text::{counted, harmless};

/// The ports that the summary shows.
const SHOWN: usize = 10;
/// The subjects that it names for a finding that repeats.
const NAMED: usize = 4;
/// The summary spells out each finding of a rule that has no more than this.
const SPELT_OUT: usize = 3;

pub(super) fn findings(findings: &[Finding]) -> Table<'_> {
    Table::of(findings)
        .name("code", "rule", |it| it.code)
        .text("severity", "severity", |it| style(it.severity).0)
        .shown(|it| Cell::toned(style(it.severity).0, style(it.severity).1))
        .data("file", |it| it.place.as_ref().map(|place| place.file.as_str()))
        .data("line", |it| it.place.as_ref().map(|place| place.line))
        .data("column", |it| it.place.as_ref().map(|place| place.column))
        .name("subject", "of", |it| &it.subject)
        .text("message", "finding", |it| &it.message)
        .text("fix", "fix", |it| &it.fix)
        .words("at", |it| it.place.as_ref().map(ToString::to_string))
        .table()
}

impl CheckOutput {
    fn ports(&self) -> Table<'_> {
        let network = &*self.network;
        Table::of(&network.ports)
            .name("node", "node", |port| &network.nodes[port.node].name)
            .name("to", "to", |port| &network.nodes[port.to].name)
            .count("flows", "flows", |port| port.crossings.len())
            .bound("load", "load", Unit::Share, |port| Some(check::load(network, port)))
            .table()
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let network = &self.network;
        let paths = network.flows.iter().map(|flow| flow.paths.len()).sum();
        let sizes = [
            (network.nodes.len(), "node"),
            (network.links.len(), "link"),
            (network.flows.len(), "flow"),
            (paths, "path"),
        ];
        let sizes = sizes.map(|(count, noun)| counted(count, noun)).join(", ");
        writeln!(out, "{}: {sizes}", Tone::Strong.paint(&network.name))?;

        let by_rule = self.findings.iter().into_group_map_by(|finding| (finding.severity, finding.code));
        for (_, findings) in by_rule.into_iter().sorted_by_key(|group| group.0) {
            write_rule(out, &findings)?;
        }
        let ports = self.ports();
        let busiest = ranked(&ports.rows, |port| [check::load(network, &network.ports[port])]);
        ports.select(busiest.into_iter().take(SHOWN)).titled(out, "Busiest ports")?;
        list(out, "Passed over", &network.passed_over)?;
        list(out, "Defaults used", &network.defaults_used)?;

        let count = |severity| self.findings.iter().filter(|finding| finding.severity == severity).count();
        let counts = [Severity::Error, Severity::Warning, Severity::Note]
            .map(|level| counted(count(level), style(level).0));
        let verdict = if self.passed() { Tone::Good.paint("Passed") } else { Tone::Bad.paint("Failed") };
        let strict =
            if self.passed() && count(Severity::Warning) > 0 { " With --strict, warnings fail." } else { "" };
        writeln!(out, "\n{verdict}: {}.{strict}", counts.join(", "))?;
        if self.findings.iter().filter(|finding| finding.is_arinc).count() > SHOWN {
            writeln!(out, "If this is no AFDX network, --no-arinc skips the rules of ARINC 664.")?;
        }
        Ok(())
    }
}

/// Writes the findings of one rule: each of a few, or the first of many and the subjects of the rest.
fn write_rule(out: &mut dyn Write, findings: &[&Finding]) -> io::Result<()> {
    // What was not understood differs in its message, and not in its subject.
    let is_brief = findings.len() <= SPELT_OUT || findings.iter().map(|finding| &finding.subject).all_equal();
    let (first, rest) = findings.split_at(if is_brief { findings.len().min(SHOWN) } else { 1 });
    for Finding { code, severity, place, message, fix, .. } in first {
        let (word, tone) = style(*severity);
        writeln!(out, "\n{}: {}", tone.paint(&format!("{word}[{code}]")), harmless(message))?;
        if let Some(place) = place {
            writeln!(out, "  at:  {}", harmless(&place.to_string()))?;
        }
        writeln!(out, "  fix: {}", harmless(fix))?;
    }
    if let Some(next) = rest.first() {
        let subjects = rest.iter().take(NAMED).map(|finding| harmless(&finding.subject)).join(", ");
        let end = if rest.len() > NAMED { ", ... (--format csv lists all)" } else { "" };
        writeln!(out, "  and {} more of {}: {subjects}{end}", rest.len(), next.code)?;
    }
    Ok(())
}

impl Output for CheckOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table => self.write_summary(out),
            Format::Csv => findings(&self.findings).csv(out),
            Format::Json => write_json(
                out,
                &document! {
                    schema: SCHEMA,
                    network: self.network.name(),
                    strict: self.strict,
                    passed: self.passed(),
                    findings: &self.findings,
                    ports: self.ports(),
                    passed_over: &self.network.passed_over,
                },
            ),
        }
    }

    fn passed(&self) -> bool {
        let mildest_failure = if self.strict { Severity::Warning } else { Severity::Error };
        self.findings.iter().all(|finding| finding.severity > mildest_failure)
    }
}

fn style(severity: Severity) -> (&'static str, Tone) {
    match severity {
        Severity::Error => ("error", Tone::Bad),
        Severity::Warning => ("warning", Tone::Doubtful),
        Severity::Note => ("note", Tone::Strong),
    }
}
