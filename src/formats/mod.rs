//! Readers and writers of the kinds of file that several commands share.

pub mod chamber;
pub mod lives;
pub mod output;
pub mod scenario;
pub mod spectrum;
pub mod stored;
pub mod table;
pub mod text;
pub mod trace;
pub mod vtk;
pub mod workbook;
