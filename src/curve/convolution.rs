//! Min-plus and max-plus convolution and deconvolution.

use itertools::{Itertools, iproduct};

use super::convex::Run;
use super::{Curve, Number};

impl Curve {
    /// The min-plus convolution (f ⊗ g)(t) = inf { f(s) + g(t − s) : 0 ≤ s ≤ t }.
    ///
    /// Two servers in a row offer the convolution of their service curves (Le Boudec and Thiran). Any
    /// two curves will do. Two concave or two convex ones take linear time; otherwise each convex run
    /// of one is paired with each of the other.
    ///
    /// ```
    /// use tailbound::curve::Curve;
    ///
    /// let both = Curve::rate_latency(10, 10)?.convolution(&Curve::rate_latency(6, 6)?);
    /// assert_eq!(both, Curve::rate_latency(6, 16)?);
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    #[must_use]
    pub fn convolution(&self, other: &Self) -> Self {
        if self.is_concave() && other.is_concave() {
            // The sum is concave in s, so it is least at s = 0 or s = t.
            return (self + &Self::constant(other.at(0))).minimum(&(other + &Self::constant(self.at(0))));
        }
        lower_envelope(&Run::split(self), &Run::split(other))
    }

    /// The min-plus deconvolution (f ⊘ g)(t) = sup { f(t + u) − g(u) : u ≥ 0 }.
    ///
    /// A flow with arrival curve f leaves a server with service curve g with arrival curve f ⊘ g
    /// (Le Boudec and Thiran). The result is +∞ if f outgrows g, and its value at 0 is the vertical
    /// deviation. Any two curves will do. A concave f and a convex g take linear time.
    ///
    /// ```
    /// use tailbound::curve::{Curve, Number};
    ///
    /// let bucket = |burst| Curve::token_bucket(Number::ratio(5, 2), Number::ratio(burst, 2));
    /// let output = bucket(25)?.deconvolution(&Curve::rate_latency(10, 10)?);
    /// assert_eq!(output.through_origin(), bucket(75)?);
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    #[must_use]
    pub fn deconvolution(&self, other: &Self) -> Self {
        // sup f(t + u) − g(u) = −inf (−f)(t − s) + g(−s), over s = −u.
        let mirrored = Run::split(other).into_iter().map(Run::mirrored).collect_vec();
        -&lower_envelope(&Run::split(&-self), &mirrored)
    }

    /// The max-plus convolution sup { f(s) + g(t − s) : 0 ≤ s ≤ t }, in which −∞ wins a sum.
    ///
    /// It is −((−f) ⊗ (−g)), and has the fast paths of [`Self::convolution`].
    ///
    /// ```
    /// use tailbound::curve::Curve;
    ///
    /// let spare = &Curve::rate_latency(10, 1)? - &Curve::token_bucket(4, 8)?;
    /// assert_eq!(spare.max_plus_convolution(&Curve::constant(0)), Curve::rate_latency(6, 3)?);
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    #[must_use]
    pub fn max_plus_convolution(&self, other: &Self) -> Self {
        -&(-self).convolution(&-other)
    }

    /// The max-plus deconvolution inf { f(t + u) − g(u) : u ≥ 0 }, in which ∞ − ∞ = +∞.
    ///
    /// It is −((−f) ⊘ (−g)). With g = 0 it is the greatest non-decreasing curve that is not above f.
    ///
    /// ```
    /// use tailbound::curve::Curve;
    ///
    /// let least = Curve::rate_latency(10, 2)?.max_plus_deconvolution(&Curve::token_bucket(4, 0)?);
    /// assert_eq!([least.at(0), least.at(3)], [(-8).into(), 10.into()]);
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    #[must_use]
    pub fn max_plus_deconvolution(&self, other: &Self) -> Self {
        -&(-self).deconvolution(&-other)
    }
}

/// The minimum of the convolutions of all pairs, merged as a balanced tree.
fn lower_envelope(first: &[Run], second: &[Run]) -> Curve {
    iproduct!(first, second)
        .filter_map(|(a, b)| a.convolve(b))
        .tree_reduce(|a, b| a.minimum(&b))
        .unwrap_or_else(|| Curve::constant(Number::INFINITY))
}
