//! The law at a given time, with a bound on its error.
//!
//! In continuous time the chain is uniformised: it is a discrete chain that steps at the events of a
//! Poisson process, so its law is a Poisson mixture of the discrete chain's. A long horizon on a small
//! chain is reached by squaring the matrix of a short one.

use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::chain::SUM_TOLERANCE;
use super::{Chain, Clock};
use crate::{Error, Result};

/// The most multiply-adds for one transient law.
const MAX_WORK: f64 = 2e10;
/// A dense product does about this many multiply-adds in the time that a sparse one does one.
const DENSE_SPEEDUP: f64 = 8.0;
/// The Poisson mixture leaves out at most this on either side.
const TRUNCATION: f64 = 1e-30;
/// Smaller probabilities are dropped, since products of them would be slow subnormal numbers.
const NEGLIGIBLE: f64 = 1e-150;
/// A law with a larger error bound is refused.
const USELESS_ERROR: f64 = 1e-2;

/// The law of a chain at one time.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Transient {
    /// The probability of each state.
    #[serde(serialize_with = "super::as_list")]
    pub probabilities: Array1<f64>,
    /// A bound on the sum of the absolute errors of `probabilities`, from truncation and rounding.
    pub error: f64,
}

impl Chain {
    /// The law after `time`, a whole number of steps for a discrete chain, from the law `initial`.
    ///
    /// # Errors
    /// If `initial` is not a law over the states, if `time` is negative or not a whole number of
    /// steps, or if the work is past the documented limit.
    pub fn transient(&self, initial: ArrayView1<f64>, time: f64) -> Result<Transient> {
        let mut law = self.initial_law(initial)?;
        Propagator::new(self, time, 1)?.advance(&mut law)?;
        Ok(law)
    }

    /// Shows `visit` the law at 0 and after each of `count` strides.
    pub(crate) fn evolve(
        &self,
        initial: ArrayView1<f64>,
        stride: f64,
        count: usize,
        mut visit: impl FnMut(&Transient),
    ) -> Result<()> {
        let mut law = self.initial_law(initial)?;
        let propagator = Propagator::new(self, stride, count)?;
        visit(&law);
        (0..count).try_for_each(|_| propagator.advance(&mut law).map(|()| visit(&law)))
    }

    pub(crate) fn initial_law(&self, initial: ArrayView1<f64>) -> Result<Transient> {
        let (count, sum) = (self.state_count(), initial.sum());
        let fault = if initial.len() != count {
            format!("has {} probabilities for {count} states", initial.len())
        } else if let Some(state) = initial.iter().position(|p| p.is_nan() || *p < 0.0) {
            format!("gives `{}` the probability {}", self.name(state), initial[state])
        } else if (sum - 1.0).abs() > SUM_TOLERANCE {
            format!("sums to {}, not to 1", sum as f32)
        } else {
            let terms = initial.iter().filter(|&&p| p > 0.0).count();
            return Ok(Transient { probabilities: &initial / sum, error: terms as f64 * f64::EPSILON });
        };
        Err(Error::invalid(format!("the initial law {fault}")))
    }
}

/// Moves a law on by a fixed time.
enum Propagator<'a> {
    Series(Uniformised<'a>, Mixture),
    Matrix(Approximate),
}

impl<'a> Propagator<'a> {
    /// Takes the cheaper way to move on by `time`, `uses` times over.
    fn new(chain: &'a Chain, time: f64, uses: usize) -> Result<Self> {
        let discrete = chain.clock() == Clock::Discrete;
        if !time.is_finite() || time < 0.0 || (discrete && time.fract() != 0.0) {
            let wanted = if discrete { "a whole number of steps" } else { "a finite time" };
            return Err(Error::invalid(format!("{time} is not {wanted}, at least 0")));
        }
        let steps = Uniformised::new(chain);
        let (mean, count) = (time * steps.rate, chain.state_count() as f64);
        let terms = if discrete { mean } else { mean + 12.0 * mean.sqrt() + 30.0 };
        // A step costs something however small the chain.
        let series = terms * uses as f64 * (chain.transition_count() as f64 + 2.0 * count + 50.0);
        let products = 2.0 * mean.max(1.0).log2() + if discrete { 1.0 } else { 30.0 };
        let squaring = products * count.powi(3) / DENSE_SPEEDUP;
        if series.min(squaring) > MAX_WORK {
            return Err(Error::limit(format!(
                "following {count} states for {:.1e} steps is past the limit of {MAX_WORK:e} operations",
                mean * uses as f64
            ))
            .with_help("ask for an earlier time, or use the stationary law"));
        }
        // Short series are taken even where squaring is cheaper, as their error bound is the smaller.
        Ok(match (series <= squaring.max(1e6), discrete) {
            (true, true) => Self::Series(steps, Mixture { first: mean as usize, weights: vec![1.0] }),
            (true, false) => Self::Series(steps, Mixture::poisson(mean)),
            (false, true) => Self::Matrix(steps.matrix().power(mean)),
            (false, false) => Self::Matrix(steps.matrix().exponential(mean)),
        })
    }

    fn advance(&self, law: &mut Transient) -> Result<()> {
        match self {
            Self::Series(steps, mixture) => {
                let mut current = law.probabilities.to_vec();
                let mut next = current.clone();
                law.probabilities.fill(0.0);
                for step in 0..mixture.first + mixture.weights.len() {
                    if step > 0 {
                        steps.step(&current, &mut next);
                        std::mem::swap(&mut current, &mut next);
                        law.error += steps.rounding;
                    }
                    if let Some(index) = step.checked_sub(mixture.first) {
                        law.probabilities.scaled_add(mixture.weights[index], &ArrayView1::from(&current));
                    }
                }
                law.error += mixture.error();
            }
            Self::Matrix(step) => {
                law.probabilities = law.probabilities.dot(&step.matrix);
                law.error += step.error + step.rounding();
            }
        }
        if law.error <= USELESS_ERROR {
            return Ok(());
        }
        Err(Error::limit("the time is so long that rounding could swamp the law")
            .with_help("ask for an earlier time"))
    }
}

/// The discrete chain that steps `rate` times in a unit of time.
struct Uniformised<'a> {
    chain: &'a Chain,
    rate: f64,
    /// The probability of a step that changes nothing, beyond the chain's own loops.
    idle: Vec<f64>,
    /// What one step may add to the error.
    rounding: f64,
}

impl<'a> Uniformised<'a> {
    fn new(chain: &'a Chain) -> Self {
        let count = chain.state_count();
        let (rate, idle) = match chain.clock() {
            Clock::Discrete => (1.0, vec![0.0; count]),
            Clock::Continuous => {
                let exits: Vec<f64> = (0..count).map(|state| chain.row_sum(state)).collect();
                let rate = exits.iter().copied().fold(1e-100, f64::max);
                (rate, exits.iter().map(|exit| (rate - exit) / rate).collect())
            }
        };
        let mut ways_in = vec![0; count];
        (0..count).flat_map(|state| chain.transitions(state)).for_each(|entry| ways_in[entry.0] += 1);
        let most_in = ways_in.into_iter().max().unwrap_or(0);
        let most_out = (0..count).map(|state| chain.transitions(state).len()).max().unwrap_or(0);
        Self { chain, rate, idle, rounding: (most_in + most_out + 4) as f64 * f64::EPSILON }
    }

    fn step(&self, law: &[f64], next: &mut [f64]) {
        next.fill(0.0);
        let scale = self.rate.recip();
        for (from, &mass) in law.iter().enumerate().filter(|entry| *entry.1 > NEGLIGIBLE) {
            next[from] += mass * self.idle[from];
            let flow = mass * scale;
            for &(to, weight) in self.chain.transitions(from) {
                next[to] += flow * weight;
            }
        }
    }

    fn matrix(&self) -> Approximate {
        let mut matrix = self.chain.dense() / self.rate;
        matrix.diag_mut().zip_mut_with(&ArrayView1::from(&self.idle), |entry, idle| *entry += idle);
        Approximate::new(matrix, self.rounding)
    }
}

/// The probabilities of `first`, `first` + 1, … steps.
struct Mixture {
    first: usize,
    weights: Vec<f64>,
}

impl Mixture {
    /// Works outwards from the mode, where nothing underflows, until the rest is below a geometric
    /// series that sums to less than [`TRUNCATION`].
    fn poisson(mean: f64) -> Self {
        let rest_matters = |weight: f64, ratio: f64| weight * ratio > TRUNCATION * (1.0 - ratio);
        let (mut first, mut weight, mut weights) = (mean as usize, 1.0, vec![1.0]);
        while first > 0 && rest_matters(weight, first as f64 / mean) {
            weight *= first as f64 / mean;
            weights.push(weight);
            first -= 1;
        }
        weights.reverse();
        weight = 1.0;
        while rest_matters(weight, mean / (first + weights.len()) as f64) {
            weight *= mean / (first + weights.len()) as f64;
            weights.push(weight);
        }
        let total: f64 = weights.iter().sum();
        Self { first, weights: weights.iter().map(|weight| weight / total).collect() }
    }

    /// What is cut off on two sides counts twice, as the rest is rescaled.
    fn error(&self) -> f64 {
        4.0 * TRUNCATION + 3.0 * self.weights.len() as f64 * f64::EPSILON
    }
}

/// A stochastic matrix, each of whose rows is within `error` of the true one.
#[derive(Clone)]
struct Approximate {
    matrix: Array2<f64>,
    error: f64,
}

impl Approximate {
    fn new(mut matrix: Array2<f64>, error: f64) -> Self {
        for mut row in matrix.rows_mut() {
            let sum = row.sum();
            row.mapv_inplace(|entry| if entry > NEGLIGIBLE { entry / sum } else { 0.0 });
        }
        let mut result = Self { matrix, error };
        result.error += result.rounding();
        result
    }

    /// What a product and the rescaling of its rows may add to the error.
    fn rounding(&self) -> f64 {
        2.0 * (self.matrix.nrows() + 2) as f64 * f64::EPSILON
    }

    /// The rows of this matrix's error sum to 0, so `later` shrinks them by what all its rows share.
    fn then(&self, later: &Self) -> Self {
        let shared = later.matrix.fold_axis(Axis(0), 1.0, |least: &f64, &entry| least.min(entry)).sum();
        Self::new(self.matrix.dot(&later.matrix), self.error * (1.0 - shared).max(0.0) + later.error)
    }

    /// The matrix to a whole power.
    fn power(mut self, mut exponent: f64) -> Self {
        let mut result = Self::new(Array2::eye(self.matrix.nrows()), 0.0);
        while exponent > 0.0 {
            if exponent % 2.0 == 1.0 {
                result = result.then(&self);
            }
            exponent = (exponent / 2.0).floor();
            if exponent > 0.0 {
                self = self.then(&self);
            }
        }
        result
    }

    /// The matrix of a Poisson number of steps with this `mean`.
    fn exponential(self, mean: f64) -> Self {
        let parts = mean.max(1.0).log2().ceil().exp2();
        let mixture = Mixture::poisson(mean / parts);
        let mut term = Self::new(Array2::eye(self.matrix.nrows()), 0.0);
        let (mut sum, mut error) = (Array2::zeros(self.matrix.dim()), mixture.error());
        for weight in &mixture.weights {
            sum.scaled_add(*weight, &term.matrix);
            error += weight * term.error;
            term = term.then(&self);
        }
        Self::new(sum, error).power(parts)
    }
}
