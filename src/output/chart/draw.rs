//! The layout of a chart: title, plot, legend and caption, from top to bottom.

use itertools::{Itertools, chain};
use plotters::prelude::*;

use super::axis::{Scale, Ticks};
use super::canvas::{
    Canvas, HPos, IN_MEMORY, Page, Pixel, Type, UNITS, columns_in, font, place, text_width, units,
};
use super::series::{Point, Series, Shape};
use super::{Chart, Colour, Stroke};
use crate::text::{harmless, shortened, wrapped};

const WIDTH: f64 = 880.0;
const MARGIN: f64 = 24.0;
const PLOT_TOP: f64 = 48.0;
/// The bottom of the plot with its x axis.
const PLOT_BOTTOM: f64 = 480.0;
const LINE_HEIGHT: f64 = 19.0;
const CAPTION_LINE_HEIGHT: f64 = 16.0;
const SWATCH: f64 = 28.0;
/// The least width of a box, as a share of the plot's.
const HAIRLINE: f64 = 1e-3;
const TEXT: Type = Type(13.0, Colour::INK, HPos::Left);
const CAPTION: Type = Type(12.0, Colour::GREY, HPos::Left);

pub(super) fn chart(chart: &Chart) -> String {
    let (x, y) = scales(chart);
    let fitted = |series: &Series| {
        let points = series.points.iter().map(|point| (x.share(point.0), y.share(point.1)));
        let points = visible(series.shape, points.filter(|(x, y)| !x.is_nan() && !y.is_nan()).collect());
        let note = if series.shape == Shape::Marker && points.is_empty() { " (off scale)" } else { "" };
        Series { label: shortened(&series.label, 96) + note, points, ..*series }
    };
    let all = chain(&chart.series, &chart.markers).map(fitted).collect_vec();
    let keys = legend(&all);
    let legend_bottom = keys.iter().flatten().last().map_or(PLOT_BOTTOM, |at| at.1 + LINE_HEIGHT / 2.0);
    let columns = columns_in(WIDTH - 2.0 * MARGIN, CAPTION.0);
    let caption = chart.caption.iter().flat_map(|text| wrapped(text, columns)).collect_vec();
    let caption_at = |line: usize| legend_bottom + (line + 1) as f64 * CAPTION_LINE_HEIGHT;

    let mut page = Page::new(&chart.title, (WIDTH, caption_at(caption.len())));
    let plot = page.layer(Stroke::Solid, |canvas| {
        let title = shortened(&chart.title, columns_in(WIDTH - 2.0 * MARGIN, 17.0));
        let size = ((WIDTH - 2.0 * MARGIN) / text_width(&title, 1.0)).min(16.0);
        canvas.text(&title, (WIDTH / 2.0, 24.0), Type(size, Colour::INK, HPos::Center));
        for (line, text) in caption.iter().enumerate() {
            canvas.text(text, (MARGIN, caption_at(line)), CAPTION);
        }
        axes(canvas, x, y)
    });
    for (series, key) in all.iter().zip(keys) {
        page.layer(series.stroke.unwrap_or(Stroke::Solid), |canvas| {
            paint(canvas, plot, series, &series.points);
            if let Some((left, middle)) = key {
                let swatch = [(left, middle - 5.5), (left + SWATCH, middle + 5.5)];
                paint(canvas, swatch, series, series.shape.swatch());
                canvas.text(&series.label, (left + SWATCH + 7.0, middle), TEXT);
            }
        });
    }
    if let Some(text) = &chart.notice {
        page.layer(Stroke::Solid, |canvas| notice(canvas, text, plot));
    }
    page.into_svg()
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
    let (across, up): (Vec<_>, Vec<_>) = chart.markers.iter().map(|marker| marker.points[0]).unzip();
    (chart.x.fit(&xs, &across, 10), chart.y.fit(&ys, &up, 8))
}

/// The left end of each labelled series' swatch: in one row if they fit, and else in columns.
fn legend(all: &[Series]) -> Vec<Option<Pixel>> {
    const GAP: f64 = 18.0;
    let labels = all.iter().map(|series| &series.label).filter(|label| !label.is_empty());
    let widths = labels.map(|label| SWATCH + 7.0 + text_width(label, TEXT.0) + GAP).collect_vec();
    let column_widths = |columns: usize| {
        let widest = |column| widths.iter().skip(column).step_by(columns).copied().fold(0.0, f64::max);
        (0..columns).map(widest).collect_vec()
    };
    let fits = |widths: &Vec<f64>| widths.iter().sum::<f64>() - GAP <= WIDTH - 2.0 * MARGIN;
    let columns = (1..=widths.len().min(12)).rev().map(column_widths).find(fits).unwrap_or(vec![0.0]);
    let mut places = (0..).map(|turn: usize| {
        let left = MARGIN + columns[..turn % columns.len()].iter().sum::<f64>();
        (left, PLOT_BOTTOM + (1 + turn / columns.len()) as f64 * LINE_HEIGHT)
    });
    all.iter().map(|series| if series.label.is_empty() { None } else { places.next() }).collect()
}

/// Draws the axes and the grid, and gives the top left and bottom right corners of the plot.
fn axes(canvas: &Canvas, mut x: Scale, y: Scale) -> [Pixel; 2] {
    let widest = |ticks: &Ticks| ticks.0.iter().map(|tick| text_width(&tick.1, 12.0)).fold(0.0, f64::max);
    let y_labels = widest(&y.ticks) + 38.0;
    // Names on the x axis give way to one another.
    let room = (WIDTH - 2.0 * MARGIN - y_labels) / x.ticks.0.len().max(1) as f64;
    if widest(&x.ticks) > room {
        x.ticks.0.iter_mut().for_each(|tick| tick.1 = shortened(&tick.1, columns_in(room, 13.0)));
    }
    let mut plot = ChartBuilder::on(&canvas.0.split_vertically(units(PLOT_BOTTOM)).0)
        .margin_top(units(PLOT_TOP))
        .margin_left(units(MARGIN / 2.0))
        .margin_right(units(MARGIN + 8.0))
        .x_label_area_size(units(46.0))
        .y_label_area_size(units(y_labels))
        .build_cartesian_2d(x.ticks, y.ticks)
        .expect(IN_MEMORY);
    plot.configure_mesh()
        .x_labels(100)
        .y_labels(100)
        .max_light_lines(0)
        .bold_line_style(RGBColor(0xe4, 0xe4, 0xe4).stroke_width(units(1.0)))
        .axis_style(RGBColor::from(Colour::GREY).stroke_width(units(1.0)))
        .set_all_tick_mark_size(units(4.0))
        .label_style(font(12.0, Colour::INK))
        .axis_desc_style(font(13.0, Colour::INK))
        .x_desc(harmless(&x.title))
        .y_desc(harmless(&y.title))
        .draw()
        .expect(IN_MEMORY);
    let (across, down) = plot.plotting_area().get_pixel_range();
    [(across.start, down.start), (across.end, down.end)]
        .map(|(x, y)| (f64::from(x) / UNITS, f64::from(y) / UNITS))
}

/// `text` on a pale box in the middle of `plot`.
fn notice(canvas: &Canvas, text: &str, [(left, top), (right, bottom)]: [Pixel; 2]) {
    const HALF_WIDTH: f64 = 250.0;
    let middle = ((left + right) / 2.0, (top + bottom) / 2.0);
    let lines = wrapped(&text.replace('`', ""), columns_in(2.0 * (HALF_WIDTH - 12.0), TEXT.0));
    let half = LINE_HEIGHT * (lines.len() + 1) as f64 / 2.0;
    let corners = [-1.0, 1.0].map(|side| (middle.0 + side * HALF_WIDTH, middle.1 + side * half));
    canvas.rectangle(corners, Colour(0xf2, 0xf4, 0xf7), 0.92);
    for (text, line) in lines.iter().zip(1..) {
        let at = (middle.0, middle.1 - half + f64::from(line) * LINE_HEIGHT);
        canvas.text(text, at, Type(TEXT.0, Colour::INK, HPos::Center));
    }
}

/// Those of `points`, given as shares of the axes, that are drawn. plotters would draw the others on the edge.
fn visible(shape: Shape, points: Vec<Point>) -> Vec<Point> {
    let overlaps = |a: f64, b: f64| a.max(b) >= -1e-9 && a.min(b) <= 1.0 + 1e-9;
    let shows = |pair: &[Point]| overlaps(pair[0].0, pair[1].0) && overlaps(pair[0].1, pair[1].1);
    match shape {
        Shape::Line | Shape::Marker => {
            let ends = points.windows(2).positions(shows).minmax().into_option();
            ends.map_or(Vec::new(), |(first, last)| points[first..last + 2].to_vec())
        }
        Shape::Dots => points.into_iter().filter(|&point| shows(&[point, point])).collect(),
        Shape::Boxes => points.chunks_exact(2).filter(|corners| shows(corners)).flatten().copied().collect(),
        Shape::Area => points,
    }
}

/// Draws `points` as `series` is drawn, with the unit square between `corners`.
fn paint(canvas: &Canvas, corners: [Pixel; 2], series: &Series, points: &[Point]) {
    let [(left, top), (right, bottom)] = corners.map(place);
    let area = canvas.0.clone().shrink((left, top), (right - left, bottom - top));
    let mut plot =
        ChartBuilder::on(&area).build_cartesian_2d(Ticks::default(), Ticks::default()).expect(IN_MEMORY);
    let colour = RGBColor::from(series.colour.unwrap_or(Colour::INK));
    // What falls on the same spot is drawn once, which keeps a file short.
    let spot = |&(x, y): &Point| ((x * 2e3) as i32, (y * 1e3) as i32);
    let apart = points.iter().copied().dedup_by(|a, b| spot(a) == spot(b));
    match series.shape {
        Shape::Line | Shape::Marker => {
            plot.draw_series(LineSeries::new(apart, colour.stroke_width(units(series.width))))
        }
        Shape::Dots => plot.draw_series(apart.map(|at| Circle::new(at, units(3.0), colour.filled()))),
        Shape::Area => plot.draw_series([Polygon::new(apart.collect_vec(), colour.mix(0.25))]),
        Shape::Boxes => {
            let boxes = points.iter().tuples().map(|(&a, &b)| [a, (b.0.max(a.0 + HAIRLINE), b.1)]);
            let boxes = boxes.unique_by(|corners| corners.each_ref().map(spot));
            plot.draw_series(boxes.map(|corners| Rectangle::new(corners, colour.mix(0.8).filled())))
        }
    }
    .expect(IN_MEMORY);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_the_plot_ends_there_and_is_not_drawn_along_the_edge() {
        let steps = vec![(0.0, 0.5), (0.25, 0.5), (0.25, -0.5), (0.5, -0.5), (0.5, -0.7), (1.0, -0.7)];
        assert_eq!(visible(Shape::Line, steps.clone()), steps[..3]);
    }
}
