//! The axes, the grid and their labels, which plotters lays out.

use std::io;

use plotters::prelude::*;

use super::Colour;
use super::axis::Scale;
use super::canvas::{Canvas, Pixel};
use crate::output::text::harmless;

/// plotters rounds to whole units, so it draws this many times too large, and its picture is scaled down.
const ENLARGED: f64 = 4.0;
/// The SVG back end divides the size of a font by this.
const FONT_FACTOR: f64 = 1.24;

fn units(pixels: f64) -> u32 {
    (pixels * ENLARGED).round() as u32
}

/// Draws two axes, each with the room for its labels, between the corners of `frame`. Gives the top left
/// and bottom right corners of the plot.
pub(super) fn draw(
    canvas: &Canvas,
    frame: [Pixel; 2],
    x: (Scale, f64),
    y: (Scale, f64),
) -> io::Result<[Pixel; 2]> {
    /// Room for a label that stands out past the end of its axis.
    const OVERHANG: f64 = 32.0;
    let rgb = |Colour(red, green, blue)| RGBColor(red, green, blue);
    let font = |size: f64| ("sans-serif", size * ENLARGED * FONT_FACTOR).into_font().color(&rgb(Colour::INK));
    let titles = [&x.0, &y.0].map(|scale| harmless(&scale.title).into_owned());
    let [(left, top), (right, bottom)] = frame;
    let mut svg = String::new();
    let (across, down) = {
        let page =
            SVGBackend::with_string(&mut svg, (units(right + OVERHANG), units(bottom))).into_drawing_area();
        let mut plot = ChartBuilder::on(&page)
            .margin_top(units(top))
            .margin_left(units(left))
            .margin_right(units(OVERHANG))
            .x_label_area_size(units(x.1))
            .y_label_area_size(units(y.1))
            .build_cartesian_2d(x.0, y.0)
            .map_err(io::Error::other)?;
        plot.configure_mesh()
            .x_labels(100)
            .y_labels(100)
            .max_light_lines(0)
            .bold_line_style(RGBColor(0xe4, 0xe4, 0xe4).stroke_width(units(1.0)))
            .axis_style(rgb(Colour::GREY).stroke_width(units(1.0)))
            .set_all_tick_mark_size(units(4.0))
            .label_style(font(12.0))
            .axis_desc_style(font(13.0))
            .x_desc(&titles[0])
            .y_desc(&titles[1])
            .draw()
            .map_err(io::Error::other)?;
        page.present().map_err(io::Error::other)?;
        plot.plotting_area().get_pixel_range()
    };
    canvas.element(format_args!("<g transform=\"scale({})\">\n{svg}</g>", 1.0 / ENLARGED))?;
    let corner = |x: i32, y: i32| (f64::from(x) / ENLARGED, f64::from(y) / ENLARGED);
    Ok([corner(across.start, down.start), corner(across.end - 1, down.end - 1)])
}
