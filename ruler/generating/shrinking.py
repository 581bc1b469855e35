"""Tests that are one step simpler. This works on values, so steered tests shrink like drawn ones."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from ruler.generating.editing import size_of, without
from ruler.running.contract import Call, Test
from ruler.values.model import MADE, RESULT, Value

_CUTS = 12
"""Single items that are taken out of one list or text."""
_ITEMS = 8
"""Those of one list that are made simpler."""


def with_fewer_calls(test: Test) -> Iterator[Test]:
    """The last stays. Long runs go first."""
    count = size = len(test.calls or ()) - 1
    while size > 0:
        yield from (without(test, range(start, min(start + size, count))) for start in range(0, count, size))
        size //= 2


def with_simpler_values(test: Test) -> list[Test]:
    """In its own arguments, or in those of its last calls. The simplest come first."""
    found = [replace(test, args=args) for args in _simpler_arguments(test.args or [])]
    for n, (method, given) in list(enumerate(calls := test.calls or ()))[-3:]:
        simpler = (Call(method, args) for args in _simpler_arguments(given))
        found += (replace(test, calls=(*calls[:n], each, *calls[n + 1 :])) for each in simpler)
    return sorted(found, key=size_of)


def _simpler_arguments(args: list[Value]) -> Iterator[list[Value]]:
    """Lists of one length shrink together, and with the integers that are that length."""
    lengths = {len(each) for each in args if isinstance(each, list)}
    for length in sorted(lengths):
        for start, stop in _cuts(length):
            yield [_shortened(each, start, stop, length) for each in args]
    for place, value in enumerate(args):
        if not (type(value) is int and value in lengths):
            yield from ([*args[:place], each, *args[place + 1 :]] for each in _simpler(value))


def _cuts(length: int) -> list[tuple[int, int]]:
    """The stretches to take out: a half or a quarter from either end, or one item."""
    sizes = ((length + 1) // 2, (length + 3) // 4) if length else ()
    ends = [cut for size in sizes for cut in ((0, size), (length - size, length))]
    return list(dict.fromkeys([*ends, *((place, place + 1) for place in range(min(length, _CUTS)))]))


def _shortened(value: Value, start: int, stop: int, length: int) -> Value:
    if isinstance(value, list) and len(value) == length:
        return value[:start] + value[stop:]
    return length - (stop - start) if type(value) is int and value == length else value


def _simpler(value: Value) -> Iterator[Value]:
    """A list keeps its length here, and a text is never emptied, since it may be a character."""
    if type(value) is int and value:
        sign, size = 1 if value > 0 else -1, abs(value)
        yield from {0, sign * math.isqrt(size), sign * (size // 2), value - sign, size} - {value}
    elif isinstance(value, str) and value[1:]:
        yield from (value[:start] + value[stop:] for start, stop in _cuts(len(value)))
    elif isinstance(value, list):
        for place, item in enumerate(value[:_ITEMS]):
            yield from ([*value[:place], each, *value[place + 1 :]] for each in _simpler(item))
    elif isinstance(value, dict):
        for key in value.keys() & {MADE, RESULT}:
            inner = Test.of_json(value[key])
            simpler = (*with_fewer_calls(inner), *with_simpler_values(inner)[:_CUTS])
            yield from ({key: each.to_json()} for each in simpler)
