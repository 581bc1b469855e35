"""Tests: a JSON list, or JSON Lines, in the forms of docs/inputs.md."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator

from ruler import limits
from ruler.errors import InputError, Place
from ruler.inputs.decoding import FilePath, decode, plain_lines, read_bytes
from ruler.inputs.json_text import JsonText, kind_of
from ruler.inputs.markdown import code_block
from ruler.running.contract import Test
from ruler.values.model import MADE, RESULT, Value

_FORMS = (
    'a test is {"args": [...]} for a function, or {"stdin": "..."} for a whole program, '
    'or {"new": [...], "calls": [...]} for a class'
)


def read_tests(path: FilePath, encoding: str | None = None) -> tuple[Test, ...]:
    return decode_tests(read_bytes(path, limits.CASE_BYTES), os.fspath(path), encoding)


def decode_tests(data: bytes, path: str, encoding: str | None = None) -> tuple[Test, ...]:
    return parse_tests(plain_lines(decode(data, path, encoding)[0]), path)


def parse_tests(text: str, path: str) -> tuple[Test, ...]:
    if "```" in text and not text.lstrip().startswith(("[", "{")):
        lines = text.split("\n")
        text = code_block(lines, None, path).alone(lines)
    document = JsonText(text, path)
    items = list(document.items())
    if not items:
        raise InputError("there are no tests in it", Place(path), _FORMS)
    return checked_tests((item for item, _ in items), lambda index: document.place(items[index][1]))


def checked_tests(items: Iterable[object], place_of: Callable[[int], Place]) -> tuple[Test, ...]:
    """Tests from JSON values. Other keys, such as an expected output, are not read."""
    tests: list[Test] = []
    for index, item in enumerate(items):
        test = _test_or_fault(item)
        if isinstance(test, str):
            raise InputError(f"test {index + 1} {test}", place_of(index), _FORMS)
        if tests and (test.args is None) != (tests[0].args is None):
            cause = f'test {index + 1} is not of the kind of test 1: "args" and "stdin" do not mix'
            raise InputError(cause, place_of(index), _FORMS)
        tests.append(test)
    return tuple(tests)


def _test_or_fault(item: object) -> Test | str:
    if not isinstance(item, dict):
        return f"is {kind_of(item)}, not an object"
    fault = (
        _fault_of_object(item) if item.get("args") is None and item.keys() & {"new", "on"} else _fault(item)
    )
    if not fault and not isinstance(item.get("entry"), str | None):
        fault = f'has {kind_of(item["entry"])} as "entry", not a name'
    if fault:
        return fault
    test = Test.of_json(item)
    inner = map(_test_or_fault, _inner_tests([test.args, [each.args for each in test.calls or ()]]))
    return next((f"holds a test that {each}" for each in inner if isinstance(each, str)), test)


def _fault(item: dict[str, Value]) -> str | None:
    args, stdin = item.get("args"), item.get("stdin")
    if args is None and stdin is None:
        return 'has neither "args" nor "stdin"' if "calls" not in item else 'has "calls", but no "new"'
    if args is not None and stdin:
        return 'has both "args" and "stdin"'
    if args is not None:
        return None if isinstance(args, list) else f'has {kind_of(args)} as "args", not a list'
    return None if isinstance(stdin, str) else f'has {kind_of(stdin)} as "stdin", not a string'


def _fault_of_object(item: dict[str, Value]) -> str | None:
    for key in ("new", "calls"):
        if not isinstance(item.get(key, []), list):
            return f'has {kind_of(item[key])} as "{key}", not a list'
    for number, call in enumerate(item.get("calls", ()), 1):
        is_named = isinstance(call, dict) and isinstance(call.get("method"), str)
        if not is_named or not isinstance(call.get("args", []), list):
            return f'has a call, number {number}, that is not {{"method": "name", "args": [...]}}'
    return None


def _inner_tests(value: Value) -> Iterator[object]:
    if isinstance(value, dict) and len(value) == 1 and value.keys() & {MADE, RESULT}:
        yield from value.values()
    elif isinstance(value, list | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _inner_tests(each)
