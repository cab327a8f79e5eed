//! What one life for all components would score: the mark that a law has to beat.

use serde::Serialize;

use crate::life::TestedLife;

/// The errors are defined as those of a [`Fit`](super::Fit).
#[derive(Clone, Copy, Debug, Serialize)]
pub struct ConstantLife {
    /// The geometric mean of the measured lives.
    pub n63: f64,
    pub max_error: f64,
    pub max_leave_one_out_error: Option<f64>,
    pub max_leave_configuration_out_error: Option<f64>,
}

impl ConstantLife {
    /// Of one life or more.
    pub fn of(tested: &[&TestedLife]) -> Self {
        // `is_left_out` tells whether the second life is kept from the mean that predicts the
        // first.
        let mean_for = |predicted: usize, is_left_out: &dyn Fn(usize, usize) -> bool| {
            let others = (0..tested.len()).filter(|&other| !is_left_out(predicted, other));
            let logarithms: Vec<_> = others.map(|other| tested[other].n63.ln()).collect();
            (!logarithms.is_empty())
                .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
        };
        let worst = |is_left_out: &dyn Fn(usize, usize) -> bool| {
            let error =
                |one: usize| Some((mean_for(one, is_left_out)? / tested[one].n63 - 1.0).abs());
            (0..tested.len()).filter_map(error).reduce(f64::max)
        };
        Self {
            n63: mean_for(0, &|_, _| false).unwrap_or_default(),
            max_error: worst(&|_, _| false).unwrap_or_default(),
            max_leave_one_out_error: worst(&|one, other| one == other),
            max_leave_configuration_out_error: worst(&|one, other| {
                tested[one].configuration == tested[other].configuration
            }),
        }
    }
}
