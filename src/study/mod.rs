//! Design studies: many runs of one scenario, and what they show together.
//!
//! A study's file is planned into cases, and each case becomes a job that needs no other file. An
//! executor runs the jobs that the study's folder does not hold yet, here or on a Slurm cluster.

pub mod case;
pub mod design;
pub mod engine;
mod inputs;
mod job;
mod listing;
mod local;
mod plan;
pub mod report;
pub mod slurm;
pub mod store;
pub mod summary;
