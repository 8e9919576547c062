//! A trace's flows, for the terminal.

use std::io::{self, Write};

use itertools::Itertools;

use super::{DISTRIBUTIONAL, Flows, TRANS_DISTRIBUTIONAL, conditions, flow_tables, write_matrix};
use crate::distribution::LawForm;
use crate::input::trace::Recorded;
use crate::output::number::{Round, duration, figure, fixed};
use crate::output::table::{Cell, Table, Tone, Unit, heading, list, paragraph};
use crate::output::text_of;
use crate::text::{counted, harmless};
use crate::trace::{Fits, Histogram, MeasuredFlow};
use crate::units::{Measure, Size};

/// The most flows in the table, and the most that are shown in detail.
const MOST_ROWS: usize = 20;
const MOST_DETAILS: usize = 3;

pub(super) fn time(picoseconds: f64) -> String {
    duration(picoseconds / 1e12)
}

pub(super) fn bytes(bits: f64) -> String {
    format!("{} B", figure((bits / 8.0 * 10.0).round() / 10.0))
}

/// How much the `file` holds.
pub(super) fn extent(file: &str, source: &Recorded) -> String {
    let (frames, flows) = (counted(source.frames as usize, "frame"), counted(source.flows.len(), "flow"));
    let mut title = format!("{file}: {frames} of {flows}");
    for (count, what) in [(source.copies_removed, "copies removed"), (source.other_packets, "not AFDX")] {
        if count > 0 {
            title += &format!(", {count} {what}");
        }
    }
    title
}

impl Flows {
    pub fn table(&self, out: &mut dyn Write) -> io::Result<()> {
        paragraph(out, &extent(&self.file, &self.source))?;

        let rows = self.leading(MOST_ROWS);
        heading(out, "Flows")?;
        super::data::table(rows.clone()).write(out)?;

        let details = self.leading(MOST_DETAILS);
        details.iter().try_for_each(|flow| detail(out, flow, self.shows_transitions))?;
        heading(out, "Laws to paste")?;
        text_of(|out| flow_tables(out, details.iter().copied()))
            .lines()
            .try_for_each(|line| writeln!(out, "{}", harmless(line)))?;

        let supports = "`supports` is the smallest probability that a flow's frames can support: what they never \
                        showed may still be that likely (95% confidence). A smaller ε rests on the laws, not on data.";
        list(out, "What these figures rest on", &[supports, DISTRIBUTIONAL, TRANS_DISTRIBUTIONAL])?;
        if details.len() < self.flows.len() {
            writeln!(out)?;
            let (rows, details, all) = (rows.len(), details.len(), self.flows.len());
            paragraph(
                out,
                &format!(
                    "Of {all} flows, {rows} are listed and {details} shown in detail. --flow NAME shows any other; \
                     --laws, --format csv and --format json give all."
                ),
            )?;
        }
        Ok(())
    }
}

fn detail(out: &mut dyn Write, flow: &MeasuredFlow, shows_transitions: bool) -> io::Result<()> {
    heading(out, &format!("Flow {}", flow.name))?;
    let payload = law_row("payload", &flow.payloads, &flow.payload_fits, bytes);
    let gap = (flow.gaps.count() > 0).then(|| law_row("gap", &flow.gaps, &flow.gap_fits, time));
    Table::of(std::iter::once(&payload).chain(&gap))
        .name("", " ", |row| &row[0])
        .each((1usize..).zip(["least", "mean", "greatest"]), |table, (at, it)| {
            table.figures(it, move |row| &*row[at])
        })
        .each((4usize..).zip(["Poisson fit", "Weibull fit"]), |table, (at, it)| {
            table.words(it, move |row| &*row[at])
        })
        .write(out)?;

    let dependence = &flow.dependence;
    if shows_transitions && dependence.classes.len() > 1 {
        let label = |&(low, high): &(_, _)| {
            [low, high].iter().dedup().map(|size: &Size| size.bytes()).join("–") + " B"
        };
        writeln!(out)?;
        write_matrix(out, &dependence.classes.iter().map(label).collect_vec(), &dependence.sizes)?;
        paragraph(out, &conditions(&dependence.sizes, &dependence.sizes))?;
    }
    if !dependence.checks.is_empty() {
        writeln!(out)?;
        Table::of(&dependence.checks)
            .words("test", |it| {
                let (later, earlier) = it.subjects();
                format!("{later} {}after {earlier}", if it.lag == 1 { "" } else { "two " })
            })
            .figure("", "δ", Unit::Decimals(3), Round::Nearest, |it| it.delta)
            .figure("", "p-value", Unit::Probability, Round::Nearest, |it| it.p_value)
            .words("finding", |it| {
                if it.dependent { Cell::toned("dependent", Tone::Bad) } else { "within chance".into() }
            })
            .write(out)?;
    }
    Ok(())
}

fn law_row<T: Measure>(
    what: &str,
    seen: &Histogram<T>,
    fits: &Fits<T>,
    text: fn(f64) -> String,
) -> Vec<String> {
    let (least, greatest) = seen.range().map_or((0, 0), |(least, greatest)| (least.raw(), greatest.raw()));
    let verdicts = [&fits.poisson, &fits.weibull].map(|fit| {
        let Some(fit) = fit else { return String::new() };
        let verdict = format!(
            "{}, D = {}",
            if fit.fits { "fits" } else { "no" },
            fixed(fit.distance, 3, Round::Nearest)
        );
        match fit.law.form() {
            LawForm::Weibull { shape, .. } => format!("{verdict}, shape {shape}"),
            _ => verdict,
        }
    });
    [what.to_owned()]
        .into_iter()
        .chain([least as f64, seen.mean(), greatest as f64].map(text))
        .chain(verdicts)
        .collect()
}
