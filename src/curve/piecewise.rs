//! How a curve is held and read.

use super::Number;
use crate::{Error, Result};

/// One corner of a [`Curve`], and the open straight stretch from there to the next corner.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Piece {
    /// The time of the corner.
    pub start: Number,
    /// The value at `start`.
    pub value: Number,
    /// The limit just after `start`.
    pub right: Number,
    /// The slope after `start`. It is 0 where `right` is infinite.
    pub slope: Number,
}

impl Piece {
    /// A piece with the given start, value at the start, limit after the start, and slope.
    pub fn new(
        start: impl Into<Number>,
        value: impl Into<Number>,
        right: impl Into<Number>,
        slope: impl Into<Number>,
    ) -> Self {
        Self { start: start.into(), value: value.into(), right: right.into(), slope: slope.into() }
    }

    /// The straight stretch, continued to `time`, which may be +∞.
    pub(super) fn line_at(&self, time: &Number) -> Number {
        if self.slope == Number::ZERO {
            return self.right.clone();
        }
        &self.right + &self.slope * (time - &self.start)
    }

    /// When a stretch that is not flat has the value `level`.
    pub(super) fn time_of(&self, level: &Number) -> Number {
        &self.start + (level - &self.right) / &self.slope
    }

    /// The same function from `time` on, which must not be before `start`.
    pub(super) fn cut_at(&self, time: &Number) -> Self {
        if *time == self.start {
            return self.clone();
        }
        let value = self.line_at(time);
        Self::new(time, value.clone(), value, &self.slope)
    }
}

/// A function of t ≥ 0 made of finitely many straight pieces, the last of which has no end.
///
/// The value at a corner and the limits on its two sides are all independent, and each may be
/// infinite. Needless corners are dropped, so two curves are equal exactly when they are the same
/// function.
///
/// ```
/// use tailbound::curve::{Curve, Piece};
///
/// // 0 at the origin, 5 up to and including t = 2, then 8 + (t − 2).
/// let curve = Curve::new([Piece::new(0, 0, 5, 0), Piece::new(2, 5, 8, 1)])?;
/// assert_eq!([curve.at(2), curve.right_limit(2), curve.at(3)], [5.into(), 8.into(), 9.into()]);
/// # Ok::<(), tailbound::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Curve {
    pieces: Vec<Piece>,
}

impl Curve {
    /// The curve made of `pieces`.
    ///
    /// # Errors
    /// Unless the starts are finite and increase from 0, and the slopes are finite.
    pub fn new(pieces: impl IntoIterator<Item = Piece>) -> Result<Self> {
        let pieces: Vec<Piece> = pieces.into_iter().collect();
        if pieces.first().is_none_or(|first| first.start != Number::ZERO) {
            return Err(Error::invalid("a curve's first piece must start at 0"));
        }
        if !pieces.is_sorted_by(|a, b| a.start < b.start) {
            return Err(Error::invalid("the starts of a curve's pieces must increase"));
        }
        if pieces.iter().any(|piece| !piece.start.is_finite() || !piece.slope.is_finite()) {
            return Err(Error::invalid("a piece has an infinite start or slope")
                .with_help("for a curve that becomes infinite, make the piece's `right` infinite"));
        }
        Ok(Self::from_ordered(pieces))
    }

    /// Takes pieces that [`Self::new`] would accept.
    pub(super) fn from_ordered(mut pieces: Vec<Piece>) -> Self {
        pieces
            .iter_mut()
            .filter(|piece| !piece.right.is_finite())
            .for_each(|piece| piece.slope = Number::ZERO);
        pieces.dedup_by(|next, kept| {
            next.slope == kept.slope && next.value == next.right && kept.line_at(&next.start) == next.value
        });
        Self { pieces }
    }

    /// The part at t ≥ 0 of ordered pieces, the first of which starts at or before 0.
    pub(super) fn clipped(mut pieces: Vec<Piece>) -> Self {
        pieces.drain(..pieces.partition_point(|piece| piece.start <= Number::ZERO) - 1);
        pieces[0] = pieces[0].cut_at(&Number::ZERO);
        Self::from_ordered(pieces)
    }

    /// The pieces, in order of time.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// Each piece with the time at which it ends.
    pub(super) fn spans(&self) -> impl Iterator<Item = (&Piece, &Number)> {
        (0..self.pieces.len()).map(|index| (&self.pieces[index], self.end_of(index)))
    }

    pub(super) fn end_of(&self, index: usize) -> &Number {
        static NEVER: Number = Number::INFINITY;
        self.pieces.get(index + 1).map_or(&NEVER, |next| &next.start)
    }

    /// The last piece whose start passes `test`, or else the first, and `time`, both at 0 or later.
    fn locate(&self, time: Number, test: fn(&Number, &Number) -> bool) -> (&Piece, Number) {
        let time = time.max(Number::ZERO);
        let passed = self.pieces.partition_point(|piece| test(&piece.start, &time));
        (&self.pieces[passed.saturating_sub(1)], time)
    }

    /// f(`time`). A time before 0 counts as 0, and +∞ gives the limit.
    pub fn at(&self, time: impl Into<Number>) -> Number {
        let (piece, time) = self.locate(time.into(), Number::le);
        if piece.start == time { piece.value.clone() } else { piece.line_at(&time) }
    }

    /// The limit just after `time`. A time before 0 counts as 0.
    pub fn right_limit(&self, time: impl Into<Number>) -> Number {
        let (piece, time) = self.locate(time.into(), Number::le);
        piece.line_at(&time)
    }

    /// The limit just before `time`, or f(0) if `time` is not above 0.
    pub fn left_limit(&self, time: impl Into<Number>) -> Number {
        let (piece, time) = self.locate(time.into(), Number::lt);
        if time == Number::ZERO { piece.value.clone() } else { piece.line_at(&time) }
    }

    /// The limit of f(t)/t: the last slope, or the infinity in which the curve ends.
    pub fn long_run_rate(&self) -> Number {
        let last = &self.pieces[self.pieces.len() - 1];
        if last.right.is_finite() { last.slope.clone() } else { last.right.clone() }
    }

    /// The least upper bound of all values.
    pub fn supremum(&self) -> Number {
        let ends = self
            .spans()
            .flat_map(|(piece, end)| [piece.value.clone(), piece.right.clone(), piece.line_at(end)]);
        ends.fold(Number::NEG_INFINITY, Number::max)
    }

    /// Whether s ≤ t implies f(s) ≤ f(t).
    pub fn is_non_decreasing(&self) -> bool {
        self.pieces.iter().all(|piece| piece.value <= piece.right && piece.slope >= Number::ZERO)
            && self.pieces.is_sorted_by(|a, b| a.line_at(&b.start) <= b.value)
    }

    /// Whether the curve is finite and concave. It may jump up at the origin, as a token bucket does.
    pub fn is_concave(&self) -> bool {
        let first = &self.pieces[0];
        let bends_down =
            |a: &Piece, b: &Piece| b.slope <= a.slope && b.value == b.right && a.line_at(&b.start) == b.value;
        first.value.is_finite()
            && first.right.is_finite()
            && first.value <= first.right
            && self.pieces.is_sorted_by(bends_down)
    }

    /// Whether the curve is finite and convex.
    pub fn is_convex(&self) -> bool {
        (-self).is_concave()
    }

    /// The corners from 0 to `until` as floats, for drawing. A jump gives two points at one time.
    pub fn polyline(&self, until: f64) -> Vec<(f64, f64)> {
        let until = Number::from_f64(until).unwrap_or(Number::ZERO);
        let mut points = vec![(0.0, self.pieces[0].value.to_f64())];
        for (piece, end) in self.spans().take_while(|span| span.0.start < until) {
            let (start, end) = (piece.start.to_f64(), end.min(&until));
            points.extend([(start, piece.value.to_f64()), (start, piece.right.to_f64())]);
            points.push((end.to_f64(), piece.line_at(end).to_f64()));
        }
        points.dedup();
        points
    }
}
