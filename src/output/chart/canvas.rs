//! An SVG page with colours, text and lines, for charts and for pictures that have no axes.

use std::io;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::UnicodeWidthChar;

use crate::output::text::{harmless, markup};

/// plotters rounds to whole units, so the page has this many of them to a pixel.
const FINE: f64 = 4.0;

/// plotters would draw each dash as an element of its own, which makes a file ten times larger. So a
/// broken line is drawn whole, with an opacity that [`picture`] turns into these lengths of dash and gap.
const DASHES: [(Stroke, f64, [f64; 2]); 2] =
    [(Stroke::Dashed, 0.99, [8.0, 5.0]), (Stroke::Dotted, 0.98, [2.5, 3.5])];

/// A place on the page in pixels, from its top left corner.
pub(crate) type Pixel = (f64, f64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    pub(crate) const INK: Self = Self(0x22, 0x22, 0x22);
    pub(crate) const GREY: Self = Self(0x66, 0x66, 0x66);
    pub(crate) const WHITE: Self = Self(0xff, 0xff, 0xff);

    /// Okabe and Ito's colours, which colour-blind readers tell apart, less the yellow that is faint
    /// on white.
    pub(super) const PALETTE: [Self; 6] = [
        Self(0x00, 0x72, 0xb2),
        Self(0xd5, 0x5e, 0x00),
        Self(0x00, 0x9e, 0x73),
        Self(0xcc, 0x79, 0xa7),
        Self(0xe6, 0x9f, 0x00),
        Self(0x56, 0xb4, 0xe9),
    ];

    /// The colour for the `index`th of several unordered things.
    pub(crate) fn nth(index: usize) -> Self {
        Self::PALETTE[index % Self::PALETTE.len()]
    }

    /// A colour for a `share` from 0 to 1. It darkens steadily, so the order survives in grey.
    pub(crate) fn ramp(share: f64) -> Self {
        const STOPS: [[f64; 3]; 4] =
            [[190., 215., 70.], [45., 170., 130.], [50., 100., 145.], [68., 1., 84.]];
        let along = share.clamp(0.0, 1.0) * 3.0;
        let stop = (along as usize).min(2);
        let mix = |channel: usize| {
            let (from, to) = (STOPS[stop][channel], STOPS[stop + 1][channel]);
            (from + (to - from) * (along - stop as f64)).round() as u8
        };
        Self(mix(0), mix(1), mix(2))
    }

    pub(super) fn rgb(self) -> RGBColor {
        RGBColor(self.0, self.1, self.2)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stroke {
    Solid,
    Dashed,
    Dotted,
}

impl Stroke {
    pub(crate) fn nth(index: usize) -> Self {
        [Self::Solid, Self::Dashed, Self::Dotted][index % 3]
    }
}

/// The point of a text, halfway up, that lies at its position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// The size in pixels, the colour and the anchor of a text.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Type(pub f64, pub Colour, pub Anchor);

/// A white page. Lengths are in pixels.
pub(crate) struct Canvas<'a> {
    pub(super) area: DrawingArea<SVGBackend<'a>, Shift>,
}

/// The SVG of what `paint` puts on a page of `size`. Screen readers announce `title`.
pub(crate) fn picture(
    title: &str,
    size: Pixel,
    paint: impl FnOnce(&Canvas) -> io::Result<()>,
) -> io::Result<String> {
    let (width, height) = (size.0.ceil(), size.1.ceil());
    let (across, down) = (units(width) as u32, units(height) as u32);
    let mut svg = String::new();
    {
        let canvas = Canvas { area: SVGBackend::with_string(&mut svg, (across, down)).into_drawing_area() };
        canvas.area.fill(&WHITE).map_err(io::Error::other)?;
        paint(&canvas)?;
        canvas.area.present().map_err(io::Error::other)?;
    }
    for (_, opacity, [dash, gap]) in DASHES {
        let dashes = format!("<polyline fill=\"none\" stroke-dasharray=\"{} {}\"", units(dash), units(gap));
        svg = svg.replace(&format!("<polyline fill=\"none\" opacity=\"{opacity}\""), &dashes);
    }
    let body = svg.split_once('>').map_or("", |(_, body)| body);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {across} {down}\" role=\"img\" stroke-linejoin=\"round\">\n<title>{}</title>{body}",
        markup(title)
    ))
}

/// About how wide `text` is. The viewer picks the font, so this allows for a wide one.
pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    let ems = |c: char| match c {
        'W' | 'M' | 'm' | '%' | '…' | '→' => 0.95,
        'A'..='Z' | 'w' | '=' | '<' | '>' => 0.72,
        ' ' | '.' | ',' | ':' | 'i' | 'j' | 'l' | 'f' | 'r' | 't' | '(' | ')' | '-' => 0.37,
        _ => 0.63 * c.width().unwrap_or(0) as f64,
    };
    harmless(text).chars().map(ems).sum::<f64>() * size
}

/// About how many characters of prose fit into `width`.
pub(crate) fn columns_in(width: f64, size: f64) -> usize {
    (width / (size * 0.54)) as usize
}

pub(super) fn units(pixels: f64) -> i32 {
    (pixels * FINE).round() as i32
}

pub(super) fn pixels(units: i32) -> f64 {
    f64::from(units) / FINE
}

pub(super) fn font(size: f64, colour: Colour) -> TextStyle<'static> {
    // The SVG back end divides a font's size by 1.24.
    ("sans-serif", size * FINE * 1.24).into_font().color(&colour.rgb())
}

fn place((x, y): Pixel) -> (i32, i32) {
    (units(x), units(y))
}

/// `points` in the page's units, less those that add nothing to a line through them.
fn corners(points: &[Pixel]) -> Vec<(i32, i32)> {
    let mut kept: Vec<(i32, i32)> = Vec::new();
    for next in points.iter().copied().map(place) {
        let between = |a: i32, b: i32, c: i32| (a.min(c)..=a.max(c)).contains(&b);
        match kept[..] {
            [.., last] if last == next => continue,
            [.., a, b]
                if (a.0 == next.0 || a.1 == next.1)
                    && between(a.0, b.0, next.0)
                    && between(a.1, b.1, next.1) =>
            {
                kept.pop();
            }
            _ => {}
        }
        kept.push(next);
    }
    kept
}

impl Canvas<'_> {
    pub(crate) fn text(&self, text: &str, at: Pixel, Type(size, colour, anchor): Type) -> io::Result<()> {
        let side = match anchor {
            Anchor::Start => HPos::Left,
            Anchor::Middle => HPos::Center,
            Anchor::End => HPos::Right,
        };
        let style = font(size, colour).pos(Pos::new(side, VPos::Center));
        self.area.draw_text(&harmless(text), &style, place(at)).map_err(io::Error::other)
    }

    pub(crate) fn line(
        &self,
        points: &[Pixel],
        colour: Colour,
        width: f64,
        stroke: Stroke,
    ) -> io::Result<()> {
        let opacity = DASHES.iter().find(|dashes| dashes.0 == stroke).map_or(1.0, |dashes| dashes.1);
        let style = colour.rgb().mix(opacity).stroke_width(units(width) as u32);
        self.area.draw(&PathElement::new(corners(points), style)).map_err(io::Error::other)
    }

    pub(crate) fn dot(&self, at: Pixel, radius: f64, colour: Colour) -> io::Result<()> {
        self.area
            .draw(&Circle::new(place(at), units(radius), colour.rgb().filled()))
            .map_err(io::Error::other)
    }

    pub(crate) fn polygon(&self, points: &[Pixel], colour: Colour, opacity: f64) -> io::Result<()> {
        self.area.draw(&Polygon::new(corners(points), colour.rgb().mix(opacity))).map_err(io::Error::other)
    }

    pub(crate) fn rectangle(&self, corners: [Pixel; 2], colour: Colour, opacity: f64) -> io::Result<()> {
        let style = colour.rgb().mix(opacity).filled();
        self.area.draw(&Rectangle::new(corners.map(place), style)).map_err(io::Error::other)
    }
}
