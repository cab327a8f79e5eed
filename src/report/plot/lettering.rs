//! How text is set, in the built-in fonts: DejaVu Sans, and Unifont's bitmaps for the characters
//! that it lacks.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use plotters::style::{FontStyle, FontTransform, IntoFont, TextStyle, register_font};

use super::canvas::Point;
use super::colour::{Colour, INK};

const FAMILY: &str = "sans-serif";
/// From the middle of a capital up to where plotters starts a line, as a share of the size.
pub(super) const RISE: f64 = 0.19;

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    let bytes = dejavu::sans::regular();
    let registered = register_font(FAMILY, FontStyle::Normal, bytes).ok();
    registered
        .and(FontRef::try_from_slice(bytes).ok())
        .expect("the font is built in")
});

pub(super) const FALLBACK_ROWS: usize = 16;

/// The bitmap of a character that the main font lacks.
pub(super) fn fallback(character: char) -> Option<&'static unifont::Glyph> {
    unifont::get_glyph(character)
        .filter(|_| FONT.glyph_id(character).0 == 0 && !character.is_control())
}

/// Text is always centred on its point in the direction of its height.
#[derive(Clone, Copy)]
pub struct Lettering {
    pub size: f64,
    pub(super) colour: Colour,
    /// The share of its width that lies before its point.
    pub(super) anchor: f64,
    pub(super) upright: bool,
}

impl Lettering {
    pub const LEFT: Self = Self {
        size: 18.0,
        colour: INK,
        anchor: 0.0,
        upright: false,
    };
    pub const CENTRE: Self = Self {
        anchor: 0.5,
        ..Self::LEFT
    };
    pub const RIGHT: Self = Self {
        anchor: 1.0,
        ..Self::LEFT
    };
    pub const TITLE: Self = Self {
        size: 24.0,
        ..Self::LEFT
    };
    /// Reads from bottom to top.
    pub const UPRIGHT: Self = Self {
        upright: true,
        ..Self::CENTRE
    };

    /// The size that CSS gives to type of the same height.
    pub(super) fn em(&self) -> f64 {
        self.size * f64::from(FONT.units_per_em().unwrap_or(1.0) / FONT.height_unscaled())
    }

    pub fn sized(self, size: f64) -> Self {
        Self { size, ..self }
    }

    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub fn width(&self, text: &str) -> f64 {
        text.chars()
            .map(|character| self.bearing_and_advance(character).1)
            .sum()
    }

    /// The text, cut short with an ellipsis if it is wider than `width`.
    pub fn fitted(&self, text: &str, width: f64) -> String {
        let mut kept: String = text
            .chars()
            .take(300)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        if self.width(&kept) <= width {
            return kept;
        }
        while kept.pop().is_some() && self.width(&kept) + self.size > width {}
        kept + "…"
    }

    /// Where to draw each character by itself. Plotters ignores side bearings, so that its own J
    /// runs into the next letter.
    pub(super) fn placed(&self, text: &str, (x, y): Point) -> Vec<(char, Point)> {
        let (mut pen, rise) = (-self.anchor * self.width(text), RISE * self.size);
        let place = |character| {
            let (bearing, advance) = self.bearing_and_advance(character);
            let along = pen + bearing;
            pen += advance;
            (
                character,
                if self.upright {
                    (x - rise, y - along)
                } else {
                    (x + along, y - rise)
                },
            )
        };
        text.chars().map(place).collect()
    }

    pub(super) fn style(&self) -> TextStyle<'static> {
        LazyLock::force(&FONT);
        let turn = if self.upright {
            FontTransform::Rotate270
        } else {
            FontTransform::None
        };
        (FAMILY, self.size)
            .into_font()
            .transform(turn)
            .color(&self.colour)
    }

    fn bearing_and_advance(&self, character: char) -> (f64, f64) {
        if let Some(glyph) = fallback(character) {
            return (
                0.0,
                self.size * glyph.get_width() as f64 / FALLBACK_ROWS as f64,
            );
        }
        let (font, glyph) = (FONT.as_scaled(self.size as f32), FONT.glyph_id(character));
        (
            font.h_side_bearing(glyph).into(),
            font.h_advance(glyph).into(),
        )
    }
}
