//! Times CalculiX, and gives it a block of 8000 yielding one-point hexahedra.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub const ELEMENTS: f64 = 8000.0;

/// In mm, s and tonnes. The bottom is held, and the top is held sideways and pushed down at 5 m/s.
fn deck(duration_s: f64) -> String {
    let node = |i: usize, j: usize, k: usize| 1 + i + 21 * j + 441 * k;
    let mut deck = String::from("*NODE\n");
    for at in 0..9261 {
        let [x, y, z] = [at % 21, at / 21 % 21, at / 441].map(|index| 0.15 * f64::from(index));
        writeln!(deck, "{},{x:.2},{y:.2},{z:.2}", at + 1).unwrap();
    }
    deck += "*ELEMENT,TYPE=C3D8R,ELSET=BLOCK\n";
    for at in 0..8000 {
        let (i, j, k) = (at % 20, at / 20 % 20, at / 400);
        let face = |k| {
            format!(
                "{},{},{},{}",
                node(i, j, k),
                node(i + 1, j, k),
                node(i + 1, j + 1, k),
                node(i, j + 1, k)
            )
        };
        writeln!(deck, "{},{},{}", at + 1, face(k), face(k + 1)).unwrap();
    }
    deck + &format!(
        "*NSET,NSET=BOTTOM,GENERATE\n1,441\n*NSET,NSET=TOP,GENERATE\n8821,9261\n*MATERIAL,\
         NAME=SOLDER\n*ELASTIC\n42000,0.35\n*DENSITY\n7.4e-9\n*PLASTIC\n60,0\n1060,1\n*SOLID \
         SECTION,ELSET=BLOCK,MATERIAL=SOLDER\n*BOUNDARY\nBOTTOM,1,3\nTOP,1,2\n*AMPLITUDE,\
         NAME=TIME\n0,0,1,1\n*STEP,INC=1000000\n*DYNAMIC,EXPLICIT\n1e-8,{duration_s:e}\n*BOUNDARY,\
         AMPLITUDE=TIME\nTOP,3,3,-5000\n*END STEP\n"
    )
}

/// Solves a deck in this folder. Returns the log and the seconds.
pub fn run(folder: &Path, deck: &str, threads: usize) -> (String, f64) {
    let clock = Instant::now();
    let run = Command::new("ccx")
        .arg(deck)
        .current_dir(folder)
        .env("OMP_NUM_THREADS", threads.to_string())
        .output();
    let log = String::from_utf8(
        run.expect("the benchmark needs ccx, from Debian's calculix-ccx")
            .stdout,
    )
    .unwrap();
    assert!(log.contains("Job finished"), "{log}");
    (log, clock.elapsed().as_secs_f64())
}

/// The steps that it takes, and the seconds.
fn solve(duration_s: f64) -> (f64, f64) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("block.inp"), deck(duration_s)).unwrap();
    let (log, seconds) = run(folder.path(), "block", 1);
    let step = log
        .lines()
        .find_map(|line| line.trim().strip_prefix("SELECTED time increment:"))
        .expect("ccx states its step");
    (
        (duration_s / step.trim().parse::<f64>().unwrap()).ceil(),
        seconds,
    )
}

/// From the difference between two runs, which leaves out the set-up.
pub fn seconds_per_step() -> f64 {
    let (short, long) = (solve(1e-6), solve(8e-6));
    (long.1 - short.1) / (long.0 - short.0)
}
