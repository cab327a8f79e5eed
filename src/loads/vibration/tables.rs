//! The tables of a vibration run.

use super::lives::VibrationSolution;
use crate::formats::output::DataTable;

pub fn balls(run: &VibrationSolution) -> DataTable {
    let has_sine = run.result.has_sine();
    let mut table = DataTable::new(
        "component ball x_mm y_mm life_hours cdi critical_pad rms_strain crossing_hz \
         dirlik_life_hours dirlik_cdi board_rms_strain board_crossing_hz package_rms_strain \
         package_crossing_hz"
            .split_whitespace()
            .chain(has_sine.then_some("sine_peak_strain")),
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
            for layer in &ball.layers[life
                .levels
                .iter()
                .position(|level| *level == life.strain)
                .unwrap_or(0)]
            {
                table.number(layer.rms).number(layer.crossing_hz);
            }
            if has_sine {
                table.number(life.sine_peak_strain());
            }
            table.end_row();
        }
    }
    table
}

/// The densities are of the strongest random level, and zero without one. The peaks are of the
/// strongest sine, and zero where it does not go.
pub fn response(run: &VibrationSolution) -> DataTable {
    let (result, outcome) = (&run.result, &run.solved.outcome);
    let (psd, sine) = (outcome.strongest_psd(), outcome.strongest_sine());
    let names = || result.probes.iter().map(|probe| probe.name.as_str());
    let probes = names().flat_map(|name| {
        ["transmissibility", "g2_hz"].map(|quantity| format!("{name}_{quantity}"))
    });
    let peaks = (["input"].into_iter().chain(names())).map(|name| format!("{name}_peak_g"));
    let mut table = DataTable::new(
        ["frequency_hz", "input_psd_g2_hz"]
            .map(String::from)
            .into_iter()
            .chain(probes)
            .chain(peaks.filter(|_| sine.is_some())),
    );
    for (line, &hz) in outcome.survey_hz.iter().enumerate() {
        let ratios = || outcome.transmissibilities.iter().map(|survey| survey[line]);
        let density = psd.map_or(0.0, |psd| psd.at(hz));
        table.number(hz).number(density);
        for ratio in ratios() {
            table.number(ratio).number(ratio.powi(2) * density);
        }
        if let Some(sine) = sine {
            let input_g = sine.input.peak_g(hz);
            for ratio in [1.0].into_iter().chain(ratios()) {
                table.number(ratio * input_g);
            }
        }
        table.end_row();
    }
    table
}
