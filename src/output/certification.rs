//! The results of the `certify` command.

use std::io::{self, Write};
use std::path::PathBuf;

use itertools::{Itertools, chain};

use super::number::Round::{Down, Up};
use super::table::Unit::{Bytes, Decimals, Share, Us};
use super::table::{Table, Tone, Value, list, paragraph, toned_paragraph};
use super::{CertificationOutput, Format, OutDir, Output, SCHEMA, write_data, write_json};
use crate::Result;
use crate::analysis::{Requirement, Verdict};
use crate::certificate::Certification;
use crate::commands::{or_infinite, ranked};
use crate::text::{counted, keyword};

impl Certification {
    pub(crate) fn paths_table(&self) -> Table<'_> {
        Table::of(self.analysis.paths.iter().zip(&self.paths))
            .name("flow", "flow", |(own, _)| &own.flow)
            .name("destination", "to", |(own, _)| &own.destination)
            .figure("certified_us", "certified", Us, Up, |(_, it)| it.certified_us)
            .bound("worst_case_us", "our worst case", Us, |(own, _)| own.worst_case_us)
            .figures("above", |(own, it)| Some(Share.show(it.certified_us? / own.worst_case_us? - 1.0, Up)))
            .figure("certified_jitter_us", "certified jitter", Us, Up, |(_, it)| it.certified_jitter_us)
            .bound("delay_jitter_us", "our jitter", Us, |(own, _)| own.delay_jitter_us)
            .table()
    }

    pub(crate) fn ports_table(&self) -> Table<'_> {
        Table::of(self.analysis.ports.iter().zip(&self.ports))
            .name("node", "node", |(own, _)| &own.node)
            .name("to", "to", |(own, _)| &own.to)
            .name("network", "network", |(own, _)| own.network)
            .figure("certified_backlog_bytes", "certified", Bytes, Up, |(_, it)| it.certified_backlog_bytes)
            .bound("worst_backlog_bytes", "our worst backlog", Bytes, |(own, _)| own.worst_backlog_bytes)
            .figure("certified_backlog_frames", "certified frames", Decimals(0), Up, |(_, it)| {
                it.certified_backlog_frames
            })
            .count("worst_backlog_frames", "our frames", |(own, _)| Value::bound(own.worst_backlog_frames))
            .table()
    }

    pub(crate) fn requirements_table(&self) -> Table<'_> {
        let shown =
            |it: &Requirement, figure: Option<f64>, round| figure.map(|figure| it.unit().show(figure, round));
        Table::of(self.requirements.iter().zip(&self.analysis.requirements))
            .name("kind", "requirement", |(it, _)| keyword(&it.kind))
            .shown(|(it, _)| it.kind.to_string())
            .name("of", "of", |(it, _)| self.analysis.place_of(it))
            .data("unit", |(it, _)| format!("{:?}", it.unit()).to_lowercase())
            .count("limit", "limit", |(it, _)| it.limit)
            .shown(move |(it, _)| shown(it, Some(it.limit), Down))
            .count("certified", "certified", |(it, _)| it.bound)
            .shown(move |(it, _)| shown(it, it.bound, Up))
            .count("bound", "our bound", |(_, own)| Value::bound(own.bound))
            .shown(|(_, own)| own.unit().bound(own.bound))
            .text("verdict", "verdict", |(it, _)| it.verdict)
            .table()
    }

    /// The verdict as a sentence.
    pub(crate) fn verdict(&self) -> String {
        let met = self.requirements.iter().filter(|it| it.verdict == Verdict::Met).count();
        let all = counted(self.requirements.len(), "requirement");
        match (&self.certificate, self.not_covered.len()) {
            (None, _) => "there is no certificate, and nothing is certified".into(),
            (_, 0) if self.requirements.is_empty() => {
                "every bound is certified, and the file states no requirement".into()
            }
            (_, 0) => format!("the certified bounds meet {met} of {all}"),
            (_, outside) => {
                format!("the certified bounds meet {met} of {all}, and leave {outside} not covered")
            }
        }
    }
}

impl CertificationOutput {
    fn paths(&self) -> Table<'_> {
        let found = &self.certification;
        Table::of(&found.analysis.paths)
            .beside(found.paths_table())
            .id(&self.network, |it| Some(&it.flow))
            .table()
    }

    fn summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let found = &self.certification;
        let tone = if found.is_proven() { Tone::Good } else { Tone::Doubtful };
        toned_paragraph(out, tone, &format!("Verdict on {}: {}.", self.network.name, found.verdict()))?;
        list(out, "Passed over", &self.network.passed_over)?;
        if found.certificate.is_none() {
            return list(out, "Why", &found.obstacles);
        }
        let mut show = |table: Table, title: &str, key: &dyn Fn(usize) -> f64| {
            let rows = ranked(&table.rows, |row| [key(row)]);
            let title = match rows.len() {
                count if count > self.top => format!("{title}: {} of {count}; --all shows all", self.top),
                _ => title.into(),
            };
            table.select(rows.into_iter().take(self.top)).titled(out, &title)
        };
        let share_used =
            |row: usize| or_infinite(found.requirements[row].bound) / found.requirements[row].limit;
        show(found.requirements_table(), "Requirements, the tightest first", &share_used)?;
        show(self.paths(), "Paths, the slowest first", &|row| or_infinite(found.paths[row].certified_us))?;
        let backlog = |row: usize| or_infinite(found.ports[row].certified_backlog_bytes);
        show(found.ports_table(), "Ports, the fullest first", &backlog)?;
        writeln!(out)?;
        paragraph(
            out,
            "These bounds are machine-checked once checker/tailbound-check has accepted the certificate. They are \
             worst cases of frames: soft deadlines count as hard, and messages and policing are not covered.",
        )
    }
}

impl Output for CertificationOutput {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let found = &self.certification;
        match format {
            Format::Table => self.summary(out),
            Format::Csv => self.paths().csv(out),
            Format::Json => write_json(
                out,
                &document! {
                    schema: SCHEMA,
                    network: &self.network.name,
                    proven: found.is_proven(),
                    obstacles: &found.obstacles,
                    not_covered: &found.not_covered,
                    requirements: found.requirements_table(),
                    paths: self.paths(),
                    ports: found.ports_table(),
                    warnings: &found.analysis.warnings,
                    passed_over: &self.network.passed_over,
                },
            ),
        }
    }

    fn passed(&self) -> bool {
        self.certification.is_proven()
    }

    fn warnings(&self) -> Vec<String> {
        let Certification { obstacles, not_covered, analysis, .. } = &self.certification;
        let obstacles = obstacles.iter().map(|reason| format!("there is no certificate: {reason}"));
        let not_covered = not_covered.iter().map(|what| format!("the certificate does not cover {what}"));
        chain!(obstacles, not_covered, analysis.warnings.iter().cloned()).collect_vec()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.network.files.clone()
    }

    fn write_files(&self, dir: &mut OutDir) -> Result<()> {
        if let Some(text) = &self.certification.certificate {
            dir.write("network.cert", |out| out.write_all(text.as_bytes()))?;
        }
        write_data(self, "certification", dir)
    }
}
