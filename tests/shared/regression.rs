//! `regress` on tables with certified or published results.

use serde_json::Value;

use crate::shared;
use crate::support::{assert_close, json, number};

fn fit(file: &str, flags: &[&str]) -> Value {
    json(
        &[
            &[
                "regress",
                &shared(&format!("lab-files/regression/{file}")),
                "--response",
            ],
            flags,
        ]
        .concat(),
    )
}

#[track_caller]
fn assert_rounds_to<'a>(
    found: impl IntoIterator<Item = &'a Value>,
    decimals: usize,
    expected: &str,
) {
    let rounded: Vec<_> = found
        .into_iter()
        .map(|value| format!("{:.decimals$}", number(value)))
        .collect();
    assert_eq!(rounded.join(" "), expected);
}

#[test]
#[ignore = "needs the shared folder"]
fn longleys_coefficients_have_nine_certified_digits() {
    let fit = fit("longley.csv", &["TOTEMP"]);
    assert_close(
        &fit["coefficients"]["intercept"],
        -3_482_258.634_595_82,
        1e-10,
    );
    assert_close(&fit["coefficients"]["GNPDEFL"], 15.061_872_271_373_3, 1e-10);
    assert_close(&fit["coefficients"]["YEAR"], 1_829.151_464_613_55, 1e-10);
    assert_close(&fit["r_squared"], 0.995_479_004_577_296, 1e-10);
}

#[test]
#[ignore = "needs the shared folder"]
fn halds_cement_has_its_inflation_and_principal_component_fit() {
    let fit = fit("hald_cement.csv", &["y", "--components", "3"]);
    assert_rounds_to(
        (1..5).map(|term| &fit["terms"][term]["vif"]),
        3,
        "38.496 254.423 46.868 282.513",
    );
    let coefficients = fit["coefficients"].as_object().unwrap().values();
    assert_rounds_to(
        coefficients,
        6,
        "85.743263 1.311890 0.269419 -0.142765 -0.380075",
    );
}

#[test]
#[ignore = "needs the shared folder"]
fn the_windmill_has_its_box_tidwell_exponent() {
    let fit = fit("windmill.csv", &["DC", "--box-tidwell", "Wind"]);
    let figures = [
        &fit["exponents"]["Wind"],
        &fit["coefficients"]["intercept"],
        &fit["coefficients"]["Wind"],
    ];
    assert_rounds_to(figures, 5, "-0.83334 3.26010 -6.46841");
}
