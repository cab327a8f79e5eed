//! The board's motion as an animated GIF.

use std::collections::HashMap;

use gif::{DisposalMethod, Encoder, Repeat};
use plotters::style::WHITE;
use plotters::style::text_anchor::HPos;
use rayon::prelude::*;

use super::bitmap::Bitmap;
use super::canvas::not_drawn;
use super::colour::{self, INK, MUTED};
use super::font::{BODY, Font};
use super::relief::{Relief, WIDTH};
use crate::Result;
use crate::assembly::Frame;

const CLOCK: Font = Font::new(BODY.size, INK, HPos::Right);
const SMALL: Font = Font::centred(129, MUTED);
const MOST_FRAMES: usize = 160;
/// In hundredths of a second.
const DELAY: u16 = 6;
/// A pixel of this index keeps the colour that it had in the frame before.
const UNCHANGED: u8 = 255;

pub fn animation(title: &str, relief: &Relief, frames: &[Frame]) -> Result<Vec<u8>> {
    let backdrop = backdrop(title, relief)?;
    let palette = palette();
    let draw = |frame: &Frame| {
        let mut picture = backdrop.clone();
        let time = format!("{:.2} ms", frame.time_ms);
        relief.draw(&picture.canvas(), &frame.deflection_mm)?;
        CLOCK.write(&picture.canvas(), &time, (WIDTH - 120, 140))?;
        Ok(indexed(&picture.pixels(), &palette))
    };
    let stride = frames.len().div_ceil(MOST_FRAMES).max(1);
    let images: Result<Vec<_>> = frames.par_iter().step_by(stride).map(draw).collect();
    encoded(&backdrop, &palette, &images?)
}

fn backdrop(title: &str, relief: &Relief) -> Result<Bitmap> {
    let height = relief.height_with_bar() + 240;
    let mut picture = Bitmap::new(WIDTH, height);
    relief.draw_backdrop(&picture.canvas())?;
    BODY.write(&picture.canvas().margin(0, 0, 0, 900), title, (120, 140))?;
    let foot = (WIDTH / 2, height - 140);
    SMALL.write(&picture.canvas(), &relief.exaggeration(), foot)?;
    Ok(picture)
}

/// The scale's colours, each also half under a line, and greys for text.
fn palette() -> Vec<[u8; 3]> {
    let under_lines = colour::diverging_levels().map(|level| colour::blend(level, INK, 0.5));
    let greys = (0..=12).map(|step| colour::blend(WHITE, INK, f64::from(step) / 12.0));
    let colours = colour::diverging_levels().chain(under_lines).chain(greys);
    colours.map(|rgb| [rgb.0, rgb.1, rgb.2]).collect()
}

/// Each pixel's nearest colour in the palette.
fn indexed(pixels: &[[u8; 3]], palette: &[[u8; 3]]) -> Vec<u8> {
    let nearest = |pixel: [u8; 3]| {
        let distance = |index: &usize| -> u32 {
            let channels = pixel.into_iter().zip(palette[*index]);
            channels.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
        };
        (0..palette.len()).min_by_key(distance).unwrap_or(0) as u8
    };
    let mut known = HashMap::new();
    let index = |&pixel: &[u8; 3]| *known.entry(pixel).or_insert_with(|| nearest(pixel));
    pixels.iter().map(index).collect()
}

fn encoded(backdrop: &Bitmap, palette: &[[u8; 3]], images: &[Vec<u8>]) -> Result<Vec<u8>> {
    let (width, height) = (backdrop.width as u16, backdrop.height as u16);
    let mut colours = palette.as_flattened().to_vec();
    colours.resize(3 * 256, 0);
    let mut encoder = Encoder::new(Vec::new(), width, height, &colours).map_err(not_drawn)?;
    encoder.set_repeat(Repeat::Infinite).map_err(not_drawn)?;
    let mut before: &[u8] = &[];
    for image in images {
        let mut changes = image.clone();
        for (now, _) in changes
            .iter_mut()
            .zip(before)
            .filter(|(now, was)| **now == **was)
        {
            *now = UNCHANGED;
        }
        let mut frame = gif::Frame::from_indexed_pixels(width, height, changes, Some(UNCHANGED));
        (frame.delay, frame.dispose) = (DELAY, DisposalMethod::Keep);
        encoder.write_frame(&frame).map_err(not_drawn)?;
        before = image;
    }
    encoder.into_inner().map_err(not_drawn)
}
