//! The convex runs of a curve, from which every convolution is put together.
//!
//! A curve is the minimum of its runs, each taken as +∞ outside its own interval. Convolution
//! distributes over minima, and two convex functions convolve by laying their segments end to end in
//! order of slope.

use itertools::Itertools;

use super::{Curve, Number, Piece};

/// How a run ends on one side.
#[derive(Debug, Clone, PartialEq, Eq)]
enum End {
    Closed,
    Open,
    /// It goes on for ever at this slope.
    Ray(Number),
}

impl End {
    fn slope(&self) -> Option<&Number> {
        if let Self::Ray(slope) = self { Some(slope) } else { None }
    }

    /// The end of a sum of two intervals. `pick` chooses between two rays.
    fn join(&self, other: &Self, pick: fn(Number, Number) -> Number) -> Self {
        match self.slope().into_iter().chain(other.slope()).cloned().reduce(pick) {
            Some(slope) => Self::Ray(slope),
            None if *self == Self::Closed && *other == Self::Closed => Self::Closed,
            None => Self::Open,
        }
    }
}

#[derive(Debug, Clone)]
struct Segment {
    length: Number,
    slope: Number,
}

/// A continuous convex function on an interval, or −∞ throughout it.
#[derive(Debug, Clone)]
pub(super) struct Run {
    /// Where the segments begin.
    time: Number,
    value: Number,
    left: End,
    segments: Vec<Segment>,
    right: End,
}

impl Run {
    fn at(time: &Number, value: &Number, ends: End) -> Self {
        Self {
            time: time.clone(),
            value: value.clone(),
            left: ends.clone(),
            segments: Vec::new(),
            right: ends,
        }
    }

    /// The longest runs that together cover the times at which `curve` is below +∞.
    pub fn split(curve: &Curve) -> Vec<Self> {
        let mut runs: Vec<Self> = Vec::new();
        // The limit in which the last run ends, if it reaches the corner at hand.
        let mut reached = None;
        for (piece, end) in curve.spans() {
            let mut holds_corner = piece.value < Number::INFINITY;
            match runs.last_mut() {
                Some(run) if reached.as_ref() == Some(&piece.value) => run.right = End::Closed,
                _ if holds_corner => runs.push(Self::at(&piece.start, &piece.value, End::Closed)),
                _ => {}
            }
            reached = None;
            if piece.right == Number::INFINITY {
                continue;
            }
            holds_corner &= piece.value == piece.right;
            let last_slope = runs.last().and_then(|run| run.segments.last()).map(|segment| &segment.slope);
            if !holds_corner || last_slope.is_some_and(|slope| *slope > piece.slope) {
                runs.push(Self::at(&piece.start, &piece.right, End::Open));
            }
            let last = runs.len() - 1;
            if end.is_finite() {
                runs[last].segments.push(Segment { length: end - &piece.start, slope: piece.slope.clone() });
                runs[last].right = End::Open;
                reached = Some(piece.line_at(end));
            } else {
                runs[last].right = End::Ray(piece.slope.clone());
            }
        }
        runs
    }

    /// t ↦ f(−t).
    pub fn mirrored(mut self) -> Self {
        for segment in &mut self.segments {
            self.time = &self.time + &segment.length;
            self.value = &self.value + &segment.length * &segment.slope;
            segment.slope = -&segment.slope;
        }
        self.segments.reverse();
        let flip = |end: End| end.slope().map(|slope| End::Ray(-slope)).unwrap_or(end);
        Self { time: -self.time, left: flip(self.right), right: flip(self.left), ..self }
    }

    /// The min-plus convolution at t ≥ 0, or `None` if it is +∞ there.
    pub fn convolve(&self, other: &Self) -> Option<Curve> {
        let (left, right) =
            (self.left.join(&other.left, Number::max), self.right.join(&other.right, Number::min));
        if left.slope().zip(right.slope()).is_some_and(|(left, right)| left > right) {
            // Going out along one ray and back along the other gains without limit.
            return Some(Curve::constant(Number::NEG_INFINITY));
        }
        let (mut time, mut value) = (&self.time + &other.time, &self.value + &other.value);
        let mut pieces = Vec::with_capacity(self.segments.len() + other.segments.len() + 2);
        for Segment { length, slope } in
            self.segments.iter().merge_by(&other.segments, |a, b| a.slope <= b.slope)
        {
            if right.slope().is_some_and(|ray| slope >= ray) {
                break;
            }
            // A segment less steep than the left ray is always used in full, so it only moves the ray.
            if left.slope().is_none_or(|ray| slope >= ray) {
                pieces.push(Piece::new(&time, &value, &value, slope));
            }
            (time, value) = (time + length, value + length * slope);
        }
        pieces.push(match right {
            End::Ray(slope) => Piece::new(time, &value, &value, slope),
            _ if time < Number::ZERO => return None,
            End::Closed => Piece::new(time, value, Number::INFINITY, 0),
            End::Open => Piece::new(time, Number::INFINITY, Number::INFINITY, 0),
        });
        let first = &mut pieces[0];
        let before = match left.slope() {
            // With a ray on the left and an open end on the right, the first corner may hold no value.
            Some(slope) => {
                let origin = self.ray_origin(other, slope);
                Piece::new(0, &origin, &origin, slope)
            }
            None => Piece::new(0, Number::INFINITY, Number::INFINITY, 0),
        };
        if left == End::Open {
            first.value = Number::INFINITY;
        }
        if first.start > Number::ZERO {
            pieces.insert(0, before);
        }
        Some(Curve::clipped(pieces))
    }

    /// The value at 0 of the line of `slope` that touches the convolution from below.
    fn ray_origin(&self, other: &Self, slope: &Number) -> Number {
        let start = &self.value + &other.value - slope * (&self.time + &other.time);
        let gentler = self.segments.iter().chain(&other.segments).filter(|segment| segment.slope < *slope);
        gentler.fold(start, |value, segment| value + &segment.length * (&segment.slope - slope))
    }
}
