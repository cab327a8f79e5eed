//! Tests of the commands, one module for each.

#[path = "../support/mod.rs"]
mod support;

mod bend;
mod correlate;
mod docs;
mod drop;
mod every_load;
mod export;
mod fit;
mod forecast;
mod import;
mod kraemer;
mod lab_files;
mod layout;
mod library;
mod lives;
mod model;
mod outline;
mod parts;
mod pulse;
mod regress;
mod released;
mod runs;
mod scenario;
mod service;
mod sine;
#[cfg(unix)]
mod slurm;
mod study;
mod thermal;
mod thermal_joints;
mod thermal_layouts;
mod thermal_lives;
mod thermal_places;
mod uncalibrated;
mod usage;
mod validity;
mod vibration;
