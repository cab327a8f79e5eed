"""The commands that read measured traces."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from . import _data
from ._arguments import (
    Changes,
    LivesOptions,
    Names,
    Quantity,
    ReadingOptions,
    RunSource,
    Scenario,
    TraceOptions,
    among,
    document,
    lives_options,
    names,
    opened,
    refuse_unknown,
    source,
    text,
    trace_options,
)
from ._calling import Progress, call, given
from ._data import Data, Path, table
from ._errors import InputError
from ._results import Channels, Correlation, Fit, Pulse

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def pulse(
    file: Data,
    *,
    list: Literal[False] = False,
    condition: str | None = None,
    spectrum: bool = False,
    plot: Path | None = None,
    **trace: Unpack[TraceOptions],
) -> Pulse: ...


@overload
def pulse(file: Data, *, list: Literal[True], **trace: Unpack[TraceOptions]) -> Channels: ...


def pulse(
    file: Data,
    *,
    list: bool = False,
    condition: str | None = None,
    spectrum: bool = False,
    plot: Path | None = None,
    **trace: Unpack[TraceOptions],
) -> Pulse | Channels:
    """Measures the impact in a table accelerometer's trace.

    Args:
        file: The trace, as a file, a data frame or arrays.
        list: Whether to list the file's channels instead.
        condition: Judge the pulse by the tolerances of this service condition, "A" to "H".
        spectrum: Whether the printed result shows the shock response spectrum.
        plot: Draw the pulse in this PNG file.
        **trace: How to read the trace; see `TraceOptions`.
    """
    if list and (condition or spectrum or plot):
        problem = "it only lists the channels"
        raise InputError("option `list`", problem, "leave out `condition`, `spectrum` and `plot`")
    if list:
        return call(Channels, "channels", [table(file, "trace"), trace_options(trace)])
    options = given(
        trace=trace_options(trace),
        condition=condition and condition.upper(),
        spectrum=spectrum,
        plot=plot,
    )
    return call(Pulse, "pulse", [table(file, "trace"), options])


def correlate(
    file: Data,
    run: RunSource,
    *,
    probe: str | None = None,
    quantity: Quantity = "acceleration",
    start_ms: float | None = None,
    plot: Path | None = None,
    **trace: Unpack[TraceOptions],
) -> Correlation:
    """Compares a measured accelerometer or strain gauge with a probe of a finished drop.

    Args:
        file: The sensor's trace, as a file, a data frame or arrays.
        run: The drop, or its folder.
        probe: The probe at the sensor's place. It is not needed if the run has only one.
        quantity: What the sensor measures.
        start_ms: When the run starts, from the record's first sample; the best fit if left out.
        plot: Draw both responses in this PNG file.
        **trace: How to read the trace; see `TraceOptions`.
    """
    options = given(
        probe=probe, quantity=quantity, start_ms=start_ms, trace=trace_options(trace), plot=plot
    )
    return call(Correlation, "correlate", [table(file, "trace"), options], runs=opened(run))


def fit(
    scenario: Scenario,
    *,
    free: Mapping[str, tuple[float, float]] | None = None,
    tests: Path | Mapping[str, Any] | None = None,
    frequencies: Sequence[float] = (),
    response: Data | list[Data] | None = None,
    pulse: Data | list[Data] | None = None,
    response_channel: Names | int | None = None,
    quantity: Quantity | Sequence[Quantity] | None = None,
    response_unit: Names | None = None,
    probe: Names | None = None,
    response_sensitivity: float | None = None,
    survey: Data | None = None,
    survey_column: str | int | None = None,
    lives: Data | None = None,
    save: Path | None = None,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **reading: Unpack[ReadingOptions],
) -> Fit:
    """Fits a scenario's keys to measured frequencies, traces, sine surveys and lives.

    After Ctrl-C, the `KeyboardInterrupt` has the best fit so far as its `result`.

    Args:
        scenario: A shipped name, a file, a run's folder, a dict, or a result that holds one.
        free: The dotted keys to fit, each with its lower and upper bound.
        tests: A file or a dict that lists the measurements of several configurations.
        frequencies: In Hz, from the first mode upward; 0 for a mode that was not measured.
        response: The record of a sensor on the board, or a list of them. Each of the next five
            arguments is then given once for all, or as a list with one for each.
        pulse: The table's record of the same impact; the scenario's pulse if left out.
        response_channel: The sensor's channel. `channel` is the table's.
        quantity: What the sensor measures; acceleration if left out.
        response_unit: The unit of the sensor's values.
        probe: The probe at the sensor's place. It is not needed if there is only one.
        response_sensitivity: Of the accelerometer on the board, in mV/g.
        survey: A table of frequency and transmissibility.
        survey_column: Its column of transmissibility, by heading or number.
        lives: Lives by component, in drops of the scenario's pulse.
        save: Write the fitted scenario to this file.
        set: Dotted keys of the scenario, with their new values.
        out: The folder for the results. Without it, nothing is written.
        threads: How many to use; one for each core if left out.
        progress: Is called with the fraction that is done and a few words, as the work goes on.
        **reading: How to read the traces and the lives; see `TraceOptions` and `LivesOptions`.
    """
    refuse_unknown(reading, ReadingOptions.__annotations__)
    if free is not None and not isinstance(free, Mapping):
        raise TypeError('`free` takes a dict, such as {"damping.ratio": (0.005, 0.1)}')
    options = given(
        free=list((free or {}).items()),
        tests=document(tests, "tests"),
        frequencies=frequencies,
        response=traces(response, "response"),
        pulse=traces(pulse, "pulse"),
        response_channel=names(response_channel),
        quantity=names(quantity),
        response_unit=names(response_unit),
        probe=names(probe),
        response_sensitivity=response_sensitivity,
        trace=trace_options(among(reading, TraceOptions.__annotations__)),
        survey=table(survey, "survey"),
        survey_column=text(survey_column),
        lives=_data.lives(lives),
        columns=lives_options(among(reading, LivesOptions.__annotations__)),
        save=save,
        out=out,
    )
    return call(Fit, "fit", [source(scenario, set), options], threads=threads, progress=progress)


def traces(data: Any, name: str) -> list[object]:
    """A list holds several traces, unless it is one trace's samples or rows."""
    if data is None:
        return []
    if isinstance(data, list) and all(map(is_whole_trace, data)):
        return [table(trace, f"{name} {number}") for number, trace in enumerate(data, start=1)]
    return [table(data, name)]


def is_whole_trace(item: object) -> bool:
    if isinstance(item, Mapping | tuple):
        columns = item.values() if isinstance(item, Mapping) else item
        return all(np.ndim(column) == 1 for column in columns)
    return (
        isinstance(item, str | os.PathLike)
        or hasattr(item, "columns")
        or getattr(item, "ndim", 0) > 0
    )
