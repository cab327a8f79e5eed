//! The tables of a thermal run.

use super::lives::ThermalSolution;
use crate::formats::output::DataTable;

pub fn balls(run: &ThermalSolution) -> DataTable {
    let mut table = DataTable::new(["component", "ball", "x_mm", "y_mm", "relative_load"]);
    for (component, balls) in run.result.components.iter().zip(&run.balls) {
        for ball in balls {
            table
                .text(&component.name)
                .text(&ball.name)
                .number(ball.position_mm[0])
                .number(ball.position_mm[1])
                .number(ball.relative_load)
                .end_row();
        }
    }
    table
}

pub fn loops(run: &ThermalSolution) -> DataTable {
    let mut table = DataTable::new(["component", "time_min", "solder_c", "strain", "stress_mpa"]);
    for (component, &site) in run
        .result
        .components
        .iter()
        .zip(&run.solved.outcome.site_of)
    {
        for point in &run.solved.outcome.sites[site].hysteresis {
            table
                .text(&component.name)
                .number(point.minutes)
                .number(point.solder_c)
                .number(point.strain)
                .number(point.stress)
                .end_row();
        }
    }
    table
}
