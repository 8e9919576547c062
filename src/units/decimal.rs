//! Decimal numbers, held exactly so that `0.1 ms` is not a picosecond off.

use crate::{Error, Result};

/// Significant digits beyond these would overflow once a unit's factor is applied.
const MAX_DIGITS: u32 = 27;

/// `digits` × 10^`exponent`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Decimal {
    pub digits: u128,
    pub exponent: i32,
}

impl Decimal {
    /// Reads a non-negative number with a decimal point or, where it cannot be taken for a
    /// thousands separator, a decimal comma. Spaces, `_` and `'` may part groups of three digits.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = || Error::invalid(format!("`{text}` is not a number"));
        if text.starts_with(['-', '−']) {
            return Err(Error::invalid(format!("`{text}` is negative")).with_help("use zero or more"));
        }
        let unsigned = text.strip_prefix('+').unwrap_or(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<i16>().map_err(|_| malformed())?),
            None => (unsigned, 0),
        };
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let grouped = whole.split(is_group_mark).skip(1).all(|group| group.len() == 3);
        let whole_digits = whole.chars().filter(|&c| !is_group_mark(c));
        if !grouped || whole.len() + fraction.len() == 0 {
            return Err(malformed());
        }

        let mut number = Self { digits: 0, exponent: exponent.into() };
        let places = fraction.trim_end_matches('0');
        for digit in whole_digits.chain(places.chars()) {
            number.digits = number.digits * 10 + u128::from(digit.to_digit(10).ok_or_else(malformed)?);
            if number.digits >= 10u128.pow(MAX_DIGITS) {
                return Err(Error::limit(format!("a number has more than the limit of {MAX_DIGITS} digits")));
            }
        }
        number.exponent -= places.len() as i32;

        let could_be_thousands = fraction.len() == 3 && (1..=3).contains(&whole.len());
        if mantissa.contains(',') && could_be_thousands && !whole.starts_with('0') {
            return Err(Error::invalid(format!("the comma in `{text}` is ambiguous"))
                .with_help(format!("write {whole}{fraction} or {whole}.{fraction}")));
        }
        Ok(number)
    }

    /// The whole part and whether a fraction is left over, or `None` if it is huge.
    pub fn floor(self) -> Option<(u128, bool)> {
        match 10u128.checked_pow(self.exponent.unsigned_abs()) {
            _ if self.digits == 0 => Some((0, false)),
            power if self.exponent >= 0 => Some((self.digits.checked_mul(power?)?, false)),
            Some(power) => Some((self.digits / power, !self.digits.is_multiple_of(power))),
            None => Some((0, true)),
        }
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::INFINITY)
    }
}

fn is_group_mark(c: char) -> bool {
    c.is_whitespace() || matches!(c, '_' | '\'' | '’')
}
