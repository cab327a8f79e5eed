"""Turns arrays and data frames into the text of a table, which is then read as a file would be."""

import csv
import datetime
import io
import itertools
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError

SECOND = datetime.timedelta(seconds=1)
HOUR = datetime.timedelta(hours=1)

Path: TypeAlias = str | os.PathLike[str]


class DataFrame(Protocol):
    """A table of pandas or Polars."""

    @property
    def columns(self) -> Any: ...


Data: TypeAlias = Path | DataFrame | Mapping[str, Any] | Sequence[Mapping[str, Any]] | ArrayLike
"""A file; a data frame; a dict of columns; a list of rows as dicts; or arrays."""

Columns: TypeAlias = list[tuple[str, list[Any]]]
"""Each with its heading, which is empty if the data have none."""


def table(data: Data | None, name: str) -> object:
    """As the library takes it. `name` stands in messages where a file's name would."""
    if data is None or isinstance(data, str | os.PathLike):
        return data
    return contents(name, columns_of(data, name))


def lives(data: Data | None, name: str = "lives") -> object:
    """As `table`. One array holds each part's life, and a dict of numbers each component's N63."""
    if data is None or isinstance(data, str | os.PathLike):
        return data
    if is_n63_series(data):
        series: Any = data
        return contents(
            name, [("component", list(series.index)), (series.name or "n63", list(series))]
        )
    if isinstance(data, Mapping) and all(np.ndim(n63) == 0 for n63 in data.values()):
        return contents(name, [("component", list(data)), ("n63", list(data.values()))])
    columns = [durations_in("hours", HOUR, *column) for column in columns_of(data, name)]
    if len(columns) == 1 and not columns[0][0]:
        columns = [("life", columns[0][1])]
    return contents(name, columns)


def is_series(data: object) -> bool:
    return hasattr(data, "to_frame") and hasattr(data, "index")


def is_n63_series(data: Any) -> bool:
    """Whether it has one value for each named component, and no name that says otherwise."""
    if not is_series(data) or not data.index.is_unique:
        return False
    is_by_name = all(isinstance(label, str) for label in data.index)
    is_named_so = data.index.name in (None, "component") and data.name is None
    return is_by_name and (is_named_so or str(data.name).lower().startswith("n63"))


def cells_of(column: Any) -> list[Any]:
    """Of one axis or two. A masked value becomes `None`."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "mM":
        # In nanoseconds, times would turn into bare integers.
        column = column.astype(f"{column.dtype.kind}8[us]")
    cells: list[Any] = np.ma.asarray(column, dtype=object).tolist()
    return cells


def columns_of(data: Any, name: str) -> Columns:
    if is_series(data):
        data = data.to_frame()
    if hasattr(data, "columns"):
        return index_of(data) + [(heading(key), list(data[key])) for key in data.columns]
    if isinstance(data, Mapping):
        return [
            (str(key), cells_of(column) if np.ndim(column) else [column])
            for key, column in data.items()
        ]
    if isinstance(data, Sequence) and data and isinstance(data[0], Mapping):
        keys = dict.fromkeys(key for row in data for key in row)
        return [(str(key), [row.get(key) for row in data]) for key in keys]
    if isinstance(data, np.ndarray) and data.dtype.names:
        return [(key, data[key].tolist()) for key in data.dtype.names]
    return [("", column) for column in array_columns(data, name)]


def heading(key: object) -> str:
    """A data frame numbers the columns that have no name."""
    return "" if isinstance(key, numbers.Integral) else str(key)


def index_of(frame: Any) -> Columns:
    """The levels of a pandas index, apart from one that only numbers the rows."""
    if not hasattr(frame, "index"):
        return []
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    kept = [level for level in levels if level.name is not None or level.dtype.kind != "i"]
    return [("" if level.name is None else str(level.name), list(level)) for level in kept]


def array_columns(data: Any, name: str) -> list[list[Any]]:
    """A tuple holds columns. In any other array with two axes, the longer one runs down them."""
    if isinstance(data, tuple) and all(np.ndim(column) == 1 for column in data):
        if len({len(column) for column in data}) > 1:
            raise InputError(name, "the arrays differ in length", "give a value for each time")
        return [cells_of(column) for column in data]
    array = data if isinstance(data, np.ndarray) else np.ma.asarray(data, dtype=object)
    if array.ndim not in (1, 2):
        problem = f"a {type(data).__name__} with {array.ndim} axes is no table"
        raise InputError(name, problem, "give a file, a data frame, a dict of columns or arrays")
    if array.ndim == 1:
        return [cells_of(array)]
    return cells_of(array if len(array) < array.shape[1] else array.T)


def contents(name: str, columns: Columns) -> dict[str, str]:
    columns = [durations_in("Time (s)", SECOND, *column) for column in columns]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if any(title for title, _ in columns):
        writer.writerow(title for title, _ in columns)
    writer.writerows(itertools.zip_longest(*(map(cell, column) for _, column in columns)))
    return {"name": name, "text": text.getvalue()}


def durations_in(
    new_title: str, unit: datetime.timedelta, title: str, column: list[Any]
) -> tuple[str, list[Any]]:
    """A column of durations becomes one of numbers, under a title that gives their unit."""
    if any(isinstance(value, datetime.timedelta) for value in column):
        return new_title, [None if cell(value) == "" else value / unit for value in column]
    return title, column


def cell(value: Any) -> str:
    """A missing value, in any of its spellings, leaves the cell empty."""
    text = str(value)
    is_missing = text in ("None", "nan", "NaT", "<NA>") and not isinstance(value, str)
    return "" if is_missing else text
