//! A bend against the drop of the same board, and a service against its phases.

use serde::de::IgnoredAny;

use crate::program::{REFERENCE, run, run_in};

pub fn bend_and_life() {
    let [drop, bend] =
        ["drop", "bend"].map(|command| run::<IgnoredAny>(command, REFERENCE, 2, &[]));
    println!(
        "bend {REFERENCE}: {:.1} s, {:.2} of the drop; {:.0} MB",
        bend.seconds,
        bend.seconds / drop.seconds,
        bend.megabytes
    );

    let folder = tempfile::tempdir().unwrap();
    let life = || run_in::<IgnoredAny>(folder.path(), &["life", "handheld"], 2, &[]).seconds;
    let (first, again) = (life(), life());
    // Each kept run's folder serves as its scenario, and its name starts with its command.
    let alone = std::fs::read_dir(folder.path().join("phases"))
        .unwrap()
        .map(|entry| {
            let kept = entry.unwrap();
            let name = kept.file_name().into_string().unwrap();
            let (command, _) = name.split_once('-').unwrap();
            run::<IgnoredAny>(command, kept.path().to_str().unwrap(), 2, &[]).seconds
        });
    let alone: Vec<f64> = alone.collect();
    println!(
        "life handheld: {first:.1} s, {:.2} of the sum of its {} distinct phases; {again:.1} s once they are kept",
        first / alone.iter().sum::<f64>(),
        alone.len()
    );
}
