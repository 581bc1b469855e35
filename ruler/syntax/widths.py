"""How a language spells arithmetic in a wider integer type than its usual one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ruler.values.types import Type


@dataclass(frozen=True)
class Width:
    """In its templates, `$a` and `$b` are operands or arguments, and `$r` is a call's receiver."""

    kind: Type
    raised: str
    """Makes one of a narrower number."""
    lowered: str
    """Makes a usual integer of one. Empty where the language does that unasked."""
    sources: Mapping[str, str]
    """By its last name, the wide form of each parser and limit."""
    functions: Mapping[str, str]
    """Likewise for the functions that give a wide number for one. Empty for those that stay as they are."""
    operators: Mapping[str, str] = field(default_factory=dict)
    """Those that are spelled otherwise. A unary one is `unary:-`."""
    mixes: bool = True
    """A narrower operand needs no raising."""
    literal: str = ""
    """If not raised like any other number."""
    takes_any: frozenset[str] = frozenset()
    """The functions that accept one, besides `functions`."""
    shown: str = "$a"
    """What those are given."""
    helper: str = ""
    """The function that `shown` calls."""
