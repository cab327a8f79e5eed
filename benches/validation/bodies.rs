//! How near a body's single bricks come to a mesh that resolves each layer, on the small synthetic
//! board.

use serde_json::{Value, json};

use crate::runs::{Run, change, header, row};

fn run(package: &Value, refinement: usize) -> Run {
    let package = format!("packages.own={package}");
    let mesh = format!("mesh.body_refinement={refinement}");
    let alone = r#"components={"layout": "centre", "package": "own"}"#;
    Run::new(
        "fixtures/small-board.json",
        &[&package, &mesh, alone, "drop.duration_ms=1"],
    )
}

fn heat_sink(balls: Value, mould_mm: f64, adhesive: &str) -> Value {
    let layers = [
        ("mould-compound", mould_mm),
        (adhesive, 0.15),
        ("aluminium", 1.8),
    ];
    json!({
        "body_mm": [8, 8], "balls": balls,
        "layers": layers.map(|(material, thickness_mm)| json!({"material": material, "thickness_mm": thickness_mm})),
        "ball_diameter_mm": 0.45, "standoff_mm": 0.3, "pad_diameter_mm": 0.35, "solder": "sac105",
    })
}

pub fn table() {
    header(&[
        "Body",
        "SEND",
        "Against a resolved body",
        "Against one without the die",
        "Time step, ns",
    ]);
    let print = |label: &str, package: Value, without_die: Option<Value>| {
        let own = run(&package, 1);
        let against = |other: Run| change(own.load("U1", "send"), other.load("U1", "send"));
        let plain = without_die
            .map(|package| against(run(&package, 1)))
            .unwrap_or_default();
        let send = format!("{:.2}", own.load("U1", "send"));
        let step = format!("{:.0}", own.time_step_ns);
        row(&[label.into(), send, against(run(&package, 3)), plain, step]);
    };
    for name in ["vfbga-90", "vfbga-60", "tfbga-60"] {
        print(
            name,
            json!({"preset": name}),
            Some(json!({"preset": name, "body_material": "mould-compound"})),
        );
    }
    let ring = json!({"columns": 9, "rows": 9, "pitch_mm": 0.8, "perimeter_rows": 1});
    print(
        "A heat sink on a soft adhesive",
        heat_sink(ring.clone(), 0.45, "heat-sink-adhesive"),
        None,
    );
    print(
        "On a stiff one",
        heat_sink(ring, 0.45, "underfill-stiff"),
        None,
    );
    let few = json!({"columns": 4, "rows": 4, "pitch_mm": 1.6});
    print(
        "On the soft one, with 16 balls at 1.6 mm",
        heat_sink(few, 0.45, "heat-sink-adhesive"),
        None,
    );
    let thin = json!({"preset": "vfbga-60", "construction": "flip-chip", "height_mm": 0.85, "die_mm": [4, 4, 0.2]});
    print("A flip-chip on a bare substrate of 0.275 mm", thin, None);
}
