//! Random vibration against CalculiX.

use std::f64::consts::TAU;

use crate::ccx::{Solution, agrees};
use crate::shared;
use crate::support::{assert_close, json, number, with_changes};

#[test]
#[ignore = "needs the shared folder"]
fn the_bare_board_responds_as_in_calculix() {
    let changes = [
        "damping.ratio=0.02",
        "vibration.psd_g2_hz=[[20, 0.04], [2000, 0.04]]",
    ];
    let centre =
        &with_changes("vibration", &shared("cases/bare-board.json"), &changes)["probes"][0];
    assert!(agrees(
        "RMS acceleration, g",
        number(&centre["rms_acceleration_g"]),
        31.3,
        0.05
    ));
    assert!(agrees(
        "RMS deflection, mm",
        number(&centre["rms_deflection_mm"]),
        0.1455,
        0.05
    ));
}

#[test]
#[ignore = "needs the shared folder"]
fn a_users_own_package_fails_at_a_corner() {
    let result = with_changes("vibration", &shared("cases/own-package.json"), &[]);
    assert_close(&result["input_grms"], 15.23, 1e-3);
    assert!(
        ["A1", "A10", "K1", "K10"]
            .contains(&result["components"][0]["critical_ball"].as_str().unwrap())
    );
}

/// CalculiX gives the modes, with fully integrated balls. Their strains are combined here, by
/// equations 1 and 2.
#[test]
#[ignore = "runs CalculiX"]
fn the_critical_balls_strain_follows_from_calculixs_modes() {
    const STRIP: &str = "fixtures/calculix/one-package.json";
    let changes = [
        "vibration.psd_g2_hz=[[20, 0.04], [2000, 0.04]]",
        "damping.cables=[]",
        "vibration.ball_refinement=3",
    ];
    let ours = &with_changes("vibration", STRIP, &changes)["components"][0];
    let folder = tempfile::tempdir().unwrap();
    json(&[
        "export",
        STRIP,
        "--modes",
        "4",
        "--vibration",
        "--out",
        folder.path().to_str().unwrap(),
    ]);
    let deck = folder.path().join("model.inp");
    let ball = ours["critical_ball"].as_str().unwrap();
    let text = std::fs::read_to_string(&deck)
        .unwrap()
        .replace("C3D8R, ELSET=BALLS_", "C3D8, ELSET=BALLS_");
    let held: Vec<_> = text
        .lines()
        .filter_map(|line| {
            line.strip_suffix(", 1, 3")
                .filter(|node| !node.contains(','))
        })
        .collect();
    let text = text.replace(
        "*STEP",
        &format!("*NSET, NSET=HELD\n{}\n*STEP", held.join(",\n")),
    );
    let output = format!(
        "*EL PRINT, ELSET=BALL_U1_{ball}\nE, EVOL\n*NODE PRINT, NSET=HELD, TOTALS=ONLY\nRF"
    );
    std::fs::write(deck, text.replace("*NODE FILE\nU", &output)).unwrap();
    let solution = Solution::of(folder.path());

    // A mode's participation follows from the force on the clamps.
    let modes = &solution.tables("EIGENVALUE")[0].rows;
    let forces = solution.tables("total force");
    let strains = solution.tables("strains");
    let volumes = &solution.tables("volume")[0].rows;
    // Each mode's coordinate for 1 g, in mm, ms and g, as its real and its imaginary part.
    let response = |mode: usize, hz: f64| {
        let (own, driving) = (modes[mode][2], TAU * hz / 1e3);
        let (real, imaginary) = (own * own - driving * driving, 0.04 * own * driving);
        [real, imaginary].map(|part| {
            9.80665e-3 * forces[mode].rows[0][2] / (own * own) * part
                / (real * real + imaginary * imaginary)
        })
    };
    let rms = |element: usize| {
        let mean = |mode: usize, column: usize| {
            strains[mode].rows[8 * element..][..8]
                .iter()
                .map(|row| row[column + 2])
                .sum::<f64>()
                / 8.0
        };
        let shapes: Vec<[f64; 6]> = (0..4)
            .map(|mode| std::array::from_fn(|column| mean(mode, column)))
            .collect();
        let squared = |(hz, part): (f64, usize)| {
            let [x, y, z, xy, xz, yz] = std::array::from_fn(|at| {
                (0..4)
                    .map(|mode| shapes[mode][at] * response(mode, hz)[part])
                    .sum::<f64>()
            });
            ((x - y).powi(2)
                + (y - z).powi(2)
                + (z - x).powi(2)
                + 6.0 * (xy * xy + xz * xz + yz * yz))
                / 4.5
        };
        (0.04
            * (20..2000)
                .flat_map(|hz| [0, 1].map(|part| (f64::from(hz) + 0.5, part)))
                .map(squared)
                .sum::<f64>())
        .sqrt()
    };
    let quarter = volumes.len() / 4;
    let layer = if ours["critical_pad"] == "board" {
        0..quarter
    } else {
        3 * quarter..4 * quarter
    };
    let theirs = layer
        .clone()
        .map(|at| rms(at) * volumes[at][1])
        .sum::<f64>()
        / layer.map(|at| volumes[at][1]).sum::<f64>();
    assert!(agrees(
        "RMS strain of the critical layer, µm/m",
        1e6 * number(&ours["rms_strain"]),
        1e6 * theirs,
        0.1
    ));
}
