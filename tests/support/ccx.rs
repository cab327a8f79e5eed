//! Runs CalculiX, and reads the tables that it prints.

use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;

/// Rows of numbers under a heading, such as `forces (fx,fy,fz) for set PADS and time 0.1E-01`.
pub struct Table {
    heading: String,
    /// Each starts with the number of a node, an element or a mode.
    pub rows: Vec<Vec<f64>>,
}

pub struct Solution(Vec<Table>);

impl Solution {
    /// Solves `model.inp` in this folder, on one thread.
    pub fn of(folder: &Path) -> Self {
        let run = Command::new("ccx")
            .arg("model")
            .current_dir(folder)
            .env("OMP_NUM_THREADS", "1")
            .output();
        let log = run
            .expect("ccx, from the package calculix-ccx, is installed")
            .stdout;
        let log = String::from_utf8_lossy(&log);
        assert!(
            log.contains("Job finished") && !log.contains("*ERROR"),
            "{log}"
        );

        let mut tables = Vec::<Table>::new();
        let mut heading = String::new();
        for line in std::fs::read_to_string(folder.join("model.dat"))
            .unwrap()
            .lines()
        {
            match line
                .split_whitespace()
                .map(str::parse)
                .collect::<Result<Vec<f64>, _>>()
            {
                Ok(row) if row.is_empty() => {}
                Ok(row) if heading.is_empty() => tables
                    .last_mut()
                    .expect("a heading comes first")
                    .rows
                    .push(row),
                Ok(row) => tables.push(Table {
                    heading: std::mem::take(&mut heading),
                    rows: vec![row],
                }),
                Err(_) => heading += line,
            }
        }
        Self(tables)
    }

    /// Those with `words` in their heading, in order of time. There is at least one.
    pub fn tables(&self, words: &str) -> Vec<&Table> {
        let tables: Vec<_> = self
            .0
            .iter()
            .filter(|table| table.heading.contains(words))
            .collect();
        assert!(!tables.is_empty(), "CalculiX printed no {words}");
        tables
    }

    /// The mean over the volume of these elements, at the end.
    pub fn plastic_strain(&self, elements: RangeInclusive<usize>) -> f64 {
        self.plastic_strain_after(self.tables("plastic strain").len() - 1, elements)
    }

    /// The same in one of the outputs, counted from 0.
    pub fn plastic_strain_after(&self, output: usize, elements: RangeInclusive<usize>) -> f64 {
        let [points, volumes] =
            ["plastic strain", "volume"].map(|words| &self.tables(words)[output].rows);
        let (mut integral, mut volume) = (0.0, 0.0);
        for (points, element) in points.chunk_by(|a, b| a[0] == b[0]).zip(volumes) {
            if elements.contains(&(element[0] as usize)) {
                integral +=
                    element[1] * points.iter().map(|row| row[2]).sum::<f64>() / points.len() as f64;
                volume += element[1];
            }
        }
        integral / volume
    }
}

/// Prints the two figures, and tells whether they agree within `tolerance`, a fraction of
/// CalculiX's.
#[must_use]
pub fn agrees(quantity: &str, ours: f64, calculix: f64, tolerance: f64) -> bool {
    let difference = ours / calculix - 1.0;
    println!(
        "{quantity:<44} solderlife {ours:>10.4}  CalculiX {calculix:>10.4}  {:+6.2} %",
        100.0 * difference
    );
    difference.abs() <= tolerance
}
