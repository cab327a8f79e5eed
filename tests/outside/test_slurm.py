"""`study --executor slurm` on a private one-node cluster that listens on loopback only."""

import getpass
import json
import os
import shutil
import signal
import socket
import subprocess
import time

import pytest
from conftest import PROGRAM, ROOT

ARRAY_LIMIT = 4
CASES = 6


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def slurm(*words):
    return subprocess.run(words, capture_output=True, text=True).stdout.strip()


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


@pytest.fixture(scope="module", autouse=True)
def cluster(tmp_path_factory):
    folder, host, user = (
        tmp_path_factory.mktemp("slurm"),
        socket.gethostname().split(".")[0],
        getpass.getuser(),
    )
    (folder / "slurm.conf").write_text(f"""
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize={ARRAY_LIMIT}
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/node.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=usual Nodes={host} Default=YES State=UP
PartitionName=gate Nodes={host} State=UP
""")
    with pytest.MonkeyPatch.context() as patch, (folder / "log").open("w") as log:
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        patch.setenv("PATH", "/usr/sbin", prepend=os.pathsep)
        daemons = [
            subprocess.Popen([name, "-D"], stdout=log, stderr=log)
            for name in ["slurmctld", "slurmd"]
        ]
        try:
            until(lambda: slurm("sinfo", "-h", "-p", "usual", "-o", "%t") == "idle")
            yield
        finally:
            for daemon in daemons:
                daemon.terminate()
                daemon.wait()


@pytest.fixture(scope="module")
def study(solderlife, tmp_path_factory):
    """The study's file, and its table from the local executor."""
    folder = tmp_path_factory.mktemp("study")
    shutil.copy(ROOT / "fixtures/thermal-package.json", folder / "board.json")
    vary = [{"key": "board.plies.0.thickness_mm", "sd": 0.05}]
    keys = {
        "format": 1,
        "name": "$(exit 1)\n#SBATCH --hold",
        "scenario": "board.json",
        "analysis": "thermal",
        "vary": vary,
    }
    keys |= {"set": {"thermal.method": "analytic"}, "design": "monte-carlo", "samples": CASES}
    (folder / "study.json").write_text(json.dumps(keys))
    solderlife("study", folder / "study.json", "--out", folder / "local")
    return folder / "study.json", (folder / "local/cases.csv").read_text()


def start(study, out, *flags):
    words = [PROGRAM, "study", study[0], "--executor", "slurm", "--out", out, "--json", *flags]
    return subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    )


def queued(fields="%i"):
    return slurm("squeue", "-h", "-r", "-o", fields).splitlines()


def gate(state):
    slurm("scontrol", "update", "PartitionName=gate", f"State={state}")


def test_split_arrays_survive_the_terminal_and_give_the_local_table(study, tmp_path):
    out = tmp_path / "a b'\"$(touch x)`touch y`%j;芯"
    gate("DOWN")
    flags = ["--partition", "gate", "--account", "lab", "--time-limit", "7", "--concurrency", "2"]
    first = start(study, out, *flags)
    until(lambda: len(queued()) == CASES)
    assert set(queued("%P %a %l")) == {"gate lab 7:00"} and len(set(queued("%F"))) == 2
    assert "ArrayTaskThrottle=2" in slurm("scontrol", "show", "job")
    os.killpg(first.pid, signal.SIGHUP)
    first.wait()
    second = start(study, out, *flags)
    gate("UP")
    _, notes = second.communicate()
    assert second.returncode == 0 and "Submitted" not in notes, notes
    assert (out / "cases.csv").read_text() == study[1]
    assert [path.name for path in tmp_path.iterdir()] == [out.name]


def test_cancelled_and_expired_cases_are_reported_and_run_on_resuming(solderlife, study, tmp_path):
    gate("DOWN")
    waiting = start(study, tmp_path, "--partition", "gate")
    until(lambda: len(queued()) == CASES)
    jobs = queued()
    slurm("scancel", jobs[1])
    gate("UP")
    printed, _ = waiting.communicate()
    statuses = [case["status"] for case in json.loads(printed)["cases"]]
    assert (waiting.returncode, sorted(statuses)) == (1, ["cancelled"] + ["done"] * (CASES - 1))

    # A job that cannot end before its deadline is dropped by Slurm.
    gate("DOWN")
    waiting = start(study, tmp_path, "--partition", "gate", "--time-limit", "1")
    until(queued)
    slurm("scontrol", "update", f"JobId={queued('%A')[0]}", "Deadline=now+62")
    time.sleep(4)
    gate("UP")
    printed, _ = waiting.communicate()
    assert sorted(case["status"] for case in json.loads(printed)["cases"]) == ["done"] * (
        CASES - 1
    ) + ["timed-out"]

    resumed = solderlife("study", study[0], "--executor", "slurm", "--out", tmp_path)
    assert (resumed["cases_reused"], resumed["cases_run"]) == (CASES - 1, 1)
    assert (tmp_path / "cases.csv").read_text() == study[1]


def test_the_logs_tell_how_running_cases_ended_once_slurm_has_forgotten_them(study, tmp_path):
    out = tmp_path / "100%j"
    gate("DOWN")
    start(study, out, "--partition", "gate", "--no-wait", "--time-limit", "5").communicate()
    first = min(queued("%F"), key=int)
    # The first two cases block as they read their input.
    for case in json.loads(min(out.glob("slurm/*.batch")).read_text())["ids"][:2]:
        (out / f"slurm/{case}.job").unlink()
        os.mkfifo(out / f"slurm/{case}.job")
    gate("UP")
    until(lambda: any(out.glob("slurm/*-00000-*-0.log")))
    time.sleep(1)
    slurm("scancel", f"{first}_0")
    until(lambda: any(out.glob("slurm/*-00000-*-1.log")))
    slurm("scontrol", "update", f"JobId={first}_1", "EndTime=now+2")
    until(lambda: not queued())

    (tmp_path / "squeue").write_text("#!/bin/sh\n")
    (tmp_path / "squeue").chmod(0o755)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
        printed, _ = start(study, out, "--dry-run").communicate()
    assert sorted(case["status"] for case in json.loads(printed)["cases"]) == ["cancelled"] + [
        "done"
    ] * (CASES - 2) + ["timed-out"]


def test_arrays_that_the_cluster_has_no_room_for_are_submitted_later(study, tmp_path):
    # Refuses for as long as anything is queued, as a limit on submitted jobs would.
    (tmp_path / "sbatch").write_text(
        f'#!/bin/sh\n[ -z "$(squeue -h)" ] && exec {shutil.which("sbatch")} "$@"\nexit 1\n'
    )
    (tmp_path / "sbatch").chmod(0o755)
    gate("DOWN")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
        waiting = start(study, tmp_path / "out", "--partition", "gate")
    assert any("drain" in line for line in waiting.stderr)
    gate("UP")
    waiting.communicate()
    assert waiting.returncode == 0 and (tmp_path / "out/cases.csv").read_text() == study[1]


def test_a_held_job_is_told_of_and_collected_once_it_is_released(study, tmp_path):
    gate("DOWN")
    waiting = start(study, tmp_path, "--partition", "gate")
    until(lambda: len(queued()) == CASES)
    job = queued("%F")[0]
    slurm("scontrol", "hold", job)
    assert any(f"job {job} " in line and "JobHeld" in line for line in waiting.stderr)
    slurm("scontrol", "release", job)
    gate("UP")
    waiting.communicate()
    assert waiting.returncode == 0 and (tmp_path / "cases.csv").read_text() == study[1]


def test_what_slurm_refuses_is_passed_on(study, tmp_path):
    refused = start(study, tmp_path, "--partition", "none-such")
    assert "none-such" in refused.communicate()[1] and refused.returncode == 1


def test_another_rust_program_is_its_own_worker(study, tmp_path):
    example = PROGRAM.parent / "examples/study_on_a_cluster"
    done = subprocess.run([example, study[0], tmp_path], capture_output=True, text=True)
    assert done.returncode == 0 and "Submitted job" in done.stderr, done.stderr
    assert (tmp_path / "cases.csv").read_text() == study[1]


def test_python_submits_a_study_too(study, tmp_path):
    module = pytest.importorskip("solderlife", reason="install the wheel")
    assert module.study(study[0], executor="slurm", out=tmp_path).cases_run == CASES
    assert (tmp_path / "cases.csv").read_text() == study[1]
