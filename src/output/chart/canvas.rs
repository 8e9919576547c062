//! An SVG page with colours, text and lines, for charts and for pictures that have no axes.

use std::cell::RefCell;
use std::fmt;
use std::io::{self, Write};

use itertools::Itertools;
use unicode_width::UnicodeWidthChar;

use crate::output::text::{harmless, markup};

/// Places are rounded to this share of a pixel, which no eye can tell and keeps files short.
const GRAIN: f64 = 0.25;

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
}

/// As SVG and CSS write it.
impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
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

/// A white page. Lengths are in pixels, and what is drawn later lies on top.
pub(crate) struct Canvas {
    svg: RefCell<Vec<u8>>,
}

/// The SVG of what `paint` puts on a page of `size`. Screen readers announce `title`.
pub(crate) fn picture(
    title: &str,
    size: Pixel,
    paint: impl FnOnce(&Canvas) -> io::Result<()>,
) -> io::Result<String> {
    let (width, height) = (size.0.ceil(), size.1.ceil());
    let canvas = Canvas { svg: RefCell::default() };
    canvas.element(format_args!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"sans-serif\" stroke-linejoin=\"round\">\n\
         <title>{}</title>",
        markup(title)
    ))?;
    canvas.rectangle([(0.0, 0.0), (width, height)], Colour::WHITE, 1.0)?;
    paint(&canvas)?;
    canvas.element(format_args!("</svg>"))?;
    String::from_utf8(canvas.svg.into_inner()).map_err(io::Error::other)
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

fn rounded((x, y): Pixel) -> Pixel {
    ((x / GRAIN).round() * GRAIN, (y / GRAIN).round() * GRAIN)
}

/// `points` as SVG lists them, less those that add nothing to a line through them.
fn corners(points: &[Pixel]) -> String {
    let mut kept: Vec<Pixel> = Vec::new();
    for next in points.iter().copied().map(rounded) {
        let between = |a: f64, b: f64, c: f64| (a.min(c)..=a.max(c)).contains(&b);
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
    kept.iter().format_with(" ", |(x, y), put| put(&format_args!("{x},{y}"))).to_string()
}

impl Canvas {
    /// Adds markup as it is.
    pub(super) fn element(&self, element: fmt::Arguments) -> io::Result<()> {
        writeln!(self.svg.borrow_mut(), "{element}")
    }

    pub(crate) fn text(&self, text: &str, at: Pixel, Type(size, colour, anchor): Type) -> io::Result<()> {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let ((x, y), text) = (rounded(at), markup(text));
        self.element(format_args!(
            r#"<text x="{x}" y="{y}" dy=".3em" text-anchor="{anchor}" font-size="{size:.1}" fill="{colour}">{text}</text>"#
        ))
    }

    pub(crate) fn line(
        &self,
        points: &[Pixel],
        colour: Colour,
        width: f64,
        stroke: Stroke,
    ) -> io::Result<()> {
        let dashes = match stroke {
            Stroke::Solid => "",
            Stroke::Dashed => r#" stroke-dasharray="8 5""#,
            Stroke::Dotted => r#" stroke-dasharray="2.5 3.5""#,
        };
        let points = corners(points);
        self.element(format_args!(
            r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>"#
        ))
    }

    pub(crate) fn dot(&self, at: Pixel, radius: f64, colour: Colour) -> io::Result<()> {
        let (x, y) = rounded(at);
        self.element(format_args!(r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{colour}"/>"#))
    }

    pub(crate) fn polygon(&self, points: &[Pixel], colour: Colour, opacity: f64) -> io::Result<()> {
        let points = corners(points);
        self.element(format_args!(r#"<polygon points="{points}" fill="{colour}" opacity="{opacity}"/>"#))
    }

    pub(crate) fn rectangle(&self, corners: [Pixel; 2], colour: Colour, opacity: f64) -> io::Result<()> {
        let [a, b] = corners.map(rounded);
        let (x, y, width, height) = (a.0.min(b.0), a.1.min(b.1), (a.0 - b.0).abs(), (a.1 - b.1).abs());
        self.element(format_args!(
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{colour}" opacity="{opacity}"/>"#
        ))
    }
}
