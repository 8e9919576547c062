//! The standard curves.

use super::{Curve, Number, Piece};
use crate::{Error, Result};

/// The most steps that [`Curve::staircase`] builds.
pub const MAX_STAIRCASE_STEPS: usize = 1_000_000;

impl Curve {
    /// f(t) = `value`, which may be infinite.
    pub fn constant(value: impl Into<Number>) -> Self {
        let value = value.into();
        Self::from_ordered(vec![Piece::new(0, &value, &value, 0)])
    }

    /// The arrival curve γ(t) = `burst` + `rate`·t for t > 0, with γ(0) = 0.
    ///
    /// # Errors
    /// If an argument is negative or infinite.
    pub fn token_bucket(rate: impl Into<Number>, burst: impl Into<Number>) -> Result<Self> {
        Ok(Self::from_ordered(vec![Piece::new(0, 0, amount("burst", burst)?, amount("rate", rate)?)]))
    }

    /// The service curve β(t) = `rate`·max(t − `latency`, 0).
    ///
    /// # Errors
    /// If an argument is negative or infinite.
    pub fn rate_latency(rate: impl Into<Number>, latency: impl Into<Number>) -> Result<Self> {
        Ok(Self::idle_until(Piece::new(amount("latency", latency)?, 0, 0, amount("rate", rate)?)))
    }

    /// The pure delay δ(t) = 0 for t ≤ `latency`, and +∞ after. δ with no latency is the neutral
    /// element of [`Self::convolution`].
    ///
    /// # Errors
    /// If `latency` is negative or infinite.
    pub fn delay(latency: impl Into<Number>) -> Result<Self> {
        Ok(Self::idle_until(Piece::new(amount("latency", latency)?, 0, Number::INFINITY, 0)))
    }

    /// The arrival curve that says nothing: +∞ for t > 0.
    pub(crate) fn unbounded() -> Self {
        Self::idle_until(Piece::new(0, 0, Number::INFINITY, 0))
    }

    fn idle_until(piece: Piece) -> Self {
        Self::clipped(vec![Piece::new(-1, 0, 0, 0), piece])
    }

    /// The arrival curve of frames of `size`, due at least `period` apart and each up to `jitter` late:
    /// α(t) = `size`·⌈(t + `jitter`)/`period`⌉ for t > 0, with α(0) = 0.
    ///
    /// The right limit at t counts a closed window of length t. The steps are exact up to `horizon`.
    /// From the first step at or after it the curve is the line through the tops of the steps, which is
    /// never below them. With a horizon as long as the busy period, the deviations are those of the
    /// endless staircase.
    ///
    /// # Errors
    /// If an argument is negative or infinite, `period` is 0, or there would be more than
    /// [`MAX_STAIRCASE_STEPS`] steps.
    ///
    /// ```
    /// use tailbound::curve::Curve;
    ///
    /// let frames = Curve::staircase(500, 1000, 990, 5000)?;
    /// assert_eq!([frames.at(10), frames.right_limit(10)], [500.into(), 1000.into()]);
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    pub fn staircase(
        size: impl Into<Number>,
        period: impl Into<Number>,
        jitter: impl Into<Number>,
        horizon: impl Into<Number>,
    ) -> Result<Self> {
        let (size, period) = (amount("size", size)?, amount("period", period)?);
        let (jitter, horizon) = (amount("jitter", jitter)?, amount("horizon", horizon)?);
        if period == Number::ZERO {
            return Err(Error::invalid("the period of a staircase is 0")
                .with_help("for a fluid flow, use a token bucket"));
        }
        if &horizon / &period > Number::from(MAX_STAIRCASE_STEPS as i64) {
            return Err(Error::limit(format!("the staircase has more than {MAX_STAIRCASE_STEPS} steps"))
                .with_help("shorten the horizon; the curve stays safe beyond it"));
        }
        let frames = (&jitter / &period).floor() + Number::ONE;
        let (mut time, mut height) = (&frames * &period - jitter, frames * &size);
        let mut pieces = vec![Piece::new(0, 0, &height, 0)];
        loop {
            let (next, last) = (&height + &size, time >= horizon);
            pieces.push(Piece::new(&time, height, &next, if last { &size / &period } else { Number::ZERO }));
            if last {
                return Ok(Self::from_ordered(pieces));
            }
            (time, height) = (time + &period, next);
        }
    }
}

fn amount(name: &str, value: impl Into<Number>) -> Result<Number> {
    let value = value.into();
    if value.is_finite() && value >= Number::ZERO {
        Ok(value)
    } else {
        Err(Error::invalid(format!("the {name} of a curve is {value}"))
            .with_help("use a finite value of 0 or more"))
    }
}
