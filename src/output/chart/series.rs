//! The kinds of data that a chart draws.

use super::{Colour, Stroke};
use crate::distribution::Tail;

pub(super) type Point = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Straight segments through the points.
    Line,
    /// A line across the whole plot.
    Marker,
    Dots,
    /// The points go round an area.
    Area,
    /// The points are opposite corners of rectangles, two by two, the left one first.
    Boxes,
}

impl Shape {
    /// Its sample in the legend, in the unit square.
    pub(super) fn swatch(self) -> &'static [Point] {
        match self {
            Self::Line | Self::Marker => &[(0.0, 0.5), (1.0, 0.5)],
            Self::Dots => &[(0.5, 0.5)],
            Self::Area => &[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)],
            Self::Boxes => &[(0.0, 0.0), (1.0, 1.0)],
        }
    }
}

/// One entry of the legend with its data. One with an empty label stays out of the legend.
#[derive(Debug, Clone)]
pub(crate) struct Series {
    pub(super) label: String,
    pub(super) shape: Shape,
    pub(super) points: Vec<Point>,
    pub(super) colour: Option<Colour>,
    pub(super) stroke: Option<Stroke>,
    /// Of a line, in pixels.
    pub(super) width: f64,
}

impl Series {
    pub(super) fn new(
        label: impl Into<String>,
        shape: Shape,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        let points = points.into_iter().collect();
        let width = if shape == Shape::Marker { 1.25 } else { 2.0 };
        Self { label: label.into(), shape, points, colour: None, stroke: None, width }
    }

    /// Straight segments through the points.
    pub(crate) fn line(label: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(label, Shape::Line, points)
    }

    /// Each value holds until the next x.
    pub(crate) fn steps(label: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        let mut corners: Vec<Point> = Vec::new();
        for (x, y) in points {
            corners.extend(corners.last().map(|before| (x, before.1)));
            corners.push((x, y));
        }
        Self::line(label, corners)
    }

    /// P(X > x), which is 1 from the left edge of the plot to the first step.
    pub(crate) fn tail(label: impl Into<String>, tail: &Tail) -> Self {
        let last = tail.steps().last().map_or(1.0, |step| step.1);
        Self::steps(label, [&[(f64::NEG_INFINITY, 1.0)], tail.steps(), &[(f64::INFINITY, last)]].concat())
    }

    /// A line across the whole plot.
    pub(crate) fn vertical(label: impl Into<String>, x: f64) -> Self {
        Self::new(label, Shape::Marker, [(x, f64::NEG_INFINITY), (x, f64::INFINITY)])
    }

    /// A dot at each point.
    pub(crate) fn points(label: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(label, Shape::Dots, points)
    }

    /// The pale area between a low and a high value at each x, given as (x, low, high).
    pub(crate) fn band(label: impl Into<String>, rows: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let (low, high): (Vec<_>, Vec<_>) =
            rows.into_iter().map(|(x, low, high)| ((x, low), (x, high))).unzip();
        Self::new(label, Shape::Area, low.into_iter().chain(high.into_iter().rev()))
    }

    /// Rectangles, each given by two opposite corners.
    pub(crate) fn boxes(label: impl Into<String>, boxes: impl IntoIterator<Item = [Point; 2]>) -> Self {
        Self::new(label, Shape::Boxes, boxes.into_iter().flatten())
    }

    /// A bar from zero to each point, nearly as wide as the least distance between two of them.
    pub(crate) fn bars(label: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        let points: Vec<Point> = points.into_iter().collect();
        let gaps = points.windows(2).map(|pair| (pair[1].0 - pair[0].0).abs());
        let half = 0.4 * gaps.filter(|&gap| gap > 0.0).reduce(f64::min).unwrap_or(1.0);
        Self::boxes(label, points.iter().map(|&(x, y)| [(x - half, 0.0), (x + half, y)]))
    }

    /// P(X ≤ x) from P(X > x).
    #[must_use]
    pub(crate) fn complement(mut self) -> Self {
        self.points.iter_mut().for_each(|point| point.1 = 1.0 - point.1);
        self
    }

    #[must_use]
    pub(crate) fn colour(mut self, colour: Colour) -> Self {
        self.colour = Some(colour);
        self
    }

    #[must_use]
    pub(crate) fn stroke(mut self, stroke: Stroke) -> Self {
        self.stroke = Some(stroke);
        self
    }

    #[must_use]
    pub(crate) fn width(self, width: f64) -> Self {
        Self { width, ..self }
    }
}
