//! The solder's yield stress at the pace of a bend.

use crate::life::solders;
use crate::scenario::{Material, Scenario};

/// The strain rate, in 1/s, for which a solder without a `rate` law states its yield stress.
pub const DROP_RATE: f64 = 100.0;
/// Such a yield stress is assumed to go with this power of the rate. It takes SAC305 from 70 MPa in
/// a drop to the 38 MPa that Qin measured at 0.001 /s.
const RATE_EXPONENT: f64 = 0.053;
/// The strain that a critical joint is taken to go through in a cycle, there and back.
const STRAIN_PER_CYCLE: f64 = 0.02;

/// In 1/s.
pub fn strain_rate(frequency_hz: f64) -> f64 {
    STRAIN_PER_CYCLE * frequency_hz
}

/// The scenario with each solder's yield stress as `given`, or else as at this strain rate.
pub fn at_rate(scenario: &Scenario, rate_per_s: f64, given_mpa: Option<f64>) -> Scenario {
    let mut paced = scenario.clone();
    for name in solders(scenario) {
        let at_rate = scenario.solid(&name).plasticity.map(|law| match law.rate {
            Some(_) => law.yield_stress_at(rate_per_s / 1e3),
            None => law.yield_stress * (rate_per_s / DROP_RATE).powf(RATE_EXPONENT),
        });
        if let Some(Material::Isotropic(solder)) = paced.materials.get_mut(&name) {
            (solder.yield_mpa, solder.rate) = (given_mpa.or(at_rate), None);
        }
    }
    paced
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::scenario::Source;

    fn yield_mpa(changes: &[&str], rate_per_s: f64) -> f64 {
        let changes: Vec<_> = changes.iter().map(|one| one.parse().unwrap()).collect();
        let source = Source::find("fixtures/small-board.json".as_ref()).unwrap();
        let paced = at_rate(&source.read(&changes).unwrap(), rate_per_s, None);
        paced
            .solid(&solders(&paced)[0])
            .plasticity
            .unwrap()
            .yield_stress
    }

    #[test]
    fn sac305_meets_both_published_yield_stresses_and_a_rate_law_is_followed() {
        let sac305 = "packages.csp-16.solder=sac305";
        assert_eq!(yield_mpa(&[sac305], 100.0), 70.0);
        assert!((yield_mpa(&[sac305], 1e-3) - 38.0).abs() < 0.1);
        let doubling = r#"materials.sac305.rate={"reference_per_s": 5, "exponent": 3}"#;
        assert!((yield_mpa(&[sac305, doubling], 5.0) - 140.0).abs() < 1e-9);
    }
}
