//! A canvas of pixels.

use plotters::prelude::{BitMapBackend, DrawingBackend};

use super::canvas::{Area, Canvas, Point, squared_distance};
use super::colour::{Colour, PAPER};
use super::lettering::{FALLBACK_ROWS, Lettering, RISE, fallback};
use crate::{Error, Result};

/// Shapes are drawn at twice the size and averaged down, which smooths their edges.
const OVERSAMPLING: usize = 2;
/// Most of the box around a long slanting segment is empty, so it is painted in boxes no thicker
/// than this.
const PIECE: f64 = 8.0;

#[derive(Clone)]
pub struct Bitmap {
    width: usize,
    height: usize,
    rgb: Vec<u8>,
    /// The first error in drawing, reported by [`Self::pixels`].
    fault: Option<String>,
}

pub fn not_drawn(error: impl ToString) -> Error {
    Error::Failed(format!("cannot draw a picture: {}", error.to_string()))
}

impl Canvas for Bitmap {
    fn fill(&mut self, outline: &[Point], colour: Colour) {
        let outline: Vec<_> = outline.iter().map(|&point| self.device(point)).collect();
        self.draw(|backend| backend.fill_polygon(outline, &colour));
    }

    /// Colours every device pixel within half the width of the path. Plotters' own lines snap to
    /// whole pixels, and their mitred joins throw spikes on a noisy record.
    fn line(&mut self, points: &[Point], width: f64, colour: Colour) {
        let half = width / 2.0;
        for pair in points.windows(2) {
            let (from, to, span) = (pair[0], pair[1], Area::covering([pair[0], pair[1]]));
            let pieces =
                ((span.width().min(span.height()) / PIECE).ceil() as usize).clamp(1, self.width);
            let size = [span.width(), span.height()].map(|length| length / pieces as f64 + width);
            for share in (0..pieces).map(|piece| (piece as f64 + 0.5) / pieces as f64) {
                let centre = (
                    from.0 + share * (to.0 - from.0),
                    from.1 + share * (to.1 - from.1),
                );
                let area = Area::around(centre, size[0], size[1]);
                self.paint(area, colour, |pixel| {
                    squared_distance(pixel, from, to) < half * half
                });
            }
        }
    }

    fn text(&mut self, text: &str, at: Point, lettering: Lettering) {
        let style = lettering
            .sized(lettering.size * OVERSAMPLING as f64)
            .style();
        for (character, corner) in lettering.placed(text, at) {
            if let Some(glyph) = fallback(character) {
                self.stamp(glyph, corner, lettering);
            } else {
                let corner = self.device(corner);
                self.draw(|backend| {
                    backend.draw_text(character.encode_utf8(&mut [0; 4]), &style, corner)
                });
            }
        }
    }
}

impl Bitmap {
    pub fn new(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            rgb: vec![PAPER.0; 3 * width * height * OVERSAMPLING.pow(2)],
            fault: None,
        }
    }

    pub fn png(self) -> Result<Vec<u8>> {
        let (pixels, mut bytes) = (self.pixels()?, Vec::new());
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Default);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels))
            .map_err(not_drawn)?;
        Ok(bytes)
    }

    /// Red, green and blue, row by row from the top.
    pub fn pixels(&self) -> Result<Vec<u8>> {
        let row_length = 3 * self.width * OVERSAMPLING;
        let (mut averaged, mut sums) = (
            vec![0; 3 * self.width * self.height],
            vec![0_u16; row_length],
        );
        for (rows, line) in self
            .rgb
            .chunks_exact(row_length * OVERSAMPLING)
            .zip(averaged.chunks_mut(3 * self.width))
        {
            sums.fill(0);
            for row in rows.chunks_exact(row_length) {
                sums.iter_mut()
                    .zip(row)
                    .for_each(|(sum, level)| *sum += u16::from(*level));
            }
            for (pixel, sums) in line
                .as_chunks_mut::<3>()
                .0
                .iter_mut()
                .zip(sums.as_chunks::<{ 3 * OVERSAMPLING }>().0)
            {
                let sum = |channel: usize| {
                    (0..OVERSAMPLING)
                        .map(|column| sums[3 * column + channel])
                        .sum::<u16>()
                };
                *pixel = std::array::from_fn(|channel| {
                    (sum(channel) / OVERSAMPLING.pow(2) as u16) as u8
                });
            }
        }
        self.fault
            .as_ref()
            .map_or(Ok(averaged), |fault| Err(not_drawn(fault)))
    }

    /// Colours the device pixels within `area` whose centres are chosen.
    fn paint(&mut self, area: Area, colour: Colour, is_chosen: impl Fn(Point) -> bool) {
        let scale = OVERSAMPLING as f64;
        let span = |from: f64, to: f64, size: usize| {
            (from * scale) as usize..((to * scale).ceil() as usize).min(size * OVERSAMPLING)
        };
        for row in span(area.top, area.bottom, self.height) {
            for column in span(area.left, area.right, self.width) {
                if is_chosen(((column as f64 + 0.5) / scale, (row as f64 + 0.5) / scale)) {
                    let at = 3 * (row * self.width * OVERSAMPLING + column);
                    self.rgb[at..at + 3].copy_from_slice(&[colour.0, colour.1, colour.2]);
                }
            }
        }
    }

    fn stamp(&mut self, glyph: &unifont::Glyph, (x, y): Point, lettering: Lettering) {
        let size = lettering.size;
        self.paint(
            Area::around((x, y), 2.0 * size, 2.0 * size),
            lettering.colour,
            |pixel| {
                let (along, down) = if lettering.upright {
                    (y - pixel.1, pixel.0 - x)
                } else {
                    (pixel.0 - x, pixel.1 - y)
                };
                let [column, row] = [along / size, down / size + 0.5 - RISE]
                    .map(|share| share * FALLBACK_ROWS as f64);
                column >= 0.0 && row >= 0.0 && glyph.get_pixel(column as usize, row as usize)
            },
        );
    }

    /// Held near the picture, because filling takes time in proportion to a shape's size.
    fn device(&self, (x, y): Point) -> (i32, i32) {
        let scaled = |at: f64, size: usize| {
            (at.clamp(0.0, size as f64) * OVERSAMPLING as f64).round() as i32
        };
        (scaled(x, self.width), scaled(y, self.height))
    }

    fn draw<E: ToString>(
        &mut self,
        shape: impl FnOnce(&mut BitMapBackend) -> std::result::Result<(), E>,
    ) {
        let size = (
            (self.width * OVERSAMPLING) as u32,
            (self.height * OVERSAMPLING) as u32,
        );
        if let Err(error) = shape(&mut BitMapBackend::with_buffer(&mut self.rgb, size)) {
            self.fault.get_or_insert(error.to_string());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chinese_characters_are_drawn_as_themselves() {
        let drawn = |text: &str| {
            let mut canvas = Bitmap::new(30, 30);
            canvas.text(text, (15.0, 15.0), Lettering::CENTRE);
            canvas.pixels().unwrap()
        };
        let ink = |text| {
            drawn(text)
                .iter()
                .map(|&level| f64::from(255 - level))
                .sum::<f64>()
        };
        // They are one, two and three level strokes.
        assert!(0.0 < ink("一") && ink("一") < ink("二") && ink("二") < ink("三"));
    }
}
