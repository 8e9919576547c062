//! The SVG page that plotters draws on.

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;
pub(crate) use plotters::style::text_anchor::HPos;
use plotters::style::text_anchor::{Pos, VPos};
use unicode_width::UnicodeWidthChar;

use super::{Colour, Stroke};
use crate::text::{harmless, left_to_right, markup};

/// plotters rounds to whole units, so a pixel has this many.
pub(super) const UNITS: f64 = 4.0;
/// Its SVG back end divides the size of a font by this.
const FONT_FACTOR: f64 = 1.24;
pub(super) const IN_MEMORY: &str = "drawing into a string does not fail";

/// A place on the page in pixels, from its top left corner.
pub(crate) type Pixel = (f64, f64);

pub(super) fn units(pixels: f64) -> u32 {
    (pixels * UNITS).round() as u32
}

pub(super) fn place((x, y): Pixel) -> (i32, i32) {
    (units(x) as i32, units(y) as i32)
}

/// The size in pixels and the colour of a text, and the point of it, halfway up, that lies at its position.
#[derive(Clone, Copy)]
pub(crate) struct Type(pub f64, pub Colour, pub HPos);

pub(super) fn font(size: f64, colour: Colour) -> TextStyle<'static> {
    ("sans-serif", size * UNITS * FONT_FACTOR).into_font().color(&RGBColor::from(colour))
}

/// A white page. What is drawn later lies on top.
pub(crate) struct Page {
    svg: String,
    size: (u32, u32),
}

impl Page {
    /// Screen readers announce `title`.
    pub(crate) fn new(title: &str, size: Pixel) -> Self {
        let (width, height) = (size.0.ceil(), size.1.ceil());
        let size = (units(width), units(height));
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {} {}\" \
             role=\"img\" stroke-linejoin=\"round\">\n<title>{}</title>\n",
            size.0,
            size.1,
            markup(title)
        );
        let mut page = Self { svg, size };
        page.layer(Stroke::Solid, |canvas| {
            canvas.rectangle([(0.0, 0.0), (width, height)], Colour::WHITE, 1.0)
        });
        page
    }

    /// Adds what `paint` draws, with all its lines in one stroke. plotters' own dashed lines take an element
    /// for each dash, and make a file several times as long.
    pub(crate) fn layer<T>(&mut self, stroke: Stroke, paint: impl FnOnce(&Canvas) -> T) -> T {
        self.svg += &match stroke {
            Stroke::Solid => "<g>".to_owned(),
            _ => format!("<g stroke-dasharray=\"{}\">", stroke.dashes().into_iter().map(units).join(" ")),
        };
        let painted = paint(&Canvas(SVGBackend::with_string(&mut self.svg, self.size).into_drawing_area()));
        self.svg += "</g>\n";
        painted
    }

    pub(crate) fn into_svg(self) -> String {
        self.svg + "</svg>\n"
    }
}

/// One layer of a page, in pixels.
pub(crate) struct Canvas<'a>(pub(super) DrawingArea<SVGBackend<'a>, Shift>);

impl Canvas<'_> {
    pub(crate) fn text(&self, text: &str, at: Pixel, Type(size, colour, anchor): Type) {
        let style = font(size, colour).pos(Pos::new(anchor, VPos::Center));
        self.0.draw_text(&left_to_right(&harmless(text)), &style, place(at)).expect(IN_MEMORY);
    }

    pub(crate) fn line(&self, ends: [Pixel; 2], colour: Colour, width: f64) {
        let style = RGBColor::from(colour).stroke_width(units(width));
        self.0.draw(&PathElement::new(ends.map(place), style)).expect(IN_MEMORY);
    }

    pub(crate) fn rectangle(&self, corners: [Pixel; 2], colour: Colour, opacity: f64) {
        let style = RGBColor::from(colour).mix(opacity).filled();
        self.0.draw(&Rectangle::new(corners.map(place), style)).expect(IN_MEMORY);
    }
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
