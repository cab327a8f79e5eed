"""What the functions return.

A result's attributes are the fields of its command's JSON. The classes declare the main ones, so
that editors know them.
"""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._records import Record, Table, column_of, is_numbers, table_of


class Result:
    """The result of a command.

    An object in it is a `Record`, a list of numbers is a NumPy array, and a list of objects is a
    list of records, which `pandas.DataFrame` takes.
    """

    warnings: list[str]
    read: list[Record]
    """How each file of measurements was read."""
    folder: Path | None
    """Where its files were written, if they were."""

    def __init__(self, outcome: _native.Outcome) -> None:
        self._outcome = outcome
        self.warnings = outcome.warnings()
        self.read = []
        self.folder = dict(outcome.written).get("Results")
        for name, value in json.loads(outcome.json(), object_hook=Record).items():
            is_array = isinstance(value, list) and is_numbers(value)
            vars(self)[name] = column_of(value) if is_array else value

    def to_dict(self) -> dict[str, Any]:
        """All of it as plain Python values, exactly as the command's `--json` gives it."""
        fields: dict[str, Any] = json.loads(self._outcome.json())
        return fields

    def table(self, name: str) -> Table:
        """One of the CSV files of its folder, such as `history`, or a list such as `components`."""
        stored = name.replace("_", "-")
        rows = vars(self).get(name)
        is_list = isinstance(rows, list) and all(isinstance(row, Record) for row in rows)
        if is_list and stored not in self._outcome.table_names():
            return table_of(vars(self)[name])
        return {
            heading: np.frombuffer(cells).copy() if isinstance(cells, bytes) else np.array(cells)
            for heading, cells in self._outcome.table(stored)
        }

    def __getattr__(self, name: str) -> Any:
        """Tables are made when they are first asked for."""
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._table_attributes():
            known = ", ".join(
                name for name in [*vars(self), *self._table_attributes()] if name[0] != "_"
            )
            raise AttributeError(f"this result has no field {name!r}; it has {known}")
        return vars(self).setdefault(name, self.table(name))

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._table_attributes()})

    def __repr__(self) -> str:
        return self._outcome.text().rstrip()

    def _repr_html_(self) -> str:
        return self._outcome.summary_html()

    def _table_attributes(self) -> list[str]:
        return [name.replace("-", "_") for name in self._outcome.table_names()]

    def _product(self) -> Record:
        """The content of the file that it stands for, when it is passed to another function."""
        if self._outcome.product is None:
            raise TypeError(f"a {type(self).__name__} cannot be passed here")
        # It is kept, so that a caller's changes to it hold.
        if "_content" not in vars(self):
            self._content: Record = json.loads(self._outcome.product, object_hook=Record)
        return self._content


class Run(Result):
    """A solved load. A drop also has the tables `history` and `ball_history`, a vibration run
    `response`, and a thermal run `loop`. A bend and a service have `curve`."""

    name: str
    components: list[Record]
    """In the scenario's order, with the fields of this load."""
    scenario: Record
    balls: Table

    @property
    def lives(self) -> list[Record]:
        """The components from the first to fail to the last, with the same fields for any load:
        `name`, `rank`, `joint_kind`, `uncalibrated`, `critical_joint`, `life`, `unit`, `statistic`,
        `weibull_shape`, `n63` and `load`.

        A life is `uncalibrated` if its law was fitted to another kind of joint. Each such kind is
        ranked apart, after the calibrated components."""
        lives: list[Record] = json.loads(self._outcome.lives_json(), object_hook=Record)
        return lives

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the folder that the command writes, with its tables, pictures and report."""
        self.folder = self._outcome.save(folder)
        return self.folder

    def report_html(self) -> str:
        """The whole report, as the text of one HTML file."""
        return self._outcome.report_html()

    def _product(self) -> Record:
        return self.scenario


class Fit(Result):
    """A scenario that is fitted to measurements. It can be passed as a scenario."""

    values: Record
    keys: list[Record]
    finished: bool
    frequencies: list[Record]
    traces: list[Record]

    @property
    def scenario(self) -> Record:
        """The content of the fitted scenario's file."""
        return self._product()


class Imported(Result):
    """A board as it was understood. It can be passed as a scenario."""

    board: Record
    parts: list[Record]
    assumptions: list[Record]
    """The most influential first."""
    suggested_hold: str | None

    @property
    def scenario(self) -> Record:
        """The content of the scenario's file, to be changed and passed on."""
        return self._product()


class Started(Result):
    """A scenario to start from. It can be passed as a scenario."""

    file: str | None

    @property
    def scenario(self) -> Record:
        """The content of its file, to be changed and passed on."""
        return self._product()


class Calibration(Result):
    """A fitted law of life. It can be passed as a calibration."""

    c1: float
    c2: float
    beta: float | None
    r_squared: float
    max_error: float
    constant: Record
    points: list[Record]


class Regression(Result):
    """A statistical model of life. It can be passed as a model, or as constants."""

    coefficients: Record
    r_squared: float
    terms: list[Record]
    fitted: NDArray[np.float64]
    residuals: NDArray[np.float64]


class Checked(Result):
    """A valid scenario's size, and the cost of its loads."""

    balls: int
    mass_grams: float
    first_frequency_hz: float
    time_step_ns: float
    expected_seconds: float
    loads: Record


class Modes(Result):
    """The lowest natural modes."""

    frequencies_hz: NDArray[np.float64]


class Exported(Result):
    """The decks that were written."""

    calculix: str
    nodes: int
    solids: int


class Study(Result):
    """What a study's cases show together."""

    variables: list[str]
    cases: list[Record]
    never_failing: list[int]
    sensitivities: list[Record]
    spread: Record | None
    optimum: Record | None
    cases_run: int
    cases_reused: int


class Comparison(Result):
    """Runs side by side. Each ratio is a run's life over the first run's."""

    unit: str
    statistic: str
    runs: list[Record]
    components: list[Record]


class Score(Result):
    """How well each criterion predicts the order of failure."""

    err: Record
    components: list[Record]


class Weibull(Result):
    """Weibull distributions, fitted to groups of parts."""

    groups: list[Record]
    confidence: float


class Pulse(Result):
    """The impact in a trace. Its table `pulse` holds the samples that a drop would replay."""

    samples: int
    peak_g: float
    duration_ms: float
    velocity_change_m_s: float
    verdict: Record | None
    shock_spectrum: list[Record]
    pulse: Table


class Channels(Result):
    """The channels in a trace's file."""

    channels: list[Record]


class Correlation(Result):
    """How well a simulated response follows a measured one."""

    relative_rms_difference: float
    correlation: float
    measured: Record
    simulated: Record
    suggested_damping_ratio: float | None


class Predictions(Result):
    """A model's predictions."""

    predictions: list[Record]


class Estimate(Result):
    """The ratio of two thermal-cycling lives."""

    acceleration_factor: float
    factors: Record
    field_life_cycles: float | None
    field_life_years: float | None
