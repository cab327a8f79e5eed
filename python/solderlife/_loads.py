"""The commands that solve a load and give lives."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from ._arguments import (
    CalibrationSource,
    Changes,
    FileOptions,
    RunSource,
    Scenario,
    TraceOptions,
    document,
    file_options,
    opened,
    source,
    text,
    trace_options,
)
from ._calling import Progress, call, given
from ._data import Data, Path, table
from ._results import Run

if TYPE_CHECKING:
    from typing_extensions import Unpack


def drop(
    scenario: Scenario,
    *,
    pulse: Data | None = None,
    calibration: CalibrationSource | None = None,
    strain_limit: float | None = None,
    gif: bool = False,
    vtk: bool = False,
    vtk_interval: float | None = None,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **trace: Unpack[TraceOptions],
) -> Run:
    """Simulates a drop, and predicts each component's life.

    Args:
        scenario: A shipped name, a file, a run's folder, a dict, or a result that holds one.
        pulse: A measured trace of the table's acceleration, in place of the scenario's pulse.
        calibration: In place of the shipped one.
        strain_limit: The principal strain that the board may have beside a part, in µm/m.
        gif: Whether the folder gets an animation of the board.
        vtk: Whether it gets a time series for ParaView.
        vtk_interval: The time between that series' frames, in ms.
        set: Dotted keys of the scenario, with their new values.
        out: The folder for the results. Without it, nothing is written.
        threads: How many to use; one for each core if left out.
        progress: Is called with the fraction that is done and a few words, as the work goes on.
        **trace: How to read the trace; see `TraceOptions`.
    """
    options = given(
        pulse=table(pulse, "pulse"),
        trace=trace_options(trace),
        calibration=document(calibration, "calibration"),
        strain_limit=strain_limit,
        gif=gif,
        vtk=vtk,
        vtk_interval=vtk_interval,
        out=out,
    )
    return call(Run, "drop", [source(scenario, set), options], threads=threads, progress=progress)


def vibration(
    scenario: Scenario,
    *,
    psd: Data | None = None,
    column: str | int | None = None,
    unit: str | None = None,
    frequency_column: str | int | None = None,
    frequency_unit: str | None = None,
    calibration: CalibrationSource | None = None,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
    **cells: Unpack[FileOptions],
) -> Run:
    """Predicts each component's life under random or sine vibration.

    Args:
        scenario: A shipped name, a file, a run's folder, a dict, or a result that holds one.
        psd: A table of frequency and spectral density, in place of the scenario's spectrum.
        column: The heading or number of its column of densities.
        unit: That column's unit, such as "g2/Hz".
        frequency_column: The heading or number of its column of frequencies.
        frequency_unit: That column's unit, such as "kHz".
        calibration: In place of the published constants.
        set: Dotted keys of the scenario, with their new values.
        out: The folder for the results. Without it, nothing is written.
        threads: How many to use; one for each core if left out.
        **cells: How to find the table in its file; see `FileOptions`.
    """
    options = given(
        psd=table(psd, "psd"),
        column=text(column),
        unit=unit,
        frequency_column=text(frequency_column),
        frequency_unit=frequency_unit,
        file_options=file_options(cells),
        calibration=document(calibration, "calibration"),
        out=out,
    )
    return call(Run, "vibration", [source(scenario, set), options], threads=threads)


def thermal(
    scenario: Scenario,
    *,
    method: Literal["analytic", "slice", "submodel", "full"] | None = None,
    log: Data | None = None,
    column: str | int | None = None,
    unit: str | None = None,
    time_column: str | int | None = None,
    time_unit: str | None = None,
    calibration: CalibrationSource | None = None,
    vtk: bool = False,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **cells: Unpack[FileOptions],
) -> Run:
    """Predicts each component's life in thermal or power cycling.

    Args:
        scenario: A shipped name, a file, a run's folder, a dict, or a result that holds one.
        method: How the solder's load is found, in place of the scenario's method.
        log: A chamber's log, in place of the scenario's cycle.
        column: The heading or number of the log's column of temperatures.
        unit: That column's unit: "C", "F" or "K".
        time_column: The heading or number of its column of times.
        time_unit: The unit of those times: "s", "min", "h" or "d".
        calibration: In place of a published law.
        vtk: Whether the folder gets the first failure's models for ParaView.
        set: Dotted keys of the scenario, with their new values.
        out: The folder for the results. Without it, nothing is written.
        threads: How many to use; one for each core if left out.
        progress: Is called with the fraction that is done and a few words, as the work goes on.
        **cells: How to find the log's table in its file; see `FileOptions`.
    """
    options = given(
        method=method,
        log=table(log, "log"),
        column=text(column),
        unit=unit,
        time_column=text(time_column),
        time_unit=time_unit,
        file_options=file_options(cells),
        calibration=document(calibration, "calibration"),
        vtk=vtk,
        out=out,
    )
    return call(
        Run, "thermal", [source(scenario, set), options], threads=threads, progress=progress
    )


def bend(
    scenario: Scenario,
    *,
    calibration: CalibrationSource | None = None,
    strain_limit: float | None = None,
    like_drop: RunSource | None = None,
    component: str | None = None,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Run:
    """Bends or pushes the board, and predicts its strain and each component's life.

    Args:
        calibration: In place of the published law.
        strain_limit: The principal strain that the board may have beside a part, in µm/m.
        like_drop: A drop or its folder. The travel is found that loads the critical joint alike.
        component: The one that is matched, in place of the first to fail in the drop.

    The other arguments are as for `drop`.
    """
    options = given(
        calibration=document(calibration, "calibration"),
        strain_limit=strain_limit,
        component=component,
        out=out,
    )
    arguments = [source(scenario, set), options]
    drops = [] if like_drop is None else opened(like_drop)
    return call(Run, "bend", arguments, runs=drops, threads=threads, progress=progress)


def life(
    scenario: Scenario,
    *,
    calibration: CalibrationSource | list[CalibrationSource] | None = None,
    require: float | None = None,
    set: Changes | None = None,
    out: Path | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Run:
    """Adds up every load of a product's service, and predicts the share of boards that fail.

    Args:
        calibration: One, or a list with at most one for each load.
        require: The greatest probability of failure that the board may have. With more, a
            `RequirementError` is raised, which holds the result.
        out: The folder for the results. Each phase is kept there as it finishes, and is not solved
            again. Without it, nothing is written or kept.

    The other arguments are as for `drop`.
    """
    each = calibration if isinstance(calibration, list | tuple) else [calibration]
    files = [document(one, "calibration") for one in each if one is not None]
    options = given(calibration=files, require=require, out=out)
    return call(Run, "life", [source(scenario, set), options], threads=threads, progress=progress)
