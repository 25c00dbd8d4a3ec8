"""One call of the library, and what its arguments may be."""

import os
import warnings
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import AccuracyWarning, CashfloorWarning, InputError
from ._scenario import Scenario

Path: TypeAlias = str | os.PathLike[str]
ScenarioLike: TypeAlias = Scenario | Path | Mapping[str, Any]
Table: TypeAlias = Any
"""A path, a data frame, an Arrow table, or a mapping of names to columns."""
Values: TypeAlias = float | str | Collection[float | str]
Words: TypeAlias = str | Collection[str]
Bands: TypeAlias = str | Collection[float | str | Collection[float] | Mapping[str, float]]

_Cells: TypeAlias = tuple[int, int, Iterable[bytes]] | list[object]

_BUILT_IN = Scenario()
_EXACT_INTEGERS = 2**53
# Numbers cross in blocks that stay in the cache, so that only the library copies a whole column.
_BLOCK = 8192


@dataclass
class Call:
    """A command with its arguments."""

    command: str
    scenario: ScenarioLike | None
    arguments: dict[str, Any]

    def run(self) -> _native.Reply:
        """Runs it, and raises no warning."""
        scenario = _BUILT_IN if self.scenario is None else self.scenario
        base = scenario._native if isinstance(scenario, Scenario) else scenario
        others = dict(self.arguments)
        frames = [
            (name, _columns(name, others.pop(name)))
            for name in _native.tables(self.command)
            if not isinstance(others.get(name), str | os.PathLike | None)
        ]
        return _native.call(self.command, base, others, frames)


def run(command: str, arguments: dict[str, Any]) -> tuple[_native.Reply, Call]:
    """Runs a command for the function that has these arguments, and warns its caller."""
    arguments = dict(arguments)
    call = Call(command, arguments.pop("scenario", None), arguments)
    reply = call.run()
    for message, has_failed in reply.warnings():
        warnings.warn(message, AccuracyWarning if has_failed else CashfloorWarning, stacklevel=3)
    return reply, call


def _columns(name: str, table: Table) -> list[tuple[str, _Cells]]:
    if hasattr(table, "items") and not hasattr(table, "dtype"):
        columns = table.items()
    elif hasattr(table, "column_names") and hasattr(table, "columns"):
        columns = zip(table.column_names, table.columns, strict=True)
    elif hasattr(table, "collect"):
        raise InputError(f"`{name}` is a query that has not been run; collect it into a data frame")
    elif hasattr(table, "columns"):
        columns = ((label, table[label]) for label in table.columns)
    else:
        raise InputError(f"`{name}` must be a path, a data frame or a mapping of columns")
    return [(str(label), _cells(label, column)) for label, column in columns]


def _cells(label: object, column: Any) -> _Cells:
    """Floats, by their size, count and bytes, if that loses nothing; else the cells themselves."""
    if isinstance(column, np.ma.MaskedArray):
        column = column.tolist()  # None where it is masked
    array = np.asarray(column, dtype=object if isinstance(column, list | tuple) else None)
    if array.ndim == 0:
        raise InputError(f"the column {label!r} is not one value for each row")
    if array.ndim > 1 or _may_be_rounded(array):
        return _as_stored(column, array)
    kind = array.dtype.kind
    if kind == "f" or (
        kind in "iu"
        and max(int(array.max(initial=0)), -int(array.min(initial=0))) <= _EXACT_INTEGERS
    ):
        dtype = array.dtype if array.dtype == np.float32 else np.dtype(float)
        blocks = (array[start : start + _BLOCK] for start in range(0, len(array), _BLOCK))
        return dtype.itemsize, len(array), (block.astype(dtype).tobytes() for block in blocks)
    if kind == "M":
        array = np.where(np.isnat(array), "", np.datetime_as_string(array, unit="auto"))
    cells: list[object] = list(array) if kind == "m" else array.tolist()
    return cells


def _may_be_rounded(array: NDArray[Any]) -> bool:
    """Whether these may be large integers, which NumPy was given as floats to hold a null."""
    if array.dtype != np.float64:
        return False
    largest = max(np.fmax.reduce(array, initial=0), -np.fmin.reduce(array, initial=0))
    return bool(largest >= _EXACT_INTEGERS)


def _as_stored(column: Any, array: NDArray[Any]) -> list[object]:
    """The cells as the column's own library has them. A struct or a list is read as text."""
    for method in ("to_pylist", "to_list", "tolist"):
        if hasattr(column, method):
            return list(getattr(column, method)())
    return list(array.tolist())
