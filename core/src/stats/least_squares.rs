//! Linear regression on several predictors, by a QR and then a singular value factorisation of the
//! standardised data.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

/// A column of unit length that lies nearer than this to those before it adds nothing.
const COLLINEAR: f64 = 1e-7;

/// Why no fit exists. Columns are counted from zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Degeneracy {
    TooFewRows,
    Constant(usize),
    Collinear(usize),
}

/// All that a prediction needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RegressionPlane {
    pub intercept: f64,
    pub slopes: Vec<f64>,
    pub means: Vec<f64>,
    /// Its rows' products are the slopes' covariance over the residual variance.
    pub spread: Vec<Vec<f64>>,
    pub rows: usize,
    pub residual_freedom: usize,
    pub residual_variance: f64,
}

#[derive(Clone, Debug)]
pub struct LeastSquares {
    pub plane: RegressionPlane,
    pub residuals: Vec<f64>,
    pub leverages: Vec<f64>,
    pub total_squares: f64,
    /// Of the predictors' correlation matrix, from the greatest.
    pub eigenvalues: Vec<f64>,
    /// Infinite for a collinear column.
    pub inflation: Vec<f64>,
}

impl RegressionPlane {
    pub fn at(&self, row: &[f64]) -> f64 {
        self.intercept
            + self
                .slopes
                .iter()
                .zip(row)
                .map(|(slope, value)| slope * value)
                .sum::<f64>()
    }

    /// The variance of [`Self::at`] over the residual variance.
    pub fn leverage(&self, row: &[f64]) -> f64 {
        let along = |component: usize| {
            (0..row.len())
                .map(|at| (row[at] - self.means[at]) * self.spread[at][component])
                .sum::<f64>()
        };
        1.0 / self.rows as f64
            + (0..self.spread.first().map_or(0, Vec::len))
                .map(|component| along(component).powi(2))
                .sum::<f64>()
    }

    /// Of the intercept, and then of each slope. With fewer components this is Mansfield's and
    /// Gunst's form.
    pub fn standard_errors(&self) -> Vec<f64> {
        let of_slopes = self
            .spread
            .iter()
            .map(|row| row.iter().map(|part| part * part).sum());
        [self.leverage(&vec![0.0; self.slopes.len()])]
            .into_iter()
            .chain(of_slopes)
            .map(|share: f64| (share * self.residual_variance).sqrt())
            .collect()
    }
}

impl LeastSquares {
    /// With an intercept. `components` keeps only so many principal components of the standardised
    /// columns.
    pub fn fit(
        columns: &[Vec<f64>],
        response: &[f64],
        components: Option<usize>,
    ) -> Result<Self, Degeneracy> {
        let (rows, count) = (response.len(), columns.len());
        let kept = components.unwrap_or(count).min(count);
        if rows < kept + 2 {
            return Err(Degeneracy::TooFewRows);
        }
        let mean = |values: &[f64]| values.iter().sum::<f64>() / rows as f64;
        let (means, level) = (
            columns
                .iter()
                .map(|column| mean(column))
                .collect::<Vec<_>>(),
            mean(response),
        );
        let mut data = DMatrix::from_fn(rows, count, |row, column| {
            columns[column][row] - means[column]
        });
        let lengths: Vec<f64> = data
            .column_iter_mut()
            .map(|mut column| column.normalize_mut())
            .collect();
        if let Some(column) = (0..count).find(|&column| {
            !lengths[column].is_normal() || lengths[column] < 1e-13 * means[column].abs()
        }) {
            return Err(Degeneracy::Constant(column));
        }
        let centred = DVector::from_fn(rows, |row, _| response[row] - level);
        let (mut spread, mut slopes, mut eigenvalues, mut inflation) = (
            DMatrix::zeros(count, kept),
            DVector::zeros(count),
            Vec::new(),
            Vec::new(),
        );
        if count > 0 {
            let (qr, mut turned) = (data.clone().qr(), centred.clone());
            qr.q_tr_mul(&mut turned);
            let (triangle, svd) = (qr.r(), qr.r().svd(true, true));
            let (values, (left, right)) = (
                &svd.singular_values,
                svd.u
                    .as_ref()
                    .zip(svd.v_t.as_ref())
                    .expect("both were asked for"),
            );
            if kept > 0 && values.get(kept - 1).is_none_or(|least| *least < COLLINEAR) {
                let weakest =
                    (0..triangle.nrows()).find(|&at| triangle[(at, at)].abs() < 10.0 * COLLINEAR);
                return Err(Degeneracy::Collinear(weakest.unwrap_or(count - 1)));
            }
            spread = DMatrix::from_fn(count, kept, |column, component| {
                right[(component, column)] / values[component] / lengths[column]
            });
            slopes = &spread * left.columns(0, kept).transpose() * turned.rows(0, left.nrows());
            eigenvalues = values.iter().map(|value| value * value).collect();
            inflation = right
                .column_iter()
                .map(|column| column.component_div(values).norm_squared())
                .collect();
        }
        let residuals = &centred - data * slopes.component_mul(&DVector::from(lengths));
        let plane = RegressionPlane {
            intercept: level
                - slopes
                    .iter()
                    .zip(&means)
                    .map(|(slope, mean)| slope * mean)
                    .sum::<f64>(),
            slopes: slopes.as_slice().into(),
            means,
            spread: spread
                .row_iter()
                .map(|row| row.iter().copied().collect())
                .collect(),
            rows,
            residual_freedom: rows - kept - 1,
            residual_variance: residuals.norm_squared() / (rows - kept - 1) as f64,
        };
        let leverages = (0..rows)
            .map(|row| {
                plane.leverage(&columns.iter().map(|column| column[row]).collect::<Vec<_>>())
            })
            .collect();
        Ok(Self {
            plane,
            residuals: residuals.as_slice().into(),
            leverages,
            total_squares: centred.norm_squared(),
            eigenvalues,
            inflation,
        })
    }

    pub fn residual_squares(&self) -> f64 {
        self.plane.residual_variance * self.plane.residual_freedom as f64
    }

    pub fn r_squared(&self) -> f64 {
        1.0 - self.residual_squares() / self.total_squares
    }

    /// Each row's residual from a fit to the others. `None` if some row alone decides a
    /// coefficient.
    pub fn left_out_residuals(&self) -> Option<Vec<f64>> {
        self.residuals
            .iter()
            .zip(&self.leverages)
            .map(|(residual, leverage)| {
                (*leverage < 1.0 - 1e-9).then(|| residual / (1.0 - leverage))
            })
            .collect()
    }

    /// The F statistic of a sum of squares with so many degrees of freedom, and the chance of one
    /// as large.
    pub fn f_test(&self, squares: f64, freedom: usize) -> (f64, f64) {
        let ratio = squares.max(0.0) / freedom as f64 / self.plane.residual_variance;
        let distribution = FisherSnedecor::new(freedom as f64, self.plane.residual_freedom as f64)
            .ok()
            .filter(|_| ratio.is_finite());
        (
            ratio,
            distribution.map_or(f64::from(!ratio.is_infinite()), |distribution| {
                distribution.sf(ratio)
            }),
        )
    }
}
