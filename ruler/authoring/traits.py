"""What is unusual about a value, and so which values a caveat's `on` speaks for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import TypeAlias

from ruler.authoring.fitting import meets
from ruler.rules.model import Caveat, Constraint
from ruler.values.model import Value
from ruler.values.types import type_of

Row: TypeAlias = Mapping[str, Value]
"""A value for each hole, by its name without the `$`."""

_NEGATIVE = "negative"
_ITEM = "an item that is "
_OF_TEXT = {
    "empty": r"\A\Z",
    "outside ASCII": r"[^\0-\x7f]",
    "a dollar": r"\$",
    "a line break or a tab": r"[\0-\x1f]",
    "a space": " ",
    "a sign": r"[^\w\s]",
    "a digit": r"\d",
    "a capital": "[A-Z]",
    "several characters": r"(?s)..",
}
_PLAIN = ("several characters", "text", "a float", "positive", "a truth value")
"""These say no more than the kind of a value."""
_SHORT = 16


def excuses(caveat: Caveat, row: Row, usual: Row) -> bool:
    """Whether the row is among the values that the caveat names. One that names none excuses none.

    `usual` are the values of a check, beside which those of an `on` are read.
    """
    if caveat.unless and satisfies(caveat.unless, row):
        return False
    if not caveat.partings:
        return bool(caveat.unless)
    return any(is_like(each.values, row, usual) for each in caveat.partings)


def satisfies(constraints: Sequence[Constraint], row: Row) -> bool:
    values = ((row.get(each.hole.lstrip("$")), each.choices) for each in constraints)
    return all((kind := type_of(value)) and meets(kind, value, choices) for value, choices in values)


def is_like(named: Row, row: Row, usual: Row) -> bool:
    """Whether each hole has what is most unusual about the value named for it, and its sign."""
    if not named.keys() <= row.keys():
        return False
    return all(_about(name, {**usual, **named}, usual) <= set(_traits(name, row)) for name in named)


def _about(name: str, row: Row, usual: Row) -> set[str]:
    own = list(_of_value(row[name]))
    unusual = [each for each in own if each not in (_NEGATIVE, *_PLAIN)]
    if _NEGATIVE in own:
        return {_NEGATIVE, *unusual[:1]}
    relations = [each for each in _beside_others(name, row) if each not in _beside_others(name, usual)]
    return set((unusual or relations or own)[:1])


def _traits(name: str, row: Row) -> Iterator[str]:
    yield from _of_value(row[name])
    yield from _beside_others(name, row)


def _of_value(value: Value) -> Iterator[str]:
    """The most unusual first."""
    match value:
        case bool():
            yield "a truth value"
        case int() | float():
            yield from _of_number(value)
        case str():
            yield from (trait for trait, pattern in _OF_TEXT.items() if re.search(pattern, value))
            yield "text"
        case dict():
            yield from ["empty"] * (not value)
            yield from ["keys out of order"] * (list(value) != sorted(value))
            yield from _of_items(list(value.values()))
        case list():
            yield from ["empty"] * (not value)
            yield from _of_items(value)


def _of_number(value: float) -> Iterator[str]:
    size, is_whole = abs(value), isinstance(value, int) or value.is_integer()
    traits = {
        "past 2^53": size > 2**53,
        "past 32 bits": size >= 2**31,
        "large": size >= 10**6,
        "tiny": 0 < size < 0.001,
        "next to a tie": 0 < abs(size % 1 - 0.5) < 1e-9,
        "a tie": not is_whole and repr(size).endswith("5"),
        "zero": not size,
        "past 16": is_whole and size > _SHORT,
        _NEGATIVE: value < 0,
        "a float": isinstance(value, float),
        "positive": value > 0,
    }
    return (trait for trait, holds in traits.items() if holds)


def _of_items(items: Sequence[Value]) -> Iterator[str]:
    yield from ["long"] * (len(items) > _SHORT)
    inner = {trait.removeprefix(_ITEM) for each in items for trait in _of_value(each)} - {*_PLAIN}
    for trait in (*_OF_TEXT, "past 32 bits", "large", _NEGATIVE, "zero"):
        yield from [_ITEM + trait] * (trait in inner)
    rows = [each for each in items if isinstance(each, list)]
    yield from ["ragged"] * (len(set(map(len, rows))) > 1)
    yield from ["ties"] * any(_are_tied(*pair) for pair in combinations(items, 2))
    yield from ["one item"] * (len(items) == 1)
    yield "nested" if rows else "a collection"


def _are_tied(one: Value, other: Value) -> bool:
    if isinstance(one, list) and isinstance(other, list):
        return any(map(_are_tied, one, other))
    return bool(one == other)


def _beside_others(name: str, row: Row) -> Iterator[str]:
    value = row[name]
    others = [each for other, each in row.items() if other != name]
    if type(value) is int:
        earlier = list(row.values())[: list(row).index(name)]
        yield from ["past the end"] * any(isinstance(x, list | str) and value >= len(x) for x in others)
        yield from ["below an earlier one"] * any(type(x) is int and value < x for x in earlier)
    if isinstance(value, list):
        yield from ["another length"] * any(isinstance(x, list) and len(x) != len(value) for x in others)
    else:
        holders = (list | dict | str) if isinstance(value, str) else (list | dict)
        yield from ["absent"] * any(isinstance(x, holders) and value not in _members(x) for x in others)


def _members(holder: Value) -> Value:
    return holder if isinstance(holder, str) else list(holder)
