//! What the state of a job, and the reason that Slurm gives for it, mean for its case.

use std::fmt;

use crate::study::case::{Setback, Status};

/// Our word for a job that started, and that Slurm has since forgotten.
pub const FORGOTTEN: &str = "FORGOTTEN";
/// The states in which a job has ended, for no cause that has a status of its own.
const ENDED: [&str; 7] = [
    FORGOTTEN,
    "COMPLETED",
    "FAILED",
    "NODE_FAIL",
    "BOOT_FAIL",
    "PREEMPTED",
    "REVOKED",
];
const HELD: [&str; 3] = ["REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT"];
const PAUSED: [&str; 2] = ["SUSPENDED", "STOPPED"];
/// Parts of the reasons for which a job waits until someone releases it, as in `JobHeldAdmin`,
/// `JobHoldMaxRequeue` and "launch failed requeued held".
const HOLDS: [&str; 4] = ["Held", "Hold", "held", "ReservationDeleted"];
/// Parts of the reasons for which a job cannot start as it was submitted.
const REFUSALS: [&str; 14] = [
    "DependencyNeverSatisfied",
    "BadConstraints",
    "InvalidAccount",
    "InvalidQOS",
    "NotAllowed",
    "PartitionConfig",
    "PartitionNodeLimit",
    "PartitionTimeLimit",
    "PartitionMinNodes",
    "PartitionMaxNodes",
    "MaxMemPerLimit",
    "PerJob",
    "PerNode",
    "QOSMin",
];
/// The reasons of a job that only waits for its turn.
const IN_TURN: [&str; 6] = [
    "",
    "None",
    "Priority",
    "Resources",
    "Dependency",
    "JobArrayTaskLimit",
];

/// Of a case's job, in Slurm's words.
#[derive(Clone, Debug, PartialEq)]
pub struct JobState {
    pub state: String,
    /// Empty if none is known.
    pub reason: String,
}

impl JobState {
    pub fn new(state: &str, reason: &str) -> Self {
        Self {
            state: state.into(),
            reason: reason.into(),
        }
    }

    fn waits_for(&self, reasons: &[&str]) -> bool {
        self.state == "PENDING" && reasons.iter().any(|part| self.reason.contains(part))
    }

    /// For a case that has no result.
    pub fn status(&self) -> Status {
        match self.state.as_str() {
            "CANCELLED" => Status::Cancelled,
            "TIMEOUT" | "DEADLINE" => Status::TimedOut,
            "OUT_OF_MEMORY" => Status::OutOfMemory,
            state if ENDED.contains(&state) => Status::Lost,
            state if HELD.contains(&state) => Status::Held,
            _ if self.waits_for(&HOLDS) || self.waits_for(&REFUSALS) => Status::Held,
            _ => Status::Waiting,
        }
    }

    /// Whether it is still in the queue.
    pub fn is_live(&self) -> bool {
        matches!(self.status(), Status::Waiting | Status::Held)
    }

    /// Whether it is delayed by more than its turn in the queue.
    pub fn is_hindered(&self) -> bool {
        self.status() == Status::Held
            || PAUSED.contains(&self.state.as_str())
            || (self.state == "PENDING" && !IN_TURN.contains(&self.reason.as_str()))
    }

    pub fn setback(&self) -> Setback {
        let status = self.status();
        let reason = match status {
            Status::OutOfMemory => Some(
                "its job ran out of memory; ask for more with the variable SBATCH_MEM_PER_CPU"
                    .into(),
            ),
            Status::TimedOut => Some(format!(
                "its job ran out of time ({self}); raise option `time_limit`"
            )),
            Status::Lost => Some(format!(
                "its job left no result ({self}); see its log in the folder slurm"
            )),
            Status::Held if self.waits_for(&REFUSALS) => Some(format!(
                "its job cannot start ({self}); `scancel` it, and change option `partition`, \
                 option `account` or option `time_limit`"
            )),
            Status::Held => Some(format!(
                "its job is held ({self}); `scontrol release` it or have an administrator do so, \
                 or `scancel` it"
            )),
            _ => self
                .is_hindered()
                .then(|| format!("its job is delayed ({self})")),
        };
        Setback { status, reason }
    }
}

impl fmt::Display for JobState {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.reason.as_str() {
            "" | "None" => formatter.write_str(&self.state),
            reason => write!(formatter, "{}, {reason}", self.state),
        }
    }
}

/// Whether a job is held, and no other can go on before it does.
pub fn is_standstill<'a>(jobs: impl Iterator<Item = &'a JobState>) -> bool {
    let (held, others): (Vec<_>, Vec<_>) = jobs
        .filter(|job| job.is_live())
        .partition(|job| job.status() == Status::Held);
    !held.is_empty() && others.iter().all(|job| job.reason == "Dependency")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_needs_someone_to_act_is_told_from_one_that_will_start() {
        let pending = |reason| JobState::new("PENDING", reason);
        for reason in [
            "JobHeldAdmin",
            "JobHeldUser",
            "JobHoldMaxRequeue",
            "launch failed requeued held",
            "DependencyNeverSatisfied",
            "PartitionTimeLimit",
            "AccountNotAllowed",
            "QOSMaxWallDurationPerJobLimit",
            "AssocMaxMemPerNode",
        ] {
            assert_eq!(pending(reason).status(), Status::Held, "{reason}");
        }
        assert_eq!(JobState::new("REQUEUE_HOLD", "None").status(), Status::Held);
        for reason in [
            "PartitionDown",
            "QOSMaxJobsPerUserLimit",
            "QOSUsageThreshold",
            "ReqNodeNotAvail, Reserved",
        ] {
            let job = pending(reason);
            assert!(
                job.status() == Status::Waiting && job.is_hindered(),
                "{reason}"
            );
        }
        assert!(!pending("Priority").is_hindered());
    }

    #[test]
    fn the_queue_stands_still_only_when_every_job_waits_on_a_held_one() {
        let stands_still = |reasons: &[&str]| {
            let jobs: Vec<_> = reasons
                .iter()
                .map(|reason| JobState::new("PENDING", reason))
                .collect();
            is_standstill(jobs.iter().chain([&JobState::new("COMPLETED", "None")]))
        };
        assert!(stands_still(&["JobHeldAdmin", "Dependency"]));
        assert!(!stands_still(&["JobHeldAdmin", "Resources"]));
        assert!(!stands_still(&["Dependency"]));
    }
}
