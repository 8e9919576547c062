//! The operators that take one pass over the pieces.

use std::ops::{Add, Neg, Sub};

use super::{Curve, Number, Piece};

impl Curve {
    /// Cuts both curves at the corners of either, and lets `join` turn each pair of pieces, with the
    /// time at which they end, into pieces of the result.
    fn zip(&self, other: &Self, mut join: impl FnMut(Piece, Piece, &Number, &mut Vec<Piece>)) -> Self {
        let mut pieces = Vec::with_capacity(self.pieces().len() + other.pieces().len());
        let (mut i, mut j, mut time) = (0, 0, &self.pieces()[0].start);
        while time.is_finite() {
            let (mine, theirs) = (self.end_of(i), other.end_of(j));
            let end = mine.min(theirs);
            join(self.pieces()[i].cut_at(time), other.pieces()[j].cut_at(time), end, &mut pieces);
            (i, j, time) = (i + usize::from(mine == end), j + usize::from(theirs == end), end);
        }
        Self::from_ordered(pieces)
    }

    /// min(f(t), g(t)). The minimum of two arrival curves of a flow is one too.
    ///
    /// ```
    /// use tailbound::curve::Curve;
    ///
    /// let shaped = Curve::token_bucket(1, 10)?.minimum(&Curve::token_bucket(5, 2)?);
    /// assert_eq!(shaped.pieces()[1].start, 2.into());
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    #[must_use]
    pub fn minimum(&self, other: &Self) -> Self {
        self.zip(other, |a, b, end, pieces| {
            let (mut low, high) = if (&a.right, &a.slope) <= (&b.right, &b.slope) { (a, b) } else { (b, a) };
            let crossing = (high.slope < low.slope && high.right.is_finite() && low.right.is_finite())
                .then(|| &low.start + (&high.right - &low.right) / (&low.slope - &high.slope))
                .filter(|time| time < end)
                .map(|time| high.cut_at(&time));
            low.value = low.value.min(high.value);
            pieces.push(low);
            pieces.extend(crossing);
        })
    }

    /// max(f(t), g(t)).
    #[must_use]
    pub fn maximum(&self, other: &Self) -> Self {
        -&(-self).minimum(&-other)
    }

    /// `factor`·f(t).
    ///
    /// # Panics
    /// If `factor` is infinite.
    #[must_use]
    pub fn scale(&self, factor: impl Into<Number>) -> Self {
        let factor = factor.into();
        assert!(factor.is_finite(), "a curve cannot be scaled by infinity");
        let scaled =
            |p: &Piece| Piece::new(&p.start, &p.value * &factor, &p.right * &factor, &p.slope * &factor);
        Self::from_ordered(self.pieces().iter().map(scaled).collect())
    }

    /// f(max(t − `by`, 0)). A positive shift delays a service curve, and a negative one adds jitter to an
    /// arrival curve.
    ///
    /// ```
    /// use tailbound::curve::Curve;
    ///
    /// assert_eq!(Curve::rate_latency(10, 3)?.shift(4), Curve::rate_latency(10, 7)?);
    /// assert_eq!(Curve::token_bucket(2, 5)?.shift(-3).through_origin(), Curve::token_bucket(2, 11)?);
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    #[must_use]
    pub fn shift(&self, by: impl Into<Number>) -> Self {
        let by = by.into();
        if !by.is_finite() {
            return Self::constant(self.at(-by));
        }
        let origin = &self.pieces()[0].value;
        let before = (by > Number::ZERO).then(|| Piece::new(0, origin, origin, 0));
        let moved = self.pieces().iter().map(|piece| Piece { start: &piece.start + &by, ..piece.clone() });
        Self::clipped(before.into_iter().chain(moved).collect())
    }

    /// The same curve with f(0) = 0. An empty window holds no data, so an arrival curve stays one.
    #[must_use]
    pub fn through_origin(&self) -> Self {
        let mut pieces = self.pieces().to_vec();
        pieces[0].value = Number::ZERO;
        Self::from_ordered(pieces)
    }

    /// The supremum of f(s) over s ≤ t: the least non-decreasing curve that is not below f.
    #[must_use]
    pub fn running_maximum(&self) -> Self {
        let mut pieces = Vec::with_capacity(self.pieces().len());
        let mut top = Number::NEG_INFINITY;
        for (piece, end) in self.spans() {
            let value = top.max(piece.value.clone());
            top = (&value).max(&piece.right).clone();
            let last = piece.line_at(end);
            if last <= top {
                pieces.push(Piece::new(&piece.start, value, &top, 0));
                continue;
            }
            if piece.right == top {
                pieces.push(Piece { value, ..piece.clone() });
            } else {
                pieces.extend([Piece::new(&piece.start, value, &top, 0), piece.cut_at(&piece.time_of(&top))]);
            }
            top = last;
        }
        Self::from_ordered(pieces)
    }

    /// The service that this curve β leaves after the traffic `cross`: the running maximum of
    /// max(β − α, 0), which is its max-plus convolution with zero (Santinelli, Eq. 13 and 15).
    ///
    /// It is a service curve for the other flows under any order of service, provided that β is
    /// strict: the server gives β(Δ) in every busy stretch of length Δ.
    ///
    /// ```
    /// use tailbound::curve::Curve;
    ///
    /// let left = Curve::rate_latency(10, 1)?.residual(&Curve::token_bucket(4, 8)?);
    /// assert_eq!(left, Curve::rate_latency(6, 3)?);
    /// # Ok::<(), tailbound::Error>(())
    /// ```
    #[must_use]
    pub fn residual(&self, cross: &Self) -> Self {
        (self - cross).maximum(&Self::constant(0)).running_maximum()
    }
}

/// f(t) + g(t): the arrival curve of two flows together.
impl Add for &Curve {
    type Output = Curve;
    fn add(self, other: Self) -> Curve {
        self.zip(other, |a, b, _, pieces| {
            pieces.push(Piece::new(a.start, a.value + b.value, a.right + b.right, a.slope + b.slope));
        })
    }
}

/// f(t) − g(t), with ∞ − ∞ = −∞.
impl Sub for &Curve {
    type Output = Curve;
    fn sub(self, other: Self) -> Curve {
        self.zip(other, |a, b, _, pieces| {
            pieces.push(Piece::new(a.start, a.value - b.value, a.right - b.right, a.slope - b.slope));
        })
    }
}

/// −f(t).
impl Neg for &Curve {
    type Output = Curve;
    fn neg(self) -> Curve {
        let negated = |p: &Piece| Piece::new(&p.start, -&p.value, -&p.right, -&p.slope);
        Curve::from_ordered(self.pieces().iter().map(negated).collect())
    }
}
