"""Scenarios."""

import json
import os
from collections.abc import Mapping
from typing import Any

from . import _native


class Scenario:
    """A household, its losses and how they are valued. It is valid, and never changes.

    Args:
        tables: The tables of a scenario file, as nested mappings; by default the built-in ones.
    """

    __slots__ = ("_native",)

    def __init__(self, tables: Mapping[str, Any] | None = None) -> None:
        self._native = _native.Scenario(tables, {})

    @classmethod
    def _of(cls, native: _native.Scenario) -> "Scenario":
        scenario = cls.__new__(cls)
        scenario._native = native
        return scenario

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Scenario":
        """Reads a scenario file."""
        return cls._of(_native.Scenario(path, {}))

    def set(self, settings: Mapping[str, Any]) -> "Scenario":
        """A copy with some keys set, as in `{"losses.rate": 2}`."""
        return self._of(_native.Scenario(self._native, dict(settings)))

    def to_dict(self) -> dict[str, Any]:
        """The tables of its file."""
        tables: dict[str, Any] = json.loads(self._native.json())
        return tables

    def __repr__(self) -> str:
        """Its file."""
        return self._native.text()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self._native.json())

    def __reduce__(self) -> tuple[Any, ...]:
        return Scenario, (self.to_dict(),)
