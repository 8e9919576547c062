//! Families from the laws of a flow or a link.

use itertools::{Itertools, iproduct};

use super::{ArrivalFamily, DEFAULT_LEVEL_BUDGET, ServiceFamily};
use crate::curve::{Curve, Number};
use crate::distribution::{Distribution, joint, merge_upwards};
use crate::{Error, Result};

impl ArrivalFamily {
    /// The staircases ⌈(Δ + `jitter`)/T⌉·C of a flow with a random frame size C (Eq. 7, 8), a random gap
    /// T between frames (Eq. 5, 6), or both (Example 2.4). See [`Curve::staircase`] for `horizon`.
    ///
    /// A level's work is C·T_min/T, which is what it brings on average in the shortest gap. With a
    /// fixed gap that is the frame size.
    ///
    /// # Errors
    /// If some pair of a size and a gap makes no [`Curve::staircase`].
    ///
    /// ```
    /// use tailbound::curve::Number;
    /// use tailbound::distribution::Distribution;
    /// use tailbound::indexed::ArrivalFamily;
    ///
    /// let sizes = Distribution::new([(2, 0.5), (3, 0.4), (4, 0.1)])?.map(Number::from);
    /// let gaps = Distribution::new([(15, 0.1), (12, 0.2), (10, 0.7)])?.map(Number::from);
    /// let flow = ArrivalFamily::periodic(&sizes, &gaps, 0, 60)?;
    /// assert_eq!(flow.levels()[0].curve().at(60), 8.into());
    /// assert_eq!(flow.worst_case().at(60), 24.into());
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    pub fn periodic(
        sizes: &Distribution<Number>,
        gaps: &Distribution<Number>,
        jitter: impl Into<Number>,
        horizon: impl Into<Number>,
    ) -> Result<Self> {
        let (jitter, horizon, shortest) = (jitter.into(), horizon.into(), gaps.min());
        let staircase = |size: &Number, gap: &Number| Curve::staircase(size, gap, &jitter, &horizon);
        staircase(&sizes.min(), &gaps.max())?;
        let worst = staircase(&sizes.max(), &shortest)?;
        let (sizes, gaps) = (rising(sizes), falling(gaps));
        let draws =
            iproduct!(&sizes, &gaps).map(|(c, t)| (c.0 * &shortest / t.0, joint(c.1, t.1))).collect_vec();
        // A longer gap may start its straight tail earlier, and so rise above the worst case's steps.
        let curve = |i: usize, j: usize| {
            staircase(sizes[i].0, gaps[j].0).map_or(worst.clone(), |own| own.minimum(&worst))
        };
        Ok(Self::from_grid(&draws, gaps.len(), DEFAULT_LEVEL_BUDGET, curve))
    }
}

impl ServiceFamily {
    /// The rate-latency curves of a server with a random rate R, a random latency T, or both (Def. 2.5).
    ///
    /// The levels are in the order of the time T + `burst`/R that they take to serve `burst`, which
    /// should be a usual amount of waiting work. A level's work is what the fastest rate would serve
    /// in the time by which it is slower than the best level.
    ///
    /// # Errors
    /// If a rate or `burst` is not above 0, a latency is negative, or any of them is infinite.
    pub fn rate_latency(
        rates: &Distribution<Number>,
        latencies: &Distribution<Number>,
        burst: impl Into<Number>,
    ) -> Result<Self> {
        let (burst, fastest, soonest) = (burst.into(), rates.max(), latencies.min());
        Curve::rate_latency(&fastest, &soonest)?;
        let worst = Curve::rate_latency(rates.min(), latencies.max())?;
        if rates.min() == Number::ZERO || burst <= Number::ZERO || !burst.is_finite() {
            return Err(Error::invalid("the rates and the burst of a service must be finite and above 0"));
        }
        let work = |rate: &Number, latency: &Number| &fastest * (latency - &soonest + &burst / rate) - &burst;
        let (rates, latencies) = (falling(rates), rising(latencies));
        let draws =
            iproduct!(&rates, &latencies).map(|(r, t)| (work(r.0, t.0), joint(r.1, t.1))).collect_vec();
        let curve =
            |i: usize, j: usize| Curve::rate_latency(rates[i].0, latencies[j].0).unwrap_or(worst.clone());
        Ok(Self::from_grid(&draws, latencies.len(), DEFAULT_LEVEL_BUDGET, curve))
    }
}

/// The values of a law in which more is worse, from the best, within the budget.
fn rising(law: &Distribution<Number>) -> Vec<(&Number, f64)> {
    let points = law.points().iter().map(|point| (&point.0, point.1)).collect_vec();
    merge_upwards(&points, DEFAULT_LEVEL_BUDGET, Number::to_f64)
}

/// The values of a law in which less is worse, from the best, within the budget.
fn falling(law: &Distribution<Number>) -> Vec<(&Number, f64)> {
    let points = law.points().iter().rev().map(|point| (&point.0, point.1)).collect_vec();
    merge_upwards(&points, DEFAULT_LEVEL_BUDGET, |value| -value.to_f64())
}
