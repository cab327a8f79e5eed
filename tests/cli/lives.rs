//! `weibull`, `score` and `calibrate` on tables.

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::lab_files::without_account;
use crate::support::{assert_close, json, refusal, solderlife};

const TABLE_3: &str = "fixtures/kraemer-2009/table-3.csv";

/// The path of a new file in the folder.
pub fn saved(folder: &TempDir, name: &str, content: impl AsRef<[u8]>) -> String {
    let path = folder.path().join(name);
    fs::write(&path, content).unwrap();
    path.display().to_string()
}

#[test]
fn the_papers_table_scores_as_its_ranks_and_weights_say() {
    let result = json(&["score", TABLE_3]);
    let errors: Vec<_> = result["err"].as_object().unwrap().values().collect();
    assert_eq!(errors, [10.0, 5.0, 15.0, 14.0, 33.0, 30.0, 2.0]);
}

#[test]
fn the_users_weights_replace_the_papers() {
    // SEND swaps U6 and U7, and the strain rate misplaces U6, U7, U10 and U13 by one each.
    let result = json(&["score", TABLE_3, "--equal-weights", "--weight", "u7=10"]);
    assert_eq!(
        [
            &result["err"]["send_mj_mm3"],
            &result["err"]["peak_strain_rate_per_s"]
        ],
        [11.0, 13.0]
    );
    assert!(refusal(&["score", TABLE_3, "--weight", "U99=1"]).contains("U99"));
}

/// The expected values are SciPy's `linregress`.
#[test]
fn the_papers_six_finite_lives_give_their_log_log_line() {
    let result = json(&["calibrate", TABLE_3]);
    for (field, expected) in [("c1", 2297.2), ("c2", 1.0519), ("r_squared", 0.9217)] {
        assert_close(&result[field], expected, 1e-4);
    }
    assert_close(&result["max_error"], 0.178, 5e-3);
    assert_close(&result["bounds"]["c2"][0], 0.72502, 1e-4);
    assert!(result["warnings"][0].as_str().unwrap().contains("U3"));
}

#[test]
fn a_law_stands_beside_one_constant_life_and_a_useless_one_warns() {
    let folder = tempfile::tempdir().unwrap();
    let fit = |rows: &str| {
        json(&[
            "calibrate",
            &saved(&folder, "table.csv", format!("send_mj_mm3,n63\n{rows}")),
        ])
    };
    let exact = fit("1,400\n2,100\n4,25\n");
    // The geometric mean is 100; without the shortest life it is 200.
    for (field, expected) in [
        ("n63", 100.0),
        ("max_error", 3.0),
        ("max_leave_one_out_error", 7.0),
    ] {
        assert_close(&exact["constant"][field], expected, 1e-9);
    }
    assert!(!exact["warnings"].to_string().contains("constant"));
    assert!(
        fit("1,100\n2,200\n3,50\n4,150\n5,80\n")["warnings"]
            .to_string()
            .contains("better than one constant")
    );
    // The line through the last two points misses the first by far more than their mean does.
    assert!(
        fit("1,100\n2,150\n2.2,50\n")["warnings"]
            .to_string()
            .contains("no better than one constant")
    );
}

#[test]
fn a_table_saved_another_way_gives_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    let original = fs::read_to_string(format!("{}/{TABLE_3}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let german = format!(
        "Prüfung 7\r\n\r\n{}",
        original
            .replace(',', ";")
            .replace('.', ",")
            .replace('\n', "\r\n;;\r\n")
    );
    let forms: [Vec<u8>; 4] = [
        format!("\u{feff}{}", original.to_uppercase()).into(),
        format!("\u{feff}{}", original.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        german.chars().map(|character| character as u8).collect(),
        original.replace("send_mj_mm3", "SEND [mJ/mm³]").into(),
    ];
    let expected = without_account(json(&["calibrate", TABLE_3]));
    for form in forms {
        assert_eq!(
            without_account(json(&["calibrate", &saved(&folder, "table-3.csv", form)])),
            expected
        );
    }
}

#[test]
fn a_group_with_no_finite_fit_does_not_stop_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let rows = "component,drops,count\nU1,>5,3\nU1,9,1\nU2,1,1\nU2,2,1\nU2,3,1\nU2,4,1\nU2,5,1\n\
                U2,6+,100\n";
    let plot = folder.path().join("plot.png");
    let result = json(&[
        "weibull",
        &saved(&folder, "lives.csv", rows),
        "--plot",
        plot.to_str().unwrap(),
    ]);
    assert_eq!(result["groups"][0]["n63"], json!(null));
    assert!(
        result["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with("U1: no finite fit")
    );
    assert_close(&result["groups"][1]["n63"], 71.8322, 1e-5);
    assert!(fs::read(plot).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn a_refusal_names_the_file_the_place_and_the_flag() {
    let folder = tempfile::tempdir().unwrap();
    let file = saved(&folder, "lives.csv", "drops,status\n57,1\n60,1\n200,0\n");
    let message = refusal(&["weibull", &file]);
    assert!(
        message.contains("lives.csv: line 2, column status") && message.contains("--failed"),
        "{message}"
    );
    assert_eq!(
        json(&["weibull", &file, "--failed", "1"])["groups"][0]["survived"],
        1
    );
}

#[test]
fn a_table_past_the_limits_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for content in [
        "1\n".repeat(6_000_000),
        "1\n".repeat(300_000),
        "a,".repeat(3000) + "\n1,2\n",
    ] {
        assert!(refusal(&["weibull", &saved(&folder, "large.csv", content)]).contains("limit"));
    }
}

#[test]
fn outputs_replace_an_earlier_calibration_but_never_the_labs_data() {
    let folder = tempfile::tempdir().unwrap();
    let rows = "send_mj_mm3,n63\n10,100\n20,50\n";
    let table = saved(&folder, "table.csv", rows);
    for flag in ["--out", "--plot"] {
        refusal(&["calibrate", &table, flag, &table]);
    }
    assert_eq!(fs::read_to_string(&table).unwrap(), rows);

    let earlier = saved(&folder, "lab.json", r#"{"format": 1, "c1": 1, "c2": 1}"#);
    solderlife()
        .args(["calibrate", &table, "--out", &earlier])
        .assert()
        .success();
    let written: serde_json::Value = serde_json::from_slice(&fs::read(earlier).unwrap()).unwrap();
    assert_close(&written["c1"], 1000.0, 1e-12);
    assert_eq!(written["range"], json!([10.0, 20.0]));
}
