//! All lives here are synthetic, drawn with fixed seeds from a known law.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;
use solderlife_core::stats::{Observation, Weibull, uniform};

use super::*;
use crate::life::{Criterion, Revision};
use crate::loads::drop::calibration::DropCalibration;

const TRUTH: PowerLaw = PowerLaw {
    c1: 2300.0,
    c2: 1.05,
};
const SHAPE: f64 = 3.0;
const LOADS: [f64; 7] = [8.5, 14.0, 21.0, 24.0, 28.0, 32.0, 45.0];
const TEST_ENDS: f64 = 120.0;
const TRIALS: usize = 1000;

fn specimen(load: f64, evidence: Evidence) -> Specimen {
    Specimen {
        configuration: "synthetic".into(),
        component: load.to_string(),
        load,
        evidence,
    }
}

/// A test that is stopped with survivors. `record` turns a failure's time into what the lab notes.
fn drop_test(random: &mut ChaCha8Rng, boards: usize, record: fn(f64) -> Lifetime) -> Vec<Specimen> {
    let mut parts = |load| {
        let weibull = Weibull::new(TRUTH.n63(load).unwrap(), SHAPE);
        let times = (0..boards).map(|_| weibull.life(uniform(random)));
        let lives = times.map(|time| {
            if time > TEST_ENDS {
                Lifetime::Survived(TEST_ENDS)
            } else {
                record(time)
            }
        });
        Evidence::Parts(lives.map(|life| Observation { life, count: 1 }).collect())
    };
    LOADS.map(|load| specimen(load, parts(load))).into()
}

fn inspected_every_ten(time: f64) -> Lifetime {
    Lifetime::Between(10.0 * (time / 10.0).floor(), 10.0 * (time / 10.0).ceil())
}

/// An N63 with a normal error of 15 % in its logarithm, by Box and Muller's transform.
fn scattered_n63(random: &mut ChaCha8Rng, load: f64) -> f64 {
    let normal =
        (-2.0 * uniform(random).ln()).sqrt() * (std::f64::consts::TAU * uniform(random)).cos();
    TRUTH.n63(load).unwrap() * (0.15 * normal).exp()
}

fn fit(specimens: &[Specimen]) -> Fit {
    Fit::new(specimens, Criterion::Send.measure(), 0.9).unwrap()
}

/// Each trial gives three intervals, each with the value that it should hold.
fn assert_coverage(mut trial: impl FnMut(&mut ChaCha8Rng) -> [(Option<Bounds>, f64); 3]) {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut covered = [0; 3];
    for _ in 0..TRIALS {
        for (count, (bounds, truth)) in covered.iter_mut().zip(trial(&mut random)) {
            let [lower, upper] = bounds.unwrap();
            *count += usize::from((lower..=upper).contains(&truth));
        }
    }
    let shares = covered.map(|count| count as f64 / TRIALS as f64);
    println!("covered: {shares:?}");
    assert!(
        shares.iter().all(|share| (0.85..=0.95).contains(share)),
        "{shares:?}"
    );
}

fn assert_likelihood_coverage(record: fn(f64) -> Lifetime) {
    assert_coverage(|random| {
        let bounds = fit(&drop_test(random, 12, record)).bounds;
        [
            (bounds.c1, TRUTH.c1),
            (bounds.c2, TRUTH.c2),
            (bounds.beta, SHAPE),
        ]
    });
}

#[test]
fn a_large_test_with_survivors_recovers_the_law_and_the_shape() {
    let fit = fit(&drop_test(
        &mut ChaCha8Rng::seed_from_u64(1),
        4000,
        Lifetime::Failed,
    ));
    let ratios = [
        fit.c1 / TRUTH.c1,
        fit.c2 / TRUTH.c2,
        fit.beta.unwrap() / SHAPE,
    ];
    // C1 is the life at unit load, far from the data, so it is the least certain.
    assert!(
        ratios
            .iter()
            .zip([0.08, 0.02, 0.02])
            .all(|(ratio, room)| (ratio - 1.0).abs() < room),
        "{ratios:?}"
    );
    assert_eq!((fit.method, fit.warnings.len()), (Method::Likelihood, 0));
}

#[test]
fn intervals_from_failure_times_cover_nine_times_in_ten() {
    assert_likelihood_coverage(Lifetime::Failed);
}

#[test]
fn intervals_from_inspections_cover_nine_times_in_ten() {
    assert_likelihood_coverage(inspected_every_ten);
}

#[test]
fn log_log_intervals_and_predictions_cover_nine_times_in_ten() {
    assert_coverage(|random| {
        let fit = fit(&LOADS.map(|load| {
            specimen(
                load,
                Evidence::N63(Lifetime::Failed(scattered_n63(random, load))),
            )
        }));
        let prediction = DropCalibration::fitted(
            &fit,
            Criterion::Send,
            String::new(),
            None,
            Vec::new(),
            Revision::default(),
        )
        .prediction_interval(40.0, 0.9);
        [
            (fit.bounds.c1, TRUTH.c1),
            (fit.bounds.c2, TRUTH.c2),
            (prediction, scattered_n63(random, 40.0)),
        ]
    });
}

#[test]
fn a_component_off_the_law_is_reported() {
    let mut specimens = drop_test(&mut ChaCha8Rng::seed_from_u64(1), 30, Lifetime::Failed);
    specimens[4].load *= 0.6;
    assert!(fit(&specimens).warnings[0].contains("stray from the law"));
}

#[test]
fn a_left_out_component_is_predicted_by_the_others_alone() {
    let exact = |load: f64| (load, 1000.0 / load);
    let lives = [exact(10.0), exact(20.0), exact(40.0), (25.0, 80.0)];
    let mut specimens =
        lives.map(|(load, n63)| specimen(load, Evidence::N63(Lifetime::Failed(n63))));
    specimens[3].configuration = "another".into();
    let points = fit(&specimens).points;
    assert!((points[3].leave_one_out_error.unwrap() + 0.5).abs() < 1e-12);
    assert_eq!(
        points[3].leave_configuration_out_error,
        points[3].leave_one_out_error
    );
    assert_eq!(points[0].leave_configuration_out_error, None);
}

#[test]
fn lives_that_rise_with_load_or_share_one_load_are_refused() {
    for lives in [
        [(10.0, 50.0), (20.0, 90.0)],
        [(10.0, 50.0), (10.0, 90.0)],
        [(0.0, 50.0), (10.0, 20.0)],
    ] {
        let specimens =
            lives.map(|(load, n63)| specimen(load, Evidence::N63(Lifetime::Failed(n63))));
        assert_eq!(
            Fit::new(&specimens, Criterion::Send.measure(), 0.9)
                .unwrap_err()
                .exit_status(),
            2
        );
    }
}
