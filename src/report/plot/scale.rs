//! Colour bars, and the logarithmic scale of lives and loads.

use super::axis::{Axis, Scale};
use super::canvas::{Area, Canvas};
use super::colour::{self, Colour, INK};
use super::lettering::Lettering;
use crate::report::estimate;

/// The scale spans at most this ratio from its worst value, so that harmless parts do not flatten
/// it.
const WIDEST_RATIO: f64 = 20.0;
const NARROWEST_RATIO: f64 = 1.25;
const SLICES: u8 = 64;

/// The end of the scale that means damage, which is drawn bright.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Worst {
    Least,
    Greatest,
}

pub(super) struct ColourScale {
    axis: Axis,
    ends: [f64; 2],
    worst: Worst,
    /// Whether harmless values run off its end.
    is_cut: bool,
}

impl ColourScale {
    pub fn covering(values: impl Iterator<Item = f64> + Clone, worst: Worst) -> Option<Self> {
        let (least, greatest) = (values.clone().reduce(f64::min)?, values.reduce(f64::max)?);
        let ends = match worst {
            Worst::Least => [least, greatest.min(least * WIDEST_RATIO)],
            Worst::Greatest => [least.max(greatest / WIDEST_RATIO), greatest],
        };
        // Values that are nearly equal lie together at the bright end.
        let span = match worst {
            Worst::Least => [least, ends[1].max(NARROWEST_RATIO * least)],
            Worst::Greatest => [ends[0].min(greatest / NARROWEST_RATIO), greatest],
        };
        Some(Self {
            axis: Axis::covering(Scale::Log, span, 0.0),
            ends: span,
            worst,
            is_cut: ends != [least, greatest],
        })
    }

    pub fn colour_of(&self, value: f64) -> Colour {
        self.colour(self.axis.share(value))
    }

    /// Of a share of the way from the least value to the greatest.
    fn colour(&self, share: f64) -> Colour {
        colour::viridis(if self.worst == Worst::Least {
            1.0 - share
        } else {
            share
        })
    }

    pub fn draw(&self, canvas: &mut dyn Canvas, bar: Area, label: &str) {
        let mut ends = self.ends.map(estimate);
        if self.is_cut {
            let (end, sign) = if self.worst == Worst::Least {
                (1, "≥")
            } else {
                (0, "≤")
            };
            ends[end].insert_str(0, sign);
        }
        let between = self
            .axis
            .ticks(7)
            .into_iter()
            .map(|(value, text)| (self.axis.share(value), text));
        draw_bar(
            canvas,
            bar,
            label,
            [0.0, 1.0].into_iter().zip(ends).chain(between),
            |share| self.colour(share),
        );
    }
}

/// Upright or level, as its area is. A tick whose text would touch an earlier one's is left out.
pub(super) fn draw_bar(
    canvas: &mut dyn Canvas,
    bar: Area,
    label: &str,
    ticks: impl IntoIterator<Item = (f64, String)>,
    colour: impl Fn(f64) -> Colour,
) {
    let is_upright = bar.height() > bar.width();
    let (x_of, y_of) = (
        |share: f64| bar.left + share * bar.width(),
        |share: f64| bar.bottom - share * bar.height(),
    );
    // Each slice runs on to the end, so that no seam shows between them.
    for share in (0..SLICES).map(|slice| f64::from(slice) / f64::from(SLICES)) {
        let slice = if is_upright {
            Area {
                bottom: y_of(share),
                ..bar
            }
        } else {
            Area {
                left: x_of(share),
                ..bar
            }
        };
        canvas.fill(&slice.corners(), colour(share + 0.5 / f64::from(SLICES)));
    }
    canvas.outline(&bar.corners(), 1.0, INK);
    let mut taken: Vec<Area> = Vec::new();
    for (share, text) in ticks {
        let width = Lettering::LEFT.width(&text);
        let (tick, centre) = if is_upright {
            (
                [(bar.right, y_of(share)), (bar.right + 5.0, y_of(share))],
                (bar.right + 9.0 + width / 2.0, y_of(share)),
            )
        } else {
            (
                [(x_of(share), bar.bottom), (x_of(share), bar.bottom + 5.0)],
                (x_of(share), bar.bottom + 17.0),
            )
        };
        let place = Area::around(centre, width + 10.0, 22.0);
        if !taken.iter().any(|other| other.overlaps(&place)) {
            canvas.line(&tick, 1.0, INK);
            canvas.text(&text, centre, Lettering::CENTRE);
            taken.push(place);
        }
    }
    if is_upright {
        canvas.text(
            label,
            (bar.right + 100.0, bar.centre().1),
            Lettering::UPRIGHT,
        );
    } else {
        canvas.text(
            label,
            (bar.centre().0, bar.bottom + 41.0),
            Lettering::CENTRE,
        );
    }
}
