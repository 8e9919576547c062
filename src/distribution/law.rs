//! The laws that a network file can state.

use std::sync::{Arc, OnceLock};

use super::Distribution;
use super::discrete::{checked_points, normalized};
use super::steps::Steps;
use crate::units::{Quantity, Size};
use crate::{Error, Result};

/// The most values that one law may take.
pub const MAX_LAW_POINTS: usize = 200_000;

const SHAPES: std::ops::RangeInclusive<f64> = 0.01..=1000.0;

/// The parameters of a [`Law`].
///
/// The laws with a `step` take the values `min`, `min + step`, ... and last of all `max`, which also
/// gets the mass that would lie beyond it. A `mean` is that of the finished discrete law, in the
/// quantity's smallest unit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum LawForm<T> {
    /// Always the same value.
    Constant(T),
    /// Values with their probabilities.
    Table(Vec<(T, f64)>),
    /// Every value equally likely.
    Uniform {
        /// The least value.
        min: T,
        /// The greatest value.
        max: T,
        /// The gap between values.
        step: T,
    },
    /// `min` plus a Poisson number of steps.
    Poisson {
        /// The least value.
        min: T,
        /// The greatest value.
        max: T,
        /// The mean.
        mean: f64,
        /// The gap between values.
        step: T,
    },
    /// `min` plus a Weibull value rounded up to steps, so at least one step.
    Weibull {
        /// The origin, one step below the least value.
        min: T,
        /// The greatest value.
        max: T,
        /// The mean.
        mean: f64,
        /// The gap between values.
        step: T,
        /// Below 1 the tail is heavier than exponential, above 1 lighter.
        shape: f64,
    },
}

/// A family from which a payload can be drawn anew.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// See [`LawForm::Poisson`].
    Poisson,
    /// See [`LawForm::Weibull`].
    Weibull {
        /// The Weibull shape.
        shape: f64,
    },
}

/// A validated law. Its points are worked out on first use, and clones share them.
///
/// ```
/// use tailbound::distribution::{Law, LawForm};
/// use tailbound::units::{Quantity, Size};
///
/// let [min, max, step] = [100, 1400, 50].map(|bytes| Size::from_raw(8 * bytes));
/// let law = Law::new(LawForm::Poisson { min, max, mean: 8.0 * 300.0, step })?;
/// assert_eq!(law.distribution().points().len(), 27);
/// assert!((law.distribution().mean() / 8.0 - 300.0).abs() < 1e-9);
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Law<T> {
    form: LawForm<T>,
    min: T,
    max: T,
    distribution: Arc<OnceLock<Distribution<T>>>,
}

impl<T: PartialEq> PartialEq for Law<T> {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

impl<T: Quantity> Law<T> {
    /// Validates `form`. A table is sorted, its equal values are joined, and those of probability 0
    /// are left out.
    ///
    /// # Errors
    /// If a value is negative, a range is upside down, a step is not positive, probabilities do not
    /// sum to 1, the mean cannot be reached, the shape is outside 0.01 to 1000, or the law has more
    /// than [`MAX_LAW_POINTS`] values.
    pub fn new(mut form: LawForm<T>) -> Result<Self> {
        let (min, max) = match &mut form {
            LawForm::Constant(value) => (*value, *value),
            LawForm::Table(points) => {
                if points.len() > MAX_LAW_POINTS {
                    return Err(too_many_points(points.len() as u64).with_help("join neighbouring values"));
                }
                *points = checked_points(std::mem::take(points))?;
                (points[0].0, points[points.len() - 1].0)
            }
            LawForm::Uniform { min, max, step } => {
                checked_steps(*min, *max, *step)?;
                (*min, *max)
            }
            LawForm::Poisson { min, max, mean, step } => {
                checked_steps(*min, *max, *step)?;
                check_mean(*mean, *min, *max, "`min`", "")?;
                (*min, *max)
            }
            LawForm::Weibull { min, max, mean, step, shape } => {
                let steps = checked_steps(*min, *max, *step)?;
                if !SHAPES.contains(shape) {
                    return Err(Error::invalid(format!(
                        "the Weibull shape {shape} is outside {} to {}",
                        SHAPES.start(),
                        SHAPES.end()
                    ))
                    .with_help("0.7 gives a heavy tail, 1 an exponential one and 2 a light one"));
                }
                let least = T::from_raw(steps.value(1));
                let why = "; a Weibull value is rounded up to at least one step, so a smaller `step` may do";
                check_mean(*mean, least, *max, "`min` + `step`", why)?;
                (least, *max)
            }
        };
        if min.raw() < 0 {
            return Err(negative_value());
        }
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

    /// The least value that can be drawn.
    pub fn min(&self) -> T {
        self.min
    }

    /// The greatest value that can be drawn.
    pub fn max(&self) -> T {
        self.max
    }

    /// Whether there is only one value.
    pub fn is_constant(&self) -> bool {
        self.min == self.max
    }

    /// The mean, in the quantity's smallest unit. It does not work out the points.
    pub fn mean(&self) -> f64 {
        match &self.form {
            LawForm::Constant(value) => value.raw() as f64,
            LawForm::Table(_) => self.distribution().mean(),
            LawForm::Uniform { min, max, step } => Steps::new(*min, *max, *step).uniform_mean(),
            LawForm::Poisson { mean, .. } | LawForm::Weibull { mean, .. } => *mean,
        }
    }

    /// An upper limit on the number of points of [`Self::distribution`], without working them out.
    pub fn point_count(&self) -> usize {
        match &self.form {
            LawForm::Constant(_) => 1,
            LawForm::Table(points) => points.len(),
            LawForm::Uniform { min, max, step }
            | LawForm::Poisson { min, max, step, .. }
            | LawForm::Weibull { min, max, step, .. } => Steps::new(*min, *max, *step).count() as usize,
        }
    }

    /// The values and their probabilities. The first is [`Self::min`] and the last [`Self::max`].
    ///
    /// The values of a Poisson or Weibull law that are rarer than 1e-150 give their mass to the
    /// nearer end of the range, and each end has at least that much.
    pub fn distribution(&self) -> &Distribution<T> {
        self.distribution.get_or_init(|| {
            Distribution::from_sorted(match self.form {
                LawForm::Table(ref points) => normalized(points.clone()),
                LawForm::Uniform { min, max, step } => Steps::new(min, max, step).uniform(),
                LawForm::Poisson { min, max, mean, step } if min < max => {
                    Steps::new(min, max, step).poisson(mean)
                }
                LawForm::Weibull { min, max, mean, step, shape } if self.min < max => {
                    Steps::new(min, max, step).weibull(mean, shape)
                }
                _ => vec![(self.max, 1.0)],
            })
        })
    }
}

impl Law<Size> {
    /// The law of `family` with the same range and mean. A constant stays as it is.
    ///
    /// The step is kept; a table, which has none, takes 1 B. Where a Weibull law cannot reach the
    /// mean because its first step is too long, the step is halved until it can, and if 1 B is still
    /// too long the origin moves down by 1 B, so that the least value can be drawn.
    ///
    /// # Errors
    /// If the shape is out of range, or no law of the family has this range and mean.
    pub fn redrawn(&self, family: Family) -> Result<Self> {
        const BYTE: i64 = 8;
        let (mut min, max, mut step) = match self.form {
            _ if self.is_constant() => return Ok(self.clone()),
            LawForm::Uniform { min, max, step }
            | LawForm::Poisson { min, max, step, .. }
            | LawForm::Weibull { min, max, step, .. } => (min, max, step),
            _ => {
                let bytes = (self.max.0 - self.min.0) / BYTE / (MAX_LAW_POINTS as i64 - 2) + 1;
                (self.min, self.max, Size(bytes * BYTE))
            }
        };
        // A table whose ends are very unequal in weight has a mean that rounds to one of them.
        let mean = self.mean().max((min.0 as f64).next_up()).min((max.0 as f64).next_down());
        let Family::Weibull { shape } = family else {
            return Self::new(LawForm::Poisson { min, max, mean, step });
        };
        let too_long = |step: Size| min.0 as f64 + step.0 as f64 >= mean;
        while step.0 > BYTE && too_long(step) {
            step = Size((step.0 / BYTE / 2).max(1) * BYTE);
        }
        if too_long(step) && min >= step {
            min = Size(min.0 - step.0);
        }
        Self::new(LawForm::Weibull { min, max, mean, step, shape })
    }
}

fn negative_value() -> Error {
    Error::invalid("a law cannot take a negative value").with_help("use values of 0 or more")
}

fn too_many_points(count: u64) -> Error {
    Error::limit(format!("this law has {count} values, and the limit is {MAX_LAW_POINTS}"))
}

fn checked_steps<T: Quantity>(min: T, max: T, step: T) -> Result<Steps> {
    if min.raw() < 0 {
        return Err(negative_value());
    }
    if min > max {
        return Err(Error::invalid("the law's `min` is above its `max`").with_help("swap them"));
    }
    if step.raw() <= 0 {
        return Err(Error::invalid("the law's `step` is not above 0")
            .with_help("give the gap between two neighbouring values"));
    }
    let steps = Steps::new(min, max, step);
    if steps.count() > MAX_LAW_POINTS as u64 {
        let factor = (steps.count() - 1).div_ceil(MAX_LAW_POINTS as u64 - 1);
        return Err(too_many_points(steps.count())
            .with_help(format!("make `step` at least {factor} times as large, or narrow the range")));
    }
    Ok(steps)
}

/// A mean at an end of the range would leave no mass for the other end, so it is refused too.
fn check_mean<T: Quantity>(mean: f64, least: T, max: T, least_name: &str, why: &str) -> Result<()> {
    let (least, max) = (least.raw() as f64, max.raw() as f64);
    if (least < mean && mean < max) || (least == mean && mean == max) {
        Ok(())
    } else if mean >= max {
        Err(Error::invalid("the law's `mean` is not below its `max`")
            .with_help("lower `mean` or raise `max`; for a single value, write a constant"))
    } else {
        Err(Error::invalid(format!("the law's `mean` is not above {least_name}"))
            .with_help(format!("raise `mean` or lower `min`{why}")))
    }
}
