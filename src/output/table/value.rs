//! What a table holds, and how people read it.

use std::borrow::Cow;

use super::Tone;
use crate::analysis::Verdict;
use crate::network::Side;
use crate::output::number::{self, Round, UNBOUNDED};
use crate::text::keyword;

/// The content of a table at one row and column. Strings, numbers, flags and options of them convert into one.
#[derive(Debug, Clone)]
pub(crate) enum Value<'a> {
    /// The column does not apply to the row, so JSON has no such key there.
    Absent,
    /// It applies, and there is no value.
    Null,
    Text(Cow<'a, str>),
    /// Infinity is unbounded: `inf` in CSV, and `null` in JSON.
    Number(f64),
    Count(u64),
    Flag(bool),
    Verdict(Verdict),
    /// Infinity as well, but no overload: Poisson traffic has no worst case, although its tail falls.
    NoMaximum,
    /// A list in JSON. CSV has the items in one field, with this between them.
    List(Vec<Value<'a>>, &'static str),
    /// The steps of a distribution, for JSON.
    Steps(Cow<'a, [(f64, f64)]>),
    /// A row of another table, for JSON.
    Record(Vec<(String, Value<'a>)>),
}

impl Value<'_> {
    /// An upper bound, or infinity where there is none.
    pub fn bound(bound: Option<impl Into<Self>>) -> Self {
        bound.map_or(Self::Number(f64::INFINITY), Into::into)
    }

    /// `value`, if the column applies to the row.
    pub fn optional(value: Option<impl Into<Self>>) -> Self {
        value.map_or(Self::Absent, Into::into)
    }

    /// The figure, if it is one.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Count(count) => Some(count as f64),
            Self::NoMaximum => Some(f64::INFINITY),
            _ => None,
        }
    }

    /// The value as one field, with every digit.
    pub(super) fn field(&self) -> Cow<'_, str> {
        match self {
            Self::Absent | Self::Null | Self::Steps(_) | Self::Record(_) => "".into(),
            Self::Text(text) => (&**text).into(),
            // Unlike Display, Debug writes a tiny probability with an exponent.
            Self::Number(number) => format!("{number:?}").into(),
            Self::Count(count) => count.to_string().into(),
            Self::Flag(flag) => flag.to_string().into(),
            Self::Verdict(verdict) => keyword(verdict).into(),
            Self::NoMaximum => "inf".into(),
            Self::List(items, between) => {
                items.iter().map(Self::field).collect::<Vec<_>>().join(between).into()
            }
        }
    }

    /// The value as people read it.
    pub fn shown(self, unit: Unit, round: Round) -> Cell {
        match self {
            Self::Verdict(verdict) => verdict.into(),
            Self::NoMaximum => "none".into(),
            _ => self
                .number()
                .map_or_else(|| self.field().into_owned(), |number| unit.show(number, round))
                .into(),
        }
    }
}

macro_rules! conversions {
    ($($value:ident: $type:ty => $result:expr,)*) => {$(
        impl<'a> From<$type> for Value<'a> {
            fn from($value: $type) -> Self {
                $result
            }
        }
    )*};
}

conversions! {
    text: Cow<'a, str> => Self::Text(text),
    text: &'a str => Self::Text(text.into()),
    text: &'a String => Self::Text(text.into()),
    text: String => Self::Text(text.into()),
    number: f64 => Self::Number(number),
    count: u64 => Self::Count(count),
    count: u32 => Self::Count(count.into()),
    count: u16 => Self::Count(count.into()),
    count: u8 => Self::Count(count.into()),
    count: usize => Self::Count(count as u64),
    flag: bool => Self::Flag(flag),
    verdict: Verdict => Self::Verdict(verdict),
    side: Side => Self::Text(format!("{side:?}").into()),
}

impl<T: Into<Self>> From<Option<T>> for Value<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// What a column's figures measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    /// They are no figures.
    Words,
    Us,
    Bytes,
    Frames,
    Messages,
    /// A share of 1, shown in per cent.
    Share,
    Probability,
    /// A plain number with so many decimals.
    Decimals(u8),
    /// A plain number that is neither a bound nor a limit, to six significant digits.
    Significant,
}

impl Unit {
    /// `value` for people to read.
    pub fn show(self, value: f64, round: Round) -> String {
        match self {
            _ if value == f64::INFINITY => UNBOUNDED.into(),
            Self::Words => value.to_string(),
            Self::Us => number::time(value, round),
            Self::Bytes => format!("{} B", number::fixed(value, 0, round)),
            Self::Frames | Self::Messages => {
                let noun = if self == Self::Frames { "frame" } else { "message" };
                format!("{} {noun}{}", round.whole(value), if value.abs() == 1.0 { "" } else { "s" })
            }
            Self::Share => number::percent(value, round),
            Self::Probability => number::probability(value, round),
            Self::Decimals(decimals) => number::fixed(value, decimals.into(), round),
            Self::Significant => number::figure(value),
        }
    }

    /// The name by which programs know it, where it differs from row to row.
    pub fn key(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// An upper bound, or the word for having none.
    pub fn bound(self, bound: Option<f64>) -> String {
        self.show(bound.unwrap_or(f64::INFINITY), Round::Up)
    }
}

/// What a person reads at one row and column. Strings, verdicts and options of them convert into one.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cell {
    pub text: String,
    pub tone: Tone,
}

impl Cell {
    pub fn toned(text: impl Into<String>, tone: Tone) -> Self {
        Self { text: text.into(), tone }
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::toned(text, Tone::Plain)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::toned(text, Tone::Plain)
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(cell: Option<T>) -> Self {
        cell.map(Into::into).unwrap_or_default()
    }
}

impl From<Verdict> for Cell {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Met => Self::toned("met", Tone::Good),
            Verdict::NotProven => Self::toned("not proven", Tone::Doubtful),
            Verdict::Unbounded => Self::toned(UNBOUNDED, Tone::Bad),
            Verdict::NoDeadline => Self::default(),
        }
    }
}
