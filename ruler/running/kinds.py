"""The kind of a value: enough of a type to choose a rule's alternative, or to declare a variable."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce

from ruler.running.values import Array, Record, Unordered, Value

NUMBERS = ("bool", "int", "float")
"""Each holds those before it."""
SEQUENCES = ("list", "array", "stack", "queue")
MAPPINGS = ("map", "record")

_SAMPLED_ITEMS = 200


@dataclass(frozen=True, slots=True)
class Kind:
    name: str
    """One of `ruler.rules.alternatives.KINDS`."""
    item: Kind | None = None
    """Of a container's items, or of a mapping's values."""
    key: Kind | None = None
    bits: int = 0
    """What an integer needs, or what its type has, with the sign."""

    @property
    def scalar(self) -> Kind | None:
        """What is inside all the containers."""
        if self.name in (*NUMBERS, "char", "string"):
            return self
        return self.item.scalar if self.item else None

    def holding(self, scalar: Kind) -> Kind:
        """The same containers around another scalar."""
        if self.scalar is self:
            return scalar
        return replace(self, item=self.item.holding(scalar) if self.item else scalar)

    def holds(self, other: Kind) -> bool:
        """Whether a number of the other kind survives being stored in this one."""
        if self.name not in NUMBERS or other.name not in NUMBERS:
            return True
        if other.name == "int" and self.name != "float":
            return other.bits <= (self.bits if self.name == "int" else 2)
        return NUMBERS.index(other.name) <= NUMBERS.index(self.name)


INT = Kind("int", bits=32)
LONG = Kind("int", bits=64)
HUGE = Kind("int", bits=128)
FLOAT = Kind("float")
BOOL = Kind("bool")
CHAR = Kind("char")
STRING = Kind("string")


def kind_of(value: Value) -> Kind | None:
    """Nothing for a value that tells nothing, such as infinity, which serves integers as a sentinel too."""
    match value:
        case bool():
            return BOOL
        case int():
            return Kind("int", bits=(value if value >= 0 else ~value).bit_length() + 1)
        case float():
            return FLOAT if abs(value) < 1e300 else None
        case str():
            return CHAR if len(value) == 1 else STRING
        case dict():
            name = "record" if isinstance(value, Record) else "map"
            return Kind(name, _of_all(list(value.values())), _of_all(list(value)))
        case list():
            name = "set" if isinstance(value, Unordered) else "array" if isinstance(value, Array) else "list"
            return Kind(name, _of_all(value))
    return None


def _of_all(values: list[Value]) -> Kind | None:
    return common(map(kind_of, values[:: 1 + len(values) // _SAMPLED_ITEMS] + values[-1:]))


def common(kinds: Iterable[Kind | None]) -> Kind | None:
    """A kind that holds them all; where none does, the first."""
    return reduce(_merge, kinds, None)


def _merge(one: Kind | None, other: Kind | None) -> Kind | None:
    if one is None or other is None or one == other:
        return one or other
    if one.name == other.name:
        return Kind(
            one.name, _merge(one.item, other.item), _merge(one.key, other.key), max(one.bits, other.bits)
        )
    if one.name in NUMBERS and other.name in NUMBERS:
        return max(one, other, key=lambda kind: NUMBERS.index(kind.name))
    return STRING if {one.name, other.name} == {"char", "string"} else one
