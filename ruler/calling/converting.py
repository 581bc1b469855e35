"""Gives a test's value the form that one side's type asks for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from difflib import SequenceMatcher

from ruler.syntax.literals import loose_spelling
from ruler.values import everyday
from ruler.values.kinds import as_pair, instant, is_imaginary_first
from ruler.values.model import MADE, MAP, POINTER, RESULT, Value
from ruler.values.types import Type

_ALIKE = 0.54
"""The share of their letters that two names for one field have in common."""


def as_everyday(value: Value, own: Type | None) -> Value:
    """A plain value for an everyday type as a test would spell it. Any other stays as it is."""
    name = own.name if own and not everyday.key_of(value) else ""
    if name == "decimal" and type(value) in (int, float):
        found = {everyday.DECIMAL: str(value)}
    elif name in ("date", "time", "clock", "decimal") and isinstance(value, str):
        found = {f"${name}": value}
    elif name == "complex":
        found = {everyday.COMPLEX: as_pair(value)}
    else:
        return value
    with suppress(ValueError):
        everyday.read(found)
        return found
    return value


def converted(value: Value, own: Type | None, fields: Sequence[str]) -> Value:
    """A date, a decimal or a complex number as a type holds it. `fields` are the type's, if it has any."""
    match value, own and own.name:
        case datetime(), "date" if instant(value.date()) == value:
            return value.date()
        case date(), "time":
            return instant(value)
        case Decimal(), "float" | "int":
            return int(value) if own and own.name == "int" and value == int(value) else float(value)
        case complex(), "object" | "record" if len(fields) == 2:
            return dict(zip(fields, as_pair(value)[:: -1 if is_imaginary_first(fields) else 1], strict=True))
        case complex(), "map":
            return {"real": value.real, "imag": value.imag}
        case complex(), "list" | "tuple":
            return as_pair(value)
    return value


def refined(own: Type | None, used: Type | None, other: Type | None) -> Type | None:
    """Where the other side has a class or a complex number, how this one uses a value says what it takes."""
    if not (used and other):
        return own
    if other.name in ("object", "complex"):
        is_open = not own or own.name == "any" or (own.name == "map" and used.fields)
        if is_open and used.name == "foreign":
            return Type("record", variant="attributes")
        return used if is_open and not used.is_scalar else own
    inner = refined(own and own.item, used.item, other.item)
    return replace(own or other, item=inner) if inner and inner is not (own and own.item) else own


def paired_names(keys: Sequence[str], fields: Sequence[str]) -> dict[str, str]:
    """For each key, the field that is spelt like it, or much like it, or else the next that is left."""
    loose = {loose_spelling(each): each for each in fields}
    found = {key: loose.pop(loose_spelling(key)) for key in keys if loose_spelling(key) in loose}
    left = [key for key in keys if key not in found]
    likenesses = [(SequenceMatcher(None, loose_spelling(x), y).ratio(), x, y) for x in left for y in loose]
    for likeness, key, name in sorted(likenesses, key=lambda each: -each[0]):
        if likeness >= _ALIKE and key not in found and name in loose:
            found[key] = loose.pop(name)
    return found | dict(zip((key for key in left if key not in found), loose.values(), strict=False))


def leaves(value: dict[str, Value]) -> Iterator[Value]:
    for each in value.values():
        is_whole = (
            not isinstance(each, dict) or everyday.key_of(each) or each.keys() & {MADE, RESULT, POINTER, MAP}
        )
        yield from [each] if is_whole else leaves(each)
