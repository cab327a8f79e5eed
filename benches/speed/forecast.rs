//! What `check` expects, against the runs themselves.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::drop::growing_boards;
use crate::program::{self, REFERENCE};

const SHAKEN: &str = r#"vibration={"profile": "navmat-p9492", "duration_min": 60}"#;

#[derive(Deserialize)]
struct Checked {
    loads: BTreeMap<String, Forecast>,
}

#[derive(Deserialize)]
struct Forecast {
    seconds: f64,
    megabytes: f64,
}

fn compare(name: &str, scenario: &str, changes: &[&str]) {
    for (load, expected) in program::run::<Checked>("check", scenario, 2, changes)
        .result
        .loads
    {
        let run = program::run::<IgnoredAny>(&load, scenario, 2, changes);
        println!(
            "{load} {name}: {:.2} of {:.1} s, {:.2} of {:.0} MB",
            expected.seconds / run.seconds,
            run.seconds,
            expected.megabytes / run.megabytes,
            run.megabytes
        );
    }
}

pub fn against_runs() {
    println!("With runs that the constants were chosen from:");
    for scenario in [REFERENCE, "pbga64-thermal"] {
        compare(scenario, scenario, &[]);
    }
    if let Some(server) = program::server_board() {
        compare("server board", &server, &[SHAKEN]);
    }
    println!("With others:");
    compare(
        "tfbga60-6screw, fast, H",
        "tfbga60-6screw",
        &["drop.joints=fast", "drop.pulse.condition=H", SHAKEN],
    );
    compare(
        "pbga96-thermal, J",
        "pbga96-thermal",
        &["thermal.condition=J"],
    );
    compare(
        "mixed board",
        "fixtures/mixed-board.json",
        &[SHAKEN, "thermal.condition=G", "drop.duration_ms=null"],
    );
    let [.., (name, changes)] = growing_boards();
    let changes = changes.iter().map(String::as_str).chain([
        "drop.duration_ms=3",
        "vibration=null",
        "bend=null",
    ]);
    compare(name, REFERENCE, &changes.collect::<Vec<_>>());
}
