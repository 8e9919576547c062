//! Colours and dashes.

use std::fmt;

use plotters::style::RGBColor;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Colour(pub u8, pub u8, pub u8);

impl Colour {
    pub(crate) const INK: Self = Self(0x22, 0x22, 0x22);
    pub(crate) const GREY: Self = Self(0x66, 0x66, 0x66);
    pub(crate) const WHITE: Self = Self(0xff, 0xff, 0xff);

    /// Okabe and Ito's colours, which colour-blind readers tell apart, less the yellow that is faint
    /// on white.
    const PALETTE: [Self; 6] = [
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

impl From<Colour> for RGBColor {
    fn from(Colour(red, green, blue): Colour) -> Self {
        Self(red, green, blue)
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
    /// A dash, and then so many dots.
    DashAndDots(usize),
}

impl Stroke {
    /// The stroke that goes with [`Colour::nth`], so that no two lines have both alike. It is `first` until
    /// the colours come round again.
    pub(crate) fn nth(index: usize, first: Self) -> Self {
        match index / Colour::PALETTE.len() {
            0 => first,
            round => Self::DashAndDots(round),
        }
    }

    /// The same, for lines that may coincide: neighbours differ in stroke too, so the lower one shows.
    pub(crate) fn in_turn(index: usize) -> Self {
        Self::nth(index, [Self::Solid, Self::Dashed, Self::Dotted][index % 3])
    }

    /// The lengths in pixels of dashes and gaps, in turn.
    pub(super) fn dashes(self) -> Vec<f64> {
        match self {
            Self::Solid => vec![],
            Self::Dashed => vec![8.0, 5.0],
            Self::Dotted => vec![2.5, 3.5],
            Self::DashAndDots(dots) => [vec![10.0, 3.0], [2.0, 3.0].repeat(dots)].concat(),
        }
    }
}
