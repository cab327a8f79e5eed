//! Readers and writers of files.

pub mod calibration;
pub mod chamber;
pub mod dataset;
pub mod deck;
pub mod drive;
pub mod lives;
pub mod output;
pub mod rig;
pub mod run;
pub mod scenario;
pub mod spectrum;
mod stored;
pub mod study;
pub mod table;
pub mod text;
pub mod thermal;
pub mod trace;
pub mod vibration;
pub mod vtk;
pub mod workbook;
