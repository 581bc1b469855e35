"""Compares a translation's value with the source's: they are the same, or differ, or cannot be compared."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Iterator, Sequence
from datetime import date, time
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any, Literal, NamedTuple, TypeAlias

from ruler.settings import DEFAULT_TOLERANCE
from ruler.values.everyday import spelt
from ruler.values.kinds import EVERYDAY_VALUES, as_pair, instant, same_everyday
from ruler.values.model import (
    POINTER,
    Byte,
    Char,
    Flagged,
    Flags,
    Instance,
    Letter,
    LetterCode,
    Named,
    Reference,
    Unknown,
    Unordered,
    Value,
)

_LONGEST_DECIMAL_BITS = 13_000
_SHORT = 16
"""No list of up to so many items is cut off for its length."""
_DRAINED = 200
"""So many items of an iterator are compared, and the rest are not asked for."""
_PLAIN = frozenset({int, float, bool, str, Char, Byte, Letter, LetterCode})
_TWOFOLD = (Letter, LetterCode, dict)
"""What may stand for either of two things. So may the keys of a map."""
_NOT_FINITE = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


class Tolerance(NamedTuple):
    """How far floats may differ: relative to their size, or near zero, absolutely."""

    returned: float = DEFAULT_TOLERANCE
    printed: float = 1e-6
    """Tighter unless the user says otherwise, since a program that prints a number has chosen its digits."""
    absolute: float = 1e-7
    """For the rounding noise of values of about 1. A judge scales it down where the results are smaller."""

    @classmethod
    def of(cls, relative: float) -> Tolerance:
        return (
            USUAL if relative == DEFAULT_TOLERANCE else cls(relative, relative, min(relative, USUAL.absolute))
        )


USUAL = Tolerance()
EXACT = Tolerance.of(1e-9)


class Comparison(NamedTuple):
    """How two values compare."""

    finds: Literal["same", "different", "cannot compare"]
    place: str = ""
    """The way to the cell that decides it, such as `[2].next`. Empty for the values themselves."""
    is_in_field: bool = False
    """That cell lies inside an object whose other fields could be compared."""

    @property
    def differs(self) -> bool:
        return self.finds == "different"


SAME = Comparison("same")

_Cell: TypeAlias = tuple[Value, Value, str, bool]
"""The two values at one place, the place, and whether it is in a field."""


def same_words(expected: str, got: str, tolerance: Tolerance = USUAL) -> bool:
    wanted, found = expected.split(), got.split()
    alike = partial(same_word, tolerance=tolerance)
    return wanted == found or (len(wanted) == len(found) and all(map(alike, wanted, found)))


def same_word(expected: str, got: str, tolerance: Tolerance = USUAL) -> bool:
    """One with a decimal point is a number, which languages spell in different ways."""
    near_zero = 0 if "e" in expected.lower() else 1e-9
    try:
        return expected == got or (
            "." in expected
            and math.isclose(float(expected), float(got), rel_tol=tolerance.printed, abs_tol=near_zero)
        )
    except ValueError:
        return False


def same(expected: Value, got: Value, tolerance: Tolerance = USUAL) -> bool:
    return compare(expected, got, tolerance) == SAME


def compare(expected: Value, got: Value, tolerance: Tolerance = USUAL) -> Comparison:
    """The first difference; or without one, the first place that cannot be compared.

    Integers are exact, an expected float holds to the tolerance, and a string equals its letters. A set on
    either side may come in any order. Objects are compared field by field, through any cycles.
    """
    found, seen = SAME, set()
    waiting: list[_Cell] = [(expected, got, "", False)]
    while waiting:
        one, other, place, is_in_field = waiting.pop()
        one, other = _in_one_form(_object(one), _object(other))
        if _is_plainly_equal(one, other) or (id(one), id(other)) in seen:
            continue
        is_everyday = isinstance(one, EVERYDAY_VALUES) or isinstance(other, EVERYDAY_VALUES)
        if is_everyday and (is_same := same_everyday(one, other, tolerance.printed)) is not None:
            if not (is_same or (is_in_field and not (one or other))):
                return Comparison("different", place, is_in_field)
        elif is_everyday or not _can_compare(one, other, is_in_field):
            if found == SAME or (found.is_in_field and not is_in_field):
                found = Comparison("cannot compare", place, is_in_field)
        elif (cells := _cells(one, other, place, is_in_field)) is not None:
            if isinstance(one, Instance) or isinstance(other, Instance):
                seen.add((id(one), id(other)))
            waiting += reversed(list(cells))
        elif not _same_leaves(one, other, tolerance, is_in_field):
            return Comparison("different", place, is_in_field)
    return found


def _in_one_form(one: Value, other: Value) -> tuple[Value, Value]:
    """A complex number is a pair. What was drained to the limit is held against as many items."""
    if isinstance(one, Flagged) or isinstance(other, Flagged):
        one, other = unflagged(one, other), unflagged(other, one)
    if isinstance(one, _TWOFOLD) or isinstance(other, _TWOFOLD):
        one, other = _read_as(one, other), _read_as(other, one)
    if isinstance(one, complex) or isinstance(other, complex):
        return as_pair(one), as_pair(other)
    if type(one) is list and type(other) is list and (_is_drained(one) or _is_drained(other)):
        return [*one[:_DRAINED], len(one) > _DRAINED], [*other[:_DRAINED], len(other) > _DRAINED]
    return one, other


def _read_as(value: Value, partner: Value) -> Value:
    """Of the two things that a value may stand for, the one that is like its partner."""
    match value, partner:
        case (Letter(), int() | float()):
            return ord(value)
        case (LetterCode(), str()) if not isinstance(partner, Letter) and 0 <= value <= sys.maxunicode:
            return chr(value)
        case (Flags(), Unordered()):
            return Unordered(key for key, holds in value.items() if holds)
        case (dict(), dict()) if value and partner and isinstance(next(iter(value)), Letter | LetterCode):
            return {_read_as(key, next(iter(partner))): each for key, each in value.items()}
    return value


def unflagged(value: Value, partner: Value) -> Value:
    """A `Flagged` as an optional, unless its partner is a pair that is built alike."""
    if not isinstance(value, Flagged):
        return value
    is_pair = type(partner) in (list, tuple) and len(partner) == 2 and isinstance(partner[1], bool)
    if is_pair and isinstance(value[0], list) == isinstance(partner[0], list | tuple):
        return value
    return _object(value[0]) if value[1] else None


def _is_drained(items: list[Value]) -> bool:
    return len(items) == _DRAINED + 1 and items[-1] is Unknown.OPAQUE


def _is_plainly_equal(one: Value, other: Value) -> bool:
    """A short cut for long lists and tables of numbers or texts."""
    if not isinstance(one, list) or one != other:
        return False
    kinds = set(map(type, one))
    return _PLAIN.issuperset(map(type, chain.from_iterable(one)) if kinds == {list} else kinds)


def _can_compare(one: Value, other: Value, is_in_field: bool) -> bool:
    """A result of another kind is wrong, but each program keeps its fields in its own way."""
    if _is_cut_off(one) or _is_cut_off(other):
        return False
    is_open = is_in_field or any(
        isinstance(each, Instance) or each is Unknown.OPAQUE for each in (one, other)
    )
    return not is_open or is_comparable(one, other)


def _is_cut_off(value: Value) -> bool:
    if isinstance(value, list):
        return len(value) > _SHORT and value[-1] is Unknown.OPAQUE
    return isinstance(value, dict) and Unknown.OPAQUE in value


def _cells(one: Value, other: Value, place: str, is_in_field: bool) -> Iterator[_Cell] | None:
    """What two containers of one build hold, side by side. None for any other two values."""
    if one is None or other is None or isinstance(one, Named | Unordered) or isinstance(other, Named):
        return None
    if isinstance(other, Unordered) and not isinstance(one, Instance):
        return None
    if isinstance(one, Instance) or isinstance(other, Instance):
        return ((ours, theirs, f"{place}.{name}", True) for name, ours, theirs in paired_fields(one, other))
    if isinstance(one, dict) and isinstance(other, dict):
        wanted, found = ({key_text(key): item for key, item in each.items()} for each in (one, other))
        for own, twin in (wanted, found), (found, wanted):  # A side may leave out what it cannot show.
            twin.update({key: x for key, x in own.items() if x is Unknown.OPAQUE and key not in twin})
        cells = ((each, found[key], f"{place}[{key}]", is_in_field) for key, each in wanted.items())
        return cells if wanted.keys() == found.keys() else None
    if place and isinstance(one, dict) and isinstance(other, list) and len(one) == len(other) == 2:
        # A record in a container may be held as a pair.
        return (
            (one[key], each, f"{place}[{key}]", is_in_field) for key, each in zip(one, other, strict=True)
        )
    are_sequences = all(isinstance(each, list | tuple | str) for each in (one, other))
    if are_sequences and len(one) == len(other) and not (isinstance(one, str) and isinstance(other, str)):
        return ((*pair, f"{place}[{n}]", is_in_field) for n, pair in enumerate(zip(one, other, strict=True)))
    return None


def _same_leaves(one: Value, other: Value, tolerance: Tolerance, is_in_field: bool) -> bool:
    match one, other:
        case (None, held) | (held, None) if is_in_field:
            return held is Unknown.UNDEFINED or (not held and not isinstance(held, Instance))
        case (Named() as named, held) | (held, Named() as named):
            is_namesake = isinstance(held, str) and _loose(named) == _loose(held)
            return is_namesake or (not isinstance(held, Named) and bool(named.value == held))
        case float(), int() | float():
            return _close(one, other, tolerance)
        case (Char() as small, int() as held) | (int() as held, Char() as small) if small < "\t":
            return ord(small) == held  # No text has these, so the type serves as a number.
        case (Byte() as signed, int() as held) | (int() as held, Byte() as signed):
            return held in (signed, signed & 0xFF)
        case (Unordered(), list() | tuple()) | (list() | tuple(), Unordered()):
            return _same_in_any_order(one, other, tolerance)
    return not isinstance(one, Unknown) and bool(one == other)


def _object(value: Value) -> Value:
    return value.target if isinstance(value, Reference) else value


def paired_fields(one: Value, other: Value, by_place: bool = True) -> list[tuple[Value, Value, Value]]:
    """Each with its name. They pair by name, and the rest by place if both have as many left.

    A field that one side lacks is opaque there. Beside a tuple, an object is its values, flattened.
    """
    if isinstance(one, dict) and isinstance(other, dict):
        names = {_loose(name): name for name in other}
        twins = {name: names[_loose(name)] for name in one if _loose(name) in names}
        ours, theirs = [x for x in one if x not in twins], [x for x in other if x not in twins.values()]
        if by_place and len(ours) == len(theirs):
            twins, theirs = twins | dict(zip(ours, theirs, strict=True)), []
        paired = [
            (name, each, other[twins[name]] if name in twins else Unknown.OPAQUE)
            for name, each in one.items()
        ]
        return (
            [*paired, *((name, Unknown.OPAQUE, other[name]) for name in theirs)]
            if twins or not by_place
            else []
        )
    for flatten in (_items, _leaves):
        if len(own := flatten(one)) == len(flat := flatten(other)):
            return [(place, *pair) for place, pair in enumerate(zip(own, flat, strict=True))]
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
    one, other = _read_as(one, other), _read_as(other, one)
    if Unknown.OPAQUE is one or Unknown.OPAQUE is other:
        return False
    if one is None or other is None:
        return True
    if isinstance(one, EVERYDAY_VALUES) or isinstance(other, EVERYDAY_VALUES):
        return compare(one, other).finds != "cannot compare"
    if isinstance(one, Instance) or isinstance(other, Instance):
        are_containers = all(isinstance(each, list | dict) for each in (one, other))
        return are_containers and (bool(paired_fields(one, other)) or not (one or other))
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
        fitting = (n for n, other in enumerate(unmatched) if _may_be(item, other, tolerance))
        partner = next(fitting, None)
        if partner is None:
            return False
        del unmatched[partner]
    return True


def _may_be(expected: Value, got: Value, tolerance: Tolerance) -> bool:
    found = compare(expected, got, tolerance)
    return found == SAME or (found.is_in_field and not found.differs)


def _rough_order(value: Value) -> tuple[float, str]:
    """Brings likely partners to the same position, which keeps the matching of large sets quick."""
    return (value, "") if isinstance(value, int | float) else (0, key_text(value))


def key_text(key: Value) -> str:
    """A dictionary's key as JSON prints it. Dates and decimals that are equal have one text."""
    if isinstance(key, date):
        return instant(key).isoformat().removesuffix("+00:00").removesuffix("T00:00:00")
    if isinstance(key, Decimal | time):
        return f"{key.normalize():f}" if isinstance(key, Decimal) else key.isoformat()
    plain = to_json(key)
    return plain if isinstance(plain, str) else json.dumps(plain)


def to_json(value: Value) -> Any:
    """A value as strict JSON for a report. What neither JSON nor a test can spell becomes a string."""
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
    return to_json(spelt(value)) if isinstance(value, EVERYDAY_VALUES) else value
