//! Legends. They lie outside the axes, where they hide nothing.

use plotters::prelude::*;
use plotters::style::text_anchor::Pos;

use super::canvas::{Canvas, Marker, dimensions};
use super::font::BODY;
use crate::Result;

pub const KEY_WIDTH: i32 = 280;
const GAP: i32 = 80;
/// The spacing that plotters gives to the rows.
const ROW: i32 = 240;
const MOST_ROWS: usize = 6;

/// A name, and the two markers that are drawn one over the other beside it.
pub type Entry = (String, [Marker; 2]);

/// A name cut short, if need be, for a legend that is `width` wide.
pub fn fitted(name: &str, width: i32) -> String {
    BODY.fitted(name, width.min(5300) - KEY_WIDTH - 4 * GAP)
}

/// Side by side, in as few rows as fit the width.
fn columns(entries: &[Entry], width: i32) -> std::slice::Chunks<'_, Entry> {
    let fits = |&rows: &usize| entries.chunks(rows).map(column_width).sum::<i32>() <= width;
    entries.chunks((1..MOST_ROWS).find(fits).unwrap_or(MOST_ROWS))
}

fn column_width(entries: &[Entry]) -> i32 {
    let names = entries.iter().map(|(name, _)| BODY.width(name));
    KEY_WIDTH + names.max().unwrap_or(0) + 4 * GAP
}

pub fn height(entries: &[Entry], width: i32) -> i32 {
    let first = columns(entries, width).next();
    first.map_or(0, |column| ROW * column.len() as i32 + 20)
}

/// Across the canvas. An ellipsis stands for the columns that do not fit.
pub fn draw(canvas: &Canvas<impl DrawingBackend>, entries: &[Entry]) -> Result<()> {
    let (width, mut left) = (dimensions(canvas).0, 0);
    for column in columns(entries, width) {
        if left + column_width(column) > width {
            return BODY.write(canvas, "…", (left - 5 * GAP / 2, ROW / 3));
        }
        draw_column(&canvas.margin(0, 0, left, 0), column)?;
        left += column_width(column);
    }
    Ok(())
}

pub fn draw_column<B: DrawingBackend>(canvas: &Canvas<B>, entries: &[Entry]) -> Result<()> {
    // Plotters keeps a legend within its chart, so this one has an empty chart to itself.
    let mut chart = ChartBuilder::on(canvas).build_cartesian_2d(0..1, 0..1)?;
    for (name, [under, over]) in entries {
        let series = chart.draw_series(std::iter::empty::<Pixel<_>>())?;
        series.label(name).legend(move |(x, y)| {
            let centre = EmptyElement::at((x + KEY_WIDTH / 2, y));
            centre + under.at::<_, B>((0, 0)) + over.at::<_, B>((0, 0))
        });
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::Coordinate(0, 0))
        .margin(0)
        .legend_area_size(KEY_WIDTH + GAP)
        .label_font(BODY.style().pos(Pos::default()))
        .draw()?;
    Ok(())
}
