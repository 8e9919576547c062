//! Tails on one fixed grid of probabilities, and their sum under any dependence.

use std::sync::LazyLock;

use crate::distribution::Tail;

const PER_DECADE: usize = 16;
const DECADES: usize = 50;
/// The number of probabilities on the grid.
pub(super) const POINTS: usize = PER_DECADE * DECADES + 1;

/// The grid: 10^(−i/16), down to 1e-50. Powers of ten are the numbers that users type.
pub(super) static PROBABILITIES: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let decade = |i: usize| format!("1e-{}", i / PER_DECADE).parse::<f64>().expect("a number");
    (0..POINTS).map(|i| decade(i) * 10f64.powf(-((i % PER_DECADE) as f64) / PER_DECADE as f64)).collect()
});

/// About 130 places of the grid, densest where the probabilities are large, and those probabilities.
static REPORTED: LazyLock<(Vec<usize>, Vec<f64>)> = LazyLock::new(|| {
    let stride = |i: usize| match i / PER_DECADE {
        0..3 => 1,
        3..6 => 2,
        6..12 => 4,
        12..34 => PER_DECADE,
        _ => 2 * PER_DECADE,
    };
    (1..POINTS).filter(|&i| i % stride(i) == 0).map(|i| (i, PROBABILITIES[i])).unzip()
});

/// Each pair (a, b) has 10^(−a/16) + 10^(−b/16) < 1, and no other such pair is lower in both places.
const SPLITS: [(usize, usize); 9] =
    [(1, 14), (2, 10), (3, 8), (4, 6), (5, 5), (6, 4), (8, 3), (10, 2), (14, 1)];

/// Values that a quantity exceeds with at most the probabilities of the grid. Infinity says nothing.
#[derive(Debug, Clone)]
pub(super) struct Quantiles {
    /// P(X > `values[i]`) ≤ `PROBABILITIES[i]`.
    pub values: Vec<f64>,
    /// P(X > `limit`) = 0.
    pub limit: f64,
}

impl Quantiles {
    /// A quantity of which only its limit is known.
    pub fn at_most(limit: f64) -> Self {
        Self { values: vec![limit; POINTS], limit }
    }

    /// The quantiles of `tail`, in its own unit.
    pub fn of(tail: &Tail) -> Self {
        let quantile = |p: f64| tail.quantile(p).unwrap_or(f64::INFINITY);
        Self { values: PROBABILITIES.iter().map(|&p| quantile(p)).collect(), limit: quantile(0.0) }
    }

    /// Applies a function that does not decrease.
    pub fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        self.values.iter_mut().for_each(|value| *value = function(*value));
        self.limit = function(self.limit);
        self
    }

    /// The better of two bounds on one quantity.
    pub fn least(mut self, other: &Self) -> Self {
        self.values.iter_mut().zip(&other.values).for_each(|(value, other)| *value = value.min(*other));
        Self { limit: self.limit.min(other.limit), ..self }
    }

    /// Uses each bound at the larger probabilities too.
    pub fn made_monotone(mut self) -> Self {
        let mut least = self.limit;
        for value in self.values.iter_mut().rev() {
            least = least.min(*value);
            *value = least;
        }
        self
    }

    /// Puts the true worst case, or the lack of one, in place of the limit.
    pub fn within(self, worst: Option<f64>) -> Self {
        let limit = worst.unwrap_or(f64::INFINITY);
        Self { limit, ..self.map(|value| value.min(limit)) }
    }

    /// The sum of two quantities, however they depend on each other:
    /// P(X + Y > x + y) ≤ P(X > x) + P(Y > y), at the best split of each probability.
    pub fn plus(&self, other: &Self) -> Self {
        let both = self.values.iter().zip(&other.values);
        let mut values: Vec<f64> = both.map(|(x, y)| (x + other.limit).min(self.limit + y)).collect();
        for (a, b) in SPLITS {
            for (value, (x, y)) in values.iter_mut().zip(self.values[a..].iter().zip(&other.values[b..])) {
                *value = if x + y < *value { x + y } else { *value };
            }
        }
        Self { values, limit: self.limit + other.limit }
    }

    /// The tail at the probabilities that are reported.
    pub fn tail(&self) -> Tail {
        let (indices, probabilities) = &*REPORTED;
        let values: Vec<f64> = indices.iter().map(|&i| self.values[i]).collect();
        Tail::from_quantiles(probabilities, &values, self.limit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_split_spends_more_than_its_probability() {
        for (a, b) in SPLITS {
            for i in 0..POINTS - a.max(b) {
                assert!(PROBABILITIES[i + a] + PROBABILITIES[i + b] < PROBABILITIES[i]);
            }
        }
    }

    #[test]
    fn the_sum_of_two_exponentials_splits_the_probability_evenly() {
        let values = PROBABILITIES.iter().map(|p| -p.ln()).collect();
        let one = Quantiles { values, limit: f64::INFINITY };
        let exact = 2.0 * (2.0f64 / 1e-9).ln();
        let got = one.plus(&one).tail().quantile(1e-9).unwrap();
        assert!((exact..exact + 0.1).contains(&got), "{got} against {exact}");
    }
}
