"""The values at which spellings are likely to part, for holes of the kinds that a check shows."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, product

from ruler.authoring.traits import Row
from ruler.grouping import first_of_each, grouped
from ruler.values.model import Unordered, Value
from ruler.values.types import Type

_INTEGERS = (0, -1, 1, 2, -2, 5, -8, 18, 33)
_LARGE_INTEGERS = (2**24 + 1, 2**31 - 1, -(2**31), 6 * 10**9, -6 * 10**9, (2**26 + 1) ** 2 - 1, 2**53 + 3)
_FLOATS = (0.0, -1.0, 0.5, -0.5, 1.5, 2.5, -2.5, 0.125, 2.675, 0.0078125, 0.49999999999999994, -2.7, 1e-7)
_LARGE_FLOATS = (1250.0, 1234567.5, 12000000.0, 2.0**29, 2.0**31 + 0.5, 1e16, 1e21)
_CHARACTERS = ("a", "Z", "0", "9", " ", "\t", "\n", ".", "_", "$", "é", "É")
_TEXTS = (
    *("", " ", "a", " ab  cd ", "\tab\n", "ab\r\ncd\n", "ab\fcd", "\u00a0ab\u00a0", "$$", ".", "a-c", "\\"),
    *("-12", "A1", "it's a1b", "élan Élan"),
)
_NUMERALS = ("0", " 11 ", "11\n", "+11", "011", "-0", "1e3", "0b11", "0x1f", "6000000000")
_NUMERAL = re.compile(r"-?[\d.]+")
_LONG = 20
"""Up to 16 items, some libraries sort in another way."""
_ITEMS: Mapping[str, Sequence[Sequence[Value]]] = {
    "int": (
        *([7], [3, 1, 2], [2, 2, 1], [0, -3, 0], [10, 9, 100], [2 * 10**9, -2 * 10**9]),
        [k * 7 % _LONG + 1 for k in range(_LONG)],
    ),
    "float": ([0.5], [2.5, -2.5, 0.0], [10.5, 9.5, 9.5]),
    "bool": ([False], [True, False, True]),
    "char": (["a"], ["b", "a", "b"], ["a", " ", "Z"], ["é", "e"]),
    "string": (["ab"], ["cd", "ab", "cd"], ["", "b", "ab"], ["b", "B", "a"], ["10", "9"], ["é", "z"]),
}
_PAIRED = 2
"""The first values of each kind, such as zero and a negative number, are also tried in pairs."""


def rows_around(base: Row, kinds: Mapping[str, Type], large: Collection[str]) -> list[Row]:
    """The base with other values in one of the holes of `kinds`, in two, or in all of one kind.

    Only the holes in `large` get large numbers.
    """
    pools = {name: _values_for(base[name], kind, name in large) for name, kind in kinds.items()}
    changes: list[Row] = [{}, *({name: value} for name, pool in pools.items() for value in pool)]
    for one, other in combinations(pools, 2):
        pairs = product(pools[one][:_PAIRED], pools[other][:_PAIRED])
        changes += ({one: first, other: second} for first, second in pairs)
    for names in grouped((outline(kind), name) for name, kind in kinds.items()).values():
        changes += (dict.fromkeys(names, value) for value in min((pools[x] for x in names), key=len))
    if len(whole := [name for name in large if kinds[name].name == "int"]) > 1:
        changes.append({name: 2 * 10**9 + 11 * place for place, name in enumerate(whole)})
    return first_of_each(({**base, **change} for change in changes), repr)


def outline(kind: Type | None) -> tuple[str, ...]:
    """Its name, and those of the items inside it in turn."""
    return (kind.name, *outline(kind.item)) if kind else ()


def _values_for(usual: Value, kind: Type, large: bool) -> list[Value]:
    match kind.name:
        case "bool":
            return [False, True]
        case "int":
            return [*_INTEGERS, *_LARGE_INTEGERS * large]
        case "float":
            return [*_FLOATS, *_LARGE_FLOATS * large]
        case "char":
            return [*_CHARACTERS]
        case "string":
            return [*_TEXTS, usual * 2, usual + "\n", *(_NUMERALS if _NUMERAL.fullmatch(usual) else ())]
        case "set":
            return [Unordered(first_of_each(each, repr)) for each in _lists_for(usual, kind.item)]
        case "map":
            return list(_maps_for(usual, kind.item))
    return list(_lists_for(usual, kind.item))


def _lists_for(usual: Sequence[Value], item: Type | None) -> Iterator[list[Value]]:
    yield []
    if item and item.name == "list" and usual:
        yield from _tables_for(usual[0], item.item)
    elif not item or item.name in _ITEMS:
        yield from map(list, _ITEMS[item.name if item else "int"])
    yield [*usual, *usual]


def _tables_for(row: Sequence[Value], cell: Type | None) -> Iterator[list[Value]]:
    """Rows as wide as the usual one that differ in one column, then wider, ragged and empty ones."""
    if not cell or cell.name not in _ITEMS:
        return
    for cells in _ITEMS[cell.name]:
        for column in range(len(row)):
            yield [[*row[:column], each, *row[column + 1 :]] for each in cells]
    yield [[*row, each] for each in _ITEMS[cell.name][1]]
    yield [[*row, *row], list(row)]
    yield [list(row), []]


def _maps_for(usual: Mapping[str, Value], item: Type | None) -> Iterator[dict[str, Value]]:
    yield {}
    for value in list(usual.values())[:1]:
        others = _values_for(value, item, False)[:_PAIRED] if item else []
        yield from (dict.fromkeys(usual, other) for other in others)
        yield {"zz": value, **usual}
        yield {"zz": value, "7": value}
