//! Shares out the parts of each step between threads.
//!
//! A thread takes its own parts, whose data its cache holds, and then any that are left. No step
//! waits for a thread that holds no part, so a run keeps its pace when the machine has other work.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

/// How often a waiting thread spins before it offers its core to others.
const SPINS_BEFORE_YIELDING: u32 = 200;

/// A counter with a cache line of its own.
#[repr(align(128))]
struct Counter(AtomicU64);

/// Ends the run for every thread if this one panics, so that none waits for ever.
struct StopOnPanic<'a>(&'a AtomicU64);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(u64::MAX / 2, Ordering::Release);
        }
    }
}

/// Calls `work(part, step)` for every part in every step. A step starts when the one before has
/// finished in all parts.
pub fn run_steps(
    threads: usize,
    parts: usize,
    steps: Range<u64>,
    work: impl Fn(usize, u64) + Sync,
) {
    // For each part, the first step that no thread has claimed.
    let next_step: Vec<Counter> = (0..parts)
        .map(|_| Counter(AtomicU64::new(steps.start)))
        .collect();
    // The number of steps that have been finished, summed over the parts.
    let finished = Counter(AtomicU64::new(steps.start * parts as u64));
    let worker = |thread: usize| {
        let _guard = StopOnPanic(&finished.0);
        let own = thread * parts / threads..(thread + 1) * parts / threads;
        let others = (own.end..parts).chain(0..own.start).rev();
        loop {
            let step = finished.0.load(Ordering::Acquire) / parts as u64;
            if step >= steps.end {
                return;
            }
            for part in own.clone().chain(others.clone()) {
                let claim = next_step[part].0.compare_exchange(
                    step,
                    step + 1,
                    Ordering::AcqRel,
                    Ordering::Relaxed,
                );
                if claim.is_ok() {
                    work(part, step);
                    finished.0.fetch_add(1, Ordering::AcqRel);
                }
            }
            let mut spins = 0;
            while finished.0.load(Ordering::Acquire) < (step + 1) * parts as u64 {
                spins += 1;
                if spins < SPINS_BEFORE_YIELDING {
                    std::hint::spin_loop()
                } else {
                    std::thread::yield_now()
                }
            }
        }
    };
    rayon::scope(|scope| {
        for thread in 1..threads {
            scope.spawn(move |_| worker(thread));
        }
        worker(0);
    });
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    #[test]
    fn every_part_takes_every_step_once_and_steps_never_overlap() {
        let log = Mutex::new(Vec::new());
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(3)
            .build()
            .unwrap();
        pool.install(|| {
            super::run_steps(3, 8, 5..205, |part, step| {
                log.lock().unwrap().push((step, part))
            })
        });
        let mut log = log.into_inner().unwrap();
        assert!(log.is_sorted_by_key(|&(step, _)| step));
        log.sort_unstable();
        assert_eq!(
            log,
            (5..205)
                .flat_map(|step| (0..8).map(move |part| (step, part)))
                .collect::<Vec<_>>()
        );
    }
}
