//! A request that is being worked on in the background.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use solderlife::{Control, Error, Result, Run};

use crate::failure::exception;
use crate::outcome::Outcome;
use crate::request::Request;

#[pyclass(frozen, module = "solderlife._native")]
pub struct Task {
    control: Control,
    news: Arc<Mutex<News>>,
    finished: Mutex<Receiver<Result<Outcome>>>,
}

/// What the work has reported since it was last asked.
#[derive(Default)]
struct News {
    progress: Option<(f64, String)>,
    notices: Vec<String>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pymethods]
impl Task {
    /// `runs` are those that the request is about, each with any new label.
    #[new]
    fn start(
        request: &str,
        runs: Vec<(PyRef<Outcome>, Option<String>)>,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let request = Request::parse(request).map_err(|error| exception(&error))?;
        let labelled = |(outcome, label): (PyRef<Outcome>, Option<String>)| {
            let run = outcome.run()?.clone();
            Ok(label.iter().fold(run, |run, label| run.labelled(label)))
        };
        let runs: Vec<Run> = runs.into_iter().map(labelled).collect::<PyResult<_>>()?;

        let news = Arc::new(Mutex::new(News::default()));
        let (for_progress, for_notices) = (news.clone(), news.clone());
        let control = threads
            .into_iter()
            .fold(Control::default(), Control::with_threads)
            .on_progress(move |now| {
                locked(&for_progress).progress = Some((now.fraction, now.message.clone()))
            })
            .on_notice(move |notice| locked(&for_notices).notices.push(notice.into()));

        let (sender, receiver) = mpsc::channel();
        let handle = control.clone();
        std::thread::Builder::new().spawn(move || {
            // Nobody listens if the caller has stopped waiting.
            let _ = sender.send(in_own_pool(|| request.carry_out(runs, &handle)));
        })?;
        Ok(Self {
            control,
            news,
            finished: Mutex::new(receiver),
        })
    }

    /// Gives the outcome or raises the error, or gives `None` if the time runs out first.
    fn wait(&self, py: Python, seconds: f64) -> PyResult<Option<Outcome>> {
        let timeout = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        match py.detach(|| locked(&self.finished).recv_timeout(timeout)) {
            Ok(finished) => finished.map(Some).map_err(|error| exception(&error)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(exception(&Error::Failed(
                "the work stopped unexpectedly".into(),
            ))),
        }
    }

    fn cancel(&self) {
        self.control.cancel();
    }

    fn take_progress(&self) -> Option<(f64, String)> {
        locked(&self.news).progress.take()
    }

    fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut locked(&self.news).notices)
    }
}

/// In rayon's global pool, calls from several Python threads would wait for each other, and a
/// forked process would wait for threads that it does not have.
pub fn in_own_pool<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().build();
    pool.map_err(|error| Error::Failed(format!("cannot start the threads: {error}")))?
        .install(work)
}
