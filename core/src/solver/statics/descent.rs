//! Finds where forces balance, by the limited-memory BFGS method (Nocedal 1980).
//!
//! The forces are the gradient of an energy. A factorised stiffness gives the first guess at each
//! step, and the last few steps correct it for what has changed since: chiefly, joints that yield.
//! The line search reads only the slope (Matthies and Strang 1979).

use std::collections::VecDeque;

use rayon::prelude::*;

/// The number of steps that are remembered.
const MEMORY: usize = 8;
/// A step is accepted once the slope has risen to no more than this share of its first size.
const OVERSHOOT: f64 = 0.8;
const MOST_TRIALS: usize = 12;
/// Sums are taken in stretches of this length, so that the number of threads changes no digit.
const STRETCH: usize = 1 << 14;

pub trait Balance {
    /// The forces that are out of balance.
    fn forces(&self, unknowns: &[f64]) -> Vec<f64>;
    /// Replaces forces by about the motion that they cause.
    fn solve(&self, forces: &mut [f64]);
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// It promised less than the tolerance, so the unknowns are the solution.
    Last,
    Taken,
    /// No lower energy was found.
    Stuck,
}

/// A step, the change of the forces over it, and their dot product.
struct Secant {
    step: Vec<f64>,
    change: Vec<f64>,
    work: f64,
}

pub struct Descent {
    pub unknowns: Vec<f64>,
    forces: Vec<f64>,
    /// From the oldest to the newest.
    secants: VecDeque<Secant>,
}

impl Descent {
    pub fn new(balance: &impl Balance, unknowns: Vec<f64>) -> Self {
        Self {
            forces: balance.forces(&unknowns),
            unknowns,
            secants: VecDeque::new(),
        }
    }

    /// `tolerance` is on twice the energy that a step promises to release.
    pub fn step(&mut self, balance: &impl Balance, tolerance: f64) -> Step {
        let uphill = self.uphill(balance);
        let promise = dot(&uphill, &self.forces);
        if promise.abs() <= tolerance {
            add_scaled(&mut self.unknowns, -1.0, &uphill);
            return Step::Last;
        }
        let mut length = 1.0;
        for _ in 0..MOST_TRIALS {
            let mut unknowns = self.unknowns.clone();
            add_scaled(&mut unknowns, -length, &uphill);
            let forces = balance.forces(&unknowns);
            let slope = -dot(&uphill, &forces);
            if slope <= OVERSHOOT * promise {
                self.move_to(unknowns, forces);
                return Step::Taken;
            }
            // `max` also takes the place of a slope that is no number, as beyond a tilt of 90°.
            length *= (promise / (promise + slope)).max(0.2);
        }
        Step::Stuck
    }

    /// The motion that the forces would cause, by the two-loop recursion.
    fn uphill(&self, balance: &impl Balance) -> Vec<f64> {
        let mut vector = self.forces.clone();
        let mut shares = Vec::new();
        for secant in self.secants.iter().rev() {
            let share = dot(&secant.step, &vector) / secant.work;
            add_scaled(&mut vector, -share, &secant.change);
            shares.push(share);
        }
        balance.solve(&mut vector);
        for (secant, share) in self.secants.iter().zip(shares.into_iter().rev()) {
            let met = dot(&secant.change, &vector) / secant.work;
            add_scaled(&mut vector, share - met, &secant.step);
        }
        vector
    }

    fn move_to(&mut self, unknowns: Vec<f64>, forces: Vec<f64>) {
        let mut step = std::mem::replace(&mut self.unknowns, unknowns);
        let mut change = std::mem::replace(&mut self.forces, forces);
        // Both come out reversed, which leaves the recursion as it is.
        add_scaled(&mut step, -1.0, &self.unknowns);
        add_scaled(&mut change, -1.0, &self.forces);
        let work = dot(&step, &change);
        if work > 0.0 {
            if self.secants.len() == MEMORY {
                self.secants.pop_front();
            }
            self.secants.push_back(Secant { step, change, work });
        }
    }
}

/// Over the length of the shorter, as is the next.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let stretches = a.par_chunks(STRETCH).zip(b.par_chunks(STRETCH));
    let sum = |(a, b): (&[f64], &[f64])| a.iter().zip(b).map(|(a, b)| a * b).sum();
    stretches.map(sum).collect::<Vec<f64>>().into_iter().sum()
}

pub fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    let stretches = sums.par_chunks_mut(STRETCH).zip(terms.par_chunks(STRETCH));
    stretches.for_each(|(sums, terms)| {
        (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += factor * term);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Springs side by side, each with the force x + x³, under the loads 2, 10 and 30.
    struct Stiffening;

    impl Balance for Stiffening {
        fn forces(&self, unknowns: &[f64]) -> Vec<f64> {
            let force = |(x, load): (&f64, f64)| x + x.powi(3) - load;
            unknowns.iter().zip([2.0, 10.0, 30.0]).map(force).collect()
        }

        fn solve(&self, _: &mut [f64]) {}
    }

    #[test]
    fn springs_thirty_times_stiffer_than_their_first_guess_come_to_rest() {
        let mut descent = Descent::new(&Stiffening, vec![0.0; 3]);
        assert!((0..40).any(|_| descent.step(&Stiffening, 1e-16) == Step::Last));
        for (found, exact) in descent.unknowns.iter().zip([1.0, 2.0, 3.0]) {
            assert!((found - exact).abs() < 1e-8);
        }
    }
}
