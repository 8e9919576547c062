//! The value of a key, on its way into a file. It prints as TOML.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::distribution::{Law, LawForm};
use crate::units::{Measure, Rate, Size, Time};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Text(String),
    Whole(i128),
    Real(f64),
    Flag(bool),
    Time(Time),
    Size(Size),
    Rate(Rate),
    List(Vec<Value>),
    Table(Vec<(String, Value)>),
}

/// The keys that one table states, with their values.
pub(crate) type Keys = Vec<(&'static str, Value)>;

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&String> for Value {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl From<Time> for Value {
    fn from(time: Time) -> Self {
        Self::Time(time)
    }
}

impl From<Size> for Value {
    fn from(size: Size) -> Self {
        Self::Size(size)
    }
}

impl From<Rate> for Value {
    fn from(rate: Rate) -> Self {
        Self::Rate(rate)
    }
}

impl From<Keys> for Value {
    fn from(keys: Keys) -> Self {
        Self::Table(keys.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }
}

impl From<&Vec<String>> for Value {
    fn from(texts: &Vec<String>) -> Self {
        Self::List(texts.iter().map(Into::into).collect())
    }
}

impl Value {
    /// A list, unless it is empty.
    pub fn list(items: impl Iterator<Item = Self>) -> Option<Self> {
        Some(items.collect_vec()).filter(|items| !items.is_empty()).map(Self::List)
    }

    /// A table, unless it is empty.
    pub fn table(items: impl Iterator<Item = (String, Self)>) -> Option<Self> {
        Some(items.collect_vec()).filter(|items| !items.is_empty()).map(Self::Table)
    }

    /// The value as TOML, but a text or a quantity without its quotes.
    pub fn bare(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            other => other.to_string().trim_matches('"').to_owned().into(),
        }
    }

    /// `law`, with each quantity as `of` gives it.
    pub fn law<T: Measure>(law: &Law<T>, of: impl Fn(T) -> Self) -> Self {
        let (family, min, max, mean, step, shape) = match *law.form() {
            LawForm::Constant(value) => return of(value),
            LawForm::Table(ref points) => {
                let (values, chances) = points.iter().map(|point| (of(point.0), Self::Real(point.1))).unzip();
                return vec![("values", Self::List(values)), ("probabilities", Self::List(chances))].into();
            }
            LawForm::Uniform { min, max, step } => {
                let is_default = T::NOUN == Size::NOUN && step.raw() == Size::from_bytes(1).0;
                ("uniform", min, max, None, (!is_default).then_some(step), None)
            }
            LawForm::Poisson { min, max, mean, step } => ("poisson", min, max, Some(mean), Some(step), None),
            LawForm::Weibull { min, max, mean, step, shape } => {
                ("weibull", min, max, Some(mean), Some(step), Some(shape))
            }
        };
        let mut keys = vec![("law", Self::Text(family.into())), ("min", of(min)), ("max", of(max))];
        keys.extend(mean.map(|mean| ("mean", T::real_text(mean).into())));
        keys.extend(step.map(|step| ("step", of(step))));
        keys.extend(shape.map(|shape| ("shape", Self::Real(shape))));
        keys.into()
    }
}

/// `text` as a TOML string on one line.
pub(crate) fn quoted(text: &str) -> String {
    if text.contains(|c: char| c.is_control() || c == '"' || c == '\\') {
        // JSON's escapes are TOML's too, but for the delete character, which JSON leaves as it is.
        serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
    } else {
        format!("\"{text}\"")
    }
}

/// `key` as TOML needs it.
fn key_text(key: &str) -> String {
    let is_bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if is_bare { key.into() } else { quoted(key) }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(&quoted(text)),
            Self::Whole(number) => write!(f, "{number}"),
            Self::Real(number) => write!(f, "{number:?}"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Time(time) => write!(f, "\"{time}\""),
            Self::Size(size) => write!(f, "\"{size}\""),
            Self::Rate(rate) => write!(f, "\"{rate}\""),
            Self::List(items) => write!(f, "[{}]", items.iter().format(", ")),
            Self::Table(keys) => {
                let keys = keys
                    .iter()
                    .format_with(", ", |(key, value), put| put(&format_args!("{} = {value}", key_text(key))));
                write!(f, "{{ {keys} }}")
            }
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => serializer.serialize_str(text),
            Self::Whole(number) => serializer.serialize_i64(i64::try_from(*number).unwrap_or(i64::MAX)),
            Self::Real(number) => serializer.serialize_f64(*number),
            Self::Flag(flag) => serializer.serialize_bool(*flag),
            Self::Time(time) => serializer.collect_str(time),
            Self::Size(size) => serializer.collect_str(size),
            Self::Rate(rate) => serializer.collect_str(rate),
            Self::List(items) => serializer.collect_seq(items),
            Self::Table(keys) => serializer.collect_map(keys.iter().map(|(key, value)| (key, value))),
        }
    }
}
