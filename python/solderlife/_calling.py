"""Hands a request to the library, and waits for its result."""

import json
import logging
import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._errors import InputError, SolderlifeError, SolderlifeWarning
from ._results import Result

Progress: TypeAlias = Callable[[float, str], object]
"""Is told the fraction that is done, and a few words on the work."""

LabelledRun: TypeAlias = tuple[_native.Outcome, str | None]
SomeResult = TypeVar("SomeResult", bound=Result)

WORKER = [sys.executable, "-m", "solderlife"]
"""The command that a cluster's nodes run for each case of a study."""

POLL_SECONDS = 0.05

logger = logging.getLogger("solderlife")


def call(
    kind: type[SomeResult],
    command: str,
    arguments: object,
    *,
    runs: Sequence[LabelledRun] = (),
    threads: int | None = None,
    progress: Progress | None = None,
) -> SomeResult:
    """Only a public function may call this, so that a warning points at that function's caller."""
    task = start(command, arguments, runs, threads)
    try:
        outcome = wait_for(task, progress)
    except BaseException as interruption:
        # It may be Ctrl-C or an error in the caller's `progress`, after which the work goes on.
        reached = stop(task)
        setattr(interruption, "result", reached and kind(reached))  # noqa: B010
        raise
    result = kind(outcome)
    for warning in outcome.warnings():
        warnings.warn(warning, SolderlifeWarning, stacklevel=3)
    try:
        outcome.check()
    except SolderlifeError as failure:
        failure.result = result
        raise
    return result


def start(
    command: str, arguments: object, runs: Sequence[LabelledRun] = (), threads: int | None = None
) -> _native.Task:
    if threads is not None and threads < 0:
        raise InputError("option `threads`", f"{threads} is negative", "give 1 or more")
    return _native.Task(to_json({command: arguments}), runs, threads)


def wait_for(task: _native.Task, progress: Progress | None = None) -> _native.Outcome:
    while True:
        outcome = task.wait(POLL_SECONDS)
        for notice in task.take_notices():
            logger.info(notice)
        if outcome is not None:
            return outcome
        if progress is not None and (now := task.take_progress()):
            progress(*now)


def stop(task: _native.Task) -> _native.Outcome | None:
    """Cancels the work, and gives what it had reached. A second Ctrl-C does not wait for that."""
    task.cancel()
    try:
        return wait_for(task)
    except (KeyboardInterrupt, SolderlifeError):
        return None


def to_json(value: object) -> str:
    try:
        return json.dumps(value, default=as_plain, allow_nan=False)
    except ValueError as error:
        raise InputError("the arguments", str(error), "give finite numbers") from None


def as_plain(value: Any) -> object:
    """For what JSON does not know: paths, other mappings, and NumPy's arrays and numbers."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"solderlife cannot take a {type(value).__name__} here")


def given(**options: object) -> dict[str, object]:
    """The options without those that were left out."""
    return {name: value for name, value in options.items() if value is not None}
