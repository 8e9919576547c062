//! The results of the `markov` command.

pub(crate) mod chain;
mod plots;
mod poisson;

use std::io::{self, Write};

use super::chart::Chart;
use super::number::{time_unit, trimmed};
use crate::Result;

/// Results that can be shown in every format.
pub(crate) trait Results {
    fn table(&self, out: &mut dyn Write) -> io::Result<()>;
    fn json(&self, out: &mut dyn Write) -> io::Result<()>;
    fn csv(&self, out: &mut dyn Write) -> io::Result<()>;
    /// Each plot, with the name of its file.
    fn charts(&self) -> Result<Vec<(&'static str, Chart)>>;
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
