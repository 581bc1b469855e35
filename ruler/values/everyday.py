"""The values that JSON lacks. A test spells each as an object with one of these keys alone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from ruler.values.model import Unordered, Value

DATE = "$date"
"""`"2024-01-06"`. It equals the instant at its midnight, UTC."""
TIME = "$time"
"""An instant: `"2024-01-06T10:00:00Z"`. For a type without a zone, it is that reading in UTC."""
CLOCK = "$clock"
"""A time of day: `"10:30:00"`."""
DURATION = "$duration"
"""In seconds: `90.5`."""
DECIMAL = "$decimal"
"""`"1.10"`."""
COMPLEX = "$complex"
"""`[1.5, -2]`."""
BYTES = "$bytes"
"""`"00ff"`."""
SET = "$set"
"""`[1, 2]`."""
TUPLE = "$tuple"
"""`[1, 2]`: a list, but for a Python parameter without a type."""
FILE = "$file"
"""The path of a file in the scratch folder that holds this text; or with `null`, of one that is not there."""
FUNCTION = "$function"
"""A pure function of its first few arguments: `{"takes": 1, "gives": [true, false]}`.

It gives the item at their *weight*, modulo the length. With `{"takes": 2, "compares": true}` it gives the
sign of the first's weight less the second's. A number weighs its whole part without the sign, modulo 1,000;
`true` weighs 1, a text the sum of its code points, a list or several arguments the sum of theirs, and all
else 0.
"""


@dataclass(frozen=True, slots=True)
class Called:
    """A test's function, after the call that it was passed to."""

    calls: list[list[Value]]
    """The arguments that it took, each time."""


@dataclass(frozen=True, slots=True)
class File:
    """A test's file, after the call that it was passed to."""

    text: str | None


@dataclass(frozen=True, slots=True)
class Pattern:
    """A regular expression that a call gave."""

    text: str


class Spelling(NamedTuple):
    content: type | tuple[type, ...]
    read: Callable[[Value], Value]
    example: str


def _instant(text: str) -> datetime:
    found = datetime.fromisoformat(text)
    return found.astimezone(UTC) if found.tzinfo else found.replace(tzinfo=UTC)


def _finite(digits: str) -> Decimal:
    if not (found := Decimal(digits)).is_finite():
        raise ValueError(digits)
    return found


def _complex(parts: list[Value]) -> complex:
    real, imaginary = parts
    return complex(real + 0.0, imaginary + 0.0)


def _function(fields: dict[str, Value]) -> dict[str, Value]:
    match fields:
        case {"takes": 2, "compares": True, **rest} if not rest:
            return fields
        case {"takes": int(takes), "gives": [_, *_], **rest} if takes >= 0 and not rest:
            return {"takes": int(takes), "gives": fields["gives"]}
    raise ValueError(fields)


SPELLINGS = {
    DATE: Spelling(str, date.fromisoformat, '"2024-01-06"'),
    TIME: Spelling(str, _instant, '"2024-01-06T10:00:00Z"'),
    CLOCK: Spelling(str, lambda text: time.fromisoformat(text).replace(tzinfo=None), '"10:30:00"'),
    DURATION: Spelling((int, float), lambda seconds: timedelta(seconds=seconds), "90.5"),
    DECIMAL: Spelling(str, _finite, '"1.10"'),
    COMPLEX: Spelling(list, _complex, "[1.5, -2]"),
    BYTES: Spelling(str, bytes.fromhex, '"00ff"'),
    SET: Spelling(list, list, "[1, 2]"),
    TUPLE: Spelling(list, list, "[1, 2]"),
    FILE: Spelling((str, type(None)), File, '"its text"'),
    FUNCTION: Spelling(dict, _function, '{"takes": 1, "gives": [true, false]}'),
}


def key_of(value: Value) -> str | None:
    """Which of the `SPELLINGS` a test's value has, if any."""
    key = next(iter(value)) if isinstance(value, dict) and len(value) == 1 else None
    return key if key in SPELLINGS else None


def read(value: dict[str, Value]) -> Value:
    """What one of the `SPELLINGS` stands for; for a set or a function, its content. Raises `ValueError`."""
    [(key, content)] = value.items()
    spelling = SPELLINGS[key]
    try:
        if isinstance(content, spelling.content) and not isinstance(content, bool):
            return spelling.read(content)
    except (ValueError, TypeError, ArithmeticError):
        pass
    raise ValueError(f'a "{key}" that is not like {spelling.example}')


def meant(value: Value) -> Value:
    """A test's value as an outcome would show it, with all its `SPELLINGS` read."""
    if key := key_of(value):
        content = read(value)
        if key == TUPLE:
            return meant(content)
        return Unordered(map(meant, content)) if key == SET else list(content) if key == BYTES else content
    if isinstance(value, dict):
        return {name: meant(each) for name, each in value.items()}
    return [*map(meant, value)] if isinstance(value, list) else value


def spelt(value: Value) -> dict[str, Value]:
    """As a test spells it. Only outcomes have a `$pattern`, and the `$calls` of a function."""
    match value:
        case datetime():
            return {TIME: f"{value.replace(tzinfo=None).isoformat()}Z"}
        case date() | time():
            return {DATE if isinstance(value, date) else CLOCK: value.isoformat()}
        case timedelta():
            return {DURATION: value.total_seconds()}
        case Decimal():
            return {DECIMAL: str(value)}
        case complex():
            return {COMPLEX: [value.real, value.imag]}
        case Called():
            return {"$calls": value.calls}
    return {FILE if isinstance(value, File) else "$pattern": value.text}
