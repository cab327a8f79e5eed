//! The tables of a bend.

use super::lives::BendSolution;
use crate::formats::output::DataTable;

pub fn balls(run: &BendSolution) -> DataTable {
    let headings =
        "component ball x_mm y_mm life_cycles critical_pad strain_range plastic_strain force_n";
    let mut table = DataTable::new(headings.split_whitespace());
    let by_component = run.solved.outcome.joints.iter().zip(&run.joints);
    for (component, (joints, lives)) in run.result.components.iter().zip(by_component) {
        for (joint, life) in joints.iter().zip(lives) {
            let [x, y] = joint.position_mm;
            table
                .text(&component.name)
                .text(&joint.name)
                .number(x)
                .number(y);
            table
                .number(life.life_cycles)
                .text(life.critical_pad.name());
            table
                .number(life.cycle.strain_range)
                .number(life.cycle.plastic_strain);
            table.number(life.force_n).end_row();
        }
    }
    table
}

pub fn curve(run: &BendSolution) -> DataTable {
    let mut table = DataTable::new(["travel_mm", "force_n"]);
    for point in &run.solved.outcome.curve {
        table
            .number(point.travel_mm)
            .number(point.force_n)
            .end_row();
    }
    table
}
