//! Runs cases on this machine, one to a core.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::job::{Job, Pending};
use super::store::Store;
use crate::{Control, Error, Result};

/// On one thread wherever it runs, so that its digits do not depend on the executor.
pub fn run_and_keep(store: &Store, id: &str, job: &Job, control: &Control) -> Result<()> {
    let control = control.for_one_case();
    store.keep(id, &control.on_threads(|| job.run(&control))?)
}

pub fn report_cases(done: usize, total: usize, control: &Control) -> Result<()> {
    control.report(done as f64 / total as f64, || {
        format!("{done} of {total} cases")
    })
}

pub fn run(store: &Store, pending: &Pending, control: &Control) -> Result<()> {
    let threads = control.threads()?.min(pending.len());
    let queue = Mutex::new(pending.iter());
    let done = AtomicUsize::new(0);
    let work = || {
        while let Some((id, job)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            run_and_keep(store, id, job, control)?;
            report_cases(
                done.fetch_add(1, Ordering::Relaxed) + 1,
                pending.len(),
                control,
            )?;
        }
        Ok(())
    };
    report_cases(0, pending.len(), control)?;
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        let panicked = |_| Err(Error::Failed("a case stopped unexpectedly".into()));
        workers
            .into_iter()
            .try_for_each(|worker| worker.join().unwrap_or_else(panicked))
    })
}
