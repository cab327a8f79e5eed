//! Recomputes the figures of `docs/validation.md`: `cargo bench --bench validation [--
//! SECTION...]`.
//!
//! Four sections run only when named. `lumping` takes 4 GB, `refit` rewrites the shipped
//! calibrations, `refit-thermal` the ratios behind a thermal life's interval, and `plots` redraws `plots/`.

mod bending;
mod bodies;
mod convergence;
mod cycled;
mod measured;
mod runs;
mod thermal;
mod vibration;

const SECTIONS: [(&str, fn()); 13] = [
    ("measured", || measured::compare("solid")),
    ("fast", || measured::compare("fast")),
    ("legs", measured::legs_against_rigid_clamps),
    ("bodies", bodies::table),
    ("grading", convergence::grading),
    ("convergence", convergence::table),
    ("vibration", vibration::tables),
    ("thermal", thermal::tables),
    ("third-package", thermal::third_package),
    ("cycled", cycled::table),
    ("causes", cycled::causes),
    ("bending", bending::table),
    ("studies", thermal::studies),
];
const ON_REQUEST: [(&str, fn()); 4] = [
    ("lumping", thermal::lumping),
    ("refit", measured::refit),
    ("refit-thermal", cycled::refit),
    ("plots", measured::redraw_plots),
];

fn main() {
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let named = |(name, _): &(&str, fn())| chosen.iter().any(|choice| choice == name);
    let usual = SECTIONS
        .into_iter()
        .filter(|section| chosen.is_empty() || named(section));
    for (name, section) in ON_REQUEST.into_iter().filter(named).chain(usual) {
        println!("\n## {name}\n");
        section();
    }
}
