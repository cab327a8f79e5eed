//! Cycles one ball in the kernel for meshed balls and in CalculiX. It prints the figures.

#[path = "../../tests/support/ccx.rs"]
pub(super) mod ccx;

use std::path::Path;

use ccx::{Solution, agrees};
use solderlife_core::mesh::swept::SweptMesh;
use solderlife_core::solver::explicit::standalone::{CyclicResponse, cycle_ball};

use crate::assembly::Assembly;
use crate::deck::calculix;
use crate::deck::mesh::{Formulation, Material, Mesh};
use crate::formats::scenario::Source;
use crate::scenario::shipped;

/// The pad's motion at equal intervals, over its amplitude: two whole cycles.
const CYCLES: [f64; 9] = [0.0, 1.0, 0.0, -1.0, 0.0, 1.0, 0.0, -1.0, 0.0];
fn in_calculix(swept_mesh: &SweptMesh, axis: usize, amplitude: f64) -> CyclicResponse {
    let mut mesh = Mesh::default();
    let inner = swept_mesh.inner_nodes();
    mesh.nodes.clone_from(&swept_mesh.nodes);
    mesh.bricks.clone_from(&swept_mesh.elements);
    mesh.fixed.extend(0..inner.start);
    mesh.end_part(
        "BALL".into(),
        Formulation::OnePoint,
        Material::Solid(swept_mesh.solid),
    );
    let points: String = CYCLES
        .iter()
        .enumerate()
        .map(|(time, value)| format!("{time}., {value:.1}\n"))
        .collect();
    let step = format!(
        "*NSET, NSET=PAD, GENERATE\n{}, {}\n*AMPLITUDE, NAME=CYCLES\n{points}*BOUNDARY\nPAD, 1, \
         3\n*STEP, NLGEOM, INC=10000\n*STATIC\n0.05, {}., 1.e-6, 0.05\n*BOUNDARY, \
         AMPLITUDE=CYCLES\nPAD, {freedom}, {freedom}, {amplitude:.9}\n*NODE PRINT, \
         NSET=PAD\nRF\n*EL PRINT, ELSET=BALL\nPEEQ, EVOL\n*END STEP\n",
        inner.end + 1,
        swept_mesh.nodes.len(),
        CYCLES.len() - 1,
        freedom = axis + 1,
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("model.inp"),
        calculix::model(&mesh, 0.0) + &step,
    )
    .unwrap();
    let solution = Solution::of(folder.path());
    let force = |table: &ccx::Table| {
        table
            .rows
            .iter()
            .map(|row| row[axis + 1])
            .sum::<f64>()
            .abs()
    };
    let peak_force = solution
        .tables("forces")
        .into_iter()
        .map(force)
        .fold(0.0, f64::max);
    CyclicResponse {
        peak_force,
        plastic_strain: solution.plastic_strain(1..=swept_mesh.elements.len()),
    }
}

/// `strain` is the amplitude over the ball's height.
fn compare(name: &str, axis: usize, strain: f64) {
    let scenario = Source::find(Path::new(shipped::REFERENCE))
        .unwrap()
        .read(&[])
        .unwrap();
    let model = Assembly::new(&scenario).model;
    let barrel = &model.joint_kinds[0].solder().unwrap().swept_mesh;
    let amplitude = strain * barrel.height;
    let ours = cycle_ball(barrel, axis, &CYCLES.map(|share| share * amplitude));
    let theirs = in_calculix(barrel, axis, amplitude);
    let verdicts = [
        agrees(
            &format!("{name}, pad force, N"),
            ours.peak_force,
            theirs.peak_force,
            0.1,
        ),
        agrees(
            &format!("{name}, plastic strain, %"),
            100.0 * ours.plastic_strain,
            100.0 * theirs.plastic_strain,
            0.1,
        ),
    ];
    assert_eq!(verdicts, [true; 2]);
}

#[test]
#[ignore = "runs CalculiX"]
fn a_ball_in_cyclic_tension_has_the_same_force_and_plastic_strain() {
    compare("one ball in tension", 2, 0.01);
}

#[test]
#[ignore = "runs CalculiX"]
fn a_ball_in_cyclic_shear_has_the_same_force_and_plastic_strain() {
    compare("one ball in shear", 0, 0.02);
}
