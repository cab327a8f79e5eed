//! Runs cases on this machine, one to a core.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::case::{Setback, Setbacks, Status};
use super::job::{Job, PlannedJob};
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

pub fn run(store: &Store, pending: &[&PlannedJob], control: &Control) -> Result<Setbacks> {
    let threads = control.threads()?.min(pending.len());
    let mut starved = run_at_once(store, pending, threads, control)?;
    // A case may fit once it has the memory to itself.
    if threads > 1 && !starved.is_empty() {
        starved = run_at_once(store, &starved, 1, control)?;
    }
    let setback = Setback {
        status: Status::OutOfMemory,
        reason: Some(Error::OutOfMemory.in_one_line()),
    };
    Ok(starved
        .iter()
        .map(|planned| (planned.id.clone(), setback.clone()))
        .collect())
}

/// Returns the cases that ran out of memory.
fn run_at_once<'a>(
    store: &Store,
    pending: &[&'a PlannedJob],
    threads: usize,
    control: &Control,
) -> Result<Vec<&'a PlannedJob>> {
    let queue = Mutex::new(pending.iter());
    let done = AtomicUsize::new(0);
    let work = || {
        let mut starved = Vec::new();
        while let Some(&planned) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            match run_and_keep(store, &planned.id, &planned.job(), control) {
                Err(Error::OutOfMemory) => starved.push(planned),
                other => other?,
            }
            report_cases(
                done.fetch_add(1, Ordering::Relaxed) + 1,
                pending.len(),
                control,
            )?;
        }
        Ok(starved)
    };
    report_cases(0, pending.len(), control)?;
    thread::scope(|scope| {
        let start = |_| thread::Builder::new().spawn_scoped(scope, work);
        let workers: Vec<_> = (0..threads).map(start).collect();
        let mut starved = Vec::new();
        for worker in workers {
            let worker = worker
                .map_err(|error| Error::Failed(format!("cannot start the threads: {error}")))?;
            let panicked = |_| Err(Error::Failed("a case stopped unexpectedly".into()));
            starved.extend(worker.join().unwrap_or_else(panicked)?);
        }
        Ok(starved)
    })
}
