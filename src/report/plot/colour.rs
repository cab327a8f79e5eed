//! Colours that readers with any common colour blindness can tell apart.

pub use plotters::style::RGBColor as Colour;

pub const PAPER: Colour = Colour(255, 255, 255);
pub const INK: Colour = Colour(34, 34, 34);
pub const MUTED: Colour = Colour(110, 110, 110);
pub const GRID: Colour = Colour(226, 226, 226);

/// Okabe and Ito's palette, without its yellow, which is faint on white.
pub fn series(index: usize) -> Colour {
    const PALETTE: [Colour; 7] = [
        Colour(0, 114, 178),
        Colour(213, 94, 0),
        Colour(0, 158, 115),
        Colour(204, 121, 167),
        Colour(230, 159, 0),
        Colour(86, 180, 233),
        Colour(0, 0, 0),
    ];
    PALETTE[index % PALETTE.len()]
}

/// The viridis scale of van der Walt and Smith, from dark at 0 to bright at 1.
pub fn viridis(share: f64) -> Colour {
    const STOPS: [Colour; 9] = [
        Colour(68, 1, 84),
        Colour(71, 45, 123),
        Colour(59, 82, 139),
        Colour(44, 114, 142),
        Colour(33, 145, 140),
        Colour(40, 174, 128),
        Colour(94, 201, 98),
        Colour(173, 220, 48),
        Colour(253, 231, 37),
    ];
    let position = share.clamp(0.0, 1.0) * (STOPS.len() - 1) as f64;
    let below = (position as usize).min(STOPS.len() - 2);
    blend(STOPS[below], STOPS[below + 1], position - below as f64)
}

/// From blue at −1 through pale grey to vermilion at +1.
pub fn diverging(share: f64) -> Colour {
    let (middle, end) = if share < 0.0 {
        (Colour(86, 170, 225), Colour(0, 70, 135))
    } else {
        (Colour(240, 160, 70), Colour(165, 50, 0))
    };
    let position = 2.0 * share.abs().min(1.0);
    if position < 1.0 {
        blend(Colour(240, 240, 236), middle, position)
    } else {
        blend(middle, end, position - 1.0)
    }
}

/// As CSS writes it.
pub fn hex(Colour(red, green, blue): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub fn blend(from: Colour, to: Colour, share: f64) -> Colour {
    let mix = |from: u8, to: u8| {
        (f64::from(from) + share * (f64::from(to) - f64::from(from))).round() as u8
    };
    Colour(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

/// Black or white, whichever reads better on `background`.
pub fn ink_on(background: Colour) -> Colour {
    let luma = 0.299 * f64::from(background.0)
        + 0.587 * f64::from(background.1)
        + 0.114 * f64::from(background.2);
    if luma > 115.0 { Colour(0, 0, 0) } else { PAPER }
}
