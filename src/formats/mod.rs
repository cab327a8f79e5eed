//! Readers and writers of the kinds of file that several commands share.

mod binary;
pub mod chamber;
mod encoding;
pub mod lives;
pub mod output;
pub mod scenario;
pub mod spectrum;
pub mod stored;
pub mod table;
pub mod text;
pub mod trace;
mod uff;
pub mod vocabulary;
pub mod vtk;
mod workbook;

#[cfg(test)]
mod dialect_tests;
