//! Discrete distributions, the laws that generate them, and tails.

mod discrete;
mod kernel;
mod lattice;
mod law;
mod steps;
mod tail;
#[cfg(test)]
mod tests;
mod trimmed;

pub use discrete::Distribution;
pub(crate) use kernel::convolve;
pub(crate) use lattice::Lattice;
pub use law::{Family, Law, LawForm, MAX_LAW_POINTS};
pub use tail::Tail;
pub(crate) use trimmed::Trimmed;

/// The least probability that a law tells apart. The product of two is still a normal number.
const NEGLIGIBLE: f64 = 1e-150;

/// The probability of two independent events, which underflow never takes to 0.
pub(crate) fn joint(first: f64, second: f64) -> f64 {
    (first * second).max(f64::MIN_POSITIVE)
}

/// Cuts the range of `position`, which must increase along `points`, into `budget` equal cells, and
/// moves the mass of each cell to its last point. Points that fit the budget stay as they are.
pub(crate) fn merge_upwards<T: Copy>(
    points: &[(T, f64)],
    budget: usize,
    position: impl Fn(T) -> f64,
) -> Vec<(T, f64)> {
    let budget = budget.max(1);
    if points.len() <= budget {
        return points.to_vec();
    }
    let (low, high) = (position(points[0].0), position(points[points.len() - 1].0));
    let cell = |value| (((position(value) - low) / (high - low) * budget as f64) as usize).min(budget - 1);
    let merged = |cell: &[(T, f64)]| (cell[cell.len() - 1].0, cell.iter().map(|point| point.1).sum());
    points.chunk_by(|a, b| cell(a.0) == cell(b.0)).map(merged).collect()
}
