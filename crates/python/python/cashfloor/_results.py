"""Results."""

import html
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._call import Call
from ._errors import InputError
from ._scenario import Scenario


def _wrapped(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    return [_wrapped(item) for item in value] if isinstance(value, list) else value


class Record:
    """An object of a result's JSON. Its fields are attributes, and items: `band["from"]`."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = fields

    def __getitem__(self, name: str) -> Any:
        return _wrapped(self._fields[name])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"there is no field {name!r}")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._fields == other._fields

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{name}={self[name]!r}' for name in self)})"

    def keys(self) -> list[str]:
        """The names of the fields, so that `dict(record)` works."""
        return list(self)

    def to_dict(self) -> dict[str, Any]:
        """The fields as the program's JSON has them."""
        fields: dict[str, Any] = json.loads(json.dumps(self._fields))
        return fields


class Result(Record):
    """The result of a command. It has the JSON's fields, and prints as the program's text."""

    def __init__(self, reply: _native.Reply, call: Call) -> None:
        self._reply = reply

    @cached_property
    def _fields(self) -> Mapping[str, Any]:  # type: ignore[override]
        fields: dict[str, Any] = json.loads(self._reply.json())
        return fields

    @cached_property
    def _text(self) -> str:
        return self._reply.text()

    @cached_property
    def _rows(self) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = json.loads(self._reply.rows())
        return rows

    @cached_property
    def _svg(self) -> str | None:
        return self._reply.svg()

    @cached_property
    def passed(self) -> bool:
        """False if a check failed or a tolerance was missed."""
        return not any(has_failed for _, has_failed in self._reply.warnings())

    def to_frame(self) -> Any:
        """The program's CSV, as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self._rows)

    def chart(self) -> "Chart | None":
        """The chart of `plot`, which shows in a notebook; None if the command has none."""
        return None if self._svg is None else Chart(self._svg)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        try:
            svg = self._svg
        except InputError:  # A sweep of many keys cannot be drawn.
            svg = None
        return f"<pre>{html.escape(self._text)}</pre>{svg or ''}"

    def _kept(self) -> list[str]:
        """What is worked out for a pickle, since the library's own result cannot go into one."""
        try:
            self.chart()
        except InputError:
            self._svg = None
        return ["_fields", "_text", "_rows", "passed", "_svg"]

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._kept()}


@dataclass(frozen=True, repr=False)
class Chart:
    """A chart, as an SVG document."""

    svg: str

    def _repr_svg_(self) -> str:
        return self.svg


class Solution(Result):
    """A strategy and its cost, which can be read at any capital or array of them."""

    def __init__(self, reply: _native.Reply, call: Call) -> None:
        super().__init__(reply, call)
        self._call = call

    @cached_property
    def _reply(self) -> _native.Reply:  # type: ignore[override]
        """Solves again, after unpickling."""
        return self._call.run()

    def _kept(self) -> list[str]:
        # The scenario itself is kept, since its file may change.
        arguments = {**self._call.arguments, "plot": None, "set": None}
        self._call = Call(self._call.command, Scenario._of(self._reply.scenario()), arguments)
        return ["_fields", "_text", "_rows", "passed", "_call"]

    def _read(self, name: str, capital: ArrayLike) -> Any:
        capitals = np.asarray(capital, dtype=float)
        values = np.frombuffer(self._reply.curve(name, capitals.tobytes())).reshape(capitals.shape)
        return values if capitals.ndim else float(values)

    def cost(self, capital: ArrayLike) -> Any:
        """What the government expects to pay, discounted, for a household with this capital."""
        return self._read("cost", capital)

    def transfer(self, capital: ArrayLike) -> Any:
        """What it is paid at once."""
        return self._read("transfer", capital)

    def objective(self, capital: ArrayLike) -> Any:
        """The cost, plus the price of poverty, less the worth of consumption."""
        return self._read("objective", capital)

    def years_poor(self, capital: ArrayLike) -> Any:
        """Its expected discounted years below the floor."""
        return self._read("years_poor", capital)

    def poverty(self, capital: ArrayLike) -> Any:
        """The expected discounted total of the scenario's measure of poverty."""
        return self._read("poverty", capital)


class Fit(Result):
    """A result that makes a scenario."""

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario that `out` would write."""
        return Scenario._of(self._reply.scenario())

    def _kept(self) -> list[str]:
        return [*super()._kept(), "scenario"]


class Report(Result):
    """A report."""

    @cached_property
    def html(self) -> str:
        """The page that `out` would write."""
        return self._reply.html() or ""

    def _repr_html_(self) -> str:
        return f'<iframe srcdoc="{html.escape(self.html)}" width="100%" height="800"></iframe>'

    def _kept(self) -> list[str]:
        return [*super()._kept(), "html"]
