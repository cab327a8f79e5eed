//! Other labs' tables of lives, against the values from SciPy and NumPy that come with them.

use crate::shared;
use crate::support::{assert_close, json};

const TOLERANCE: f64 = 1e-4;

#[test]
#[ignore = "needs the shared folder"]
fn each_table_gives_its_weibull_fits() {
    for (file, failed, all, likelihood, ranks) in [
        (
            "pcb_drops_to_failure",
            10,
            10,
            [52.2361, 2.59382],
            [51.4636, 2.76130],
        ),
        (
            "shock_absorbers",
            11,
            38,
            [27718.7, 3.16047],
            [28554.8, 2.75327],
        ),
        (
            "bearing_cage",
            6,
            1703,
            [11792.2, 2.03532],
            [7139.17, 2.22028],
        ),
        (
            "nist_handbook_censored",
            10,
            20,
            [606.528, 1.72080],
            [601.960, 1.62596],
        ),
        (
            "automotive_krivtsov",
            10,
            31,
            [134651.0, 1.15443],
            [134243.0, 1.05670],
        ),
    ] {
        let result = json(&["weibull", &shared(&format!("lab-files/lives/{file}.csv"))]);
        let [group] = &result["groups"].as_array().unwrap()[..] else {
            panic!("{file} is one group")
        };
        assert_eq!(
            (&group["failed"], &group["survived"]),
            (&failed.into(), &(all - failed).into()),
            "{file}"
        );
        for (fit, [n63, beta]) in [(group, likelihood), (&group["rank_regression"], ranks)] {
            assert_close(&fit["n63"], n63, TOLERANCE);
            assert_close(&fit["beta"], beta, TOLERANCE);
        }
    }
}

#[test]
#[ignore = "needs the shared folder"]
fn the_drop_test_gives_its_bounds_and_b10() {
    let result = json(&[
        "weibull",
        &shared("lab-files/lives/pcb_drops_to_failure.csv"),
        "--confidence",
        "0.95",
    ]);
    let group = &result["groups"][0];
    for (parameter, [lower, upper]) in [("n63", [40.534, 67.316]), ("beta", [1.6223, 4.1471])] {
        assert_close(&group["bounds"][parameter][0], lower, TOLERANCE);
        assert_close(&group["bounds"][parameter][1], upper, TOLERANCE);
    }
    assert_close(&group["b10"], 21.937, TOLERANCE);
}
