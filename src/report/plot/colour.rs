//! Colours that readers with any common colour blindness can tell apart.

use plotters::prelude::{BLACK, ColorMap, DerivedColorMap, RGBColor, ViridisRGB, WHITE};

pub const INK: RGBColor = RGBColor(34, 34, 34);
pub const MUTED: RGBColor = RGBColor(110, 110, 110);
pub const GRID: RGBColor = RGBColor(226, 226, 226);

// Okabe and Ito's palette, without its yellow, which is faint on white.
pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const VERMILION: RGBColor = RGBColor(213, 94, 0);
pub const GREEN: RGBColor = RGBColor(0, 158, 115);
pub const PURPLE: RGBColor = RGBColor(204, 121, 167);
pub const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub const SKY: RGBColor = RGBColor(86, 180, 233);
pub const SERIES: [RGBColor; 7] = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK];

/// The number of colours on each side of zero in [`diverging`].
pub const LEVELS: i32 = 20;

/// From dark at 0 to bright at 1.
pub fn viridis(share: f64) -> RGBColor {
    ViridisRGB::get_color(number_or_zero(share))
}

/// In steps, from blue at 0 through pale grey to vermilion at 1.
pub fn diverging(share: f64) -> RGBColor {
    const STOPS: [RGBColor; 5] = [
        RGBColor(0, 70, 135),
        RGBColor(86, 170, 225),
        RGBColor(240, 240, 236),
        RGBColor(240, 160, 70),
        RGBColor(165, 50, 0),
    ];
    let steps = f64::from(2 * LEVELS);
    DerivedColorMap::new(&STOPS).get_color(number_or_zero((share * steps).round() / steps))
}

/// Every colour of [`diverging`], in order.
pub fn diverging_levels() -> impl Iterator<Item = RGBColor> {
    (0..=2 * LEVELS).map(|level| diverging(f64::from(level) / f64::from(2 * LEVELS)))
}

pub fn blend(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    DerivedColorMap::new(&[from, to]).get_color(number_or_zero(share))
}

/// Black or white, whichever reads better on the colour.
pub fn ink_on(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let luma = 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
    if luma > 115.0 { BLACK } else { WHITE }
}

/// Plotters' colour maps panic on NaN.
fn number_or_zero(share: f64) -> f64 {
    if share.is_nan() { 0.0 } else { share }
}
