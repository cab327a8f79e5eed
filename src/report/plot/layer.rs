//! One line, band or set of points of a chart.

use plotters::prelude::*;

use super::canvas::{Marker, paint};
use super::colour::{GRID, MUTED, SERIES};
use super::frame::Plot;
use super::geometry::{DOTS_PER_PIXEL, Point};
use super::legend::KEY_WIDTH;
use crate::Result;

pub const MARKER_SIZE: i32 = 120;
/// Series differ in shape as well as in colour: the sides of each marker, and its radius.
const MARKERS: [(u8, f64); 4] = [(Marker::ROUND, 55.0), (4, 69.0), (3, 75.0), (5, 63.0)];

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Band,
    Guide,
    ThinLine,
    Line,
    OpenPoints,
    Points,
}

#[derive(Clone, Debug)]
pub struct Layer {
    pub name: String,
    pub kind: Kind,
    /// Chooses the colour and the marker. Bands and guides are grey.
    pub series: Option<usize>,
    pub points: Vec<Point>,
}

impl Layer {
    pub fn has_markers(&self) -> bool {
        self.kind >= Kind::OpenPoints
    }

    /// What stands for it in the legend.
    pub fn marker(&self) -> Marker {
        let series = self.series.unwrap_or(0);
        let colour = SERIES[series % SERIES.len()];
        let (sides, radius) = MARKERS[series % MARKERS.len()];
        let line = |colour, width| Marker::oblong(KEY_WIDTH, 0, paint(TRANSPARENT, colour, width));
        match self.kind {
            Kind::Band => Marker::oblong(KEY_WIDTH, 160, paint(GRID, TRANSPARENT, 0)),
            Kind::Guide => line(MUTED, 15),
            Kind::ThinLine => line(colour, 11),
            Kind::Line => line(colour, 22),
            Kind::OpenPoints => Marker::regular(sides, radius, paint(WHITE, colour, 15)),
            Kind::Points => Marker::regular(sides, radius, paint(colour, colour, 15)),
        }
    }

    pub fn draw(&self, plot: &Plot<impl DrawingBackend>) -> Result<()> {
        let marker = self.marker();
        if self.has_markers() {
            for &point in &self.points {
                plot.draw(&marker.at(point))?;
            }
        } else if self.kind == Kind::Band {
            plot.draw(&Polygon::new(self.points.clone(), MUTED.mix(0.14)))?;
        } else {
            let column = |point: &Point| plot.map_coordinate(point).0 / DOTS_PER_PIXEL;
            let (points, (_, line)) = (thinned(&self.points, column), marker.paint);
            plot.draw(&PathElement::new(points, line))?;
        }
        Ok(())
    }
}

/// Keeps the ends and extremes within each column of pixels, so that a long record is quick to draw
/// and loses no peak.
fn thinned(points: &[Point], column: impl Fn(&Point) -> i32) -> Vec<Point> {
    let mut kept = Vec::new();
    for run in points.chunk_by(|a, b| column(a) == column(b)) {
        let by_height = |a: &usize, b: &usize| run[*a].1.total_cmp(&run[*b].1);
        let lowest = (0..run.len()).min_by(by_height).unwrap_or(0);
        let highest = (0..run.len()).max_by(by_height).unwrap_or(0);
        let chosen = [0, lowest.min(highest), lowest.max(highest), run.len() - 1];
        kept.extend(chosen.map(|index| run[index]));
    }
    kept.dedup();
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_spike_of_one_sample() {
        let mut record: Vec<_> = (0..10_000).map(|time| (f64::from(time), 0.0)).collect();
        record[4321].1 = 9.0;
        let kept = thinned(&record, |point| point.0 as i32 / 1000);
        assert!(kept.len() <= 40 && kept.contains(&record[4321]));
    }
}
