//! The tail of a sum of exponential times.
//!
//! The textbook formula divides by differences of rates and fails when two are close. Here the sum
//! is the time that a chain takes to pass its stages in turn, and the chain's transition matrix is
//! built from sums and products of non-negative numbers alone, so no digit is lost to cancellation.

use ndarray::{Array1, Array2};

use super::positive;
use crate::distribution::Tail;
use crate::{Error, Result};

/// Tails are tabulated until they fall below this.
pub(super) const DEEPEST: f64 = 1e-100;
/// Steps between a value and its double, so a tabulated quantile is at most 1/128 too high.
pub(super) const STEPS_PER_OCTAVE: u32 = 128;
/// Covers rounding, which stays below 2e-10 within the limits here (docs/proofs/queues.md).
pub(super) const ROUNDING: f64 = 1.0 + 1e-9;
/// Covers all that is lost to underflow.
const UNDERFLOW: f64 = 1e-200;
/// The most that the fastest rate may be, as a multiple of the slowest.
const WIDEST_SPREAD: f64 = 1e60;

/// The sum of exponential times with given rates, which may be equal, close or far apart.
///
/// ```
/// use tailbound::markov::ExponentialSum;
///
/// let tandem = ExponentialSum::new(&[1000.0, 2000.0])?;
/// let exact = 2.0 * (-50.0_f64).exp() - (-100.0_f64).exp();
/// assert!((1.0..1.000_001).contains(&(tandem.tail(0.05) / exact)));
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ExponentialSum {
    rates: Vec<f64>,
}

impl ExponentialSum {
    /// The most terms that a sum may have.
    pub const MAX_TERMS: usize = 256;

    /// The sum of one exponential time for each of `rates`.
    ///
    /// # Errors
    /// If there is no rate or more than [`Self::MAX_TERMS`], if a rate is not a positive number, or
    /// if one rate is more than 1e60 times another.
    pub fn new(rates: &[f64]) -> Result<Self> {
        if rates.is_empty() {
            return Err(Error::invalid("a sum of exponential times needs at least one rate"));
        }
        if rates.len() > Self::MAX_TERMS {
            let (count, most) = (rates.len(), Self::MAX_TERMS);
            return Err(Error::limit(format!("{count} stages in a row are past the limit of {most}")));
        }
        let rates = rates.iter().map(|&rate| positive("a rate", rate)).collect::<Result<_>>()?;
        let sum = Self { rates };
        let slowest = sum.rates.iter().copied().fold(f64::INFINITY, f64::min);
        if sum.fastest() > slowest * WIDEST_SPREAD || !(sum.mean() * 1e4).is_finite() {
            return Err(Error::limit(format!(
                "the rates {slowest:e} and {:e} are too small or too far apart to compute with",
                sum.fastest()
            )));
        }
        Ok(sum)
    }

    /// The mean, whatever the dependence between the terms.
    pub fn mean(&self) -> f64 {
        self.rates.iter().map(|rate| rate.recip()).sum()
    }

    /// P(sum > `t`) for independent terms. It is never too low, and down to 1e-190 it is too high by
    /// less than 2 parts in 10⁹.
    pub fn tail(&self, t: f64) -> f64 {
        if t.is_nan() || t <= 0.0 {
            1.0
        } else if t > 1e3 * self.mean() {
            // The tail is below exp(1 − t/mean).
            UNDERFLOW
        } else {
            rounded_up(self.transitions(t).row(0).sum())
        }
    }

    /// An upper bound on P(sum > `t`) under any dependence between the terms.
    ///
    /// With mean m and shares wᵢ = 1/(rateᵢ·m), it is exp(min(1, −Σ wᵢ ln wᵢ) − t/m).
    pub fn tail_under_any_dependence(&self, t: f64) -> f64 {
        let mean = self.mean();
        let shares = self.rates.iter().map(|rate| (rate * mean).recip());
        let entropy: f64 = shares.map(|share| -share * share.ln()).sum();
        rounded_up((entropy.clamp(0.0, 1.0) - t / mean).exp())
    }

    /// [`Self::tail`] as steps, with times multiplied by `scale`.
    pub(crate) fn steps(&self, scale: f64) -> Tail {
        let start = self.first_step();
        let mut stage: Array1<f64> = self.transitions(start).row(0).to_owned();
        let mut stride = start / f64::from(STEPS_PER_OCTAVE);
        let mut advance = self.transitions(stride);
        tabulate(start, scale, |step| {
            if step > stride {
                stride = step;
                advance = self.doubled(&advance, stride);
            }
            stage = stage.dot(&advance);
            rounded_up(stage.sum())
        })
    }

    /// [`Self::tail_under_any_dependence`] as steps, with times multiplied by `scale`.
    pub(crate) fn steps_under_any_dependence(&self, scale: f64) -> Tail {
        let mut t = self.first_step();
        tabulate(t, scale, |step| {
            t += step;
            self.tail_under_any_dependence(t)
        })
    }

    /// A time that 99% of sums exceed. A power of two, so that every time in the table is exact.
    fn first_step(&self) -> f64 {
        (self.mean() / 128.0).log2().floor().exp2()
    }

    fn fastest(&self) -> f64 {
        self.rates.iter().copied().fold(0.0, f64::max)
    }

    /// Entry (i, j) is the probability of being in stage j a time `t` after being in stage i.
    fn transitions(&self, t: f64) -> Array2<f64> {
        let (count, fastest) = (self.rates.len(), self.fastest());
        let (mut h, mut halvings) = (t, 0);
        while fastest * h > 0.5 {
            h /= 2.0;
            halvings += 1;
        }
        // exp(Qh) = exp(−fastest·h) · exp((Q + fastest·I)h), and the last matrix has no negative entry.
        let mut term = Array2::eye(count) * (-fastest * h).exp();
        let mut matrix = term.clone();
        // An entry is complete 25 terms after its first, and every term past the 160th underflows.
        for order in 1..=(count + 25).min(160) {
            let weight = h / order as f64;
            for i in 0..count {
                for j in (i..count.min(i + order + 1)).rev() {
                    let moved = if j > i { term[[i, j - 1]] * (self.rates[j - 1] * weight) } else { 0.0 };
                    term[[i, j]] = term[[i, j]] * ((fastest - self.rates[j]) * weight) + moved;
                    matrix[[i, j]] += term[[i, j]];
                }
            }
        }
        self.reset_diagonal(&mut matrix, h);
        for _ in 0..halvings {
            h *= 2.0;
            matrix = self.doubled(&matrix, h);
        }
        matrix
    }

    /// The transitions over `t`, from those over half of it.
    fn doubled(&self, half: &Array2<f64>, t: f64) -> Array2<f64> {
        let mut matrix = half.dot(half);
        self.reset_diagonal(&mut matrix, t);
        matrix
    }

    /// Squaring would double the diagonal's error each time, so it comes from its closed form.
    fn reset_diagonal(&self, matrix: &mut Array2<f64>, t: f64) {
        for (entry, rate) in matrix.diag_mut().iter_mut().zip(&self.rates) {
            *entry = (-rate * t).exp();
        }
    }
}

fn rounded_up(probability: f64) -> f64 {
    (probability * ROUNDING + UNDERFLOW).min(1.0)
}

/// Walks on from `start`. `advance` moves on by the step that it is given, and returns the tail there.
fn tabulate(start: f64, scale: f64, mut advance: impl FnMut(f64) -> f64) -> Tail {
    let mut bounds = Vec::new();
    let mut t = start;
    loop {
        let step = t / f64::from(STEPS_PER_OCTAVE);
        for _ in 0..STEPS_PER_OCTAVE {
            t += step;
            let probability = advance(step);
            bounds.push((t * scale, probability));
            if probability < DEEPEST {
                return Tail::from_bounds(bounds);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn erlang(stages: u32, x: f64) -> f64 {
        let terms = (1..stages).scan((-x).exp(), |term, k| {
            *term *= x / f64::from(k);
            Some(*term)
        });
        (-x).exp() + terms.sum::<f64>()
    }

    fn assert_just_above(got: f64, exact: f64) {
        assert!(got >= exact && got <= exact * (1.0 + 2e-9), "{got:e} against {exact:e}");
    }

    #[test]
    fn equal_rates_give_the_erlang_tail() {
        for stages in [1, 2, 7, 60] {
            let sum = ExponentialSum::new(&vec![3.0; stages as usize]).unwrap();
            for t in [0.01, 1.0, 20.0, 100.0] {
                assert_just_above(sum.tail(t), erlang(stages, 3.0 * t));
            }
        }
    }

    #[test]
    fn two_rates_match_the_closed_form_however_close_or_far_apart() {
        for gap in [1e-15, 1e-9, 1e-3, 1.0, 1e6, 1e15, 1e40] {
            let sum = ExponentialSum::new(&[1.0 + gap, 1.0]).unwrap();
            for t in [0.1_f64, 5.0, 120.0] {
                assert_just_above(sum.tail(t), (-t).exp() * (1.0 - (-gap * t).exp_m1() / gap));
            }
        }
    }

    #[test]
    fn rates_one_to_n_give_the_maximum_of_n_unit_exponentials() {
        let sum = ExponentialSum::new(&[4.0, 1.0, 6.0, 3.0, 2.0, 5.0]).unwrap();
        let exact = |t: f64| -(6.0 * (-(-t).exp()).ln_1p()).exp_m1();
        let steps = sum.steps(1.0);
        for &(t, probability) in steps.steps() {
            assert_just_above(probability, exact(t));
        }
        for epsilon in [0.99_f64, 0.5, 1e-3, 1e-9, 1e-50, 1e-99] {
            let quantile = -(-((-epsilon).ln_1p() / 6.0).exp_m1()).ln();
            assert!((1.0..1.008).contains(&(steps.quantile(epsilon).unwrap() / quantile)));
        }
    }

    #[test]
    fn the_bound_for_any_dependence_covers_equal_opposed_and_independent_draws() {
        let sum = ExponentialSum::new(&[1.0, 1.0]).unwrap();
        for t in [2.0_f64, 10.0, 100.0] {
            // Two draws that are opposed within their top share p both exceed t/2 at their closest.
            let worst = 2.0 * (-t / 2.0).exp();
            assert_just_above(sum.tail_under_any_dependence(t), worst);
        }
        let long = ExponentialSum::new(&[1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        for &(t, bound) in long.steps_under_any_dependence(1.0).steps().iter().step_by(50) {
            assert!(bound >= long.tail(t) && bound >= (-t / long.mean()).exp());
        }
    }

    #[test]
    fn senseless_rates_are_refused() {
        for rates in [&[][..], &[0.0], &[f64::NAN], &[-1.0], &[1e-40, 1e40], &[1e-320], &[1.0; 257]] {
            assert!(ExponentialSum::new(rates).is_err(), "{rates:?}");
        }
    }
}
