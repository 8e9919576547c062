//! The findings of `check`, as a summary, JSON and CSV.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::csv::Csv;
use super::number::{Round, percent};
use super::table::{Table, Tone, heading, list};
use super::text::{counted, harmless};
use crate::Place;
use crate::network::Network;
use crate::network::arinc::{self, Finding, Severity};

/// The findings of one rule, and the ports, that the summary shows.
const SHOWN: usize = 10;

#[derive(Debug, Serialize)]
struct Entry<'a> {
    code: &'a str,
    severity: Severity,
    #[serde(flatten)]
    place: Place,
    subject: &'a str,
    message: &'a str,
    fix: &'a str,
}

#[derive(Debug, Serialize)]
struct PortLoad<'a> {
    node: &'a str,
    to: &'a str,
    flows: usize,
    load: f64,
}

/// What `check` found. It serialises as the JSON of the command.
#[derive(Debug, Serialize)]
pub(crate) struct Report<'a> {
    schema: u32,
    network: &'a str,
    strict: bool,
    pub passed: bool,
    findings: Vec<Entry<'a>>,
    ports: Vec<PortLoad<'a>>,
    #[serde(skip)]
    model: &'a Network,
}

impl<'a> Report<'a> {
    pub fn new(
        network: &'a Network,
        findings: impl Iterator<Item = (&'a Finding, Place)>,
        strict: bool,
    ) -> Self {
        let findings = findings.map(|(Finding { rule, subject, message, fix, .. }, place)| Entry {
            code: rule.code,
            severity: rule.severity,
            place,
            subject,
            message,
            fix,
        });
        let findings = findings.collect_vec();
        let ports = network.ports.iter().map(|port| PortLoad {
            node: &network.nodes[port.node].name,
            to: &network.nodes[port.to].name,
            flows: port.crossings.len(),
            load: arinc::load(network, port),
        });
        let mildest_failure = if strict { Severity::Warning } else { Severity::Error };
        let passed = findings.iter().all(|entry| entry.severity > mildest_failure);
        Self {
            schema: 1,
            network: &network.name,
            strict,
            passed,
            findings,
            ports: ports.collect(),
            model: network,
        }
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv =
            Csv::new(out, ["code", "severity", "file", "line", "column", "subject", "message", "fix"])?;
        for Entry { code, severity, place, subject, message, fix } in &self.findings {
            let start = [*code, style(*severity).0, &place.file].map(Into::into);
            let end = [*subject, message, fix].map(Into::into);
            csv.row(start.into_iter().chain([place.line.into(), place.column.into()]).chain(end))?;
        }
        csv.finish()
    }

    pub fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let network = self.model;
        let paths = network.flows.iter().map(|flow| flow.paths.len()).sum();
        let sizes = [
            (network.nodes.len(), "node"),
            (network.links.len(), "link"),
            (network.flows.len(), "flow"),
            (paths, "path"),
        ];
        writeln!(
            out,
            "{}: {}",
            Tone::Strong.paint(self.network),
            sizes.map(|(count, noun)| counted(count, noun)).join(", ")
        )?;

        let by_rule = self.findings.iter().into_group_map_by(|entry| (entry.severity, entry.code));
        for ((severity, code), entries) in by_rule.into_iter().sorted_by_key(|group| group.0) {
            let (word, tone) = style(severity);
            for entry in entries.iter().take(SHOWN) {
                writeln!(out, "\n{}: {}", tone.paint(&format!("{word}[{code}]")), harmless(entry.message))?;
                writeln!(
                    out,
                    "  at:  {}\n  fix: {}",
                    harmless(&entry.place.to_string()),
                    harmless(entry.fix)
                )?;
            }
            if entries.len() > SHOWN {
                writeln!(
                    out,
                    "\n... and {} more of {code}; --format csv or json lists all",
                    entries.len() - SHOWN
                )?;
            }
        }

        if !self.ports.is_empty() {
            heading(out, "Busiest ports")?;
            let mut table = Table::new().left(["node", "to"]).right(["flows", "load"]);
            for port in self.ports.iter().sorted_by(|one, other| other.load.total_cmp(&one.load)).take(SHOWN)
            {
                table.row([port.node, port.to, &port.flows.to_string(), &percent(port.load, Round::Nearest)]);
            }
            table.write(out)?;
        }
        list(out, "Defaults used", &network.defaults_used)?;

        let count = |severity| self.findings.iter().filter(|entry| entry.severity == severity).count();
        let counts = [Severity::Error, Severity::Warning, Severity::Note]
            .map(|level| counted(count(level), style(level).0));
        let verdict = if self.passed { Tone::Good.paint("Passed") } else { Tone::Bad.paint("Failed") };
        let hint =
            if self.passed && count(Severity::Warning) > 0 { " With --strict, warnings fail." } else { "" };
        writeln!(out, "\n{verdict}: {}.{hint}", counts.join(", "))
    }
}

fn style(severity: Severity) -> (&'static str, Tone) {
    match severity {
        Severity::Error => ("error", Tone::Bad),
        Severity::Warning => ("warning", Tone::Doubtful),
        Severity::Note => ("note", Tone::Strong),
    }
}
