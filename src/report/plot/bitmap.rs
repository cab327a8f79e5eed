//! A picture of pixels. Each is the mean of four samples, which smooths edges.

use plotters::prelude::{BitMapBackend, IntoDrawingArea};

use super::canvas::{Canvas, not_drawn};
use super::geometry::DOTS_PER_PIXEL;
use super::smooth::Smooth;
use crate::Result;

#[derive(Clone)]
pub struct Bitmap {
    /// In pixels.
    pub width: u32,
    pub height: u32,
    samples: Vec<u8>,
}

impl Bitmap {
    /// White, and of a size in dots.
    pub fn new(width: i32, height: i32) -> Self {
        let [width, height] = [width, height].map(|dots| (dots / DOTS_PER_PIXEL) as u32);
        let samples = vec![u8::MAX; 3 * 4 * width as usize * height as usize];
        Self {
            width,
            height,
            samples,
        }
    }

    pub fn canvas(&mut self) -> Canvas<Smooth<'_>> {
        let size = (2 * self.width, 2 * self.height);
        Smooth(BitMapBackend::with_buffer(&mut self.samples, size)).into_drawing_area()
    }

    /// Red, green and blue, row by row from the top.
    pub fn pixels(&self) -> Vec<[u8; 3]> {
        let width = self.width as usize;
        let (pairs, _) = self.samples.as_chunks::<6>();
        let mut pixels = Vec::with_capacity(pairs.len() / 2);
        for two_rows in pairs.chunks_exact(2 * width) {
            let (upper, lower) = two_rows.split_at(width);
            for (upper, lower) in upper.iter().zip(lower) {
                let sum = |pair: &[u8; 6], at: usize| u16::from(pair[at]) + u16::from(pair[at + 3]);
                let mean = |channel| ((sum(upper, channel) + sum(lower, channel)) / 4) as u8;
                pixels.push([mean(0), mean(1), mean(2)]);
            }
        }
        pixels
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Default);
        let mut writer = encoder.write_header().map_err(not_drawn)?;
        let written = writer.write_image_data(self.pixels().as_flattened());
        written.and(writer.finish()).map_err(not_drawn)?;
        Ok(bytes)
    }
}
