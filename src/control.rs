//! How a caller watches, limits and stops long work.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

const MOST_THREADS: usize = 256;

type ProgressObserver = Arc<dyn Fn(&Progress) + Send + Sync>;
type NoticeObserver = Arc<dyn Fn(&str) + Send + Sync>;

/// The caller's hold on long work. By default it watches nothing, and the work runs on the threads
/// of the current `rayon` pool.
///
/// Clones share their cancellation, so another thread can keep one and call [`Control::cancel`].
///
/// ```
/// use solderlife::{Control, Error, Load, Scenario};
///
/// let control = Control::default().with_threads(1);
/// let handle = control.clone();
/// let control = control.on_progress(move |progress| {
///     println!("{:.0} %: {}", 100.0 * progress.fraction, progress.message);
///     handle.cancel();
/// });
/// let run = Scenario::load("vfbga90-6screw")?.run(Load::Drop, &control);
/// assert!(matches!(run, Err(Error::Interrupted)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Control {
    threads: Option<usize>,
    progress: Option<ProgressObserver>,
    notices: Option<NoticeObserver>,
    is_cancelled: Arc<AtomicBool>,
}

/// How far the work has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// A few words on what is being done.
    pub message: String,
    /// From 0 to 1. It is an estimate, and may fall when more work turns out to be needed.
    pub fraction: f64,
    /// Whether the fraction grows evenly enough to foretell the time that is left.
    pub is_steady: bool,
}

impl Control {
    /// Works on this many threads of its own. For a study, it is the number of cases at once.
    pub fn with_threads(self, count: usize) -> Self {
        Self {
            threads: Some(count),
            ..self
        }
    }

    /// Calls `observer` many times a second, from the threads that do the work.
    pub fn on_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Arc::new(observer)),
            ..self
        }
    }

    /// Calls `observer` with each line of news that belongs in no result, such as the number of a
    /// job that was submitted to a cluster.
    pub fn on_notice(self, observer: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self {
            notices: Some(Arc::new(observer)),
            ..self
        }
    }

    /// Asks the work to stop. It then ends with [`Error::Interrupted`], or with
    /// [`Error::Unfinished`] if it has kept what it had reached.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::SeqCst);
    }

    /// Whether [`Control::cancel`] was called on this or on a clone.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::SeqCst)
    }

    pub(crate) fn stop_if_cancelled(&self) -> Result<()> {
        if self.is_cancelled() {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }

    /// Reports steady progress, and fails if the work is to stop.
    pub(crate) fn report(&self, fraction: f64, message: impl FnOnce() -> String) -> Result<()> {
        self.tell(fraction, true, message)
    }

    /// As [`Self::report`], for work whose length cannot be foretold.
    pub(crate) fn report_roughly(
        &self,
        fraction: f64,
        message: impl FnOnce() -> String,
    ) -> Result<()> {
        self.tell(fraction, false, message)
    }

    fn tell(&self, fraction: f64, is_steady: bool, message: impl FnOnce() -> String) -> Result<()> {
        if let Some(observer) = &self.progress {
            observer(&Progress {
                message: message(),
                fraction: fraction.clamp(0.0, 1.0),
                is_steady,
            });
        }
        self.stop_if_cancelled()
    }

    pub(crate) fn notify(&self, notice: impl fmt::Display) {
        if let Some(observer) = &self.notices {
            observer(&notice.to_string());
        }
    }

    /// For one of many cases that run at once. It has one thread and reports nothing, but stops
    /// with this one.
    pub(crate) fn for_one_case(&self) -> Self {
        Self {
            threads: Some(1),
            is_cancelled: self.is_cancelled.clone(),
            ..Self::default()
        }
    }

    /// For the part of this index among so many that follow each other. Its progress is told under
    /// its name, as that of the whole.
    pub(crate) fn for_part(&self, name: &str, index: usize, count: usize) -> Self {
        let Some(observer) = self.progress.clone() else {
            return self.clone();
        };
        let name = name.to_owned();
        self.clone().on_progress(move |progress| {
            observer(&Progress {
                message: format!("{name}: {}", progress.message),
                fraction: (index as f64 + progress.fraction) / count as f64,
                is_steady: false,
            });
        })
    }

    pub(crate) fn threads(&self) -> Result<usize> {
        match self.threads {
            None => Ok(rayon::current_num_threads()),
            Some(count @ 1..=MOST_THREADS) => Ok(count),
            Some(count) => Err(Error::input(
                "option `threads`",
                format!("{count} is out of range"),
                format!("give a number from 1 to {MOST_THREADS}"),
            )),
        }
    }

    /// Does `work` on the threads that were asked for.
    pub(crate) fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        if self.threads.is_none() {
            return rayon::scope(|_| work());
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads()?)
            .build();
        pool.map_err(|error| Error::Failed(format!("cannot start the threads: {error}")))?
            .install(work)
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Control")
            .field("threads", &self.threads)
            .field("is_cancelled", &self.is_cancelled())
            .finish_non_exhaustive()
    }
}
