//! Plotters' SVG, made fit to be part of a page.

use plotters::prelude::{IntoDrawingArea, SVGBackend};

use super::canvas::Canvas;
use super::geometry::Size;
use crate::Result;

/// Two figures of this width fit side by side on a desk's screen, and one is still readable on a
/// phone's.
pub const WIDTH: i32 = 5200;
/// Keeps text clear of the edge.
pub const MARGIN: i32 = 30;

/// Plotters repeats these in every element, but they are the defaults or set in `page.css`.
const NEEDLESS: [&str; 5] = [
    r#" opacity="1""#,
    r#" fill="none""#,
    r#" stroke="none""#,
    r#" stroke-width="1""#,
    r#" font-family="sans-serif""#,
];

#[derive(Clone)]
pub struct Figure {
    /// Plain text.
    pub caption: String,
    pub svg: String,
}

/// For text and for attributes in double quotes.
pub fn escaped(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !c.is_ascii_whitespace(), " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The elements of a drawing, without an `<svg>` around them.
pub fn elements(size: Size, draw: impl FnOnce(&Canvas<SVGBackend>) -> Result<()>) -> String {
    let mut document = String::new();
    let size = (size.0 as u32, size.1 as u32);
    // Drawing into a string cannot fail.
    let _ = draw(&SVGBackend::with_string(&mut document, size).into_drawing_area());
    let is_inner = |line: &&str| !line.starts_with("<svg") && *line != "</svg>";
    let mut elements: String = document.lines().filter(is_inner).collect();
    for attribute in NEEDLESS {
        elements = elements.replace(attribute, "");
    }
    // Plotters centres small letters on their point, but names and numbers are as tall as capitals.
    elements.replace(r#"dy="0.5ex""#, r#"dy=".36em""#)
}

/// Something that a reader can point at and choose.
pub fn group(tip: &str, data: &[(&str, String)], elements: &str) -> String {
    let attribute =
        |(name, value): &(&str, String)| format!(r#" data-{name}="{}""#, escaped(value));
    let attributes: String = data.iter().map(attribute).collect();
    format!(
        "<g{attributes}><title>{}</title>{elements}</g>\n",
        escaped(tip)
    )
}

pub fn figure(caption: &str, (width, height): Size, elements: &str) -> Figure {
    let label = escaped(caption);
    let caption = caption.to_owned();
    let start = format!(r#"<svg viewBox="0 0 {width} {height}" role="img" aria-label="{label}">"#);
    let svg = start + elements + "</svg>";
    Figure { caption, svg }
}
