//! The exponents θ at which moments are worked out, and a moment generating function kept on them.

use std::ops::Range;

/// The exponents θ = 2^(index / `per_octave`) for each bit. Every θ gives a bound, so the grid affects
/// tightness only.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    /// A multiple of 4.
    pub per_octave: i32,
}

impl Grid {
    pub fn theta(self, index: i32) -> f64 {
        (f64::from(index) / f64::from(self.per_octave)).exp2()
    }

    /// The exponents at `indices`, to within a rounding for each.
    pub fn thetas(self, indices: Range<i32>) -> impl Iterator<Item = f64> {
        let step = self.theta(1);
        std::iter::successors(Some(self.theta(indices.start)), move |theta| Some(theta * step))
            .take(indices.len())
    }

    /// The indices from `low` to `high`, which must not be below it.
    pub fn between(self, low: f64, high: f64) -> Range<i32> {
        self.locate(low).0..self.locate(high).0 + 1
    }

    /// The last index whose exponent is at most `theta`, and how far `theta` lies on the way to the next.
    pub fn locate(self, theta: f64) -> (i32, f64) {
        let index = (theta.log2() * f64::from(self.per_octave)).floor() as i32;
        (index, ((theta / self.theta(index) - 1.0) / (self.theta(1) - 1.0)).clamp(0.0, 1.0))
    }
}

/// Upper bounds on ln E\[exp(θ·X)\] for a work X in bits, at consecutive exponents of the grid.
///
/// The true function is convex and 0 at θ = 0, so a chord between two bounds is a bound.
#[derive(Debug, Clone)]
pub(super) struct LogMoment {
    first: i32,
    /// Single precision halves the memory of a large network.
    logs: Box<[f32]>,
    /// X is never more.
    pub limit: f64,
}

impl LogMoment {
    /// From the bounds at index `first` and upwards, of which there is at least one.
    pub fn new(first: i32, logs: impl Iterator<Item = f64>, limit: f64) -> Self {
        Self { first, logs: logs.map(rounded_up).collect(), limit }
    }

    pub fn indices(&self) -> Range<i32> {
        self.first..self.first + self.logs.len() as i32
    }

    /// Each (θ, bound).
    pub fn points(&self, grid: Grid) -> impl Iterator<Item = (f64, f64)> {
        grid.thetas(self.indices()).zip(self.logs.iter().map(|&log| log.into()))
    }

    /// The bounds at any `indices`: on the chord from 0 below the known ones, and rising by the limit above.
    pub fn at(&self, grid: Grid, indices: Range<i32>) -> Vec<f64> {
        let known = self.indices();
        let [lowest, highest] = [known.start, known.end - 1].map(|index| grid.theta(index));
        let log = |(index, theta): (i32, f64)| match index - self.first {
            ..0 => f64::from(self.logs[0]) * theta / lowest,
            at if index < known.end => self.logs[at as usize].into(),
            _ => f64::from(self.logs[self.logs.len() - 1]) + (theta - highest) * self.limit,
        };
        indices.clone().zip(grid.thetas(indices)).map(log).collect()
    }

    /// The bounds for `factor`·X at `indices`.
    pub fn of_multiple(&self, grid: Grid, factor: f64, indices: Range<i32>) -> Vec<f64> {
        if factor == 1.0 {
            return self.at(grid, indices);
        }
        let (shift, between) = grid.locate(factor);
        let logs = self.at(grid, indices.start + shift..indices.end + shift + 1);
        logs.windows(2).map(|pair| chord(pair[0], pair[1], between)).collect()
    }
}

/// The point at the share `between` of the way from `low` to `high`, either of which may be infinite.
#[inline(always)]
pub(super) fn chord(low: f64, high: f64, between: f64) -> f64 {
    let value = low + (high - low) * between;
    if value.is_nan() { f64::INFINITY } else { value }
}

/// A bound in single precision, with a whole step to spare for the rounding of the few double-precision
/// operations that led to it. What is not a number says nothing.
pub(super) fn rounded_up(log: f64) -> f32 {
    if log.is_finite() { (log as f32).next_up() } else { f32::INFINITY }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_between_and_beyond_the_known_exponents_are_above_a_coin_flip() {
        let grid = Grid { per_octave: 4 };
        let exact = |theta: f64| (0.99 + 0.01 * (theta * 1000.0).exp()).ln();
        let moment = LogMoment::new(-40, grid.thetas(-40..-28).map(exact), 1000.0);
        for factor in [0.1, 1.0, 1.1, 10.0] {
            for (index, got) in (-60..-20).zip(moment.of_multiple(grid, factor, -60..-20)) {
                let theta = grid.theta(index) * factor;
                assert!(got >= exact(theta) && got <= theta * 1000.0, "{factor} at {index}: {got}");
                assert!(!(1e-3..6e-3).contains(&theta) || got < 1.05 * exact(theta));
            }
        }
    }
}
