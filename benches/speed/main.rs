//! Measures the figures of `docs/speed.md`: `cargo bench --bench speed [-- SECTION...]`.

mod analyses;
mod boards;
mod calculix;
mod drop;
mod forecast;
mod parts;
mod program;
mod service;
mod work;

const SECTIONS: [(&str, fn()); 11] = [
    ("work", work::table),
    ("pace", drop::pace),
    ("scaling", drop::scaling),
    ("parts", parts::estimate),
    ("accuracy", drop::accuracy),
    ("fast", drop::fast_joints),
    ("boards", boards::import_and_drop),
    ("analyses", analyses::vibration_and_thermal),
    ("service", service::bend_and_life),
    ("forecast", forecast::against_runs),
    ("study", analyses::study),
];

fn main() {
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|choice| choice == name) {
            println!("\n== {name}");
            section();
        }
    }
}
