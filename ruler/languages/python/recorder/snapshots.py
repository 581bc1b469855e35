"""Values as events hold them."""

from __future__ import annotations

import array
import collections
import enum
import io
import math
from collections.abc import Collection, Iterator
from typing import Any

_DEEPEST = 100
_CHARACTERS_IN_VALUE = 20
_LARGEST_BITS = 10_000
_SEQUENCES = (list, tuple, bytes, bytearray, range, collections.deque, array.array, memoryview)


def lost(what: str) -> dict[str, str]:
    return {"$lost": what}


class Snapshot:
    def __init__(self, classes: dict[str, list[str]], room: int) -> None:
        self._classes, self._room = classes, room
        self._met: set[int] = set()

    def of(self, value: Any, depth: int = 0) -> Any:
        self._room -= 1 + (len(value) // _CHARACTERS_IN_VALUE if type(value) is str else 0)
        if self._room < 0 or depth > _DEEPEST:
            return lost("too large")
        if type(value).__name__ in self._classes and type(value).__module__ != "builtins":
            return self._object(value, depth + 1)
        if value is None or isinstance(value, (bool, str)):
            return value
        if isinstance(value, int):
            return int(value) if value.bit_length() < _LARGEST_BITS else lost("too large")
        if isinstance(value, float):
            return float(value) if math.isfinite(value) else lost("NaN or an infinity")
        if isinstance(value, _SEQUENCES):
            return self._items(value, depth + 1)
        if isinstance(value, (set, frozenset)):
            return self._items(value, depth + 1, "$set")
        if isinstance(value, dict):
            return self._items(value.items(), depth + 1, "$map")
        if type(value).__module__ == "numpy" and hasattr(value, "tolist"):
            return self.of(value.tolist(), depth + 1) if value.size <= self._room else lost("too large")
        if isinstance(value, io.IOBase):
            return lost("a stream")
        return lost("a function" if callable(value) else f"an object of class {type(value).__name__}")

    def _items(self, items: Collection[Any], depth: int, tag: str = "") -> Any:
        listed = []
        for each in items:
            listed.append(self.of(each, depth))
            if self._room < 0:
                return lost("too large")
        return {tag: listed} if tag else listed

    def _object(self, value: Any, depth: int) -> Any:
        kind = type(value)
        for name in self._classes[kind.__name__]:
            if getattr(kind, name, None) is value:
                return {"$constant": f"{kind.__name__}.{name}"}
        if isinstance(value, enum.Enum):
            return self.of(value.value, depth)
        if id(value) in self._met:
            return {"$object": id(value)}
        self._met.add(id(value))
        fields = {name: self.of(each, depth) for name, each in _fields(value)}
        if isinstance(value, (list, dict, set, collections.deque)):
            fields[""] = lost(f"an object of class {kind.__name__}")
        return {"$object": id(value), "class": kind.__name__, "fields": fields}


def _fields(value: Any) -> Iterator[tuple[str, Any]]:
    yield from list(getattr(value, "__dict__", {}).items())
    if isinstance(value, tuple):
        yield from ((name, value[index]) for index, name in enumerate(getattr(value, "_fields", ())))
    for kind in type(value).__mro__:
        slots = vars(kind).get("__slots__", ())
        for name in [slots] if isinstance(slots, str) else slots:
            if not name.startswith("__") and hasattr(value, name):
                yield name, getattr(value, name)
