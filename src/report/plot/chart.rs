//! Lines, points and bands over two axes.

use super::axis::{Axis, Scale};
use super::bitmap::Bitmap;
use super::canvas::{Area, Canvas, Point, Shape, regular_polygon, squared_distance};
use super::colour::{self, Colour, GRID, INK, MUTED, PAPER};
use super::lettering::Lettering;
use super::svg::{self, Figure, Svg};
use crate::Result;

const WIDTH: usize = 1100;
const HEIGHT: usize = 640;
const STACKED_HEIGHT: usize = 400;
/// On a page, without its legend.
const FIGURE_HEIGHT: f64 = 330.0;
const LEGEND_ROW: f64 = 26.0;
const LEGEND_ROWS: usize = 6;
const MARKER_RADIUS: f64 = 6.0;

/// Built up layer by layer. Layers with the same name share a colour and an entry in the legend; an
/// empty name has no entry. Points that an axis cannot show are left out.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    title: String,
    labels: [String; 2],
    scales: [Scale; 2],
    layers: Vec<Layer>,
    notes: Vec<(Point, String)>,
    categories: Vec<String>,
}

#[derive(Clone, Debug)]
struct Layer {
    name: String,
    mark: Mark,
    /// Chooses the colour and the marker. Bands and guides are grey.
    series: Option<usize>,
    points: Vec<Point>,
}

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Band,
    Guide,
    ThinLine,
    Line,
    OpenPoints,
    Points,
}

impl Chart {
    /// Each label carries its unit, as in "Time, ms".
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self {
            title: title.into(),
            labels: [x_label.into(), y_label.into()],
            ..Self::default()
        }
    }

    pub fn scales(self, x: Scale, y: Scale) -> Self {
        Self {
            scales: [x, y],
            ..self
        }
    }

    /// Names for the places 0, 1, 2 and so on along x, instead of numbers.
    pub fn categories(self, categories: Vec<String>) -> Self {
        Self { categories, ..self }
    }

    pub fn line(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.layer(name, Mark::Line, points)
    }

    pub fn thin_line(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.layer(name, Mark::ThinLine, points)
    }

    /// A grey line for reference.
    pub fn guide(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.layer(name, Mark::Guide, points)
    }

    pub fn points(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.layer(name, Mark::Points, points)
    }

    pub fn open_points(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.layer(name, Mark::OpenPoints, points)
    }

    /// Shades the space between two curves that run in the same direction.
    pub fn band(self, name: &str, lower: &[Point], upper: &[Point]) -> Self {
        self.layer(
            name,
            Mark::Band,
            lower.iter().chain(upper.iter().rev()).copied(),
        )
    }

    /// Text beside points. Earlier notes are placed first, and one with no free place is left out.
    pub fn notes(mut self, notes: impl IntoIterator<Item = (Point, String)>) -> Self {
        self.notes.extend(notes);
        self
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        stacked(std::slice::from_ref(self))
    }

    /// For a page, which sets the title itself.
    pub fn figure(&self) -> Figure {
        let area = Area {
            left: 92.0,
            top: 12.0,
            right: svg::WIDTH - 22.0,
            bottom: FIGURE_HEIGHT - 62.0,
        };
        let legend = self.draw_legend(&mut Svg::default(), area);
        let mut canvas = Svg::default();
        self.draw(
            &mut canvas,
            Area {
                bottom: area.bottom + legend,
                ..area
            },
        );
        canvas.figure(&self.title, [svg::WIDTH, FIGURE_HEIGHT + legend])
    }

    fn layer(mut self, name: &str, mark: Mark, points: impl IntoIterator<Item = Point>) -> Self {
        let earlier = || {
            self.layers
                .iter()
                .filter_map(|layer| Some((layer.name.as_str(), layer.series?)))
        };
        let next = earlier().map(|(_, series)| series + 1).max().unwrap_or(0);
        let series = earlier()
            .find(|(known, _)| *known == name)
            .map_or(next, |(_, series)| series);
        let series = (mark > Mark::Guide).then_some(series);
        self.layers.push(Layer {
            name: name.into(),
            mark,
            series,
            points: points.into_iter().collect(),
        });
        self
    }

    /// The entries of the legend.
    fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for layer in self
            .layers
            .iter()
            .filter(|layer| !layer.name.is_empty() && !layer.points.is_empty())
        {
            if !names.contains(&layer.name.as_str()) {
                names.push(&layer.name);
            }
        }
        names
    }

    fn in_drawing_order(&self) -> Vec<&Layer> {
        let mut layers: Vec<_> = self.layers.iter().collect();
        layers.sort_by_key(|layer| layer.mark);
        layers
    }

    /// `area` is for the legend and the space within the axes.
    fn draw(&self, canvas: &mut dyn Canvas, mut area: Area) {
        area.top += self.draw_legend(canvas, area);

        let points = || self.layers.iter().flat_map(|layer| &layer.points);
        let has_markers = self
            .layers
            .iter()
            .any(|layer| layer.mark >= Mark::OpenPoints);
        let ends = [-0.4, self.categories.len() as f64 - 0.6]
            .into_iter()
            .filter(|_| !self.categories.is_empty());
        let x = Axis::covering(
            self.scales[0],
            points().map(|point| point.0).chain(ends),
            if has_markers { 0.04 } else { 0.0 },
        );
        let y = Axis::covering(self.scales[1], points().map(|point| point.1), 0.05);
        let frame = Frame { area, x, y };
        let layers = self.in_drawing_order();
        let (bands, others) =
            layers.split_at(layers.partition_point(|layer| layer.mark == Mark::Band));
        for layer in bands {
            layer.draw(canvas, &frame.pixels(&layer.points));
        }
        frame.draw(canvas, &self.labels, &self.categories);
        for layer in others {
            layer.draw(canvas, &frame.pixels(&layer.points));
        }
        self.draw_notes(canvas, &frame);
    }

    /// Above the axes, where it hides nothing. Returns its height.
    fn draw_legend(&self, canvas: &mut dyn Canvas, area: Area) -> f64 {
        let names = self.names();
        let (mut x, mut row) = (area.left, 0);
        for name in &names {
            let text = Lettering::LEFT.fitted(name, area.width().min(500.0) - 40.0);
            let width = Lettering::LEFT.width(&text) + 60.0;
            if x + width > area.right + 24.0 {
                if row + 1 == LEGEND_ROWS {
                    canvas.text(
                        "…",
                        (x - 12.0, area.top + 8.0 + LEGEND_ROW * row as f64),
                        Lettering::LEFT,
                    );
                    break;
                }
                (x, row) = (area.left, row + 1);
            }
            let y = area.top + 8.0 + LEGEND_ROW * row as f64;
            for layer in self
                .in_drawing_order()
                .into_iter()
                .filter(|layer| layer.name == *name)
            {
                let sample = match layer.mark {
                    Mark::Band => Area::around((x + 14.0, y), 28.0, 16.0).corners().into(),
                    Mark::Guide | Mark::ThinLine | Mark::Line => vec![(x, y), (x + 28.0, y)],
                    Mark::OpenPoints | Mark::Points => vec![(x + 14.0, y)],
                };
                layer.draw(canvas, &sample);
            }
            canvas.text(&text, (x + 36.0, y), Lettering::LEFT);
            x += width;
        }
        if names.is_empty() {
            0.0
        } else {
            LEGEND_ROW * (row + 1) as f64
        }
    }

    fn draw_notes(&self, canvas: &mut dyn Canvas, frame: &Frame) {
        let lettering = Lettering::CENTRE.sized(16.0);
        let markers = self
            .layers
            .iter()
            .filter(|layer| layer.mark >= Mark::OpenPoints);
        let mut taken: Vec<_> = markers
            .flat_map(|layer| frame.pixels(&layer.points))
            .map(|at| Area::around(at, 2.0 * MARKER_RADIUS, 2.0 * MARKER_RADIUS))
            .collect();
        let guides = self
            .layers
            .iter()
            .filter(|layer| layer.mark == Mark::Guide && !self.notes.is_empty());
        let guides: Vec<_> = guides.map(|layer| frame.pixels(&layer.points)).collect();
        let is_crossed = |place: &Area| {
            let middle = place.centre().1;
            let is_near = |pair: &[Point], x| {
                squared_distance((x, middle), pair[0], pair[1]) < (place.height() / 2.0).powi(2)
            };
            let mut segments = guides.iter().flat_map(|guide| guide.windows(2));
            segments.any(|pair| {
                [place.left, place.centre().0, place.right]
                    .into_iter()
                    .any(|x| is_near(pair, x))
            })
        };
        for (point, text) in &self.notes {
            let Some(&(x, y)) = frame.pixels(&[*point]).first() else {
                continue;
            };
            let text = lettering.fitted(text, 220.0);
            let (width, height) = (lettering.width(&text) + 4.0, lettering.size);
            let (dx, dy) = (
                width / 2.0 + MARKER_RADIUS + 1.0,
                height / 2.0 + MARKER_RADIUS + 1.0,
            );
            let places = [
                (dx, -dy),
                (-dx, dy),
                (dx, 0.0),
                (-dx, 0.0),
                (0.0, -dy),
                (0.0, dy),
                (-dx, -dy),
                (dx, dy),
            ]
            .map(|(dx, dy)| Area::around((x + dx, y + dy), width, height));
            let is_free = |place: &Area| {
                frame.area.contains(place) && !taken.iter().any(|other| other.overlaps(place))
            };
            if let Some(place) = places.into_iter().filter(is_free).min_by_key(is_crossed) {
                canvas.text(&text, place.centre(), lettering);
                taken.push(place);
            }
        }
    }
}

impl Layer {
    fn draw(&self, canvas: &mut dyn Canvas, pixels: &[Point]) {
        let colour = self.series.map_or(MUTED, colour::series);
        match self.mark {
            Mark::Band if pixels.is_empty() => {}
            Mark::Band => canvas.fill(pixels, colour::blend(PAPER, colour, 0.14)),
            Mark::Guide => canvas.line(&thinned(pixels), 1.5, MUTED),
            Mark::ThinLine => canvas.line(&thinned(pixels), 1.1, colour),
            Mark::Line => canvas.line(&thinned(pixels), 2.2, colour),
            Mark::OpenPoints | Mark::Points => {
                for &at in pixels {
                    draw_marker(
                        canvas,
                        at,
                        self.series.unwrap_or(0),
                        colour,
                        self.mark == Mark::Points,
                    );
                }
            }
        }
    }
}

/// One picture of several charts, one above another.
pub fn stacked(charts: &[Chart]) -> Result<Vec<u8>> {
    let height = if charts.len() > 1 {
        STACKED_HEIGHT
    } else {
        HEIGHT
    };
    let mut canvas = Bitmap::new(WIDTH, height * charts.len().max(1));
    for (index, chart) in charts.iter().enumerate() {
        let top = (index * height) as f64;
        let area = Area {
            left: 105.0,
            top: top + 52.0,
            right: WIDTH as f64 - 40.0,
            bottom: top + height as f64 - 68.0,
        };
        canvas.text(
            &Lettering::TITLE.fitted(&chart.title, area.width()),
            (area.left, top + 28.0),
            Lettering::TITLE,
        );
        chart.draw(&mut canvas, area);
    }
    canvas.png()
}

/// Two axes and the pixels that they span.
pub(super) struct Frame {
    pub area: Area,
    pub x: Axis,
    pub y: Axis,
}

impl Frame {
    pub fn pixel(&self, (x, y): Point) -> Point {
        (
            self.area.left + self.x.share(x) * self.area.width(),
            self.area.bottom - self.y.share(y) * self.area.height(),
        )
    }

    pub fn pixels(&self, points: &[Point]) -> Vec<Point> {
        points
            .iter()
            .map(|&point| self.pixel(point))
            .filter(|(x, y)| x.is_finite() && y.is_finite())
            .collect()
    }

    pub fn draw(
        &self,
        canvas: &mut dyn Canvas,
        [x_label, y_label]: &[String; 2],
        categories: &[String],
    ) {
        let Area {
            left,
            top,
            right,
            bottom,
        } = self.area;
        let most = (self.area.width() / 70.0).max(2.0) as usize;
        let stride = categories.len().div_ceil(2 * most).max(1);
        let room = 0.85 * self.area.width() * stride as f64 / categories.len() as f64;
        let named = categories
            .iter()
            .enumerate()
            .step_by(stride)
            .map(|(at, name)| (at as f64, Lettering::CENTRE.fitted(name, room)));
        for (value, label) in if categories.is_empty() {
            self.x.ticks(most)
        } else {
            named.collect()
        } {
            let x = self.pixel((value, 0.0)).0;
            canvas.line(&[(x, top), (x, bottom)], 1.0, GRID);
            canvas.text(&label, (x, bottom + 18.0), Lettering::CENTRE);
        }
        let mut previous = f64::INFINITY;
        for (value, label) in self.y.ticks((self.area.height() / 34.0).max(2.0) as usize) {
            let y = self.pixel((0.0, value)).1;
            canvas.line(&[(left, y), (right, y)], 1.0, GRID);
            if previous - y >= Lettering::RIGHT.size {
                canvas.text(&label, (left - 8.0, y), Lettering::RIGHT);
                previous = y;
            }
        }
        canvas.outline(&self.area.corners(), 1.0, INK);
        let (middle_x, middle_y) = self.area.centre();
        canvas.text(
            &Lettering::CENTRE.fitted(x_label, self.area.width()),
            (middle_x, bottom + 46.0),
            Lettering::CENTRE,
        );
        let y_label = Lettering::CENTRE.fitted(y_label, self.area.height() + 100.0);
        canvas.text(
            &y_label,
            ((left - 84.0).max(11.0), middle_y),
            Lettering::UPRIGHT,
        );
    }
}

/// Series differ in shape as well as in colour.
fn draw_marker(canvas: &mut dyn Canvas, at: Point, series: usize, colour: Colour, filled: bool) {
    let (sides, size) = [(24, 0.9), (4, 1.15), (3, 1.25), (5, 1.05)][series % 4];
    let outline = regular_polygon(at, size * MARKER_RADIUS, sides);
    canvas.shape(
        &Shape::Polygon(outline),
        if filled { colour } else { PAPER },
        (1.5, colour),
    );
}

/// Keeps the ends and extremes within each column of pixels, so that a long record is quick to draw
/// and loses no peak.
fn thinned(pixels: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in pixels.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let all = 0..column.len();
        let mut chosen = vec![0, column.len() - 1];
        chosen.extend(
            all.clone()
                .min_by(by_height)
                .into_iter()
                .chain(all.max_by(by_height)),
        );
        chosen.sort_unstable();
        chosen.dedup();
        kept.extend(chosen.into_iter().map(|index| column[index]));
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_spike_of_one_sample() {
        let record: Vec<_> = (0..10_000)
            .map(|i| (f64::from(i) / 1000.0, if i == 4321 { 9.0 } else { 0.0 }))
            .collect();
        let kept = thinned(&record);
        assert!(kept.len() <= 40 && kept.contains(&record[4321]));
    }

    #[test]
    fn odd_names_and_values_still_give_a_picture() {
        let odd = [
            (0.0, f64::NAN),
            (-1.0, 1e308),
            (f64::INFINITY, 0.0),
            (1e-320, 2.0),
            (3.0, 2.0),
        ];
        for scale in [Scale::Linear, Scale::Log, Scale::Weibull] {
            let chart =
                Chart::new(&"芯片\n</script>".repeat(99), "", "j\u{301}").scales(scale, scale);
            let chart = chart
                .line("\u{301}j", odd)
                .points("", [])
                .band("b", &odd, &[])
                .notes([(odd[4], "\0".into())]);
            assert!(chart.png().unwrap().starts_with(b"\x89PNG"));
        }
    }
}
