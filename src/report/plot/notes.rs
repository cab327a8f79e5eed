//! Text beside the points of a chart.

use plotters::prelude::DrawingBackend;

use super::colour::INK;
use super::font::Font;
use super::frame::Plot;
use super::geometry::{Point, is_near};
use super::labels::{Area, Labels};
use super::layer::{Kind, Layer, MARKER_SIZE};
use crate::Result;

const FONT: Font = Font::centred(138, INK);

/// Clear of the markers, and of the guides too where that is possible.
pub fn write<'a>(
    plot: &Plot<impl DrawingBackend>,
    layers: &[Layer],
    notes: impl Iterator<Item = &'a (Point, String)>,
) -> Result<()> {
    let dot = |point: &Point| plot.map_coordinate(point);
    let marker_at = |point: &Point| Area::new(dot(point), (MARKER_SIZE, MARKER_SIZE));
    let mut labels = Labels::within(plot.get_pixel_range());
    let mut guides = Vec::new();
    for layer in layers {
        if layer.has_markers() {
            labels.taken.extend(layer.points.iter().map(marker_at));
        } else if layer.kind == Kind::Guide {
            let segments = layer.points.windows(2);
            guides.extend(segments.map(|ends| [dot(&ends[0]), dot(&ends[1])]));
        }
    }
    let is_crossed = |&Area { centre, size }: &Area| {
        let ((x, y), reach) = (centre, f64::from(size.1 / 2));
        let probes = [x - size.0 / 2, x, x + size.0 / 2].map(|x| (x.into(), y.into()));
        let touches = |&ends| probes.iter().any(|&probe| is_near(probe, ends, reach));
        guides.iter().any(touches)
    };
    for (point, text) in notes {
        let text = FONT.fitted(text, 2200);
        let size = (FONT.width(&text) + 40, FONT.size + 22);
        // Best first, each with its opposite.
        let sides = [(1, -1), (1, 0), (0, -1), (-1, -1)].map(|(x, y)| [(x, y), (-x, -y)]);
        let beside = |&side| marker_at(point).beside(size, side);
        let mut places: Vec<_> = sides.as_flattened().iter().map(beside).collect();
        places.sort_by_key(is_crossed);
        if let Some(place) = labels.claim(places) {
            FONT.write(&plot.use_screen_coord(), &text, place.centre)?;
        }
    }
    Ok(())
}
