"""Values as JSON, in the one form that each language's serialiser writes and its harness reads.

`null`, booleans, numbers, strings and lists stand for themselves; a number with a point or an exponent is
a float. Any other value is an object with one key, its tag. `TAGS` lists them. To add a kind of value, add
its row there and its case to each serialiser.
"""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from ruler.values.everyday import Called, File, Pattern
from ruler.values.model import (
    Array,
    Byte,
    Char,
    Flagged,
    Flags,
    Frozen,
    Letter,
    LetterCode,
    Lost,
    Named,
    Record,
    Unknown,
    Unordered,
    Value,
)
from ruler.values.objects import Numbered, linked

_LONGEST_DECIMAL_BITS = 13_000


class Tag(NamedTuple):
    """One kind of value that JSON lacks."""

    read: Callable[[Any], Value]
    """Makes the value from the tag's content."""
    kind: type | None = None
    """The class whose values RulER sends with this tag. None if only serialisers write it."""
    write: Callable[[Any], Any] = str
    """Makes the content from such a value."""


def _hashable(key: Value) -> Value:
    if isinstance(key, dict | Unordered):
        return Frozen(map(_hashable, key.items() if isinstance(key, dict) else key))
    return tuple(map(_hashable, key)) if isinstance(key, list) or type(key) is tuple else key


def _keyed(pairs: list[list[Value]]) -> dict[Value, Value]:
    return {_hashable(key): item for key, item in pairs}


def _named(name: str, value: Value, of: str = "") -> Named:
    found = Named(name)
    found.value, found.of = value, of
    return found


def _items(values: Iterable[Value]) -> list[Any]:
    return [encode(each) for each in values]


def _pairs(entries: dict[Value, Value]) -> list[Any]:
    return [[encode(key), encode(item)] for key, item in entries.items()]


TAGS = {
    # {"char": "a"}
    "char": Tag(Char, Char),
    # {"byte": -56}
    "byte": Tag(Byte),
    # {"code": "a"} or {"code": 97}: a character that is also its number
    "code": Tag(lambda content: Letter(content) if isinstance(content, str) else LetterCode(content)),
    # {"float": "nan"}, and only that, "inf" and "-inf"
    "float": Tag(float, float),
    # {"int": "-0x1f"}: required past 4,000 digits
    "int": Tag(lambda digits: int(digits, 0), int, hex),
    # {"time": "2024-01-06T10:00:00.250Z"}: an instant, always in UTC
    "time": Tag(datetime.fromisoformat, datetime, lambda value: f"{value.replace(tzinfo=None).isoformat()}Z"),
    # {"date": "2024-01-06"}
    "date": Tag(date.fromisoformat, date),
    # {"clock": "10:30:00"}: a time of day
    "clock": Tag(time.fromisoformat, time),
    # {"duration": 90.5}, in seconds
    "duration": Tag(lambda seconds: timedelta(seconds=seconds), timedelta, timedelta.total_seconds),
    # {"decimal": "1.10"}
    "decimal": Tag(Decimal, Decimal),
    # {"complex": [1.5, -2.0]}
    "complex": Tag(lambda parts: complex(*parts), complex, lambda value: _items([value.real, value.imag])),
    # {"bytes": "00ff"}, which is read as a list of numbers
    "bytes": Tag(lambda digits: list(bytes.fromhex(digits)), bytes, bytes.hex),
    # {"pattern": "(?i)a+"}: a regular expression with its flags, in an outcome. A trace shows none.
    "pattern": Tag(Pattern),
    # {"called": [[1], [2]]}: a function that a script passed, by the arguments that it has taken
    "called": Tag(Called),
    # {"written": "a\n"}: a file that a script passed, by its text now; null if it is not there
    "written": Tag(File),
    # {"array": [1, 2]}
    "array": Tag(Array, Array, _items),
    # {"set": [1, 2]}
    "set": Tag(Unordered, Unordered, _items),
    # {"record": [["x", 1]]}
    "record": Tag(lambda pairs: Record(_keyed(pairs)), Record, _pairs),
    # {"dict": [[key, value], ...]}: a key is any value, and a list there is read as a tuple
    "dict": Tag(_keyed, dict, _pairs),
    # {"flags": [[key, true], ...]}: a map that may serve as a set
    "flags": Tag(lambda pairs: Flags(_keyed(pairs))),
    # {"flagged": [0, false]}: a result, and whether there is one
    "flagged": Tag(Flagged),
    # {"named": ["LOW", 0]}: a member of an enumeration, and its value. A recorder adds its class.
    "named": Tag(lambda content: _named(*content)),
    # {"unknown": "undefined"}, or "opaque"
    "unknown": Tag(lambda name: Unknown[name.upper()], Unknown, lambda value: value.name.lower()),
    # {"lost": "a function"}: what a recorder cannot record
    "lost": Tag(Lost),
    # {"graph": [value, [["Node", [["next", {"object": 0}]]], ...]]}: a value that holds objects, and a
    # table with the class and the fields of each. A recorder adds its identity to each row.
    "graph": Tag(lambda content: linked(*content)),
    # {"object": 0}: a row of that table
    "object": Tag(Numbered),
}


def encode(value: Value) -> Any:
    """A value in the tagged form, ready for `json.dumps`."""
    if _is_scalar_of_json(value):
        return value
    for name, tag in TAGS.items():
        if tag.kind and isinstance(value, tag.kind):
            return {name: tag.write(value)}
    return _items(value) if isinstance(value, list | tuple) else value


def _is_scalar_of_json(value: Value) -> bool:
    if isinstance(value, int):
        return value.bit_length() <= _LONGEST_DECIMAL_BITS
    return math.isfinite(value) if isinstance(value, float) else type(value) is str


def _untag(fields: dict[str, Any]) -> Value:
    if len(fields) == 1:
        [(name, content)] = fields.items()
        if name in TAGS:
            return TAGS[name].read(content)
    return fields


_DECODER = json.JSONDecoder(object_hook=_untag, strict=False)


def decode(text: str) -> Any:
    """The JSON in `text` with its tags resolved. Raises `ValueError` where it breaks the format."""
    try:
        return _DECODER.decode(text)
    except (TypeError, KeyError, AttributeError, ArithmeticError, RecursionError) as error:
        raise ValueError(f"not a value: {text[:80]}") from error
