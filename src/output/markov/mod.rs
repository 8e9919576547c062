//! The results of the `markov` command.

mod chain;
mod plots;
mod poisson;
mod run;

pub use run::{MarkovOutput, MarkovRequest};

use super::number::{time_unit, trimmed};
use super::{Format, OutDir, Output};
use crate::Result;

/// Writes `stem.json` and `stem.csv`.
pub(super) fn write_data(output: &dyn Output, stem: &str, dir: &mut OutDir) -> Result<()> {
    dir.write(&format!("{stem}.json"), |out| output.write(Format::Json, out))?;
    dir.write(&format!("{stem}.csv"), |out| output.write(Format::Csv, out))
}

/// `value` to six significant digits: `0.266667`, `1.5e-12`.
pub(crate) fn figure(value: f64) -> String {
    let text = format!("{value:.5e}");
    match text.split_once('e').map(|(digits, exponent)| (digits, exponent.parse::<i32>().unwrap_or(0))) {
        Some((_, exponent @ -3..=5)) => trimmed(&format!("{value:.*}", (5 - exponent) as usize)).to_owned(),
        Some((digits, exponent)) => format!("{}e{exponent}", trimmed(digits)),
        None => text,
    }
}

/// A time in seconds, in a unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    let (unit, micros) = match seconds {
        1e-3..1.0 => ("ms", 1e3),
        1.0..600.0 => ("s", 1e6),
        3600.0.. => ("h", 3.6e9),
        _ => time_unit(seconds * 1e6),
    };
    format!("{} {unit}", figure(seconds * 1e6 / micros))
}

/// A rate a second, in a unit that suits it.
fn frequency(per_second: f64) -> String {
    match per_second {
        0.1.. => format!("{} /s", figure(per_second)),
        _ => format!("{} /h", figure(per_second * 3600.0)),
    }
}
