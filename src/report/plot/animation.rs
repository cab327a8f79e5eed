//! The board's motion as an animated GIF.

use std::collections::HashMap;

use rayon::prelude::*;

use super::bitmap::{Bitmap, not_drawn};
use super::canvas::Canvas;
use super::colour::{self, Colour, INK, MUTED, PAPER};
use super::lettering::Lettering;
use super::relief::{self, LEVELS, Relief, level_colour};
use crate::Result;
use crate::assembly::Frame;

const MOST_FRAMES: usize = 160;
/// In hundredths of a second.
const DELAY: u16 = 6;
/// A pixel of this index keeps the colour that it had in the frame before.
const UNCHANGED: u8 = 255;

/// The scale's colours, each also half under a line, and greys for text.
fn palette() -> Vec<Colour> {
    let levels = (-LEVELS..=LEVELS).map(|level| level_colour(f64::from(level) / f64::from(LEVELS)));
    let greys = (0..=12).map(|step| colour::blend(PAPER, INK, f64::from(step) / 12.0));
    levels
        .clone()
        .chain(levels.map(|level| colour::blend(level, INK, 0.5)))
        .chain(greys)
        .collect()
}

fn indexed(pixels: &[u8], palette: &[Colour]) -> Vec<u8> {
    let mut known = HashMap::new();
    let nearest = |pixel: [u8; 3]| {
        let distance = |&Colour(red, green, blue): &Colour| -> u32 {
            pixel
                .into_iter()
                .zip([red, green, blue])
                .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
                .sum()
        };
        (0..palette.len())
            .min_by_key(|&index| distance(&palette[index]))
            .unwrap_or(0) as u8
    };
    pixels
        .as_chunks()
        .0
        .iter()
        .map(|&pixel| *known.entry(pixel).or_insert_with(|| nearest(pixel)))
        .collect()
}

pub fn animation(title: &str, relief: &Relief, frames: &[Frame]) -> Result<Vec<u8>> {
    let (width, height, palette) = (
        relief::WIDTH as u16,
        relief.height_with_bar() as u16 + 24,
        palette(),
    );
    let mut backdrop = Bitmap::new(width.into(), height.into());
    relief.draw_backdrop(&mut backdrop);
    backdrop.text(
        &Lettering::LEFT.fitted(title, relief::WIDTH - 120.0),
        (12.0, 14.0),
        Lettering::LEFT,
    );
    let small = Lettering::CENTRE.sized(15.0).coloured(MUTED);
    backdrop.text(
        &relief.exaggeration(),
        (relief::WIDTH / 2.0, f64::from(height) - 14.0),
        small,
    );
    let draw = |frame: &Frame| {
        let mut canvas = backdrop.clone();
        relief.draw(&mut canvas, &frame.deflection_mm, (0.0, 0.0));
        canvas.text(
            &format!("{:.2} ms", frame.time_ms),
            (relief::WIDTH - 12.0, 14.0),
            Lettering::RIGHT,
        );
        Ok(indexed(&canvas.pixels()?, &palette))
    };
    let images: Vec<_> = frames
        .par_iter()
        .step_by(frames.len().div_ceil(MOST_FRAMES).max(1))
        .map(draw)
        .collect::<Result<_>>()?;

    let mut colours: Vec<u8> = palette
        .iter()
        .flat_map(|&Colour(red, green, blue)| [red, green, blue])
        .collect();
    colours.resize(3 * 256, 0);
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &colours).map_err(not_drawn)?;
    encoder
        .set_repeat(gif::Repeat::Infinite)
        .map_err(not_drawn)?;
    for (index, image) in images.iter().enumerate() {
        let changes = |before: &Vec<u8>| {
            image
                .iter()
                .zip(before)
                .map(|(&now, &was)| if now == was { UNCHANGED } else { now })
                .collect()
        };
        let buffer = images[..index]
            .last()
            .map_or_else(|| image.clone(), changes);
        let frame = gif::Frame::from_indexed_pixels(width, height, buffer, Some(UNCHANGED));
        encoder
            .write_frame(&gif::Frame {
                delay: DELAY,
                dispose: gif::DisposalMethod::Keep,
                ..frame
            })
            .map_err(not_drawn)?;
    }
    encoder.into_inner().map_err(not_drawn)
}
