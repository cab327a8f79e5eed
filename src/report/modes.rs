//! Natural modes for people.

use super::plot::{Relief, reliefs};
use super::{TextTable, significant};
use crate::Result;
use crate::assembly::Grid;
use crate::life::Layout;
use crate::modes::ModeShape;
use crate::scenario::Scenario;

/// A mode whose deflection is below this share of its largest motion mainly moves the board within
/// its plane.
const IN_PLANE: f64 = 0.5;

pub fn table(modes: &[ModeShape]) -> TextTable {
    let mut table = TextTable::new(["Mode", "Frequency, Hz"]);
    for (number, mode) in (1..).zip(modes) {
        table.row([format!("{number}"), significant(mode.frequency_hz, 4)]);
    }
    table
}

pub fn picture(scenario: &Scenario, grid: &Grid, modes: &[ModeShape]) -> Result<Vec<u8>> {
    let parts = scenario
        .components
        .iter()
        .map(|one| one.outline(scenario.package_of(one).body_mm));
    let shapes = (1..).zip(modes).map(
        |(
            number,
            ModeShape {
                frequency_hz,
                deflections,
            },
        )| {
            let sway = if deflections.iter().all(|value| value.abs() < IN_PLANE) {
                ", mainly in the board's plane"
            } else {
                ""
            };
            (
                format!("Mode {number}: {} Hz{sway}", significant(*frequency_hz, 3)),
                &deflections[..],
            )
        },
    );
    let title = super::title_or(&scenario.name, "Mode shapes");
    reliefs(
        title,
        &Relief::new(grid, &Layout::of(scenario), parts, 1.0),
        &shapes.collect::<Vec<_>>(),
    )
}
