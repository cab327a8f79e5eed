//! The native part of the Python module. It only carries requests to the library and results back.
//!
//! The Python side writes each request as JSON, and waits for it in short stretches, so that it
//! notices Ctrl-C and other threads can run.

mod failure;
mod outcome;
mod request;
mod task;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;
    use solderlife::commands::{self, Worker};

    use crate::failure::exception;
    #[pymodule_export]
    use crate::outcome::Outcome;
    #[pymodule_export]
    use crate::task::Task;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn command_line(py: Python, arguments: Vec<OsString>, worker: Vec<OsString>) -> u8 {
        py.detach(|| solderlife::run_command_line_with(arguments, Worker::command(worker)))
    }

    #[pyfunction]
    fn completion_script(shell: &str) -> Option<String> {
        solderlife::completion_script(shell)
    }

    #[pyfunction]
    fn schema() -> PyResult<String> {
        commands::schema().map_err(|error| exception(&error))
    }
}
