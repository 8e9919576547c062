//! An upper bound on P(X > x), as steps.

use std::fmt;
use std::sync::{Arc, OnceLock};

/// An upper bound on P(X > x), as a right-continuous step function. Clones share the steps.
///
/// The bound is 1 before the first step. If the last step is above 0, X has no known maximum.
/// Results give delays in microseconds and backlogs in bytes. The tail of an estimate has this form, but is no bound.
#[derive(Clone, Default)]
pub struct Tail(Arc<Steps>);

#[derive(Default)]
struct Steps {
    /// Filled on first use if there is a packed form.
    listed: OnceLock<Box<[(f64, f64)]>>,
    packed: Option<Packed>,
}

/// A quarter of the size of a list, for the many tails that are only ever asked for a quantile or two.
struct Packed {
    /// Falling, and below 1.
    probabilities: &'static [f64],
    /// The first few probabilities' values in thousandths. They never fall, and are below `limit`.
    thousandths: Box<[u32]>,
    /// It is never exceeded, and may be infinite.
    limit: f64,
}

impl Packed {
    fn value(thousandths: u32) -> f64 {
        f64::from(thousandths) / 1e3
    }

    fn bounds(&self) -> Vec<(f64, f64)> {
        let values = self.thousandths.iter().copied().map(Self::value);
        values.zip(self.probabilities.iter().copied()).chain([(self.limit, 0.0)]).collect()
    }
}

impl Tail {
    /// The best tail that follows from bounds P(X > x) ≤ p, given as (x, p) in any order.
    pub(crate) fn from_bounds(bounds: Vec<(f64, f64)>) -> Self {
        Self(Arc::new(Steps { listed: best_steps(bounds).into(), packed: None }))
    }

    /// The same from a value for each of some falling `probabilities`, and a `limit` that is never exceeded.
    pub(crate) fn from_quantiles(probabilities: &'static [f64], values: &[f64], limit: f64) -> Self {
        let below = &values[..values.iter().rposition(|&value| value < limit).map_or(0, |last| last + 1)];
        let thousandths: Box<[u32]> = below.iter().map(|value| (value * 1e3).round() as u32).collect();
        let is_exact = thousandths.iter().zip(below).all(|(&packed, &value)| Packed::value(packed) == value);
        if is_exact && thousandths.is_sorted() {
            let packed = Some(Packed { probabilities, thousandths, limit });
            return Self(Arc::new(Steps { listed: OnceLock::new(), packed }));
        }
        Self::from_bounds(
            values.iter().copied().zip(probabilities.iter().copied()).chain([(limit, 0.0)]).collect(),
        )
    }

    /// The steps (x, P(X > x)), with x increasing and the probability decreasing.
    pub fn steps(&self) -> &[(f64, f64)] {
        self.0.listed.get_or_init(|| best_steps(self.0.packed.as_ref().map_or_else(Vec::new, Packed::bounds)))
    }

    /// The bound on P(X > x).
    pub fn at(&self, x: f64) -> f64 {
        match &self.0.packed {
            Some(packed) if x >= packed.limit && packed.limit.is_finite() => 0.0,
            Some(packed) => {
                let passed = packed.thousandths.partition_point(|&value| Packed::value(value) <= x);
                passed.checked_sub(1).map_or(1.0, |last| packed.probabilities[last])
            }
            None => {
                let passed = self.steps().partition_point(|step| step.0 <= x);
                passed.checked_sub(1).map_or(1.0, |last| self.steps()[last].1)
            }
        }
    }

    /// The least x with P(X > x) ≤ `epsilon`, or `None` if there is none.
    pub fn quantile(&self, epsilon: f64) -> Option<f64> {
        match &self.0.packed {
            _ if epsilon.is_nan() => None,
            Some(packed) if epsilon >= 0.0 => {
                let value = packed.thousandths.get(packed.probabilities.partition_point(|&p| p > epsilon));
                value.copied().map(Packed::value).or(packed.limit.is_finite().then_some(packed.limit))
            }
            _ => self.steps().get(self.steps().partition_point(|step| step.1 > epsilon)).map(|step| step.0),
        }
    }
}

/// The bounds that no other one implies, in order.
fn best_steps(mut bounds: Vec<(f64, f64)>) -> Box<[(f64, f64)]> {
    bounds.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut least = 1.0;
    bounds.retain(|&(x, p)| {
        let improves = x.is_finite() && p < least;
        if improves {
            least = p;
        }
        improves
    });
    bounds.into()
}

impl PartialEq for Tail {
    fn eq(&self, other: &Self) -> bool {
        self.steps() == other.steps()
    }
}

impl fmt::Debug for Tail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tail").field(&self.steps()).finish()
    }
}

impl serde::Serialize for Tail {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct("Tail", self.steps())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nan_never_gives_a_low_quantile() {
        let law = crate::distribution::Distribution::new([(100, 0.5), (900, 0.5)]).unwrap();
        assert_eq!(law.quantile(f64::NAN), 900);
        assert_eq!(law.tail(f64::from).quantile(f64::NAN), None);
    }

    #[test]
    fn a_packed_tail_answers_as_its_list_of_steps_does() {
        const PROBABILITIES: [f64; 5] = [0.5, 0.1, 0.01, 1e-9, 1e-12];
        let packed = Tail::from_quantiles(&PROBABILITIES, &[1.001, 2.0, 2.0, 3.5, 4.0], 3.999_999);
        let listed = Tail::from_bounds(vec![(1.001, 0.5), (2.0, 0.01), (3.5, 1e-9), (3.999_999, 0.0)]);
        assert!(packed.0.packed.is_some());
        for epsilon in [1.0, 0.5, 0.4, 0.1, 0.01, 1e-3, 1e-9, 1e-12, 0.0, -1.0] {
            assert_eq!(packed.quantile(epsilon), listed.quantile(epsilon), "{epsilon}");
        }
        for x in [0.0, 1.001, 1.5, 2.0, 3.5, 3.999_998, 3.999_999, 9.0] {
            assert_eq!(packed.at(x), listed.at(x), "{x}");
        }
        assert_eq!(packed, listed);
        let finer = Tail::from_quantiles(&PROBABILITIES[..1], &[1.0001], 2.0);
        assert_eq!(finer.steps(), [(1.0001, 0.5), (2.0, 0.0)]);
    }
}
