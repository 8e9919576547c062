//! Numbers as spreadsheets write them, with either decimal mark and any thousands separator.

use std::borrow::Cow;

use crate::network::names::{excerpt, narrow};
use crate::units::{counts_whole, split_unit};
use crate::{Error, Result};

/// What the first rows of a table show about its decimal mark.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Notation {
    comma: bool,
    point: bool,
    /// Spreadsheets part cells with semicolons where the comma is the decimal mark.
    semicolons: bool,
}

/// Whether `mark` could be parting `number` into thousands.
fn is_grouped(number: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    number.split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && digits(first)
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && digits(group))
    })
}

fn narrowed(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() { cell.into() } else { cell.chars().map(narrow).collect() }
}

impl Notation {
    pub fn new(semicolons: bool) -> Self {
        Self { semicolons, ..Self::default() }
    }

    /// Takes note of a cell whose decimal mark cannot be anything else.
    pub fn observe(&mut self, cell: &str) {
        let number = split_unit(cell).0;
        let shows = |mark: char| {
            let once = number.matches(mark).count() == 1 && !is_grouped(number, mark);
            once && !number.ends_with(mark)
                && number.matches(['.', ',']).count() == 1
                && number.replace(mark, ".").parse::<f64>().is_ok()
        };
        self.comma |= shows(',');
        self.point |= shows('.');
    }

    /// `number` with a decimal point and no thousands separators. `whole` says that it counts
    /// something, such as bytes, so that `1,471` can only be 1471.
    pub fn plain(self, number: &str, whole: bool) -> Result<Cow<'_, str>> {
        let is_gap = |c: char| c.is_whitespace() || c == '\'' || c == '’';
        if number.contains(is_gap) {
            let grouped = number
                .split(['.', ','])
                .next()
                .is_some_and(|part| is_grouped(&part.replace(is_gap, " "), ' '));
            return Ok(if grouped {
                number.replace(is_gap, "").replace(',', ".").into()
            } else {
                number.into()
            });
        }
        let Some(at) = number.rfind(['.', ',']) else { return Ok(number.into()) };
        let (mark, other) = if number.as_bytes()[at] == b'.' { ('.', ',') } else { (',', '.') };
        let decimal = || if mark == '.' { Cow::from(number) } else { number.replace(',', ".").into() };
        if is_grouped(&number[..at], other) {
            return Ok(number.replace(other, "").replace(',', ".").into());
        }
        if !is_grouped(number, mark) {
            return Ok(decimal());
        }
        let is_decimal = match mark {
            '.' => !self.comma && (self.point || !self.semicolons),
            _ => self.comma && !self.point,
        };
        let zeros = number.ends_with("000");
        if number.matches(mark).count() > 1 || (whole && !zeros) || (mark == ',' && self.point && !self.comma)
        {
            Ok(number.replace(mark, "").into())
        } else if is_decimal {
            Ok(if zeros { number[..at].into() } else { decimal() })
        } else {
            let fraction = format!("{}0", number.replace(',', "."));
            Err(Error::invalid(format!(
                "`{number}` is ambiguous: its `{mark}` may mark decimals or thousands"
            ))
            .with_help(format!("write {} or {fraction}", number.replace(mark, ""))))
        }
    }

    /// A finite number without a unit.
    pub fn number(self, cell: &str) -> Result<f64> {
        let cell = &*narrowed(cell);
        self.plain(cell, false)?
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| Error::invalid(format!("`{}` is not a number", excerpt(cell))))
    }

    /// The text of a quantity for [`crate::units`]: the cell's number with its own unit, or else
    /// with the `unit` of its column.
    pub fn quantity(self, cell: &str, unit: &str) -> Result<String> {
        let cell = &*narrowed(cell);
        let (number, own) = cell.strip_suffix('%').map_or(split_unit(cell), |number| (number.trim(), "%"));
        if !number.contains(|c: char| c.is_ascii_digit()) {
            return Ok(cell.into());
        }
        let unit = if own.is_empty() { unit } else { own };
        Ok(format!("{} {unit}", self.plain(number, counts_whole(unit))?).trim_end().into())
    }
}
