"""Values as runners and tracers report them, whatever the language.

Numbers, booleans, strings, `None`, lists and dicts stand for themselves. The classes here
keep the distinctions that a repair needs, and compare equal to their plain counterparts.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Any, TypeAlias

Value: TypeAlias = Any


class Unknown(Enum):
    UNDEFINED = "uninitialised"
    """Memory that nothing has written yet, or JavaScript's `undefined` inside a trace.

    Reports call it what the target's language does.
    """
    OPAQUE = "opaque"
    """A value that the tracer cannot show, or the tail of a container too long to show."""


@dataclass(frozen=True, slots=True)
class Lost:
    """A value that a recorder met and that no test can hold."""

    what: str
    """Such as "a function"."""


class Char(str):
    """A value of a character type."""


class Byte(int):
    """A value of a signed 8-bit type. It also stands for the same bits without a sign."""


class Letter(Char):
    """A value of a type that holds both characters and numbers, such as Go's `rune`. It stands for either."""


class LetterCode(int):
    """The same, where it is more likely meant as a number."""


class Flags(dict[Value, bool]):
    """A map to truth values, in a language without sets. It also stands for the set of its true keys."""


class Flagged(list[Value]):
    """Two results: a value, and whether there is one. They stand for that pair, or for an optional."""


class Array(list[Value]):
    """A built-in array or pointer that cannot tell its own length."""


class Unordered(list[Value]):
    """A set or a heap: the order of the items means nothing."""


class Frozen(tuple[Value, ...]):
    """A set or a map that is a key of a map, as its items or its pairs."""


class Record(dict[Value, Value]):
    """An object's fields, also when the object serves as a dictionary."""


class Instance(Record):
    """An object of one of the program's classes."""

    identity: int | None = None
    """In a recording, the same each time that the process shows this object."""

    def __init__(self, of: str = "", fields: Iterable[tuple[str, Value]] = ()) -> None:
        super().__init__(fields)
        self.of = of


class Linked(list[Value]):
    """A linked list or a binary tree, spelt flat as tests spell it."""


class Reference:
    """An object that has its place elsewhere in the same value, or that lies too deep to nest."""

    __slots__ = ("pointer", "target")

    def __init__(self, target: Instance, pointer: str) -> None:
        self.target, self.pointer = target, pointer

    def __eq__(self, other: object) -> bool:
        """One that lies too deep has no path for a pointer, and equals no other."""
        is_placed = self.pointer[1:2] in ("", "/")
        return other is self or (isinstance(other, Reference) and is_placed and self.pointer == other.pointer)

    def __hash__(self) -> int:
        return hash(self.pointer)

    def __repr__(self) -> str:
        return f"Reference({self.pointer!r})"


class Named(str):
    """A member of an enumeration, by its name. Another language may have its `value` in its place."""

    value: Value = None
    of: str = ""
    """In a recording, its class."""


MADE, RESULT, POINTER = "$made", "$result", "$ref"
"""In a test, an object with one of these keys alone stands for: the object that another test makes, after
its calls; what that test's last call returns; the value at a JSON Pointer into the same arguments."""
OWN = "this"
"""As a `POINTER` in a call of a sequence: the test's own object."""

MAP = "$map"
"""In a test, `{"$map": [[key, value], ...]}` is a map with a key that is not text."""

USUAL_NODES = {"ListNode": ("val", "next"), "TreeNode": ("val", "left", "right")}
"""Their fields. A program may use these classes without defining them."""
