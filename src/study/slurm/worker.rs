//! The program that a cluster's nodes start for each case.

use std::ffi::OsString;
use std::path::PathBuf;

use super::batch::{Batch, batch_file, job_file};
use crate::study::job::Job;
use crate::study::local::run_and_keep;
use crate::study::store::{Store, read_json};
use crate::{Control, Error, Result};

/// The first of the arguments that are added to a worker's own. The study's folder, the batch and
/// the index in it follow.
pub const TASK: &str = "study-case";

/// The command that a cluster's nodes run for each case of a study.
///
/// It must be of the same version as the program that submits the study, and lie on a file system
/// that the nodes share.
#[derive(Clone, Debug)]
pub struct Worker {
    pub(super) command: Vec<OsString>,
}

impl Worker {
    /// Makes the running program its own worker. Call it first in `main`.
    ///
    /// If a node has started the program for a case, this runs that case and gives `None`, and the
    /// program should then end.
    ///
    /// ```no_run
    /// use solderlife::commands::{self, Executor, Slurm, StudyOptions, Worker};
    ///
    /// fn main() -> solderlife::Result<()> {
    ///     let Some(worker) = Worker::this_program()? else { return Ok(()) };
    ///     let mut options = StudyOptions::default();
    ///     options.executor = Executor::Slurm(Slurm::new(worker));
    ///     let done = commands::study(&"screws".into(), &options, &Default::default())?;
    ///     println!("{} cases were run", done.into_result()?.cases_run);
    ///     Ok(())
    /// }
    /// ```
    pub fn this_program() -> Result<Option<Self>> {
        if Self::run_case_if_asked(&std::env::args_os().skip(1).collect::<Vec<_>>())? {
            return Ok(None);
        }
        let program = std::env::current_exe().map_err(|error| {
            Error::Failed(format!("cannot find this program's own file: {error}"))
        })?;
        Ok(Some(Self {
            command: vec![program.into()],
        }))
    }

    /// Any command that starts solderlife's command line, such as `["solderlife"]` or `["python",
    /// "-m", "solderlife"]`.
    pub fn command(words: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self {
            command: words.into_iter().map(Into::into).collect(),
        }
    }

    /// Runs the case that a program's arguments name, if they name one, and returns whether they
    /// did.
    ///
    /// It is for a program that does not find its arguments in [`std::env::args_os`].
    pub fn run_case_if_asked(arguments: &[OsString]) -> Result<bool> {
        let [task, folder, batch, index] = arguments else {
            return Ok(false);
        };
        if task != TASK {
            return Ok(false);
        }
        let store = Store {
            folder: PathBuf::from(folder),
        };
        let batch: Batch = read_json(&batch_file(&store, &batch.to_string_lossy()))?;
        let index = index.to_str().and_then(|index| index.parse::<usize>().ok());
        let no_task = || {
            Error::input(
                "the array's index",
                "the batch has no such task",
                "resume the study",
            )
        };
        let id = index
            .and_then(|index| batch.ids.get(index))
            .ok_or_else(no_task)?;
        if store.finished(id).is_some() {
            return Ok(true);
        }
        let job: Job = read_json(&job_file(&store, id))?;
        if !job.is_current() {
            let planner = format!(
                "version {} with revision {} of the solver",
                job.version, job.solver_revision
            );
            return Err(Error::Failed(format!(
                "the case was planned by {planner}; resume the study"
            )));
        }
        run_and_keep(&store, id, &job, &Control::default())?;
        // It holds a copy of any trace, and is needed no more.
        let _ = std::fs::remove_file(job_file(&store, id));
        Ok(true)
    }
}
