//! The reference cases load unchanged.

use serde_json::Value;

use crate::shared;
use crate::support::json;

/// Every value written is in the resolved scenario, apart from the names of presets.
fn assert_kept(written: &Value, resolved: &Value) {
    match written {
        Value::Object(keys) => {
            keys.iter()
                .filter(|(key, _)| *key != "preset")
                .for_each(|(key, value)| assert_kept(value, &resolved[key]));
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(index, item)| assert_kept(item, &resolved[index])),
        Value::Number(number) => assert_eq!(number.as_f64(), resolved.as_f64()),
        _ => assert_eq!(written, resolved),
    }
}

#[test]
#[ignore = "reads the shared folder"]
fn the_reference_cases_keep_every_value() {
    for case in ["cases/bare-board.json", "cases/own-package.json"] {
        let path = shared(case);
        let written = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        assert_kept(&written, &json(&["init", "-", "--from", &path]));
    }
}
