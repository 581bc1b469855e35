"""When a translation's result counts as the source's."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple

from ruler.running.contract import Outcome
from ruler.running.values import Byte, Unknown, Unordered, Value
from ruler.settings import DEFAULT_TOLERANCE

_LONGEST_DECIMAL_BITS = 13_000
_NOT_FINITE = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


class Tolerance(NamedTuple):
    """How far floats may differ: relative to their size, or near zero, absolutely."""

    returned: float = DEFAULT_TOLERANCE
    printed: float = 1e-6
    """Tighter unless the user says otherwise, since a program that prints a number has chosen its digits."""
    absolute: float = 1e-7

    @classmethod
    def of(cls, relative: float) -> Tolerance:
        return (
            USUAL if relative == DEFAULT_TOLERANCE else cls(relative, relative, min(relative, USUAL.absolute))
        )


USUAL = Tolerance()
EXACT = Tolerance.of(1e-9)


def agrees(expected: Outcome, got: Outcome, procedure: bool, tolerance: Tolerance = USUAL) -> bool:
    """A procedure or a whole program is judged by its final arguments and the words that it printed."""
    if expected.failure or got.failure:
        return False
    if procedure:
        return same(expected.args, got.args, tolerance) and same_words(expected.stdout, got.stdout, tolerance)
    return same(expected.returned, got.returned, tolerance)


def same_words(expected: str, got: str, tolerance: Tolerance = USUAL) -> bool:
    wanted, found = expected.split(), got.split()
    alike = partial(same_word, tolerance=tolerance)
    return wanted == found or (len(wanted) == len(found) and all(map(alike, wanted, found)))


def same_word(expected: str, got: str, tolerance: Tolerance = USUAL) -> bool:
    """One with a decimal point is a number, which languages spell in different ways."""
    try:
        return expected == got or (
            "." in expected
            and math.isclose(float(expected), float(got), rel_tol=tolerance.printed, abs_tol=1e-9)
        )
    except ValueError:
        return False


def same(expected: Value, got: Value, tolerance: Tolerance = USUAL) -> bool:
    """Integers are exact, an expected float holds to the tolerance, and a string equals its letters.

    An expected set may come in any order. An unknown value equals nothing.
    """
    match expected, got:
        case float(), int() | float():
            return _close(expected, got, tolerance)
        case str(), str():
            return bool(expected == got)
        case (Byte() as signed, int() as other) | (int() as other, Byte() as signed):
            return other in (signed, signed & 0xFF)
        case Unordered(), list() | tuple():
            return _same_in_any_order(expected, got, tolerance)
        case list() | tuple() | str(), list() | tuple() | str():
            return len(expected) == len(got) and all(map(same, expected, got, repeat(tolerance)))
        case dict(), dict():
            wanted, found = ({key_text(key): item for key, item in d.items()} for d in (expected, got))
            return wanted.keys() == found.keys() and all(
                same(wanted[key], found[key], tolerance) for key in wanted
            )
    return not isinstance(expected, Unknown) and bool(expected == got)


def _close(expected: float, got: float, tolerance: Tolerance) -> bool:
    try:
        if math.isnan(expected):
            return math.isnan(got)
        return math.isclose(expected, got, rel_tol=tolerance.returned, abs_tol=tolerance.absolute)
    except OverflowError:
        return False


def _same_in_any_order(expected: Sequence[Value], got: Sequence[Value], tolerance: Tolerance) -> bool:
    if len(expected) != len(got):
        return False
    unmatched = sorted(got, key=_rough_order)
    for item in sorted(expected, key=_rough_order):
        partner = next((index for index, other in enumerate(unmatched) if same(item, other, tolerance)), None)
        if partner is None:
            return False
        del unmatched[partner]
    return True


def _rough_order(value: Value) -> tuple[float, str]:
    """Brings likely partners to the same position, which keeps the matching of large sets quick."""
    return (value, "") if isinstance(value, int | float) else (0, key_text(value))


def key_text(key: Value) -> str:
    """A dictionary's key as JSON prints it."""
    plain = to_json(key)
    return plain if isinstance(plain, str) else json.dumps(plain)


def to_json(value: Value) -> Any:
    """A value as strict JSON for a report. What JSON cannot hold becomes a string."""
    match value:
        case Unknown():
            return f"<{value.value}>"
        case str():
            return str(value)
        case float() if not math.isfinite(value):
            return _NOT_FINITE[str(value)]
        case int() if value.bit_length() > _LONGEST_DECIMAL_BITS:
            return hex(value)
        case list() | tuple():
            return [to_json(item) for item in value]
        case dict():
            return {key_text(key): to_json(item) for key, item in value.items()}
    return value
