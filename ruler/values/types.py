"""The type of a value: enough to choose a rule's alternative, to declare a variable, or to make a value."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce

from ruler.values.model import Array, Linked, Named, Record, Unordered, Value

NUMBERS = ("bool", "int", "float")
"""Each holds those before it."""
SCALARS = (*NUMBERS, "char", "string")
SEQUENCES = ("list", "array", "stack", "queue")
MAPPINGS = ("map", "record")
STREAMS = ("input", "output")
"""Of bytes."""
EVERYDAY = ("date", "time", "clock", "duration", "decimal", "complex", "path", "function")
"""Tests spell these as `ruler.values.everyday` says."""

_SAMPLED_ITEMS = 200


@dataclass(frozen=True, slots=True)
class Type:
    """Bytes are a list of `OCTET`, an iterator is a list, and an error is `foreign`. A function has `parts`
    for its parameters and an `item` for its result; its `variant` may be `void` or `compares`."""

    name: str
    """One of `SCALARS`, `SEQUENCES`, `MAPPINGS`, `STREAMS` or `EVERYDAY`, or: `set`, `heap`, `tuple`;
    `object`, of one of the program's classes; `any`, a type parameter; `foreign`, one
    that RulER cannot make."""
    item: Type | None = None
    """Of a container's items, or of a mapping's values."""
    key: Type | None = None
    bits: int = 0
    """What an integer needs, or what its type has, with the sign."""
    variant: str = field(default="", compare=False)
    """What else is known: a quality such as `big` or `builder`, or `MIXED`."""
    unsigned: bool = field(default=False, compare=False)
    parts: tuple[Type | None, ...] = ()
    """Of a tuple, or of a record whose `fields` are known."""
    fields: tuple[str, ...] = ()
    of: str = ""
    """An object's class, or a foreign type as written."""
    is_optional: bool = field(default=False, compare=False)
    """It is declared to admit null too."""
    is_omissible: bool = field(default=False, compare=False)
    """What it admits in place of null is JavaScript's `undefined`."""
    alternatives: tuple[Type | None, ...] = field(default=(), compare=False)
    """All those of a union, but null. The other fields are those of the first."""
    constants: tuple[str, ...] = field(default=(), compare=False)
    """The names of an enumeration's objects; or the only texts or numbers that a scalar may be, as texts."""

    @property
    def is_scalar(self) -> bool:
        return self.name in SCALARS

    @property
    def inner(self) -> tuple[Type | None, ...]:
        """The types of what it holds: its parts, a mapping's keys and values, or its items."""
        if self.parts:
            return self.parts
        if self.name in MAPPINGS:
            return self.key, self.item
        return (self.item,) if self.name in (*SEQUENCES, "set", "heap") else ()

    def names(self) -> set[str]:
        """Its own, and those of what it holds at any depth."""
        return {self.name, *(name for each in self.inner if each for name in each.names())}

    def classes(self) -> set[str]:
        held = (name for each in self.inner if each for name in each.classes())
        return {self.of} if self.name == "object" else set(held)

    @property
    def bounds(self) -> tuple[int, int]:
        """Of an integer type."""
        return (0, 2**self.bits - 1) if self.unsigned else (-(2 ** (self.bits - 1)), 2 ** (self.bits - 1) - 1)

    @property
    def scalar(self) -> Type | None:
        """What is inside all the containers."""
        if self.is_scalar:
            return self
        return self.item.scalar if self.item else None

    def holding(self, scalar: Type) -> Type:
        """The same containers around another scalar."""
        if self.scalar is self:
            return scalar
        return replace(self, item=self.item.holding(scalar) if self.item else scalar)

    def holds(self, other: Type) -> bool:
        """Whether a number of the other kind survives being stored in this one."""
        if self.name not in NUMBERS or other.name not in NUMBERS:
            return True
        if other.name == "int" and self.name != "float":
            return other.bits <= (self.bits if self.name == "int" else 2)
        return NUMBERS.index(other.name) <= NUMBERS.index(self.name)


INT = Type("int", bits=32)
LONG = Type("int", bits=64)
HUGE = Type("int", bits=128)
VARIABLE = Type("any", variant="variable")
"""A parameter of a template or of a generic type."""
OCTET = Type("int", bits=8, unsigned=True)
FLOAT = Type("float")
BOOL = Type("bool")
CHAR = Type("char")
STRING = Type("string")
NATURAL = Type("int", bits=32, variant="nonnegative")
BIG = Type("int", bits=128, variant="big")
BUILDER = Type("string", variant="builder")
MIXED = "mixed"
"""The variant of what held values of unlike kinds. It goes by the first."""


def item_of(container: Type | None, iterating: bool = False) -> Type | None:
    """What indexing gives, or what a loop meets."""
    if container and container.name in ("string", "char"):
        return CHAR
    item = container and (container.key if iterating and container.name in MAPPINGS else container.item)
    return None if item and item.variant == MIXED else item


def type_of(value: Value) -> Type | None:
    """Nothing for a value that tells nothing, such as infinity, which serves integers as a sentinel too."""
    match value:
        case bool():
            return BOOL
        case int():
            return Type("int", bits=(value if value >= 0 else ~value).bit_length() + 1)
        case float():
            return FLOAT if abs(value) < 1e300 else None
        case Linked() | Named():
            return None
        case str():
            return CHAR if len(value) == 1 else STRING
        case dict():
            name = "record" if isinstance(value, Record) else "map"
            return Type(name, _of_all(list(value.values())), _of_all(list(value)))
        case list():
            name = "set" if isinstance(value, Unordered) else "array" if isinstance(value, Array) else "list"
            return Type(name, _of_all(value))
    return None


def _of_all(values: list[Value]) -> Type | None:
    sample = values[:: 1 + len(values) // _SAMPLED_ITEMS] + values[-1:]
    if set(map(type, sample)) == {int}:  # A trace may show a large table at every step.
        return type_of(max(max(sample), ~min(sample)))
    return common(map(type_of, sample))


def common(kinds: Iterable[Type | None]) -> Type | None:
    """A kind that holds them all; where none does, the first."""
    return reduce(_merge, kinds, None)


def _merge(one: Type | None, other: Type | None) -> Type | None:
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
        return Type(one.name, item, key, max(one.bits, other.bits), variant)
    if one.name in NUMBERS and other.name in NUMBERS:
        return replace(max(one, other, key=lambda kind: NUMBERS.index(kind.name)), variant="")
    return STRING if {one.name, other.name} == {"char", "string"} else replace(one, variant=MIXED)
