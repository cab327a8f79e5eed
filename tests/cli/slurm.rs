//! `study` against scripts that stand in for Slurm's commands. `tests/outside` has a real cluster.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::lives::saved;
use crate::study::{Lab, THICKNESS};
use crate::support::solderlife;

/// Leaves the array's name in `$name`, its last index in `$last`, and its command in `$@`.
const READ_FLAGS: &str = r#"
while case $1 in --*) true ;; *) false ;; esac; do
    case $1 in
        --job-name=*) name=${1#*=} ;;
        --array=*) last=${1#*=0-}; last=${last%\%*} ;;
    esac
    shift
done
"#;

struct Answer {
    status: Option<i32>,
    result: Value,
    notes: String,
}

/// A study of five cases, on a cluster whose commands are these scripts.
fn cluster(sbatch: &str, squeue: &str) -> Lab {
    let lab = Lab::new(
        json!({"design": "monte-carlo", "samples": 5, "vary": [{"key": THICKNESS, "sd": 0.05}]}),
    );
    for (name, script) in [
        ("sbatch", &*format!("{READ_FLAGS}{sbatch}")),
        ("squeue", squeue),
        ("scontrol", "echo MaxArraySize = 1001"),
    ] {
        let file = saved(&lab.0, name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(file, fs::Permissions::from_mode(0o755)).unwrap();
    }
    lab
}

fn submit(lab: &Lab, flags: &[&str]) -> Answer {
    let output = solderlife()
        .current_dir(&lab.0)
        .env(
            "PATH",
            format!("{}:{}", lab.path(""), std::env::var("PATH").unwrap()),
        )
        .args([
            "study",
            "study.json",
            "--out",
            "out",
            "--executor",
            "slurm",
            "--json",
        ])
        .args(flags)
        .output()
        .unwrap();
    Answer {
        status: output.status.code(),
        result: serde_json::from_slice(&output.stdout).unwrap_or_default(),
        notes: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}

/// Takes two tasks at most, which stay in the queue until `squeue` is next asked.
const LIMITED: &str = r#"
if [ -e queued ] || [ "$last" -ge 2 ]; then
    echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1
fi
touch queued
for index in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$index sh "$@"; done
printf 'Welcome; 3 nodes are down\n71;west\nHours left: 12\n'
"#;

#[test]
fn arrays_shrink_to_the_limit_on_submitted_jobs_and_a_banner_is_no_number() {
    let lab = cluster(LIMITED, "rm -f queued");
    let Answer {
        status,
        result,
        notes,
    } = submit(&lab, &[]);
    assert_eq!(
        (status, &result["cases_run"]),
        (Some(0), &json!(5)),
        "{notes}"
    );
    assert_eq!(
        notes.matches("Submitted job 71, an array of 2").count(),
        2,
        "{notes}"
    );
}

#[test]
fn without_waiting_what_fits_is_submitted_and_the_rest_is_left_for_later() {
    let lab = cluster(LIMITED, "");
    let first = submit(&lab, &["--no-wait"]);
    assert!(
        first.status == Some(0) && first.notes.contains("3 cases are left"),
        "{}",
        first.notes
    );
    let second = submit(&lab, &["--no-wait"]);
    assert!(second.status == Some(1) && second.notes.contains("other jobs fill the limit"));
}

#[test]
fn a_job_that_is_held_or_lacks_memory_or_time_says_so_and_is_not_stored() {
    let squeue = r#"
name=$(cat name)
echo "$name-0 PENDING JobHeldAdmin"
echo "$name-1 REQUEUE_HOLD launch failed requeued held"
echo "$name-2 PENDING PartitionTimeLimit"
echo "$name-3 TIMEOUT TimeLimit"
echo "error: out of memory" > "out/slurm/$name-4.log"
echo "$name-4 FAILED NonZeroExitCode"
"#;
    let lab = cluster("echo $name > name; echo 71", squeue);
    let Answer {
        status,
        result,
        notes,
    } = submit(&lab, &["--no-wait"]);
    let cases = result["cases"].as_array().unwrap();
    let statuses: Vec<_> = cases.iter().map(|case| &case["status"]).collect();
    assert_eq!(
        statuses,
        ["held", "held", "held", "timed-out", "out-of-memory"]
    );
    for told in [
        "job 71 waits: its job is held (PENDING, JobHeldAdmin)",
        "REQUEUE_HOLD, launch failed requeued held",
        "cannot start (PENDING, PartitionTimeLimit)",
        "raise --time-limit",
        "SBATCH_MEM_PER_CPU",
    ] {
        assert!(notes.contains(told), "{notes}");
    }
    assert_eq!((status, lab.stored_cases()), (Some(1), 0));
    assert!(
        submit(&lab, &["--no-wait"])
            .notes
            .contains("Submitting again 2 ")
    );
}
