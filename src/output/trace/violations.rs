//! The verdict on a capture.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::summary::extent;
use crate::commands::trace::Judged;
use crate::output::SCHEMA;
use crate::output::number::figure;
use crate::output::table::{Cell, Table, Tone, heading, list, paragraph};
use crate::text::counted;
use crate::trace::{Violation, ViolationKind};

/// The most rows for the terminal.
const MOST_ROWS: usize = 40;

/// Its name, the unit of its figures, and what it means.
fn words(kind: ViolationKind) -> [&'static str; 3] {
    match kind {
        ViolationKind::Unknown => {
            ["unknown", "", "No flow of the network has this VL ID or name, or several have."]
        }
        ViolationKind::OffRoute => {
            ["off-route", "", "The flow does not pass this node, or is on the other network."]
        }
        ViolationKind::TooLong => ["too-long", "B", "A frame, with its headers, is above Lmax."],
        ViolationKind::TooShort => {
            ["too-short", "B", "A frame, with its headers, is below the least that is stated."]
        }
        ViolationKind::Bag => {
            ["bag", "us", "A frame is early for its BAG by more than the jitter that it can have."]
        }
        ViolationKind::Sequence => {
            ["sequence", "frames", "Sequence numbers are left out, so frames were lost."]
        }
        ViolationKind::Skew => ["skew", "us", "The copies on A and B are further apart than `skew_max`."],
    }
}

pub(super) fn table(violations: &[Violation]) -> Table<'_> {
    let shown = |it: &Violation, value: Option<f64>| match (value, words(it.kind)[1]) {
        (None, _) => "–".into(),
        (Some(micros), "us") => format!("{} µs", figure(micros)),
        (Some(value), "B") => format!("{value} B"),
        (Some(value), _) => counted(value as usize, "frame"),
    };
    Table::of(violations)
        .name("flow", "flow", |it| &it.flow)
        .count("id", "id", |it| it.id.map(u64::from))
        .text("kind", "violation", |it| words(it.kind)[0])
        .shown(|it| Cell::toned(words(it.kind)[0], Tone::Bad))
        .count("count", "count", |it| it.count)
        .count("first_frame", "first frame", |it| it.first_frame)
        .count("first_time_s", "at", |it| it.first_time_s)
        .shown(|it| format!("{:.6} s", it.first_time_s))
        .count("worst", "worst", |it| it.worst)
        .shown(move |it| shown(it, it.worst))
        .count("limit", "limit", |it| it.limit)
        .shown(move |it| shown(it, it.limit))
        .data("unit", |it| Some(words(it.kind)[1]).filter(|unit| !unit.is_empty()))
        .table()
}

impl Judged {
    pub(super) fn summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { network, violations, .. } = self;
        let verdict = match violations.len() {
            0 if self.passed() && self.warnings.is_empty() => format!("the capture keeps to `{network}`"),
            0 if self.passed() => format!("the capture keeps to `{network}`, in all that could be checked"),
            0 => format!("no violation was found, but a part of `{network}` is not understood"),
            count => format!("the capture has {} of `{network}`", counted(count, "violation")),
        };
        paragraph(out, &format!("Verdict: {verdict}."))?;
        let place = match &self.at {
            Some(node) => format!("Each flow may show the jitter that it has at `{node}`."),
            None => "Each flow may show the most jitter that it has anywhere; --at NODE is stricter.".into(),
        };
        paragraph(out, &format!("{}. {place}", extent(&self.file, &self.source)))?;
        list(out, "Passed over", &self.passed_over)?;
        if violations.is_empty() {
            return Ok(());
        }
        heading(out, "Violations")?;
        table(&violations[..violations.len().min(MOST_ROWS)]).write(out)?;
        if violations.len() > MOST_ROWS {
            paragraph(
                out,
                &format!("These are the first {MOST_ROWS}. --format csv and --format json give all."),
            )?;
        }
        let kinds: std::collections::BTreeSet<_> = violations.iter().map(|it| words(it.kind)).collect();
        let meanings: Vec<_> =
            kinds.into_iter().map(|[name, _, meaning]| format!("{name}: {meaning}")).collect();
        list(out, "What they mean", &meanings)
    }
}

impl Serialize for Judged {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let document = document! {
            schema: SCHEMA,
            file: &self.file,
            #[serde(flatten)]
            source: &self.source,
            network: &self.network,
            at: &self.at,
            passed: self.passed(),
            violations: table(&self.violations),
            warnings: &self.warnings,
            not_understood: &self.not_understood,
            passed_over: &self.passed_over,
        };
        document.serialize(serializer)
    }
}
