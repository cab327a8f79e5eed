//! The cycles of a response to a sine, condensed so that they serve any law of life.
//!
//! A sweep has n cycles in a second at each of hundreds of amplitudes a. A power law with the
//! exponent b needs Σ n aᵇ, and b is not known when a run is stored. Gauss's quadrature for the
//! weights n in the variable ∛a replaces them by ten blocks. These give the same sum exactly for
//! b = 0, ⅓, ⅔ … 6⅓, and within 0.1 % for any b from 1 to 12.
//!
//! Lanczos's iteration on the diagonal matrix of the ∛a, from the vector of the √n, gives a
//! tridiagonal matrix. Its eigenvalues are the blocks' ∛a, and the first entries of its
//! eigenvectors are the roots of their shares of the cycles (Golub and Welsch 1969).

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::sine::Tone;

const MOST_BLOCKS: usize = 10;
/// Amplitudes that spread by less than about this share need no further block.
const LEAST_SPREAD: f64 = 1e-7;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cycles {
    /// The greatest amplitude, and the frequency at which it is reached.
    pub peak: f64,
    pub peak_hz: f64,
    /// Each is an amplitude, and its cycles in a second on average over the test.
    pub blocks: Vec<[f64; 2]>,
}

impl Cycles {
    /// From the amplitude at each tone.
    pub fn new(tones: &[Tone], amplitudes: &[f64]) -> Self {
        let highest = (amplitudes.iter().zip(tones)).max_by(|a, b| a.0.total_cmp(b.0));
        let (peak, peak_hz) = highest.map_or((0.0, 0.0), |(peak, tone)| (*peak, tone.hz));
        let rates: Vec<_> = tones.iter().map(|tone| tone.hz * tone.share).collect();
        let per_second: f64 = rates.iter().sum();
        let blocks = if peak.is_normal() {
            let roots = amplitudes.iter().map(|amplitude| (amplitude / peak).cbrt());
            let rule = gauss_rule(&DVector::from_iterator(tones.len(), roots), &rates);
            let block = |[root, share]: [f64; 2]| [peak * root.powi(3), per_second * share];
            rule.into_iter().map(block).collect()
        } else {
            vec![[peak, per_second]]
        };
        Self {
            peak,
            peak_hz,
            blocks,
        }
    }

    pub fn per_second(&self) -> f64 {
        self.sum(|_| 1.0)
    }

    /// The sum over a second's cycles of a smooth function of their amplitude.
    pub fn sum(&self, per_cycle: impl Fn(f64) -> f64) -> f64 {
        let in_block = |&[amplitude, rate]: &[f64; 2]| rate * per_cycle(amplitude);
        self.blocks.iter().map(in_block).sum()
    }
}

/// The few points, each with its share of the weight, that stand best for many.
fn gauss_rule(points: &DVector<f64>, weights: &[f64]) -> Vec<[f64; 2]> {
    let roots = weights.iter().map(|weight| weight.sqrt());
    let mut basis = vec![DVector::from_iterator(weights.len(), roots).normalize()];
    let mut tridiagonal = DMatrix::zeros(MOST_BLOCKS, MOST_BLOCKS);
    for step in 0..MOST_BLOCKS {
        let mut next = points.component_mul(&basis[step]);
        tridiagonal[(step, step)] = next.dot(&basis[step]);
        for earlier in &basis {
            next.axpy(-next.dot(earlier), earlier, 1.0);
        }
        let spread = next.norm();
        if spread < LEAST_SPREAD || basis.len() == MOST_BLOCKS {
            break;
        }
        tridiagonal[(step + 1, step)] = spread;
        tridiagonal[(step, step + 1)] = spread;
        basis.push(next / spread);
    }
    let count = basis.len();
    let eigen = tridiagonal.resize(count, count, 0.0).symmetric_eigen();
    let point = |at: usize| [eigen.eigenvalues[at], eigen.eigenvectors[(0, at)].powi(2)];
    let mut rule: Vec<_> = (0..count).map(point).collect();
    rule.sort_by(|a, b| a[0].total_cmp(&b[0]));
    rule
}
