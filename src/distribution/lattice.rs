//! Masses on equally spaced values, for estimates.

use std::borrow::Cow;

use super::convolve;

/// With no more masses than this in one operand, a loop over them beats the vector kernel.
const FEW: usize = 5;

/// Masses at the multiples of a step. They need not sum to 1, so a lattice can be one part of a law.
///
/// A value between two multiples is shared between them so that the mean stays. That errs to neither side,
/// so a lattice bounds nothing. Steps are powers of two, and an operation takes the longer of its two.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Lattice {
    step: f64,
    first: usize,
    masses: Vec<f64>,
}

impl Lattice {
    /// A law that is wider than this takes a step twice as long.
    pub const MAX_CELLS: usize = 1024;
    /// Masses below this are dropped at both ends. A path takes some hundred sums, which drop far less than 1e-15.
    pub const LEAST_MASS: f64 = 1e-19;

    /// The greatest step that is at most `most`.
    pub fn step_below(most: f64) -> f64 {
        most.log2().floor().exp2()
    }

    /// `masses[k]` at (`first` + k)·`step`.
    pub fn new(step: f64, mut first: usize, mut masses: Vec<f64>) -> Self {
        masses.truncate(masses.iter().rposition(|&mass| mass >= Self::LEAST_MASS).map_or(0, |last| last + 1));
        let skipped = masses.iter().position(|&mass| mass >= Self::LEAST_MASS).unwrap_or(0);
        masses.drain(..skipped);
        first += skipped;
        let lattice = Self { step, first, masses };
        if lattice.masses.len() > Self::MAX_CELLS {
            lattice.with_step(2.0 * step).into_owned()
        } else {
            lattice
        }
    }

    /// The value 0, for certain.
    pub fn zero(step: f64) -> Self {
        Self { step, first: 0, masses: vec![1.0] }
    }

    /// The pairs (value, mass), whose values are not negative.
    pub fn of(points: impl IntoIterator<Item = (f64, f64), IntoIter: Clone>, mut step: f64) -> Self {
        let points = points.into_iter().filter(|point| point.1 >= Self::LEAST_MASS);
        let (least, most) = (points.clone())
            .fold((f64::INFINITY, 0.0), |(least, most), (value, _)| (value.min(least), value.max(most)));
        if least > most {
            return Self::default();
        }
        while (most - least) / step > Self::MAX_CELLS as f64 || most / step > f64::from(u32::MAX) {
            step *= 2.0;
        }
        let first = (least / step) as usize;
        let mut masses = vec![0.0; (most / step) as usize - first + 2];
        for (value, mass) in points {
            let (cell, above) = split(value / step);
            masses[cell - first] += mass * (1.0 - above);
            masses[cell - first + 1] += mass * above;
        }
        Self::new(step, first, masses)
    }

    /// The uniform law from 0 to `most`.
    pub fn uniform(most: f64, step: f64) -> Self {
        let count = ((2.0 * most / step) as usize).clamp(1, Self::MAX_CELLS);
        Self::of((0..count).map(|k| ((k as f64 + 0.5) * most / count as f64, 1.0 / count as f64)), step)
    }

    /// The law with P(X > k·`step`) = `tail[k]`, or the highest later entry. What is left is at 0.
    pub fn of_tail(step: f64, tail: &[f64]) -> Self {
        let mut masses = vec![0.0; tail.len() + 1];
        let mut above = 0.0;
        for (cell, &p) in tail.iter().enumerate().rev() {
            let between = (p.min(1.0) - above).max(0.0);
            masses[cell] += between / 2.0;
            masses[cell + 1] += between / 2.0;
            above += between;
        }
        masses[0] += 1.0 - above;
        Self::new(step, 0, masses)
    }

    pub fn step(&self) -> f64 {
        self.step
    }

    /// The numbers of the cells that hold the masses.
    pub fn cells(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.masses.len()
    }

    pub fn masses(&self) -> &[f64] {
        &self.masses
    }

    /// The mass at `cell` steps.
    pub fn at(&self, cell: usize) -> f64 {
        self.masses.get(cell.wrapping_sub(self.first)).copied().unwrap_or(0.0)
    }

    /// The pairs (value, mass).
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.cells().zip(&self.masses).map(|(cell, &mass)| (cell as f64 * self.step, mass))
    }

    pub fn is_empty(&self) -> bool {
        self.masses.is_empty()
    }

    /// The greatest value.
    pub fn max(&self) -> f64 {
        self.cells().end.saturating_sub(1) as f64 * self.step
    }

    pub fn total(&self) -> f64 {
        self.masses.iter().sum()
    }

    /// The mean and the variance of a whole law.
    pub fn moments(&self) -> (f64, f64) {
        let mean = self.points().map(|(value, mass)| value * mass).sum::<f64>();
        (mean, self.points().map(|(value, mass)| (value - mean).powi(2) * mass).sum())
    }

    /// The mass above `value`, summed from the far end.
    pub fn exceedance(&self, value: f64) -> f64 {
        let skipped =
            if value < 0.0 { 0 } else { ((value / self.step) as usize + 1).saturating_sub(self.first) };
        self.masses.iter().skip(skipped).rev().sum()
    }

    /// The same masses with a step of at least `step`.
    pub fn with_step(&self, step: f64) -> Cow<'_, Self> {
        if step <= self.step || self.is_empty() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self::of(self.points(), step))
    }

    /// The same masses in about `cells` cells at most.
    pub fn within(self, cells: usize) -> Self {
        let factor = self.masses.len().div_ceil(cells).next_power_of_two();
        if factor > 1 { Self::of(self.points(), self.step * factor as f64) } else { self }
    }

    /// The sum of two independent quantities.
    pub fn plus(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::default();
        }
        let (a, b) = (self.with_step(other.step), other.with_step(self.step));
        let (short, long) = if a.masses.len() <= b.masses.len() { (&a, &b) } else { (&b, &a) };
        let occupied = || short.masses.iter().enumerate().filter(|cell| *cell.1 > 0.0);
        if long.masses.len() > 4 * FEW && occupied().nth(FEW).is_some() {
            return Self::new(a.step, a.first + b.first, convolve(&a.masses, &b.masses));
        }
        let mut masses = vec![0.0; a.masses.len() + b.masses.len() - 1];
        occupied().for_each(|(cell, &mass)| add_scaled(&mut masses[cell..], &long.masses, mass));
        Self::new(a.step, a.first + b.first, masses)
    }

    /// The sum of `count` independent draws.
    pub fn times(&self, count: usize) -> Self {
        match count {
            0 => Self::zero(self.step),
            1 => self.clone(),
            _ => {
                let half = self.times(count / 2);
                if count.is_multiple_of(2) { half.plus(&half) } else { half.plus(&half).plus(self) }
            }
        }
    }

    /// Adds `weight` times the masses of `other`.
    pub fn add(&mut self, other: &Self, weight: f64) {
        self.add_shifted(other, weight, 0.0);
    }

    /// Adds `weight` times the masses of `other`, at values that are higher by `shift`.
    pub fn add_shifted(&mut self, other: &Self, weight: f64, shift: f64) {
        if other.is_empty() || weight < Self::LEAST_MASS {
            return;
        }
        let cells = |of: &Self, shift: f64| (of.first as f64 * of.step + shift, of.max() + shift);
        let (theirs, ours) =
            (cells(other, shift), if self.is_empty() { cells(other, shift) } else { cells(self, 0.0) });
        let width = theirs.1.max(ours.1) - theirs.0.min(ours.0);
        let mut step = self.step.max(other.step);
        while width > Self::MAX_CELLS as f64 * step {
            step *= 2.0;
        }
        if let Cow::Owned(coarser) = self.with_step(step) {
            *self = coarser;
        }
        let other = other.with_step(step);
        let (whole, above) = split(shift / step);
        let first = other.first + whole;
        if self.is_empty() {
            (self.step, self.first) = (step, first);
        } else if first < self.first {
            self.masses.splice(..0, std::iter::repeat_n(0.0, self.first - first));
            self.first = first;
        }
        let start = first - self.first;
        let end = start + other.masses.len() + usize::from(above > 0.0);
        self.masses.resize(self.masses.len().max(end), 0.0);
        add_scaled(&mut self.masses[start..], &other.masses, weight * (1.0 - above));
        if above > 0.0 {
            add_scaled(&mut self.masses[start + 1..], &other.masses, weight * above);
        }
    }

    /// The masses times `weight`.
    pub fn scaled(mut self, weight: f64) -> Self {
        self.masses.iter_mut().for_each(|mass| *mass *= weight);
        self
    }

    /// Each mass times the `weight` of its value.
    pub fn weighted(&self, weight: impl Fn(f64) -> f64) -> Self {
        Self::new(self.step, self.first, self.points().map(|(value, mass)| mass * weight(value)).collect())
    }

    /// The law given that the value is at most `limit`. If it never is, the value is `limit`.
    pub fn given_at_most(&self, limit: f64) -> Cow<'_, Self> {
        if self.max() <= limit {
            return Cow::Borrowed(self);
        }
        let kept = ((limit / self.step) as usize + 1).saturating_sub(self.first);
        let part = Self::new(self.step, self.first, self.masses[..kept].to_vec());
        let total = part.total();
        Cow::Owned(if total > 0.0 { part.scaled(1.0 / total) } else { Self::of([(limit, 1.0)], self.step) })
    }

    /// The whole law whose tail is everywhere `choose` of the two tails: their maximum or their minimum.
    pub fn by_tails(&self, other: &Self, choose: fn(f64, f64) -> f64) -> Self {
        let (a, b) = (self.with_step(other.step), other.with_step(self.step));
        let first = a.first.min(b.first);
        let (mut tails, mut above) = ((0.0, 0.0), 0.0);
        let mass = |cell: usize| {
            tails = (tails.0 + a.at(cell), tails.1 + b.at(cell));
            let from_here = choose(tails.0, tails.1);
            from_here - std::mem::replace(&mut above, from_here)
        };
        let mut masses: Vec<f64> = (first..a.cells().end.max(b.cells().end)).rev().map(mass).collect();
        masses.reverse();
        Self::new(a.step, first, masses)
    }

    /// The values that a whole law exceeds with some falling `probabilities`.
    ///
    /// A mass stands for the cell around its value, in which the tail falls exponentially. The mass at 0 is exact.
    pub fn quantiles(&self, probabilities: &[f64]) -> Vec<f64> {
        let (mut cell, mut above) = (self.masses.len().saturating_sub(1), 0.0);
        let quantile = |&p: &f64| {
            while cell > 0 && above + self.masses[cell] <= p {
                above += self.masses[cell];
                cell -= 1;
            }
            let top = above + self.masses.get(cell).unwrap_or(&0.0);
            let passed = if above > 0.0 { (top / p).ln() / (top / above).ln() } else { 1.0 - p / top };
            let middle = (self.first + cell) as f64;
            if middle == 0.0 {
                0.0
            } else {
                (middle - 0.5 + if passed > 0.0 { passed } else { 0.0 }) * self.step
            }
        };
        let mut values: Vec<f64> = probabilities.iter().rev().map(quantile).collect();
        values.reverse();
        values
    }
}

/// The whole part of `cells`, and the rest.
fn split(cells: f64) -> (usize, f64) {
    let whole = cells as usize;
    (whole, cells - whole as f64)
}

fn add_scaled(sums: &mut [f64], masses: &[f64], weight: f64) {
    sums.iter_mut().zip(masses).for_each(|(sum, mass)| *sum += weight * mass);
}

#[cfg(test)]
mod tests {
    use super::Lattice;

    #[test]
    fn sums_and_mixtures_keep_their_means_whatever_the_steps() {
        let fine = Lattice::of([(0.3, 0.25), (700.1, 0.75)], 0.5);
        let coarse = Lattice::of([(13.0, 1.0)], 8.0);
        assert!((fine.plus(&coarse).moments().0 - 538.15).abs() < 1e-9);
        assert!((fine.times(100).moments().0 - 52_515.0).abs() < 1e-6);
        let mut mixture = fine.scaled(0.5);
        mixture.add_shifted(&coarse, 0.5, 1e5);
        assert!((mixture.moments().0 - (525.15 + 100_013.0) / 2.0).abs() < 1e-9);
    }

    #[test]
    fn an_exponential_tail_gives_its_quantiles_back_down_to_1e_minus_15() {
        let tail: Vec<f64> = (0..500).map(|k| (-0.1 * f64::from(k)).exp()).collect();
        let probabilities = [0.5, 1e-3, 1e-15];
        for (got, p) in Lattice::of_tail(1.0, &tail).quantiles(&probabilities).iter().zip(probabilities) {
            assert!((got + 10.0 * p.ln()).abs() < 0.02, "{got} at {p}");
        }
    }
}
