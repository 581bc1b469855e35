"""A result as one line of strict, ASCII JSON. docs/results.md gives its fields."""

from __future__ import annotations

import json
import math
from enum import Enum
from typing import Any

from ruler.cases import Case
from ruler.results import Result
from ruler.settings import Settings

_LONGEST_INTEGER_BITS = 14_000
"""Longer integers are written in hexadecimal, since Python refuses to print them in decimal."""


def render(case: Case, result: Result, settings: Settings) -> str:
    return to_line(result.to_json())


def to_line(record: dict[str, Any]) -> str:
    try:
        return json.dumps(record, allow_nan=False) + "\n"
    except (TypeError, ValueError):
        return json.dumps(jsonable(record)) + "\n"


def jsonable(value: Any) -> Any:
    """A traced value, with a string for each part that JSON cannot hold."""
    match value:
        case dict():
            return {
                key if isinstance(key, str) else json.dumps(jsonable(key)): jsonable(value[key])
                for key in value
            }
        case list() | tuple():
            return [jsonable(item) for item in value]
        case Enum():
            return f"<{value.value}>"
        case float() if not math.isfinite(value):
            return json.dumps(value)
        case int() if value.bit_length() > _LONGEST_INTEGER_BITS:
            return hex(value)
        case str() | int() | float() | None:
            return value
    return str(value)
