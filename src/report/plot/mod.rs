//! Pictures, drawn in memory: as the bytes of a PNG or GIF file, or as SVG for a page.
//!
//! Plotters lays out and draws the axes, series, legends and colour bars, and writes the SVG. Its
//! coordinates are whole numbers, so lengths on a picture are in *dots*, ten to a pixel, which
//! keeps curves smooth. These parts do what plotters cannot:
//!
//! - `axis`: a Weibull scale, and ticks on a logarithmic one that spans few decades.
//! - `smooth`: plotters' own bitmap lines are jagged, and their joins throw spikes.
//! - `font`: plotters has no second font for Chinese or Japanese names, and crowds some letters.
//! - `svg`: the groups, tips and data attributes that `page.js` needs.
//! - `labels`, `notes` and `callouts`: names beside points, placed so that they hide nothing.
//! - `relief`: the deflected board, in a projection that `page.js` can redraw.
//! - `bitmap` and `animation`: PNG and GIF, for which plotters would compile the `image` crate.

mod animation;
mod axis;
mod bitmap;
mod callouts;
mod canvas;
mod chart;
mod clamps;
mod colour;
mod colour_bar;
mod contour;
mod font;
mod frame;
mod geometry;
mod labels;
mod layer;
mod legend;
mod map;
mod marks;
mod notes;
mod patch;
mod pulse;
mod relief;
mod smooth;
mod svg;
mod tiles;
mod tints;

pub use animation::animation;
pub use axis::{Scale, log_spaced};
pub use chart::{Chart, stacked};
pub use clamps::clamps;
pub use colour_bar::Worst;
pub use geometry::{Point, Shape};
pub use map::{Map, figures, maps};
pub use marks::{Mark, Symbol, marked_maps};
pub use patch::Patch;
pub use pulse::pulse_in_tolerance;
pub use relief::{Player, Relief, reliefs};
pub use svg::{Figure, escaped};
pub use tints::Tints;
