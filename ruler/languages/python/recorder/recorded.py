"""What recording adds to the serialiser: identities, constants, and what no test can hold."""

from __future__ import annotations

import array
import enum
import io
from collections import deque
from collections.abc import MappingView
from datetime import date, time, timedelta
from pathlib import Path, PurePath
from types import SimpleNamespace
from typing import Any

from ..harness.snapshots import OPAQUE, Snapshot

_CHARACTERS_IN_VALUE = 20
_CONTAINERS = (list, dict, set, deque)
_EVERYDAY = (date, time, timedelta, complex, PurePath, SimpleNamespace)
_EXACT = (type(None), int, float, str, tuple, frozenset, range, *_CONTAINERS, *_EVERYDAY, MappingView)
"""The types whose values a test can give back. A `Fraction` would return as a float."""


def lost(what: str) -> dict[str, str]:
    return {"lost": what}


def text_in(name: str, cells: int) -> str | None:
    """None if there is no such file. Raises for one that no test can hold."""
    if not (path := Path(name)).exists():
        return None
    if not path.is_file() or path.stat().st_size > cells * _CHARACTERS_IN_VALUE:
        raise ValueError(name)
    return path.read_bytes().decode()


class Recorded(Snapshot):
    """Copies one value of an event. `classes` are the source's, each with the names of its constants."""

    def __init__(self, cells: int, classes: dict[str, list[str]]) -> None:
        super().__init__(cells, modules=())
        self._classes = classes

    def of(self, value: Any, level: int = 0) -> object:
        kind = type(value)
        if kind.__name__ in self._classes and kind.__module__ != "builtins":
            return self._own(value, level)
        if issubclass(kind, (bytes, bytearray)):
            self._cells -= len(value)
            return {"array": [{"byte": each} for each in value]} if self._cells >= 0 else OPAQUE
        if kind is tuple and value:
            items = super().of(value, level + 1)
            return items if items is OPAQUE else {"array": items}
        if issubclass(kind, _EXACT) or (kind.__module__, kind.__name__) == ("decimal", "Decimal"):
            return super().of(value, level)
        if isinstance(value, (array.array, memoryview)):
            return self._items(value, level + 1)
        if kind.__module__ == "numpy" and hasattr(value, "tolist"):
            return self.of(value.tolist(), level) if value.size <= self._cells else OPAQUE
        if isinstance(value, io.IOBase):
            return lost("a stream")
        return lost("a function" if callable(value) else f"an object of class {kind.__name__}")

    def _own(self, value: object, level: int) -> object:
        self._cells -= 1
        kind = type(value)
        for name in self._classes[kind.__name__]:
            if getattr(kind, name, None) is value:
                return {"named": [name, None, kind.__name__]}
        return self.of(value.value, level) if isinstance(value, enum.Enum) else self._refer(value)

    def _row(self, value: object, fields: dict[str, object]) -> list[Any]:
        name, pairs = super()._row(value, fields)
        if isinstance(value, _CONTAINERS):
            pairs.append(["", lost(f"an object of class {name}")])
        return [name, pairs, id(value)]

    def _text(self, text: str) -> object:
        self._cells -= len(text) // _CHARACTERS_IN_VALUE
        return text if self._cells >= 0 else OPAQUE

    def _small_integers(self, values: list[int]) -> None:
        """That shortcut would take the members of an `IntEnum` for numbers."""
