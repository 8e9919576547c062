//! The laws that a network file can state.

use std::sync::{Arc, OnceLock};

use super::Distribution;
use crate::units::Quantity;
use crate::{Error, Result};

/// The parameters of a [`Law`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum LawForm<T> {
    Constant(T),
    Table(Vec<(T, f64)>),
    Uniform { min: T, max: T, step: T },
    Poisson { min: T, max: T, mean: f64, step: T },
    Weibull { min: T, max: T, mean: f64, step: T, shape: f64 },
}

/// A validated law. Its points are worked out on first use, and clones share them.
#[derive(Debug, Clone)]
pub struct Law<T> {
    form: LawForm<T>,
    min: T,
    max: T,
    distribution: Arc<OnceLock<Distribution<T>>>,
}

impl<T: Quantity> Law<T> {
    /// Validates `form`. A `mean` is in the quantity's smallest unit.
    pub fn new(mut form: LawForm<T>) -> Result<Self> {
        let (min, max) = match &mut form {
            LawForm::Constant(value) => (*value, *value),
            LawForm::Table(points) => {
                points.sort_by_key(|point| point.0);
                match (points.first(), points.last()) {
                    (Some(first), Some(last)) => (first.0, last.0),
                    _ => return Err(Error::invalid("a table needs at least one value")),
                }
            }
            LawForm::Uniform { min, max, .. }
            | LawForm::Poisson { min, max, .. }
            | LawForm::Weibull { min, max, .. } => (*min, *max),
        };
        Ok(Self { form, min, max, distribution: Arc::default() })
    }

    /// The law that always gives `value`.
    pub fn constant(value: T) -> Self {
        Self { form: LawForm::Constant(value), min: value, max: value, distribution: Arc::default() }
    }

    /// The parameters.
    pub fn form(&self) -> &LawForm<T> {
        &self.form
    }

    /// The least value.
    pub fn min(&self) -> T {
        self.min
    }

    /// The greatest value.
    pub fn max(&self) -> T {
        self.max
    }

    /// The values and their probabilities.
    pub fn distribution(&self) -> &Distribution<T> {
        self.distribution.get_or_init(|| {
            Distribution::from_sorted(match &self.form {
                LawForm::Constant(value) => vec![(*value, 1.0)],
                LawForm::Table(points) => points.clone(),
                LawForm::Uniform { min, max, step } => {
                    let count = (max.raw() - min.raw()) / step.raw() + 1;
                    (0..count)
                        .map(|k| (T::from_raw(min.raw() + k * step.raw()), 1.0 / count as f64))
                        .collect()
                }
                LawForm::Poisson { .. } | LawForm::Weibull { .. } => todo!(),
            })
        })
    }
}
