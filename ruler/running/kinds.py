"""The kind of a value: enough of a type to choose a rule's alternative, or to declare a variable."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce

from ruler.running.values import Array, Linked, Named, Record, Unordered, Value

NUMBERS = ("bool", "int", "float")
"""Each holds those before it."""
SEQUENCES = ("list", "array", "stack", "queue")
MAPPINGS = ("map", "record")

_SAMPLED_ITEMS = 200


@dataclass(frozen=True, slots=True)
class Kind:
    name: str
    """One of `ruler.rules.conditions.KINDS`."""
    item: Kind | None = None
    """Of a container's items, or of a mapping's values."""
    key: Kind | None = None
    bits: int = 0
    """What an integer needs, or what its type has, with the sign."""
    variant: str = field(default="", compare=False)
    """What else is known: a quality such as `big` or `builder`, or `MIXED`."""
    unsigned: bool = field(default=False, compare=False)

    @property
    def bounds(self) -> tuple[int, int]:
        """Of an integer type."""
        return (0, 2**self.bits - 1) if self.unsigned else (-(2 ** (self.bits - 1)), 2 ** (self.bits - 1) - 1)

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
OCTET = Kind("int", bits=8, unsigned=True)
FLOAT = Kind("float")
BOOL = Kind("bool")
CHAR = Kind("char")
STRING = Kind("string")
NATURAL = Kind("int", bits=32, variant="nonnegative")
BIG = Kind("int", bits=128, variant="big")
BUILDER = Kind("string", variant="builder")
MIXED = "mixed"
"""The variant of what held values of unlike kinds. It goes by the first."""


def item_of(container: Kind | None, iterating: bool = False) -> Kind | None:
    """What indexing gives, or what a loop meets."""
    if container and container.name in ("string", "char"):
        return CHAR
    item = container and (container.key if iterating and container.name in MAPPINGS else container.item)
    return None if item and item.variant == MIXED else item


def kind_of(value: Value) -> Kind | None:
    """Nothing for a value that tells nothing, such as infinity, which serves integers as a sentinel too."""
    match value:
        case bool():
            return BOOL
        case int():
            return Kind("int", bits=(value if value >= 0 else ~value).bit_length() + 1)
        case float():
            return FLOAT if abs(value) < 1e300 else None
        case Linked() | Named():
            return None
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
    sample = values[:: 1 + len(values) // _SAMPLED_ITEMS] + values[-1:]
    if set(map(type, sample)) == {int}:  # A trace may show a large table at every step.
        return kind_of(max(max(sample), ~min(sample)))
    return common(map(kind_of, sample))


def common(kinds: Iterable[Kind | None]) -> Kind | None:
    """A kind that holds them all; where none does, the first."""
    return reduce(_merge, kinds, None)


def _merge(one: Kind | None, other: Kind | None) -> Kind | None:
    if one is None or other is None or one is other:
        return one or other
    if MIXED in (one.variant, other.variant):
        return replace(_merge(replace(one, variant=""), replace(other, variant="")) or one, variant=MIXED)
    if one.name == other.name:
        item, key, variants = (
            _merge(one.item, other.item),
            _merge(one.key, other.key),
            {one.variant, other.variant},
        )
        variant = one.variant if len(variants) == 1 else BIG.variant * (BIG.variant in variants)
        return Kind(one.name, item, key, max(one.bits, other.bits), variant)
    if one.name in NUMBERS and other.name in NUMBERS:
        return replace(max(one, other, key=lambda kind: NUMBERS.index(kind.name)), variant="")
    return STRING if {one.name, other.name} == {"char", "string"} else replace(one, variant=MIXED)
