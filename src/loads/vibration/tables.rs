//! The tables of a vibration run.

use super::lives::{VibrationSolution, strongest};
use crate::formats::output::DataTable;

pub fn balls(run: &VibrationSolution) -> DataTable {
    let mut table = DataTable::new(
        "component ball x_mm y_mm life_hours cdi critical_pad rms_strain crossing_hz \
         dirlik_life_hours dirlik_cdi board_rms_strain board_crossing_hz package_rms_strain \
         package_crossing_hz"
            .split_whitespace(),
    );
    for ((component, strains), lives) in run
        .result
        .components
        .iter()
        .zip(&run.solved.outcome.balls)
        .zip(&run.balls)
    {
        for (ball, life) in strains.iter().zip(lives) {
            table
                .text(&component.name)
                .text(&ball.name)
                .number(ball.position_mm[0])
                .number(ball.position_mm[1]);
            table
                .number(life.life_hours)
                .number(life.cdi)
                .text(life.critical_pad.name());
            table
                .number(life.strain.rms_strain)
                .number(life.strain.crossing_hz)
                .number(life.dirlik_life_hours)
                .number(life.dirlik_cdi);
            for layer in ball.layers[life
                .levels
                .iter()
                .position(|level| *level == life.strain)
                .unwrap_or(0)]
            {
                table.number(layer.rms).number(layer.crossing_hz);
            }
            table.end_row();
        }
    }
    table
}

pub fn response(run: &VibrationSolution) -> DataTable {
    let (result, outcome) = (&run.result, &run.solved.outcome);
    let probes = result.probes.iter().flat_map(|probe| {
        ["transmissibility", "g2_hz"].map(|quantity| format!("{}_{quantity}", probe.name))
    });
    let mut table = DataTable::new(
        ["frequency_hz", "input_psd_g2_hz"]
            .map(String::from)
            .into_iter()
            .chain(probes),
    );
    let psd = &outcome.levels[strongest(&outcome.levels)].psd;
    for (line, &hz) in outcome.survey_hz.iter().enumerate() {
        table.number(hz).number(psd.at(hz));
        for survey in &outcome.transmissibilities {
            table
                .number(survey[line])
                .number(survey[line].powi(2) * psd.at(hz));
        }
        table.end_row();
    }
    table
}
