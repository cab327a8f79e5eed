//! A field over the whole board, in bands of colour.

use plotters::prelude::*;
use solderlife_core::geometry::Point;

use super::colour_bar::ColourBar;
use super::frame::Plot;
use super::tiles::Tiles;
use crate::Result;
use crate::assembly::Grid;
use crate::life::Layout;

const BANDS: f64 = 16.0;
/// Each box is drawn larger by this share of its height, so that no seam shows.
const OVERLAP: f64 = 0.12;

#[derive(Clone, Debug)]
pub struct Tints {
    /// Each box's lower-left and upper-right corners, and the middle value of its band.
    boxes: Vec<([Point; 2], f64)>,
    /// The scale runs from zero to this.
    top: f64,
    is_cut: bool,
}

impl Tints {
    /// `values` has one for each point of the grid.
    pub fn new(grid: &Grid, values: &[f64], layout: &Layout, top: f64) -> Self {
        let top = top.max(1.0);
        let loops = [&[layout.outline()], &layout.cutouts_mm[..]].concat();
        let Tiles { cells, strips } = Tiles::new(grid, &loops);
        let points: Vec<_> = grid.points().collect();
        let cells = cells.iter().map(|cell| [points[cell[0]], points[cell[2]]]);
        let mut boxes: Vec<([Point; 2], f64)> = Vec::new();
        for [low, high] in cells.chain(strips) {
            let value = grid.value_at(values, [0, 1].map(|axis| low[axis].midpoint(high[axis])));
            let band = ((BANDS * value / top).floor().min(BANDS - 1.0) + 0.5) * top / BANDS;
            // Neighbours in a row become one box, which keeps a page small.
            match boxes.last_mut() {
                Some(([start, end], last))
                    if *last == band && [end[0], start[1]] == low && end[1] == high[1] =>
                {
                    *end = high;
                }
                _ => boxes.push(([low, high], band)),
            }
        }
        Self {
            boxes,
            top,
            is_cut: values.iter().any(|value| *value > top),
        }
    }

    pub(super) fn colour_bar(&self) -> ColourBar {
        ColourBar::from_zero(self.top, self.is_cut)
    }

    pub(super) fn draw(&self, plot: &Plot<impl DrawingBackend>) -> Result<()> {
        let bar = self.colour_bar();
        for &([low, high], value) in &self.boxes {
            let seam = OVERLAP * (high[1] - low[1]);
            let corners = [
                (low[0] - seam, high[1] + seam),
                (high[0] + seam, low[1] - seam),
            ];
            plot.draw(&Rectangle::new(corners, bar.colour_of(value).filled()))?;
        }
        Ok(())
    }
}
