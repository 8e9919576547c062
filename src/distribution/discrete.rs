//! A distribution with finitely many values.

/// A distribution with finitely many values.
#[derive(Debug, Clone, PartialEq)]
pub struct Distribution<T> {
    points: Vec<(T, f64)>,
}

impl<T: Copy + Ord> Distribution<T> {
    /// Takes points that are sorted by value, distinct, and whose probabilities sum to 1.
    pub(crate) fn from_sorted(points: Vec<(T, f64)>) -> Self {
        Self { points }
    }

    /// Each value with its probability, in increasing order of value.
    pub fn points(&self) -> &[(T, f64)] {
        &self.points
    }
}
