//! An upper bound on P(X > x), as steps.

use std::sync::Arc;

/// An upper bound on P(X > x), as a right-continuous step function. Clones share the steps.
///
/// The bound is 1 before the first step. If the last step is above 0, X has no known maximum.
/// Results give delays in microseconds and backlogs in bytes.
#[derive(Debug, Clone, Default, PartialEq, serde::Serialize)]
pub struct Tail(Arc<[(f64, f64)]>);

impl Tail {
    /// The best tail that follows from bounds P(X > x) ≤ p, given as (x, p) in any order.
    pub(crate) fn from_bounds(mut bounds: Vec<(f64, f64)>) -> Self {
        bounds.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut least = 1.0;
        bounds.retain(|&(x, p)| {
            let improves = x.is_finite() && p < least;
            if improves {
                least = p;
            }
            improves
        });
        Self(bounds.into())
    }

    pub(crate) fn from_claims(bounds: Vec<(f64, f64)>) -> Self {
        Self::from_bounds(bounds)
    }

    /// The steps (x, P(X > x)), with x increasing and the probability decreasing.
    pub fn steps(&self) -> &[(f64, f64)] {
        &self.0
    }

    /// The bound on P(X > x).
    pub fn at(&self, x: f64) -> f64 {
        let passed = self.0.partition_point(|step| step.0 <= x);
        passed.checked_sub(1).map_or(1.0, |last| self.0[last].1)
    }

    /// The least x with P(X > x) ≤ `epsilon`, or `None` if there is none.
    pub fn quantile(&self, epsilon: f64) -> Option<f64> {
        self.0.get(self.0.partition_point(|step| step.1 > epsilon)).map(|step| step.0)
    }
}
