//! The stiffness matrices of shells and bricks, by central differences of their kernels' forces f.
//! With the unit vector eⱼ of the motion j,
//!
//! ```text
//! row j of k = (f(h eⱼ) − f(−h eⱼ)) / 2h
//! ```

use crate::element::brick::{self, Brick, BrickShape};
use crate::element::shell::{Section, Shell, Variation};
use crate::lanes::Vec3;
use crate::solver::sparse::Sparse;

/// The step h of the differences.
const PERTURBATION: f64 = 1e-9;

/// The derivative of a kernel's forces in the unloaded state.
fn tangent<const N: usize>(forces: impl Fn([f64; N]) -> [f64; N]) -> Sparse {
    let mut stiffness = Sparse::default();
    for moved in 0..N {
        let forces_at = |motion: f64| {
            let mut motions = [0.0; N];
            motions[moved] = motion;
            forces(motions)
        };
        let ahead = forces_at(PERTURBATION);
        let behind = forces_at(-PERTURBATION);
        let entry = |at: usize| (at, (ahead[at] - behind[at]) / (2.0 * PERTURBATION));
        stiffness.push_row((0..N).map(entry).collect());
    }
    stiffness
}

/// The stiffness for the five motions of each of four corners.
pub fn shell_stiffness(section: &Section<f64>, corners: [[f64; 2]; 4]) -> Sparse {
    let shell = Shell::new(0.0, &[corners]);
    tangent(|motions: [f64; 20]| {
        let nodes: [[f64; 5]; 4] = std::array::from_fn(|node| motions.as_chunks().0[node]);
        let displacements = nodes.map(|[u, v, w, ..]| Vec3::new(u, v, w));
        let tilts = nodes.map(|[.., x, y]| Vec3::new(x, y, 0.0));
        let (_, variation) = Variation::of(&displacements);
        let response = shell.respond(section, &variation, &tilts);
        std::array::from_fn(|at| {
            let force = response.on_displacements[at / 5];
            let moment = response.on_tilts[at / 5];
            [force.x, force.y, force.z, moment.x, moment.y][at % 5]
        })
    })
}

/// The stiffness for the three displacements of each of eight corners.
pub fn brick_stiffness(shape: BrickShape) -> Sparse {
    let element = Brick::new(0.0, &[shape]);
    tangent(|motions: [f64; 24]| {
        let corners = std::array::from_fn(|corner| Vec3::from(motions.as_chunks::<3>().0[corner]));
        let response = element.respond(&brick::coefficients(corners));
        let forces = response.forces.map(<[f64; 3]>::from);
        std::array::from_fn(|at| forces[at / 3][at % 3])
    })
}
