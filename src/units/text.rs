//! Quantities to and from text.

use super::decimal::Decimal;
use super::table::{self, Unit};
use super::{PS_PER_SECOND, Quantity, Rate, Size, Time};
use crate::{Error, Result};

/// No quantity is written at greater length, and messages quote what they refuse.
const MAX_LENGTH: usize = 80;

/// What to do with a value that falls between two whole numbers of the smallest unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    Up,
    Refuse,
}

/// A quantity that is written with a unit.
pub(crate) trait Measure: Quantity + std::fmt::Display {
    /// What messages call it.
    const NOUN: &'static str;
    /// The units that messages list.
    const UNITS: &'static str;
    /// The unit that messages suggest.
    const USUAL_UNIT: &'static str;
    /// The greatest value that text may state.
    const MAX: Self;
    /// The units to print in, largest first, with their worth. The last is the smallest unit.
    const PRINTED: &'static [(&'static str, i64)];

    /// The unit that `symbol` spells.
    fn unit(symbol: &str) -> Option<Unit>;

    /// The value that is written as a word.
    fn word() -> Option<(&'static str, Self)> {
        None
    }

    /// Reads a number and its unit.
    fn parse(text: &str, rounding: Rounding) -> Result<Self> {
        if let Some((_, value)) = Self::word().filter(|(word, _)| text.trim().eq_ignore_ascii_case(word)) {
            return Ok(value);
        }
        let (whole, inexact) = scaled::<Self>(text)?.floor().unwrap_or((u128::MAX, false));
        if inexact && rounding == Rounding::Refuse {
            let smallest = Self::from_raw(1);
            return Err(Error::invalid(format!("`{text}` is not a whole multiple of {smallest}"))
                .with_help("round it"));
        }
        match i64::try_from(whole + u128::from(inexact && rounding == Rounding::Up)) {
            Ok(raw) if raw <= Self::MAX.raw() => Ok(Self::from_raw(raw)),
            _ => Err(too_large::<Self>(text)),
        }
    }

    /// Reads a value that need not be whole, such as a mean, as a count of the smallest unit.
    fn parse_real(text: &str) -> Result<f64> {
        let (number, unit) = number_and_unit::<Self>(text)?;
        Some(times(number, unit).to_f64())
            .filter(|&raw| raw <= Self::MAX.raw() as f64)
            .ok_or_else(|| too_large::<Self>(text))
    }

    /// Text that [`parse_real`](Self::parse_real) reads back as `raw`.
    fn real_text(raw: f64) -> String {
        (Self::PRINTED.iter())
            .map(|&(symbol, worth)| format!("{} {symbol}", raw / worth as f64))
            .filter(|text| Self::parse_real(text).is_ok_and(|read| read == raw))
            .min_by_key(|text| (!text.ends_with(&format!(" {}", Self::USUAL_UNIT)), text.len()))
            .unwrap_or_default()
    }

    /// The exact value, in the unit that reads best.
    fn text(self) -> String {
        match Self::word() {
            Some((word, value)) if value == self => word.into(),
            _ => self.number_text(),
        }
    }

    /// As [`text`](Self::text), but never a word.
    fn number_text(self) -> String {
        let raw = i128::from(self.raw());
        // Only the decimal prefixes of times and rates take a fraction.
        let fits = |worth: i64| {
            let decimal = 10i64.pow(worth.ilog10()) == worth;
            raw.abs() >= worth.into() && (decimal || raw % i128::from(worth) == 0)
        };
        let Some(&(symbol, worth)) = Self::PRINTED.iter().find(|unit| fits(unit.1)) else {
            return format!("0 {}", Self::USUAL_UNIT);
        };
        match (raw / i128::from(worth), raw.abs() % i128::from(worth)) {
            (whole, 0) => format!("{whole} {symbol}"),
            (whole, rest) => {
                let places = format!("{rest:0width$}", width = worth.ilog10() as usize);
                format!("{whole}.{} {symbol}", places.trim_end_matches('0'))
            }
        }
    }
}

impl Measure for Time {
    const NOUN: &'static str = "time";
    const UNITS: &'static str = "ns, us, ms, s, min or h";
    const USUAL_UNIT: &'static str = "us";
    const MAX: Self = Self(1000 * 3600 * PS_PER_SECOND);
    const PRINTED: &'static [(&'static str, i64)] = &[
        ("h", 3600 * PS_PER_SECOND),
        ("min", 60 * PS_PER_SECOND),
        ("s", PS_PER_SECOND),
        ("ms", 1_000_000_000),
        ("us", 1_000_000),
        ("ns", 1_000),
        ("ps", 1),
    ];

    fn unit(symbol: &str) -> Option<Unit> {
        table::time(symbol)
    }
}

impl Measure for Size {
    const NOUN: &'static str = "size";
    const UNITS: &'static str = "bit, B, kB, KiB, MB or MiB";
    const USUAL_UNIT: &'static str = "B";
    const MAX: Self = Self(8 << 40);
    const PRINTED: &'static [(&'static str, i64)] =
        &[("MiB", 8 << 20), ("KiB", 8 << 10), ("B", 8), ("bit", 1)];

    fn unit(symbol: &str) -> Option<Unit> {
        table::size(symbol)
    }
}

impl Measure for Rate {
    const NOUN: &'static str = "data rate";
    const UNITS: &'static str = "bit/s, kbit/s, Mbit/s or Gbit/s";
    const USUAL_UNIT: &'static str = "Mbit/s";
    const MAX: Self = Self::UNLIMITED;
    const PRINTED: &'static [(&'static str, i64)] =
        &[("Gbit/s", 1_000_000_000), ("Mbit/s", 1_000_000), ("kbit/s", 1_000), ("bit/s", 1)];

    fn unit(symbol: &str) -> Option<Unit> {
        table::rate(symbol)
    }

    fn word() -> Option<(&'static str, Self)> {
        Some(("unlimited", Self::UNLIMITED))
    }
}

/// Parts `1.5e3 us` into its number and its unit. Either may be empty.
pub(crate) fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let is_exponent = |at: usize| {
        let mut rest = text[at..].chars();
        matches!(rest.next(), Some('e' | 'E')) && matches!(rest.next(), Some('0'..='9' | '+' | '-'))
    };
    let unit = text.char_indices().find(|&(at, c)| (c.is_alphabetic() || c == '/') && !is_exponent(at));
    let (number, unit) = text.split_at(unit.map_or(text.len(), |(at, _)| at));
    (number.trim_end(), unit)
}

/// The number in `text` and the symbol after it, which is not empty.
pub(super) fn number_and_symbol<'t>(
    text: &'t str,
    noun: &str,
    units: &str,
    usual: &str,
) -> Result<(Decimal, &'t str)> {
    if text.trim().len() > MAX_LENGTH {
        return Err(Error::limit(format!("a {noun} is longer than the limit of {MAX_LENGTH} characters")));
    }
    match split_unit(text) {
        (number, _) if !number.contains(|c: char| c.is_ascii_digit()) => {
            Err(Error::invalid(format!("`{}` is not a {noun}", text.trim()))
                .with_help(format!("write a number and one of {units}, as in \"100 {usual}\"")))
        }
        (number, "") => {
            Decimal::parse(number)?;
            Err(Error::invalid(format!("`{number}` has no unit"))
                .with_help(format!("a {noun} takes {units}, as in \"{number} {usual}\"")))
        }
        (number, symbol) => Ok((Decimal::parse(number)?, symbol)),
    }
}

fn number_and_unit<T: Measure>(text: &str) -> Result<(Decimal, Unit)> {
    let (number, symbol) = number_and_symbol(text, T::NOUN, T::UNITS, T::USUAL_UNIT)?;
    let unit = T::unit(symbol).ok_or_else(|| {
        let kinds = [
            (table::time(symbol), Time::NOUN),
            (table::size(symbol), Size::NOUN),
            (table::rate(symbol), Rate::NOUN),
        ];
        let message = match kinds.iter().find(|kind| kind.0.is_some()) {
            Some((_, other)) => format!("`{text}` is a {other}, but a {} is needed", T::NOUN),
            None if T::unit(&format!("{symbol}it")).is_some() => {
                format!("`{symbol}` in `{text}` could mean bits or bytes")
            }
            None => format!("unknown unit `{symbol}` in `{text}`"),
        };
        Error::invalid(message).with_help(format!("a {} takes {}", T::NOUN, T::UNITS))
    })?;
    Ok((number, unit))
}

/// The value of `text` in the smallest unit.
fn scaled<T: Measure>(text: &str) -> Result<Decimal> {
    let (number, unit) = number_and_unit::<T>(text)?;
    // `1.500 B` is far more likely 1500 bytes, grouped the European way, than 12 bits.
    if unit == table::BYTE && T::NOUN == Size::NOUN {
        let fraction = split_unit(text).0.split_once('.').map_or("", |parts| parts.1);
        if fraction == "000" || number.floor().is_some_and(|(_, inexact)| inexact) {
            return Err(Error::invalid(format!("`{text}` is not plainly a whole number of bytes"))
                .with_help("leave out any thousands separator, or give the size in bit"));
        }
    }
    Ok(times(number, unit))
}

fn times(number: Decimal, unit: Unit) -> Decimal {
    Decimal { digits: number.digits * u128::from(unit.factor), exponent: number.exponent + unit.exponent }
}

fn too_large<T: Measure>(text: &str) -> Error {
    Error::limit(format!("`{text}` is above the limit of {} for a {}", T::MAX.number_text(), T::NOUN))
}
