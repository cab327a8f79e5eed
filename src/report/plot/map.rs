//! Plans of a board or a package, with shapes coloured on one logarithmic scale.

use super::axis::{Axis, Scale};
use super::bitmap::Bitmap;
use super::canvas::{Area, Canvas, Point, Shape};
use super::chart::Frame;
use super::colour::{self, Colour, GRID, INK, MUTED, PAPER};
use super::lettering::Lettering;
use super::scale::{ColourScale, Worst};
use super::svg::{self, Figure, Svg};
use crate::Result;

const WIDTH: f64 = 1100.0;
/// Leaves room for the titles.
const NARROWEST_PICTURE: f64 = 800.0;
const LEFT: f64 = 105.0;
/// Room on the right for the colour bar.
const BAR_ROOM: f64 = 175.0;
const TALLEST: f64 = 600.0;
const SHORTEST: f64 = 260.0;
const ABOVE: f64 = 84.0;
const BELOW: f64 = 70.0;
/// The largest plan on a page.
const FIGURE_PLAN: Area = Area {
    left: 66.0,
    top: 8.0,
    right: svg::WIDTH - 14.0,
    bottom: 408.0,
};
const SMALLEST_TEXT: f64 = 9.0;
const ARROW: Colour = Colour(215, 25, 28);
const NO_VALUE: Colour = GRID;

/// Lengths are in mm.
#[derive(Clone, Debug)]
pub struct Map {
    pub title: String,
    /// How to read it.
    pub subtitle: String,
    /// The board or the body.
    pub outline: Vec<Point>,
    /// What holds it.
    pub clamps: Vec<Shape>,
    /// Shapes without a value, each with its darkness from 0 to 1.
    pub shades: Vec<(Shape, f64)>,
    pub axes: [&'static str; 2],
    pub patches: Vec<Patch>,
}

#[derive(Clone, Debug)]
pub struct Patch {
    pub shape: Shape,
    /// Grey without one.
    pub value: Option<f64>,
    /// Written inside, as many as fit.
    pub lines: Vec<String>,
    pub is_worst: bool,
    /// An arrowhead on its rim, at this angle from x in degrees.
    pub pointer_deg: Option<f64>,
    /// For a page's script, by name.
    pub data: Vec<(&'static str, String)>,
}

/// The place of plans on their canvas, all on one scale of length.
pub(super) struct Sheet {
    centre_mm: Point,
    pixels_per_mm: f64,
    size: [f64; 2],
}

impl Sheet {
    fn fitting(maps: &[Map], room: [f64; 2]) -> Self {
        let extent = Area::covering(maps.iter().flat_map(|map| &map.outline).copied());
        let spans = [extent.width(), extent.height()].map(|span| span.max(1e-3) * 1.06);
        let pixels_per_mm = (room[0] / spans[0]).min(room[1] / spans[1]);
        Self {
            centre_mm: extent.centre(),
            pixels_per_mm,
            size: spans.map(|span| (span * pixels_per_mm).max(SHORTEST)),
        }
    }

    fn frame(&self, (left, top): Point) -> Frame {
        let axis = |middle: f64, pixels: f64| {
            Axis::covering(
                Scale::Linear,
                [-0.5, 0.5].map(|side| middle + side * pixels / self.pixels_per_mm),
                0.0,
            )
        };
        let area = Area {
            left,
            top,
            right: left + self.size[0],
            bottom: top + self.size[1],
        };
        Frame {
            area,
            x: axis(self.centre_mm.0, self.size[0]),
            y: axis(self.centre_mm.1, self.size[1]),
        }
    }

    /// One picture of the maps, one above another. `finish` adds to each, and has room to the right
    /// of its frame.
    pub fn picture(maps: &[Map], finish: impl Fn(&mut Bitmap, usize, &Frame)) -> Result<Vec<u8>> {
        let sheet = Self::fitting(maps, [WIDTH - LEFT - BAR_ROOM, TALLEST]);
        let pitch = (ABOVE + sheet.size[1] + BELOW).ceil();
        let width = (LEFT + sheet.size[0] + BAR_ROOM)
            .max(NARROWEST_PICTURE)
            .ceil();
        let mut canvas = Bitmap::new(width as usize, pitch as usize * maps.len().max(1));
        for (index, map) in maps.iter().enumerate() {
            let (top, room, small) = (
                pitch * index as f64 + ABOVE,
                width - LEFT - 20.0,
                Lettering::LEFT.coloured(MUTED),
            );
            canvas.text(
                &Lettering::TITLE.fitted(&map.title, room),
                (LEFT, top - 56.0),
                Lettering::TITLE,
            );
            canvas.text(
                &small.fitted(&map.subtitle, room),
                (LEFT, top - 28.0),
                small,
            );
            let frame = sheet.frame((LEFT, top));
            map.draw_ground(&mut canvas, &frame);
            finish(&mut canvas, index, &frame);
        }
        canvas.png()
    }
}

fn scale_of(maps: &[Map], worst: Worst) -> Option<ColourScale> {
    ColourScale::covering(
        maps.iter()
            .flat_map(|map| &map.patches)
            .filter_map(|patch| patch.value),
        worst,
    )
}

/// One picture of the maps, on one scale of colour and one of length.
pub fn maps(maps: &[Map], label: &str, worst: Worst) -> Result<Vec<u8>> {
    let scale = scale_of(maps, worst);
    Sheet::picture(maps, |canvas, index, frame| {
        maps[index]
            .patches
            .iter()
            .for_each(|patch| patch.draw(canvas, frame, scale.as_ref()));
        if let Some(scale) = &scale {
            scale.draw(
                canvas,
                Area {
                    left: frame.area.right + 30.0,
                    right: frame.area.right + 54.0,
                    ..frame.area
                },
                label,
            );
        }
    })
}

/// As [`maps`], for a page.
pub fn figures(maps: &[Map], label: &str, worst: Worst) -> Vec<Figure> {
    let (scale, sheet) = (
        scale_of(maps, worst),
        Sheet::fitting(maps, [FIGURE_PLAN.width(), FIGURE_PLAN.height()]),
    );
    let figure = |map: &Map| {
        let (mut canvas, frame) = (
            Svg::default(),
            sheet.frame((FIGURE_PLAN.left, FIGURE_PLAN.top)),
        );
        map.draw_ground(&mut canvas, &frame);
        for patch in &map.patches {
            canvas.group(&patch.lines.join(": "), &patch.data, |canvas| {
                patch.draw(canvas, &frame, scale.as_ref())
            });
        }
        let top = frame.area.bottom + 68.0;
        if let Some(scale) = &scale {
            scale.draw(
                &mut canvas,
                Area {
                    top,
                    bottom: top + 14.0,
                    right: FIGURE_PLAN.right - 30.0,
                    ..FIGURE_PLAN
                },
                label,
            );
        }
        let caption = if map.title.is_empty() {
            map.subtitle.clone()
        } else {
            format!("{}. {}", map.title, map.subtitle)
        };
        canvas.figure(&caption, [svg::WIDTH, top + 70.0])
    };
    maps.iter().map(figure).collect()
}

impl Frame {
    /// For a frame whose axes have one scale.
    pub fn shape(&self, shape: &Shape) -> Shape {
        match *shape {
            Shape::Polygon(ref corners) => Shape::Polygon(self.pixels(corners)),
            Shape::Disc {
                centre: (x, y),
                radius,
            } => {
                let centre = self.pixel((x, y));
                Shape::Disc {
                    centre,
                    radius: self.pixel((x + radius, y)).0 - centre.0,
                }
            }
        }
    }
}

impl Map {
    fn draw_ground(&self, canvas: &mut dyn Canvas, frame: &Frame) {
        frame.draw(canvas, &self.axes.map(String::from), &[]);
        if self.shades.is_empty() {
            canvas.shape(
                &Shape::Polygon(frame.pixels(&self.outline)),
                Colour(246, 246, 243),
                (1.5, MUTED),
            );
        }
        for (shape, darkness) in &self.shades {
            canvas.shape(
                &frame.shape(shape),
                colour::blend(PAPER, INK, *darkness),
                (0.5, PAPER),
            );
        }
        self.clamps
            .iter()
            .for_each(|clamp| canvas.shape(&frame.shape(clamp), PAPER, (2.0, MUTED)));
    }
}

impl Patch {
    fn draw(&self, canvas: &mut dyn Canvas, frame: &Frame, scale: Option<&ColourScale>) {
        let colour = self
            .value
            .zip(scale)
            .map_or(NO_VALUE, |(value, scale)| scale.colour_of(value));
        let shape = frame.shape(&self.shape);
        let area = shape.bounds();
        let bold = (area.width().min(area.height()) / 8.0)
            .clamp(1.5, 3.5)
            .round();
        canvas.shape(
            &shape,
            colour,
            if self.is_worst {
                (bold, INK)
            } else {
                (if self.lines.is_empty() { 0.5 } else { 0.8 }, MUTED)
            },
        );
        if let Some(angle) = self.pointer_deg {
            let ((x, y), radius) = (area.centre(), area.width() / 2.0);
            // A canvas's y runs downward.
            let corner = |(reach, turn): (f64, f64)| {
                let (sin, cos) = (angle + turn).to_radians().sin_cos();
                (x + reach * radius * cos, y - reach * radius * sin)
            };
            canvas.shape(
                &Shape::Polygon([(1.2, 0.0), (0.8, 24.0), (0.8, -24.0)].map(corner).into()),
                ARROW,
                (0.6, PAPER),
            );
        }
        write_within(canvas, &self.lines, area, colour::ink_on(colour));
    }
}

/// As many lines as fit. A name may be cut short, but no line is written if that leaves too little
/// of it.
fn write_within(canvas: &mut dyn Canvas, lines: &[String], area: Area, colour: Colour) {
    let (full, room) = (Lettering::CENTRE.coloured(colour), 0.8 * area.width());
    let smallest = full.sized(SMALLEST_TEXT);
    let is_legible = |(index, line): &(usize, &String)| {
        smallest.width(line) <= area.width() || (*index == 0 && room > 3.0 * SMALLEST_TEXT)
    };
    let count = lines
        .iter()
        .enumerate()
        .take_while(is_legible)
        .count()
        .min((0.8 * area.height() / SMALLEST_TEXT) as usize);
    let widest = lines[..count]
        .iter()
        .map(|line| full.width(line))
        .fold(1.0, f64::max);
    let size = (full.size * room / widest)
        .min(0.8 * area.height() / count as f64)
        .min(full.size)
        .max(SMALLEST_TEXT);
    let (lettering, (x, y)) = (full.sized(size), area.centre());
    for (index, line) in lines[..count].iter().enumerate() {
        let offset = (index as f64 - (count - 1) as f64 / 2.0) * 1.15 * size;
        canvas.text(
            &lettering.fitted(line, area.width()),
            (x, y + offset),
            lettering,
        );
    }
}
