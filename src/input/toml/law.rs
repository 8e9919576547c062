//! Quantities and laws as TOML values.

use super::fields::{Fields, Value};
use super::sections::for_each_batch;
use crate::Error;
use crate::distribution::{Law, LawForm};
use crate::network::keys::Pair;
use crate::network::roles::Role;
use crate::network::sources::{Checked, Located, Origin};
use crate::units::{Measure, Rounding, Size};

const KEYS: &[&str] = &["values", "probabilities", "law", "min", "max", "mean", "step", "shape"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Uniform,
    Poisson,
    Weibull,
}

const KINDS: &[(&str, Kind)] =
    &[("uniform", Kind::Uniform), ("poisson", Kind::Poisson), ("weibull", Kind::Weibull)];

impl<T: Measure> Role<T> {
    /// Reads a quantity.
    pub(super) fn quantity(self, value: Value) -> Checked<T> {
        if value.is_table() || value.is_list() {
            return Err(value.mismatch(&format!("one {}, such as \"100 {}\"", T::NOUN, T::USUAL_UNIT)));
        }
        value.parsed(|text| self.parse(value.key, text))
    }

    /// Reads a law, of which a quantity is the simplest.
    pub(in crate::input) fn law(self, value: Value) -> Checked<Law<T>> {
        if value.is_list() {
            return Err(value.mismatch("{ values = [...], probabilities = [...] }"));
        }
        if !value.is_table() {
            return self.quantity(value).map(Law::constant);
        }
        let fields = value.table(KEYS)?;
        let form = match fields.get("values").or(fields.get("probabilities")) {
            Some(_) => self.table(&fields)?,
            None => self.family(&fields)?,
        };
        Law::new(form).at(value.at)
    }

    /// Reads a table of quantities whose keys the user chooses.
    pub(in crate::input) fn pairs(self, table: Value, example: &str) -> Checked<Vec<Pair<T>>> {
        table
            .entries(example)?
            .map(|(key, value)| Ok((key.map(String::from), self.quantity(value)?)))
            .collect()
    }

    fn table(self, fields: &Fields) -> Checked<LawForm<T>> {
        refuse_others(fields, "table of values", &["values", "probabilities"])?;
        let values = fields.require("values")?.list("a list such as [\"183 B\", \"433 B\"]")?;
        let stated = fields.require("probabilities")?;
        let probabilities = stated.list("a list such as [0.9, 0.1]")?;
        if values.len() != probabilities.len() {
            return Err(stated.at.invalid(
                format!("there are {} values but {} probabilities", values.len(), probabilities.len()),
                "give one probability for each value",
            ));
        }
        let points =
            values.zip(probabilities).map(|(value, chance)| Ok((self.quantity(value)?, chance.number()?)));
        points.collect::<Checked<_>>().map(LawForm::Table)
    }

    fn family(self, fields: &Fields) -> Checked<LawForm<T>> {
        let kind = fields.require("law")?.keyword(KINDS)?;
        let (min, max) = (self.quantity(fields.require("min")?)?, self.quantity(fields.require("max")?)?);
        let step = fields.optional("step", |step| step.parsed(|text| T::parse(text, Rounding::Refuse)))?;
        let step = step.unwrap_or_else(|| default_step(kind, min, max));
        let mean = || fields.require("mean")?.parsed(T::parse_real);
        Ok(match kind {
            Kind::Uniform => {
                refuse_others(fields, "uniform law", &["law", "min", "max", "step"])?;
                LawForm::Uniform { min, max, step }
            }
            Kind::Poisson => {
                refuse_others(fields, "Poisson law", &["law", "min", "max", "step", "mean"])?;
                LawForm::Poisson { min, max, mean: mean()?, step }
            }
            Kind::Weibull => {
                LawForm::Weibull { min, max, mean: mean()?, step, shape: fields.require("shape")?.number()? }
            }
        })
    }
}

/// What `read` makes of `text`, a TOML value that stands in a cell of a table.
pub(in crate::input) fn inline<T>(text: &str, read: impl Fn(Value) -> Checked<T>) -> crate::Result<T> {
    let mut found = Err(Error::invalid("the cell holds no value"));
    for_each_batch(&format!("cell = {text}"), Origin::default(), |batch| {
        found = Ok(read(batch.table(&["cell"])?.require("cell")?)?);
        Ok(())
    })
    .map_err(|fault| fault.error)?;
    found
}

fn refuse_others(fields: &Fields, law: &str, keys: &[&str]) -> Checked<()> {
    match fields.values.iter().find(|value| !keys.contains(&value.key)) {
        Some(other) => Err(other
            .at
            .invalid(format!("a {law} takes no `{}`", other.key), format!("it takes {}", keys.join(", ")))),
        None => Ok(()),
    }
}

/// A byte for uniform sizes; otherwise a twentieth of the range, in whole bytes for sizes.
fn default_step<T: Measure>(kind: Kind, min: T, max: T) -> T {
    const STEPS: u64 = 20;
    let grain = if T::NOUN == Size::NOUN { 8 } else { 1 };
    if kind == Kind::Uniform && grain > 1 {
        return T::from_raw(grain);
    }
    let grains = max.raw().abs_diff(min.raw()).div_ceil(STEPS * grain as u64);
    T::from_raw(grains.max(1) as i64 * grain)
}
