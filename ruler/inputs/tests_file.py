"""Tests: a JSON list, or JSON Lines, of `{"args": [...]}` or `{"stdin": "..."}`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from ruler import limits
from ruler.errors import InputError, Place
from ruler.inputs.decoding import FilePath, decode, plain_lines, read_bytes
from ruler.inputs.json_text import JsonText, kind_of
from ruler.inputs.markdown import code_block
from ruler.running.contract import Test

_FORMS = 'a test is {"args": [...]} for a function, or {"stdin": "..."} for a whole program'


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
    """Tests from JSON values. Keys beside `args` and `stdin`, such as an expected output, are not read."""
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
    args, stdin = item.get("args"), item.get("stdin")
    if args is None and stdin is None:
        return 'has neither "args" nor "stdin"'
    if args is not None and stdin:
        return 'has both "args" and "stdin"'
    if args is not None:
        return Test(args) if isinstance(args, list) else f'has {kind_of(args)} as "args", not a list'
    return Test(stdin=stdin) if isinstance(stdin, str) else f'has {kind_of(stdin)} as "stdin", not a string'
