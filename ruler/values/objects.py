"""Links the flat table of objects that a harness writes into nested values."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from ruler.values.model import USUAL_NODES, Instance, Linked, Reference, Unknown, Value

_DEEPEST = 60
"""Objects within objects. Those below are reached through references, so that no walk runs out of stack."""


class Numbered(NamedTuple):
    """Stands for an object in the table."""

    number: int


class _Linker:
    """Breadth first, so that each object nests at its shortest path."""

    def __init__(self, table: Sequence[Value]) -> None:
        self._table = [(row[0], dict(row[1])) for row in table]
        self._identities = [row[2] for row in table if len(row) > 2]
        """Only a recording has them. There each object stays one: it is never spelt flat."""
        self._placed: dict[int, Reference] = {}
        self._waiting: deque[tuple[int, int]] = deque()

    def link(self, root: Value) -> Value:
        linked = self._value(root, "#", 0)
        while self._waiting:
            number, depth = self._waiting.popleft()
            own = self._placed[number]
            for name, value in self._table[number][1].items():
                own.target[name] = self._value(value, f"{own.pointer}/{name}", depth)
        return linked

    def _value(self, value: Value, pointer: str, depth: int) -> Value:
        if isinstance(value, Numbered):
            return self._object(value.number, pointer, depth + 1)
        if isinstance(value, list) and any(isinstance(each, list | dict | Numbered) for each in value):
            return type(value)(self._value(each, f"{pointer}/{n}", depth) for n, each in enumerate(value))
        if isinstance(value, dict):
            return type(value)(
                (self._key(key, pointer, depth), self._value(each, f"{pointer}/{key}", depth))
                for key, each in value.items()
            )
        return value

    def _key(self, key: Value, pointer: str, depth: int) -> Value:
        """An object is no key in Python, so it becomes the tuple of its scalar fields, or a reference."""
        if not isinstance(key, Numbered):
            is_compound = isinstance(key, tuple)
            return type(key)(self._key(each, pointer, depth) for each in key) if is_compound else key
        if self._identities:
            found = self._object(key.number, f"{pointer}/key {key.number}", depth + 1)
            return self._placed.get(key.number, found)
        if key.number >= len(self._table):
            return key
        return tuple(
            each for each in self._table[key.number][1].values() if isinstance(each, int | float | str)
        )

    def _object(self, number: int, pointer: str, depth: int) -> Value:
        if number >= len(self._table):
            return Unknown.OPAQUE
        if number in self._placed:
            return self._placed[number]
        if depth == 1 and not self._identities and (flat := self._flat(number)) is not None:
            return flat
        own = self._placed[number] = Reference(Instance(self._table[number][0]), pointer)
        if self._identities:
            own.target.identity = self._identities[number]
        self._waiting.append((number, depth))
        if depth <= _DEEPEST:
            return own.target
        own.pointer = f"#{number}"
        return own

    def _flat(self, first: int) -> Linked | None:
        """Unless it is no usual node, or its nodes are shared or form a cycle."""
        kind = self._table[first][0]
        names = USUAL_NODES.get(kind, ())
        flat, seen = Linked(), set()
        waiting: deque[Value] = deque([Numbered(first)] if names else [])
        while waiting:
            if not isinstance(node := waiting.popleft(), Numbered) or node.number >= len(self._table):
                flat.append(Unknown.OPAQUE if isinstance(node, Numbered) else node)
                continue
            name, fields = self._table[node.number]
            if (
                node in seen
                or name != kind
                or fields.keys() != {*names}
                or isinstance(fields[names[0]], Numbered)
            ):
                return None
            seen.add(node)
            flat.append(fields[names[0]])
            waiting += (fields[each] for each in names[1:])
        while flat and flat[-1] is None:
            flat.pop()
        return flat if names else None


def linked(root: Value, table: Sequence[Value]) -> Value:
    """`table` has each object's class, fields and perhaps identity. One that it lacks was cut off."""
    return _Linker(table).link(root)
