//! The findings of `check`, as a summary, JSON and CSV.

use std::io::{self, Write};
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::csv::Csv;
use super::number::{Round, percent};
use super::table::{Table, Tone, heading, list};
use super::text::{counted, harmless};
use super::{Format, Output, write_json};
use crate::Result;
use crate::network::{Finding, Network, Severity, check};

/// The ports that the summary shows.
const SHOWN: usize = 10;
/// The subjects that it names for a finding that repeats.
const NAMED: usize = 4;
/// The summary spells out each finding of a rule that has no more than this.
const SPELT_OUT: usize = 3;

/// The flags of `check`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct CheckRequest {
    /// Whether warnings fail too.
    pub strict: bool,
    /// Whether to skip the rules of ARINC 664, for a network of another kind.
    pub no_arinc: bool,
}

/// What `check` found.
#[derive(Debug)]
pub struct CheckOutput {
    network: Arc<Network>,
    strict: bool,
    findings: Vec<Finding>,
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    network: &'a str,
    strict: bool,
    passed: bool,
    findings: &'a [Finding],
    ports: Vec<PortLoad<'a>>,
}

#[derive(Serialize)]
struct PortLoad<'a> {
    node: &'a str,
    to: &'a str,
    flows: usize,
    load: f64,
}

impl CheckOutput {
    /// Checks `network`.
    ///
    /// # Errors
    /// None in this release: a valid network can always be checked.
    pub fn run(network: impl Into<Arc<Network>>, request: &CheckRequest) -> Result<Self> {
        let network = network.into();
        let mut findings = network.check();
        findings.retain(|finding| !(request.no_arinc && finding.is_arinc));
        Ok(Self { network, strict: request.strict, findings })
    }

    /// The findings, in the order of the input.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    fn ports(&self) -> impl Iterator<Item = PortLoad<'_>> {
        let network = &*self.network;
        network.ports.iter().map(|port| PortLoad {
            node: &network.nodes[port.node].name,
            to: &network.nodes[port.to].name,
            flows: port.crossings.len(),
            load: check::load(network, port),
        })
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv =
            Csv::new(out, ["code", "severity", "file", "line", "column", "subject", "message", "fix"])?;
        for Finding { code, severity, place, subject, message, fix, .. } in &self.findings {
            let place = match place {
                Some(place) => [place.file.as_str().into(), place.line.into(), place.column.into()],
                None => [""; 3].map(Into::into),
            };
            let end = [subject, message, fix].map(|text| text.as_str().into());
            csv.row([*code, style(*severity).0].map(Into::into).into_iter().chain(place).chain(end))?;
        }
        csv.finish()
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
        if !network.ports.is_empty() {
            heading(out, "Busiest ports")?;
            let mut table = Table::new().left(["node", "to"]).right(["flows", "load"]);
            for port in self.ports().sorted_by(|one, other| other.load.total_cmp(&one.load)).take(SHOWN) {
                table.row([port.node, port.to, &port.flows.to_string(), &percent(port.load, Round::Up)]);
            }
            table.write(out)?;
        }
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
            Format::Csv => self.write_csv(out),
            Format::Json => {
                let (network, findings) = (self.network.name(), &self.findings[..]);
                let (passed, ports) = (self.passed(), self.ports().collect());
                write_json(
                    out,
                    &Document { schema: 1, network, strict: self.strict, passed, findings, ports },
                )
            }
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
