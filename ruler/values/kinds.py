"""Compares an everyday value with whatever another language holds it as."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from ruler.values.everyday import Called, File, Pattern
from ruler.values.model import Value

EVERYDAY_VALUES = (date, time, timedelta, Decimal, complex, Called, File, Pattern)

_MILLISECOND = timedelta(milliseconds=1)
"""JavaScript's dates hold no less."""
_DIGITS_OF_DECIMALS = Decimal("1e-15")
"""Libraries divide to 16 digits or more."""


def same_everyday(one: Value, other: Value, tolerance: float) -> bool | None:
    """None where they cannot be compared. `tolerance` is for a decimal beside a float."""
    if not isinstance(one, EVERYDAY_VALUES):
        one, other = other, one
    match one, other:
        case _, None | bool():
            return False
        case date(), date():
            return abs(instant(one) - instant(other)) < _MILLISECOND
        case time(), time():
            return abs(datetime.combine(date.min, one) - datetime.combine(date.min, other)) < _MILLISECOND
        case date() | time() | Decimal(), str():
            read = _read(one, other)
            return None if read is None else same_everyday(one, read, tolerance)
        case timedelta(), timedelta():
            return abs(one.total_seconds() - other.total_seconds()) < _MILLISECOND.total_seconds()
        case timedelta(), int() | float():  # A plain number may count seconds or milliseconds.
            return any(_is_near(Decimal(one.total_seconds() * n), float(other), tolerance) for n in (1, 1000))
        case Decimal(), Decimal() | int() | float():
            return _is_near(one, other, tolerance)
        case Pattern(), Pattern():  # Two spellings may well mean the same.
            return _plain(one) == _plain(other) or None
        case File(), File():
            return one == other
        case Called(), Called():  # Only a judge who knows the function can tell whether its calls matter.
            return True
    return None


def instant(value: date) -> datetime:
    found = value if isinstance(value, datetime) else datetime.combine(value, time())
    return found if found.tzinfo else found.replace(tzinfo=UTC)


def _read(like: Value, text: str) -> Value:
    try:
        if isinstance(like, Decimal):
            return Decimal(text)
        if isinstance(like, time):
            return time.fromisoformat(text).replace(tzinfo=None)
        return datetime.fromisoformat(text)
    except (ValueError, ArithmeticError):
        return None


def _is_near(one: Decimal, other: Decimal | float, tolerance: float) -> bool:
    exact = Decimal(other)
    if not (one.is_finite() and exact.is_finite()):
        return (one.is_nan() and exact.is_nan()) or str(one) == str(exact)
    if isinstance(other, float):
        return math.isclose(one, other, rel_tol=tolerance, abs_tol=1e-9)
    has_fractions = all(each != each.to_integral_value() for each in (one, exact))
    return one == exact or (has_fractions and abs(one - exact) <= abs(one) * _DIGITS_OF_DECIMALS)


def _plain(pattern: Pattern) -> str:
    return re.sub(r"(?<=\(\?)P(?=<)|\\(?=/)", "", pattern.text)


def is_imaginary_first(names: Sequence[Value]) -> bool:
    """Of the two fields that hold a complex number."""
    return str(names[0]).lstrip("_").lower().startswith("i")


def as_pair(value: Value) -> Value:
    """A complex number, an object that may hold one, or a real number, as its two parts."""
    if isinstance(value, dict) and len(value) == 2:
        return [*value.values()][:: -1 if is_imaginary_first([*value]) else 1]
    is_number = isinstance(value, complex | float) or type(value) is int
    return [value.real, value.imag] if is_number else value
