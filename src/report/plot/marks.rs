//! Plans that show what stands where, with a legend in place of a colour bar.

use super::canvas::{Area, Canvas, Point, Shape, regular_polygon};
use super::colour::{self, Colour, INK, MUTED, PAPER};
use super::lettering::Lettering;
use super::map::{Map, Sheet};
use crate::Result;

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Cable,
    Clamp,
    Part,
    Ball,
    PinOne,
    Mass,
    Probe,
}

/// Lengths are in mm. A pin, a mass or a probe has a size of its own, at the centre of its shape.
pub struct Mark {
    pub symbol: Symbol,
    pub shape: Shape,
    pub label: String,
}

impl Symbol {
    fn name(self) -> &'static str {
        match self {
            Self::Cable => "Cable",
            Self::Clamp => "Clamp",
            Self::Part => "Component",
            Self::Ball => "Ball",
            Self::PinOne => "Pin A1",
            Self::Mass => "Mass",
            Self::Probe => "Probe",
        }
    }

    /// Returns the area that it covers.
    fn draw(self, canvas: &mut dyn Canvas, shape: Shape) -> Area {
        let (centre, tint) = (shape.bounds().centre(), |series| {
            colour::blend(PAPER, colour::series(series), 0.25)
        });
        let (shape, fill, edge) = match self {
            Self::Cable => (shape, tint(4), (1.5, colour::series(4))),
            Self::Clamp => (shape, Colour(190, 190, 190), (2.0, MUTED)),
            Self::Part => (shape, tint(5), (1.2, colour::series(0))),
            Self::Ball => (shape, colour::series(5), (0.0, colour::series(5))),
            Self::PinOne => (
                Shape::Disc {
                    centre,
                    radius: 4.0,
                },
                colour::series(1),
                (1.0, INK),
            ),
            Self::Mass => (
                Shape::Disc {
                    centre,
                    radius: 9.0,
                },
                tint(3),
                (2.0, colour::series(3)),
            ),
            Self::Probe => (
                Shape::Polygon(regular_polygon(centre, 7.0, 4)),
                colour::series(2),
                (1.0, INK),
            ),
        };
        canvas.shape(&shape, fill, edge);
        shape.bounds()
    }

    fn sample(self, centre: Point) -> Shape {
        match self {
            Self::Cable | Self::Part => {
                Shape::Polygon(Area::around(centre, 20.0, 16.0).corners().into())
            }
            Self::Clamp => Shape::Disc {
                centre,
                radius: 8.0,
            },
            Self::Ball | Self::PinOne | Self::Mass | Self::Probe => Shape::Disc {
                centre,
                radius: 2.5,
            },
        }
    }
}

/// One picture of the maps, each with its marks.
pub fn marked_maps(maps: &[Map], marks: &[Vec<Mark>]) -> Result<Vec<u8>> {
    Sheet::picture(maps, |canvas, index, frame| {
        let mut marks: Vec<_> = marks[index].iter().collect();
        marks.sort_by_key(|mark| mark.symbol);
        let drawn: Vec<_> = marks
            .iter()
            .map(|mark| (*mark, mark.symbol.draw(canvas, frame.shape(&mark.shape))))
            .collect();
        write_labels(canvas, &drawn, frame.area);
        for (row, alike) in marks.chunk_by(|a, b| a.symbol == b.symbol).enumerate() {
            let (symbol, x, y) = (
                alike[0].symbol,
                frame.area.right + 30.0,
                frame.area.top + 14.0 + 30.0 * row as f64,
            );
            symbol.draw(canvas, symbol.sample((x, y)));
            canvas.text(symbol.name(), (x + 20.0, y), Lettering::LEFT);
        }
    })
}

/// Each in the first place that hides no pin, probe or other label. One with no such place is left
/// out.
fn write_labels(canvas: &mut dyn Canvas, drawn: &[(&Mark, Area)], within: Area) {
    let mut taken: Vec<_> = drawn
        .iter()
        .filter(|(mark, _)| mark.symbol >= Symbol::PinOne)
        .map(|&(_, area)| area)
        .collect();
    for &(mark, area) in drawn.iter().filter(|(mark, _)| !mark.label.is_empty()) {
        let is_probe = mark.symbol >= Symbol::Mass;
        let lettering = Lettering::CENTRE.sized(if is_probe {
            15.0
        } else {
            (area.width() / 2.5).clamp(10.0, 17.0)
        });
        let text = lettering.fitted(
            &mark.label,
            if is_probe {
                160.0
            } else {
                area.width().max(50.0)
            },
        );
        let (width, height, (x, y)) = (lettering.width(&text) + 4.0, lettering.size, area.centre());
        let (dx, dy) = (
            (area.width() + width) / 2.0 + 1.0,
            (area.height() + height) / 2.0 + 1.0,
        );
        let places = [
            (0.0, 0.0),
            (0.0, -area.height() / 4.0),
            (0.0, dy),
            (0.0, -dy),
            (dx, 0.0),
            (-dx, 0.0),
        ];
        let mut places = places
            .into_iter()
            .map(|(dx, dy)| Area::around((x + dx, y + dy), width, height));
        if let Some(place) = places.find(|place| {
            within.contains(place) && !taken.iter().any(|other| other.overlaps(place))
        }) {
            canvas.fill(&place.corners(), PAPER);
            canvas.text(
                &text,
                place.centre(),
                if is_probe {
                    lettering.coloured(Colour(0, 105, 75))
                } else {
                    lettering
                },
            );
            taken.push(place);
        }
    }
}
