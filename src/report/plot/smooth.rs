//! A plotters backend that takes dots, and draws them on several samples for each pixel.

use plotters::prelude::{BLACK, BitMapBackend, DrawingBackend};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{BackendColor, BackendStyle as Pen, BackendTextStyle, DrawingErrorKind};

use super::font::{self, Font};
use super::geometry::{DOTS_PER_PIXEL, Dot, is_near};

/// There are two samples across a pixel, and two down.
const DOTS_PER_SAMPLE: i32 = DOTS_PER_PIXEL / 2;
/// The box around a long slanting line is mostly empty, so it is drawn in pieces this thick.
const PIECE: i32 = 80;

type Fault = <BitMapBackend<'static> as DrawingBackend>::ErrorType;
type Drawn = Result<(), DrawingErrorKind<Fault>>;

pub struct Smooth<'a>(pub BitMapBackend<'a>);

fn sample((x, y): Dot) -> (i32, i32) {
    let nearest = |at: i32| (at + DOTS_PER_SAMPLE / 2) / DOTS_PER_SAMPLE;
    (nearest(x), nearest(y))
}

impl Smooth<'_> {
    /// Colours the chosen samples in the box that has `ends` at its corners, grown by `reach`.
    fn paint(
        &mut self,
        [from, to]: [Dot; 2],
        reach: i32,
        colour: BackendColor,
        is_chosen: impl Fn((f64, f64)) -> bool,
    ) -> Drawn {
        let (left, top) = sample((from.0.min(to.0) - reach, from.1.min(to.1) - reach));
        let (right, bottom) = sample((from.0.max(to.0) + reach, from.1.max(to.1) + reach));
        // Just off the middle, so that no sample lies on the edge of a level or upright line.
        let centre = |index: i32| (f64::from(index) + 0.49) * f64::from(DOTS_PER_SAMPLE);
        for y in (top - 1..=bottom).filter(|_| colour.alpha > 0.0) {
            for x in (left - 1..=right).filter(|&x| is_chosen((centre(x), centre(y)))) {
                self.0.draw_pixel((x, y), colour)?;
            }
        }
        Ok(())
    }
}

impl DrawingBackend for Smooth<'_> {
    type ErrorType = Fault;

    fn get_size(&self) -> (u32, u32) {
        let ((width, height), scale) = (self.0.get_size(), DOTS_PER_SAMPLE as u32);
        (width * scale, height * scale)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, at: Dot, colour: BackendColor) -> Drawn {
        self.0.draw_pixel(sample(at), colour)
    }

    fn draw_line<S: Pen>(&mut self, from: Dot, to: Dot, style: &S) -> Drawn {
        let reach = f64::from(style.stroke_width()) / 2.0;
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let pieces = dx.abs().min(dy.abs()) / PIECE + 1;
        let end = |piece: i32| (from.0 + dx * piece / pieces, from.1 + dy * piece / pieces);
        for ends in (0..pieces).map(|piece| [end(piece), end(piece + 1)]) {
            let is_on_line = |dot| is_near(dot, [from, to], reach);
            self.paint(ends, reach as i32, style.color(), is_on_line)?;
        }
        Ok(())
    }

    /// It is always filled: edges are drawn as paths, because plotters' SVG gives these no width.
    fn draw_rect<S: Pen>(&mut self, from: Dot, to: Dot, style: &S, _: bool) -> Drawn {
        self.0.draw_rect(sample(from), sample(to), style, true)
    }

    fn draw_path<S: Pen, I: IntoIterator<Item = Dot>>(&mut self, path: I, style: &S) -> Drawn {
        let path: Vec<Dot> = path.into_iter().collect();
        let mut segments = path.windows(2);
        segments.try_for_each(|ends| self.draw_line(ends[0], ends[1], style))
    }

    fn draw_circle<S: Pen>(&mut self, at: Dot, radius: u32, style: &S, fill: bool) -> Drawn {
        let radius = f64::from(radius);
        let edge = f64::from(style.stroke_width()) / 2.0;
        let (inner, outer) = (if fill { 0.0 } else { radius - edge }, radius + edge);
        let is_within = |dot| is_near(dot, [at, at], outer) && !is_near(dot, [at, at], inner);
        self.paint([at, at], outer as i32, style.color(), is_within)
    }

    fn fill_polygon<S: Pen, I: IntoIterator<Item = Dot>>(&mut self, path: I, style: &S) -> Drawn {
        self.0.fill_polygon(path.into_iter().map(sample), style)
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: Dot) -> Drawn {
        let em = style.size() / font::PLOTTERS_EMS;
        let width = Font::centred(em.round() as i32, BLACK).width(text);
        let start = match style.anchor().h_pos {
            HPos::Left => 0,
            HPos::Center => -width / 2,
            HPos::Right => -width,
        };
        let baseline = match style.anchor().v_pos {
            VPos::Top => 0.76 * em,
            VPos::Center => 0.36 * em,
            VPos::Bottom => -0.27 * em,
        };
        let turn = style.transform();
        let (dx, dy) = turn.transform(start, baseline as i32);
        let (left, top) = sample((at.0 + dx, at.1 + dy));
        let mut drawn = Ok(());
        font::rasterise(text, em as f32 / DOTS_PER_SAMPLE as f32, |x, y, cover| {
            let (x, y) = turn.transform(x, y);
            let colour = style.color().mix(cover.into());
            if drawn.is_ok() {
                drawn = self.0.draw_pixel((left + x, top + y), colour);
            }
        });
        drawn
    }
}
