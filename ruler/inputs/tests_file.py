"""Tests: a JSON list, or JSON Lines, in the forms of docs/inputs.md."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Iterator

from ruler import limits
from ruler.errors import InputError, Place
from ruler.inputs.decoding import FilePath, decode, plain_lines, read_bytes
from ruler.inputs.json_text import JsonText, kind_of
from ruler.inputs.markdown import code_block
from ruler.running.contract import Call, Test
from ruler.values import everyday
from ruler.values.model import MADE, MAP, RESULT, Value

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
    calls: list[Test | Call] = [test, *(test.calls or ())]
    if odd := [each.kwargs for each in calls if not isinstance(each.kwargs, dict | None)]:
        return f'has {kind_of(odd[0])} as "kwargs", not an object'
    values = [[each.args, [*(each.kwargs or {}).values()]] for each in calls]
    return next(_faults_within([values, [each.on for each in test.calls or ()]]), test)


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
        if not isinstance(call.get("on"), dict | list | str | None):
            return f'has a call, number {number}, with {kind_of(call["on"])} as "on", not an object'
    return None


def _faults_within(value: Value) -> Iterator[str]:
    """What is wrong with each spelling with a `$` in a value, at any depth."""
    if isinstance(value, dict) and len(value) == 1 and value.keys() & {MADE, RESULT}:
        if isinstance(fault := _test_or_fault(*value.values()), str):
            yield f"holds a test that {fault}"
    elif isinstance(value, list | dict):
        if isinstance(value, dict) and value.keys() == {MAP}:
            yield from _faults_of_map(value[MAP])
        elif everyday.key_of(value):
            try:
                everyday.read(value)  # type: ignore[arg-type]
            except ValueError as error:
                yield f"has {error}"
        for each in value.values() if isinstance(value, dict) else value:
            yield from _faults_within(each)


def _faults_of_map(entries: Value) -> Iterator[str]:
    if not isinstance(entries, list):
        yield f'has {kind_of(entries)} as "{MAP}", not a list of [key, value] pairs'
        return
    keys: set[str] = set()
    for number, entry in enumerate(entries, 1):
        if not isinstance(entry, list) or len(entry) != 2:
            yield f'has a "{MAP}" whose entry {number} is not a [key, value] pair'
        elif (key := json.dumps(entry[0], ensure_ascii=False, sort_keys=True)) in keys:
            yield f'has a "{MAP}" that gives the key {key} twice'
        else:
            keys.add(key)
