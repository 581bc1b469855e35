"""Tests that are one step simpler, and tests cut short or thinned out."""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import islice

from ruler.generating.inputs import simpler
from ruler.running.contract import Call, Test
from ruler.values.model import MADE, RESULT, Value

_FOR_EACH_VALUE = 12


def up_to(test: Test, position: int) -> Test:
    """With no call after that one."""
    return replace(test, calls=test.calls and test.calls[: position + 1])


def without(test: Test, positions: Container[int]) -> Test:
    return replace(
        test, calls=test.calls and tuple(each for n, each in enumerate(test.calls) if n not in positions)
    )


def with_fewer_calls(test: Test) -> Iterator[Test]:
    """The last stays. Long runs go first."""
    count = size = len(test.calls or ()) - 1
    while size > 0:
        yield from (without(test, range(start, min(start + size, count))) for start in range(0, count, size))
        size //= 2


def with_simpler_values(test: Test) -> Iterator[Test]:
    yield from (replace(test, args=args) for args in _simpler_arguments(test.args or []))
    for n, (method, given) in list(enumerate(calls := test.calls or ()))[-3:]:
        for args in _simpler_arguments(given):
            yield replace(test, calls=(*calls[:n], Call(method, args), *calls[n + 1 :]))


def _simpler_arguments(args: list[Value]) -> Iterator[list[Value]]:
    lengths = [len(each) for each in args if isinstance(each, list)]
    for length in {each for each in lengths if lengths.count(each) > 1 and each}:
        for kept in (length // 2, length - 1):
            yield [each[:kept] if isinstance(each, list) and len(each) == length else each for each in args]
    for place, value in enumerate(args):
        for each in islice(_simpler(value), _FOR_EACH_VALUE):
            yield [*args[:place], each, *args[place + 1 :]]


def _simpler(value: Value) -> Iterator[Value]:
    if isinstance(value, dict):
        for key in value.keys() & {MADE, RESULT}:
            inner = Test.of_json(value[key])
            yield from (
                {key: each.to_json()} for each in (*with_fewer_calls(inner), *with_simpler_values(inner))
            )
        return
    if isinstance(value, list | str) and value:
        half, quarter = len(value) // 2, (len(value) + 3) // 4
        yield from (value[:half], value[half:], value[quarter:], value[:-quarter])
    if isinstance(value, list) and any(isinstance(each, dict) for each in value):
        yield from (
            [*value[:n], each, *value[n + 1 :]] for n, item in enumerate(value) for each in _simpler(item)
        )
    else:
        yield from simpler(value)
