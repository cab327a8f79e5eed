//! Colour bars, and the logarithmic scale of lives and loads.

use plotters::prelude::*;

use super::axis::{Axis, Scale, Tick};
use super::canvas::{Canvas, dimensions};
use super::colour::{self, INK};
use super::font::BODY;
use super::frame::draw_border;
use super::geometry::extremes;
use crate::Result;
use crate::report::{estimate, significant};

/// The scale spans at most this ratio from its worst value, lest harmless parts flatten it.
const WIDEST_RATIO: f64 = 20.0;
/// Values that are nearly equal lie together at the bright end.
const NARROWEST_RATIO: f64 = 1.25;
const SLICES: i32 = 64;
/// With their labels.
pub const UPRIGHT_WIDTH: i32 = 1320;
pub const LEVEL_HEIGHT: i32 = 650;

/// The end of the scale that means damage, which is drawn bright.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Worst {
    Least,
    Greatest,
}

pub struct ColourBar {
    axis: Axis,
    ends: [Tick; 2],
    /// Of a share of the way from the least value to the greatest.
    colour: fn(f64) -> RGBColor,
}

impl ColourBar {
    /// `None` without values.
    pub fn of_damage(values: impl Iterator<Item = f64>, worst: Worst) -> Option<Self> {
        let (least, greatest) = extremes(values.filter(|value| !value.is_nan()))?;
        let ratio = (greatest / least).clamp(NARROWEST_RATIO, WIDEST_RATIO);
        let is_cut = greatest > least * WIDEST_RATIO;
        let end = |value: f64, sign: &str| {
            let sign = if is_cut { sign } else { "" };
            (value, format!("{sign}{}", estimate(value)))
        };
        let ends = match worst {
            Worst::Least => [end(least, ""), end(least * ratio, "≥")],
            Worst::Greatest => [end(greatest / ratio, "≤"), end(greatest, "")],
        };
        let colour = match worst {
            Worst::Least => |share| colour::viridis(1.0 - share),
            Worst::Greatest => colour::viridis,
        };
        let axis = Axis::covering(Scale::Log, [ends[0].0, ends[1].0], 0.0);
        Some(Self { axis, ends, colour })
    }

    /// Up to `top`. It `is_cut` if some values are greater.
    pub fn from_zero(top: f64, is_cut: bool) -> Self {
        let sign = if is_cut { "≥" } else { "" };
        Self {
            axis: Axis::covering(Scale::Linear, [0.0, top], 0.0),
            ends: [(0.0, "0".into()), (top, format!("{sign}{}", estimate(top)))],
            colour: colour::viridis,
        }
    }

    /// From `-peak` to `peak`.
    pub fn of_deflection(peak: f64) -> Self {
        Self {
            axis: Axis::covering(Scale::Linear, [-peak, peak], 0.0),
            ends: [-peak, peak].map(|end| (end, significant(end, 2))),
            colour: colour::diverging,
        }
    }

    pub fn colour_of(&self, value: f64) -> RGBColor {
        (self.colour)(self.axis.share(value))
    }

    /// Fills the canvas, upright or level as that is.
    pub fn draw(&self, canvas: &Canvas<impl DrawingBackend>, label: &str) -> Result<()> {
        let (width, height) = dimensions(canvas);
        let is_upright = height > width;
        let mut along = self.axis.clone();
        let across = Axis::covering(Scale::Linear, [], 0.0);
        let ticks = [&self.ends[..], &along.ticks(6)].concat();
        let mut builder = ChartBuilder::on(canvas);
        let mut chart = if is_upright {
            along.mark(ticks, height, |_| 220);
            builder.right_y_label_area_size(width - 240);
            builder.build_cartesian_2d(across, along)?
        } else {
            along.mark(ticks, width, |label| BODY.width(label) + 100);
            builder.x_label_area_size(height - 140);
            builder.build_cartesian_2d(along, across)?
        };

        let bar = chart.plotting_area().strip_coord_spec();
        let (right, bottom) = dimensions(&bar);
        // Each slice runs on to the end, so that no seam shows between them.
        for slice in 0..SLICES {
            let rest = if is_upright {
                bar.margin(0, bottom * slice / SLICES, 0, 0)
            } else {
                bar.margin(0, 0, right * slice / SLICES, 0)
            };
            rest.fill(&(self.colour)((f64::from(slice) + 0.5) / f64::from(SLICES)))?;
        }
        chart
            .configure_mesh()
            .disable_mesh()
            .axis_style(INK.stroke_width(10))
            .set_all_tick_mark_size(50)
            .label_style(BODY.style())
            .x_desc(label)
            .y_desc(label)
            .draw()?;
        draw_border(&bar)
    }
}
