//! Text in the built-in fonts: DejaVu Sans, and Unifont's bitmaps for the characters that it lacks.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, ScaleFont, point};
use plotters::prelude::*;
use plotters::style::register_font;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::Canvas;
use super::colour::{INK, MUTED};
use super::geometry::Dot;
use crate::Result;

pub const BODY: Font = Font::new(155, INK, HPos::Left);
pub const TITLE: Font = Font::new(205, INK, HPos::Left);
pub const SUBTITLE: Font = Font::new(155, MUTED, HPos::Left);

/// Plotters takes a font's size to be this many ems.
pub const PLOTTERS_EMS: f64 = 1.24;
const FALLBACK_ROWS: f32 = 16.0;

static FACE: LazyLock<FontRef> = LazyLock::new(|| {
    let bytes = dejavu::sans::regular();
    let registered = register_font("sans-serif", FontStyle::Normal, bytes).ok();
    let face = registered.and(FontRef::try_from_slice(bytes).ok());
    face.expect("the font is built in")
});

#[derive(Clone, Copy)]
pub struct Font {
    /// The em, as in CSS.
    pub size: i32,
    colour: RGBColor,
    /// The side of a text that lies at its point. It is centred in height.
    side: HPos,
}

impl Font {
    pub const fn new(size: i32, colour: RGBColor, side: HPos) -> Self {
        Self { size, colour, side }
    }

    pub const fn centred(size: i32, colour: RGBColor) -> Self {
        Self::new(size, colour, HPos::Center)
    }

    pub fn style(self) -> TextStyle<'static> {
        LazyLock::force(&FACE);
        let Self { size, colour, side } = self;
        let font = ("sans-serif", PLOTTERS_EMS * f64::from(size)).into_font();
        font.color(&colour).pos(Pos::new(side, VPos::Center))
    }

    pub fn width(self, text: &str) -> i32 {
        let height = line_height(self.size as f32);
        text.chars().map(|c| advance(c, height)).sum::<f32>() as i32
    }

    /// The text on one line, cut short with an ellipsis if it is wider than `room`.
    pub fn fitted(self, text: &str, room: i32) -> String {
        let start: String = text.chars().take(300).collect();
        let mut kept = start.replace(char::is_control, " ");
        if self.width(&kept) <= room {
            return kept;
        }
        while kept.pop().is_some() && self.width(&kept) + self.size > room {}
        kept + "…"
    }

    /// Cut short if it would run off the canvas.
    pub fn write(self, canvas: &Canvas<impl DrawingBackend>, text: &str, at: Dot) -> Result<()> {
        let width = canvas.dim_in_pixel().0 as i32;
        let room = match self.side {
            HPos::Left => width - at.0 - self.size,
            HPos::Center | HPos::Right => width,
        };
        Ok(canvas.draw(&Text::new(self.fitted(text, room), at, self.style()))?)
    }
}

/// Gives `ink` each pixel, from the start of the baseline, and how much of it the text covers.
pub fn rasterise(text: &str, em: f32, mut ink: impl FnMut(i32, i32, f32)) {
    let (height, mut pen) = (line_height(em), 0.0);
    for character in text.chars() {
        let glyph = FACE.glyph_id(character);
        let advance = advance(character, height);
        let glyph = glyph.with_scale_and_position(height, point(pen, 0.0));
        if let Some(bitmap) = fallback(character) {
            let cell = |pixel: i32| ((pixel as f32 + 0.5) * FALLBACK_ROWS / height) as usize;
            let ascent = FACE.as_scaled(height).ascent() as i32;
            for y in 0..=height as i32 {
                for x in (0..=advance as i32).filter(|&x| bitmap.get_pixel(cell(x), cell(y))) {
                    ink(pen as i32 + x, y - ascent, 1.0);
                }
            }
        } else if let Some(outline) = FACE.outline_glyph(glyph) {
            let corner = outline.px_bounds().min;
            let (left, top) = (corner.x as i32, corner.y as i32);
            outline.draw(|x, y, cover| ink(left + x as i32, top + y as i32, cover));
        }
        pen += advance;
    }
}

fn line_height(em: f32) -> f32 {
    em * FACE.height_unscaled() / FACE.units_per_em().unwrap_or(1.0)
}

fn advance(character: char, height: f32) -> f32 {
    match fallback(character) {
        Some(bitmap) => height * bitmap.get_width() as f32 / FALLBACK_ROWS,
        None => FACE.as_scaled(height).h_advance(FACE.glyph_id(character)),
    }
}

/// The bitmap of a character that the main font lacks.
fn fallback(character: char) -> Option<&'static unifont::Glyph> {
    let is_missing = FACE.glyph_id(character).0 == 0;
    is_missing.then(|| unifont::get_glyph(character))?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chinese_characters_are_drawn_as_themselves() {
        let ink = |text| {
            let mut total = 0.0;
            rasterise(text, 30.0, |_, _, cover| total += cover);
            total
        };
        // They are one, two and three level strokes.
        assert!(0.0 < ink("一") && ink("一") < ink("二") && ink("二") < ink("三"));
    }
}
