//! Lack of memory, told apart from a fault of the model.
//!
//! An allocation that fails ends the process. So the solvers ask first for the few that are large,
//! and their callers can then say what is wrong.

/// The system would not give the memory that a solver needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// Checks that this many more numbers could be held now. It touches no page, so it costs nothing.
pub fn room_for(numbers: usize) -> Result<(), OutOfMemory> {
    let mut trial = Vec::<f64>::new();
    let reserved = trial.try_reserve_exact(numbers);
    // An allocation that is never used would be optimised away.
    std::hint::black_box(&trial);
    reserved.map_err(|_| OutOfMemory)
}
