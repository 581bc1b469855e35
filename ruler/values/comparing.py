"""When a translation's result counts as the source's."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple

from ruler.settings import DEFAULT_TOLERANCE
from ruler.values.model import (
    POINTER,
    Array,
    Byte,
    Char,
    Instance,
    Named,
    Reference,
    Unknown,
    Unordered,
    Value,
)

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


def same_after(expected: Sequence[Value], got: Sequence[Value], tolerance: Tolerance = USUAL) -> bool:
    """Of the arguments of one call in a script. The target's receiver may have taken the first of them."""
    pairs = zip(reversed(expected), reversed(got), strict=False)
    return all(
        same(one, other, tolerance)
        for one, other in pairs
        if isinstance(one, list | dict) and is_comparable(one, other)
    )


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
        case (Instance() | Reference(), _) | (_, Instance() | Reference()):
            return _same_objects(expected, got, tolerance)
        case (Named() as named, other) | (other, Named() as named):
            is_namesake = isinstance(other, str) and _loose(named) == _loose(other)
            return is_namesake or (not isinstance(other, Named) and bool(named.value == other))
        case float(), int() | float():
            return _close(expected, got, tolerance)
        case str(), str():
            return bool(expected == got)
        case (Char() as small, int() as other) | (int() as other, Char() as small) if small < "\t":
            return ord(small) == other  # No text has these, so the type serves as a number.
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


def _same_objects(expected: Value, got: Value, tolerance: Tolerance) -> bool:
    """Field by field, through any cycles. Each program keeps its fields in its own way, so those that only
    one has, or that the two hold as unlike kinds of value, are passed over."""
    if not is_comparable(expected, got):
        return all(isinstance(_object(each), Instance) for each in (expected, got))
    waiting, seen = [(expected, got)], set()
    while waiting:
        one, other = map(_object, waiting.pop())
        if type(one) is list and one == other:
            continue
        if one is None or other is None:
            if one or other or isinstance(one, Instance) or isinstance(other, Instance):
                return False
        elif not is_comparable(one, other) or (id(one), id(other)) in seen:
            continue
        elif isinstance(one, Instance) or isinstance(other, Instance):
            seen.add((id(one), id(other)))
            waiting += paired_fields(one, other)
        elif type(one) in (list, Array) and type(other) in (list, Array) and len(one) == len(other):
            waiting += zip(one, other, strict=True)
        elif not same(one, other, tolerance):
            return False
    return True


def _object(value: Value) -> Value:
    return value.target if isinstance(value, Reference) else value


def paired_fields(one: Value, other: Value) -> list[tuple[Value, Value]]:
    """By name; by place if no name is shared. Beside a tuple, an object is its values, flattened."""
    if isinstance(one, dict) and isinstance(other, dict):
        theirs = {_loose(name): each for name, each in other.items()}
        shared = [(each, theirs[_loose(name)]) for name, each in one.items() if _loose(name) in theirs]
        return shared or (
            list(zip(one.values(), other.values(), strict=True)) if len(one) == len(other) else []
        )
    for flatten in (_items, _leaves):
        if len(ours := flatten(one)) == len(theirs_ := flatten(other)):
            return list(zip(ours, theirs_, strict=True))
    return []


def _items(value: Value) -> list[Value]:
    return list(value.values() if isinstance(value, dict) else value)


def _leaves(value: Value) -> list[Value]:
    return [
        leaf for each in _items(value) for leaf in (_leaves(each) if isinstance(each, Instance) else [each])
    ]


def is_comparable(one: Value, other: Value) -> bool:
    """False for what no harness can show, and for an object beside something of another build."""
    one, other = _object(one), _object(other)
    if Unknown.OPAQUE is one or Unknown.OPAQUE is other:
        return False
    if one is None or other is None:
        return True
    if isinstance(one, Instance) or isinstance(other, Instance):
        return all(isinstance(each, list | dict) for each in (one, other)) and bool(paired_fields(one, other))
    kinds = (int | float | Char, str | list, dict)
    return (
        isinstance(one, Named)
        or isinstance(other, Named)
        or any(isinstance(one, k) and isinstance(other, k) for k in kinds)
    )


def _loose(name: Value) -> str:
    return str(name).replace("_", "").lower()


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
        case Reference():
            return {POINTER: value.pointer}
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
