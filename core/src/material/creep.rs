//! Laws of viscoplastic flow, and their implicit integration. Time is in seconds and temperature in
//! kelvin.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum CreepLaw {
    /// Rate = A exp(−Q/RT) sinh(ξ σ / s)^(1/m), where s hardens or softens toward ŝ (rate / (A
    /// exp(−Q/RT)))^n.
    Anand(Anand),
    /// Rate = A exp(−Q/RT) sinh(α σ)^n.
    Sinh(Sinh),
    /// Rate = A (G / T) exp(−Q/RT) (σ / G)^n, with A in K/(MPa s).
    Dorn(Power),
    /// The sum of two terms A exp(−Q/RT) σ^n, with σ in MPa and A per second.
    Matrix([Power; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Anand {
    #[schemars(range(min = 0.01, max = 1e4))]
    pub s0_mpa: f64,
    #[schemars(range(min = 0, max = 5e4))]
    pub q_over_r_k: f64,
    #[schemars(range(min = 1e-30, max = 1e30))]
    pub a_per_s: f64,
    #[schemars(range(min = 0.01, max = 100))]
    pub xi: f64,
    #[schemars(range(min = 0.01, max = 1))]
    pub m: f64,
    #[schemars(range(min = 0, max = 1e7))]
    pub h0_mpa: f64,
    #[schemars(range(min = 0.01, max = 1e4))]
    pub s_hat_mpa: f64,
    #[schemars(range(min = 0, max = 0.2))]
    pub n: f64,
    #[schemars(range(min = 1, max = 5))]
    pub a: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Sinh {
    #[schemars(range(min = 1e-30, max = 1e30))]
    pub a_per_s: f64,
    #[schemars(range(min = 1e-6, max = 10))]
    pub alpha_per_mpa: f64,
    #[schemars(range(min = 1, max = 30))]
    pub n: f64,
    #[schemars(range(min = 0, max = 5e4))]
    pub q_over_r_k: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Power {
    #[schemars(range(min = 1e-60, max = 1e60))]
    pub a: f64,
    #[schemars(range(min = 1, max = 30))]
    pub n: f64,
    #[schemars(range(min = 0, max = 5e4))]
    pub q_over_r_k: f64,
}

impl Anand {
    /// 62Sn36Pb2Ag.
    pub const DARVEAUX: Self = Self::of([12.41, 9400.0, 4e6, 1.5, 0.303, 1379.0, 13.79, 0.07, 1.3]);
    /// SAC305.
    pub const MOTALAB: Self =
        Self::of([21.0, 9320.0, 3501.0, 4.0, 0.25, 180_000.0, 30.2, 0.01, 1.78]);
    /// SAC105.
    pub const BHATE: Self = Self::of([
        2.3479, 8076.0, 3.773, 0.9951, 0.4454, 4507.5, 3.5833, 0.012, 2.1669,
    ]);
    /// SAC405.
    pub const REINIKAINEN: Self = Self::of([1.3, 9000.0, 500.0, 7.1, 0.3, 5900.0, 39.4, 0.03, 1.4]);

    const fn of([s0_mpa, q_over_r_k, a_per_s, xi, m, h0_mpa, s_hat_mpa, n, a]: [f64; 9]) -> Self {
        Self {
            s0_mpa,
            q_over_r_k,
            a_per_s,
            xi,
            m,
            h0_mpa,
            s_hat_mpa,
            n,
            a,
        }
    }

    /// The resistance after a step's flow, and the slope of its logarithm against the flow's.
    fn resistance(&self, before: f64, flow: f64, ln_scaled_rate: f64) -> (f64, f64) {
        let saturation = self.s_hat_mpa * (self.n * ln_scaled_rate).exp();
        // b = |1 − s / saturation| solves saturation b + h0 flow b^a = gap. Newton's method falls
        // to it from above.
        let (gap, hardening) = ((saturation - before).abs(), self.h0_mpa * flow);
        let (mut b, mut slope) = (gap / saturation, saturation);
        for _ in 0..60 {
            let pull = hardening * b.powf(self.a - 1.0);
            slope = saturation + self.a * pull;
            let change = ((saturation + pull) * b - gap) / slope;
            b -= change;
            if change <= 1e-9 * b {
                break;
            }
        }
        let growth = (gap - saturation * b).copysign(saturation - before);
        let resistance = before + growth;
        (
            resistance,
            (saturation * growth / resistance + self.n * (slope - saturation)) / slope,
        )
    }
}

impl Sinh {
    /// SAC.
    pub const SCHUBERT: Self = Self {
        a_per_s: 277_984.0,
        alpha_per_mpa: 0.02447,
        n: 6.41,
        q_over_r_k: 6500.0,
    };
}

/// The logarithm of sinh x, and its slope against ln x.
fn ln_sinh(x: f64) -> (f64, f64) {
    let less = -(-2.0 * x).exp_m1();
    (x + (less / 2.0).ln(), x * (2.0 - less) / less)
}

/// What is the same for every trial of one point's step.
#[derive(Clone, Copy)]
pub struct Conditions {
    pub kelvin: f64,
    pub seconds: f64,
    pub shear_modulus: f64,
}

/// What a point remembers.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    /// Anand's s.
    resistance: f64,
    /// Where the last search ended, which is where the next starts.
    logit: f64,
}

impl Memory {
    /// With the search starting where another's ended.
    pub fn searching_from(self, other: Self) -> Self {
        Self {
            logit: other.logit,
            ..self
        }
    }
}

/// The end of a step, in terms of von Mises's measures.
pub struct Relaxed {
    /// The stress over the trial stress.
    pub ratio: f64,
    /// The slope of the stress against the trial stress.
    pub slope: f64,
    /// The growth of the equivalent inelastic strain.
    pub flow: f64,
    pub memory: Memory,
}

/// The logarithm of a rate, and its slopes against those of the stress and of the step's flow.
struct Rate {
    ln: f64,
    by_stress: f64,
    by_flow: f64,
    resistance: f64,
}

impl CreepLaw {
    pub fn fresh(&self) -> Memory {
        Memory {
            resistance: if let Self::Anand(law) = self {
                law.s0_mpa
            } else {
                0.0
            },
            logit: 2.0,
        }
    }

    fn rate(
        &self,
        stress: f64,
        ln_rate_taken: f64,
        flow: f64,
        resistance: f64,
        at: Conditions,
    ) -> Rate {
        let plain = |ln, by_stress| Rate {
            ln,
            by_stress,
            by_flow: 0.0,
            resistance,
        };
        let power = |law: &Power, stress: f64| {
            law.a.ln() - law.q_over_r_k / at.kelvin + law.n * stress.ln()
        };
        match self {
            Self::Anand(law) => {
                let ln_scale = law.a_per_s.ln() - law.q_over_r_k / at.kelvin;
                let (resistance, by_flow) =
                    law.resistance(resistance, flow, ln_rate_taken - ln_scale);
                let (ln, slope) = ln_sinh(law.xi * stress / resistance);
                Rate {
                    ln: ln_scale + ln / law.m,
                    by_stress: slope / law.m,
                    by_flow: -by_flow * slope / law.m,
                    resistance,
                }
            }
            Self::Sinh(law) => {
                let (ln, slope) = ln_sinh(law.alpha_per_mpa * stress);
                plain(
                    law.a_per_s.ln() - law.q_over_r_k / at.kelvin + law.n * ln,
                    law.n * slope,
                )
            }
            Self::Dorn(law) => plain(
                power(law, stress / at.shear_modulus) + (at.shear_modulus / at.kelvin).ln(),
                law.n,
            ),
            Self::Matrix(terms) => {
                let logarithms = terms.map(|law| power(&law, stress));
                let greatest = logarithms[0].max(logarithms[1]);
                let [first, second] = logarithms.map(|ln| (ln - greatest).exp());
                plain(
                    greatest + (first + second).ln(),
                    (first * terms[0].n + second * terms[1].n) / (first + second),
                )
            }
        }
    }

    /// A backward-Euler step by radial return. The unknown is the logit of the share of the trial
    /// stress that remains, in which the equation is nearly linear from no flow to full
    /// relaxation.
    pub fn relax(&self, trial: f64, memory: Memory, at: Conditions) -> Relaxed {
        let mut relaxed = Relaxed {
            ratio: 1.0,
            slope: 1.0,
            flow: 0.0,
            memory,
        };
        if trial < 1e-9 {
            return relaxed;
        }
        let (mut logit, [mut low, mut high]) = (memory.logit, [-40.0, 60.0]);
        for _ in 0..100 {
            let odds = (-logit).exp();
            let (kept, lost) = (1.0 / (1.0 + odds), odds / (1.0 + odds));
            let flow = lost * trial / (3.0 * at.shear_modulus);
            let ln_taken = (flow / at.seconds).ln();
            let rate = self.rate(kept * trial, ln_taken, flow, memory.resistance, at);
            let (excess, by_flow) = (rate.ln - ln_taken, (1.0 - rate.by_flow).max(1e-3));
            let slope = kept * by_flow / (kept * by_flow + lost * rate.by_stress);
            relaxed = Relaxed {
                ratio: kept,
                slope,
                flow,
                memory: Memory {
                    resistance: rate.resistance,
                    logit,
                },
            };
            *(if excess > 0.0 { &mut high } else { &mut low }) = logit;
            let next = logit - excess / (rate.by_stress * lost + by_flow * kept);
            // The ratio's own error is what counts.
            if (next - logit).abs() * lost < 1e-9 && (next - logit).abs() < 1.0 || high - low < 1e-9
            {
                break;
            }
            logit = if next > low && next < high {
                next
            } else {
                (low + high) / 2.0
            };
        }
        relaxed
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// The two laws without published constants have synthetic ones.
    pub const EVERY_LAW: [CreepLaw; 5] = [
        CreepLaw::Anand(Anand::DARVEAUX),
        CreepLaw::Anand(Anand::MOTALAB),
        CreepLaw::Sinh(Sinh::SCHUBERT),
        CreepLaw::Dorn(Power {
            a: 1e14,
            n: 4.0,
            q_over_r_k: 6000.0,
        }),
        CreepLaw::Matrix([
            Power {
                a: 0.5,
                n: 3.0,
                q_over_r_k: 5400.0,
            },
            Power {
                a: 1e-5,
                n: 7.0,
                q_over_r_k: 5400.0,
            },
        ]),
    ];
    const ROOM: f64 = 298.15;

    /// After pulling at 0.001 /s to a strain of 20.
    fn steady_stress(law: CreepLaw) -> f64 {
        let (at, mut stress, mut memory) = (
            Conditions {
                kelvin: ROOM,
                seconds: 10.0,
                shear_modulus: 15e3,
            },
            0.0,
            law.fresh(),
        );
        for _ in 0..2000 {
            let trial = stress + 3.0 * at.shear_modulus * 1e-3 * at.seconds;
            let relaxed = law.relax(trial, memory, at);
            (stress, memory) = (relaxed.ratio * trial, relaxed.memory);
        }
        stress
    }

    #[test]
    fn anands_model_saturates_at_the_published_stresses() {
        for (law, expected) in [
            (Anand::MOTALAB, 42.1),
            (Anand::BHATE, 41.0),
            (Anand::REINIKAINEN, 53.8),
            (Anand::DARVEAUX, 63.1),
        ] {
            let stress = steady_stress(CreepLaw::Anand(law));
            println!("{stress:.2} MPa against {expected}");
            assert!((stress / expected - 1.0).abs() < 0.01);
        }
    }

    #[test]
    fn the_creep_laws_flow_at_the_rates_of_their_formulas() {
        let [sinh, dorn, matrix] = [2, 3, 4].map(|law| steady_stress(EVERY_LAW[law]));
        let rates = [
            277_984.0 * (0.02447 * sinh).sinh().powf(6.41) * (-6500.0 / ROOM).exp(),
            1e14 * 15e3 / ROOM * (dorn / 15e3).powi(4) * (-6000.0 / ROOM).exp(),
            (0.5 * matrix.powi(3) + 1e-5 * matrix.powi(7)) * (-5400.0 / ROOM).exp(),
        ];
        assert!(
            rates.iter().all(|rate| (rate / 1e-3 - 1.0).abs() < 1e-6),
            "{rates:?}"
        );
    }
}
