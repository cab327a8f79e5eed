//! How far a prediction lies from the measurements, with each kind on one scale.

use nalgebra::DVector;
use solderlife_core::stats::Line;

use super::align::Target;
use super::measured::Configuration;
use super::predict::Prediction;

/// Each of these errors adds one to the sum of squares: of a frequency, of a life, and the RMS over
/// a whole curve.
const FREQUENCY_ERROR: f64 = 0.01;
const LIFE_ERROR: f64 = 0.15;
const CURVE_ERROR: f64 = 0.03;

/// The weighted residuals of measurements whose errors are alike.
pub struct Block {
    pub kind: Kind,
    pub residuals: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Frequencies,
    /// Neighbouring residuals are not independent.
    Curve,
    /// They also fix C1 and C2.
    Lives,
}

pub fn joined(blocks: &[Block]) -> DVector<f64> {
    blocks
        .iter()
        .flat_map(|block| block.residuals.iter().copied())
        .collect::<Vec<_>>()
        .into()
}

fn curve(differences: Vec<f64>, size: f64) -> Block {
    let weight = 1.0 / (CURVE_ERROR * size * (differences.len() as f64).sqrt());
    Block {
        kind: Kind::Curve,
        residuals: differences
            .into_iter()
            .map(|difference| difference * weight)
            .collect(),
    }
}

/// About the power law that suits these loads best. Each point is the logarithm of a load and of
/// its life.
fn life_residuals(points: &[(f64, f64)]) -> Vec<f64> {
    let mean =
        |of: fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let mean_load = mean(|point| point.0);
    let mean_life = mean(|point| point.1);
    // Life must fall with load, so loads in the wrong order are worse than none.
    let slope = -Line::fit(points).map_or(0.0, |line| line.slope.abs());
    points
        .iter()
        .map(|(load, life)| (mean_life + slope * (load - mean_load) - life) / LIFE_ERROR)
        .collect()
}

/// Each list has an entry for each configuration.
pub fn blocks(
    measured: &[Configuration],
    targets: &[Vec<Target>],
    predictions: &[Prediction],
) -> Vec<Block> {
    let (mut blocks, mut frequencies, mut lives) = (Vec::new(), Vec::new(), Vec::new());
    for ((measured, targets), predicted) in measured.iter().zip(targets).zip(predictions) {
        let pairs = measured.frequencies_hz.iter().zip(&predicted.frequencies);
        frequencies
            .extend(pairs.filter_map(|(hz, found)| Some((found - (*hz)?.ln()) / FREQUENCY_ERROR)));
        for (target, simulated) in targets.iter().zip(&predicted.traces) {
            let aligned = target.align(simulated);
            blocks.push(curve(aligned.differences(), aligned.size()));
        }
        for (survey, found) in measured.surveys.iter().zip(&predicted.surveys) {
            blocks.push(curve(
                found
                    .iter()
                    .zip(&survey.transmissibilities)
                    .map(|(found, ratio)| found - ratio.ln())
                    .collect(),
                1.0,
            ));
        }
        lives.extend(
            predicted
                .loads
                .iter()
                .zip(&measured.lives)
                .map(|(load, life)| (*load, life.n63.ln())),
        );
    }
    blocks.push(Block {
        kind: Kind::Frequencies,
        residuals: frequencies,
    });
    blocks.push(Block {
        kind: Kind::Lives,
        residuals: life_residuals(&lives),
    });
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lives_on_a_falling_power_law_leave_nothing_and_those_on_a_rising_one_are_worse_than_a_constant()
     {
        let residuals = |exponent: f64| {
            life_residuals(&[0.0, 1.0, 2.0].map(|load| (load, 7.0 + exponent * load)))
        };
        assert!(residuals(-2.0).iter().all(|residual| residual.abs() < 1e-9));
        assert!((residuals(1.0)[0] * LIFE_ERROR - 2.0).abs() < 1e-9);
    }
}
