"""Copies a program's values into the tagged form of `ruler.values.wire`.

The recorder loads this file too, in the user's interpreter, which may be as old as 3.8.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Container, ItemsView, Iterable, KeysView, Mapping, ValuesView
from datetime import date, datetime, time, timedelta
from os import PathLike
from types import SimpleNamespace

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from typing import Any

OPAQUE = {"unknown": "opaque"}

_DEEPEST = 402
"""Levels of JSON: enough for the deepest argument, few enough for the reader's stack."""
_LONGEST_DECIMAL_BITS = 13_000
_CHARACTERS_PER_CELL = 8
_SEQUENCES = (list, tuple, deque, range, bytes, bytearray, ValuesView, KeysView, ItemsView)


def fields_of(value: object) -> dict[str, object]:
    """An object's attributes, read without running any of its code."""
    names = ["__dict__"]
    for kind in type(value).__mro__[:-1]:
        if slots := kind.__dict__.get("__slots__"):
            names += (name for name in ([slots] if isinstance(slots, str) else slots) if name[:2] != "__")
    fields: dict[str, object] = {}
    if isinstance(value, tuple):
        fields.update((name, value[n]) for n, name in enumerate(getattr(type(value), "_fields", ())))
    for name in names:
        try:
            content = object.__getattribute__(value, name)
        except AttributeError:
            continue
        fields.update(content if name == "__dict__" else {name: content})
    return fields


def _dated(value: object) -> object:
    """A time without a zone is in UTC. Nothing for a value that is no date, time or duration."""
    if isinstance(value, datetime):
        try:
            return {
                "time": (value.replace(tzinfo=None) - (value.utcoffset() or timedelta())).isoformat() + "Z"
            }
        except OverflowError:
            return OPAQUE
    if isinstance(value, date):
        return {"date": value.isoformat()}
    if isinstance(value, time):
        return {"clock": value.replace(tzinfo=None).isoformat()}
    return {"duration": value.total_seconds()} if isinstance(value, timedelta) else None


class Snapshot:
    """Copies one value, and cuts it off after `cells` numbers, characters and containers."""

    def __init__(self, cells: int, modules: Container[str]) -> None:
        self._cells = cells
        self._modules = modules
        """Those whose classes are shown field by field."""
        self._open: set[int] = set()
        self._objects: list[object] = []
        self._numbers: dict[int, int] = {}

    def take(self, value: object) -> object:
        root, table = self.of(value), []
        for each in self._objects:
            if self._cells <= 0:
                break
            table.append(self._row(each, fields_of(each)))
        return {"graph": [root, table]} if self._objects else root

    def of(self, value: Any, level: int = 0) -> object:
        self._cells -= 1
        if value is None or isinstance(value, bool):
            return value
        kind = type(value)
        if kind is int and value.bit_length() <= _LONGEST_DECIMAL_BITS:
            return value
        if kind.__module__ in self._modules and hasattr(kind, "_member_map_"):
            member = fields_of(value)
            return {"named": [str(member["_name_"]), self.of(member["_value_"])]}
        if isinstance(value, int):
            return int(value) if value.bit_length() <= _LONGEST_DECIMAL_BITS else {"int": hex(value)}
        if isinstance(value, float):
            return float(value) if math.isfinite(value) else {"float": str(float(value))}
        if isinstance(value, str):
            return self._text(value)
        if level > _DEEPEST or id(value) in self._open:
            return OPAQUE
        self._open.add(id(value))
        copy = self._compound(value, level + 1)
        self._open.remove(id(value))
        return copy

    def _row(self, value: object, fields: dict[str, object]) -> list[Any]:
        return [type(value).__name__, [[name, self.of(each)] for name, each in fields.items()]]

    def _refer(self, value: object) -> object:
        if id(value) not in self._numbers:
            self._numbers[id(value)] = len(self._objects)
            self._objects.append(value)
        return {"object": self._numbers[id(value)]}

    def _text(self, text: str) -> object:
        if len(text) > max(self._cells, _CHARACTERS_PER_CELL):
            shown, self._cells = max(self._cells, 0), 0
            return [*text[:shown], OPAQUE]
        self._cells -= len(text) // _CHARACTERS_PER_CELL
        return text

    def _compound(self, value: object, level: int) -> object:
        if type(value) is list and (numbers := self._small_integers(value)):
            return numbers
        kind = type(value)
        is_own = kind.__module__ in self._modules
        if isinstance(value, _SEQUENCES) and not (is_own and hasattr(kind, "_fields")):
            return self._items(value, level)
        if isinstance(value, (set, frozenset)):
            return {"set": self._items(value, level + 1)}
        if isinstance(value, Mapping):
            return {"dict": self._pairs(value.items(), level + 2)}
        if dated := _dated(value):
            return dated
        if is_own:
            return self._refer(value)
        if isinstance(value, complex):
            return {"complex": [self.of(value.real), self.of(value.imag)]}
        if kind is SimpleNamespace:
            return {"record": self._pairs(vars(value).items(), level + 2)}
        if kind.__module__.startswith("pathlib") and isinstance(value, PathLike):
            return self.of(str(value))
        if to_list := getattr(kind, "tolist", None):  # NumPy's values and `array.array`
            plain = to_list(value)
            return OPAQUE if type(plain) is kind else self.of(plain, level)
        if (kind.__module__, kind.__name__) == ("decimal", "Decimal"):
            return {"decimal": str(value)}
        if kind.__module__ == "fractions" and hasattr(value, "__float__"):
            return self.of(float(value))
        return OPAQUE

    def _small_integers(self, values: list[int]) -> list[object] | None:
        """The commonest large value, copied without a Python call for each cell."""
        head = values[: max(self._cells, 0)]
        try:
            if not head or max(map(int.bit_length, head)) > _LONGEST_DECIMAL_BITS:
                return None
        except TypeError:
            return None
        self._cells -= len(head)
        return [*head] if len(head) == len(values) else [*head, OPAQUE]

    def _items(self, values: Iterable[object], level: int) -> list[object]:
        items: list[object] = []
        for value in values:
            if self._cells <= 0:
                return [*items, OPAQUE]
            items.append(self.of(value, level))
        return items

    def _pairs(self, entries: Iterable[tuple[object, object]], level: int) -> list[list[object]]:
        pairs: list[list[object]] = []
        for key, value in entries:
            if self._cells <= 0:
                return [*pairs, [OPAQUE, OPAQUE]]
            pairs.append([self.of(key, level), self.of(value, level)])
        return pairs
