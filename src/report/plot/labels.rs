//! Finding places for labels where they hide nothing.

use std::ops::Range;

use super::geometry::{Dot, Size, extremes};

/// A box on a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub centre: Dot,
    pub size: Size,
}

impl Area {
    pub fn new(centre: Dot, size: Size) -> Self {
        Self { centre, size }
    }

    pub fn covering(dots: &[Dot]) -> Self {
        let (left, right) = extremes(dots.iter().map(|dot| dot.0)).unwrap_or_default();
        let (top, bottom) = extremes(dots.iter().map(|dot| dot.1)).unwrap_or_default();
        let centre = ((left + right) / 2, (top + bottom) / 2);
        Self::new(centre, (right - left, bottom - top))
    }

    /// A box of `size` next to this one. Each part of the direction is −1, 0 or 1.
    pub fn beside(self, size: Size, (across, down): (i32, i32)) -> Self {
        let x = self.centre.0 + across * ((self.size.0 + size.0) / 2 + 10);
        let y = self.centre.1 + down * ((self.size.1 + size.1) / 2 + 10);
        Self::new((x, y), size)
    }

    fn overlaps(&self, other: &Self) -> bool {
        2 * (self.centre.0 - other.centre.0).abs() < self.size.0 + other.size.0
            && 2 * (self.centre.1 - other.centre.1).abs() < self.size.1 + other.size.1
    }
}

pub struct Labels {
    /// The spans of x and y in which they must stay.
    within: (Range<i32>, Range<i32>),
    /// What they must not hide.
    pub taken: Vec<Area>,
}

impl Labels {
    pub fn within(within: (Range<i32>, Range<i32>)) -> Self {
        let taken = Vec::new();
        Self { within, taken }
    }

    /// Takes the first of the places that is free, if any is.
    pub fn claim(&mut self, places: impl IntoIterator<Item = Area>) -> Option<Area> {
        let fits = |span: &Range<i32>, middle: i32, length: i32| {
            span.contains(&(middle - length / 2)) && span.contains(&(middle + length / 2))
        };
        let place = places.into_iter().find(|place| {
            fits(&self.within.0, place.centre.0, place.size.0)
                && fits(&self.within.1, place.centre.1, place.size.1)
                && !self.taken.iter().any(|other| other.overlaps(place))
        })?;
        self.taken.push(place);
        Some(place)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_stays_inside_and_takes_no_place_twice() {
        let point = Area::new((900, 500), (100, 100));
        let mut labels = Labels::within((0..1000, 0..1000));
        labels.taken.push(point);
        let places = [(0, 0), (1, 0), (-1, 0)].map(|side| point.beside((300, 100), side));
        assert_eq!(labels.claim(places), Some(places[2]));
        assert_eq!(labels.claim(places), None);
    }
}
