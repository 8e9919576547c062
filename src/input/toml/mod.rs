//! Networks in TOML.

mod batches;
mod entry;
pub(crate) mod fields;
mod law;
mod read;
pub(crate) mod sections;
#[cfg(test)]
mod tests;

pub(super) use law::inline;
pub(super) use read::{read, read_values};
pub(crate) use sections::unpasted;

use crate::distribution::Law;
use crate::network::spec::value::Value;
pub(crate) use crate::network::spec::value::quoted;
use crate::units::Measure;

/// `law` as a TOML value.
pub(crate) fn law_text<T: Measure>(law: &Law<T>) -> String {
    Value::law(law, |quantity| Value::Text(quantity.to_string())).to_string()
}
