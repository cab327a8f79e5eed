//! The offset tie: how far a ball's package pad has moved from riding rigidly on its board pad.
//!
//! The result is in axes that turn with the board pad, so a rotation of any size leaves the ball
//! unstrained. This corotational formulation is the project's own. A *tilt* is a surface's normal
//! less the unit vector ẑ. With the separation s of the two ends, the tilts tb and tp of board and
//! package, and the package pad's height r (`reach`),
//!
//! ```text
//! d = ẑ + tb        the board's normal                              director
//! g = s − r tb      the pad's departure from riding on the board    gap
//! w = tp − tb       its tilt against the board                      wedge
//! ```
//!
//! The smallest rotation that takes ẑ to d carries the board's x and y axes with it. Along those
//! turned axes, a vector v has the components
//!
//! ```text
//! (vx − λ dx, vy − λ dy),    λ = (v·d + vz) / (1 + dz)
//! ```
//!
//! Turning these by the ball's own angle gives the components c(v) along its two cross axes. The
//! five motions of the pad are then
//!
//! ```text
//! p = (c(g), side g·d, side c(w))
//! ```
//!
//! The loads on the ends are the derivatives of `load · p` by s, tb and tp.

use crate::lanes::{Lanes, Vec3};

/// A rigid pad's motion, or the loads conjugate to it: along the ball's two cross axes and its own
/// axis (which points away from the board), then the tilt of the pad's normal towards each cross
/// axis.
pub type PadMotion<V> = [V; 5];

/// Where a ball stands.
#[derive(Clone, Copy, Debug)]
pub struct Offset<V> {
    /// The z of the package pad, from the board's middle surface.
    pub reach: V,
    /// +1 on top of the board, −1 below it.
    pub side: V,
    /// The cosine and sine of the angle from x to the ball's first cross axis.
    pub cos: V,
    pub sin: V,
}

/// The motion at both ends of a ball, or the loads conjugate to it, in the model's axes.
#[derive(Clone, Copy)]
pub struct Ends<V> {
    /// The package pad's displacement less that of the board's middle surface.
    pub separation: Vec3<V>,
    pub board_tilt: Vec3<V>,
    pub package_tilt: Vec3<V>,
}

impl<V: Lanes> Ends<V> {
    pub fn zero(lanes: V) -> Self {
        let zero = Vec3::zero(lanes);
        Self {
            separation: zero,
            board_tilt: zero,
            package_tilt: zero,
        }
    }
}

/// The axes that turn with the board pad, at one instant.
pub struct Frame<V> {
    offset: Offset<V>,
    director: Vec3<V>,
    /// 1 / (1 + director.z), from the smallest rotation that takes z to the director.
    rotation_scale: V,
    gap: Vec3<V>,
    wedge: Vec3<V>,
}

impl<V: Lanes> Frame<V> {
    #[inline(always)]
    pub fn new(offset: &Offset<V>, ends: &Ends<V>) -> Self {
        let director = ends.board_tilt.plus_unit_z();
        let one = offset.side.constant(1.0);
        Self {
            offset: *offset,
            director,
            rotation_scale: one / (one + director.z),
            gap: ends.board_tilt.mul_add(-offset.reach, ends.separation),
            wedge: ends.package_tilt - ends.board_tilt,
        }
    }

    #[inline(always)]
    pub fn pad_motion(&self) -> PadMotion<V> {
        let gap = self.across(self.gap);
        let wedge = self.across(self.wedge);
        let side = self.offset.side;
        [
            gap[0],
            gap[1],
            side * self.gap.dot(self.director),
            side * wedge[0],
            side * wedge[1],
        ]
    }

    /// The loads on the ends that do the same work as `load` does on the pad's motion.
    #[inline(always)]
    pub fn end_loads(&self, load: &PadMotion<V>) -> Ends<V> {
        let side = self.offset.side;
        let (on_gap_across, on_director_by_gap) =
            self.across_transposed(self.gap, [load[0], load[1]]);
        let (on_wedge, on_director_by_wedge) =
            self.across_transposed(self.wedge, [side * load[3], side * load[4]]);
        let axial_force = side * load[2];
        let on_gap = self.director.mul_add(axial_force, on_gap_across);
        let on_director = self
            .gap
            .mul_add(axial_force, on_director_by_gap + on_director_by_wedge);
        let board_tilt = on_gap.mul_add(-self.offset.reach, on_director - on_wedge);
        Ends {
            separation: on_gap,
            board_tilt,
            package_tilt: on_wedge,
        }
    }

    /// λ in the equations above.
    #[inline(always)]
    fn rotation_term(&self, vector: Vec3<V>) -> V {
        (vector.dot(self.director) + vector.z) * self.rotation_scale
    }

    /// Components along the ball's cross axes.
    #[inline(always)]
    fn across(&self, vector: Vec3<V>) -> [V; 2] {
        let Offset { cos, sin, .. } = self.offset;
        let rotation_term = self.rotation_term(vector);
        let x = vector.x - self.director.x * rotation_term;
        let y = vector.y - self.director.y * rotation_term;
        [x.mul_add(cos, y * sin), y.mul_add(cos, -x * sin)]
    }

    /// The derivatives of `load · across(vector)` by the vector and by the director.
    #[inline(always)]
    fn across_transposed(&self, vector: Vec3<V>, load: [V; 2]) -> (Vec3<V>, Vec3<V>) {
        let Offset { cos, sin, .. } = self.offset;
        let rotation_term = self.rotation_term(vector);
        let planar = Vec3::new(
            load[0].mul_add(cos, -load[1] * sin),
            load[1].mul_add(cos, load[0] * sin),
            cos.zero(),
        );
        let on_rotation_term = -planar.dot(self.director) * self.rotation_scale;
        let on_vector = self
            .director
            .plus_unit_z()
            .mul_add(on_rotation_term, planar);
        let on_director = Vec3::new(vector.x, vector.y, vector.z - rotation_term)
            .mul_add(on_rotation_term, planar * -rotation_term);
        (on_vector, on_director)
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Vector3;

    use super::*;
    use crate::element::testing::{assert_conservative, irregular, large_rotation};
    use crate::lanes::dot;

    const BELOW: Offset<f64> = Offset {
        reach: -0.8,
        side: -1.0,
        cos: 0.6,
        sin: 0.8,
    };

    #[test]
    fn a_large_rigid_rotation_leaves_the_ball_unstrained() {
        let tilt = Vec3::from(<[f64; 3]>::from(
            large_rotation() * Vector3::z() - Vector3::z(),
        ));
        let ends = Ends {
            separation: tilt * BELOW.reach,
            board_tilt: tilt,
            package_tilt: tilt,
        };
        assert!(
            Frame::new(&BELOW, &ends)
                .pad_motion()
                .iter()
                .all(|motion| motion.abs() < 1e-15)
        );
    }

    #[test]
    fn a_package_that_sinks_below_the_board_stretches_its_ball() {
        let ends = Ends {
            separation: Vec3::new(0.0, 0.0, -0.01),
            board_tilt: Vec3::zero(0.),
            package_tilt: Vec3::zero(0.),
        };
        assert_eq!(Frame::new(&BELOW, &ends).pad_motion()[2], 0.01);
    }

    #[test]
    fn end_loads_do_the_same_work_as_the_pads_load() {
        let load = [1.0, -2.0, 3.0, 0.5, 0.7];
        assert_conservative(irregular::<9>(0.2), |state| {
            let [separation, board_tilt, package_tilt] =
                [0, 1, 2].map(|i| Vec3::from(state.as_chunks::<3>().0[i]));
            let frame = Frame::new(
                &BELOW,
                &Ends {
                    separation,
                    board_tilt,
                    package_tilt,
                },
            );
            let loads = frame.end_loads(&load);
            let loads =
                [loads.separation, loads.board_tilt, loads.package_tilt].map(<[f64; 3]>::from);
            (
                dot(&load, &frame.pad_motion()),
                loads.as_flattened().try_into().unwrap(),
            )
        });
    }
}
