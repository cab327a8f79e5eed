//! The library's errors as Python's exceptions.

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use solderlife::Error;

pyo3::import_exception!(solderlife._errors, InputError);
pyo3::import_exception!(solderlife._errors, AnalysisError);
pyo3::import_exception!(solderlife._errors, RequirementError);

pub fn exception(error: &Error) -> PyErr {
    match error {
        Error::Input {
            place,
            problem,
            remedy,
        } => InputError::new_err((place.clone(), problem.clone(), remedy.clone())),
        Error::Interrupted | Error::Unfinished(_) => {
            PyKeyboardInterrupt::new_err(error.to_string())
        }
        Error::FallsShort(_) => RequirementError::new_err(error.to_string()),
        _ => AnalysisError::new_err(error.to_string()),
    }
}
