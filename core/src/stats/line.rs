//! A straight line by least squares. For n points with the means x̄ and ȳ,
//!
//! ```text
//! slope = Σ (x − x̄)(y − ȳ) / Σ (x − x̄)²,    intercept = ȳ − slope x̄
//! leverage at x = 1/n + (x − x̄)² / Σ (x − x̄)²
//! ```

/// Where the values of a predictor lie, which decides how well a line is known at any one of them.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    count: f64,
    mean: f64,
    /// The sum of squares about the mean.
    pub sum_of_squares: f64,
}

impl Spread {
    /// `None` unless the values differ by more than rounding.
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let count = values.clone().count() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let sum_of_squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
        (sum_of_squares > 1e-20 * count * (1.0 + mean * mean)).then_some(Self {
            count,
            mean,
            sum_of_squares,
        })
    }

    /// The variance of the fitted line at `x`, over that of one point.
    pub fn leverage(&self, x: f64) -> f64 {
        1.0 / self.count + (x - self.mean).powi(2) / self.sum_of_squares
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub intercept: f64,
    pub slope: f64,
}

impl Line {
    /// Regresses y on x. `None` unless there are two different values of x.
    pub fn fit(points: &[(f64, f64)]) -> Option<Self> {
        let x = Spread::of(points.iter().map(|point| point.0))?;
        let mean_y = points.iter().map(|point| point.1).sum::<f64>() / x.count;
        let sum_of_products: f64 = points
            .iter()
            .map(|point| (point.0 - x.mean) * (point.1 - mean_y))
            .sum();
        let slope = sum_of_products / x.sum_of_squares;
        Some(Self {
            intercept: mean_y - slope * x.mean,
            slope,
        })
    }

    pub fn residual_sum_of_squares(&self, points: &[(f64, f64)]) -> f64 {
        points
            .iter()
            .map(|(x, y)| (y - self.intercept - self.slope * x).powi(2))
            .sum()
    }

    /// The share of y's variance that the line explains; zero if y does not vary.
    pub fn r_squared(&self, points: &[(f64, f64)]) -> f64 {
        let y = Spread::of(points.iter().map(|point| point.1));
        y.map_or(0.0, |y| {
            1.0 - self.residual_sum_of_squares(points) / y.sum_of_squares
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Anscombe (1973), "Graphs in statistical analysis", the first set.
    #[test]
    fn anscombes_points_give_his_line() {
        let x = [10.0, 8.0, 13.0, 9.0, 11.0, 14.0, 6.0, 4.0, 12.0, 7.0, 5.0];
        let y = [
            8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68,
        ];
        let points: Vec<_> = x.into_iter().zip(y).collect();
        let line = Line::fit(&points).unwrap();
        assert!((line.intercept - 3.0).abs() < 1e-3 && (line.slope - 0.5).abs() < 1e-3);
        assert!((line.r_squared(&points) - 0.667).abs() < 1e-3);
    }

    #[test]
    fn one_value_of_x_fixes_no_line() {
        assert!(
            Line::fit(&[(0.1, 1.0), (0.1, 2.0), (0.1, 4.0)]).is_none() && Line::fit(&[]).is_none()
        );
    }
}
