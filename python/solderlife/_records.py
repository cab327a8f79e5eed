"""The parts of a result: records with attributes, and tables of arrays."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Table: TypeAlias = dict[str, NDArray[Any]]
"""Columns by their headings. `pandas.DataFrame` takes it as it is."""


class Record(dict[str, Any]):
    """An object within a result. It is a dict whose keys are attributes too."""

    def __getattribute__(self, name: str) -> Any:
        # A case of a study has the field `values`, which the method of that name would hide.
        if name == "values" and name in self:
            return self[name]
        return super().__getattribute__(name)

    def __getattr__(self, name: str) -> Any:
        if name in self:
            return self[name]
        raise AttributeError(f"there is no field {name!r}; there are {', '.join(self)}")

    def __setattr__(self, name: str, value: object) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


def is_numbers(values: Sequence[object]) -> bool:
    """Whether each is a number or missing, and one at least is a number."""
    kinds = {type(value) for value in values} - {type(None)}
    return bool(kinds) and kinds <= {int, float}


def table_of(rows: Sequence[Mapping[str, Any]]) -> Table:
    """A column for each field. Those within an object or a list get dotted headings."""
    flat = [dict(flattened("", row)) for row in rows]
    headings = dict.fromkeys(heading for row in flat for heading in row)
    return {heading: column_of([row.get(heading) for row in flat]) for heading in headings}


def flattened(path: str, value: object) -> Iterator[tuple[str, object]]:
    if not isinstance(value, Mapping | list):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
        yield from flattened(f"{path}.{key}" if path else str(key), item)


def column_of(values: Sequence[object]) -> NDArray[Any]:
    """A missing number becomes NaN."""
    if None in values:
        is_numeric = is_numbers(values) or all(value is None for value in values)
        return np.array(values, dtype=float if is_numeric else object)
    return np.array(values)
