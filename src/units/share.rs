//! Small shares, such as `100 ppm`, as parts in 10⁹.

use super::text::number_and_symbol;
use crate::{Error, Result};

/// Each unit with its worth, as a power of ten.
const UNITS: [(&str, i32); 3] = [("ppb", 0), ("ppm", 3), ("percent", 7)];

/// Reads a share, and gives it in parts in 10⁹, rounded up.
pub(crate) fn parse_share(text: &str) -> Result<u128> {
    const LISTED: &str = "ppm, ppb or %";
    let spelt = text.replace('%', "percent");
    let (mut number, symbol) = number_and_symbol(&spelt, "share", LISTED, "ppm")?;
    let unit = UNITS.iter().find(|unit| unit.0.eq_ignore_ascii_case(symbol)).ok_or_else(|| {
        Error::invalid(format!("`{text}` is not a share")).with_help(format!("a share takes {LISTED}"))
    })?;
    number.exponent += unit.1;
    Ok(number.floor().map_or(u128::MAX, |(whole, inexact)| whole + u128::from(inexact)))
}

/// Text that [`parse_share`] reads back as `parts`.
pub(crate) fn share_text(parts: i64) -> String {
    if parts % 1000 == 0 { format!("{} ppm", parts / 1000) } else { format!("{parts} ppb") }
}
