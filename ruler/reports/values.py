"""Tests and traced values, for a person to read."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from enum import Enum
from typing import Any

from ruler.reports.json import jsonable
from ruler.values.model import MADE

LONGEST_VALUE = 200
MOST_CALLS = 12
"""How many calls of one test are shown, where there is no room for all."""


def value_text(value: Any, most: int = LONGEST_VALUE) -> str:
    plain = jsonable(value)
    return cut(plain if isinstance(value, Enum) else json.dumps(plain, ensure_ascii=False), most)


def cut(text: str, most: int, ellipsis: str = "...") -> str:
    return text if len(text) <= most else text[: most - len(ellipsis)] + ellipsis


def calls_of(test: Mapping[str, Any], most: int | None = None) -> list[str]:
    """A sequence, call by call: `new Cache(2)`, `.get(1)`; or `add(1);`, `total();`. Of too many, the last
    `most`. Empty for any other test."""
    if not test.get("calls"):
        return []
    calls = [_step(each, has_object=test.get("on", True) is not None) for each in test["calls"]]
    first = calls.pop(0) if test.get("on", True) is None else _made(test)
    if most and len(calls) > most + 1:
        calls[:-most] = [f"... {len(calls) - most:,} calls ..."]
    return [first, *calls]


def _made(test: Mapping[str, Any]) -> str:
    if "on" in test:
        return value_text(test["on"])
    return _call(f"new {test.get('entry', '')}", test.get("new", test.get("args")), test.get("kwargs"))


def _step(call: Mapping[str, Any], has_object: bool) -> str:
    """One on another object is an aside: `[meanwhile new Cache(3).get(1)]`."""
    name, other = str(call.get("method")), call.get("on")
    text = _call(name if other is None else name.rpartition(".")[2], call.get("args"), call.get("kwargs"))
    if other is None:
        return f".{text}" if has_object else f"{text};"
    inner = other.get(MADE) if isinstance(other, Mapping) else None
    made = "".join(calls_of(inner, MOST_CALLS)) or _made(inner) if inner else value_text(other)
    return f"[meanwhile {made}.{text}]" if has_object else f"{made}.{text};"


def first_difference(source: Any, target: Any) -> tuple[str, Any, Any] | None:
    """Where two values too long to show first differ, as `.next.items[3]`, and what each has there."""
    if max(len(value_text(each)) for each in (source, target)) < LONGEST_VALUE:
        return None
    way, source, target = "", jsonable(source), jsonable(target)
    while step := next((each for each in _members(source, target) if each[1] != each[2]), None):
        way, source, target = way + step[0], step[1], step[2]
    return (way, source, target) if way else None


def _members(source: Any, target: Any) -> Iterable[tuple[str, Any, Any]]:
    if isinstance(source, dict) and isinstance(target, dict):
        return ((f".{key}", source[key], target[key]) for key in source if key in target)
    if isinstance(source, list) and isinstance(target, list):
        return ((f"[{nth}]", *pair) for nth, pair in enumerate(zip(source, target, strict=False)))
    return ()


def _call(name: str, arguments: Iterable[Any] | None, keywords: Mapping[str, Any] | None) -> str:
    named = (f"{key}={value_text(each)}" for key, each in (keywords or {}).items())
    return f"{name.rstrip()}({', '.join([*map(value_text, arguments or ()), *named])})"
