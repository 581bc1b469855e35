"""How a language spells arithmetic in a wider integer type than its usual one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ruler.values.types import Type


@dataclass(frozen=True)
class Width:
    """One wide type. In its templates, `$a` and `$b` are operands or arguments, and `$r` is a receiver."""

    kind: Type
    raised: str
    """Makes one of a narrower number."""
    lowered: str
    """Makes a usual integer of one. Empty where the language does that unasked."""
    sources: Mapping[str, str]
    """By its last name, the wide form of each parser and limit."""
    functions: Mapping[str, str]
    """The wide form of each function that gives a wide number for one. Empty if it stays as it is."""
    storing: frozenset[str]
    """The methods and functions whose last argument becomes an item of a container."""
    operators: Mapping[str, str] = field(default_factory=dict)
    """The wide form of each operator that is spelled otherwise. A unary one is `unary:-`."""
    mixes: bool = True
    """A narrower operand needs no raising."""
    literal: str = ""
    """Makes one of a literal, where that is not `raised` like any other number."""
    takes_any: frozenset[str] = frozenset()
    """The functions that accept one, besides `functions`."""
    shown: str = "$a"
    """What those are given."""
    helper: str = ""
    """The function that `shown` calls."""
    largest: str = ""
    """Its greatest value, where that is to replace a narrow stand-in for infinity."""
    cells: str = ""
    """A pattern for the start of an expression that makes an array. Its group is the type of the cells."""
    streams: frozenset[str] = frozenset()
    """The predefined objects that `>>` reads from and `<<` writes to."""
