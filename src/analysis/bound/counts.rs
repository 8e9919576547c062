//! How many frames of a regulated flow fall due in a window (docs/proofs/bound.md, Lemma 3).

use crate::distribution::Law;
use crate::network::Drift;
use crate::units::Time;

/// Frames beyond this many below the greatest count are taken as certain.
const MAX_DOUBTFUL: i64 = 12;
/// Finer laws of gaps are merged downwards.
const MAX_POINTS: usize = 1024;

/// The gaps between the due times of a flow, in picoseconds.
pub(super) struct Gaps {
    least: i64,
    mean: f64,
    /// (gap, P(a gap is at most that)). Empty if the gap is constant.
    cdf: Vec<(i64, f64)>,
}

impl Gaps {
    /// The gaps of `law` on the fastest clock.
    pub fn new(law: &Law<Time>, drift: Drift) -> Self {
        if law.is_constant() {
            return Self::at_least(drift.shortest(law.min()));
        }
        let gaps = law.distribution().map(|gap| drift.shortest(gap));
        let (mut cdf, mut sum) = (Vec::new(), 0.0);
        for &(gap, p) in gaps.coarsen_down(MAX_POINTS).points() {
            sum += p;
            cdf.push((gap.0, sum.min(1.0)));
        }
        Self { least: gaps.min().0, mean: gaps.mean(), cdf }
    }

    /// Gaps of which only the least is known.
    pub fn at_least(least: Time) -> Self {
        Self { least: least.0, mean: least.0 as f64, cdf: Vec::new() }
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The most frames in a closed window.
    pub fn most(&self, window: i64) -> i64 {
        window / self.least + 1
    }

    /// For a stationary flow, bounds on P(at least n frames) for n = [`Self::most`] and downwards, for as
    /// long as they are below 1. They never decrease.
    pub fn doubtful(&self, window: i64) -> impl Iterator<Item = f64> {
        let most = self.most(window);
        let counts = (1.max(most - MAX_DOUBTFUL + 1)..=most).rev();
        counts.map(move |n| self.chance_of(n, window)).take_while(|&p| p < 1.0)
    }

    /// The first frame must come early enough, and each of the gaps after it must be short enough.
    fn chance_of(&self, n: i64, window: i64) -> f64 {
        let first = ((window - (n - 1) * self.least) as f64 / self.mean).min(1.0);
        if n == 1 || self.cdf.is_empty() {
            return first;
        }
        let longest = window - (n - 2) * self.least;
        let short =
            self.cdf[..self.cdf.partition_point(|point| point.0 <= longest)].last().map_or(1.0, |p| p.1);
        first * short.powf((n - 1) as f64).max(1e-100)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::LawForm;

    #[test]
    fn a_periodic_flow_has_one_doubtful_frame() {
        let gaps = Gaps::at_least(Time(100));
        assert_eq!((gaps.most(230), gaps.doubtful(230).collect::<Vec<_>>()), (3, vec![0.3]));
    }

    /// Enumerates the gap that covers the window's start, the place in it, and the gaps that follow.
    #[test]
    fn the_bounds_are_above_the_counts_of_a_stationary_renewal_process() {
        let law = [(10, 0.5), (17, 0.3), (40, 0.2)];
        let table = LawForm::Table(law.map(|(gap, p)| (Time(gap), p)).to_vec());
        let gaps = Gaps::new(&Law::new(table).unwrap(), Drift::default());
        fn more(law: &[(i64, f64)], frames: i64, room: f64) -> f64 {
            match (room < 0.0, frames) {
                (true, _) => 0.0,
                (_, 0) => 1.0,
                _ => law.iter().map(|&(gap, p)| p * more(law, frames - 1, room - gap as f64)).sum(),
            }
        }
        for window in 1..60 {
            let bounds: Vec<f64> = gaps.doubtful(window).collect();
            assert!(bounds.is_sorted());
            for (n, bound) in (1..=gaps.most(window)).rev().zip(bounds) {
                let starts =
                    law.iter().flat_map(|&(gap, p)| (0..gap).map(move |at| (at as f64 + 0.5, p / 18.1)));
                let exact: f64 = starts.map(|(at, p)| p * more(&law, n - 1, window as f64 - at)).sum();
                assert!(exact <= bound + 1e-12, "{n} frames in {window}: {exact} above {bound}");
            }
        }
    }
}
