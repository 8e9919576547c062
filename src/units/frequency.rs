//! Rates of events, such as `15 /h`, as events a second.

use super::table;
use super::text::number_and_symbol;
use crate::{Error, Result};

const UNITS: &str = "/s, /min or /h";
/// One event in some thirty years, and one a picosecond.
const RANGE: std::ops::RangeInclusive<f64> = 1e-9..=1e12;

/// Reads a positive rate of events, and gives it in events a second.
pub(crate) fn parse_frequency(text: &str) -> Result<f64> {
    let (mut number, symbol) = number_and_symbol(text, "rate of events", UNITS, "/s")?;
    let per = if symbol.eq_ignore_ascii_case("hz") { Some("s") } else { symbol.strip_prefix('/') };
    let unit = per.and_then(|per| table::time(per.trim())).ok_or_else(|| {
        Error::invalid(format!("`{text}` is not a rate of events"))
            .with_help(format!("a rate of events takes {UNITS}"))
    })?;
    number.exponent += 12 - unit.exponent;
    match number.to_f64() / f64::from(unit.factor) {
        rate if RANGE.contains(&rate) => Ok(rate),
        _ if number.digits == 0 => Err(Error::invalid("a rate of events must be above zero")),
        _ => Err(Error::limit(format!("`{text}` is outside the limits of 1e-9 /s to 1e12 /s"))),
    }
}

/// The shortest text that [`parse_frequency`] reads back as `per_second`.
pub(crate) fn frequency_text(per_second: f64) -> String {
    [("/min", 60.0), ("/h", 3600.0)]
        .iter()
        .map(|(symbol, seconds)| format!("{} {symbol}", (per_second * seconds * 1e6).round() / 1e6))
        .filter(|text| parse_frequency(text).is_ok_and(|read| read == per_second))
        .fold(format!("{per_second} /s"), |best, text| if text.len() < best.len() { text } else { best })
}
