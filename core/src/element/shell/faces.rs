//! The principal strains on a shell's two faces.

use crate::lanes::Lanes;

/// The greatest and the least principal strain so far, each on the bottom face and on the top.
#[derive(Clone, Copy, Debug)]
pub struct FaceExtremes<V> {
    pub greatest: [V; 2],
    pub least: [V; 2],
}

impl<V: Lanes> FaceExtremes<V> {
    pub fn unstrained(lanes: V) -> Self {
        Self {
            greatest: [lanes.zero(); 2],
            least: [lanes.zero(); 2],
        }
    }

    /// Takes in one more state, by Mohr's circle. `strains` are a shell's membrane strains and
    /// curvatures, with engineering shear.
    #[inline(always)]
    pub fn include(&mut self, strains: &[V; 6], half_thickness: f64) {
        let half = strains[0].constant(0.5);
        for (face, z) in [-half_thickness, half_thickness].into_iter().enumerate() {
            let z = half.constant(z);
            let x = strains[3].mul_add(z, strains[0]);
            let y = strains[4].mul_add(z, strains[1]);
            let shear = strains[5].mul_add(z, strains[2]);
            let centre = (x + y) * half;
            let radius = (x - y).mul_add(x - y, shear * shear).sqrt() * half;
            self.greatest[face] = self.greatest[face].max(centre + radius);
            self.least[face] = -(-self.least[face]).max(radius - centre);
        }
    }

    pub fn lane(&self, lane: usize) -> FaceExtremes<f64> {
        FaceExtremes {
            greatest: self.greatest.map(|strain| strain.lane(lane)),
            least: self.least.map(|strain| strain.lane(lane)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bending_adds_to_stretching_and_pure_shear_stretches_by_half_of_itself() {
        let mut extremes = FaceExtremes::unstrained(0.0);
        extremes.include(&[1.0, 0.0, 0.0, -4.0, 0.0, 0.0], 0.5);
        assert_eq!(
            [extremes.greatest, extremes.least],
            [[3.0, 0.0], [0.0, -1.0]]
        );
        extremes.include(&[0.0, 0.0, 0.0, 0.0, 0.0, 8.0], 0.5);
        assert_eq!([extremes.greatest, extremes.least], [[3.0, 2.0], [-2.0; 2]]);
    }
}
