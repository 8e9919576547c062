//! The measured laws as `[[flow]]` tables.

use std::io::{self, Write};

use crate::input::toml::{law_text, quoted};
use crate::output::number::{Round, probability};
use crate::output::text::{counted, toml_comment};
use crate::trace::laws::stated_rate;
use crate::trace::{Fits, MeasuredFlow};
use crate::units::{Measure, Time, frequency_text};

/// Writes a table for each flow, which lacks only its source and its paths.
pub(super) fn flow_tables<'a>(
    out: &mut dyn Write,
    flows: impl IntoIterator<Item = &'a MeasuredFlow>,
) -> io::Result<()> {
    for (index, flow) in flows.into_iter().enumerate() {
        let (frames, floor) =
            (counted(flow.frames() as usize, "frame"), probability(flow.smallest_probability(), Round::Up));
        writeln!(out, "{}[[flow]]", if index == 0 { "" } else { "\n" })?;
        writeln!(out, "# Measured on {frames}: nothing rarer than {floor} can show. Add source and paths.")?;
        if let Some(warning) = flow.warning() {
            writeln!(out, "{}", toml_comment(&[format!("Warning: {warning}.")]).trim_end())?;
        }
        writeln!(out, "name = {}", quoted(&flow.name))?;
        match &flow.timing {
            None => writeln!(out, "# There are too few frames to tell the BAG.")?,
            Some(timing) => match timing.poisson_rate {
                Some(rate) => writeln!(out, "poisson_rate = \"{}\"", frequency_text(stated_rate(rate)))?,
                None => {
                    writeln!(out, "bag = \"{}\"", timing.bag)?;
                    if timing.jitter > Time(0) {
                        writeln!(out, "jitter = {}", law_text(&timing.jitter_law()))?;
                    }
                    if timing.interarrival.max() > timing.bag {
                        writeln!(out, "interarrival = {}", law_text(&timing.interarrival_law()))?;
                        alternatives(out, "interarrival", &flow.gap_fits)?;
                    }
                }
            },
        }
        writeln!(out, "payload = {}", law_text(&flow.payload_law()))?;
        alternatives(out, "payload", &flow.payload_fits)?;
    }
    Ok(())
}

/// The fitted laws that fit, as comments.
fn alternatives<T: Measure>(out: &mut dyn Write, key: &str, fits: &Fits<T>) -> io::Result<()> {
    let mut fitting = fits.named().filter(|(_, fit)| fit.fits);
    fitting.try_for_each(|(_, fit)| writeln!(out, "# {key} = {}", law_text(&fit.law)))
}
