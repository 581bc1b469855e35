"""Values as runners and tracers report them, whatever the language.

Numbers, booleans, strings, `None`, lists and dicts stand for themselves. The classes here
keep the distinctions that a repair needs, and compare equal to their plain counterparts.
"""

from __future__ import annotations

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


class Char(str):
    """A value of a character type."""


class Byte(int):
    """A value of a signed 8-bit type. It also stands for the same bits without a sign."""


class Array(list[Value]):
    """A built-in array or pointer that cannot tell its own length."""


class Unordered(list[Value]):
    """A set or a heap: the order of the items means nothing."""


class Record(dict[Value, Value]):
    """An object's fields, also when the object serves as a dictionary."""
