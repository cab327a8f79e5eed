//! The offset tie: how far a ball's package pad has moved from riding rigidly on its board pad.
//!
//! The result is in axes that turn with the board pad, so a rotation of any size leaves the ball
//! unstrained.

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
    /// Of the angle from x to the ball's first cross axis.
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

/// The geometry of one step, shared by the way in and the way out.
pub struct Frame<V> {
    offset: Offset<V>,
    director: Vec3<V>,
    /// 1 / (1 + director.z), from the smallest rotation that takes z to the director.
    turn: V,
    gap: Vec3<V>,
    wedge: Vec3<V>,
}

impl<V: Lanes> Frame<V> {
    #[inline(always)]
    pub fn new(offset: &Offset<V>, ends: &Ends<V>) -> Self {
        let (director, one) = (ends.board_tilt.plus_unit_z(), offset.side.constant(1.0));
        Self {
            offset: *offset,
            director,
            turn: one / (one + director.z),
            gap: ends.board_tilt.mul_add(-offset.reach, ends.separation),
            wedge: ends.package_tilt - ends.board_tilt,
        }
    }

    #[inline(always)]
    pub fn pad_motion(&self) -> PadMotion<V> {
        let (gap, wedge, side) = (
            self.across(self.gap),
            self.across(self.wedge),
            self.offset.side,
        );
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
        let (on_gap, gap_on_director) = self.across_transposed(self.gap, [load[0], load[1]]);
        let (on_wedge, wedge_on_director) =
            self.across_transposed(self.wedge, [side * load[3], side * load[4]]);
        let on_gap = self.director.mul_add(side * load[2], on_gap);
        let on_director = self
            .gap
            .mul_add(side * load[2], gap_on_director + wedge_on_director);
        let board_tilt = on_gap.mul_add(-self.offset.reach, on_director - on_wedge);
        Ends {
            separation: on_gap,
            board_tilt,
            package_tilt: on_wedge,
        }
    }

    #[inline(always)]
    fn lift(&self, vector: Vec3<V>) -> V {
        (vector.dot(self.director) + vector.z) * self.turn
    }

    /// Components along the ball's cross axes.
    #[inline(always)]
    fn across(&self, vector: Vec3<V>) -> [V; 2] {
        let (lift, Offset { cos, sin, .. }) = (self.lift(vector), self.offset);
        let (x, y) = (
            vector.x - self.director.x * lift,
            vector.y - self.director.y * lift,
        );
        [x.mul_add(cos, y * sin), y.mul_add(cos, -x * sin)]
    }

    /// The derivatives of `load · across(vector)` by the vector and by the director.
    #[inline(always)]
    fn across_transposed(&self, vector: Vec3<V>, load: [V; 2]) -> (Vec3<V>, Vec3<V>) {
        let (lift, Offset { cos, sin, .. }) = (self.lift(vector), self.offset);
        let planar = Vec3::new(
            load[0].mul_add(cos, -load[1] * sin),
            load[1].mul_add(cos, load[0] * sin),
            cos.zero(),
        );
        let on_lift = -planar.dot(self.director) * self.turn;
        let on_director =
            Vec3::new(vector.x, vector.y, vector.z - lift).mul_add(on_lift, planar * -lift);
        (
            self.director.plus_unit_z().mul_add(on_lift, planar),
            on_director,
        )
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
