//! Plans of a board or a package, with shapes coloured on one scale.

use plotters::prelude::*;

use super::axis::{Axis, Scale};
use super::bitmap::Bitmap;
use super::callouts;
use super::canvas::{Canvas, paint};
use super::colour::{self, INK, MUTED};
use super::colour_bar::{ColourBar, LEVEL_HEIGHT, UPRIGHT_WIDTH, Worst};
use super::font::{SUBTITLE, TITLE};
use super::frame::{BELOW, LEFT, Plot, draw_axes, draw_shape};
use super::geometry::{Point, Shape, extremes};
use super::patch::Patch;
use super::smooth::Smooth;
use super::svg::{self, Figure};
use super::tints::Tints;
use crate::Result;

/// The largest plan in a picture, and on a page.
const PICTURE_PLAN: [f64; 2] = [8200.0, 6000.0];
const FIGURE_PLAN: [f64; 2] = [4400.0, 4000.0];
const SHORTEST_SIDE: f64 = 2600.0;
/// Leaves room for the titles.
const NARROWEST_PICTURE: i32 = 8000;
const BOARD: RGBColor = RGBColor(246, 246, 243);
const FAINT: RGBColor = RGBColor(185, 185, 182);

/// Lengths are in mm.
#[derive(Clone, Debug, Default)]
pub struct Map {
    pub title: String,
    /// How to read it.
    pub subtitle: String,
    /// The board or the body.
    pub outline: Vec<Point>,
    /// Its holes.
    pub cutouts: Vec<Shape>,
    /// What is drawn faintly, only to show where the patches are.
    pub context: Vec<Shape>,
    /// What holds it.
    pub clamps: Vec<Shape>,
    /// Shapes without a value, each with its darkness from 0 to 1.
    pub shades: Vec<(Shape, f64)>,
    /// A field over the board, on whose scale the patches are coloured too.
    pub tints: Option<Tints>,
    pub axes: [&'static str; 2],
    pub patches: Vec<Patch>,
    /// This many of the first patches that have a value are named, beside them if need be.
    pub called_out: usize,
}

impl Map {
    fn call_out(
        &self,
        canvas: &Canvas<impl DrawingBackend>,
        plot: &Plot<impl DrawingBackend>,
    ) -> Result<()> {
        let valued = self.patches.iter().filter(|patch| patch.value.is_some());
        callouts::write(
            canvas,
            plot,
            &valued.take(self.called_out).collect::<Vec<_>>(),
        )
    }
}

/// Axes that hold any of some maps, with one scale of length in x and y.
struct Plan {
    axes: [Axis; 2],
    size: [i32; 2],
}

impl Plan {
    fn fitting(maps: &[Map], room: [f64; 2]) -> Self {
        let outlines = maps.iter().flat_map(|map| map.outline.iter().copied());
        // Leads reach beyond their body.
        let patches = maps.iter().filter(|map| map.shades.is_empty());
        let patches = patches.flat_map(|map| &map.patches);
        let polygons = patches.filter(|patch| matches!(patch.shape, Shape::Polygon(_)));
        let corners: Vec<_> = outlines
            .chain(polygons.flat_map(|patch| patch.shape.corners()))
            .collect();
        let corners = || corners.iter();
        let xs = extremes(corners().map(|corner| corner.0)).unwrap_or_default();
        let ys = extremes(corners().map(|corner| corner.1)).unwrap_or_default();
        let spans = [xs, ys].map(|(low, high)| 1.06 * (high - low).max(1e-3));
        let dots_per_mm = (room[0] / spans[0]).min(room[1] / spans[1]);
        let size = spans.map(|span| (span * dots_per_mm).max(SHORTEST_SIDE));
        let axis = |(low, high): (f64, f64), length: f64| {
            let (middle, reach) = (low.midpoint(high), length / dots_per_mm / 2.0);
            Axis::covering(Scale::Linear, [middle - reach, middle + reach], 0.0)
        };
        Self {
            axes: [axis(xs, size[0]), axis(ys, size[1])],
            size: size.map(|length| length as i32),
        }
    }

    /// All but the patches, at the canvas's top left corner, with `left` for the labels of y.
    fn draw<B: DrawingBackend>(&self, canvas: Canvas<B>, map: &Map, left: i32) -> Result<Plot<B>> {
        let canvas = canvas.shrink((0, 0), (left + self.size[0], self.size[1] + BELOW));
        let plot = draw_axes(&canvas, self.axes.clone(), map.axes, left)?;
        if map.shades.is_empty() {
            let board = Shape::Polygon(map.outline.clone());
            draw_shape(&plot, &board, paint(BOARD, MUTED, 15))?;
        }
        if let Some(tints) = &map.tints {
            tints.draw(&plot)?;
        }
        for cutout in &map.cutouts {
            draw_shape(&plot, cutout, paint(WHITE, MUTED, 15))?;
        }
        for shape in &map.context {
            let look = match map.tints {
                Some(_) => paint(TRANSPARENT, WHITE, 12),
                None => paint(BOARD, FAINT, 6),
            };
            draw_shape(&plot, shape, look)?;
        }
        for (shape, darkness) in &map.shades {
            let grey = colour::blend(WHITE, INK, *darkness);
            draw_shape(&plot, shape, paint(grey, WHITE, 5))?;
        }
        for clamp in &map.clamps {
            draw_shape(&plot, clamp, paint(WHITE, MUTED, 20))?;
        }
        Ok(plot)
    }
}

/// One picture of the maps, one above another. `finish` is given the index of each, its plot, and
/// the space to the right of that.
pub(super) fn picture(
    maps: &[Map],
    finish: impl for<'a> Fn(usize, &Plot<Smooth<'a>>, &Canvas<Smooth<'a>>) -> Result<()>,
) -> Result<Vec<u8>> {
    let plan = Plan::fitting(maps, PICTURE_PLAN);
    let count = maps.len().max(1);
    let (margin, top) = (120, 840);
    let (left, key_left) = (margin + LEFT, margin + LEFT + plan.size[0] + 300);
    let subtitles = maps
        .iter()
        .map(|map| left + SUBTITLE.width(&map.subtitle) + margin);
    let width = subtitles.fold(
        (key_left + UPRIGHT_WIDTH + margin).max(NARROWEST_PICTURE),
        i32::max,
    );
    let mut picture = Bitmap::new(width, (top + plan.size[1] + BELOW + margin) * count as i32);
    let rows = picture.canvas().split_evenly((count, 1));
    for (index, (map, canvas)) in maps.iter().zip(rows).enumerate() {
        TITLE.write(&canvas, &map.title, (left, 280))?;
        SUBTITLE.write(&canvas, &map.subtitle, (left, 560))?;
        let plot = plan.draw(canvas.margin(top, 0, margin, 0), map, LEFT)?;
        let key = canvas.shrink((key_left, top), (UPRIGHT_WIDTH, plan.size[1]));
        finish(index, &plot, &key)?;
    }
    picture.png()
}

fn colour_bar(maps: &[Map], worst: Worst) -> Option<ColourBar> {
    let patches = maps.iter().flat_map(|map| &map.patches);
    let of_field = maps.iter().find_map(|map| map.tints.as_ref());
    (of_field.map(Tints::colour_bar))
        .or_else(|| ColourBar::of_damage(patches.filter_map(|patch| patch.value), worst))
}

/// One picture of the maps, on one scale of colour and one of length.
pub fn maps(maps: &[Map], label: &str, worst: Worst) -> Result<Vec<u8>> {
    let bar = colour_bar(maps, worst);
    picture(maps, |index, plot, key| {
        for patch in &maps[index].patches {
            patch.draw(plot, bar.as_ref())?;
        }
        maps[index].call_out(&plot.use_screen_coord(), plot)?;
        bar.as_ref().map_or(Ok(()), |bar| bar.draw(key, label))
    })
}

/// As [`maps`], for a page.
pub fn figures(maps: &[Map], label: &str, worst: Worst) -> Vec<Figure> {
    let bar = colour_bar(maps, worst);
    let plan = Plan::fitting(maps, FIGURE_PLAN);
    let (margin, top, left) = (svg::MARGIN, 80, 660);
    let bar_top = top + plan.size[1] + BELOW + 120;
    let size = (svg::WIDTH, bar_top + LEVEL_HEIGHT + margin);
    let figure = |map: &Map| {
        let mut patches = String::new();
        let ground = svg::elements(size, |canvas| {
            let plot = plan.draw(canvas.margin(top, 0, margin, 0), map, left - margin)?;
            // Each patch is a drawing of its own on the same axes, so that it can be a group.
            for patch in &map.patches {
                let elements = svg::elements(size, |canvas| {
                    let plot = canvas.apply_coord_spec(plot.as_coord_spec().clone());
                    patch.draw(&plot, bar.as_ref())
                });
                patches += &svg::group(&patch.lines.join(": "), &patch.data, &elements);
            }
            let callouts = svg::elements(size, |canvas| map.call_out(canvas, &plot));
            patches += &format!(r#"<g class="callouts">{callouts}</g>"#);
            let key = canvas.margin(bar_top, margin, left, 440);
            bar.as_ref().map_or(Ok(()), |bar| bar.draw(&key, label))
        });
        let caption = match map.title.as_str() {
            "" => map.subtitle.clone(),
            title => format!("{title}. {}", map.subtitle),
        };
        svg::figure(&caption, size, &(ground + &patches))
    };
    maps.iter().map(figure).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn odd_patches_are_drawn_and_can_be_chosen() {
        let patch = |value| Patch {
            shape: Shape::Disc {
                centre: (0.0, value),
                radius: value,
            },
            value: Some(value),
            lines: vec!["<b>".into()],
            is_worst: true,
            pointer_deg: Some(value),
            data: vec![("ball", "\"".into())],
        };
        let map = [Map {
            axes: ["x", "y"],
            patches: [0.0, 1e-9, 1e300, f64::INFINITY, f64::NAN]
                .map(patch)
                .into(),
            ..Map::default()
        }];
        assert!(maps(&map, "", Worst::Least).is_ok());
        let svg = &figures(&map, "", Worst::Greatest)[0].svg;
        let group = r#"<g data-ball="&quot;"><title>&lt;b&gt;</title><circle"#;
        assert_eq!(svg.matches(group).count(), 5);
    }
}
