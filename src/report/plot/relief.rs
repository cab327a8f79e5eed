//! The deflected board, seen obliquely from above.

use serde::Serialize;

use super::bitmap::Bitmap;
use super::canvas::{Area, Canvas, Point};
use super::colour::{self, Colour, GRID, INK, MUTED};
use super::lettering::Lettering;
use super::scale::draw_bar;
use super::svg::{Figure, Svg};
use crate::Result;
use crate::assembly::Frame;
use crate::assembly::Grid;
use crate::life::{Layout, Outline};
use crate::report::significant;

pub(super) const WIDTH: f64 = 560.0;
/// Where one millimetre along x and along y goes, before scaling.
const AXES: [Point; 2] = [(0.93, 0.2), (0.37, -0.5)];
const LARGEST_PLAN: [f64; 2] = [WIDTH - 40.0, 270.0];
/// The largest deflection, in pixels.
const LIFT: f64 = 42.0;
const ABOVE: f64 = 56.0;
/// Colours on each side of zero.
pub(super) const LEVELS: i32 = 20;
/// A player's deflections are whole numbers up to this.
const STEPS: f64 = 400.0;
const BAR_ROOM: f64 = 76.0;
const DEFLECTION: &str = "Deflection toward the floor, mm";

/// A point on the board: where it is drawn at rest, and the grid's points that it moves with.
#[derive(Clone, Serialize)]
struct Rider {
    at: Point,
    weights: [(usize, f64); 4],
}

#[derive(Clone, Serialize)]
pub struct Relief {
    points: Vec<Point>,
    /// From the back to the front.
    cells: Vec<[usize; 4]>,
    /// The board's edge, the clamps and the components.
    outlines: Vec<Vec<Rider>>,
    peak: f64,
    #[serde(skip)]
    corners: [Point; 4],
    #[serde(skip)]
    size_mm: [f64; 2],
    #[serde(skip)]
    pixels_per_mm: f64,
}

/// What a page needs to play the motion.
#[derive(Serialize)]
pub struct Player {
    #[serde(skip)]
    pub backdrop: Figure,
    #[serde(flatten)]
    relief: Relief,
    size: [f64; 2],
    lift: f64,
    steps: f64,
    /// From the most negative deflection to the most positive.
    palette: Vec<String>,
    times_ms: Vec<f64>,
    frames: Vec<Vec<i32>>,
}

pub(super) fn level_colour(share: f64) -> Colour {
    colour::diverging((share * f64::from(LEVELS)).round() / f64::from(LEVELS))
}

impl Relief {
    /// `peak` is the deflection at the end of the scale.
    pub fn new(
        grid: &Grid,
        layout: &Layout,
        parts: impl Iterator<Item = Outline>,
        peak: f64,
    ) -> Self {
        let (length, width, across) = (layout.length_mm, layout.width_mm, grid.x_mm.len());
        let corners = [(0.0, 0.0), (length, 0.0), (length, width), (0.0, width)];
        let oblique =
            |(x, y): Point| (x * AXES[0].0 + y * AXES[1].0, x * AXES[0].1 + y * AXES[1].1);
        let extent = Area::covering(corners.map(oblique));
        let pixels_per_mm =
            (LARGEST_PLAN[0] / extent.width()).min(LARGEST_PLAN[1] / extent.height());
        let project = |point: Point| {
            let (x, y) = oblique(point);
            let pixel = (
                WIDTH / 2.0 + (x - extent.centre().0) * pixels_per_mm,
                ABOVE + (y - extent.top) * pixels_per_mm,
            );
            (
                (10.0 * pixel.0).round() / 10.0,
                (10.0 * pixel.1).round() / 10.0,
            )
        };
        let rider = |(x, y): Point| {
            let [(column, u), (row, v)] = [(&grid.x_mm, x), (&grid.y_mm, y)].map(|(lines, at)| {
                let cell = lines
                    .partition_point(|line| *line < at)
                    .clamp(1, lines.len() - 1)
                    - 1;
                (
                    cell,
                    (100.0 * (at - lines[cell]) / (lines[cell + 1] - lines[cell])).round() / 100.0,
                )
            });
            let first = row * across + column;
            let weights = [
                (0, (1.0 - u) * (1.0 - v)),
                (1, u * (1.0 - v)),
                (across, (1.0 - u) * v),
                (across + 1, u * v),
            ];
            Rider {
                at: project((x, y)),
                weights: weights
                    .map(|(offset, weight)| (first + offset, (1e4 * weight).round() / 1e4)),
            }
        };
        let (xs, ys) = (|| grid.x_mm.iter().copied(), || grid.y_mm.iter().copied());
        let near = xs().map(|x| (x, 0.0)).chain(ys().map(|y| (length, y)));
        let edge = near
            .chain(xs().rev().map(|x| (x, width)))
            .chain(ys().rev().map(|y| (0.0, y)))
            .collect();
        let clamps = crate::report::plan::clamps(layout)
            .into_iter()
            .map(|clamp| clamp.corners());
        let outlines = [edge]
            .into_iter()
            .chain(clamps)
            .chain(parts.map(|part| part.map(Point::from).into()));
        let firsts = (0..grid.y_mm.len() - 1)
            .rev()
            .flat_map(|row| (0..across - 1).map(move |column| row * across + column));
        Self {
            points: ys()
                .flat_map(|y| xs().map(move |x| (x, y)))
                .map(project)
                .collect(),
            cells: firsts
                .map(|first| [first, first + 1, first + across + 1, first + across])
                .collect(),
            outlines: outlines
                .map(|outline: Vec<Point>| outline.into_iter().map(rider).collect())
                .collect(),
            peak: peak.max(1e-12),
            corners: corners.map(project),
            size_mm: [length, width],
            pixels_per_mm,
        }
    }

    /// Without a colour bar.
    fn height(&self) -> f64 {
        (self.corners[1].1 + LIFT + 14.0).ceil()
    }

    pub(super) fn height_with_bar(&self) -> f64 {
        self.height() + BAR_ROOM
    }

    /// The board at rest, its size, and the colour bar.
    pub(super) fn draw_backdrop(&self, canvas: &mut dyn Canvas) {
        canvas.outline(&self.corners, 1.5, GRID);
        let (small, [origin, along, far, _]) =
            (Lettering::CENTRE.sized(17.0).coloured(MUTED), self.corners);
        let [length, width] = self.size_mm.map(|size| significant(size, 3));
        canvas.text(
            &format!("x, {length} mm"),
            (origin.0 + 50.0, origin.1 + LIFT + 30.0),
            small,
        );
        canvas.text(
            &format!("y, {width} mm"),
            (
                (far.0 - 28.0).min(WIDTH - 48.0),
                (along.1 + far.1) / 2.0 + LIFT + 30.0,
            ),
            small,
        );
        let ticks = [-1.0, 1.0, 0.0, -0.5, 0.5]
            .map(|share| ((share + 1.0) / 2.0, significant(share * self.peak, 2)));
        self.draw_bar(canvas, (WIDTH / 2.0, self.height()), DEFLECTION, ticks);
    }

    fn draw_bar(
        &self,
        canvas: &mut dyn Canvas,
        (middle, top): Point,
        label: &str,
        ticks: [(f64, String); 5],
    ) {
        let bar = Area::around((middle, top + 17.0), 400.0, 14.0);
        draw_bar(canvas, bar, label, ticks, |share| {
            level_colour(2.0 * share - 1.0)
        });
    }

    pub(super) fn exaggeration(&self) -> String {
        format!(
            "deflection drawn {} times its size",
            significant(LIFT / self.peak / self.pixels_per_mm, 2)
        )
    }

    pub(super) fn draw(&self, canvas: &mut dyn Canvas, deflections: &[f64], (left, top): Point) {
        let sunk =
            |(x, y): Point, deflection: f64| (left + x, top + y + LIFT * deflection / self.peak);
        for cell in &self.cells {
            let mean = cell.iter().map(|&point| deflections[point]).sum::<f64>() / 4.0;
            canvas.fill(
                &cell.map(|point| sunk(self.points[point], deflections[point])),
                level_colour(mean / self.peak),
            );
        }
        for outline in &self.outlines {
            let riding = |rider: &Rider| {
                sunk(
                    rider.at,
                    rider
                        .weights
                        .iter()
                        .map(|&(at, weight)| weight * deflections[at])
                        .sum(),
                )
            };
            canvas.outline(&outline.iter().map(riding).collect::<Vec<_>>(), 1.0, INK);
        }
    }

    pub fn player(self, frames: &[Frame]) -> Player {
        let (mut canvas, size) = (Svg::default(), [WIDTH, self.height_with_bar()]);
        self.draw_backdrop(&mut canvas);
        let whole = |frame: &Frame| {
            frame
                .deflection_mm
                .iter()
                .map(|value| (STEPS * value / self.peak).round() as i32)
                .collect()
        };
        Player {
            backdrop: canvas.figure(
                &format!(
                    "Seen from above, with the {}. Outlines are components and clamps.",
                    self.exaggeration()
                ),
                size,
            ),
            size,
            lift: LIFT,
            steps: STEPS,
            palette: (-LEVELS..=LEVELS)
                .map(|level| colour::hex(level_colour(f64::from(level) / f64::from(LEVELS))))
                .collect(),
            times_ms: frames.iter().map(|frame| frame.time_ms).collect(),
            frames: frames.iter().map(whole).collect(),
            relief: self,
        }
    }
}

/// One picture of titled shapes of one board, each with a largest size of one.
pub fn reliefs(title: &str, relief: &Relief, shapes: &[(String, &[f64])]) -> Result<Vec<u8>> {
    let columns = match shapes.len() {
        0..=1 => 1,
        2..=12 => 2,
        _ => 4,
    };
    let (width, top) = (WIDTH * columns as f64, 50.0);
    let bottom = top + relief.height() * shapes.len().div_ceil(columns) as f64;
    let mut canvas = Bitmap::new(width as usize, (bottom + BAR_ROOM) as usize);
    canvas.text(
        &Lettering::TITLE.fitted(title, width - 40.0),
        (20.0, 26.0),
        Lettering::TITLE,
    );
    for (index, (title, shape)) in shapes.iter().enumerate() {
        let corner = (
            WIDTH * (index % columns) as f64,
            top + relief.height() * (index / columns) as f64,
        );
        relief.draw(&mut canvas, shape, corner);
        canvas.text(
            title,
            (corner.0 + 20.0, corner.1 + 12.0),
            Lettering::LEFT.sized(20.0),
        );
    }
    let ticks =
        [-1.0, 1.0, 0.0, -0.5, 0.5].map(|share: f64| ((share + 1.0) / 2.0, share.to_string()));
    relief.draw_bar(
        &mut canvas,
        (width / 2.0, bottom),
        "Deflection over the mode's largest motion",
        ticks,
    );
    canvas.png()
}
