//! A canvas that becomes part of a page.

use super::canvas::{Canvas, Point, Shape};
use super::colour::{Colour, hex};
use super::lettering::Lettering;

/// Two figures of this width fit side by side on a desk's screen, and one is still readable on a
/// phone's.
pub const WIDTH: f64 = 520.0;

#[derive(Clone)]
pub struct Figure {
    /// Plain text.
    pub caption: String,
    pub svg: String,
}

#[derive(Default)]
pub struct Svg(String);

/// For text and for attributes in double quotes.
pub fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() && !c.is_ascii_whitespace(), " ");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn listed(points: &[Point]) -> String {
    points
        .iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect::<Vec<_>>()
        .join(" ")
}

impl Canvas for Svg {
    fn fill(&mut self, outline: &[Point], colour: Colour) {
        self.0 += &format!(
            r#"<polygon points="{}" fill="{}"/>"#,
            listed(outline),
            hex(colour)
        );
    }

    fn line(&mut self, points: &[Point], width: f64, colour: Colour) {
        self.0 += &format!(
            r#"<polyline points="{}" stroke="{}" stroke-width="{width}"/>"#,
            listed(points),
            hex(colour)
        );
    }

    fn text(&mut self, text: &str, (x, y): Point, lettering: Lettering) {
        let anchor = ["start", "middle", "end"][(2.0 * lettering.anchor) as usize];
        let turn = if lettering.upright {
            format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#)
        } else {
            String::new()
        };
        let (size, colour, text) = (lettering.em(), hex(lettering.colour), escaped(text));
        self.0 += &format!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" text-anchor="{anchor}" fill="{colour}"{turn}>{text}</text>"#
        );
    }

    fn shape(&mut self, shape: &Shape, colour: Colour, (width, edge): (f64, Colour)) {
        let element = match shape {
            Shape::Polygon(corners) => format!(r#"polygon points="{}""#, listed(corners)),
            Shape::Disc {
                centre: (x, y),
                radius,
            } => format!(r#"circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}""#),
        };
        self.0 += &format!(
            r#"<{element} fill="{}" stroke="{}" stroke-width="{width}"/>"#,
            hex(colour),
            hex(edge)
        );
    }
}

impl Svg {
    /// Draws something that a reader can point at and choose.
    pub fn group(&mut self, tip: &str, data: &[(&str, String)], draw: impl FnOnce(&mut Self)) {
        self.0 += "<g";
        self.0.extend(
            data.iter()
                .map(|(name, value)| format!(r#" data-{name}="{}""#, escaped(value))),
        );
        self.0 += &format!("><title>{}</title>", escaped(tip));
        draw(self);
        self.0 += "</g>\n";
    }

    pub fn figure(self, caption: &str, [width, height]: [f64; 2]) -> Figure {
        let svg = format!(
            r#"<svg viewBox="0 0 {width} {height:.0}" role="img" aria-label="{}">{}</svg>"#,
            escaped(caption),
            self.0
        );
        Figure {
            caption: caption.into(),
            svg,
        }
    }
}
