"""Tests that are one step simpler. This works on values, so steered tests shrink like drawn ones."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from ruler.generating.editing import is_spelling, size_of, with_arguments_at, with_call, without
from ruler.running.contract import Call, Test
from ruler.values.model import MADE, RESULT, Value

_CUTS = 12
"""Single items that are taken out of one list or text."""
_ITEMS = 8
"""Those of one list that are made simpler."""


def with_fewer_calls(test: Test) -> Iterator[Test]:
    """The last stays, unless it is on another object, which may do alone. Long runs go first."""
    calls = test.calls or ()
    if test.is_of_functions and len(calls) == 1 and calls[0].on is None:
        yield Test(calls[0].args, entry=calls[0].method, kwargs=calls[0].kwargs)
    if calls and (other := _other_object(calls[-1])):
        yield from (other, replace(other, calls=(*(other.calls or ()), calls[-1]._replace(on=None))))
    yield from _without_runs(test, len(calls) - 1)
    for n, call in enumerate(calls):
        if other := _other_object(call):
            fewer = ({MADE: each.to_json()} for each in _without_runs(other, len(other.calls or ())))
            own = [] if test.is_of_functions else [None]
            yield from (with_call(test, n, call._replace(on=each)) for each in (*own, *fewer))


def _other_object(call: Call) -> Test | None:
    return Test.of_json(call.on[MADE]) if isinstance(call.on, dict) and call.on.keys() == {MADE} else None


def _without_runs(test: Test, count: int) -> Iterator[Test]:
    """Of its first so many calls."""
    size = count
    while size > 0:
        yield from (without(test, range(start, min(start + size, count))) for start in range(0, count, size))
        size //= 2


def with_simpler_values(test: Test) -> list[Test]:
    """In its own arguments, or in those of its last calls. The simplest come first."""
    found = [replace(test, args=args) for args in _simpler_arguments(test.args or [])]
    for n, call in list(enumerate(test.calls or ()))[-3:]:
        found += (with_arguments_at(test, n, args) for args in _simpler_arguments(call.args))
        found += (with_call(test, n, call._replace(on=other)) for other in _simpler(call.on))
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


def _is_long(value: Value) -> bool:
    """A list that is no tuple."""
    return isinstance(value, list) and len(value) > 4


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
    elif isinstance(value, dict) and not is_spelling(value):
        for key, item in [*value.items()][:_ITEMS]:
            yield from (value | {key: each} for each in _simpler(item))
            yield from (
                value | {key: item[:a] + item[b:]} for a, b in _cuts(len(item) if _is_long(item) else 0)
            )
    elif isinstance(value, dict):
        for key in value.keys() & {MADE, RESULT}:
            inner = Test.of_json(value[key])
            fewer = _without_runs(inner, len(inner.calls or ()) - (key == RESULT))
            simpler = (*fewer, *with_simpler_values(inner)[:_CUTS])
            yield from ({key: each.to_json()} for each in simpler)
