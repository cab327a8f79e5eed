//! Two axes with their grid and labels, and shapes placed on them.

use plotters::prelude::*;

use super::axis::Axis;
use super::canvas::{Canvas, Paint, dimensions, outline};
use super::colour::{GRID, INK};
use super::font::BODY;
use super::geometry::Shape;
use super::labels::Area;
use crate::Result;

/// Room for the labels of y, and for those of x.
pub const LEFT: i32 = 930;
pub const BELOW: i32 = 560;

/// The space within the axes. It takes coordinates in the units of the data.
pub type Plot<B> = DrawingArea<B, Cartesian2d<Axis, Axis>>;

/// Fills the canvas, with `left` for the labels of y.
pub fn draw_axes<B: DrawingBackend>(
    canvas: &Canvas<B>,
    [mut x, mut y]: [Axis; 2],
    [x_label, y_label]: [&str; 2],
    left: i32,
) -> Result<Plot<B>> {
    let (width, height) = dimensions(&canvas.margin(0, BELOW, left, 0));
    let x_ticks = x.ticks(width / 700);
    let y_ticks = y.ticks(height / 340);
    x.mark(x_ticks, width, |label| BODY.width(label) + 30);
    y.mark(y_ticks, height, |_| BODY.size + 25);
    let mut chart = ChartBuilder::on(canvas)
        .x_label_area_size(BELOW)
        .y_label_area_size(left)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .bold_line_style(GRID.stroke_width(10))
        .light_line_style(TRANSPARENT)
        .axis_style(TRANSPARENT)
        .set_tick_mark_size(LabelAreaPosition::Left, 40)
        .set_tick_mark_size(LabelAreaPosition::Bottom, 60)
        .label_style(BODY.style())
        .x_desc(BODY.fitted(x_label, width))
        .y_desc(BODY.fitted(y_label, height + 1000))
        .draw()?;
    draw_border(&chart.plotting_area().strip_coord_spec())?;
    Ok(chart.plotting_area().clone())
}

pub fn draw_border(canvas: &Canvas<impl DrawingBackend>) -> Result<()> {
    let (right, bottom) = dimensions(canvas);
    let corners = [(0, 0), (right, 0), (right, bottom), (0, bottom)];
    Ok(canvas.draw(&outline(&corners, INK.stroke_width(10)))?)
}

/// The part of the whole picture that a shape covers.
pub fn area_of(plot: &Plot<impl DrawingBackend>, shape: &Shape) -> Area {
    let corners = shape.corners();
    let dots: Vec<_> = corners.iter().map(|at| plot.map_coordinate(at)).collect();
    Area::covering(&dots)
}

/// For axes that have one scale.
pub fn draw_shape(plot: &Plot<impl DrawingBackend>, shape: &Shape, paint: Paint) -> Result<()> {
    let (fill, edge) = paint;
    match shape {
        Shape::Polygon(corners) => {
            plot.draw(&Polygon::new(corners.clone(), fill))?;
            plot.draw(&outline(corners, edge))?;
        }
        Shape::Disc { centre, .. } => {
            let (width, height) = area_of(plot, shape).size;
            let radius = width.max(height) / 2;
            plot.draw(&Circle::new(*centre, radius, fill.filled()))?;
            plot.draw(&Circle::new(*centre, radius, edge))?;
        }
    }
    Ok(())
}
