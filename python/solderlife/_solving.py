"""The other commands that take a scenario."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, Literal

from . import _native
from ._arguments import (
    Changes,
    Scenario,
    changes,
    document,
    source,
    text,
)
from ._calling import WORKER, Progress, call, given
from ._data import Path
from ._errors import InputError
from ._results import Checked, Exported, Modes, Started, Study


def check(
    scenario: Scenario,
    *,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
) -> Checked:
    """Validates a scenario, and gives its size and the time that a drop will take.

    The arguments are as for `drop`. The folder gets a drawing of the board.
    """
    return call(Checked, "check", [source(scenario, set), given(out=out)], threads=threads)


def modes(
    scenario: Scenario,
    *,
    count: int = 10,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
) -> Modes:
    """Finds the `count` lowest natural frequencies of a board in its fixture.

    The other arguments are as for `drop`. The folder gets a picture of the shapes.
    """
    return call(
        Modes, "modes", [source(scenario, set), given(count=count, out=out)], threads=threads
    )


def export(
    scenario: Scenario,
    *,
    modes: int | None = None,
    vibration: bool = False,
    thermal: bool = False,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
) -> Exported:
    """Writes the model of a drop as decks for CalculiX or Abaqus, and for LS-DYNA.

    Args:
        scenario: A shipped name, a file, a run's folder, a dict, or a result that holds one.
        modes: Ask for this many natural frequencies, in place of the drop.
        vibration: With `modes`, whether the balls are meshed as finely as for vibration.
        thermal: Whether to write the first component's linear thermal model instead.
        set: Dotted keys of the scenario, with their new values.
        out: The folder for the decks; a new one in `solderlife-results` if left out.
        threads: How many to use; one for each core if left out.
    """
    options = given(modes=modes, vibration=vibration, thermal=thermal, out=out)
    return call(Exported, "export", [source(scenario, set), options], threads=threads)


def study(
    file: Path | Mapping[str, Any],
    *,
    executor: Literal["local", "slurm"] = "local",
    dry_run: bool = False,
    partition: str | None = None,
    account: str | None = None,
    time_limit: str | int | None = None,
    concurrency: int | None = None,
    no_wait: bool = False,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Study:
    """Runs a scenario many times with keys varied, and finds what moves its life.

    Each case is kept as it finishes, so the same call resumes a study that was stopped.

    Args:
        file: A study's file, its content as a dict, or the name of a shipped study.
        executor: Where the cases run.
        dry_run: Whether to check every case, but run none.
        partition: With Slurm, the partition to submit to.
        account: With Slurm, the account to charge.
        time_limit: With Slurm, for each case: minutes, or "hours:minutes:seconds".
        concurrency: With Slurm, the most cases to run at once.
        no_wait: With Slurm, whether to submit and return. The same call collects the results.
        set: Dotted keys of the scenario, with their new values for all cases.
        out: The folder for the cases; `solderlife-results/NAME-study` if left out.
        threads: How many cases to run at once on this machine.
        progress: Is called with the fraction that is done and a few words, as the work goes on.
    """
    if executor not in ("local", "slurm"):
        raise InputError("option `executor`", f"{executor!r} is unknown", 'use "local" or "slurm"')
    slurm = given(
        partition=partition, account=account, time_limit=text(time_limit), concurrency=concurrency
    )
    if executor == "local" and (slurm or no_wait):
        problem = "options for Slurm were given, but not that executor"
        raise InputError("option `executor`", problem, 'give "slurm", or remove them')
    cluster = {"worker": WORKER, "no_wait": no_wait, **slurm} if executor == "slurm" else None
    options = given(set=changes(set), out=out, dry_run=dry_run)
    return call(
        Study,
        "study",
        [document(file, "study"), options, cluster],
        threads=threads,
        progress=progress,
    )


def init(
    file: Path | None = None,
    *,
    from_: Scenario = "vfbga90-6screw",
    set: Changes | None = None,
    full: bool = False,
) -> Started:
    """Gives a scenario to start from, as the result's `scenario`.

    Args:
        file: Also write it to this file, which must not exist.
        from_: The scenario to copy.
        set: Dotted keys of the copy, with their new values.
        full: Whether every preset and default is spelled out.
    """
    return call(Started, "init", [source(from_, set), given(file=file, full=full)])


def schema() -> dict[str, Any]:
    """The JSON Schema of a scenario."""
    content: dict[str, Any] = json.loads(_native.schema())
    return content


def completions(shell: Literal["bash", "elvish", "fish", "powershell", "zsh"]) -> str:
    """A shell's script that completes the commands and flags of the command line."""
    script = _native.completion_script(shell)
    if script is None:
        raise InputError(
            shell, "this shell is unknown", "use bash, elvish, fish, powershell or zsh"
        )
    return script
