//! Follows a study's jobs in the queue until they have ended, or can go no further.

use std::collections::{BTreeMap, HashSet};
use std::time::{Duration, Instant};

use super::batch::Batch;
use super::queue::states_of;
use super::state::{JobState, is_standstill};
use crate::study::case::Setbacks;
use crate::study::job::PlannedJob;
use crate::study::local::report_cases;
use crate::study::store::Store;
use crate::{Control, Result};

/// Polling slows from the first to the second, to spare the controller.
const POLL_SECONDS: [f64; 2] = [0.5, 30.0];
/// For how long `squeue` may keep failing, or a shared file system hide a finished job's file.
const PATIENCE: Duration = Duration::from_secs(120);
/// For how long held jobs are waited for, since a site may hold a new one for a moment.
const LONGEST_STANDSTILL: Duration = Duration::from_secs(20);

pub struct Watch<'a> {
    store: &'a Store,
    pending: &'a [&'a PlannedJob],
    control: &'a Control,
    /// By case. Slurm soon forgets a job, so this keeps the way in which each one ended.
    seen: BTreeMap<String, JobState>,
    /// The hindrances that the caller has been told of.
    told: HashSet<String>,
}

impl<'a> Watch<'a> {
    pub fn new(store: &'a Store, pending: &'a [&'a PlannedJob], control: &'a Control) -> Self {
        Self {
            store,
            pending,
            control,
            seen: BTreeMap::new(),
            told: HashSet::new(),
        }
    }

    /// Forgets how the earlier jobs of these cases ended.
    pub fn forget(&mut self, ids: &[String]) {
        for id in ids {
            self.seen.remove(id);
        }
    }

    pub fn any_is_live(&self) -> bool {
        self.seen.values().any(JobState::is_live)
    }

    pub fn setbacks(&self) -> Setbacks {
        self.seen
            .iter()
            .map(|(id, job)| (id.clone(), job.setback()))
            .collect()
    }

    /// Asks the queue once. Returns whether it had news of any job that had not ended.
    pub fn look(&mut self, batches: &[Batch]) -> Result<bool> {
        let mut now = states_of(self.store, batches)?;
        let ids = self.pending.iter().map(|planned| &planned.id);
        let open = ids.filter(|id| self.seen.get(*id).is_none_or(JobState::is_live));
        let news: Vec<_> = open.filter_map(|id| now.remove_entry(id)).collect();
        for (id, job) in news.iter().filter(|(_, job)| job.is_hindered()) {
            if self.told.insert(job.to_string()) {
                let batch = batches.iter().rfind(|batch| batch.ids.contains(id));
                self.control.notify(format_args!(
                    "A case of job {} waits: {}",
                    batch.map_or("", Batch::label),
                    job.setback().reason.unwrap_or_default()
                ));
            }
        }
        let has_news = !news.is_empty();
        self.seen.extend(news);
        Ok(has_news)
    }

    /// Until no job is live, or those that are stand still.
    pub fn wait(&mut self, batches: &[Batch]) -> Result<()> {
        let mut seconds = POLL_SECONDS[0];
        let mut last_sign = Instant::now();
        let mut still_since = None;
        loop {
            match self.look(batches) {
                Ok(has_news) => {
                    if has_news {
                        last_sign = Instant::now();
                    }
                    still_since = is_standstill(self.seen.values())
                        .then(|| still_since.unwrap_or_else(Instant::now));
                    let is_stuck =
                        still_since.is_some_and(|since| since.elapsed() > LONGEST_STANDSTILL);
                    let awaits_a_file = last_sign.elapsed() <= PATIENCE && self.any_file_is_late();
                    if is_stuck || !(self.any_is_live() || awaits_a_file) {
                        return Ok(());
                    }
                    let ended = self.seen.values().filter(|job| !job.is_live()).count();
                    report_cases(ended, self.pending.len(), self.control)?;
                }
                Err(error) if last_sign.elapsed() > PATIENCE => return Err(error),
                Err(_) => {}
            }
            sleep(Duration::from_secs_f64(seconds), self.control)?;
            seconds = (1.15 * seconds).min(POLL_SECONDS[1]);
        }
    }

    fn any_file_is_late(&self) -> bool {
        self.seen
            .iter()
            .any(|(id, job)| job.state == "COMPLETED" && !self.store.has(id))
    }
}

/// Wakes often enough to notice that the work is cancelled.
fn sleep(duration: Duration, control: &Control) -> Result<()> {
    let start = Instant::now();
    while let Some(left) = duration.checked_sub(start.elapsed()) {
        std::thread::sleep(left.min(Duration::from_millis(100)));
        control.stop_if_cancelled()?;
    }
    Ok(())
}
