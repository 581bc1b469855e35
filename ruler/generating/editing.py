"""Measures tests, and makes one test of another."""

from __future__ import annotations

import json
from collections.abc import Container, Iterable
from dataclasses import replace

from ruler.running.contract import Call, Test
from ruler.values.model import MADE, POINTER, RESULT, Value


def text_of(test: Test) -> str:
    """How a test is stored, and told from others."""
    return json.dumps(test.to_json())


def distinct(tests: Iterable[Test], known: Iterable[Test] = ()) -> list[Test]:
    seen = {*map(text_of, known)}
    return [test for text, test in {text_of(test): test for test in tests}.items() if text not in seen]


def size_of(test: Test) -> tuple[float, str]:
    """A guess at the length of its trace that is the same on every run."""
    text = text_of(test)
    args = [x for each in test.calls or () for x in each.args] if test.is_of_functions else test.args
    numbers = [abs(value) for value in args or () if isinstance(value, int | float)]
    numbers += (int(word[:4]) for word in test.stdin.partition("\n")[0].split() if word.isdecimal())
    return len(text) + sum(min(number, 1000) for number in numbers if number == number), text


def is_plain(test: Test) -> bool:
    """Whether it only calls functions on plain values, or runs a whole program. Such a test is cheap."""
    text = str(test.calls if test.is_of_functions else test.args)
    return (test.calls is None or test.is_of_functions) and not any(key in text for key in (MADE, RESULT))


def is_plain_call(call: Call) -> bool:
    """Whether it needs no object but the test's own, and so fits into any sequence of that class."""
    return call.on is None and not any(key in str(call.args) for key in (MADE, RESULT, POINTER))


def is_spelling(value: Value) -> bool:
    """Whether it stands for what JSON lacks, such as a date, and so is not to be edited as a map."""
    return isinstance(value, dict) and len(value) == 1 and str(next(iter(value))).startswith("$")


def arguments(test: Test) -> list[Value]:
    """Those of its last call."""
    return test.calls[-1].args if test.calls else test.args or []


def last_input(test: Test) -> tuple[int, list[Value]]:
    """The position and the arguments of its last call that has any. The making of its object is at -1."""
    given = ((nth, each.args) for nth, each in reversed([*enumerate(test.calls or ())]) if each.args)
    return next(given, (-1, [] if test.is_on else test.args or []))


def with_arguments(test: Test, args: list[Value]) -> Test:
    """The same test, with these for its last call."""
    return with_arguments_at(test, len(test.calls or ()) - 1, args)


def with_call(test: Test, position: int, call: Call) -> Test:
    return replace(test, calls=tuple(call if n == position else x for n, x in enumerate(test.calls or ())))


def with_arguments_at(test: Test, position: int, args: list[Value]) -> Test:
    """With these for the call at that position, or at -1 for its object."""
    if position < 0 or not test.calls:
        return replace(test, args=args)
    return with_call(test, position, test.calls[position]._replace(args=args))


def up_to(test: Test, position: int) -> Test:
    """The same test, with no call after the one at that position."""
    return replace(test, calls=test.calls and test.calls[: position + 1])


def without(test: Test, positions: Container[int]) -> Test:
    return replace(
        test, calls=test.calls and tuple(each for n, each in enumerate(test.calls) if n not in positions)
    )
