//! The layout of a chart: title, plot, legend and caption, from top to bottom.

use std::io;

use itertools::Itertools;

use super::axis::Scale;
use super::canvas::{Anchor, Canvas, Pixel, Type, columns_in, picture, text_width};
use super::series::{Point, Shape};
use super::{Chart, Colour, Marker, Stroke, grid};
use crate::output::text::{shortened, wrapped};

const WIDTH: f64 = 880.0;
const MARGIN: f64 = 24.0;
const PLOT_TOP: f64 = 48.0;
/// The bottom of the plot with its x axis.
const PLOT_BOTTOM: f64 = 480.0;
const LINE_HEIGHT: f64 = 19.0;
const CAPTION_LINE_HEIGHT: f64 = 16.0;
const SWATCH: f64 = 28.0;
const TEXT: Type = Type(13.0, Colour::INK, Anchor::Start);
const CAPTION: Type = Type(12.0, Colour::GREY, Anchor::Start);

/// How one series or marker is drawn.
#[derive(Debug, Clone, Copy)]
struct Look {
    shape: Shape,
    colour: Colour,
    stroke: Stroke,
    width: f64,
}

/// A series or a marker, with its points as shares of the two axes.
struct Layer {
    label: String,
    look: Look,
    points: Vec<Point>,
}

pub(super) fn chart(chart: &Chart) -> io::Result<String> {
    let (x, y) = scales(chart);
    let layers = layers(chart, &x, &y);
    let legend = legend(&layers);
    let legend_bottom = legend.last().map_or(PLOT_BOTTOM, |(_, at)| at.1 + LINE_HEIGHT / 2.0);
    let columns = columns_in(WIDTH - 2.0 * MARGIN, CAPTION.0);
    let caption = chart.caption.iter().flat_map(|text| wrapped(text, columns)).collect_vec();
    let caption_at = |line: usize| legend_bottom + (line + 1) as f64 * CAPTION_LINE_HEIGHT;

    picture(&chart.title, (WIDTH, caption_at(caption.len())), |canvas| {
        let title = shortened(&chart.title, columns_in(WIDTH - 2.0 * MARGIN, 17.0));
        let size = ((WIDTH - 2.0 * MARGIN) / text_width(&title, 1.0)).min(16.0);
        canvas.text(&title, (WIDTH / 2.0, 24.0), Type(size, Colour::INK, Anchor::Middle))?;
        let [(left, top), (right, bottom)] = axes(canvas, x, y)?;
        let on_page = |(x, y): Point| (left + x * (right - left), bottom + y * (top - bottom));
        for layer in &layers {
            paint(canvas, layer.look, &layer.points, on_page)?;
        }
        if let Some(text) = &chart.notice {
            notice(canvas, text, on_page((0.5, 0.5)))?;
        }
        for &(layer, (left, middle)) in &legend {
            let swatch: &[Point] = match layer.look.shape {
                Shape::Line => &[(0.0, 0.5), (1.0, 0.5)],
                Shape::Dots => &[(0.5, 0.5)],
                Shape::Area => &[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)],
                Shape::Boxes => &[(0.0, 0.0), (1.0, 1.0)],
            };
            paint(canvas, layer.look, swatch, |(x, y)| (left + x * SWATCH, middle + (y - 0.5) * 11.0))?;
            canvas.text(&layer.label, (left + SWATCH + 7.0, middle), TEXT)?;
        }
        (caption.iter().enumerate())
            .try_for_each(|(line, text)| canvas.text(text, (MARGIN, caption_at(line)), CAPTION))
    })
}

fn scales(chart: &Chart) -> (Scale, Scale) {
    let (mut xs, mut ys) = (Vec::new(), Vec::new());
    for series in &chart.series {
        for &(x, y) in &series.points {
            // Where a curve has left the plot, it does not stretch the other axis.
            let always = series.shape != Shape::Line;
            xs.extend((always || chart.y.admits(y)).then_some(x));
            ys.extend((always || chart.x.admits(x)).then_some(y));
        }
    }
    let markers = |vertical| {
        chart
            .markers
            .iter()
            .filter(|marker| marker.vertical == vertical)
            .map(|marker| marker.value)
            .collect_vec()
    };
    (chart.x.fit(&xs, &markers(true), 10), chart.y.fit(&ys, &markers(false), 8))
}

fn layers(chart: &Chart, x: &Scale, y: &Scale) -> Vec<Layer> {
    let label = |text: &str| shortened(text, 96);
    let mut coloured = 0;
    let data = chart.series.iter().map(|series| {
        let turn = if series.colour.is_none() { coloured } else { 0 };
        coloured += usize::from(series.colour.is_none());
        let look = Look {
            shape: series.shape,
            colour: series.colour.unwrap_or(Colour::nth(turn)),
            stroke: series.stroke.unwrap_or(Stroke::nth(turn / Colour::PALETTE.len())),
            width: 2.0,
        };
        let points = series.points.iter().map(|point| (x.share(point.0), y.share(point.1)));
        Layer { label: label(&series.label), look, points: points.collect() }
    });
    let markers = chart.markers.iter().enumerate().map(|(turn, marker): (usize, &Marker)| {
        let at = if marker.vertical { x } else { y }.share(marker.value);
        let points = if marker.vertical { vec![(at, 0.0), (at, 1.0)] } else { vec![(0.0, at), (1.0, at)] };
        let colour = [Colour::INK, Colour(0x99, 0x99, 0x99)][turn / 3 % 2];
        let look = Look { shape: Shape::Line, colour, stroke: Stroke::nth(turn + 1), width: 1.25 };
        let note = if in_view(at) { "" } else { " (off scale)" };
        Layer { label: label(&marker.label) + note, look, points }
    });
    data.chain(markers).collect()
}

/// Each labelled layer with the left end of its swatch: in one row if they fit, and else in columns.
fn legend(layers: &[Layer]) -> Vec<(&Layer, Pixel)> {
    const GAP: f64 = 18.0;
    let labelled = layers.iter().filter(|layer| !layer.label.is_empty()).collect_vec();
    let widths =
        labelled.iter().map(|layer| SWATCH + 7.0 + text_width(&layer.label, TEXT.0) + GAP).collect_vec();
    let column_widths = |columns: usize| {
        let widest = |column| widths.iter().skip(column).step_by(columns).copied().fold(0.0, f64::max);
        (0..columns).map(widest).collect_vec()
    };
    let fits = |widths: &Vec<f64>| widths.iter().sum::<f64>() - GAP <= WIDTH - 2.0 * MARGIN;
    let columns = (1..=widths.len().min(12)).rev().map(column_widths).find(fits).unwrap_or(vec![0.0]);
    let place = |turn: usize| {
        let left = MARGIN + columns[..turn % columns.len()].iter().sum::<f64>();
        (left, PLOT_BOTTOM + (1 + turn / columns.len()) as f64 * LINE_HEIGHT)
    };
    labelled.iter().enumerate().map(|(turn, &layer)| (layer, place(turn))).collect()
}

/// Draws the axes and the grid, and gives the top left and bottom right corners of the plot.
fn axes(canvas: &Canvas, mut x: Scale, y: Scale) -> io::Result<[Pixel; 2]> {
    let widest = |scale: &Scale| scale.ticks.iter().map(|tick| text_width(&tick.1, 12.0)).fold(0.0, f64::max);
    let y_labels = widest(&y) + 38.0;
    // Names on the x axis give way to one another.
    let room = (WIDTH - 2.0 * MARGIN - y_labels) / x.ticks.len().max(1) as f64;
    if widest(&x) > room {
        x.ticks.iter_mut().for_each(|tick| tick.1 = shortened(&tick.1, columns_in(room, 13.0)));
    }
    let frame = [(MARGIN / 2.0, PLOT_TOP), (WIDTH - MARGIN - 8.0, PLOT_BOTTOM)];
    grid::draw(canvas, frame, (x, 46.0), (y, y_labels))
}

/// `text` on a pale box around `middle`.
fn notice(canvas: &Canvas, text: &str, middle: Pixel) -> io::Result<()> {
    const HALF_WIDTH: f64 = 250.0;
    let lines = wrapped(&text.replace('`', ""), columns_in(2.0 * (HALF_WIDTH - 12.0), TEXT.0));
    let half = LINE_HEIGHT * (lines.len() + 1) as f64 / 2.0;
    let corners = [-1.0, 1.0].map(|side| (middle.0 + side * HALF_WIDTH, middle.1 + side * half));
    canvas.rectangle(corners, Colour(0xf2, 0xf4, 0xf7), 0.92)?;
    lines.iter().zip(1..).try_for_each(|(text, line)| {
        let at = (middle.0, middle.1 - half + f64::from(line) * LINE_HEIGHT);
        canvas.text(text, at, Type(TEXT.0, Colour::INK, Anchor::Middle))
    })
}

fn in_view(share: f64) -> bool {
    (-1e-9..=1.0 + 1e-9).contains(&share)
}

/// Draws as much of `points` as lies in the unit square.
fn paint(canvas: &Canvas, look: Look, points: &[Point], on_page: impl Fn(Point) -> Pixel) -> io::Result<()> {
    let is_number = |point: &Point| !point.0.is_nan() && !point.1.is_nan();
    let held = |&(x, y): &Point| on_page((x.clamp(0.0, 1.0), y.clamp(0.0, 1.0)));
    match look.shape {
        Shape::Line => visible_runs(points).iter().try_for_each(|run| {
            canvas.line(&run.iter().map(held).collect_vec(), look.colour, look.width, look.stroke)
        }),
        Shape::Dots => (points.iter().filter(|point| in_view(point.0) && in_view(point.1)).map(held))
            .unique_by(|&(x, y)| (x as i32, y as i32))
            .try_for_each(|at| canvas.dot(at, 3.0, look.colour)),
        Shape::Area => canvas.polygon(
            &points.iter().filter(|point| is_number(point)).map(held).collect_vec(),
            look.colour,
            0.25,
        ),
        Shape::Boxes => (points.iter().tuples())
            .filter(|(a, b)| is_number(a) && is_number(b) && a.0.max(b.0) >= 0.0 && a.0.min(b.0) <= 1.0)
            .map(|(a, b)| (held(a), held(b)))
            // A box keeps the width of a hairline, however short it is.
            .map(|(a, b)| {
                [(a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0).max(a.0.min(b.0) + 0.75), a.1.max(b.1))]
            })
            .unique_by(|corners| corners.map(|(x, y)| ((2.0 * x) as i32, y as i32)))
            .try_for_each(|corners| canvas.rectangle(corners, look.colour, 0.8)),
    }
}

/// The stretches of the line through `points` that lie in the unit square.
fn visible_runs(points: &[Point]) -> Vec<Vec<Point>> {
    let mut runs: Vec<Vec<Point>> = Vec::new();
    for (from, to) in points.iter().tuple_windows().filter_map(|(&a, &b)| clipped(a, b)) {
        match runs.last_mut() {
            Some(run) if run.last() == Some(&from) => run.push(to),
            _ => runs.push(vec![from, to]),
        }
    }
    runs
}

/// The part of the segment from `a` to `b` that lies in the unit square.
fn clipped(a: Point, b: Point) -> Option<(Point, Point)> {
    let (mut enter, mut leave) = (0f64, 1f64);
    for (from, to) in [(a.0, b.0), (a.1, b.1)] {
        if from.is_nan() || to.is_nan() || from == to && !in_view(from) {
            return None;
        } else if !(in_view(from) && in_view(to)) {
            let (at_zero, at_one) = (from / (from - to), (from - 1.0) / (from - to));
            (enter, leave) = (enter.max(at_zero.min(at_one)), leave.min(at_zero.max(at_one)));
        }
    }
    let along = |t: f64| if t == 1.0 { b } else { (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1)) };
    (enter < leave).then(|| (along(enter), along(leave)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_the_plot_is_cut_at_the_edge_and_not_drawn_along_it() {
        let runs = visible_runs(&[(0.0, 0.5), (0.25, 0.5), (0.25, -0.5), (0.5, -0.5), (1.0, 0.5)]);
        assert_eq!(runs, [vec![(0.0, 0.5), (0.25, 0.5), (0.25, 0.0)], vec![(0.75, 0.0), (1.0, 0.5)]]);
    }
}
